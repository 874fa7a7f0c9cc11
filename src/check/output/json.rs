//! `check.json`: the whole outcome but the time series, for scripts.

use serde_json::{Value, json};

use crate::check::findings::{Finding, Lesson};
use crate::check::outcome::{CheckedPoint, Outcome};
use crate::check::record::{BeamRecord, LidarRecord, total_s};
use crate::error::Result;
use crate::export::cannot_encode;
use crate::export::text::rounded;
use crate::measured::utc;

const FORMAT: u32 = 1;

pub fn text(outcome: &Outcome) -> Result<String> {
    let (analysis, span) = (&outcome.plan.analysis, outcome.span());
    let document = json!({
        "format": FORMAT,
        "name": analysis.project.name,
        "crs": analysis.site.crs.definition(),
        "invented": outcome.invented,
        "start": span.map(|span| utc(span.from_s)),
        "end": span.map(|span| utc(span.to_s)),
        "availability": rounded(outcome.availability(), 4),
        "findings": outcome.findings.iter().map(finding).collect::<Value>(),
        "points": outcome.points.iter().map(point).collect::<Value>(),
        "lidars": outcome.lidars.iter().map(|record| lidar(outcome, record)).collect::<Value>(),
        "notes": outcome.notes,
        "warnings": outcome.warnings,
    });
    Ok(serde_json::to_string_pretty(&document).map_err(cannot_encode)? + "\n")
}

fn finding(finding: &Finding) -> Value {
    let mut value = json!({
        "kind": finding.kind.name(),
        "lidar": finding.lidar,
        "point": finding.point(),
        "message": finding.message(),
        "evidence": finding.evidence,
        "cure": finding.cure,
        "lidars": finding.lidars().collect::<Value>(),
        "points": finding.points,
    });
    match &finding.lesson {
        Some(Lesson::Obstacle(target)) => {
            let at = target.position;
            for (key, metres) in [("range", target.range_m), ("x", at.x), ("y", at.y), ("z", at.z)]
            {
                value[key] = rounded(metres, 1).into();
            }
        }
        Some(Lesson::ClockOffset(offset_s)) => value["clock_offset"] = (*offset_s).into(),
        None => {}
    }
    value
}

fn point(point: &CheckedPoint) -> Value {
    json!({
        "name": point.name,
        "system": point.system,
        "availability": rounded(point.availability, 4),
        "ten_minute_availability": rounded(point.mean_availability, 4),
        "wind_means": point.wind.len(),
        "mean_speed": point.mean_speed_mps().map(|speed_mps| rounded(speed_mps, 3)),
    })
}

fn lidar(outcome: &Outcome, lidar: &LidarRecord) -> Value {
    let signal = lidar.signal();
    let by_range = signal.availability_curve().into_iter().map(|[range_m, share]| {
        json!({ "range": rounded(range_m, 0), "availability": rounded(share, 4) })
    });
    json!({
        "name": lidar.name(),
        "system": lidar.system,
        "make": lidar.make.name(),
        "files": lidar.account.files,
        "rays": lidar.logged.rays,
        "rays_on_plan": lidar.on_plan.rays,
        "rays_left_out": lidar.account.left_out,
        "start": lidar.logged.span.map(|span| utc(span.from_s)),
        "end": lidar.logged.span.map(|span| utc(span.to_s)),
        "silent_seconds": rounded(total_s(&lidar.logged.pauses), 0),
        "cycle": lidar.cycle_s(),
        "planned_cycle": lidar.planned_cycle_s,
        "min_cnr": lidar.filter.window_db.start(),
        "max_cnr": lidar.filter.window_db.end(),
        "r80": signal.r80().map(|r80| r80.range_m),
        "r80_is_at_least": signal.r80().map(|r80| r80.at_least),
        "planned_range": outcome.plan.analysis.project.limits.range_m,
        "beams": lidar.beams.iter().map(|record| beam(lidar, record)).collect::<Value>(),
        "by_range": by_range.collect::<Value>(),
    })
}

/// A mean of no rays is NaN, which JSON has as null.
fn beam(lidar: &LidarRecord, beam: &BeamRecord) -> Value {
    let targets = beam.hard_targets().into_iter().map(|target| rounded(target.range_m.value(), 0));
    json!({
        "point": beam.planned.point_name,
        "azimuth": rounded(beam.planned.aim.azimuth_deg, 3),
        "elevation": rounded(beam.planned.aim.elevation_deg, 3),
        "range": rounded(beam.planned.on_grid.range_m, 1),
        "gate": rounded(beam.gate_m.value(), 1),
        "rays": beam.rays,
        "samples": beam.samples,
        "availability": rounded(lidar.availability(beam), 4),
        "mean_cnr": rounded(beam.cnr_db.value(), 2),
        "hard_targets": targets.collect::<Value>(),
    })
}
