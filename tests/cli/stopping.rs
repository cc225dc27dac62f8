//! Limits, and output that cannot be written.

use std::io::Read;
use std::process::Stdio;

use crate::support::{ENDLESS, Run, finish, run, spawn, start};

#[test]
fn limits_end_a_run_with_what_is_known() {
    let Run { code, out, .. } = run(ENDLESS, &["0", "-q", "--time-limit=0.5"]);
    assert!(code == 11 && out.contains("SATISFIABLE\n\nTIME LIMIT   : 1\n"), "{out}");
    let Run { code, err, .. } = run("p(0).\np(X+1) :- p(X).", &["--memory-limit=20"]);
    assert!(code == 65 && err.starts_with("-:2:") && err.contains("memory limit"), "{err}");
}

#[test]
fn the_time_limit_ends_a_read_that_blocks() {
    let mut child = start(&["--time-limit=0.05"], Stdio::piped());
    let _open_input = child.stdin.take();
    let Run { code, out, .. } = finish(child);
    assert!(code == 1 && out.contains("UNKNOWN\n\nTIME LIMIT   : 1\n"), "{out}");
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
