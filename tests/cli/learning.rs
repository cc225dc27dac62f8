//! `--learn-from`.

use crate::support::run;

const BAG: &str = "{ take(I) : item(I,_) } 2.  #maximize { W,I : take(I), item(I,W) }.";

#[test]
fn it_prints_only_comments_and_directives() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("small.lp");
    std::fs::write(&path, "item(a,3). item(b,9). item(c,2). item(d,7). item(e,4).").unwrap();
    let learned = run(BAG, &["--learn-from", path.to_str().unwrap()]);
    let statements: Vec<_> = learned.out.lines().filter(|line| !line.is_empty() && !line.starts_with("% ")).collect();
    assert_eq!((learned.code, &learned.err[..]), (0, ""));
    assert_eq!(statements, ["#heuristic take(I) : item(I,W). [W]"]);
}

#[test]
fn a_missing_example_is_an_error() {
    let failed = run(BAG, &["--learn-from=missing.lp"]);
    assert_eq!((failed.code, &failed.out[..]), (65, ""));
    assert!(failed.err.contains("`missing.lp`"), "{}", failed.err);
}
