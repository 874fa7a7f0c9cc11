//! Directions as cells write them: in degrees, as compass points, or as the arc of a sector.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::geometry::wrap_azimuth_deg;
use crate::input::number::{decimal, plain};
use crate::input::reading::distinct;

/// The arc that a compass point stands for.
pub const POINT_DEG: f64 = 22.5;
const POINTS: [&str; 16] = [
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW",
    "NNW",
];

/// The compass points of one column or row, in its language.
#[derive(Debug, Clone, Copy)]
pub struct Compass {
    /// The English letter for O, which is east (Ost) or west (ouest, oeste).
    o: char,
    /// Whether V is west (vest) and not "variable".
    has_v: bool,
    /// Whether L is east (leste) and not "light".
    has_l: bool,
    /// Whether the points name twelve sectors of 30°, as windPRO's do: NNE is then at 30°.
    has_twelve: bool,
}

impl Compass {
    pub const ENGLISH: Self = Self { o: 'O', has_v: false, has_l: false, has_twelve: false };

    /// O is the side that no other letter stands for.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Result<Self> {
        let either = Self { o: 'E', has_v: true, has_l: true, has_twelve: false };
        let points: BTreeSet<&str> =
            cells.filter(|cell| *cell != "V" && either.point_deg(cell).is_some()).collect();
        let (mut has_o, mut has_v, mut has_east, mut has_west) = (false, false, false, false);
        for letter in points.iter().flat_map(|point| point.chars()) {
            match letter.to_ascii_uppercase() {
                'O' => has_o = true,
                'E' | 'L' => has_east = true,
                'W' => has_west = true,
                'V' => (has_v, has_west) = (true, true),
                _ => {}
            }
        }
        if has_o && has_east == has_west {
            let problem = "in these compass points O could be east (Ost) or west (ouest, oeste)";
            return Err(Error::new(problem, "write E and W, or degrees"));
        }
        let o = if has_west { 'E' } else { 'W' };
        let compass = Self { o, has_v, has_l: has_o && has_east, has_twelve: false };
        let points_deg = distinct(points.iter().filter_map(|point| compass.point_deg(point)));
        let has_twelve = points_deg.len() == 12 && points_deg.iter().all(|deg| deg % 90.0 != 45.0);
        Ok(Self { has_twelve, ..compass })
    }

    /// Reads `WSW`, `NNO`, `ZW`, `NØ`, `South-west`, or `1 NNE` with the sector's number.
    pub fn point_deg(self, cell: &str) -> Option<f64> {
        let cell = cell
            .split_once(' ')
            .filter(|(number, _)| number.parse::<u8>().is_ok())
            .map_or(cell, |(_, point)| point);
        if cell.len() > 24 || !cell.starts_with(char::is_alphabetic) {
            return None;
        }
        let mut text = cell.to_uppercase().replace(['-', ' '], "");
        for word in ["NORTH", "EAST", "SOUTH", "WEST"].into_iter().filter(|_| cell.len() > 3) {
            text = text.replace(word, &word[..1]);
        }
        let english = |letter| match letter {
            'O' => self.o,
            'Ø' | 'Ö' => 'E',
            'L' if self.has_l => 'E',
            'V' if self.has_v => 'W',
            'Z' => 'S',
            other => other,
        };
        let english: String = text.chars().map(english).collect();
        let point_deg = POINTS.iter().position(|point| *point == english)? as f64 * POINT_DEG;
        Some(if self.has_twelve { (point_deg / 30.0).round() * 30.0 } else { point_deg })
    }

    /// The centre of a sector that is labelled `30`, `NNE` or `345°-15°`.
    pub fn sector_deg(self, cell: &str) -> Option<f64> {
        let arc = || {
            let text = plain(cell).replace(" to ", "-").replace("..", "-");
            let (from, to) = text.trim_matches(['[', ']', '(', ')']).rsplit_once('-')?;
            Some(middle_deg(angle(from.trim())?, angle(to.trim())?))
        };
        let centre_deg = angle(cell).or_else(|| self.point_deg(cell)).or_else(arc);
        centre_deg.filter(|centre_deg| (-180.0..=360.5).contains(centre_deg))
    }
}

/// Of the arc that runs clockwise between the two.
pub fn middle_deg(from_deg: f64, to_deg: f64) -> f64 {
    wrap_azimuth_deg(from_deg + wrap_azimuth_deg(to_deg - from_deg) / 2.0)
}

/// A direction does not run into thousands.
pub fn angle(cell: &str) -> Option<f64> {
    decimal(cell.trim_end_matches("deg").trim_end_matches(['°', 'º']))
}
