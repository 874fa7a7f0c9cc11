//! What is wrong with a campaign, judged from its records.
//!
//! One cause is told once. So the judges run in an order, and a later one keeps quiet about what
//! an earlier one has explained: a beam that ends in a tree has no signal either.

mod blocked;
mod clocks;
mod cycle;
mod finding;
mod gaps;
mod gates;
mod pointing;
mod samples;
mod signal;
mod weather;

pub use finding::{Finding, Kind, Lesson, Remarks};

use super::pass::SystemRecord;
use crate::plan::Plan;

pub fn judge(plan: &Plan, systems: &[SystemRecord]) -> Remarks {
    let mut remarks = Remarks::default();
    for system in systems {
        for lidar in &system.lidars {
            pointing::judge(plan, lidar, &mut remarks);
            gates::judge(lidar, &mut remarks);
            blocked::judge(&plan.analysis, lidar, &mut remarks);
            signal::judge(&plan.analysis.project, lidar, system, &mut remarks);
        }
        cycle::judge(system, &mut remarks);
        clocks::judge(&plan.analysis.project, system, &mut remarks);
        gaps::judge(system, &mut remarks);
        samples::judge(&plan.analysis.project, system, &mut remarks);
    }
    remarks.findings.sort_by_key(|finding| finding.kind);
    remarks
}
