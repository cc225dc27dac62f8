//! The spellings of options, and their errors.

use std::fs;

use crate::support::{Run, run};

#[test]
fn files_constants_and_includes() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("size.lp").display().to_string();
    fs::write(&file, "#const n = 1. p(n).").unwrap();
    assert_eq!(run("#show X : p(X). #show.", &[&file, "-", "-c", "n=2*3", "-V0"]).out, "6\nSATISFIABLE\n");
    let Run { code, err, .. } = run(&format!("#include \"{file}\"."), &["--no-include"]);
    assert!(code == 65 && err.starts_with("-:1:1-") && err.contains(": error: `#include` is not allowed"), "{err}");
}

#[test]
fn bad_arguments_are_errors() {
    for (argument, hint) in [
        ("--grounding=soon", "auto, lazy, eager"),
        ("--sead=1", "--seed"),
        ("-cn", "NAME=TERM"),
        ("-q7", "each 0, 1 or 2"),
        ("--time-limit=-1", "seconds"),
        ("--why-not=p(X)", "without variables"),
        ("absent.lp", "no such file"),
    ] {
        let Run { code, err, .. } = run("a.", &[argument]);
        assert!(code == 65 && err.contains(hint), "{argument}: {err}");
    }
    assert_eq!(run("", &["--version"]).out, format!("hunch {}\n", hunch::VERSION));
    assert_eq!(run("", &["--help"]).code, 0);
}
