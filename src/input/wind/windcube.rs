//! The ten-minute statistics (.sta) of a Windcube profiler, of either generation.

use super::heights::{height_in, nearest_with_data};
use super::request::Request;
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::reading::{RowsRead, distinct};
use crate::input::record::{Gaps, read_table};
use crate::input::table::{Row, Table, Title, column_name};

const DIRECTION: &str = "azim winddirection";
const AVAILABILITY: &str = "avail dataavailability";
const MIN_AVAILABILITY_PERCENT: f64 = 90.0;

/// The rows of a .sta file, and its columns.
#[derive(Debug)]
struct WindcubeTable {
    /// Its preamble holds the file's settings.
    table: Table,
    columns: WindcubeColumns,
}

/// The height that each column of a .sta or .rtd file belongs to.
#[derive(Debug)]
pub struct WindcubeColumns {
    /// Above the instrument, in the file's order.
    pub heights_m: Vec<f64>,
    /// One for each column, with no height for the time and the housekeeping.
    columns: Vec<(Title, Option<f64>)>,
}

impl WindcubeTable {
    fn parse(bytes: &[u8]) -> Result<Self> {
        let is_header = |titles: &[Title]| {
            [DIRECTION, AVAILABILITY]
                .iter()
                .all(|name| titles.iter().any(|title| title.is(name, "m")))
        };
        let table = read_table(bytes, is_header)?;
        Ok(Self { columns: WindcubeColumns::new(&table.preamble, &table.header)?, table })
    }
}

impl WindcubeColumns {
    /// `preamble` is the lines above the `titles`.
    pub fn new(preamble: &[String], titles: &[String]) -> Result<Self> {
        let altitudes_m = altitudes_m(preamble);
        // Version 2 has the height in each title. Version 1 numbers the heights from 1, but leaves
        // the number off some titles, which belong with those before them.
        let height_m = |last_m: &mut Option<f64>, title: &String| {
            let number = title.trim_start_matches(|c: char| !c.is_ascii_digit()).parse::<usize>();
            if title.starts_with(|c: char| c.is_ascii_digit()) {
                *last_m = height_in(title);
            } else if let Ok(number) = number {
                *last_m = number.checked_sub(1).and_then(|index| altitudes_m.get(index).copied());
            }
            Some((Title::new(title), *last_m))
        };
        let columns: Vec<_> = titles.iter().scan(None, height_m).collect();
        let mut heights_m: Vec<f64> = columns.iter().filter_map(|(_, own_m)| *own_m).collect();
        heights_m.dedup();
        if heights_m.is_empty() {
            return Err(no_heights());
        }
        Ok(Self { heights_m, columns })
    }

    /// The column at `height_m` with one of `titles`, which has spaces between them. Each is in
    /// lower case, with no height, spaces or unit: `azim winddirection`.
    pub fn column(&self, height_m: f64, titles: &str) -> Option<usize> {
        self.columns
            .iter()
            .position(|(title, own_m)| *own_m == Some(height_m) && title.is(titles, "m"))
    }
}

fn no_heights() -> Error {
    Error::new(
        "there are no heights (Altitudes) with a wind direction and an availability in it",
        "name the file as the Windcube wrote it",
    )
}

pub fn read(bytes: &[u8], request: Request) -> Result<Tally> {
    let WindcubeTable { table, columns } = WindcubeTable::parse(bytes)?;
    let at = |&height_m: &f64| {
        let pair = columns.column(height_m, DIRECTION).zip(columns.column(height_m, AVAILABILITY));
        Some((pair?, Some(height_m)))
    };
    let candidates: Vec<_> = columns.heights_m.iter().filter_map(at).collect();
    let direction_deg = |row: Row, (direction, availability)| {
        let is_available = decimal(row.cell(availability))? >= MIN_AVAILABILITY_PERCENT;
        decimal(row.cell(direction)).filter(|deg| is_available && (0.0..=360.0).contains(deg))
    };
    let filled_share = |&pair: &(usize, usize), _| {
        let filled = table.rows().filter_map(|row| direction_deg(row, pair)).count();
        if request.may_change_height { filled as f64 / table.rows().len() as f64 } else { 1.0 }
    };
    let mut tally = Tally::empty("Windcube statistics");
    let chosen =
        nearest_with_data(&candidates, request.height_m(), filled_share, &mut tally.warnings);
    let (pair @ (direction, availability), height_m) = chosen.ok_or_else(no_heights)?;

    let mut gaps = Gaps::default();
    for row in table.rows() {
        match (direction_deg(row, pair), decimal(row.cell(availability))) {
            (Some(direction_deg), _) => tally.count(direction_deg, 1.0),
            // Poor availability is routine, and a whole day of fog is no fault of its file.
            (_, Some(..MIN_AVAILABILITY_PERCENT)) => {}
            _ if row.cell(direction).eq_ignore_ascii_case("NaN") => {}
            _ => gaps.add(row, row.cell(direction)),
        }
    }
    let sound = table.rows().count() - gaps.count();
    tally.warnings.extend(gaps.report(sound, "direction and availability")?);
    tally.height_m = height_m;
    tally.reading.columns = vec![column_name(&table.header, direction)];
    tally.reading.rows = tally.observations.map(|used| RowsRead::of(&table, used));
    tally.reading.choices.heights_m = distinct(columns.heights_m);
    Ok(tally)
}

/// Empty if any is unreadable, since the rest would be misnumbered.
fn altitudes_m(preamble: &[String]) -> Vec<f64> {
    let line = preamble.iter().find(|line| line.to_lowercase().starts_with("altitudes"));
    let values = line.and_then(|line| line.split_once('=')).map_or("", |(_, values)| values);
    values.split_whitespace().map(decimal).collect::<Option<_>>().unwrap_or_default()
}
