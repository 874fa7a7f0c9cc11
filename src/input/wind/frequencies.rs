//! A column of sectors and a column of frequencies, with a row for each sector or for each class
//! within it.

use super::columns::is_sector;
use super::compass::{Compass, middle_deg};
use super::sectors::{Sectors, frequency};
use super::series::unit_in;
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::input::reading::RowsRead;
use crate::input::table::{Row, Table, Title, column_name};
use crate::input::text::quoted;
use crate::project::{Choice, DirectionUnit};

const CENTRE: &str = "angle winkel azimut* centre center mid midpoint mitte bin deg degree degrees grad theta bearing";
const FROM: &str = "from start lower low begin left min von fra desde";
const TO: &str = "to end upper high right max bis til hasta";
/// Rows below the sectors that are none.
const NO_SECTOR: &str = "calm* all alle omni* overall var variable vrb missing windstille kalme";

const GUESSED_COLUMNS: usize = 10;

/// The column that says which sector each row is for.
pub struct SectorColumn {
    pub index: usize,
    pub sectors: Sectors,
    unit: DirectionUnit,
}

impl SectorColumn {
    /// The first column that goes round the compass in even steps: `direction`, or unless the user
    /// chose that, one with a title such as sector or angle. Where no title names a direction, any will do.
    pub fn find(
        table: &Table,
        direction: Option<usize>,
        is_chosen: bool,
        unit: Option<DirectionUnit>,
    ) -> Option<Self> {
        let titles = table.titles();
        let is_start =
            |&i: &usize| titles[i].has(FROM) && titles.get(i + 1).is_some_and(|next| next.has(TO));
        let is_titled =
            |&i: &usize| is_sector(&titles[i]) || titles[i].is(CENTRE, "") || is_start(&i);
        let others = (0..titles.len()).filter(is_titled).filter(|_| !is_chosen);
        let any = (0..titles.len().min(GUESSED_COLUMNS)).filter(|_| direction.is_none());
        direction.into_iter().chain(others).chain(any).find_map(|index| {
            let compass = Compass::of(table.column(index)).ok()?;
            let unit =
                unit.or_else(|| unit_in(&table.header[index])).unwrap_or(DirectionUnit::Degrees);
            let at =
                |row: Row, column| Some(compass.sector_deg(row.cell(column))? * unit.degrees());
            let has_edges = is_start(&index);
            let centre_deg = |row| {
                if has_edges {
                    Some(middle_deg(at(row, index)?, at(row, index + 1)?))
                } else {
                    at(row, index)
                }
            };
            let centres_deg: Vec<f64> =
                rows(table, index).map(centre_deg).collect::<Option<_>>()?;
            let sectors =
                Sectors::of(&centres_deg).filter(|sectors| !sectors.are_whole_degrees())?;
            Some(Self { index, sectors, unit })
        })
    }

    /// Adds up the frequencies in the column `weight`.
    pub fn tally(&self, table: &Table, weight: usize) -> Result<Tally> {
        let name = |column| column_name(&table.header, column);
        let read = |row: Row| {
            frequency(row.cell(weight)).ok_or_else(|| {
                let problem = format!("{} is not a frequency", quoted(row.cell(weight)));
                Error::new(problem, "give a number from 0").at(format!(
                    "{}, {}",
                    row.place(),
                    name(weight)
                ))
            })
        };
        let frequencies: Vec<f64> = rows(table, self.index).map(read).collect::<Result<_>>()?;
        let mut tally = self
            .sectors
            .tally("frequency table", &frequencies)
            .map_err(|error| error.at(name(weight)))?;
        tally.reading.columns = vec![name(self.index)];
        tally.reading.unit =
            (self.unit != DirectionUnit::Degrees).then(|| self.unit.title().to_lowercase());
        tally.reading.weights = Some(name(weight));
        tally.reading.rows = Some(RowsRead::of(table, frequencies.len()));
        Ok(tally)
    }
}

/// Those that should name a sector in `column`.
fn rows(table: &Table, column: usize) -> impl Iterator<Item = Row<'_>> {
    table.rows().filter(move |row| {
        let label = row.filled().next().filter(|_| !row.has_number(column));
        !label.is_some_and(|label| Title::new(label).has(NO_SECTOR))
    })
}
