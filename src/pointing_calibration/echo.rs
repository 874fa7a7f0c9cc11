//! Finding a target's echo in a small scan round it.
//!
//! Cloud and rain are bright too, so an echo must also stand still. A small target gives a spot,
//! whose middle is taken. A mast gives a stripe that comes in from below, whose top is taken.

use crate::error::{Error, Result};
use crate::geometry::{turn_deg, wrap_azimuth_deg};
use crate::measured::{Gate, Ray};
use crate::statistics::median;

/// A scan of 2° by 2° in steps of 0.02° has half as many.
pub const MOST_RAYS: usize = 20_000;
/// How far from the surveyed range an echo may be.
const RANGE_WINDOW_M: f64 = 100.0;
const STILL_MPS: f32 = 0.5;
/// How much brighter than the air an echo must be.
const LEAST_CONTRAST_DB: f64 = 8.0;
const HALF_POWER_DB: f64 = 3.0;
/// A head that stands still reports angles that differ by less.
const JITTER_DEG: f64 = 0.004;

/// Where a scan found its target, in the angles that the lidar showed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Echo {
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
    pub range_m: f64,
    /// What the scan's steps leave open, as a standard uncertainty.
    pub uncertainty_deg: f64,
    /// Whether it is the top of something that stands on the ground.
    pub is_top: bool,
}

/// One ray, at about the target's range.
#[derive(Debug, Clone, Copy)]
struct Pixel {
    /// The azimuth from that of the scan's first ray, and the elevation.
    angles_deg: [f64; 2],
    /// Of its brightest gate.
    any_db: f64,
    /// Of its brightest gate that stands still; −∞ if none does.
    still_db: f64,
    range_m: f64,
}

/// The rays of a scan round a target that is `range_m` away.
pub struct Scan {
    range_m: f64,
    first_azimuth_deg: Option<f64>,
    pixels: Vec<Pixel>,
}

impl Scan {
    pub fn new(range_m: f64) -> Self {
        Self { range_m, first_azimuth_deg: None, pixels: Vec::new() }
    }

    pub fn add(&mut self, ray: &Ray) -> Result<()> {
        if self.pixels.len() == MOST_RAYS {
            let problem = format!("the scan has more than {MOST_RAYS} rays");
            return Err(Error::new(problem, "give just the log of the scan round this target"));
        }
        let is_near = |gate: &&Gate| {
            (f64::from(gate.range_m) - self.range_m).abs() <= RANGE_WINDOW_M
                && gate.cnr_db.is_finite()
        };
        let near = || ray.gates.iter().filter(is_near);
        let still = || near().filter(|gate| gate.speed_mps.abs() <= STILL_MPS);
        let Some(any_db) = near().map(|gate| f64::from(gate.cnr_db)).reduce(f64::max) else {
            return Ok(());
        };
        let still_db = still().map(|gate| f64::from(gate.cnr_db)).fold(f64::NEG_INFINITY, f64::max);
        let first_azimuth_deg = *self.first_azimuth_deg.get_or_insert(ray.azimuth_deg);
        self.pixels.push(Pixel {
            angles_deg: [
                turn_deg(first_azimuth_deg, ray.azimuth_deg),
                turn_deg(0.0, ray.elevation_deg),
            ],
            any_db,
            still_db,
            range_m: mean_by_power(still().map(|gate| (gate.range_m.into(), gate.cnr_db.into()))),
        });
        Ok(())
    }

    pub fn echo(&self) -> Result<Echo> {
        let range =
            format!("within {RANGE_WINDOW_M} m of the target's range, {:.0} m", self.range_m);
        let Some(&peak) = self.pixels.iter().max_by(|a, b| a.still_db.total_cmp(&b.still_db))
        else {
            return Err(Error::new(
                format!("the scan has no gate {range}"),
                "scan again with gates round that range",
            ));
        };
        let [Some(across_deg), Some(up_deg)] = [0, 1].map(|axis| self.step_deg(axis)) else {
            let cure = "scan several rows, from beside the target to beside it and up past its top";
            return Err(Error::new("the scan does not move in both azimuth and elevation", cure));
        };
        let air_db = self.air_db();
        if peak.still_db < air_db + LEAST_CONTRAST_DB {
            let cure = "check that it is this target's scan, or scan a wider area";
            return Err(Error::new(
                format!("the scan has no echo that stands still {range}"),
                cure,
            ));
        }
        let steps_deg = [across_deg, up_deg];
        let patch = self.patch(peak, (air_db + peak.still_db) / 2.0, steps_deg);

        let [sides, [bottom_deg, top_deg]] = [0, 1].map(|axis| span(&self.pixels, axis));
        let is_at = |pixel: &Pixel, axis: usize, edge_deg: f64| {
            (pixel.angles_deg[axis] - edge_deg).abs() < steps_deg[axis] / 2.0
        };
        let is_strong = |pixel: &&Pixel| pixel.still_db >= peak.still_db - 2.0 * HALF_POWER_DB;
        let is_top = patch.iter().filter(is_strong).any(|pixel| is_at(pixel, 1, bottom_deg));
        let [_, highest_deg] = span(&patch, 1);
        let is_seen = |pixel: &Pixel| !is_top || pixel.angles_deg[1] > highest_deg - 2.5 * up_deg;
        let seen: Vec<Pixel> = patch.into_iter().filter(is_seen).collect();
        let is_cut_off = |pixel: &Pixel| {
            (is_top || pixel.still_db >= peak.still_db - HALF_POWER_DB)
                && (is_at(pixel, 1, top_deg)
                    || sides.iter().any(|&side_deg| is_at(pixel, 0, side_deg)))
        };
        if seen.iter().any(is_cut_off) {
            let cure = "scan a wider area, with clear sky above the target and on both sides";
            return Err(Error::new("the echo reaches the edge of the scan", cure));
        }

        let mean = |value: fn(&Pixel) -> f64| {
            mean_by_power(seen.iter().map(|it| (value(it), it.still_db)))
        };
        Ok(Echo {
            azimuth_deg: wrap_azimuth_deg(
                self.first_azimuth_deg.unwrap_or(0.0) + mean(|it| it.angles_deg[0]),
            ),
            // The top lies somewhere between the last row that hits and the first that misses.
            elevation_deg: if is_top {
                highest_deg + up_deg / 2.0
            } else {
                mean(|it| it.angles_deg[1])
            },
            range_m: mean(|it| it.range_m),
            uncertainty_deg: across_deg.max(up_deg) / 12_f64.sqrt(),
            is_top,
        })
    }

    /// The usual move from ray to ray along an axis; `None` if there is none.
    fn step_deg(&self, axis: usize) -> Option<f64> {
        let moves = self
            .pixels
            .windows(2)
            .map(|two| (two[1].angles_deg[axis] - two[0].angles_deg[axis]).abs());
        median(moves.filter(|&move_deg| move_deg > JITTER_DEG))
    }

    /// The lower quartile of the rays, as the target may fill more than half of the scan.
    fn air_db(&self) -> f64 {
        let mut all_db: Vec<f64> = self.pixels.iter().map(|pixel| pixel.any_db).collect();
        all_db.sort_by(f64::total_cmp);
        all_db[all_db.len() / 4]
    }

    /// The rays of at least `least_db` that hang together with the `peak`. One missed ray is no gap.
    fn patch(&self, peak: Pixel, least_db: f64, steps_deg: [f64; 2]) -> Vec<Pixel> {
        let mut rest: Vec<Pixel> =
            self.pixels.iter().copied().filter(|it| it.still_db >= least_db).collect();
        let (mut patch, mut next) = (Vec::new(), 0);
        let mut from = Some(peak);
        while let Some(Pixel { angles_deg, .. }) = from {
            let is_beside = |pixel: &mut Pixel| {
                (0..2).all(|axis| {
                    (pixel.angles_deg[axis] - angles_deg[axis]).abs() < 2.5 * steps_deg[axis]
                })
            };
            patch.extend(rest.extract_if(.., is_beside));
            from = patch.get(next).copied();
            next += 1;
        }
        patch
    }
}

fn span(pixels: &[Pixel], axis: usize) -> [f64; 2] {
    let angles_deg = pixels.iter().map(|pixel| pixel.angles_deg[axis]);
    angles_deg
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], deg| [low.min(deg), high.max(deg)])
}

/// Of values that each have a strength in dB.
fn mean_by_power(values: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, power) = values.fold((0.0, 0.0), |(sum, total), (value, db)| {
        let power = 10_f64.powf(db.min(100.0) / 10.0);
        (sum + value * power, total + power)
    });
    sum / power
}
