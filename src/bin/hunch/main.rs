//! The `hunch` command: clingo's command line and output, on top of the library's public API.
#![forbid(unsafe_code)]

mod arguments;
mod console;
mod explain;
mod failure;
mod input;
mod learn;
mod output;
mod python;
mod script_main;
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
use python::Python;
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
    let python = Python::new(console.clone());
    let mut printer = Printer::new(arguments, console.clone());
    let mut summary = Summary::new(start, options.opt_mode);
    if let Some(notice) = arguments.notice() {
        console.note(&notice);
    }
    if arguments.text {
        let printed = print_ground(arguments, &options, &signals, &console, &python, start);
        python.finish();
        return printed.map(|()| 0);
    }
    if !arguments.learn_from.is_empty() {
        return learn::print_directives(arguments, &options, &signals, &console, report).map(|()| 0);
    }
    printer.begin()?;
    let solved = solve(arguments, &options, &signals, &console, &python, &mut printer, &mut summary);
    python.finish();
    match solved {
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

enum Prepared {
    /// With the steps if the program is incremental.
    Solver(Box<Solver>, Option<Steps>),
    /// A script has a `main`. With the standard input.
    Main(Vec<u8>),
}

fn prepare(
    arguments: &Arguments,
    options: &Options,
    python: &Python,
    deadline: Option<Instant>,
) -> Result<Prepared, Failure> {
    let (mut options, mut piped) = (options.clone(), Vec::new());
    let mut program = input::load(arguments, options.memory_limit, deadline, Some(&mut piped))?;
    if python.run_scripts(&mut program)? {
        return Ok(Prepared::Main(piped));
    }
    if !program.is_incremental() {
        options.set("single-shot", "true")?;
    }
    let solver = Solver::new(&program, &options)?;
    let steps = program.is_incremental().then(|| Steps::new(&solver, arguments.single_shot));
    Ok(Prepared::Solver(Box::new(solver), steps))
}

/// Prints all of the ground program or nothing.
fn print_ground(
    arguments: &Arguments,
    options: &Options,
    signals: &Signals,
    console: &Console,
    python: &Python,
    start: Instant,
) -> Result<(), Failure> {
    let ground = || {
        let Prepared::Solver(mut solver, steps) = prepare(arguments, options, python, None)? else {
            return Err(Failure::Refused("`--text` is not supported with a script's `main`"));
        };
        console.attach(&mut solver, arguments.muted_warnings());
        steps.map_or(Ok(()), |steps| steps.add_all(&mut solver))?;
        Ok::<_, Failure>(solver.into_ground_text()?)
    };
    let text = watch::during(signals, arguments.deadline(start), ground, |stop| {
        python.kill();
        process::exit(report(Failure::Stopped(stop)).into())
    })?;
    Ok(console.print(|out| out.write_all(text.as_bytes()).and_then(|()| out.flush()))?)
}

fn solve(
    arguments: &Arguments,
    options: &Options,
    signals: &Signals,
    console: &Console,
    python: &Python,
    printer: &mut Printer,
    summary: &mut Summary,
) -> Result<(), Failure> {
    let deadline = arguments.deadline(summary.start);
    let prepare = || prepare(arguments, options, python, deadline);
    // A read that blocks cannot be interrupted. Nothing has been found yet, so the process can end without it.
    let prepared = watch::during(signals, deadline, prepare, |stop| {
        python.kill();
        summary.stop = Some(stop);
        process::exit(finish(printer, summary).unwrap_or_else(report).into())
    })?;
    let (mut solver, steps) = match prepared {
        Prepared::Solver(solver, steps) => (solver, steps),
        Prepared::Main(piped) => {
            return python.during(signals, deadline, || script_main::run(python, arguments, &piped, printer, summary));
        }
    };
    console.attach(&mut solver, arguments.muted_warnings());
    let interrupter = solver.interrupter();
    let search = Search::new(&mut solver, arguments, console, deadline)?;
    // The solver keeps the deadline itself.
    let run = || python.during(signals, deadline, || search.run(steps, printer, summary));
    let result = watch::during(signals, None, run, |_| interrupter.interrupt());
    summary.conclude(&solver, arguments.stats.is_some_and(|level| level > 0));
    // The system takes the memory back much faster than destructors give it.
    std::mem::forget(solver);
    result
}
