//! Hunch is an answer set programming solver. It grounds lazily, and follows `#heuristic` directives that read the
//! solver's partial assignment.
//!
//! A [`Program`] collects rules and facts. A [`Solver`] is made from a program and [`Options`], and yields one
//! [`Model`] after the other.
//!
//! ```
//! use hunch::{Options, Program, Solver, Term};
//!
//! let mut program = Program::new();
//! program.add_text("pick.lp", "1 { pick(X) : item(X) } 1.  #heuristic pick(X) : item(X). [X]  #show pick/1.")?;
//! for item in 1..=3 {
//!     program.add_fact(&Term::function("item", [item.into()]))?;
//! }
//! let mut solver = Solver::new(&program, &Options::new())?;
//! let first = solver.solve()?.expect("the program has answer sets");
//! assert_eq!(first.atoms()[0].to_string(), "pick(3)");
//! # Ok::<(), hunch::Error>(())
//! ```
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod base;
mod branch;
mod capi;
mod cdcl;
mod compile;
mod engine;
mod error;
mod ground;
mod join;
mod learn;
mod local;
mod options;
mod problem;
mod program;
mod propagate;
mod report;
mod search;
mod session;
mod store;
mod symbol;
mod syntax;
mod tasks;

pub use api::{Listing, Program, Solver};
pub use base::{Interrupter, Statistics};
pub use error::{Error, ErrorKind, Location, Result, Warning, WarningKind};
pub use learn::{Example, Learning};
pub use options::{DirectiveMode, EnumMode, Grounding, OptMode, Options, Restarts};
pub use report::{
    Cause, ConflictStatistics, Decision, DirectiveId, DirectiveStatistics, Extent, Obstacle, ObstacleKind, Regime,
    RuleStatistics, Step, Value, Violation,
};
pub use search::Model;
pub use session::{Reason, ReasonKind};
pub use symbol::term::{Term, TermView};

/// The version of this library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
