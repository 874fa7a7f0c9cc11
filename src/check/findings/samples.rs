//! Points that lack their ten-minute means, though no other finding says why.

use super::finding::{Finding, Kind, Remarks, point_names};
use crate::check::pass::SystemRecord;
use crate::check::record::BeamRecord;
use crate::check::wording::joined_with_and;
use crate::measured::PERIOD_S;
use crate::project::Project;

pub fn judge(project: &Project, system: &SystemRecord, remarks: &mut Remarks) {
    let slowest = system.lidars.iter().min_by_key(|lidar| lidar.on_plan.rays);
    let Some((lidar, span)) = slowest.zip(system.span()) else { return };
    let periods = span.whole_periods();
    // A shorter record may hold no whole period.
    if span.length_s() < 1.9 * PERIOD_S {
        return;
    }
    let is_explained = |beam: &BeamRecord| {
        remarks.findings.iter().any(|finding| {
            finding.kind != Kind::Cycle
                && system.lidars.iter().any(|lidar| lidar.name() == finding.lidar)
                && (finding.points.is_empty() || finding.points.contains(&beam.planned.point_name))
        })
    };
    let needed = project.checking.min_samples;
    let lacking: Vec<(usize, &BeamRecord)> = (lidar.beams.iter().enumerate())
        .filter(|&(stop, beam)| 2 * system.means(stop, needed) < periods && !is_explained(beam))
        .collect();
    if lacking.is_empty() {
        return;
    }
    let samples: u64 = lacking.iter().map(|&(stop, _)| system.samples(stop)).sum();
    let beams: Vec<&BeamRecord> = lacking.into_iter().map(|(_, beam)| beam).collect();
    let rays: u64 = beams.iter().map(|beam| beam.rays).sum();
    let per_period = |count: u64| count as f64 / beams.len() as f64 * PERIOD_S / span.length_s();
    let evidence = format!(
        "Most periods of 10 minutes have no mean at {}. {} has {:.0} rays per point in that time, \
         of which {:.0} give a sample{}, and a mean needs {needed}.",
        joined_with_and(&point_names(&beams)),
        lidar.name(),
        per_period(rays),
        per_period(samples),
        if system.lidars.len() > 1 { " together with a partner's" } else { "" },
    );
    let cure = "Measure fewer points, let the lidars measure at the same time, or lower \
                check.min_samples.";
    remarks.findings.push(Finding::new(Kind::FewSamples, lidar, evidence, cure).of_beams(&beams));
}
