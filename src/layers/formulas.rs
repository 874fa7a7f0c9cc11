//! The range and elevation angle layers, with no trigonometry per cell.

use fearless_simd::{dispatch, f32x16, prelude::*};

use super::Mask;
use super::lanes::{self, ColumnOrigin, LANES, ROUNDING};
use super::mask::set_bits;
use super::rules::{Formula, lidar_in};
use super::window::Window;
use crate::geometry::{Bounds, Cell, Xyz};
use crate::site::Site;

/// The cells from which the beam to `point` satisfies the formula.
pub fn cells_passing(formula: Formula, site: &Site, point: Xyz, mount_height_m: f64) -> Mask {
    dispatch!(lanes::level(), simd => evaluate(simd, formula, site, point, mount_height_m))
}

#[inline(always)]
fn evaluate<S: Simd>(
    simd: S,
    formula: Formula,
    site: &Site,
    point: Xyz,
    mount_height_m: f64,
) -> Mask {
    let grid = site.grid();
    let (bounds, limit) = match formula {
        Formula::Range { min_m, max_m } => (
            Bounds::at(point.xy()).grown(max_m),
            Limit::Shell { inner_m: min_m as f32, outer_m: max_m as f32 },
        ),
        Formula::ElevationAngle { max_deg, curvature } => {
            let (sin, cos) = max_deg.min(90.0).to_radians().sin_cos();
            (
                grid.bounds(),
                Limit::Cone {
                    sin: sin as f32,
                    cos: cos as f32,
                    drop_per_m: curvature.per_m as f32,
                },
            )
        }
    };
    let window = Window::around(bounds, grid);
    let (point_column, point_row) = grid.column_row(point.xy());
    let origin = ColumnOrigin::new(point_column);
    let level_ground_z = (point.z - mount_height_m) as f32;
    let mut mask = window.empty_mask();
    for row in window.rows {
        let south_m = ((row as f64 - point_row) * grid.cell_m) as f32;
        let (whole_groups, rest) = site.orography.row(row).as_chunks::<LANES>();
        let last_group = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(f32::NAN));
        let mut passing = mask.row_mut(row);
        for start in lanes::group_starts(&window.columns) {
            let ground_z = whole_groups.get(start / LANES).unwrap_or(&last_group);
            let rise_m = level_ground_z - f32x16::load_array_ref(simd, ground_z);
            let east_m = origin.group_offsets(simd, start) * grid.cell_m as f32;
            let (inside_m, size_m) =
                limit.inside(east_m.mul_add(east_m, south_m * south_m), rise_m);
            let error_m = (size_m + level_ground_z.abs()) * ROUNDING;
            // Unknown ground fails both comparisons.
            passing.insert(start, inside_m.simd_gt(error_m).to_bitmask());
            let too_close_to_call = inside_m.abs().simd_le(error_m).to_bitmask();
            for column in set_bits(too_close_to_call).map(|lane| start + lane) {
                passing.insert(
                    column,
                    holds_exactly(formula, site, Cell { row, column }, point, mount_height_m)
                        .into(),
                );
            }
        }
    }
    mask
}

#[cold]
fn holds_exactly(
    formula: Formula,
    site: &Site,
    cell: Cell,
    point: Xyz,
    mount_height_m: f64,
) -> bool {
    lidar_in(cell, site, mount_height_m).is_some_and(|lidar| formula.holds(lidar, point))
}

/// The space round a lidar in which a point satisfies a formula.
#[derive(Clone, Copy)]
enum Limit {
    /// Between two spheres.
    Shell { inner_m: f32, outer_m: f32 },
    /// Outside the double cone of steep beams.
    Cone { sin: f32, cos: f32, drop_per_m: f32 },
}

impl Limit {
    /// How far inside the limit a point is, and the size of the terms that this came from.
    #[inline(always)]
    fn inside<S: Simd>(self, distance_m2: f32x16<S>, rise_m: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
        match self {
            Self::Shell { inner_m, outer_m } => {
                let slant_m = rise_m.mul_add(rise_m, distance_m2).sqrt();
                ((slant_m - inner_m).min(outer_m - slant_m), slant_m)
            }
            Self::Cone { sin, cos, drop_per_m } => {
                let distance_m = distance_m2.sqrt();
                let apparent_rise_m = distance_m2.mul_add(-drop_per_m, rise_m);
                (distance_m * sin - apparent_rise_m.abs() * cos, distance_m + rise_m.abs())
            }
        }
    }
}
