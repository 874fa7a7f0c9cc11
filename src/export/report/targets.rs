//! The hard targets: which of them each lidar sees, and where to look for them.

use maud::{Markup, html};

use crate::export::html::HtmlTable;
use crate::export::text::{printable, rounded_azimuth};
use crate::plan::Plan;
use crate::pointing_calibration::{TargetSurvey, Visibility};

pub fn section(Plan { analysis, design, .. }: &Plan) -> Markup {
    let surveys = TargetSurvey::all(analysis, design);
    html! {
        @if !surveys.is_empty() {
            h2 { "Hard targets" }
            p {
                "These are the angles that each lidar should show for a target. Scan round them, and \
                note the angles of the echo in the lidar's targets file. Then “cpt calibrate \
                pointing” gives the lidar's heading and tilt."
            }
            @for survey in &surveys {
                p { (printable(&survey.in_words())) }
                (HtmlTable::of(&survey.views)
                    .flagging(|view| view.visibility != Visibility::InSight)
                    .text("Target", |view| &view.target)
                    .number("Azimuth", ("°", 2), |view| Some(rounded_azimuth(view.shown?.azimuth_deg, 2)))
                    .number("Elevation", ("°", 2), |view| Some(view.shown?.elevation_deg))
                    .number("Range", ("m", 0), |view| Some(view.shown?.range_m))
                    .text("View", |view| view.visibility.in_words()))
            }
        }
    }
}
