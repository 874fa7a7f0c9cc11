//! Room to move: the ground on which a lidar may end up without losing a point.

use std::collections::BTreeSet;

use geo::{Coord, MapCoords, MultiPolygon, Rect, Simplify};
use rayon::prelude::*;

use super::cells::{cells_round, neighbours};
use super::{Lidar, Scene};
use crate::error::Result;
use crate::geometry::{Cell, Grid, Xy};
use crate::layers::{Mask, PointSets};
use crate::points::Point;
use crate::progress::Progress;
use crate::quality::BeamVector;

/// On fine data every beam must be traced, and the ground is followed for about this many.
const MOST_TRACED_BEAMS: usize = 40_000;

/// The connected ground round a lidar from which it still measures all its points, while the others
/// of its system stay. Each cell is judged at its centre.
#[derive(Debug, Clone, PartialEq)]
pub struct RoomToMove {
    /// The lidar's name.
    pub lidar: String,
    /// In the working system. It is empty for a lidar that measures nothing.
    pub ground: MultiPolygon,
    pub area_m2: f64,
    /// Whether the ground was followed to its end. If not, there is more.
    pub is_complete: bool,
}

impl RoomToMove {
    /// Such as "4.3 ha".
    pub fn in_words(&self) -> String {
        let area = match self.area_m2 {
            0.0 => return "none".into(),
            ..10_000.0 => format!("{:.0} m²", self.area_m2),
            area_m2 => format!("{:.1} ha", area_m2 / 10_000.0),
        };
        if self.is_complete { area } else { format!("at least {area}") }
    }
}

impl Scene<'_> {
    /// For the lidar at index `mover` of a system that measures the points with these indices.
    /// `combined` is the combined layer of the scene's points, if it is at hand.
    pub fn room_to_move(
        &self,
        system: &[Lidar],
        mover: usize,
        measured: &[usize],
        combined: Option<&PointSets>,
        progress: &Progress,
    ) -> Result<RoomToMove> {
        let (lidar, grid) = (&system[mover], self.site.grid());
        let points: Vec<Point> = measured.iter().map(|&point| self.points[point].clone()).collect();
        let usual_m = self.instrument.mount_height_m;
        let mount_m = lidar.mount_height_m.filter(|&mount_m| mount_m >= 0.0).unwrap_or(usual_m);
        let is_fine = self.site.is_finer_than_mesh();
        let masks = match combined {
            _ if is_fine => Vec::new(),
            Some(sets) if (mount_m - usual_m).abs() < 1e-6 => {
                measured.iter().map(|&point| sets.masks[point].clone()).collect()
            }
            _ => self.combined_layer(&points, mount_m, progress)?.masks,
        };
        progress.begin("Finding the room to move", 0)?;

        let aim_all = |point| system.iter().map(|lidar| self.aim(lidar.position, point)).collect();
        let (beams, rule): (Vec<Vec<BeamVector>>, _) =
            (points.iter().map(aim_all).collect(), self.pair_rule());
        // A lidar that the planner put nearer to a turbine than the search would may stay as near.
        let distance_m = |place| self.nearest_turbine(place).map(|(_, distance_m)| distance_m);
        let (pads, own_distance_m) = (self.pads(), distance_m(lidar.position.xy()));
        let is_off_pads =
            |cell: Cell| !pads.contains(cell) || distance_m(grid.centre(cell)) >= own_distance_m;
        let serves = |&cell: &Cell| {
            let by_layers = masks.iter().all(|mask| mask.contains(cell)) && is_off_pads(cell);
            let Some(moved) = by_layers.then(|| self.moved(lidar, grid.centre(cell))).flatten()
            else {
                return false;
            };
            let needs_tracing = is_fine || self.instrument.azimuth_range_deg.is_some();
            let mut own = Vec::new();
            points.iter().zip(&beams).all(|(point, beams)| {
                own.clone_from(beams);
                own[mover] = self.aim(moved.position, point);
                rule.holds(&own, point.height_m)
                    && (!needs_tracing || self.reaches(&moved, point.position))
            })
        };

        let most_cells = if is_fine { MOST_TRACED_BEAMS / points.len().max(1) } else { usize::MAX };
        let (mut tried, mut cells) = (Mask::empty(0..grid.rows, 0..grid.columns), BTreeSet::new());
        let mut is_new = |&cell: &Cell| {
            !tried.contains(cell) && {
                tried.insert(cell);
                true
            }
        };
        let start = cells_round(grid, lidar.position.xy()).filter(|_| !points.is_empty());
        let mut front: Vec<Cell> = start.filter(&mut is_new).collect();
        while !front.is_empty() && cells.len() < most_cells {
            progress.check()?;
            let good: Vec<Cell> = front.into_par_iter().with_min_len(16).filter(serves).collect();
            let next = good.iter().flat_map(|&cell| neighbours(grid, cell, 1));
            front = next.flatten().filter(&mut is_new).collect();
            cells.extend(good);
        }
        Ok(RoomToMove {
            lidar: lidar.name.clone(),
            ground: outline(&cells, grid),
            area_m2: cells.len() as f64 * grid.cell_m.powi(2),
            is_complete: front.is_empty(),
        })
    }
}

fn outline(cells: &BTreeSet<Cell>, grid: Grid) -> MultiPolygon {
    let cells: Vec<Cell> = cells.iter().copied().collect();
    // In whole cells, so that the union's rounding can be undone.
    let strips: Vec<_> = (cells.chunk_by(|a, b| a.row == b.row && a.column + 1 == b.column))
        .map(|run| {
            let (x, y) = (run[0].column as f64, -(run[0].row as f64));
            Rect::new((x, y - 1.0), (x + run.len() as f64, y)).to_polygon()
        })
        .collect();
    let Xy { x: west, y: north } = grid.north_west;
    geo::unary_union(&strips).simplify(1e-3).map_coords(|Coord { x, y }| Coord {
        x: west + x.round() * grid.cell_m,
        y: north + y.round() * grid.cell_m,
    })
}
