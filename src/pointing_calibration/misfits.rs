//! Finding the targets that do not fit the others.
//!
//! The worst target is taken out again and again, until the rest agree. Those taken out stay out
//! only if each is far beyond chance, and if no other choice of targets would do as well.

use super::Residual;
use super::least_squares::{Fit, Pair, Priors};
use crate::geometry::Pointing;
use crate::words::listed;

/// How often a sound set of targets may be said to have a misfit.
const FALSE_ALARMS: f64 = 0.002;
/// Two choices of targets do equally well if their χ² differ by less: three standard deviations.
const EQUAL_CHI_SQUARED: f64 = 9.0;
const MOST_MISFITS: usize = 5;
/// So wide that a tilt which the targets cannot determine is never blamed on one of them.
const ANY_TILT_DEG: f64 = 10.0;

#[derive(Debug)]
pub struct Screening {
    pub left_out: Vec<usize>,
    /// Targets of which one is wrong, where nothing tells which. They stay in.
    suspects: Vec<usize>,
    /// Whether the targets that stay in agree within their uncertainties.
    agree: bool,
    /// Whether they have any angle to spare, with which an error could show.
    can_disagree: bool,
    /// How many times as uncertain the angles are as was stated or assumed. At least 1.
    pub inflation: f64,
}

struct Targets<'a> {
    pairs: &'a [Pair],
    expected: Pointing,
}

impl Screening {
    pub fn of(pairs: &[Pair], expected: Pointing) -> Self {
        let targets = Targets { pairs, expected };
        let (mut left_out, mut suspects, mut taken) = (Vec::new(), Vec::new(), Vec::new());
        while taken.len() < (pairs.len() / 3).clamp(1, MOST_MISFITS) {
            let Some(worst) = targets.worst(&taken) else { break };
            taken.push(worst);
            if taken.iter().all(|&target| targets.is_beyond_chance(target, &taken)) {
                suspects = targets.rivals(&taken);
                if suspects.is_empty() {
                    left_out.clone_from(&taken);
                }
            }
            if agrees(&targets.without(&taken)) {
                break;
            }
        }

        let fit = targets.without(&left_out);
        // A stated uncertainty stands unless the scatter refutes it. An assumed one gives way.
        let stands = agrees(&fit) && pairs.iter().all(|pair| pair.is_stated);
        let inflation = if stands { 1.0 } else { scatter(&fit).sqrt() };
        Self { left_out, suspects, agree: agrees(&fit), can_disagree: pairs.len() > 3, inflation }
    }

    pub fn used(&self, pairs: &[Pair]) -> Vec<Pair> {
        without(pairs, &self.left_out)
    }

    pub fn warnings(&self, residuals: &[Residual]) -> Vec<String> {
        const CURE: &str = "check its position and height, and that the echo came from it";
        let misfit = |&target: &usize| {
            let Residual { observation, azimuth_deg, elevation_deg, .. } = &residuals[target];
            format!(
                "Target {} does not fit the others, by {azimuth_deg:+.2}° in azimuth and \
                 {elevation_deg:+.2}° in elevation, and is left out; {CURE}.",
                observation.name
            )
        };
        let mut warnings: Vec<String> = self.left_out.iter().map(misfit).collect();
        if !self.suspects.is_empty() {
            let names = self.suspects.iter().map(|&it| residuals[it].observation.name.clone());
            warnings.push(format!(
                "One of the targets {} does not fit, and there are too few to tell which. All are \
                 used, so the result may be far off; check them, or add a target.",
                listed(names)
            ));
        } else if !self.agree {
            warnings.push(format!(
                "The targets scatter {:.1} times as much as their uncertainty, and the uncertainties \
                 of the result are raised to match; check the surveyed positions of the lidar and \
                 the targets.",
                self.inflation
            ));
        }
        if !self.can_disagree {
            let unchecked = "With fewer than four targets, an error in one elevation may not show; \
                             add a target to check the result.";
            warnings.push(unchecked.to_owned());
        }
        warnings
    }
}

impl Targets<'_> {
    fn without(&self, taken: &[usize]) -> Fit {
        Fit::of(&without(self.pairs, taken), self.expected, Priors::tilts_within(ANY_TILT_DEG))
    }

    /// χ² with each further target taken out.
    fn trials(&self, taken: &[usize]) -> impl Iterator<Item = (usize, f64)> {
        let others = (0..self.pairs.len()).filter(|target| !taken.contains(target));
        others.map(move |target| (target, self.without(&[taken, &[target]].concat()).chi_squared))
    }

    fn worst(&self, taken: &[usize]) -> Option<usize> {
        let has_others = self.pairs.len() > taken.len() + 1;
        has_others
            .then(|| self.trials(taken).min_by(|a, b| a.1.total_cmp(&b.1)))?
            .map(|(target, _)| target)
    }

    /// By the χ² test where the rest agree, and else by the F test against their own scatter. With
    /// a target's two angles, both have closed forms.
    fn is_beyond_chance(&self, target: usize, taken: &[usize]) -> bool {
        let others: Vec<usize> = taken.iter().copied().filter(|&other| other != target).collect();
        let rest = self.without(taken);
        let added = self.without(&others).chi_squared - rest.chi_squared;
        let by_uncertainty = (-added / 2.0).exp();
        let by_scatter = (1.0 + added / rest.chi_squared).powf(-rest.freedom / 2.0);
        let rare = FALSE_ALARMS / self.pairs.len() as f64;
        // An assumed uncertainty may well be five times too small.
        let is_stated = self.pairs.iter().all(|pair| pair.is_stated);
        let is_trusted = agrees(&rest) && (is_stated || (-added / 50.0).exp() < rare);
        by_uncertainty < rare && (is_trusted || by_scatter < rare)
    }

    /// The targets whose removal would do as well as that of the last one `taken`, and that one.
    /// Empty if there are none.
    fn rivals(&self, taken: &[usize]) -> Vec<usize> {
        let rest = self.without(taken);
        let as_good = rest.chi_squared + EQUAL_CHI_SQUARED * scatter(&rest);
        let trials = self.trials(&taken[..taken.len() - 1]);
        let rivals: Vec<usize> =
            trials.filter(|&(_, it)| it < as_good).map(|(target, _)| target).collect();
        if rivals.len() > 1 { rivals } else { Vec::new() }
    }
}

fn without(pairs: &[Pair], taken: &[usize]) -> Vec<Pair> {
    pairs
        .iter()
        .enumerate()
        .filter(|(index, _)| !taken.contains(index))
        .map(|(_, &pair)| pair)
        .collect()
}

/// The variance of the residuals over the one that was stated or assumed, and at least 1.
fn scatter(fit: &Fit) -> f64 {
    (fit.chi_squared / fit.freedom.max(1.0)).max(1.0)
}

/// Whether χ² is below its 99.5th percentile, by Wilson and Hilferty's approximation.
fn agrees(fit: &Fit) -> bool {
    const NORMAL_PERCENTILE: f64 = 2.576;
    let freedom = fit.freedom.max(1.0);
    let variance = 2.0 / (9.0 * freedom);
    fit.chi_squared <= freedom * (1.0 - variance + NORMAL_PERCENTILE * variance.sqrt()).powi(3)
}
