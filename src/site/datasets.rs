//! Opening users' files with GDAL, which left alone would follow any address that a file names.
//!
//! A project may come from someone else. So only ordinary files are opened, only in formats that
//! hold their own data, and GDAL's network access is switched off: downloads go through `download`.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Once;

use gdal::errors::{CplErrType, GdalError};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};

use super::vrt;
use crate::error::{Error, Result};

/// Formats that fetch their data from a service or a database, run a program, or exist to name
/// other data sets. VRT rasters are the exception that is checked instead.
const REFERRING_DRIVERS: &str = "ADBC AIVector AmigoCloud Carto CSW DAAS DERIVED DIMAP ECRGTOC EEDA \
    EEDAI Elasticsearch GDALG GeoRaster GMLAS GPSBabel GTI HANA HTTP JPIPKAK KMLSUPEROVERLAY MAP MRF \
    MongoDBv3 MSSQLSpatial MySQL NGW OAPIF OCI ODBC OGCAPI OGR_OGDI OGR_VRT PGeo PLMOSAIC PLSCENES \
    PostGISRaster PostgreSQL RPFTOC STACIT STACTA TIL TileDB WCS WFS WMS WMTS";

thread_local! {
    static LAST_FAILURE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Sets GDAL up for the process: silent, offline, frugal, and writing nothing beside users' files.
/// Call it before anything else uses GDAL; further calls do nothing.
///
/// All drivers are registered. With GDAL 3.6 that takes 3 ms, against 0.4 ms for GeoTIFF alone: too
/// little to gain for a second, later registration that could race with a reading thread.
pub fn init_gdal() {
    static DONE: Once = Once::new();
    DONE.call_once(|| {
        let options = [
            ("GDAL_SKIP", REFERRING_DRIVERS),
            // In MB. The default is a share of the machine's memory, filled by any large source.
            ("GDAL_CACHEMAX", "64"),
            ("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"),
            ("GDAL_VRT_ENABLE_PYTHON", "NO"),
            ("GML_DOWNLOAD_WFS_SCHEMA", "NO"),
            ("GML_SAVE_RESOLVED_TO", ""),
            ("GML_SKIP_RESOLVE_ELEMS", "ALL"),
            ("OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"),
            ("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE"),
        ];
        for (key, value) in options {
            // This fails only for text with a NUL in it.
            gdal::config::set_config_option(key, value).ok();
        }
        gdal::config::set_error_handler(|severity, _, words| {
            if matches!(severity, CplErrType::Failure) {
                log::debug!("GDAL: {words}");
                // GDAL may speak while a thread is ending and its locals are gone.
                LAST_FAILURE.try_with(|failure| failure.set(Some(words.into()))).ok();
            } else if matches!(severity, CplErrType::Warning) && !words.contains("GDAL_SKIP") {
                // No GDAL has every driver that is skipped, and it remarks on each that it lacks.
                log::info!("GDAL: {words}");
            }
        });
        give_curves_as_lines();
        cut_gdal_off_the_network();
    });
}

/// The last failure that GDAL reported on this thread, since the last call. Some show nowhere else.
pub fn take_failure() -> Option<String> {
    LAST_FAILURE.take()
}

#[expect(unsafe_code, reason = "the gdal crate does not wrap this switch")]
fn give_curves_as_lines() {
    // SAFETY: it sets a flag and takes no pointer.
    unsafe { gdal_sys::OGRSetNonLinearGeometriesEnabledFlag(0) }
}

/// Makes GDAL's web requests and network file systems fail, whichever side file asks for them.
#[expect(unsafe_code, reason = "the gdal crate wraps neither hook")]
fn cut_gdal_off_the_network() {
    type Fetch = extern "C" fn(
        *const c_char,
        *const c_void,
        *const c_void,
        *const c_void,
        *const c_void,
        *const c_void,
        *const c_void,
    ) -> *mut c_int;
    unsafe extern "C" {
        fn CPLHTTPSetFetchCallback(fetch: Fetch, user_data: *mut c_void);
    }
    extern "C" fn refuse_request(
        _: *const c_char,
        _: *const c_void,
        _: *const c_void,
        _: *const c_void,
        _: *const c_void,
        _: *const c_void,
        _: *const c_void,
    ) -> *mut c_int {
        // SAFETY: GDAL frees the result as a `CPLHTTPResult`: under 256 bytes, valid when zeroed,
        // and starting with a status that is not 0 on failure. `CPLCalloc` never returns null.
        unsafe {
            let result = gdal_sys::CPLCalloc(1, 256).cast::<c_int>();
            result.write(1);
            result
        }
    }
    extern "C" fn refuse_file(_: *mut c_void, _: *const c_char, _: *const c_char) -> *mut c_void {
        std::ptr::null_mut()
    }
    let prefixes = [
        c"/vsicurl/",
        c"/vsicurl?",
        c"/vsicurl_streaming/",
        c"/vsis3/",
        c"/vsis3_streaming/",
        c"/vsigs/",
        c"/vsigs_streaming/",
        c"/vsiaz/",
        c"/vsiaz_streaming/",
        c"/vsiadls/",
        c"/vsioss/",
        c"/vsioss_streaming/",
        c"/vsiswift/",
        c"/vsiswift_streaming/",
        c"/vsihdfs/",
        c"/vsiwebhdfs/",
    ];
    // SAFETY: the callbacks have the signatures of `cpl_http.h` and `cpl_vsi.h`, the prefixes are
    // static, and GDAL copies the zeroed table of callbacks before it is freed.
    unsafe {
        CPLHTTPSetFetchCallback(refuse_request, std::ptr::null_mut());
        let callbacks = gdal_sys::VSIAllocFilesystemPluginCallbacksStruct();
        (*callbacks).open = Some(refuse_file);
        for prefix in prefixes {
            gdal_sys::VSIInstallPluginHandler(prefix.as_ptr(), callbacks);
        }
        gdal_sys::VSIFreeFilesystemPluginCallbacksStruct(callbacks);
    }
}

/// Opens a raster file, which may be gzipped or the only raster in a zip archive.
pub fn open_raster(path: &Path) -> Result<Dataset> {
    open_nested_raster(path, 0)
}

fn open_nested_raster(path: &Path, depth: usize) -> Result<Dataset> {
    let path = local_path(path)?;
    let is_vrt = vrt::is_one(&path);
    if is_vrt {
        if depth == vrt::DEEPEST {
            return Err(vrt::refusal(&path, "is nested too deeply"));
        }
        // Every source must be a local raster that would be opened by itself.
        for source in vrt::sources(&path)? {
            open_nested_raster(&source, depth + 1).map_err(|error| error.in_file(&path))?;
        }
    }
    let open = |name: &Path| open_with_safe_drivers(name, GdalOpenFlags::GDAL_OF_RASTER, is_vrt);
    let opened = match extension(&path).as_str() {
        "gz" => open(&inside("/vsigzip/", &path)),
        "zip" => open(&path).or_else(|error| {
            let archive = inside("/vsizip/", &path);
            let members = gdal::vsi::read_dir(&archive, true).unwrap_or_default();
            let mut rasters = members.iter().filter_map(|member| open(&archive.join(member)).ok());
            rasters.next().filter(|_| rasters.next().is_none()).ok_or(error)
        }),
        _ => open(&path),
    };
    opened.map_err(|error| {
        let cure = "check that the file is whole; unpack an archive of several rasters, and convert any other kind to GeoTIFF";
        Error::new(format!("cannot open it as a local raster ({})", reason(&error)), cure).in_file(&path)
    })
}

/// Opens one of the rasters within `file`, by the address that `file` gives for it.
pub fn open_variable(file: &Dataset, address: &str) -> Result<Dataset> {
    let driver = file.driver().short_name();
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_RASTER | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        allowed_drivers: Some(&[&driver]),
        ..DatasetOptions::default()
    };
    Dataset::open_ex(address, options).map_err(|error| {
        let problem = format!("cannot open this variable as a raster ({})", reason(&error));
        Error::new(problem, "choose another, or save it as a GeoTIFF")
    })
}

/// Opens a vector file, which may be zipped.
pub fn open_vector(path: &Path) -> Result<Dataset> {
    let path = local_path(path)?;
    let open = |name: &Path| open_with_safe_drivers(name, GdalOpenFlags::GDAL_OF_VECTOR, false);
    let opened = match extension(&path).as_str() {
        "zip" => open(&inside("/vsizip/", &path)),
        // A GDAL without the LIBKML driver must be shown the one KML file inside.
        "kmz" => open(&path).or_else(|error| {
            let archive = inside("/vsizip/", &path);
            let mut members = gdal::vsi::read_dir(&archive, true).unwrap_or_default();
            members.retain(|member| extension(member) == "kml");
            match &members[..] {
                [kml] => open(&archive.join(kml)),
                _ => Err(error),
            }
        }),
        _ => open(&path),
    };
    opened.map_err(|error| {
        let problem = format!("cannot open it as a local vector file ({})", reason(&error));
        Error::new(problem, "check that the file is whole, or convert it to GeoPackage")
            .in_file(&path)
    })
}

/// GDAL's own words for a failure.
pub fn reason(error: &GdalError) -> String {
    let words = match error {
        GdalError::CplError { msg, .. } | GdalError::NullPointer { msg, .. } => msg.clone(),
        other => other.to_string(),
    };
    match words.trim().trim_end_matches('.') {
        "" => "its format is not recognised".into(),
        words => words.into(),
    }
}

fn open_with_safe_drivers(
    name: &Path,
    kind: GdalOpenFlags,
    is_vrt: bool,
) -> gdal::errors::Result<Dataset> {
    init_gdal();
    let drivers: Vec<String> =
        gdal::DriverManager::all().map(|driver| driver.short_name()).collect();
    let allowed: Vec<&str> = (drivers.iter().map(String::as_str))
        .filter(|&driver| (driver == "VRT") == is_vrt)
        .filter(|&driver| !REFERRING_DRIVERS.split_whitespace().any(|banned| banned == driver))
        .collect();
    let open_options: &[&str] = match extension(name).as_str() {
        // Unasked, the GML driver leaves a .gfs file beside the one that it reads.
        "gml" | "xml" => &["WRITE_GFS=NO"],
        "csv" => &["X_POSSIBLE_NAMES=x,east*,lon*", "Y_POSSIBLE_NAMES=y,north*,lat*"],
        _ => &[],
    };
    let options = DatasetOptions {
        open_flags: kind | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        allowed_drivers: Some(&allowed),
        open_options: Some(open_options),
        sibling_files: None,
    };
    Dataset::open_ex(name, options)
}

/// `path` in a form that GDAL cannot take for an address, a connection string or inline data.
pub fn local_path(path: &Path) -> Result<PathBuf> {
    let text = path.to_string_lossy().replace('\\', "/");
    let is_address =
        ["/vsi", "http:/", "https:/", "ftp:/"].iter().any(|start| text.starts_with(start))
            || ["://", "/http:/", "/https:/", "/vsicurl"].iter().any(|part| text.contains(part));
    if is_address {
        // The address is not repeated, since it may hold a key.
        let problem = "this is an address, and data files are read from disk only";
        return Err(Error::new(problem, "download the file and name the copy"));
    }
    let failed = |source| Error::io("read", path, &source);
    let metadata = fs::metadata(path).map_err(failed)?;
    // Some formats, such as Esri's grids and geodatabases, are folders.
    if !metadata.is_file() && !metadata.is_dir() {
        return Err(Error::new("this is not an ordinary file", "name a file").in_file(path));
    }
    std::path::absolute(path).map_err(failed)
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn inside(file_system: &str, path: &Path) -> PathBuf {
    let mut name = std::ffi::OsString::from(file_system);
    name.push(path);
    name.into()
}
