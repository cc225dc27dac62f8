//! clingo's `#heuristic` directives, which bias the fallback while their bodies are true.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::{PredId, Role, Values};
use crate::error::Result;
use crate::ground::lazy::{Change, Interest, Lazy, Marks};
use crate::ground::{AtomRef, World};
use crate::report::DirectiveId;
use crate::solve::{Bias, Var};

#[derive(Clone, Copy)]
enum Effect {
    Level(i16),
    Sign(Option<bool>),
    Factor(f64),
}

#[derive(Default)]
pub(crate) struct Modifiers {
    is_needed: bool,
    /// The modifiers that are facts, and how many of them and then of the changes have been applied.
    facts: Vec<AtomRef>,
    seen: usize,
    /// The effects in force on each variable, with their priorities, and the variables in the order of those.
    effects: FxHashMap<Var, Vec<(i64, Effect)>>,
    applied: Vec<Var>,
    marks: Marks<(usize, usize)>,
}

impl Modifiers {
    /// Starts over, and asks to be told of the modifiers' atoms.
    pub fn reset(&mut self, interests: &mut [Interest], world: &mut World) {
        self.restore((0, 0), world);
        *self = Self::default();
        for (pred, interest) in (0..).map(PredId).zip(interests) {
            if let Role::Modifier { .. } = world.program.pred(pred).role {
                (interest.truth, self.is_needed) = (true, true);
                let relation = world.db.relation(pred);
                let rows = if relation.is_facts() { relation.rows.len() } else { 0 };
                self.facts.extend((0..rows).map(|row| AtomRef { pred, row }));
            }
        }
    }

    /// Applies the modifiers whose bodies have become true, but for those of removed directives.
    #[inline]
    pub fn follow(&mut self, removed: &FxHashSet<DirectiveId>, lazy: &mut Lazy, world: &mut World) -> Result<()> {
        while self.is_needed && self.seen < self.facts.len() + lazy.changes.len() {
            world.db.pay(1, Default::default())?;
            self.marks.enter(world.search.trail.level(), || (self.seen, self.applied.len()));
            match self.seen.checked_sub(self.facts.len()).map(|place| lazy.changes[place]) {
                None => self.apply(self.facts[self.seen], removed, lazy, world)?,
                Some(Change { atom, old: Values::UNASSIGNED, new }) if new != Values::F => {
                    self.apply(atom, removed, lazy, world)?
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
        lazy: &mut Lazy,
        world: &mut World,
    ) -> Result<()> {
        let Role::Modifier { target, directive } = world.program.pred(modifier.pred).role else { return Ok(()) };
        let cells = world.db.args(modifier).to_vec();
        let Some((args, &[weight, priority, kind])) =
            cells.split_last_chunk().filter(|_| !removed.contains(&directive))
        else {
            return Ok(());
        };
        let lit = lazy.literal(target, args, world)?;
        let [weight, priority] = [weight, priority].map(|number| world.db.symbols.as_integer(number).unwrap_or(0));
        let narrow = weight.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        let sign = |value: bool| Effect::Sign(Some(value == lit.is_positive()));
        let effects = match world.db.symbols.constant(kind) {
            _ if lit.var() == crate::solve::Lit::TRUE.var() => Vec::new(),
            Some("level") => vec![Effect::Level(narrow)],
            Some("sign") => vec![if weight == 0 { Effect::Sign(None) } else { sign(weight > 0) }],
            Some("true") => vec![Effect::Level(narrow), sign(true)],
            Some("false") => vec![Effect::Level(narrow), sign(false)],
            Some("factor") => vec![Effect::Factor(narrow.max(1).into())],
            Some("init") if world.search.conflicts == 0 => {
                world.search.order.boost(lit.var(), narrow.into());
                Vec::new()
            }
            _ => Vec::new(),
        };
        for effect in effects {
            self.effects.entry(lit.var()).or_default().push((priority, effect));
            self.applied.push(lit.var());
            self.update(lit.var(), world);
        }
        Ok(())
    }

    /// Of each kind of effect, that of the highest priority counts, and of those the latest.
    fn update(&self, var: Var, world: &mut World) {
        let (mut effects, mut bias) = (self.effects[&var].clone(), Bias::default());
        effects.sort_by_key(|effect| effect.0);
        for (_, effect) in effects {
            match effect {
                Effect::Level(level) => bias.level = level,
                Effect::Sign(sign) => bias.sign = sign,
                Effect::Factor(factor) => bias.factor = factor,
            }
        }
        world.search.order.set_bias(var, bias);
    }

    pub fn backjump(&mut self, world: &mut World) {
        if let Some(mark) = self.marks.leave(world.search.trail.level()) {
            self.restore(mark, world);
        }
    }

    fn restore(&mut self, (seen, applied): (usize, usize), world: &mut World) {
        self.seen = seen;
        for var in self.applied.split_off(applied) {
            self.effects.entry(var).or_default().pop();
            self.update(var, world);
        }
    }
}
