//! Every beam of a system as a table, for any instrument.

use serde::Serialize;

use crate::error::Result;
use crate::export::cannot_encode;
use crate::export::text::{csv_file, csv_text, rounded, rounded_azimuth};
use crate::plan::{Analysis, System};

#[derive(Serialize)]
struct Row {
    stop: usize,
    point: String,
    lidar: String,
    /// This and the next are what the lidar must show.
    azimuth_deg: f64,
    elevation_deg: f64,
    range_m: f64,
    move_ms: u64,
    accumulation_ms: u32,
    north: &'static str,
    heading_offset_deg: f64,
    grid_azimuth_deg: f64,
    true_azimuth_deg: f64,
    x: f64,
    y: f64,
    z: f64,
    crs: String,
    true_elevation_deg: f64,
}

pub fn csv(analysis: &Analysis, system: &System) -> Result<Vec<u8>> {
    let instrument = &analysis.project.instrument;
    let crs = csv_text(&analysis.site.crs.to_string());
    let azimuth = |azimuth_deg| rounded_azimuth(azimuth_deg, 3);
    let mut table = csv::Writer::from_writer(Vec::new());
    for (index, lidar) in system.lidars.iter().enumerate() {
        for (number, stop) in (1..).zip(&system.trajectory.stops) {
            let (point, beam) = (&analysis.points()[stop.point], stop.beams[index]);
            let true_beam = system.verdicts[stop.point].sightings[index].beam;
            let row = Row {
                stop: number,
                point: csv_text(&point.name),
                lidar: csv_text(&lidar.name),
                azimuth_deg: azimuth(beam.azimuth_deg),
                elevation_deg: rounded(beam.elevation_deg, 3),
                range_m: rounded(beam.range_m, 2),
                move_ms: stop.move_ms,
                accumulation_ms: instrument.accumulation_ms,
                north: instrument.north.title(),
                heading_offset_deg: lidar.pointing.heading_offset_deg,
                grid_azimuth_deg: azimuth(true_beam.azimuth_deg),
                true_azimuth_deg: azimuth(true_beam.azimuth_deg + lidar.convergence_deg),
                x: rounded(point.position.x, 2),
                y: rounded(point.position.y, 2),
                z: rounded(point.position.z, 2),
                crs: crs.clone(),
                true_elevation_deg: rounded(true_beam.elevation_deg, 3),
            };
            table.serialize(row).map_err(cannot_encode)?;
        }
    }
    csv_file(table)
}
