//! The files that GDAL reads besides the one that the project names.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::vrt;
use crate::files::folder_of;

/// Every file that the raster or vector source at `path` is read from, itself included.
///
/// It also lists those that would be read if they existed, so that a watcher sees them appear. It
/// opens no data set, and is quick enough to repeat every second.
pub fn files_of_source(path: &Path) -> Vec<PathBuf> {
    let mut files = BTreeSet::new();
    collect(path, 0, &mut files);
    files.into_iter().collect()
}

fn collect(path: &Path, depth: usize, files: &mut BTreeSet<PathBuf>) {
    if !files.insert(path.into()) {
        return;
    }
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    // Esri's grids and geodatabases are folders, and a grid may be named by one of its files.
    if path.is_dir() || extension == "adf" {
        let folder = if path.is_dir() { path } else { folder_of(path) };
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        files.extend(entries.map(|entry| entry.path()));
    }
    for other in other_extensions(&extension) {
        files.extend([other.to_uppercase(), other].map(|other| path.with_extension(other)));
    }
    for suffix in suffixes(&extension) {
        let mut name = path.as_os_str().to_owned();
        name.push(suffix);
        files.insert(name.into());
    }
    if depth < vrt::DEEPEST && vrt::is_one(path) {
        // A fault in the VRT is reported when it is opened.
        for source in vrt::sources(path).unwrap_or_default() {
            collect(&source, depth + 1, files);
        }
    }
}

/// Of files with the same stem.
fn other_extensions(extension: &str) -> Vec<String> {
    let fixed: &[&str] = match extension {
        "shp" | "dbf" | "shx" => &["shp", "shx", "dbf", "prj", "cpg"],
        "tab" => &["dat", "map", "id"],
        "mif" => &["mid"],
        "gml" => &["xsd", "gfs"],
        "csv" => &["csvt", "prj"],
        "sdat" => &["sgrd", "prj"],
        "rst" => &["rdc", "ref"],
        "img" => &["ige", "hdr", "prj"],
        "ers" => &[""],
        "gpkg" | "sqlite" | "geojson" | "json" | "kml" | "kmz" | "gpx" | "fgb" | "zip" => {
            return Vec::new();
        }
        _ => &["prj", "hdr", "tab", "wld", "aux"],
    };
    // World files: .tfw and .tifw for .tif.
    let ends = extension.chars().next().zip(extension.chars().next_back());
    let world = ends.map(|(first, last)| [format!("{first}{last}w"), format!("{extension}w")]);
    fixed.iter().map(|&other| other.into()).chain(world.into_iter().flatten()).collect()
}

/// What follows the whole name.
fn suffixes(extension: &str) -> &'static [&'static str] {
    match extension {
        // Another program's edits stay in this log until it closes the file.
        "gpkg" | "sqlite" => &["-wal", ".aux.xml"],
        _ => &[".aux.xml", ".msk", ".hdr"],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn side_files_and_the_sources_of_a_vrt_are_listed_even_if_it_names_itself() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let source = |name| format!("<SourceFilename relativeToVRT=\"1\">{name}</SourceFilename>");
        let text = format!("<VRTDataset>{}{}</VRTDataset>", source("a.tif"), source("all.vrt"));
        fs::write(path("all.vrt"), text).unwrap();
        fs::create_dir(path("grid")).unwrap();
        fs::write(path("grid/w001001.adf"), "").unwrap();
        let cases: [(_, &[_]); 4] = [
            ("all.vrt", &["all.vrt", "a.tif", "a.tfw", "a.tif.aux.xml"]),
            ("farm.shp", &["farm.shp", "farm.dbf", "farm.DBF", "farm.prj", "farm.cpg"]),
            ("dem.asc", &["dem.prj"]),
            ("grid", &["grid/w001001.adf"]),
        ];
        for (named, expected) in cases {
            let files = files_of_source(&path(named));
            assert!(expected.iter().all(|name| files.contains(&path(name))), "{files:?}");
        }
    }
}
