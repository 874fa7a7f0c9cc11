//! The hard targets that a lidar may see, as a table to fill in and give to the calibration.

use serde::Serialize;

use crate::error::Result;
use crate::export::cannot_encode;
use crate::export::text::{csv_file, csv_text, rounded_azimuth};
use crate::pointing_calibration::{TargetSurvey, Visibility};

#[derive(Serialize)]
struct Row {
    name: String,
    x: String,
    y: String,
    z: String,
    /// This and the next three are for the field team.
    azimuth: (),
    elevation: (),
    range: (),
    scan: (),
    expected_azimuth: String,
    expected_elevation: String,
    expected_range: String,
}

/// `None` if the lidar sees no target.
pub fn csv(survey: &TargetSurvey) -> Result<Option<Vec<u8>>> {
    // Always two decimals: with three, a point could be taken to separate thousands.
    let number = |value: f64| crate::export::html::number(value, 2);
    let rows: Vec<Row> = (survey.views.iter())
        .filter(|view| !matches!(view.visibility, Visibility::Hidden(_)))
        .filter_map(|view| {
            let (position, beam) = (view.position?, view.shown?);
            Some(Row {
                name: csv_text(&view.target),
                x: number(position.x),
                y: number(position.y),
                z: number(position.z),
                azimuth: (),
                elevation: (),
                range: (),
                scan: (),
                expected_azimuth: number(rounded_azimuth(beam.azimuth_deg, 2)),
                expected_elevation: number(beam.elevation_deg),
                expected_range: number(beam.range_m),
            })
        })
        .collect();
    let mut table = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| table.serialize(row)).map_err(cannot_encode)?;
    (!rows.is_empty()).then(|| csv_file(table)).transpose()
}
