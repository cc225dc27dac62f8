//! The layers of a search, and what their rules have cost.

use std::cell::OnceCell;
use std::collections::VecDeque;

use crate::compile::Readers;
use crate::ground::eager::Growth;
use crate::ground::{Effort, Policy};
use crate::program::{Compiled, Head, Layer, Role};
use crate::syntax::Span;

#[derive(Default)]
pub(super) struct Layers {
    pub waiting: VecDeque<Layer>,
    /// It has the engine.
    pub running: Option<Box<Growth>>,
    /// Those of the program and of its layers so far, once a layer has needed them.
    pub readers: OnceCell<Readers>,
    /// The predicates that the lazy rules and the branchers know.
    pub subscribed: usize,
    /// What the rules of the layers have cost.
    pub efforts: Vec<(Span, Effort)>,
}

/// What the rules of the program's statements have cost. The instances of a context do not count.
pub(super) fn reported_efforts<'a>(
    program: &'a Compiled,
    policy: &'a Policy,
) -> impl Iterator<Item = (Span, Effort)> + 'a {
    let written = program.rules.iter().zip(&policy.efforts).filter(|(rule, _)| rule.span != Span::default());
    written.map(|(rule, effort)| {
        let is_context = matches!(&rule.head, Head::Normal(head) if program.pred(head.pred).role == Role::Context);
        (rule.span, Effort { instances: if is_context { 0 } else { effort.instances }, ..effort.clone() })
    })
}
