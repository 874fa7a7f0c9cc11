//! Where the lidars stand, what they measure, and in which order.

use maud::{Markup, html};

use crate::error::Result;
use crate::export::html::{HtmlTable, number};
use crate::export::lookup::turbine_names;
use crate::export::text::rounded_azimuth;
use crate::geometry::Pointing;
use crate::placement::Lidar;
use crate::plan::{Analysis, Design, Plan, System};
use crate::points::Offsets;
use crate::project::North;
use crate::words::counted;

pub fn lidars(Plan { analysis, design, .. }: &Plan) -> Result<Markup> {
    let crs = &analysis.site.crs;
    let mut rows = Vec::new();
    for system in &design.systems {
        for (index, lidar) in system.lidars.iter().enumerate() {
            let reached = system.verdicts.iter().filter(|it| it.sightings[index].reaches()).count();
            rows.push((lidar, crs.lon_lat(lidar.position.xy())?, system.number, reached));
        }
    }
    let several = design.systems.len() > 1;
    let table = HtmlTable::of(&rows)
        .text("Lidar", |(lidar, ..)| &lidar.name)
        .count("System", |&(.., system, _)| several.then_some(system.into()))
        .number("Easting", ("m", 1), |(lidar, ..)| Some(lidar.position.x))
        .number("Northing", ("m", 1), |(lidar, ..)| Some(lidar.position.y))
        .number("Latitude", ("°", 6), |(_, at, ..)| Some(at.lat_deg))
        .number("Longitude", ("°", 6), |(_, at, ..)| Some(at.lon_deg))
        .number("Altitude", ("m", 1), |(lidar, ..)| Some(lidar.position.z))
        .number("Mount", ("m", 1), |(lidar, ..)| lidar.mount_height_m)
        .number("To access", ("m", 0), |(lidar, ..)| lidar.access_distance_m)
        .count("Points reached", |&(.., reached)| Some(reached as u64));
    Ok(html! {
        @if !rows.is_empty() {
            h2 { "Lidars" }
            (table)
            p.note {
                "Eastings and northings are in " (crs.name())
                @if let Some(code) = crs.epsg() { " (EPSG:" (code) ")" }
                ", latitudes and longitudes in WGS 84. Altitude is that of the beam's origin above \
                 sea level. " (north_in_words(analysis))
            }
            (pointing(design))
        }
    })
}

fn pointing(design: &Design) -> Markup {
    let lidars: Vec<&Lidar> = design.lidars().collect();
    let table = HtmlTable::of(&lidars)
        .text("Lidar", |it| &it.name)
        .number("Heading offset", ("°", 3), |it| Some(it.pointing.heading_offset_deg))
        .number("Elevation offset", ("°", 3), |it| Some(it.pointing.elevation_offset_deg))
        .number("Tilt north", ("°", 3), |it| Some(it.pointing.tilt_north_deg))
        .number("Tilt east", ("°", 3), |it| Some(it.pointing.tilt_east_deg));
    html! {
        @if lidars.iter().any(|lidar| lidar.pointing != Pointing::default()) {
            h3 { "Pointing" }
            (table)
            p.note {
                "The trajectory and the instrument files allow for these values. Do not enter them \
                in the lidars as well."
            }
        }
    }
}

fn north_in_words(analysis: &Analysis) -> String {
    let side = if analysis.convergence_deg < 0.0 { "west" } else { "east" };
    let apart = format!("{:.2}° {side} of true north", analysis.convergence_deg.abs());
    let (north, link) = match analysis.project.instrument.north {
        North::Grid => ("grid north", ", which here"),
        North::True => ("true north", ". Grid north"),
    };
    format!("Azimuths run clockwise from {north}{link} lies {apart} (the meridian convergence).")
}

pub fn points(Plan { analysis, design, .. }: &Plan) -> Markup {
    let points: Vec<_> = analysis.points().iter().enumerate().collect();
    let is_own_turbine = |point| turbine_names(analysis, point) == [&point.name];
    let has_groups = !analysis.points().iter().all(is_own_turbine);
    let is_apart = |it: Offsets| it.distance_m.max(it.height_difference_m) >= 0.5;
    let any_apart =
        analysis.points().iter().filter_map(|point| analysis.cover.offsets(point)).any(is_apart);
    let offsets = |point| analysis.cover.offsets(point).filter(|_| any_apart);
    let table = HtmlTable::of(&points)
        .flagging(|(index, _)| design.system_of(*index).is_none())
        .text("Point", |(_, point)| &point.name)
        .number("Easting", ("m", 0), |(_, point)| Some(point.position.x))
        .number("Northing", ("m", 0), |(_, point)| Some(point.position.y))
        .number("Altitude", ("m", 1), |(_, point)| Some(point.position.z))
        .number("Above ground", ("m", 1), |(_, point)| Some(point.height_m))
        .text("Represents", |(_, point)| {
            if has_groups { turbine_names(analysis, point).join(", ") } else { String::new() }
        })
        .text("Farthest turbine", |(_, point)| {
            offsets(point)
                .map_or("", |it| analysis.cover.turbines[it.farthest_turbine].name.as_str())
        })
        .number("Distance", ("m", 0), |(_, point)| Some(offsets(point)?.distance_m))
        .number("Height difference", ("m", 0), |(_, point)| {
            Some(offsets(point)?.height_difference_m)
        })
        .text("Result", |&(index, point)| {
            let result = match design.system_of(index) {
                Some(system) if design.systems.len() > 1 => format!("System {}", system.number),
                Some(_) => "Measured".to_owned(),
                None => "Missed".to_owned(),
            };
            if point.required { result + " (required)" } else { result }
        });

    let missed: Vec<_> = points.iter().filter(|(at, _)| design.system_of(*at).is_none()).collect();
    let why =
        HtmlTable::of(&missed).text("Point", |(_, point)| &point.name).text("Why", |(at, _)| {
            let reasons = analysis.why_missed(design, *at);
            if reasons.is_empty() { "no lidar is placed".to_owned() } else { reasons.join("; ") }
        });
    let by_masts: Vec<_> = analysis.cover.turbines.iter().filter(|it| it.mast.is_some()).collect();
    let masts = HtmlTable::of(&by_masts)
        .text("Turbine", |turbine| &turbine.name)
        .text("Mast", |turbine| turbine.mast.as_deref().unwrap_or_default());
    html! {
        h2 { "Measurement points" }
        (table)
        @if any_apart {
            p.note {
                "Distance is that to the point's farthest turbine. Height difference is the most that \
                one of its hubs lies above or below it. The greater they are, the more the wind at a \
                turbine may differ from the wind that is measured."
            }
        }
        @if !missed.is_empty() {
            h3 { "Missed points" }
            @if !analysis.unreachable.is_empty() {
                p {
                    (counted(analysis.unreachable.len(), "point"))
                    " cannot be measured from anywhere within the limits."
                }
            }
            (why)
        }
        @if !by_masts.is_empty() {
            h3 { "Turbines that a mast represents" }
            (masts)
        }
    }
}

pub fn trajectories(Plan { analysis, design, .. }: &Plan) -> Markup {
    let touring = design.systems.iter().filter(|system| !system.trajectory.stops.is_empty());
    html! {
        @for system in touring {
            h2 { "Trajectory" @if design.systems.len() > 1 { " of system " (system.number) } }
            (trajectory(analysis, system))
        }
    }
}

fn trajectory(analysis: &Analysis, system: &System) -> Markup {
    let tour = &system.trajectory;
    let stops: Vec<_> = (1..).zip(&tour.stops).collect();
    let mut table = HtmlTable::of(&stops)
        .count("Stop", |(number, _)| Some(*number))
        .text("Point", |(_, stop)| &analysis.points()[stop.point].name)
        .number("Move", ("ms", 0), |(_, stop)| Some(stop.move_ms as f64));
    for (index, lidar) in system.lidars.iter().enumerate() {
        table = table
            .group(&lidar.name)
            .number("Azimuth", ("°", 2), |(_, stop)| {
                Some(rounded_azimuth(stop.beams[index].azimuth_deg, 2))
            })
            .number("Elevation", ("°", 2), |(_, stop)| Some(stop.beams[index].elevation_deg))
            .number("Range", ("m", 0), |(_, stop)| Some(stop.beams[index].range_m));
    }
    let seconds = |ms: u64| number(ms as f64 / 1e3, 1);
    let has_offsets = system.lidars.iter().any(|lidar| lidar.pointing != Pointing::default());
    html! {
        p {
            "A cycle takes " (seconds(tour.cycle_ms())) " s: " (seconds(tour.motion_ms()))
            " s of motion, and " (seconds(tour.dwell_ms)) " s at each point. That gives "
            (counted(tour.samples_per_10_min() as usize, "sample"))
            " of each point in ten minutes. Azimuths are from "
            (analysis.project.instrument.north.title())
            @if has_offsets { ", and the angles are corrected for each lidar's pointing" } "."
        }
        (table)
    }
}
