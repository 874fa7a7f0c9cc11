//! The plan's features, with their attributes, as a GeoPackage.

use gdal::spatial_ref::SpatialRef;
use gdal::vector::{
    Feature, FieldValue, Geometry, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType,
    ToGdal,
};
use gdal::{Dataset, DriverManager, config};

use crate::error::Result;
use crate::export::cannot_encode;
use crate::export::lookup::{outlines, point_of_each_turbine, status, turbine_names};
use crate::export::memory_file::MemoryFile;
use crate::export::text::printable;
use crate::geometry::{Xy, Xyz};
use crate::plan::{Analysis, Design, Plan};

type Gdal<T> = gdal::errors::Result<T>;

/// The format demands a time of last change; a fixed one keeps the file the same on every run.
const DATE: (&str, &str) = ("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z");
const DISC_CORNERS: u32 = 72;

pub fn file(plan: &Plan) -> Result<Vec<u8>> {
    let Plan { analysis, design, .. } = plan;
    let spatial_ref = analysis.site.crs.spatial_ref()?;
    let file = MemoryFile::new("gpkg");
    let write = || -> Gdal<()> {
        let tables = [
            turbines(analysis)?,
            masts(analysis)?,
            discs(analysis, design)?,
            points(analysis, design)?,
            lidars("lidars", std::slice::from_ref(design))?,
            lidars("alternatives", &plan.alternatives)?,
            beams(analysis, design)?,
            trajectory(analysis, design)?,
            areas(analysis)?,
        ];
        let driver = DriverManager::get_driver_by_name("GPKG")?;
        let mut dataset = driver.create_vector_only(file.path())?;
        let mut transaction = dataset.start_transaction()?;
        tables.into_iter().try_for_each(|table| table.write(&mut transaction, &spatial_ref))?;
        transaction.commit()?;
        dataset.close()
    };
    config::set_thread_local_config_option(DATE.0, DATE.1).map_err(cannot_encode)?;
    let written = write();
    written.and(config::clear_thread_local_config_option(DATE.0)).map_err(cannot_encode)?;
    file.into_bytes()
}

fn turbines(analysis: &Analysis) -> Gdal<FeatureTable> {
    let turbines: Vec<_> =
        analysis.cover.turbines.iter().zip(point_of_each_turbine(analysis)).collect();
    Ok(Builder::points("turbines", &turbines, |(turbine, _)| turbine.position)?
        .text("name", |(turbine, _)| Some(turbine.name.clone()))
        .real("z", |(turbine, _)| Some(turbine.position.z))
        .real("hub_height", |(turbine, _)| Some(turbine.hub_height_m))
        .text("point", |(_, point)| Some(analysis.points()[(*point)?].name.clone()))
        .text("mast", |(turbine, _)| turbine.mast.clone())
        .table)
}

fn masts(analysis: &Analysis) -> Gdal<FeatureTable> {
    let measurement = &analysis.project.measurement;
    let on_ground = |at: Xy| at.with_z(analysis.site.orography.bilinear(at).unwrap_or(0.0));
    Ok(Builder::points("masts", &measurement.masts, |mast| on_ground(mast.xy()))?
        .text("name", |mast| Some(mast.name.clone()))
        .real("radius", |mast| mast.radius_m.or(measurement.radius_m))
        .table)
}

fn discs(analysis: &Analysis, design: &Design) -> Gdal<FeatureTable> {
    let radius_m = analysis.project.measurement.radius_m;
    let discs: Vec<_> = (analysis.points().iter().enumerate())
        .filter_map(|(index, point)| Some((index, point, radius_m?)))
        .collect();
    let kind = OGRwkbGeometryType::wkbPolygon;
    Ok(Builder::new("discs", kind, &discs, |(_, point, radius_m)| disc(point.position, *radius_m))?
        .text("point", |(_, point, _)| Some(point.name.clone()))
        .real("radius", |_| radius_m)
        .text("status", |(index, ..)| Some(status(design, *index).into()))
        .table)
}

fn points(analysis: &Analysis, design: &Design) -> Gdal<FeatureTable> {
    let points: Vec<_> = analysis.points().iter().enumerate().collect();
    let verdict = |index: usize| Some(&design.system_of(index)?.verdicts[index]);
    let uncertainty = |index| verdict(index)?.uncertainty;
    Ok(Builder::points("points", &points, |(_, point)| point.position)?
        .text("name", |(_, point)| Some(point.name.clone()))
        .real("z", |(_, point)| Some(point.position.z))
        .real("height", |(_, point)| Some(point.height_m))
        .text("turbines", |(_, point)| Some(turbine_names(analysis, point).join(", ")))
        .text("status", |(index, _)| Some(status(design, *index).into()))
        .whole("system", |(index, _)| Some(design.system_of(*index)?.number.into()))
        .real("crossing_angle", |(index, _)| verdict(*index)?.intersection_deg)
        .real("speed_uncertainty", |(index, _)| Some(uncertainty(*index)?.speed_mps))
        .real("direction_uncertainty", |(index, _)| Some(uncertainty(*index)?.direction_deg))
        .real("availability", |(index, _)| analysis.availability(verdict(*index)?))
        .text("reasons", |(index, _)| Some(design.reasons(*index).join("; ")))
        .table)
}

fn lidars(name: &'static str, designs: &[Design]) -> Gdal<FeatureTable> {
    let mut lidars = Vec::new();
    for design in designs {
        for system in &design.systems {
            lidars.extend(system.lidars.iter().map(|lidar| (design, system, lidar)));
        }
    }
    Ok(Builder::points(name, &lidars, |(.., lidar)| lidar.position)?
        .text("name", |(.., lidar)| Some(lidar.name.clone()))
        .text("design", |(design, ..)| Some(design.name.clone()))
        .whole("system", |(_, system, _)| Some(system.number.into()))
        .real("z", |(.., lidar)| Some(lidar.position.z))
        .real("mount_height", |(.., lidar)| lidar.mount_height_m)
        .real("heading_offset", |(.., lidar)| Some(lidar.pointing.heading_offset_deg))
        .real("convergence", |(.., lidar)| Some(lidar.convergence_deg))
        .real("access_distance", |(.., lidar)| lidar.access_distance_m)
        .whole("points_measured", |(_, system, _)| Some(system.trajectory.stops.len() as u64))
        .table)
}

fn beams(analysis: &Analysis, design: &Design) -> Gdal<FeatureTable> {
    let mut beams = Vec::new();
    for system in &design.systems {
        for stop in &system.trajectory.stops {
            let (point, verdict) = (&analysis.points()[stop.point], &system.verdicts[stop.point]);
            let seen = system.lidars.iter().zip(&stop.beams).zip(&verdict.sightings);
            beams.extend(seen.map(|((lidar, beam), sighting)| (lidar, point, beam, sighting)));
        }
    }
    Ok(Builder::lines("beams", &beams, |(lidar, point, ..)| [lidar.position, point.position])?
        .text("lidar", |(lidar, ..)| Some(lidar.name.clone()))
        .text("point", |(_, point, ..)| Some(point.name.clone()))
        .real("azimuth", |(.., beam, _)| Some(beam.azimuth_deg))
        .text("north", |_| Some(analysis.project.instrument.north.title().into()))
        .real("heading_offset", |(lidar, ..)| Some(lidar.pointing.heading_offset_deg))
        .real("elevation", |(.., beam, _)| Some(beam.elevation_deg))
        .real("range", |(.., beam, _)| Some(beam.range_m))
        .real("clearance", |(.., sighting)| Some(sighting.tightest?.room_m))
        .real("clearance_at", |(.., sighting)| Some(sighting.tightest?.distance_m))
        .table)
}

/// A line for each move of each tour.
fn trajectory(analysis: &Analysis, design: &Design) -> Gdal<FeatureTable> {
    let mut moves = Vec::new();
    for system in design.systems.iter().filter(|system| system.trajectory.stops.len() > 1) {
        let stops = &system.trajectory.stops;
        let befores = stops.last().into_iter().chain(stops);
        moves.extend((1..).zip(befores.zip(stops)).map(|(number, (before, stop))| {
            let [from, to] = [before, stop].map(|stop| &analysis.points()[stop.point]);
            (from, to, system.number, number, stop.move_ms)
        }));
    }
    Ok(Builder::lines("trajectory", &moves, |(from, to, ..)| [from.position, to.position])?
        .whole("system", |&(_, _, system, ..)| Some(system.into()))
        .whole("stop", |&(.., number, _)| Some(number))
        .text("from_point", |(from, ..)| Some(from.name.clone()))
        .text("to_point", |(_, to, ..)| Some(to.name.clone()))
        .whole("move_ms", |&(.., move_ms)| Some(move_ms))
        .table)
}

/// The outlines of the planner's own areas and obstacles.
fn areas(analysis: &Analysis) -> Gdal<FeatureTable> {
    let outlines: Vec<_> = outlines(&analysis.site).collect();
    let kind = OGRwkbGeometryType::wkbLineString;
    Ok(Builder::new("areas", kind, &outlines, |(_, outline)| outline.to_gdal())?
        .text("kind", |(kind, _)| Some(kind.title().into()))
        .table)
}

fn disc(centre: Xyz, radius_m: f64) -> Gdal<Geometry> {
    let corners = (0..DISC_CORNERS).map(|corner| {
        let (north, east) = (f64::from(corner * 360 / DISC_CORNERS)).to_radians().sin_cos();
        (centre.x + radius_m * east, centre.y + radius_m * north)
    });
    geo::Polygon::new(corners.collect(), Vec::new()).to_gdal()
}

fn shape(kind: OGRwkbGeometryType::Type, positions: &[Xyz]) -> Gdal<Geometry> {
    let mut geometry = Geometry::empty(kind)?;
    positions.iter().for_each(|at| geometry.add_point((at.x, at.y, at.z)));
    Ok(geometry)
}

struct FeatureTable {
    name: &'static str,
    kind: OGRwkbGeometryType::Type,
    shapes: Vec<Geometry>,
    fields: Vec<(&'static str, OGRFieldType::Type)>,
    /// For each field, a value for each shape.
    columns: Vec<Vec<Option<FieldValue>>>,
}

impl FeatureTable {
    fn write(self, dataset: &mut Dataset, srs: &SpatialRef) -> Gdal<()> {
        let options = Some(&["SPATIAL_INDEX=NO"][..]);
        let (name, ty, srs) = (self.name, self.kind, Some(srs));
        let layer = dataset.create_layer(LayerOptions { name, srs, ty, options })?;
        layer.create_defn_fields(&self.fields)?;
        for (row, shape) in self.shapes.into_iter().enumerate() {
            let mut feature = Feature::new(layer.defn())?;
            feature.set_geometry(shape)?;
            for (field, column) in self.columns.iter().enumerate() {
                if let Some(value) = &column[row] {
                    feature.set_field(field, value)?;
                }
            }
            feature.create(&layer)?;
        }
        Ok(())
    }
}

/// Makes a table with a feature for each item, column by column.
struct Builder<'a, T> {
    items: &'a [T],
    table: FeatureTable,
}

impl<'a, T> Builder<'a, T> {
    fn new(
        name: &'static str,
        kind: OGRwkbGeometryType::Type,
        items: &'a [T],
        shape: impl Fn(&T) -> Gdal<Geometry>,
    ) -> Gdal<Self> {
        let shapes = items.iter().map(shape).collect::<Gdal<_>>()?;
        Ok(Self {
            items,
            table: FeatureTable { name, kind, shapes, fields: vec![], columns: vec![] },
        })
    }

    fn points(name: &'static str, items: &'a [T], at: impl Fn(&T) -> Xyz) -> Gdal<Self> {
        let kind = OGRwkbGeometryType::wkbPoint25D;
        Self::new(name, kind, items, |item| shape(kind, &[at(item)]))
    }

    fn lines(name: &'static str, items: &'a [T], ends: impl Fn(&T) -> [Xyz; 2]) -> Gdal<Self> {
        let kind = OGRwkbGeometryType::wkbLineString25D;
        Self::new(name, kind, items, |item| shape(kind, &ends(item)))
    }

    fn text(self, name: &'static str, value: impl Fn(&T) -> Option<String>) -> Self {
        let value = |item: &T| Some(FieldValue::StringValue(printable(&value(item)?)));
        self.column(name, OGRFieldType::OFTString, value)
    }

    fn real(self, name: &'static str, value: impl Fn(&T) -> Option<f64>) -> Self {
        self.column(name, OGRFieldType::OFTReal, |item| value(item).map(FieldValue::RealValue))
    }

    fn whole(self, name: &'static str, value: impl Fn(&T) -> Option<u64>) -> Self {
        let value = |item: &T| Some(FieldValue::Integer64Value(value(item)? as i64));
        self.column(name, OGRFieldType::OFTInteger64, value)
    }

    fn column(
        mut self,
        name: &'static str,
        kind: OGRFieldType::Type,
        value: impl Fn(&T) -> Option<FieldValue>,
    ) -> Self {
        self.table.fields.push((name, kind));
        self.table.columns.push(self.items.iter().map(value).collect());
        self
    }
}
