//! `--learn-from`: directives for the program, from small instances.

use std::io::Write;
use std::time::{Duration, Instant};
use std::{fs, process};

use hunch::{Example, Options};

use crate::arguments::Arguments;
use crate::console::Console;
use crate::failure::Failure;
use crate::signals::Signals;
use crate::{input, watch};

/// A signal during learning ends it with the best so far. One before that ends the process through `give_up`.
pub fn print_directives(
    arguments: &Arguments,
    options: &Options,
    signals: &Signals,
    console: &Console,
    give_up: fn(Failure) -> u8,
) -> Result<(), Failure> {
    let limit = arguments.learning_time();
    let read = || {
        let program = input::load(arguments, options.memory_limit, None, None)?;
        let text = |path: &std::path::PathBuf| fs::read(path).map_err(|error| Failure::Example(path.clone(), error));
        Ok::<_, Failure>((program, arguments.learn_from.iter().map(text).collect::<Result<Vec<_>, _>>()?))
    };
    let deadline = Instant::now().checked_add(limit.max(Duration::from_secs(1)));
    let (program, texts) =
        watch::during(signals, deadline, read, |stop| process::exit(give_up(Failure::Stopped(stop)).into()))?;
    let names: Vec<_> = arguments.learn_from.iter().map(|path| path.to_string_lossy()).collect();
    let examples: Vec<_> = names.iter().zip(&texts).map(|(name, text)| Example { name, text }).collect();
    let learned = program.learn(&examples, options, limit, |progress| {
        console.show(|elapsed| format!("{}s: {}", elapsed.as_secs(), progress.summary))
    })?;
    Ok(console.print(|out| out.write_all(learned.directives.as_bytes()).and_then(|()| out.flush()))?)
}
