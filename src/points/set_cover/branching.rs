//! Branch and bound on one connected part.

use super::relaxation::Relaxation;
use super::{Meter, Part, Solution, local_search};
use crate::error::Result;

/// Of the relaxation: from scratch, and from the prices of the branch above.
const FIRST_ITERATIONS: u64 = 3_000;
const LATER_ITERATIONS: u64 = 100;
/// With more elements branching has no hope, and local search gets its share of the budget.
const MAX_ELEMENTS: usize = 400;
/// The work of local search before branching, per element of a set.
const WARM_UP_WORK: u64 = 10_000;

/// The best cover of a part within the meter's limit, by the sets' origins.
pub fn solve(part: &mut Part, meter: &mut Meter) -> Result<Solution> {
    let (size, greedy) = (part.problem.size(), part.problem.greedy());
    let iterations = FIRST_ITERATIONS.min(meter.left() / 5 / size);
    let relaxed = Relaxation::of(part, greedy.len(), iterations, meter);
    let mut lower_bound = relaxed.sets().max(part.problem.packing_bound());

    let is_small = part.prices.len() <= MAX_ELEMENTS;
    let work = if is_small { (WARM_UP_WORK * size).min(meter.left() / 4) } else { meter.left() };
    let found = local_search::improve(&part.problem, greedy, lower_bound, work, meter)?;
    let mut sets: Vec<usize> = found.into_iter().map(|set| part.origins[set]).collect();
    if is_small && sets.len() > lower_bound {
        sets = branch(part, &relaxed, sets.len(), meter)?.unwrap_or(sets);
        if meter.left() > 0 {
            lower_bound = sets.len();
        }
    }
    Ok(Solution { sets, lower_bound })
}

/// The smallest cover with fewer than `limit` sets. Some set must hold the element that has
/// fewest, so each of those is tried in turn, and barred once tried.
///
/// Once the meter has run out, this and [`smallest_below`] may miss covers.
fn branch(
    part: &Part,
    relaxed: &Relaxation,
    mut limit: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<usize>>> {
    meter.progress.check()?;
    let mut barred = relaxed.ruled_out(limit);
    let choices_of = |holders: &Vec<usize>| -> Vec<usize> {
        holders.iter().copied().filter(|&set| !barred[set]).collect()
    };
    let mut choices =
        part.problem.holders.iter().map(choices_of).min_by_key(Vec::len).unwrap_or_default();
    choices.sort_by(|&a, &b| part.shares[b].total_cmp(&part.shares[a]));
    let mut best = None;
    for set in choices {
        if limit <= relaxed.sets() || meter.left() == 0 {
            break;
        }
        barred[set] = true;
        if let Some(rest) = part.after(&[set], &barred)
            && let Some(mut sets) = smallest_below(rest, limit - 1, meter)?
        {
            sets.push(part.origins[set]);
            limit = sets.len();
            best = Some(sets);
        }
    }
    Ok(best)
}

/// Like [`branch`], for a problem that is yet to be reduced and may fall into parts.
fn smallest_below(whole: Part, limit: usize, meter: &mut Meter) -> Result<Option<Vec<usize>>> {
    let (mut sets, mut parts) = whole.reduced(meter);
    // The least that the cover needs, with one set for each part until its bound is known.
    let mut least = sets.len() + parts.len();
    let mut relaxations = Vec::new();
    for part in &mut parts {
        if least >= limit {
            return Ok(None);
        }
        let relaxed = Relaxation::of(part, limit + 1 - least, LATER_ITERATIONS, meter);
        least += relaxed.sets() - 1;
        relaxations.push(relaxed);
    }
    for (part, relaxed) in parts.iter().zip(&relaxations) {
        let others = least - relaxed.sets();
        let Some(own) = branch(part, relaxed, limit.saturating_sub(others), meter)? else {
            return Ok(None);
        };
        least = others + own.len();
        sets.extend(own);
    }
    Ok((least < limit).then_some(sets))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::points::set_cover::{Effort, SetCover};
    use crate::points::tests::fewest;
    use crate::progress::Progress;
    use crate::testing::seeded;

    const ELEMENTS: usize = 14;

    /// Random triples resist reduction, and leave a gap that only branching closes.
    fn triples(seed: u64) -> (SetCover, Vec<usize>) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut any = || 1 << rng.usize(..ELEMENTS);
        let bits: Vec<usize> =
            (0..2 * ELEMENTS).map(|i| 1 << (i % ELEMENTS) | any() | any()).collect();
        let elements = |set: &usize| (0..ELEMENTS).filter(|e| set >> e & 1 == 1).collect();
        (SetCover::new(ELEMENTS, bits.iter().map(elements)), bits)
    }

    fn covers_all(bits: &[usize], sets: &[usize]) -> bool {
        sets.iter().fold(0, |all, &set| all | bits[set]) == (1 << ELEMENTS) - 1
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn branching_alone_finds_the_minimum(seed: u64) {
            let (problem, bits) = triples(seed);
            let meter = &mut Meter { spent: 0, limit: u64::MAX, progress: &Progress::default() };
            let sets = smallest_below(Part::whole(&problem), ELEMENTS + 1, meter)?.unwrap();
            prop_assert!(covers_all(&bits, &sets));
            prop_assert_eq!(sets.len(), fewest(ELEMENTS, &bits));
        }

        #[test]
        fn a_small_budget_still_gives_a_cover_and_a_true_bound(seed: u64, effort in 0..30_000_u64) {
            let (problem, bits) = triples(seed);
            let found = problem.minimum(&problem.greedy(), Effort(effort), &Progress::default())?;
            prop_assert!(covers_all(&bits, &found.sets));
            prop_assert!(found.lower_bound <= fewest(ELEMENTS, &bits));
        }
    }
}
