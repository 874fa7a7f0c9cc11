//! Whether the lidars go round their beams as fast, and in the same order, as planned.

use super::finding::{Finding, Kind, Remarks, grouped, lidar_names};
use crate::check::pass::SystemRecord;
use crate::check::record::LidarRecord;
use crate::check::wording::joined_with_and;
use crate::measured::PERIOD_S;
use crate::words::counted;

/// A lidar that keeps to the plan's times does so closely. For another they are an estimate.
const KEPT_TIME_SHARE: f64 = 0.02;
const FREE_RUNNING_SHARE: f64 = 0.25;

pub fn judge(system: &SystemRecord, remarks: &mut Remarks) {
    let on_plan = system.lidars.iter().filter(|lidar| !remarks.has(Kind::Pointing, lidar));
    let timed = on_plan.filter_map(|lidar| Some((lidar, lidar.cycle_s()?)));
    let off = timed.filter(|&(lidar, cycle_s)| {
        // One that runs freely does not wait for its partner's wider turns.
        let is_quicker = !lidar.keeps_time && cycle_s < lidar.planned_cycle_s;
        lidar.has_other_order() || !(is_quicker || is_same(lidar, cycle_s, lidar.planned_cycle_s))
    });
    let groups = grouped(off, |&(a, a_s), &(b, b_s)| {
        is_same(a, a_s, b_s) && a.has_other_order() == b.has_other_order()
    });
    for group in groups {
        let lidars: Vec<&LidarRecord> = group.iter().map(|&(lidar, _)| lidar).collect();
        remarks.findings.push(other_cycle(&lidars, group[0].1));
    }
}

fn is_same(lidar: &LidarRecord, cycle_s: f64, other_s: f64) -> bool {
    let allowed = if lidar.keeps_time { KEPT_TIME_SHARE } else { FREE_RUNNING_SHARE };
    (cycle_s - other_s).abs() <= allowed * other_s
}

fn other_cycle(lidars: &[&LidarRecord], cycle_s: f64) -> Finding {
    let lidar = lidars[0];
    let (names, planned_s) = (joined_with_and(&lidar_names(lidars)), lidar.planned_cycle_s);
    let mut evidence = format!("A cycle of {names} takes {cycle_s:.3} s");
    if is_same(lidar, cycle_s, planned_s) {
        evidence += ", as planned.";
    } else {
        let [samples, planned] = [cycle_s, planned_s].map(|cycle_s| (PERIOD_S / cycle_s).floor());
        evidence += &format!(
            ", not the plan's {planned_s:.3} s: that is {samples} samples per point in 10 minutes \
             instead of {planned}."
        );
    }
    if lidar.has_other_order() {
        evidence += " The points come in another order than the plan's.";
    }
    let strays = lidar.strays(&lidar.directions.frequent());
    if let Some(stray) = strays.first() {
        let more = counted(strays.len(), "direction");
        evidence += &format!(
            " {} also looks in {more} outside the plan, such as {}.",
            lidar.name(),
            stray.aim
        );
    }
    let cure = "Load the plan's files. If they are loaded, correct the accumulation, the overhead \
                or the speeds under [instrument], so that the plan's times are true.";
    Finding::new(Kind::Cycle, lidar, evidence, cure).shared_with(&lidars[1..])
}
