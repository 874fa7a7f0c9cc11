//! Coordinate systems, and the transforms between them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;
use std::sync::Arc;

use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};
use geo::{Bearing, Distance, Geodesic};
use proj::Proj;

use super::{LonLat, Xy, turn_deg};
use crate::error::{Error, Result};

/// The most that a working system may stretch distances at the site.
const MAX_SCALE_ERROR: f64 = 0.005;
/// The step over which scale and convergence are measured.
const PROBE_M: f64 = 100.0;

/// A coordinate system that PROJ knows. Its axes are always east then north.
///
/// It holds text only, so it can cross threads, which GDAL's and PROJ's handles cannot.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Crs {
    definition: Arc<str>,
}

impl Crs {
    /// Reads a code (`EPSG:32630`, or just `32630`), a PROJ string or WKT.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let definition = match text.split_once(':') {
            None if text.parse::<u32>().is_ok() => format!("EPSG:{text}"),
            Some((authority, code)) if is_word(authority.trim()) && is_word(code.trim()) => {
                format!("{}:{}", authority.trim().to_uppercase(), code.trim())
            }
            _ if text.starts_with('+') && !text.contains("type=crs") => format!("{text} +type=crs"),
            _ => text.to_owned(),
        };
        let crs = Self { definition: definition.into() };
        let spatial_ref = crs.spatial_ref()?;
        if spatial_ref.is_projected() || spatial_ref.is_geographic() {
            Ok(crs)
        } else {
            Err(crs.unknown())
        }
    }

    /// The system of a GDAL dataset or layer.
    pub fn from_spatial_ref(spatial_ref: &SpatialRef) -> Result<Self> {
        let definition = spatial_ref.authority().or_else(|_| spatial_ref.to_wkt());
        Self::parse(&definition.unwrap_or_default())
    }

    pub fn wgs84() -> Self {
        Self::from_epsg(4326)
    }

    /// A system whose code is known to exist. Users' text goes through [`Crs::parse`].
    pub fn from_epsg(code: u32) -> Self {
        Self { definition: format!("EPSG:{code}").into() }
    }

    /// Text that [`Crs::parse`] reads back.
    pub fn definition(&self) -> &str {
        &self.definition
    }

    pub fn epsg(&self) -> Option<u32> {
        self.definition.strip_prefix("EPSG:")?.parse().ok()
    }

    /// The system's name, such as "WGS 84 / UTM zone 30N".
    pub fn name(&self) -> String {
        let name = self.spatial_ref().ok().and_then(|spatial_ref| spatial_ref.name());
        name.filter(|name| name != "unknown").unwrap_or_else(|| self.definition.to_string())
    }

    pub fn is_geographic(&self) -> bool {
        self.spatial_ref().is_ok_and(|spatial_ref| spatial_ref.is_geographic())
    }

    /// A handle for GDAL, with its axes east then north.
    pub fn spatial_ref(&self) -> Result<SpatialRef> {
        let text = self.definition();
        let is_code = text
            .split_once(':')
            .is_some_and(|(authority, code)| is_word(authority) && is_word(code));
        // GDAL's general parser also takes file names and web addresses, so it gets codes only.
        let parsed = if is_code {
            SpatialRef::from_definition(text)
        } else if text.starts_with('+') {
            SpatialRef::from_proj4(text)
        } else {
            SpatialRef::from_wkt(text)
        };
        let mut spatial_ref = parsed.map_err(|_| self.unknown())?;
        spatial_ref.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
        Ok(spatial_ref)
    }

    /// Coordinates in this system, in its own units, as coordinates in `target`.
    pub fn transform(&self, coordinates: [f64; 2], target: &Self) -> Result<[f64; 2]> {
        thread_local! {
            /// Making a transform takes tens of milliseconds, using it a microsecond.
            static TRANSFORMS: RefCell<HashMap<(Crs, Crs), Proj>> = RefCell::default();
        }
        if self == target {
            return Ok(coordinates);
        }
        let [x, y] = coordinates;
        let converted = TRANSFORMS.with_borrow_mut(|transforms| {
            let transform = match transforms.entry((self.clone(), target.clone())) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new
                    .insert(Proj::new_known_crs(&self.definition, &target.definition, None).ok()?),
            };
            transform.convert((x, y)).ok().filter(|(x, y)| x.is_finite() && y.is_finite())
        });
        converted.map(<[f64; 2]>::from).ok_or_else(|| {
            let problem = format!("{x}, {y} cannot be converted from {self} to {target}");
            Error::new(problem, "check the coordinate system, and that x and y are not swapped")
        })
    }

    pub fn lon_lat(&self, position: Xy) -> Result<LonLat> {
        let [lon_deg, lat_deg] = self.transform(position.into(), &Self::wgs84())?;
        Ok(LonLat { lon_deg, lat_deg })
    }

    pub fn xy(&self, lon_lat: LonLat) -> Result<Xy> {
        Self::wgs84().transform([lon_lat.lon_deg, lon_lat.lat_deg], self).map(Xy::from)
    }

    /// The meridian convergence: the true azimuth of grid north. Add it to a grid azimuth to get a
    /// true one.
    pub fn convergence_deg(&self, position: Xy) -> Result<f64> {
        let (_, bearing_deg) = self.probe(position, 0.0)?;
        Ok(turn_deg(0.0, bearing_deg))
    }

    /// Refuses a system in which distances or angles at `site` would be wrong.
    pub fn check_as_working_system(&self, site: Xy) -> Result<()> {
        let refuse = |fault: String| {
            let cure = "leave crs out to work in the site's UTM zone, or choose a conformal system in metres";
            Err(Error::new(format!("{self} {fault}"), cure).of_setting("crs"))
        };
        let spatial_ref = self.spatial_ref()?;
        if !spatial_ref.is_projected() || (spatial_ref.linear_units() - 1.0).abs() > 1e-9 {
            return refuse("is not in metres".into());
        }
        let probes = [self.probe(site, 0.0)?, self.probe(site, 45.0)?, self.probe(site, 90.0)?];
        let error =
            probes.iter().map(|(true_m, _)| (PROBE_M / true_m - 1.0).abs()).fold(0.0, f64::max);
        if error > MAX_SCALE_ERROR {
            return refuse(format!(
                "has its scale off by {:.1} % at this site, more than 0.5 %",
                error * 100.0
            ));
        }
        let [(_, north_deg), _, (_, east_deg)] = probes;
        if (turn_deg(north_deg, east_deg) - 90.0).abs() > 0.05 {
            return refuse("does not keep angles true at this site".into());
        }
        Ok(())
    }

    /// The true length and bearing of a short step from `position` along a grid azimuth.
    fn probe(&self, position: Xy, azimuth_deg: f64) -> Result<(f64, f64)> {
        let (east, north) = azimuth_deg.to_radians().sin_cos();
        let ahead = Xy::new(position.x + PROBE_M * east, position.y + PROBE_M * north);
        let on_globe = |xy| self.lon_lat(xy).map(|at| geo::Point::new(at.lon_deg, at.lat_deg));
        let (start, end) = (on_globe(position)?, on_globe(ahead)?);
        Ok((Geodesic.distance(start, end), Geodesic.bearing(start, end)))
    }

    fn unknown(&self) -> Error {
        let shown: String = self.definition.chars().take(60).collect();
        Error::new(
            format!("{shown:?} is not a known coordinate system for maps"),
            "give a code such as \"EPSG:32630\", a PROJ string or WKT",
        )
    }
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '+'))
}

/// The code where there is one, else the name.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.epsg().is_some() {
            f.write_str(&self.definition)
        } else {
            f.write_str(&self.name())
        }
    }
}

/// A UTM zone with its latitude band, shown as "30U".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UtmZone {
    pub number: u32,
    pub band: char,
}

impl UtmZone {
    /// The regular six-degree zone, without the exceptions round Norway and Svalbard: those would
    /// put a site farther from its central meridian.
    pub fn containing(position: LonLat) -> Self {
        const BANDS: &[u8] = b"CDEFGHJKLMNPQRSTUVWX";
        let number = (super::wrap_azimuth_deg(position.lon_deg + 180.0) / 6.0) as u32 + 1;
        let band = (((position.lat_deg + 80.0) / 8.0) as usize).min(BANDS.len() - 1);
        Self { number, band: char::from(BANDS[band]) }
    }

    pub fn crs(self) -> Crs {
        Crs::from_epsg(if self.band >= 'N' { 32600 } else { 32700 } + self.number)
    }
}

impl fmt::Display for UtmZone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.number, self.band)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_published_portuguese_pair_converts() {
        let at = Crs::parse("epsg: 3763").unwrap().lon_lat(Xy::new(34_910.565, 5_638.862)).unwrap();
        assert!(
            (at.lat_deg - 39.718_331_8).abs() < 1e-7 && (at.lon_deg + 7.725_958_7).abs() < 1e-7
        );
    }

    #[test]
    fn grid_north_leans_west_on_the_west_side_of_a_zone() {
        let convergence = Crs::from_epsg(32633).convergence_deg(Xy::new(300_949.0, 4_187_853.0));
        assert!((convergence.unwrap() + 1.39).abs() < 0.01);
    }

    #[test]
    fn systems_that_distort_the_site_are_refused() {
        let scotland = LonLat { lon_deg: -2.43, lat_deg: 55.8 };
        let check = |code| {
            let crs = Crs::from_epsg(code);
            crs.check_as_working_system(crs.xy(scotland).unwrap())
                .map_err(|error| error.to_string())
        };
        assert_eq!((check(32630), check(27700)), (Ok(()), Ok(())));
        assert!(check(3857).unwrap_err().contains("scale"));
        assert!(check(4326).unwrap_err().contains("metres"));
        assert!(check(3035).unwrap_err().contains("angles"));
    }

    #[test]
    fn only_definitions_are_read_never_files() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), "+proj=utm +zone=30 +datum=WGS84").unwrap();
        assert!(Crs::parse(file.path().to_str().unwrap()).is_err());
        assert!(Crs::parse("+proj=utm +zone=30 +datum=WGS84").is_ok());
        for bad in ["", "EPSG:999999", "EPSG:5703", "\0"] {
            assert!(Crs::parse(bad).is_err(), "{bad:?}");
        }
    }

    #[test]
    fn zones_carry_their_latitude_band() {
        let zone = |lon_deg, lat_deg| UtmZone::containing(LonLat { lon_deg, lat_deg });
        assert_eq!(zone(-2.43, 55.8).to_string(), "30U");
        assert_eq!(zone(-70.01, -32.65).crs().epsg(), Some(32719));
        assert_eq!(zone(180.0, 0.0).crs().epsg(), Some(32601));
    }
}
