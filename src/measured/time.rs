//! Times as seconds since 1970, to and from text.

use crate::statistics::median;

use chrono::{DateTime, NaiveDate, SecondsFormat};

use super::statistics::PERIOD_S;

pub const DAY_S: f64 = 86_400.0;

/// As `2026-03-01T10:20:00Z`, to the nearest second.
pub fn utc(seconds: f64) -> String {
    DateTime::from_timestamp(seconds.round() as i64, 0)
        .map_or_else(|| "no date".into(), |time| time.to_rfc3339_opts(SecondsFormat::Secs, true))
}

/// `None` if there is no such day or time.
pub fn from_calendar(year: u32, month: u32, day: u32, clock: &str) -> Option<f64> {
    let midnight =
        NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)?.and_hms_opt(0, 0, 0)?;
    let mut parts = clock.split(':').map(|part| part.parse::<f64>().ok());
    let (hours, minutes) = (parts.next()??, parts.next()??);
    let seconds = parts.next().unwrap_or(Some(0.0))?;
    let is_time = [(hours, 24.0), (minutes, 59.0), (seconds, 61.0)]
        .iter()
        .all(|(part, most)| (0.0..=*most).contains(part));
    (is_time && parts.next().is_none())
        .then(|| midnight.and_utc().timestamp() as f64 + hours * 3600.0 + minutes * 60.0 + seconds)
}

/// A date and a time as instruments write them: `2017-06-06T05:57:02.5Z`, `2022/02/05 22:24`,
/// `20210510 00:01:25.78` or `05/02/2022 22:24:00` (the day first). With no zone it is UTC.
pub fn parse_time(text: &str) -> Option<f64> {
    let text = text.trim();
    let (date, rest) = text.split_once([' ', 'T']).unwrap_or((text, "0:0"));
    let zone_at = rest.find(['Z', 'U', '+', '-']).unwrap_or(rest.len());
    let (clock, zone) = rest.split_at(zone_at);
    let mut parts = date.split(['-', '/', '.']).map(|part| part.parse::<u32>().ok());
    let (year, month, day) = match (parts.next()??, parts.next(), parts.next(), parts.next()) {
        (packed, None, ..) => (packed / 10_000, packed / 100 % 100, packed % 100),
        (year @ 1000.., Some(month), Some(day), None) => (year, month?, day?),
        (day, Some(month), Some(year), None) => (year?, month?, day),
        _ => return None,
    };
    (year >= 1000).then_some(())?;
    Some(from_calendar(year, month, day, clock.trim())? - zone_lead_s(zone)?)
}

/// How far a zone such as `Z`, `UTC+1`, `+0530` or `-03:00` is ahead of UTC.
pub fn zone_lead_s(zone: &str) -> Option<f64> {
    let zone = zone.trim();
    let zone = ["UTC", "GMT", "Z"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    let (sign, digits) = match zone.trim().split_at_checked(1) {
        None if zone.is_empty() => return Some(0.0),
        Some(("+", digits)) => (1.0, digits),
        Some(("-", digits)) => (-1.0, digits),
        _ => return None,
    };
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 && !digits.contains('.') => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let lead_s = hours.parse::<f64>().ok()? * 3600.0 + minutes.parse::<f64>().ok()? * 60.0;
    (0.0..=DAY_S).contains(&lead_s).then_some(sign * lead_s)
}

/// The interval of a series of means: the median step, or ten minutes where there is no step.
pub fn interval_s(times_s: &[f64]) -> f64 {
    let steps_s = times_s.windows(2).map(|pair| pair[1] - pair[0]);
    median(steps_s.filter(|&step_s| step_s > 0.0 && step_s <= 3600.0)).unwrap_or(PERIOD_S)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds are from `date -u -d '2022-02-05 22:24' +%s`.
    #[test]
    fn every_form_of_one_moment_gives_the_same_seconds() {
        for text in [
            "2022/02/05 22:24",
            "20220205 22:24:00.00",
            "05/02/2022 22:24:00",
            "2022-02-05T22:24:00Z",
            "2022-2-5 22:24:0 UTC",
            "2022-02-06T03:54:00+0530",
            "2022-02-05 19:24:00 -03:00",
        ] {
            assert_eq!(parse_time(text), Some(1_644_099_840.0), "{text}");
        }
        assert_eq!(utc(1_644_099_839.6), "2022-02-05T22:24:00Z");
    }

    #[test]
    fn what_is_no_moment_is_refused() {
        for text in ["2022/02/30 22:24", "2022/02/05 22", "05/02/22 22:24", "2022-02-05 25:00", "7"]
        {
            assert_eq!(parse_time(text), None, "{text}");
        }
    }
}
