//! The most that a pair of lidars could measure from two blocks.

use super::blocks::{Block, View};
use super::reach::{Reach, in_common};
use super::worth::{Rank, Worth};

/// The work of one uncertainty estimate, where comparing two views is 1.
pub const UNCERTAINTY_WORK: u64 = 50;
/// The work of fetching two blocks and queueing them.
const BRANCH_WORK: u64 = 40;
/// How many times faster than geometry alone suggests the uncertainty may fall across a block.
const UNCERTAINTY_SLOPE: f32 = 1.1;
/// Covers the rounding of beams to single precision.
const UNCERTAINTY_ROUNDING: f32 = 1e-4;

/// How the uncertainty ceiling, if there is one, enters a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ceiling {
    /// Judged for whole blocks from their middle beams, with a margin. Quick, but no proof.
    Estimated,
    /// Judged for single cells only.
    Certain,
}

/// Works out bounds, and counts the work that takes.
pub struct Bounder<'a> {
    reach: &'a Reach<'a>,
    pub worths: Vec<Worth>,
    pub ceiling: Ceiling,
    pub work: u64,
    /// The points still in play for the pair in hand.
    hopes: Vec<Hope>,
}

/// A point that might be measured.
#[derive(Clone, Copy)]
struct Hope {
    point: u32,
    /// The best crossing angle that it could have.
    angle_deg: f32,
}

impl<'a> Bounder<'a> {
    pub fn new(reach: &'a Reach<'a>, worths: Vec<Worth>) -> Self {
        Self { reach, worths, ceiling: Ceiling::Certain, work: 0, hopes: Vec::new() }
    }

    /// A rank that no pair from the two blocks exceeds; `None` if that is below `needed`.
    pub fn bound(&mut self, first: &Block, second: &Block, needed: Rank) -> Option<Rank> {
        self.work += BRANCH_WORK;
        let cap = first.best_cell.min(second.best_cell);
        if cap < needed.worth {
            return None;
        }
        self.work += (first.views.len() + second.views.len()) as u64;
        let limits = self.reach.scene.limits;
        let shared = || in_common(&first.views, &second.views, |view| view.point as usize);
        let limit_deg = limits.min_intersection_deg as f32;
        self.hopes.clear();
        for (a, b) in shared() {
            let angle_deg = (middle_intersection_deg(a, b) + a.spread_deg + b.spread_deg).min(90.0);
            if angle_deg >= limit_deg {
                self.hopes.push(Hope { point: a.point, angle_deg });
            }
        }
        let mut worth: Worth = self.hopes.iter().map(|hope| self.worths[hope.point as usize]).sum();

        let single_cells = || first.size_m() == 0.0 && second.size_m() == 0.0;
        if let Some(limit_mps) = limits.max_uncertainty_mps
            && worth >= needed.worth
            && (self.ceiling == Ceiling::Estimated || single_cells())
        {
            let mut views = shared();
            let mut hopes = std::mem::take(&mut self.hopes);
            hopes.retain(|hope| {
                let hopeless = worth >= needed.worth
                    && (views.find(|(a, _)| a.point == hope.point))
                        .is_some_and(|(a, b)| self.least_uncertainty_mps(a, b) > limit_mps);
                if hopeless {
                    worth -= self.worths[hope.point as usize];
                }
                !hopeless
            });
            self.hopes = hopes;
        }
        if worth < needed.worth {
            return None;
        }

        // A pair that is worth all of this measures all these points, or under the cap as many of
        // them as the cap has; at best those that cross most squarely.
        let worth = worth.min(cap);
        if worth.points() < self.hopes.len() {
            let squarest_first = |a: &Hope, b: &Hope| b.angle_deg.total_cmp(&a.angle_deg);
            self.hopes.select_nth_unstable_by(worth.points(), squarest_first);
            self.hopes.truncate(worth.points());
        }
        self.work += self.hopes.len() as u64;
        let inverse_sines = self.hopes.iter().map(|hope| 1.0 / sine_or_more(hope.angle_deg)).sum();
        Some(Rank::new(worth, inverse_sines)).filter(|&rank| rank >= needed)
    }

    /// An estimate from below; 0 or less where the blocks are too large to tell.
    fn least_uncertainty_mps(&mut self, a: &View, b: &View) -> f64 {
        // The uncertainty grows as 1 / sin(crossing angle) and at most as the range.
        let sine = sine_or_more(middle_intersection_deg(a, b)) as f32;
        let share = 1.0 - UNCERTAINTY_ROUNDING - UNCERTAINTY_SLOPE * (a.blur + b.blur) / sine;
        let beams = [a.middle_beam(), b.middle_beam()];
        if share > 0.0 && beams.iter().all(|beam| beam.range_m.is_finite()) {
            self.work += UNCERTAINTY_WORK;
            f64::from(share) * self.reach.uncertainty_mps(a.point as usize, beams)
        } else {
            0.0
        }
    }
}

fn middle_intersection_deg(a: &View, b: &View) -> f32 {
    let apart_deg = (a.line_deg - b.line_deg).abs();
    apart_deg.min(180.0 - apart_deg)
}

/// The sine of an angle up to 90°, never too small: the cosine series of its complement, ended on
/// a positive term. It is within 5e-7 from 30° up, and much quicker than the sine itself.
fn sine_or_more(angle_deg: f32) -> f64 {
    let x = (90.0 - f64::from(angle_deg)).to_radians().powi(2);
    1.0 + x * (-1.0 / 2.0 + x * (1.0 / 24.0 + x * (-1.0 / 720.0 + x * (1.0 / 40_320.0))))
}
