//! From files and constants to a program.

use std::env;
use std::io::{self, Read};
use std::path::Path;
use std::time::Instant;

use hunch::{ErrorKind, Program};

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::python;

/// More than the library accepts as one text. It ends the reading of an endless stream.
const MAX_INPUT: u64 = 1 << 31;

pub fn is_standard_input(file: &Path) -> bool {
    file.as_os_str() == "-"
}

/// Scripts are refused unless there is `piped`, which receives the standard input if the program has one.
pub fn load(
    arguments: &Arguments,
    memory_limit: Option<usize>,
    deadline: Option<Instant>,
    piped: Option<&mut Vec<u8>>,
) -> Result<Program, Failure> {
    let time_left = || deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let mut program = Program::new();
    program.allow_includes(!arguments.no_include);
    if piped.is_some() && python::interpreter().is_some() && !arguments.no_include {
        program.keep_scripts();
    }
    let folders = env::var_os("CLINGOPATH").unwrap_or_default();
    program.set_include_path(env::split_paths(&folders).collect());
    program.set_memory_limit(memory_limit);
    for (name, value) in &arguments.constants {
        program.set_constant_text(name, value)?;
    }
    for signature in &arguments.show_preds {
        program.add_text("<show-preds>", &format!("#show {signature}."))?;
    }
    let (mut errors, mut input) = (Vec::new(), Vec::new());
    for file in &arguments.files {
        let bytes = is_standard_input(file).then(|| read_standard_input(memory_limit)).transpose()?;
        program.set_time_limit(time_left());
        let loaded = match &bytes {
            Some(bytes) => program.add_bytes("-", bytes),
            None => program.add_file(file),
        };
        match loaded {
            Err(error) if error.is_resumable() || error.kind() == ErrorKind::MemoryLimit => return Err(error.into()),
            Err(error) => errors.push(format!("{error:#}")),
            Ok(()) => {}
        }
        if let Some(bytes) = bytes.filter(|bytes| !bytes.is_empty()) {
            input = bytes;
        }
    }
    if let Some(piped) = piped.filter(|_| !program.scripts().is_empty()) {
        *piped = input;
    }
    if !errors.is_empty() {
        return Err(Failure::Files(errors));
    }
    program.set_time_limit(time_left());
    Ok(program)
}

/// Reads at most one byte more than can be loaded, so that the library refuses what has been cut short.
fn read_standard_input(memory_limit: Option<usize>) -> Result<Vec<u8>, Failure> {
    let most = memory_limit.map_or(MAX_INPUT, |limit| MAX_INPUT.min(limit as u64));
    let mut bytes = Vec::new();
    io::stdin().take(most + 1).read_to_end(&mut bytes).map_err(Failure::Input)?;
    Ok(bytes)
}
