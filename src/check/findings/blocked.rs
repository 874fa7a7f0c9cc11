//! Hard targets before the points, and where they stand.

use super::finding::{Finding, HardTarget, Kind, Lesson, Remarks};
use crate::check::record::{BeamRecord, LidarRecord, Reflector};
use crate::check::statistics::share;
use crate::check::wording::{percent, stretch};
use crate::export::text::rounded;
use crate::geometry::Xy;
use crate::placement::Sample;
use crate::plan::Analysis;
use crate::project::{Area, AreaKind};

/// How far an obstacle is taken to rise above the beam that met it. Its top was not seen.
const ABOVE_THE_BEAM_M: f64 = 2.0;

pub fn judge(analysis: &Analysis, lidar: &LidarRecord, remarks: &mut Remarks) {
    if let Some(finding) = covered(lidar) {
        return remarks.findings.push(finding);
    }
    for beam in &lidar.beams {
        if let Some(blocker) = beam.blocker() {
            remarks.findings.push(blocked(analysis, lidar, beam, blocker));
        } else if let Some(beyond) = beam.hard_targets().first() {
            remarks.notes.push(format!(
                "The beam of {} to {} meets something hard at {:.0} m, beyond the point at {:.0} m. \
                 That does no harm.",
                lidar.name(),
                beam.planned.point_name,
                beyond.range_m.value(),
                beam.planned.on_grid.range_m,
            ));
        }
    }
}

/// What ends every beam at its first gates is no tree.
fn covered(lidar: &LidarRecord) -> Option<Finding> {
    let seen: Vec<&BeamRecord> = lidar.beams.iter().filter(|beam| beam.rays > 0).collect();
    let ends_at_once =
        |beam: &&BeamRecord| beam.blocker().is_some_and(Reflector::is_at_first_gates);
    (seen.len() >= 3 && seen.iter().all(ends_at_once)).then(|| {
        let evidence = format!(
            "Every beam of {} has a strong, still echo in its first gates, and no signal behind.",
            lidar.name()
        );
        let cure = "Unless it stood in fog, clean its window, and look for a cover, snow or a \
                    fence in front of the head.";
        Finding::new(Kind::NoSignal, lidar, evidence, cure).of_beams(&seen)
    })
}

fn blocked(
    analysis: &Analysis,
    lidar: &LidarRecord,
    beam: &BeamRecord,
    echo: &Reflector,
) -> Finding {
    let target = locate(analysis, lidar, beam, echo.range_m.value());
    let (name, point) = (lidar.name(), &beam.planned.point_name);
    let ends = 2 * echo.lost > echo.rays();
    let height = match target.position.z
        - analysis.site.orography.bilinear(target.position.xy()).unwrap_or(f64::NAN)
    {
        height_m @ 0.0.. => format!(", where the beam is {height_m:.0} m above the ground"),
        _ => String::new(),
    };
    let how_often = match share(echo.rays(), beam.rays) {
        share @ 0.8.. => format!("{} of the rays", percent(share)),
        share => format!("{} of the rays, {},", percent(share), stretch(echo.first_s, echo.last_s)),
    };
    let evidence = format!(
        "The beam of {name} to {point} {} something hard at {:.0} m; the point is at {:.0} m. \
         {how_often} have an echo of {:+.0} dB there that stands still, and {} of all rays give a \
         sample. The place is {}{height}.",
        if ends { "ends in" } else { "grazes" },
        target.range_m,
        beam.planned.on_grid.range_m,
        echo.cnr_db.value(),
        percent(beam.sample_share()),
        target.position.xy(),
    );
    let cure = "Clear it, raise the lidar, or make it an obstacle in the project and plan again.";
    let finding = Finding::new(Kind::Blocked, lidar, evidence, cure).of_beams(&[beam]);
    Finding { lesson: Some(Lesson::Obstacle(target.into())), ..finding }
}

fn locate(analysis: &Analysis, lidar: &LidarRecord, beam: &BeamRecord, range_m: f64) -> HardTarget {
    let along = beam.planned.turned(beam.usual_turn_deg().unwrap_or_default());
    let (up, level) = along.elevation_deg.to_radians().sin_cos();
    let (east, north) = along.azimuth_deg.to_radians().sin_cos();
    let (from, distance_m) = (lidar.lidar.position, range_m * level);
    let place = Xy::new(from.x + distance_m * east, from.y + distance_m * north);
    let z = from.z + range_m * up + analysis.project.limits.curvature().drop_m(distance_m);
    let obstacle = obstacle(analysis, lidar, beam, range_m, distance_m);
    HardTarget { range_m, distance_m, position: place.with_z(z), obstacle }
}

/// The least obstacle that blocks a beam, so that it spares the beams beside it where it can: a
/// line between the two cell centres that the beam passes nearest to the target.
fn obstacle(
    analysis: &Analysis,
    lidar: &LidarRecord,
    beam: &BeamRecord,
    range_m: f64,
    distance_m: f64,
) -> Option<Area> {
    let point = analysis.points()[beam.planned.point].position;
    let profile = analysis.scene().profile(&lidar.lidar, point);
    let [_, crossings @ .., _] = profile.samples.as_slice() else { return None };
    let apart_m = |crossing: &&Sample| (crossing.distance_m - distance_m).abs();
    let crossing = crossings.iter().min_by(|a, b| apart_m(a).total_cmp(&apart_m(b)))?;
    // Of a crossing's two coordinates one is that of a centre, which both ways of rounding keep.
    let cell_m = analysis.project.site.resolution_m;
    let centre = |round: fn(f64) -> f64| {
        let on_axis = |metres: f64| (round(rounded(metres / cell_m - 0.5, 6)) + 0.5) * cell_m;
        Xy::new(on_axis(crossing.position.x), on_axis(crossing.position.y))
    };
    let mut line = vec![centre(f64::floor), centre(f64::ceil)];
    line.dedup();
    let room_m = crossing.beam_z - crossing.ground_z;
    room_m.is_finite().then(|| Area {
        kind: AreaKind::Obstacle,
        name: Some(format!("Echo of {} at {range_m:.0} m", lidar.name())),
        file: None,
        polygon: None,
        line: Some(line),
        height_m: Some((room_m.max(0.0) + ABOVE_THE_BEAM_M).ceil()),
        height_field: None,
        buffer_m: None,
    })
}
