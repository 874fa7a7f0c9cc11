//! Whether the clocks of a system agree.
//!
//! Lidars that keep to the plan's times come to each point together, so the lag between their
//! logs shows an error of a fraction of a second, but not of whole cycles. Those show in when the
//! logs begin and end, in the weather, and against a lidar's own GPS.

use super::finding::{Finding, Kind, Lesson, Remarks};
use super::weather::WeatherMatch;
use crate::check::pass::{Lag, SystemRecord};
use crate::check::record::LidarRecord;
use crate::check::wording::{duration, moment};
use crate::measured::PERIOD_S;
use crate::project::Project;

/// Real lidars in step differ by a few hundredths of a second.
const IN_STEP_S: f64 = 0.5;
/// A GPS line and a ray are matched no better than this.
const GPS_TOLERANCE_S: f64 = 10.0;
const HOUR_S: f64 = 3600.0;
const SYNCHRONISE: &str =
    "Keep all clocks on UTC from GPS or NTP, and restart the lidars together.";

/// How one lidar's clock differs from another's.
#[derive(Debug, Clone, PartialEq)]
enum Disagreement {
    /// With how that is known, as a clause.
    Ahead {
        by_s: f64,
        evidence: String,
    },
    Jump {
        at_s: f64,
        from_s: f64,
        to_s: f64,
    },
    Drift {
        first: Lag,
        last: Lag,
    },
}

pub fn judge(project: &Project, system: &SystemRecord, remarks: &mut Remarks) {
    let Some((first, others)) = system.lidars.split_first() else { return };
    let disagreeing: Vec<(&LidarRecord, Disagreement)> = (others.iter().zip(&system.lags[1..]))
        .filter_map(|(other, lags)| Some((other, Disagreement::between(first, other, lags)?)))
        .collect();
    match disagreeing.as_slice() {
        // Two against one.
        [(second, a), (third, b)] if (a.latest_s() - b.latest_s()).abs() <= IN_STEP_S => {
            let finding = a.reversed().told(project, first, second);
            remarks.findings.push(finding.shared_with(&[second, third]));
        }
        all => {
            remarks.findings.extend(all.iter().map(|(other, how)| how.told(project, other, first)))
        }
    }
    against_gps(project, system, remarks);
}

impl Disagreement {
    fn between(first: &LidarRecord, other: &LidarRecord, lags: &[Lag]) -> Option<Self> {
        let cycle_s = first.cycle_s().unwrap_or(first.planned_cycle_s);
        let same_tour = first.has_other_order() == other.has_other_order()
            && other.cycle_s().is_some_and(|other_s| (other_s / cycle_s - 1.0).abs() < 0.02);
        let in_step = first.keeps_time && other.keeps_time && same_tour;
        let lags = if in_step { unwrapped(lags, cycle_s) } else { Vec::new() };
        let ends_s = first
            .logged
            .span
            .zip(other.logged.span)
            .map(|(first, other)| [other.from_s - first.from_s, other.to_s - first.to_s]);
        let ahead = |by_s, evidence: &str| Some(Self::Ahead { by_s, evidence: evidence.into() });

        let weather = WeatherMatch::of(first, other);
        // An error of five minutes and one of none are alike in ten-minute means.
        if let Some(weather) = weather.filter(|weather| weather.shift_s.abs() > PERIOD_S) {
            let evidence = format!(
                "both see the same changes of the weather that far apart (correlation {:.2})",
                weather.correlation
            );
            return ahead(weather.shift_s, &evidence);
        }
        if let Some(by_s) = ends_s.and_then(whole_hours_s).filter(|_| weather.is_none()) {
            return ahead(by_s, "their logs both begin and end that far apart");
        }
        if let Some(change) = Self::changing(&lags) {
            return Some(change);
        }
        let lag_s = lags.last()?.lag_s;
        if lag_s.abs() <= IN_STEP_S {
            return None;
        }
        let fits_the_lag = |by_s: f64| within_cycle_s(by_s - lag_s, cycle_s).abs() <= IN_STEP_S;
        if let Some([begin_s, end_s]) = ends_s
            && (begin_s - end_s).abs() <= IN_STEP_S
            && fits_the_lag(begin_s)
        {
            return ahead(begin_s, "all their times are that far apart");
        }
        let or_an_hour = if fits_the_lag(HOUR_S) || fits_the_lag(-HOUR_S) {
            "; an error of an hour would look the same"
        } else {
            ""
        };
        let evidence = format!(
            "they come to each point that far apart, give or take whole cycles of {cycle_s:.1} s{or_an_hour}"
        );
        ahead(lag_s, &evidence)
    }

    /// A lag that does not stay the same.
    fn changing(lags: &[Lag]) -> Option<Self> {
        let by_lag = |a: &&Lag, b: &&Lag| a.lag_s.total_cmp(&b.lag_s);
        let spread_s = lags.iter().max_by(by_lag)?.lag_s - lags.iter().min_by(by_lag)?.lag_s;
        let size_s = |step: &[Lag]| (step[1].lag_s - step[0].lag_s).abs();
        let step = lags.windows(2).max_by(|a, b| size_s(a).total_cmp(&size_s(b)))?;
        if spread_s <= IN_STEP_S || lags.iter().all(|lag| lag.lag_s.abs() <= IN_STEP_S) {
            None
        } else if lags.len() > 2 && size_s(step) > 0.7 * spread_s {
            Some(Self::Jump { at_s: step[1].start_s, from_s: step[0].lag_s, to_s: step[1].lag_s })
        } else {
            let first = *lags.first()?;
            let moved_s = |lag: &&Lag| (lag.lag_s - first.lag_s).abs();
            let last = *lags.iter().max_by(|a, b| moved_s(a).total_cmp(&moved_s(b)))?;
            Some(Self::Drift { first, last })
        }
    }

    fn latest_s(&self) -> f64 {
        match self {
            Self::Ahead { by_s, .. } => *by_s,
            Self::Jump { to_s, .. } => *to_s,
            Self::Drift { last, .. } => last.lag_s,
        }
    }

    /// As the other lidar sees it.
    fn reversed(&self) -> Self {
        let back = |lag: Lag| Lag { lag_s: -lag.lag_s, ..lag };
        match self.clone() {
            Self::Ahead { by_s, evidence } => Self::Ahead { by_s: -by_s, evidence },
            Self::Jump { at_s, from_s, to_s } => Self::Jump { at_s, from_s: -from_s, to_s: -to_s },
            Self::Drift { first, last } => Self::Drift { first: back(first), last: back(last) },
        }
    }

    fn told(&self, project: &Project, lidar: &LidarRecord, reference: &LidarRecord) -> Finding {
        let (name, other) = (lidar.name(), reference.name());
        let finding = |evidence: String, cure: String| {
            Finding::new(Kind::Clock, lidar, evidence, cure).shared_with(&[reference])
        };
        match self {
            Self::Ahead { by_s, evidence } => {
                let offset_s = corrected_offset_s(project, lidar, *by_s);
                let evidence =
                    format!("The clock of {name} is {} that of {other}: {evidence}.", lead(*by_s));
                let cure = format!(
                    "The wind is then made of samples from different times. If the clock of \
                     {other} is right, set the clock_offset of {name} to {offset_s}. {SYNCHRONISE}"
                );
                Finding { lesson: Some(Lesson::ClockOffset(offset_s)), ..finding(evidence, cure) }
            }
            Self::Jump { at_s, from_s, to_s } => finding(
                format!(
                    "The times of {name} jumped against those of {other} at about {} UTC, from \
                     {from_s:+.1} s to {to_s:+.1} s, give or take whole cycles.",
                    moment(*at_s)
                ),
                format!("A clock was set, or one lidar restarted alone. {SYNCHRONISE}"),
            ),
            Self::Drift { first, last } => {
                let elapsed_s = last.start_s - first.start_s;
                let evidence = format!(
                    "The clock of {name} drifts against that of {other}: from {:+.1} s to {:+.1} s \
                     in {}, which is {:+.1} s a day.",
                    first.lag_s,
                    last.lag_s,
                    duration(elapsed_s),
                    (last.lag_s - first.lag_s) / elapsed_s * 24.0 * HOUR_S,
                );
                finding(evidence, SYNCHRONISE.into())
            }
        }
    }
}

/// "1 h ahead of", "7.0 s behind".
fn lead(by_s: f64) -> String {
    format!("{} {}", duration(by_s), if by_s > 0.0 { "ahead of" } else { "behind" })
}

/// The `clock_offset` that takes `ahead_s` off a lidar's times, to a tenth of a second.
fn corrected_offset_s(project: &Project, lidar: &LidarRecord, ahead_s: f64) -> f64 {
    let placed = project.lidars.iter().find(|placed| placed.name == lidar.name());
    let so_far_s = placed.and_then(|placed| placed.clock_offset_s).unwrap_or(0.0);
    ((so_far_s - ahead_s) * 10.0).round() / 10.0 + 0.0
}

fn within_cycle_s(time_s: f64, cycle_s: f64) -> f64 {
    time_s - (time_s / cycle_s).round() * cycle_s
}

/// Follows a lag that drifts past half a cycle.
fn unwrapped(lags: &[Lag], cycle_s: f64) -> Vec<Lag> {
    let follow = |so_far_s: &mut f64, lag: &Lag| {
        *so_far_s += within_cycle_s(lag.lag_s - *so_far_s, cycle_s);
        Some(Lag { lag_s: *so_far_s, ..*lag })
    };
    lags.iter().scan(0.0, follow).collect()
}

/// The whole hours by which one lidar's logs both begin and end later than another's. The end is
/// the less exact, since the last files of a running campaign are not copied in the same minute.
fn whole_hours_s([begin_s, end_s]: [f64; 2]) -> Option<f64> {
    let hours = (begin_s / HOUR_S).round();
    let fits =
        (begin_s - hours * HOUR_S).abs() <= 120.0 && (end_s - begin_s).abs() <= 1.1 * PERIOD_S;
    (fits && (1.0..=24.0).contains(&hours.abs())).then_some(hours * HOUR_S)
}

/// A WindScanner logs its GPS clock beside its rays, but some log local time there. So where a
/// partner with a sound clock is in step with it, the difference is only noted.
fn against_gps(project: &Project, system: &SystemRecord, remarks: &mut Remarks) {
    let is_sound = |lidar: &LidarRecord| {
        lidar.account.clock_lead_s.is_some_and(|lead_s| lead_s.abs() <= GPS_TOLERANCE_S)
    };
    let is_vouched_for =
        system.lidars.iter().any(is_sound) && system.lags[1..].iter().all(|lags| !lags.is_empty());
    for lidar in system.lidars.iter().filter(|lidar| !is_sound(lidar)) {
        let Some(gps_lead_s) = lidar.account.clock_lead_s else { continue };
        let hours_s = (gps_lead_s / HOUR_S).round() * HOUR_S;
        let is_whole = (gps_lead_s - hours_s).abs() <= GPS_TOLERANCE_S;
        let ahead_s = -(if is_whole { hours_s } else { gps_lead_s });
        let name = lidar.name();
        let evidence =
            format!("The rays of {name} are {} the GPS clock in its system files.", lead(ahead_s));
        if is_vouched_for || remarks.has(Kind::Clock, lidar) {
            remarks.notes.push(evidence);
            continue;
        }
        let cure = format!(
            "{}If the GPS clock is on UTC, set the clock_offset of {name} to {}.",
            if is_whole { "One of the two is on local time. " } else { "" },
            corrected_offset_s(project, lidar, ahead_s)
        );
        remarks.findings.push(Finding::new(Kind::Clock, lidar, evidence, cure));
    }
}
