//! The result of a pointing calibration: calibration.json, and a short report.

use std::path::Path;

use maud::{Markup, html};
use serde_json::{Map, Value, json};

use super::html::{self, Chart, HtmlTable};
use super::svg::{ACCENT, INK, MUTED, WARNING};
use super::text::{printable, rounded};
use super::{OutputFolder, Written};
use crate::error::Result;
use crate::plan::Analysis;
use crate::pointing_calibration::{Calibration, Parameter, Residual, USUAL_UNCERTAINTY_DEG};
use crate::words::counted;

const FORMAT: u32 = 1;

/// Writes in the place of this lidar's earlier calibration in `folder`.
pub fn write_calibration(
    calibration: &Calibration,
    analysis: &Analysis,
    folder: &Path,
) -> Result<Written> {
    let output = OutputFolder::open(folder, &format!("pointing-{}", calibration.lidar.name))?;
    output.write("calibration.json", format!("{:#}\n", document(calibration, analysis)))?;
    output.write("report.html", page(calibration, analysis))?;
    output.commit()
}

fn document(calibration: &Calibration, analysis: &Analysis) -> Value {
    let (mut values, mut uncertainties) = (Map::new(), Map::new());
    for parameter in Parameter::ALL {
        let (value_deg, uncertainty_deg) = calibration.fitted_deg(parameter).unzip();
        values.insert(parameter.key().into(), json!(value_deg));
        uncertainties.insert(parameter.key().into(), json!(uncertainty_deg));
    }
    let range = calibration.range_offset;
    uncertainties.insert("range_offset".into(), json!(range.and_then(|it| it.uncertainty_m)));
    let not_fitted = Parameter::ALL.into_iter().filter(|&it| calibration.fitted_deg(it).is_none());
    let at = calibration.lidar.position;
    let mut document = json!({
        "format": FORMAT,
        "lidar": calibration.lidar.name, "x": at.x, "y": at.y, "z": at.z,
        "crs": analysis.site.crs.definition(),
        "north": analysis.project.instrument.north,
    });
    let rest = [
        ("range_offset", json!(range.map(|it| it.value_m))),
        ("uncertainty", uncertainties.into()),
        ("not_determined", not_fitted.map(Parameter::key).collect()),
        ("targets", calibration.residuals.iter().map(target).collect()),
        ("warnings", json!(calibration.warnings)),
    ];
    for (key, value) in values.into_iter().chain(rest.map(|(key, value)| (key.to_owned(), value))) {
        document[key] = value;
    }
    document
}

fn target(residual: &Residual) -> Value {
    let Residual { observation: seen, true_beam, .. } = residual;
    json!({
        "name": seen.name, "x": seen.position.x, "y": seen.position.y, "z": seen.position.z,
        "azimuth": seen.azimuth_deg,
        "elevation": seen.elevation_deg,
        "range": seen.range_m,
        "uncertainty": seen.uncertainty_deg,
        "true_azimuth": true_beam.azimuth_deg,
        "true_elevation": true_beam.elevation_deg,
        "true_range": true_beam.range_m,
        "azimuth_residual": residual.azimuth_deg,
        "elevation_residual": residual.elevation_deg,
        "range_residual": residual.range_m,
        "outlier": !residual.fits,
    })
}

fn page(calibration: &Calibration, analysis: &Analysis) -> String {
    let Calibration { lidar, residuals, .. } = calibration;
    let (project, at) = (&analysis.project, lidar.position);
    let (north, used) =
        (project.instrument.north.title(), residuals.iter().filter(|it| it.fits).count());
    let summary = calibration.summary();
    let values = HtmlTable::of(&summary)
        .text("Value", |(title, _)| title)
        .text("Result", |(_, words)| words);
    let body = html! {
        p.result {
            "The pointing of " (printable(&lidar.name)) ", from " (used) " of " (counted(residuals.len(), "hard target")) "."
        }
        (values)
        p.note {
            "Each ± is a standard uncertainty (68 %). A target for which none is stated counts as seen to "
            (USUAL_UNCERTAINTY_DEG) "°. An error in the lidar's own position is not included."
        }
        (html::warnings(&calibration.warnings))
        h2 { "Targets" }
        (charts(calibration))
        (targets(residuals))
        p.note { "A residual is what the lidar showed, less what the fit predicts. True azimuths are from " (north) "." }
        h2 { "How to read the values" }
        p {
            "A lidar that shows azimuth a and elevation e sends its beam at azimuth A = a + heading offset, \
            clockwise from " (north) ". The beam's elevation is close to e + elevation offset + tilt north · cos A + \
            tilt east · sin A. The fit uses the exact rotation. The true range is the shown one plus the range offset."
        }
        p {
            "With these angles in the project, the instrument files are corrected for them: export the plan \
            again, and do not enter them in the lidar as well. They hold until the lidar is moved or its feet settle."
        }
    };
    let place =
        format!("{} at {:.2}, {:.2}, {:.2} m above sea level", lidar.name, at.x, at.y, at.z);
    html::page("Pointing calibration", &project.name, &[place, analysis.site.crs.name()], &body)
}

fn charts(calibration: &Calibration) -> Markup {
    let degrees = |value: f64| format!("{}°", rounded(value, 4));
    let figure = |title: &str, curve: Vec<[f64; 2]>, spot: fn(&Residual) -> [f64; 2]| {
        let spots = |fits| calibration.residuals.iter().filter(move |it| it.fits == fits).map(spot);
        let chart = Chart::default()
            .including([[0.0, -USUAL_UNCERTAINTY_DEG], [360.0, USUAL_UNCERTAINTY_DEG]])
            .dashes(MUTED, [[0.0, 0.0], [360.0, 0.0]])
            .line(ACCENT, curve)
            .dots(INK, spots(true))
            .dots(WARNING, spots(false));
        html! { figure { figcaption { b { (title) } ", by azimuth" } (chart.svg([330.0, 170.0], title, degrees, degrees)) } }
    };
    html! {
        div.figures {
            (figure("True less shown elevation", calibration.elevation_curve().collect(), Residual::elevation_error))
            (figure("Azimuth residual", Vec::new(), |it| [it.true_beam.azimuth_deg, it.azimuth_deg]))
        }
        (html::key([(ACCENT, "Fit, for a level beam"), (INK, "Target"), (WARNING, "Target that is left out")]))
    }
}

fn targets(residuals: &[Residual]) -> HtmlTable<'_, Residual> {
    HtmlTable::of(residuals)
        .flagging(|it| !it.fits)
        .text("Target", |it| {
            format!("{}{}", it.observation.name, if it.fits { "" } else { " (left out)" })
        })
        .group("True")
        .number("Azimuth", ("°", 3), |it| Some(it.true_beam.azimuth_deg))
        .number("Elevation", ("°", 3), |it| Some(it.true_beam.elevation_deg))
        .number("Range", ("m", 0), |it| Some(it.true_beam.range_m))
        .group("Shown")
        .number("Azimuth", ("°", 3), |it| Some(it.observation.azimuth_deg))
        .number("Elevation", ("°", 3), |it| Some(it.observation.elevation_deg))
        .group("Residual")
        .number("Azimuth", ("°", 3), |it| Some(it.azimuth_deg))
        .number("Elevation", ("°", 3), |it| Some(it.elevation_deg))
        .number("Range", ("m", 1), |it| it.range_m)
}
