//! Tests of whole sites, made from local files.

mod areas;
mod bands;
mod canopy;
mod fine_sources;
mod land_cover;
mod reference;
mod scattered;
mod terrain;
mod untrusted;

use std::path::PathBuf;

use tempfile::TempDir;

use super::test_files::{Layout, Mesh, terrain};
use crate::geometry::{Crs, Xy};
use crate::project;

const CENTRE: Xy = Xy::new(501_000.0, 6_000_000.0);

/// A folder, and a mesh of 40 by 40 cells of 30 m round [`CENTRE`].
struct Scene {
    folder: TempDir,
    mesh: Mesh,
}

impl Scene {
    fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            mesh: Mesh::new(Crs::from_epsg(32630), CENTRE, 600.0, 30.0),
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn text(&self, name: &str, text: &str) -> PathBuf {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    /// Pixels that reach 900 m from the centre.
    fn layout(&self, pixel_m: f64) -> Layout {
        let side = (1800.0 / pixel_m) as usize;
        Layout::new(&self.mesh.crs, [CENTRE.x - 900.0, CENTRE.y + 900.0], pixel_m, (side, side))
    }

    /// A raster of values by metres east and north of the centre.
    fn raster(&self, name: &str, pixel_m: f64, value: impl Fn(f64, f64) -> f64) -> PathBuf {
        self.layout(pixel_m).write(self.path(name), |x, y| value(x - CENTRE.x, y - CENTRE.y) as f32)
    }

    fn ground(&self, height: impl Fn(f64, f64) -> f64) -> project::Site {
        terrain([self.raster("ground.tif", 30.0, height)])
    }

    /// Level ground at 100 m under a land cover.
    fn covered(
        &self,
        legend: Option<project::Legend>,
        code: impl Fn(f64, f64) -> f64,
    ) -> project::Site {
        let land_cover =
            project::LandCoverSource::Files(vec![self.raster("cover.tif", 10.0, code)]);
        project::Site { land_cover, legend, ..self.ground(|_, _| 100.0) }
    }
}

/// The position so many metres east and north of the centre.
fn at(east_m: f64, north_m: f64) -> Xy {
    Xy::new(CENTRE.x + east_m, CENTRE.y + north_m)
}
