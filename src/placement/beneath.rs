//! What lies beneath a beam, by the finest data that the site has.

use super::cells::cells_round;
use super::{Pinch, Scene};
use crate::geometry::Xy;
use crate::layers::{Screen, SightLine};
use crate::site::{Site, Surface};

/// Covers the sag of a beam between the ends of a stretch.
const SAG_M: f64 = 0.05;

/// One place under a beam. Heights are above sea level, and NaN where the ground is unknown.
#[derive(Debug, Clone, Copy)]
pub(super) struct Beneath {
    /// Of the way from the lidar to the point.
    pub share: f64,
    /// The horizontal distance from the lidar.
    pub distance_m: f64,
    pub position: Xy,
    pub beam_z: f64,
    pub ground_z: f64,
    /// Ground + canopy.
    pub top_z: f64,
}

impl Scene<'_> {
    /// The places at which a beam is judged: where its lidar stands, if anything else stands there,
    /// and then the crossings of the mesh, or the source's own pixels where those are finer.
    ///
    /// Pixels are many, so a stretch of them is left out unless the least room that it could leave
    /// `matters`.
    pub(super) fn beneath(
        &self,
        line: SightLine,
        matters: impl Fn(f64) -> bool,
    ) -> impl Iterator<Item = Beneath> {
        let site = self.site;
        let (from, to, length_m) = (line.lidar.xy(), line.point.xy(), line.length_m());
        let at = move |share: f64, ground_z, top_z| Beneath {
            share,
            distance_m: share * length_m,
            position: from.towards(to, share),
            beam_z: line.beam_z(share),
            ground_z,
            top_z,
        };
        let overhead =
            Some(site.canopy_m(from)).filter(|&canopy_m| canopy_m > 0.0).and_then(|canopy_m| {
                site.ground_z(from).map(|ground_z| at(0.0, ground_z, ground_z + canopy_m))
            });
        let is_fine = site.is_finer_than_mesh();
        let on_mesh = (!is_fine).then(|| {
            line.crossings(site.grid()).map(|crossing| Beneath {
                share: crossing.share,
                distance_m: crossing.distance_m,
                position: crossing.position,
                beam_z: crossing.beam_z,
                ground_z: crossing.value(&site.orography),
                top_z: crossing.value(&site.topography),
            })
        });
        let on_pixels = is_fine.then(|| {
            let close = site.stretches(from, to).filter(move |stretch| {
                let lowest_z =
                    line.beam_z(stretch.shares.start).min(line.beam_z(stretch.shares.end));
                matters(lowest_z - SAG_M - stretch.highest_z)
            });
            (close.flat_map(|stretch| stretch.spots()))
                .map(move |spot| at(spot.share, spot.ground_z, spot.top_z))
        });
        overhead
            .into_iter()
            .chain(on_mesh.into_iter().flatten())
            .chain(on_pixels.into_iter().flatten())
    }
}

impl Beneath {
    /// The lowest that a screen lets the beam be here; `None` where it does not apply.
    #[inline]
    pub fn top_of(&self, screen: Screen, site: &Site) -> Option<f64> {
        let base_z = if screen.stands_on_ground() { self.ground_z } else { self.top_z };
        screen.top_z(base_z, self.distance_m, self.position, site)
    }

    pub fn pinch(&self, room_m: f64, site: &Site) -> Pinch {
        let Self { position, distance_m, .. } = *self;
        Pinch { position, distance_m, room_m, surface: self.surface(site) }
    }

    /// What is to blame here, which may be between two cells: the ground if the beam is in it, else
    /// whatever stands taller on it.
    fn surface(&self, site: &Site) -> Surface {
        if self.beam_z <= self.ground_z || self.top_z <= self.ground_z {
            let is_water = site.surface.at(self.position) == Some(Surface::Water);
            return if is_water { Surface::Water } else { Surface::Ground };
        }
        let tallest = cells_round(site.grid(), self.position)
            .max_by(|&a, &b| site.canopy[a].total_cmp(&site.canopy[b]));
        // A lone tree of a fine canopy raster leaves its cell open ground.
        tallest
            .filter(|&cell| site.canopy[cell] > 0.0)
            .map_or(Surface::Forest, |cell| site.surface[cell])
    }
}
