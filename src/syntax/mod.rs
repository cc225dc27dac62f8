//! From text to syntax tree.
//!
//! Bytes are decoded to text, cut into tokens and parsed. A [`Load`] drives this for a text and the files that it
//! includes. Nothing here recurses on the input, so no program can overflow the stack.

mod aspif;
mod aspif_lines;
pub(crate) mod ast;
mod decode;
mod facts;
mod lexer;
mod load;
mod loaded;
mod parser;
mod parts;
mod rounds;
mod signatures;
mod single;
mod source;
mod token;

pub(crate) use facts::{Cells, Facts};
pub(crate) use load::{Includes, Ledger, Load};
pub(crate) use loaded::{HostFunction, Syntax};
pub(crate) use single::{parse_directive, parse_value};
pub(crate) use source::{Sources, Span};
