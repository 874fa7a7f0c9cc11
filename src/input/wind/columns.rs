//! A table of wind measurements, and what each column holds at which height.

use std::path::Path;

use super::heights::{height_in, height_of, is_height};
use super::nrg;
use crate::error::Result;
use crate::input::contents::Contents;
use crate::input::record::{NOT_THE_VALUE, is_weight, read_table};
use crate::input::table::{Table, Title};

const DIRECTION: &str = "dir direction* direc* direz* direcao wd wdir winddir* drct dd ddd richtung* \
    windrichtung* wr windrichting richting retning* vindretning* riktning vindriktning kierunek vane rumbo wnd";
const SPEED: &str = "speed windspeed* ws wspd spd sknt sped ff geschwindigkeit* windgeschw* wg vitesse \
    velocidad* velocita hastighed* vindhast* windsnelheid predkosc vel velocity anem";
const EAST: &str = "u ua uas ugrd uwnd uwind eastward zonal";
const NORTH: &str = "v va vas vgrd vwnd vwind northward meridional";
/// Words that say no more about a component than that it is one.
const OF_A_COMPONENT: &str =
    "m wind component comp of at avg mean height metre meter speed velocity";
const SECTOR: &str = "sector sectors sektor secteur setor settore";

/// What a column holds the mean of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WindQuantity {
    Direction,
    Speed,
    /// The wind's component towards east.
    East,
    /// Its component towards north.
    North,
}

/// A column of means, as against spreads, extremes and flags.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WindColumn {
    /// Counted from 0.
    pub index: usize,
    pub quantity: WindQuantity,
    /// Above ground, where the file says.
    pub height_m: Option<f64>,
}

/// A table with columns of wind, whose rows of heights have been taken out of its data.
#[derive(Debug)]
pub struct WindTable {
    pub table: Table,
    /// From left to right.
    pub columns: Vec<WindColumn>,
}

impl WindTable {
    pub fn open(path: &Path) -> Result<Self> {
        let contents = Contents::open(path)?;
        Self::parse(&contents).map_err(|error| error.in_file(&contents.path))
    }

    pub fn parse(contents: &Contents) -> Result<Self> {
        let table = read_table(&contents.bytes, is_header)?;
        let (titles, channels) = (table.titles(), nrg::channels(&table.preamble));
        let column = |(index, quantity): (usize, Option<WindQuantity>)| {
            let listed = |number| channels.iter().find(|channel| channel.number == number);
            let (quantity, height_m) = match nrg::channel_of(&titles[index]).and_then(listed) {
                Some(channel) => (quantity_of_channel(channel)?, channel.height_m),
                None => (quantity?, height_in(&table.header[index])),
            };
            Some(WindColumn { index, quantity, height_m })
        };
        let columns = quantities(&titles).into_iter().enumerate().filter_map(column).collect();
        let mut wind = Self { table, columns };
        wind.take_heights_from_a_row(contents.extension == "srw");
        Ok(wind)
    }

    pub fn of(&self, quantity: WindQuantity) -> impl Iterator<Item = WindColumn> + Clone {
        self.columns.iter().copied().filter(move |column| column.quantity == quantity)
    }

    /// The row may be the first below the titles, as in SAM's .srw, or the last above them.
    fn take_heights_from_a_row(&mut self, is_srw: bool) {
        let below: Vec<&str> = self.table.rows().take(1).flat_map(|row| row.cells()).collect();
        let above = self.table.preamble.last().map(|line| line.split('\t').collect::<Vec<_>>());
        let is_below = is_srw || self.says_heights(&below) || self.repeats_heights(&below);
        let Some(cells) = is_below.then_some(below).or(above.filter(|row| self.says_heights(row)))
        else {
            return;
        };
        let is_in_feet = cells.first().is_some_and(|label| Title::new(label).has("ft feet"));
        for column in &mut self.columns {
            let cell = merged_cell(&cells, column.index);
            column.height_m = column.height_m.or(height_of(cell, is_in_feet));
        }
        if is_below {
            self.table.retain(|row| row.index() > 0);
        }
    }

    /// Whether the row is labelled as heights, or each has its unit.
    fn says_heights(&self, cells: &[&str]) -> bool {
        let is_labelled = cells.first().is_some_and(|label| is_height(&Title::new(label)));
        let is_one = |cell: &str| {
            height_of(cell, false).is_some() && (is_labelled || cell.ends_with(['m', 't']))
        };
        // "Height, 80" is a setting of the whole file, and only by chance above a column.
        (cells.len() > 2 || cells.len() == self.table.header.len())
            && !self.columns.is_empty()
            && self.columns.iter().all(|column| is_one(merged_cell(cells, column.index)))
    }

    /// Whether each direction in the row equals a speed, and something shows that to be no chance.
    fn repeats_heights(&self, cells: &[&str]) -> bool {
        let heights_m =
            |quantity| self.of(quantity).map(|column| height_of(cells.get(column.index)?, false));
        let count = heights_m(WindQuantity::Direction).count();
        let is_shared = |own_m: Option<f64>| {
            own_m.is_some_and(|own_m| own_m <= 500.0)
                && heights_m(WindQuantity::Speed).any(|other_m| other_m == own_m)
        };
        let is_no_speed =
            |own_m: Option<f64>| own_m.is_some_and(|m| m >= 50.0 && m.floor() != 99.0);
        count > 0
            && self.columns.iter().all(|column| column.height_m.is_none())
            && heights_m(WindQuantity::Direction).all(is_shared)
            && (count > 1
                || heights_m(WindQuantity::Speed).any(is_no_speed)
                || cells.len() > 2
                    && (cells[0].is_empty() || cells.iter().all(|cell| *cell == cells[0])))
    }
}

/// The cell at `column`, or else the one to its left that may have been merged with it.
fn merged_cell<'a>(cells: &[&'a str], column: usize) -> &'a str {
    cells.iter().take(column + 1).rfind(|cell| !cell.is_empty()).copied().unwrap_or_default()
}

pub fn is_sector(title: &Title) -> bool {
    title.has(SECTOR)
}

fn is_header(titles: &[Title]) -> bool {
    let gives_direction =
        |quantity| matches!(quantity, Some(WindQuantity::Direction | WindQuantity::East));
    titles.iter().any(|title| is_sector(title) || nrg::channel_of(title).is_some())
        || quantities(titles).into_iter().any(gives_direction)
}

/// A short title means what the others let it: DD beside MM is a day, and v with no u a speed.
fn quantities(titles: &[Title]) -> Vec<Option<WindQuantity>> {
    let any = |words, filler| titles.iter().any(|title| title.is(words, filler));
    let is_day = |index: usize| {
        let mut neighbours = titles.iter().take(index + 2).skip(index.saturating_sub(1));
        titles[index].is("d dd", "")
            && !titles[index].has("deg*")
            && neighbours.any(|title| title.is("m mm mo month", ""))
    };
    let has_components = any(EAST, OF_A_COMPONENT) && any(NORTH, OF_A_COMPONENT);
    let quantity = |(index, title): (usize, &Title)| match () {
        () if !is_mean(title) || is_weight(title) || is_day(index) => None,
        () if has_components && title.is(EAST, OF_A_COMPONENT) => Some(WindQuantity::East),
        () if has_components && title.is(NORTH, OF_A_COMPONENT) => Some(WindQuantity::North),
        () if is_direction(title) => Some(WindQuantity::Direction),
        () if title.has(SPEED) || title.is("f v", "m") => Some(WindQuantity::Speed),
        () => None,
    };
    titles.iter().enumerate().map(quantity).collect()
}

fn is_direction(title: &Title) -> bool {
    // WND alone is NOAA's packed wind, but in "wnd_spd" it is just short for wind.
    let is_short_for_wind = title.has("wnd") && !title.is("wnd", "") && !title.has("dir*");
    (title.has(DIRECTION) || title.is("d", "m deg"))
        && !is_short_for_wind
        && !title.has("wave* swell current yyyy yy mm direct")
}

/// "10 min" is the period of a mean, not a minimum.
fn is_mean(title: &Title) -> bool {
    let has_period = title.pairs().any(|(count, unit)| count == "10" && unit.starts_with("min"));
    !title.has(&if has_period { NOT_THE_VALUE.replace("min*", "") } else { NOT_THE_VALUE.into() })
}

fn quantity_of_channel(channel: &nrg::Channel) -> Option<WindQuantity> {
    let nrg::Channel { description, unit, .. } = channel;
    match () {
        () if description.has("vert* temp*") => None,
        () if unit.is("ms mph kph kmh knots", "") => Some(WindQuantity::Speed),
        () if is_direction(description) || unit.is("deg degrees", "") => {
            Some(WindQuantity::Direction)
        }
        () => None,
    }
}
