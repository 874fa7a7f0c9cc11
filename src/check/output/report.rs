//! `report.html`: the findings, and the tables and plots behind them.

use std::cmp::Reverse;

use maud::{Markup, html};

use super::sketch::{self, css};
use crate::check::outcome::{CheckedPoint, Health, Outcome};
use crate::check::plots::{Graph, Stroke, Subject};
use crate::check::record::LidarRecord;
use crate::check::wording::{duration, percent, stretch};
use crate::export::html::{self, Chart, HtmlTable};
use crate::export::text::printable;

/// Plots of more points than this help nobody. The worst points come first.
const MOST_PLOTTED_POINTS: usize = 24;

pub fn page(outcome: &Outcome) -> String {
    let span = outcome.span();
    let body = html! {
        p.result { (printable(&outcome.overview())) }
        (html::tiles([
            (Some(outcome.findings.len().to_string()), if outcome.findings.len() == 1 { "finding" } else { "findings" }),
            (Some(percent(outcome.availability())), "availability"),
            (span.map(|span| duration(span.length_s())), "of logs"),
            (outcome.r80().map(|r80| r80.to_string()), "measured R80"),
        ]))
        (html::warnings(&outcome.warnings))
        (findings(outcome))
        (points(outcome))
        (lidars(outcome))
        (each_point(outcome))
    };
    let kind = if outcome.invented { "Campaign check of invented logs" } else { "Campaign check" };
    let byline = [
        span.map(|span| format!("Logs {}", stretch(span.from_s, span.to_s))).unwrap_or_default(),
        outcome.plan.analysis.site.crs.name(),
        format!("cpt {}", env!("CARGO_PKG_VERSION")),
    ];
    html::page(kind, &outcome.plan.analysis.project.name, &byline, &body)
}

fn findings(outcome: &Outcome) -> Markup {
    let colours = Health::ALL.map(|health| (css(health.rgb()), health.meaning()));
    html! {
        h2 { "Findings" }
        @if outcome.findings.is_empty() { p { "None: the lidars do what was planned." } }
        @for finding in &outcome.findings {
            section.warnings {
                h3 { (printable(&finding.heading())) }
                p { (printable(&finding.evidence)) }
                p { b { "What to do. " } (printable(&finding.cure)) }
            }
        }
        @if let Some(sketch) = sketch::beams(outcome) {
            figure {
                (sketch)
                (html::key(colours.iter().map(|(colour, meaning)| (colour.as_str(), *meaning))))
                figcaption { "The beams from above, with grid north up. A cross is a hard target." }
            }
        }
        @if !outcome.notes.is_empty() {
            h3 { "Also worth knowing" }
            ul { @for note in &outcome.notes { li { (printable(note)) } } }
        }
    }
}

fn points(outcome: &Outcome) -> Markup {
    let table = HtmlTable::of(&outcome.points)
        .text("Point", |point| &point.name)
        .number("Availability", ("%", 0), |point| Some(100.0 * point.availability))
        .number("10 minutes with a mean", ("%", 0), |point| Some(100.0 * point.mean_availability))
        .number("Mean speed", ("m/s", 2), CheckedPoint::mean_speed_mps)
        .flagging(|point| outcome.point_health(point) == Health::Poor);
    let subjects = if outcome.wind_rows() > 0 {
        &[Subject::Speed, Subject::Direction][..]
    } else {
        &[Subject::Speed]
    };
    html! {
        h2 { "Points and wind" }
        div.figures { @for subject in subjects { (figure(&subject.graph(outcome, None))) } }
        (table)
        p.note {
            "Availability is the share of the samples that the lidars' cycle allows which gave a \
             wind vector, or a radial speed where only one lidar has logs. A mean needs "
            (outcome.plan.analysis.project.checking.min_samples) " samples. Times are in UTC."
        }
    }
}

fn lidars(outcome: &Outcome) -> Markup {
    let planned_m = outcome.plan.analysis.project.limits.range_m;
    let table = HtmlTable::of(&outcome.lidars)
        .text("Lidar", LidarRecord::name)
        .text("Make", |lidar| lidar.make.name())
        .count("Rays", |lidar| Some(lidar.logged.rays))
        .count("On the plan", |lidar| Some(lidar.on_plan.rays))
        .number("Cycle", ("s", 3), LidarRecord::cycle_s)
        .number("Planned cycle", ("s", 3), |lidar| Some(lidar.planned_cycle_s))
        .number("Planned R80", ("m", 0), |_| Some(planned_m))
        .text("Measured R80", |lidar| {
            lidar.signal().r80().map_or("none".into(), |r80| r80.to_string())
        });
    html! {
        h2 { "Lidars" }
        div.figures {
            @for subject in [Subject::Availability, Subject::Reach] { (figure(&subject.graph(outcome, None))) }
        }
        (table)
        p.note {
            "R80 is the farthest range with signal 80 % of the time, hard targets aside. It \
             follows the weather, so a few days say little about a year."
        }
        @for lidar in &outcome.lidars { (beams(outcome, lidar)) }
    }
}

fn beams(outcome: &Outcome, lidar: &LidarRecord) -> Markup {
    let known = |value: f64| value.is_finite().then_some(value);
    let table = HtmlTable::of(&lidar.beams)
        .text("Point", |beam| &beam.planned.point_name)
        .number("Range", ("m", 0), |beam| Some(beam.planned.on_grid.range_m))
        .number("Gate", ("m", 0), |beam| known(beam.gate_m.value()))
        .count("Rays", |beam| Some(beam.rays))
        .number("Availability", ("%", 0), |beam| Some(100.0 * lidar.availability(beam)))
        .number("Mean CNR", ("dB", 1), |beam| known(beam.cnr_db.value()))
        .number("Hard target", ("m", 0), |beam| Some(beam.hard_targets().first()?.range_m.value()))
        .flagging(|beam| outcome.beam_health(lidar, beam) == Health::Poor);
    let window_db = &lidar.filter.window_db;
    html! {
        h3 { "The beams of " (printable(lidar.name())) }
        (table)
        p.note { "A sample has a CNR from " (window_db.start()) " to " (window_db.end()) " dB." }
    }
}

fn each_point(outcome: &Outcome) -> Markup {
    let mut points: Vec<&CheckedPoint> = outcome.points.iter().collect();
    points.sort_by_cached_key(|point| Reverse(outcome.point_health(point)));
    html! {
        h2 { "Each point" }
        @if points.len() > MOST_PLOTTED_POINTS { p.note { "Of the " (MOST_PLOTTED_POINTS) " points that do worst." } }
        div.figures.flowing {
            @for point in points.into_iter().take(MOST_PLOTTED_POINTS) {
                @for subject in [Subject::Signal, Subject::Speed] { (figure(&subject.graph(outcome, Some(point)))) }
            }
        }
    }
}

fn figure(graph: &Graph) -> Markup {
    let [first_x, _] = graph.x_span().unwrap_or_default();
    let frame = Chart::default().including(graph.y_span.map(|y| [first_x, y]));
    let chart = graph.curves.iter().fold(frame, |chart, curve| {
        let (colour, values) = (css(curve.rgb), curve.values.iter().copied());
        match curve.stroke {
            Stroke::Line => chart.line(&colour, values).dots(&colour, curve.lone_values()),
            Stroke::Dots => chart.dots(&colour, values),
            Stroke::Guide => chart.dashes(&colour, values),
        }
    });
    let (guides, measured): (Vec<_>, Vec<_>) =
        graph.curves.iter().partition(|curve| curve.stroke == Stroke::Guide);
    let colours: Vec<String> = measured.iter().map(|curve| css(curve.rgb)).collect();
    let guides: Vec<&str> = guides.iter().map(|curve| curve.name.as_str()).collect();
    let title = printable(&graph.title);
    html! {
        figure {
            (chart.svg([330.0, 170.0], &title, |x| graph.x.label(x), |y| format!("{y}{}", graph.y_unit)))
            figcaption {
                b { (title) }
                @if !guides.is_empty() { ". Dashed: " (printable(&guides.join("; "))) "." }
                (html::key(colours.iter().zip(measured).map(|(colour, curve)| (colour.as_str(), curve.name.as_str()))))
            }
        }
    }
}
