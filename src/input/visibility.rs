//! A record of visibility, as airport and weather archives export it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::contents::Contents;
use super::file_names::{file_name, name_file};
use super::number::{Convention, Notation, decimal, roughly};
use super::reading::{ColumnChoice, Offered, Reading, RowsRead};
use super::record::{
    COUNT, Gaps, NOT_THE_VALUE, has_times, is_weight, keep_rows_of_one_shape, read_table,
};
use super::table::{Table, Title, column_name};
use super::text::quoted;
use crate::error::{Error, Result};
use crate::project::{VisibilityUnit, Wind};

const VISIBILITY: &str = "vis visib* hvis vsby vv sicht* sigt* sikt* zicht* widzial* nakyvyys mor";
const MILE_M: f64 = 1609.344;
/// Anything farther is a code for a missing value.
const FARTHEST_M: f64 = 300_000.0;
/// What an airport's "10 km or more" is taken to be.
const CLEAR_M: u32 = 20_000;
/// 10 km and 10 miles, however they were rounded on the way through other units.
const AIRPORT_LIMITS_M: [RangeInclusive<u32>; 2] = [9_970..=10_010, 15_900..=16_110];
const COLUMN_KEY: &str = "wind.visibility_column";
const UNIT_KEY: &str = "wind.visibility_unit";

/// How often each visibility was observed.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct VisibilityRecord {
    /// The number of observations at each visibility, in whole metres.
    pub counts: BTreeMap<u32, usize>,
    /// The file's name.
    pub source: String,
    pub reading: Reading,
    pub warnings: Vec<String>,
}

impl VisibilityRecord {
    /// Reads the project's record: a table with a column of visibilities.
    pub fn load(wind: &Wind) -> Result<Option<Self>> {
        let read = |path: &PathBuf| {
            let Contents { path: inner, bytes, .. } = Contents::open(path)?;
            let mut record = Self::parse(&bytes, wind).map_err(|error| error.in_file(&inner))?;
            name_file(&mut record.warnings, &inner);
            Ok(Self { source: file_name(path), ..record })
        };
        let record: Result<_> = wind.visibility.as_ref().map(read).transpose();
        record.map_err(|error| error.of_setting("wind.visibility"))
    }

    /// The columns to choose from, for a file that could not be read without a choice.
    pub fn columns_of(path: &Path) -> Result<Vec<ColumnChoice>> {
        Ok(ColumnChoice::all(&read_table(&Contents::open(path)?.bytes, is_header)?))
    }

    pub fn observations(&self) -> usize {
        self.counts.values().sum()
    }

    /// Half of the observations are no farther than this.
    pub fn median_m(&self) -> u32 {
        let mut left = self.observations().div_ceil(2);
        let reaches_half = |&(_, &count): &(&u32, &usize)| {
            left = left.saturating_sub(count);
            left == 0
        };
        self.counts.iter().find(reaches_half).map_or(0, |(&seen_m, _)| seen_m)
    }

    /// What was read and what came of it, in one line.
    pub fn description(&self) -> String {
        let median_km = f64::from(self.median_m()) / 1e3;
        format!("{}; {}; median {median_km:.1} km", self.source, self.reading.words())
    }

    fn parse(bytes: &[u8], wind: &Wind) -> Result<Self> {
        let mut table = read_table(bytes, is_header)?;
        let column = match &wind.visibility_column {
            Some(name) => table.find_column(name).map_err(|error| error.of_setting(COLUMN_KEY))?,
            None => column_of(&table)?,
        };
        keep_rows_of_one_shape(&mut table, column)?;
        let (name, given) = (column_name(&table.header, column), wind.visibility_unit);
        let mut record = Self { warnings: table.warnings.clone(), ..Self::default() };
        record.warnings.extend(check_for_weights(&table, column)?);
        // TMY3 has this title, and a code for no limit.
        let is_tmy3 = Title::new(&table.header[column]).has("hvis");
        let unit = unit_of(&table, column, given, &mut record.warnings)
            .map_err(|error| error.at(&name))?;
        let numbers = table.column(column).map(|cell| split(cell).0);
        let notation = Notation::of(numbers, 0.0..=FARTHEST_M / metres(unit))
            .or((unit == VisibilityUnit::M).then_some(Convention::Thousands));
        let (mut gaps, mut too_far) = (Gaps::default(), 0);
        for row in table.rows() {
            let cell = Some(row.cell(column))
                .filter(|&cell| !(is_tmy3 && cell == "7777"))
                .unwrap_or("CAVOK");
            match visibility_m(cell, unit, &notation).map_err(|error| error.at(row.place()))? {
                Some(seen_m @ 0.0..=FARTHEST_M) => {
                    *record.counts.entry(seen_m.round() as u32).or_default() += 1
                }
                other => {
                    too_far += usize::from(other.is_some_and(|seen_m| seen_m > FARTHEST_M));
                    gaps.add(row, cell);
                }
            }
        }
        let farthest_m = record.counts.last_key_value().map_or(u32::MAX, |(&seen_m, _)| seen_m);
        let is_metres = unit == VisibilityUnit::M;
        if is_metres && farthest_m <= 100 || !is_metres && too_far > record.observations() {
            let problem = format!("the values cannot be visibilities in {}", title(unit));
            return Err(Error::new(problem, "correct the unit").at(&name).of_setting(UNIT_KEY));
        }
        record.warnings.extend(gaps.report(record.observations(), "visibility")?);
        record.lift_airport_limit();
        record.reading = Reading {
            form: "time series",
            columns: vec![name],
            unit: Some(title(unit).into()),
            rows: Some(RowsRead::of(&table, record.observations())),
            choices: Offered { columns: ColumnChoice::all(&table), ..Offered::default() },
            ..Reading::default()
        };
        Ok(record)
    }

    /// A record stops at a limit if next to nothing lies beyond it.
    fn lift_airport_limit(&mut self) {
        for limit in AIRPORT_LIMITS_M {
            let beyond: usize = self.counts.range(limit.end() + 1..).map(|(_, count)| count).sum();
            let at_limit: usize = self.counts.range(limit.clone()).map(|(_, count)| count).sum();
            if at_limit > 20 * beyond {
                self.counts.retain(|seen_m, _| !limit.contains(seen_m));
                *self.counts.entry(CLEAR_M).or_default() += at_limit;
            }
        }
    }
}

fn is_header(titles: &[Title]) -> bool {
    titles.iter().any(is_visibility)
}

/// Every row counts once, so a table of classes with their frequencies must not pass for a record.
fn check_for_weights(table: &Table, column: usize) -> Result<Option<String>> {
    let (titles, has_times) = (table.titles(), has_times(table));
    let weighs = |&other: &usize| {
        other != column && (is_weight(&titles[other]) || !has_times && titles[other].is(COUNT, ""))
    };
    let Some(name) = (0..titles.len()).find(weighs).map(|other| column_name(&table.header, other))
    else {
        return Ok(None);
    };
    if has_times {
        return Ok(Some(format!(
            "{name} looks like a weight, but was not used: every row counts once"
        )));
    }
    let problem = "this is a table of frequencies, and not a record of observations";
    Err(Error::new(problem, "name a time series of the visibility").at(name))
}

fn is_visibility(title: &Title) -> bool {
    // The German weather service's V_VV_I says who observed V_VV.
    title.has(VISIBILITY)
        && !title.is("vvvi", "")
        && (!title.has(NOT_THE_VALUE) || title.has("minute"))
}

/// The column with the title, or the only one with numbers in a table that has no titles.
fn column_of(table: &Table) -> Result<usize> {
    let has_numbers = |&column: &usize| {
        table.column(column).take(1000).any(|cell| roughly(split(cell).0).is_some())
    };
    let titles = table.titles();
    let titled: Vec<usize> =
        (0..titles.len()).filter(|&column| is_visibility(&titles[column])).collect();
    let numeric: Vec<usize> = (0..titles.len()).filter(has_numbers).collect();
    match (titled.iter().find(|column| numeric.contains(column)).or(titled.first()), &numeric[..]) {
        (Some(&column), _) => Ok(column),
        (None, &[column]) if table.header[column].is_empty() => Ok(column),
        _ => Err(Error::new(
            format!("cannot tell which holds the visibility: {}", table.column_names()),
            "title it \"visibility (m)\", or name it with visibility_column under [wind]",
        )),
    }
}

fn unit_of(
    table: &Table,
    column: usize,
    given: Option<VisibilityUnit>,
    warnings: &mut Vec<String>,
) -> Result<VisibilityUnit> {
    let refuse = |problem: String, cure| Err(Error::new(problem, cure).of_setting(UNIT_KEY));
    let heading = Title::new(&table.header[column]);
    if heading.has("ft feet dm dam deca* hm nm nmi nautical") {
        return refuse(
            format!("the unit of {} is not known", quoted(&table.header[column])),
            "convert the column to m, km or miles",
        );
    }
    let own = [
        ("km kilomet*", VisibilityUnit::Km),
        ("mi mile* sm statute", VisibilityUnit::Miles),
        ("m meter* metre* metro*", VisibilityUnit::M),
    ];
    let own = own.into_iter().find_map(|(words, unit)| heading.has(words).then_some(unit));
    let in_cells = || table.column(column).find_map(|cell| split(cell).1);
    // The Iowa Environmental Mesonet's airport archive has this title, and is always in miles.
    let customary = heading.has("vsby").then_some(VisibilityUnit::Miles);
    // And the German weather service's has this one, and is always in metres.
    let customary = customary.or(heading.is("vvv", "").then_some(VisibilityUnit::M));
    if let Some((own, given)) = own.zip(given).filter(|(own, given)| own != given) {
        return refuse(
            format!("the title says {}, but the setting says {}", title(own), title(given)),
            "remove the setting, or correct the title",
        );
    }
    if let Some(unit) = own.or(given).or_else(in_cells).or(customary) {
        return Ok(unit);
    }
    let values = || table.column(column).filter_map(|cell| roughly(split(cell).0));
    if 2 * values().filter(|&value| value >= 1000.0).count() > values().count() {
        warnings.push("no unit is given, and the size of the values says metres".into());
        return Ok(VisibilityUnit::M);
    }
    refuse(
        "nothing says whether the visibility is in m, km or miles".into(),
        "set visibility_unit under [wind], or put the unit in the column's title",
    )
}

fn visibility_m(cell: &str, unit: VisibilityUnit, notation: &Notation) -> Result<Option<f64>> {
    if cell.eq_ignore_ascii_case("CAVOK") || cell == "P6SM" {
        return Ok(Some(CLEAR_M.into()));
    }
    let (number, own) = split(cell);
    let unit = own.unwrap_or(unit);
    Ok(match (notation.read(number)?.or_else(|| fraction(number)), unit) {
        // The airports' code for 10 km or more, and the archives' for a missing value.
        (Some(9999.0), VisibilityUnit::M) => Some(CLEAR_M.into()),
        (Some(99_999.0), _) => None,
        (value, _) => value.map(|value| value * metres(unit)),
    })
}

/// The number in a cell such as `>10 km`, `M1/4SM`, `2.50V` or `016093,1,9,9`, and its unit.
fn split(cell: &str) -> (&str, Option<VisibilityUnit>) {
    // NOAA's hourly archive packs three flags behind six digits of metres.
    if cell.len() == 12 && cell.match_indices(',').map(|(at, _)| at).eq([6, 8, 10]) {
        return (&cell[..6], Some(VisibilityUnit::M));
    }
    let cell = cell.trim_start_matches(['<', '>', '=', '≥', '≤', 'M', 'P', ' ']);
    let (number, suffix) =
        cell.split_at(cell.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '+').len());
    match suffix.to_ascii_lowercase().as_str() {
        "m" => (number, Some(VisibilityUnit::M)),
        "km" => (number, Some(VisibilityUnit::Km)),
        "sm" | "mi" | "mile" | "miles" => (number, Some(VisibilityUnit::Miles)),
        "" | "v" | "+" | "ndv" => (number, None),
        _ => (cell, None),
    }
}

/// Reads `3/4` and `1 1/2`.
fn fraction(text: &str) -> Option<f64> {
    let (whole, part) = text.trim().rsplit_once(' ').unwrap_or(("0", text));
    let (above, below) = part.split_once('/')?;
    Some(decimal(whole)? + decimal(above)? / decimal(below).filter(|&below| below > 0.0)?)
}

fn metres(unit: VisibilityUnit) -> f64 {
    match unit {
        VisibilityUnit::M => 1.0,
        VisibilityUnit::Km => 1000.0,
        VisibilityUnit::Miles => MILE_M,
    }
}

fn title(unit: VisibilityUnit) -> &'static str {
    match unit {
        VisibilityUnit::M => "metres",
        VisibilityUnit::Km => "km",
        VisibilityUnit::Miles => "miles",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fixture;

    fn read(path: &Path) -> Result<VisibilityRecord> {
        VisibilityRecord::load(&Wind { visibility: Some(path.into()), ..Wind::default() })
            .map(Option::unwrap)
    }

    fn values(text: &str, unit: Option<VisibilityUnit>) -> Result<Vec<u32>> {
        let counts = VisibilityRecord::parse(
            text.as_bytes(),
            &Wind { visibility_unit: unit, ..Wind::default() },
        )?
        .counts;
        Ok(counts.into_iter().flat_map(|(seen_m, count)| vec![seen_m; count]).collect())
    }

    #[test]
    fn an_airports_limit_counts_as_twenty_kilometres() {
        let record = read(&fixture("visibility/airport.csv")).unwrap();
        assert_eq!(record.counts, [(300, 1), (4500, 1), (20_000, 3)].into());
        for text in [
            "Visibility (km)\n0.805\n>10",
            "Zeit;Sichtweite [m]\na;805\nb;10.000",
            "station,vsby\nA,0.50\nA,10.00\nA,M",
            "station,vsby\nA,0.50\nA,6.21",
            "time,visibility\na,1/2SM\nb,10SM",
            "time,visibility\na,805 m\nb,CAVOK",
            "DATE,VIS\na,\"000805,1,9,9\"\nb,\"016093,1,N,1\"\nc,\"999999,9,9,9\"",
        ] {
            assert_eq!(values(text, None), Ok(vec![805, 20_000]), "{text}");
        }
    }

    #[test]
    fn tmy3_and_a_packed_dwd_record_are_read() {
        for name in ["inputs/tmy3_hvis.csv", "inputs/dwd.zip"] {
            let record = read(&fixture(name)).unwrap();
            assert_eq!(record.counts, [(500, 4), (20_000, 4), (30_000, 4)].into(), "{name}");
            assert_eq!(record.warnings, [""; 0]);
        }
        assert_eq!(
            read(&fixture("inputs/dwd.zip")).unwrap().description(),
            "dwd.zip; time series, column \"V_VV\" in metres, 12 of 12 rows (line 2 to line 13); median 20.0 km"
        );
        assert_eq!(
            values("Hvis source,Hvis (m)\n1,7777\n1,-9900\n1,300", None),
            Ok(vec![300, 20_000])
        );
        assert_eq!(values("MESS_DATUM;V_VV_I;V_VV\n2020010100;-999;300", None), Ok(vec![300]));
    }

    #[test]
    fn a_chosen_column_is_read_and_a_table_of_classes_is_refused() {
        let wind = |name: &str| Wind { visibility_column: Some(name.into()), ..Wind::default() };
        let parse = |name| VisibilityRecord::parse(b"vis (m),runway (km)\n4000,2.5", &wind(name));
        assert_eq!(parse("Runway").unwrap().counts, [(2500, 1)].into());
        assert_eq!(parse("3").unwrap_err().setting(), Some(COLUMN_KEY));
        let error = values("visibility (m),hours\n1000,200\n30000,8000", None).unwrap_err();
        assert!(error.to_string().contains("table of frequencies"), "{error}");
    }

    #[test]
    fn a_record_that_goes_farther_keeps_its_ten_kilometres() {
        assert_eq!(values("vis_km\n10\n35", None), Ok(vec![10_000, 35_000]));
    }

    #[test]
    fn a_unit_that_is_missing_or_wrong_names_the_setting() {
        let (metres, km) = (Some(VisibilityUnit::M), Some(VisibilityUnit::Km));
        assert_eq!(values("visibility\n4\n7", km), Ok(vec![4000, 7000]));
        for (text, unit) in
            [("vis\n4\n7", None), ("vis\n4\n7", metres), ("vis\n4000", km), ("vis (m)\n4000", km)]
        {
            assert_eq!(values(text, unit).unwrap_err().setting(), Some(UNIT_KEY), "{text}");
        }
    }
}
