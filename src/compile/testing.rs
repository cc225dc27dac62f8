//! What the unit tests of the passes share.

use super::compiler::{Settings, compile};
use crate::base::{Limits, Meter};
use crate::options::Options;
use crate::program::Compiled;
use crate::symbol::Symbols;
use crate::syntax::{Ledger, Load, Syntax};

pub(crate) fn compiled(text: &str) -> Compiled {
    compiled_with_symbols(text).0
}

pub(crate) fn compiled_with_symbols(text: &str) -> (Compiled, Symbols) {
    let mut syntax = Syntax::default();
    Load::run(&mut syntax, &mut Ledger::default(), &Limits::default(), |load| load.text("test.lp", text)).unwrap();
    let (mut symbols, settings) = (syntax.symbols.clone(), Settings::of(&Options::new()));
    (compile(&syntax, None, &mut symbols, Default::default(), settings, &mut Meter::default()).unwrap(), symbols)
}
