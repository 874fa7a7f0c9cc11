//! What to look at on the site visit, from this plan's own weak spots.

use maud::{Markup, html};

use crate::error::Result;
use crate::export::html::{HtmlTable, number};
use crate::export::text::{printable, rounded_azimuth};
use crate::placement::{Lidar, Pinch, Sighting};
use crate::plan::{Analysis, Plan, System};
use crate::points::Point;

const TIGHTEST_BEAMS: usize = 4;

pub fn section(Plan { analysis, design, .. }: &Plan) -> Result<Markup> {
    let mut sites = Vec::new();
    for system in design.systems.iter().filter(|system| !system.trajectory.stops.is_empty()) {
        for index in 0..system.lidars.len() {
            sites.push(site(analysis, system, index)?);
        }
    }
    let limits = &analysis.project.limits;
    Ok(html! {
        @if !sites.is_empty() {
            h2 { "Site visit" }
            p {
                @if analysis.site.is_finer_than_mesh() {
                    "The beams were checked on the pixels of the finest data, which are as old as their survey. "
                } @else {
                    "The plan rests on a model of the ground with cells of " (analysis.site.grid().cell_m)
                    " m, which misses single trees, buildings and power lines. "
                }
                "Within " (limits.fence_radius_m) " m of a lidar, clearance is counted only \
                where it is under half the mount's height. Bearings here are from true north: \
                correct a compass for declination."
            }
            @for site in sites { (site) }
            h3 { "At every site" }
            ul.checklist {
                li { "Confirm access, power, a data link, firm ground and the owner's consent." }
                li {
                    "Survey the position and height of the beam's origin, and plan again with \
                    them: one metre turns a beam of 1 km by 0.06°."
                }
                li {
                    @if analysis.project.targets.is_empty() {
                        "Choose five or more hard targets round each lidar, such as masts and poles. "
                    }
                    "Survey the hard targets, to calibrate the heading, the tilt and the range."
                }
                li {
                    "Note where people can come near a beam"
                    @if limits.eye_safe_height_m.is_some() {
                        ", and how to close off the first " (limits.fence_radius_m) " m"
                    }
                    ". This plan is not a laser safety assessment."
                }
            }
        }
    })
}

fn site(analysis: &Analysis, system: &System, index: usize) -> Result<Markup> {
    let (lidar, crs) = (&system.lidars[index], &analysis.site.crs);
    let views: Vec<(&Point, &Sighting)> = (system.measured())
        .map(|(point, verdict)| (&analysis.points()[point], &verdict.sightings[index]))
        .collect();
    let mut pinches: Vec<(&Point, &Sighting, Pinch)> =
        views.iter().filter_map(|&(point, seen)| Some((point, seen, seen.tightest?))).collect();
    pinches.sort_by(|(.., a), (.., b)| a.room_m.total_cmp(&b.room_m));
    let tightest = pinches.into_iter().take(TIGHTEST_BEAMS).map(|(point, seen, pinch)| {
        Ok((point, seen.beam, pinch, crs.lon_lat(pinch.position)?.to_string()))
    });
    let tightest = tightest.collect::<Result<Vec<_>>>()?;
    let table = HtmlTable::of(&tightest)
        .text("Beam to", |(point, ..)| &point.name)
        .number("Bearing", ("°", 1), |(_, beam, ..)| Some(bearing_deg(lidar, beam.azimuth_deg, 1)))
        .number("Elevation", ("°", 1), |(_, beam, ..)| Some(beam.elevation_deg))
        .number("Clearance", ("m", 1), |(.., pinch, _)| Some(pinch.room_m))
        .number("Distance", ("m", 0), |(.., pinch, _)| Some(pinch.distance_m))
        .text("Over", |(.., pinch, _)| pinch.obstruction())
        .text("At", |(.., place)| place);

    let (from_deg, to_deg) = sector(views.iter().map(|(_, seen)| seen.beam.azimuth_deg).collect());
    let [from_deg, to_deg] = [from_deg, to_deg].map(|deg| bearing_deg(lidar, deg, 0));
    let lowest_deg = views.iter().map(|(_, seen)| seen.beam.elevation_deg).fold(90.0, f64::min);
    let excluded = analysis.exclusion_at(lidar.position.xy());
    Ok(html! {
        section.site {
            h3 { (printable(&lidar.name)) ", at " (crs.lon_lat(lidar.position.xy())?) }
            ul.checklist {
                @if let Some(reason) = excluded {
                    li { "Check that a lidar can stand on this excluded ground: " (reason) "." }
                }
                li {
                    "Photograph the view "
                    @if from_deg == to_deg { "towards " }
                    @else { "from " (from_deg) "° clockwise to " }
                    (to_deg) "°"
                    @if let Some(mount_m) = lidar.mount_height_m {
                        ", from " (number(mount_m, 1)) " m above the ground"
                    }
                    ". The lowest beam leaves at " (number(lowest_deg, 1)) "°."
                }
                @if !tightest.is_empty() {
                    li { "Look along the beams with least clearance, and visit these places:" }
                }
            }
            (table)
        }
    })
}

fn bearing_deg(lidar: &Lidar, grid_azimuth_deg: f64, decimals: i32) -> f64 {
    rounded_azimuth(grid_azimuth_deg + lidar.convergence_deg, decimals)
}

/// The ends of the narrowest clockwise sector that holds all the azimuths.
fn sector(mut azimuths_deg: Vec<f64>) -> (f64, f64) {
    azimuths_deg.sort_by(f64::total_cmp);
    let nexts = azimuths_deg.iter().cycle().skip(1);
    let gaps = nexts.zip(&azimuths_deg).map(|(&after, &before)| (after, before));
    let width_deg = |(after, before): &(f64, f64)| (after - before).rem_euclid(360.0);
    gaps.max_by(|a, b| width_deg(a).total_cmp(&width_deg(b))).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_view_to_keep_clear_may_span_north() {
        assert_eq!(sector(vec![20.0, 340.0, 5.0]), (340.0, 20.0));
        assert_eq!(sector(vec![200.0, 100.0, 150.0]), (100.0, 200.0));
        assert_eq!(sector(vec![70.0]), (70.0, 70.0));
    }
}
