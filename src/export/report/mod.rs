//! The report: one printable HTML page that needs no other file and no network.

mod charts;
mod checklist;
mod choices;
mod data_quality;
mod layout;
mod profiles;
mod settings;
mod table;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::map::Atlas;
use super::text::printable;
use crate::error::Result;
use crate::plan::Plan;
use crate::site::DataSource;
use crate::words::{counted, sentence};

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
    let byline = std::iter::once(plan.analysis.centre.to_string())
        .chain(byline.into_iter().filter(|words| !words.is_empty()).cloned());
    let page = html! {
        (DOCTYPE)
        html lang="en-GB" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (printable(&project.name)) ": lidar campaign plan" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    p.kicker { "Lidar campaign plan" }
                    h1 { (printable(&project.name)) }
                    p.note { (byline.collect::<Vec<_>>().join(" · ")) }
                }
                p.result { (result(plan)) }
                (tiles(plan))
                figure { (map) }
                @if !warnings.is_empty() {
                    section.warnings {
                        h3 { "Warnings" }
                        ul { @for warning in warnings { li { (printable(&sentence(warning))) } } }
                    }
                }
                @if !metadata.description.is_empty() {
                    h2 { "Objective" }
                    p.objective { (metadata.description) }
                }
                (layout::lidars(plan)?)
                (layout::points(plan))
                (layout::trajectories(plan))
                (data_quality::section(plan))
                (choices::section(plan, atlas)?)
                (checklist::section(plan)?)
                (profiles::section(plan))
                (settings::section(&plan.analysis))
                (settings::credits(metadata, sources))
            }
        }
    };
    Ok(page.into_string())
}

/// The plan in a sentence.
fn result(Plan { analysis, design, .. }: &Plan) -> String {
    let figures = design.figures(analysis.points());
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
    let figures = design.figures(analysis.points());
    let share = |some: usize, all: usize| Some(format!("{some} of {all}"));
    let tiles = [
        (share(figures.measured.turbines, analysis.cover.turbines.len()), "turbines represented"),
        (share(figures.measured.points, analysis.points().len()), "points measured"),
        (figures.samples_per_10_min.map(|samples| samples.to_string()), "samples per 10 min"),
        (figures.mean_uncertainty_mps.map(|mps| format!("{mps:.2} m/s")), "mean uncertainty"),
        (figures.least_clearance_m.map(|room_m| format!("{room_m:.1} m")), "least clearance"),
    ];
    html! {
        div.tiles {
            @for (figure, meaning) in tiles {
                @if let Some(figure) = figure { div { b { (figure) } (meaning) } }
            }
        }
    }
}
