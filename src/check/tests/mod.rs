//! Invented campaigns with one known fault each, and the real logs of Kassel.

mod beams;
mod files;
mod kassel;
mod odd_rays;
mod time;
mod wind;

use super::findings::Kind;
use super::invented::{Air, InventedLidar, START_S};
use super::pass::SystemRecord;
use super::record::LidarRecord;
use super::{Finding, Outcome};
use crate::geometry::Xy;
use crate::measured::{Make, Ray};
use crate::plan::Plan;
use crate::plan::testing::Sample;
use crate::project::Project;

const HOUR_S: f64 = 3600.0;
const STEADY: Air =
    Air { seed: 7, speed_mps: 9.0, direction_deg: 250.0, changeable: 0.0, gusts: 0.0 };
const GUSTY: Air = Air { changeable: 1.0, gusts: 0.2, ..STEADY };

/// The sample campaign, measured by invented lidars whose rays go straight to the check.
struct Trial {
    sample: Sample,
    plan: Plan,
    lidars: Vec<InventedLidar>,
    make: Make,
    hours: f64,
    /// Where the first lidar's GPS puts it.
    gps_position: Option<Xy>,
}

impl Trial {
    fn new(air: Air) -> Self {
        Self::of(air, |_| {})
    }

    fn of(air: Air, edit: impl FnOnce(&mut Project)) -> Self {
        let mut sample = Sample::new();
        // A cycle of about 20 s, as real campaigns have.
        sample.project.instrument.accumulation_ms = 4000;
        edit(&mut sample.project);
        let plan = sample.plan();
        let system = &plan.design.systems[0];
        let lidar = |place| InventedLidar::new(&plan, system, place, air, 40).unwrap();
        let lidars = (0..system.lidars.len()).map(lidar).collect();
        Self { sample, plan, lidars, make: Make::WindScanner, hours: 1.0, gps_position: None }
    }

    /// Changes the plan, while the lidars go on as before.
    fn replan(&mut self, edit: impl FnOnce(&mut Project)) {
        edit(&mut self.sample.project);
        self.plan = self.sample.plan();
    }

    /// The name of the point at a stop of the tour.
    fn point(&self, stop: usize) -> &str {
        &self.plan.analysis.points()[self.lidars[0].stares[stop].point].name
    }

    fn check(&self) -> Outcome {
        self.check_altered(|_, _| true)
    }

    /// `alter` gets each ray with its lidar's place, and says whether it is logged.
    fn check_altered(&self, alter: impl Fn(usize, &mut Ray) -> bool) -> Outcome {
        let (system, alter) = (&self.plan.design.systems[0], &alter);
        let record = |place| LidarRecord::new(&self.plan, system, place, self.make).unwrap();
        let mut streams: Vec<_> = (self.lidars.iter().enumerate())
            .map(|(place, lidar)| {
                let rays = lidar.rays(START_S..START_S + self.hours * HOUR_S);
                rays.filter_map(move |(_, mut ray)| alter(place, &mut ray).then_some(Ok(ray)))
            })
            .collect();
        let mut lidars: Vec<_> = (0..self.lidars.len()).map(record).collect();
        lidars[0].gps_position = self.gps_position;
        let record = SystemRecord::read(&self.plan.analysis, system, lidars, &mut streams);
        Outcome::of(&self.plan, vec![record.unwrap()])
    }

    /// Alters the rays of ws2 only.
    fn check_second(&self, alter: impl Fn(&mut Ray)) -> Outcome {
        self.check_altered(|place, ray| {
            if place == 1 {
                alter(ray);
            }
            true
        })
    }
}

fn hours_in(ray: &Ray) -> f64 {
    (ray.end_s - START_S) / HOUR_S
}

fn silence(ray: &mut Ray) {
    ray.gates.iter_mut().for_each(|gate| gate.cnr_db = -31.0);
}

/// The one finding, which must be of this kind and lidar, and say these words.
#[track_caller]
fn only<'a>(outcome: &'a Outcome, kind: Kind, lidar: &str, words: &str) -> &'a Finding {
    let [finding] = outcome.findings.as_slice() else { panic!("{:#?}", outcome.findings) };
    assert_eq!((finding.kind, finding.lidar.as_str()), (kind, lidar), "{finding:#?}");
    assert!(finding.message().contains(words), "{}", finding.message());

    finding
}

#[track_caller]
fn assert_sound(outcome: &Outcome) {
    assert_eq!(outcome.findings, []);
    assert!(outcome.points.len() >= 4);
}
