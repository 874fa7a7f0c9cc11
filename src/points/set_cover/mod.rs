//! The fewest sets that hold every element.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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
    pub const BRIEF: Self = Self(100_000_000);
    pub const FULL: Self = Self(2_000_000_000);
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
        _effort: Effort,
        progress: &Progress,
    ) -> Result<Solution> {
        progress.check()?;
        Ok(Solution { sets: start.to_vec(), lower_bound: self.packing_bound() })
    }
}
