//! The order in which predicates are grounded.

use crate::base::{Buffer, Graph};
use crate::program::{Compiled, PredId, Stratum};

/// Orders the predicates so that each comes after all that it depends on, or at least positively.
pub(super) fn stratify(program: &mut Compiled) {
    let (mut positive, mut all) = (Graph::new(program.preds.len()), Graph::new(program.preds.len()));
    for rule in &program.rules {
        let Some(head) = rule.head.atom() else { continue };
        for pred in program.prerequisites(rule) {
            positive.add(head.pred.index(), pred.index());
            all.add(head.pred.index(), pred.index());
        }
        rule.body.negative.iter().for_each(|negative| all.add(head.pred.index(), negative.atom.pred.index()));
    }
    // The values that a total may have follow from its elements, and those of a key from its offers.
    let numbers = &program.numbers;
    let offered = numbers.preds.iter().filter_map(|integer| Some([integer.rows, integer.merged?.offers]));
    for [value, origin] in numbers.totals.iter().copied().chain(offered).filter(|_| !numbers.spellings.is_empty()) {
        positive.add(value.index(), origin.index());
        all.add(value.index(), origin.index());
    }
    let (positive, all) = (positive.components(), all.components());
    let mut groups: Vec<&[u32]> = positive.members().collect();
    groups.sort_by_key(|members| all.of(members[0] as usize));
    program.strata.clear();
    program.stratum_of = Buffer::filled(0, program.preds.len());
    for (number, members) in groups.into_iter().enumerate() {
        members.iter().for_each(|&pred| program.stratum_of[pred as usize] = number as u32);
        program.strata.push(Stratum { preds: members.iter().map(|&pred| PredId(pred)).collect(), rules: Vec::new() });
    }
    for (number, rule) in program.rules.iter().enumerate() {
        if let Some(head) = rule.head.atom() {
            program.strata[program.stratum_of[head.pred.index()] as usize].rules.push(number);
        }
    }
}
