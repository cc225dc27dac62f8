//! Signals end a run with its summary.
#![cfg(target_os = "linux")]

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::time::Duration;

use crate::support::{Run, finish};

const HUNCH: &str = env!("CARGO_BIN_EXE_hunch");
const SIGNALS: [&str; 8] = ["HUP", "INT", "QUIT", "TERM", "USR1", "USR2", "XCPU", "XFSZ"];

/// The disposition is an option of `env`. Without one, it would depend on how the tests were started.
fn start(disposition: &str, hunch: &Path, arguments: &[&str]) -> Child {
    let mut command = Command::new("env");
    command.arg(disposition).arg(hunch).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
}

fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

/// Signals a search that has found an answer and cannot improve it. Gives the exit code and the rest of the output.
fn signal_search(mut child: Child, signal: &str) -> (i32, String) {
    // Two pigeons in one hole make a cycle, which no linear bound sees.
    let escape = "1 { in(P,1..13) } 1 :- P = 1..14. #edge (P,Q) : in(P,H), in(Q,H), P != Q, not give_up.";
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
    for signal in SIGNALS {
        let (code, rest) = signal_search(start("--default-signal", HUNCH.as_ref(), &[]), signal);
        assert!(
            code == 11 && rest.contains("INTERRUPTED  : 1\nModels       : 1+\n  Optimum    : unknown"),
            "{signal}: {rest}"
        );
    }
}

#[test]
fn an_ignored_signal_stays_ignored_whatever_the_command_is_called() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join(OsStr::from_bytes(b"h\xfcnch"));
    std::os::unix::fs::symlink(HUNCH, &link).unwrap();
    for signal in SIGNALS {
        let mut child = start(&format!("--ignore-signal={signal}"), &link, &[]);
        let input = signal_read(&mut child, signal);
        // A signal that is caught ends the read within 10 ms.
        std::thread::sleep(Duration::from_millis(50));
        drop(input);
        assert_eq!(finish(child).code, 30, "{signal}");
    }
}

#[test]
fn a_signal_ends_a_read_that_blocks() {
    let mut child = start("--default-signal", HUNCH.as_ref(), &["--outf=2"]);
    let _open_input = signal_read(&mut child, "INT");
    let Run { code, out, .. } = finish(child);
    let report: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!(code == 1 && report["Result"] == "UNKNOWN" && report["INTERRUPTED"] == 1, "{out}");
}
