//! Points for lidars that stand, judged as the project will hold them.

use std::cmp::Reverse;

use super::{Analysis, Design, FEWEST_SAMPLES, System};
use crate::error::Result;
use crate::placement::search::Thoroughness;
use crate::placement::{self, PointFit};
use crate::points::Movable;
use crate::progress::Progress;
use crate::project::{Lidar, Order, OwnPoint};
use crate::trajectory::PERIOD_MS;

/// A project's list of points, and what some lidars make of it.
type Fitted = (Vec<OwnPoint>, Design);

impl Analysis {
    /// `None` if no point can move.
    pub(super) fn movable(&self) -> Option<Movable<'_>> {
        let project = &self.project;
        Movable::of(
            &self.cover,
            &project.measurement,
            &project.placement.required,
            &self.site.orography,
        )
    }

    /// The present points as a list that gives the same points and turbines.
    pub fn own_points(&self) -> Vec<OwnPoint> {
        self.cover.as_own_points(&self.project.measurement)
    }

    /// The points that suit the lidars best. The present ones stay unless others are better.
    pub(super) fn fitted_or_present(
        &self,
        movable: &Movable,
        lidars: &[Lidar],
        thoroughness: Thoroughness,
        progress: &Progress,
    ) -> Result<Fitted> {
        let present = self.judged(self.own_points(), lidars, thoroughness, progress)?;
        if lidars.is_empty() {
            return Ok(present);
        }
        let fitted = self.fitted(movable, lidars, thoroughness, progress)?;
        let rank = |(_, design): &Fitted| {
            let ways_m = design.measured_points().filter_map(|point| design.cover.offsets(point));
            let ways_m: f64 = ways_m.map(|offsets| offsets.distance_m).sum();
            let tally = design.tally();
            (
                design.merit(&self.project.placement.required),
                Reverse(design.warnings.len()),
                Reverse(tally.points),
                Reverse(ways_m as u64),
            )
        };
        Ok(std::cmp::max_by_key(fitted, present, rank))
    }

    /// Takes fewer and fewer points, until every system gets enough samples.
    fn fitted(
        &self,
        movable: &Movable,
        lidars: &[Lidar],
        thoroughness: Thoroughness,
        progress: &Progress,
    ) -> Result<Fitted> {
        let (scene, systems) = (self.scene(), self.systems_of(lidars)?);
        let fit = PointFit::new(&scene, movable, &systems, progress)?;
        let (mut most, mut unlimited) = (vec![usize::MAX; systems.len()], None::<Fitted>);
        loop {
            let chosen = fit.points(&most)?;
            let rest = movable.points_for_the_rest(&chosen, progress)?;
            let is_rest = |own: &OwnPoint| {
                rest.iter().any(|point| {
                    own.found
                        && own.turbines.first()
                            == Some(&self.cover.turbines[point.turbines[0]].name)
                })
            };
            let points = movable.as_own_points([chosen, rest.clone()].concat());
            let (mut points, mut design) = if unlimited.is_none() {
                self.judged(points, lidars, thoroughness, progress)?
            } else {
                // A point that is left out for want of time must not be toured for being in sight.
                let all = Design::judge_with_points(
                    self,
                    "lidars",
                    lidars,
                    &points,
                    Order::Given,
                    progress,
                )?;
                let is_toured =
                    |own: &OwnPoint| all.measured_points().any(|point| point.name == own.name);
                let switched = |own: OwnPoint| OwnPoint {
                    off: own.off || is_rest(&own) && is_toured(&own),
                    ..own
                };
                self.judged(
                    points.into_iter().map(switched).collect(),
                    lidars,
                    thoroughness,
                    progress,
                )?
            };

            let slow: Vec<usize> =
                (0..systems.len()).filter(|&s| design.systems[s].is_too_slow()).collect();
            if slow.is_empty() {
                return Ok((points, design));
            }
            for system in slow {
                most[system] =
                    affordable(&design, &design.systems[system], movable).min(most[system] - 1);
            }
            // If not even one point is quick enough, leaving out turbines cures nothing.
            let first = unlimited
                .get_or_insert_with(|| (std::mem::take(&mut points), std::mem::take(&mut design)));
            if most.contains(&0) {
                return Ok(first.clone());
            }
        }
    }

    fn judged(
        &self,
        points: Vec<OwnPoint>,
        lidars: &[Lidar],
        thoroughness: Thoroughness,
        progress: &Progress,
    ) -> Result<Fitted> {
        let design = Design::judge_with_points(
            self,
            "lidars",
            lidars,
            &points,
            self.order(thoroughness),
            progress,
        )?;
        Ok((points, design))
    }

    /// A quick search does not wait for the shortest cycle.
    pub(super) fn order(&self, thoroughness: Thoroughness) -> Order {
        match (thoroughness, self.project.trajectory.order) {
            (Thoroughness::Quick, Order::Optimal) => Order::Nearest,
            (_, order) => order,
        }
    }

    /// The lidars on the ground, by ascending number of their system.
    pub(super) fn systems_of(&self, lidars: &[Lidar]) -> Result<Vec<Vec<placement::Lidar>>> {
        let systems = super::design::stand(&self.scene(), "lidars", lidars)?.into_values();
        Ok(systems
            .map(|members| members.into_iter().map(|(_, standing)| standing).collect())
            .collect())
    }
}

/// How many points that move a system has time for, if each takes as long as now. It is fewer than
/// it has.
fn affordable(design: &Design, system: &System, movable: &Movable) -> usize {
    let is_kept =
        |point: usize| movable.kept.iter().any(|kept| kept.name == design.points()[point].name);
    let stops = system.trajectory.stops.len();
    let kept = system.measured().filter(|&(point, _)| is_kept(point)).count();
    let in_time =
        (stops as u64 * PERIOD_MS / FEWEST_SAMPLES).div_ceil(system.trajectory.cycle_ms().max(1));
    (in_time as usize).min(stops - 1).saturating_sub(kept)
}
