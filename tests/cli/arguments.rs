//! The spellings of options, and their errors.

use std::fs;

use crate::support::{COSTS, Run, report, run};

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
        ("--heuristic=guess", "guess"),
        ("--configuration", "needs a value"),
        ("--del=5", "--del-cfl, --del-estimate"),
        ("--out-atomf=%0%0", "one %0"),
        ("--out-atomf=atom", "one %0"),
        ("--out-ifs=ab", "one character"),
        ("--show-preds=p", "NAME/ARITY"),
        ("--show-preds=p(1)/1", "NAME/ARITY"),
        ("-t2,join", "from 1 to 64"),
        ("-n-2", "0 for all"),
        ("-otext", "`--output` is not supported"),
        ("absent.lp", "no such file"),
    ] {
        let Run { code, err, .. } = run("a.", &[argument]);
        assert!(code == 65 && err.contains(hint), "{argument}: {err}");
    }
    assert_eq!(run("", &["--version"]).out, format!("hunch {}\n", hunch::VERSION));
    assert_eq!(run("", &["--help"]).code, 0);
}

fn models(program: &str, arguments: &[&str]) -> serde_json::Value {
    report(program, arguments).1["Models"]["Number"].clone()
}

#[test]
fn a_value_can_be_attached_in_every_way() {
    for arguments in [&["-n 3"][..], &["-n3"], &["-n=3"], &["-n", "3"], &["--models", "3"], &["-sn3"], &["-sn", "3"]] {
        assert_eq!(models("{ a; b }.", arguments), 3, "{arguments:?}");
    }
    assert_eq!(run("p(n).", &["-c n=2", "-V0"]).out, "p(2)\nSATISFIABLE\n");
    assert_eq!(models("{ a; b }.", &["-n", "-1"]), 1);
}

#[test]
fn the_value_of_a_tuning_option_is_no_file_and_no_count() {
    for arguments in [&["--eq", "3"][..], &["--eq", "-1"], &["-r", "L,60"], &["-d", "no"], &["-t", "2,split"]] {
        assert_eq!(models("{ a; b }.", arguments), 1, "{arguments:?}");
    }
    assert_eq!(models("{ a; b }.", &["--sat-prepro", "3"]), 3, "an optional value needs `=`");
}

#[test]
fn words_after_two_dashes_and_values_are_no_options() {
    assert!(run("", &["--", "--text"]).err.contains("no such file"));
    assert!(run("{ -rain }.", &["--why-not", "-rain"]).err.starts_with("-rain is unassigned"));
}

#[test]
fn values_can_be_in_any_letter_case() {
    let arguments = ["--opt-mode=OPTN", "--grounding=Eager", "--restarts=LUBY", "--directives=Strict", "-W", "NONE"];
    assert_eq!(report(COSTS, &arguments).1["Models"]["Optimal"], 2);
    assert_eq!(report("a;b.", &["-e", "Brave", "--heuristic=vsids", "--mode=Clingo"]).1["Models"]["Brave"], "yes");
    assert_eq!(models("{ a; b }. #show a/0.", &["0", "--project=NO"]), 4);
    assert_eq!(models("{ a; b }. #show a/0.", &["0", "--project=Auto,3"]), 2);
}

#[test]
fn abbreviations_prefer_the_commands_own_options() {
    for abbreviation in ["--mod=3", "--mode=3"] {
        assert_eq!(models("{ a; b }.", &[abbreviation]), 3);
    }
    let Run { code, out, err } = run(COSTS, &["--out=3", "--opt=ignore", "--conf=100", "--rand", "--no", "--pr"]);
    assert_eq!((code, out.as_str(), err.as_str()), (10, "", ""));
    let notice = "info: ignored as tuning for clingo: `--configuration`, `--sat-prepro`, `--opt-heuristic`\n";
    assert_eq!(run("a.", &["--conf=trendy", "--sat-p=2", "--opt-heu=sign"]).err, notice);
}
