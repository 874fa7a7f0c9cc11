//! The ground between two rows, and how its edges appear from the point.

use fearless_simd::{f32x4, prelude::*};

use super::horizon::{Crest, Horizon};
use super::padded::Row;
use super::sector::Sector;

/// A row of centres.
#[derive(Clone, Copy)]
pub struct CentreRow<'a> {
    pub base: Row<'a>,
    pub depth: f32,
    pub per_depth: f32,
    /// The base's elevation where the screen, at no offset, appears level with the point.
    pub level_z: f32,
}

impl<'a> CentreRow<'a> {
    #[inline(always)]
    pub fn new(sector: &Sector<'a>, step: isize) -> Self {
        Self::at_depth(
            sector,
            sector.terrain.base().raster.row(sector.row(step)),
            sector.depth(step) as f32,
        )
    }

    #[inline(always)]
    fn at_depth(sector: &Sector, base: Row<'a>, depth: f32) -> Self {
        Self {
            base,
            depth,
            per_depth: 1.0 / depth,
            level_z: sector.level_base_z + sector.drop_m * depth * depth,
        }
    }
}

/// The ground between the row of a step and the row before.
#[derive(Clone, Copy)]
pub struct Strip<'a> {
    pub sector: &'a Sector<'a>,
    pub step: isize,
    pub near: CentreRow<'a>,
    pub far: CentreRow<'a>,
    /// Of the near row and the far row.
    pub water: Option<[Row<'a>; 2]>,
}

impl<'a> Strip<'a> {
    #[inline(always)]
    pub fn new(sector: &'a Sector<'a>, step: isize) -> Self {
        let water = sector
            .terrain
            .water
            .as_ref()
            .map(|water| [water.row(sector.row(step - 1)), water.row(sector.row(step))]);
        Self {
            sector,
            step,
            near: CentreRow::new(sector, step - 1),
            far: CentreRow::new(sector, step),
            water,
        }
    }

    /// Adds the edge of the near row from `column` to the next.
    #[inline(always)]
    pub fn add_row_edge<S: Simd>(&self, simd: S, column: isize, horizon: &mut Horizon) {
        let z = f32x4::from_slice(simd, self.near.base.run::<4>(column - 1));
        let offsets =
            self.sector.origin.offsets(column, f32x4::load_array(simd, [-1.0, 0.0, 1.0, 2.0]));
        let wet_ends = self.water.map_or(0.0, |[near, _]| near.run::<2>(column).iter().sum());
        self.add_edge(self.project(z, offsets, [self.near; 2], self.near), wet_ends, horizon);
    }

    /// Adds the edge of a column from the near row to the far row. Each row continues it on the side
    /// where its end appears.
    #[inline(always)]
    pub fn add_column_edge<S: Simd, const ON_RIGHT: bool>(
        &self,
        simd: S,
        column: isize,
        horizon: &mut Horizon,
    ) {
        let Self { mut near, far, .. } = *self;
        let offsets =
            self.sector.origin.offsets(column, f32x4::load_array(simd, [-1.0, 0.0, 0.0, 1.0]));
        let (near_z, far_z) = (near.base.run::<3>(column - 1), far.base.run::<3>(column - 1));
        let mut near_z = [near_z[0], near_z[1], near_z[2]];
        let far_z = [far_z[0], far_z[1], far_z[2]];
        // Rays meet the column only from this depth on. Cutting the edge there keeps it in front of
        // the point.
        let cut_depth = offsets[1].abs() * 0.99;
        if cut_depth > near.depth {
            if cut_depth >= far.depth {
                return;
            }
            near_z = [near_z[1] + (cut_depth - near.depth) * (far_z[1] - near_z[1]); 3];
            near = CentreRow::at_depth(self.sector, near.base, cut_depth);
        }
        let ((left, left_z), (right, right_z)) =
            if ON_RIGHT { ((far, far_z), (near, near_z)) } else { ((near, near_z), (far, far_z)) };
        let z = f32x4::load_array(simd, [left_z[0], left_z[1], right_z[1], right_z[2]]);
        let wet_ends = self
            .water
            .map_or(0.0, |[near, far]| near.run::<1>(column)[0] + far.run::<1>(column)[0]);
        self.add_edge(self.project(z, offsets, [left, right], near), wet_ends, horizon);
    }

    /// Four centres as the point sees them: two of each of the `sides`.
    #[inline(always)]
    fn project<S: Simd>(
        &self,
        z: f32x4<S>,
        offsets: f32x4<S>,
        [left, right]: [CentreRow; 2],
        nearest: CentreRow,
    ) -> Crest<S> {
        let level_z =
            f32x4::load_array(z.simd, [left.level_z, left.level_z, right.level_z, right.level_z]);
        let per_depth = f32x4::load_array(
            z.simd,
            [left.per_depth, left.per_depth, right.per_depth, right.per_depth],
        );
        let heights_m = (offsets * offsets).mul_add(-self.sector.drop_m, z - level_z);
        Crest {
            directions: offsets * per_depth,
            slopes: heights_m * per_depth,
            error: self.sector.error_m * nearest.per_depth,
        }
    }

    /// `wet_ends` counts the ends that lie in a gap of the screen.
    #[inline(always)]
    fn add_edge<S: Simd>(&self, edge: Crest<S>, wet_ends: f32, horizon: &mut Horizon) {
        let [_, left, right, _] = edge.slopes.to_array();
        let is_known = !left.is_nan() && !right.is_nan();
        if is_known && wet_ends == 0.0 {
            horizon.raise(edge, self.step as u32);
        } else if wet_ends < 2.0 {
            let upper = if is_known { left.max(right) + edge.error } else { f32::INFINITY };
            // Next to the point, the sight line's tolerance round a known centre spans whole bins.
            let surely_blocks = wet_ends == 0.0 && self.step > 1;
            let lower = if surely_blocks { f32::INFINITY } else { f32::NEG_INFINITY };
            horizon.raise_roughly(edge.directions, lower, upper, self.step as u32);
        }
    }
}
