//! The one table reader: text or xlsx, with its header found among whatever surrounds it.

mod delimited;
mod sheet;
mod title;
mod workbook;

pub use sheet::Row;
use sheet::Sheet;
pub use title::Title;

use super::archive;
use super::text::{Text, listed, quoted};
use crate::error::{Error, Result};

/// How far down a header may be.
pub const MAX_PREAMBLE_ROWS: usize = 200;
const MAX_PREAMBLE_CELLS: usize = 5000;
const UNITS: &str = "m meter* metre* km ft feet mi mile* sm deg degree* grad rad ms mps percent";
const SUMMARIES: &str = "total totals totaux subtotal grandtotal sum summe gesamt somme suma soma \
    ialt average mean mittel mittelwert moyenne promedio media gennemsnit";

/// What a reader looks for in a table.
#[derive(Debug, Clone, Copy)]
pub struct Expected {
    /// Whether a row with these titles is the header.
    pub is_header: fn(&[Title]) -> bool,
    /// Reading stops after so many rows.
    pub max_rows: usize,
}

/// Rows of data, and the titles of their columns.
#[derive(Debug)]
pub struct Table {
    /// One per column; empty where it has no title.
    pub header: Vec<String>,
    /// The lines above the header, with tabs between their cells.
    pub preamble: Vec<String>,
    pub guessed_encoding: Option<&'static str>,
    pub warnings: Vec<String>,
    body: Sheet,
}

impl Table {
    pub fn from_bytes(bytes: &[u8], expected: Expected) -> Result<Self> {
        if workbook::is_legacy(bytes) {
            return Err(Error::new(
                "this workbook is in the old xls format, or has a password",
                "save it as xlsx or CSV, with no password",
            ));
        }
        if !archive::is_zip(bytes) {
            return Self::from_text(&Text::decode(bytes)?, expected);
        }
        let has_header = |sheet: &Sheet| known_header(sheet, expected).is_some();
        let mut sheets = workbook::read(bytes, expected.max_rows, has_header)?.into_iter();
        let mut table = Self::from_sheet(sheets.next().unwrap_or_default(), expected)?;
        if let (Some(read), Some(other)) = (&table.body.name, sheets.next().and_then(|s| s.name)) {
            let (read, other) = (quoted(read), quoted(&other));
            table.warnings.push(format!(
                "the sheet {read} was read and {other} was not; move the right one to the front"
            ));
        }
        Ok(table)
    }

    pub fn from_text(text: &Text, expected: Expected) -> Result<Self> {
        let table = Self::from_sheet(delimited::read(&text.text, expected.max_rows)?, expected)?;
        Ok(Self { guessed_encoding: text.guessed_encoding, ..table })
    }

    fn from_sheet(mut sheet: Sheet, expected: Expected) -> Result<Self> {
        let (header_row, mut first_data) = match known_header(&sheet, expected) {
            Some(row) => (Some(row), row.index() + 1),
            None => unknown_header(&sheet),
        };
        let given: Vec<String> =
            header_row.iter().flat_map(|row| row.cells()).map(String::from).collect();
        let mut header = given.clone();
        let above = sheet.rows().take(header_row.map_or(first_data, Row::index));
        if let Some(groups) =
            above.clone().last().filter(|row| is_text(*row) && row.filled().count() > 1)
        {
            complete_from_above(&mut header, groups);
        }
        if let Some(units) = sheet.rows().nth(first_data).filter(|row| is_units(*row)) {
            for (title, unit) in
                header.iter_mut().zip(units.cells()).filter(|(_, unit)| !unit.is_empty())
            {
                *title = format!("{title} ({})", unit.trim_matches(['(', ')', '[', ']']));
            }
            first_data += 1;
        }
        let preamble = above.map(|row| row.cells().collect::<Vec<_>>().join("\t")).collect();

        let first_label = sheet
            .rows()
            .nth(first_data)
            .and_then(|row| row.filled().next())
            .unwrap_or_default()
            .to_owned();
        let mut left_out = Vec::new();
        sheet.retain(|row| {
            let is_data = row.index() >= first_data
                && !is_remark(row, &first_label)
                && !row.cells().eq(&given);
            if !is_data && row.numbers().count() > 1 && row.filled().count() + 1 >= given.len() {
                left_out.push(row.place());
            }
            is_data
        });
        let mut warnings = Vec::new();
        if !left_out.is_empty() {
            warnings
                .push(format!("left out as a heading, a comment or a total: {}", listed(left_out)));
        }
        check_widths(&sheet, given.len())?;
        let Some(width) = sheet.rows().map(Row::width).max() else {
            return Err(Error::new("there are no rows of data", "check that it is the right file"));
        };
        header.resize(width.max(header.len()), String::new());
        Ok(Self { header, preamble, guessed_encoding: None, warnings, body: sheet })
    }

    pub fn titles(&self) -> Vec<Title> {
        self.header.iter().map(|title| Title::new(title)).collect()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.body.rows()
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.cell(column))
    }

    /// Whether there were more rows than were read.
    pub fn is_cut_short(&self) -> bool {
        self.body.is_cut_short
    }
}

/// What the user calls a column: its title, or else its number.
pub fn column_name(header: &[String], column: usize) -> String {
    match header.get(column).filter(|title| !title.is_empty()) {
        Some(title) => format!("column {}", quoted(title)),
        None => format!("column {}", column + 1),
    }
}

/// The row whose titles the reader knows. A heading can hold the same words, so it is the widest
/// such row, and of equals the one next to the data.
fn known_header(sheet: &Sheet, expected: Expected) -> Option<Row<'_>> {
    let mut best: Option<Row> = None;
    let (mut has_data, mut titles_read) = (false, 0);
    for row in sheet.rows().take(MAX_PREAMBLE_ROWS) {
        if titles_read > MAX_PREAMBLE_CELLS {
            break;
        }
        let (filled, numbers) = (row.filled().count(), row.numbers().count());
        titles_read += filled - numbers;
        let is_better =
            best.is_none_or(|best| filled + usize::from(!has_data) > best.filled().count());
        if is_better
            && 2 * numbers < filled
            && (expected.is_header)(&row.filled().map(Title::new).collect::<Vec<_>>())
            && !(best.is_some() && (numbers > 0 || is_units(row)))
        {
            (best, has_data) = (Some(row), false);
        }
        has_data |= numbers > 0;
    }
    best
}

/// The header, if there is one, and the index of the first row of data, by their shapes alone.
fn unknown_header(sheet: &Sheet) -> (Option<Row<'_>>, usize) {
    let top = || sheet.rows().take(MAX_PREAMBLE_ROWS);
    let needed = top().map(|row| row.numbers().count().min(2)).max().unwrap_or(0);
    let Some(data) = top().find(|row| row.numbers().count() >= needed) else { return (None, 0) };
    let is_as_wide = |row: &Row| 2 * row.filled().count() > data.filled().count();
    // A first row with a slip in it is still data, and must be seen to fail.
    let start = top().take(data.index()).filter(|row| is_text(*row) || !is_as_wide(row)).last();
    let first_data = start.map_or(0, |row| row.index() + 1);
    let above = |rows_up| top().nth(first_data.checked_sub(rows_up)?).filter(is_as_wide);
    match (above(2), above(1)) {
        (Some(titles), Some(units)) if is_units(units) => (Some(titles), units.index()),
        (_, titles) => (titles, first_data),
    }
}

/// Where a header has two rows, merged cells leave some titles in the upper one only.
fn complete_from_above(header: &mut Vec<String>, above: Row) {
    if !header.is_empty() {
        header.resize(header.len().max(above.width()), String::new());
    }
    for (title, upper) in header.iter_mut().zip(above.cells()) {
        if title.is_empty() || title.starts_with(['(', '[']) {
            *title = format!("{upper} {title}").trim().to_owned();
        }
    }
}

fn is_text(row: Row) -> bool {
    row.numbers().next().is_none()
}

fn is_units(row: Row) -> bool {
    let is_unit = |cell: &str| {
        cell.starts_with(['(', '[']) || Title::new(&cell.replace('/', "")).is(UNITS, "")
    };
    // "80 m" is a value, but "m s-1" is a unit.
    let has_digits = |cell: &str| {
        !cell.starts_with(['(', '[']) && cell.replace("-1", "").contains(char::is_numeric)
    };
    is_text(row) && row.filled().any(is_unit) && !row.filled().any(has_digits)
}

/// A comment, or a total below the data. But "#1" is a turbine, and a label that the `first` row of
/// data has too is a farm or its owner.
fn is_remark(row: Row, first: &str) -> bool {
    let label = row.filled().next().unwrap_or_default();
    let is_comment = match label.strip_prefix('#') {
        Some(rest) => is_text(row) || rest.starts_with(' ') && rest.trim().parse::<u32>().is_err(),
        None => label.starts_with("//"),
    };
    is_comment
        || label != first
            && !label.contains(char::is_numeric)
            && Title::new(label).is(SUMMARIES, "")
}

/// Refuses a row whose cells have slid sideways, which could put a wrong number under a title.
fn check_widths(sheet: &Sheet, titles: usize) -> Result<()> {
    let (Some(separator), 1..) = (sheet.separator, titles) else { return Ok(()) };
    let has_slid = |row: &Row| match separator {
        b' ' => row.width() != titles && row.numbers().count() > 1,
        b',' => row.cells().skip(titles).any(|cell| !cell.is_empty()) && !is_text(*row),
        _ => false,
    };
    sheet.rows().find(has_slid).map_or(Ok(()), |row| {
        let problem = format!("the row has {} cells but the header has {titles}", row.width());
        let cure = "put quotation marks round cells that hold the separator, such as a decimal comma, or separate cells with semicolons";
        Err(Error::new(problem, cure).at(row.place()))
    })
}
