//! The stages from a project to a plan, each remembered with its inputs.

mod climate;
mod ground;
mod layers;
mod offline;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use self::climate::ClimateInputs;
pub use self::ground::Ground;
use self::ground::{CoverInputs, with_height};
use self::layers::{LayerInputs, Traced};
pub use self::offline::imagery;
use super::memo::{Memo, Same, Stamps, with_companions};
use super::{Analysis, Climate, Design, Plan};
use crate::error::Result;
use crate::geometry::{Crs, Grid};
use crate::input::Layout;
use crate::layers::{Constraint, Layers};
use crate::placement::{Lidar, search};
use crate::points::Cover;
use crate::progress::Progress;
use crate::project::{self, Limits, Project, entry_key};
use crate::site::{Network, RasterSettings, Rasters, Site};

/// Plans one project again and again, reusing whatever its edits left untouched. The results never
/// depend on what was planned before.
#[derive(Debug)]
pub struct Planner {
    network: Network,
    layout: Memo<(project::Turbines, Option<String>, Stamps), Layout>,
    rasters: Memo<(RasterSettings, Crs, Grid, Stamps), Rasters>,
    cover: Memo<CoverInputs, Cover>,
    site: Memo<(Same<Rasters>, project::Site, f64, Grid, Stamps), Site>,
    traced: HashMap<Constraint, Traced>,
    layers: Memo<LayerInputs, Layers>,
    climate: Memo<ClimateInputs, Climate>,
    unreachable: Memo<SceneInputs, Vec<(usize, String)>>,
    /// The project's own lidars, then each alternative.
    designs: Vec<Memo<DesignInputs, Design>>,
}

type DesignInputs = (SceneInputs, Vec<project::Lidar>, Vec<project::OwnPoint>, project::Order);
type SceneInputs =
    (Same<Site>, Same<Cover>, Same<Climate>, Limits, project::Instrument, project::Placement);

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
        }
    }

    /// Every file that a plan of `project` is read from, whether it exists or not.
    pub fn watched_files(project: &Project) -> Vec<PathBuf> {
        // What the lidars have measured is no part of the plan.
        let planned = Project { lidars: Vec::new(), alternatives: Vec::new(), ..project.clone() };
        with_companions(&planned.paths())
    }

    /// Forgets every result, so that all files are read again.
    pub fn forget(&mut self) {
        self.network.forget_failures();
        *self = Self::new(self.network.clone());
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Phases 3 and 4 for `lidars`, and for the project's alternatives. It leaves out the layers
    /// for a partner, which only the exports need.
    pub fn judge(
        &mut self,
        analysis: Analysis,
        lidars: &[project::Lidar],
        progress: &Progress,
    ) -> Result<Plan> {
        let project = &analysis.project;
        self.designs.resize_with(1 + project.alternatives.len(), Memo::default);
        let design = self.design(0, &analysis, "lidars", (lidars, &[]), progress)?;
        let mut alternatives = Vec::new();
        for (index, alternative) in project.alternatives.iter().enumerate() {
            let list = entry_key("alternatives", index) + ".lidars";
            let design = self.design(
                1 + index,
                &analysis,
                &list,
                (&alternative.lidars, &alternative.points),
                progress,
            )?;
            alternatives.push(Design { name: alternative.name.clone(), ..design });
        }
        let design = Design { name: project.name.clone(), ..design };
        let rooms = analysis.rooms_to_move(&design, progress)?;
        Ok(Plan { analysis, design, rooms, alternatives, search: None, partner: None })
    }

    fn design(
        &mut self,
        slot: usize,
        analysis: &Analysis,
        list: &str,
        (lidars, points): (&[project::Lidar], &[project::OwnPoint]),
        progress: &Progress,
    ) -> Result<Design> {
        let order = analysis.project.trajectory.order;
        let design = self.designs[slot].get(
            (scene_inputs(analysis), lidars.to_vec(), points.to_vec(), order),
            || {
                let lidars = (lidars.iter().enumerate())
                    .map(|(index, lidar)| {
                        with_height(
                            analysis,
                            lidar,
                            &entry_key(list, index),
                            &self.network,
                            progress,
                        )
                    })
                    .collect::<Result<Vec<_>>>()?;
                Design::judge_with_points(analysis, list, &lidars, points, order, progress)
            },
        )?;
        Ok(Arc::unwrap_or_clone(design))
    }

    /// The lidar that the layers for a partner are about, with just enough of an analysis for them.
    pub fn first_lidar(
        &mut self,
        project: &Project,
        progress: &Progress,
    ) -> Result<Option<(Analysis, Lidar)>> {
        let first = project.lidars.iter().enumerate().min_by_key(|(_, lidar)| lidar.system);
        let Some((index, lidar)) = first else { return Ok(None) };
        let (analysis, key) =
            (self.analysis_without_blame(project, progress)?, entry_key("lidars", index));
        let lidar = with_height(&analysis, lidar, &key, &self.network, progress)?;
        let lidar = analysis.scene().stand(&lidar).map_err(|error| error.of_setting(key + ".x"))?;
        Ok(Some((analysis, lidar)))
    }

    /// Phases 1 and 2.
    pub fn analysis(&mut self, project: &Project, progress: &Progress) -> Result<Analysis> {
        let analysis = self.analysis_without_blame(project, progress)?;
        let unreachable = self.unreachable.get(scene_inputs(&analysis), || {
            let points = search::unreachable(&analysis.scene(), &analysis.layers, progress)?;
            Ok(points.into_iter().map(|lost| (lost.point, lost.blame.to_string())).collect())
        })?;
        Ok(Analysis { unreachable: unreachable.as_slice().into(), ..analysis })
    }

    /// Without the list of points that no place can measure.
    fn analysis_without_blame(
        &mut self,
        project: &Project,
        progress: &Progress,
    ) -> Result<Analysis> {
        let ground = self.ground(project, progress)?;
        let middle = ground.site.grid().bounds().centre();
        let convergence_deg = ground.site.crs.convergence_deg(middle)?;
        let climate = self.climate(project, &ground.cover, convergence_deg)?;
        let layers = self.layers(project, &ground, progress)?;
        let Ground { layout, site, cover, mut warnings } = ground;
        warnings.extend(climate.warnings.iter().cloned());
        Ok(Analysis {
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
        project.placement.clone(),
    )
}
