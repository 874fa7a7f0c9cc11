//! Phase 1 and the site round its points, from the project's files.

use std::sync::Arc;

use super::Planner;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Grid, Xy, Xyz};
use crate::input::Layout;
use crate::layers;
use crate::plan::Analysis;
use crate::plan::memo::{Same, Stamps};
use crate::points::{self, Cover};
use crate::progress::Progress;
use crate::project::{self, BaseMap, ElevationSource, LandCoverSource, MAX_POINTS, Project};
use crate::site::{Network, RasterSettings, Rasters, Site};
use crate::words::sentence;

/// A lidar farther than this from the mesh has wrong coordinates, and no terrain is fetched for it.
const FARTHEST_LIDAR_M: f64 = 50_000.0;

pub(super) type CoverInputs = (Same<Layout>, Same<Rasters>, project::Measurement, Vec<String>);

/// Phase 1 and the site round its points: what the layers are computed from.
#[derive(Debug, Clone)]
pub struct Ground {
    pub layout: Arc<Layout>,
    pub site: Arc<Site>,
    pub cover: Arc<Cover>,
    pub warnings: Vec<String>,
}

impl Ground {
    pub(super) fn positions(&self) -> Vec<Xyz> {
        self.cover.points.iter().map(|point| point.position).collect()
    }
}

impl Planner {
    pub fn ground(&mut self, project: &Project, progress: &Progress) -> Result<Ground> {
        project.check()?;
        let Project { turbines, crs, measurement, placement, limits, .. } = project;
        let layout =
            self.layout.get((turbines.clone(), crs.clone(), Stamps::of(&turbines.file)), || {
                progress.begin("Reading the layout", 0)?;
                Layout::load(turbines, crs.as_deref())
            })?;
        let rasters = self.rasters(project, &layout, progress)?;
        let layout = layout.standing_on(&rasters.orography);

        let inputs = (
            Same::as_this(&layout),
            Same::as_this(&rasters),
            measurement.clone(),
            placement.required.clone(),
        );
        let cover = self.cover.get(inputs, || {
            points::cover(
                &layout.turbines,
                measurement,
                &placement.required,
                &rasters.orography,
                progress,
            )
        })?;
        let grid = match Bounds::around(cover.points.iter().map(|point| point.position.xy())) {
            Some(bounds) if !points_may_move(project) => {
                Grid::covering(bounds.grown(limits.range_m), project.site.resolution_m)?
            }
            _ => rasters.orography.grid,
        };
        layers::check_size(grid, cover.points.len(), limits.range_m)?;

        let settings = project::Site { base_map: BaseMap::None, ..project.site.clone() };
        let files =
            Stamps::of(settings.areas.iter().flat_map(|area| &area.file).chain(&settings.access));
        let mount_m = project.instrument.mount_height_m;
        let inputs = (Same::as_this(&rasters), settings, mount_m, grid, files);
        let site = self
            .site
            .get(inputs, || Site::build(&rasters, &project.site, mount_m, grid, progress))?;

        let clauses = layout.warnings.iter().chain(&site.warnings).chain(&cover.warnings);
        let mut warnings: Vec<String> = clauses.map(|clause| sentence(clause)).collect();
        let covered = |position: Xyz| {
            site.topography.bilinear(position.xy()).is_some_and(|top_z| top_z >= position.z)
        };
        let hidden = cover.points.iter().filter(|point| covered(point.position));
        warnings.extend(
            hidden.map(|point| {
                format!("Point {} lies inside the canopy or an obstacle.", point.name)
            }),
        );
        Ok(Ground { layout, site, cover, warnings })
    }

    /// The rasters round every turbine and own point. The mesh of any cover of them lies within, so
    /// changing the radius reads nothing again.
    fn rasters(
        &mut self,
        project: &Project,
        layout: &Layout,
        progress: &Progress,
    ) -> Result<Arc<Rasters>> {
        let Project { measurement, site, limits, .. } = project;
        let point_per_turbine =
            measurement.automatic && measurement.radius_m.is_none() && measurement.masts.is_empty();
        if point_per_turbine && layout.turbines.len() > MAX_POINTS {
            let problem = format!(
                "a point at each of {} turbines is more than the limit of {MAX_POINTS} points",
                layout.turbines.len()
            );
            return Err(Error::new(problem, "give a radius, or split the farm")
                .of_setting("measurement.radius"));
        }
        let alternatives = project.alternatives.iter().flat_map(|design| &design.points);
        let own_points = measurement.points.iter().chain(alternatives).filter(|point| !point.off);
        let leeway_m = measurement.radius_m.filter(|_| points_may_move(project)).unwrap_or(0.0);
        let round_turbines = layout.turbines.iter().flat_map(|turbine| {
            [-leeway_m, leeway_m].map(|by_m| Xy::new(turbine.x + by_m, turbine.y + by_m))
        });
        let bounds = Bounds::around(round_turbines.chain(own_points.map(project::OwnPoint::xy)))
            .ok_or_else(|| {
                Error::new("there is nothing to measure", "give a layout file, or a point")
                    .of_setting("turbines.file")
            })?;
        if layout.turbines.is_empty() {
            layout.crs.check_as_working_system(bounds.centre())?;
        }
        let grid = Grid::covering(bounds.grown(limits.range_m), site.resolution_m)?;

        let mut files: Vec<_> = site.canopy.iter().collect();
        if let ElevationSource::Files(elevation) = &site.elevation {
            files.extend(elevation);
        }
        if let LandCoverSource::Files(land_cover) = &site.land_cover {
            files.extend(land_cover);
        }
        let inputs = (RasterSettings::of(site), layout.crs.clone(), grid, Stamps::of(files));
        self.rasters.get(inputs, || {
            Rasters::load(&RasterSettings::of(site), &layout.crs, grid, &self.network, progress)
        })
    }
}

/// If so, the mesh covers every place that they may go to. It is then the same before and after a
/// search, and for every design.
fn points_may_move(project: &Project) -> bool {
    project.placement.move_points
        || project.measurement.points.iter().any(|point| point.found)
        || project.alternatives.iter().any(|design| !design.points.is_empty())
}

/// `lidar`, with a height if it stands just off the mesh, as one does after the range is shortened.
/// It reaches nothing from there, but the plan can still say where it is and by how much it misses.
pub(super) fn with_height(
    analysis: &Analysis,
    lidar: &project::Lidar,
    key: &str,
    network: &Network,
    progress: &Progress,
) -> Result<project::Lidar> {
    let (place, mesh, project) = (lidar.xy(), analysis.site.grid(), &analysis.project);
    let just_off =
        !mesh.bounds().contains(place) && mesh.bounds().grown(FARTHEST_LIDAR_M).contains(place);
    if lidar.z.is_some() || !just_off {
        return Ok(lidar.clone());
    }
    let terrain_only =
        project::Site { land_cover: LandCoverSource::None, canopy: None, ..project.site.clone() };
    let patch = Grid::covering(Bounds::at(place).grown(2.0 * mesh.cell_m), mesh.cell_m)?;
    let rasters = Rasters::load(
        &RasterSettings::of(&terrain_only),
        &analysis.site.crs,
        patch,
        network,
        progress,
    )
    .map_err(|error| {
        let task = format!(
            "the ground under lidar {}, which is out of range of every point, cannot be read",
            lidar.name
        );
        error.during(&task, "or check the lidar's coordinates, or give its z", format!("{key}.x"))
    })?;
    let mount_height_m = lidar.mount_height_m.unwrap_or(project.instrument.mount_height_m);
    let z = rasters.orography.bilinear(place).map(|ground_m| ground_m + mount_height_m);
    Ok(project::Lidar { z, ..lidar.clone() })
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::Sample;
    use crate::project::Turbines;

    #[test]
    fn the_terrain_tells_whether_z_beside_a_hub_height_is_the_hub_or_the_ground() {
        let hubs_z = |[a, b]: [f64; 2]| {
            let mut sample = Sample::new();
            let file = sample.folder.path().join("layout.csv");
            let rows = format!(
                "name,x,y,z,hub height\nA,530000,6180300,{a},80\nB,530300,6180000,{b},80\n"
            );
            std::fs::write(&file, rows).unwrap();
            sample.project.turbines = Turbines { file: Some(file), ..Turbines::default() };
            let plan = sample.plan();
            plan.analysis.points().iter().map(|point| point.position.z.round()).collect::<Vec<_>>()
        };
        // The ground is at 100 m.
        assert_eq!(hubs_z([183.0, 178.0]), [183.0, 178.0]);
        assert_eq!(hubs_z([103.0, 98.0]), [180.0, 180.0]);
        assert_eq!(hubs_z([130.0, 141.0]), [180.0, 180.0]);
    }
}
