//! What makes a model stable where completion is not enough.

mod minimality;
mod unfounded;

pub(crate) use minimality::{Component, Minimality, Reduct};
pub(crate) use unfounded::{UnfoundedSets, Weights};
