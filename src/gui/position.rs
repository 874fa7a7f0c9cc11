//! A position as a user types or pastes it: in the working system, or as a GPS gives it.

use crate::error::{Error, Result};
use crate::geometry::{Crs, LonLat, Xy};
use crate::input::{Axis, Degrees};

/// Further from the site than this, a position is a mistake.
const NEAR_M: f64 = 60_000.0;

/// Reads two coordinates. Blanks and commas also occur within one, so each way of cutting the text
/// in two is tried, and just one must lie near the `site`. Easting or latitude comes first, unless
/// only the other order makes sense.
pub fn parse(text: &str, crs: &Crs, site: Xy) -> Result<Xy> {
    let is_gap = |c: char| c.is_whitespace() || ",;/".contains(c);
    let halves = |(at, _)| [&text[..at], &text[at..]].map(|half| half.trim_matches(is_gap));
    let pairs: Vec<[&str; 2]> = text.match_indices(is_gap).map(halves).collect();
    let mut is_readable = false;
    for swapped in [false, true] {
        let in_order = |&[a, b]: &[_; 2]| if swapped { [b, a] } else { [a, b] };
        let mut places: Vec<Xy> = (pairs.iter().map(in_order))
            .flat_map(|pair| [in_metres(pair), in_degrees(pair).and_then(|at| crs.xy(at).ok())])
            .flatten()
            .collect();
        is_readable |= !places.is_empty();
        places.retain(|place| place.distance_m(site) < NEAR_M);
        places.dedup();
        match places[..] {
            [] => {}
            [place] => return Ok(place),
            _ => return Err(Error::new("this can be read in two ways", "put ; between the two")),
        }
    }
    Err(if is_readable {
        Error::new("this is far from the site", "check the digits, and the sign or the W or S")
    } else {
        Error::new("this is not a position", "give two numbers, with N, S, E or W for degrees")
    })
}

fn in_metres(pair: [&str; 2]) -> Option<Xy> {
    let number = |text: &str, letter| {
        let digits = text.trim_matches(|c: char| c == letter || c == 'm' || c.is_whitespace());
        digits.replace(',', ".").parse::<f64>().ok()
    };
    Some(Xy::new(number(pair[0], 'E')?, number(pair[1], 'N')?))
}

fn in_degrees(pair: [&str; 2]) -> Option<LonLat> {
    let (latitude, longitude) = (Degrees::parse(pair[0])?, Degrees::parse(pair[1])?);
    // O is east in German and west in French.
    let is_clear = latitude.axis() != Some(Axis::Longitude)
        && longitude.axis() != Some(Axis::Latitude)
        && longitude.hemisphere != Some('O');
    is_clear.then_some(LonLat { lon_deg: longitude.value, lat_deg: latitude.value })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Xy> {
        parse(text, &Crs::from_epsg(32630), Xy::new(501_000.0, 6_150_000.0))
    }

    #[test]
    fn every_notation_gives_the_same_place() {
        // From gdaltransform.
        let expected = Xy::new(515_792.63, 6_150_461.61);
        for text in [
            "55.5, -2.75",
            "55,5 -2,75",
            "-2.75 55.5",
            "55.5° N, 2.75° W",
            "2.75 W 55.5 N",
            "N 55 30.000 W 002 45.000",
            "55°30'00\"N 2°45'00\"W",
            "515792.63 6150461.61",
            "515792,63; 6150461,61",
            "6150461.61 N, 515792.63 E",
        ] {
            let place = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert!(place.distance_m(expected) < 0.02, "{text}: {place}");
        }
    }

    #[test]
    fn a_lost_sign_or_digit_is_refused() {
        for text in ["55.5 2.75", "55.5 N 2.75 O", "51579 6150463", "55.5", "", "here, there"] {
            assert!(read(text).is_err(), "{text}");
        }
    }
}
