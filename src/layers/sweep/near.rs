//! The crossings between a row of lidars and the end of the horizon.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::sector::Sector;

use super::strip::CentreRow;
use crate::layers::lanes::LANES;

/// The beams from a group of lidars.
#[derive(Clone, Copy)]
pub struct Beams<S: Simd> {
    /// The column of the first.
    pub start: isize,
    pub directions: f32x16<S>,
    pub slopes: f32x16<S>,
}

/// A beam that is neither clear nor blocked is in doubt.
pub struct Verdicts<S: Simd> {
    pub clear: mask32x16<S>,
    pub blocked: mask32x16<S>,
}

/// The crossings that a screen has between a row of lidars and the end of the horizon.
pub trait NearCrossings {
    fn judge<S: Simd>(&self, beams: Beams<S>) -> Verdicts<S>;
}

impl<S: Simd> Beams<S> {
    /// The elevation of the base at which the screen touches each beam, at the given depths.
    #[inline(always)]
    pub fn touching_z(self, depths: f32x16<S>, drop_m: f32, level_z: f32) -> f32x16<S> {
        let drop_m = (self.directions * self.directions).mul_add(drop_m, drop_m);
        drop_m.mul_add(depths, self.slopes).mul_add(depths, level_z)
    }
}

/// With no fence there is one crossing to judge: in the row before, within a cell of the column.
pub struct PreviousRow<'a> {
    before: CentreRow<'a>,
    drop_m: f32,
    level_z: f32,
    error_m: f32,
}

impl<'a> PreviousRow<'a> {
    #[inline(always)]
    pub fn new(sector: &Sector<'a>, step: isize) -> Self {
        Self {
            before: CentreRow::new(sector, step - 1),
            drop_m: sector.drop_m,
            level_z: sector.level_base_z,
            error_m: 2.0 * sector.error_m,
        }
    }
}

impl NearCrossings for PreviousRow<'_> {
    #[inline(always)]
    fn judge<S: Simd>(&self, beams: Beams<S>) -> Verdicts<S> {
        let Beams { start, directions, .. } = beams;
        let simd = directions.simd;
        let z = self.before.base.run::<{ LANES + 2 }>(start - 1);
        let left = f32x16::from_slice(simd, &z[..LANES]);
        let ahead = f32x16::from_slice(simd, &z[1..=LANES]);
        let right = f32x16::from_slice(simd, &z[2..]);
        let base_z =
            (directions.simd_gt(0.0).select(left, right) - ahead).mul_add(directions.abs(), ahead);
        let headroom_m =
            beams.touching_z(f32x16::splat(simd, self.before.depth), self.drop_m, self.level_z)
                - base_z;
        Verdicts {
            clear: headroom_m.simd_gt(self.error_m),
            blocked: headroom_m.simd_lt(-self.error_m),
        }
    }
}
