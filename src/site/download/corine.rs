//! CORINE Land Cover, which comes as polygons from an ArcGIS query, a page at a time.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;
use std::sync::PoisonError;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use geo::{Coord, Densify, Euclidean, LineString};
use reqwest::StatusCode;
use serde::{Deserialize, Serialize};

use super::cache::{numbered_files, numbered_name, store};
use super::{Download, Failure, Request, Service};
use crate::error::{Error, Result};
use crate::geometry::{Crs, Grid, Raster, Xy};
use crate::project::Legend;
use crate::site::burn::cells_inside;
use crate::site::legend::means_no_data;
use crate::site::vector::LONGEST_STEP_DEG;
use crate::site::{DataSource, LandCover};

/// West, south, east and north in thousandths of a degree.
type Envelope = [i64; 4];

/// From the Azores to eastern Turkey, and from the Canaries to the North Cape.
const EUROPE: Envelope = [-32_000, 27_000, 45_500, 72_000];
/// In polygons.
const LARGEST_PAGE: usize = 1000;
const MOST_POLYGONS: usize = 200_000;
const MOST_REQUESTS: usize = 2000;
/// The service moves each outline by up to 5.6 m as it simplifies it, which opens gaps.
const WIDEST_HALF_GAP_M: f64 = 8.0;
/// After a failure, which may have taken minutes, `auto` leaves the service alone for this long.
const REST: Duration = Duration::from_secs(600);
const PART: &str = "this site";

/// One class's polygons, as rings of longitude and latitude.
#[derive(Serialize, Deserialize)]
struct Patch {
    code: u16,
    rings: Vec<Vec<[f64; 2]>>,
}

impl Download<'_> {
    /// Whether the mesh lies where CORINE may cover it.
    pub fn is_in_europe(&self) -> Result<bool> {
        Ok(contains(EUROPE, self.envelope()?))
    }

    /// The same job, but it only looks in the cache if CORINE failed a moment ago.
    pub fn sparing_corine(&self) -> Self {
        let failed = *self.network.corine_failed.lock().unwrap_or_else(PoisonError::into_inner);
        let is_resting = failed.is_some_and(|then| then.elapsed() < REST);
        Self { is_cache_only: self.is_cache_only || is_resting, ..*self }
    }

    /// The three-digit codes on the mesh, with no data outside the countries that take part.
    pub fn corine(&self) -> Result<(Raster<u16>, DataSource)> {
        let mut shapes = Vec::new();
        let wgs84 = Crs::wgs84();
        let (_, [min, max]) = self.on_the_globe()?;
        let [[west, south], [east, north]] = [
            min.map(|edge| edge - 2.0 * LONGEST_STEP_DEG),
            max.map(|edge| edge + 2.0 * LONGEST_STEP_DEG),
        ];
        for Patch { code, rings } in self.cached_or_wider(Self::patches)? {
            self.progress.check()?;
            if means_no_data(Legend::Corine, code) {
                continue;
            }
            let convert = |ring: Vec<[f64; 2]>| {
                let mut ring = LineString::from(ring);
                ring.close();
                let LineString(mut ring) = Euclidean.densify(&ring, LONGEST_STEP_DEG);
                // A polygon can span a country. What lies far outside is folded onto a frame.
                for at in &mut ring {
                    (at.x, at.y) = (at.x.clamp(west, east), at.y.clamp(south, north));
                }
                ring.dedup();
                ring.into_iter()
                    .map(|at| wgs84.transform(at.into(), self.crs).map(Coord::from))
                    .collect::<Result<LineString>>()
            };
            shapes.push((code, rings.into_iter().map(convert).collect::<Result<Vec<_>>>()?));
        }
        Ok((self.burn(&shapes)?, DataSource::of_service("land_cover", Service::Corine)))
    }

    /// A cell whose centre lies in a gap between polygons takes the class just beside it.
    fn burn(&self, shapes: &[(u16, Vec<LineString>)]) -> Result<Raster<u16>> {
        let mut codes = Raster::filled(self.grid, LandCover::NO_DATA);
        let Xy { x, y } = self.grid.north_west;
        for (east, north) in [(0.0, 0.0), (1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)] {
            let north_west = Xy::new(x + east * WIDEST_HALF_GAP_M, y + north * WIDEST_HALF_GAP_M);
            for (code, rings) in shapes {
                self.progress.check()?;
                let edges = rings.iter().flat_map(LineString::lines);
                cells_inside(Grid { north_west, ..self.grid }, edges, |cell| {
                    if codes[cell] == LandCover::NO_DATA {
                        codes[cell] = *code;
                    }
                });
            }
            if !codes.values.contains(&LandCover::NO_DATA) {
                break;
            }
        }
        Ok(codes)
    }

    fn envelope(&self) -> Result<Envelope> {
        let (_, [[west, south], [east, north]]) = self.on_the_globe()?;
        Ok([(west * 1e3).floor(), (south * 1e3).floor(), (east * 1e3).ceil(), (north * 1e3).ceil()]
            .map(|edge| edge as i64))
    }

    fn patches(&self) -> Result<Vec<Patch>> {
        let (envelope, folder) = (self.envelope()?, self.network.folder(Service::Corine));
        let mut covering = numbered_files(&folder, ".json.gz")
            .into_iter()
            .filter(|(held, _)| contains(*held, envelope));
        if let Some(patches) = covering.find_map(|(_, path)| read_cached(&path)) {
            return Ok(patches);
        }
        let patches = self.query(envelope).map_err(|failure| {
            if !matches!(failure, Failure::Cancelled | Failure::Offline) {
                self.network.set_corine_failed(Some(Instant::now()));
            }
            self.error(Service::Corine, PART, &failure)
        })?;
        let path = folder.join(numbered_name(envelope, ".json.gz"));
        store(&path, &pack(&patches).map_err(|source| Error::io("write", &path, &source))?)?;
        Ok(patches)
    }

    /// Polygons come whole, and two large ones on a page make the service fail however small the
    /// box is. So a page that fails is halved, and the pages grow again afterwards.
    fn query(&self, envelope: Envelope) -> std::result::Result<Vec<Patch>, Failure> {
        let (mut patches, mut size) = (Vec::new(), LARGEST_PAGE);
        for _ in 0..MOST_REQUESTS {
            match self.page(envelope, patches.len(), size) {
                Err(failure) if is_overload(&failure) && size > 1 => size /= 2,
                Err(failure) => return Err(failure),
                Ok((page, has_more)) => {
                    let is_stuck = page.is_empty() || patches.len() > MOST_POLYGONS;
                    patches.extend(page);
                    size = LARGEST_PAGE.min(2 * size);
                    match (has_more, is_stuck) {
                        (false, _) => return Ok(patches),
                        (true, true) => break,
                        (true, false) => {}
                    }
                }
            }
        }
        Err(Failure::Unusable("the server's pages do not come to an end".into()))
    }

    fn page(
        &self,
        envelope: Envelope,
        offset: usize,
        size: usize,
    ) -> std::result::Result<(Vec<Patch>, bool), Failure> {
        let geometry = envelope.map(|edge| (edge as f64 / 1e3).to_string()).join(",");
        let url = format!(
            "{}/query?where=1%3D1&geometry={geometry}&geometryType=esriGeometryEnvelope&inSR=4326&outSR=4326\
             &spatialRel=esriSpatialRelIntersects&outFields=Code_18&returnGeometry=true&f=geojson\
             &maxAllowableOffset=0.00005&geometryPrecision=6&orderByFields=OBJECTID\
             &resultOffset={offset}&resultRecordCount={size}",
            self.network.address(Service::Corine),
        );
        // Four minutes of silence are enough, and a page that is too large stays so.
        let repeats_after: fn(&Failure) -> bool = match size {
            1 => |failure| !matches!(failure, Failure::Silence),
            _ => |failure| !matches!(failure, Failure::Silence) && !is_overload(failure),
        };
        let request = Request { attempts: 3, repeats_after, is_query: true, ..Request::new(url) };
        let body = self.request(Service::Corine, PART, &request)?;
        read_page(
            &body
                .ok_or(Failure::Status { status: StatusCode::NOT_FOUND, retry_after: None })?
                .bytes,
        )
    }
}

fn is_overload(failure: &Failure) -> bool {
    matches!(failure, Failure::Status { status, retry_after: None } if matches!(status.as_u16(), 500 | 504))
}

fn contains(outer: Envelope, inner: Envelope) -> bool {
    outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3]
}

fn pack(patches: &[Patch]) -> std::io::Result<Vec<u8>> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&serde_json::to_vec(patches)?)?;
    packer.finish()
}

fn read_cached(path: &Path) -> Option<Vec<Patch>> {
    let read = || -> std::io::Result<_> {
        Ok(serde_json::from_reader(BufReader::new(GzDecoder::new(File::open(path)?)))?)
    };
    read().inspect_err(|error| log::warn!("{} is passed over: {error}", path.display())).ok()
}

#[derive(Deserialize)]
struct Page {
    features: Option<Vec<Feature>>,
    error: Option<ServiceError>,
    #[serde(default, rename = "exceededTransferLimit")]
    has_more: bool,
    /// Some versions of the service put `exceededTransferLimit` in here.
    properties: Option<Box<Page>>,
}

#[derive(Deserialize)]
struct ServiceError {
    code: Option<u16>,
    #[serde(default)]
    message: String,
}

#[derive(Deserialize)]
struct Feature {
    /// `None` if simplifying left nothing of it.
    geometry: Option<Outline>,
    properties: Properties,
}

#[derive(Deserialize)]
struct Properties {
    #[serde(rename = "Code_18", alias = "CODE_18", alias = "code_18")]
    code: serde_json::Value,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "coordinates")]
enum Outline {
    Polygon(Vec<Vec<[f64; 2]>>),
    MultiPolygon(Vec<Vec<Vec<[f64; 2]>>>),
}

/// A page's patches, and whether more pages follow.
fn read_page(bytes: &[u8]) -> std::result::Result<(Vec<Patch>, bool), Failure> {
    let wrong = || Failure::wrong_content(bytes, "a list of land cover polygons");
    let page: Page = serde_json::from_slice(bytes).map_err(|_| wrong())?;
    if let Some(ServiceError { code, message }) = page.error {
        return Err(match code.and_then(|code| StatusCode::from_u16(code).ok()) {
            Some(status) if status.is_server_error() => {
                Failure::Status { status, retry_after: None }
            }
            _ => Failure::Unusable(format!(
                "the server reports an error: {:?}",
                format!("{message:.200}")
            )),
        });
    }
    let patch = |Feature { geometry, properties }| {
        let code = properties.code.to_string().trim_matches('"').trim().parse().ok()?;
        let rings = match geometry {
            None => Vec::new(),
            Some(Outline::Polygon(rings)) => rings,
            Some(Outline::MultiPolygon(polygons)) => polygons.concat(),
        };
        let is_on_the_globe = |[lon, lat]: &[f64; 2]| lon.abs() <= 180.0 && lat.abs() <= 90.0;
        rings.iter().flatten().all(is_on_the_globe).then_some(Patch { code, rings })
    };
    let patches = page.features.and_then(|features| features.into_iter().map(patch).collect());
    Ok((
        patches.ok_or_else(wrong)?,
        page.has_more || page.properties.is_some_and(|inner| inner.has_more),
    ))
}
