//! Files as people save them, and `#include`.

use std::fs;
use std::path::Path;

use hunch::{ErrorKind, Options, Program, Solver, Term};

const CLEAN: &str = "% Zoë’s things\nthing(lamp).\n%* two\nlines *%\nowned(T) :- thing(T). % the end\n";

/// The sorted atoms of the first answer set, and the warnings on the way to it.
fn solve(program: &Program) -> (String, Vec<String>) {
    let (sender, warnings) = std::sync::mpsc::channel();
    let mut solver = Solver::new(program, &Options::new()).unwrap();
    solver.on_warning(Some(Box::new(move |warning| {
        sender.send(warning.message().to_owned()).unwrap();
        std::ops::ControlFlow::Continue(())
    })));
    let mut atoms: Vec<String> = solver.solve().unwrap().unwrap().atoms().iter().map(Term::to_string).collect();
    atoms.sort();
    (atoms.join(" "), warnings.try_iter().collect())
}

fn from_bytes(bytes: &[u8]) -> hunch::Result<Program> {
    let mut program = Program::new();
    program.add_bytes("x.lp", bytes).map(|()| program)
}

fn from_file(path: &Path) -> hunch::Result<Program> {
    let mut program = Program::new();
    program.add_file(path).map(|()| program)
}

/// A text in every encoding and with every kind of line end.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for text in [text.to_owned(), text.trim_end().to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        let marked = format!("\u{feff}{text}");
        files.push(encoding_rs::WINDOWS_1252.encode(&text).0.into_owned());
        files.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.extend([marked.into_bytes(), text.into_bytes()]);
    }
    files
}

#[test]
fn every_way_of_saving_gives_the_same_answer() {
    for bytes in as_saved(CLEAN) {
        assert_eq!(solve(&from_bytes(&bytes).unwrap()), ("owned(lamp) thing(lamp)".to_owned(), vec![]), "{bytes:?}");
    }
}

#[test]
fn every_way_of_saving_gives_the_same_error() {
    for bytes in as_saved(&format!("{CLEAN}p(\"e\", \"open).\nq(\"b\").\n")) {
        let error = from_bytes(&bytes).err().unwrap();
        assert!(error.to_string().starts_with("x.lp:6:8: error: unclosed string"), "{error}");
    }
}

#[test]
fn no_encoding_is_guessed() {
    let cyrillic = encoding_rs::WINDOWS_1251.encode("a.\nc(\"Киев\").").0.into_owned();
    let polish = encoding_rs::WINDOWS_1250.encode("a.\nc(\"Wrocław\").").0.into_owned();
    let unmarked = "a.".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, place) in [
        (cyrillic, "2:4"),
        (polish, "2:8"),
        (b"p(\x93a\x94).".to_vec(), "1:3"),
        (b"#include \"\xe9.lp\".".to_vec(), "1:11"),
        (unmarked, "1:1"),
    ] {
        let error = from_bytes(&bytes).err().unwrap();
        assert_eq!((error.kind(), error.location().unwrap().to_string()), (ErrorKind::Syntax, format!("x.lp:{place}")));
        assert!(error.message().contains("as UTF-8"), "{error}");
    }
    assert_eq!(solve(&from_bytes("p(\"\u{fffd}\").".as_bytes()).unwrap()).0, "p(\"\u{fffd}\")");
}

#[test]
fn a_printed_string_is_read_back() {
    let atom = Term::function("p", [Term::string("a\rb\r\n\t\"\\r\0")]);
    assert_eq!(solve(&from_bytes(format!("{atom}.").as_bytes()).unwrap()).0.parse::<Term>().unwrap(), atom);
}

#[test]
fn only_files_include_unless_the_host_allows_more() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "secret(17).").unwrap();
    let text = format!("#include {}.", Term::string(file.path().to_str().unwrap()));
    let mut program = Program::new();
    // A name that is a path does not make the text a file.
    for result in [program.add_text(file.path().to_str().unwrap(), &text), program.add_bytes("x.lp", text.as_bytes())] {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Unsupported);
    }
    program.allow_includes(true);
    program.add_text("x.lp", &text).unwrap();
    assert_eq!(solve(&program).0, "secret(17)");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_includes_its_neighbour_in_a_folder_whose_name_is_not_utf8() {
    use std::os::unix::ffi::OsStrExt;

    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("main.lp"), "#include \"part.lp\".").unwrap();
    fs::write(folder.join("part.lp"), "a.").unwrap();
    assert_eq!(solve(&from_file(&folder.join("main.lp")).unwrap()).0, "a");
}

#[test]
fn what_is_no_program_is_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("image.png"), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0").unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    for (name, kind, cause) in [
        ("missing.lp", ErrorKind::Io, "no such file"),
        ("inner", ErrorKind::Io, "folder"),
        ("image.png", ErrorKind::Syntax, "binary file"),
    ] {
        let error = from_file(&folder.path().join(name)).err().unwrap();
        assert!(error.kind() == kind && error.message().contains(cause) && error.to_string().contains(name), "{error}");
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(3 << 30).unwrap();
    assert_eq!(from_file(file.path()).err().unwrap().kind(), ErrorKind::SizeLimit);
}

#[test]
fn includes_are_relative_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::create_dir(path("parts")).unwrap();
    fs::write(path("main.lp"), r#"a. #include "parts/one.lp". b. #include "parts/two.lp"."#).unwrap();
    fs::write(path("parts/one.lp"), r#"#include "two.lp". #include "../main.lp". c(n)."#).unwrap();
    fs::write(path("parts/two.lp"), "#const n = 2.").unwrap();
    let mut program = from_file(&path("main.lp")).unwrap();
    program.add_file(path("parts/two.lp")).unwrap();
    let (atoms, warnings) = solve(&program);
    assert_eq!(atoms, "a b c(2)");
    assert_eq!(warnings.iter().filter(|warning| warning.contains("already included")).count(), 2);

    fs::write(path("parts/two.lp"), "d.").unwrap();
    program.add_file(path("parts/two.lp")).unwrap();
    assert_eq!(solve(&program).0, "a b c(2) d");
}

#[test]
fn a_failed_include_is_located_and_forgotten() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("main.lp"), "#include \"good.lp\".\n#include \"late.lp\".").unwrap();
    fs::write(path("good.lp"), "a.").unwrap();
    let mut program = Program::new();
    let error = program.add_file(path("main.lp")).unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Io, 2));
    fs::write(path("late.lp"), "b.").unwrap();

    program.allow_includes(false);
    assert_eq!(program.add_file(path("main.lp")).unwrap_err().kind(), ErrorKind::Unsupported);
    program.allow_includes(true);
    program.add_file(path("main.lp")).unwrap();
    assert_eq!(solve(&program), ("a b".to_owned(), vec![]));
}

#[test]
fn a_chain_of_includes_needs_no_stack() {
    let folder = tempfile::tempdir().unwrap();
    for number in 0..2000 {
        let text = format!("p({number}). #include \"{}.lp\".", (number + 1) % 2000);
        fs::write(folder.path().join(format!("{number}.lp")), text).unwrap();
    }
    let loader =
        std::thread::Builder::new().stack_size(256 << 10).spawn(move || from_file(&folder.path().join("0.lp")));
    assert_eq!(solve(&loader.unwrap().join().unwrap().unwrap()).0.split(' ').count(), 2000);
}
