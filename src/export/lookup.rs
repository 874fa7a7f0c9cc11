//! What several formats ask of a plan.

use geo::{Geometry, LineString};

use crate::cartography::ink;
use crate::geometry::{Beam, Xyz};
use crate::placement::Verdict;
use crate::plan::{Analysis, Design, Plan, RoomToMove, Search, System};
use crate::pointing_calibration::position_of;
use crate::points::Point;
use crate::project::{AreaKind, Target};
use crate::quality::Uncertainty;
use crate::site::Site;

pub const MEASURED: &str = "measured";
pub const MISSED: &str = "missed";

pub fn status(design: &Design, point: usize) -> &'static str {
    if design.system_of(point).is_some() { MEASURED } else { MISSED }
}

pub fn turbine_names<'a>(analysis: &'a Analysis, point: &Point) -> Vec<&'a str> {
    point.turbines.iter().map(|&turbine| analysis.cover.turbines[turbine].name.as_str()).collect()
}

/// The index of the point that represents each turbine.
pub fn point_of_each_turbine(analysis: &Analysis) -> Vec<Option<usize>> {
    let mut points = vec![None; analysis.cover.turbines.len()];
    for (index, point) in analysis.points().iter().enumerate() {
        point.turbines.iter().for_each(|&turbine| points[turbine] = Some(index));
    }
    points
}

/// Every lidar of a design as its system, its index there, and its colour.
pub fn coloured_lidars(design: &Design) -> impl Iterator<Item = (&System, usize, [u8; 3])> {
    (design.systems.iter())
        .flat_map(|system| (0..system.lidars.len()).map(move |index| (system, index)))
        .enumerate()
        .map(|(overall, (system, index))| (system, index, ink::lidar(overall)))
}

/// The uncertainty at a point for each wind direction; empty where there is no wind vector.
pub fn polar(analysis: &Analysis, point: &Point, verdict: &Verdict) -> Vec<(f64, Uncertainty)> {
    let beams: Vec<Beam> = verdict.sightings.iter().map(|sighting| sighting.beam).collect();
    analysis.climate.uncertainty.polar(&beams, point.height_m)
}

/// The edges and lines of the planner's areas and obstacles. Lone positions have none.
pub fn outlines(site: &Site) -> impl Iterator<Item = (AreaKind, &LineString)> {
    fn lines(shape: &Geometry) -> Vec<&LineString> {
        match shape {
            Geometry::LineString(line) => vec![line],
            Geometry::MultiLineString(lines) => lines.iter().collect(),
            Geometry::Polygon(polygon) => rings(polygon).collect(),
            Geometry::MultiPolygon(polygons) => polygons.iter().flat_map(rings).collect(),
            Geometry::GeometryCollection(shapes) => shapes.iter().flat_map(lines).collect(),
            _ => Vec::new(),
        }
    }
    (site.areas.iter())
        .flat_map(|(kind, shape)| lines(shape).into_iter().map(|line| (*kind, line)))
        .filter(|(_, line)| line.0.len() > 1)
}

/// The outer edge, and then the holes.
pub fn rings(polygon: &geo::Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

/// The room to move of each lidar that has any.
pub fn rooms(plan: &Plan) -> impl Iterator<Item = &RoomToMove> {
    plan.rooms.iter().filter(|room| !room.ground.0.is_empty())
}

/// The alternatives whose points are not the plan's.
pub fn with_own_points(plan: &Plan) -> impl Iterator<Item = &Design> {
    plan.alternatives.iter().filter(|design| design.points() != plan.design.points())
}

/// The hard targets whose height above the sea is known.
pub fn targets(analysis: &Analysis) -> impl Iterator<Item = (&Target, Xyz)> {
    let targets = analysis.project.targets.iter();
    targets.filter_map(|target| Some((target, position_of(target, &analysis.site)?)))
}

/// The result, what is proven about it, and the credits: what a file says of itself.
pub fn notes(plan: &Plan) -> Vec<String> {
    let headline = plan.analysis.result_in_words(&plan.design);
    let credits = plan.analysis.credits().map(str::to_owned);
    [headline].into_iter().chain(plan.search.iter().map(Search::in_words)).chain(credits).collect()
}
