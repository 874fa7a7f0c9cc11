//! Points from the GIS formats that GDAL reads.
//!
//! A layout may come from anybody. So each extension is opened by its own driver only, and formats
//! that can point at other files or addresses (VRT, GML, MapInfo TAB) are not among them.

use std::path::Path;

use gdal::vector::{
    FieldValue, Geometry, Layer, LayerAccess, OGRwkbGeometryType, geometry_type_flatten,
};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags, Metadata};

use super::errors::too_many;
use super::features::Features;
use super::kml_data::KmlData;
use crate::error::{Error, Result};
use crate::files::read_limited;
use crate::geometry::Crs;
use crate::input::archive;
use crate::input::file_names::{extension, file_name};
use crate::input::number::unambiguous;
use crate::input::table::Title;
use crate::input::text::quoted;
use crate::project::MAX_TURBINES;
use crate::words::listed;

/// In a file with several layers, these words mark the turbines'.
const TURBINE_LAYERS: &str =
    "turbin* wtg* wea wka layout eolienne* aerogen* aeroger* vindmol* waypoints";
/// A layer may be a query that never ends.
const MAX_FEATURES: usize = 1_000_000;
/// Of an archive, which are all open at once.
const MAX_MEMBERS: usize = 50;

pub fn is_vector(path: &Path) -> bool {
    !drivers(path).is_empty()
}

fn drivers(path: &Path) -> &'static [&'static str] {
    match extension(path).as_str() {
        "shp" => &["ESRI Shapefile"],
        "gpkg" => &["GPKG"],
        "kml" => &["LIBKML", "KML"],
        "gpx" => &["GPX"],
        "fgb" => &["FlatGeobuf"],
        "dxf" => &["DXF"],
        _ => &[],
    }
}

/// Whether a zip archive holds a file of one of these formats.
pub fn is_in_archive(bytes: &[u8]) -> Result<bool> {
    Ok(archive::names(bytes)?.iter().any(|name| is_vector(Path::new(name))))
}

/// Reads a KMZ, or a zipped shapefile or other vector file.
pub fn read_archive(bytes: &[u8]) -> Result<Features> {
    let folder =
        tempfile::tempdir().map_err(|error| Error::io("write", &std::env::temp_dir(), &error))?;
    let mut members = Vec::new();
    archive::unpack(bytes, |name, contents| {
        let kind = extension(Path::new(name));
        let is_main = is_vector(Path::new(name));
        if name.starts_with("__MACOSX")
            || !is_main && !["shx", "dbf", "prj", "cpg"].contains(&kind.as_str())
        {
            return Ok(());
        }
        // The archive's own paths never reach the disk, yet a shapefile's parts keep one name.
        let stem = Path::new(name).with_extension("");
        let hash = crc32fast::hash(stem.as_os_str().as_encoded_bytes());
        let letters = file_name(&stem).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let path = folder.path().join(format!("{letters:.40}_{hash}.{kind}"));
        std::fs::write(&path, contents).map_err(|error| Error::io("write", &path, &error))?;
        members.extend(is_main.then_some(path));
        Ok(())
    })?;
    if !(1..=MAX_MEMBERS).contains(&members.len()) {
        let problem =
            format!("the archive holds {} KML, shapefile or GeoPackage files", members.len());
        return Err(Error::new(problem, "unpack it and name the layout"));
    }
    read_datasets(&members.iter().map(|path| open(path)).collect::<Result<Vec<_>>>()?)
}

pub fn read(path: &Path) -> Result<Features> {
    read_datasets(&[open(path)?])
}

fn read_datasets(datasets: &[Dataset]) -> Result<Features> {
    let mut layers = Vec::new();
    for mut layer in
        datasets.iter().flat_map(Dataset::layers).filter(|layer| layer.name() != "track_points")
    {
        if layer
            .features()
            .take(MAX_FEATURES)
            .any(|feature| !positions(feature.geometry_by_index(0).ok()).is_empty())
        {
            layers.push(layer);
        }
    }
    let mut features = Features::new();
    if layers.len() > 1 {
        let names = |layers: &[Layer]| listed(layers.iter().map(|layer| quoted(&layer.name())));
        let all = names(&layers);
        let is_marked = |layer: &Layer| Title::new(&layer.name()).has(TURBINE_LAYERS);
        if layers.iter().any(is_marked) {
            layers.retain(is_marked);
        }
        features.warnings.push(format!(
            "there are points in the layers {all}; those in {} were taken as turbines",
            names(&layers)
        ));
    }
    let crs_of = |layer: &Layer| Crs::from_spatial_ref(&layer.spatial_ref()?).ok();
    // GeoPackage marks an unknown system with a geographic one of this name.
    features.crs =
        layers.first().and_then(crs_of).filter(|crs| !crs.name().starts_with("Undefined"));
    if layers.windows(2).any(|pair| crs_of(&pair[0]) != crs_of(&pair[1])) {
        return Err(Error::new(
            "its layers are in different coordinate systems",
            "save the turbines' layer in a file of its own",
        ));
    }
    let mut kml_data = KmlData::default();
    for dataset in datasets.iter().filter(|dataset| dataset.driver().short_name() == "KML") {
        let kml = read_limited(Path::new(&dataset.description().unwrap_or_default()))?;
        kml_data.add_file(&String::from_utf8_lossy(&kml))?;
    }
    let has_several = layers.len() > 1;
    for layer in &mut layers {
        let prefix =
            if has_several { format!("layer {}, ", quoted(&layer.name())) } else { String::new() };
        read_layer(layer, &prefix, &kml_data, &mut features)?;
    }
    Ok(features)
}

fn open(path: &Path) -> Result<Dataset> {
    // Only a path that exists on disk goes to GDAL, and as an absolute one, so that it cannot be
    // taken for a /vsi path or a connection string.
    let on_disk = path.metadata().and_then(|_| std::path::absolute(path));
    let on_disk = on_disk.map_err(|error| Error::io("read", path, &error))?;
    // GDAL would parse all of a KML file before it gave the first point.
    if extension(path) == "kml"
        && String::from_utf8_lossy(&read_limited(path)?)
            .matches("<Point")
            .nth(MAX_TURBINES)
            .is_some()
    {
        return Err(too_many("turbines.file"));
    }
    let untrusted = ["PRELUDE_STATEMENTS=PRAGMA trusted_schema=OFF"];
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR,
        allowed_drivers: Some(drivers(path)),
        open_options: (extension(path) == "gpkg").then_some(&untrusted),
        sibling_files: None,
    };
    Dataset::open_ex(on_disk, options).map_err(|_| {
        let cure = match extension(path).as_str() {
            "shp" => "keep its .shx, .dbf and .prj files beside it, or export it again",
            _ => "export it again",
        };
        Error::new(format!("it is damaged, or is not a .{} file", extension(path)), cure)
    })
}

fn read_layer(
    layer: &mut Layer,
    prefix: &str,
    kml_data: &KmlData,
    features: &mut Features,
) -> Result<()> {
    let mut others = 0;
    let mut remaining = layer.features();
    for number in 1..=MAX_FEATURES {
        let place = format!("{prefix}feature {number}");
        let Some(feature) =
            watching_for_failure(|| remaining.next()).map_err(|error| error.at(&place))?
        else {
            break;
        };
        let positions = positions(feature.geometry_by_index(0).ok());
        if positions.is_empty() {
            others += 1;
            continue;
        }
        let text = |(title, value)| match value? {
            FieldValue::StringValue(text) => Some((title, text)),
            FieldValue::IntegerValue(value) => Some((title, value.to_string())),
            FieldValue::Integer64Value(value) => Some((title, value.to_string())),
            FieldValue::RealValue(value) => Some((title, unambiguous(value))),
            _ => None,
        };
        let attributes: Vec<_> = feature.fields().filter_map(text).collect();
        for position in positions {
            let further = kml_data.at(position).map_err(|error| error.at(&place))?;
            features.push(place.clone(), position, &[&attributes, further].concat())?;
        }
    }
    features.left_out(others);
    Ok(())
}

/// A layer ends at a damaged feature just as it does after the last; only GDAL's error state tells
/// the two apart.
#[expect(unsafe_code, reason = "the gdal crate does not wrap the error state")]
fn watching_for_failure<T>(read: impl FnOnce() -> T) -> Result<T> {
    // SAFETY: it takes no arguments and clears this thread's own state.
    unsafe { gdal_sys::CPLErrorReset() };
    let value = read();
    // SAFETY: it takes no arguments and reads this thread's own state.
    if unsafe { gdal_sys::CPLGetLastErrorType() } >= gdal_sys::CPLErr::CE_Failure {
        return Err(Error::new("the file is damaged or cut short", "copy or export it again"));
    }
    Ok(value)
}

fn positions(geometry: Option<&Geometry>) -> Vec<[f64; 2]> {
    let Some(geometry) = geometry.filter(|geometry| !geometry.is_empty()) else {
        return Vec::new();
    };
    match geometry_type_flatten(geometry.geometry_type()) {
        OGRwkbGeometryType::wkbPoint => {
            let (x, y, _) = geometry.get_point(0);
            vec![[x, y]]
        }
        OGRwkbGeometryType::wkbMultiPoint | OGRwkbGeometryType::wkbGeometryCollection => (0
            ..geometry.geometry_count())
            .flat_map(|i| positions(Some(&geometry.get_geometry(i))))
            .collect(),
        _ => Vec::new(),
    }
}
