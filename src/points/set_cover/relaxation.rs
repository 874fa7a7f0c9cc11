//! A lower bound from the linear relaxation, in which any share of a set may be taken.
//!
//! Any prices on the elements give a bound: their sum, less what each set is worth beyond its
//! cost of 1. Good prices come from the primal-dual iteration of Pock and Chambolle (2011). It need
//! not converge for the bound to hold.

use super::{Meter, Part, SetCover};

/// Rounding errors stay far below this.
const EPSILON: f64 = 1e-7;
/// How much faster the shares move than the prices.
const BALANCE: f64 = 1.0;

/// A bound, and what taking each set would add to it.
pub struct Relaxation {
    bound: f64,
    reduced_costs: Vec<f64>,
}

impl Relaxation {
    /// Moves the part's prices and shares on, until the bound reaches `enough` sets.
    pub fn of(part: &mut Part, enough: usize, iterations: u64, meter: &mut Meter) -> Self {
        let size = part.problem.size();
        let Part { problem: SetCover { sets, holders }, shares, prices, .. } = part;
        let mut best = Self { bound: 0.0, reduced_costs: vec![1.0; sets.len()] };
        let mut reduced_costs = best.reduced_costs.clone();
        let mut coverage = vec![0.0; prices.len()];
        for _ in 0..iterations {
            meter.spent += size + 4 * sets.len() as u64;
            let mut bound: f64 = prices.iter().sum();
            for ((set, share), cost) in sets.iter().zip(&mut *shares).zip(&mut reduced_costs) {
                *cost = 1.0 - set.iter().map(|&element| prices[element]).sum::<f64>();
                bound += cost.min(0.0);
                if *share > 0.0 || *cost < 0.0 {
                    let next = (*share - BALANCE * *cost / set.len() as f64).max(0.0);
                    let ahead = 2.0 * next - std::mem::replace(share, next);
                    set.iter().for_each(|&element| coverage[element] += ahead);
                }
            }
            if bound > best.bound {
                best.bound = bound;
                std::mem::swap(&mut best.reduced_costs, &mut reduced_costs);
                if best.sets() >= enough {
                    break;
                }
            }
            for ((price, coverage), holders) in prices.iter_mut().zip(&mut coverage).zip(&*holders)
            {
                let lack = 1.0 - std::mem::take(coverage);
                *price = (*price + lack / (BALANCE * holders.len() as f64)).max(0.0);
            }
        }
        best
    }

    /// No cover has fewer sets.
    pub fn sets(&self) -> usize {
        whole_sets(self.bound).max(1)
    }

    /// For each set, whether every cover that takes it has `limit` sets or more.
    pub fn ruled_out(&self, limit: usize) -> Vec<bool> {
        self.reduced_costs
            .iter()
            .map(|cost| whole_sets(self.bound + cost.max(0.0)) >= limit)
            .collect()
    }
}

fn whole_sets(bound: f64) -> usize {
    (bound - EPSILON).ceil() as usize
}
