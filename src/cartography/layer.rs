//! A layer's values together with their colours.

use rayon::prelude::*;

use super::{LayerKind, Ramp, Rgba, SiteLayer, Swatch, Symbology};
use crate::error::Result;
use crate::geometry::{Cell, Grid, Raster};
use crate::layers::PointSets;
use crate::placement::Lidar;
use crate::plan::{Analysis, Ground, Plan, Planner};
use crate::progress::Progress;
use crate::project::Project;
use crate::site::{LandCover, Site};

/// A layer, ready to draw or to write.
#[derive(Debug, Clone)]
pub struct MapLayer {
    pub kind: LayerKind,
    pub values: Values,
    pub symbology: Symbology,
    /// For a layer that counts points: which ones.
    pub sets: Option<PointSets>,
}

/// The real values of a layer.
#[derive(Debug, Clone, PartialEq)]
pub enum Values {
    /// NaN where there is no value.
    Real(Raster<f32>),
    /// [`Values::NO_DATA`] where there is no value.
    Whole(Raster<u16>),
}

impl Values {
    pub const NO_DATA: u16 = LandCover::NO_DATA;
}

impl MapLayer {
    /// A layer of a finished plan; `None` if the plan has no such layer.
    pub fn of_plan(kind: LayerKind, plan: &Plan) -> Option<Self> {
        match kind {
            LayerKind::IntersectionAngle => Some(Self::of_sets(kind, &plan.partner.as_ref()?.sets)),
            LayerKind::Uncertainty => {
                Some(Self::of_uncertainty(plan.partner.as_ref()?.uncertainty_mps.clone()))
            }
            LayerKind::Site(_) | LayerKind::Constraint(_) | LayerKind::Combined => {
                Self::of_analysis(kind, &plan.analysis, None, None, &Progress::default()).ok()?
            }
        }
    }

    /// A layer for a `partner` that need not be the plan's, or for `only` one point. `None` if
    /// there is no such layer.
    pub fn of_analysis(
        kind: LayerKind,
        analysis: &Analysis,
        partner: Option<&Lidar>,
        only: Option<usize>,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let (scene, layers) = (analysis.scene(), &analysis.layers);
        let chosen = |sets: &PointSets| only.map_or_else(|| sets.clone(), |point| sets.only(point));
        let partner_sets =
            |partner| scene.partner_sets(&chosen(&layers.combined), partner, progress);
        Ok(match (kind, partner) {
            (LayerKind::Site(layer), _) => Some(Self::of_site(layer, &analysis.site)),
            (LayerKind::Constraint(it), _) => {
                layers.passing.get(&it).map(|sets| Self::of_sets(kind, &chosen(sets)))
            }
            (LayerKind::Combined, _) => Some(Self::of_sets(kind, &chosen(&layers.combined))),
            (LayerKind::IntersectionAngle | LayerKind::Uncertainty, None) => None,
            (LayerKind::IntersectionAngle, Some(partner)) => {
                Some(Self::of_sets(kind, &partner_sets(partner)?))
            }
            (LayerKind::Uncertainty, Some(partner)) => Some(Self::of_uncertainty(
                scene.partner_uncertainty(&partner_sets(partner)?, partner, progress)?,
            )),
        })
    }

    /// A layer for which nothing else is computed. `None` if the project has no such layer.
    pub fn compute(
        kind: LayerKind,
        planner: &mut Planner,
        project: &Project,
        ground: &Ground,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        Ok(match kind {
            LayerKind::Site(layer) => Some(Self::of_site(layer, &ground.site)),
            LayerKind::Constraint(constraint) => planner
                .passing(constraint, project, ground, progress)?
                .map(|sets| Self::of_sets(kind, &sets)),
            LayerKind::Combined => {
                Some(Self::of_sets(kind, &planner.layers(project, ground, progress)?.combined))
            }
            LayerKind::IntersectionAngle | LayerKind::Uncertainty => {
                let Some((analysis, lidar)) = planner.first_lidar(project, progress)? else {
                    return Ok(None);
                };
                Self::of_analysis(kind, &analysis, Some(&lidar), None, progress)?
            }
        })
    }

    pub fn of_site(layer: SiteLayer, site: &Site) -> Self {
        let heights = |raster: &Raster<f32>, span, gradient| {
            (Values::Real(raster.clone()), Symbology::Ramp(Ramp::new(span, ("m", 0), gradient)))
        };
        let terrain = |raster| heights(raster, span_of(raster), (colorous::CIVIDIS, 0.0, 1.0));
        let (values, symbology) = match layer {
            SiteLayer::Orography => terrain(&site.orography),
            SiteLayer::Topography => terrain(&site.topography),
            SiteLayer::Canopy => {
                heights(&site.canopy, (0.1, span_of(&site.canopy).1), (colorous::GREENS, 0.25, 0.9))
            }
            SiteLayer::LandCover => land_cover(site),
            SiteLayer::Exclusion => exclusion(site),
        };
        Self { kind: LayerKind::Site(layer), values, symbology, sets: None }
    }

    /// The number of points in each cell's set, with zero transparent.
    pub fn of_sets(kind: LayerKind, sets: &PointSets) -> Self {
        let counts = sets.counts();
        let most = counts.values.iter().copied().max().unwrap_or(0);
        let ramp = Ramp::new((1.0, f32::from(most)), ("points", 0), (colorous::VIRIDIS, 0.0, 1.0));
        Self {
            kind,
            values: Values::Whole(counts),
            symbology: Symbology::Ramp(ramp),
            sets: Some(sets.clone()),
        }
    }

    /// The ramp runs backwards, so that yellow is best here as in the other layers.
    pub fn of_uncertainty(speed_mps: Raster<f32>) -> Self {
        let ramp = Ramp::new(span_of(&speed_mps), ("m/s", 2), (colorous::VIRIDIS, 1.0, 0.0));
        let (values, symbology) = (Values::Real(speed_mps), Symbology::Ramp(ramp));
        Self { kind: LayerKind::Uncertainty, values, symbology, sets: None }
    }

    pub fn grid(&self) -> Grid {
        match &self.values {
            Values::Real(raster) => raster.grid,
            Values::Whole(raster) => raster.grid,
        }
    }

    pub fn value(&self, cell: Cell) -> Option<f32> {
        match &self.values {
            Values::Real(raster) => Some(raster[cell]).filter(|value| !value.is_nan()),
            Values::Whole(raster) => {
                Some(raster[cell]).filter(|&value| value != Values::NO_DATA).map(f32::from)
            }
        }
    }

    pub fn colours(&self) -> Raster<Rgba> {
        let values = match &self.values {
            Values::Real(raster) => {
                raster.values.par_iter().map(|&value| self.symbology.colour(value)).collect()
            }
            Values::Whole(raster) => {
                let palette = self.symbology.palette();
                let colour =
                    |&value: &u16| palette.get(usize::from(value)).copied().unwrap_or_default();
                raster.values.iter().map(colour).collect()
            }
        };
        Raster { grid: self.grid(), values }
    }
}

/// The lowest and highest known value; zero for both if there is none.
pub(super) fn span_of(raster: &Raster<f32>) -> (f32, f32) {
    let widen = |(min, max): (f32, f32), &value: &f32| (min.min(value), max.max(value));
    let (min, max) = raster.values.iter().fold((f32::INFINITY, f32::NEG_INFINITY), widen);
    if min <= max { (min, max) } else { (0.0, 0.0) }
}

fn land_cover(site: &Site) -> (Values, Symbology) {
    let Some(cover) = &site.land_cover else {
        return (
            Values::Whole(Raster::filled(site.grid(), Values::NO_DATA)),
            Symbology::Classes(Vec::new()),
        );
    };
    let swatches = cover.classes.iter().map(|class| {
        let [r, g, b] = class.colour;
        Swatch { value: class.code, colour: [r, g, b, 255], label: class.name.into() }
    });
    (Values::Whole(cover.codes.clone()), Symbology::Classes(swatches.collect()))
}

fn exclusion(site: &Site) -> (Values, Symbology) {
    let swatches = vec![
        Swatch { value: 0, colour: [170, 51, 119, 255], label: "Excluded".into() },
        Swatch { value: 1, colour: [0; 4], label: "A lidar may stand here".into() },
    ];
    (
        Values::Whole(site.exclusion.map(|reason| u16::from(reason.is_none()))),
        Symbology::Classes(swatches),
    )
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::geometry::Xy;
    use crate::layers::Mask;

    #[test]
    fn counts_run_over_the_whole_viridis_ramp_with_zero_transparent() {
        let grid = Grid { north_west: Xy::default(), cell_m: 1.0, columns: 3, rows: 1 };
        let from_column = |first| {
            let mut mask = Mask::empty(0..1, 0..3);
            (first..3).for_each(|column| mask.insert(Cell { row: 0, column }));
            Arc::new(mask)
        };
        let sets = PointSets { grid, masks: vec![from_column(1), from_column(2)] };
        let colours = MapLayer::of_sets(LayerKind::Combined, &sets).colours().values;
        assert_eq!(colours, [[0; 4], [68, 1, 84, 255], [253, 231, 37, 255]]);
    }
}
