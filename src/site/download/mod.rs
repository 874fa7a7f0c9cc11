//! The public sources, and the cache that lets a project open offline.
//!
//! Only a 404 means that there is no tile. Any other failure is an error, and nothing enters the
//! cache until it has been read successfully.

mod cache;
mod cloud_tiff;
mod corine;
mod degree_tile;
mod housekeeping;
mod http;
mod partial_file;
mod products;
#[cfg(test)]
pub mod test_server;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

pub use housekeeping::CacheShare;
pub use http::{Failure, Request, host};
pub use products::Product;

use crate::error::{Error, Result};
use crate::geometry::{Crs, Grid, Xy};
use crate::progress::Progress;

/// Downloads reach this far past the mesh, whose edges move when its resolution changes.
const SPARE_M: f64 = 300.0;

/// A public web service.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Service {
    Copernicus30,
    Copernicus90,
    Srtm,
    WorldCover,
    Corine,
    Imagery,
    Streets,
}

/// The facts about a [`Service`].
pub struct About {
    pub title: &'static str,
    pub credit: &'static str,
    /// Its folder in the cache.
    folder: &'static str,
    /// The environment variable that replaces `address`.
    variable: &'static str,
    address: &'static str,
}

impl Service {
    const ALL: [Self; 7] = [
        Self::Copernicus30,
        Self::Copernicus90,
        Self::Srtm,
        Self::WorldCover,
        Self::Corine,
        Self::Imagery,
        Self::Streets,
    ];

    pub fn about(self) -> About {
        match self {
            Self::Copernicus30 => About {
                title: "Copernicus DEM GLO-30",
                credit: "produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; all rights reserved",
                folder: "copernicus-30",
                variable: "CPT_COPERNICUS_URL",
                address: "https://copernicus-dem-30m.s3.amazonaws.com",
            },
            Self::Copernicus90 => About {
                title: "Copernicus DEM GLO-90",
                folder: "copernicus-90",
                variable: "CPT_COPERNICUS90_URL",
                address: "https://copernicus-dem-90m.s3.amazonaws.com",
                ..Self::Copernicus30.about()
            },
            Self::Srtm => About {
                title: "SRTM (Terrain Tiles)",
                credit: "Terrain Tiles by Mapzen, with SRTM data courtesy of the U.S. Geological Survey (https://github.com/tilezen/joerd/blob/master/docs/attribution.md)",
                folder: "srtm",
                variable: "CPT_SRTM_URL",
                address: "https://s3.amazonaws.com/elevation-tiles-prod/skadi",
            },
            Self::WorldCover => About {
                title: "ESA WorldCover 2021",
                credit: "© ESA WorldCover project 2021 / Contains modified Copernicus Sentinel data (2021) processed by ESA WorldCover consortium",
                folder: "worldcover-2021",
                variable: "CPT_WORLDCOVER_URL",
                address: "https://esa-worldcover.s3.eu-central-1.amazonaws.com/v200/2021/map",
            },
            Self::Corine => About {
                title: "CORINE Land Cover 2018",
                credit: "European Union, Copernicus Land Monitoring Service, European Environment Agency",
                folder: "corine-2018",
                variable: "CPT_CORINE_URL",
                address: "https://image.discomap.eea.europa.eu/arcgis/rest/services/Corine/CLC2018_WM/MapServer/0",
            },
            Self::Imagery => About {
                title: "Sentinel-2 cloudless 2016",
                credit: "EOxCloudless https://cloudless.eox.at by EOX IT Services GmbH (Contains modified Copernicus Sentinel data 2016)",
                folder: "imagery",
                variable: "CPT_IMAGERY_URL",
                address: "https://tiles.maps.eox.at/wmts/1.0.0/s2cloudless_3857/default/g",
            },
            Self::Streets => About {
                title: "OpenStreetMap",
                credit: "© OpenStreetMap contributors",
                folder: "streets",
                variable: "CPT_STREETS_URL",
                address: "https://tile.openstreetmap.org",
            },
        }
    }
}

/// Where downloads come from and where they are kept. Clones share their connections.
#[derive(Clone)]
pub struct Network {
    address_of: Arc<dyn Fn(Service) -> String + Send + Sync>,
    cache: PathBuf,
    is_offline: bool,
    /// Whether errors may advise commands and variables.
    is_for_a_terminal: bool,
    /// How long a server may stay silent.
    timeout: Duration,
    /// The wait before the second attempt, which doubles for each one after.
    first_pause: Duration,
    /// Built at the first request, since loading the system's certificates is slow.
    client: Arc<OnceLock<std::result::Result<reqwest::blocking::Client, String>>>,
    /// When CORINE last failed.
    corine_failed: Arc<Mutex<Option<Instant>>>,
    /// Map tiles that may not be stored on disk, by address.
    pub(super) unstored_tiles: Arc<Mutex<HashMap<String, Option<Vec<u8>>>>>,
}

impl Network {
    /// The public services and the user's cache, unless `CPT_*` variables say otherwise.
    pub fn from_env() -> Self {
        Self::from_variables(|name| std::env::var_os(name))
    }

    fn from_variables(variable: impl Fn(&str) -> Option<OsString> + Send + Sync + 'static) -> Self {
        let variable = move |name: &str| variable(name).filter(|value| !value.is_empty());
        let usual_cache = || {
            let own = dirs::cache_dir().unwrap_or_else(std::env::temp_dir).join("cpt");
            // Windows has one folder for a program's cache and its state, such as unsaved work.
            if cfg!(windows) { own.join("cache") } else { own }
        };
        let is_no =
            |value: OsString| ["0", "false", "no"].iter().any(|no| value.eq_ignore_ascii_case(no));
        Self {
            cache: variable("CPT_CACHE_DIR").map_or_else(usual_cache, PathBuf::from),
            is_offline: !variable("CPT_OFFLINE").is_none_or(is_no),
            address_of: Arc::new(move |service| {
                let About { variable: name, address, .. } = service.about();
                let mirror = variable(name).map(|mirror| mirror.to_string_lossy().into_owned());
                mirror.as_deref().unwrap_or(address).trim().trim_end_matches('/').into()
            }),
            is_for_a_terminal: true,
            timeout: Duration::from_secs(30),
            first_pause: Duration::from_millis(500),
            client: Arc::default(),
            corine_failed: Arc::default(),
            unstored_tiles: Arc::default(),
        }
    }

    /// With errors whose cures can all be found in the window.
    pub fn for_the_window(self) -> Self {
        Self { is_for_a_terminal: false, ..self }
    }

    /// Has the next load ask every service again, even one that failed a moment ago.
    pub fn forget_failures(&self) {
        self.set_corine_failed(None);
    }

    fn set_corine_failed(&self, when: Option<Instant>) {
        *self.corine_failed.lock().unwrap_or_else(PoisonError::into_inner) = when;
    }

    /// Makes no request, and finds nothing in its cache.
    #[cfg(any(test, feature = "bench"))]
    pub fn offline() -> Self {
        let cache = std::env::temp_dir().join("cpt-no-cache");
        Self { cache, is_offline: true, ..Self::from_variables(|_| None) }
    }

    /// Every service under `base`, such as `http://127.0.0.1:8080`, in a folder named as in the
    /// cache. It gives up quickly.
    #[cfg(test)]
    pub fn loopback(base: &str, cache: &std::path::Path) -> Self {
        let base = base.to_owned();
        Self {
            address_of: Arc::new(move |service| format!("{base}/{}", service.about().folder)),
            cache: cache.into(),
            first_pause: Duration::from_millis(1),
            ..Self::from_variables(|_| None)
        }
    }

    /// The same cache, with every request forbidden.
    #[cfg(test)]
    pub fn unplugged(&self) -> Self {
        Self { is_offline: true, ..self.clone() }
    }

    pub(super) fn address(&self, service: Service) -> String {
        (self.address_of)(service)
    }

    pub(super) fn folder(&self, service: Service) -> PathBuf {
        self.cache.join(service.about().folder)
    }
}

/// Leaves out the addresses, which may hold keys.
impl fmt::Debug for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Network")
            .field("cache", &self.cache)
            .field("is_offline", &self.is_offline)
            .finish_non_exhaustive()
    }
}

/// The job of getting public data for one mesh.
#[derive(Clone, Copy)]
pub struct Download<'a> {
    network: &'a Network,
    crs: &'a Crs,
    grid: Grid,
    progress: &'a Progress,
    /// Whether this is the first pass, which only looks in the cache.
    is_probing: bool,
    /// Whether there is no second pass.
    is_cache_only: bool,
}

impl<'a> Download<'a> {
    pub fn new(network: &'a Network, crs: &'a Crs, grid: Grid, progress: &'a Progress) -> Self {
        Self { network, crs, grid, progress, is_probing: false, is_cache_only: network.is_offline }
    }

    /// Gets the data from the cache if it covers the mesh, and else downloads it for a wider one.
    fn cached_or_wider<T>(&self, get: impl Fn(&Self) -> Result<T>) -> Result<T> {
        get(&Self { is_probing: true, ..*self }).or_else(|error| {
            if self.is_cache_only || error.is_cancelled() {
                return Err(error);
            }
            let Grid { north_west, cell_m, columns, rows } = self.grid;
            let spare = (SPARE_M / cell_m).ceil();
            let grid = Grid {
                north_west: Xy::new(north_west.x - spare * cell_m, north_west.y + spare * cell_m),
                cell_m,
                columns: columns + 2 * spare as usize,
                rows: rows + 2 * spare as usize,
            };
            get(&Self { grid, ..*self })
        })
    }

    /// One request for `part` ("tile N55W003") of a service, shown as a stage of its own.
    fn request(
        &self,
        service: Service,
        part: &str,
        request: &Request,
    ) -> std::result::Result<Option<http::Body>, Failure> {
        if self.is_probing {
            return Err(Failure::Offline);
        }
        let stage = format!("Downloading {}, {part}", service.about().title);
        self.network.get(request, Some(stage), self.progress)
    }

    /// A failure to get `part` of a service, in words for the user.
    fn error(&self, service: Service, part: &str, failure: &Failure) -> Error {
        let About { title, variable, .. } = service.about();
        let Network { is_offline, is_for_a_terminal, cache, .. } = self.network;
        let (problem, cure, terminal_cure) = match failure {
            Failure::Cancelled => return Error::cancelled(),
            Failure::Offline if *is_offline => (
                format!(
                    "{title}, {part}, is not in the cache ({}), and CPT_OFFLINE forbids downloading it",
                    cache.display()
                ),
                "prepare the project for offline use while online",
                "run `cpt fetch` on the project while online".into(),
            ),
            Failure::Offline => (
                format!("{title}, {part}, is not in the cache, and the service failed just now"),
                "try again later",
                "try again later".into(),
            ),
            _ => {
                let host = host(&self.network.address(service)).unwrap_or_else(|| variable.into());
                (
                    format!("cannot download {title}, {part}, from {host}: {failure}"),
                    "check the connection and try again",
                    format!(
                        "check the connection and any proxy or login, and try again (`cpt fetch` prepares a project for work offline, and {variable} chooses a mirror)"
                    ),
                )
            }
        };
        let cure = if *is_for_a_terminal { &terminal_cure } else { cure };
        Error::new(problem, format!("{cure}, choose another source, or name a local file"))
    }
}
