//! The times in which a lidar logged nothing.

use super::finding::{Finding, Kind, Lesson, Remarks, grouped, lidar_names};
use crate::check::pass::SystemRecord;
use crate::check::record::{LidarRecord, Routine, Stretch, total_s};
use crate::check::wording::{duration, joined_with_and, percent, stretch};

pub fn judge(system: &SystemRecord, remarks: &mut Remarks) {
    let spans: Vec<(&LidarRecord, Stretch)> =
        system.lidars.iter().filter_map(|lidar| Some((lidar, lidar.logged.span?))).collect();
    let Some(whole) = system.span() else { return };
    // A clock that is off moves the ends of a lidar's logs, and loses nothing.
    let is_shifted = |finding: &Finding| {
        matches!(finding.lesson, Some(Lesson::ClockOffset(_)))
            && spans.iter().any(|(lidar, _)| lidar.name() == finding.lidar)
    };
    let shifted = remarks.findings.iter().any(is_shifted);
    let apart = never_together(&spans);
    let ends_count = !shifted && apart.is_none();
    remarks.findings.extend(apart.filter(|_| !shifted));

    let mut silent = Vec::new();
    for &(lidar, own) in &spans {
        let mut gaps = lidar.logged.pauses_within(if ends_count { whole } else { own });
        if let Some(routine) = Routine::of(&lidar.logged.pauses).filter(|_| !lidar.keeps_time) {
            gaps.retain(|&gap| !routine.explains(gap));
            remarks.notes.push(format!(
                "{} pauses for {} every {}, as on a schedule.",
                lidar.name(),
                duration(routine.length_s),
                duration(routine.every_s)
            ));
        }
        silent.push((lidar, gaps));
    }
    for group in
        grouped(silent, |(lidar, a), (_, b)| are_alike(a, b, lidar.logged.shortest_pause_s))
    {
        let lidars: Vec<&LidarRecord> = group.iter().map(|&(lidar, _)| lidar).collect();
        remarks.findings.extend(gaps(&lidars, &group[0].1, whole));
    }
}

fn are_alike(first: &[Stretch], second: &[Stretch], within_s: f64) -> bool {
    let alike = |(a, b): (&Stretch, &Stretch)| {
        (a.from_s - b.from_s).abs().max((a.to_s - b.to_s).abs()) <= within_s
    };
    first.len() == second.len() && first.iter().zip(second).all(alike)
}

fn never_together(spans: &[(&LidarRecord, Stretch)]) -> Option<Finding> {
    let (early, ended) = spans.iter().min_by(|a, b| a.1.to_s.total_cmp(&b.1.to_s))?;
    let (late, begun) = spans.iter().max_by(|a, b| a.1.from_s.total_cmp(&b.1.from_s))?;
    (begun.from_s > ended.to_s).then(|| {
        let evidence = format!(
            "{} logged {}, and {} {}, so together they give no wind.",
            early.name(),
            stretch(ended.from_s, ended.to_s),
            late.name(),
            stretch(begun.from_s, begun.to_s),
        );
        let cure = "Give logs of the same days. If these are, a date is wrong: correct it with \
                    that lidar's clock_offset.";
        Finding::new(Kind::Overlap, early, evidence, cure).shared_with(&[late])
    })
}

fn gaps(lidars: &[&LidarRecord], gaps: &[Stretch], whole: Stretch) -> Option<Finding> {
    let longest = gaps.iter().max_by(|a, b| a.length_s().total_cmp(&b.length_s()))?;
    let names = joined_with_and(&lidar_names(lidars));
    let (length, when) = (duration(longest.length_s()), stretch(longest.from_s, longest.to_s));
    let mut evidence = match gaps.len() {
        1 => format!("{names} logged nothing for {length}, {when}."),
        count => format!(
            "{names} logged nothing {count} times, for {} in all, which is {} of the time. The \
             longest gap is {length}, {when}.",
            duration(total_s(gaps)),
            percent(total_s(gaps) / whole.length_s()),
        ),
    };
    if gaps.last().is_some_and(|last| last.to_s == whole.to_s) {
        evidence += " It has not started again, while a partner went on.";
    }
    let cure = match lidars.len() {
        1 => {
            "See whether all files were copied. If so, check its power, its disk and its event log."
        }
        _ => {
            "See whether all files were copied. If so, check what the lidars share: the power, \
              the network and the master computer."
        }
    };
    Some(Finding::new(Kind::Gap, lidars[0], evidence, cure).shared_with(&lidars[1..]))
}
