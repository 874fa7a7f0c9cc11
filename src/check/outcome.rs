//! What a check produces. Every file and every panel reads from this.

use super::findings::{self, Finding, Kind};
use super::pass::SystemRecord;
use super::record::{BeamRecord, LidarRecord, R80, Stretch};
use super::statistics::{Mean, share};
use super::wind::WindPeriod;
use super::wording::{percent, stretch};
use crate::plan::Plan;
use crate::words::counted;

/// A campaign's measurements, held against its plan.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub plan: Plan,
    /// Those that have data.
    pub lidars: Vec<LidarRecord>,
    /// Those that these lidars measure, in the plan's order.
    pub points: Vec<CheckedPoint>,
    pub findings: Vec<Finding>,
    /// What is worth knowing, though nothing is wrong.
    pub notes: Vec<String>,
    /// What was left out of the logs, or assumed about them.
    pub warnings: Vec<String>,
    /// Whether any of the logs are invented ones.
    pub invented: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct CheckedPoint {
    /// Among the points of the plan.
    pub index: usize,
    pub name: String,
    pub system: u32,
    /// The share of the samples that the lidars' cycle allows, from the first ray to the last,
    /// that gave a wind vector; or a radial speed, where only one lidar has data.
    pub availability: f64,
    /// The share of the ten-minute periods that have a mean.
    pub mean_availability: f64,
    pub wind: Vec<WindPeriod>,
}

impl CheckedPoint {
    /// Moves the wind at a stop of the tour out of a system's record.
    fn taken_from(system: &mut SystemRecord, stop: usize, plan: &Plan) -> Self {
        let (span, index) = (system.span(), system.winds[stop].point);
        let possible = (system.lidars.iter())
            .filter_map(|lidar| Some(lidar.possible_rays(&lidar.beams[stop], span?)))
            .filter(|&rays| rays > 0.0)
            .reduce(f64::min);
        let means = system.means(stop, plan.analysis.project.checking.min_samples);
        Self {
            index,
            name: plan.analysis.points()[index].name.clone(),
            system: system.lidars[0].system,
            availability: share(system.samples(stop), possible.unwrap_or(0.0).round() as u64),
            mean_availability: share(means, span.map_or(0, Stretch::whole_periods)),
            wind: std::mem::take(&mut system.winds[stop].periods),
        }
    }

    /// Of the ten-minute means.
    pub fn mean_speed_mps(&self) -> Option<f64> {
        let speeds: Mean = self.wind.iter().map(|period| f64::from(period.speed_mps)).collect();
        (speeds.count > 0).then(|| speeds.value())
    }
}

/// How a beam or a point does, at a glance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Health {
    Good,
    Fair,
    Poor,
}

impl Health {
    pub const ALL: [Self; 3] = [Self::Good, Self::Fair, Self::Poor];

    fn of(availability: f64, has_finding: bool) -> Self {
        match availability {
            0.8.. if !has_finding => Self::Good,
            0.5.. => Self::Fair,
            _ => Self::Poor,
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Good => "80 % of the samples or more",
            Self::Fair => "50 to 80 %, or a finding",
            Self::Poor => "Under 50 %",
        }
    }

    /// Told apart with any kind of colour vision.
    pub fn rgb(self) -> [u8; 3] {
        match self {
            Self::Good => [0, 158, 115],
            Self::Fair => [240, 190, 40],
            Self::Poor => [205, 50, 20],
        }
    }
}

impl Outcome {
    /// Judges the records. It has no warnings yet.
    pub(super) fn of(plan: &Plan, systems: Vec<SystemRecord>) -> Self {
        let remarks = findings::judge(plan, &systems);
        let (mut lidars, mut points) = (Vec::new(), Vec::new());
        for mut system in systems {
            let in_doubt = remarks.findings.iter().any(|finding| {
                finding.kind == Kind::Clock
                    && system.lidars.iter().any(|lidar| lidar.name() == finding.lidar)
            });
            let periods = system.winds.iter_mut().flat_map(|wind| &mut wind.periods);
            periods.for_each(|period| period.doubts.clock = in_doubt);
            for stop in 0..system.winds.len() {
                points.push(CheckedPoint::taken_from(&mut system, stop, plan));
            }
            lidars.extend(system.lidars);
        }
        points.sort_by_key(|point| point.index);
        Self {
            plan: plan.clone(),
            lidars,
            points,
            findings: remarks.findings,
            notes: remarks.notes,
            warnings: Vec::new(),
            invented: false,
        }
    }

    /// From the first ray to the last.
    pub fn span(&self) -> Option<Stretch> {
        self.lidars.iter().filter_map(|lidar| lidar.logged.span).reduce(Stretch::joined)
    }

    /// The mean over the points.
    pub fn availability(&self) -> f64 {
        let sum: f64 = self.points.iter().map(|point| point.availability).sum();
        sum / self.points.len().max(1) as f64
    }

    pub fn point(&self, name: &str) -> Option<&CheckedPoint> {
        self.points.iter().find(|point| point.name == name)
    }

    /// The ten-minute means of wind, over all points.
    pub fn wind_rows(&self) -> usize {
        self.points.iter().map(|point| point.wind.len()).sum()
    }

    /// The range to plan with: the shortest R80 that was measured, if that is the true one or
    /// already exceeds the plan's.
    pub fn r80(&self) -> Option<R80> {
        let planned_m = self.plan.analysis.project.limits.range_m;
        let all: Vec<R80> = self.lidars.iter().filter_map(|lidar| lidar.signal().r80()).collect();
        let shortest = |exact_only: bool| {
            let counted = all.iter().copied().filter(|r80| !(exact_only && r80.at_least));
            counted.min_by(|a, b| a.range_m.total_cmp(&b.range_m))
        };
        shortest(true).or_else(|| shortest(false).filter(|r80| r80.range_m > planned_m))
    }

    pub fn beam_health(&self, lidar: &LidarRecord, beam: &BeamRecord) -> Health {
        let concerns = |finding: &Finding| {
            finding.lidar == lidar.name() && finding.points.contains(&beam.planned.point_name)
        };
        Health::of(lidar.availability(beam), self.findings.iter().any(concerns))
    }

    pub fn point_health(&self, point: &CheckedPoint) -> Health {
        let has_finding = self.findings.iter().any(|finding| finding.points.contains(&point.name));
        let in_doubt = point.wind.first().is_some_and(|period| period.doubts.clock);
        Health::of(point.availability, has_finding || in_doubt)
    }

    /// "No findings", "2 findings".
    pub fn verdict(&self) -> String {
        match self.findings.len() {
            0 => "No findings".into(),
            count => counted(count, "finding"),
        }
    }

    /// What was checked and what came of it, in a few sentences.
    pub fn overview(&self) -> String {
        let when = self.span().map(|span| format!(", {}", stretch(span.from_s, span.to_s)));
        format!(
            "{}Checked {} at {}{}. The availability is {}, with {} of wind. {}.",
            if self.invented { "These logs are invented. " } else { "" },
            counted(self.lidars.len(), "lidar"),
            counted(self.points.len(), "point"),
            when.unwrap_or_default(),
            percent(self.availability()),
            counted(self.wind_rows(), "ten-minute mean"),
            self.verdict(),
        )
    }
}
