//! The graph of a routing problem: labels become stops, and choices among arcs tell the ends that have no label.

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::Link;
use crate::base::{Lit, Partition};
use crate::problem::recognise::choices::Choices;
use crate::problem::recognise::circuit::Circuit;
use crate::problem::recognise::scopes::Scope;

const TAIL: usize = 0;
const HEAD: usize = 1;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub lit: Lit,
    /// Its tail and its head.
    pub ends: [usize; 2],
    /// The vehicle, where each has arcs of its own.
    pub layer: usize,
}

pub(super) struct Arcs {
    /// In the order of their literals.
    pub all: Vec<Arc>,
    /// With the depot, which is 0.
    pub stops: usize,
    pub layers: usize,
    /// For each stop, whether exactly one arc leaves it, and whether exactly one enters it.
    pub is_exact: Vec<[bool; 2]>,
}

/// Arcs whose ends are labels as far as they are known.
struct Sketch {
    ends: FxHashMap<Lit, [Option<usize>; 2]>,
    /// The labels of one stop, and those that arcs connect.
    stops: Partition,
    components: Partition,
    /// The choices among the arcs at one end of a label.
    sides: Vec<Side>,
}

struct Side {
    label: Option<usize>,
    end: usize,
    is_exact: bool,
}

/// For each Boolean variable, the stops that all the arcs beside it have in common.
pub(super) fn ties(circuit: &Circuit, arcs: impl Iterator<Item = (Lit, [usize; 2])>) -> Vec<Scope> {
    let mut around = vec![Scope::Many; circuit.kinds.len()];
    for (lit, [tail, head]) in arcs {
        let ends = Scope::One(tail as u32).union(Scope::One(head as u32));
        circuit.readers(lit.var().index()).for_each(|reader| around[reader] = around[reader].intersection(ends));
    }
    let mut ties = around[..circuit.first_integer].to_vec();
    for (node, &ends) in around.iter().enumerate().filter(|(_, ends)| matches!(ends, Scope::One(_) | Scope::Two(..))) {
        for input in circuit.inputs(node).filter(|&input| input < circuit.first_integer) {
            ties[input] = ties[input].intersection(ends);
        }
    }
    ties
}

impl Sketch {
    fn new(links: &[Link]) -> Option<Self> {
        let labels = links.iter().map(|link| link.to.max(link.from.unwrap_or(0))).max()? + 1;
        let mut sketch = Self {
            ends: FxHashMap::default(),
            stops: Partition::new(labels),
            components: Partition::new(labels),
            sides: Vec::new(),
        };
        for link in links {
            link.from.into_iter().for_each(|from| sketch.components.unite(from, link.to));
            let mut no_arc = [Some(link.to), None];
            let ends = link.arc.map_or(&mut no_arc, |arc| sketch.ends.entry(arc).or_default());
            for (end, label) in ends.iter_mut().zip([link.from, Some(link.to)]) {
                if let Some(label) = label {
                    let known = *end.get_or_insert(label);
                    sketch.stops.unite(known, label);
                    sketch.components.unite(known, label);
                }
            }
        }
        Some(sketch)
    }

    /// The stops among some labels, in order.
    fn distinct(&mut self, labels: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut stops: Vec<usize> = labels.map(|label| self.stops.find(label)).collect();
        stops.sort_unstable();
        stops.dedup();
        stops
    }

    /// Makes one stop of those that no arcs connect, as the copies for several vehicles are. Tells whether they are one.
    fn merge(&mut self, stops: &[usize]) -> bool {
        let components: FxHashSet<usize> = stops.iter().map(|&stop| self.components.find(stop)).collect();
        if components.len() == stops.len() {
            stops.iter().for_each(|&stop| self.stops.unite(stops[0], stop));
        }
        components.len() == stops.len()
    }

    /// A choice among arcs that share an end gives it to the other members.
    fn read(&mut self, choices: &Choices) {
        let linked = self.ends.clone();
        for choice in &choices.all {
            let known = choice.members.iter().filter_map(|member| linked.get(member));
            let stops = [TAIL, HEAD].map(|end| self.distinct(known.clone().filter_map(|ends| ends[end])));
            let end = if stops[TAIL].len() < stops[HEAD].len() { TAIL } else { HEAD };
            if stops[TAIL].len() == stops[HEAD].len() || !self.merge(&stops[end]) {
                continue;
            }
            let label = stops[end].first().copied();
            self.sides.push(Side { label, end, is_exact: choice.is_exact });
            // A member that this alone places belongs to the vehicle that has as many before it.
            let unplaced =
                choice.members.iter().filter(|member| linked.get(member).is_none_or(|ends| ends[end].is_none()));
            for &member in unplaced.filter(|_| label.is_some()) {
                self.ends.entry(member).or_default()[end] = label;
            }
        }
    }

    /// Merges the stops of which a choice takes one, as in "each client has one vehicle".
    fn merge_copies(&mut self, circuit: &Circuit, choices: &Choices) {
        let known = self.ends.iter().filter_map(|(&lit, ends)| Some((lit, [ends[TAIL]?, ends[HEAD]?])));
        let arcs: Vec<_> = known.map(|(lit, ends)| (lit, ends.map(|label| self.stops.find(label)))).collect();
        let ties = ties(circuit, arcs.into_iter());
        for choice in choices.all.iter().filter(|choice| choice.is_exact) {
            let stop = |member: &Lit| {
                if let Scope::One(stop) = ties[member.var().index()] { Some(stop as usize) } else { None }
            };
            if let Some(labels) = choice.members.iter().map(stop).collect::<Option<Vec<usize>>>() {
                let stops = self.distinct(labels.into_iter());
                self.merge(&stops);
            }
        }
    }

    /// The labelled stops that are the depot: where reaching begins, or that no link enters or no arc leaves.
    fn depots(&mut self, links: &[Link]) -> FxHashSet<usize> {
        let mut entered = FxHashSet::default();
        let mut depots = FxHashSet::default();
        for (link, arc) in links.iter().filter_map(|link| Some((link, link.arc?))) {
            entered.insert(self.stops.find(link.to));
            depots.extend(self.ends[&arc][TAIL].filter(|_| link.from.is_none()).map(|tail| self.stops.find(tail)));
        }
        let [tails, heads] = [TAIL, HEAD].map(|end| {
            self.ends
                .values()
                .filter_map(|ends| ends[end])
                .map(|label| self.stops.find(label))
                .collect::<FxHashSet<usize>>()
        });
        depots.extend(tails.difference(&entered));
        depots.extend(heads.difference(&tails));
        if depots.is_empty() && self.ends.values().flatten().all(Option::is_some) {
            depots.extend(tails.iter().min());
        }
        depots
    }
}

impl Arcs {
    /// `None` unless the links make a graph of at most so many stops, of which a route takes one way in and one out.
    pub fn new(circuit: &Circuit, choices: &Choices, links: &[Link], most_stops: usize) -> Option<Self> {
        let mut sketch = Sketch::new(links)?;
        let linked: FxHashMap<Lit, usize> = links.iter().filter_map(|link| Some((link.arc?, link.to))).collect();
        let components: FxHashSet<usize> = linked.values().map(|&label| sketch.components.find(label)).collect();
        sketch.read(choices);
        if components.len() > 1 {
            sketch.merge_copies(circuit, choices);
        }
        let mut numbers: FxHashMap<usize, usize> = sketch.depots(links).into_iter().map(|depot| (depot, 0)).collect();
        let mut stops = 1;
        let mut number = |label: Option<usize>| {
            let new = || {
                stops += 1;
                stops - 1
            };
            label.map_or(0, |label| *numbers.entry(sketch.stops.find(label)).or_insert_with(new))
        };
        let mut known: Vec<_> = sketch.ends.iter().map(|(&lit, &ends)| (lit, ends)).collect();
        known.sort_unstable();
        let mut all: Vec<Arc> =
            known.into_iter().map(|(lit, ends)| Arc { lit, ends: ends.map(&mut number), layer: 0 }).collect();
        all.retain(|arc| arc.ends[TAIL] != arc.ends[HEAD]);
        let sides: Vec<(usize, &Side)> = sketch.sides.iter().map(|side| (number(side.label), side)).collect();
        if !(3..=most_stops).contains(&stops) {
            return None;
        }
        // The arcs of one vehicle come before those of the next in each pair of stops.
        let mut parallels: FxHashMap<[usize; 2], usize> = FxHashMap::default();
        for arc in &mut all {
            let count = parallels.entry(arc.ends).or_default();
            arc.layer = *count;
            *count += 1;
        }
        let layers = parallels.values().copied().max()?;
        let mut is_exact = vec![[false; 2]; stops];
        let mut is_limited = vec![[false; 2]; stops];
        for (stop, side) in sides {
            is_limited[stop][side.end] = true;
            is_exact[stop][side.end] |= side.is_exact;
        }
        let limited = [TAIL, HEAD].map(|end| is_limited[1..].iter().filter(|sides| sides[end]).count());
        let is_mostly = limited.map(|count| 2 * count >= stops - 1);
        // One side is enough where the depot has it too, since all must then be on one cycle. Otherwise it may be a tree.
        let is_routing = is_mostly == [true; 2] || (0..2).any(|end| is_mostly[end] && (layers > 1 || is_exact[0][end]));
        let is_connected = components.len() == 1 || layers > 1;
        // Each layer takes a matrix.
        let is_small = layers * stops * stops <= most_stops * most_stops + 4 * all.len();
        (is_routing && is_connected && is_small).then_some(Self { all, stops, layers, is_exact })
    }

    pub fn find(&self, lit: Lit) -> Option<&Arc> {
        self.all.binary_search_by_key(&lit, |arc| arc.lit).ok().map(|place| &self.all[place])
    }
}
