//! Which values the directions of some targets can determine.

use super::least_squares::{Fit, Pair, Priors};
use super::{Parameter, USUAL_UNCERTAINTY_DEG};
use crate::geometry::{Beam, Pointing};

/// A value is determined if it is at most this many times as uncertain as one target's angles.
/// Three targets over a quarter of the horizon pass; three over a sixth do not.
const MOST_DILUTION: f64 = 5.0;
/// How far off the tilts may be, in the same unit, so that an unknown one spoils what depends on it.
const TILT_DILUTION: f64 = 25.0;

/// The standard uncertainty of each value, from targets in these directions that are seen to
/// [`USUAL_UNCERTAINTY_DEG`]. `None` for a value that they cannot determine.
pub fn expected_uncertainties_deg(beams: impl IntoIterator<Item = Beam>) -> [Option<f64>; 4] {
    let perfect = |beam| Pair {
        true_beam: beam,
        shown: beam,
        uncertainty_deg: USUAL_UNCERTAINTY_DEG,
        is_stated: false,
    };
    let pairs: Vec<Pair> = beams.into_iter().map(perfect).collect();
    if pairs.is_empty() {
        return [None; 4];
    }
    let fit = Fit::of(
        &pairs,
        Pointing::default(),
        Priors::tilts_within(TILT_DILUTION * USUAL_UNCERTAINTY_DEG),
    );
    Parameter::ALL.map(|parameter| {
        Some(fit.uncertainty_deg(parameter))
            .filter(|&deg| deg <= MOST_DILUTION * USUAL_UNCERTAINTY_DEG)
    })
}

pub fn undetermined(pairs: &[Pair]) -> Vec<Parameter> {
    let expected = expected_uncertainties_deg(pairs.iter().map(|pair| pair.true_beam));
    Parameter::ALL.into_iter().filter(|&it| expected[it as usize].is_none()).collect()
}

pub fn warning(undetermined: &[Parameter], pairs: &[Pair]) -> Option<String> {
    let tilts: Vec<&str> =
        undetermined.iter().filter(|it| it.is_tilt()).map(|it| it.key()).collect();
    let (verb, pronoun) = match tilts.len() {
        0 => return None,
        1 => ("is", "it stays"),
        _ => ("are", "they stay"),
    };
    let cause = if pairs.len() < 3 { "too few" } else { "not spread widely enough" };
    let offset = if undetermined.contains(&Parameter::ElevationOffset) {
        " The elevation_offset then includes the tilt towards the targets, and holds only in their direction."
    } else {
        ""
    };
    Some(format!(
        "The targets are {cause}: {} {verb} not determined, and {pronoun} as in the project.{offset} {}",
        tilts.join(" and "),
        advice(pairs.iter().map(|pair| pair.true_beam))
    ))
}

/// Where one more target would help most: in the middle of the widest gap.
pub fn advice(beams: impl IntoIterator<Item = Beam>) -> String {
    let mut azimuths_deg: Vec<f64> = beams.into_iter().map(|beam| beam.azimuth_deg).collect();
    azimuths_deg.sort_by(f64::total_cmp);
    let nexts_deg =
        azimuths_deg.iter().skip(1).copied().chain(azimuths_deg.first().map(|deg| deg + 360.0));
    let gaps = azimuths_deg.iter().zip(nexts_deg).map(|(&from, to)| (from, to - from));
    match gaps.max_by(|a, b| a.1.total_cmp(&b.1)) {
        // The opposite direction alone would leave the tilt across that line unknown.
        Some((from_deg, width_deg)) if width_deg > 240.0 => {
            let [one, other] =
                [1.0, 2.0].map(|third| (from_deg + width_deg * third / 3.0).round() % 360.0);
            format!("Add targets towards about {one}° and {other}° from north.")
        }
        Some((from_deg, width_deg)) => {
            format!(
                "Add a target towards about {}° from north.",
                (from_deg + width_deg / 2.0).round() % 360.0
            )
        }
        None => "Add three or more targets, spread round the lidar.".to_owned(),
    }
}
