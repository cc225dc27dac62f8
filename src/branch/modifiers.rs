//! clingo's `#heuristic` directives, which bias the fallback while their bodies are true.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Buffer, Lit, Var};
use crate::cdcl::{Bias, Cdcl, Marks};
use crate::error::Result;
use crate::ground::lazy::{Interest, Prober};
use crate::program::{Compiled, PredId, Role, Values};
use crate::report::DirectiveId;
use crate::store::{AtomRef, Change, Database};

#[derive(Clone, Copy)]
enum Effect {
    Level(i16),
    Sign(Option<bool>),
    Factor(f64),
}

#[derive(Default)]
pub(crate) struct Modifiers {
    pub is_needed: bool,
    /// The modifiers that are facts, and how many of them and then of the changes have been applied.
    facts: Buffer<AtomRef>,
    seen: usize,
    /// The effects in force on each variable, with their priorities, and the variables in the order of those.
    effects: FxHashMap<Var, Vec<(i64, Effect)>>,
    applied: Vec<Var>,
    marks: Marks<(usize, usize)>,
}

impl Modifiers {
    /// Takes back their effects.
    pub fn clear(&mut self, cdcl: &mut Cdcl) {
        self.restore((0, 0), cdcl);
        *self = Self::default();
    }

    /// Starts over, and asks to be told of the modifiers' atoms.
    pub fn reset(&mut self, interests: &mut [Interest], program: &Compiled, db: &Database, cdcl: &mut Cdcl) {
        self.clear(cdcl);
        for (pred, interest) in (0..).map(PredId).zip(interests) {
            if let Role::Modifier { .. } = program.pred(pred).role {
                (interest.truth, self.is_needed) = (true, true);
                let relation = db.relation(pred);
                let rows = if relation.is_facts() { relation.rows.len() } else { 0 };
                self.facts.extend((0..rows).map(|row| AtomRef { pred, row }));
            }
        }
    }

    /// Applies the modifiers whose bodies have become true, but for those of removed directives.
    #[inline]
    pub fn catch_up(
        &mut self,
        removed: &FxHashSet<DirectiveId>,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        while self.is_needed && self.seen < self.facts.len() + db.changes.len() {
            db.pay(1, Default::default())?;
            self.marks.enter(cdcl.trail.level(), || (self.seen, self.applied.len()));
            match self.seen.checked_sub(self.facts.len()).map(|place| db.changes[place]) {
                None => self.apply(self.facts[self.seen], removed, prober, program, db, cdcl)?,
                Some(Change { atom, old: Values::UNASSIGNED, new }) if new != Values::F => {
                    self.apply(atom, removed, prober, program, db, cdcl)?
                }
                Some(_) => {}
            }
            self.seen += 1;
        }
        Ok(())
    }

    fn apply(
        &mut self,
        modifier: AtomRef,
        removed: &FxHashSet<DirectiveId>,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let Role::Modifier { target, directive } = program.pred(modifier.pred).role else { return Ok(()) };
        let cells = db.args(modifier).to_vec();
        let Some((args, &[weight, priority, kind])) =
            cells.split_last_chunk().filter(|_| !removed.contains(&directive))
        else {
            return Ok(());
        };
        let lit = prober.literal(target, args, program, db, cdcl)?;
        let [weight, priority] = [weight, priority].map(|number| db.symbols.as_integer(number).unwrap_or(0));
        let narrow = weight.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        let sign = |value: bool| Effect::Sign(Some(value == lit.is_positive()));
        let effects = match db.symbols.constant(kind) {
            _ if lit.var() == Lit::TRUE.var() => Vec::new(),
            Some("level") => vec![Effect::Level(narrow)],
            Some("sign") => vec![if weight == 0 { Effect::Sign(None) } else { sign(weight > 0) }],
            Some("true") => vec![Effect::Level(narrow), sign(true)],
            Some("false") => vec![Effect::Level(narrow), sign(false)],
            Some("factor") => vec![Effect::Factor(narrow.max(1).into())],
            Some("init") if cdcl.conflicts == 0 => {
                cdcl.order.boost(lit.var(), narrow.into());
                Vec::new()
            }
            _ => Vec::new(),
        };
        for effect in effects {
            self.effects.entry(lit.var()).or_default().push((priority, effect));
            self.applied.push(lit.var());
            self.update(lit.var(), cdcl);
        }
        Ok(())
    }

    /// Of each kind of effect, that of the highest priority totals, and of those the latest.
    fn update(&self, var: Var, cdcl: &mut Cdcl) {
        let (mut effects, mut bias) = (self.effects[&var].clone(), Bias::default());
        effects.sort_by_key(|effect| effect.0);
        for (_, effect) in effects {
            match effect {
                Effect::Level(level) => bias.level = level,
                Effect::Sign(sign) => bias.sign = sign,
                Effect::Factor(factor) => bias.factor = factor,
            }
        }
        cdcl.order.set_bias(var, bias);
    }

    pub fn undo(&mut self, cdcl: &mut Cdcl) {
        if let Some(mark) = self.marks.leave(cdcl.trail.level()) {
            self.restore(mark, cdcl);
        }
    }

    fn restore(&mut self, (seen, applied): (usize, usize), cdcl: &mut Cdcl) {
        self.seen = seen;
        for var in self.applied.split_off(applied) {
            self.effects.entry(var).or_default().pop();
            self.update(var, cdcl);
        }
    }
}
