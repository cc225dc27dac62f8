//! The layers of a search that are not grounded yet, and what is known of those before.

use std::cell::OnceCell;
use std::collections::VecDeque;

use crate::compile::Readers;
use crate::ground::eager::Growth;
use crate::program::Layer;

#[derive(Default)]
pub(super) struct Layers {
    pub waiting: VecDeque<Layer>,
    /// It has the engine.
    pub running: Option<Box<Growth>>,
    /// Those of the program and of its layers so far, once a layer has needed them.
    pub readers: OnceCell<Readers>,
    /// The predicates that the lazy rules and the branchers know.
    pub subscribed: usize,
}
