//! How findings and reports write shares, times and lists.

use crate::measured::utc;

/// "87 %". Only nothing is 0 %, and only everything 100 %.
pub fn percent(share: f64) -> String {
    let rounded = (100.0 * share).round();
    format!("{} %", if share > 0.0 && share < 1.0 { rounded.clamp(1.0, 99.0) } else { rounded })
}

/// "7.0 s", "12 min", "3 h 20 min", "4.5 days", whatever the sign.
pub fn duration(seconds: f64) -> String {
    let seconds = seconds.abs();
    let minutes = (seconds / 60.0).round() as u64;
    match (minutes / 60, minutes % 60) {
        _ if seconds < 180.0 => format!("{seconds:.1} s"),
        (0, minutes) => format!("{minutes} min"),
        (48.., _) => format!("{:.1} days", seconds / 86_400.0),
        (hours, 0) => format!("{hours} h"),
        (hours, minutes) => format!("{hours} h {minutes} min"),
    }
}

/// "2026-03-01 10:20", in UTC.
pub fn moment(time_s: f64) -> String {
    let text = utc(time_s + 30.0).replace('T', " ");
    text.rsplit_once(':').map_or(text.as_str(), |(minute, _)| minute).to_owned()
}

/// "from 2026-03-01 10:20 to 11:00 UTC".
pub fn stretch(from_s: f64, to_s: f64) -> String {
    let (from, to) = (moment(from_s), moment(to_s));
    let same_day = to.split_once(' ').filter(|(day, _)| from.starts_with(day));
    format!("from {from} to {} UTC", same_day.map_or(to.as_str(), |(_, time)| time))
}

/// "P1, P2 and P3". A long list is cut short.
pub fn joined_with_and(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 6;
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        None => String::new(),
        Some((only, [])) => (*only).to_owned(),
        Some(_) if names.len() > MOST + 1 => {
            format!("{} and {} more", names[..MOST].join(", "), names.len() - MOST)
        }
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_read_as_people_say_them() {
        assert_eq!([0.0, 0.001, 0.874, 0.999].map(percent), ["0 %", "1 %", "87 %", "99 %"]);
        let durations = [-7.0, 602.0, 3599.0, 12_000.0, 388_800.0].map(duration);
        assert_eq!(durations, ["7.0 s", "10 min", "1 h", "3 h 20 min", "4.5 days"]);
        assert_eq!(stretch(598.0, 3600.0), "from 1970-01-01 00:10 to 01:00 UTC");
        assert_eq!(stretch(0.0, 86_400.0), "from 1970-01-01 00:00 to 1970-01-02 00:00 UTC");
        assert_eq!(joined_with_and(&["a", "b", "c"]), "a, b and c");
        assert_eq!(joined_with_and(&["a"; 9]), "a, a, a, a, a, a and 3 more");
    }
}
