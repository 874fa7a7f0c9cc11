//! What two lidars measure, and what that costs.

use super::Reach;
use super::bounds::{ANGLE_WORK, UNCERTAINTY_WORK};
use super::standpoint::Standpoint;
use super::worth::{Drawbacks, Rank, Worth};
use crate::error::Result;
use crate::placement::pair::towards;
use crate::progress::Progress;

/// How far a trial goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rigour {
    /// It believes the layers, and so gives a rank that the pair cannot exceed.
    Hopeful,
    /// It traces the beams.
    Exact,
}

/// Two standpoints, and the needs that they are tried for.
pub struct PairTrial<'t> {
    pub reach: &'t Reach<'t>,
    pub standpoints: [&'t mut Standpoint; 2],
    pub worths: &'t [Worth],
    pub needs: &'t [u16],
    pub work: &'t mut u64,
    pub progress: &'t Progress,
}

impl PairTrial<'_> {
    /// The pair's rank and the needs that it meets; `None` if it is worth less than `least`.
    pub fn run(&mut self, least: Worth, rigour: Rigour) -> Result<Option<(Rank, Vec<u16>)>> {
        let (reach, scene) = (self.reach, self.reach.scene);
        let mut worth: Worth = self.needs.iter().map(|&need| self.worths[usize::from(need)]).sum();
        let (mut met, mut points, mut least_room_m) = (Vec::new(), Vec::new(), f64::INFINITY);
        for &need in self.needs {
            self.progress.check()?;
            let mut options = reach.needs[usize::from(need)].points.iter();
            match options.find_map(|&point| Some((point, self.room_m(point, rigour)?))) {
                Some((point, room_m)) => {
                    least_room_m = least_room_m.min(room_m);
                    points.push(point);
                    met.push(need);
                }
                None => worth -= self.worths[usize::from(need)],
            }
            if worth < least {
                return Ok(None);
            }
        }
        if worth < least {
            return Ok(None);
        }

        *self.work += UNCERTAINTY_WORK * points.len() as u64;
        let ([first, second], rule) = (&self.standpoints, scene.pair_rule());
        let cost_mps = |&index: &usize| {
            let point = &reach.points[index];
            let beams = [first, second]
                .map(|standpoint| scene.aim(standpoint.stance.lidar.position, point));
            rule.uncertainty_mps(&beams, point.height_m) * reach.prices[index]
        };
        let drawbacks = Drawbacks {
            slope_deg: first.slope_deg.midpoint(second.slope_deg),
            crowded: u8::from(first.is_crowded) + u8::from(second.is_crowded),
            room: least_room_m / scene.doubtful_room_m(),
            wants_clearance: scene.limits.clearance_m.is_some(),
            is_fragile: scene.placement.tolerance_m == 0.0
                && points
                    .iter()
                    .any(|&p| first.is_at_the_edge(reach, p) || second.is_at_the_edge(reach, p)),
        };
        let mean_mps = points.iter().map(cost_mps).sum::<f64>() / points.len() as f64;
        Ok(Some((Rank::new(worth, mean_mps * drawbacks.factor()), met)))
    }

    /// The least room under the two beams to a point, if the pair measures it.
    fn room_m(&mut self, index: usize, rigour: Rigour) -> Option<f64> {
        let [first, second] = &mut self.standpoints;
        *self.work += 2;
        if !(first.points.contains(index) && second.points.contains(index)) {
            return None;
        }
        *self.work += ANGLE_WORK;
        let (scene, point) = (self.reach.scene, &self.reach.points[index]);
        let (rule, system) = (scene.pair_rule(), [&first.stance, &second.stance]);
        let [a, b] = system.map(|stance| stance.lidar.position);
        if !rule.is_wide(towards(a, point), towards(b, point)) {
            return None;
        }
        let tests = system.iter().map(|stance| stance.lidars().count() as u64).sum::<u64>() - 1;
        *self.work +=
            tests * if rule.ceiling_mps.is_some() { UNCERTAINTY_WORK } else { 2 * ANGLE_WORK };
        if !rule.holds(&[a, b].map(|origin| scene.aim(origin, point)), point.height_m)
            || scene.shift_that_fails(&system, point, |_| true).is_some()
        {
            return None;
        }
        match rigour {
            Rigour::Hopeful => Some(f64::INFINITY),
            Rigour::Exact => {
                let first_m = first.room_m(self.reach, index, self.work)?;
                Some(first_m.min(second.room_m(self.reach, index, self.work)?))
            }
        }
    }
}
