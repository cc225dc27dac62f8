//! Values that a program cannot tell apart, such as colours, rooms or identical machines.
//!
//! Swapping two of them turns each answer set into another with the same costs. So to show that there is none, or none
//! that is cheaper, it is enough to look at one of each family: its *leader* in a fixed order (Crawford, Ginsberg, Luks and
//! Roy). The swaps are read off the rules (`sorts`) and checked against the facts (`swaps`), which costs far less than
//! the automorphisms of the ground problem would. `leaders` states the order as clauses.

mod leaders;
mod sorts;
mod swaps;
mod uses;

pub(crate) use leaders::break_symmetries;
