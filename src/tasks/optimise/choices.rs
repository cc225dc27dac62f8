//! The atoms that a program guesses, and how their arguments relate them. Neighbourhoods are drawn from this.
//!
//! Columns that share a variable in some rule have the same *sort*, and a *key* is a value of a sort. So day 3 is not
//! taken for room 3.

use rustc_hash::FxHashMap;

use crate::base::{Buffer, Lists, Lit, Partition, reserve};
use crate::engine::Engine;
use crate::ground::{guessed_preds, is_written};
use crate::problem::IntVar;
use crate::program::{Atom, Compiled, Expr, PredId};
use crate::store::{AtomRef, Database};
use crate::symbol::{Shape, Symbol};

/// Facts beyond this many link nothing.
const MOST_LINKS: usize = 1 << 18;

pub(super) type Sort = u32;
pub(super) type Key = u32;

/// Rows of keys, each with a literal.
#[derive(Clone, Default)]
pub(super) struct Table {
    pub lits: Buffer<Lit>,
    ends: Buffer<u32>,
    keys: Buffer<Key>,
}

impl Table {
    fn push(&mut self, lit: Lit, keys: &[Key]) {
        self.keys.extend_from_slice(keys);
        self.ends.push(self.keys.len() as u32);
        self.lits.push(lit);
    }

    pub fn keys(&self, row: u32) -> &[Key] {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.keys[start as usize..self.ends[row as usize] as usize]
    }
}

#[derive(Clone, Default)]
pub(super) struct Choices {
    /// The guessed atoms, and the atoms of costs with the keys that their tuples name.
    pub atoms: Table,
    pub costs: Table,
    /// For each guessed atom, the integer variable that it chooses.
    pub vars: Buffer<Option<IntVar>>,
    /// The facts of two or more arguments, and for each key those that have it.
    pub facts: Table,
    pub facts_with: Lists<u32>,
    /// The sort of each key, and its value if that is a number.
    pub keys: Buffer<(Sort, Option<i64>)>,
    /// The sorts of the guessed atoms' columns.
    pub sorts: Vec<Sort>,
    pub has_directives: bool,
    by_value: FxHashMap<Symbol, Vec<Key>>,
    /// The sorts of the columns of each predicate.
    columns: Vec<Vec<Sort>>,
    /// The guessed predicates, and how many rows of each and of the costs it has.
    preds: Vec<(PredId, u32)>,
    cost_rows: u32,
}

fn find_sorts(program: &Compiled) -> Vec<Vec<Sort>> {
    let mut fresh = 0..;
    let mut columns: Vec<Vec<Sort>> =
        program.preds.iter().map(|pred| fresh.by_ref().take(pred.arity).collect()).collect();
    let mut sorts = Partition::new(fresh.start as usize);
    for rule in program.rules.iter().filter(|rule| rule.slots > 0) {
        let mut first = vec![None; rule.slots];
        let is_user = |atom: &&Atom| is_written(atom.pred, program);
        for atom in rule.head.atom().into_iter().chain(rule.body.atoms()).filter(is_user) {
            for (arg, &sort) in atom.args.iter().zip(&columns[atom.pred.index()]) {
                if let Expr::Var(slot) = *arg {
                    sorts.unite(sort as usize, *first[slot as usize].get_or_insert(sort) as usize);
                }
            }
        }
    }
    columns.iter_mut().flatten().for_each(|sort| *sort = sorts.find(*sort as usize) as Sort);
    columns
}

impl Choices {
    /// Takes in the atoms that have been named since the last call.
    pub fn catch_up(&mut self, program: &Compiled, db: &Database, engine: &Engine) {
        if self.columns.is_empty() {
            self.start(program, db);
        }
        let mut keys = Vec::new();
        for place in 0..self.preds.len() {
            let (pred, relation) = (self.preds[place].0, db.relation(self.preds[place].0));
            for row in std::mem::replace(&mut self.preds[place].1, relation.rows.len())..relation.rows.len() {
                if relation.lit(row).var() != Lit::TRUE.var() {
                    self.find_keys(pred, relation.rows.get(row), &mut keys);
                    self.atoms.push(relation.lit(row), &keys);
                    self.vars.push(engine.propagators.integers.chosen.get(&AtomRef { pred, row }).copied());
                }
            }
        }
        let relation = db.relation(program.costs);
        for row in std::mem::replace(&mut self.cost_rows, relation.rows.len())..relation.rows.len() {
            let mut parts = relation.rows.get(row)[2..].to_vec();
            keys.clear();
            while let Some(part) = parts.pop().filter(|_| keys.len() < 16) {
                match (self.by_value.get(&part), db.symbols.shape(part)) {
                    (Some(known), _) => keys.extend(known),
                    (None, Shape::Function(_, arguments)) => parts.extend(arguments),
                    (None, _) => {}
                }
            }
            self.costs.push(relation.lit(row), &keys);
        }
    }

    fn start(&mut self, program: &Compiled, db: &Database) {
        (self.columns, self.has_directives) = (find_sorts(program), !program.directives.is_empty());
        self.preds = guessed_preds(program, db).into_iter().map(|pred| (pred, 0)).collect();
        self.sorts = self.preds.iter().flat_map(|pred| &self.columns[pred.0.index()]).copied().collect();
        for integer in &program.numbers.preds {
            self.sorts.retain(|&sort| {
                integer.columns.iter().all(|&column| self.columns[integer.rows.index()][column] != sort)
            });
        }
        self.sorts.sort_unstable();
        self.sorts.dedup();
        let mut given: Vec<PredId> =
            program.facts.keys().copied().filter(|&pred| program.pred(pred).arity > 1).collect();
        given.sort_unstable_by_key(|&pred| (db.relation(pred).rows.len(), pred));
        let mut keys = Vec::new();
        for (pred, relation) in
            given.into_iter().map(|pred| (pred, db.relation(pred))).filter(|given| given.1.is_facts())
        {
            for row in (0..relation.rows.len()).take(MOST_LINKS - self.facts.lits.len()) {
                self.find_keys(pred, relation.rows.get(row), &mut keys);
                keys.iter().for_each(|&key| self.facts_with.push(key as usize, self.facts.lits.len() as u32));
                self.facts.push(Lit::TRUE, &keys);
            }
        }
    }

    fn find_keys(&mut self, pred: PredId, args: &[Symbol], keys: &mut Vec<Key>) {
        keys.clear();
        for (&value, &sort) in args.iter().zip(&self.columns[pred.index()]) {
            reserve(&mut self.by_value, 1);
            let known = self.by_value.entry(value).or_default();
            keys.push(known.iter().copied().find(|&key| self.keys[key as usize].0 == sort).unwrap_or_else(|| {
                known.push(self.keys.len() as Key);
                self.keys.push((sort, value.small()));
                self.keys.len() as Key - 1
            }));
        }
    }
}
