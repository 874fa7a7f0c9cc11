//! Row weighting local search (Gao, Yao, Weise and Li, 2015).
//!
//! It holds one set fewer than the best cover, and swaps sets to cover what is open. An element
//! that stays open gains weight, which drives the search out of local minima.

use super::{Meter, SetCover};
use crate::error::Result;

/// The best cover found, starting from `start`. It stops at `enough` sets, or after `work`.
pub fn improve(
    problem: &SetCover,
    start: Vec<usize>,
    enough: usize,
    work: u64,
    meter: &mut Meter,
) -> Result<Vec<usize>> {
    let mut state = State::new(problem);
    start.iter().for_each(|&set| state.add(set));
    let mut best = start;
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut added, mut removed) = (None, None);
    while best.len() > enough && state.work < work {
        meter.progress.check()?;
        state.step += 1;
        if state.open.is_empty() {
            if state.chosen.len() < best.len() {
                best.clone_from(&state.chosen);
            }
            state.remove_cheapest(None);
            continue;
        }
        removed = state.remove_cheapest(added).or(removed);
        let element = state.open[rng.usize(..state.open.len())];
        let offers = problem.holders[element].iter().copied().filter(|&set| Some(set) != removed);
        added = offers.max_by_key(|&set| state.merit(set)).or(removed);
        added.into_iter().for_each(|set| state.add(set));
        state.weigh_open_elements();
    }
    meter.spent += state.work;
    Ok(best)
}

struct State<'a> {
    problem: &'a SetCover,
    chosen: Vec<usize>,
    open: Vec<usize>,
    /// For each element, how many chosen sets hold it, and the sum of their indices: with one
    /// such set, that set.
    covers: Vec<(usize, usize)>,
    weights: Vec<i64>,
    /// For each set, the weight that adding it would cover, or minus what removing it would open.
    scores: Vec<i64>,
    changed_at: Vec<u64>,
    step: u64,
    work: u64,
}

impl<'a> State<'a> {
    fn new(problem: &'a SetCover) -> Self {
        let elements = problem.holders.len();
        Self {
            problem,
            chosen: Vec::new(),
            open: (0..elements).collect(),
            covers: vec![(0, 0); elements],
            weights: vec![1; elements],
            scores: problem.sets.iter().map(|set| set.len() as i64).collect(),
            changed_at: vec![0; problem.sets.len()],
            step: 0,
            work: 0,
        }
    }

    /// The highest score, and among equals the set left alone longest.
    fn merit(&self, set: usize) -> (i64, u64) {
        (self.scores[set], self.step - self.changed_at[set])
    }

    fn add(&mut self, set: usize) {
        let gain = self.scores[set];
        for &element in &self.problem.sets[set] {
            let (count, sum) = self.covers[element];
            match count {
                0 => self.credit_holders(element, -self.weights[element]),
                1 => self.scores[sum] += self.weights[element],
                _ => {}
            }
            self.covers[element] = (count + 1, sum + set);
        }
        self.open.retain(|&element| self.covers[element].0 == 0);
        (self.scores[set], self.changed_at[set]) = (-gain, self.step);
        self.chosen.push(set);
    }

    fn remove_cheapest(&mut self, spared: Option<usize>) -> Option<usize> {
        self.work += 100 + 2 * self.chosen.len() as u64;
        let places = (0..self.chosen.len()).filter(|&place| Some(self.chosen[place]) != spared);
        let place = places.max_by_key(|&place| self.merit(self.chosen[place])).unwrap_or(0);
        let set = (place < self.chosen.len()).then(|| self.chosen.swap_remove(place))?;
        (self.scores[set], self.changed_at[set]) = (0, self.step);
        for &element in &self.problem.sets[set] {
            let (count, sum) = (self.covers[element].0 - 1, self.covers[element].1 - set);
            self.covers[element] = (count, sum);
            match count {
                0 => {
                    self.credit_holders(element, self.weights[element]);
                    self.open.push(element);
                }
                1 => self.scores[sum] -= self.weights[element],
                _ => {}
            }
        }
        Some(set)
    }

    fn weigh_open_elements(&mut self) {
        for index in 0..self.open.len() {
            self.weights[self.open[index]] += 1;
            self.credit_holders(self.open[index], 1);
        }
    }

    fn credit_holders(&mut self, element: usize, weight: i64) {
        let holders = &self.problem.holders[element];
        holders.iter().for_each(|&set| self.scores[set] += weight);
        self.work += 5 + holders.len() as u64;
    }
}
