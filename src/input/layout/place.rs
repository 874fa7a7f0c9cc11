//! Checks turbines, and puts them on the globe and then in the working system.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use geo::{Destination, Distance, Haversine, Point};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::errors::GIVE_CRS;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Crs, LonLat, UtmZone, Xy, turn_deg, wrap_azimuth_deg};
use crate::input::land::is_land;
use crate::input::text::quoted;
use crate::project::Turbine;
use crate::statistics::median;
use crate::words::listed;

pub const HUB_HEIGHTS_M: RangeInclusive<f64> = 1.0..=1000.0;
/// Whole countries use a UTM zone some way beyond its edge, as Norway does zone 33.
const NEAR_THE_AREA_M: f64 = 300_000.0;
const FAR_FROM_THE_AREA_M: f64 = 1_000_000.0;
/// Few farms are built farther out than this.
const OPEN_SEA_M: f64 = 100_000.0;
const STRAY_M: f64 = 20_000.0;
const LOST_M: f64 = 300_000.0;
const LOCAL_M: f64 = 20_000.0;
const SAME_POSITION_M: f64 = 1.0;

/// The turbines of a campaign, checked and in the working system.
#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// The working system.
    pub crs: Crs,
    /// Each has a name of its own, and a hub height or `z`.
    pub turbines: Vec<Turbine>,
    pub warnings: Vec<String>,
    /// The other reading of a file whose Z was taken as the ground: with Z as the hub.
    pub(super) with_z_as_hub: Option<Arc<Self>>,
}

/// At least one turbine, in the system of its source.
pub struct Unplaced {
    pub crs: Crs,
    pub turbines: Vec<Turbine>,
    /// Where each turbine is in its source.
    pub places: Vec<String>,
    /// False for degrees under titles such as x and y, which people write in either order.
    pub axes_are_named: bool,
    pub warnings: Vec<String>,
}

impl Unplaced {
    pub fn place(mut self, hub_height_m: Option<f64>, working: Option<Crs>) -> Result<Layout> {
        self.complete_names()?;
        let middle = self.check_where_it_lands()?;
        let centre = self.centre(middle)?;
        self.complete_heights(hub_height_m)?;

        let crs = working.unwrap_or_else(|| UtmZone::containing(centre).crs());
        crs.xy(centre)
            .and_then(|site| crs.check_as_working_system(site))
            .map_err(|error| error.of_setting("crs"))?;
        for (turbine, place) in self.turbines.iter_mut().zip(&self.places) {
            let converted = self.crs.transform(turbine.xy().into(), &crs);
            [turbine.x, turbine.y] = converted.map_err(|error| error.at(place))?;
        }
        self.warn_of_twins();
        Ok(Layout { crs, turbines: self.turbines, warnings: self.warnings, with_z_as_hub: None })
    }

    /// Numbers the turbines that have no name, and refuses a name that is used twice.
    fn complete_names(&mut self) -> Result<()> {
        let digits = self.turbines.len().to_string().len().max(2);
        let has_names = self.turbines.iter().any(|turbine| !turbine.name.is_empty());
        let mut places = HashMap::new();
        let named =
            self.turbines.iter().zip(&self.places).filter(|(turbine, _)| !turbine.name.is_empty());
        for (Turbine { name, .. }, place) in named {
            if let Some(first) = places.insert(name.clone(), place) {
                let problem =
                    format!("the name {} is a duplicate of that in {first}", quoted(name));
                return Err(Error::new(problem, "give each turbine a name of its own").at(place));
            }
        }
        let mut numbered = Vec::new();
        for (i, turbine) in
            self.turbines.iter_mut().enumerate().filter(|(_, turbine)| turbine.name.is_empty())
        {
            turbine.name = format!("T{:0digits$}", i + 1);
            while places.contains_key(&turbine.name) {
                turbine.name.push('b');
            }
            numbered.push(format!("{} in {}", turbine.name, self.places[i]));
        }
        if has_names && !numbered.is_empty() {
            self.warnings
                .push(format!("turbines with no name were given one: {}", listed(numbered)));
        }
        Ok(())
    }

    fn complete_heights(&mut self, default_m: Option<f64>) -> Result<()> {
        let check = |height_m: f64| {
            let (lowest, highest) = HUB_HEIGHTS_M.into_inner();
            let cure = format!("give it in metres above the ground, from {lowest} to {highest}");
            let refuse =
                || Error::new(format!("a hub height of {height_m} m is not possible"), cure);
            HUB_HEIGHTS_M.contains(&height_m).then_some(()).ok_or_else(refuse)
        };
        default_m.map_or(Ok(()), check).map_err(|error| error.of_setting("turbines.hub_height"))?;
        let has_heights =
            self.turbines.iter().any(|turbine| turbine.hub_height_m.or(turbine.z).is_some());
        for (turbine, place) in self.turbines.iter_mut().zip(&self.places) {
            match (turbine.hub_height_m, turbine.z, default_m) {
                (Some(height_m), ..) => check(height_m).map_err(|error| error.at(place))?,
                (None, Some(_), _) => {}
                (None, None, Some(_)) => turbine.hub_height_m = default_m,
                (None, None, None) => {
                    let cure = "give one with hub_height under [turbines] or with --hub-height, or in a column titled \"hub height\"";
                    let error = if has_heights {
                        Error::new(format!("{} has no hub height", quoted(&turbine.name)), cure)
                            .at(place)
                    } else {
                        Error::new("the layout gives no hub heights", cure)
                    };
                    return Err(error.of_setting("turbines.hub_height"));
                }
            }
        }
        Ok(())
    }

    /// Judges the system and the order of the axes by the median position, which one slip cannot
    /// move, and returns that position.
    fn check_where_it_lands(&mut self) -> Result<LonLat> {
        let x = median(self.turbines.iter().map(|turbine| turbine.x)).unwrap_or(f64::NAN);
        let y = median(self.turbines.iter().map(|turbine| turbine.y)).unwrap_or(f64::NAN);
        let crs = &self.crs;
        let area = crs.spatial_ref()?.area_of_use().map(|area| {
            [
                area.west_lon_degree,
                area.south_lat_degree,
                area.east_lon_degree,
                area.north_lat_degree,
            ]
        });
        let outside_m = |at| area.map_or(0.0, |area| distance_to_area_m(at, area));
        let lands = on_the_globe(crs, Xy::new(x, y));
        let swapped =
            on_the_globe(crs, Xy::new(y, x)).filter(|&at| outside_m(at) < NEAR_THE_AREA_M);
        let fault = |problem: String| {
            let error = match swapped {
                Some(swapped) => Error::new(
                    format!("{problem}, but with x and y swapped it would be at {swapped}"),
                    format!(
                        "title the columns the other way round, or as longitude and latitude; or name the right system {GIVE_CRS}"
                    ),
                ),
                None => {
                    Error::new(problem, format!("name the system that the layout is in {GIVE_CRS}"))
                }
            };
            Err(error.of_setting("turbines.crs"))
        };
        let Some(lands) = lands else {
            return fault(format!("in {crs} the farm at {x}, {y} is nowhere on Earth"));
        };
        let found = format!("in {crs} the farm lands at {lands}");
        // Studies place their farms round an origin of their own.
        let has_origin = self.turbines.iter().any(|turbine| turbine.xy() == Xy::default());
        if area.is_some()
            && !crs.is_geographic()
            && (has_origin || x.hypot(y) < LOCAL_M && !is_land(lands))
        {
            let problem =
                format!("{found}, and its positions look like metres from an origin of its own");
            let cure = format!(
                "give map coordinates, or name a system with that origin {GIVE_CRS}, such as \"+proj=tmerc +lat_0=55.5 +lon_0=8.2 +datum=WGS84\""
            );
            return Err(Error::new(problem, cure).of_setting("turbines.crs"));
        }
        let swapped_on_land = swapped.filter(|&at| at.lat_deg > -60.0 && is_land(at));
        if outside_m(lands) > NEAR_THE_AREA_M {
            let problem =
                format!("{found}, {:.0} km outside that system's area", outside_m(lands) / 1000.0);
            if outside_m(lands) > FAR_FROM_THE_AREA_M || swapped_on_land.is_some() {
                return fault(problem);
            }
            self.warnings.push(format!("{problem}; check the coordinate system"));
        } else if !is_land(lands) {
            if !self.axes_are_named && swapped_on_land.is_some() && is_open_sea(lands) {
                return fault(format!("{found}, far out at sea"));
            }
            let hint = swapped_on_land.map(|at| {
                format!(" and whether x and y are swapped, which would put it on land at {at}")
            });
            self.warnings.push(format!(
                "{found}, at sea; unless it is offshore, check the coordinate system{}",
                hint.unwrap_or_default()
            ));
        } else if let Some(other) = swapped_on_land.filter(|_| !self.axes_are_named) {
            self.warnings.push(format!("{found}, with x as the longitude; swapped, it would be at {other}. Title the columns longitude and latitude"));
        }
        Ok(lands)
    }

    /// The centre of the box round the turbines, after a look for any that a slip has thrown far
    /// from `middle`.
    fn centre(&mut self, middle: LonLat) -> Result<LonLat> {
        let positions: Vec<_> =
            self.turbines.iter().map(|turbine| on_the_globe(&self.crs, turbine.xy())).collect();
        let away_m = |at: &Option<LonLat>| at.map_or(f64::INFINITY, |at| distance_m(at, middle));
        let usual_m = median(positions.iter().map(away_m)).unwrap_or(0.0);
        let mut strays = Vec::new();
        for ((turbine, place), at) in self.turbines.iter().zip(&self.places).zip(&positions) {
            let name = quoted(&turbine.name);
            let whereabouts = match away_m(at) {
                f64::INFINITY => format!("{name} is nowhere on Earth"),
                away_m if away_m > STRAY_M.max(10.0 * usual_m) => {
                    format!("{name} is {:.0} km from the other turbines", away_m / 1000.0)
                }
                _ => continue,
            };
            if away_m(at) > LOST_M {
                let cure = "look for a lost digit or sign, or swapped coordinates";
                return Err(Error::new(whereabouts, cure).at(place));
            }
            strays.push(whereabouts);
        }
        if !strays.is_empty() {
            self.warnings.push(format!("{}; check the coordinates", listed(strays)));
        }
        // Longitudes count from the middle, so that a farm may lie across the antimeridian.
        let offsets = positions
            .iter()
            .flatten()
            .map(|at| Xy::new(turn_deg(middle.lon_deg, at.lon_deg), at.lat_deg));
        let offset = Bounds::around(offsets).map(Bounds::centre).unwrap_or_default();
        Ok(LonLat { lon_deg: turn_deg(0.0, middle.lon_deg + offset.x), lat_deg: offset.y })
    }

    /// Two heights at one position are a mast's, and no mistake.
    fn warn_of_twins(&mut self) {
        let at = |turbine: &Turbine| {
            [turbine.x, turbine.y, turbine.z.or(turbine.hub_height_m).unwrap_or(0.0)]
        };
        let mut seen: RTree<GeomWithData<[f64; 3], &str>> = RTree::new();
        let mut twins = Vec::new();
        for turbine in &self.turbines {
            let twin = seen
                .locate_within_distance(at(turbine), SAME_POSITION_M.powi(2))
                .next()
                .map(|twin| twin.data);
            match twin {
                Some(twin) => twins.push(format!("{} and {}", quoted(twin), quoted(&turbine.name))),
                None => seen.insert(GeomWithData::new(at(turbine), &turbine.name)),
            }
        }
        if !twins.is_empty() {
            self.warnings.push(format!(
                "these turbines are at the same position: {}; remove any duplicate",
                listed(twins)
            ));
        }
    }
}

/// `None` also where a projection wraps round, and gives a position that does not lead back.
fn on_the_globe(crs: &Crs, position: Xy) -> Option<LonLat> {
    let at = crs
        .lon_lat(position)
        .ok()
        .filter(|at| at.lat_deg.abs() <= 90.0 && at.lon_deg.abs() <= 360.0)?;
    // In metres this is loose enough for any datum shift; in degrees it lets 0 to 360 pass.
    (crs.xy(at).ok()?.distance_m(position) < 1000.0).then_some(at)
}

fn distance_to_area_m(at: LonLat, [west, south, east, north]: [f64; 4]) -> f64 {
    let width_deg = if east < west { east - west + 360.0 } else { east - west };
    let lat_deg = at.lat_deg.max(south).min(north);
    let is_between = wrap_azimuth_deg(at.lon_deg - west) <= width_deg;
    let edges = if is_between { [at.lon_deg; 2] } else { [west, east] };
    edges
        .map(|lon_deg| distance_m(at, LonLat { lon_deg, lat_deg }))
        .into_iter()
        .fold(f64::INFINITY, f64::min)
}

fn is_open_sea(at: LonLat) -> bool {
    let rings_m = (1..=10).map(|ring| f64::from(ring) * OPEN_SEA_M / 10.0);
    let mut around = rings_m.flat_map(|ring_m| {
        (0..72).map(move |step| Haversine.destination(point(at), f64::from(step) * 5.0, ring_m))
    });
    !around.any(|near| is_land(LonLat { lon_deg: near.x(), lat_deg: near.y() }))
}

fn distance_m(from: LonLat, to: LonLat) -> f64 {
    Haversine.distance(point(from), point(to))
}

fn point(at: LonLat) -> Point {
    Point::new(at.lon_deg, at.lat_deg)
}
