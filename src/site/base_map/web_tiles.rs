//! Base maps served as XYZ tiles in Web Mercator.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::fs;
use std::io::Cursor;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use image::imageops::{self, FilterType};
use image::{ImageReader, RgbaImage};

use super::{Picture, View};
use crate::error::{Error, Result};
use crate::files::write_atomically;
use crate::geometry::Crs;
use crate::progress::Progress;
use crate::site::download::{Failure, Network, Request, Service, host};
use crate::site::warp::Warp;

const TILE_PIXELS: u32 = 256;
const MOST_TILES: i64 = 400;
/// Where a tile is missing, one this many zoom levels out may stand in.
const MOST_STAND_IN_LEVELS: u32 = 5;
/// OpenStreetMap asks for 7 days at least. The imagery is of one year and never changes.
const STREETS_HOLD: Duration = Duration::from_secs(30 * 24 * 3600);
const MOST_UNSTORED_TILES: usize = 2000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tile {
    zoom: u32,
    column: i64,
    row: i64,
}

impl Tile {
    /// The tile that holds this one, `levels` of zoom further out.
    fn ancestor(self, levels: u32) -> Self {
        Self { zoom: self.zoom - levels, column: self.column >> levels, row: self.row >> levels }
    }

    fn fill_in(self, address: &str) -> String {
        let side = 1 << self.zoom;
        [
            ("{z}", self.zoom.into()),
            ("{x}", self.column.rem_euclid(side)),
            ("{y}", self.row),
            ("{-y}", side - 1 - self.row),
        ]
        .iter()
        .fold(address.replace("{s}", "a"), |address, (field, number)| {
            address.replace(field, &number.to_string())
        })
    }
}

/// The one host that every tile of `address` comes from; `None` if it is not a tile address.
pub fn host_of(address: &str) -> Option<String> {
    let has_fields = ["{z}", "{x}", "y}"].iter().all(|field| address.contains(field));
    let [one, other] = [Tile { zoom: 0, column: 0, row: 0 }, Tile { zoom: 3, column: 1, row: 2 }]
        .map(|tile| host(&tile.fill_in(address)));
    one.filter(|one| has_fields && Some(one) == other.as_ref())
}

/// Where tiles come from.
#[derive(Clone, Copy)]
pub enum TileSource<'a> {
    Public(Service),
    /// The user's address. Its terms may bar storing tiles, so they stay in memory.
    Own(&'a str),
}

/// One render's requests.
struct Session<'a> {
    source: TileSource<'a>,
    network: &'a Network,
    progress: &'a Progress,
    /// After one failure the server is left in peace, and only the cache is read.
    failure: OnceLock<Failure>,
}

impl<'a> TileSource<'a> {
    pub fn own(address: &'a str) -> Result<Self> {
        host_of(address).map(|_| Self::Own(address)).ok_or_else(|| {
            Error::new(
                "this is not a tile address",
                "give one such as \"https://example.com/{z}/{x}/{y}.png\"",
            )
        })
    }

    pub(super) fn render(self, view: View, network: &Network) -> Result<Picture> {
        let to_world = Warp::new(view.crs, &Crs::wgs84(), view.bounds).then(web_mercator);
        let Some([min, max]) = to_world.extent(view.bounds) else {
            return Ok(view.blank(Some("The base map does not reach this view")));
        };
        let tiles_at = |zoom: u32| {
            let index = |share: f64| (share * f64::from(1 << zoom)).floor() as i64;
            (
                index(min[0])..=index(max[0]),
                index(min[1]).max(0)..=index(max[1]).min((1 << zoom) - 1),
            )
        };
        let pixel_share = to_world.rates(view.bounds.centre())[0] * view.pixel_m()[0];
        let sharpest = if matches!(self, Self::Public(Service::Imagery)) { 14 } else { 19 };
        let fitting = (-(pixel_share * f64::from(TILE_PIXELS)).log2()).round() as u32;
        let is_few = |&zoom: &u32| {
            let (columns, rows) = tiles_at(zoom);
            (columns.end() - columns.start() + 1) * (rows.end() - rows.start() + 1) <= MOST_TILES
        };
        let zoom = (0..=fitting.min(sharpest)).rev().find(is_few).unwrap_or(0);
        let (columns, rows) = tiles_at(zoom);
        let tiles: Vec<Tile> = rows
            .clone()
            .flat_map(|row| columns.clone().map(move |column| Tile { zoom, column, row }))
            .collect();

        let corner = [*columns.start(), *rows.start()];
        let mut canvas =
            RgbaImage::new(columns.count() as u32 * TILE_PIXELS, rows.count() as u32 * TILE_PIXELS);
        let session =
            Session { source: self, network, progress: view.progress, failure: OnceLock::new() };
        let note = session.paste(&tiles, corner, &mut canvas)?;
        let to_canvas = to_world.then(|world| {
            [0, 1].map(|axis| {
                (world[axis] * f64::from(1 << zoom) - corner[axis] as f64) * f64::from(TILE_PIXELS)
            })
        });
        let credit = match self {
            Self::Public(service) => Some(service.about().credit.into()),
            Self::Own(_) => None,
        };
        Ok(Picture { credit, note, ..view.project(&canvas, &to_canvas) })
    }
}

/// Longitude and latitude as shares of the world's square, from its north-west corner.
fn web_mercator([lon_deg, lat_deg]: [f64; 2]) -> [f64; 2] {
    [lon_deg / 360.0 + 0.5, 0.5 - lat_deg.clamp(-89.0, 89.0).to_radians().tan().asinh() / TAU]
}

impl Session<'_> {
    /// Pastes `tiles`, or coarser stand-ins, into `canvas`. Returns a note on any that are missing.
    fn paste(
        &self,
        tiles: &[Tile],
        corner: [i64; 2],
        canvas: &mut RgbaImage,
    ) -> Result<Option<String>> {
        let mut missing = tiles.to_vec();
        let mut inexact = 0;
        let zoom = tiles.first().map_or(0, |tile| tile.zoom);
        for levels in 0..=MOST_STAND_IN_LEVELS.min(zoom) {
            let images =
                self.load_all(&missing.iter().map(|tile| tile.ancestor(levels)).collect())?;
            missing.retain(|tile| {
                let Some(image) = images.get(&tile.ancestor(levels)) else { return true };
                let side = TILE_PIXELS >> levels;
                let [left, top] = [tile.column, tile.row]
                    .map(|index| index.rem_euclid(1 << levels) as u32 * side);
                let part =
                    at_tile_size(imageops::crop_imm(image, left, top, side, side).to_image());
                let place = |index: i64, first: i64| (index - first) * i64::from(TILE_PIXELS);
                imageops::replace(
                    canvas,
                    &part,
                    place(tile.column, corner[0]),
                    place(tile.row, corner[1]),
                );
                false
            });
            inexact = inexact.max(missing.len());
            if missing.is_empty() {
                break;
            }
        }
        let cause = self
            .failure
            .get()
            .map_or_else(|| "the server has no tiles here".into(), Failure::to_string);
        Ok(match missing.len() {
            // A server without tiles this sharp is no fault.
            0 if inexact == 0 || self.failure.get().is_none() => None,
            0 => Some(format!("The base map is less sharp than it could be: {cause}")),
            count if count == tiles.len() => Some(format!("No base map: {cause}")),
            _ => Some(format!("Part of the base map is missing: {cause}")),
        })
    }

    fn load_all(&self, tiles: &BTreeSet<Tile>) -> Result<BTreeMap<Tile, RgbaImage>> {
        self.progress.begin("Loading the base map", tiles.len() as u64)?;
        let tiles: Vec<_> = tiles.iter().collect();
        let (next, images) = (AtomicUsize::new(0), Mutex::new(BTreeMap::new()));
        let connections =
            if matches!(self.source, TileSource::Public(Service::Streets)) { 2 } else { 4 };
        // Threads of their own, since waiting on the network would starve rayon's.
        std::thread::scope(|scope| {
            for _ in 0..connections {
                scope.spawn(|| {
                    while let Some(&&tile) = tiles.get(next.fetch_add(1, Relaxed))
                        && self.progress.advance(1).is_ok()
                    {
                        let image = self.load(tile).map(|image| (tile, image));
                        images.lock().unwrap_or_else(PoisonError::into_inner).extend(image);
                    }
                });
            }
        });
        self.progress.check()?;
        Ok(images.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn load(&self, tile: Tile) -> Option<RgbaImage> {
        match self.source {
            TileSource::Public(service) => self.load_through_disk(service, tile),
            TileSource::Own(address) => self.load_through_memory(tile.fill_in(address)),
        }
    }

    fn load_through_disk(&self, service: Service, tile: Tile) -> Option<RgbaImage> {
        let name = tile.fill_in(if service == Service::Streets {
            "{z}/{x}/{y}.png"
        } else {
            "{z}/{y}/{x}.jpg"
        });
        let path = self.network.folder(service).join(&name);
        let cached = fs::read(&path).ok().and_then(|bytes| decode(&bytes));
        let age = || fs::metadata(&path).ok()?.modified().ok()?.elapsed().ok();
        if cached.is_some()
            && (service != Service::Streets || age().is_none_or(|age| age < STREETS_HOLD))
        {
            return cached;
        }
        let Ok(Some((bytes, image))) =
            self.request(format!("{}/{name}", self.network.address(service)))
        else {
            return cached;
        };
        // The picture is worth showing even if it cannot be kept.
        if let Err(error) = write_atomically(&path, &bytes) {
            log::warn!("a map tile is not kept: {error}");
        }
        Some(image)
    }

    fn load_through_memory(&self, url: String) -> Option<RgbaImage> {
        let memory = || self.network.unstored_tiles.lock().unwrap_or_else(PoisonError::into_inner);
        let known = memory().get(&url).cloned();
        if let Some(bytes) = known {
            return decode(&bytes?);
        }
        let (bytes, image) = self.request(url.clone()).ok()?.unzip();
        let mut memory = memory();
        if memory.len() >= MOST_UNSTORED_TILES {
            memory.clear();
        }
        memory.insert(url, bytes);
        image
    }

    /// `None` if the server has no such tile.
    fn request(&self, url: String) -> std::result::Result<Option<(Vec<u8>, RgbaImage)>, &Failure> {
        if let Some(failure) = self.failure.get() {
            return Err(failure);
        }
        let request = Request { most_bytes: 8_000_000, attempts: 2, ..Request::new(url) };
        let answer = self.network.get(&request, None, self.progress).and_then(|body| {
            let Some(body) = body else { return Ok(None) };
            let image = decode(&body.bytes)
                .ok_or_else(|| Failure::wrong_content(&body.bytes, "a PNG or JPEG picture"))?;
            Ok(Some((body.bytes, image)))
        });
        answer.map_err(|failure| {
            // The system's words for a failed connection can name the host, and a key may be in it.
            let is_connection = matches!(failure, Failure::Connection(_) | Failure::Silence);
            self.failure.get_or_init(|| {
                if is_connection { Failure::Connection("no connection".into()) } else { failure }
            })
        })
    }
}

fn decode(bytes: &[u8]) -> Option<RgbaImage> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?;
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(2048), Some(2048));
    reader.limits(limits);
    Some(at_tile_size(reader.decode().ok()?.into_rgba8()))
}

fn at_tile_size(image: RgbaImage) -> RgbaImage {
    if image.dimensions() == (TILE_PIXELS, TILE_PIXELS) {
        image
    } else {
        imageops::resize(&image, TILE_PIXELS, TILE_PIXELS, FilterType::Triangle)
    }
}
