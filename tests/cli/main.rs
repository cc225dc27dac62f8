//! The `hunch` command, run as a user or a script would run it.

mod arguments;
mod clingo_options;
mod debugging;
mod messages;
mod output;
#[cfg(unix)]
mod signals;
mod stopping;
mod support;
