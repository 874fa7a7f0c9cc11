//! The beam's direction and the gain, each with the uncertainty that the scatter gives it.
//!
//! Scatter grows with the speed and towards the sector's edges. So a variance is summed from each
//! period's own residual and its influence on the result (White's estimator).

use std::collections::BTreeMap;

use super::filters::{Period, Selection, WindFrom};
use super::mast::MastRow;
use super::method::Method;
use crate::error::{Error, Result};
use crate::geometry::wrap_azimuth_deg;
use crate::measured::Spread;
use crate::project::Choice;

pub const BIN_WIDTH_MPS: f64 = 0.5;
pub const MIN_PERIODS_IN_BIN: usize = 3;
const MIN_PERIODS: usize = 10;
/// The residuals are found at so many steps to either side of the beam's direction.
const STEPS: i32 = 10;
const STEP_DEG: f64 = 0.1;
const MAX_ROUNDS: usize = 30;
/// With a direction that is less certain, the reference speeds mean little.
const MAX_DIRECTION_UNCERTAINTY_DEG: f64 = 5.0;

/// Least squares of radial speed on the wind's two components, which is a fit of a cosine to it.
#[derive(Default)]
pub struct Plane {
    /// Of east², east · north and north².
    wind: [f64; 3],
    /// Of east and of north, each times the radial speed.
    both: [f64; 2],
    radial: Spread,
}

impl Plane {
    /// The air's motion towards east and north.
    pub fn wind(row: &MastRow) -> [f64; 2] {
        let (east, north) = row.direction_deg.to_radians().sin_cos();
        [-east * row.speed_mps, -north * row.speed_mps]
    }

    pub fn add(&mut self, [east, north]: [f64; 2], radial_mps: f64) {
        let ([ee, en, nn], [er, nr]) = (self.wind, self.both);
        self.wind = [ee + east * east, en + east * north, nn + north * north];
        self.both = [er + east * radial_mps, nr + north * radial_mps];
        self.radial.add(radial_mps);
    }

    pub fn count(&self) -> usize {
        self.radial.count()
    }

    /// East and north of a vector along the beam.
    fn beam(&self) -> [f64; 2] {
        // A trace of damping gives an answer where all the wind is from one direction.
        let ([ee, en, nn], [er, nr]) = (self.wind, self.both);
        let (ee, nn) = (ee + 1e-10 * nn, nn + 1e-10 * ee);
        [er * nn - nr * en, nr * ee - er * en].map(|part| part / (ee * nn - en * en))
    }

    /// The share of the radial speed's variance that the wind does not explain.
    pub fn unexplained(&self) -> f64 {
        let ([east, north], count) = (self.beam(), self.count() as f64);
        let variation = self.radial.std().powi(2) * (count - 1.0);
        let squares = variation + count * self.radial.mean().powi(2);
        let share = (squares - east * self.both[0] - north * self.both[1]) / variation;
        if share.is_finite() { share.clamp(0.0, 1.0) } else { 1.0 }
    }
}

/// A straight line by least squares.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Line {
    pub slope: f64,
    pub offset: f64,
    /// The sum of the squared residuals.
    pub squares: f64,
    pub r_squared: f64,
}

impl Line {
    pub fn through(points: impl Iterator<Item = [f64; 2]> + Clone) -> Self {
        let [mean_x, mean_y] =
            [0, 1].map(|axis| points.clone().map(|it| it[axis]).collect::<Spread>().mean());
        let centred = points.map(|[x, y]| [x - mean_x, y - mean_y]);
        let sum = |term: &dyn Fn([f64; 2]) -> f64| centred.clone().map(term).sum::<f64>();
        let slope = sum(&|[x, y]| x * y) / sum(&|[x, _]| x * x);
        let squares = sum(&|[x, y]| (y - slope * x).powi(2));
        Self {
            slope,
            offset: mean_y - slope * mean_x,
            squares,
            r_squared: 1.0 - squares / sum(&|[_, y]| y * y),
        }
    }

    fn residual(&self, [x, y]: [f64; 2]) -> f64 {
        y - self.offset - self.slope * x
    }
}

/// Where the beam points, in the frame of the mast's vane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    pub direction_deg: f64,
    pub elevation_deg: f64,
}

impl Projection {
    /// The reference and the lidar's speed, both positive for a wind within the sector.
    pub fn speeds_mps(self, period: &Period) -> [f64; 2] {
        let (_, cos) = self.off_beam(period);
        [self.level_mps(period) * cos.abs(), -period.radial_mps * cos.signum()]
    }

    /// How much the reference grows when the beam's direction does by a degree.
    fn per_degree_mps(self, period: &Period) -> f64 {
        let (sin, cos) = self.off_beam(period);
        (self.level_mps(period) * sin * cos.signum()).to_radians()
    }

    /// The sine and the cosine of the angle from the beam to the wind.
    pub fn off_beam(self, period: &Period) -> (f64, f64) {
        (period.mast.direction_deg - self.direction_deg).to_radians().sin_cos()
    }

    fn level_mps(self, period: &Period) -> f64 {
        period.mast.speed_mps * self.elevation_deg.to_radians().cos()
    }

    pub fn line(self, periods: &[Period]) -> Line {
        Line::through(periods.iter().map(|period| self.speeds_mps(period)))
    }

    /// The sum of squared residuals, for each turn of the beam round this direction.
    pub fn residual_curve(self, periods: &[Period]) -> Vec<[f64; 2]> {
        let turned = |turn_deg| Self { direction_deg: self.direction_deg + turn_deg, ..self };
        let turns_deg = (-STEPS..=STEPS).map(|step| f64::from(step) * STEP_DEG);
        turns_deg.map(|turn_deg| [turn_deg, turned(turn_deg).line(periods).squares]).collect()
    }
}

pub struct BeamDirection {
    pub projection: Projection,
    pub uncertainty_deg: f64,
    pub from: WindFrom,
    /// How far each period's residual turns the result.
    influences_deg: Vec<f64>,
}

/// First from the cosine, then from the least residuals. Leaves only the sector in `selection`.
pub fn beam_direction(
    selection: &mut Selection,
    elevation_deg: f64,
    wanted: Option<WindFrom>,
    method: &Method,
) -> Result<BeamDirection> {
    if selection.periods.len() < MIN_PERIODS {
        return Err(selection.too_few());
    }
    let mut cosine = Plane::default();
    selection.periods.iter().for_each(|it| cosine.add(Plane::wind(&it.mast), it.radial_mps));
    let [east, north] = cosine.beam();
    let mut projection =
        Projection { direction_deg: east.atan2(north).to_degrees(), elevation_deg };
    let within = |beam_deg, from| -> Vec<Period> {
        selection
            .periods
            .iter()
            .copied()
            .filter(|it| it.is_in_sector(beam_deg, from, method))
            .collect()
    };
    let from = wanted.unwrap_or_else(|| {
        let [ahead, behind] = [WindFrom::Ahead, WindFrom::Behind]
            .map(|from| within(projection.direction_deg, from).len());
        if 3 * ahead >= behind { WindFrom::Ahead } else { WindFrom::Behind }
    });

    // The sector follows the direction until that has settled.
    let mut sector_deg = projection.direction_deg;
    for _ in 0..MAX_ROUNDS {
        sector_deg = projection.direction_deg;
        let turn_deg = lowest_point(&projection.residual_curve(&within(sector_deg, from)));
        projection.direction_deg +=
            if turn_deg.is_finite() { turn_deg.clamp(-5.0, 5.0) } else { 0.0 };
        if turn_deg.abs() < STEP_DEG / 10.0 {
            break;
        }
    }
    projection.direction_deg = wrap_azimuth_deg(projection.direction_deg);
    let filter = format!(
        "direction within {}° of the beam, from {}",
        method.sector_deg,
        from.title().to_lowercase()
    );
    selection.keep(filter, |it| it.is_in_sector(sector_deg, from, method));
    if selection.periods.len() < MIN_PERIODS {
        return Err(selection.too_few());
    }

    let influences_deg = influences_deg(projection, &selection.periods);
    let uncertainty_deg = standard_uncertainty(&influences_deg, 3);
    if !(0.0..=MAX_DIRECTION_UNCERTAINTY_DEG).contains(&uncertainty_deg) {
        let problem = "the beam's direction cannot be found: the wind's directions are too much alike, or the lidar does not follow the mast";
        return Err(Error::new(
            problem,
            "measure for longer, and check the range, the columns and the clocks",
        ));
    }
    Ok(BeamDirection { projection, uncertainty_deg, from, influences_deg })
}

/// Of the parabola through points that lie evenly round 0. Not finite if it has none.
fn lowest_point(points: &[[f64; 2]]) -> f64 {
    // On such points, the odd and the even part of a parabola can be fitted apart.
    let slope = Line::through(points.iter().copied()).slope;
    let bend = Line::through(points.iter().map(|&[x, y]| [x * x, y])).slope;
    -slope / (2.0 * bend.max(0.0))
}

fn influences_deg(projection: Projection, periods: &[Period]) -> Vec<f64> {
    // Only that effect of a turn counts which another slope and offset cannot mimic.
    let effect = |it: &Period| [projection.speeds_mps(it)[0], projection.per_degree_mps(it)];
    let (line, mimicked) = (projection.line(periods), Line::through(periods.iter().map(effect)));
    let lever = |it: &Period| mimicked.residual(effect(it));
    let all_levers: f64 = periods.iter().map(|it| lever(it).powi(2)).sum();
    let influence = |it: &Period| {
        lever(it) * line.residual(projection.speeds_mps(it)) / (line.slope * all_levers)
    };
    // With next to no lever, a perfect fit would pass for a certain one.
    if all_levers > 1e-6 {
        periods.iter().map(influence).collect()
    } else {
        vec![f64::NAN; periods.len()]
    }
}

fn standard_uncertainty(influences: &[f64], unknowns: usize) -> f64 {
    let count = influences.len() as f64;
    (influences.iter().map(|it| it * it).sum::<f64>() * count / (count - unknowns as f64)).sqrt()
}

pub struct Gain {
    /// The lidar's speed over the reference.
    pub value: f64,
    pub uncertainty: f64,
    /// The indices of the periods in each bin, by its centre in bin widths. Thin bins too.
    pub bins: BTreeMap<u32, Vec<usize>>,
}

/// By regression through zero on the means of the bins, so that every speed counts alike.
pub fn gain(selection: &Selection, direction: &BeamDirection) -> Result<Gain> {
    let (periods, projection) = (&selection.periods, direction.projection);
    let speeds_mps: Vec<[f64; 2]> = periods.iter().map(|it| projection.speeds_mps(it)).collect();
    let mut bins = BTreeMap::<u32, Vec<usize>>::new();
    for (index, [reference_mps, _]) in speeds_mps.iter().enumerate() {
        bins.entry((reference_mps / BIN_WIDTH_MPS).round() as u32).or_default().push(index);
    }
    let full: Vec<&Vec<usize>> =
        bins.values().filter(|bin| bin.len() >= MIN_PERIODS_IN_BIN).collect();
    if full.len() < 2 {
        let mut counted = selection.clone();
        let filter = format!("in bins with {MIN_PERIODS_IN_BIN} or more, of which two are needed");
        counted.steps.push((filter, full.iter().map(|bin| bin.len()).sum()));
        return Err(counted.too_few());
    }

    // The gain is a weighted sum of the lidar's speeds.
    let mean_mps =
        |bin: &[usize]| bin.iter().map(|&index| speeds_mps[index][0]).collect::<Spread>().mean();
    let squares: f64 = full.iter().map(|bin| mean_mps(bin).powi(2)).sum();
    let mut weights = vec![0.0; periods.len()];
    for bin in full {
        let weight = mean_mps(bin) / (bin.len() as f64 * squares);
        bin.iter().for_each(|&index| weights[index] = weight);
    }
    let weighted =
        |term: &dyn Fn(usize) -> f64| (0..periods.len()).map(|i| weights[i] * term(i)).sum::<f64>();
    let value = weighted(&|index| speeds_mps[index][1]);
    // A period moves the gain itself, and through the beam's direction.
    let per_degree = -value * weighted(&|index| projection.per_degree_mps(&periods[index]));
    let influence = |index: usize| {
        let [reference_mps, lidar_mps] = speeds_mps[index];
        weights[index] * (lidar_mps - value * reference_mps)
            + per_degree * direction.influences_deg[index]
    };
    let uncertainty =
        standard_uncertainty(&(0..periods.len()).map(influence).collect::<Vec<_>>(), 2);
    Ok(Gain { value, uncertainty, bins })
}
