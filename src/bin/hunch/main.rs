//! The `hunch` command: clingo's command line and output, on top of the library's public API.
#![forbid(unsafe_code)]

mod arguments;
mod console;
mod explain;
mod failure;
mod input;
mod output;
mod search;
mod signals;
mod summary;
mod target;
mod trace;
mod watch;

use std::io::{self, Write};
use std::process::{self, ExitCode};
use std::time::Instant;

use arguments::Arguments;
use console::Console;
use failure::Failure;
use hunch::{Options, Solver};
use output::Printer;
use search::Search;
use signals::Signals;
use summary::{EXIT_ERROR, Stop, Summary};

/// What a shell reports for a command that a closed pipe has ended.
const EXIT_CLOSED_PIPE: u8 = 141;

fn main() -> ExitCode {
    let start = Instant::now();
    let result = match Arguments::from_environment() {
        Ok(arguments) => run(&arguments, start),
        Err(usage) => usage.print().map(|()| if usage.use_stderr() { EXIT_ERROR } else { 0 }).map_err(Failure::Output),
    };
    ExitCode::from(result.unwrap_or_else(report))
}

/// Gives the exit code for a failure that has left the output unfinished.
fn report(failure: Failure) -> u8 {
    match failure {
        Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => EXIT_CLOSED_PIPE,
        _ => {
            let _ = writeln!(io::stderr(), "{failure}");
            EXIT_ERROR
        }
    }
}

/// Gives the exit code. Once the output has begun, only a failure to write keeps it from being completed.
fn run(arguments: &Arguments, start: Instant) -> Result<u8, Failure> {
    let options = arguments.options()?;
    let signals = Signals::catch();
    let console = Console::new(start, options.directives, signals.clone());
    let mut printer = Printer::new(arguments, console.clone());
    let mut summary = Summary::new(start, options.opt_mode);
    if let Some(notice) = arguments.notice() {
        console.note(&notice);
    }
    printer.begin()?;
    match solve(arguments, &options, &signals, &console, &mut printer, &mut summary) {
        Ok(()) => {}
        Err(Failure::Stopped(stop)) => summary.stop = Some(stop),
        Err(failure @ Failure::Output(_)) => return Err(failure),
        Err(failure) => {
            console.note(&failure);
            summary.stop = Some(Stop::Error);
        }
    }
    finish(&mut printer, &summary)
}

fn finish(printer: &mut Printer, summary: &Summary) -> Result<u8, Failure> {
    printer.end(summary)?;
    Ok(summary.exit_code())
}

fn solve(
    arguments: &Arguments,
    options: &Options,
    signals: &Signals,
    console: &Console,
    printer: &mut Printer,
    summary: &mut Summary,
) -> Result<(), Failure> {
    let deadline = arguments.deadline(summary.start);
    let prepare = || Ok::<_, Failure>(Solver::new(&input::load(arguments, options.memory_limit, deadline)?, options)?);
    // A read that blocks cannot be interrupted. Nothing has been found yet, so the process can end without it.
    let mut solver = watch::during(signals, deadline, prepare, |stop| {
        summary.stop = Some(stop);
        process::exit(finish(printer, summary).unwrap_or_else(report).into())
    })?;
    console.attach(&mut solver, arguments.muted_warnings());
    let interrupter = solver.interrupter();
    let search = Search::new(&mut solver, arguments, console, deadline)?;
    // The solver keeps the deadline itself.
    let result = watch::during(signals, None, || search.run(printer, summary), |_| interrupter.interrupt());
    summary.conclude(&solver, arguments.stats.is_some_and(|level| level > 0));
    // The system takes the memory back much faster than destructors give it.
    std::mem::forget(solver);
    result
}
