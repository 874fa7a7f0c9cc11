//! The ranking of designs, as integers that compare and add quickly.

use std::cmp::Reverse;
use std::iter::Sum;
use std::ops::{Add, AddAssign, SubAssign};

/// Costs that round to the same multiple of this are equal.
const COST_STEP_MPS: f64 = 1e-9;

// What a design's drawbacks add to its cost, as shares of its uncertainty. They are so small that
// they decide only between designs whose data is as good.
/// For lidars on this slope; a steeper one adds more.
const SLOPE: (f64, f64) = (15.0, 0.01);
/// For a beam with no room; half of it for one with a doubtful amount.
const NO_ROOM: f64 = 0.01;
/// For each lidar in built-up land or on a turbine's pad.
const CROWDING: f64 = 0.02;
/// For a point that a move of one cell would lose.
const FRAGILITY: f64 = 0.01;
/// For a doubtful amount of room in a project that asks for a clearance, which does not hold inside
/// the fence. This one is large, since the user has said that room matters.
const UNWANTED_DOUBT: f64 = 0.15;

/// What meeting some needs is worth. Counts of 16 bits each, from the most significant: required
/// needs, favoured needs, turbines and needs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Worth(u64);

impl Worth {
    pub const NOTHING: Self = Self(0);
    /// Added to a need, it outweighs all others that are not required.
    pub const FAVOUR: Self = Self(1 << 32);

    /// Of one need.
    pub fn new(is_required: bool, turbines: usize) -> Self {
        Self(u64::from(is_required) << 48 | (turbines as u64) << 16 | 1)
    }

    /// The least that is worth more.
    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    pub fn required(self) -> usize {
        (self.0 >> 48) as usize
    }

    pub fn turbines(self) -> usize {
        usize::from((self.0 >> 16) as u16)
    }

    pub fn needs(self) -> usize {
        usize::from(self.0 as u16)
    }
}

impl Add for Worth {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Worth {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Takes out needs that are in the sum.
impl SubAssign for Worth {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Sum for Worth {
    fn sum<I: Iterator<Item = Self>>(worths: I) -> Self {
        worths.fold(Self::NOTHING, Add::add)
    }
}

/// How good a pair is, or at most could be; greater is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub worth: Worth,
    cost: Reverse<u64>,
}

impl Rank {
    /// The cost is the mean speed uncertainty, raised for the design's drawbacks.
    pub fn new(worth: Worth, cost_mps: f64) -> Self {
        Self { worth, cost: Reverse((cost_mps / COST_STEP_MPS).round() as u64) }
    }
}

/// What makes a design awkward in the field, though its data is good.
#[derive(Debug, Clone, Copy)]
pub struct Drawbacks {
    /// The mean of the lidars' slopes.
    pub slope_deg: f64,
    /// The lidars in built-up land or on a turbine's pad.
    pub crowded: u8,
    /// The least room under a beam, as a multiple of the doubtful amount.
    pub room: f64,
    pub wants_clearance: bool,
    pub is_fragile: bool,
}

impl Drawbacks {
    /// What the cost is multiplied by.
    pub fn factor(self) -> f64 {
        1.0 + SLOPE.1 * self.slope_deg / SLOPE.0
            + CROWDING * f64::from(self.crowded)
            + NO_ROOM / (1.0 + self.room * self.room)
            + if self.wants_clearance && self.room < 1.0 { UNWANTED_DOUBT } else { 0.0 }
            + if self.is_fragile { FRAGILITY } else { 0.0 }
    }
}
