//! A small invented campaign for the tests of everything that needs a plan.

use gdal::DriverManager;
use gdal::raster::Buffer;
use tempfile::TempDir;

use super::{Plan, Planner};
use crate::geometry::{Bounds, Crs, Grid, Raster, Xy};
use crate::progress::Progress;
use crate::project::{ElevationSource, LandCoverSource, Lidar, Project, Turbine};
use crate::site::Network;

/// A project to edit and plan, with the folder that holds its terrain.
///
/// Five turbines stand on a plain at 100 m in UTM zone 30N, with a lidar to the south and one to the
/// east. They measure T1 to T4; a knoll hides T5 from the southern one.
pub struct Sample {
    pub project: Project,
    pub folder: TempDir,
}

impl Sample {
    /// The position that far east and north of the farm's middle.
    pub fn at(east_m: f64, north_m: f64) -> Xy {
        Xy::new(530_000.0 + east_m, 6_180_000.0 + north_m)
    }

    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let grid = Grid::covering(Bounds::at(Self::at(0.0, 0.0)).grown(6000.0), 50.0).unwrap();
        let ground = Raster::from_fn(grid, |cell| {
            let from_knoll_m = grid.centre(cell).distance_m(Self::at(-450.0, -750.0));
            (100.0 + 80.0 * (-(from_knoll_m / 120.0).powi(2)).exp()) as f32
        });
        let (path, size) = (folder.path().join("ground.tif"), (grid.columns, grid.rows));
        let driver = DriverManager::get_driver_by_name("GTiff").unwrap();
        let mut dataset = driver.create_with_band_type::<f32, _>(&path, size.0, size.1, 1).unwrap();
        dataset.set_geo_transform(&grid.geo_transform()).unwrap();
        dataset.set_spatial_ref(&Crs::from_epsg(32630).spatial_ref().unwrap()).unwrap();
        dataset
            .rasterband(1)
            .unwrap()
            .write((0, 0), size, &mut Buffer::new(size, ground.values))
            .unwrap();

        let mut project = Project {
            name: "Sample plain".into(),
            crs: Some("EPSG:32630".into()),
            ..Project::default()
        };
        let offsets =
            [(-100.0, 300.0), (300.0, 250.0), (50.0, -50.0), (400.0, -200.0), (-900.0, 0.0)];
        project.turbines.list = ((1..).zip(offsets))
            .map(|(number, (east_m, north_m))| {
                let Xy { x, y } = Self::at(east_m, north_m);
                Turbine { name: format!("T{number}"), x, y, hub_height_m: Some(80.0), z: None }
            })
            .collect();
        project.site.elevation = ElevationSource::Files(vec![path]);
        project.site.land_cover = LandCoverSource::None;
        project.site.resolution_m = 50.0;
        project.limits.range_m = 2600.0;
        project.lidars = vec![
            Lidar::new("ws1".into(), Self::at(0.0, -1500.0), 1),
            Lidar::new("ws2".into(), Self::at(1600.0, 0.0), 1),
        ];
        Self { project, folder }
    }

    pub fn plan(&self) -> Plan {
        Planner::new(Network::offline()).plan(&self.project, &Progress::default()).unwrap()
    }
}
