//! Why a run ends before its search does.

use std::io;
use std::path::PathBuf;

use hunch::ErrorKind;

use crate::summary::Stop;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A limit or a signal, which the summary reports.
    #[error("the search was stopped")]
    Stopped(Stop),
    #[error("{0:#}")]
    Library(hunch::Error),
    /// The report on each file that could not be loaded.
    #[error("{}", .0.join("\n"))]
    Files(Vec<String>),
    /// With what Python has said.
    #[error("{0}")]
    Script(String),
    #[error("error: {0}")]
    Refused(&'static str),
    #[error("error: cannot read standard input: {0}")]
    Input(io::Error),
    #[error("error: cannot read `{path}`: {1}", path = .0.display())]
    Example(PathBuf, io::Error),
    #[error("error: cannot write the output: {0}")]
    Output(#[from] io::Error),
    #[error("error: cannot write the trace to `{path}`: {1}", path = .0.display())]
    Trace(PathBuf, io::Error),
}

impl From<hunch::Error> for Failure {
    fn from(error: hunch::Error) -> Self {
        match error.kind() {
            ErrorKind::TimeLimit => Self::Stopped(Stop::TimeLimit),
            ErrorKind::ConflictLimit => Self::Stopped(Stop::ConflictLimit),
            ErrorKind::Interrupted => Self::Stopped(Stop::Interrupted),
            _ => Self::Library(error),
        }
    }
}
