//! Tells a time series from a table of frequencies, and finds the weights of the rows.

use super::columns::{WindTable, is_sector};
use super::compass::angle;
use super::frequencies::SectorColumn;
use super::heights::{height_in, nearest};
use super::request::Request;
use super::sectors::{frequency, is_whole};
use super::source::{self, Chosen, Source};
use super::tally::Tally;
use super::{matrix, series};
use crate::error::{Error, Result};
use crate::input::contents::Contents;
use crate::input::reading::ColumnChoice;
use crate::input::record::{COUNT, WEIGHT, has_times, is_weight, keep_rows_of_one_shape};
use crate::input::table::{Table, column_name};
use crate::project::Wind;

const WEIGHT_KEY: &str = "wind.rose_weight";
/// A longer table with a column of frequencies may be a series that logs a frequency.
const MOST_SECTORS: usize = 361;

pub fn read(contents: &Contents, request: Request) -> Result<Tally> {
    let mut wind = WindTable::parse(contents)?;
    let is_chosen = request.wind.rose_column.is_some() || request.wind.rose_weight.is_some();
    let by_class = if is_chosen { None } else { matrix::read(&wind.table)? };
    let mut tally = match by_class {
        Some(tally) => tally,
        None => read_columns(&mut wind, request)?,
    };
    tally.reading.choices.columns = ColumnChoice::all(&wind.table);
    tally.warnings.append(&mut wind.table.warnings);
    Ok(tally)
}

fn read_columns(wind: &mut WindTable, request: Request) -> Result<Tally> {
    let Wind { rose_column, rose_unit, .. } = request.wind;
    let all_rows = wind.table.rows().len();
    let chosen = source::choose(wind, request)?;
    let at_other_heights = all_rows - wind.table.rows().len();
    let table = &mut wind.table;
    let direction = chosen.as_ref().map(|chosen| chosen.source);
    let sectors = match direction {
        Some(Source::Components { .. }) => None,
        _ => SectorColumn::find(
            table,
            direction.map(Source::column),
            rose_column.is_some(),
            *rose_unit,
        ),
    };
    let shape = Shape {
        table,
        direction: direction.map(Source::column),
        sectors: sectors.as_ref(),
        has_times: has_times(table),
    };
    let mut warnings = Vec::new();
    let weight = shape.weights(request, &mut warnings)?;
    let (mut tally, chosen) = match sectors.zip(weight) {
        Some((sectors, weight)) => (sectors.tally(table, weight)?, chosen),
        None => {
            let chosen = chosen.map_or_else(|| source::by_values(table), Ok)?;
            keep_rows_of_one_shape(table, chosen.source.column())?;
            (series::read(table, chosen.source, *rose_unit, weight)?, Some(chosen))
        }
    };
    if let Some(Chosen { height_m, heights_m, .. }) = chosen {
        (tally.height_m, tally.reading.choices.heights_m) = (height_m, heights_m);
    }
    tally.height_m = tally.height_m.or_else(|| height_in(&table.header[weight?]));
    tally.reading.rows.iter_mut().for_each(|rows| rows.all += at_other_heights);
    tally.warnings.extend(warnings);
    Ok(tally)
}

/// What is known of a table before its weights are.
struct Shape<'a> {
    table: &'a Table,
    direction: Option<usize>,
    /// Where the directions go round the compass in even steps.
    sectors: Option<&'a SectorColumn>,
    has_times: bool,
}

impl Shape<'_> {
    /// The column of frequencies or weights; `None` if each row counts once.
    fn weights(&self, request: Request, warnings: &mut Vec<String>) -> Result<Option<usize>> {
        match request.wind.rose_weight.as_deref() {
            Some(Wind::NO_WEIGHT) => return Ok(None),
            Some(name) => {
                return self
                    .table
                    .find_column(name)
                    .map(Some)
                    .map_err(|error| error.of_setting(WEIGHT_KEY));
            }
            None => {}
        }
        let titles = self.table.titles();
        let titled: Vec<usize> =
            self.numeric().filter(|&column| is_weight(&titles[column])).collect();
        let with_heights =
            titled.iter().map(|&column| (column, height_in(&self.table.header[column])));
        let (weight, height_m) = match nearest(with_heights, request.height_m()) {
            Some((column, height_m)) => (self.weighs(column)?.then_some(column), height_m),
            None => (self.untitled_weights(warnings)?, None),
        };
        let is_unused = |&column: &usize| {
            Some(column) != weight
                && (weight.is_none() || height_in(&self.table.header[column]) == height_m)
        };
        warnings.extend(titled.into_iter().find(is_unused).map(|column| self.unused(column)));
        Ok(weight)
    }

    /// Whether a column with the title of a weight is one. A series may log the grid's frequency.
    fn weighs(&self, column: usize) -> Result<bool> {
        let adds_up = self.sum(column).is_some_and(is_whole);
        if let Some(SectorColumn { sectors, .. }) = self.sectors {
            return Ok(!self.has_times || sectors.are_regular());
        }
        let is_plain = self.table.titles()[column].has(WEIGHT);
        let rows = self.table.rows().len();
        // Sectors that are numbered and not given in degrees.
        let has_degrees = self.direction.is_some_and(|direction| {
            self.table.column(direction).any(|cell| {
                angle(cell).is_none_or(|deg| {
                    !(0.0..=(rows as f64).min(72.0)).contains(&deg) || deg.fract() != 0.0
                })
            })
        });
        match () {
            () if has_degrees && (is_plain && (adds_up || !self.has_times) || adds_up && !self.has_times && rows > MOST_SECTORS) => Ok(true),
            () if self.has_times || rows > MOST_SECTORS && has_degrees => Ok(false),
            () => Err(Error::new(
                "there is a column of frequencies, but the directions are not evenly spaced round the compass",
                "give each sector's centre in degrees; or say with rose_weight under [wind] whether that column, or \"none\", weighs the rows",
            )
            .at(column_name(&self.table.header, column))),
        }
    }

    /// In a table of sectors with no title such as frequency: a column of counts, or the one that
    /// adds up to the whole.
    fn untitled_weights(&self, warnings: &mut Vec<String>) -> Result<Option<usize>> {
        if self.has_times {
            return Ok(None);
        }
        let titles = self.table.titles();
        let is_regular = self.sectors.is_some_and(|column| column.sectors.are_regular());
        let counts = self.numeric().find(|&i| titles[i].is(COUNT, "of per year"));
        let lettered = || {
            self.numeric()
                .find(|&i| is_regular && titles[i].is("f p n", "") && !self.is_constant(i))
        };
        // Speeds, or a Weibull scale, can add up to 100 by chance.
        let may_be_shares =
            |&i: &usize| !titles[i].has("speed* ws v u a k mean ti") && !self.is_constant(i);
        let whole = || {
            self.numeric().filter(may_be_shares).find(|&i| {
                self.sum(i).is_some_and(|sum| is_whole(sum) && (is_regular || sum < 2.0))
            })
        };
        match (counts.or_else(lettered).or_else(whole), self.sectors) {
            (Some(column), Some(_)) => {
                let name = column_name(&self.table.header, column);
                warnings.push(format!("{name} was taken as the frequency; title it \"frequency\" if that is right"));
                Ok(Some(column))
            }
            (_, Some(sectors)) if is_regular => Err(Error::new(
                "the directions go round the compass in even steps, each as often as the others, so this is no time series; but no column gives their frequencies",
                "title that column \"frequency\", or name it with rose_weight under [wind]",
            )
            .at(column_name(&self.table.header, sectors.index))),
            (None, Some(sectors)) if sectors.sectors.are_in_order() && self.numeric().count() > 1 => {
                let name = column_name(&self.table.header, sectors.index);
                warnings.push(format!("{name} goes round the compass in order, as in a table of frequencies, but each row was counted once; if a column weighs the rows, name it with rose_weight under [wind]"));
                Ok(None)
            }
            (column, _) => {
                warnings.extend(column.map(|column| self.unused(column)));
                Ok(None)
            }
        }
    }

    /// The columns that could hold weights.
    fn numeric(&self) -> impl Iterator<Item = usize> {
        let (titles, axis) = (self.table.titles(), self.sectors.map(|sectors| sectors.index));
        (0..titles.len()).filter(move |&column| {
            ![self.direction, axis].contains(&Some(column))
                && (!is_sector(&titles[column]) || is_weight(&titles[column]))
                && self.table.column(column).take(1000).any(|cell| frequency(cell).is_some())
        })
    }

    fn is_constant(&self, column: usize) -> bool {
        self.table.column(column).zip(self.table.column(column).skip(1)).all(|(a, b)| a == b)
    }

    fn sum(&self, column: usize) -> Option<f64> {
        self.table.column(column).map(frequency).sum()
    }

    fn unused(&self, column: usize) -> String {
        let name = column_name(&self.table.header, column);
        format!(
            "{name} looks like a weight, but was not used; to use it, name it with rose_weight under [wind]"
        )
    }
}
