//! Signals end a run with its summary.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};

use crate::support::{PIGEONS, Run, finish, start};

fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

/// Signals a search that has found an answer and cannot improve it. Gives the exit code and the rest of the output.
fn signal_search(mut child: Child, signal: &str) -> (i32, String) {
    let escape = PIGEONS.replace(":- H", ":- not give_up, H");
    write!(child.stdin.take().unwrap(), "{escape} {{ give_up }}. :~ give_up. [1] #heuristic give_up.").unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap());
    assert!((&mut out).lines().any(|line| line.unwrap() == "Optimization: 1"));
    send(signal, &child);
    let mut rest = String::new();
    out.read_to_string(&mut rest).unwrap();
    (finish(child).code, rest)
}

/// Signals a command that is waiting for more input.
fn signal_read(child: &mut Child, signal: &str) -> ChildStdin {
    let mut input = child.stdin.take().unwrap();
    // This is more than a pipe holds, so the command is reading once it has been written.
    input.write_all(&vec![b' '; 1 << 21]).unwrap();
    send(signal, child);
    input
}

#[test]
fn a_signal_prints_what_is_known() {
    for signal in ["INT", "TERM", "XCPU", "USR1", "USR2"] {
        let (code, rest) = signal_search(start(&[], Stdio::piped()), signal);
        assert!(
            code == 11 && rest.contains("INTERRUPTED  : 1\nModels       : 1+\n  Optimum    : unknown"),
            "{signal}: {rest}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_hangup_ends_a_run_unless_it_was_ignored() {
    let start_with = |disposition| {
        let mut command = Command::new("env");
        command.args([disposition, env!("CARGO_BIN_EXE_hunch")]).stdin(Stdio::piped()).stdout(Stdio::piped());
        command.spawn().unwrap()
    };
    let (code, rest) = signal_search(start_with("--default-signal=HUP"), "HUP");
    assert!(code == 11 && rest.contains("INTERRUPTED"), "{rest}");
    let mut child = start_with("--ignore-signal=HUP");
    drop(signal_read(&mut child, "HUP"));
    assert_eq!(finish(child).code, 30);
}

#[test]
fn a_signal_ends_a_read_that_blocks() {
    let mut child = start(&["--outf=2"], Stdio::piped());
    let _open_input = signal_read(&mut child, "INT");
    let Run { code, out, .. } = finish(child);
    let report: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!(code == 1 && report["Result"] == "UNKNOWN" && report["INTERRUPTED"] == 1, "{out}");
}
