//! Places in atoms that pass values to each other have one *sort*. A sort knows which of its values are told apart.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Partition;
use crate::symbol::{Functor, Shape, Symbol, Symbols};

pub(super) type Sort = usize;

/// A sort that is nested deeper, as a recursive one is, counts as rigid. That bounds every walk through a term.
const DEEPEST: usize = 8;

#[derive(Default)]
struct Traits {
    /// All its values are told apart, as by arithmetic.
    is_rigid: bool,
    /// The values that are named.
    pinned: FxHashSet<Symbol>,
    /// The integers up to each of these are told from those above.
    cuts: Vec<i64>,
    /// For each function that is taken apart or built, with its arity: the sort of its first argument. The others follow.
    parts: FxHashMap<(Functor, usize), Sort>,
}

impl Traits {
    fn size(&self) -> usize {
        self.pinned.len() + self.cuts.len() + self.parts.len()
    }

    fn inner_sorts(&self) -> impl Iterator<Item = Sort> {
        self.parts.iter().flat_map(|(&(_, arity), &first)| first..first + arity)
    }
}

/// The sorts while the rules are being read.
#[derive(Default)]
pub(super) struct Unifier {
    partition: Partition,
    traits: Vec<Traits>,
}

impl Unifier {
    /// Makes so many sorts, and gives the first.
    pub fn add(&mut self, count: usize) -> Sort {
        self.traits.resize_with(self.traits.len() + count, Traits::default);
        self.partition.add(count)
    }

    fn traits(&mut self, sort: Sort) -> &mut Traits {
        &mut self.traits[self.partition.find(sort)]
    }

    pub fn make_rigid(&mut self, sort: Sort) {
        self.traits(sort).is_rigid = true;
    }

    pub fn pin(&mut self, sort: Sort, value: Symbol) {
        self.traits(sort).pinned.insert(value);
    }

    pub fn cut_above(&mut self, sort: Sort, value: i64) {
        self.traits(sort).cuts.push(value);
    }

    /// The sort of the first argument of a function in a place of this sort.
    pub fn first_part(&mut self, sort: Sort, functor: Functor, arity: usize) -> Sort {
        let known = self.traits(sort).parts.get(&(functor, arity)).copied();
        let first = known.unwrap_or_else(|| self.add(arity));
        self.traits(sort).parts.insert((functor, arity), first);
        first
    }

    pub fn unite(&mut self, one: Sort, other: Sort) {
        let mut todo = vec![[one, other]];
        while let Some(pair) = todo.pop() {
            let [one, other] = pair.map(|sort| self.partition.find(sort));
            if one == other {
                continue;
            }
            let mut both = [one, other].map(|sort| std::mem::take(&mut self.traits[sort]));
            both.sort_by_key(Traits::size);
            let [small, mut large] = both;
            large.is_rigid |= small.is_rigid;
            large.pinned.extend(small.pinned);
            large.cuts.extend(small.cuts);
            for (shape, first) in small.parts {
                let kept = *large.parts.entry(shape).or_insert(first);
                todo.extend((0..shape.1).map(|place| [first + place, kept + place]));
            }
            self.partition.unite(one, other);
            *self.traits(one) = large;
        }
    }

    /// Hands down to the arguments of functions what holds for the whole.
    pub fn finish(mut self, symbols: &Symbols) -> Sorts {
        let roots: Vec<Sort> = (0..self.traits.len()).map(|sort| self.partition.find(sort)).collect();
        let mut traits = self.traits;
        let mut todo: Vec<Sort> = (0..traits.len()).collect();
        for _ in 0..DEEPEST {
            todo = todo.iter().flat_map(|&sort| traits[sort].inner_sorts()).map(|sort| roots[sort]).collect();
            todo.sort_unstable();
            todo.dedup();
        }
        todo.extend((0..traits.len()).filter(|&sort| std::mem::take(&mut traits[sort].is_rigid)));
        while let Some(sort) = todo.pop() {
            if !std::mem::replace(&mut traits[sort].is_rigid, true) {
                todo.extend(traits[sort].inner_sorts().map(|inner| roots[inner]));
            }
        }
        traits.iter_mut().for_each(|traits| traits.cuts.sort_unstable());

        let mut sorts = Sorts { roots, traits };
        let mut leaves = Vec::new();
        for (sort, traits) in sorts.traits.iter().enumerate() {
            for &value in &traits.pinned {
                sorts.each_leaf(value, sort, symbols, &mut |leaf| leaves.push(leaf));
            }
        }
        for leaf in leaves {
            sorts.traits[leaf.sort].pinned.insert(leaf.value);
        }
        sorts
    }
}

/// A value that no rule takes apart, in a place whose sort is not rigid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Leaf {
    pub sort: Sort,
    pub value: Symbol,
}

pub(super) struct Sorts {
    roots: Vec<Sort>,
    traits: Vec<Traits>,
}

/// What a term is, for its sort.
enum Node<'a> {
    Rigid,
    Leaf(Leaf),
    /// With the sort of its first argument.
    Function(Functor, &'a [Symbol], Sort),
}

impl Sorts {
    fn node<'a>(&self, value: Symbol, sort: Sort, symbols: &'a Symbols) -> Node<'a> {
        let sort = self.roots[sort];
        let traits = &self.traits[sort];
        if traits.is_rigid {
            return Node::Rigid;
        }
        if let Shape::Function(functor, arguments) = symbols.shape(value)
            && let Some(&first) = traits.parts.get(&(functor, arguments.len()))
        {
            return Node::Function(functor, arguments, first);
        }
        Node::Leaf(Leaf { sort, value })
    }

    pub fn each_leaf(&self, value: Symbol, sort: Sort, symbols: &Symbols, visit: &mut impl FnMut(Leaf)) {
        match self.node(value, sort, symbols) {
            Node::Rigid => {}
            Node::Leaf(leaf) => visit(leaf),
            Node::Function(_, arguments, first) => {
                (first..).zip(arguments).for_each(|(sort, &value)| self.each_leaf(value, sort, symbols, visit));
            }
        }
    }

    /// The term with other leaves, unless there is no such term yet.
    pub fn replaced(
        &self,
        value: Symbol,
        sort: Sort,
        symbols: &Symbols,
        replace: &impl Fn(Leaf) -> Symbol,
    ) -> Option<Symbol> {
        match self.node(value, sort, symbols) {
            Node::Rigid => Some(value),
            Node::Leaf(leaf) => Some(replace(leaf)),
            Node::Function(functor, arguments, first) => {
                let inner = |(sort, &value): (Sort, &Symbol)| self.replaced(value, sort, symbols, replace);
                symbols.find_function(functor, &(first..).zip(arguments).map(inner).collect::<Option<Vec<_>>>()?)
            }
        }
    }

    /// No rule tells apart two leaves of one sort that are in the same zone. A leaf without a zone is unlike all others.
    pub fn zone(&self, leaf: Leaf, symbols: &Symbols) -> Option<usize> {
        let Traits { pinned, cuts, .. } = &self.traits[leaf.sort];
        match symbols.as_integer(leaf.value) {
            _ if pinned.contains(&leaf.value) => None,
            Some(value) => Some(cuts.partition_point(|&cut| cut < value)),
            None => cuts.is_empty().then_some(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ground::testing::integer;

    /// The zones of `f(1)`, `f(2)` and `f(3)` in the first of two sorts that both have such terms.
    fn zones(describe: impl Fn(&mut Unifier, [Sort; 2], [Sort; 2], Symbol)) -> Vec<Option<usize>> {
        let (mut symbols, mut unifier) = (Symbols::default(), Unifier::default());
        let functor = Functor { name: symbols.name("f"), negated: false };
        let terms = [1, 2, 3].map(|number| symbols.function(functor, &[integer(number)]));
        let outer = [(); 2].map(|()| unifier.add(1));
        let inner = outer.map(|sort| unifier.first_part(sort, functor, 1));
        describe(&mut unifier, outer, inner, terms[0]);
        unifier.unite(outer[0], outer[1]);
        let (sorts, mut zones) = (unifier.finish(&symbols), Vec::new());
        for term in terms {
            sorts.each_leaf(term, outer[0], &symbols, &mut |leaf| zones.push(sorts.zone(leaf, &symbols)));
        }
        zones
    }

    #[test]
    fn what_holds_for_a_term_holds_for_its_arguments() {
        assert_eq!(zones(|unifier, outer, _, first| unifier.pin(outer[1], first)), [None, Some(0), Some(0)]);
        assert_eq!(zones(|unifier, _, inner, _| unifier.cut_above(inner[1], 2)), [Some(0), Some(0), Some(1)]);
        assert_eq!(zones(|unifier, outer, _, _| unifier.make_rigid(outer[1])), []);
    }

    #[test]
    fn a_recursive_sort_is_rigid() {
        assert_eq!(zones(|unifier, outer, inner, _| unifier.unite(outer[1], inner[1])), []);
    }
}
