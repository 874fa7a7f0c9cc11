//! A table of wind directions: a time series, or a frequency for each sector.

use super::{Tally, height_in, nearest};
use crate::error::{Error, Result};
use crate::geometry::{turn_deg, wrap_azimuth_deg};
use crate::input::number::decimal;
use crate::input::record::{Gaps, NOT_THE_VALUE, read_table};
use crate::input::table::{Table, Title, column_name};
use crate::input::text::{listed, quoted};

const DIRECTION: &str = "dir direction* direc* wd wdir winddir* drct dd ddd richtung* windrichtung* retning* \
    vindretning* vane rumbo";
const SPEED: &str = "speed windspeed* ws wspd spd sknt sped ff geschwindigkeit* windgeschw* vitesse velocidad* \
    hastighed* vindhast* vel velocity";
const FREQUENCY: &str =
    "freq* frecuencia haufigkeit haeufigkeit hyppighed frekvens probability share";
const COMPASS: [&str; 16] = [
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW",
    "NNW",
];

pub fn read(bytes: &[u8], hub_height_m: f64) -> Result<Tally> {
    let table = read_table(bytes, |titles| {
        titles.iter().any(|title| is_direction(title) || is_sector(title))
    })?;
    let titles = table.titles();
    let find = |is_wanted: fn(&Title) -> bool, height_m| {
        let columns = (0..titles.len()).filter(|&column| is_wanted(&titles[column]));
        let filled = columns.filter(|&column| table.column(column).any(|cell| !cell.is_empty()));
        nearest(filled.map(|column| (column, height_in(&table.header[column]))), height_m)
    };
    let mut warnings = table.warnings.clone();
    let direction = find(is_direction, hub_height_m);
    let speed =
        find(is_speed, direction.and_then(|(_, height_m)| height_m).unwrap_or(hub_height_m));
    // A time series may log a frequency too, but has more rows than a rose has sectors.
    let frequency = find(|title| title.has(FREQUENCY) || title.is("percent percentage", ""), 0.0)
        .filter(|_| table.rows().count() <= 361);
    let mut tally = match (direction.or_else(|| find(is_sector, 0.0)), frequency) {
        (Some((sector, _)), Some((frequency, _))) => read_frequencies(&table, sector, frequency)?,
        _ => {
            let (direction, height_m, speed) = match direction {
                Some((direction, height_m)) => (direction, height_m, speed.map(|(speed, _)| speed)),
                None => {
                    let (speed, direction) = columns_by_values(&table)?;
                    warnings.push(format!(
                        "there are no titles, so column {} was taken as the direction",
                        direction + 1
                    ));
                    (direction, None, Some(speed))
                }
            };
            Tally { height_m, ..read_series(&table, direction, speed)? }
        }
    };
    tally.warnings.extend(warnings);
    Ok(tally)
}

fn is_direction(title: &Title) -> bool {
    (title.has(DIRECTION) || title.is("d", "m deg"))
        && is_mean(title)
        && !title.has("wave* swell current yyyy yy mm direct")
}

fn is_speed(title: &Title) -> bool {
    (title.has(SPEED) || title.is("f v", "m")) && is_mean(title) && !is_direction(title)
}

fn is_sector(title: &Title) -> bool {
    title.has("sector sektor secteur setor")
}

/// "10 min" is the period of a mean, not a minimum.
fn is_mean(title: &Title) -> bool {
    let has_period = title
        .words()
        .zip(title.words().skip(1))
        .any(|(count, unit)| count == "10" && unit.starts_with("min"));
    !title.has(&if has_period { NOT_THE_VALUE.replace("min*", "") } else { NOT_THE_VALUE.into() })
}

/// Speed and direction, in a table of just those numbers with no titles.
fn columns_by_values(table: &Table) -> Result<(usize, usize)> {
    let largest = |column| {
        table.column(column).filter_map(decimal).filter(|&value| value <= 360.0).reduce(f64::max)
    };
    let numeric: Vec<(usize, f64)> =
        (0..table.header.len()).filter_map(|column| Some((column, largest(column)?))).collect();
    match numeric[..] {
        [(speed, ..60.0), (direction, 60.0..)] | [(direction, 60.0..), (speed, ..60.0)]
            if table.header[direction].is_empty() =>
        {
            Ok((speed, direction))
        }
        _ => {
            let columns =
                listed((0..table.header.len()).map(|column| column_name(&table.header, column)));
            Err(Error::new(
                format!("cannot tell which holds the wind direction: {columns}"),
                "title it \"direction\"",
            ))
        }
    }
}

fn read_series(table: &Table, direction: usize, speed: Option<usize>) -> Result<Tally> {
    let title = Title::new(&table.header[direction]);
    let values = || table.column(direction).filter_map(number);
    let is_in_tens = title.has("tens")
        || table.header[direction].contains("10s")
        || table.header[direction].contains("10's");
    let unit_deg = match () {
        () if is_in_tens => 10.0,
        () if title.has("rad radian*") => 1_f64.to_degrees(),
        () if values().count() > 100
            && values().all(|value| value <= 36.0)
            && !title.has("deg*") =>
        {
            let problem =
                "no direction is above 36, so they may be radians, sectors or tens of degrees";
            return Err(Error::new(problem, "convert them, or put \"(deg)\" in the title")
                .at(column_name(&table.header, direction)));
        }
        () => 1.0,
    };
    // Where directions run to 360, a negative one is a code for a missing value.
    let is_signed = values().all(|value| !(180.5..=360.0).contains(&(value * unit_deg)))
        && values().any(|value| {
            (-180.0..0.0).contains(&value) && ![-1.0, -9.0, -99.0, -99.9, -99.99].contains(&value)
        });
    let possible_deg = if is_signed { -180.5..=180.5 } else { 0.0..=360.5 };
    if table
        .column(direction)
        .any(|cell| compass_deg(cell).is_none() && compass_deg(&cell.replace('O', "E")).is_some())
    {
        let problem = "in these compass points O could be east (Ost) or west (ouest, oeste)";
        return Err(Error::new(problem, "write E and W, or degrees")
            .at(column_name(&table.header, direction)));
    }

    let mut tally = Tally::empty(None);
    let mut gaps = Gaps::default();
    for row in table.rows() {
        let cell = row.cell(direction);
        // A calm has no direction; archives write 0 for it, which would pass for north.
        if speed.and_then(|speed| number(row.cell(speed))) == Some(0.0) {
            continue;
        }
        match (number(cell).map(|value| value * unit_deg), compass_deg(cell)) {
            (Some(direction_deg), _) if possible_deg.contains(&direction_deg) => {
                tally.count(direction_deg)
            }
            (_, Some(point_deg)) => tally.count_arc(point_deg, 22.5),
            _ => gaps.add(row, cell),
        }
    }
    tally.warnings.extend(gaps.report(tally.observations.unwrap_or(0), "direction")?);
    Ok(tally)
}

fn read_frequencies(table: &Table, direction: usize, frequency: usize) -> Result<Tally> {
    let mut sectors = Vec::new();
    for row in table.rows() {
        let (direction, frequency) = (row.cell(direction), row.cell(frequency));
        let direction_deg = number(direction).or_else(|| compass_deg(direction));
        let share = decimal(frequency.trim_end_matches(['%', ' '])).filter(|&share| share >= 0.0);
        sectors.push(direction_deg.map(wrap_azimuth_deg).zip(share).ok_or_else(|| {
            let problem = format!(
                "{} and {} are not a direction and a frequency",
                quoted(direction),
                quoted(frequency)
            );
            Error::new(problem, "give each sector's centre in degrees, and its share")
                .at(row.place())
        })?);
    }
    sectors.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first_deg, width_deg) =
        (sectors.first().map_or(0.0, |&(deg, _)| deg), 360.0 / sectors.len() as f64);
    let is_in_step = |(i, &(deg, _)): (usize, &(f64, f64))| {
        turn_deg(first_deg + i as f64 * width_deg, deg).abs() <= 0.51
    };
    if sectors.len() < 4 || !sectors.iter().enumerate().all(is_in_step) {
        return Err(Error::new(
            "there is a column of frequencies, but the directions are not evenly spaced round the compass",
            "give one row for each sector, with its centre in degrees; or remove that column from a time series",
        )
        .at(column_name(&table.header, frequency)));
    }
    Ok(Tally::of_sectors(&sectors.iter().map(|&(_, share)| share).collect::<Vec<_>>(), first_deg))
}

/// Neither a direction nor a speed runs into thousands.
fn number(cell: &str) -> Option<f64> {
    decimal(cell.trim_end_matches(['°', 'º']))
}

fn compass_deg(cell: &str) -> Option<f64> {
    COMPASS.iter().position(|point| point.eq_ignore_ascii_case(cell)).map(|i| i as f64 * 22.5)
}
