//! The ten-minute statistics (.sta) of a Windcube profiler, of either generation.

use super::{Tally, height_in, nearest};
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::record::{Gaps, read_table};
use crate::input::table::{Table, Title};

const MIN_AVAILABILITY_PERCENT: f64 = 90.0;

pub fn read(bytes: &[u8], hub_height_m: f64) -> Result<Tally> {
    let is_header =
        |titles: &[Title]| titles.iter().any(is_direction) && titles.iter().any(is_availability);
    let table = read_table(bytes, is_header)?;
    let titles = table.titles();
    let altitudes_m = altitudes_m(&table);
    // Version 2 has the height in the title; version 1 numbers the heights from 1.
    let height_m = |column: usize| {
        if titles[column].has("m") {
            return height_in(&table.header[column]);
        }
        let number: usize = titles[column].words().find_map(|word| word.parse().ok())?;
        altitudes_m.get(number.checked_sub(1)?).copied()
    };
    let with_heights = |is_wanted: fn(&Title) -> bool| {
        let titles = &titles;
        (0..titles.len())
            .filter(move |&column| is_wanted(&titles[column]))
            .map(|column| (column, height_m(column)))
    };
    let columns =
        nearest(with_heights(is_direction), hub_height_m).and_then(|(direction, height_m)| {
            let (availability, _) =
                with_heights(is_availability).find(|&(_, own_m)| own_m == height_m)?;
            Some((direction, availability, height_m?))
        });
    let Some((direction, availability, height_m)) = columns else {
        return Err(Error::new(
            "there are no heights (Altitudes) with a wind direction and an availability in it",
            "name a .sta file as the Windcube wrote it",
        ));
    };

    let mut tally = Tally::empty(Some(height_m));
    let mut gaps = Gaps::default();
    for row in table.rows() {
        match (decimal(row.cell(direction)), decimal(row.cell(availability))) {
            (Some(direction_deg @ 0.0..=360.0), Some(MIN_AVAILABILITY_PERCENT..)) => {
                tally.count(direction_deg)
            }
            // Poor availability is routine, and a whole day of fog is no fault of its file.
            (_, Some(..MIN_AVAILABILITY_PERCENT)) => {}
            _ if row.cell(direction).eq_ignore_ascii_case("NaN") => {}
            _ => gaps.add(row, row.cell(direction)),
        }
    }
    let sound = table.rows().count() - gaps.count();
    tally.warnings.extend(gaps.report(sound, "direction and availability")?);
    Ok(tally)
}

fn is_direction(title: &Title) -> bool {
    title.is("azim winddirection", "m")
}

fn is_availability(title: &Title) -> bool {
    title.is("avail dataavailability", "m")
}

/// Empty if any is unreadable, since the rest would be misnumbered.
fn altitudes_m(table: &Table) -> Vec<f64> {
    let line = table.preamble.iter().find(|line| line.to_lowercase().starts_with("altitudes"));
    let values = line.and_then(|line| line.split_once('=')).map_or("", |(_, values)| values);
    values.split_whitespace().map(decimal).collect::<Option<_>>().unwrap_or_default()
}
