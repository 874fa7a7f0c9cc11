//! Whether a lidar stands and points where the plan says.

use super::finding::{Finding, Kind, Remarks, is_most, point_names};
use crate::check::planned::{Aim, NEAR_BEAM_DEG, ON_BEAM_DEG, PlannedBeam};
use crate::check::record::{BeamRecord, Direction, LidarRecord, Routine, Stretch, total_s};
use crate::check::statistics::share;
use crate::check::wording::{duration, joined_with_and, percent, stretch};
use crate::measured::PERIOD_S;
use crate::plan::Plan;
use crate::project::North;
use crate::words::counted;

/// A lidar's own GPS is good to about 10 m.
const MISPLACED_M: f64 = 30.0;
/// A direction this near a beam that has no rays was probably meant for it.
const MEANT_FOR_DEG: f64 = 10.0;
/// So many of the most frequent directions are tried as the place that a beam has moved to.
const TRIED_DIRECTIONS: usize = 200;
const LOAD_THE_PLAN: &str = "Export the plan again, and load its files into the lidar.";

pub fn judge(plan: &Plan, lidar: &LidarRecord, remarks: &mut Remarks) {
    let seen = lidar.directions.frequent();
    let usual_rays = lidar.usual_rays();
    let is_missed = |beam: &BeamRecord| (beam.rays as f64) < (usual_rays / 4.0).floor().max(1.0);
    let off: Vec<&BeamRecord> = (lidar.beams.iter())
        .filter(|beam| is_missed(beam) || beam.usual_turn_deg().is_some())
        .collect();
    let swapped = owner_of_the_angles(plan, lidar, &seen).filter(|_| !off.is_empty());
    let name = lidar.name();
    if let Some(other) = swapped {
        let evidence = format!("The logs given for {name} hold the angles planned for {other}.");
        let cure = format!(
            "If they are the logs of {other}, correct lidars.data; if not, {name} runs the \
             program of {other}, and needs its own."
        );
        return remarks.findings.push(Finding::new(Kind::Pointing, lidar, evidence, cure));
    }
    remarks.findings.extend(misplaced(lidar));
    if lidar.logged.rays < lidar.beams.len() as u64 && lidar.on_plan.rays == lidar.logged.rays {
        remarks.notes.push(format!("The logs of {name} hold less than one cycle."));
    } else if off.is_empty() {
        other_scans(lidar, remarks);
    } else if is_most(&off, lidar) {
        let finding = without_pointing(lidar, &seen)
            .or_else(|| all_turned(plan, lidar, &seen))
            .unwrap_or_else(|| other_program(lidar, &off, &seen));
        remarks.findings.push(finding.of_beams(&off));
    } else {
        remarks.findings.extend(off.iter().map(|beam| one_beam(lidar, beam, &seen)));
    }
}

fn misplaced(lidar: &LidarRecord) -> Option<Finding> {
    let (gps, planned) = (lidar.gps_position?, lidar.lidar.position.xy());
    let apart_m = gps.distance_m(planned);
    (apart_m > MISPLACED_M).then(|| {
        let evidence = format!(
            "The GPS of {} puts it at {gps}, which is {apart_m:.0} m from its planned place.",
            lidar.name()
        );
        let cure = "Its beams then miss the points by as much. Survey the lidar, enter its \
                    position, and load the new files.";
        Finding::new(Kind::Position, lidar, evidence, cure)
    })
}

/// How many of the `aims` are among the directions seen.
fn found(aims: impl Iterator<Item = Aim>, seen: &[Direction], within_deg: f64) -> usize {
    aims.filter(|aim| seen.iter().any(|seen| aim.apart_deg(seen.aim) <= within_deg)).count()
}

fn is_nearly_all(count: usize, of: usize) -> bool {
    count > 0 && 5 * count >= 4 * of
}

/// Another lidar of the plan whose angles these are.
fn owner_of_the_angles<'a>(
    plan: &'a Plan,
    lidar: &LidarRecord,
    seen: &[Direction],
) -> Option<&'a str> {
    let own = found(lidar.beams.iter().map(|beam| beam.planned.aim), seen, NEAR_BEAM_DEG);
    plan.design.systems.iter().find_map(|system| {
        let owns = |&place: &usize| {
            let beams = PlannedBeam::all(plan, system, place);
            let count = found(beams.iter().map(|beam| beam.aim), seen, ON_BEAM_DEG);
            count > own && is_nearly_all(count, beams.len())
        };
        (0..system.lidars.len()).find(owns).map(|place| system.lidars[place].name.as_str())
    })
}

/// The lidar still runs the files from before its pointing was entered.
fn without_pointing(lidar: &LidarRecord, seen: &[Direction]) -> Option<Finding> {
    let north_deg = -lidar.lidar.north_azimuth_deg;
    let plain =
        || lidar.beams.iter().map(|beam| Aim::of(beam.planned.on_grid).turned([north_deg, 0.0]));
    let corrections = plain().zip(&lidar.beams).map(|(aim, beam)| aim.apart_deg(beam.planned.aim));
    let most_deg = corrections.fold(0.0, f64::max);
    let fits = is_nearly_all(found(plain(), seen, ON_BEAM_DEG), lidar.beams.len());
    (fits && most_deg > ON_BEAM_DEG).then(|| {
        let evidence = format!(
            "{} shows the angles of the points without its pointing corrections, so its beams \
             miss by up to {most_deg:.2}°.",
            lidar.name()
        );
        let cure = format!(
            "{LOAD_THE_PLAN} If the lidar applies the corrections itself, take them out of the \
             project."
        );
        Finding::new(Kind::Pointing, lidar, evidence, cure)
    })
}

/// All beams are off by the same turn.
fn all_turned(plan: &Plan, lidar: &LidarRecord, seen: &[Direction]) -> Option<Finding> {
    let seen = &seen[..seen.len().min(TRIED_DIRECTIONS.max(lidar.beams.len()))];
    let aims = || lidar.beams.iter().map(|beam| beam.planned.aim);
    let turns = aims().take(3).flat_map(|aim| seen.iter().map(move |seen| aim.turn_to(seen.aim)));
    let fitting = turns.filter(|&turn| {
        let tried = aims().take(20).map(|aim| aim.turned(turn));
        is_nearly_all(found(tried, seen, ON_BEAM_DEG), lidar.beams.len().min(20))
    });
    let size_deg = |[across_deg, up_deg]: &[f64; 2]| across_deg.hypot(*up_deg);
    let turn = fitting.min_by(|a, b| size_deg(a).total_cmp(&size_deg(b)))?;
    if size_deg(&turn) <= ON_BEAM_DEG {
        return None;
    }
    let longest_m = lidar.beams.iter().map(|beam| beam.planned.on_grid.range_m).fold(0.0, f64::max);
    let evidence = format!(
        "All beams of {} are off the plan by {:+.2}° in azimuth and {:+.2}° in elevation, which \
         is {:.0} m at the farthest point.",
        lidar.name(),
        turn[0],
        turn[1],
        2.0 * longest_m * (size_deg(&turn) / 2.0).to_radians().sin(),
    );
    let (planned, other, to_other_deg) = match plan.analysis.project.instrument.north {
        North::Grid => (North::Grid, North::True, lidar.lidar.convergence_deg),
        North::True => (North::True, North::Grid, -lidar.lidar.convergence_deg),
    };
    let cure = if size_deg(&[turn[0] - to_other_deg, turn[1]]) <= ON_BEAM_DEG {
        format!(
            "That is the angle between the two norths here: its azimuths count from {other}, \
             the plan's from {planned}. If the lidar is aligned to {other}, change \
             instrument.north; if not, load the plan's files into it.",
            other = other.title(),
            planned = planned.title(),
        )
    } else {
        format!(
            "If that is a correction made in the field, enter it as the lidar's pointing: add \
             {:+.2}° to heading_offset and {:+.2}° to elevation_offset. If not, load the plan's \
             files into the lidar.",
            0.0 - turn[0],
            0.0 - turn[1]
        )
    };
    Some(Finding::new(Kind::Pointing, lidar, evidence, cure))
}

fn other_program(lidar: &LidarRecord, off: &[&BeamRecord], seen: &[Direction]) -> Finding {
    let off_beam_rays: u64 = lidar.beams.iter().map(|beam| beam.off_beam_deg[0].count).sum();
    let mut evidence = format!(
        "{} runs another program: it misses {} of its {} ({}), and {} of its rays are on the plan.",
        lidar.name(),
        off.len(),
        counted(lidar.beams.len(), "beam"),
        joined_with_and(&point_names(off)),
        percent(share(lidar.on_plan.rays - off_beam_rays, lidar.logged.rays)),
    );
    if let Some(most) = seen.first() {
        evidence += &format!(" It looks most often at {}.", most.aim);
    }
    Finding::new(Kind::Pointing, lidar, evidence, LOAD_THE_PLAN)
}

fn one_beam(lidar: &LidarRecord, beam: &BeamRecord, seen: &[Direction]) -> Finding {
    let PlannedBeam { point_name: point, aim, on_grid, .. } = &beam.planned;
    let meant = || {
        let strays = lidar.strays(seen).into_iter().map(|stray| stray.aim);
        let near = strays.filter(|&stray| aim.apart_deg(stray) <= MEANT_FOR_DEG);
        near.min_by(|&a, &b| aim.apart_deg(a).total_cmp(&aim.apart_deg(b)))
    };
    let name = lidar.name();
    let evidence = match beam.usual_turn_deg().map(|turn| aim.turned(turn)).or_else(meant) {
        Some(shown) => format!(
            "{name} points at {shown}, where the plan has {aim} for {point}. It misses the point \
             by {:.0} m.",
            on_grid.range_m * aim.apart_deg(shown).to_radians()
        ),
        None => format!(
            "{name} has {} towards {point} ({aim}), where its other beams have {:.0}.",
            counted(beam.rays as usize, "ray"),
            lidar.usual_rays()
        ),
    };
    Finding::new(Kind::Pointing, lidar, evidence, LOAD_THE_PLAN).of_beams(&[beam])
}

/// The times in which a lidar that has all its beams logged rays, but none of the plan's.
fn other_scans(lidar: &LidarRecord, remarks: &mut Remarks) {
    let Some(span) = lidar.logged.span else { return };
    let logging_s = |pause: Stretch| {
        let silences = &lidar.logged.pauses;
        let later = &silences[silences.partition_point(|silence| silence.to_s <= pause.from_s)..];
        let within = later.iter().take_while(|silence| silence.from_s < pause.to_s);
        pause.length_s() - within.map(|silence| silence.shared_s(pause)).sum::<f64>()
    };
    let mut away = lidar.on_plan.pauses_within(span);
    away.retain(|&pause| logging_s(pause) > lidar.logged.shortest_pause_s);
    let routine = Routine::of(&away);
    away.retain(|&pause| {
        logging_s(pause) >= PERIOD_S && !routine.is_some_and(|routine| routine.explains(pause))
    });
    let name = lidar.name();
    let other_rays = lidar.logged.rays - lidar.on_plan.rays;
    if let Some(longest) = away.iter().max_by(|a, b| a.length_s().total_cmp(&b.length_s())) {
        let when = stretch(longest.from_s, longest.to_s);
        let evidence = match away.len() {
            1 => format!("{name} ran another program {when}."),
            times => format!(
                "{name} ran another program {times} times, for {} in all, the longest {when}.",
                duration(total_s(&away))
            ),
        };
        let cure = "If that was not meant, see which program the lidar starts after a restart.";
        remarks.findings.push(Finding::new(Kind::Pointing, lidar, evidence, cure));
    } else if other_rays > 0 {
        let often = routine.map_or_else(String::new, |Routine { every_s, length_s }| {
            format!(", for {} every {}", duration(length_s), duration(every_s))
        });
        remarks.notes.push(format!(
            "{name} also looks in other directions{often}: {} of its rays, which were not used.",
            percent(share(other_rays, lidar.logged.rays))
        ));
    }
}
