//! Farms on real terrain for judging the search: what it must measure there, and how soon.

use std::f64::consts::TAU;
use std::path::Path;

use tempfile::TempDir;

use crate::demo;
use crate::error::{Error, Result};
use crate::geometry::{Cell, Xy, Xyz};
use crate::layers::{Mask, PointSets, Rules};
use crate::plan::{Analysis, Design, Planner};
use crate::progress::Progress;
use crate::project::{ElevationSource, LandCoverSource, Project, ProjectFile, Turbine, Turbines};
use crate::site::Network;

/// The plain search pairs only so many cells: those that reach most turbines.
const PLAIN_CELLS: usize = 1500;
/// Invented turbines stand at least this far apart.
const SPACING_M: f64 = 400.0;

/// Terrain from the reference data, with the middle of the farms that are invented on it.
#[derive(Clone, Copy)]
struct Landscape {
    name: &'static str,
    crs: &'static str,
    elevation: &'static str,
    land_cover: Option<&'static str>,
    middle: Xy,
}

const EIFEL: Landscape = Landscape {
    name: "eifel",
    crs: "EPSG:32632",
    elevation: "eifel/dem_4258.tif",
    land_cover: Some("eifel/clc_gridcodes_3035.tif"),
    middle: Xy::new(302_000.0, 5_613_000.0),
};
const SCOTLAND: Landscape = Landscape {
    name: "scotland",
    crs: "EPSG:32630",
    elevation: "srtm/N55W003.hgt.zip",
    land_cover: None,
    middle: Xy::new(535_000.0, 6_178_000.0),
};

/// The layouts in fixtures/farms, each with its radius and its floors.
const KNOWN: [(&str, Landscape, f64, [usize; 3]); 4] = [
    ("eifel-24", EIFEL, 500.0, [13, 16, 16]),
    ("eifel-16", EIFEL, 400.0, [9, 11, 10]),
    ("borders-30", SCOTLAND, 500.0, [17, 24, 22]),
    ("lammermuir-20", SCOTLAND, 400.0, [13, 17, 16]),
];

/// What a search may choose, and what it must respect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    /// The fewest points, then the best pair for them.
    FixedPoints,
    /// Points and lidars together.
    MovingPoints,
    /// The same, with a tolerance of 30 m, a clearance of 5 m and slopes up to 15°.
    FieldRules,
}

/// A farm to search.
pub struct TestFarm {
    /// For the table of results.
    pub name: String,
    project: Project,
    /// For each [`Freedom`], where they are known.
    floors: Option<[usize; 3]>,
    _demo_data: Option<TempDir>,
}

/// What a search found.
#[derive(Debug, Clone, PartialEq)]
pub struct Score {
    /// Those that are measured.
    pub turbines: usize,
    /// The points that are measured.
    pub points: usize,
    /// The mean speed uncertainty.
    pub uncertainty_mps: f64,
    /// What the search says of its result.
    pub claim: String,
    /// Of the design.
    pub warnings: usize,
    /// The moves of one lidar by the tolerance that lose a point, by the exact sight line.
    pub losing_moves: usize,
}

impl Freedom {
    /// In the order of the floors.
    pub const ALL: [Self; 3] = [Self::FixedPoints, Self::MovingPoints, Self::FieldRules];
}

impl TestFarm {
    /// The demo and, with the folder of reference data, the farms of fixtures/farms.
    pub fn known(reference_data: Option<&Path>) -> Result<Vec<Self>> {
        let folder = tempfile::tempdir()
            .map_err(|error| Error::io("write", &std::env::temp_dir(), &error))?;
        let (_, mut project) = ProjectFile::open(&demo::write(folder.path())?)?;
        (project.site.built_height_m, project.placement.turbine_distance_m) = (None, 0.0);
        let demo = Self {
            name: "demo".into(),
            project,
            floors: Some([17, 20, 18]),
            _demo_data: Some(folder),
        };
        let others = reference_data.into_iter().flat_map(|data| {
            KNOWN.map(|(name, landscape, radius_m, floors)| {
                let file = Path::new(env!("CARGO_MANIFEST_DIR"))
                    .join(format!("fixtures/farms/{name}.csv"));
                let turbines = Turbines { file: Some(file), ..Turbines::default() };
                Self {
                    floors: Some(floors),
                    ..Self::new(name.into(), landscape, data, turbines, radius_m)
                }
            })
        });
        Ok(std::iter::once(demo).chain(others).collect())
    }

    /// So many turbines at random, at about five to the square kilometre at most. The same seed
    /// gives the same farm.
    pub fn invented(reference_data: &Path, seed: u64, count: usize) -> Self {
        let (landscape, mut random) =
            ([EIFEL, SCOTLAND][seed as usize % 2], fastrand::Rng::with_seed(seed));
        let mut near = |Xy { x, y }: Xy, reach_m: f64| {
            let mut offset_m = || (reach_m * (2.0 * random.f64() - 1.0)).round();
            Xy::new(x + offset_m(), y + offset_m())
        };
        let (middle, half_side_m) = (near(landscape.middle, 2000.0), 450.0 * (count as f64).sqrt());
        let mut list: Vec<Turbine> = Vec::new();
        while list.len() < count {
            let place @ Xy { x, y } = near(middle, half_side_m);
            if list.iter().all(|other| other.xy().distance_m(place) >= SPACING_M) {
                list.push(Turbine {
                    name: format!("T{}", list.len() + 1),
                    x,
                    y,
                    hub_height_m: Some(100.0),
                    z: None,
                });
            }
        }
        let (name, radius_m) = (
            format!("{}-{count}, seed {seed}", landscape.name),
            [400.0, 500.0][seed as usize / 2 % 2],
        );
        Self::new(
            name,
            landscape,
            reference_data,
            Turbines { list, ..Turbines::default() },
            radius_m,
        )
    }

    fn new(
        name: String,
        landscape: Landscape,
        data: &Path,
        turbines: Turbines,
        radius_m: f64,
    ) -> Self {
        let mut project =
            Project { crs: Some(landscape.crs.into()), turbines, ..Project::default() };
        project.measurement.radius_m = Some(radius_m);
        project.site.elevation = ElevationSource::Files(vec![data.join(landscape.elevation)]);
        project.site.land_cover = landscape
            .land_cover
            .map_or(LandCoverSource::None, |file| LandCoverSource::Files(vec![data.join(file)]));
        Self { name, project, floors: None, _demo_data: None }
    }

    /// The same farm, for so many pairs.
    #[must_use]
    pub fn with_pairs(mut self, pairs: u32) -> Self {
        self.project.placement.systems = pairs;
        Self { name: format!("{}, {pairs} pairs", self.name), ..self }
    }

    fn project(&self, freedom: Freedom) -> Project {
        let (mut project, in_field) = (self.project.clone(), freedom == Freedom::FieldRules);
        project.placement.move_points = freedom != Freedom::FixedPoints;
        project.placement.tolerance_m = if in_field { 30.0 } else { 0.0 };
        project.limits.clearance_m = in_field.then_some(5.0);
        project.site.max_slope_deg = in_field.then_some(15.0);
        project
    }

    /// All that `cpt place` computes, from reading the terrain on.
    pub fn search(&self, freedom: Freedom) -> Result<Score> {
        let plan =
            Planner::new(Network::offline()).place(&self.project(freedom), &Progress::default())?;
        let figures = plan.design.figures();
        Ok(Score {
            turbines: figures.measured.turbines,
            points: figures.measured.points,
            uncertainty_mps: figures.mean_uncertainty_mps.unwrap_or(f64::NAN),
            claim: plan.search.map(|search| search.claim()).unwrap_or_default(),
            warnings: plan.design.warnings.len(),
            losing_moves: losing_moves(&plan.analysis, &plan.design)?,
        })
    }

    /// The turbines that a search must measure at least: the known figure, or what a plain search
    /// for one pair finds.
    pub fn floor(&self, freedom: Freedom) -> Result<usize> {
        if let Some(floors) = self.floors {
            return Ok(floors[freedom as usize]);
        }
        plain_search(
            &Planner::new(Network::offline())
                .analysis(&self.project(freedom), &Progress::default())?,
        )
    }
}

fn losing_moves(analysis: &Analysis, design: &Design) -> Result<usize> {
    let (scene, by_m, mut count) = (analysis.scene(), analysis.project.placement.tolerance_m, 0);
    for system in &design.systems {
        for mover in 0..system.lidars.len() {
            for (east_m, north_m) in [(by_m, 0.0), (-by_m, 0.0), (0.0, by_m), (0.0, -by_m)] {
                let (mut lidars, Xyz { x, y, .. }) =
                    (system.lidars.clone(), system.lidars[mover].position);
                lidars[mover] = scene.lidar_at(Xy::new(x + east_m, y + north_m))?;
                let verdicts = scene.judge(&lidars);
                count +=
                    usize::from(system.measured().any(|(point, _)| verdicts[point].miss.is_some()));
            }
        }
    }
    Ok(count)
}

/// The fixed points or, where points move, 17 positions round each turbine; every pair of the most
/// promising cells; and for a tolerance, the cell's four neighbours. It believes the layers.
fn plain_search(analysis: &Analysis) -> Result<usize> {
    let (site, project, turbines) = (&analysis.site, &analysis.project, &analysis.cover.turbines);
    let radius_m = project.measurement.radius_m.unwrap_or(0.0);
    let mut points: Vec<(Xyz, Vec<usize>)> = Vec::new();
    if project.placement.move_points {
        let rings = (0..16).map(|step| ([0.5, 0.99][step / 8] * radius_m, step as f64 * TAU / 8.0));
        for (turbine, (way_m, angle)) in
            turbines.iter().flat_map(|t| rings.clone().chain([(0.0, 0.0)]).map(move |r| (t, r)))
        {
            let place = Xy::new(
                turbine.position.x + way_m * angle.sin(),
                turbine.position.y + way_m * angle.cos(),
            );
            let near = (0..turbines.len())
                .filter(|&t| turbines[t].position.xy().distance_m(place) <= radius_m);
            points.extend(
                site.orography
                    .bilinear(place)
                    .map(|z| (place.with_z(z + turbine.hub_height_m), near.collect())),
            );
        }
    } else {
        points
            .extend(analysis.points().iter().map(|point| (point.position, point.turbines.clone())));
    }
    let positions: Vec<Xyz> = points.iter().map(|point| point.0).collect();
    let layers = Rules::all(&project.limits, project.instrument.mount_height_m)
        .map(|rules| PointSets::passing(&rules, site, &positions, &Progress::default()))
        .collect::<Result<Vec<_>>>()?;
    let mut sets = PointSets::combined(site, &layers.iter().collect::<Vec<_>>());
    if project.placement.tolerance_m > 0.0 {
        let holds = |mask: &Mask, Cell { row, column }| {
            [
                (row.wrapping_sub(1), column),
                (row + 1, column),
                (row, column.wrapping_sub(1)),
                (row, column + 1),
            ]
            .into_iter()
            .all(|(row, column)| mask.contains(Cell { row, column }))
        };
        sets.masks
            .iter_mut()
            .for_each(|mask| *mask = mask.filtered(|cell| holds(mask, cell)).into());
    }

    let count = |reached: &mut dyn Iterator<Item = usize>| {
        let mut is_measured = vec![false; turbines.len()];
        reached.flat_map(|point| &points[point].1).for_each(|&turbine| is_measured[turbine] = true);
        is_measured.into_iter().filter(|&is| is).count()
    };
    let mut cells: Vec<(usize, Cell)> =
        sets.grid.cells().map(|cell| (count(&mut sets.at(cell)), cell)).collect();
    cells.sort_by_key(|&(turbines, _)| std::cmp::Reverse(turbines));
    cells.truncate(PLAIN_CELLS);
    let azimuths_deg = |cell: Cell| -> Vec<f64> {
        let azimuth_deg =
            |point: usize| sets.grid.centre(cell).azimuth_deg(positions[point].xy()) % 180.0;
        (0..points.len())
            .map(|p| if sets.masks[p].contains(cell) { azimuth_deg(p) } else { f64::NAN })
            .collect()
    };
    let lines_deg: Vec<Vec<f64>> = cells.iter().map(|&(_, cell)| azimuths_deg(cell)).collect();
    let good_deg =
        project.limits.min_intersection_deg..=180.0 - project.limits.min_intersection_deg;
    let mut most = 0;
    for (second, &(turbines, _)) in cells.iter().enumerate() {
        for first in (0..second).take(if turbines > most { second } else { 0 }) {
            let (a, b) = (&lines_deg[first], &lines_deg[second]);
            most = most.max(count(
                &mut (0..points.len()).filter(|&p| good_deg.contains(&(a[p] - b[p]).abs())),
            ));
        }
    }
    Ok(most)
}
