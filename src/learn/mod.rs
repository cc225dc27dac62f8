//! Directives from examples.
//!
//! A small instance is solved in a millisecond, so a directive can be judged by trying it. The program gives the space:
//! its guesses are the heads (`guess`), and its own predicates and aggregates make the tests and the measures that
//! priorities are taken from (`vocabulary`). A `Draft` is a list of directives in those words. `climb` changes it by one
//! of the `moves` at a time, for as long as the `trials` on the examples get better.
//!
//! Comploi-Taupe (2023) learns static heuristics for clingo from small answer sets. Racing candidates under a cap on
//! their work is from algorithm configuration (Hutter et al., 2009).

mod climb;
mod draft;
mod example;
mod facts;
mod form;
mod guess;
mod idle;
mod learner;
mod limits;
mod links;
mod moves;
mod outline;
mod pattern;
mod phrase;
mod report;
mod resample;
mod slack;
mod sorts;
mod trials;
mod vocabulary;
mod writing;

pub use example::Example;
pub use limits::Learning;
