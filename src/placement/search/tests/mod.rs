//! The searches against brute force, on meshes small enough to try every pair.

mod fixed;
mod moving;

use std::collections::HashSet;

use proptest::prelude::*;

use super::unreachable::Blame;
use super::*;
use crate::geometry::{Beam, Cell, Grid, Raster, intersection_angle_deg};
use crate::layers::Constraint;
use crate::layers::Layers;
use crate::placement::Scene;
use crate::points::{Point, Turbine};
use crate::project::{InputUncertainty, Instrument, Limits, North, Placement, Wind};
use crate::quality::UncertaintyModel;
use crate::site::{Exclusion, Site};
use crate::testing::seeded;

const CELL_M: f64 = 100.0;
const SOUTH_WEST: Xy = Xy::new(600_000.0, 6_100_000.0);

struct Case {
    site: Site,
    points: Vec<Point>,
    turbines: Vec<Turbine>,
    limits: Limits,
    placement: Placement,
    instrument: Instrument,
    uncertainty: UncertaintyModel,
}

/// Required points, turbines and points; then the mean speed uncertainty.
type Score = ([usize; 3], f64);
/// For each point that a lidar reaches, its beam, and those from each place within the tolerance.
type Beams = Vec<Option<Vec<Beam>>>;

impl Case {
    /// `height` takes metres east and north of the south-west corner.
    fn new(columns: usize, rows: usize, height: impl Fn(f64, f64) -> f64) -> Self {
        let north_west = at(0.0, rows as f64 * CELL_M);
        let grid = Grid { north_west, cell_m: CELL_M, columns, rows };
        let orography = Raster::from_fn(grid, |cell| {
            let Xy { x, y } = grid.centre(cell);
            height(x - SOUTH_WEST.x, y - SOUTH_WEST.y) as f32
        });
        Self {
            site: Site::bare(orography),
            points: Vec::new(),
            turbines: Vec::new(),
            placement: Placement::default(),
            limits: Limits { range_m: 900.0, max_elevation_deg: 10.0, ..Limits::default() },
            instrument: Instrument::default(),
            uncertainty: UncertaintyModel::new(
                &Wind::default(),
                &InputUncertainty::default(),
                None,
                0.0,
            ),
        }
    }

    fn flat(columns: usize, rows: usize, places: &[(f64, f64)]) -> Self {
        let mut case = Self::new(columns, rows, |_, _| 0.0);
        places.iter().for_each(|&(x, y)| case.add_point(at(x, y), 1));
        case
    }

    /// Rolling ground with excluded cells, and points of unequal worth.
    fn random(seed: u64, point_count: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (phase, relief_m) = (rng.f64() * 6.0, rng.f64() * 30.0);
        let mut case = Self::new(17, 13, |x, y| {
            relief_m * ((x / 170.0 + phase).sin() + (y / 130.0 - x / 400.0).cos())
        });
        for cell in case.site.grid().cells().filter(|_| rng.f64() < 0.15) {
            case.site.exclusion[cell] = Some(Exclusion::LandCover);
        }
        for index in 0..point_count {
            case.add_point(at(rng.f64() * 1700.0, rng.f64() * 1300.0), rng.usize(0..4));
            case.points[index].required = rng.f64() < 0.1;
        }
        case.limits.min_intersection_deg = [10.0, 30.0, 30.0, 60.0][rng.usize(0..4)];
        case
    }

    fn add_point(&mut self, place: Xy, turbines: usize) {
        self.points.push(Point {
            name: format!("P{}", self.points.len() + 1),
            position: place.with_z(self.site.orography.bilinear(place).unwrap() + 40.0),
            height_m: 40.0,
            turbines: vec![0; turbines],
            required: false,
        });
    }

    fn allow_only(&mut self, open: &[Xy]) {
        let grid = self.site.grid();
        let excluded = |cell| (!open.contains(&grid.centre(cell))).then_some(Exclusion::NoGoArea);
        self.site.exclusion = Raster::from_fn(grid, excluded);
    }

    fn scene(&self) -> Scene<'_> {
        let Self { site, points, turbines, limits, placement, instrument, uncertainty } = self;
        Scene { site, points, turbines, limits, placement, instrument, uncertainty }
    }

    fn layers(&self) -> Layers {
        let positions: Vec<_> = self.points.iter().map(|point| point.position).collect();
        let mount_m = self.instrument.mount_height_m;
        Layers::compute(&self.site, &positions, &self.limits, mount_m, &Progress::default())
            .unwrap()
    }

    fn with_reach<T>(&self, search: impl FnOnce(&Reach, &Progress) -> Result<T>) -> T {
        let (scene, progress) = (self.scene(), Progress::default());
        search(
            &Reach::of_fixed_points(&scene, &self.layers().combined, &progress).unwrap(),
            &progress,
        )
        .unwrap()
    }

    fn best(&self, systems: usize) -> Found {
        self.with_reach(|reach, progress| {
            best_systems(reach, systems, Thoroughness::Full, progress)
        })
    }

    /// A site, and the places within the tolerance of it.
    fn shifts(&self, Xy { x, y }: Xy) -> Vec<Xy> {
        let by_m = self.placement.tolerance_m;
        let all = [(0.0, 0.0), (by_m, 0.0), (-by_m, 0.0), (0.0, by_m), (0.0, -by_m)];
        all[..if by_m > 0.0 { 5 } else { 1 }]
            .iter()
            .map(|(east, north)| Xy::new(x + east, y + north))
            .collect()
    }

    fn beams_at(&self, site: Xy) -> Beams {
        let scene = self.scene();
        let lidars: Vec<Lidar> =
            self.shifts(site).into_iter().map(|place| scene.lidar_at(place).unwrap()).collect();
        let beam = |lidar, point: &Point| {
            Some(scene.sight(lidar, point.position)).filter(|s| s.reaches()).map(|s| s.beam)
        };
        self.points
            .iter()
            .map(|point| lidars.iter().map(|lidar| beam(lidar, point)).collect())
            .collect()
    }

    /// Every cell where a lidar may stand, judged without the layers.
    fn places(&self) -> Vec<(Xy, Beams)> {
        let grid = self.site.grid();
        let is_open = |&site: &Xy| {
            let is_far = |turbine: &Turbine| {
                turbine.position.xy().distance_m(site) >= self.placement.turbine_distance_m
            };
            self.shifts(site).into_iter().all(|place| self.site.exclusion.at(place) == Some(None))
                && self.turbines.iter().all(is_far)
        };
        grid.cells()
            .map(|cell| grid.centre(cell))
            .filter(is_open)
            .map(|site| (site, self.beams_at(site)))
            .collect()
    }

    /// The points that two lidars measure, each with its uncertainty.
    fn measured(&self, first: &Beams, second: &Beams) -> Vec<(usize, f64)> {
        let measure = |point: usize| {
            let (first, second) = (first[point].as_ref()?, second[point].as_ref()?);
            let uncertainty_mps = |a: Beam, b: Beam| {
                self.uncertainty
                    .speed_mps(&[a.into(), b.into()], self.points[point].height_m)
                    .unwrap()
            };
            let holds = |a: Beam, b: Beam| {
                intersection_angle_deg(a.azimuth_deg, b.azimuth_deg)
                    >= self.limits.min_intersection_deg
                    && self
                        .limits
                        .max_uncertainty_mps
                        .is_none_or(|mps| uncertainty_mps(a, b) <= mps)
            };
            (first.iter().all(|&a| holds(a, second[0]))
                && second.iter().all(|&b| holds(first[0], b)))
            .then(|| (point, uncertainty_mps(first[0], second[0])))
        };
        (0..self.points.len()).filter_map(measure).collect()
    }

    fn counts(&self, points: impl Iterator<Item = usize>) -> [usize; 3] {
        points.map(|point| &self.points[point]).fold(
            [0; 3],
            |[required, turbines, points], point| {
                [
                    required + usize::from(point.required),
                    turbines + point.turbines.len(),
                    points + 1,
                ]
            },
        )
    }

    fn score(&self, first: &Beams, second: &Beams) -> Score {
        let measured = self.measured(first, second);
        let sum_mps: f64 = measured.iter().map(|(_, mps)| mps).sum();
        (
            self.counts(measured.iter().map(|&(point, _)| point)),
            sum_mps / measured.len().max(1) as f64,
        )
    }

    fn score_at(&self, sites: &[Xy]) -> Score {
        self.score(&self.beams_at(sites[0]), &self.beams_at(sites[1]))
    }

    fn brute_force(&self, allowed: impl Fn([Xy; 2]) -> bool) -> Score {
        let places = self.places();
        let pairs = pairs(&places).filter(|(a, b)| allowed([a.0, b.0]));
        best_of(pairs.map(|(a, b)| self.score(&a.1, &b.1)))
    }

    fn assert_best_pair_matches_brute_force(&self) -> Found {
        let found = self.best(1);
        let score = found.systems.first().map_or(([0; 3], 0.0), |sites| self.score_at(sites));
        assert_same(score, self.brute_force(|_| true));
        assert!(found.proven);
        assert_eq!(found.most_turbines, score.0[1]);
        found
    }

    fn blames(&self) -> Vec<Blame> {
        unreachable(&self.scene(), &self.layers(), &Progress::default())
            .unwrap()
            .iter()
            .map(|point| point.blame)
            .collect()
    }
}

fn at(east_m: f64, north_m: f64) -> Xy {
    Xy::new(SOUTH_WEST.x + east_m, SOUTH_WEST.y + north_m)
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(i, a)| items[..i].iter().map(move |b| (a, b)))
}

fn best_of(scores: impl Iterator<Item = Score>) -> Score {
    scores.max_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1))).unwrap_or_default()
}

/// Up to 3 % of uncertainty may go for level ground, clearance and a design that holds.
#[track_caller]
fn assert_same(found: Score, best: Score) {
    assert!(found.0 == best.0 && found.1 <= 1.03 * best.1, "{found:?} is not {best:?}");
}
