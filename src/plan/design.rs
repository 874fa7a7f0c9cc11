//! Phases 3 and 4 for one set of lidars: who measures which point, and in what order.

use std::collections::BTreeMap;

use super::{Analysis, Design, System};
use crate::error::Result;
use crate::geometry::{Xy, Xyz};
use crate::placement::{Lidar, Verdict};
use crate::progress::Progress;
use crate::project::{self, Order, entry_key};
use crate::trajectory::{Trajectory, tour};

/// Fewer samples than this do not make a sound ten-minute mean.
const FEWEST_SAMPLES: u64 = 10;

impl Design {
    /// An error names its lidar as an entry of `list`, the key that holds `lidars` in the project.
    pub fn judge(
        analysis: &Analysis,
        list: &str,
        lidars: &[project::Lidar],
        order: Order,
        progress: &Progress,
    ) -> Result<Self> {
        let scene = analysis.scene();
        let mut members = BTreeMap::<u32, Vec<Lidar>>::new();
        for (index, lidar) in lidars.iter().enumerate() {
            let standing = scene
                .stand(lidar)
                .map_err(|error| error.of_setting(entry_key(list, index) + ".x"))?;
            members.entry(lidar.system).or_default().push(standing);
        }
        let mut systems: Vec<System> = (members.into_iter())
            .map(|(number, lidars)| System {
                number,
                verdicts: scene.judge(&lidars),
                lidars,
                trajectory: Trajectory::default(),
            })
            .collect();

        let mut targets = vec![Vec::<(usize, Xyz)>::new(); systems.len()];
        for (index, point) in analysis.points().iter().enumerate() {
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
        let mut design = Self { systems, ..Self::default() };
        design.warnings = design.cautions(analysis);
        Ok(design)
    }

    fn cautions(&self, analysis: &Analysis) -> Vec<String> {
        let mut warnings: Vec<String> =
            self.lidars().flat_map(|lidar| footing_warnings(analysis, lidar)).collect();
        for system @ System { number, lidars, trajectory, .. } in &self.systems {
            let samples = trajectory.samples_per_10_min();
            if trajectory.stops.is_empty() {
                warnings.push(format!("System {number} measures no point."));
            } else if samples < FEWEST_SAMPLES {
                warnings.push(format!(
                    "System {number} takes only {samples} samples per point in 10 minutes, fewer than {FEWEST_SAMPLES}; \
                     measure fewer points, shorten the accumulation, or add a system."
                ));
            }
            if lidars.len() == 1 {
                warnings.push(format!(
                    "System {number} has a single lidar: it measures the speed along its beam, not the wind vector, \
                     and gets no uncertainty estimate."
                ));
            } else {
                let blind = system.measured().filter(|(_, verdict)| verdict.uncertainty.is_none());
                warnings.extend(blind.map(|(point, _)| {
                    format!(
                        "System {number} gets no wind vector at {}, where its beams do not cross; \
                         move a lidar, or raise limits.min_intersection.",
                        analysis.points()[point].name
                    )
                }));
            }
        }
        let missed = (analysis.points().iter().enumerate()).filter(|&(index, point)| {
            point.required && !self.systems.is_empty() && self.system_of(index).is_none()
        });
        warnings.extend(
            missed.map(|(_, point)| format!("The required point {} is not measured.", point.name)),
        );
        warnings
    }
}

/// Of the systems that can measure a point, the one whose beams cross best; the first among equals.
fn best_system<'a>(verdicts: impl Iterator<Item = &'a Verdict>) -> Option<usize> {
    let able = verdicts.enumerate().filter(|(_, verdict)| verdict.miss.is_none());
    let crossings = able.map(|(system, verdict)| (system, verdict.intersection_deg));
    crossings
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
        .map(|(system, _)| system)
}

fn footing_warnings(analysis: &Analysis, lidar: &Lidar) -> impl Iterator<Item = String> {
    let (name, place) = (&lidar.name, lidar.position.xy());
    let far = (!analysis.site.grid().bounds().contains(place)).then(|| {
        format!("Lidar {name} stands out of range of every point; check its coordinates.")
    });
    let excluded = analysis.exclusion_at(place).map(|exclusion| {
        format!("Lidar {name} stands on excluded ground: {exclusion}. It still counts.")
    });
    // Elevation models give the sea as exactly 0, and without land cover nothing else marks it.
    let ground = &analysis.site.orography;
    let afloat = analysis.site.land_cover.is_none()
        && excluded.is_none()
        && ground.at(place) == Some(0.0)
        && ground.values.iter().any(|&height_m| height_m > 0.0);
    let afloat = afloat.then(|| {
        format!("Lidar {name} stands at exactly 0 m, which may be the sea; land cover would tell.")
    });
    let buried = lidar.mount_height_m.filter(|&mount_m| mount_m < 0.0).map(|mount_m| {
        format!(
            "Lidar {name} is {:.1} m below the ground of the elevation model; its z is a height above sea level.",
            -mount_m
        )
    });
    [far, excluded, afloat, buried].into_iter().flatten()
}

/// Lidars for the places that a search found, named ws1, ws2, … and numbered by system.
pub fn lidars_at(systems: &[Vec<Xy>]) -> Vec<project::Lidar> {
    let mut lidars = Vec::new();
    for (system, places) in (1..).zip(systems) {
        for &place in places {
            lidars.push(project::Lidar::new(project::Lidar::free_name(&lidars), place, system));
        }
    }
    lidars
}
