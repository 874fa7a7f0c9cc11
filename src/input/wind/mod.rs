//! The wind rose, from a table, WAsP's files, a windIO resource or Windcube statistics.
//!
//! Each reader gives a [`Tally`]. What it gives is checked against what is plausible here, once.

mod columns;
mod compass;
mod frequencies;
mod heights;
mod matrix;
mod nrg;
mod request;
mod resource;
mod sectors;
mod series;
mod source;
mod tables;
mod tally;
#[cfg(test)]
mod tests;
mod wasp_text;
mod wasp_xml;
mod windcube;

use std::path::{Path, PathBuf};

pub use columns::{WindColumn, WindQuantity, WindTable};
use request::Request;
use tally::Tally;
pub use windcube::WindcubeColumns;

use super::contents::Contents;
use super::file_names::{file_name, name_file};
use super::reading::{ColumnChoice, Reading};
use super::text::Text;
use super::yaml::is_yaml;
use crate::error::{Error, Result};
use crate::project::Wind;

/// A month of ten-minute means. A shorter record shows the weather, not the climate.
const FEW_OBSERVATIONS: usize = 4320;

/// How often the wind comes from each direction.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WindRose {
    /// Of equal sectors, clockwise, the first centred on true north. They sum to 1.
    pub shares: Vec<f64>,
    /// Above ground, where the files say.
    pub height_m: Option<f64>,
    /// The files, with the count of observations and the height, for a caption.
    pub source: String,
    pub reading: Reading,
    pub warnings: Vec<String>,
}

impl WindRose {
    /// Reads the project's rose: one table of frequencies, or any number of records. Of several
    /// heights, the one nearest `hub_height_m` is taken unless the project chooses.
    pub fn load(wind: &Wind, hub_height_m: f64) -> Result<Option<Self>> {
        let request = Request { wind, hub_height_m, may_change_height: false };
        let rose = wind.rose.as_ref().map(|files| Self::from_files(&files.0, request));
        rose.transpose().map_err(|error| error.of_setting("wind.rose"))
    }

    /// The columns to choose from, for a file that could not be read without a choice.
    pub fn columns_of(path: &Path) -> Result<Vec<ColumnChoice>> {
        let first = Contents::open_all(path)?.into_iter().next();
        let table = first.as_ref().map(WindTable::parse).transpose()?;
        Ok(table.map(|wind| ColumnChoice::all(&wind.table)).unwrap_or_default())
    }

    /// The true direction of each sector's centre, and its share.
    pub fn sectors(&self) -> impl Iterator<Item = (f64, f64)> {
        let width_deg = 360.0 / self.shares.len() as f64;
        self.shares.iter().enumerate().map(move |(i, &share)| (i as f64 * width_deg, share))
    }

    /// The sector that most wind comes from.
    pub fn main_sector(&self) -> (f64, f64) {
        self.sectors()
            .fold((0.0, 0.0), |most, sector| if sector.1 > most.1 { sector } else { most })
    }

    /// What was read and what came of it, in one line.
    pub fn description(&self) -> String {
        let (direction_deg, share) = self.main_sector();
        let (reading, percent) = (self.reading.words(), 100.0 * share);
        format!("{}; {reading}; most wind from {direction_deg:.0}° ({percent:.0} %)", self.source)
    }

    fn from_files(files: &[PathBuf], request: Request) -> Result<Self> {
        let (mut tally, mut count) = read_all(files, request)?;
        // One day of fog at a height is no reason to leave it, so this is judged over all files.
        if tally.observations == Some(0) {
            (tally, count) = read_all(files, Request { may_change_height: true, ..request })?;
        }
        let total: f64 = tally.weights.iter().sum();
        if !total.is_normal() {
            let error = Error::new(
                "there is no usable wind direction in it",
                "check that it is the right file",
            );
            return Err(error.in_file(&files[0]));
        }
        let mut source = file_name(&files[0]);
        source.extend((files.len() > 1).then(|| format!(" and {} more", files.len() - 1)));
        source.extend(tally.observations.map(|count| format!(", {count} observations")));
        source.extend(tally.height_m.map(|height_m| format!(", {height_m} m above ground")));
        let Tally { weights, observations, height_m, reading, mut warnings } = tally;
        if count > files.len() {
            warnings
                .push(format!("the wind rose adds up {count} files, as if they were of one site"));
        }
        let shares = weights.iter().map(|weight| weight / total).collect();
        let mut rose = Self { shares, height_m, source, reading, warnings };
        rose.warn_of_idle_settings(request.wind);
        rose.warn_of_the_implausible(observations, request.hub_height_m);
        Ok(rose)
    }

    fn warn_of_idle_settings(&mut self, wind: &Wind) {
        let has_no_columns = self.reading.choices.columns.is_empty();
        let idle = [
            (Wind::ROSE_COLUMN, wind.rose_column.is_some() && has_no_columns),
            (Wind::ROSE_WEIGHT, wind.rose_weight.is_some() && has_no_columns),
            (Wind::ROSE_UNIT, wind.rose_unit.is_some() && has_no_columns),
            (Wind::ROSE_HEIGHT, wind.rose_height_m.is_some() && self.height_m.is_none()),
            (
                Wind::ROSE_ROUGHNESS,
                wind.rose_roughness_m.is_some() && self.reading.roughness_m.is_none(),
            ),
        ];
        for (setting, _) in idle.into_iter().filter(|&(_, is_idle)| is_idle) {
            self.warnings.push(format!(
                "{} has no effect: the rose's file offers no such choice",
                setting.path()
            ));
        }
    }

    fn warn_of_the_implausible(&mut self, observations: Option<usize>, hub_height_m: f64) {
        let (direction_deg, most) = self.main_sector();
        let is_short = observations.filter(|&count| count < FEW_OBSERVATIONS);
        let is_far = self.height_m.filter(|height_m| (height_m / hub_height_m - 1.0).abs() > 0.4);
        let is_even = most * (self.shares.len() as f64) < 1.02;
        let is_stuck = most > 0.98 && observations.is_some() && is_short.is_none();
        let doubts = [
            is_short.map(|count| format!("the wind rose rests on only {count} observations, which may not show the site's climate")),
            is_far.map(|height_m| format!("the wind rose is for {height_m} m above ground, but the hubs are at {hub_height_m:.0} m")),
            is_even.then(|| "the wind rose is the same in all directions, as no real climate is; check how it was read".into()),
            is_stuck.then(|| format!("nearly all the wind in the rose comes from {direction_deg:.0}°; check the column, and that the vane turned")),
        ];
        self.warnings.extend(doubts.into_iter().flatten());
    }
}

/// The sum of the files and of those packed in them, and how many that is.
fn read_all(files: &[PathBuf], request: Request) -> Result<(Tally, usize)> {
    let mut tallies = Vec::new();
    for file in files {
        let members = Contents::open_all(file)?;
        for contents in &members {
            let mut tally =
                read(contents, request).map_err(|error| error.in_file(&contents.path))?;
            if files.len() * members.len() > 1 && tally.observations.is_none() {
                let problem = "a table of frequencies cannot be added to other files";
                return Err(Error::new(problem, "name it alone").in_file(&contents.path));
            }
            name_file(&mut tally.warnings, &contents.path);
            tallies.push(tally);
        }
    }
    let count = tallies.len();
    let sum = tallies.into_iter().reduce(Tally::add);
    Ok((
        sum.ok_or_else(|| Error::new("no file is named", "name one, or leave the key out"))?,
        count,
    ))
}

fn read(contents: &Contents, request: Request) -> Result<Tally> {
    let text = || Text::decode(&contents.bytes).map(|decoded| decoded.text);
    match contents.extension.as_str() {
        _ if wasp_xml::is_one(&contents.bytes) => wasp_xml::read(&text()?, request),
        "tab" | "owc" => wasp_text::read_observed(&text()?),
        "lib" | "gwc" => wasp_text::read_atlas(&text()?, request),
        "sta" => windcube::read(&contents.bytes, request),
        kind if is_yaml(kind) => resource::read(contents, request),
        _ => tables::read(contents, request),
    }
}
