//! A QGIS project over the GeoPackage and the layers, by relative paths.

mod feature_table;
pub mod geopackage;
pub mod raster_style;
mod vector_style;

use vector_style::{Symbol, by_value, labels, single};

use super::lookup::{self, MEASURED, MISSED, coloured_lidars, outlines};
use super::xml::{Element, element, leaf};
use super::{IMAGERY_FILE, StyledLayer, cannot_encode, geotiff};
use crate::cartography::{LayerKind, SiteLayer, ink};
use crate::error::Result;
use crate::geometry::{Bounds, Crs};
use crate::plan::Plan;
use crate::project::AreaKind;

pub const GEOPACKAGE_FILE: &str = "campaign.gpkg";
pub const PROJECT_FILE: &str = "campaign.qgs";

/// The oldest release that reads everything written here. Newer ones read its files too.
const QGIS_VERSION: &str = "3.22.0";
const LAYER_OPACITY: f64 = 0.6;

/// A layer of the project.
struct Layer {
    id: String,
    title: &'static str,
    source: String,
    /// `None` for a raster.
    geometry: Option<&'static str>,
    visible: bool,
    style: Vec<Element>,
}

pub fn project(plan: &Plan, layers: &[StyledLayer], has_imagery: bool) -> Result<Vec<u8>> {
    let analysis = &plan.analysis;
    let crs = crs_element(&analysis.site.crs)?;
    let features = feature_layers(plan);
    let rasters: Vec<Layer> = layers.iter().rev().map(raster_layer).collect();
    let background = background_layers(has_imagery);

    let shown = rasters.iter().position(|layer| layer.visible).unwrap_or(0);
    let one_at_a_time = group("Layers", &rasters)
        .attr("mutually-exclusive", 1)
        .attr("mutually-exclusive-child", shown);
    let tree = element("layer-tree-group").children([
        group("Campaign", &features),
        one_at_a_time,
        group("Background", &background),
    ]);
    let layers = [&features, &rasters, &background].into_iter().flatten();

    let Bounds { min, max } = analysis.site.grid().bounds();
    let edges = [("xmin", min.x), ("ymin", min.y), ("xmax", max.x), ("ymax", max.y)];
    let canvas = element("mapcanvas").attr("name", "theMapCanvas").children([
        leaf("units", "meters"),
        element("extent").children(edges.map(|(name, metres)| leaf(name, metres))),
        element("destinationsrs").child(crs.clone()),
    ]);
    let properties = element("properties").children([
        element("SpatialRefSys").child(leaf("ProjectionsEnabled", 1).attr("type", "int")),
        element("Paths").child(leaf("Absolute", false).attr("type", "bool")),
    ]);
    let metadata = element("projectMetadata")
        .child(leaf("title", &analysis.project.name))
        .child(leaf("abstract", lookup::notes(plan).join("; ")));
    root()
        .child(leaf("title", &analysis.project.name))
        .child(element("projectCrs").child(crs.clone()))
        .children([tree, canvas])
        .child(element("projectlayers").children(layers.map(|layer| layer.definition(&crs))))
        .children([properties, metadata])
        .document(None)
}

fn root() -> Element {
    element("qgis").attr("version", QGIS_VERSION)
}

fn crs_element(crs: &Crs) -> Result<Element> {
    let wkt = crs.spatial_ref()?.to_wkt().map_err(cannot_encode)?;
    let code = crs.epsg().map(|code| leaf("authid", format!("EPSG:{code}")));
    Ok(element("spatialrefsys").child(leaf("wkt", wkt)).children(code))
}

/// From the top of the map down, without those that would be empty.
fn feature_layers(plan: &Plan) -> Vec<Layer> {
    let Plan { analysis, design, .. } = plan;
    let by_lidar = |field, symbol: fn([u8; 3]) -> Symbol| {
        let classes = coloured_lidars(design)
            .map(|(system, index, colour)| (system.lidars[index].name.as_str(), symbol(colour)));
        by_value(field, &classes.collect::<Vec<_>>())
    };
    let by_status = |symbol: fn([u8; 3]) -> Symbol| {
        by_value("status", &[(MEASURED, symbol(ink::MEASURED)), (MISSED, symbol(ink::MISSED))])
    };
    let area_kinds =
        AreaKind::ALL.map(|kind| (kind.title(), Symbol::line("solid", ink::area(kind), 0.5)));

    let measurement = &analysis.project.measurement;
    let longest_tour = design.systems.iter().map(|it| it.trajectory.stops.len()).max().unwrap_or(0);
    let mut layers = Vec::new();
    let mut add = |wanted: bool, layer: Layer| layers.extend(wanted.then_some(layer));
    let lidars = by_lidar("name", |colour| Symbol::marker("triangle", colour, 5.0));
    add(!design.systems.is_empty(), Layer::table("Lidars", "Point", lidars).labelled("name", 11));
    let alternatives = single(&Symbol::marker("triangle", [200; 3], 4.0));
    let alternatives = Layer::table("Alternatives", "Point", alternatives).labelled("design", 8);
    add(!plan.alternatives.is_empty(), Layer { visible: false, ..alternatives });
    let other_points = single(&Symbol::marker("circle", [200; 3], 2.4));
    let other_points =
        Layer::table("Alternative points", "Point", other_points).labelled("design", 7);
    add(lookup::with_own_points(plan).next().is_some(), Layer { visible: false, ..other_points });
    let targets = single(&Symbol::marker("diamond", ink::TURBINE, 3.0));
    add(
        lookup::targets(analysis).next().is_some(),
        Layer::table("Targets", "Point", targets).labelled("name", 8),
    );
    let points = by_status(|colour| Symbol::marker("circle", colour, 3.0));
    add(true, Layer::table("Points", "Point", points).labelled("name", 9));
    let masts = single(&Symbol::marker("square", ink::TRAJECTORY, 2.4));
    add(!measurement.masts.is_empty(), Layer::table("Masts", "Point", masts).labelled("name", 8));
    let turbines = single(&Symbol::marker("circle", ink::TURBINE, 1.8));
    let turbines = Layer::table("Turbines", "Point", turbines);
    // Without a radius each turbine has a point of its own name, which is labelled already.
    let has_discs = measurement.radius_m.is_some();
    add(true, if has_discs { turbines.labelled("name", 7) } else { turbines });
    let tour = single(&Symbol::line("dash", ink::TRAJECTORY, 0.35));
    add(longest_tour > 1, Layer::table("Trajectory", "Line", tour));
    let beams = by_lidar("lidar", |colour| Symbol::line("solid", colour, 0.4));
    add(longest_tour > 0, Layer::table("Beams", "Line", beams));
    let rooms = by_lidar("lidar", |colour| Symbol::fill(colour, 130));
    add(
        lookup::rooms(plan).next().is_some(),
        Layer::table("Room to move", "Polygon", rooms).labelled("label", 8),
    );
    add(has_discs, Layer::table("Discs", "Polygon", by_status(|colour| Symbol::fill(colour, 30))));
    let has_areas = outlines(&analysis.site).next().is_some();
    add(has_areas, Layer::table("Areas", "Line", by_value("kind", &area_kinds)));
    layers
}

fn raster_layer(styled: &StyledLayer) -> Layer {
    let style = raster_style::pipe(&styled.symbology, LAYER_OPACITY);
    let layer = Layer::raster(styled.kind.title(), &geotiff::file_name(styled.kind), vec![style]);
    Layer { visible: styled.kind == LayerKind::Combined, ..layer }
}

fn background_layers(has_imagery: bool) -> Vec<Layer> {
    let orography = geotiff::file_name(LayerKind::Site(SiteLayer::Orography));
    let relief = Layer::raster("Shaded relief", &orography, vec![raster_style::relief_pipe()]);
    let imagery = has_imagery.then(|| Layer::raster("Imagery", IMAGERY_FILE, Vec::new()));
    imagery.into_iter().chain([relief]).collect()
}

fn group(name: &str, layers: &[Layer]) -> Element {
    let entries = layers.iter().map(|layer| {
        element("layer-tree-layer")
            .attr("id", &layer.id)
            .attr("name", layer.title)
            .attr("source", &layer.source)
            .attr("providerKey", layer.provider())
            .attr("checked", if layer.visible { "Qt::Checked" } else { "Qt::Unchecked" })
            .attr("expanded", u8::from(layer.visible))
    });
    let group = element("layer-tree-group").attr("name", name).attr("checked", "Qt::Checked");
    group.attr("expanded", 1).children(entries)
}

impl Layer {
    fn raster(title: &'static str, file: &str, style: Vec<Element>) -> Self {
        // QGIS replaces an id of under eleven characters with one of its own.
        let id = format!("cpt_layer_{}", title.to_lowercase().replace(' ', "_"));
        Self { id, title, source: format!("./{file}"), geometry: None, visible: true, style }
    }

    /// The table of the GeoPackage that has this title as its name.
    fn table(title: &'static str, geometry: &'static str, renderer: Element) -> Self {
        let source =
            format!("{GEOPACKAGE_FILE}|layername={}", title.to_lowercase().replace(' ', "_"));
        Self { geometry: Some(geometry), ..Self::raster(title, &source, vec![renderer]) }
    }

    fn labelled(mut self, field: &str, size_pt: u32) -> Self {
        self.style.push(labels(field, size_pt));
        self
    }

    fn provider(&self) -> &'static str {
        if self.geometry.is_some() { "ogr" } else { "gdal" }
    }

    fn definition(&self, crs: &Element) -> Element {
        let layer = match self.geometry {
            None => element("maplayer").attr("type", "raster"),
            Some(geometry) => element("maplayer")
                .attr("type", "vector")
                .attr("geometry", geometry)
                .attr("labelsEnabled", u8::from(self.style.len() > 1)),
        };
        layer
            .child(leaf("id", &self.id))
            .child(leaf("datasource", &self.source))
            .child(leaf("layername", self.title))
            .child(element("srs").child(crs.clone()))
            .child(leaf("provider", self.provider()))
            .children(self.style.iter().cloned())
    }
}
