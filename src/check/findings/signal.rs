//! Beams with too little signal at their points, or too much.

use std::collections::BTreeMap;

use super::finding::{Finding, Kind, Remarks, is_most, point_names};
use crate::check::pass::SystemRecord;
use crate::check::record::{BeamRecord, LidarRecord, NEAR_FIELD_M, R80, Stretch};
use crate::check::statistics::{Mean, share};
use crate::check::wording::{duration, joined_with_and, percent, stretch};
use crate::measured::PERIOD_S;
use crate::project::Project;

/// Shorter spells without signal are left to the weather.
const LONG_SPELL_S: f64 = 3600.0;

pub fn judge(project: &Project, lidar: &LidarRecord, system: &SystemRecord, remarks: &mut Remarks) {
    let open = || lidar.beams.iter().filter(|beam| beam.rays >= 3 && beam.blocker().is_none());
    let losing = |rays: fn(&BeamRecord) -> u64, over: f64| -> Vec<&BeamRecord> {
        open().filter(|beam| share(rays(beam), beam.rays) > over).collect()
    };
    let r80 = lidar.signal().r80().filter(|r80| !r80.at_least);
    let is_too_far = |beam: &&BeamRecord| {
        r80.is_some_and(|r80| r80.range_m < beam.planned.on_grid.range_m)
            && !lidar.is_cut_short(beam)
    };
    let dead = losing(|beam| beam.weak, 0.5);
    let (far, near): (Vec<_>, Vec<_>) = dead.iter().copied().partition(is_too_far);
    let fading: Vec<&BeamRecord> =
        losing(|beam| beam.weak, 0.3).into_iter().filter(is_too_far).collect();

    if let Some(r80) = r80
        && !fading.is_empty()
    {
        let kind = if far.is_empty() { Kind::Range } else { Kind::NoSignal };
        remarks.findings.push(out_of_range(kind, project, lidar, &fading, r80));
    }
    if is_most(&near, lidar) {
        remarks.findings.push(blind(lidar, &near));
    } else {
        remarks.findings.extend(near.iter().map(|beam| one_beam(lidar, beam)));
    }
    if !remarks.has(Kind::NoSignal, lidar) && open().next().is_some() {
        remarks.findings.extend(spell(lidar, system));
    }
    let dazzled = losing(|beam| beam.strong, 0.5);
    if !dazzled.is_empty() {
        remarks.findings.push(too_strong(lidar, &dazzled));
    }
}

/// "only 4 % of the rays give a sample, and the mean CNR is -31 dB, where -27 dB is needed".
fn weakness(lidar: &LidarRecord, beams: &[&BeamRecord]) -> String {
    let total = |count: fn(&BeamRecord) -> u64| beams.iter().map(|beam| count(beam)).sum();
    format!(
        "{} of the rays give a sample, and the mean CNR is {:.0} dB, where {:.0} dB is needed",
        percent(share(total(|beam| beam.samples), total(|beam| beam.rays))),
        mean_cnr_db(beams),
        lidar.filter.window_db.start(),
    )
}

fn mean_cnr_db(beams: &[&BeamRecord]) -> f64 {
    beams.iter().map(|beam| beam.cnr_db.value()).collect::<Mean>().value()
}

fn out_of_range(
    kind: Kind,
    project: &Project,
    lidar: &LidarRecord,
    beams: &[&BeamRecord],
    r80: R80,
) -> Finding {
    let evidence = format!(
        "The signal of {} fades before it reaches {}: there, {}. Its measured R80 is {r80}, and \
         the plan counts on {:.0} m.",
        lidar.name(),
        joined_with_and(&point_names(beams)),
        weakness(lidar, beams),
        project.limits.range_m,
    );
    let cure = "Unless it is fog or low cloud, clean its window, check its focus, or accumulate for \
                longer. If the range stays short for days, make the measured R80 the range and \
                plan again.";
    Finding::new(kind, lidar, evidence, cure).of_beams(beams)
}

fn blind(lidar: &LidarRecord, beams: &[&BeamRecord]) -> Finding {
    let evidence = format!(
        "{} has little but noise at {} of its {} points: {}.",
        lidar.name(),
        beams.len(),
        lidar.beams.len(),
        weakness(lidar, beams)
    );
    let cure =
        "Unless it stood in fog or rain, clean its window, and check its laser and its focus.";
    Finding::new(Kind::NoSignal, lidar, evidence, cure).of_beams(beams)
}

fn one_beam(lidar: &LidarRecord, beam: &BeamRecord) -> Finding {
    let point_m = beam.planned.on_grid.range_m;
    let curve = beam.signal.availability_curve();
    let before =
        || curve.iter().filter(|[range_m, _]| (f64::from(NEAR_FIELD_M)..point_m).contains(range_m));
    let reach = match (before().rfind(|[_, share]| *share >= 0.5), before().next()) {
        (Some([range_m, _]), _) => {
            format!(" The signal lasts to {range_m:.0} m, with no hard echo.")
        }
        (None, Some([first_m, _])) => format!(" There is no signal at {first_m:.0} m either."),
        (None, None) => String::new(),
    };
    let evidence = format!(
        "{} has no signal at {} ({point_m:.0} m): {}.{reach}",
        lidar.name(),
        beam.planned.point_name,
        weakness(lidar, &[beam]),
    );
    let cure = "Look along the beam for something that stands before its first gate or between \
                two gates, and for low cloud.";
    Finding::new(Kind::NoSignal, lidar, evidence, cure).of_beams(&[beam])
}

fn too_strong(lidar: &LidarRecord, beams: &[&BeamRecord]) -> Finding {
    let evidence = format!(
        "Most rays of {} give no sample at {}, because the signal is above {:.0} dB. Its mean is \
         {:+.0} dB, and it is no hard target.",
        lidar.name(),
        joined_with_and(&point_names(beams)),
        lidar.filter.window_db.end(),
        mean_cnr_db(beams),
    );
    let cure = "Cloud and haze move with the wind: raise check.max_cnr to keep these samples.";
    Finding::new(Kind::StrongSignal, lidar, evidence, cure).of_beams(beams)
}

/// Whether the lidar had hardly any sample, for each ten minutes that had rays, by their start.
fn blind_periods(lidar: &LidarRecord) -> BTreeMap<i64, bool> {
    let mut totals = BTreeMap::<i64, [u64; 2]>::new();
    let usable = lidar.beams.iter().filter(|beam| beam.without_gate == 0);
    for period in usable.flat_map(|beam| &beam.periods) {
        let [samples, rays] = totals.entry(period.start_s as i64).or_default();
        *samples += u64::from(period.samples);
        *rays += u64::from(period.rays);
    }
    totals
        .into_iter()
        .map(|(start_s, [samples, rays])| (start_s, share(samples, rays) < 0.1))
        .collect()
}

/// A lidar that had signal and has lost it. Fog takes it from the partners too, and passes.
fn spell(lidar: &LidarRecord, system: &SystemRecord) -> Option<Finding> {
    let periods: Vec<(i64, bool)> = blind_periods(lidar).into_iter().collect();
    let partners: Vec<_> = system
        .lidars
        .iter()
        .filter(|other| other.name() != lidar.name())
        .map(blind_periods)
        .collect();
    let (last_s, _) = *periods.last()?;
    let spells =
        periods.chunk_by(|a, b| a.1 == b.1).filter(|spell| spell[0].1).filter_map(|spell| {
            let partner_sees = |(start_s, _): &&(i64, bool)| {
                partners.iter().any(|partner| partner.get(start_s) == Some(&false))
            };
            let alone_s = spell.iter().filter(partner_sees).count() as f64 * PERIOD_S;
            let lasts = spell.last()?.0 == last_s && spell.len() as f64 * PERIOD_S >= LONG_SPELL_S;
            let time =
                Stretch { from_s: spell[0].0 as f64, to_s: spell.last()?.0 as f64 + PERIOD_S };
            let is_own = alone_s >= LONG_SPELL_S;
            (spell.len() < periods.len() && (is_own || (lasts && partners.is_empty())))
                .then_some((time, is_own))
        });
    let (time, is_own) = spells.max_by(|a, b| a.0.length_s().total_cmp(&b.0.length_s()))?;
    let evidence = format!(
        "{} had no signal for {}, {}, {}.",
        lidar.name(),
        duration(time.length_s()),
        stretch(time.from_s, time.to_s),
        if is_own { "while a partner had signal" } else { "when its logs end" },
    );
    let cure = "Unless it stood in fog, look for dirt, ice or dew on its window.";
    Some(Finding::new(Kind::NoSignal, lidar, evidence, cure))
}
