//! Arithmetic as constraints on integer variables.

mod encoder;

pub(crate) use encoder::{Encoder, TooLarge};
