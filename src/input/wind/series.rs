//! A direction in each row: a time series, or a list of cases with their weights.

use std::ops::RangeInclusive;

use super::compass::{Compass, POINT_DEG, angle};
use super::sectors::frequency;
use super::source::{FASTEST, MISSING, Source};
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::reading::RowsRead;
use crate::input::record::Gaps;
use crate::input::table::{Row, Table, Title, column_name};
use crate::project::{Choice, DirectionUnit};

/// What one row says.
enum Observation {
    FromDeg(f64),
    /// The middle of a compass point's arc.
    PointDeg(f64),
    /// Or variable: there was no direction to measure.
    Calm,
    Missing,
}

/// The way in which one column writes its directions.
struct Scale {
    unit: DirectionUnit,
    possible_deg: RangeInclusive<f64>,
    compass: Compass,
    /// 180° for a column that says where the wind goes.
    turn_deg: f64,
}

/// `weight` is the column of the rows' weights.
pub fn read(
    table: &Table,
    source: Source,
    unit: Option<DirectionUnit>,
    weight: Option<usize>,
) -> Result<Tally> {
    let name = |column| column_name(&table.header, column);
    let mut tally = Tally::empty(if weight.is_some() { "list of cases" } else { "time series" });
    let observe: Box<dyn Fn(Row) -> Observation> = match source {
        Source::Direction { column, speed } => {
            let scale = Scale::of(table, column, unit, &mut tally.warnings)
                .map_err(|error| error.at(name(column)))?;
            let has_numbers = table
                .column(column)
                .any(|cell| angle(cell).is_some() || unpack_isd(cell).is_some());
            tally.reading.columns = vec![name(column)];
            tally.reading.unit = Some(if has_numbers {
                scale.unit.title().to_lowercase()
            } else {
                "compass points".into()
            });
            Box::new(move |row| match speed.and_then(|speed| decimal(row.cell(speed))) {
                // A calm has no direction; archives write 0 for it, which would pass for north.
                Some(0.0) => Observation::Calm,
                _ => scale.observe(row.cell(column)),
            })
        }
        Source::Components { east, north } => {
            tally.reading.columns = vec![name(east), name(north)];
            if Title::new(&table.header[east]).is("u", "")
                && !table.header[east].contains(char::is_numeric)
            {
                let [u, v] = [east, north].map(name);
                tally.warnings.push(format!("{u} and {v} were taken as the wind towards east and north; an instrument's own axes may differ"));
            }
            Box::new(move |row| from_components(row.cell(east), row.cell(north)))
        }
    };
    let (mut gaps, mut calms) = (Gaps::default(), 0);
    for row in table.rows() {
        let cell = weight.map(|column| row.cell(column));
        match (observe(row), cell.map_or(Some(1.0), frequency)) {
            (Observation::Calm, _) => calms += 1,
            (Observation::Missing, _) => gaps.add(row, row.cell(source.column())),
            (_, None) => gaps.add(row, cell.unwrap_or_default()),
            (Observation::FromDeg(deg), Some(weight)) => tally.count(deg, weight),
            (Observation::PointDeg(deg), Some(weight)) => tally.count_arc(deg, POINT_DEG, weight),
        }
    }
    let used = tally.observations.unwrap_or(0);
    tally.warnings.extend(
        gaps.report(used, if weight.is_some() { "direction and weight" } else { "direction" })?,
    );
    if calms > used {
        tally
            .warnings
            .push(format!("{calms} rows have a speed of 0 and do not count; check the anemometer"));
    }
    tally.reading.rows = Some(RowsRead::of(table, used));
    tally.reading.weights = weight.map(name);
    tally.observations = tally.observations.filter(|_| weight.is_none());
    Ok(tally)
}

/// The unit that a title states.
pub fn unit_in(title: &str) -> Option<DirectionUnit> {
    let words = Title::new(title);
    match () {
        () if words.has("tens") || title.contains("10s") || title.contains("10's") => {
            Some(DirectionUnit::Tens)
        }
        () if words.has("rad radian*") => Some(DirectionUnit::Radians),
        () if words.has("deg* grad") => Some(DirectionUnit::Degrees),
        () => None,
    }
}

impl Scale {
    fn of(
        table: &Table,
        column: usize,
        chosen: Option<DirectionUnit>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let values = || table.column(column).filter_map(angle);
        let stated = chosen.or_else(|| unit_in(&table.header[column]));
        // In tens of degrees, 99 is the code for a variable wind.
        let in_range = || values().filter(|&value| value <= 360.0 && value != 99.0);
        if stated.is_none() && in_range().all(|value| value <= 36.0) {
            let problem =
                "no direction is above 36, so they may be radians, sectors or tens of degrees";
            let cure = "set rose_unit under [wind], or put \"(deg)\" in the title";
            match in_range().filter(|&value| value > -9.0 && value != -1.0).count() {
                0 => {}
                1..=100 => warnings.push(format!("{problem}; {cure}")),
                _ => return Err(Error::new(problem, cure).of_setting("wind.rose_unit")),
            }
        }
        let unit = stated.unwrap_or(DirectionUnit::Degrees);
        let degrees = || values().map(|value| value * unit.degrees());
        if unit != DirectionUnit::Degrees
            && 2 * degrees().filter(|deg| (361.0..=360.0 * unit.degrees()).contains(deg)).count()
                > degrees().count()
        {
            let problem =
                format!("the directions are too large to be {}", unit.title().to_lowercase());
            return Err(Error::new(problem, "correct the unit").of_setting("wind.rose_unit"));
        }
        // Where directions run to 360, a negative one is a code for a missing value.
        let is_signed = degrees().all(|deg| !(180.5..=360.0).contains(&deg))
            && values().any(|value| (-180.0..0.0).contains(&value) && !MISSING.contains(&value));
        let title = Title::new(&table.header[column]);
        let is_towards = title.has("toward*")
            || title.pairs().any(|pair| matches!(pair, ("to", "direction" | "dir")));
        if is_towards {
            let name = column_name(&table.header, column);
            warnings.push(format!("{name} says where the wind goes, so it was turned by 180°"));
        }
        Ok(Self {
            unit,
            possible_deg: if is_signed { -180.5..=180.5 } else { 0.0..=360.5 },
            compass: Compass::of(table.column(column))?,
            turn_deg: if is_towards { 180.0 } else { 0.0 },
        })
    }

    fn observe(&self, cell: &str) -> Observation {
        match angle(cell).map(|value| value * self.unit.degrees()) {
            Some(deg) if self.possible_deg.contains(&deg) => {
                Observation::FromDeg(deg + self.turn_deg)
            }
            Some(_) => Observation::Missing,
            None => match self.compass.point_deg(cell) {
                Some(deg) => Observation::PointDeg(deg + self.turn_deg),
                None => unpack_isd(cell).unwrap_or(Observation::Missing),
            },
        }
    }
}

/// NOAA's hourly archive packs the direction, its quality, the kind of wind, the speed and its
/// quality into one cell: `270,1,N,0061,1`.
fn unpack_isd(cell: &str) -> Option<Observation> {
    let [direction, quality, kind, speed, _] = cell.split(',').collect::<Vec<_>>()[..] else {
        return None;
    };
    let is_suspect = matches!(quality, "2" | "3" | "6" | "7");
    Some(match direction.parse::<u16>().ok()? {
        _ if kind == "C" || speed == "0000" => Observation::Calm,
        deg @ 0..=360 if !is_suspect => Observation::FromDeg(deg.into()),
        999 if kind == "V" => Observation::Calm,
        _ => Observation::Missing,
    })
}

fn from_components(east: &str, north: &str) -> Observation {
    match [east, north].map(|cell| decimal(cell).filter(|speed| speed.abs() < FASTEST)) {
        [Some(0.0), Some(0.0)] => Observation::Calm,
        [Some(east), Some(north)] => Observation::FromDeg(f64::atan2(-east, -north).to_degrees()),
        _ => Observation::Missing,
    }
}
