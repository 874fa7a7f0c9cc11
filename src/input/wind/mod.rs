//! The wind rose, from a WAsP .tab file, a table of directions, or Windcube statistics.

mod columns;
mod heights;
mod nrg;
mod series;
#[cfg(test)]
mod tests;
mod wasp;
mod windcube;

use std::path::{Path, PathBuf};

pub use columns::{Quantity, WindColumn, WindTable};
use heights::{height_in, nearest};
pub use windcube::{WindcubeColumns, WindcubeTable};

use super::{extension, file_name, name_file};
use crate::error::{Error, Result};
use crate::files::read_limited;
use crate::geometry::{turn_deg, wrap_azimuth_deg};

/// Of a rose that is counted here: the customary twelve.
const SECTORS: usize = 12;
/// A month of ten-minute means. A shorter record shows the weather, not the climate.
const FEW_OBSERVATIONS: usize = 4320;

/// How often the wind comes from each direction.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WindRose {
    /// Of equal sectors, clockwise, the first centred on true north. They sum to 1.
    pub shares: Vec<f64>,
    /// Above ground, where the files say.
    pub height_m: Option<f64>,
    /// The files and what was taken from them, for a caption.
    pub source: String,
    pub warnings: Vec<String>,
}

/// What one file says.
struct Tally {
    /// In proportion to each sector's share.
    weights: Vec<f64>,
    /// How many there are in `weights`; `None` for a file that gives only shares.
    observations: Option<usize>,
    height_m: Option<f64>,
    warnings: Vec<String>,
}

impl WindRose {
    /// Reads one table of frequencies, or any number of records. Of several heights, the one
    /// nearest `hub_height_m` is taken.
    pub fn read(files: &[PathBuf], hub_height_m: f64) -> Result<Self> {
        let read = |file: &PathBuf| {
            let mut tally = Tally::parse(file, &read_limited(file)?, hub_height_m)
                .map_err(|error| error.in_file(file))?;
            if files.len() > 1 && tally.observations.is_none() {
                let problem = "a table of frequencies cannot be added to other files";
                return Err(Error::new(problem, "name it alone")
                    .in_file(file)
                    .of_setting("wind.rose"));
            }
            name_file(&mut tally.warnings, file);
            Ok(tally)
        };
        let tallies: Vec<Tally> = files.iter().map(read).collect::<Result<_>>()?;
        let ([file, ..], Some(mut tally)) = (files, tallies.into_iter().reduce(Tally::add)) else {
            return Err(Error::new("no file is named", "name one, or leave the key out")
                .of_setting("wind.rose"));
        };
        let total: f64 = tally.weights.iter().sum();
        if !total.is_normal() {
            let error = Error::new(
                "there is no usable wind direction in it",
                "check that it is the right file, with data near the hub height",
            );
            return Err(error.in_file(file));
        }
        let mut source = file_name(file);
        source.extend((files.len() > 1).then(|| format!(" and {} more", files.len() - 1)));
        source.extend(tally.observations.map(|count| format!(", {count} observations")));
        source.extend(tally.height_m.map(|height_m| format!(", {height_m} m above ground")));
        if let Some(count) = tally.observations.filter(|&count| count < FEW_OBSERVATIONS) {
            tally.warnings.push(format!("the wind rose rests on only {count} observations, which may not show the site's climate"));
        }
        if let Some(height_m) =
            tally.height_m.filter(|height_m| (height_m / hub_height_m - 1.0).abs() > 0.4)
        {
            tally.warnings.push(format!("the wind rose is for {height_m} m above ground, but the hubs are at {hub_height_m:.0} m"));
        }
        let shares = tally.weights.iter().map(|weight| weight / total).collect();
        Ok(Self { shares, height_m: tally.height_m, source, warnings: tally.warnings })
    }

    /// The true direction of each sector's centre, and its share.
    pub fn sectors(&self) -> impl Iterator<Item = (f64, f64)> {
        let width_deg = 360.0 / self.shares.len() as f64;
        self.shares.iter().enumerate().map(move |(i, &share)| (i as f64 * width_deg, share))
    }
}

impl Tally {
    fn parse(path: &Path, bytes: &[u8], hub_height_m: f64) -> Result<Self> {
        match extension(path).as_str() {
            "tab" => wasp::read(bytes),
            "sta" => windcube::read(bytes, hub_height_m),
            _ => series::read(bytes, hub_height_m),
        }
    }

    fn empty(height_m: Option<f64>) -> Self {
        Self { weights: vec![0.0; SECTORS], observations: Some(0), height_m, warnings: Vec::new() }
    }

    /// Equal sectors whose first is centred on `offset_deg`, shared out among sectors that start at
    /// north.
    fn of_sectors(frequencies: &[f64], offset_deg: f64) -> Self {
        let width_deg = 360.0 / frequencies.len() as f64;
        let mut tally =
            Self { weights: vec![0.0; frequencies.len()], observations: None, ..Self::empty(None) };
        for (i, &frequency) in frequencies.iter().enumerate() {
            tally.spread(offset_deg + i as f64 * width_deg, width_deg, frequency);
        }
        tally
    }

    /// Counts one direction. One on the edge of two sectors goes to the clockwise one.
    fn count(&mut self, direction_deg: f64) {
        let sectors = self.weights.len();
        let sector = wrap_azimuth_deg(direction_deg) * sectors as f64 / 360.0 + 0.5;
        self.weights[sector as usize % sectors] += 1.0;
        self.observations = self.observations.map(|count| count + 1);
    }

    /// Counts a direction that is only known to be within an arc, no wider than a half circle.
    fn count_arc(&mut self, centre_deg: f64, arc_deg: f64) {
        self.spread(centre_deg, arc_deg, 1.0);
        self.observations = self.observations.map(|count| count + 1);
    }

    fn spread(&mut self, centre_deg: f64, arc_deg: f64, weight: f64) {
        let width_deg = 360.0 / self.weights.len() as f64;
        for (i, sum) in self.weights.iter_mut().enumerate() {
            let apart_deg = turn_deg(i as f64 * width_deg, centre_deg).abs();
            let overlap_deg =
                (f64::midpoint(width_deg, arc_deg) - apart_deg).min(width_deg).min(arc_deg);
            // Sectors that only touch can seem to overlap by a rounding error.
            if overlap_deg > 1e-9 {
                *sum += weight * overlap_deg / arc_deg;
            }
        }
    }

    fn add(mut self, other: Self) -> Self {
        for (sum, weight) in self.weights.iter_mut().zip(other.weights) {
            *sum += weight;
        }
        self.observations = self.observations.zip(other.observations).map(|(a, b)| a + b);
        self.warnings.extend(other.warnings);
        if let Some((first, other)) = self.height_m.zip(other.height_m).filter(|(a, b)| a != b) {
            let warning = format!("the wind rose mixes directions from {first} m and {other} m");
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self
    }
}
