//! The Python process that runs a program's `#script (python)` blocks.
//!
//! Only the command of the Python package has one: it names its interpreter in [`INTERPRETER`]. Each message is a term
//! on a line, and what the scripts print comes as messages too, so that it keeps its place in the output.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::time::Instant;

use hunch::{Program, Term};
use parking_lot::Mutex;

use crate::console::Console;
use crate::failure::Failure;
use crate::signals::Signals;
use crate::summary::Stop;
use crate::watch;

const INTERPRETER: &str = "HUNCH_PYTHON";

pub fn interpreter() -> Option<OsString> {
    std::env::var_os(INTERPRETER)
}

/// The process starts only once there is a script.
#[derive(Clone)]
pub struct Python {
    console: Console,
    child: Arc<Mutex<Option<Child>>>,
    pipes: Arc<Mutex<Option<Pipes>>>,
}

struct Pipes {
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

fn broken(reason: impl std::fmt::Display) -> Failure {
    Failure::Script(format!("error: cannot run the program's Python script: {reason}"))
}

impl Python {
    pub fn new(console: Console) -> Self {
        Self { console, child: Arc::default(), pipes: Arc::default() }
    }

    /// Runs the program's scripts, and defines their functions. Tells whether one of those is `main`.
    pub fn run_scripts(&self, program: &mut Program) -> Result<bool, Failure> {
        let Some(interpreter) = interpreter().filter(|_| !program.scripts().is_empty()) else { return Ok(false) };
        self.start(interpreter)?;
        let mut names = Vec::new();
        for script in program.scripts() {
            names = self.ask(&Term::function("run", script.arguments().to_vec()))?;
        }
        for name in names.iter().filter_map(Term::name) {
            let (python, callee) = (self.clone(), Term::string(name));
            program.define_function(name, move |arguments| {
                let call = Term::function("call", [&callee].into_iter().chain(arguments).cloned());
                python.ask(&call).map_err(|failure| failure.to_string())
            })?;
        }
        Ok(names.contains(&Term::constant("main")))
    }

    fn start(&self, interpreter: OsString) -> Result<(), Failure> {
        // As under `-m`, but no module in the working directory can take the place of one that the package imports.
        let code = "import sys; sys.path[:] = filter(None, sys.path); from hunch.clingo._command import serve; serve()";
        let mut command = Command::new(interpreter);
        let mut child =
            command.args(["-c", code]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map_err(broken)?;
        let pipes = child.stdin.take().zip(child.stdout.take().map(BufReader::new));
        *self.pipes.lock() = pipes.map(|(requests, replies)| Pipes { requests, replies });
        *self.child.lock() = Some(child);
        Ok(())
    }

    fn ask(&self, request: &Term) -> Result<Vec<Term>, Failure> {
        self.send(request)?;
        Ok(self.receive()?.1)
    }

    pub fn send(&self, request: &Term) -> Result<(), Failure> {
        let mut pipes = self.pipes.lock();
        let Pipes { requests, .. } = pipes.as_mut().ok_or_else(|| broken("it has ended"))?;
        requests.write_all(format!("{request}\n").as_bytes()).map_err(broken)
    }

    /// The next message, and the terms that come before it, each as `item(Term)`.
    pub fn receive(&self) -> Result<(Term, Vec<Term>), Failure> {
        let (mut pipes, mut items, mut line) = (self.pipes.lock(), Vec::new(), String::new());
        let Pipes { replies, .. } = pipes.as_mut().ok_or_else(|| broken("it has ended"))?;
        loop {
            line.clear();
            if replies.read_line(&mut line).map_err(broken)? == 0 {
                return Err(broken("Python has ended"));
            }
            let message: Term = line.parse().map_err(broken)?;
            let text = message.arguments().first().and_then(Term::as_string).unwrap_or_default();
            match message.name() {
                Some("item") => items.extend_from_slice(message.arguments()),
                Some("print") => self.console.print(|out| out.write_all(text.as_bytes()).and_then(|()| out.flush()))?,
                Some("failed") => return Err(Failure::Script(text.to_owned())),
                _ => return Ok((message, items)),
            }
        }
    }

    /// Does work that may wait for a script, and ends the script if the run has to stop meanwhile.
    pub fn during(
        &self,
        signals: &Signals,
        deadline: Option<Instant>,
        work: impl FnOnce() -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if self.child.lock().is_none() {
            return work();
        }
        let mut stopped: Option<Stop> = None;
        let result = watch::during(signals, deadline, work, |stop| {
            stopped = Some(stop);
            self.kill();
        });
        result.map_err(|failure| stopped.map_or(failure, Failure::Stopped))
    }

    pub fn kill(&self) {
        if let Some(child) = &mut *self.child.lock() {
            let _ = child.kill();
        }
    }

    /// Lets Python end in its own way, so that the files of the scripts are written.
    pub fn finish(&self) {
        *self.pipes.lock() = None;
        if let Some(mut child) = self.child.lock().take() {
            let _ = child.wait();
        }
    }
}
