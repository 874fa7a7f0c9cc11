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
    use crate::geometry::{Bounds, Crs, Grid, LonLat};
    use crate::plan::Planner;
    use crate::progress::Progress;
    use crate::project::{Project, ProjectFile};
    use crate::site::{Network, RasterSettings, Rasters, Surface};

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

    #[test]
    fn the_demo_has_a_new_campaigns_settings_and_a_sound_plan_for_most_turbines() {
        let folder = tempfile::tempdir().unwrap();
        let (_, project) = ProjectFile::open(&write(folder.path()).unwrap()).unwrap();
        let plan = Planner::new(Network::offline()).plan(&project, &Progress::default()).unwrap();
        let site = &plan.analysis.site;
        let measured = plan.design.tally();
        // A plain search over 17 places round each turbine finds 18.
        assert!(measured.turbines >= 18 && measured.points < measured.turbines, "{measured:?}");
        let new = Project::recommended();
        assert_eq!((&project.placement, project.limits), (&new.placement, new.limits));

        assert_eq!(plan.warnings(), [""; 0]);
        let forest = site.surface.values.iter().filter(|&&surface| surface == Surface::Forest);
        assert!((20..50).contains(&(100 * forest.count() / site.grid().cell_count())));
    }

    #[test]
    fn cross_mountain_is_where_the_map_has_it() {
        let folder = tempfile::tempdir().unwrap();
        let (_, project) = ProjectFile::open(&write(folder.path()).unwrap()).unwrap();
        let crs = Crs::from_epsg(32616);
        let summit = crs.xy(LonLat { lon_deg: -84.2308, lat_deg: 36.1983 }).unwrap();
        let grid = Grid::covering(Bounds::at(summit).grown(100.0), 30.0).unwrap();
        let settings = RasterSettings::of(&project.site);
        let rasters =
            Rasters::load(&settings, &crs, grid, &Network::offline(), &Progress::default());
        let height = rasters.unwrap().orography.bilinear(summit).unwrap();
        assert!((height - 1076.0).abs() < 5.0, "{height}");
    }
}
