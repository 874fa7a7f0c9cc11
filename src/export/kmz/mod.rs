//! A KMZ for Google Earth: the layers draped on the ground, and the beams in the air above them.

mod overlay;

use std::io::{Cursor, Write};

use maud::html;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

pub use overlay::Drape;

use super::lookup::{self, coloured_lidars, rings, status, turbine_names};
use super::picture::{hex, png, ramp_label};
use super::xml::{Element, element, leaf};
use super::{StyledLayer, cannot_encode};
use crate::cartography::{LayerKind, Rgba, Symbology, ink};
use crate::error::Result;
use crate::geometry::{Crs, Xy, Xyz};
use crate::placement::Lidar;
use crate::plan::{Analysis, Design, Plan};

const ICON: &str = "dot.png";
const ALTERNATIVE: [u8; 3] = [200, 200, 200];

pub fn archive(plan: &Plan, drape: &Drape, layers: &[StyledLayer]) -> Result<Vec<u8>> {
    let (kml, icon) = (kml(plan, drape, layers)?, dot_icon()?);
    let pack = || -> zip::result::ZipResult<Vec<u8>> {
        let undated = SimpleFileOptions::default().last_modified_time(DateTime::DEFAULT);
        let stored = undated.compression_method(CompressionMethod::Stored);
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        // Google Earth reads the first KML file that it finds.
        zip.start_file("doc.kml", undated.compression_method(CompressionMethod::Deflated))?;
        zip.write_all(&kml)?;
        zip.start_file(ICON, stored)?;
        zip.write_all(&icon)?;
        for styled in layers {
            zip.start_file(overlay_name(styled.kind), stored)?;
            zip.write_all(&styled.overlay_png)?;
        }
        Ok(zip.finish()?.into_inner())
    };
    pack().map_err(cannot_encode)
}

fn overlay_name(kind: LayerKind) -> String {
    format!("layers/{}.png", kind.name())
}

fn kml(plan: &Plan, drape: &Drape, layers: &[StyledLayer]) -> Result<Vec<u8>> {
    let Plan { analysis, design, .. } = plan;
    let globe = Globe(&analysis.site.crs);
    let mut styles = vec![
        style("turbine", ink::TURBINE, 0.5),
        style("measured", ink::MEASURED, 0.8),
        style("missed", ink::MISSED, 0.8),
        style("trajectory", ink::TRAJECTORY, 0.0),
        style("alternative", ALTERNATIVE, 0.9),
    ];

    let (mut lidars, mut rooms, mut beams) = (Vec::new(), Vec::new(), Vec::new());
    for (number, (system, index, colour)) in (1..).zip(coloured_lidars(design)) {
        let (lidar, style_id) = (&system.lidars[index], format!("lidar-{number}"));
        styles.push(style(&style_id, colour, 1.1));
        lidars.push(globe.lidar(lidar, &style_id)?);
        if let Some(room) = lookup::rooms(plan).find(|room| room.lidar == lidar.name) {
            let name = format!("{}: {}", lidar.name, room.in_words());
            let note = "From here the lidar still measures all its points, if the others stay.";
            rooms.push(
                placemark(&name, &[note.into()], &style_id).child(globe.ground(&room.ground)?),
            );
        }
        for (point, verdict) in system.measured() {
            let (point, beam) = (&analysis.points()[point], verdict.sightings[index].beam);
            let note = format!(
                "Azimuth {:.2}° from grid north, elevation {:.2}°, range {:.0} m",
                beam.azimuth_deg, beam.elevation_deg, beam.range_m
            );
            let name = format!("{} to {}", lidar.name, point.name);
            let line = globe.line([lidar.position, point.position])?;
            beams.push(placemark(&name, &[note], &style_id).child(line));
        }
    }

    let turbines = analysis.cover.turbines.iter().map(|turbine| {
        let note = format!("Hub height {:.0} m", turbine.hub_height_m);
        Ok(placemark(&turbine.name, &[note], "turbine").child(globe.pin(turbine.position)?))
    });
    let alternatives = plan.alternatives.iter().map(|design| {
        let sites = design.lidars().map(|lidar| globe.lidar(lidar, "alternative"));
        let mut features = sites.collect::<Result<Vec<_>>>()?;
        if lookup::with_own_points(plan).any(|other| std::ptr::eq(other, design)) {
            let hidden = points(analysis, design, globe)?;
            features.push(named("Folder", "Points").child(leaf("visibility", 0)).children(hidden));
        }
        Ok(named("Folder", &design.name)
            .child(description(&[analysis.result_in_words(design)]))
            .children(features))
    });
    let targets = lookup::targets(analysis).map(|(target, position)| {
        let note = format!("Hard target, {:.1} m above sea level", position.z);
        Ok(placemark(&target.name, &[note], "turbine").child(globe.pin(position)?))
    });
    let folders = [
        ("Lidars", lidars),
        ("Room to move", rooms),
        ("Beams", beams),
        ("Points", points(analysis, design, globe)?),
        ("Trajectory", tours(plan, globe)?),
        ("Turbines", turbines.collect::<Result<_>>()?),
        ("Hard targets", targets.collect::<Result<_>>()?),
        ("Alternatives", alternatives.collect::<Result<_>>()?),
    ];
    let folders = (folders.into_iter().filter(|(_, features)| !features.is_empty()))
        .map(|(name, features)| named("Folder", name).children(features));

    let document = named("Document", &analysis.project.name)
        .child(leaf("open", 1))
        .child(description(&lookup::notes(plan)))
        .children(styles)
        .children(folders)
        .child(overlays(drape, layers));
    element("kml").attr("xmlns", "http://www.opengis.net/kml/2.2").child(document).document(None)
}

fn points(analysis: &Analysis, design: &Design, globe: Globe) -> Result<Vec<Element>> {
    let points = design.points().iter().enumerate().map(|(index, point)| {
        let mut notes = vec![format!("{:.0} m above ground", point.height_m)];
        if !point.turbines.is_empty() {
            notes.push(format!("Represents {}", turbine_names(analysis, point).join(", ")));
        }
        notes.extend(design.cover.offsets(point).filter(|it| it.distance_m >= 0.5).map(|it| {
            let (farthest, height_m) =
                (&design.cover.turbines[it.farthest_turbine].name, it.height_difference_m);
            format!(
                "{:.0} m from {farthest}, and up to {height_m:.0} m above or below the hubs",
                it.distance_m
            )
        }));
        notes.extend(design.reasons(index));
        let style_id = status(design, index);
        Ok(placemark(&point.name, &notes, style_id).child(globe.pin(point.position)?))
    });
    points.collect()
}

fn tours(Plan { analysis, design, .. }: &Plan, globe: Globe) -> Result<Vec<Element>> {
    let tours =
        design.systems.iter().filter(|system| system.trajectory.stops.len() > 1).map(|system| {
            let stops = &system.trajectory.stops;
            let closed = stops.iter().chain(stops.first());
            let line = globe.line(closed.map(|stop| analysis.points()[stop.point].position))?;
            let note = format!("A cycle takes {:.1} s", system.trajectory.cycle_ms() as f64 / 1e3);
            Ok(placemark(&format!("System {}", system.number), &[note], "trajectory").child(line))
        });
    tours.collect()
}

/// One layer shows at a time.
fn overlays(drape: &Drape, layers: &[StyledLayer]) -> Element {
    let one_at_a_time = element("ListStyle").child(leaf("listItemType", "radioFolder"));
    let overlays = layers.iter().map(|styled| {
        let legend = html! {
            (styled.kind.description())
            @for (colour, label) in legend(&styled.symbology) {
                br; font color=(hex(&colour)) { "■ " } (label)
            }
        };
        named("GroundOverlay", styled.kind.title())
            .child(leaf("visibility", u8::from(styled.kind == LayerKind::Combined)))
            .child(leaf("description", legend.into_string()))
            .child(leaf("color", "a6ffffff"))
            .child(element("Icon").child(leaf("href", overlay_name(styled.kind))))
            .child(drape.lat_lon_box())
    });
    named("Folder", "Layers").child(element("Style").child(one_at_a_time)).children(overlays)
}

fn legend(symbology: &Symbology) -> Vec<(Rgba, String)> {
    match symbology {
        Symbology::Ramp(ramp) => {
            [ramp.min, ramp.max].map(|value| (ramp.colour(value), ramp_label(ramp, value))).into()
        }
        Symbology::Classes(swatches) => (swatches.iter().filter(|swatch| swatch.colour[3] > 0))
            .map(|swatch| (swatch.colour, swatch.label.clone()))
            .collect(),
    }
}

/// Turns positions of the working system into KML geometry at their true heights.
#[derive(Clone, Copy)]
struct Globe<'a>(&'a Crs);

impl Globe<'_> {
    fn lidar(self, lidar: &Lidar, style_id: &str) -> Result<Element> {
        let at = lidar.position;
        let note = format!("{} in {}, beam {:.1} m above sea level", at.xy(), self.0, at.z);
        // On the ground: Google Earth's terrain could bury a lidar drawn at its own height.
        let on_ground = element("Point").child(self.coordinates([at])?);
        Ok(placemark(&lidar.name, &[note], style_id).child(on_ground))
    }

    /// A point in the air, with a line down to the ground.
    fn pin(self, position: Xyz) -> Result<Element> {
        let point = element("Point").child(leaf("extrude", 1));
        Ok(point.child(leaf("altitudeMode", "absolute")).child(self.coordinates([position])?))
    }

    fn line(self, positions: impl IntoIterator<Item = Xyz>) -> Result<Element> {
        let line = element("LineString").child(leaf("altitudeMode", "absolute"));
        Ok(line.child(self.coordinates(positions)?))
    }

    /// Polygons that lie on the terrain.
    fn ground(self, ground: &geo::MultiPolygon) -> Result<Element> {
        let polygon = |polygon| {
            let edges =
                std::iter::once("outerBoundaryIs").chain(std::iter::repeat("innerBoundaryIs"));
            let edges = edges.zip(rings(polygon)).map(|(edge, ring)| {
                let corners =
                    self.coordinates(ring.coords().map(|at| Xy::new(at.x, at.y).with_z(0.0)))?;
                Ok(element(edge).child(element("LinearRing").child(corners)))
            });
            Ok(element("Polygon")
                .child(leaf("tessellate", 1))
                .children(edges.collect::<Result<Vec<_>>>()?))
        };
        Ok(element("MultiGeometry")
            .children(ground.iter().map(polygon).collect::<Result<Vec<_>>>()?))
    }

    fn coordinates(self, positions: impl IntoIterator<Item = Xyz>) -> Result<Element> {
        let triples = positions.into_iter().map(|position| {
            let at = self.0.lon_lat(position.xy())?;
            Ok(format!("{:.7},{:.7},{:.2}", at.lon_deg, at.lat_deg, position.z))
        });
        Ok(leaf("coordinates", triples.collect::<Result<Vec<_>>>()?.join(" ")))
    }
}

fn named(tag: &str, name: &str) -> Element {
    element(tag).child(leaf("name", name))
}

fn placemark(name: &str, notes: &[String], style_id: &str) -> Element {
    let style = leaf("styleUrl", format!("#{style_id}"));
    named("Placemark", name).child(description(notes)).child(style)
}

/// Google Earth shows a description as HTML, so its text is escaped for that as well as for XML.
fn description(lines: &[String]) -> Element {
    leaf("description", html! { @for line in lines { div { (line) } } }.into_string())
}

fn style(id: &str, [r, g, b]: [u8; 3], scale: f64) -> Element {
    let colour = leaf("color", format!("ff{b:02x}{g:02x}{r:02x}"));
    let icon = element("Icon").child(leaf("href", ICON));
    element("Style")
        .attr("id", id)
        .child(element("IconStyle").children([colour.clone(), leaf("scale", scale), icon]))
        .child(element("LabelStyle").child(leaf("scale", scale)))
        .child(element("LineStyle").children([colour, leaf("width", 2)]))
        .child(element("PolyStyle").child(leaf("color", format!("70{b:02x}{g:02x}{r:02x}"))))
}

/// A white dot with a dark rim, which each style tints: the stock icons need a network.
fn dot_icon() -> Result<Vec<u8>> {
    const SIDE: usize = 32;
    let pixel = |index: usize| {
        let radius = ((index % SIDE) as f32 - 15.5).hypot((index / SIDE) as f32 - 15.5);
        let within = |edge: f32| ((edge - radius).clamp(0.0, 1.0) * 255.0) as u8;
        [within(10.0), within(10.0), within(10.0), within(13.0)]
    };
    png(&(0..SIDE * SIDE).map(pixel).collect::<Vec<_>>(), SIDE)
}
