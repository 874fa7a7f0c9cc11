//! Users' names, made safe for file names and for formats that cannot hold every character.

use std::collections::HashSet;

use crate::error::Result;

/// Short enough for a path on Windows and for a line of a motion program.
const MAX_STEM_CHARS: usize = 48;

/// `text` on one line, without the characters that XML cannot hold even when escaped.
pub fn printable(text: &str) -> String {
    let is_barred =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_barred, " ")
}

/// `name` for a CSV file, with an apostrophe before anything that a spreadsheet would run as a formula.
pub fn csv_text(name: &str) -> String {
    let name = printable(name);
    if name.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name }
}

/// The bytes of a finished table.
pub fn csv_file(table: csv::Writer<Vec<u8>>) -> Result<Vec<u8>> {
    let table = table.into_inner().map_err(super::cannot_encode)?;
    // Excel takes UTF-8 for a Windows code page unless it has this mark; scripts prefer none.
    Ok(if table.is_ascii() { table } else { ["\u{feff}".as_bytes(), &table].concat() })
}

/// `name` in ASCII letters, digits, `-` and `_` only; empty if it has no letter or digit.
pub fn ascii_word(name: &str) -> String {
    let ascii = deunicode::deunicode_with_tofu(name, "_");
    let words = ascii.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let mut word = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    word.truncate(MAX_STEM_CHARS);
    word.trim_matches(['-', '_']).to_owned()
}

/// The start of each lidar's file names. No two are alike, even where the file system ignores case.
///
/// A suffix such as `_motion` always follows, so Windows' device names (`CON`, `NUL`) do no harm.
pub fn file_stems(names: &[&str]) -> Vec<String> {
    // A name that is safe as it stands comes first, so that its files are never another lidar's.
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&index| ascii_word(names[index]) != names[index]);

    let mut taken = HashSet::new();
    let mut stems = vec![String::new(); names.len()];
    for index in order {
        let word = ascii_word(names[index]);
        let mut stem = if word.is_empty() { "lidar".to_owned() } else { word };
        while !taken.insert(stem.to_ascii_lowercase()) {
            stem = format!("{stem}-{}", index + 1);
        }
        stems[index] = stem;
    }
    stems
}

/// `value` rounded to `decimals` places, and never −0.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// An azimuth rounded to `decimals` places, from 0 up to but never 360.
pub fn rounded_azimuth(azimuth_deg: f64, decimals: i32) -> f64 {
    rounded(crate::geometry::wrap_azimuth_deg(azimuth_deg), decimals) % 360.0
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn awkward_names_give_plain_file_names() {
        let stems = file_stems(&["../x", "A<&>", "=1+1", "Ærø 1", "ws1", "WS1", "..", "x"]);
        assert_eq!(stems, ["x-1", "A", "1_1", "AEro_1", "ws1", "WS1-6", "lidar", "x"]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn stems_are_plain_and_differ_whatever_the_case(
            names in prop::collection::vec("(?s)[aA./-]{0,3}|.{0,80}", 1..6),
        ) {
            let stems = file_stems(&names.iter().map(String::as_str).collect::<Vec<_>>());
            let distinct: HashSet<_> = stems.iter().map(|stem| stem.to_lowercase()).collect();
            prop_assert_eq!(distinct.len(), names.len());
            for stem in stems {
                prop_assert!(stem.starts_with(|c: char| c.is_ascii_alphanumeric()));
                prop_assert!(stem.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)));
            }
        }
    }
}
