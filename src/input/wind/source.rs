//! Which column of a table gives the direction, and at which height.

use super::columns::{WindColumn, WindQuantity, WindTable};
use super::compass::{Compass, angle};
use super::heights::{height_in, height_of, is_height, nearest, nearest_with_data};
use super::request::Request;
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::reading::distinct;
use crate::input::table::{Row, Table, Title, column_name};

/// Directions that are not quite the wind's, and are taken only for want of another.
const DOUBTFUL: &str =
    "nacelle gondel* yaw rel relativ* boom heading magn* veer shear diff* sun solar sonic";
/// A column with more different values than this holds no list of heights.
const MAX_HEIGHTS: usize = 300;
/// So many rows of zeros come from a dead sensor, and not from a north wind.
const DEAD_ROWS: usize = 100;

/// Where each row has its direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Source {
    Direction { column: usize, speed: Option<usize> },
    Components { east: usize, north: usize },
}

/// The source that was taken, and the heights that the table offers.
pub struct Chosen {
    pub source: Source,
    pub height_m: Option<f64>,
    pub heights_m: Vec<f64>,
}

/// A column that says which height each row is for.
#[derive(Clone, Copy)]
struct HeightColumn {
    index: usize,
    is_in_feet: bool,
}

impl Source {
    /// The first of its columns.
    pub fn column(self) -> usize {
        match self {
            Self::Direction { column, .. } | Self::Components { east: column, .. } => column,
        }
    }

    /// The share of `rows` that have a value.
    fn filled_share<'a>(self, rows: impl Iterator<Item = Row<'a>>) -> f64 {
        let (mut all, mut filled, mut zeros) = (0_usize, 0, 0);
        for cell in rows.map(|row| row.cell(self.column())) {
            let value = angle(cell).or_else(|| angle(cell.split(',').next()?));
            let is_value = match self {
                Self::Direction { .. } => value
                    .is_some_and(|deg| (-180.0..=360.5).contains(&deg) && !MISSING.contains(&deg)),
                Self::Components { .. } => value.is_some_and(|speed| speed.abs() < FASTEST),
            };
            all += 1;
            filled += usize::from(
                is_value || Compass::ENGLISH.sector_deg(cell).is_some() && value.is_none(),
            );
            zeros += usize::from(value == Some(0.0));
        }
        let is_dead = zeros == filled && zeros > DEAD_ROWS;
        if is_dead { 0.0 } else { filled as f64 / all.max(1) as f64 }
    }
}

/// Codes for a missing direction that lie among the possible ones.
pub const MISSING: [f64; 5] = [-1.0, -9.0, -99.0, -99.9, -99.99];
/// A component beyond this is a code for a missing value.
pub const FASTEST: f64 = 99.0;

/// The source nearest the wanted height that has data; `None` if no title names one. Where a column
/// gives each row's height, the rows of other heights are taken out of the table.
pub fn choose(wind: &mut WindTable, request: Request) -> Result<Option<Chosen>> {
    let mut candidates = titled(wind);
    if let Some(name) = &request.wind.rose_column {
        let column =
            wind.table.find_column(name).map_err(|error| error.of_setting("wind.rose_column"))?;
        let has_it = |&(source, _): &(Source, _)| {
            source.column() == column
                || matches!(source, Source::Components { north, .. } if north == column)
        };
        let height_m = height_in(&wind.table.header[column]);
        let own = (direction(wind, column, height_m.or(Some(request.height_m()))), height_m);
        candidates = vec![candidates.into_iter().find(has_it).unwrap_or(own)];
    }
    let Some(&(first, _)) = candidates.first() else { return Ok(None) };
    let table = &mut wind.table;
    let mut warnings = Vec::new();
    let has_heights = candidates.iter().any(|(_, height_m)| height_m.is_some());
    let by_row = height_column(table).filter(|_| !has_heights);
    if let Some((_, heights_m)) = &by_row {
        candidates = heights_m.iter().map(|&height_m| (first, Some(height_m))).collect();
    } else if let Some(column) = table.titles().iter().position(is_height) {
        let name = column_name(&table.header, column);
        warnings.push(format!("{name} looks like the height of the wind, but was not used"));
    }
    let is_at = |row: Row, height_m| {
        by_row.as_ref().is_none_or(|(column, _)| column.height_m(row) == height_m)
    };
    let share = |source: &Source, height_m| {
        source.filled_share(table.rows().filter(|&row| is_at(row, height_m)))
    };
    let heights_m = distinct(candidates.iter().filter_map(|&(_, height_m)| height_m));
    let Some((source, height_m)) =
        nearest_with_data(&candidates, request.height_m(), share, &mut warnings)
    else {
        return Ok(None);
    };
    if request.wind.rose_column.is_none() && !has_heights {
        warnings.extend(rival(wind, source));
    }
    wind.table.retain(|row| is_at(row, height_m));
    wind.table.warnings.extend(warnings);
    Ok(Some(Chosen { source, height_m, heights_m }))
}

/// Speed and direction, in a table of just those numbers with no titles.
pub fn by_values(table: &mut Table) -> Result<Chosen> {
    let largest = |column| {
        table.column(column).filter_map(decimal).filter(|&value| value <= 360.0).reduce(f64::max)
    };
    let numeric: Vec<(usize, f64)> =
        (0..table.header.len()).filter_map(|column| Some((column, largest(column)?))).collect();
    match numeric[..] {
        [(speed, ..60.0), (column, 60.0..)] | [(column, 60.0..), (speed, ..60.0)]
            if table.header[column].is_empty() =>
        {
            let number = column + 1;
            table.warnings.push(format!(
                "there are no titles, so column {number} was taken as the direction"
            ));
            let source = Source::Direction { column, speed: Some(speed) };
            Ok(Chosen { source, height_m: None, heights_m: Vec::new() })
        }
        _ => Err(Error::new(
            format!("cannot tell which holds the wind direction: {}", table.column_names()),
            "title it \"direction\", or name it with rose_column under [wind]",
        )),
    }
}

/// The sources that the titles name, the likeliest first.
fn titled(wind: &WindTable) -> Vec<(Source, Option<f64>)> {
    let is_doubtful =
        |column: &WindColumn| Title::new(&wind.table.header[column.index]).has(DOUBTFUL);
    let mut directions: Vec<WindColumn> = wind.of(WindQuantity::Direction).collect();
    directions.sort_by_key(is_doubtful);
    // A vane of unknown height is not passed over for a model's components.
    let has_no_height = directions.iter().any(|column| !is_doubtful(column))
        && directions.iter().all(|column| column.height_m.is_none());
    let pair = |east: WindColumn| {
        let north = wind.of(WindQuantity::North).find(|north| north.height_m == east.height_m)?;
        Some((Source::Components { east: east.index, north: north.index }, east.height_m))
    };
    let components = wind.of(WindQuantity::East).filter_map(pair).filter(|_| !has_no_height);
    let directions =
        directions.iter().map(|own| (direction(wind, own.index, own.height_m), own.height_m));
    directions.chain(components).collect()
}

/// With the speed that tells its calms: the nearest whose sensor is alive.
fn direction(wind: &WindTable, column: usize, height_m: Option<f64>) -> Source {
    let is_alive = |speed: &WindColumn| {
        wind.table.column(speed.index).filter_map(decimal).any(|value| value > 0.0)
    };
    let speeds =
        wind.of(WindQuantity::Speed).filter(|speed| speed.index != column).filter(is_alive);
    let speed =
        nearest(speeds.map(|speed| (speed.index, speed.height_m)), height_m.unwrap_or(100.0));
    Source::Direction { column, speed: speed.map(|(speed, _)| speed) }
}

/// A warning if another column has as good a claim.
fn rival(wind: &WindTable, source: Source) -> Option<String> {
    let header = &wind.table.header;
    let is_rival = |other: &WindColumn| {
        other.index != source.column()
            && !Title::new(&header[other.index]).has(DOUBTFUL)
            && wind.table.column(other.index).take(1000).filter_map(angle).any(|deg| deg > 36.0)
    };
    let other = wind.of(WindQuantity::Direction).find(is_rival)?;
    let [taken, other] = [source.column(), other.index].map(|column| column_name(header, column));
    Some(format!("{taken} was read and {other} was not; choose with rose_column under [wind]"))
}

/// With its heights. A column titled z or level must vary, or it may be the station's altitude.
fn height_column(table: &Table) -> Option<(HeightColumn, Vec<f64>)> {
    table.titles().iter().enumerate().find_map(|(index, title)| {
        let is_plain = is_height(title);
        if !is_plain && !title.is("z h level alt altitude range gate", "m") || title.has("hpa mb") {
            return None;
        }
        let column = HeightColumn { index, is_in_feet: title.has("ft feet") };
        let heights_m = distinct(table.rows().filter_map(|row| column.height_m(row)));
        let counts = if is_plain { 1 } else { 2 }..=MAX_HEIGHTS.min(table.rows().len().div_ceil(2));
        let is_list = counts.contains(&heights_m.len()) && heights_m[0] < 300.0;
        is_list.then_some((column, heights_m))
    })
}

impl HeightColumn {
    fn height_m(self, row: Row) -> Option<f64> {
        height_of(row.cell(self.index), self.is_in_feet)
    }
}
