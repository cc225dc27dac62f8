//! Limits, signals, and output that cannot be written.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use crate::support::{ENDLESS, PIGEONS, Run, finish, run, spawn};

#[test]
fn limits_end_a_run_with_what_is_known() {
    let Run { code, out, .. } = run(ENDLESS, &["0", "-q", "--time-limit=0.5"]);
    assert!(code == 11 && out.contains("SATISFIABLE\n\nTIME LIMIT   : 1\n"), "{out}");
    let Run { code, err, .. } = run("p(0).\np(X+1) :- p(X).", &["--memory-limit=20"]);
    assert!(code == 65 && err.starts_with("-:2:") && err.contains("memory limit"), "{err}");
}

#[test]
#[cfg(unix)]
fn ctrl_c_prints_what_is_known() {
    let escape = PIGEONS.replace(":- H", ":- not give_up, H");
    let mut child = spawn(&format!("{escape} {{ give_up }}. :~ give_up. [1] #heuristic give_up."), &[], Stdio::piped());
    let mut out = BufReader::new(child.stdout.take().unwrap());
    assert!((&mut out).lines().any(|line| line.unwrap() == "Optimization: 1"));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let mut rest = String::new();
    out.read_to_string(&mut rest).unwrap();
    assert!(rest.contains("INTERRUPTED  : 1\nModels       : 1+\n  Optimum    : unknown"), "{rest}");
    assert_eq!(finish(child).code, 11);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn(ENDLESS, &["0"], Stdio::piped());
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let Run { code, err, .. } = finish(child);
    assert_eq!((code, err.as_str()), (141, ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    for Run { code, err, .. } in [finish(spawn("a.", &[], full.into())), run("{ a }.", &["--trace=/dev/full"])] {
        assert!(code == 65 && err.starts_with("error: cannot write the"), "{err}");
    }
}
