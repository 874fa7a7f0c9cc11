//! Shrinking a set cover problem without changing its minimum, and splitting it into parts.

use super::{Meter, SetCover};

/// The work of one round of reduction, per element of a set.
const ROUND_WORK: u64 = 25;

/// What is left of a problem, with the state of its relaxation to start the next one from.
#[derive(Clone)]
pub struct Part {
    pub problem: SetCover,
    /// Each set's index in the whole problem.
    pub origins: Vec<usize>,
    /// How much of each set the relaxation takes.
    pub shares: Vec<f64>,
    /// What each element costs in the relaxation.
    pub prices: Vec<f64>,
}

impl Part {
    pub fn whole(problem: &SetCover) -> Self {
        Self {
            problem: problem.clone(),
            origins: (0..problem.sets.len()).collect(),
            shares: vec![0.0; problem.sets.len()],
            prices: vec![0.0; problem.holders.len()],
        }
    }

    /// What is left once the `taken` sets are in the cover and the `barred` ones are out. `None`
    /// if that leaves an element without a set.
    pub fn after(&self, taken: &[usize], barred: &[bool]) -> Option<Self> {
        let mut open = vec![true; self.prices.len()];
        taken.iter().flat_map(|&set| &self.problem.sets[set]).for_each(|&e| open[e] = false);
        let rest = self.restricted(&flagged(barred, false), &flagged(&open, true));
        rest.problem.holders.iter().all(|holders| !holders.is_empty()).then_some(rest)
    }

    /// The problem of some sets and some elements, both ascending.
    fn restricted(&self, sets: &[usize], elements: &[usize]) -> Self {
        let mut renumbered = vec![None; self.prices.len()];
        elements.iter().enumerate().for_each(|(new, &old)| renumbered[old] = Some(new));
        let rest_of = |set: usize| -> Vec<usize> {
            self.problem.sets[set].iter().filter_map(|&element| renumbered[element]).collect()
        };
        let (sets, rests): (Vec<usize>, Vec<_>) = sets
            .iter()
            .map(|&set| (set, rest_of(set)))
            .filter(|(_, rest)| !rest.is_empty())
            .unzip();
        Self {
            problem: SetCover::new(elements.len(), rests),
            origins: sets.iter().map(|&set| self.origins[set]).collect(),
            shares: sets.iter().map(|&set| self.shares[set]).collect(),
            prices: elements.iter().map(|&element| self.prices[element]).collect(),
        }
    }

    /// The origins of sets that some minimum cover takes, and the independent parts of the rest,
    /// smallest first.
    pub fn reduced(mut self, meter: &mut Meter) -> (Vec<usize>, Vec<Self>) {
        let mut taken = Vec::new();
        loop {
            let SetCover { sets, holders } = &self.problem;
            meter.spent += ROUND_WORK * self.problem.size();
            // A set inside another is never needed.
            let mut keep_set = vec![true; sets.len()];
            for set in 0..sets.len() {
                if let Some(larger) = supersets(set, sets, holders).find(|&other| keep_set[other]) {
                    keep_set[set] = false;
                    self.shares[larger] += self.shares[set];
                }
            }
            // An element is covered for free if every set of another element holds it too.
            let mut keep_element = vec![true; holders.len()];
            for element in 0..holders.len() {
                for easier in supersets(element, holders, sets) {
                    if keep_element[element] && std::mem::take(&mut keep_element[easier]) {
                        self.prices[element] += self.prices[easier];
                    }
                }
            }
            // An element with one set forces it.
            for holders in holders {
                if let [set] = holders[..]
                    && std::mem::take(&mut keep_set[set])
                {
                    taken.push(self.origins[set]);
                    sets[set].iter().for_each(|&element| keep_element[element] = false);
                }
            }
            if keep_set.iter().chain(&keep_element).all(|&keep| keep) {
                break;
            }
            self = self.restricted(&flagged(&keep_set, true), &flagged(&keep_element, true));
            if meter.left() == 0 {
                break;
            }
        }
        (taken, self.connected_parts())
    }

    fn connected_parts(self) -> Vec<Self> {
        let SetCover { sets, holders } = &self.problem;
        let (mut set_seen, mut seen) = (vec![false; sets.len()], vec![false; holders.len()]);
        let mut parts = Vec::new();
        for start in 0..holders.len() {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            let (mut own_sets, mut elements, mut next) = (Vec::new(), vec![start], 0);
            while let Some(&element) = elements.get(next) {
                for &set in &holders[element] {
                    if !std::mem::replace(&mut set_seen[set], true) {
                        own_sets.push(set);
                        elements.extend(
                            sets[set].iter().filter(|&&e| !std::mem::replace(&mut seen[e], true)),
                        );
                    }
                }
                next += 1;
            }
            if elements.len() == holders.len() {
                return vec![self];
            }
            own_sets.sort_unstable();
            elements.sort_unstable();
            parts.push(self.restricted(&own_sets, &elements));
        }
        parts.sort_by_key(|part| part.prices.len());
        parts
    }
}

/// The other lists that hold every item of list `index`. `lists_of` gives each item's lists.
fn supersets<'a>(
    index: usize,
    lists: &'a [Vec<usize>],
    lists_of: &'a [Vec<usize>],
) -> impl Iterator<Item = usize> + 'a {
    let list = &lists[index];
    let of_rarest_item = list.iter().map(|&item| &lists_of[item]).min_by_key(|of| of.len());
    of_rarest_item.into_iter().flatten().copied().filter(move |&other| {
        let mut rest = lists[other].iter();
        other != index
            && rest.len() >= list.len()
            && lists[other].last() >= list.last()
            && list.iter().all(|item| rest.find(|&held| held >= item) == Some(item))
    })
}

/// The indices of the flags that are `value`.
fn flagged(flags: &[bool], value: bool) -> Vec<usize> {
    (0..flags.len()).filter(|&index| flags[index] == value).collect()
}
