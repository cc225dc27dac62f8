//! What an output format has to do.

use std::io;
use std::time::Duration;

use hunch::Term;

use crate::console::Out;
use crate::summary::Summary;

/// The parts of a model that are to be printed.
pub struct Answer<'a> {
    pub number: u64,
    pub time: Duration,
    pub atoms: Option<&'a [Term]>,
    pub costs: Option<&'a [i64]>,
}

/// A format. Its methods are called in this order.
pub trait Layout: Send {
    fn begin(&mut self, out: &mut Out, inputs: &[String]) -> io::Result<()>;
    fn solving(&mut self, _out: &mut Out) -> io::Result<()> {
        Ok(())
    }
    fn answer(&mut self, out: &mut Out, answer: &Answer) -> io::Result<()>;
    /// Another step of the incremental mode follows, which begins with `solving`.
    fn next_call(&mut self, _out: &mut Out, _time: Duration) -> io::Result<()> {
        Ok(())
    }
    fn end(&mut self, out: &mut Out, summary: &Summary) -> io::Result<()>;
}
