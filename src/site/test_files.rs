//! Rasters and sites for this module's tests.

use std::path::{Path, PathBuf};

use gdal::raster::{Buffer, GdalType, RasterCreationOptions};
use gdal::{Dataset, DriverManager, GeoTransform, GeoTransformEx};

use super::fine_source::{FineSource, Lattice, PixelShape};
use super::pixel_store::PixelStore;
use super::pixels::{Pixels, Window};
use super::section::FineElevation;
use super::warp::Warp;
use super::{Network, RasterSettings, Rasters, Site};
use crate::error::Result;
use crate::geometry::{Bounds, Crs, Grid, LonLat, Raster, UtmZone, Xy};
use crate::progress::Progress;
use crate::project::{self, ElevationSource, LandCoverSource};

pub const MOUNT_M: f64 = 2.0;

/// Where a raster's pixels lie.
#[derive(Clone)]
pub struct Layout {
    pub crs: Option<Crs>,
    pub map_from_pixel: GeoTransform,
    pub size: (usize, usize),
}

impl Layout {
    /// Square pixels from a north-west corner.
    pub fn new(crs: &Crs, [west, north]: [f64; 2], pixel: f64, size: (usize, usize)) -> Self {
        Self {
            crs: Some(crs.clone()),
            map_from_pixel: [west, pixel, 0.0, north, 0.0, -pixel],
            size,
        }
    }

    /// `value` at every pixel's centre.
    pub fn sample<T>(&self, value: impl Fn(f64, f64) -> T) -> Vec<T> {
        let (columns, rows) = self.size;
        let centre = |index| {
            self.map_from_pixel
                .apply((index % columns) as f64 + 0.5, (index / columns) as f64 + 0.5)
        };
        (0..columns * rows).map(centre).map(|(x, y)| value(x, y)).collect()
    }

    /// Writes a tiled, compressed GeoTIFF, and returns it still open.
    pub fn create<T: GdalType + Copy>(
        &self,
        path: &Path,
        options: &[&str],
        value: impl Fn(f64, f64) -> T,
    ) -> Dataset {
        super::init_gdal();
        let usual = ["TILED=YES", "BLOCKXSIZE=64", "BLOCKYSIZE=64", "COMPRESS=DEFLATE", "ZLEVEL=1"];
        let options = RasterCreationOptions::from_iter(options.iter().copied().chain(usual));
        let driver = DriverManager::get_driver_by_name("GTiff").unwrap();
        let (columns, rows) = self.size;
        let mut dataset = driver
            .create_with_band_type_with_options::<T, _>(path, columns, rows, 1, &options)
            .unwrap();
        dataset.set_geo_transform(&self.map_from_pixel).unwrap();
        if let Some(crs) = &self.crs {
            dataset.set_spatial_ref(&crs.spatial_ref().unwrap()).unwrap();
        }
        let mut values = Buffer::new(self.size, self.sample(value));
        dataset.rasterband(1).unwrap().write((0, 0), self.size, &mut values).unwrap();
        dataset
    }

    pub fn write<T: GdalType + Copy>(
        &self,
        path: PathBuf,
        value: impl Fn(f64, f64) -> T,
    ) -> PathBuf {
        self.create(&path, &[], value);
        path
    }

    pub fn bytes<T: GdalType + Copy>(
        &self,
        options: &[&str],
        value: impl Fn(f64, f64) -> T,
    ) -> Vec<u8> {
        let file = tempfile::NamedTempFile::new().unwrap();
        self.create(file.path(), options, value);
        std::fs::read(file.path()).unwrap()
    }
}

/// A mesh in its working system.
#[derive(Clone)]
pub struct Mesh {
    pub crs: Crs,
    pub grid: Grid,
}

impl Mesh {
    pub fn new(crs: Crs, centre: Xy, margin_m: f64, cell_m: f64) -> Self {
        Self { crs, grid: Grid::covering(Bounds::at(centre).grown(margin_m), cell_m).unwrap() }
    }

    /// In the UTM zone of its centre.
    pub fn around([lon_deg, lat_deg]: [f64; 2], margin_m: f64, cell_m: f64) -> Self {
        let centre = LonLat { lon_deg, lat_deg };
        let crs = UtmZone::containing(centre).crs();
        Self::new(crs.clone(), crs.xy(centre).unwrap(), margin_m, cell_m)
    }

    pub fn site(&self, settings: &project::Site) -> Result<Site> {
        self.site_from(settings, &Network::offline())
    }

    pub fn site_from(&self, settings: &project::Site, network: &Network) -> Result<Site> {
        let progress = Progress::default();
        let rasters =
            Rasters::load(&RasterSettings::of(settings), &self.crs, self.grid, network, &progress)?;
        Site::build(&rasters, settings, MOUNT_M, self.grid, &progress)
    }

    pub fn xy(&self, [lon_deg, lat_deg]: [f64; 2]) -> Xy {
        self.crs.xy(LonLat { lon_deg, lat_deg }).unwrap()
    }

    /// The farthest that the ground is from `expected`, a function of coordinates in `system`.
    /// Infinite if any of it is unknown.
    pub fn worst_error_m(
        &self,
        site: &Site,
        system: &Crs,
        expected: impl Fn(f64, f64) -> f64,
    ) -> f64 {
        let errors = self.grid.cells().map(|cell| {
            let [x, y] = self.crs.transform(self.grid.centre(cell).into(), system).unwrap();
            (f64::from(site.orography[cell]) - expected(x, y)).abs()
        });
        errors.map(|error| if error.is_nan() { f64::INFINITY } else { error }).fold(0.0, f64::max)
    }
}

impl Site {
    /// The site with `heights`, on a finer grid, as the own pixels of its elevation.
    pub fn with_fine_elevation(mut self, heights: &Raster<f32>) -> Self {
        let Grid { cell_m, columns, rows, .. } = heights.grid;
        let window = Window { columns: 0..columns as i64, rows: 0..rows as i64 };
        let store = PixelStore::copy(window.clone(), &mut { usize::MAX }, |part| {
            let mut pixels = Pixels::unknown(part.clone());
            pixels.fill_gaps(&window, &heights.values);
            Ok(Some(pixels))
        });
        let warp = Warp::new(&self.crs, &self.crs, self.grid().bounds()).then(|[x, y]| {
            <[f64; 2]>::from(heights.grid.column_row(Xy::new(x, y))).map(|at| at + 0.5)
        });
        let shape = PixelShape::of_elevation(cell_m);
        let lattice = Lattice { store: store.unwrap(), warp, pixel_m: cell_m, shape };
        let sea = Raster::filled(self.grid(), false).into();
        self.fine.elevation = Some(FineElevation { source: FineSource(vec![lattice]).into(), sea });
        self
    }
}

/// Settings with this terrain and no land cover.
pub fn terrain(files: impl IntoIterator<Item = PathBuf>) -> project::Site {
    let elevation = ElevationSource::Files(files.into_iter().collect());
    project::Site { elevation, land_cover: LandCoverSource::None, ..project::Site::default() }
}

/// An SRTM tile of three arc-seconds, from heights at each longitude and latitude.
pub fn hgt([west, south]: [f64; 2], height: impl Fn(f64, f64) -> f64) -> Vec<u8> {
    let post = 1.0 / 1200.0;
    let layout = Layout::new(
        &Crs::wgs84(),
        [west - post / 2.0, south + 1.0 + post / 2.0],
        post,
        (1201, 1201),
    );
    layout.sample(|lon, lat| (height(lon, lat).round() as i16).to_be_bytes()).into_flattened()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}

#[track_caller]
pub fn assert_warns(site: &Site, words: &str) {
    assert!(site.warnings.iter().any(|warning| warning.contains(words)), "{:?}", site.warnings);
}

#[track_caller]
pub fn assert_fails<T>(outcome: Result<T>, setting: &str, words: &str) {
    let error = outcome.err().expect("it should fail");
    assert_eq!(error.setting(), Some(setting), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}
