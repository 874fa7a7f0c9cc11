//! The sheets of an xlsx workbook.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::sheet::{MAX_COLUMNS, Sheet};
use crate::error::{Error, Result};
use crate::input::{archive, number};

/// Whether this is the container of the old .xls format, which also holds an encrypted xlsx.
pub fn is_legacy(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The visible sheets, in order, up to the second that is `wanted`: one to read, and one to warn of.
/// If none is wanted, the first with a row of numbers.
pub fn read(bytes: &[u8], max_rows: usize, wanted: impl Fn(&Sheet) -> bool) -> Result<Vec<Sheet>> {
    archive::unpack(bytes, |_, _| Ok(()))?;
    let unreadable = |error: XlsxError| {
        Error::new(format!("cannot read it as a workbook: {error}"), "save it as xlsx or CSV")
    };
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut found, mut fallback) = (Vec::new(), None);
    for about in workbook.sheets_metadata().to_vec() {
        if about.visible != SheetVisible::Visible
            || about.typ != SheetType::WorkSheet
            || found.len() > 1
        {
            continue;
        }
        let sheet = read_sheet(&mut workbook, about.name, max_rows).map_err(unreadable)?;
        if wanted(&sheet) {
            found.push(sheet);
        } else if fallback.is_none() && sheet.rows().any(|row| row.numbers().count() > 1) {
            fallback = Some(sheet);
        }
    }
    Ok(if found.is_empty() { Vec::from_iter(fallback) } else { found })
}

/// Reads cell by cell: calamine's ranges are dense, and one far cell would fill the memory.
fn read_sheet(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: String,
    max_rows: usize,
) -> std::result::Result<Sheet, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(&name)?;
    let mut sheet = Sheet::default();
    sheet.name = Some(name.clone());
    let (mut current, mut cells) = (0_u32, Vec::new());
    while let Some(cell) = reader.next_cell()? {
        let (row, column) = cell.get_position();
        if row != current && !sheet.push(current.saturating_add(1), cells.drain(..), max_rows) {
            return Ok(sheet);
        }
        current = row;
        let (column, text) = (column as usize, text_of(cell.get_value().clone().into()));
        if column < MAX_COLUMNS && !text.is_empty() {
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
    }
    sheet.push(current.saturating_add(1), cells, max_rows);
    Ok(sheet)
}

fn text_of(value: Data) -> String {
    match value {
        Data::Float(value) => number::unambiguous(value),
        // Not its serial number, which would pass for a coordinate.
        Data::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
        }
        // Excel's own limit for a cell.
        Data::String(text) => text.chars().take(32_767).collect(),
        other => other.to_string(),
    }
}
