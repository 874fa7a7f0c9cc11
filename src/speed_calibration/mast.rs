//! The mast's record: a table with a time, a speed and a direction for every ten minutes.

use std::path::Path;

use crate::error::{Error, Result};
use crate::input::{
    Gaps, Row, Table, Title, WindColumn, WindQuantity, WindTable, column_name, decimal, file_name,
};
use crate::measured::{PERIOD_S, interval_s, parse_time};
use crate::project::Choice;
use crate::words::{counted, listed};

const TIME: &str = "time* date* datum zeit* uhrzeit utc start end tid dato heure fecha hora";
/// Loggers mark what is missing with numbers such as 999.
const MAX_SPEED_MPS: f64 = 75.0;

/// Each by its title or its number from 1. One that is left out is found by its title.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct MastColumns {
    pub time: Option<String>,
    pub speed: Option<String>,
    pub direction: Option<String>,
    pub inflow: Option<String>,
}

/// Which end of its ten minutes a row's time is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum MastTime {
    #[default]
    Start,
    End,
}

impl Choice for MastTime {
    const OPTIONS: &'static [(Self, &'static str)] =
        &[(Self::Start, "Start of the period"), (Self::End, "End of the period")];
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MastRow {
    pub start_s: f64,
    pub speed_mps: f64,
    /// Where the wind comes from.
    pub direction_deg: f64,
    /// NaN where it is missing, and 0 if the record has no such column.
    pub inflow_deg: f64,
}

#[derive(Debug, Clone, Default)]
pub struct MastRecord {
    /// In time order, and never empty.
    pub rows: Vec<MastRow>,
    /// Which column was read as what.
    pub description: String,
    pub has_inflow: bool,
    pub warnings: Vec<String>,
}

impl MastRecord {
    pub fn read(path: &Path, named: &MastColumns, mast_time: MastTime) -> Result<Self> {
        let wind = WindTable::open(path)?;
        let mut record =
            Self::from_table(&wind, named, mast_time).map_err(|error| error.in_file(path))?;
        record
            .warnings
            .iter_mut()
            .for_each(|warning| *warning = format!("{}: {warning}", file_name(path)));
        Ok(record)
    }

    fn from_table(wind: &WindTable, named: &MastColumns, mast_time: MastTime) -> Result<Self> {
        let (table, titles) = (&wind.table, wind.table.titles());
        let find =
            |name: &Option<String>| name.as_deref().map(|name| table.find_column(name)).transpose();
        let speed =
            find(&named.speed)?.map_or_else(|| only(wind, WindQuantity::Speed, None), Ok)?;
        let height_m =
            wind.columns.iter().find(|own| own.index == speed).and_then(|own| own.height_m);
        let direction = find(&named.direction)?
            .map_or_else(|| only(wind, WindQuantity::Direction, height_m), Ok)?;
        let is_inflow = |title: &Title| {
            title.has("inflow upflow inclination") && !title.has("std* sd min* max*")
        };
        let inflow = find(&named.inflow)?.or_else(|| titles.iter().position(is_inflow));
        let times_s = times_s(table, find(&named.time)?)?;

        let (mut rows, mut gaps, unit_mps) =
            (Vec::new(), Gaps::default(), unit_mps(&titles[speed]));
        let shift_s = if mast_time == MastTime::End { PERIOD_S } else { 0.0 };
        for (row, time_s) in table.rows().zip(times_s) {
            let speed_mps = decimal(row.cell(speed)).map(|value| value * unit_mps);
            match (time_s, speed_mps, decimal(row.cell(direction))) {
                (
                    Some(time_s),
                    Some(speed_mps @ 0.0..=MAX_SPEED_MPS),
                    Some(direction_deg @ 0.0..=360.0),
                ) => {
                    let inflow_deg =
                        inflow.map_or(0.0, |at| decimal(row.cell(at)).unwrap_or(f64::NAN));
                    rows.push(MastRow {
                        start_s: time_s - shift_s,
                        speed_mps,
                        direction_deg,
                        inflow_deg,
                    });
                }
                (None, ..) => gaps.add(row, row.cell(0)),
                (_, Some(0.0..=MAX_SPEED_MPS), _) => gaps.add(row, row.cell(direction)),
                _ => gaps.add(row, row.cell(speed)),
            }
        }
        let mut warnings = table.warnings.clone();
        warnings.extend(gaps.report(rows.len(), "time, speed and direction")?);
        warnings.extend(put_in_order(&mut rows)?);

        let mut parts = vec![("speed", speed), ("direction", direction)];
        parts.extend(inflow.map(|inflow| ("inflow angle", inflow)));
        let told = |(what, column): (&str, usize)| {
            format!("{what} from {}", column_name(&table.header, column))
        };
        Ok(Self {
            rows,
            description: listed(parts.into_iter().map(told)),
            has_inflow: inflow.is_some(),
            warnings,
        })
    }
}

/// The one column of `quantity`, or the one that is nearest to a height.
fn only(wind: &WindTable, quantity: WindQuantity, near_m: Option<f64>) -> Result<usize> {
    let miss_m = |column: &WindColumn| {
        column.height_m.zip(near_m).map_or(f64::INFINITY, |(a, b)| (a - b).abs())
    };
    let least_m = wind.of(quantity).map(|column| miss_m(&column)).fold(f64::INFINITY, f64::min);
    let nearest: Vec<usize> =
        wind.of(quantity).filter(|it| miss_m(it) == least_m).map(|it| it.index).collect();
    let what = if quantity == WindQuantity::Speed { "speed" } else { "direction" };
    let names =
        |columns: &[usize]| listed(columns.iter().map(|&at| column_name(&wind.table.header, at)));
    let problem = match nearest[..] {
        [only] => return Ok(only),
        [] => format!("no column has the title of a wind {what}"),
        _ => format!("there are several wind {what}s: {}", names(&nearest)),
    };
    Err(Error::new(problem, format!("name the {what} column that is at the beam's height")))
}

fn unit_mps(title: &Title) -> f64 {
    match () {
        () if title.has("km kmh kph") => 1.0 / 3.6,
        () if title.has("kn kt kts knot* sknt") => 1852.0 / 3600.0,
        () if title.has("mph") => 0.44704,
        () => 1.0,
    }
}

/// One for each row. Of all ways to read them, the one that gives most steps of ten minutes: the
/// date and the time may be two columns, and the month may come before the day.
fn times_s(table: &Table, named: Option<usize>) -> Result<Vec<Option<f64>>> {
    let titles = table.titles();
    let is_candidate = |&column: &usize| {
        named.map_or(column == 0 || titles[column].has(TIME), |only| column == only)
    };
    let mut best = (None, Vec::new());
    for column in (0..titles.len()).filter(is_candidate).take(4) {
        for (has_two_columns, is_month_first) in
            [(false, false), (true, false), (false, true), (true, true)]
        {
            let read = |row: Row| {
                let clock = if has_two_columns { row.cell(column + 1) } else { "" };
                time_s(&format!("{} {clock}", row.cell(column)), is_month_first)
            };
            let times_s: Vec<Option<f64>> = table.rows().map(read).collect();
            let is_step = |pair: &&[Option<f64>]| {
                pair[0].zip(pair[1]).is_some_and(|(a, b)| (a - b).abs() == PERIOD_S)
            };
            let read_count = times_s.iter().flatten().count();
            let score =
                (read_count > 0).then(|| (times_s.windows(2).filter(is_step).count(), read_count));
            if score > best.0 {
                best = (score, times_s);
            }
        }
    }
    let problem = "no column has a date and a time";
    best.0.map(|_| best.1).ok_or_else(|| {
        Error::new(problem, "write them as 2026-03-01 10:20, or name the time column")
    })
}

/// Beyond what instruments write: `202603011020`, AM and PM, and the month before the day.
fn time_s(text: &str, is_month_first: bool) -> Option<f64> {
    const HALF_DAY_S: f64 = 43_200.0;
    let text = text.trim();
    if let Some(rest) = text
        .strip_suffix("AM")
        .or(text.strip_suffix("PM"))
        .filter(|rest| !rest.trim().ends_with('M'))
    {
        let time_s = time_s(rest, is_month_first)?;
        let midnight_s = time_s - time_s % (2.0 * HALF_DAY_S);
        return Some(
            midnight_s + time_s % HALF_DAY_S + if text.ends_with("PM") { HALF_DAY_S } else { 0.0 },
        );
    }
    if text.len() == 12 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return parse_time(&format!("{} {}:{}", &text[..8], &text[8..10], &text[10..]));
    }
    if !is_month_first {
        return parse_time(text);
    }
    let (month, rest) = text.split_once('/').filter(|(month, _)| month.len() <= 2)?;
    let (day, rest) = rest.split_once('/')?;
    parse_time(&format!("{day}/{month}/{rest}"))
}

/// Keeps the first row of each time, and warns of the others.
fn put_in_order(rows: &mut Vec<MastRow>) -> Result<Option<String>> {
    let all = rows.len();
    rows.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    rows.dedup_by_key(|row| row.start_s);
    let starts_s: Vec<f64> = rows.iter().map(|row| row.start_s).collect();
    let step_s = interval_s(&starts_s);
    if (step_s - PERIOD_S).abs() > 1.0 {
        let problem = format!("its rows are {step_s:.0} s apart");
        return Err(Error::new(problem, "give the mast's 10-minute means"));
    }
    let repeated = all - rows.len();
    Ok((repeated > 0).then(|| {
        format!("{} left out for having the time of an earlier one", counted(repeated, "row"))
    }))
}
