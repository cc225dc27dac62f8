//! The `hunch` command, run as a user or a script would run it.

mod arguments;
mod aspif;
mod clingo_options;
mod debugging;
mod explain;
mod incremental;
mod language;
mod learning;
#[cfg(target_os = "linux")]
mod memory;
mod messages;
mod optimisation;
mod output;
mod sequences;
#[cfg(unix)]
mod signals;
mod stopping;
mod support;
