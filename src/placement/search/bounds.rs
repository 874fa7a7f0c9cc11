//! The most that a pair of lidars could measure from two blocks.

use super::Reach;
use super::bits::Bits;
use super::blocks::Block;
use super::worth::{Rank, Worth};
use crate::placement::pair::{PairRule, towards};
use crate::points::Point;

/// The work of one uncertainty estimate.
pub const UNCERTAINTY_WORK: u64 = 130;
/// The work of testing one intersection angle.
pub const ANGLE_WORK: u64 = 14;
/// The work of fetching two blocks and queueing them.
const BRANCH_WORK: u64 = 120;
/// Covers the rounding of an angle's sine.
const ROUNDING: f64 = 1e-9;

/// What a round of the search looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// A pair that is worth more. The uncertainty ceiling is judged for whole blocks from their
    /// middle beams, with an allowance, which is quick but no proof.
    More,
    /// The same, with the ceiling judged only for single cells.
    Proof,
    /// A pair that is worth as much, and costs less. Costs are estimated like the ceiling, or with
    /// a narrower allowance, which leads to a good pair much sooner.
    Cheaper(Allowance),
}

/// How far an estimate of the uncertainty allows for its falling across two blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Allowance {
    /// As far as it can at one point.
    Wide,
    /// As far as it usually does in the mean of all, where gains and losses offset each other.
    Narrow,
}

impl Allowance {
    /// As a multiple of what geometry suggests.
    fn slope(self) -> f64 {
        match self {
            Self::Wide => 1.1,
            Self::Narrow => 0.3,
        }
    }
}

/// Works out bounds, and counts the work that takes.
pub struct Bounder<'a> {
    reach: &'a Reach<'a>,
    rule: PairRule<'a>,
    pub worths: Vec<Worth>,
    pub work: u64,
    // Memory for the pair in hand: the points still in play, and for each need the first of them.
    open: Bits,
    hopes: Vec<usize>,
    costs_mps: Vec<f64>,
}

impl<'a> Bounder<'a> {
    pub fn new(reach: &'a Reach<'a>, worths: Vec<Worth>) -> Self {
        let (rule, open) = (reach.scene.pair_rule(), Bits::default());
        Self { reach, rule, worths, work: 0, open, hopes: Vec::new(), costs_mps: Vec::new() }
    }

    /// The most that a pair from the two blocks is worth; `None` if that is below `least`. If the
    /// aim is a cheaper pair, the rank is that of one worth `least`, with the lowest likely cost.
    pub fn bound(&mut self, blocks: [&Block; 2], least: Worth, aim: Aim) -> Option<Rank> {
        let [first, second] = blocks;
        self.work += BRANCH_WORK;
        let cap = first.best_cell.min(second.best_cell);
        if cap < least {
            return None;
        }
        self.work += 3 * (first.needs.len() + second.needs.len()) as u64;
        let shared = || in_common(&first.needs, &second.needs).map(usize::from);
        let mut worth: Worth = shared().map(|need| self.worths[need]).sum();
        self.open.set_to_common(&first.points, &second.points);
        self.hopes.clear();
        for need in shared() {
            if worth < least {
                return None;
            }
            match self.first_hope(need, blocks, aim) {
                Some(point) => self.hopes.push(point),
                None => worth -= self.worths[need],
            }
        }
        if worth < least {
            return None;
        }
        Some(match aim {
            Aim::More | Aim::Proof => Rank::new(worth.min(cap), 0.0),
            Aim::Cheaper(allowance) => {
                Rank::new(least, self.least_cost_mps(blocks, least.needs(), allowance))
            }
        })
    }

    /// The first point of a need that some pair from the blocks might measure.
    fn first_hope(&mut self, need: usize, blocks: [&Block; 2], aim: Aim) -> Option<usize> {
        let reach = self.reach;
        for &index in &reach.needs[need].points {
            self.work += 1;
            if !self.open.contains(index) {
                continue;
            }
            self.work += ANGLE_WORK;
            let point = &reach.points[index];
            if self.may_intersect(blocks, point)
                && (self.rule.ceiling_mps.filter(|_| aim != Aim::Proof)).is_none_or(|mps| {
                    self.least_uncertainty_mps(blocks, point, Allowance::Wide) <= mps
                })
            {
                return Some(index);
            }
            self.open.remove(index);
        }
        None
    }

    #[inline]
    fn may_intersect(&self, blocks: [&Block; 2], point: &Point) -> bool {
        let [a @ [ax, ay], b @ [bx, by]] = blocks.map(|block| towards(block.middle, point));
        if self.rule.is_wide(a, b) {
            return true;
        }
        // A beam from a block is turned from its middle one by less than the tangent of the angle
        // that the block fills, and the sine of the intersection angle lies under its own tangents.
        let lengths_m2 = [ax * ax + ay * ay, bx * bx + by * by];
        let turn = |side: usize| {
            let radius_m = blocks[side].radius_m;
            radius_m / (lengths_m2[side] - radius_m * radius_m).sqrt()
        };
        let widest = (ax * by - ay * bx).abs() + (ax * bx + ay * by).abs() * (turn(0) + turn(1));
        // A block that holds the point gives NaN, and may have any angle.
        widest.is_nan()
            || widest >= (self.rule.least_sine - ROUNDING) * (lengths_m2[0] * lengths_m2[1]).sqrt()
    }

    /// The mean of the `count` hopes that cost least.
    fn least_cost_mps(&mut self, blocks: [&Block; 2], count: usize, allowance: Allowance) -> f64 {
        self.costs_mps.clear();
        for at in 0..self.hopes.len() {
            let (reach, point) = (self.reach, self.hopes[at]);
            let least_mps = self.least_uncertainty_mps(blocks, &reach.points[point], allowance);
            self.costs_mps.push(least_mps * reach.prices[point]);
        }
        if count < self.costs_mps.len() {
            self.costs_mps.select_nth_unstable_by(count, f64::total_cmp);
            self.costs_mps.truncate(count);
        }
        self.costs_mps.iter().sum::<f64>() / self.costs_mps.len() as f64
    }

    /// An estimate from below; 0 where the blocks are too large to tell.
    fn least_uncertainty_mps(
        &mut self,
        blocks: [&Block; 2],
        point: &Point,
        allowance: Allowance,
    ) -> f64 {
        // The uncertainty grows as 1 / sin(intersection angle), and at most as the range.
        let [[ax, ay], [bx, by]] = blocks.map(|block| towards(block.middle, point));
        let (a_m, b_m) = ((ax * ax + ay * ay).sqrt(), (bx * bx + by * by).sqrt());
        let blur = (blocks[0].blur_m * b_m + blocks[1].blur_m * a_m) / (ax * by - ay * bx).abs();
        let share = 1.0 - ROUNDING - allowance.slope() * blur;
        if share > 0.0 {
            self.work += UNCERTAINTY_WORK;
            let beams = blocks.map(|block| self.reach.scene.aim(block.middle, point));
            share * self.rule.uncertainty_mps(&beams, point.height_m)
        } else {
            0.0
        }
    }
}

/// The items that are in both ascending lists.
pub fn in_common<'a>(mut first: &'a [u16], mut second: &'a [u16]) -> impl Iterator<Item = u16> {
    std::iter::from_fn(move || {
        loop {
            let (&a, &b) = (first.first()?, second.first()?);
            first = &first[usize::from(a <= b)..];
            second = &second[usize::from(b <= a)..];
            if a == b {
                return Some(a);
            }
        }
    })
}
