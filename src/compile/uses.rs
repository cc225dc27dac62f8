//! The predicates and host functions that statements mention, which something has to define.

use rustc_hash::FxHashSet;

use crate::error::{ErrorKind, Result, Warning, WarningKind};
use crate::program::{Compiled, Pred, PredId, Role};
use crate::symbol::{Name, Symbols};
use crate::syntax::Span;
use crate::syntax::ast::Signature;

#[derive(Default)]
pub(super) struct Uses {
    pub preds: Vec<(PredId, Span)>,
    pub calls: Vec<(Name, Span)>,
}

impl Uses {
    /// Refuses calls of unknown functions, and warns of predicates that nothing defines.
    pub fn check(self, program: &mut Compiled, symbols: &Symbols, kind: WarningKind) -> Result<()> {
        let mut warned = FxHashSet::default();
        for (pred, span) in self.preds {
            if let Pred { role: Role::User(Signature { functor, arity }), defined: false, .. } = *program.pred(pred)
                && warned.insert(pred)
            {
                let sign = if functor.negated { "-" } else { "" };
                let message =
                    format!("atom does not occur in any rule head: {sign}{}/{arity}", symbols.text(functor.name));
                program.warnings.push(Warning::new(kind, message, program.sources.excerpt(span)));
            }
        }
        let unknown = self.calls.into_iter().find(|call| !program.functions.contains(&call.0));
        unknown.map_or(Ok(()), |(name, span)| {
            let message =
                format!("`@{}` is not supported here: the host has not defined this function", symbols.text(name));
            Err(program.sources.error(ErrorKind::Unsupported, span, message))
        })
    }
}
