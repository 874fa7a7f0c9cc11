//! The numbers of the plots, which the window and the report both draw.

use super::outcome::{CheckedPoint, Outcome};
use super::record::{BeamRecord, LidarRecord, Stretch};
use super::statistics::Mean;
use super::wind::WindPeriod;
use super::wording::moment;
use crate::cartography::ink;
use crate::measured::{PERIOD_S, period_start_s};

/// A longer record is drawn with several periods to a step.
const MOST_STEPS: f64 = 400.0;
const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 24.0 * HOUR_S;
const WIND_RGB: [u8; 3] = ink::MEASURED;
const GUIDE_RGB: [u8; 3] = [128, 134, 140];
const SIGNAL_SPAN_DB: [f64; 2] = [-35.0, 0.0];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Subject {
    #[default]
    Signal,
    Reach,
    Availability,
    Speed,
    Direction,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    pub title: String,
    pub x: XAxis,
    pub y_unit: &'static str,
    /// Values that the vertical axis must reach, whatever the curves do.
    pub y_span: [f64; 2],
    pub curves: Vec<Curve>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Curve {
    pub name: String,
    pub rgb: [u8; 3],
    pub stroke: Stroke,
    /// A NaN breaks a line.
    pub values: Vec<[f64; 2]>,
}

impl Graph {
    /// The least and the greatest value along the horizontal axis.
    pub fn x_span(&self) -> Option<[f64; 2]> {
        let all = || self.curves.iter().flat_map(|curve| &curve.values).map(|[x, _]| *x);
        Some([all().reduce(f64::min)?, all().reduce(f64::max)?])
    }

    /// Whether it has no measured value.
    pub fn is_empty(&self) -> bool {
        self.curves
            .iter()
            .all(|curve| curve.stroke == Stroke::Guide || curve.runs().next().is_none())
    }
}

impl Curve {
    /// The unbroken parts.
    pub fn runs(&self) -> impl Iterator<Item = &[[f64; 2]]> {
        self.values.split(|[_, y]| !y.is_finite()).filter(|run| !run.is_empty())
    }

    /// The values that no line joins to another, and that need a dot to be seen.
    pub fn lone_values(&self) -> impl Iterator<Item = [f64; 2]> {
        self.runs().filter(|run| run.len() == 1).map(|run| run[0])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Line,
    Dots,
    /// A limit or a place, not a measurement.
    Guide,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum XAxis {
    Range,
    /// Counted in hours or days from a midnight, so that round values are round times.
    Time {
        origin_s: f64,
        unit_s: f64,
    },
}

impl XAxis {
    pub fn label(self, value: f64) -> String {
        let Self::Time { origin_s, unit_s } = self else { return format!("{value:.0} m") };
        let time = moment(origin_s + value * unit_s);
        match time.split_once(' ') {
            Some((day, "00:00")) => day.into(),
            Some((_, hour)) if unit_s == HOUR_S => hour.into(),
            _ => time,
        }
    }
}

impl Subject {
    pub const ALL: [Self; 5] =
        [Self::Signal, Self::Reach, Self::Availability, Self::Speed, Self::Direction];

    pub fn title(self) -> &'static str {
        match self {
            Self::Signal => "Signal against range",
            Self::Reach => "Availability against range",
            Self::Availability => "Availability over time",
            Self::Speed => "Wind speed",
            Self::Direction => "Wind direction",
        }
    }

    /// Of one point, or else of all beams together; the wind is then that of the best point.
    pub fn graph(self, outcome: &Outcome, point: Option<&CheckedPoint>) -> Graph {
        let is_wind = matches!(self, Self::Speed | Self::Direction);
        let best = || outcome.points.iter().rev().max_by_key(|point| point.wind.len());
        let point = point.or_else(|| best().filter(|_| is_wind));
        let steps = Steps::over(outcome.span().unwrap_or(Stretch { from_s: 0.0, to_s: 0.0 }));
        let (x, y_unit, y_span, curves) = match self {
            Self::Signal => (XAxis::Range, " dB", SIGNAL_SPAN_DB, signal(outcome, point)),
            Self::Reach => (XAxis::Range, " %", [0.0, 100.0], reach(outcome, point)),
            Self::Availability => {
                (steps.axis(), " %", [0.0, 100.0], over_time(outcome, point, steps))
            }
            Self::Speed => (steps.axis(), " m/s", [0.0, 5.0], speed(outcome, point, steps)),
            Self::Direction => (steps.axis(), "°", [0.0, 360.0], direction(point, steps)),
        };
        let title =
            format!("{}, {}", self.title(), point.map_or("all points", |point| &point.name));
        Graph { title, x, y_unit, y_span, curves }
    }
}

/// A lidar with its colour, and its beam to the point that a graph is of.
struct Source<'a> {
    lidar: &'a LidarRecord,
    beam: Option<&'a BeamRecord>,
    rgb: [u8; 3],
}

impl<'a> Source<'a> {
    fn all(outcome: &'a Outcome, point: Option<&'a CheckedPoint>) -> impl Iterator<Item = Self> {
        outcome.lidars.iter().filter_map(move |lidar| {
            let placed = &outcome.plan.analysis.project.lidars;
            let rgb = ink::lidar(placed.iter().position(|placed| placed.name == lidar.name())?);
            let beam = point.and_then(|point| lidar.beam_to(&point.name));
            (beam.is_some() || point.is_none()).then_some(Self { lidar, beam, rgb })
        })
    }

    fn line(&self, values: Vec<[f64; 2]>) -> Curve {
        Curve { name: self.lidar.name().into(), rgb: self.rgb, stroke: Stroke::Line, values }
    }

    /// An upright line at the range of the point.
    fn point_mark(&self, y_span: [f64; 2]) -> Option<Curve> {
        let planned = &self.beam?.planned;
        let name = format!("{} from {}", planned.point_name, self.lidar.name());
        let values = y_span.map(|y| [planned.on_grid.range_m, y]).into();
        Some(Curve { name, rgb: self.rgb, stroke: Stroke::Guide, values })
    }
}

fn guide(name: &str, values: [[f64; 2]; 2]) -> Curve {
    Curve { name: name.into(), rgb: GUIDE_RGB, stroke: Stroke::Guide, values: values.into() }
}

fn farthest_m(curves: &[Curve]) -> f64 {
    curves.iter().flat_map(|curve| &curve.values).map(|[range_m, _]| *range_m).fold(0.0, f64::max)
}

fn signal(outcome: &Outcome, point: Option<&CheckedPoint>) -> Vec<Curve> {
    let mut curves = Vec::new();
    for source in Source::all(outcome, point) {
        let values = source
            .beam
            .map_or_else(|| source.lidar.signal().cnr_curve(), |beam| beam.signal.cnr_curve());
        curves.push(source.line(values));
        curves.extend(source.point_mark(SIGNAL_SPAN_DB));
    }
    if let Some(source) = Source::all(outcome, point).next() {
        let lowest_db = *source.lidar.filter.window_db.start();
        curves.push(guide("Lowest CNR", [[0.0, lowest_db], [farthest_m(&curves), lowest_db]]));
    }
    curves
}

fn reach(outcome: &Outcome, point: Option<&CheckedPoint>) -> Vec<Curve> {
    let mut curves = Vec::new();
    for source in Source::all(outcome, point) {
        let shares = (source.beam).map_or_else(
            || source.lidar.signal().availability_curve(),
            |beam| beam.signal.availability_curve(),
        );
        curves.push(
            source.line(
                shares.into_iter().map(|[range_m, share]| [range_m, 100.0 * share]).collect(),
            ),
        );
        curves.extend(source.point_mark([0.0, 100.0]));
    }
    let planned_m = outcome.plan.analysis.project.limits.range_m;
    let mut planned = guide("Planned R80", [[0.0, 80.0], [planned_m, 80.0]]);
    planned.values.push([planned_m, 0.0]);
    curves.push(planned);
    curves
}

fn over_time(outcome: &Outcome, point: Option<&CheckedPoint>, steps: Steps) -> Vec<Curve> {
    let curve = |source: Source<'_>| {
        let beams = source.beam.map_or(source.lidar.beams.as_slice(), std::slice::from_ref);
        let mut totals = vec![[0.0; 2]; steps.count];
        for period in beams.iter().flat_map(|beam| &beam.periods) {
            let [samples, rays] = &mut totals[steps.index(period.start_s)];
            *samples += f64::from(period.samples);
            *rays += f64::from(period.rays);
        }
        let cycle_s = source.lidar.cycle_s().unwrap_or(0.0).max(source.lidar.planned_cycle_s);
        let percent = |(index, [samples, rays]): (usize, [f64; 2])| {
            let possible = beams.len() as f64 * (steps.covered_s(index) / cycle_s).floor();
            [steps.x(index), 100.0 * samples / possible.max(rays)]
        };
        source.line(totals.into_iter().enumerate().map(percent).collect())
    };
    Source::all(outcome, point).map(curve).collect()
}

/// The horizontal speed; or the radial speeds, where there is no other.
fn speed(outcome: &Outcome, point: Option<&CheckedPoint>, steps: Steps) -> Vec<Curve> {
    let wind = point.map_or(&[][..], |point| &point.wind);
    if !wind.is_empty() {
        let values = steps.means(wind.iter().map(|period| (period.start_s, period.speed_mps)));
        return vec![Curve {
            name: "Mean speed".into(),
            rgb: WIND_RGB,
            stroke: Stroke::Line,
            values,
        }];
    }
    let needed = outcome.plan.analysis.project.checking.min_samples;
    let radial = |source: Source<'_>| {
        let periods = source.beam?.periods.iter().filter(|period| period.samples >= needed);
        let values = steps.means(periods.map(|period| (period.start_s, period.radial_mps)));
        Some(Curve { name: format!("Radial, {}", source.lidar.name()), ..source.line(values) })
    };
    Source::all(outcome, point).filter_map(radial).collect()
}

/// Directions have no plain mean, so each step shows that of its first period.
fn direction(point: Option<&CheckedPoint>, steps: Steps) -> Vec<Curve> {
    let wind = point.map_or(&[][..], |point| &point.wind);
    let step = |period: &WindPeriod| steps.index(period.start_s);
    let firsts = wind.chunk_by(|a, b| step(a) == step(b)).map(|periods| &periods[0]);
    let values =
        firsts.map(|period| [steps.x(step(period)), period.direction_deg.into()]).collect();
    vec![Curve { name: "From true north".into(), rgb: WIND_RGB, stroke: Stroke::Dots, values }]
}

/// A span of time in equal steps of whole periods.
#[derive(Debug, Clone, Copy)]
struct Steps {
    span: Stretch,
    from_s: f64,
    step_s: f64,
    count: usize,
}

impl Steps {
    fn over(span: Stretch) -> Self {
        let from_s = period_start_s(span.from_s);
        let periods = (period_start_s(span.to_s) - from_s) / PERIOD_S + 1.0;
        let per_step = (periods / MOST_STEPS).ceil();
        Self {
            span,
            from_s,
            step_s: per_step * PERIOD_S,
            count: (periods / per_step).ceil() as usize,
        }
    }

    fn origin_and_unit_s(self) -> (f64, f64) {
        let unit_s = if self.span.length_s() > 4.0 * DAY_S { DAY_S } else { HOUR_S };
        ((self.from_s / DAY_S).floor() * DAY_S, unit_s)
    }

    fn axis(self) -> XAxis {
        let (origin_s, unit_s) = self.origin_and_unit_s();
        XAxis::Time { origin_s, unit_s }
    }

    fn index(self, time_s: f64) -> usize {
        (((time_s - self.from_s) / self.step_s) as usize).min(self.count - 1)
    }

    /// Of a step's middle.
    fn x(self, index: usize) -> f64 {
        let (origin_s, unit_s) = self.origin_and_unit_s();
        (self.from_s + (index as f64 + 0.5) * self.step_s - origin_s) / unit_s
    }

    /// The first and the last step lie partly outside the span.
    fn covered_s(self, index: usize) -> f64 {
        let from_s = self.from_s + index as f64 * self.step_s;
        self.span.shared_s(Stretch { from_s, to_s: from_s + self.step_s })
    }

    fn means(self, values: impl Iterator<Item = (f64, f32)>) -> Vec<[f64; 2]> {
        let mut means = vec![Mean::default(); self.count];
        values.for_each(|(time_s, value)| means[self.index(time_s)].add(value.into()));
        means.iter().enumerate().map(|(index, mean)| [self.x(index), mean.value()]).collect()
    }
}
