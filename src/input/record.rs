//! What records of wind and of visibility share: long tables with gaps in them.

use super::table::{Expected, Row, Table, Title};
use super::text::quoted;
use crate::error::{Error, Result};

/// Ten years of one-minute values.
const MAX_ROWS: usize = 5_300_000;
/// Words that make a column a statistic or a flag of the quantity, and not the quantity.
pub const NOT_THE_VALUE: &str = "std* sd stdev sigma dev deviation dispersion min* max* gust* boe boen rafale* \
    flag* quality qc qn status code indicator ind count error* offset vertical vert source uncert*";

pub fn read_table(bytes: &[u8], is_header: fn(&[Title]) -> bool) -> Result<Table> {
    let table = Table::from_bytes(bytes, Expected { is_header, max_rows: MAX_ROWS })?;
    if table.is_cut_short() {
        return Err(Error::new("the record is too long to read", "keep fewer rows or columns"));
    }
    Ok(table)
}

/// Counts the rows that gave nothing, to tell the user.
#[derive(Default)]
pub struct Gaps {
    count: usize,
    first: Option<String>,
}

impl Gaps {
    pub fn add(&mut self, row: Row, cell: &str) {
        self.count += 1;
        self.first.get_or_insert_with(|| format!("{} in {}", quoted(cell), row.place()));
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// A warning if there were gaps, and an error if there was nothing else. `what` is what a row
    /// should have held.
    pub fn report(self, used: usize, what: &str) -> Result<Option<String>> {
        let first = self.first.map(|first| format!(", such as {first}")).unwrap_or_default();
        if used == 0 {
            return Err(Error::new(
                format!("no row has a usable {what}{first}"),
                "check the column and its unit",
            ));
        }
        let (count, all) = (self.count, self.count + used);
        Ok((count > 0).then(|| {
            format!("{count} of {all} rows were left out for having no usable {what}{first}")
        }))
    }
}
