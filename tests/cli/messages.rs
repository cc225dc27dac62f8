//! Errors and warnings about a program.

use crate::support::run;

#[test]
fn warnings_can_be_muted() {
    let count = |arguments| run("a :- b. p(1/0).", arguments).err.matches(": info: ").count();
    assert_eq!([count(&[]), count(&["-W", "no-atom-undefined"]), count(&["--warn=none"])], [2, 1, 0]);
}

#[test]
fn messages_give_a_range() {
    for (program, start) in [
        ("a.\np(1 two).", "-:2:5-8: error: syntax error, expected `,` or `)`, found `two`\n 2 | p(1 two).\n"),
        ("p(\"é\" $).", "-:1:7-8: error: syntax error, "),
        ("p(", "-:1:3-4: error: syntax error, "),
        ("p(Long).", "-:1:3-7: error: "),
        ("a :- b(1).", "-:1:6-10: info: "),
        ("p(1/\r\n 0).", "-:1:3-2:3: info: "),
    ] {
        let err = run(program, &[]).err;
        assert!(err.starts_with(start), "{program}: {err}");
    }
}

#[test]
fn the_errors_of_all_files_are_reported() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "a(.\nb(.").unwrap();
    let result = run("c(.", &[file.path().to_str().unwrap(), "-"]);
    assert_eq!((result.code, result.err.matches(": error: syntax error, ").count()), (65, 3), "{}", result.err);
}
