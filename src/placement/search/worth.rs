//! The ranking of designs, as integers that compare and add quickly.

use std::cmp::Reverse;
use std::iter::Sum;
use std::ops::{Add, AddAssign, SubAssign};

use crate::points::Point;

/// Means of 1 / sin(crossing angle) that round to the same multiple of this are equal.
const ANGLE_COST_STEP: f64 = 1e-9;

/// What measuring some points is worth. Counts of 16 bits each, from the most significant:
/// required points, favoured points, turbines and points.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Worth(u64);

impl Worth {
    pub const NOTHING: Self = Self(0);
    /// Added to a point, it outweighs all others that are not required.
    pub const FAVOUR: Self = Self(1 << 32);

    pub fn of_each(points: &[Point]) -> Vec<Self> {
        let of = |point: &Point| {
            Self(u64::from(point.required) << 48 | (point.turbines.len() as u64) << 16 | 1)
        };
        points.iter().map(of).collect()
    }

    pub fn points(self) -> usize {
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

/// Takes out points that are in the sum.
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
    angle_cost: Reverse<u64>,
}

impl Rank {
    /// Below every pair that measures a point, and above those that measure none.
    pub const LEAST: Self = Self::worst_of(Worth(1));

    /// `inverse_sines` is the sum of 1 / sin(crossing angle) over the points that make up `worth`.
    pub fn new(worth: Worth, inverse_sines: f64) -> Self {
        let mean = inverse_sines / worth.points() as f64;
        Self { worth, angle_cost: Reverse((mean / ANGLE_COST_STEP).round() as u64) }
    }

    pub const fn worst_of(worth: Worth) -> Self {
        Self { worth, angle_cost: Reverse(u64::MAX) }
    }
}
