//! WAsP's observed wind climate (.tab).
//!
//! After a title come the position and height; the number of sectors, a speed factor and a
//! direction offset; the sectors' frequencies in per cent; and a histogram of speeds, unused here.

use super::Tally;
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::text::Text;

pub fn read(bytes: &[u8]) -> Result<Tally> {
    let text = Text::decode(bytes)?.text;
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    // The title may be missing, or take several lines.
    let mut lines = lines
        .map(|(number, line)| (number, numbers(line)))
        .skip_while(|(_, values)| values.len() < 3);
    let mut next = |what: &str| {
        let (number, values) =
            lines.next().ok_or_else(|| not_a_tab(format!("there is no line with {what}")))?;
        Ok((format!("line {number}"), values))
    };
    let (_, position) = next("the latitude, longitude and height")?;
    let (place, settings) = next("the number of sectors")?;
    let (sectors, offset_deg) = match settings[..] {
        [sectors @ 4.0..=360.0, _, offset_deg @ -360.0..=360.0, ..] if sectors.fract() == 0.0 => {
            (sectors as usize, offset_deg)
        }
        _ => return Err(not_a_tab(
            "this is not the number of sectors (4 to 360), a speed factor and a direction offset"
                .into(),
        )
        .at(place)),
    };
    let (place, frequencies) = next("the sectors' frequencies")?;
    if frequencies.len() != sectors || frequencies.iter().any(|&frequency| frequency < 0.0) {
        return Err(
            not_a_tab(format!("this is not the frequencies of {sectors} sectors")).at(place)
        );
    }
    // Without it the line above may have been cut short.
    next("the speeds of a bin")?;
    let mut tally = Tally::of_sectors(&frequencies, offset_deg);
    tally.height_m = position.get(2).copied().filter(|&height_m| height_m > 0.0);
    let sum: f64 = frequencies.iter().sum();
    if (sum - 100.0).abs() > 2.0 {
        tally.warnings.push(format!(
            "the frequencies in {place} add up to {sum:.1}, and were scaled to 100 %"
        ));
    }
    Ok(tally)
}

/// Empty if anything on the line is no number.
fn numbers(line: &str) -> Vec<f64> {
    let comma_separates =
        line.contains('.') || !line.trim().contains([' ', '\t', ';']) || line.contains(", ");
    let cells = line
        .split(|c: char| c.is_whitespace() || c == ';' || c == '"' || c == ',' && comma_separates);
    cells.filter(|cell| !cell.is_empty()).map(decimal).collect::<Option<_>>().unwrap_or_default()
}

fn not_a_tab(problem: String) -> Error {
    Error::new(
        problem,
        "export it again as a WAsP .tab file; a table of directions needs another extension, such as .csv",
    )
}
