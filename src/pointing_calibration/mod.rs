//! A lidar's pointing, from hard targets: surveyed objects that give it an echo.
//!
//! Before the campaign, [`TargetSurvey`] says which targets a lidar can see. In the field, each
//! [`Observation`] records the angles at which it saw one, and [`Calibration`] fits them.

mod columns;
mod echo;
mod least_squares;
mod misfits;
mod observations;
mod parameter;
mod spread;
mod station;
mod targets;
#[cfg(test)]
mod tests;

pub use observations::{Observation, Observations};
pub use parameter::Parameter;
pub use station::Station;
pub use targets::{TargetSurvey, Visibility, position_of};

use least_squares::{Fit, Pair, Priors};
use misfits::Screening;

use crate::error::{Error, Result};
use crate::geometry::{Beam, Curvature, Pointing, turn_deg};
use crate::placement::Lidar;
use crate::project::Project;
use crate::statistics::median;

/// Of the angles to a target for which none is stated: what a careful scan achieves.
pub const USUAL_UNCERTAINTY_DEG: f64 = 0.02;
/// How far a tilt that is not fitted is taken to be off, as a standard uncertainty.
const UNFITTED_TILT_DEG: f64 = 0.2;
/// No lidar on its feet has a greater tilt or elevation offset.
const MOST_TILT_DEG: f64 = 20.0;
/// An echo this far from where the others put it came from something else.
const MOST_RANGE_MISS_M: f64 = 50.0;
/// A smaller range offset is well within the length of a range gate.
const NOTABLE_RANGE_OFFSET_M: f64 = 10.0;

/// The pointing that fits a lidar's observations best.
#[derive(Debug, Clone, PartialEq)]
pub struct Calibration {
    /// As the project had it.
    pub lidar: Lidar,
    /// A value that is not fitted is the project's.
    pub pointing: Pointing,
    /// Standard uncertainties, in the order of [`Parameter::ALL`]. `None` where not fitted.
    uncertainties_deg: [Option<f64>; 4],
    /// `None` without ranges.
    pub range_offset: Option<RangeOffset>,
    /// In the order of the observations.
    pub residuals: Vec<Residual>,
    pub warnings: Vec<String>,
}

/// What to add to a range that the lidar shows, to get the true one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RangeOffset {
    pub value_m: f64,
    /// `None` from a single range.
    pub uncertainty_m: Option<f64>,
}

/// What the lidar showed for a target, less what the fitted pointing predicts.
#[derive(Debug, Clone, PartialEq)]
pub struct Residual {
    pub observation: Observation,
    /// From the survey, with its azimuth from the project's north.
    pub true_beam: Beam,
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
    pub range_m: Option<f64>,
    /// False for a target that does not fit the others, and is left out.
    pub fits: bool,
}

impl Calibration {
    pub fn of(station: &Station, observations: &Observations) -> Result<Self> {
        let (name, limits) = (&station.lidar.name, &station.analysis.project.limits);
        let mut calibration =
            Self::fit(station.lidar.clone(), limits.curvature(), &observations.list)
                .map_err(|error| observations.locate(error))?;
        calibration.warnings.extend(observations.warnings.iter().cloned());
        if station.settings.z.is_none() {
            calibration.warnings.push(format!(
                "Lidar {name} has no surveyed z, so its height comes from the elevation model. Each \
                 metre of error there changes the elevation of a target 1 km away by 0.06°; survey \
                 the height, and give it as z."
            ));
        }
        if !limits.earth_curvature {
            let flat = "The project ignores the Earth's curvature, and so does this result. That is \
                        0.004° for each km; set limits.earth_curvature to true.";
            calibration.warnings.push(flat.to_owned());
        }
        Ok(calibration)
    }

    fn fit(lidar: Lidar, curvature: Curvature, observations: &[Observation]) -> Result<Self> {
        let pair = |observation: &Observation| Pair::of(&lidar, curvature, observation);
        let pairs = observations.iter().map(pair).collect::<Result<Vec<Pair>>>()?;
        if pairs.is_empty() {
            let cure = "give the azimuth and the elevation at which the lidar saw each target";
            return Err(Error::new("no target has been observed", cure));
        }
        let screening = Screening::of(&pairs, lidar.pointing);
        let used = screening.used(&pairs);
        let undetermined = spread::undetermined(&used);
        let held: Vec<Parameter> = undetermined.iter().copied().filter(|it| it.is_tilt()).collect();
        let solve = |start: Pointing| Fit::of(&used, start, Priors::holding(&held));
        let fit = solve(lidar.pointing);
        let pointing = fit.pointing;
        let is_possible = |it: &Parameter| it.of(pointing).abs() <= MOST_TILT_DEG;
        if !Parameter::ALL[1..].iter().all(is_possible) {
            return Err(Error::new(
                format!("the targets fit only a lidar that leans by more than {MOST_TILT_DEG}°"),
                "check that the angles are in degrees, and that every z is above the same sea level",
            ));
        }

        // A tilt that is held may be wrong, and the fitted values then take up some of it.
        let swayed: Vec<Pointing> = (held.iter())
            .map(|tilt| solve(tilt.changed(lidar.pointing, UNFITTED_TILT_DEG)).pointing)
            .collect();
        let uncertainties_deg = Parameter::ALL.map(|parameter| {
            let sways = swayed.iter().map(|&it| turn_deg(parameter.of(pointing), parameter.of(it)));
            let own_deg = screening.inflation * fit.uncertainty_deg(parameter);
            (!held.contains(&parameter)).then(|| sways.fold(own_deg, f64::hypot))
        });

        let mut residuals: Vec<Residual> = (observations.iter().zip(&pairs).enumerate())
            .map(|(index, (observation, pair))| {
                let [azimuth_deg, elevation_deg] = pair.residuals_deg(pointing);
                Residual {
                    observation: observation.clone(),
                    true_beam: pair.true_beam,
                    azimuth_deg,
                    elevation_deg,
                    range_m: observation.range_m.map(|shown_m| shown_m - pair.true_beam.range_m),
                    fits: !screening.left_out.contains(&index),
                }
            })
            .collect();
        let mut warnings = screening.warnings(&residuals);
        warnings.extend(spread::warning(&undetermined, &used));
        let range_offset = RangeOffset::fit(&mut residuals, &mut warnings);
        Ok(Self { lidar, pointing, uncertainties_deg, range_offset, residuals, warnings })
    }

    /// The value and its standard uncertainty; `None` if the targets cannot determine it.
    pub fn fitted_deg(&self, parameter: Parameter) -> Option<(f64, f64)> {
        Some((parameter.of(self.pointing), self.uncertainties_deg[parameter as usize]?))
    }

    /// Puts the fitted values in the project. The others stay as they are.
    pub fn apply_to(&self, project: &mut Project) {
        for lidar in project.lidars.iter_mut().filter(|lidar| lidar.name == self.lidar.name) {
            self.settings_deg()
                .for_each(|(parameter, value_deg)| *parameter.setting(lidar) = Some(value_deg));
        }
    }

    pub fn is_applied_to(&self, project: &Project) -> bool {
        let lidar = project.lidars.iter().find(|lidar| lidar.name == self.lidar.name);
        lidar.is_some_and(|lidar| {
            self.settings_deg().all(|(it, value_deg)| it.of(lidar.pointing()) == value_deg)
        })
    }

    /// The fitted values, to 0.0001°.
    fn settings_deg(&self) -> impl Iterator<Item = (Parameter, f64)> {
        let setting = |it| Some((it, (self.fitted_deg(it)?.0 * 1e4).round() / 1e4 + 0.0));
        Parameter::ALL.into_iter().filter_map(setting)
    }

    /// Each value's title, and the value in words.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let angle = |parameter: Parameter| match self.fitted_deg(parameter) {
            Some((value, uncertainty)) => {
                (parameter.title(), format!("{value:+.3}° ± {uncertainty:.3}°"))
            }
            None => (parameter.title(), "not determined".to_owned()),
        };
        let range = self.range_offset.map(|RangeOffset { value_m, uncertainty_m }| {
            let uncertainty = uncertainty_m.map(|it| format!(" ± {it:.1} m")).unwrap_or_default();
            ("Range offset", format!("{value_m:+.1} m{uncertainty}"))
        });
        Parameter::ALL.into_iter().map(angle).chain(range).collect()
    }

    /// How much higher than shown a level beam goes, by the fit, at every second degree of azimuth.
    pub fn elevation_curve(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..=180).map(|step| {
            let level =
                Beam { azimuth_deg: 2.0 * f64::from(step), elevation_deg: 0.0, range_m: 0.0 };
            [level.azimuth_deg, -self.pointing.shown_beam(level).elevation_deg]
        })
    }
}

impl Residual {
    /// The target's place in a chart with [`Calibration::elevation_curve`].
    pub fn elevation_error(&self) -> [f64; 2] {
        [self.true_beam.azimuth_deg, self.true_beam.elevation_deg - self.observation.elevation_deg]
    }
}

impl RangeOffset {
    /// Finds it from the range residuals, and takes it out of them.
    fn fit(residuals: &mut [Residual], warnings: &mut Vec<String>) -> Option<Self> {
        let misses =
            || residuals.iter().filter(|it| it.fits).filter_map(|it| Some((it, it.range_m?)));
        // Of two ranges that disagree, the one nearer to its survey is the likelier.
        let usual_m = median(misses().map(|(_, miss_m)| miss_m))?;
        let (near, far): (Vec<_>, Vec<_>) =
            misses().partition(|(_, miss_m)| (miss_m - usual_m).abs() <= MOST_RANGE_MISS_M);
        warnings.extend(far.iter().map(|(residual, miss_m)| {
            format!(
                "The range of target {} is {:.0} m from its survey, and is left out; check that the \
                 echo came from that target.",
                residual.observation.name,
                miss_m.abs()
            )
        }));

        let count = near.len() as f64;
        let mean_m = near.iter().map(|(_, miss_m)| miss_m).sum::<f64>() / count;
        let squares = near.iter().map(|(_, miss_m)| (miss_m - mean_m).powi(2)).sum::<f64>();
        let uncertainty_m = (near.len() > 1).then(|| (squares / (count - 1.0) / count).sqrt());
        if mean_m.abs() > NOTABLE_RANGE_OFFSET_M {
            warnings.push(format!(
                "The lidar's ranges are {:.0} m too {}. The range gate files do not allow for that; \
                 correct it in the instrument.",
                mean_m.abs(),
                if mean_m > 0.0 { "long" } else { "short" }
            ));
        }
        residuals
            .iter_mut()
            .filter_map(|it| it.range_m.as_mut())
            .for_each(|miss_m| *miss_m -= mean_m);
        Some(Self { value_m: -mean_m, uncertainty_m })
    }
}
