//! The plan's report.

mod charts;
mod checklist;
mod choices;
mod data_quality;
mod layout;
mod profiles;
mod rooms;
mod settings;
mod targets;

use maud::{Markup, html};

use super::html;
use super::map::Atlas;
use crate::error::Result;
use crate::plan::Plan;
use crate::site::DataSource;
use crate::words::counted;

/// `map` is the plan's map, which the caller also saves as a picture.
pub fn page(
    plan: &Plan,
    atlas: &Atlas,
    map: &Markup,
    warnings: &[String],
    sources: &[DataSource],
) -> Result<String> {
    let project = &plan.analysis.project;
    let metadata = &project.metadata;
    let byline = [&metadata.creator, &metadata.publisher, &metadata.date, &metadata.identifier];
    let byline: Vec<String> = std::iter::once(plan.analysis.centre.to_string())
        .chain(byline.map(String::clone))
        .collect();
    let body = html! {
        p.result { (result(plan)) }
        (tiles(plan))
        figure { (map) }
        (html::warnings(warnings))
        @if !metadata.description.is_empty() {
            h2 { "Objective" }
            p.objective { (metadata.description) }
        }
        (layout::lidars(plan)?)
        (rooms::section(plan, atlas)?)
        (layout::points(plan))
        (layout::trajectories(plan))
        (data_quality::section(plan))
        (choices::section(plan, atlas)?)
        (checklist::section(plan)?)
        (targets::section(plan))
        (profiles::section(plan))
        (settings::section(&plan.analysis))
        (settings::credits(metadata, sources))
    };
    Ok(html::page("Lidar campaign plan", &project.name, &byline, &body))
}

/// The plan in a sentence.
fn result(Plan { analysis, design, .. }: &Plan) -> String {
    let figures = design.figures();
    let (lidars, points) = (design.lidars().count(), counted(analysis.points().len(), "point"));
    let subject = match lidars {
        0 => return format!("No lidars are placed, so this plan measures none of its {points}."),
        1 => "One lidar measures".to_owned(),
        _ => format!("{lidars} lidars measure"),
    };
    let Some(samples) = figures.samples_per_10_min else {
        return format!("{subject} none of {points}.");
    };
    let turbines = &analysis.cover.turbines;
    let by_masts = match turbines.iter().filter(|turbine| turbine.mast.is_some()).count() {
        0 => String::new(),
        count => format!(" Existing masts represent {}.", counted(count, "more turbine")),
    };
    format!(
        "{subject} the {} at {} of {points}, representing {} of {}, {}{} in ten minutes.{by_masts}",
        if lidars == 1 { "radial speed" } else { "wind" },
        figures.measured.points,
        figures.measured.turbines,
        counted(turbines.len(), "turbine"),
        if design.systems.len() > 1 { "at least " } else { "" },
        counted(samples as usize, "time"),
    )
}

fn tiles(Plan { analysis, design, .. }: &Plan) -> Markup {
    let figures = design.figures();
    let share = |some: usize, all: usize| Some(format!("{some} of {all}"));
    html::tiles([
        (share(figures.measured.turbines, analysis.cover.turbines.len()), "turbines represented"),
        (share(figures.measured.points, analysis.points().len()), "points measured"),
        (figures.samples_per_10_min.map(|samples| samples.to_string()), "samples per 10 min"),
        (figures.mean_uncertainty_mps.map(|mps| format!("{mps:.2} m/s")), "mean uncertainty"),
        (figures.least_clearance_m.map(|room_m| format!("{room_m:.1} m")), "least clearance"),
    ])
}
