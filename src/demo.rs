//! The demo project, embedded in the binary: an invented farm on real terrain.
//!
//! `scripts/make-demo.py` makes the rasters.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::write_atomically;

type File = (&'static str, &'static [u8]);

const PROJECT: File = ("campaign.toml", include_bytes!("../assets/demo/campaign.toml"));
const DATA: [File; 3] = [
    ("turbines.csv", include_bytes!("../assets/demo/turbines.csv")),
    ("terrain.tif", include_bytes!("../assets/demo/terrain.tif")),
    ("invented_land_cover.tif", include_bytes!("../assets/demo/invented_land_cover.tif")),
];

/// Writes the project and its data into `folder`, and returns the project file's path.
pub fn write(folder: &Path) -> Result<PathBuf> {
    write_missing(folder, DATA.into_iter().chain([PROJECT]))?;
    Ok(folder.join(PROJECT.0))
}

/// Writes only the files that the demo project names.
pub fn write_data(folder: &Path) -> Result<()> {
    write_missing(folder, DATA)
}

/// Writes nothing at all if one of the names is taken by a file with other contents.
fn write_missing(folder: &Path, files: impl IntoIterator<Item = File>) -> Result<()> {
    let mut missing = Vec::new();
    for (name, bytes) in files {
        let path = folder.join(name);
        let is_ours =
            |size| size == bytes.len() as u64 && fs::read(&path).is_ok_and(|old| old == bytes);
        match fs::metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => missing.push((path, bytes)),
            Err(error) => return Err(Error::io("write", &path, &error)),
            Ok(old) if is_ours(old.len()) => {}
            Ok(_) => {
                let problem = "this file differs from the demo's, which would overwrite it";
                return Err(
                    Error::new(problem, "choose another folder, or move the file").in_file(&path)
                );
            }
        }
    }
    missing.iter().try_for_each(|(path, bytes)| write_atomically(path, bytes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Bounds, Crs, Grid, LonLat, Xy};
    use crate::progress::Progress;
    use crate::project::{ElevationSource, LandCoverSource, Project};
    use crate::site::{Network, RasterSettings, Rasters, Site, Surface};

    #[test]
    fn a_changed_file_is_never_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let project = write(folder.path()).unwrap();
        assert_eq!(write(folder.path()).unwrap(), project);

        fs::write(&project, "name = 'Mine'").unwrap();
        fs::remove_file(folder.path().join("terrain.tif")).unwrap();
        assert_eq!(write(folder.path()).unwrap_err().file(), Some(&*project));
        assert!(!folder.path().join("terrain.tif").exists());
        write_data(folder.path()).unwrap();
        assert!(folder.path().join("terrain.tif").exists());
        assert_eq!(fs::read_to_string(&project).unwrap(), "name = 'Mine'");
    }

    fn site_around(centre: Xy, margin_m: f64) -> Site {
        let folder = tempfile::tempdir().unwrap();
        let text = fs::read_to_string(write(folder.path()).unwrap()).unwrap();
        let mut settings = toml::from_str::<Project>(&text).unwrap().site;
        settings.elevation = ElevationSource::Files(vec![folder.path().join(DATA[1].0)]);
        settings.land_cover = LandCoverSource::Files(vec![folder.path().join(DATA[2].0)]);
        let grid = Grid::covering(Bounds::at(centre).grown(margin_m), 30.0).unwrap();
        let (crs, progress) = (Crs::from_epsg(32616), Progress::default());
        let rasters = Rasters::load(
            &RasterSettings::of(&settings),
            &crs,
            grid,
            &Network::offline(),
            &progress,
        );
        Site::build(&rasters.unwrap(), &settings, grid, &progress).unwrap()
    }

    #[test]
    fn the_farm_stands_on_open_ground_among_woods_with_nothing_to_warn_of() {
        let site = site_around(Xy::new(751_170.0, 4_031_400.0), 4800.0);
        assert_eq!(site.warnings, [""; 0]);
        let turbines =
            csv::Reader::from_reader(DATA[0].1).into_deserialize::<(String, f64, f64, f64)>();
        for (name, x, y, _) in turbines.map(|turbine| turbine.unwrap()) {
            assert_eq!(site.exclusion.at(Xy::new(x, y)), Some(None), "{name}");
        }
        let forest =
            site.surface.values.iter().filter(|&&surface| surface == Surface::Forest).count();
        assert!((20..50).contains(&(100 * forest / site.grid().cell_count())));
    }

    #[test]
    fn cross_mountain_is_where_the_map_has_it() {
        let summit =
            Crs::from_epsg(32616).xy(LonLat { lon_deg: -84.2308, lat_deg: 36.1983 }).unwrap();
        let height = site_around(summit, 100.0).orography.bilinear(summit).unwrap();
        assert!((height - 1076.0).abs() < 5.0, "{height}");
    }
}
