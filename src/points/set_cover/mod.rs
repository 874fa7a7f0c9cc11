//! The fewest sets that hold every element.
//!
//! Reduction splits the problem into parts. In each, local search finds a cover, the linear
//! relaxation bounds it, and branching closes the gap. All stop on a budget of work, which a
//! general solver of integer programs cannot promise.

mod branching;
mod local_search;
mod reduction;
mod relaxation;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use reduction::Part;

use crate::error::Result;
use crate::progress::Progress;

/// Sets of the elements `0..n`. Every element is in some set.
#[derive(Debug, Clone)]
pub struct SetCover {
    /// The elements of each set, ascending.
    sets: Vec<Vec<usize>>,
    /// The sets of each element, ascending.
    holders: Vec<Vec<usize>>,
}

/// A cover, and how few sets any cover could have.
#[derive(Debug, Clone)]
pub struct Solution {
    pub sets: Vec<usize>,
    pub lower_bound: usize,
}

/// A budget of work, in visits to an element of a set.
#[derive(Debug, Clone, Copy)]
pub struct Effort(pub u64);

impl Effort {
    pub const BRIEF: Self = Self(50_000_000);
    pub const FULL: Self = Self(1_500_000_000);
}

impl SetCover {
    pub fn new(elements: usize, sets: impl IntoIterator<Item = Vec<usize>>) -> Self {
        let sets: Vec<Vec<usize>> = sets.into_iter().collect();
        let mut holders = vec![Vec::new(); elements];
        for (index, set) in sets.iter().enumerate() {
            for &element in set {
                holders[element].push(index);
            }
        }
        Self { sets, holders }
    }

    /// Takes the set with the most elements still open, again and again; the first among equals.
    pub fn greedy(&self) -> Vec<usize> {
        let mut open = vec![true; self.holders.len()];
        let mut queue: BinaryHeap<_> =
            self.sets.iter().enumerate().map(|(index, set)| (set.len(), Reverse(index))).collect();
        let mut chosen = Vec::new();
        while let Some((promised, Reverse(index))) = queue.pop() {
            let gain = self.sets[index].iter().filter(|&&element| open[element]).count();
            if gain == promised {
                chosen.push(index);
                self.sets[index].iter().for_each(|&element| open[element] = false);
            } else if gain > 0 {
                queue.push((gain, Reverse(index)));
            }
        }
        chosen
    }

    /// A quick lower bound: the count of some elements of which no two share a set.
    pub fn packing_bound(&self) -> usize {
        let mut elements: Vec<&Vec<usize>> = self.holders.iter().collect();
        elements.sort_by_key(|holders| holders.len());
        let mut taken = vec![false; self.sets.len()];
        let mut count = 0;
        for holders in elements {
            if !holders.iter().any(|&set| taken[set]) {
                holders.iter().for_each(|&set| taken[set] = true);
                count += 1;
            }
        }
        count
    }

    /// The best cover found within the budget, never larger than `start`.
    pub fn minimum(
        &self,
        start: &[usize],
        effort: Effort,
        progress: &Progress,
    ) -> Result<Solution> {
        let mut meter = Meter { spent: 0, limit: effort.0, progress };
        let (mut sets, parts) = Part::whole(self).reduced(&mut meter);
        let mut lower_bound = sets.len();
        let mut size_left: u64 = parts.iter().map(|part| part.problem.size()).sum();
        // Small parts come first, and leave what they do not spend to the large.
        for mut part in parts {
            let size = part.problem.size();
            let share = effort.0.saturating_sub(meter.spent) / size_left * size;
            size_left -= size;
            meter.limit = meter.spent + share;
            let solution = branching::solve(&mut part, &mut meter)?;
            sets.extend(solution.sets);
            lower_bound += solution.lower_bound;
        }
        Ok(Solution { sets: std::cmp::min_by_key(sets, start.to_vec(), Vec::len), lower_bound })
    }

    /// The number of elements in all sets together.
    fn size(&self) -> u64 {
        self.sets.iter().map(|set| set.len() as u64).sum()
    }
}

/// Counts work against a budget.
struct Meter<'a> {
    spent: u64,
    limit: u64,
    progress: &'a Progress,
}

impl Meter<'_> {
    fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }
}
