//! The `hunch` command: clingo's command line and output, on top of the library's public API.
#![forbid(unsafe_code)]

mod arguments;
mod console;
mod explain;
mod failure;
mod input;
mod learn;
mod output;
mod search;
mod signals;
mod steps;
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
use steps::Steps;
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
    if arguments.text {
        return print_ground(arguments, &options, &signals, &console, start).map(|()| 0);
    }
    if !arguments.learn_from.is_empty() {
        return learn::print_directives(arguments, &options, &signals, &console, report).map(|()| 0);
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

/// The solver, and the steps if the program is incremental.
fn prepare(
    arguments: &Arguments,
    options: &Options,
    deadline: Option<Instant>,
) -> Result<(Solver, Option<Steps>), Failure> {
    let (program, mut options) = (input::load(arguments, options.memory_limit, deadline)?, options.clone());
    if !program.is_incremental() {
        options.set("single-shot", "true")?;
    }
    let solver = Solver::new(&program, &options)?;
    let steps = program.is_incremental().then(|| Steps::new(&solver, arguments.single_shot));
    Ok((solver, steps))
}

/// Prints all of the ground program or nothing.
fn print_ground(
    arguments: &Arguments,
    options: &Options,
    signals: &Signals,
    console: &Console,
    start: Instant,
) -> Result<(), Failure> {
    let ground = || {
        let (mut solver, steps) = prepare(arguments, options, None)?;
        console.attach(&mut solver, arguments.muted_warnings());
        steps.map_or(Ok(()), |steps| steps.add_all(&mut solver))?;
        Ok::<_, Failure>(solver.into_ground_text()?)
    };
    let text = watch::during(signals, arguments.deadline(start), ground, |stop| {
        process::exit(report(Failure::Stopped(stop)).into())
    })?;
    Ok(console.print(|out| out.write_all(text.as_bytes()).and_then(|()| out.flush()))?)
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
    let prepare = || prepare(arguments, options, deadline);
    // A read that blocks cannot be interrupted. Nothing has been found yet, so the process can end without it.
    let (mut solver, steps) = watch::during(signals, deadline, prepare, |stop| {
        summary.stop = Some(stop);
        process::exit(finish(printer, summary).unwrap_or_else(report).into())
    })?;
    console.attach(&mut solver, arguments.muted_warnings());
    let interrupter = solver.interrupter();
    let search = Search::new(&mut solver, arguments, console, deadline)?;
    // The solver keeps the deadline itself.
    let result = watch::during(signals, None, || search.run(steps, printer, summary), |_| interrupter.interrupt());
    summary.conclude(&solver, arguments.stats.is_some_and(|level| level > 0));
    // The system takes the memory back much faster than destructors give it.
    std::mem::forget(solver);
    result
}
