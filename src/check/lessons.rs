//! What the project can learn from the field, so that planning again does better.

use super::findings::{Finding, Lesson};
use super::record::R80;
use crate::project::{MAX_RANGE_M, Project};

impl Finding {
    /// Whether [`Self::teach`] would change the project.
    pub fn is_new_to(&self, project: &Project) -> bool {
        match &self.lesson {
            Some(Lesson::Obstacle(target)) => target
                .obstacle
                .as_ref()
                .is_some_and(|obstacle| !project.site.areas.contains(obstacle)),
            Some(Lesson::ClockOffset(offset_s)) => (project.lidars.iter())
                .any(|lidar| lidar.name == self.lidar && lidar.clock_offset_s != Some(*offset_s)),
            None => false,
        }
    }

    /// Enters the finding's obstacle or clock offset in the project.
    pub fn teach(&self, project: &mut Project) {
        match &self.lesson {
            Some(Lesson::Obstacle(target)) => {
                project.site.areas.extend(target.obstacle.clone());
            }
            Some(Lesson::ClockOffset(offset_s)) => {
                for lidar in project.lidars.iter_mut().filter(|lidar| lidar.name == self.lidar) {
                    lidar.clock_offset_s = Some(*offset_s);
                }
            }
            None => {}
        }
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
