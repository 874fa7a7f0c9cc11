//! Why this plan: what is proven, what else could be done, and where else a lidar could stand.

use maud::{Markup, html};
use rayon::prelude::*;

use crate::cartography::{LayerKind, MapLayer, SiteLayer};
use crate::error::Result;
use crate::export::html::HtmlTable;
use crate::export::lookup::with_own_points;
use crate::export::map::Atlas;
use crate::export::text::printable;
use crate::layers::Constraint;
use crate::plan::{Plan, Search, System};
use crate::points::CoverProof;
use crate::project::Order;
use crate::words::counted;

pub fn section(plan: &Plan, atlas: &Atlas) -> Result<Markup> {
    let Plan { analysis, design, .. } = plan;
    let touring = design.systems.iter().filter(|system| !system.trajectory.stops.is_empty());
    Ok(html! {
        h2 { "How the plan was chosen" }
        ul {
            @if let Some(proof) = analysis.cover.proof { li { b { "Points. " } (cover(proof)) } }
            li { b { "Lidar positions. " } (placement(plan)) }
            @for system in touring {
                li {
                    @let several = design.systems.len() > 1;
                    b { "Order" @if several { " of system " (system.number) } ". " }
                    (order(system, analysis.project.trajectory.order))
                }
            }
        }
        (growth(plan))
        (alternatives(plan)?)
        (layer_maps(plan, atlas)?)
    })
}

fn cover(proof: CoverProof) -> String {
    let points = counted(proof.discs, "point");
    let claim = if proof.is_proven() {
        format!("It is proven that the turbines need no fewer than {points}.")
    } else {
        let least = proof.lower_bound;
        format!("The fewest found is {points}; it is proven only that {least} or more are needed.")
    };
    match proof.greedy_discs.saturating_sub(proof.discs) {
        0 => format!("{claim} Choosing them one by one gives as many."),
        saved => format!("{claim} Choosing them one by one gives {saved} more."),
    }
}

fn placement(plan: &Plan) -> String {
    let given = "As given in the project, and checked against the terrain beam by beam.";
    let words = plan.search.as_ref().map_or_else(|| given.to_owned(), Search::in_words);
    match plan.analysis.project.placement.tolerance_m {
        tolerance_m if tolerance_m > 0.0 && plan.search.is_some() => format!(
            "{words} A point counts only if it is still measured with a lidar {tolerance_m} m to the north, east, south or west."
        ),
        _ => words,
    }
}

fn order(System { trajectory: tour, .. }: &System, order: Order) -> String {
    let claim = match order {
        _ if tour.proven => "Proven fastest.",
        Order::Optimal => "The fastest found; not proven to be the fastest there is.",
        Order::Nearest => return "Always on to the nearest point.".to_owned(),
        Order::Given => "As given, and not optimised.",
    };
    let comparison = match tour.nearest_motion_ms as i64 - tour.motion_ms() as i64 {
        0 => "as long as".to_owned(),
        saved_ms @ 1.. => format!("{} s less than", saved_ms as f64 / 1e3),
        lost_ms => format!("{} s more than", -lost_ms as f64 / 1e3),
    };
    format!("{claim} A cycle takes {comparison} when always going on to the nearest point.")
}

fn growth(plan: &Plan) -> Markup {
    let Some(search) = plan.search.as_ref().filter(|search| search.growth.len() > 1) else {
        return html! {};
    };
    let steps: Vec<_> = (1..).zip(&search.growth).collect();
    let turbines = plan.analysis.cover.turbines.len().max(1) as f64;
    let table = HtmlTable::of(&steps)
        .text("Systems", |(systems, _)| systems)
        .count("Points measured", |(_, tally)| Some(tally.points as u64))
        .count("Turbines represented", |(_, tally)| Some(tally.turbines as u64))
        .number("Of the farm", ("%", 0), |(_, it)| Some(100.0 * it.turbines as f64 / turbines));
    html! { h3 { "What each further system adds" } (table) }
}

fn alternatives(plan: &Plan) -> Result<Markup> {
    let Plan { analysis, design, alternatives, .. } = plan;
    if alternatives.is_empty() {
        return Ok(html! {});
    }
    let named = alternatives.iter().map(|design| (design.name.as_str(), design));
    let designs: Vec<_> = std::iter::once(("This plan", design))
        .chain(named)
        .map(|(name, design)| (name, design.figures()))
        .collect();
    let has_discs = analysis.project.measurement.radius_m.is_some();
    let comparison = HtmlTable::of(&designs)
        .text("Design", |(name, _)| name)
        .count("Turbines", |(_, it)| Some(it.measured.turbines as u64))
        .count("Points", |(_, it)| Some(it.measured.points as u64))
        .number("Worst intersection", ("°", 0), |(_, it)| it.worst_intersection_deg)
        .number("Steepest beam", ("°", 1), |(_, it)| it.steepest_elevation_deg)
        .number("Longest beam", ("m", 0), |(_, it)| it.longest_range_m)
        .number("Least clearance", ("m", 1), |(_, it)| it.least_clearance_m)
        .number("Mean uncertainty", ("m/s", 3), |(_, it)| it.mean_uncertainty_mps)
        .number("Farthest turbine", ("m", 0), |(_, it)| it.farthest_turbine_m.filter(|_| has_discs))
        .count("Samples per 10 min", |(_, it)| it.samples_per_10_min);

    let mut sites = Vec::new();
    for design in alternatives {
        for lidar in design.lidars() {
            sites.push((&design.name, lidar, analysis.site.crs.lon_lat(lidar.position.xy())?));
        }
    }
    let sites = HtmlTable::of(&sites)
        .text("Design", |(name, ..)| name)
        .text("Lidar", |(_, lidar, _)| &lidar.name)
        .number("Easting", ("m", 1), |(_, lidar, _)| Some(lidar.position.x))
        .number("Northing", ("m", 1), |(_, lidar, _)| Some(lidar.position.y))
        .number("Latitude", ("°", 6), |(.., at)| Some(at.lat_deg))
        .number("Longitude", ("°", 6), |(.., at)| Some(at.lon_deg))
        .number("Altitude", ("m", 1), |(_, lidar, _)| Some(lidar.position.z));
    let own: Vec<&str> = with_own_points(plan).map(|design| design.name.as_str()).collect();
    Ok(html! {
        h3 { "Alternatives" }
        (comparison)
        (sites)
        @if !own.is_empty() {
            p.note {
                "These have their own measurement points, which are in plan.json and in the QGIS and \
                Google Earth files: " (printable(&own.join(", "))) "."
            }
        }
    })
}

fn layer_maps(plan: &Plan, atlas: &Atlas) -> Result<Markup> {
    let has_margin = plan.analysis.project.limits.eye_safe_height_m.is_some();
    let kinds = [
        if has_margin {
            LayerKind::Constraint(Constraint::EyeSafety)
        } else {
            LayerKind::Site(SiteLayer::Exclusion)
        },
        LayerKind::Combined,
        LayerKind::IntersectionAngle,
        LayerKind::Uncertainty,
    ];
    let maps: Vec<_> = (kinds.into_par_iter())
        .filter_map(|kind| Some((kind, atlas.layer_map(&MapLayer::of_plan(kind, plan)?))))
        .collect();

    Ok(html! {
        h3 { "Where else a lidar could stand" }
        p.note {
            "White dots are the measurement points."
            @if let Some(first) = plan.design.lidars().next() {
                " A partner is a second lidar that works with " (printable(&first.name)) "."
            }
        }
        div.figures.flowing {
            @for (kind, map) in maps {
                figure {
                    figcaption { b { (kind.title()) ". " } (kind.description()) "." }
                    (map?)
                }
            }
        }
    })
}
