//! What follows from a recognised schedule as a whole, but not from its constraints one by one.

mod no_overlap;
mod theta;

pub(crate) use no_overlap::add_no_overlap;
