//! The points that suit lidars as they stand: for the most turbines, then as few as will do, then as
//! near to their turbines as they can be.

use std::cmp::Reverse;
use std::collections::HashSet;

use rayon::prelude::*;

use super::{Lidar, Scene, Stance};
use crate::error::Result;
use crate::geometry::Xy;
use crate::points::{Movable, Point};
use crate::progress::Progress;

/// No more positions than this are tried, however many turbines there are.
const MOST_POSITIONS: usize = 30_000;
/// A point goes this share of the radius farther from its turbines to be free of warnings, and up to
/// the second share more to get away from a beam that has no room at all.
const DOUBT_SHARES: [f64; 2] = [0.25, 0.75];
/// The halvings of the way from a position that was tried to the middle of its turbines.
const HALVINGS: usize = 4;
/// A turbine changes its point only to shorten the ways to the points by more than this.
const LEAST_GAIN_M: f64 = 1.0;
/// The rounds in which each turbine may change its point.
const ROUNDS: usize = 2;

/// What some systems can measure of the places where points may lie.
pub struct PointFit<'a> {
    scene: &'a Scene<'a>,
    movable: &'a Movable<'a>,
    /// With the tolerance.
    systems: Vec<Vec<Stance>>,
    /// With a move of one cell, where there is no tolerance.
    nudged: Vec<Vec<Stance>>,
    /// The candidates that are measured, each with the index of its system.
    measured: Vec<(Point, usize)>,
    progress: &'a Progress,
}

impl<'a> PointFit<'a> {
    /// Judges every candidate by the exact sight line, with the tolerance.
    pub fn new(
        scene: &'a Scene<'a>,
        movable: &'a Movable<'a>,
        systems: &[Vec<Lidar>],
        progress: &'a Progress,
    ) -> Result<Self> {
        let stances = |distance_m| {
            let of_system =
                |lidars: &Vec<Lidar>| lidars.iter().map(|l| scene.stance(l, distance_m)).collect();
            systems.iter().map(of_system).collect()
        };
        let tolerance_m = scene.placement.tolerance_m;
        let nudged = if tolerance_m > 0.0 { Vec::new() } else { stances(scene.site.grid().cell_m) };
        let mut fit = Self {
            scene,
            movable,
            systems: stances(tolerance_m),
            nudged,
            measured: Vec::new(),
            progress,
        };

        progress.begin("Fitting the points", 0)?;
        let in_range = |place: Xy| {
            let is_near =
                |lidar: &Lidar| lidar.position.xy().distance_m(place) <= scene.limits.range_m;
            systems.iter().any(|lidars| lidars.iter().all(is_near))
        };
        let candidates = movable.candidates(MOST_POSITIONS / movable.free.len(), in_range);
        progress.begin("Fitting the points", candidates.len() as u64)?;
        let judged = candidates.into_par_iter().map(|point| {
            progress.advance(1)?;
            Ok(fit.system_for(&point).map(|(system, _)| (point, system)))
        });
        fit.measured = judged.filter_map(Result::transpose).collect::<Result<_>>()?;
        Ok(fit)
    }

    /// Points that are all measured, and share no turbine. `most` limits their number for each
    /// system, roughly: a point that several can measure may end with another.
    pub fn points(&self, most: &[usize]) -> Result<Vec<Point>> {
        self.progress.begin("Moving the points towards their turbines", 0)?;
        let candidates: Vec<&Point> = self.measured.iter().map(|(point, _)| point).collect();
        let fewest = Movable::fewest_of(&candidates, self.progress)?;
        let of_system =
            |system| fewest.iter().filter(|&&index| self.measured[index].1 == system).count();
        let all_fit = most.iter().enumerate().all(|(system, &most)| of_system(system) <= most);
        let groups =
            self.groups(if all_fit { fewest } else { (0..candidates.len()).collect() }, most)?;

        let placed =
            groups.par_iter().map(|group| self.progress.check().map(|()| self.place(group)));
        let mut points: Vec<Point> = placed.filter_map(Result::transpose).collect::<Result<_>>()?;
        // With mixed hub heights, a group that lost turbines to another has a new height, and may
        // have found no place.
        for &turbine in groups.iter().flatten() {
            self.progress.check()?;
            if points.iter().all(|point| !point.turbines.contains(&turbine)) {
                let joined = self.joined(&points, turbine, f64::INFINITY).next();
                match joined {
                    Some((index, point)) => points[index] = point,
                    None if all_fit => points.extend(self.place(&[turbine])),
                    None => {}
                }
            }
        }
        for _ in 0..ROUNDS {
            self.regroup(&mut points)?;
        }
        Ok(points)
    }

    /// Takes, again and again, the candidate that adds most, and gives it the turbines that it adds.
    fn groups(&self, mut offered: Vec<usize>, most: &[usize]) -> Result<Vec<Vec<usize>>> {
        let (mut room, mut taken, mut groups) = (most.to_vec(), HashSet::new(), Vec::new());
        loop {
            self.progress.check()?;
            let added = |index: usize| {
                self.measured[index].0.turbines.iter().filter(|t| !taken.contains(*t))
            };
            offered
                .retain(|&index| room[self.measured[index].1] > 0 && added(index).next().is_some());
            let gain = |index: usize| {
                (
                    added(index).filter(|&&t| self.movable.is_required(t)).count(),
                    added(index).count(),
                )
            };
            let Some(&best) = offered.iter().min_by_key(|&&index| Reverse(gain(index))) else {
                return Ok(groups);
            };
            let group: Vec<usize> = added(best).copied().collect();
            room[self.measured[best].1] -= 1;
            taken.extend(group.iter().copied());
            groups.push(group);
        }
    }

    /// Lets each turbine change to another point, if that brings the points nearer to their turbines.
    fn regroup(&self, points: &mut Vec<Point>) -> Result<()> {
        let turbines: Vec<usize> = points.iter().flat_map(|point| point.turbines.clone()).collect();
        let ways_m = |point: &Point| {
            self.movable.distances_m(point.position.xy(), &point.turbines).sum::<f64>()
        };
        for turbine in turbines {
            self.progress.check()?;
            let Some(own) = points.iter().position(|point| point.turbines.contains(&turbine))
            else {
                continue;
            };
            let own_way_m = self.farthest_m(points[own].position.xy(), &[turbine]);
            let Some((other, grown)) = self.joined(points, turbine, 2.0 * own_way_m).next() else {
                continue;
            };
            let rest: Vec<usize> =
                points[own].turbines.iter().copied().filter(|&t| t != turbine).collect();
            if rest.is_empty() {
                points[other] = grown;
                points.remove(own);
            } else if let Some(shrunk) = self.place(&rest)
                && ways_m(&shrunk) + ways_m(&grown) + LEAST_GAIN_M
                    < ways_m(&points[own]) + ways_m(&points[other])
            {
                (points[own], points[other]) = (shrunk, grown);
            }
        }
        Ok(())
    }

    /// The points within `reach_m` of a turbine that can take it on too, nearest first, each with
    /// its index and as it would then be.
    fn joined(
        &self,
        points: &[Point],
        turbine: usize,
        reach_m: f64,
    ) -> impl Iterator<Item = (usize, Point)> {
        let way_m = |point: &Point| self.farthest_m(point.position.xy(), &[turbine]);
        let reach_m = reach_m.min(3.0 * self.movable.radius_m());
        let mut near: Vec<(usize, &Point)> = (points.iter().enumerate())
            .filter(|(_, point)| way_m(point) <= reach_m && !point.turbines.contains(&turbine))
            .collect();
        near.sort_by(|a, b| way_m(a.1).total_cmp(&way_m(b.1)));
        near.into_iter().filter_map(move |(index, point)| {
            let mut group = point.turbines.clone();
            group.insert(group.partition_point(|&other| other < turbine), turbine);
            Some((index, self.place(&group)?))
        })
    }

    /// The measured point for just these turbines that is nearest to the farthest of them.
    fn place(&self, group: &[usize]) -> Option<Point> {
        let (middle, radius_m) = (self.movable.middle(group), self.movable.radius_m());
        let judged = |place: Xy| {
            let point = self.movable.point_at(place, group)?;
            let (system, room_m) = self.system_for(&point)?;
            let detour_m = self.doubt(system, room_m, &point) * radius_m;
            Some((self.farthest_m(place, group) + detour_m, point))
        };
        let near = self.measured.iter().map(|(point, _)| point.position.xy());
        let near = near.filter(|place| place.distance_m(middle) <= radius_m + 1.0);
        let mut places: Vec<(f64, Xy)> =
            near.map(|place| (self.farthest_m(place, group), place)).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut best = judged(middle.rounded()).or_else(|| judged(middle));
        for (farthest_m, place) in places {
            if best.as_ref().is_some_and(|(least_m, _)| *least_m <= farthest_m + LEAST_GAIN_M) {
                break;
            }
            best =
                judged(place).filter(|new| best.as_ref().is_none_or(|old| new.0 < old.0)).or(best);
        }
        let (mut best, mut nearer) = (best?, middle);
        for _ in 0..HALVINGS {
            let halfway = best.1.position.xy().towards(nearer, 0.5).rounded();
            match judged(halfway).filter(|new| new.0 < best.0) {
                Some(new) => best = new,
                None => nearer = halfway,
            }
        }
        Some(best.1)
    }

    fn farthest_m(&self, place: Xy, group: &[usize]) -> f64 {
        self.movable.distances_m(place, group).fold(0.0, f64::max)
    }

    /// The first system that measures a point, and the least room under its beams.
    fn system_for(&self, point: &Point) -> Option<(usize, f64)> {
        self.systems.iter().enumerate().find_map(|(index, system)| {
            let system: Vec<&Stance> = system.iter().collect();
            Some((index, self.scene.room_if_held_m(&system, point)?))
        })
    }

    /// What it is worth to avoid the warnings that a measured point would draw, as a share of the
    /// radius.
    fn doubt(&self, system: usize, room_m: f64, point: &Point) -> f64 {
        let lack = 1.0 - room_m / self.scene.doubtful_room_m();
        let is_fragile = |stances: &Vec<Stance>| {
            self.scene.losing_shift(&stances.iter().collect::<Vec<_>>(), point).is_some()
        };
        if lack > 0.0 || self.nudged.get(system).is_some_and(is_fragile) {
            DOUBT_SHARES[0] + DOUBT_SHARES[1] * lack.max(0.0)
        } else {
            0.0
        }
    }
}
