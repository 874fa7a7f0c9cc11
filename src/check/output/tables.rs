//! `wind.csv` and `radial_speeds.csv`: a row for each ten minutes that have enough samples.

use crate::check::outcome::Outcome;
use crate::check::wind::Doubts;
use crate::error::Result;
use crate::export::cannot_encode;
use crate::export::text::{csv_file, csv_text, rounded, rounded_azimuth};
use crate::measured::utc;

pub fn wind(outcome: &Outcome) -> Result<Vec<u8>> {
    let header = [
        "time",
        "point",
        "speed",
        "direction",
        "speed_std",
        "samples",
        "speed_min",
        "speed_max",
        "speed_uncertainty",
        "direction_uncertainty",
        "lidars",
        "doubts",
    ];
    let mut rows: Vec<_> = (outcome.points.iter())
        .flat_map(|point| point.wind.iter().map(move |period| (point, period)))
        .collect();
    rows.sort_by(|a, b| a.1.start_s.total_cmp(&b.1.start_s));
    let rows = rows.into_iter().map(|(point, wind)| {
        let doubts = Doubts::NAMES.into_iter().zip(wind.doubts.flags()).filter(|&(_, holds)| holds);
        let doubts = doubts.map(|(name, _)| name).chain(outcome.invented.then_some("invented"));
        [
            utc(wind.start_s),
            csv_text(&point.name),
            decimal(wind.speed_mps, 3),
            format!("{:.2}", rounded_azimuth(wind.direction_deg.into(), 2)),
            decimal(wind.speed_std_mps, 3),
            wind.samples.to_string(),
            decimal(wind.speed_min_mps, 3),
            decimal(wind.speed_max_mps, 3),
            decimal(wind.speed_uncertainty_mps, 3),
            decimal(wind.direction_uncertainty_deg, 2),
            wind.lidars.to_string(),
            doubts.collect::<Vec<_>>().join(" "),
        ]
    });
    table(header, rows)
}

pub fn radial_speeds(outcome: &Outcome) -> Result<Vec<u8>> {
    let header =
        ["time", "point", "lidar", "radial_speed", "radial_speed_std", "samples", "rays", "cnr"];
    let needed = outcome.plan.analysis.project.checking.min_samples;
    let beams =
        outcome.lidars.iter().flat_map(|lidar| lidar.beams.iter().map(move |beam| (lidar, beam)));
    let rows = beams.flat_map(|(lidar, beam)| {
        beam.periods.iter().filter(move |period| period.samples >= needed).map(|period| {
            [
                utc(period.start_s),
                csv_text(&beam.planned.point_name),
                csv_text(lidar.name()),
                decimal(period.radial_mps, 3),
                decimal(period.radial_std_mps, 3),
                period.samples.to_string(),
                period.rays.to_string(),
                decimal(period.cnr_db, 2),
            ]
        })
    });
    table(header, rows)
}

fn table<const N: usize>(
    header: [&str; N],
    mut rows: impl Iterator<Item = [String; N]>,
) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(header).map_err(cannot_encode)?;
    rows.try_for_each(|row| table.write_record(row)).map_err(cannot_encode)?;
    csv_file(table)
}

/// Empty for a missing value.
fn decimal(value: f32, places: u8) -> String {
    let (value, places) = (rounded(value.into(), places.into()), usize::from(places));
    if value.is_finite() { format!("{value:.places$}") } else { String::new() }
}
