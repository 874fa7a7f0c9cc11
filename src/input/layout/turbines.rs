//! The cells of a raw layout's chosen columns, read as turbines in the file's own coordinate system.

use std::ops::RangeInclusive;

use super::columns::{Columns, LOWEST_HUB_M, Role};
use super::errors::{GIVE_CRS, no_crs};
use super::place::{HUB_HEIGHTS_M, Unplaced};
use super::raw::RawLayout;
use crate::error::{Error, Result};
use crate::geometry::Crs;
use crate::input::degrees::{Axis, Degrees};
use crate::input::number::{Convention, Notation, roughly};
use crate::input::table::Title;
use crate::input::text::quoted;
use crate::project::Turbine;
use crate::words::listed;

const FOOT_M: f64 = 0.3048;
const COORDINATES: RangeInclusive<f64> = -1e8..=1e8;
const HEIGHTS_ABOVE_SEA_M: RangeInclusive<f64> = -500.0..=9000.0;

/// The rows that are turbines, one column of them.
struct Column<'a> {
    title: &'a str,
    role: Option<Role>,
    /// Each with its place in the file.
    cells: Vec<(&'a str, String)>,
}

pub fn read(raw: &RawLayout, stated: Option<&Crs>, working: Option<&Crs>) -> Result<Unplaced> {
    let Columns { name, x, y, hub_height, z } = raw.columns;
    let Some((x, y)) = x.zip(y).filter(|(x, y)| x != y) else {
        let titles = listed(raw.header.iter().map(|title| quoted(title)));
        return Err(Error::new(
            format!("cannot tell which two columns hold the position, among {titles}"),
            "title them x and y, or longitude and latitude",
        ));
    };
    let mut warnings = raw.warnings.clone();
    let rows = rows_with_a_position(raw, [x, y], &mut warnings)?;
    let column = |index| Column::new(raw, &rows, index);
    let [xs, ys] = [x, y].map(|index| column(index).with_hemispheres(&column(index + 1)));
    let (names, hub_heights, zs) = (name.map(column), hub_height.map(column), z.map(column));
    warn_of_guesses(raw, &xs, &ys, hub_heights.as_ref(), &mut warnings);
    if let (Some(encoding), Some(names)) = (raw.guessed_encoding, &names)
        && let Some((place, name)) = names.cells.iter().find(|(_, name)| !name.is_ascii())
    {
        let name = quoted(name);
        warnings.push(format!(
            "the file is not UTF-8, so its encoding was guessed to be {encoding}; if {name} in {place} is wrong, save it as UTF-8"
        ));
    }

    let is_on_a_map = xs.texts().any(|cell| roughly(cell).is_some_and(|x| x.abs() > 360.0));
    let named = raw.named_crs.as_ref().filter(|_| is_on_a_map);
    let named = named.and_then(|named| named.weigh(stated, working, &mut warnings));
    let (crs, axes_are_named) = system_of(&xs, &ys, stated.or(named), working, &mut warnings)?;
    let numeric = [Some(&xs), Some(&ys), hub_heights.as_ref(), zs.as_ref()].into_iter().flatten();
    let usual = Notation::of(numeric.flat_map(Column::texts), COORDINATES).convention;
    let (eastings, northings) = if crs.is_geographic() {
        (xs.degrees(Axis::Longitude)?, ys.degrees(Axis::Latitude)?)
    } else {
        let unit_m = crs.spatial_ref()?.linear_units();
        (xs.coordinates(usual, unit_m)?, ys.coordinates(usual, unit_m)?)
    };
    let heights = |column: Option<Column>, possible| match column {
        Some(column) => column.lengths(possible, usual, 1.0),
        None => Ok(vec![None; rows.len()]),
    };
    let (hub_heights_m, zs) =
        (heights(hub_heights, HUB_HEIGHTS_M)?, heights(zs, HEIGHTS_ABOVE_SEA_M)?);
    let is_too_low = |&i: &usize| {
        zs[i].is_none() && hub_heights_m[i].is_some_and(|m| (0.0..LOWEST_HUB_M).contains(&m))
    };
    if let Some(i) = (0..rows.len()).find(is_too_low) {
        let problem = format!(
            "a hub height of {} m is too low for a turbine",
            hub_heights_m[i].unwrap_or_default()
        );
        return Err(Error::new(problem, "give it in metres above the ground").at(xs.cells[i].0));
    }
    let turbine = |i: usize| Turbine {
        name: names.as_ref().map(|names| names.cells[i].1.clone()).unwrap_or_default(),
        x: eastings[i],
        y: northings[i],
        hub_height_m: hub_heights_m[i],
        z: zs[i],
    };
    let places = xs.cells.iter().map(|&(place, _)| place.to_owned()).collect();
    Ok(Unplaced {
        crs,
        turbines: (0..rows.len()).map(turbine).collect(),
        places,
        axes_are_named,
        warnings,
    })
}

fn cell(raw: &RawLayout, row: usize, column: usize) -> &str {
    raw.rows[row].get(column).map_or("", |cell| cell.trim())
}

fn place(raw: &RawLayout, row: usize) -> &str {
    raw.places.get(row).map_or("an added row", String::as_str)
}

/// Leaves out subheadings and footnotes, which have words and no position.
fn rows_with_a_position(
    raw: &RawLayout,
    position: [usize; 2],
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let has_position = |&row: &usize| {
        let is_one_remark = raw.rows[row].iter().filter(|cell| !cell.is_empty()).count() == 1;
        position
            .iter()
            .map(|&column| cell(raw, row, column))
            .any(|cell| !cell.is_empty() && (!is_one_remark || roughly(cell).is_some()))
    };
    // Above the first turbine there may be more of the header, such as its second language.
    let is_heading = |row: usize| {
        position.iter().map(|&column| cell(raw, row, column)).all(|cell| {
            !cell.contains(char::is_numeric)
                || Degrees::parse(cell).is_none()
                    && Role::of(&Title::new(cell)).is_some_and(Role::is_coordinate)
        })
    };
    let first = (0..raw.rows.len()).position(|row| !is_heading(row)).unwrap_or(0);
    let (rows, others): (Vec<usize>, Vec<usize>) =
        (0..raw.rows.len()).partition(|row| *row >= first && has_position(row));
    if rows.is_empty() {
        return Err(Error::new("no row has a position", "fill in the columns of x and y"));
    }
    if !others.is_empty() {
        let places = listed(others.iter().map(|&row| place(raw, row).to_owned()));
        warnings.push(format!("left out for having no position: {places}"));
    }
    Ok(rows)
}

fn warn_of_guesses(
    raw: &RawLayout,
    xs: &Column,
    ys: &Column,
    hub_heights: Option<&Column>,
    warnings: &mut Vec<String>,
) {
    let (chosen, guess) = (raw.columns, raw.guess);
    if (chosen.x, chosen.y) == (guess.x, guess.y) && (xs.role.is_none() || ys.role.is_none()) {
        let (x, y) = (quoted(xs.title), quoted(ys.title));
        warnings.push(format!("no titles name the position, so {x} was taken as east and {y} as north; title them x and y"));
    }
    if let Some(column) = hub_heights.filter(|column| column.role != Some(Role::HubHeight))
        && chosen.hub_height == guess.hub_height
    {
        let title = quoted(column.title);
        warnings.push(format!(
            "{title} was taken as the hub height; title it \"hub height\" if that is right"
        ));
    }
}

/// The system that the positions are in, and whether the file says which axis is which.
fn system_of(
    xs: &Column,
    ys: &Column,
    stated: Option<&Crs>,
    working: Option<&Crs>,
    warnings: &mut Vec<String>,
) -> Result<(Crs, bool)> {
    let [lons, lats] =
        [xs, ys].map(|column| column.texts().filter_map(Degrees::parse).collect::<Vec<_>>());
    let fit_degrees = 2 * lons.len().min(lats.len()) > xs.cells.len();
    let is_titled = |column: &Column| matches!(column.role, Some(Role::Longitude | Role::Latitude));
    let say_degrees =
        fit_degrees && (is_titled(xs) && is_titled(ys) || lons.iter().all(|angle| angle.is_marked));
    let are_named = is_titled(xs) || lons.iter().any(|angle| angle.hemisphere.is_some());
    // No farm is so small in metres.
    let look_like_degrees = fit_degrees
        && lats.iter().all(|angle| (angle.value - lats[0].value).abs() < 3.0)
        && lats.iter().any(|angle| angle.value.fract() != 0.0);
    let refuse =
        |problem: String, cure: String| Err(Error::new(problem, cure).of_setting("turbines.crs"));
    match stated.or(working) {
        Some(crs) if crs.is_geographic() && fit_degrees => Ok((crs.clone(), are_named)),
        _ if say_degrees => {
            warnings.extend(stated.map(|crs| {
                format!(
                    "the positions are in degrees, so they were read as WGS 84 and not as {crs}"
                )
            }));
            Ok((Crs::wgs84(), are_named))
        }
        crs if look_like_degrees => refuse(
            format!(
                "the positions look like degrees, but {}",
                crs.map_or("nothing says so".into(), |crs| format!("{crs} is not in degrees"))
            ),
            format!("title the columns longitude and latitude, or give EPSG:4326 {GIVE_CRS}"),
        ),
        Some(crs) if crs.is_geographic() && xs.texts().all(|cell| roughly(cell).is_some()) => {
            refuse(
                format!("{crs} is in degrees, but the positions are too large to be degrees"),
                format!("name the system that they are in {GIVE_CRS}"),
            )
        }
        Some(crs) => Ok((crs.clone(), true)),
        None if is_titled(xs) && xs.texts().all(|cell| roughly(cell).is_none()) => {
            Ok((Crs::wgs84(), true))
        }
        None => Err(no_crs("the file")),
    }
}

impl<'a> Column<'a> {
    fn new(raw: &'a RawLayout, rows: &[usize], index: usize) -> Self {
        Self {
            title: raw.header.get(index).map_or("", String::as_str),
            role: raw.roles.get(index).copied().flatten(),
            cells: rows
                .iter()
                .map(|&row| (place(raw, row), cell(raw, row, index).to_owned()))
                .collect(),
        }
    }

    /// Takes in the letters of the next column, if it holds nothing but hemispheres.
    fn with_hemispheres(mut self, next: &Self) -> Self {
        let are_letters = next.texts().all(|cell| ["N", "S", "E", "W", "O"].contains(&cell));
        if are_letters && self.texts().all(|cell| Degrees::parse(cell).is_some()) {
            for ((_, cell), letter) in self.cells.iter_mut().zip(next.texts()) {
                cell.push_str(letter);
            }
        }
        self
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(_, cell)| cell.as_str())
    }

    fn read<T>(&self, read: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
        let at = |place| format!("{place}, column {}", quoted(self.title));
        self.cells
            .iter()
            .map(|(place, cell)| read(cell).map_err(|error| error.at(at(place))))
            .collect()
    }

    fn degrees(&self, axis: Axis) -> Result<Vec<f64>> {
        // Under "Longitude (°W)" a positive number is west.
        let title = Title::new(self.title);
        let counts_backwards = match axis {
            Axis::Longitude => title.has("w west ouest oeste") && !title.has("e east est este"),
            Axis::Latitude => {
                title.has("south sud sur sul") || title.has("s") && !title.has("n m min")
            }
        };
        self.read(|cell| {
            let angle = Degrees::parse(cell)
                .ok_or_else(|| unreadable(cell, "an angle", "-2.3064 or 2°18'23\"W"))?;
            let refuse =
                |problem: &str, cure| Err(Error::new(format!("{} {problem}", quoted(cell)), cure));
            match angle.hemisphere {
                Some('O') => {
                    refuse("could be east (Ost) or west (ouest, oeste)", "write E or W for O")
                }
                _ if angle.axis().is_some_and(|own| own != axis)
                    || axis == Axis::Latitude && angle.value.abs() > 90.0 =>
                {
                    refuse(
                        "does not belong in this column: longitude and latitude seem to be swapped",
                        "exchange the two titles",
                    )
                }
                None if counts_backwards => Ok(-angle.value.abs()),
                _ => Ok(angle.value),
            }
        })
    }

    fn coordinates(&self, usual: Option<Convention>, unit_m: f64) -> Result<Vec<f64>> {
        // With no other sign, 389.267 is 389 km: no farm has both its coordinates under 1 km.
        let usual = usual
            .or(self.unit_m().is_none_or(|unit_m| unit_m <= 1.0).then_some(Convention::Thousands));
        let values = self.lengths(COORDINATES, usual, unit_m)?;
        self.read(
            |cell| if cell.is_empty() { Err(unreadable(cell, "", "534989.5")) } else { Ok(()) },
        )?;
        Ok(values.into_iter().flatten().collect())
    }

    /// In units of `unit_m`, from those of the title or the cell; `None` for an empty cell.
    fn lengths(
        &self,
        possible: RangeInclusive<f64>,
        usual: Option<Convention>,
        unit_m: f64,
    ) -> Result<Vec<Option<f64>>> {
        let notation =
            Notation::of(self.texts().map(|cell| split_unit(cell).0), possible).or(usual);
        let titled_m = self.unit_m();
        self.read(|cell| {
            if cell.is_empty() {
                return Ok(None);
            }
            let (number, own_m) = split_unit(cell);
            let value =
                notation.read(number)?.ok_or_else(|| unreadable(cell, "a number", "1234.5"))?;
            // A title's "ft" is the system's own foot, be it the US survey foot or the international.
            let scale = own_m
                .or(titled_m)
                .map(|own_m| own_m / unit_m)
                .filter(|scale| (scale - 1.0).abs() > 1e-3);
            Ok(Some(value * scale.unwrap_or(1.0)))
        })
    }

    fn unit_m(&self) -> Option<f64> {
        let title = Title::new(self.title);
        let units = [("km", 1000.0), ("ft feet foot", FOOT_M), ("m meter* metre*", 1.0)];
        units.into_iter().find_map(|(words, unit_m)| title.has(words).then_some(unit_m))
    }
}

/// The number in a cell such as "80 m" or "534989 mE", and its unit in metres.
fn split_unit(cell: &str) -> (&str, Option<f64>) {
    let units = [
        ("km", 1000.0),
        ("ft", FOOT_M),
        ("m", 1.0),
        ("mE", 1.0),
        ("mN", 1.0),
        ("m E", 1.0),
        ("m N", 1.0),
    ];
    let split =
        units.into_iter().find_map(|(unit, unit_m)| Some((cell.strip_suffix(unit)?, Some(unit_m))));
    split.unwrap_or((cell, None))
}

fn unreadable(cell: &str, kind: &str, example: &str) -> Error {
    if cell.is_empty() {
        Error::new("the cell is empty", "fill it in, or remove the row")
    } else {
        Error::new(
            format!("{} is not {kind}", quoted(cell)),
            format!("write it like {example}, or remove the row"),
        )
    }
}
