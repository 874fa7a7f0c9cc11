//! The columns of a table of targets.

use std::ops::RangeInclusive;
use std::path::Path;

use super::targets::position_of;
use crate::error::{Error, Result};
use crate::geometry::{Xyz, turn_deg};
use crate::input::{Expected, Notation, Row, Table, Title, quoted};
use crate::plan::Analysis;

const MOST_ROWS: usize = 200;

/// A column of numbers: its name, the titles that it may have, and the values that it may hold.
struct Kind(&'static str, &'static str, RangeInclusive<f64>);

const X: Kind = Kind("x", "x east easting e", -1e8..=1e8);
const Y: Kind = Kind("y", "y north northing n", -1e8..=1e8);
const Z: Kind = Kind("z", "z altitude", -500.0..=9000.0);
const AZIMUTH: Kind = Kind("azimuth", "azimuth azimut azi az", -720.0..=720.0);
// A Halo shows −1° as 359°.
const ELEVATION: Kind = Kind("elevation", "elevation elev ele el", -90.0..=360.0);
const RANGE: Kind = Kind("range", "range distance", 10.0..=50_000.0);
const UNCERTAINTY: Kind = Kind("uncertainty", "uncertainty sigma", 0.0001..=10.0);
const NAME: &str = "name target id label targetname";
const SCAN: &str = "scan log";
const FILLER: &str = "deg degree degrees m angle shown lidar standard file";

pub struct Columns {
    name: Option<usize>,
    scan: Option<usize>,
    position: [Numbers; 3],
    angles: [Numbers; 2],
    pub range: Numbers,
    pub uncertainty: Numbers,
}

pub struct Numbers {
    kind: Kind,
    column: Option<usize>,
    notation: Notation,
}

impl Columns {
    pub fn open(path: &Path) -> Result<(Table, Self)> {
        let is_header = |titles: &[Title]| {
            titles.iter().any(|title| title.is(AZIMUTH.1, FILLER) || title.is(SCAN, FILLER))
        };
        let table = Table::open(path, Expected { is_header, max_rows: 2 * MOST_ROWS })?;
        let columns = Self::of(&table).map_err(|error| error.in_file(path))?;
        Ok((table, columns))
    }

    fn of(table: &Table) -> Result<Self> {
        if table.rows().count() > MOST_ROWS {
            return Err(Error::new(
                format!("there are more than {MOST_ROWS} targets"),
                "check that it is the right file",
            ));
        }
        let titles = table.titles();
        let find = |vocabulary: &str| {
            let mut found = (0..titles.len()).filter(|&at| titles[at].is(vocabulary, FILLER));
            let first = found.next();
            match first.zip(found.next()) {
                Some((one, other)) => {
                    let [one, other] = [one, other].map(|at| quoted(&table.header[at]));
                    Err(Error::new(
                        format!("the columns {one} and {other} mean the same"),
                        "rename or remove one",
                    ))
                }
                None => Ok(first),
            }
        };
        let cells =
            |column: Option<usize>| column.into_iter().flat_map(|column| table.column(column));
        let convention = Notation::of(cells(find(AZIMUTH.1)?), AZIMUTH.2).convention;
        let numbers = |kind: Kind, other_units: &str| {
            let column = find(kind.1)?;
            if let Some(column) = column.filter(|&at| titles[at].has(other_units)) {
                let problem =
                    format!("the column {} has another unit", quoted(&table.header[column]));
                return Err(Error::new(
                    problem,
                    "give angles and their uncertainty in degrees, and lengths in metres",
                ));
            }
            Ok(Numbers {
                notation: Notation::of(cells(column), kind.2.clone()).or(convention),
                kind,
                column,
            })
        };
        let angles = |kind| numbers(kind, "m cm mm rad mrad radian* gon");
        let lengths = |kind| numbers(kind, "km ft feet deg degree*");
        let columns = Self {
            name: find(NAME)?,
            scan: find(SCAN)?,
            position: [lengths(X)?, lengths(Y)?, lengths(Z)?],
            angles: [angles(AZIMUTH)?, angles(ELEVATION)?],
            range: lengths(RANGE)?,
            uncertainty: angles(UNCERTAINTY)?,
        };
        match columns.angles.iter().find(|it| it.column.is_none() && columns.scan.is_none()) {
            Some(Numbers { kind: Kind(name, ..), .. }) => Err(Error::new(
                format!("there is no column {name}"),
                "give the table a header with name, x, y, z, azimuth and elevation",
            )),
            None => Ok(columns),
        }
    }

    pub fn name<'a>(&self, row: Row<'a>) -> Option<&'a str> {
        filled(row, self.name)
    }

    /// The log of a scan round the target, as written.
    pub fn scan<'a>(&self, row: Row<'a>) -> Option<&'a str> {
        filled(row, self.scan)
    }

    /// `None` for a row that has neither angle.
    pub fn angles_deg(&self, row: Row) -> Result<Option<[f64; 2]>> {
        match [self.angles[0].read(row)?, self.angles[1].read(row)?] {
            [None, None] => Ok(None),
            [Some(azimuth_deg), Some(elevation_deg)]
                if turn_deg(0.0, elevation_deg).abs() < 90.0 =>
            {
                Ok(Some([
                    azimuth_deg,
                    if elevation_deg > 180.0 { elevation_deg - 360.0 } else { elevation_deg },
                ]))
            }
            [Some(_), Some(elevation_deg)] => Err(Error::new(
                format!("an elevation of {elevation_deg}° is not below the zenith"),
                "give the angle above the horizontal that the lidar showed",
            )),
            _ => Err(Error::new("only one of azimuth and elevation is given", "give both")),
        }
    }

    /// The row's own, or else that of the project's target with its name.
    pub fn position(&self, row: Row, name: &str, analysis: &Analysis) -> Result<Xyz> {
        let [x, y, z] = &self.position;
        let position = match [x.read(row)?, y.read(row)?, z.read(row)?] {
            [Some(x), Some(y), Some(z)] => Some(Xyz { x, y, z }),
            [None, None, None] => {
                (analysis.project.targets.iter().find(|target| target.name == name))
                    .and_then(|target| position_of(target, &analysis.site))
            }
            _ => None,
        };
        position.ok_or_else(|| {
            let cure = "give its x, y and z, or leave all three out and name one of the project's [[targets]]";
            Error::new(format!("the position of target {name} is not complete"), cure)
        })
    }
}

impl Numbers {
    /// `None` for an empty cell.
    pub fn read(&self, row: Row) -> Result<Option<f64>> {
        let Some(cell) = filled(row, self.column) else {
            return Ok(None);
        };
        let Kind(name, _, possible) = &self.kind;
        let value = self.notation.read(cell.trim_end_matches('°'))?;
        value.filter(|value| possible.contains(value)).map(Some).ok_or_else(|| {
            let cure = format!("give a number from {} to {}", possible.start(), possible.end());
            Error::new(format!("the {name} is {}", quoted(cell)), cure)
        })
    }
}

fn filled(row: Row<'_>, column: Option<usize>) -> Option<&str> {
    Some(row.cell(column?)).filter(|cell| !cell.is_empty())
}
