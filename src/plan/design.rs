//! Phases 3 and 4 for one set of lidars: who measures which point, and in what order.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Analysis, Design, RoomToMove, System};
use crate::error::Result;
use crate::geometry::Xyz;
use crate::placement::{Lidar, Miss, Scene, Stance, Verdict};
use crate::points::{self, Cover};
use crate::progress::Progress;
use crate::project::{self, Measurement, Order, OwnPoint, entry_key};
use crate::trajectory::{Trajectory, tour};

/// A lidar as the project gives it, and as it stands on the site.
type Member<'a> = (&'a project::Lidar, Lidar);

impl Design {
    /// An error names its lidar as an entry of `list`, the key that holds `lidars` in the project.
    pub fn judge(
        analysis: &Analysis,
        list: &str,
        lidars: &[project::Lidar],
        order: Order,
        progress: &Progress,
    ) -> Result<Self> {
        Self::judge_with_points(analysis, list, lidars, &[], order, progress)
    }

    /// For `points` in place of the project's, if there are any.
    pub fn judge_with_points(
        analysis: &Analysis,
        list: &str,
        lidars: &[project::Lidar],
        points: &[OwnPoint],
        order: Order,
        progress: &Progress,
    ) -> Result<Self> {
        let cover = match points {
            [] => analysis.cover.clone(),
            points => Arc::new(analysis.cover_of(points, progress)?),
        };
        let scene = Scene { points: &cover.points, ..analysis.scene() };
        let mut systems: Vec<System> = (stand(&scene, list, lidars)?.into_iter())
            .map(|(number, members)| System::judge(&scene, number, members))
            .collect();

        let mut targets = vec![Vec::<(usize, Xyz)>::new(); systems.len()];
        for (index, point) in cover.points.iter().enumerate() {
            if let Some(system) = best_system(systems.iter().map(|system| &system.verdicts[index]))
            {
                targets[system].push((index, point.position));
            }
        }
        for (system, targets) in systems.iter_mut().zip(targets) {
            system.trajectory = tour(
                &system.lidars,
                &targets,
                scene.instrument,
                scene.limits.curvature(),
                order,
                progress,
            )?;
        }
        let mut design = Self { cover, systems, ..Self::default() };
        let points = if points.is_empty() { &analysis.project.measurement.points } else { points };
        design.warnings = super::warnings::of(&design, analysis, lidars, points);
        Ok(design)
    }
}

impl System {
    /// With no trajectory yet.
    fn judge(scene: &Scene, number: u32, members: Vec<Member>) -> Self {
        let stances: Vec<Stance> = (members.iter())
            .map(|(given, lidar)| scene.stance(lidar, scene.tolerance_m(given)))
            .collect();
        let stances: Vec<&Stance> = stances.iter().collect();
        let lidars: Vec<Lidar> = members.into_iter().map(|(_, lidar)| lidar).collect();
        let mut verdicts = scene.judge(&lidars);
        verdicts.par_iter_mut().zip(scene.points).for_each(|(verdict, point)| {
            verdict.miss =
                verdict.miss.or_else(|| scene.losing_shift(&stances, point).map(Miss::Fragile));
        });
        Self { number, lidars, verdicts, trajectory: Trajectory::default() }
    }
}

impl Analysis {
    /// The room to move of each lidar, in the order of [`Design::lidars`].
    pub fn rooms_to_move(&self, design: &Design, progress: &Progress) -> Result<Vec<RoomToMove>> {
        let scene = Scene { points: design.points(), ..self.scene() };
        let combined = (design.points() == self.points()).then_some(&self.layers.combined);
        let mut rooms = Vec::new();
        for system in &design.systems {
            let measured: Vec<usize> = system.measured().map(|(point, _)| point).collect();
            for mover in 0..system.lidars.len() {
                rooms.push(scene.room_to_move(
                    &system.lidars,
                    mover,
                    &measured,
                    combined,
                    progress,
                )?);
            }
        }
        Ok(rooms)
    }

    /// Phase 1 with these as all the points.
    fn cover_of(&self, own: &[OwnPoint], progress: &Progress) -> Result<Cover> {
        let (project, turbines) = (&self.project, &self.layout.turbines);
        let measurement =
            Measurement { automatic: false, points: own.to_vec(), ..project.measurement.clone() };
        // A design that was kept may be older than a required point.
        let is_known = |name: &&String| {
            own.iter().any(|point| point.name == **name)
                || turbines.iter().any(|turbine| turbine.name == **name)
        };
        let required: Vec<String> =
            project.placement.required.iter().filter(is_known).cloned().collect();
        points::cover(turbines, &measurement, &required, &self.site.orography, progress)
    }
}

/// The lidars on the ground, by the number of their system.
pub(super) fn stand<'a>(
    scene: &Scene,
    list: &str,
    lidars: &'a [project::Lidar],
) -> Result<BTreeMap<u32, Vec<Member<'a>>>> {
    let mut systems = BTreeMap::<u32, Vec<Member>>::new();
    for (index, lidar) in lidars.iter().enumerate() {
        let standing =
            scene.stand(lidar).map_err(|error| error.of_setting(entry_key(list, index) + ".x"))?;
        systems.entry(lidar.system).or_default().push((lidar, standing));
    }
    Ok(systems)
}

/// Of the systems that can measure a point, the one whose beams intersect best; the first among
/// equals.
fn best_system<'a>(verdicts: impl Iterator<Item = &'a Verdict>) -> Option<usize> {
    let able = verdicts.enumerate().filter(|(_, verdict)| verdict.miss.is_none());
    let angles_deg = able.map(|(system, verdict)| (system, verdict.intersection_deg));
    angles_deg
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
        .map(|(system, _)| system)
}
