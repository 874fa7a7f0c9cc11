//! The printable report of a calibration.

use maud::{Markup, html};

use super::calibration::SpeedCalibration;
use super::charts::SpeedChart;
use super::method::Method;
use crate::export::html::{self, Chart, HtmlTable};
use crate::export::svg::{ACCENT, INK};
use crate::export::text::{printable, rounded};
use crate::input::file_name;
use crate::measured::{PERIOD_S, utc};
use crate::project::{InputUncertainty, Quantity, Setting};

pub fn page(calibration: &SpeedCalibration) -> String {
    let SpeedCalibration { selection, projection, shown_beam, gain, .. } = calibration;
    let mut starts_s = selection.periods.iter().map(|period| period.mast.start_s);
    let (first_s, last_s) =
        (starts_s.next().unwrap_or_default(), starts_s.next_back().unwrap_or_default());
    let byline = [
        format!("{} to {}", utc(first_s), utc(last_s + PERIOD_S)),
        format!("cpt {}", env!("CARGO_PKG_VERSION")),
    ];
    let offered = calibration.as_input_uncertainty(InputUncertainty::default());
    let body = html! {
        p.result {
            (format!("The lidar reads {:.2} % {} than the mast. ", 100.0 * (gain - 1.0).abs(), if *gain < 1.0 { "lower" } else { "higher" }))
            (format!("Divide its radial speeds by {gain:.4} to correct them."))
        }
        (HtmlTable::of(&calibration.summary()).text("Result", |it| it.0).text("Value", |it| &it.1))
        p.note { "U is the expanded uncertainty (k = 2) of a corrected speed. Each ± is twice the standard uncertainty that the scatter gives." }
        (html::warnings(&calibration.warnings))
        p {
            (format!(
                "The gate is {:.0} m along the beam that the lidar shows at azimuth {:.2}°. Its elevation is {:.2}°. ",
                shown_beam.range_m, shown_beam.azimuth_deg, projection.elevation_deg
            ))
            (printable(&format!("The mast record is {}: {}.", file_name(&calibration.request.mast), calibration.mast_columns)))
        }
        div.figures { @for chart in SpeedChart::all(calibration) { (figure(chart)) } }
        h2 { "Bins" }
        (bins(calibration))
        h2 { "For the project" }
        p {
            (format!("Under [uncertainty], set radial_speed = {} and gain = {}. ", offered.radial_speed_mps, offered.gain))
            "These standard uncertainties include the gain's distance from 1, since cpt does not correct speeds."
        }
        h2 { "Method" }
        p {
            "After Borraccino, Courtney and Wagner (2016), doi:10.3390/rs8110907. The reference is the cup's "
            "speed projected on the beam. The gain is a regression through zero on the means of the bins. "
            "This report claims conformity with no standard."
        }
        (HtmlTable::of(&selection.steps).text("Filter", |it| &it.0).count("Periods left", |it| Some(it.1 as u64)))
        (settings(&calibration.request.method.settings()))
    };
    html::page("Speed calibration", &calibration.lidar, &byline, &body)
}

fn figure(SpeedChart { title, caption, units, dots, line, .. }: SpeedChart) -> Markup {
    let label = |axis: usize| move |value: f64| format!("{}{}", rounded(value, 4), units[axis]);
    let chart = Chart::default().dots(ACCENT, dots).line(INK, line);
    html! { figure { (chart.svg([330.0, 190.0], title, label(0), label(1))) figcaption { (caption) } } }
}

fn bins(calibration: &SpeedCalibration) -> Markup {
    let speed = ("m/s", 3);
    let table = HtmlTable::of(&calibration.bins)
        .number("Reference", speed, |bin| Some(bin.reference_mps))
        .number("Lidar", speed, |bin| Some(bin.lidar_mps))
        .count("Periods", |bin| Some(bin.periods as u64))
        .group("Standard uncertainty")
        .number("Cup", speed, |bin| Some(bin.budget.cup_mps))
        .number("Position", speed, |bin| Some(bin.budget.position_mps))
        .number("Angles", speed, |bin| Some(bin.budget.angles_mps))
        .number("Gain", speed, |bin| Some(bin.budget.gain_mps))
        .group("Expanded (k = 2)")
        .number("Speed", speed, |bin| Some(bin.expanded_uncertainty_mps))
        .number("Share", ("%", 2), |bin| Some(bin.expanded_percent()));
    html! { (table) }
}

fn settings(settings: &[(Setting, f64)]) -> Markup {
    let inputs: Vec<_> =
        settings.iter().filter(|(setting, _)| setting.table == Method::UNCERTAINTIES).collect();
    let table = HtmlTable::of(&inputs)
        .text("Input to the budget", |(setting, _)| setting.label)
        .text("Value", |(setting, value)| {
            format!("{value}{}", setting.quantity.map(Quantity::suffix).unwrap_or_default())
        })
        .text("Meaning", |(setting, _)| setting.help);
    html! { (table) }
}
