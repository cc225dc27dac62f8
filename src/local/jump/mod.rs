//! Feasibility Jump (Luteberget and Sartor, 2023), with compound moves (Davies, Didier and Perron, 2024).
//!
//! Learning says little about a capacity or a budget that hundreds of choices share. So this search keeps a value for
//! every choice, and lets one jump to where the weighted violations of all constraints are least. A constraint that no
//! move helps grows heavier. The costs are one more constraint, which asks for less than the best model has.
//!
//! Only what the program guesses is moved, and all else is computed from that. A choice of one among many is one
//! variable, so it is never broken. Positive cycles, `#edge` and lazy rules are left to the engine.

mod formula;
mod moves;
mod network;
mod point;
mod search;
mod simplify;
#[cfg(test)]
mod testing;

pub(super) use search::Jump;
