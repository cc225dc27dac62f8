//! The C API. It checks arguments, converts them, and calls the safe Rust API.
//!
//! `include/hunch.h` is generated from this module, in the order of the `mod` lines, so the comments on public items
//! are written for a C programmer. The conventions that they rely on are at the top of `cbindgen.toml`.
//!
//! Imports point one way. From the bottom: `status`, `failure`, `unwind`, `pointer` and `record`, `error`, `boundary`,
//! `guard`, and then one file for each handle or topic.
#![allow(unsafe_code)]
#![allow(non_camel_case_types, reason = "the types have the names that they have in C")]
#![allow(
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc,
    reason = "every entry point has the same contract, the header's conventions, and only passes it on to `pointer`, \
              `guard` and `boundary`, where each unsafe operation has its own block and reason"
)]

#[deny(unsafe_op_in_unsafe_fn)]
mod boundary;
mod failure;
#[deny(unsafe_op_in_unsafe_fn)]
mod guard;
#[deny(unsafe_op_in_unsafe_fn)]
mod pointer;
#[deny(unsafe_op_in_unsafe_fn)]
mod record;
#[cfg(test)]
mod refusals;
mod text_table;
mod unload;
mod unwind;

mod version;

mod status;

mod error;

mod term;

mod list;
mod packed;

mod program;

mod function;

mod options;

mod solver;

mod model;

mod step;

mod explain;

mod assume;

mod reasons;

mod possible;

mod live;

mod rounds;

mod optimise;

mod numbers;

mod learn;

mod control;

mod statistics;

mod observe;

#[cfg(test)]
mod tests;
