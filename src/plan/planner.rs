//! The stages from a project to a plan, each remembered with its inputs.

use std::collections::HashMap;
use std::sync::Arc;

use super::memo::{Memo, Same, Stamps};
use super::{Analysis, Climate, Design, PartnerLayers, Plan, Search, lidars_at};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Crs, Grid, Xy, Xyz};
use crate::input::{Layout, VisibilityRecord, WindRose};
use crate::layers::{self, Constraint, Layers, PointSets, Rules};
use crate::placement::search;
use crate::points::{self, Cover};
use crate::progress::Progress;
use crate::project::{
    self, BaseMap, ElevationSource, LandCoverSource, Limits, MAX_POINTS, Placement, Project,
    entry_key,
};
use crate::quality::{Availability, UncertaintyModel, nominal_range_m};
use crate::site::{Network, RasterSettings, Rasters, Site};
use crate::words::sentence;

/// A lidar farther than this from the mesh has wrong coordinates, and no terrain is fetched for it.
const FARTHEST_LIDAR_M: f64 = 50_000.0;

/// Plans one project again and again, reusing whatever its edits left untouched. The results never
/// depend on what was planned before.
#[derive(Debug)]
pub struct Planner {
    network: Network,
    layout: Memo<(project::Turbines, Option<String>, Stamps), Layout>,
    rasters: Memo<(RasterSettings, Crs, Grid, Stamps), Rasters>,
    cover: Memo<CoverInputs, Cover>,
    site: Memo<(Same<Rasters>, project::Site, Grid, Stamps), Site>,
    traced: HashMap<Constraint, Traced>,
    layers: Memo<LayerInputs, Layers>,
    climate: Memo<ClimateInputs, Climate>,
    unreachable: Memo<SceneInputs, Vec<(usize, String)>>,
    /// The project's own lidars, then each alternative.
    designs: Vec<Memo<DesignInputs, Design>>,
    partner: Memo<(SceneInputs, crate::placement::Lidar), PartnerLayers>,
}

type CoverInputs = (Same<Layout>, Same<Rasters>, project::Measurement, Vec<String>);
type LayerInputs = (Same<Site>, Vec<Xyz>, [Option<Rules>; 4]);
type DesignInputs = (SceneInputs, Vec<project::Lidar>, project::Order);
type ClimateInputs = (project::Wind, project::InputUncertainty, [f64; 4], Stamps);
type SceneInputs = (Same<Site>, Same<Cover>, Same<Climate>, Limits, project::Instrument);

/// One layer's masks, with the point that each belongs to.
#[derive(Debug)]
struct Traced {
    inputs: (Same<Site>, Rules),
    points: Vec<Xyz>,
    sets: PointSets,
}

/// Phase 1 and the site round its points: what the layers are computed from.
#[derive(Debug, Clone)]
pub struct Ground {
    pub layout: Arc<Layout>,
    pub site: Arc<Site>,
    pub cover: Arc<Cover>,
    pub warnings: Vec<String>,
}

impl Ground {
    fn positions(&self) -> Vec<Xyz> {
        self.cover.points.iter().map(|point| point.position).collect()
    }
}

impl Planner {
    pub fn new(network: Network) -> Self {
        Self {
            network,
            layout: Memo::default(),
            rasters: Memo::default(),
            cover: Memo::default(),
            site: Memo::default(),
            traced: HashMap::new(),
            layers: Memo::default(),
            climate: Memo::default(),
            unreachable: Memo::default(),
            designs: Vec::new(),
            partner: Memo::default(),
        }
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// All four phases. Where the project has no lidars, the best places are found.
    pub fn plan(&mut self, project: &Project, progress: &Progress) -> Result<Plan> {
        project.check_instrument_can_run()?;
        let analysis = self.analysis(project, progress)?;
        if !project.lidars.is_empty() {
            return self.judge(analysis, &project.lidars, progress);
        }
        let Placement { systems, choices, separation_m, .. } = project.placement;
        let (scene, combined) = (analysis.scene(), &analysis.layers.combined);
        let found = search::best_systems(&scene, combined, systems as usize, progress)?;
        let mut runners_up = Vec::new();
        if systems == 1 && choices > 1 {
            let all = search::choices(&scene, combined, choices as usize, separation_m, progress)?;
            for (rank, choice) in (1..).zip(all).skip(1) {
                let design = Design::judge(
                    &analysis,
                    "lidars",
                    &lidars_at(&choice.systems),
                    project.trajectory.order,
                    progress,
                )?;
                runners_up.push(Design { name: format!("Found {rank}"), ..design });
            }
        }
        let mut plan = self.judge(analysis, &lidars_at(&found.systems), progress)?;
        plan.alternatives.extend(runners_up);

        if found.systems.is_empty() {
            plan.design
                .warnings
                .push("No pair of places can measure any point within the limits.".into());
        }
        plan.search = Some(Search { proven: found.proven, growth: found.growth });
        Ok(plan)
    }

    /// Phases 3 and 4 for `lidars`, and for the project's alternatives.
    pub fn judge(
        &mut self,
        analysis: Analysis,
        lidars: &[project::Lidar],
        progress: &Progress,
    ) -> Result<Plan> {
        let project = &analysis.project;
        self.designs.resize_with(1 + project.alternatives.len(), Memo::default);
        let design = self.design(0, &analysis, "lidars", lidars, progress)?;
        let mut alternatives = Vec::new();
        for (index, alternative) in project.alternatives.iter().enumerate() {
            let list = entry_key("alternatives", index) + ".lidars";
            let design = self.design(1 + index, &analysis, &list, &alternative.lidars, progress)?;
            alternatives.push(Design { name: alternative.name.clone(), ..design });
        }
        let partner = design.lidars().next().map(|first| {
            self.partner.get((scene_inputs(&analysis), first.clone()), || {
                let sets = analysis.scene().partner_sets(&analysis.layers.combined, first);
                Ok(PartnerLayers {
                    uncertainty_mps: analysis.scene().partner_uncertainty(&sets, first),
                    sets,
                })
            })
        });
        let partner = partner.transpose()?.map(Arc::unwrap_or_clone);
        let design = Design { name: project.name.clone(), ..design };
        Ok(Plan { analysis, design, alternatives, search: None, partner })
    }

    fn design(
        &mut self,
        slot: usize,
        analysis: &Analysis,
        list: &str,
        lidars: &[project::Lidar],
        progress: &Progress,
    ) -> Result<Design> {
        let order = analysis.project.trajectory.order;
        let design =
            self.designs[slot].get((scene_inputs(analysis), lidars.to_vec(), order), || {
                let with_ground = |lidar: &project::Lidar| {
                    let z = lidar
                        .z
                        .or_else(|| height_off_the_mesh(analysis, lidar, &self.network, progress));
                    project::Lidar { z, ..lidar.clone() }
                };
                let lidars: Vec<_> = lidars.iter().map(with_ground).collect();
                Design::judge(analysis, list, &lidars, order, progress)
            })?;
        Ok(Arc::unwrap_or_clone(design))
    }

    /// Phases 1 and 2.
    pub fn analysis(&mut self, project: &Project, progress: &Progress) -> Result<Analysis> {
        let ground = self.ground(project, progress)?;
        let middle = ground.site.grid().bounds().centre();
        let convergence_deg = ground.site.crs.convergence_deg(middle)?;
        let climate = self.climate(project, &ground.cover, convergence_deg)?;
        let layers = self.layers(project, &ground, progress)?;
        let Ground { layout, site, cover, mut warnings } = ground;
        warnings.extend(climate.warnings.iter().cloned());
        let mut analysis = Analysis {
            project: Arc::new(project.clone()),
            centre: site.crs.lon_lat(middle)?,
            unreachable: Arc::default(),
            layout,
            site,
            cover,
            layers,
            climate,
            convergence_deg,
            warnings,
        };
        let unreachable = self.unreachable.get(scene_inputs(&analysis), || {
            let points = search::unreachable(&analysis.scene(), &analysis.layers);
            Ok(points.into_iter().map(|lost| (lost.point, lost.blame.to_string())).collect())
        })?;
        analysis.unreachable = unreachable.as_slice().into();
        Ok(analysis)
    }

    pub fn ground(&mut self, project: &Project, progress: &Progress) -> Result<Ground> {
        project.check()?;
        let Project { turbines, crs, measurement, placement, limits, .. } = project;
        let layout =
            self.layout.get((turbines.clone(), crs.clone(), Stamps::of(&turbines.file)), || {
                progress.begin("Reading the layout", 0)?;
                Layout::load(turbines, crs.as_deref())
            })?;
        let rasters = self.rasters(project, &layout, progress)?;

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
            Some(bounds) => {
                Grid::covering(bounds.grown(limits.range_m), project.site.resolution_m)?
            }
            None => rasters.orography.grid,
        };
        layers::check_size(grid, cover.points.len(), limits.range_m)?;

        let settings = project::Site { base_map: BaseMap::None, ..project.site.clone() };
        let files =
            Stamps::of(settings.areas.iter().flat_map(|area| &area.file).chain(&settings.access));
        let inputs = (Same::as_this(&rasters), settings, grid, files);
        let site =
            self.site.get(inputs, || Site::build(&rasters, &project.site, grid, progress))?;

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
        let own_points =
            measurement.points.iter().filter(|point| !point.off).map(project::OwnPoint::xy);
        let bounds =
            Bounds::around(layout.turbines.iter().map(project::Turbine::xy).chain(own_points))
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

    /// Every constraint layer.
    pub fn layers(
        &mut self,
        project: &Project,
        ground: &Ground,
        progress: &Progress,
    ) -> Result<Arc<Layers>> {
        let tests = [
            Constraint::Range,
            Constraint::ElevationAngle,
            Constraint::LineOfSight,
            Constraint::EyeSafety,
        ];
        let rules =
            tests.map(|test| Rules::new(test, &project.limits, project.instrument.mount_height_m));
        let mut passing = Vec::new();
        for test in tests {
            passing.extend(self.passing(test, project, ground, progress)?);
        }
        self.layers.get((Same::as_this(&ground.site), ground.positions(), rules), || {
            let combined = PointSets::combined(&ground.site, &passing.iter().collect::<Vec<_>>());
            Ok(Layers {
                range: passing[0].clone(),
                elevation_angle: passing[1].clone(),
                line_of_sight: passing[2].clone(),
                eye_safety: passing.get(3).cloned(),
                combined,
            })
        })
    }

    /// One constraint layer, or `None` if its test is off. Only points that are new to it are traced.
    pub fn passing(
        &mut self,
        test: Constraint,
        project: &Project,
        ground: &Ground,
        progress: &Progress,
    ) -> Result<Option<PointSets>> {
        let Some(rules) = Rules::new(test, &project.limits, project.instrument.mount_height_m)
        else {
            return Ok(None);
        };
        let inputs = (Same::as_this(&ground.site), rules);
        let earlier = self.traced.get(&test).filter(|earlier| earlier.inputs == inputs);
        let known = |point: &Xyz| {
            let Traced { points, sets, .. } = earlier?;
            Some(sets.masks[points.iter().position(|known| known == point)?].clone())
        };
        let points = ground.positions();
        let new_points: Vec<Xyz> =
            points.iter().filter(|point| known(point).is_none()).copied().collect();
        let mut new_masks = match new_points.as_slice() {
            [] => Vec::new(),
            new_points => PointSets::passing(&rules, &ground.site, new_points, progress)?.masks,
        }
        .into_iter();
        let masks =
            points.iter().filter_map(|point| known(point).or_else(|| new_masks.next())).collect();
        let sets = PointSets { grid: ground.site.grid(), masks };
        self.traced.insert(test, Traced { inputs, points, sets: sets.clone() });
        Ok(Some(sets))
    }

    fn climate(
        &mut self,
        project: &Project,
        cover: &Cover,
        convergence_deg: f64,
    ) -> Result<Arc<Climate>> {
        let Project { wind, uncertainty, instrument, limits, .. } = project;
        let rose_files = wind.rose.as_ref().map(|files| files.0.as_slice());
        let mean_height_m = cover.points.iter().map(|point| point.height_m).sum::<f64>()
            / cover.points.len().max(1) as f64;
        let nominal_m = nominal_range_m(instrument, limits);

        let figures = [mean_height_m, nominal_m, instrument.wavelength_nm, convergence_deg];
        let files = Stamps::of(rose_files.into_iter().flatten().chain(&wind.visibility));
        self.climate.get((wind.clone(), *uncertainty, figures, files), || {
            let rose = rose_files.map(|files| WindRose::read(files, mean_height_m));
            let rose = rose.transpose().map_err(|error| error.of_setting("wind.rose"))?;
            let record = wind
                .visibility
                .as_ref()
                .map(|file| VisibilityRecord::read(file, wind.visibility_unit));
            let record = record.transpose().map_err(|error| error.of_setting("wind.visibility"))?;
            let warnings = rose
                .iter()
                .flat_map(|rose| &rose.warnings)
                .chain(record.iter().flat_map(|record| &record.warnings));
            Ok(Climate {
                warnings: warnings.map(|clause| sentence(clause)).collect(),
                uncertainty: UncertaintyModel::new(
                    wind,
                    uncertainty,
                    rose.as_ref(),
                    convergence_deg,
                ),
                availability: record
                    .map(|record| Availability::new(&record, nominal_m, instrument.wavelength_nm)),
                rose,
            })
        })
    }
}

fn scene_inputs(analysis: &Analysis) -> SceneInputs {
    let Analysis { site, cover, climate, project, .. } = analysis;
    (
        Same::as_this(site),
        Same::as_this(cover),
        Same::as_this(climate),
        project.limits,
        project.instrument,
    )
}

/// The height of a lidar that stands just off the mesh, as one does after the range is shortened.
/// It reaches nothing from there, but the plan can still say where it is and by how much it misses.
fn height_off_the_mesh(
    analysis: &Analysis,
    lidar: &project::Lidar,
    network: &Network,
    progress: &Progress,
) -> Option<f64> {
    let (place, mesh): (Xy, Grid) = (lidar.xy(), analysis.site.grid());
    if mesh.bounds().contains(place) || !mesh.bounds().grown(FARTHEST_LIDAR_M).contains(place) {
        return None;
    }
    let terrain_only = project::Site {
        land_cover: LandCoverSource::None,
        canopy: None,
        ..analysis.project.site.clone()
    };
    let patch = Grid::covering(Bounds::at(place).grown(2.0 * mesh.cell_m), mesh.cell_m).ok()?;
    let rasters = Rasters::load(
        &RasterSettings::of(&terrain_only),
        &analysis.site.crs,
        patch,
        network,
        progress,
    )
    .ok()?;
    Some(
        rasters.orography.bilinear(place)?
            + lidar.mount_height_m.unwrap_or(analysis.project.instrument.mount_height_m),
    )
}
