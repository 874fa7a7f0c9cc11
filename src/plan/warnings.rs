//! What an engineer should know about a design before going to the site. Each kind of doubt gives
//! one warning, which names all that it concerns, and the cure.

use rayon::prelude::*;

use super::{Analysis, Design, FEWEST_SAMPLES, System};
use crate::placement::{Lidar, Scene, Stance};
use crate::project::{self, OwnPoint};
use crate::words::listed_if_any;

/// A lidar needs earthworks on steeper ground. `site.max_slope` takes its place.
const STEEP_DEG: f64 = 15.0;

/// `given` and `points` are what the project says of the design.
pub(super) fn of(
    design: &Design,
    analysis: &Analysis,
    given: &[project::Lidar],
    points: &[OwnPoint],
) -> Vec<String> {
    let scene = Scene { points: design.points(), ..analysis.scene() };
    let mut warnings: Vec<String> =
        design.lidars().flat_map(|lidar| of_position(analysis, lidar)).collect();
    warnings.extend(of_ground(design, analysis));
    warnings.extend(design.systems.iter().flat_map(|system| of_system(system, &scene)));
    warnings.extend(of_low_beams(design, &scene));
    warnings.extend(of_fragile_points(design, &scene, given));
    if !design.systems.is_empty() {
        let missed = (scene.points.iter().enumerate())
            .filter(|&(index, point)| point.required && design.system_of(index).is_none());
        warnings.extend(
            missed.map(|(_, point)| format!("The required point {} is not measured.", point.name)),
        );
    }
    let left_out =
        points.iter().filter(|point| point.found && point.off).map(|point| point.name.clone());
    warnings.extend(listed_if_any(left_out).map(|names| {
        format!(
            "The search switched off {names}, to keep {FEWEST_SAMPLES} samples per 10 minutes. \
             To measure more, shorten the accumulation or add a system, and search again."
        )
    }));
    warnings
}

/// Positions that are probably mistakes.
fn of_position(analysis: &Analysis, lidar: &Lidar) -> impl Iterator<Item = String> {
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

/// Ground on which a lidar is hard to set up.
fn of_ground(design: &Design, analysis: &Analysis) -> impl Iterator<Item = String> {
    let (scene, project) = (analysis.scene(), &analysis.project);
    let doubted = |doubt: &dyn Fn(&Lidar) -> Option<String>| {
        listed_if_any(
            design.lidars().filter_map(|lidar| Some(format!("{}{}", lidar.name, doubt(lidar)?))),
        )
    };
    let steep_deg = project.site.max_slope_deg.unwrap_or(STEEP_DEG);
    let steep = doubted(&|lidar| {
        let slope_deg = scene.site.slope_deg(lidar.position.xy()).filter(|&deg| deg > steep_deg)?;
        Some(format!(" (a slope of {slope_deg:.0}°)"))
    });
    let in_town = doubted(&|lidar| scene.site.is_built_up(lidar.position.xy()).then(String::new));
    let on_pad = doubted(&|lidar| {
        let (turbine, distance_m) = scene.pad_under(lidar.position.xy())?;
        Some(format!(" ({distance_m:.0} m from {})", scene.turbines[turbine].name))
    });
    let doubts = [
        (steep, "The ground is steep under", "a lidar is hard to level there", "site.max_slope"),
        (in_town, "The land is built-up at", "buildings may block the beams", "site.built_height"),
        (
            on_pad,
            "A turbine stands close to",
            "its pad or its tower may be in the way",
            "placement.turbine_distance",
        ),
    ];
    doubts.into_iter().filter_map(|(names, doubt, harm, key)| {
        Some(format!(
            "{doubt} {}: {harm}. Move the lidar. With {key}, a search avoids such places.",
            names?
        ))
    })
}

fn of_system(system: &System, scene: &Scene) -> impl Iterator<Item = String> {
    let System { number, lidars, trajectory, .. } = system;
    let idle = trajectory.stops.is_empty().then(|| format!("System {number} measures no point."));
    let slow = system.is_too_slow().then(|| {
        format!(
            "System {number} takes only {} samples per point in 10 minutes, fewer than {FEWEST_SAMPLES}; \
             measure fewer points, shorten the accumulation, or add a system.",
            trajectory.samples_per_10_min()
        )
    });
    let no_vector = if lidars.len() == 1 {
        Some(format!(
            "System {number} has a single lidar: it measures the speed along its beam, not the wind vector, \
             and gets no uncertainty estimate."
        ))
    } else {
        let blind = system.measured().filter(|(_, verdict)| verdict.uncertainty.is_none());
        listed_if_any(blind.map(|(point, _)| scene.points[point].name.clone())).map(|names| {
            format!(
                "System {number} gets no wind vector at {names}, where its beams are in line; \
                 move a lidar, or raise limits.min_intersection."
            )
        })
    };
    [idle, slow, no_vector].into_iter().flatten()
}

fn of_low_beams(design: &Design, scene: &Scene) -> Option<String> {
    let doubtful_m = scene.doubtful_room_m();
    let mut low = Vec::new();
    for system in &design.systems {
        for (point, verdict) in system.measured() {
            let beams = system.lidars.iter().zip(&verdict.sightings);
            let pinches =
                beams.filter_map(|(lidar, sighting)| Some((sighting.tightest?, lidar, point)));
            low.extend(pinches.filter(|(pinch, ..)| pinch.room_m < doubtful_m));
        }
    }
    low.sort_by(|a, b| a.0.room_m.total_cmp(&b.0.room_m));
    let beams = listed_if_any(low.iter().map(|&(pinch, lidar, point)| {
        let (room_m, distance_m) = (pinch.room_m, pinch.distance_m);
        format!(
            "{} to {} ({room_m:.2} m, {distance_m:.0} m out)",
            lidar.name, scene.points[point].name
        )
    }))?;
    Some(format!(
        "These beams clear by less than {doubtful_m} m, which is within the error of the terrain model: {beams}. \
         Check them on the site, or raise the mount. With limits.clearance, a search keeps more room beyond the fence."
    ))
}

/// A move of the tolerance, or of one cell if there is none.
fn of_fragile_points(design: &Design, scene: &Scene, given: &[project::Lidar]) -> Option<String> {
    let distance_m =
        Some(scene.placement.tolerance_m).filter(|&m| m > 0.0).unwrap_or(scene.site.grid().cell_m);
    let mut lost = Vec::new();
    for system in &design.systems {
        let members =
            given.iter().filter(|lidar| lidar.system == system.number).zip(&system.lidars);
        // Where the tolerance applies, the points that it would lose are not measured.
        let stances: Vec<Stance> = members
            .map(|(given, lidar)| scene.stance(lidar, distance_m - scene.tolerance_m(given)))
            .collect();
        let stances: Vec<&Stance> = stances.iter().collect();
        lost.par_extend(system.trajectory.stops.par_iter().filter_map(|stop| {
            let shift = scene.losing_shift(&stances, &scene.points[stop.point])?;
            Some((
                stop.point,
                format!("{} to the {}", system.lidars[shift.lidar].name, shift.direction),
            ))
        }));
    }
    lost.sort();
    let points = listed_if_any(
        lost.iter().map(|(point, shift)| format!("{} ({shift})", scene.points[*point].name)),
    )?;
    Some(format!(
        "A lidar that is moved by {distance_m} m would lose {points}. \
         Keep each lidar within its room to move. With placement.tolerance, a search allows for such a move."
    ))
}
