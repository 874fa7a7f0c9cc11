//! The wind at a point, ten minutes at a time, from the visits of its lidars.

use super::pairing::partners;
use super::record::Visits;
use crate::error::Result;
use crate::geometry::{Beam, wrap_azimuth_deg};
use crate::measured::WindSum;
use crate::plan::Analysis;
use crate::quality::Reconstruction;

/// Ten minutes of wind at one point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WindPeriod {
    pub start_s: f64,
    /// The mean of the samples' speeds.
    pub speed_mps: f32,
    /// Where the mean vector comes from, clockwise from true north.
    pub direction_deg: f32,
    pub speed_std_mps: f32,
    pub speed_min_mps: f32,
    pub speed_max_mps: f32,
    pub samples: u32,
    /// The standard uncertainties that the plan's model gives this wind.
    pub speed_uncertainty_mps: f32,
    pub direction_uncertainty_deg: f32,
    /// How many lidars it is from.
    pub lidars: u8,
    pub doubts: Doubts,
}

/// The findings that touch a wind value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Doubts {
    pub pointing: bool,
    pub gate: bool,
    pub clock: bool,
}

impl Doubts {
    /// As the kinds of the findings are named.
    pub const NAMES: [&str; 3] = ["pointing", "gate", "clock"];

    /// In the order of [`Self::NAMES`].
    pub fn flags(self) -> [bool; 3] {
        [self.pointing, self.gate, self.clock]
    }
}

/// The wind at one point, as the rays pass.
#[derive(Debug, Clone, PartialEq)]
pub struct WindRecord {
    /// The point's index in the plan.
    pub point: usize,
    /// The true azimuth of grid north there.
    convergence_deg: f64,
    /// All wind vectors, also those of periods that had too few for a mean.
    pub samples: u64,
    pub periods: Vec<WindPeriod>,
}

/// The wind vectors that some of a system's lidars give together.
struct Combination<'a> {
    lidars: Vec<&'a Visits>,
    sum: WindSum,
}

impl WindRecord {
    pub fn new(analysis: &Analysis, point: usize) -> Result<Self> {
        let place = analysis.points()[point].position.xy();
        let convergence_deg = analysis.site.crs.convergence_deg(place)?;
        Ok(Self { point, convergence_deg, samples: 0, periods: Vec::new() })
    }

    /// Takes ten minutes of each lidar's visits. Where three lidars have too few samples in
    /// common, the two with the most stand in, if their beams meet at a good angle.
    pub fn add(&mut self, analysis: &Analysis, start_s: f64, lidars: &[Visits], cycle_s: f64) {
        let project = &analysis.project;
        let enough =
            |wind: &Combination<'_>| wind.sum.samples() >= project.checking.min_samples as usize;
        let all = Combination::of(lidars.iter().collect(), cycle_s);
        let pairs = match lidars {
            [a, b, c] if !all.as_ref().is_some_and(enough) => vec![[a, b], [a, c], [b, c]],
            _ => Vec::new(),
        };
        let pairs = (pairs.into_iter())
            .filter(|[a, b]| a.beam.intersection_deg(b.beam) >= project.limits.min_intersection_deg)
            .filter_map(|pair| Combination::of(pair.into(), cycle_s));
        let Some(best) = pairs.chain(all).max_by_key(|wind| wind.sum.samples()) else { return };
        self.samples += best.sum.samples() as u64;
        if enough(&best) {
            self.periods.extend(self.period(analysis, start_s, &best));
        }
    }

    fn period(
        &self,
        analysis: &Analysis,
        start_s: f64,
        wind: &Combination<'_>,
    ) -> Option<WindPeriod> {
        let statistics = wind.sum.statistics()?;
        let direction_deg = wrap_azimuth_deg(statistics.direction_deg + self.convergence_deg);
        let uncertainty = analysis.climate.uncertainty.at(
            statistics.speed_mps,
            direction_deg,
            &beams_of(&wind.lidars),
            analysis.points()[self.point].height_m,
        )?;
        Some(WindPeriod {
            start_s,
            speed_mps: statistics.speed_mps as f32,
            direction_deg: direction_deg as f32,
            speed_std_mps: statistics.speed_std_mps as f32,
            speed_min_mps: statistics.min_mps as f32,
            speed_max_mps: statistics.max_mps as f32,
            samples: statistics.samples as u32,
            speed_uncertainty_mps: uncertainty.speed_mps as f32,
            // In a calm the first-order model has no bound, but a direction has.
            direction_uncertainty_deg: uncertainty.direction_deg.min(180.0) as f32,
            lidars: wind.lidars.len() as u8,
            doubts: Doubts {
                pointing: wind.lidars.iter().any(|visits| visits.off_beam),
                gate: wind.lidars.iter().any(|visits| visits.off_gate),
                clock: false,
            },
        })
    }
}

impl<'a> Combination<'a> {
    /// `None` for one lidar, or parallel beams.
    fn of(lidars: Vec<&'a Visits>, cycle_s: f64) -> Option<Self> {
        let reconstruction = Reconstruction::of(&beams_of(&lidars))?;
        let (leading, others) = lidars.split_first()?;
        let paired: Vec<_> =
            others.iter().map(|other| partners(&leading.all, &other.all, cycle_s)).collect();
        let (mut sum, mut radials_mps) = (WindSum::default(), Vec::new());
        for (index, visit) in leading.all.iter().enumerate() {
            radials_mps.clear();
            radials_mps.extend(visit.radial_mps);
            radials_mps.extend(paired.iter().filter_map(|partners| partners[index]?.radial_mps));
            if radials_mps.len() == lidars.len() {
                let [east_mps, north_mps] = reconstruction.wind_mps(&radials_mps);
                sum.add(east_mps, north_mps);
            }
        }
        Some(Self { lidars, sum })
    }
}

fn beams_of(lidars: &[&Visits]) -> Vec<Beam> {
    lidars.iter().map(|visits| visits.beam).collect()
}
