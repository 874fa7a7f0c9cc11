//! Whether a lidar has a range gate at each point.

use super::finding::{Finding, Kind, Remarks, is_most, point_names};
use crate::check::record::{BeamRecord, LidarRecord, USABLE_GATE_M};
use crate::check::statistics::share;
use crate::check::wording::{joined_with_and, percent};

pub fn judge(lidar: &LidarRecord, remarks: &mut Remarks) {
    let is_off = |beam: &&BeamRecord| share(beam.off_gate_m.count, beam.rays) > 0.05;
    let off: Vec<&BeamRecord> = lidar.beams.iter().filter(is_off).collect();
    // One list of gates serves all beams, so a few that miss are one cause already.
    if is_most(&off, lidar) || off.len() > 2 {
        remarks.findings.extend(finding(lidar, &off));
    } else {
        remarks.findings.extend(off.chunks(1).filter_map(|beam| finding(lidar, beam)));
    }
}

fn miss_m(beam: &BeamRecord) -> f64 {
    (beam.off_gate_m.value() - beam.planned.on_grid.range_m).abs()
}

fn finding(lidar: &LidarRecord, beams: &[&BeamRecord]) -> Option<Finding> {
    let worst = beams.iter().max_by(|a, b| miss_m(a).total_cmp(&miss_m(b)))?;
    let sometimes = match share(worst.off_gate_m.count, worst.rays) {
        0.95.. => String::new(),
        share => format!(" in {} of the rays", percent(share)),
    };
    let mut evidence = format!(
        "{} has no range gate at {}. {} lies at {:.0} m, and the nearest gate{sometimes} at {:.0} m.",
        lidar.name(),
        joined_with_and(&point_names(beams)),
        worst.planned.point_name,
        worst.planned.on_grid.range_m,
        worst.off_gate_m.value(),
    );
    if worst.without_gate > 0 {
        evidence += &format!(" A gate more than {USABLE_GATE_M} m away gives no sample.");
    }
    let cure = if lidar.filter.places_gates {
        "Load the plan's range gate file into the lidar."
    } else {
        "Set enough gates in the lidar to reach the point. If it has them, check lidars.gate_spacing."
    };
    Some(Finding::new(Kind::Gate, lidar, evidence, cure).of_beams(beams))
}
