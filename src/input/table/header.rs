//! Finds the header of a table among whatever surrounds it.

use super::cells::{Cells, Row};
use crate::input::title::Title;

/// A header is looked for in so many rows, however wide they are.
pub const MAX_PREAMBLE_ROWS: usize = 200;
/// And further down within so many cells: a logger lists its sensors in thousands of short rows.
const MAX_PREAMBLE_CELLS: usize = 20_000;
const MAX_TITLES: usize = 10_000;
const UNITS: &str = "m meter* metre* km ft feet mi mile* sm deg degree* grad rad ms mps percent";
/// How a Campbell logger made each value, in a row below the units.
const PROCESSING: &str = "avg smp max min std tot wvc tmx tmn smm med";

/// The row whose titles the reader knows. A heading can hold the same words, so it is the widest
/// such row, and of equals the one next to the data.
pub fn by_titles(cells: &Cells, is_header: fn(&[Title]) -> bool) -> Option<Row<'_>> {
    let mut best: Option<Row> = None;
    let (mut has_data, mut titles_read, mut cells_read) = (false, 0, 0);
    for row in cells.rows() {
        let is_far_down = row.index() >= MAX_PREAMBLE_ROWS;
        if titles_read > MAX_TITLES || is_far_down && cells_read > MAX_PREAMBLE_CELLS {
            break;
        }
        let (filled, numbers) = (row.filled().count(), row.numbers().count());
        (titles_read, cells_read) = (titles_read + filled - numbers, cells_read + filled);
        let is_better =
            best.is_none_or(|best| filled + usize::from(!has_data) > best.filled().count());
        if is_better
            && 2 * numbers < filled
            && !(best.is_some() && (numbers > 0 || is_units(row)))
            && is_header(&row.filled().map(Title::new).collect::<Vec<_>>())
        {
            (best, has_data) = (Some(row), false);
        }
        let is_titled = |column| best.is_some_and(|best| !best.cell(column).is_empty());
        has_data = has_data || (0..row.width()).any(|i| is_titled(i) && row.has_number(i));
    }
    best.filter(|&row| !is_heading(row, cells))
}

/// Whether this is a line such as "Frequency by direction", or "Sensor: vane", over a far wider table.
fn is_heading(row: Row, cells: &Cells) -> bool {
    let width = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()).last();
    let width = width.map_or(0, |(last, _)| last + 1);
    let last_rows = cells.rows().skip(row.index() + 1).rev().take(9);
    let wider = last_rows.clone().filter(|below| below.numbers().count() > 2 * width);
    2 * wider.count() > last_rows.count()
}

/// The header, if there is one, and the index of the first row of data, by their shapes alone.
pub fn by_shape(cells: &Cells) -> (Option<Row<'_>>, usize) {
    let top = || cells.rows().take(first_of_the_body(cells) + MAX_PREAMBLE_ROWS);
    let needed = top().map(|row| row.numbers().count().min(2)).max().unwrap_or(0);
    let Some(data) = top().find(|row| row.numbers().count() >= needed) else { return (None, 0) };
    let is_as_wide = |row: &Row| 2 * row.filled().count() > data.filled().count();
    // A first row with a slip in it is still data, and must be seen to fail.
    let start = top().take(data.index()).rfind(|row| row.is_text() || !is_as_wide(row));
    let first_data = start.map_or(0, |row| row.index() + 1);
    let above = |rows_up| cells.rows().nth(first_data.checked_sub(rows_up)?).filter(is_as_wide);
    match (above(2), above(1)) {
        (Some(titles), Some(units)) if is_units(units) => (Some(titles), units.index()),
        (_, titles) => (titles, first_data),
    }
}

/// The index of the first row that is more than a key and its value.
fn first_of_the_body(cells: &Cells) -> usize {
    cells.rows().take(MAX_PREAMBLE_CELLS).position(|row| row.filled().count() > 2).unwrap_or(0)
}

/// Where a header has two rows, merged cells leave some titles in the upper one only.
pub fn complete_from_above(header: &mut Vec<String>, above: Row) {
    if !header.is_empty() {
        header.resize(header.len().max(above.width()), String::new());
    }
    for (title, upper) in header.iter_mut().zip(above.cells()) {
        if title.is_empty() || title.starts_with(['(', '[']) {
            *title = format!("{upper} {title}").trim().to_owned();
        }
    }
}

/// Adds each cell of a row of units or the like to its title, in brackets.
pub fn complete_from_below(header: &mut [String], below: Row) {
    for (title, cell) in header.iter_mut().zip(below.cells()).filter(|(_, cell)| !cell.is_empty()) {
        *title = format!("{title} ({})", cell.trim_matches(['(', ')', '[', ']']));
    }
}

pub fn is_units(row: Row) -> bool {
    let is_unit = |cell: &str| {
        // "M1" is a mast.
        let is_name = cell.replace("s-1", "").contains(char::is_numeric);
        cell.starts_with(['(', '[']) || !is_name && Title::new(&cell.replace('/', "")).is(UNITS, "")
    };
    // "80 m" is a value, but "m s-1" and "W/m2" are units.
    let has_value = |cell: &str| {
        !cell.starts_with(['(', '['])
            && cell.split(' ').any(|word| word.starts_with(char::is_numeric))
    };
    row.is_text() && row.filled().any(is_unit) && !row.filled().any(has_value)
}

pub fn is_processing(row: Row) -> bool {
    row.filled().all(|cell| PROCESSING.split(' ').any(|known| known.eq_ignore_ascii_case(cell)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_of_units_is_told_from_names_and_values() {
        for (row, expected) in [
            ("TS,W/m^2,m s-1,Deg", true),
            ("-,[m],m", true),
            ("M1,m1_wind.txt", false),
            ("M-3,KM1", false),
            ("T1,80 m,m", false),
            ("2024-03-01 00:10,M,M", false),
        ] {
            let mut cells = Cells::default();
            cells.push(1, row.split(','), 1);
            assert_eq!(cells.rows().next().map(is_units), Some(expected), "{row}");
        }
    }
}
