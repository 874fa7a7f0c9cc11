//! The list of sensors above the data in an NRG Symphonie export, whose titles (`CH7Avg`) give only
//! a channel's number.

use super::heights::height_of;
use crate::input::table::Title;

/// What the list says of one channel.
#[derive(Debug, Default)]
pub struct Channel {
    pub number: u32,
    pub description: Title,
    pub unit: Title,
    pub height_m: Option<f64>,
}

/// The channel whose mean a title such as `CH7Avg` stands for.
pub fn channel_of(title: &Title) -> Option<u32> {
    match title.words().collect::<Vec<_>>()[..] {
        ["ch", number, "avg"] => number.parse().ok(),
        _ => None,
    }
}

/// Of a channel that is listed twice, the later entry comes first.
pub fn channels(preamble: &[String]) -> Vec<Channel> {
    let mut channels: Vec<Channel> = Vec::new();
    for (key, value) in preamble.iter().filter_map(|line| line.split_once('\t')) {
        let (key, value) = (Title::new(key), value.trim());
        if let (true, Ok(number)) = (key.is("channel", ""), value.parse()) {
            channels.push(Channel { number, ..Channel::default() });
        } else if let Some(channel) = channels.last_mut() {
            match () {
                () if key.is("description", "sensor") => channel.description = Title::new(value),
                () if key.is("units", "") => channel.unit = Title::new(value),
                () if key.is("height", "") => channel.height_m = height_of(value, false),
                () => {}
            }
        }
    }
    channels.reverse();
    channels
}
