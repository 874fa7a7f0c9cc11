//! How good the data will be: uncertainty and availability.

use maud::{Markup, html};

use super::charts;
use crate::export::html::HtmlTable;
use crate::export::lookup::polar;
use crate::export::text::printable;
use crate::placement::Verdict;
use crate::plan::{Analysis, Plan, System};
use crate::points::Point;
use crate::quality::{Availability, Budget};

/// A point with the system that measures it.
struct Measured<'a> {
    point: &'a Point,
    system: &'a System,
    verdict: &'a Verdict,
}

pub fn section(Plan { analysis, design, .. }: &Plan) -> Markup {
    let measured = analysis.points().iter().enumerate().filter_map(|(index, point)| {
        let system = design.system_of(index)?;
        Some(Measured { point, system, verdict: &system.verdicts[index] })
    });
    let measured: Vec<Measured> = measured.collect();
    let climate = &analysis.climate;
    if measured.is_empty() && climate.rose.is_none() && climate.availability.is_none() {
        return html! {};
    }
    let has_vectors = measured.iter().any(|it| it.verdict.uncertainty.is_some());
    html! {
        h2 { "Expected data quality" }
        @if has_vectors {
            p {
                "Standard uncertainties of the horizontal wind, for " (wind_in_words(analysis))
                ". The parts of the speed uncertainty add in squares."
            }
        }
        @for system in design.systems.iter().filter(|system| system.lidars.len() == 1) {
            p {
                "System " (system.number) " is a single lidar. It measures only the speed along \
                its beam, so it gives no wind vector and has no uncertainty here."
            }
        }
        @if has_vectors || climate.availability.is_some() { (table(analysis, &measured)) }
        @if has_vectors { (polar_plots(analysis, &measured)) }
        (climate_figures(analysis))
    }
}

fn wind_in_words(analysis: &Analysis) -> String {
    let wind = &analysis.project.wind;
    let direction = match (wind.direction_deg, &analysis.climate.rose) {
        (Some(direction_deg), _) => format!("from {direction_deg}°"),
        (None, Some(_)) => "with its directions weighted by the wind rose".to_owned(),
        (None, None) => "from all directions alike".to_owned(),
    };
    format!("a wind of {} m/s {direction}", wind.speed_mps)
}

fn table(analysis: &Analysis, measured: &[Measured]) -> Markup {
    let part =
        |pick: fn(Budget) -> f64| move |it: &Measured| Some(pick(it.verdict.uncertainty?.budget));
    let share = |it: &Measured| analysis.availability(it.verdict);
    let table = HtmlTable::of(measured)
        .text("Point", |it| &it.point.name)
        .number("Intersection", ("°", 0), |it| it.verdict.intersection_deg)
        .group("Uncertainty")
        .number("Speed", ("m/s", 3), |it| Some(it.verdict.uncertainty?.speed_mps))
        .number("Direction", ("°", 2), |it| Some(it.verdict.uncertainty?.direction_deg))
        .group("Parts of the speed uncertainty (m/s)")
        .number("Radial speed", ("", 3), part(|budget| budget.radial_speed_mps))
        .number("Pointing", ("", 3), part(|budget| budget.pointing_mps))
        .number("Range", ("", 3), part(|budget| budget.range_mps))
        .number("Vertical wind", ("", 3), part(|budget| budget.vertical_wind_mps))
        .group("Estimated availability")
        .number("Time", ("%", 0), |it| Some(100.0 * share(it)?))
        .number("Samples", ("per 10 min", 1), |it| {
            Some(share(it)? * it.system.trajectory.samples_per_10_min() as f64)
        });
    html! { (table) }
}

/// All to one scale, so that they can be compared at a glance.
fn polar_plots(analysis: &Analysis, measured: &[Measured]) -> Markup {
    let plots: Vec<_> =
        (measured.iter().map(|it| (it.point, polar(analysis, it.point, it.verdict))))
            .filter(|(_, by_direction)| !by_direction.is_empty())
            .collect();
    let speeds = plots.iter().flat_map(|(_, plot)| plot).map(|(_, it)| it.speed_mps);
    let most_mps = speeds.fold(0.001, f64::max);
    html! {
        h3 { "Speed uncertainty by wind direction" }
        p.note { "In m/s, for wind from each direction. All plots share one scale." }
        div.figures.flowing.polars {
            @for (point, by_direction) in &plots {
                figure {
                    figcaption { b { (printable(&point.name)) } }
                    @let title = format!("Uncertainty at {}", point.name);
                    (charts::uncertainty(by_direction, most_mps, &title))
                }
            }
        }
    }
}

fn climate_figures(analysis: &Analysis) -> Markup {
    let climate = &analysis.climate;
    html! {
        @if climate.rose.is_some() || climate.availability.is_some() {
            h3 { "Wind and air" }
            div.figures.flowing {
                @if let Some(rose) = &climate.rose {
                    figure {
                        (charts::wind_rose(rose))
                        figcaption { b { "Wind rose. " } (printable(&rose.source)) }
                    }
                }
                @if let Some(availability) = &climate.availability {
                    figure {
                        (charts::availability(availability))
                        figcaption {
                            b { "Share of the time with data, against range. " }
                            "R80 is the range reached 80 % of the time; the nominal range is "
                            (format!("{:.0}", availability.nominal_range_m)) " m. "
                            (Availability::ASSUMPTION)
                        }
                    }
                }
            }
        }
    }
}
