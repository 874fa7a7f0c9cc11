//! What a search asks of a lidar's cell, beyond the combined layer.

use crate::error::Result;
use crate::geometry::{Cell, Xy};
use crate::layers::Mask;
use crate::placement::Scene;
use crate::placement::cells::neighbours;
use crate::points::Point;
use crate::project::North;

/// A demand on a lidar's cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hurdle {
    EndStops,
    TurbineDistance,
    Tolerance,
}

pub struct Footing<'a> {
    scene: &'a Scene<'a>,
    /// The grid azimuths of the project's north at the corners of the mesh, for a head with end stops.
    norths_deg: Vec<f64>,
    pads: Mask,
    /// The tolerance in cells, to the nearest.
    steps: usize,
    /// Whether the tolerance is exactly that, so that the layers can judge a shifted lidar.
    is_whole_steps: bool,
}

impl<'a> Footing<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Result<Self> {
        let grid = scene.site.grid();
        let (min, max) = (grid.bounds().min, grid.bounds().max);
        let corners = [min, max, Xy::new(min.x, max.y), Xy::new(max.x, min.y)];
        let corners = corners.into_iter().filter(|_| scene.instrument.azimuth_range_deg.is_some());
        let steps = scene.placement.tolerance_m / grid.cell_m;
        Ok(Self {
            scene,
            norths_deg: corners.map(|corner| north_deg(scene, corner)).collect::<Result<_>>()?,
            pads: scene.pads(),
            steps: steps.round() as usize,
            is_whole_steps: (steps - steps.round()).abs() < 1e-9,
        })
    }

    /// Whether every cell of the combined layer will do.
    pub fn asks_nothing(&self) -> bool {
        self.norths_deg.is_empty()
            && self.steps == 0
            && self.scene.placement.turbine_distance_m == 0.0
    }

    /// How many cells inside a mask a lidar is likely to hold, where the layers cannot be sure.
    pub fn cautious_steps(&self) -> Option<usize> {
        let Scene { site, placement, .. } = self.scene;
        match self.is_whole_steps {
            true => site.is_finer_than_mesh().then_some(1),
            false => Some((placement.tolerance_m / site.grid().cell_m).ceil() as usize),
        }
    }

    /// Whether a search may put a lidar in the cell, whatever it is to measure.
    pub fn allows(&self, cell: Cell) -> bool {
        self.scene.site.exclusion[cell].is_none() && !self.pads.contains(cell)
    }

    /// The first demand that a cell of `mask`, the point's combined layer, is sure to fail.
    #[inline]
    pub fn hurdle(&self, point: &Point, mask: &Mask, cell: Cell) -> Option<Hurdle> {
        let Scene { site, instrument, .. } = self.scene;
        // True north differs across the mesh. A cell stays if the north of any corner allows it.
        let faces = |north_deg: &f64| {
            let azimuth_deg = site.grid().centre(cell).azimuth_deg(point.position.xy());
            instrument.head_azimuth_deg(azimuth_deg - north_deg).is_some()
        };
        let holds = |other: Cell| {
            if self.is_whole_steps { mask.contains(other) } else { site.exclusion[other].is_none() }
        };
        if !self.norths_deg.is_empty() && !self.norths_deg.iter().any(faces) {
            Some(Hurdle::EndStops)
        } else if self.pads.contains(cell) {
            Some(Hurdle::TurbineDistance)
        } else {
            let all_round = neighbours(site.grid(), cell, self.steps);
            (!all_round.into_iter().all(|other| other.is_some_and(holds)))
                .then_some(Hurdle::Tolerance)
        }
    }
}

/// The grid azimuth of the project's north, where that matters: for a head with end stops.
pub fn north_deg(scene: &Scene, site: Xy) -> Result<f64> {
    if scene.instrument.north == North::Grid || scene.instrument.azimuth_range_deg.is_none() {
        return Ok(0.0);
    }
    Ok(scene.north_azimuth_deg(scene.site.crs.convergence_deg(site)?))
}
