//! The benchmarks' only door to the internals. Not a stable interface.
//!
//! Each function prepares a piece of work and returns it, to be run again and again. The work
//! returns a figure of its result, so that the compiler cannot drop it.

pub mod check;
pub mod logs;
pub mod search;

use std::f64::consts::TAU;

use crate::error::{Error, Result};
use crate::geometry::{Xy, Xyz};
use crate::layers::{Constraint, PointSets, Rules};
use crate::plan::{Analysis, Goal, Planner};
use crate::progress::Progress;
use crate::project::{Limits, Measurement, Order, ProjectFile, Turbine, Turbines};
use crate::site::Network;
use crate::{demo, points, trajectory};

/// The middle of the demo's terrain, which reaches 15 km from here.
const CENTRE: Xy = Xy::new(747_300.0, 4_021_000.0);
const FARM_RADIUS_M: f64 = 1500.0;
const HUB_HEIGHT_M: f64 = 100.0;

/// A farm on the demo's terrain and land cover, with a point at each turbine.
pub struct Farm(Analysis);

impl Farm {
    /// Scatters the turbines, the same way on every run, and computes the layers.
    pub fn new(turbines: usize, resolution_m: f64, range_m: f64) -> Result<Self> {
        let folder = tempfile::tempdir()
            .map_err(|error| Error::io("write", &std::env::temp_dir(), &error))?;
        let (_, mut project) = ProjectFile::open(&demo::write(folder.path())?)?;
        project.turbines =
            Turbines { list: scatter(turbines, FARM_RADIUS_M), ..Turbines::default() };
        project.measurement = Measurement::default();
        project.site.resolution_m = resolution_m;
        project.limits.range_m = range_m;
        // The slopes here are steep, and at 5° there would be few cells to choose between.
        project.limits.max_elevation_deg = 15.0;
        Planner::new(Network::offline()).analysis(&project, &Progress::default()).map(Self)
    }

    /// The line of sight layer, with or without a clearance.
    pub fn line_of_sight(&self, clearance_m: Option<f64>) -> impl Fn() -> Result<usize> {
        self.layer(Constraint::LineOfSight, Limits { clearance_m, ..self.0.project.limits })
    }

    /// The eye safety layer.
    pub fn eye_safety(&self, height_m: f64) -> impl Fn() -> Result<usize> {
        self.layer(
            Constraint::EyeSafety,
            Limits { eye_safe_height_m: Some(height_m), ..self.0.project.limits },
        )
    }

    /// The elevation angle layer.
    pub fn elevation_angle(&self) -> impl Fn() -> Result<usize> {
        self.layer(Constraint::ElevationAngle, self.0.project.limits)
    }

    fn layer(&self, test: Constraint, limits: Limits) -> impl Fn() -> Result<usize> {
        let rules = Rules::new(test, &limits, self.0.project.instrument.mount_height_m);
        let points: Vec<Xyz> = self.0.cover.points.iter().map(|point| point.position).collect();
        move || {
            let rules = rules.ok_or_else(|| Error::new("the layer is off", "set its limit"))?;
            Ok(PointSets::passing(&rules, &self.0.site, &points, &Progress::default())?.masks.len())
        }
    }

    /// What the window recomputes while the first lidar is dragged: its partner's layer, counted.
    pub fn partner_layer(&self) -> Result<impl Fn() -> Result<usize>> {
        let (scene, combined) = (self.0.scene(), &self.0.layers.combined);
        let counts = combined.counts();
        let best_cell = combined.grid.cells().max_by_key(|&cell| counts[cell]).unwrap_or_default();
        let first = scene.lidar_at(combined.grid.centre(best_cell))?;
        Ok(move || {
            Ok(scene.partner_sets(combined, &first, &Progress::default())?.counts().values.len())
        })
    }

    /// The search of the whole mesh for the best pair.
    pub fn best_pair(&self) -> impl Fn() -> Result<usize> {
        || Ok(self.0.search(Goal::Best, &Progress::default())?.len())
    }

    /// The fewest discs that cover another, wider farm on the same ground.
    pub fn disc_cover(&self, turbines: usize, radius_m: f64) -> impl Fn() -> Result<usize> {
        let turbines = scatter(turbines, self.0.project.limits.range_m);
        let measurement = Measurement { radius_m: Some(radius_m), ..Measurement::default() };
        move || {
            let cover = points::cover(
                &turbines,
                &measurement,
                &[],
                &self.0.site.orography,
                &Progress::default(),
            )?;
            Ok(cover.points.len())
        }
    }

    /// The shortest tour of every point, for a lidar south of the farm and one east of it.
    pub fn tour(&self) -> Result<impl Fn() -> Result<usize>> {
        let (scene, project) = (self.0.scene(), &self.0.project);
        let away_m = 1.5 * FARM_RADIUS_M;
        let lidars = [
            scene.lidar_at(Xy::new(CENTRE.x, CENTRE.y - away_m))?,
            scene.lidar_at(Xy::new(CENTRE.x + away_m, CENTRE.y))?,
        ];
        let targets: Vec<_> = scene.points.iter().map(|point| point.position).enumerate().collect();
        Ok(move || {
            let (curvature, progress) = (project.limits.curvature(), Progress::default());
            let tour = trajectory::tour(
                &lidars,
                &targets,
                &project.instrument,
                curvature,
                Order::Optimal,
                &progress,
            )?;
            Ok(tour.stops.len())
        })
    }
}

/// Turbines at random places in a disc round the centre.
fn scatter(count: usize, radius_m: f64) -> Vec<Turbine> {
    let mut random = fastrand::Rng::with_seed(1);
    let turbine = |number| {
        let (distance_m, (east, north)) =
            (radius_m * random.f64().sqrt(), (TAU * random.f64()).sin_cos());
        Turbine {
            name: format!("T{number}"),
            x: CENTRE.x + distance_m * east,
            y: CENTRE.y + distance_m * north,
            hub_height_m: Some(HUB_HEIGHT_M),
            z: None,
        }
    };
    (1..=count).map(turbine).collect()
}
