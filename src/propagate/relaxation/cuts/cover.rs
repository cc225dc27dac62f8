//! Lifted cover cuts: of items that do not fit together, one must stay out (Balas), and every other item counts for as
//! many of them as it displaces (Letchford and Souli).

use super::knapsack::{Item, Knapsack};

/// A cut for a knapsack, which the values need not violate.
pub(super) fn lifted_cover(mut knapsack: Knapsack, values: &[f64]) -> Option<Knapsack> {
    let (items, capacity) = (&mut knapsack.items, knapsack.capacity);
    let value = |item: &Item| item.literal.value(values);
    let reluctance = |item: &Item| if value(item) > 1e-6 { (1.0 - value(item)) / item.weight as f64 } else { f64::MAX };
    items.sort_by(|left, right| reluctance(left).total_cmp(&reluctance(right)));
    let (mut size, mut weight) = (0, 0);
    while weight <= capacity {
        weight += items.get(size).filter(|item| value(item) > 1e-6)?.weight;
        size += 1;
    }
    // The cover is made minimal, at the expense of its least valuable items.
    items[..size].sort_by(|left, right| value(right).total_cmp(&value(left)));
    for place in (0..size).rev() {
        if weight - items[place].weight > capacity {
            weight -= items[place].weight;
            size -= 1;
            items.swap(place, size);
        }
    }

    // The heaviest are cut down to one weight, `rest / heavy`, with which the cover just fits.
    let cover = &mut items[..size];
    cover.sort_unstable_by_key(|item| -item.weight);
    let (mut heavy, mut rest) = (size as i128, capacity);
    for item in cover.iter().rev() {
        if item.weight * heavy > rest {
            break;
        }
        heavy -= 1;
        rest -= item.weight;
    }
    if heavy == 0 || rest <= 0 {
        return None;
    }
    // All that follows is multiplied by `heavy`.
    let mut sum = 0;
    let mut sums = Vec::new();
    for item in cover.iter() {
        sum += rest.min(item.weight * heavy);
        sums.push(sum);
    }
    for (place, item) in items.iter_mut().enumerate() {
        let displaced = sums.partition_point(|&sum| sum < item.weight * heavy) as i128;
        item.weight = if place < size { displaced.max(1) } else { displaced };
    }
    knapsack.capacity = size as i128 - 1;
    Some(knapsack)
}

#[cfg(test)]
mod tests {
    use super::super::knapsack::Literal;
    use super::*;

    #[test]
    fn a_heavy_item_counts_for_several() {
        let items = (0..).zip([5, 5, 5, 11, 1]).map(|(column, weight)| Item { literal: Literal(2 * column), weight });
        let knapsack = Knapsack { items: items.collect(), capacity: 14 };
        let mut cut = lifted_cover(knapsack, &[1.0, 1.0, 0.8, 0.0, 0.0]).unwrap();
        cut.items.sort_by_key(|item| item.literal);
        assert_eq!((cut.items.iter().map(|item| item.weight).collect(), cut.capacity), (vec![1, 1, 1, 2, 0], 2));
    }
}
