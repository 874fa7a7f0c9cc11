//! The global products that come as tiles: Copernicus DEM, SRTM and WorldCover.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use tempfile::TempDir;

use super::cache::store;
use super::degree_tile::{DegreeTile, cells_in};
use super::{Download, Failure, Request, Service};
use crate::error::{Error, Result};
use crate::geometry::{Crs, Raster};
use crate::site::bands::Theme;
use crate::site::source_raster::SourceRaster;
use crate::site::warp::{Extent, Warp};
use crate::site::{DataSource, share_in_words};

const MOST_TILES: usize = 64;
/// Two bytes a post, at three arc-seconds or at one.
const SRTM_BYTES: [u64; 2] = [2 * 1201 * 1201, 2 * 3601 * 3601];

/// A global raster.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Copernicus,
    Srtm,
    WorldCover,
}

/// A product's tiles over a mesh.
pub struct Tiled {
    pub rasters: Vec<SourceRaster>,
    /// The cells for which the product has no tile, which means open sea.
    pub beyond_tiles: Raster<bool>,
    pub source: DataSource,
    /// The names of the tiles that no service has.
    absent: Vec<String>,
    /// The names of those that came from a coarser service.
    stand_ins: Vec<String>,
    /// Holds the files that the rasters read, so it is dropped after them.
    _scratch: TempDir,
}

impl Tiled {
    /// What the user should know about the tiles that are missing or coarser.
    pub fn warnings(&self, theme: Theme) -> Vec<String> {
        let (name, setting) = (&self.source.name, theme.source_setting().path());
        let cells = &self.beyond_tiles.values;
        let beyond = cells.iter().filter(|&&is_beyond| is_beyond).count();
        let mut warnings = Vec::new();
        if self.rasters.is_empty() {
            warnings.push(format!(
                "{name} has no tile anywhere on the mesh, so all of it is taken to be sea; if the site is on land, check the layout's coordinate system and any mirror's address"
            ));
        } else if beyond > 0 {
            warnings.push(format!(
                "{name} has no tile {}, so {} of the mesh is taken to be sea; if there is land, choose another {setting}",
                self.absent.join(" or "),
                share_in_words(beyond, cells.len())
            ));
        }
        if !self.stand_ins.is_empty() {
            warnings.push(format!(
                "Copernicus DEM GLO-30 has no tile {}, so GLO-90 is used there; its pixels of 90 m hide narrow ridges, so allow more clearance or choose another {setting}",
                self.stand_ins.join(" or ")
            ));
        }
        warnings
    }
}

impl Download<'_> {
    pub fn tiles(&self, product: Product) -> Result<Tiled> {
        // Each tile comes from the first of the services that has it.
        let (role, size_deg, services): (_, _, &[Service]) = match product {
            Product::Copernicus => {
                ("elevation", 1, &[Service::Copernicus30, Service::Copernicus90])
            }
            Product::Srtm => ("elevation", 1, &[Service::Srtm]),
            Product::WorldCover => ("land_cover", 3, &[Service::WorldCover]),
        };
        self.cached_or_wider(|download| {
            let (to_lon_lat, extent) = download.on_the_globe()?;
            let tiles = DegreeTile::covering(extent, size_deg);
            if tiles.len() > MOST_TILES {
                let problem = format!(
                    "the mesh spans {} tiles, more than the limit of {MOST_TILES}",
                    tiles.len()
                );
                return Err(Error::new(
                    problem,
                    "check the layout for a stray turbine, or name a local raster file",
                ));
            }
            let scratch = tempfile::Builder::new().prefix("cpt-").tempdir();
            let scratch =
                scratch.map_err(|source| Error::io("write", &std::env::temp_dir(), &source))?;
            // The record names the mesh's own tiles, whether or not spare ones came with them.
            let needed: Vec<_> = DegreeTile::covering(self.on_the_globe()?.1, size_deg);
            let mut source = DataSource::of_service(role, services[0]);
            let (mut rasters, mut absent, mut stand_ins) = (Vec::new(), Vec::new(), Vec::new());
            for tile in tiles {
                let mut found = services.iter().filter_map(|&service| {
                    let found = download.tile(service, tile, scratch.path()).transpose()?;
                    Some(found.map(|(raster, record)| (service, raster, record)))
                });
                let found = found.next().transpose()?;
                if needed.iter().all(|needed| needed.name() != tile.name()) {
                    continue;
                }
                if let Some((service, raster, record)) = found {
                    stand_ins.extend((service != services[0]).then(|| tile.name()));
                    rasters.push(raster);
                    source.tiles.push(record);
                } else {
                    absent.push(tile);
                    source.tiles.push(format!("{} (no tile: sea)", tile.name()));
                }
            }
            source.name = match stand_ins.len() {
                0 => source.name,
                count if count == rasters.len() => Service::Copernicus90.about().title.into(),
                _ => format!("{} and GLO-90", source.name),
            };
            let beyond_tiles = cells_in(&absent, &to_lon_lat, self.grid);
            let absent = absent.iter().map(|tile| tile.name()).collect();
            Ok(Tiled { rasters, beyond_tiles, source, absent, stand_ins, _scratch: scratch })
        })
    }

    /// The warp from the mesh to longitude and latitude, and the mesh's extent in them.
    pub(super) fn on_the_globe(&self) -> Result<(Warp, Extent)> {
        let warp = Warp::new(self.crs, &Crs::wgs84(), self.grid.bounds());
        let extent = warp.extent(self.grid.bounds());
        let off_the_globe =
            || Error::new("the mesh lies off the globe", "check the layout's coordinate system");
        Ok((warp, extent.ok_or_else(off_the_globe)?))
    }

    /// The tile with the name that its service gives it.
    fn tile(
        &self,
        service: Service,
        tile: DegreeTile,
        scratch: &Path,
    ) -> Result<Option<(SourceRaster, String)>> {
        let (latitude, longitude) = (tile.latitude(), tile.longitude());
        let copernicus = |tenths_of_seconds| {
            let name =
                format!("Copernicus_DSM_COG_{tenths_of_seconds}_{latitude}_00_{longitude}_00_DEM");
            (format!("{name}/{name}.tif"), name)
        };
        let (path, name) = match service {
            Service::Copernicus30 => copernicus(10),
            Service::Copernicus90 => copernicus(30),
            Service::Srtm => (format!("{latitude}/{}.hgt.gz", tile.name()), tile.name()),
            _ => {
                let name = format!("ESA_WorldCover_10m_2021_v200_{}_Map", tile.name());
                (format!("{name}.tif"), name)
            }
        };
        let url = format!("{}/{path}", self.network.address(service));
        let raster = match service {
            Service::Srtm => self.srtm(&name, url, &scratch.join(format!("{name}.hgt"))),
            _ => self.cloud_tiff(service, tile, url, &scratch.join(format!("{name}.tif"))),
        };
        Ok(raster?.map(|raster| (raster, name)))
    }

    fn srtm(&self, name: &str, url: String, copy: &Path) -> Result<Option<SourceRaster>> {
        let cached = self.network.folder(Service::Srtm).join(format!("{name}.hgt.gz"));
        let unpacks = |packed: &[u8]| {
            unpack_srtm(packed, copy).map_err(|source| Error::io("write", copy, &source))
        };
        if !unpacks(&fs::read(&cached).unwrap_or_default())? {
            let Some(body) = self.request_tile(Service::Srtm, name, Request::new(url))? else {
                return Ok(None);
            };
            if !unpacks(&body.bytes)? {
                let failure = Failure::wrong_content(&body.bytes, "an SRTM tile");
                return Err(self.error(Service::Srtm, &format!("tile {name}"), &failure));
            }
            store(&cached, &body.bytes)?;
        }
        SourceRaster::open(copy, &Crs::wgs84()).map(Some)
    }
}

/// Whether `packed` is a whole, undamaged tile, which is then at `copy`.
fn unpack_srtm(packed: &[u8], copy: &Path) -> io::Result<bool> {
    let mut posts = Vec::new();
    let size = MultiGzDecoder::new(packed).take(SRTM_BYTES[1] + 1).read_to_end(&mut posts);
    if !size.is_ok_and(|size| SRTM_BYTES.contains(&(size as u64))) {
        return Ok(false);
    }
    fs::write(copy, posts).map(|()| true)
}

impl DataSource {
    pub(super) fn of_service(role: &'static str, service: Service) -> Self {
        let about = service.about();
        Self {
            role,
            name: about.title.into(),
            tiles: Vec::new(),
            credit: Some(about.credit.into()),
        }
    }
}
