//! Heights in titles and cells, and the choice among them.

use crate::input::number::decimal;
use crate::input::table::Title;

const FOOT_M: f64 = 0.3048;
/// Of a column's rows.
const NEXT_TO_NOTHING: f64 = 0.05;
const HEIGHT: &str =
    "height heights hgt hohe hoehe messhohe messhoehe hauteur altura hojde hoejde agl";
/// Words that say no more about a height than that it is one.
const OF_A_HEIGHT: &str = "m in ft above ground agl measurement measuring meas sensor wind";

/// The first of `candidates` among those whose height is nearest `height_m`. Those with no height
/// come last.
pub fn nearest<T>(
    candidates: impl Iterator<Item = (T, Option<f64>)>,
    height_m: f64,
) -> Option<(T, Option<f64>)> {
    candidates.min_by(|a, b| apart_m(a.1, height_m).total_cmp(&apart_m(b.1, height_m)))
}

/// As [`nearest`], but passes over those with next to no data, and warns of that. `filled_share`
/// says how much of its rows a candidate fills.
pub fn nearest_with_data<T: Copy>(
    candidates: &[(T, Option<f64>)],
    height_m: f64,
    filled_share: impl Fn(&T, Option<f64>) -> f64,
    warnings: &mut Vec<String>,
) -> Option<(T, Option<f64>)> {
    let mut candidates = candidates.to_vec();
    candidates.sort_by(|a, b| apart_m(a.1, height_m).total_cmp(&apart_m(b.1, height_m)));
    let first = *candidates.first()?;
    let above = |least| candidates.iter().find(|(own, own_m)| filled_share(own, *own_m) > least);
    let chosen = above(NEXT_TO_NOTHING).or_else(|| above(0.0)).copied().unwrap_or(first);
    if let Some(empty_m) = first.1.filter(|_| first.1 != chosen.1) {
        let other = chosen.1.map_or("another column".into(), |own_m| format!("{own_m} m"));
        warnings
            .push(format!("there are few or no directions at {empty_m} m, so {other} was taken"));
    }
    Some(chosen)
}

/// By their ratio, as the wind profile goes. Water, which WAsP writes as 0, has 0.2 mm.
pub fn nearest_roughness(roughnesses_m: &[f64], wanted_m: f64) -> Option<f64> {
    let apart = |own_m: &f64| (own_m.max(0.0002) / wanted_m.max(0.0002)).ln().abs();
    roughnesses_m.iter().copied().min_by(|a, b| apart(a).total_cmp(&apart(b)))
}

fn apart_m(own_m: Option<f64>, wanted_m: f64) -> f64 {
    own_m.map_or(f64::INFINITY, |own_m| (own_m - wanted_m).abs())
}

/// Whether a column or a row with this title holds the heights of measurements.
pub fn is_height(title: &Title) -> bool {
    title.is(HEIGHT, OF_A_HEIGHT) || title.is("z", OF_A_HEIGHT) && title.has("agl")
}

/// The height in a title such as `Dir_78m`, `58,5m Wind Direction`, `Vane 160ft` or `WD80`.
pub fn height_in(title: &str) -> Option<f64> {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let word = |letters: &mut dyn Iterator<Item = char>| -> String {
        letters.skip_while(|c| " _".contains(*c)).take_while(|c| c.is_alphabetic()).collect()
    };
    let (title, mut at, mut bare_m) = (title.to_lowercase(), 0, None);
    while let Some(start) = title[at..].find(|c: char| c.is_ascii_digit()).map(|i| at + i) {
        at = title[start..].find(|c| !is_numeric(c)).map_or(title.len(), |i| start + i);
        let Some(value) = decimal(title[start..at].trim_end_matches(['.', ','])) else { continue };
        let (before, after) = (&title[..start], &title[at..]);
        let counts_sensors = ["ch", "channel"]
            .iter()
            .any(|name| before.trim_end_matches([' ', '_']).ends_with(name));
        match word(&mut after.chars()).as_str() {
            "m" if !after.trim_start().starts_with("m/s") => return Some(value),
            "ft" | "feet" => return Some(in_metres(value)),
            "s" | "sec" | "min" | "minute" | "minutes" | "hpa" | "mb" | "hz" => {}
            // A small bare number counts the sensors too, and 0-359 is the scale.
            _ if counts_sensors || !(10.0..359.0).contains(&value) => {}
            _ => bare_m = bare_m.or(Some(value)),
        }
    }
    bare_m
}

/// A cell such as `80`, `80 m` or `262 ft`. A bare number is in feet if `is_in_feet`.
pub fn height_of(cell: &str, is_in_feet: bool) -> Option<f64> {
    let height_m = match (cell.strip_suffix("ft"), cell.strip_suffix('m')) {
        (Some(feet), _) => in_metres(decimal(feet)?),
        (_, Some(metres)) => decimal(metres)?,
        _ if is_in_feet => in_metres(decimal(cell)?),
        _ => decimal(cell)?,
    };
    (height_m > 0.0 && height_m < 20_000.0).then_some(height_m)
}

/// To a decimetre.
fn in_metres(feet: f64) -> f64 {
    (feet * FOOT_M * 10.0).round() / 10.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_height_is_told_from_channels_periods_and_scales() {
        for (title, height_m) in [
            ("Ch13_Vane_78.50m_N_Avg_Deg", Some(78.5)),
            ("Ch13_Vane_Avg", None),
            ("Richtung 58,5 m", Some(58.5)),
            ("Dir78mS", Some(78.0)),
            ("Vane 100ft", Some(30.5)),
            ("WD 10 min (0-359)", None),
            ("WindDir_D1_WVT", None),
            ("u100", Some(100.0)),
        ] {
            assert_eq!(height_in(title), height_m, "{title}");
        }
    }
}
