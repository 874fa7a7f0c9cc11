//! Latitudes and longitudes: decimal, or in degrees, minutes and seconds.

use super::number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Longitude,
    Latitude,
}

/// An angle as a cell gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Degrees {
    pub value: f64,
    /// The letter of its hemisphere, in upper case.
    pub hemisphere: Option<char>,
    /// Whether it has a degree sign or a hemisphere, and so can be nothing but an angle.
    pub is_marked: bool,
}

impl Degrees {
    /// Reads `-2.3064`, `2°18′23″ W`, `W 2 18.38`, `-2:18:23` or `2d18m23s`.
    ///
    /// The hemisphere O is west in French and Spanish but east in German; it is read as positive,
    /// and the caller must not trust its sign.
    pub fn parse(cell: &str) -> Option<Self> {
        let text = number::plain(cell).to_uppercase();
        // After minutes written with a letter, the first S stands for seconds.
        let text = if text.contains('M') {
            text.replacen("S", "\"", usize::from(has_seconds(&text)))
        } else {
            text
        };
        let hemisphere = [text.chars().next()?, text.chars().next_back()?]
            .into_iter()
            .find(|&letter| "NSEWOLVØ".contains(letter));
        let rest =
            hemisphere.and_then(|letter| text.strip_prefix(letter).or(text.strip_suffix(letter)));
        let rest = rest.unwrap_or(&text).trim();
        let (is_negative, unsigned) =
            rest.strip_prefix('-').map_or((false, rest), |rest| (true, rest));
        if is_negative && matches!(hemisphere, Some('N' | 'E' | 'L' | 'Ø')) {
            return None;
        }
        let parts =
            unsigned.split(['°', '\'', '"', ':', ' ', 'D', 'M']).filter(|part| !part.is_empty());
        let parts: Vec<f64> = parts.map(number::decimal).collect::<Option<_>>()?;
        let is_sixtieth = |part: f64| (0.0..=60.0).contains(&part);
        let size = match parts[..] {
            [d] => d,
            [d, m] if d.fract() == 0.0 && is_sixtieth(m) => d + m / 60.0,
            [d, m, s]
                if d.fract() == 0.0 && m.fract() == 0.0 && is_sixtieth(m) && is_sixtieth(s) =>
            {
                d + m / 60.0 + s / 3600.0
            }
            _ => return None,
        };
        let is_negative = is_negative || matches!(hemisphere, Some('S' | 'W' | 'V'));
        (0.0..=360.0).contains(&size).then_some(Self {
            value: if is_negative { -size } else { size },
            hemisphere,
            // "N1" or "W05" is a turbine's name.
            is_marked: text.contains('°')
                || hemisphere.is_some() && (parts.len() > 1 || text.contains(['.', ','])),
        })
    }

    pub fn axis(self) -> Option<Axis> {
        let is_latitude = matches!(self.hemisphere?, 'N' | 'S');
        Some(if is_latitude { Axis::Latitude } else { Axis::Longitude })
    }
}

/// Whether a number follows the M of minutes.
fn has_seconds(text: &str) -> bool {
    text.split_once('M').is_some_and(|(degrees, seconds)| {
        !degrees.contains('S') && seconds.contains(|c: char| c.is_ascii_digit())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_notation_gives_the_same_angle() {
        for cell in [
            "-0.5125",
            "−0,5125°",
            "0.5125 S",
            "W0.5125",
            "0°30'45\"W",
            "0º 30′ 45,0″ S",
            "S 00 30.75",
            "-0:30:45",
            "-0 30 45",
            "0d30m45sS",
            "-0d30m45s",
            "0d30.75mS",
            "0°30’45’’ v",
            "-5.125e-1",
        ] {
            let found = Degrees::parse(cell).map(|angle| angle.value);
            assert!(found.is_some_and(|value| (value + 0.5125).abs() < 1e-12), "{cell}: {found:?}");
        }
        assert_eq!(Degrees::parse("55d30m00s").unwrap().value, 55.5);
    }

    #[test]
    fn what_is_no_angle_is_refused() {
        for cell in
            ["", "N", "55°61'", "55.5°30'", "-55 N", "534989", "1 2 3 4", "55 -3", "--5", "NaN"]
        {
            assert_eq!(Degrees::parse(cell), None, "{cell}");
        }
    }
}
