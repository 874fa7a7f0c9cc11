//! The plan's features, with their attributes, as a GeoPackage.

use gdal::vector::{Geometry, OGRwkbGeometryType, ToGdal};
use gdal::{DriverManager, config};

use super::feature_table::{Builder, FeatureTable, Gdal};
use crate::error::Result;
use crate::export::cannot_encode;
use crate::export::lookup::{
    self, outlines, point_of_each_turbine, status, turbine_names, with_own_points,
};
use crate::export::memory_file::MemoryFile;
use crate::geometry::{Xy, Xyz};
use crate::placement::Verdict;
use crate::plan::{Analysis, Design, Plan};
use crate::points::{Offsets, Point};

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
            points("points", analysis, [design])?,
            points("alternative_points", analysis, with_own_points(plan))?,
            lidars("lidars", std::slice::from_ref(design))?,
            lidars("alternatives", &plan.alternatives)?,
            beams(analysis, design)?,
            trajectory(analysis, design)?,
            areas(analysis)?,
            rooms(plan)?,
            targets(analysis)?,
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

/// A point, and what a design makes of it.
struct PointRow<'a> {
    design: &'a Design,
    index: usize,
    point: &'a Point,
    verdict: Option<&'a Verdict>,
    offsets: Option<Offsets>,
}

fn points<'a>(
    name: &'static str,
    analysis: &Analysis,
    designs: impl IntoIterator<Item = &'a Design>,
) -> Gdal<FeatureTable> {
    let of_design = |design: &'a Design| {
        design.points().iter().enumerate().map(move |(index, point)| {
            let verdict = design.system_of(index).map(|system| &system.verdicts[index]);
            PointRow { design, index, point, verdict, offsets: design.cover.offsets(point) }
        })
    };
    let rows: Vec<PointRow> = designs.into_iter().flat_map(of_design).collect();
    Ok(Builder::points(name, &rows, |it| it.point.position)?
        .text("name", |it| Some(it.point.name.clone()))
        .real("z", |it| Some(it.point.position.z))
        .real("height", |it| Some(it.point.height_m))
        .text("turbines", |it| Some(turbine_names(analysis, it.point).join(", ")))
        .text("status", |it| Some(status(it.design, it.index).into()))
        .whole("system", |it| Some(it.design.system_of(it.index)?.number.into()))
        .real("crossing_angle", |it| it.verdict?.intersection_deg)
        .real("speed_uncertainty", |it| Some(it.verdict?.uncertainty?.speed_mps))
        .real("direction_uncertainty", |it| Some(it.verdict?.uncertainty?.direction_deg))
        .real("availability", |it| analysis.availability(it.verdict?))
        .text("reasons", |it| Some(it.design.reasons(it.index).join("; ")))
        .text("farthest_turbine", |it| {
            Some(it.design.cover.turbines[it.offsets?.farthest_turbine].name.clone())
        })
        .real("farthest_turbine_distance", |it| Some(it.offsets?.distance_m))
        .real("greatest_height_difference", |it| Some(it.offsets?.height_difference_m))
        .text("design", |it| Some(it.design.name.clone()))
        .table)
}

fn rooms(plan: &Plan) -> Gdal<FeatureTable> {
    let (rooms, kind): (Vec<_>, _) =
        (lookup::rooms(plan).collect(), OGRwkbGeometryType::wkbMultiPolygon);
    Ok(Builder::new("room_to_move", kind, &rooms, |room| room.ground.to_gdal())?
        .text("lidar", |room| Some(room.lidar.clone()))
        .real("area", |room| Some(room.area_m2))
        .text("label", |room| Some(room.in_words()))
        .table)
}

fn targets(analysis: &Analysis) -> Gdal<FeatureTable> {
    let targets: Vec<_> = lookup::targets(analysis).collect();
    Ok(Builder::points("targets", &targets, |&(_, position)| position)?
        .text("name", |(target, _)| Some(target.name.clone()))
        .real("z", |(_, position)| Some(position.z))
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
        .real("true_elevation", |(.., sighting)| Some(sighting.beam.elevation_deg))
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
