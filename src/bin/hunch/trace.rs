//! `--trace`: one line of JSON for each step of the search.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use hunch::{Cause, Decision, Step, Violation};

use crate::failure::Failure;

pub struct Trace {
    path: PathBuf,
    out: BufWriter<File>,
}

impl Trace {
    pub fn create(path: &Path) -> Result<Self, Failure> {
        let file = File::create(path).map_err(|error| Failure::Trace(path.to_owned(), error))?;
        Ok(Self { path: path.to_owned(), out: BufWriter::with_capacity(1 << 16, file) })
    }

    pub fn record(&mut self, step: &Step) -> Result<(), Failure> {
        write_event(&mut self.out, step).map_err(|error| Failure::Trace(self.path.clone(), error))
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        self.out.flush().map_err(|error| Failure::Trace(self.path, error))
    }
}

fn write_event(out: &mut impl Write, step: &Step) -> io::Result<()> {
    let event = match step {
        Step::Decision(_) => "decision",
        Step::Conflict { .. } => "conflict",
        Step::Bulk(_) => "bulk",
        Step::Restart => "restart",
        Step::Model => "model",
        Step::Exhausted => "exhausted",
        _ => "internal",
    };
    write!(out, r#"{{"event":"{event}""#)?;
    match step {
        Step::Decision(Decision { atom, value, cause, .. }) => {
            write!(out, r#","atom":{},"value":{value}"#, serde_json::to_string(&atom.to_string())?)?;
            write_cause(out, cause.as_ref())?;
        }
        Step::Bulk(cause) => write_cause(out, Some(cause))?,
        Step::Conflict { from_level, to_level, violation, .. } => {
            write!(out, r#","from_level":{from_level},"to_level":{to_level}"#)?;
            write_violation(out, violation.as_ref())?;
        }
        _ => {}
    }
    out.write_all(b"}\n")
}

fn write_cause(out: &mut impl Write, cause: Option<&Cause>) -> io::Result<()> {
    let Some(Cause { location, weight, level, .. }) = cause else { return out.write_all(br#","directive":null"#) };
    let (file, line) = (serde_json::to_string(&location.file)?, location.line);
    write!(out, r#","directive":{{"file":{file},"line":{line},"weight":{weight},"level":{level}}}"#)
}

fn write_violation(out: &mut impl Write, violation: Option<&Violation>) -> io::Result<()> {
    let Some(Violation { location, instance, .. }) = violation else { return out.write_all(br#","rule":null"#) };
    let (file, line, instance) =
        (serde_json::to_string(&location.file)?, location.line, serde_json::to_string(instance)?);
    write!(out, r#","rule":{{"file":{file},"line":{line},"instance":{instance}}}"#)
}
