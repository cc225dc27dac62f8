//! Routes: stops, the arcs between them, and the loads and times along them.

mod arcs;
mod binding;
mod flows;
mod links;
mod network;
mod positions;
mod prices;
mod quantities;
mod recogniser;
mod successors;

pub(crate) use binding::{StopBinding, legs};
pub(crate) use network::{FORBIDDEN, Network};
#[cfg(test)]
pub(crate) use network::{Matrix, Quantity};
pub(super) use recogniser::recognise_routes;
