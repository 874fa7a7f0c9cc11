//! The disc cover: which turbines share a point, and where that point lies.

use super::candidates::{self, Disc};
use super::set_cover::{Effort, SetCover, Solution};
use super::{CoverProof, TOLERANCE_M, Turbine, circle, given};
use crate::error::Result;
use crate::geometry::{Raster, Xy, Xyz};
use crate::progress::Progress;
use crate::project::CoverMethod;

/// Places tried between the middle of a group and its disc's centre, to meet the height limit.
const SHIFT_STEPS: u32 = 16;
/// A brief search seldom saves more of a greedy cover than this allows for, and would delay the refusal.
const HOPEFUL_EXCESS: f64 = 1.15;

/// The turbines that need a point, and what a point may represent.
pub struct Farm<'a> {
    pub hubs: Vec<&'a Turbine>,
    pub radius_m: f64,
    pub max_height_difference_m: Option<f64>,
    pub ground: &'a Raster<f32>,
}

impl Farm<'_> {
    /// Groups that hold every turbine once, in the order of their first turbines. Little work is
    /// spent on a cover that will be refused for having more than `room` discs.
    pub fn cover(
        &self,
        method: CoverMethod,
        room: usize,
        progress: &Progress,
    ) -> Result<(Vec<Disc>, CoverProof)> {
        let positions = self.positions(0..self.hubs.len());
        let complete = candidates::complete(&positions, self.radius_m);
        let is_exact = complete.is_some() && self.max_height_difference_m.is_none();
        let discs = match complete {
            Some(discs) if is_exact => discs,
            some => self.practical_discs(some.unwrap_or_default(), &positions),
        };
        let problem = SetCover::new(positions.len(), discs.iter().map(|disc| disc.members.clone()));
        let greedy = problem.greedy();
        let mut groups = self.groups(&discs, &greedy);
        let greedy_discs = groups.len();

        let mut lower_bound = problem.packing_bound();
        let may_fit = lower_bound <= room && greedy.len() as f64 <= HOPEFUL_EXCESS * room as f64;
        if method == CoverMethod::Exact && may_fit {
            let mut best = Solution { sets: greedy, lower_bound };
            if best.sets.len() > room {
                best = problem.minimum(&best.sets, Effort::BRIEF, progress)?;
            }
            if best.sets.len() <= room {
                best = problem.minimum(&best.sets, Effort::FULL, progress)?;
            }
            lower_bound = lower_bound.max(best.lower_bound);
            groups = std::cmp::min_by_key(self.groups(&discs, &best.sets), groups, Vec::len);
        }
        if !is_exact {
            // That bound holds only among the discs that were tried.
            let worthwhile = (2..=room).contains(&groups.len());
            lower_bound = if worthwhile { self.relaxed_bound(&positions, progress)? } else { 1 };
        }
        let proof = CoverProof {
            discs: groups.len(),
            lower_bound: lower_bound.min(groups.len()),
            greedy_discs,
        };
        Ok((groups, proof))
    }

    /// The position of a group's point, and its height above the ground.
    pub fn point_of(&self, group: &Disc) -> Result<(Xyz, f64)> {
        let first = self.hubs[group.members[0]];
        if group.members.len() == 1 {
            return Ok((first.position, first.hub_height_m));
        }
        let what = format!("the point for turbine {} and its neighbours", first.name);
        let height_m = self.mean_hub_height_m(&group.members);
        let z = given::ground_z(self.ground, group.centre, &what)? + height_m;
        Ok((group.centre.with_z(z), height_m))
    }

    pub fn positions(&self, members: impl IntoIterator<Item = usize>) -> Vec<Xy> {
        members.into_iter().map(|member| self.hubs[member].position.xy()).collect()
    }

    fn mean_hub_height_m(&self, members: &[usize]) -> f64 {
        members.iter().map(|&m| self.hubs[m].hub_height_m).sum::<f64>() / members.len() as f64
    }

    /// The discs for a crowded farm or a height limit, where no list is known to hold an optimum:
    /// those `listed`, a lattice, and one on each turbine.
    fn practical_discs(&self, mut listed: Vec<Disc>, positions: &[Xy]) -> Vec<Disc> {
        listed.extend(candidates::lattice(positions, self.radius_m));
        for disc in &mut listed {
            self.shed_outliers(disc);
        }
        let alone = |(index, &centre)| Disc { centre, members: vec![index] };
        listed.extend(positions.iter().enumerate().map(alone));
        candidates::distinct(listed)
    }

    /// Takes out, and returns, the turbines too far above or below a point at the disc's centre.
    pub fn shed_outliers(&self, disc: &mut Disc) -> Vec<usize> {
        let Some(limit_m) = self.max_height_difference_m else { return Vec::new() };
        let ground_z = self.ground.bilinear(disc.centre).unwrap_or(f64::INFINITY);
        let mut shed = Vec::new();
        // The point's height follows the mean hub height, which moves as turbines leave.
        loop {
            let z = ground_z + self.mean_hub_height_m(&disc.members);
            let too_far =
                |m: &mut usize| (self.hubs[*m].position.z - z).abs() > limit_m + TOLERANCE_M;
            let before = shed.len();
            shed.extend(disc.members.extract_if(.., too_far));
            if shed.len() == before {
                return shed;
            }
        }
    }

    /// Gives each turbine to the nearest of the chosen discs that hold it, and centres the groups.
    fn groups(&self, discs: &[Disc], chosen: &[usize]) -> Vec<Disc> {
        let mut owners = vec![(f64::INFINITY, 0); self.hubs.len()];
        for (place, disc) in chosen.iter().map(|&index| &discs[index]).enumerate() {
            let middle = self.middle(&disc.members);
            for &member in &disc.members {
                let distance_m = middle.distance_m(self.hubs[member].position.xy());
                if distance_m < owners[member].0 {
                    owners[member] = (distance_m, place);
                }
            }
        }
        let empty = |&index: &usize| Disc { centre: discs[index].centre, members: Vec::new() };
        let mut pending: Vec<Disc> = chosen.iter().map(empty).collect();
        for (member, &(_, place)) in owners.iter().enumerate() {
            pending[place].members.push(member);
        }

        let mut groups = Vec::new();
        while let Some(disc) = pending.pop() {
            match self.centred(&disc) {
                _ if disc.members.is_empty() => {}
                Some(group) => groups.push(group),
                // With mixed hub heights, the turbines that went to other discs moved the mean.
                None => pending.extend(self.low_and_high(disc)),
            }
        }
        groups.sort_by_key(|group| group.members[0]);
        groups
    }

    pub fn middle(&self, members: &[usize]) -> Xy {
        circle::enclosing_centre(self.positions(members.iter().copied()))
    }

    /// The disc moved as near to the middle of its members as the height limit allows.
    fn centred(&self, Disc { centre, members }: &Disc) -> Option<Disc> {
        // Both ends of this way are within the radius of every member, so all of it is.
        let middle = self.middle(members);
        let mut way = (0..=SHIFT_STEPS).map(|step| Disc {
            centre: middle.towards(*centre, f64::from(step) / f64::from(SHIFT_STEPS)),
            members: members.clone(),
        });
        way.find(|disc| members.len() == 1 || self.shed_outliers(&mut disc.clone()).is_empty())
    }

    fn low_and_high(&self, Disc { centre, members: mut low }: Disc) -> [Disc; 2] {
        low.sort_by(|&a, &b| self.hubs[a].position.z.total_cmp(&self.hubs[b].position.z));
        let high = low.split_off(low.len() / 2);
        [low, high].map(|mut members| {
            members.sort_unstable();
            Disc { centre, members }
        })
    }

    /// A lower bound from an easier problem: as many of the turbines as allow every disc to be
    /// listed, and points that may take any height.
    fn relaxed_bound(&self, positions: &[Xy], progress: &Progress) -> Result<usize> {
        let mut sample = candidates::spread_sample(positions);
        let discs = loop {
            match candidates::complete(&self.positions(sample.clone()), self.radius_m) {
                Some(discs) => break discs,
                None => sample.truncate(sample.len() / 2),
            }
        };
        let span_m = 2.0 * (self.max_height_difference_m.unwrap_or(f64::INFINITY) + TOLERANCE_M);
        let z = |member: usize| self.hubs[sample[member]].position.z;
        let mut slices = Vec::new();
        for Disc { centre, mut members } in discs {
            members.sort_by(|&a, &b| z(a).total_cmp(&z(b)));
            let mut last_end = 0;
            for (start, &lowest) in members.iter().enumerate() {
                let end = members.partition_point(|&member| z(member) <= z(lowest) + span_m);
                if end > std::mem::replace(&mut last_end, end) {
                    let mut members = members[start..end].to_vec();
                    members.sort_unstable();
                    slices.push(Disc { centre, members });
                }
            }
        }
        let sets = candidates::distinct(slices).into_iter().map(|disc| disc.members);
        let problem = SetCover::new(sample.len(), sets);
        Ok(problem.minimum(&problem.greedy(), Effort::BRIEF, progress)?.lower_bound)
    }
}
