//! Carrying out one step of a plan.

use smallvec::SmallVec;

use super::plan::{Action, Scan, Step};
use super::premise::Absent;
use super::state::{Found, Frame, Halt, State};
use crate::base::mix;
use crate::error::Result;
use crate::program::{Expr, Slot, Values};
use crate::store::{Database, Rows, View};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::Span;

/// How many rows a scan passes over before it looks at the meter.
const SCAN_BATCH: u32 = 1024;

/// What becomes of one attempt at a step. It has no fields, so that it stays in a register.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Success,
    Failure,
    Again,
    /// The state has the reason.
    Halt,
}

impl From<bool> for Outcome {
    #[inline]
    fn from(success: bool) -> Self {
        if success { Self::Success } else { Self::Failure }
    }
}

impl State {
    #[inline(never)]
    fn halt(&mut self, reason: impl Into<Halt>) -> Outcome {
        self.halt = Some(reason.into());
        Outcome::Halt
    }

    #[inline(always)]
    pub(super) fn attempt(&mut self, step: &Step, blame: &Span, db: &mut Database) -> Outcome {
        match &step.action {
            Action::Scan(scan) => {
                match if self.retry { Ok(true) } else { self.open(scan, step.frame, blame, db) } {
                    Ok(true) => {}
                    Ok(false) => return Outcome::Failure,
                    Err(error) => return self.halt(error),
                }
                self.retry = true;
                let outcome = self.scan(scan, step.frame, db);
                if let Outcome::Success = outcome {
                    self.rows[scan.output] = self.frames[step.frame].row;
                }
                outcome
            }
            Action::Lookup { pred, args, values, absent, output, windowed } => {
                let relation = db.relation(*pred);
                match (self.find_row(args, &relation.rows, &db.symbols), output) {
                    (Some(row), None) => relation.value(row).meets(*values).into(),
                    (Some(row), &Some(output)) => {
                        self.rows[output] = row;
                        let in_window = !windowed || (self.windows[output].0..self.windows[output].1).contains(&row);
                        (in_window && relation.value(row).meets(*values)).into()
                    }
                    (None, _) if *absent == Absent::Ask && std::mem::take(&mut self.is_unassigned) => {
                        values.meets(Values::UNASSIGNED).into()
                    }
                    (None, _) if *absent == Absent::Ask => {
                        db.instantiate(args, &self.slots, &mut self.key);
                        let is_written_ground = args.iter().all(|arg| matches!(arg, Expr::Const(_)));
                        self.halt(Halt::Return(Found::Unnamed { pred: *pred, is_written_ground }))
                    }
                    (None, _) => (*absent == Absent::Pass).into(),
                }
            }
            Action::Compare(comparison, left, right) => {
                if let (&Expr::Var(left), &Expr::Var(right)) = (left, right)
                    && let [Some(left), Some(right)] = [left, right].map(|slot| self.slots[slot as usize].small())
                {
                    return comparison.holds(left.cmp(&right)).into();
                }
                let holds = db.evaluator(&self.slots).compare(*comparison, left, right);
                holds.map_or_else(|fault| self.halt(fault), Outcome::from)
            }
            Action::Bind(pattern, expr) => {
                let value = db.evaluator(&self.slots).symbol(expr);
                let matches = value.and_then(|value| pattern.matches(value, &mut self.slots, db));
                matches.map_or_else(|fault| self.halt(fault), Outcome::from)
            }
            _ => self.attempt_rare(step, blame, db).unwrap_or_else(|reason| self.halt(reason)),
        }
    }

    fn attempt_rare(&mut self, step: &Step, blame: &Span, db: &mut Database) -> std::result::Result<Outcome, Halt> {
        Ok(match &step.action {
            Action::NoRow(scan) => {
                let mut outcome =
                    if self.open(scan, step.frame, blame, db)? { Outcome::Again } else { Outcome::Failure };
                while let Outcome::Again = outcome {
                    outcome = self.scan(scan, step.frame, db);
                }
                matches!(outcome, Outcome::Failure).into()
            }
            Action::NoMatch(plan) => {
                let inner = self.inner.get_or_insert_default();
                inner.slots.clone_from(&self.slots);
                inner.prepare(plan);
                let mut unlimited = u64::MAX;
                (!inner.run_through(plan, &mut unlimited, db)?).into()
            }
            Action::Range(slot, [low, high], span) => {
                let mut evaluator = db.evaluator(&self.slots);
                let high = evaluator.integer(high, *span)?;
                let next = match self.retry {
                    true => evaluator.integer(&Expr::Var(*slot), *span)?.checked_add(1),
                    false => Some(evaluator.integer(low, *span)?),
                };
                next.filter(|&next| next <= high)
                    .map(|next| self.slots[*slot as usize] = db.symbols.integer(next))
                    .is_some()
                    .into()
            }
            Action::Narrow(slot, interval) => {
                let Some(low) = interval.low.value(&self.slots, &db.symbols) else { return Ok(Outcome::Failure) };
                if !self.retry {
                    self.frames[step.frame] = Frame { end: interval.width().unwrap_or(0) as u32, ..Frame::default() };
                }
                self.bind_next(*slot, step.frame, |place| (low + i128::from(place)).try_into().ok(), db)
            }
            Action::Sorted(slot, interval, values) => {
                if !self.retry {
                    let [low, high] =
                        [&interval.low, &interval.high].map(|limit| limit.value(&self.slots, &db.symbols));
                    let next = values.partition_point(|&value| low.is_some_and(|low| i128::from(value) < low)) as u32;
                    let end = values.partition_point(|&value| high.is_none_or(|high| i128::from(value) <= high)) as u32;
                    self.frames[step.frame] = Frame { next, end, ..Frame::default() };
                }
                self.bind_next(*slot, step.frame, |place| Some(values[place as usize]), db)
            }
            Action::Within(slot, [low, high], span) => {
                let mut evaluator = db.evaluator(&self.slots);
                let range = evaluator.integer(low, *span)?..=evaluator.integer(high, *span)?;
                db.symbols.as_integer(self.slots[*slot as usize]).is_some_and(|value| range.contains(&value)).into()
            }
            Action::Call { result, name, arguments, span } => {
                if !self.retry {
                    let mut evaluator = db.evaluator(&self.slots);
                    let arguments: Vec<_> = arguments
                        .iter()
                        .map(|argument| evaluator.symbol(argument))
                        .collect::<std::result::Result<_, _>>()?;
                    self.frames[step.frame] = Frame { bucket: db.call(*name, &arguments, *span)?, ..Frame::default() };
                    self.retry = true;
                }
                let frame = &mut self.frames[step.frame];
                let Some(&value) = db.host.results(frame.bucket).get(frame.next as usize) else {
                    return Ok(Outcome::Failure);
                };
                frame.next += 1;
                if result.matches(value, &mut self.slots, db)? { Outcome::Success } else { Outcome::Again }
            }
            Action::Tally { tally, key, comparison, term, binds } => {
                let Some(total) = self.tally(*tally, key, db) else {
                    return Err(Halt::Return(Found::Untallied(*tally)));
                };
                if let Some(slot) = *binds {
                    self.slots[slot as usize] = total;
                    return Ok(Outcome::Success);
                }
                db.evaluator(&self.slots).compare(*comparison, &Expr::Const(total), term)?.into()
            }
            Action::Visit(pred, columns) => {
                let mut evaluator = db.evaluator(&self.slots);
                self.visited.clear();
                self.visited
                    .extend(columns.iter().map(|column| column.as_ref().and_then(|expr| evaluator.symbol(expr).ok())));
                self.depth += 1;
                return Err(Halt::Return(Found::Visit(*pred)));
            }
            Action::Gap => {
                self.back_to(step.back);
                return Err(Halt::Return(Found::Gap));
            }
            Action::Scan(_) | Action::Lookup { .. } | Action::Compare(..) | Action::Bind(..) => {
                unreachable!("these are not rare")
            }
        })
    }

    /// Binds the slot to the value at a frame's next place, unless there is none.
    fn bind_next(
        &mut self,
        slot: Slot,
        frame: usize,
        value: impl Fn(u32) -> Option<i64>,
        db: &mut Database,
    ) -> Outcome {
        let frame = &mut self.frames[frame];
        if frame.next >= frame.end {
            return Outcome::Failure;
        }
        (frame.next, self.retry) = (frame.next + 1, true);
        let Some(value) = value(frame.next - 1) else { return Outcome::Again };
        self.slots[slot as usize] = db.symbols.integer(value);
        Outcome::Success
    }

    fn tally(&mut self, tally: usize, key: &[Expr], db: &mut Database) -> Option<Symbol> {
        db.instantiate(key, &self.slots, &mut self.key);
        let tallies = &db.tallies[tally];
        tallies.values[tallies.keys.find(&self.key)? as usize].map(|total| total.store(&mut db.symbols))
    }

    /// Whether a step that succeeded would succeed in the same way now.
    pub(super) fn still_holds(&mut self, step: &Step, db: &mut Database) -> bool {
        match &step.action {
            Action::Scan(scan) => db.relation(scan.pred).value(self.frames[step.frame].row).meets(scan.values),
            Action::Lookup { pred, .. } if db.relation(*pred).is_facts() => true,
            Action::Lookup { .. } | Action::NoRow(_) | Action::NoMatch(_) => {
                matches!(self.attempt(step, &Span::default(), db), Outcome::Success)
                    || matches!(self.halt.take(), Some(Halt::Return(_)))
            }
            Action::Tally { tally, key, comparison, term, .. } => self.tally(*tally, key, db).is_some_and(|total| {
                matches!(db.evaluator(&self.slots).compare(*comparison, &Expr::Const(total), term), Ok(true))
            }),
            _ => true,
        }
    }

    /// A few variables, which is the usual case, make a key that stays in registers.
    #[inline(always)]
    fn find_row(&mut self, terms: &[Expr], rows: &Rows, symbols: &Symbols) -> Option<u32> {
        let value = |slot: Slot| self.slots[slot as usize];
        match *terms {
            [Expr::Var(a)] => rows.find(&[value(a)]),
            [Expr::Var(a), Expr::Var(b)] => rows.find(&[value(a), value(b)]),
            [Expr::Var(a), Expr::Var(b), Expr::Var(c)] => rows.find(&[value(a), value(b), value(c)]),
            _ => self.find_key(terms, symbols).then(|| rows.find(&self.key)).flatten(),
        }
    }

    /// Puts the values of the terms in `key`, unless one is a function that has never been made.
    #[inline]
    fn find_key(&mut self, terms: &[Expr], symbols: &Symbols) -> bool {
        self.key.clear();
        for term in terms {
            self.key.push(match *term {
                Expr::Var(slot) => self.slots[slot as usize],
                Expr::Const(symbol) => symbol,
                _ => match find(term, &self.slots, symbols) {
                    Some(symbol) => symbol,
                    None => return false,
                },
            });
        }
        true
    }

    /// Sets a scan's frame to its candidate rows. Tells whether there may be any.
    #[inline]
    fn open(&mut self, scan: &Scan, frame: usize, blame: &Span, db: &mut Database) -> Result<bool> {
        let window = if scan.windowed { self.windows[scan.output] } else { (0, u32::MAX) };
        let (mut bucket, (mut next, mut end)) = (0, window);
        if let Some(index) = scan.index {
            db.refresh(scan.pred, index, *blame)?;
            let index = &db.relation(scan.pred).indexes[index];
            let Some(found) = self.find_key(&scan.key, &db.symbols).then(|| index.find(&self.key)).flatten() else {
                return Ok(false);
            };
            let rows = index.bucket(found);
            let place = |limit| rows.partition_point(|&row| row < limit) as u32;
            (bucket, (next, end)) =
                (found, if scan.windowed { (place(next), place(end)) } else { (0, rows.len() as u32) });
        } else {
            end = end.min(db.relation(scan.pred).size(scan.view));
        }
        let mut wrap = 0;
        if self.shuffle != 0 && end > 0 {
            self.shuffle = mix(self.shuffle);
            wrap = (self.shuffle % u64::from(end)) as u32;
            next = wrap;
        }
        self.frames[frame] = Frame { bucket, next, end, wrap, row: 0 };
        Ok(true)
    }

    #[inline(always)]
    fn scan(&mut self, scan: &Scan, frame: usize, db: &mut Database) -> Outcome {
        let (frame, relation) = (&mut self.frames[frame], db.relation(scan.pred));
        let listed = match scan.index {
            Some(index) => Some(relation.indexes[index].bucket(frame.bucket)),
            None => (scan.view != View::All).then(|| relation.listed(scan.view)),
        };
        let batch = frame.next..frame.end.min(frame.next.saturating_add(SCAN_BATCH));
        let is_wanted = |&(_, row): &(u32, u32)| relation.value(row).meets(scan.values);
        let found = match listed {
            Some(rows) => batch.clone().map(|place| (place, rows[place as usize])).find(is_wanted),
            None => batch.clone().map(|place| (place, place)).find(is_wanted),
        };
        let Some((place, row)) = found else {
            db.meter.work += batch.len() as u64 / 4;
            frame.next = batch.end;
            if frame.next >= frame.end {
                (frame.next, frame.end) = (0, std::mem::take(&mut frame.wrap));
            }
            return if frame.end == 0 { Outcome::Failure } else { Outcome::Again };
        };
        (frame.next, frame.row) = (place + 1, row);
        let cells = relation.rows.get(row);
        for &(column, slot) in &scan.binds {
            self.slots[slot] = cells[column];
        }
        db.meter.work += u64::from(place - batch.start) / 4;
        for (column, pattern) in &scan.columns {
            if !matches!(pattern.matches(db.relation(scan.pred).rows.get(row)[*column], &mut self.slots, db), Ok(true))
            {
                return Outcome::Again;
            }
        }
        Outcome::Success
    }
}

/// The symbol of a term without operations, if it has one.
fn find(term: &Expr, slots: &[Symbol], symbols: &Symbols) -> Option<Symbol> {
    match term {
        Expr::Var(slot) => Some(slots[*slot as usize]),
        Expr::Const(symbol) => Some(*symbol),
        Expr::Function(functor, arguments) => {
            let arguments = arguments.iter().map(|argument| find(argument, slots, symbols));
            symbols.find_function(*functor, &arguments.collect::<Option<SmallVec<[Symbol; 8]>>>()?)
        }
        _ => None,
    }
}
