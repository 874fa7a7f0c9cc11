//! Waypoints for the site visit: where the lidars of every design would stand, and the hard targets.

use super::xml::{Element, element, leaf};
use crate::error::Result;
use crate::geometry::LonLat;
use crate::plan::Plan;

pub fn document(plan: &Plan) -> Result<Vec<u8>> {
    let analysis = &plan.analysis;
    let mut waypoints = Vec::new();
    for (index, design) in std::iter::once(&plan.design).chain(&plan.alternatives).enumerate() {
        let (prefix, kind) = match index {
            0 => (String::new(), "Planned lidar"),
            _ => (format!("{}: ", design.name), "Alternative lidar"),
        };
        let headline = analysis.result_in_words(design);
        for lidar in design.lidars() {
            let at = analysis.site.crs.lon_lat(lidar.position.xy())?;
            let ground_z = lidar.mount_height_m.map(|mount_m| lidar.position.z - mount_m);
            let waypoint = waypoint(at)
                .children(ground_z.map(|z| leaf("ele", format!("{z:.1}"))))
                .child(leaf("name", format!("{prefix}{}", lidar.name)))
                .child(leaf("desc", &headline))
                .child(leaf("type", kind));
            waypoints.push(waypoint);
        }
    }
    for target in &analysis.project.targets {
        let place = waypoint(analysis.site.crs.lon_lat(target.xy())?);
        waypoints.push(place.child(leaf("name", &target.name)).child(leaf("type", "Hard target")));
    }
    element("gpx")
        .attr("version", "1.1")
        .attr("creator", "cpt")
        .attr("xmlns", "http://www.topografix.com/GPX/1/1")
        .child(element("metadata").child(leaf("name", &analysis.project.name)))
        .children(waypoints)
        .document(None)
}

fn waypoint(at: LonLat) -> Element {
    element("wpt")
        .attr("lat", format!("{:.7}", at.lat_deg))
        .attr("lon", format!("{:.7}", at.lon_deg))
}
