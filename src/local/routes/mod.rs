//! Local search on tours and on the routes of a fleet.

mod reading;
mod ruin;
#[cfg(test)]
mod testing;
mod tour;
mod trips;

pub(super) use reading::RouteReading;
