//! Numbers with a decimal point or comma, with or without thousands separators.

use std::ops::RangeInclusive;

use super::text::quoted;
use crate::error::{Error, Result};

/// How to read a cell such as `1.234` or `1,234`, which is a number in two ways.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    DecimalPoint,
    DecimalComma,
    /// Whichever mark it has separates thousands.
    Thousands,
}

/// The way in which one column writes its numbers.
#[derive(Debug, Clone)]
pub struct Notation {
    pub convention: Option<Convention>,
    possible: RangeInclusive<f64>,
}

impl Notation {
    /// Learns from the cells that can be read in one way only, or that give a `possible` value in
    /// one way only. If they disagree, nothing is learnt.
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a str>, possible: RangeInclusive<f64>) -> Self {
        let unknown = Self { convention: None, possible };
        let mut evidence = cells.into_iter().filter_map(|cell| match unknown.readings(cell) {
            [Some(_), None] => Some(Convention::DecimalPoint),
            [None, Some(_)] => Some(Convention::DecimalComma),
            _ => None,
        });
        let convention = evidence.next().filter(|&first| evidence.all(|other| other == first));
        Self { convention, ..unknown }
    }

    /// Falls back on `convention` if the column's own cells settled nothing.
    #[must_use]
    pub fn or(self, convention: Option<Convention>) -> Self {
        Self { convention: self.convention.or(convention), ..self }
    }

    /// The cell's value; `None` if it is no number, and an error if it could be two.
    pub fn read(&self, cell: &str) -> Result<Option<f64>> {
        match (self.readings(cell), self.convention) {
            ([Some(point), Some(comma)], None) if point != comma => Err(Error::new(
                format!("{} could mean {point} or {comma}", quoted(cell)),
                "write it with no thousands separator, or with another number of decimals",
            )),
            ([Some(point), Some(comma)], Some(Convention::Thousands)) => {
                Ok(Some(if point.abs() > comma.abs() { point } else { comma }))
            }
            ([point, comma], Some(Convention::DecimalComma)) => Ok(comma.or(point)),
            ([point, comma], _) => Ok(point.or(comma)),
        }
    }

    fn readings(&self, cell: &str) -> [Option<f64>; 2] {
        let readings = readings(cell);
        let possible = readings.map(|value| value.filter(|value| self.possible.contains(value)));
        if readings.contains(&None) || possible == [None, None] { readings } else { possible }
    }
}

/// The value of a number that is known to have no thousands separator.
pub fn decimal(cell: &str) -> Option<f64> {
    // Most cells of a long record need no tidying, which would allocate.
    let value = cell.parse().or_else(|_| plain(cell).replace(',', ".").parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

/// The value of a cell for telling what its column holds: any one of its readings.
pub fn roughly(cell: &str) -> Option<f64> {
    let [point, comma] = readings(cell);
    point.or(comma)
}

/// `value` as text that can be read in one way only.
pub fn unambiguous(value: f64) -> String {
    let text = value.to_string();
    if matches!(readings(&text), [Some(a), Some(b)] if a != b) { text + "0" } else { text }
}

/// A cell's value with a decimal point, and with a decimal comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    if !cell.chars().any(char::is_numeric) {
        return [None, None];
    }
    let text = plain(cell);
    [('.', ','), (',', '.')].map(|(decimal, thousands)| parse(&text, decimal, thousands))
}

fn parse(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, rest) =
        unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
    let separator = whole.chars().find(|&c| [thousands, ' ', '\''].contains(&c));
    if rest.contains(thousands) || separator.is_some_and(|c| !is_grouped(whole, c)) {
        return None;
    }
    let standard = text.chars().filter(|&c| Some(c) != separator);
    let standard: String = standard.map(|c| if c == decimal { '.' } else { c }).collect();
    standard.parse().ok().filter(|value: &f64| value.is_finite())
}

/// In threes, or in twos before the last three as in India.
fn is_grouped(whole: &str, separator: char) -> bool {
    let lengths: Vec<usize> = whole.split(separator).map(str::len).collect();
    let in_groups = |middle: &[usize], size| middle.iter().all(|&length| length == size);
    !whole.starts_with('0')
        && match &lengths[..] {
            [1..=3, middle @ .., 3] => {
                in_groups(middle, 3) || separator == ',' && in_groups(middle, 2)
            }
            _ => false,
        }
}

/// With ASCII for the signs, spaces and digits that word processors and Asian keyboards type.
pub fn plain(cell: &str) -> String {
    let ascii = |c| match c {
        '−' | '–' | '‐' | '‑' => '-',
        '’' | '′' | '´' | '‘' => '\'',
        '″' | '”' | '“' => '"',
        'º' | '˚' => '°',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    // A leading apostrophe is how a spreadsheet is told to keep a cell as text.
    cell.trim().trim_start_matches('\'').chars().map(ascii).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(column: &[&str], possible: RangeInclusive<f64>) -> Result<Vec<Option<f64>>> {
        let notation = Notation::of(column.iter().copied(), possible);
        column.iter().map(|cell| notation.read(cell)).collect()
    }

    #[test]
    fn every_spelling_of_a_number_gives_its_value() {
        for cell in [
            "6184410.5",
            "6184410,5",
            "6,184,410.5",
            "6.184.410,5",
            "6\u{a0}184\u{202f}410,5",
            "6’184’410.5",
            "61,84,410.5",
            "6.1844105E+06",
            "6,1844105e6",
            "+６１８４４１０．５",
        ] {
            assert_eq!(read(&[cell], 0.0..=1.0), Ok(vec![Some(6_184_410.5)]), "{cell}");
        }
        assert_eq!(roughly("−2,5"), Some(-2.5));
    }

    #[test]
    fn near_misses_are_no_numbers() {
        for cell in
            ["", "NaN", "inf", "1e999", "12 34", "1,2,3", "1.2.3", "31.01.2024", "ca. 80", "1-2"]
        {
            assert_eq!(roughly(cell), None, "{cell}");
        }
    }

    #[test]
    fn three_decimals_are_settled_by_the_column_or_by_what_is_possible_or_refused() {
        assert_eq!(read(&["1.234", "987,5"], 0.0..=9e3), Ok(vec![Some(1234.0), Some(987.5)]));
        assert_eq!(read(&["1,234", "80,125"], 0.0..=9e3), Ok(vec![Some(1.234), Some(80.125)]));
        let error = read(&["1.234", "987"], 0.0..=9e3).unwrap_err().to_string();
        assert!(error.contains("could mean 1.234 or 1234"), "{error}");
        assert_eq!(read(&[&unambiguous(1.234)], 0.0..=9e3), Ok(vec![Some(1.234)]));
    }
}
