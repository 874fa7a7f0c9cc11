//! WAsP's wind climates in XML: observed (.owc, .omwc) and generalised (.gwc).
//!
//! Each rose is an element whose children have a `CentreAngleDegrees` and a `SectorFrequency`. A
//! generalised climate has one for each roughness and height.

use quick_xml::events::{BytesStart, Event};

use super::heights::{nearest, nearest_roughness};
use super::request::Request;
use super::sectors::Sectors;
use super::tally::Tally;
use super::wasp_text::{ATLAS, OBSERVED};
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::reading::distinct;

#[derive(Default)]
struct Rose {
    roughness_m: Option<f64>,
    height_m: Option<f64>,
    /// How many sectors the element says that it has.
    count: Option<f64>,
    centres_deg: Vec<f64>,
    frequencies: Vec<f64>,
}

pub fn is_one(bytes: &[u8]) -> bool {
    let start = bytes[..bytes.len().min(4000)].iter().copied().filter(|&byte| byte != 0);
    memchr::memmem::find(&start.collect::<Vec<u8>>(), b"<Rvea").is_some()
}

pub fn read(text: &str, request: Request) -> Result<Tally> {
    let (mut roses, anemometer_m) = parse(text)?;
    // A generalised climate may carry the observations that it was made from.
    let roughnesses_m = distinct(roses.iter().filter_map(|rose| rose.roughness_m));
    let roughness_m = nearest_roughness(&roughnesses_m, request.roughness_m());
    roses.retain(|rose| rose.roughness_m == roughness_m);
    let heights_m = distinct(roses.iter().filter_map(|rose| rose.height_m));
    let (rose, height_m) =
        nearest(roses.iter().map(|rose| (rose, rose.height_m)), request.height_m())
            .ok_or_else(|| damaged("there are no sector frequencies in it".into()))?;
    let is_complete = rose.count.is_none_or(|count| count == rose.centres_deg.len() as f64);
    let sectors =
        Sectors::of(&rose.centres_deg).filter(|sectors| sectors.come_once() && is_complete);
    let sectors =
        sectors.ok_or_else(|| damaged("its sectors do not go round the compass".into()))?;
    let mut tally =
        sectors.tally(if roughness_m.is_some() { ATLAS } else { OBSERVED }, &rose.frequencies)?;
    if roughness_m.is_none() && roses.len() > 1 {
        tally.warnings.push(format!("there are {} roses in it; the first was read", roses.len()));
    }
    tally.height_m = height_m.or(anemometer_m);
    tally.reading.roughness_m = roughness_m;
    (tally.reading.choices.heights_m, tally.reading.choices.roughnesses_m) =
        (heights_m, roughnesses_m);
    Ok(tally)
}

/// The roses, and the height of the anemometer.
fn parse(text: &str) -> Result<(Vec<Rose>, Option<f64>)> {
    let mut reader = quick_xml::Reader::from_str(text);
    let (mut open, mut roses, mut anemometer_m) = (Vec::<Rose>::new(), Vec::new(), None);
    loop {
        let event = reader
            .read_event()
            .map_err(|error| damaged(format!("cannot read it as XML: {error}")))?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                anemometer_m = anemometer_m.or(number(tag, "HeightAGL").filter(|&m| m > 0.0));
                if let Some((centre_deg, rose)) =
                    number(tag, "CentreAngleDegrees").zip(open.last_mut())
                {
                    let frequency = number(tag, "SectorFrequency").filter(|&share| share >= 0.0);
                    rose.centres_deg.extend(frequency.map(|_| centre_deg));
                    rose.frequencies.extend(frequency);
                }
                if matches!(event, Event::Start(_)) {
                    open.push(Rose {
                        roughness_m: number(tag, "RoughnessLength"),
                        height_m: number(tag, "ReferenceHeight"),
                        count: number(tag, "CountOfSectors"),
                        ..Rose::default()
                    });
                }
            }
            Event::End(_) => roses.extend(open.pop().filter(|rose| !rose.centres_deg.is_empty())),
            Event::Eof if open.is_empty() => return Ok((roses, anemometer_m)),
            Event::Eof => return Err(damaged("it is cut short".into())),
            _ => {}
        }
        if open.len() > 100 {
            return Err(damaged("it is nested far deeper than a wind climate".into()));
        }
    }
}

fn number(tag: &BytesStart, key: &str) -> Option<f64> {
    decimal(&tag.try_get_attribute(key).ok()??.value)
}

fn damaged(problem: String) -> Error {
    Error::new(
        problem,
        "export the wind climate from WAsP again, as a .tab, .lib, .omwc or .gwc file",
    )
}
