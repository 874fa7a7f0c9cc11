//! A profile of every beam: those that are measured, and those that fail.

use maud::{Markup, html};
use rayon::prelude::*;

use super::charts;
use crate::export::html::number;
use crate::export::lookup::coloured_lidars;
use crate::export::text::printable;
use crate::placement::Sighting;
use crate::plan::{Design, Plan, System};

pub fn section(plan: &Plan) -> Markup {
    let Plan { analysis, design, .. } = plan;
    let rows: Vec<Markup> = (0..analysis.points().len())
        .into_par_iter()
        .filter_map(|point| Some(row(plan, nearest_to_measuring(design, point)?, point)))
        .collect();
    let limits = &analysis.project.limits;
    let key = [
        (charts::GROUND, "Ground", true),
        (charts::CANOPY, "Trees and obstacles", true),
        (charts::CLEARANCE, "Clearance margin", limits.clearance_m.is_some()),
        (charts::EYE_SAFE, "Eye-safe height", limits.eye_safe_height_m.is_some()),
    ];
    html! {
        @if !rows.is_empty() {
            h2 { "Beam profiles" }
            p.key.note {
                "Each beam runs from its lidar, at the left, to its point. Heights are above sea \
                level, and exaggerated. A ring marks the least clearance." br;
                @for (colour, label, _) in key.iter().filter(|(.., shown)| *shown) {
                    span { i style={ "background:" (colour) } {} (label) }
                }
            }
            @for row in rows { (row) }
        }
    }
}

/// The system that measures a point, or else the one whose beams to it have the fewest faults.
fn nearest_to_measuring(design: &Design, point: usize) -> Option<&System> {
    let faults = |system: &&System| {
        system.verdicts[point].sightings.iter().map(|seen| seen.faults.len()).sum::<usize>()
    };
    design.system_of(point).or_else(|| design.systems.iter().min_by_key(faults))
}

fn row(Plan { analysis, design, .. }: &Plan, system: &System, point: usize) -> Markup {
    let (verdict, point) = (&system.verdicts[point], &analysis.points()[point]);
    let lidars = coloured_lidars(design).filter(|(its, ..)| its.number == system.number);
    html! {
        div.figures style=[(system.lidars.len() > 2).then_some("--across:3")] {
            @for (_, index, colour) in lidars {
                @let (lidar, sighting) = (&system.lidars[index], &verdict.sightings[index]);
                @let title = printable(&format!("{} to {}", lidar.name, point.name));
                @let profile = analysis.scene().profile(lidar, point.position);
                figure {
                    figcaption { b { (title) } " · " (caption(sighting)) }
                    (charts::profile(&profile, sighting, colour, &title))
                }
            }
        }
    }
}

fn caption(sighting: &Sighting) -> Markup {
    html! {
        @if sighting.reaches() {
            (number(sighting.beam.range_m, 0)) " m at " (number(sighting.beam.elevation_deg, 1)) "°"
            @if let Some(pinch) = sighting.tightest {
                ", " (number(pinch.room_m, 1)) " m clear of " (pinch.obstruction())
            }
        } @else {
            span.fault { (sighting.reason()) }
        }
    }
}
