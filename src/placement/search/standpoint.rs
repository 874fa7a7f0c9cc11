//! A lidar that a search tries, and what the exact sight line has said about it so far.

use std::collections::HashMap;

use super::Reach;
use super::bits::Bits;
use super::footing::north_deg;
use crate::error::Result;
use crate::geometry::{Cell, Pointing, Xy};
use crate::placement::cells::neighbours;
use crate::placement::judge::Question;
use crate::placement::{Lidar, Scene, Stance};

#[derive(Clone)]
pub struct Standpoint {
    pub stance: Stance,
    /// `None` for a lidar that the user placed.
    pub cell: Option<Cell>,
    pub slope_deg: f64,
    /// Whether it is in built-up land or on a turbine's pad.
    pub is_crowded: bool,
    /// The points that the layers promise, without those that the exact sight line has refused.
    pub points: Bits,
    /// The least room under the beam to each point that it has confirmed.
    rooms_m: HashMap<usize, f64>,
}

impl Standpoint {
    /// `None` if no lidar may stand at the cell's very centre, or all round it within the tolerance.
    pub fn in_cell(reach: &Reach, cell: Cell, points: Bits) -> Result<Option<Self>> {
        let Scene { site, placement, .. } = reach.scene;
        let centre = site.grid().centre(cell);
        let Some(lidar) = trial_lidar(reach.scene, centre)? else { return Ok(None) };
        let stance = reach.scene.stance(&lidar, placement.tolerance_m);
        Ok(stance.has_ground_all_round().then(|| Self {
            stance,
            cell: Some(cell),
            slope_deg: site.slope_deg(centre).unwrap_or(0.0),
            is_crowded: site.is_built_up(centre) || reach.scene.pad_under(centre).is_some(),
            points,
            rooms_m: HashMap::new(),
        }))
    }

    /// With no layer to go by, every point is worth trying.
    pub fn of_placed(reach: &Reach, lidar: &Lidar) -> Self {
        Self {
            stance: reach.scene.stance(lidar, reach.scene.placement.tolerance_m),
            cell: None,
            slope_deg: 0.0,
            is_crowded: false,
            points: Bits::of(reach.points.len(), 0..reach.points.len()),
            rooms_m: HashMap::new(),
        }
    }

    pub fn site(&self) -> Xy {
        self.stance.lidar.position.xy()
    }

    /// The least room under the beam to a point, if it reaches that also with each shift. A beam is
    /// traced only once, which adds to `work`.
    pub fn room_m(&mut self, reach: &Reach, point: usize, work: &mut u64) -> Option<f64> {
        if let Some(&room_m) = self.rooms_m.get(&point) {
            return Some(room_m);
        }
        let (scene, target) = (reach.scene, reach.points[point].position);
        let room_m = scene.probe(&self.stance.lidar, target, Question::Room, work).filter(|_| {
            let mut shifted = self.stance.lidars().skip(1);
            shifted.all(|lidar| scene.probe(lidar, target, Question::Passes, work).is_some())
        });
        match room_m {
            Some(room_m) => drop(self.rooms_m.insert(point, room_m)),
            None => self.points.remove(point),
        }
        room_m
    }

    /// Whether the layers say that the next cell, in some direction, does not reach the point.
    pub fn is_at_the_edge(&self, reach: &Reach, point: usize) -> bool {
        let all_round = self.cell.map(|cell| neighbours(reach.scene.site.grid(), cell, 1));
        (all_round.into_iter().flatten())
            .any(|other| other.is_none_or(|other| !reach.masks[point].contains(other)))
    }
}

/// Quicker than [`Scene::stand`], which also looks for the nearest road.
fn trial_lidar(scene: &Scene, place: Xy) -> Result<Option<Lidar>> {
    let unplaced = Lidar {
        name: String::new(),
        position: place.with_z(0.0),
        mount_height_m: None,
        convergence_deg: 0.0,
        north_azimuth_deg: north_deg(scene, place)?,
        pointing: Pointing::default(),
        access_distance_m: None,
    };
    Ok(scene.moved(&unplaced, place))
}
