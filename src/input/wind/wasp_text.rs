//! WAsP's wind climates as text: observed (.tab) and generalised (.lib).

use super::heights::{nearest, nearest_roughness};
use super::request::Request;
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::reading::distinct;

pub const OBSERVED: &str = "WAsP wind climate";
pub const ATLAS: &str = "WAsP wind atlas";

/// After a title come the position and height; the number of sectors, a speed factor and a
/// direction offset; the sectors' frequencies in per cent; and a histogram of speeds, unused here.
pub fn read_observed(text: &str) -> Result<Tally> {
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
    let mut tally = in_per_cent(OBSERVED, &frequencies, offset_deg);
    tally.height_m = position.get(2).copied().filter(|&height_m| height_m > 0.0);
    Ok(tally)
}

/// After a title come the numbers of roughnesses, heights and sectors; the roughnesses; and the
/// heights. Then each roughness has the sectors' frequencies in per cent, which hold for all
/// heights, and for each height Weibull's A and k, unused here. Long lines may be wrapped.
pub fn read_atlas(text: &str, request: Request) -> Result<Tally> {
    let refuse =
        |problem: String| Error::new(problem, "export or download it again as a WAsP .lib file");
    let is_count = |value: &f64| (1.0..=360.0).contains(value) && value.fract() == 0.0;
    let lines = text.lines().map(numbers);
    let lines = lines.skip_while(|values| values.len() < 3 || !values[..3].iter().all(is_count));
    let mut lines = lines.filter(|values| !values.is_empty());
    let Some(&[roughnesses, heights, sectors @ 4.0..=360.0, ..]) = lines.next().as_deref() else {
        return Err(refuse(
            "there is no line with the numbers of roughnesses, heights and sectors".into(),
        ));
    };
    let [roughnesses, heights, sectors] =
        [roughnesses, heights, sectors].map(|count| count as usize);
    let values: Vec<f64> = lines.flatten().collect();
    let per_roughness = sectors * (1 + 2 * heights);
    let expected = roughnesses + heights + roughnesses * per_roughness;
    if values.len() != expected || values.iter().any(|&value| value < 0.0) {
        return Err(refuse(format!(
            "{roughnesses} roughnesses, {heights} heights and {sectors} sectors need {expected} numbers from 0, but there are {}",
            values.iter().filter(|&&value| value >= 0.0).count()
        )));
    }
    let (roughnesses_m, rest) = values.split_at(roughnesses);
    let (heights_m, blocks) = rest.split_at(heights);
    let roughness_m = nearest_roughness(roughnesses_m, request.roughness_m());
    let class = roughnesses_m.iter().position(|&own_m| Some(own_m) == roughness_m).unwrap_or(0);
    let mut tally = in_per_cent(ATLAS, &blocks[class * per_roughness..][..sectors], 0.0);
    tally.height_m =
        nearest(heights_m.iter().map(|&m| (m, Some(m))), request.height_m()).map(|(m, _)| m);
    tally.reading.roughness_m = roughness_m;
    tally.reading.choices.roughnesses_m = distinct(roughnesses_m.iter().copied());
    Ok(tally)
}

fn in_per_cent(form: &'static str, frequencies: &[f64], offset_deg: f64) -> Tally {
    let mut tally = Tally::of_sectors(form, frequencies, offset_deg);
    let sum: f64 = frequencies.iter().sum();
    if (sum - 100.0).abs() > 2.0 {
        tally
            .warnings
            .push(format!("the sectors' frequencies add up to {sum:.1}, and were scaled to 100 %"));
    }
    tally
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
