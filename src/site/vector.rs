//! Reading shapes from any vector file, into the working system.

use std::path::Path;

use gdal::Dataset;
use gdal::vector::{Layer, LayerAccess, OGRwkbGeometryType as Kind, geometry_type_flatten};
use geo::{Coord, Densify, Euclidean, Geometry, LineString, Point, Polygon};

use super::datasets::{open_vector, take_failure};
use super::warp::Warp;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Crs};
use crate::progress::Progress;

/// A line that is straight in degrees curves on the map, by centimetres over this length.
pub const LONGEST_STEP_DEG: f64 = 0.01;

/// A point, a line or a polygon.
pub struct Shape {
    pub geometry: Geometry,
    /// Its text in the attribute that was asked for, unless that is empty.
    pub attribute: Option<String>,
    /// Its feature's number in the file.
    pub feature: u64,
}

/// A feature as its file has it.
pub struct Feature<'a> {
    pub geometry: &'a gdal::vector::Geometry,
    pub crs: &'a Crs,
    /// Its text in the attribute that was asked for, unless that is empty.
    pub attribute: Option<&'a str>,
    is_in_degrees: bool,
    number: u64,
}

/// How to read vector files for one site.
#[derive(Clone, Copy)]
pub struct ShapeReader<'a> {
    pub crs: &'a Crs,
    /// The system of files that do not state one.
    pub default_crs: &'a Crs,
    /// Whether the project names that system, which is else the working one.
    pub is_default_chosen: bool,
    pub progress: &'a Progress,
}

impl ShapeReader<'_> {
    /// The shapes of all the file's layers. Those wholly outside `near` may be left out.
    pub fn read(
        &self,
        path: &Path,
        near: Option<Bounds>,
        attribute: Option<&str>,
    ) -> Result<Vec<Shape>> {
        let dataset = open_vector(path)?;
        if let Some(name) = attribute
            && dataset.layers().all(|layer| layer.defn().field_index(name).is_err())
        {
            let names =
                |layer: Layer| layer.defn().fields().map(|field| field.name()).collect::<Vec<_>>();
            let known: Vec<String> = dataset.layers().flat_map(names).collect();
            let cure = match known.join(", ") {
                none if none.is_empty() => "it has none, so give the area a height instead".into(),
                known => format!("set height_field to one that it has ({known})"),
            };
            return Err(Error::new(format!("it has no attribute {name:?}"), cure).in_file(path));
        }
        self.read_from(&dataset, near, attribute).map_err(|error| error.in_file(path))
    }

    /// As [`ShapeReader::read`], from a file that is open.
    pub fn read_from(
        &self,
        dataset: &Dataset,
        near: Option<Bounds>,
        attribute: Option<&str>,
    ) -> Result<Vec<Shape>> {
        let mut shapes = Vec::new();
        self.for_each_feature(dataset, near, attribute, |feature| {
            let mut parts = Vec::new();
            take_apart(feature.geometry, &mut parts);
            for part in parts {
                shapes.push(Shape {
                    geometry: self.convert(part, feature.crs, feature.is_in_degrees)?,
                    attribute: feature.attribute.map(String::from),
                    feature: feature.number,
                });
            }
            Ok(())
        })?;
        Ok(shapes)
    }

    /// Visits the features of all layers. Those wholly outside `near` may be left out.
    pub fn for_each_feature(
        &self,
        dataset: &Dataset,
        near: Option<Bounds>,
        attribute: Option<&str>,
        mut visit: impl FnMut(&Feature) -> Result<()>,
    ) -> Result<()> {
        dataset
            .layers()
            .try_for_each(|mut layer| self.read_layer(&mut layer, near, attribute, &mut visit))
    }

    fn read_layer(
        &self,
        layer: &mut Layer,
        near: Option<Bounds>,
        attribute: Option<&str>,
        visit: &mut impl FnMut(&Feature) -> Result<()>,
    ) -> Result<()> {
        let source = self.crs_of(layer)?;
        let in_degrees = source.is_geographic();
        let extent = near.and_then(|near| Warp::new(self.crs, &source, near).extent(near));
        if let Some([min, max]) =
            extent.filter(|[min, max]| !in_degrees || (min[0] > -180.0 && max[0] < 180.0))
        {
            layer.set_spatial_filter_rect(min[0], min[1], max[0], max[1]);
        }
        let field = attribute.and_then(|name| layer.defn().field_index(name).ok());
        take_failure();
        for feature in layer.features() {
            self.progress.check()?;
            let number = feature.fid().unwrap_or_default();
            let text = field.and_then(|field| feature.field_as_string(field).ok().flatten());
            let attribute = text.as_deref().filter(|text| !text.trim().is_empty());
            // This accessor, unlike `geometry`, tells when a feature has none.
            if let Ok(geometry) = feature.geometry_by_index(0) {
                visit(&Feature {
                    geometry,
                    crs: &source,
                    attribute,
                    is_in_degrees: in_degrees,
                    number,
                })
                .map_err(|error| error.at(format!("feature {number}")))?;
            }
        }
        // GDAL meets damage by ending the features early, which would silently drop areas.
        take_failure().map_or(Ok(()), |reason| {
            Err(Error::new(
                format!("the file is cut short or damaged ({reason})"),
                "copy or export it again",
            ))
        })
    }

    fn crs_of(&self, layer: &Layer) -> Result<Crs> {
        // GeoJSON that names no system is reported as WGS 84, whatever its coordinates are.
        let fits_the_globe = || {
            !layer
                .get_extent()
                .is_ok_and(|extent| extent.MinY.abs().max(extent.MaxY.abs()) > 1000.0)
        };
        let stated = (layer.spatial_ref())
            .filter(|system| system.is_projected() || (system.is_geographic() && fits_the_globe()));
        stated.map_or(Ok(self.default_crs.clone()), |system| Crs::from_spatial_ref(&system))
    }

    fn convert(&self, geometry: Geometry, source: &Crs, in_degrees: bool) -> Result<Geometry> {
        use geo::{CoordsIter, MapCoords};
        let limit = if in_degrees { 360.0 } else { 1e9 };
        if let Some(Coord { x, y }) =
            geometry.coords_iter().find(|at| !(at.x.abs() <= limit && at.y.abs() <= limit))
        {
            let cure = "repair the shape, or give the file's system as site.data_crs";
            return Err(Error::new(format!("{x}, {y} is not a position in {source}"), cure));
        }
        let geometry = match geometry {
            Geometry::LineString(line) if in_degrees => {
                Euclidean.densify(&line, LONGEST_STEP_DEG).into()
            }
            Geometry::Polygon(polygon) if in_degrees => {
                Euclidean.densify(&polygon, LONGEST_STEP_DEG).into()
            }
            other => other,
        };
        geometry.try_map_coords(|at| source.transform(at.into(), self.crs).map(Coord::from))
    }
}

/// Splits collections into points, lines and polygons, dropping heights and empty parts.
fn take_apart(geometry: &gdal::vector::Geometry, parts: &mut Vec<Geometry>) {
    let line = |geometry: &gdal::vector::Geometry| {
        let mut positions = Vec::new();
        geometry.get_points(&mut positions);
        positions.into_iter().map(|(x, y, _)| (x, y)).collect::<LineString>()
    };
    if geometry.is_empty() {
        return;
    }
    let members = (0..geometry.geometry_count()).map(|index| geometry.get_geometry(index));
    match geometry_type_flatten(geometry.geometry_type()) {
        Kind::wkbPoint | Kind::wkbLineString => parts.extend(point_or_line(line(geometry))),
        Kind::wkbPolygon | Kind::wkbTriangle => {
            let mut rings = members.map(|ring| line(&ring));
            parts.extend(rings.next().map(|outer| Polygon::new(outer, rings.collect()).into()));
        }
        _ => members.for_each(|member| take_apart(&member, parts)),
    }
}

/// `None` for a line of no positions.
pub fn point_or_line(line: LineString) -> Option<Geometry> {
    let &first = line.0.first()?;
    Some(if line.coords().all(|&at| at == first) { Point(first).into() } else { line.into() })
}
