//! CORINE Land Cover, which comes as polygons from an ArcGIS query, a page at a time.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use geo::{Coord, Densify, Euclidean, LineString};
use reqwest::StatusCode;
use serde::{Deserialize, Serialize};

use super::cache::{numbered_files, numbered_name, store};
use super::{Download, Failure, Request, Service};
use crate::error::{Error, Result};
use crate::geometry::{Crs, Raster};
use crate::project::Legend;
use crate::site::burn::cells_inside;
use crate::site::legend::means_no_data;
use crate::site::vector::LONGEST_STEP_DEG;
use crate::site::{DataSource, LandCover};

/// West, south, east and north in thousandths of a degree.
type Envelope = [i64; 4];

/// From the Azores to eastern Turkey, and from the Canaries to the North Cape.
const EUROPE: Envelope = [-32_000, 27_000, 45_500, 72_000];
const MOST_PAGES: usize = 200;
const MOST_SPLITS: u32 = 4;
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

    /// The three-digit codes on the mesh, with no data outside the countries that take part.
    pub fn corine(&self) -> Result<(Raster<u16>, DataSource)> {
        let mut codes = Raster::filled(self.grid, LandCover::NO_DATA);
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
            let rings = rings.into_iter().map(convert).collect::<Result<Vec<_>>>()?;
            cells_inside(self.grid, rings.iter().flat_map(LineString::lines), |cell| {
                codes[cell] = code
            });
        }
        Ok((codes, DataSource::of_service("land_cover", Service::Corine)))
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
        let patches = self
            .query(envelope, 0)
            .map_err(|failure| self.error(Service::Corine, PART, &failure))?;
        let path = folder.join(numbered_name(envelope, ".json.gz"));
        store(&path, &pack(&patches).map_err(|source| Error::io("write", &path, &source))?)?;
        Ok(patches)
    }

    /// The service fails on a box with too much in it, so a box that fails is asked for in quarters.
    fn query(&self, envelope: Envelope, splits: u32) -> std::result::Result<Vec<Patch>, Failure> {
        match self.pages(envelope, if splits < MOST_SPLITS { 3 } else { 1 }) {
            Err(Failure::Status { status, .. })
                if matches!(status.as_u16(), 500 | 504) && splits < MOST_SPLITS =>
            {
                let [west, south, east, north] = envelope;
                let (lon, lat) = (west.midpoint(east), south.midpoint(north));
                let quarters = [
                    [west, south, lon, lat],
                    [lon, south, east, lat],
                    [west, lat, lon, north],
                    [lon, lat, east, north],
                ];
                let mut patches = Vec::new();
                for quarter in quarters {
                    patches.extend(self.query(quarter, splits + 1)?);
                }
                Ok(patches)
            }
            outcome => outcome,
        }
    }

    fn pages(&self, envelope: Envelope, attempts: u32) -> std::result::Result<Vec<Patch>, Failure> {
        let geometry = envelope.map(|edge| (edge as f64 / 1e3).to_string()).join(",");
        let mut patches = Vec::new();
        for _ in 0..MOST_PAGES {
            let url = format!(
                "{}/query?where=1%3D1&geometry={geometry}&geometryType=esriGeometryEnvelope&inSR=4326&outSR=4326\
                 &spatialRel=esriSpatialRelIntersects&outFields=Code_18&returnGeometry=true&f=geojson\
                 &resultOffset={}&resultRecordCount=1000",
                self.network.address(Service::Corine),
                patches.len()
            );
            let body =
                self.request(Service::Corine, PART, &Request { attempts, ..Request::new(url) })?;
            let body =
                body.ok_or(Failure::Status { status: StatusCode::NOT_FOUND, retry_after: None })?;
            let (page, has_more) = read_page(&body.bytes)?;
            let is_stuck = page.is_empty();
            patches.extend(page);
            match (has_more, is_stuck) {
                (false, _) => return Ok(patches),
                (true, true) => break,
                (true, false) => {}
            }
        }
        Err(Failure::Unusable("the server's pages do not come to an end".into()))
    }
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
    serde_json::from_reader(BufReader::new(GzDecoder::new(File::open(path).ok()?))).ok()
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
    geometry: Outline,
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
            Outline::Polygon(rings) => rings,
            Outline::MultiPolygon(polygons) => polygons.concat(),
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
