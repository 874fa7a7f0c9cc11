//! plan.json: the whole plan, for scripts. Lengths are metres, angles degrees and speeds m/s, at
//! full precision. What does not apply is `null`.

use geo::LineString;
use serde_json::{Value, json};

use super::lookup::{polar, rings, turbine_names};
use crate::error::Result;
use crate::geometry::Beam;
use crate::placement::{Lidar, Sighting, Tally};
use crate::plan::{Analysis, Design, Plan, RoomToMove, Scope, Search, System};
use crate::pointing_calibration::{Parameter, TargetSurvey, Visibility};
use crate::quality::{Availability, Uncertainty};
use crate::site::DataSource;
use crate::trajectory::Stop;

const FORMAT: u32 = 1;

pub fn document(plan: &Plan, warnings: &[String], sources: &[DataSource]) -> Result<String> {
    let Plan { analysis, design, .. } = plan;
    let (project, grid) = (&analysis.project, analysis.site.grid());
    let systems = design.systems.iter().map(|it| system(analysis, design, it));
    let alternatives = plan.alternatives.iter().map(|design| alternative(analysis, design));
    let unreachable = (analysis.unreachable.iter()).map(
        |(point, reason)| json!({ "point": analysis.points()[*point].name, "reason": reason }),
    );
    let document = json!({
        "format": FORMAT,
        "name": project.name,
        "crs": analysis.site.crs.definition(),
        "north": project.instrument.north,
        "convergence": analysis.convergence_deg,
        "warnings": warnings,
        "summary": summary(design),
        "turbines": turbines(analysis),
        "points": points(analysis, design),
        "systems": systems.collect::<Result<Value>>()?,
        "unreachable": unreachable.collect::<Value>(),
        "cover": analysis.cover.proof.map(|proof| json!({
            "proven": proof.is_proven(),
            "points": proof.discs,
            "lower_bound": proof.lower_bound,
            "greedy_points": proof.greedy_discs,
            "points_saved": proof.greedy_discs.saturating_sub(proof.discs),
        })),
        "placement": plan.search.as_ref().map(placement),
        "room_to_move": plan.rooms.iter().map(room).collect::<Value>(),
        "alternatives": alternatives.collect::<Result<Value>>()?,
        "targets": TargetSurvey::all(analysis, design).iter().map(targets).collect::<Value>(),
        "limits": project.limits,
        "wind": wind(analysis),
        "availability": analysis.climate.availability.as_ref().map(|availability| json!({
            "assumption": Availability::ASSUMPTION,
            "nominal_range": availability.nominal_range_m,
            "r80": availability.r80_m(),
            "curve": availability.curve(),
        })),
        "mesh": {
            "west": grid.north_west.x,
            "north": grid.north_west.y,
            "resolution": grid.cell_m,
            "columns": grid.columns,
            "rows": grid.rows,
        },
        "sources": sources,
    });
    Ok(format!("{document:#}\n"))
}

fn placement(search: &Search) -> Value {
    let (scope, tried) = match search.scope {
        Scope::FixedPoints => ("fixed_points", None),
        Scope::FittedPoints => ("fitted_points", None),
        Scope::MovingPoints { positions, most_turbines } => {
            ("moving_points", Some(json!({ "positions": positions, "upper_bound": most_turbines })))
        }
    };
    json!({
        "proven": search.proven,
        "growth": search.growth.iter().copied().map(tally).collect::<Value>(),
        "scope": scope,
        "upper_bound": search.most_turbines,
        "tried": tried,
        "statement": search.in_words(),
    })
}

fn room(room: &RoomToMove) -> Value {
    let ring = |ring: &LineString| ring.coords().map(|at| json!([at.x, at.y])).collect::<Value>();
    let polygons = room.ground.iter().map(|polygon| rings(polygon).map(ring).collect::<Value>());
    json!({
        "lidar": room.lidar,
        "area": room.area_m2,
        "complete": room.is_complete,
        "polygons": polygons.collect::<Value>(),
    })
}

fn tally(tally: Tally) -> Value {
    json!({ "turbines": tally.turbines, "points": tally.points })
}

fn summary(design: &Design) -> Value {
    let figures = design.figures();
    json!({
        "measured": tally(figures.measured),
        "worst_crossing_angle": figures.worst_intersection_deg,
        "steepest_elevation": figures.steepest_elevation_deg,
        "longest_range": figures.longest_range_m,
        "least_clearance": figures.least_clearance_m,
        "mean_speed_uncertainty": figures.mean_uncertainty_mps,
        "farthest_turbine_distance": figures.farthest_turbine_m,
        "greatest_height_difference": figures.greatest_height_difference_m,
        "cycle_ms": figures.cycle_ms,
        "samples_per_10_min": figures.samples_per_10_min,
    })
}

fn turbines(analysis: &Analysis) -> Value {
    let turbines = analysis.cover.turbines.iter().map(|turbine| {
        let at = turbine.position;
        json!({
            "name": turbine.name, "x": at.x, "y": at.y, "z": at.z,
            "hub_height": turbine.hub_height_m,
            "mast": turbine.mast,
        })
    });
    turbines.collect()
}

fn points(analysis: &Analysis, design: &Design) -> Value {
    let points = design.points().iter().enumerate().map(|(index, point)| {
        let (at, offsets) = (point.position, design.cover.offsets(point));
        json!({
            "name": point.name, "x": at.x, "y": at.y, "z": at.z,
            "turbines": turbine_names(analysis, point),
            "height": point.height_m,
            "required": point.required,
            "system": design.system_of(index).map(|system| system.number),
            "reasons": design.reasons(index),
            "farthest_turbine": offsets.map(|it| &design.cover.turbines[it.farthest_turbine].name),
            "farthest_turbine_distance": offsets.map(|it| it.distance_m),
            "greatest_height_difference": offsets.map(|it| it.height_difference_m),
        })
    });
    points.collect()
}

fn system(analysis: &Analysis, design: &Design, system: &System) -> Result<Value> {
    let tour = &system.trajectory;
    Ok(json!({
        "number": system.number,
        "lidars": lidars(analysis, design, system)?,
        "trajectory": tour.stops.iter().map(|it| stop(analysis, system, it)).collect::<Value>(),
        "motion_ms": tour.motion_ms(),
        "cycle_ms": tour.cycle_ms(),
        "samples_per_10_min": tour.samples_per_10_min(),
        "dwell_ms": tour.dwell_ms,
        "order": analysis.project.trajectory.order,
        "proven": tour.proven,
        "nearest_motion_ms": tour.nearest_motion_ms,
        "motion_saved_ms": tour.nearest_motion_ms as i64 - tour.motion_ms() as i64,
        "wind_vector": system.lidars.len() > 1,
    }))
}

fn lidars(analysis: &Analysis, design: &Design, system: &System) -> Result<Value> {
    let describe = |(index, lidar): (usize, &Lidar)| {
        let (at, on_globe) = (lidar.position, analysis.site.crs.lon_lat(lidar.position.xy())?);
        let reached = (design.points().iter().zip(&system.verdicts))
            .filter(|(_, verdict)| verdict.sightings[index].reaches());
        Ok(json!({
            "name": lidar.name, "x": at.x, "y": at.y, "z": at.z,
            "reaches": reached.map(|(point, _)| point.name.as_str()).collect::<Value>(),
            "longitude": on_globe.lon_deg,
            "latitude": on_globe.lat_deg,
            "mount_height": lidar.mount_height_m,
            "heading_offset": lidar.pointing.heading_offset_deg,
            "elevation_offset": lidar.pointing.elevation_offset_deg,
            "tilt_north": lidar.pointing.tilt_north_deg,
            "tilt_east": lidar.pointing.tilt_east_deg,
            "convergence": lidar.convergence_deg,
            "access_distance": lidar.access_distance_m,
        }))
    };
    system.lidars.iter().enumerate().map(describe).collect()
}

fn stop(analysis: &Analysis, system: &System, stop: &Stop) -> Value {
    let (point, verdict) = (&analysis.points()[stop.point], &system.verdicts[stop.point]);
    let availability = analysis.availability(verdict);
    let polar = polar(analysis, point, verdict);
    let by_direction =
        |pick: fn(&(f64, Uncertainty)) -> f64| polar.iter().map(pick).collect::<Value>();
    json!({
        "point": point.name,
        "move_ms": stop.move_ms,
        "beams": stop.beams.iter().zip(&verdict.sightings).map(beam).collect::<Value>(),
        "speed_uncertainty": verdict.uncertainty.map(|it| it.speed_mps),
        "direction_uncertainty": verdict.uncertainty.map(|it| it.direction_deg),
        "crossing_angle": verdict.intersection_deg,
        "uncertainty_budget": verdict.uncertainty.map(|Uncertainty { budget, .. }| json!({
            "radial_speed": budget.radial_speed_mps,
            "pointing": budget.pointing_mps,
            "range": budget.range_mps,
            "vertical_wind": budget.vertical_wind_mps,
        })),
        "uncertainty_polar": (!polar.is_empty()).then(|| json!({
            "wind_direction": by_direction(|(wind_deg, _)| *wind_deg),
            "speed": by_direction(|(_, it)| it.speed_mps),
            "direction": by_direction(|(_, it)| it.direction_deg),
        })),
        "availability": availability,
        "valid_samples_per_10_min":
            availability.map(|share| share * system.trajectory.samples_per_10_min() as f64),
    })
}

fn beam((beam, sighting): (&Beam, &Sighting)) -> Value {
    json!({
        "azimuth": beam.azimuth_deg,
        "elevation": beam.elevation_deg,
        "range": beam.range_m,
        "grid_azimuth": sighting.beam.azimuth_deg,
        "true_elevation": sighting.beam.elevation_deg,
        "clearance": sighting.tightest.map(|pinch| pinch.room_m),
        "clearance_at": sighting.tightest.map(|pinch| pinch.distance_m),
    })
}

fn alternative(analysis: &Analysis, design: &Design) -> Result<Value> {
    let systems = design.systems.iter().map(|system| {
        let measured = system.measured().map(|(point, _)| design.points()[point].name.as_str());
        Ok(json!({
            "number": system.number,
            "lidars": lidars(analysis, design, system)?,
            "measures": measured.collect::<Value>(),
        }))
    });
    Ok(json!({
        "name": design.name,
        "summary": summary(design),
        "systems": systems.collect::<Result<Value>>()?,
        "warnings": design.warnings,
        "points": points(analysis, design),
    }))
}

fn targets(survey: &TargetSurvey) -> Value {
    let views = survey.views.iter().map(|view| {
        let (in_sight, reason) = match &view.visibility {
            Visibility::InSight => (Some(true), None),
            Visibility::Hidden(reason) => (Some(false), Some(reason)),
            Visibility::Unknown(reason) => (None, Some(reason)),
        };
        json!({
            "name": view.target,
            "x": view.position.map(|at| at.x),
            "y": view.position.map(|at| at.y),
            "z": view.position.map(|at| at.z),
            "in_sight": in_sight,
            "reason": reason,
            "azimuth": view.shown.map(|beam| beam.azimuth_deg),
            "elevation": view.shown.map(|beam| beam.elevation_deg),
            "range": view.shown.map(|beam| beam.range_m),
        })
    });
    let expected = Parameter::ALL.map(Parameter::key).into_iter().zip(survey.uncertainties_deg);
    json!({
        "lidar": survey.lidar,
        "well_spread": survey.is_well_spread(),
        "expected_uncertainty": expected.collect::<Value>(),
        "targets": views.collect::<Value>(),
    })
}

fn wind(analysis: &Analysis) -> Value {
    let wind = &analysis.project.wind;
    json!({
        "speed": wind.speed_mps,
        "direction": wind.direction_deg,
        "shear": wind.shear,
        "rose": analysis.climate.rose.as_ref().map(|rose| json!({
            "source": rose.source,
            "height": rose.height_m,
            "shares": rose.shares,
        })),
        "input_uncertainty": analysis.project.uncertainty,
    })
}
