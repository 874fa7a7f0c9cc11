//! What the project can learn from the field, so that planning again does better.

use super::findings::{Finding, HardTarget, Lesson};
use super::record::R80;
use crate::project::{Area, AreaKind, MAX_RANGE_M, Project};

/// How far an obstacle is taken to rise above the beam that met it. Its top was not seen.
const ABOVE_THE_BEAM_M: f64 = 5.0;

impl Finding {
    /// Whether [`Self::teach`] would change the project.
    pub fn is_new_to(&self, project: &Project) -> bool {
        match &self.lesson {
            Some(Lesson::Obstacle(target)) => {
                let line = Some(vec![target.position.xy().rounded()]);
                target.above_ground_m.is_some()
                    && project.site.areas.iter().all(|area| area.line != line)
            }
            Some(Lesson::ClockOffset(offset_s)) => (project.lidars.iter())
                .any(|lidar| lidar.name == self.lidar && lidar.clock_offset_s != Some(*offset_s)),
            None => false,
        }
    }

    /// Enters the finding's obstacle or clock offset in the project.
    pub fn teach(&self, project: &mut Project) {
        match &self.lesson {
            Some(Lesson::Obstacle(target)) => {
                let obstacle = self.obstacle(target, project.site.resolution_m);
                project.site.areas.extend(obstacle);
            }
            Some(Lesson::ClockOffset(offset_s)) => {
                for lidar in project.lidars.iter_mut().filter(|lidar| lidar.name == self.lidar) {
                    lidar.clock_offset_s = Some(*offset_s);
                }
            }
            None => {}
        }
    }

    /// `None` where the ground is unknown, since an obstacle's height counts from there.
    fn obstacle(&self, target: &HardTarget, resolution_m: f64) -> Option<Area> {
        Some(Area {
            kind: AreaKind::Obstacle,
            name: Some(format!("Echo of {} at {:.0} m", self.lidar, target.range_m)),
            file: None,
            polygon: None,
            line: Some(vec![target.position.xy().rounded()]),
            height_m: Some((target.above_ground_m?.max(0.0) + ABOVE_THE_BEAM_M).ceil()),
            height_field: None,
            // The mesh is interpolated between cells, so all those round the place must rise.
            buffer_m: Some((1.5 * resolution_m).ceil()),
        })
    }
}

impl R80 {
    /// In whole tens of metres, and never more than was measured.
    fn planning_range_m(self) -> f64 {
        ((self.range_m / 10.0).floor() * 10.0).min(MAX_RANGE_M)
    }

    /// Whether it is a range to plan with, other than the project's.
    pub fn is_new_to(self, project: &Project) -> bool {
        let (range_m, limits) = (self.planning_range_m(), &project.limits);
        range_m > limits.min_range_m && range_m != limits.range_m
    }

    /// Makes it the project's range.
    pub fn teach(self, project: &mut Project) {
        // The range in clear air defaults to the planning range, and must not shrink with it.
        let Project { instrument, limits, wind, .. } = project;
        if wind.visibility.is_some() && instrument.laser.is_none() {
            instrument.nominal_range_m.get_or_insert(limits.range_m);
        }
        limits.range_m = self.planning_range_m();
    }
}
