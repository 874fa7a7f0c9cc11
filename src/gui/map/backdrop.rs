//! What lies under the symbols: relief, base map, layer and contours, each made in the background.

use std::sync::Arc;

use eframe::egui::{Context, Painter, Shape, TextureOptions};

use super::brush::stroke;
use super::mosaic::Mosaic;
use crate::cartography::look::{Line, paler};
use crate::cartography::{self, Contours, LayerKind, MapLayer, ReliefKey};
use crate::geometry::{Bounds, Crs};
use crate::gui::camera::Viewport;
use crate::gui::editor::Editor;
use crate::gui::results::DataVersion;
use crate::gui::watch::FileWatch;
use crate::gui::worker::{Derived, Outdated};
use crate::layers::PointSets;
use crate::placement::Lidar;
use crate::plan::{Analysis, Planner, Same};
use crate::progress::Progress;
use crate::project::{BaseMap, Project};
use crate::site::{self, Network, Site};

/// The base map is asked for once the view has rested this long, not for every step of a zoom.
const REST_S: f64 = 0.25;

pub struct Backdrop {
    network: Network,
    relief: Derived<Same<Site>, (Mosaic, ReliefKey)>,
    contours: Derived<Same<Site>, Contours>,
    layer: Derived<LayerInputs, Option<DrawnLayer>>,
    base_map: Derived<BaseMapInputs, DrawnBaseMap>,
    orthophoto: FileWatch,
    /// The view, and since when it has been the same.
    resting: Option<(Viewport, f64)>,
    /// Words on the base map for the corner of the map: its credit, and what is missing.
    pub base_map_words: Vec<String>,
}

#[derive(PartialEq)]
struct BaseMapInputs {
    source: BaseMap,
    data_crs: Option<String>,
    crs: Crs,
    bounds: Bounds,
    versions: (DataVersion, u64),
}

#[derive(PartialEq)]
struct LayerInputs {
    analysis: Same<Analysis>,
    kind: Option<LayerKind>,
    anchor: Option<Lidar>,
    point: Option<usize>,
}

pub struct DrawnLayer {
    pub layer: Arc<MapLayer>,
    /// The lidar whose partner it is for.
    pub anchor: Option<String>,
    /// The one point that it is filtered to.
    pub point: Option<String>,
    /// The sets of all the points with a partner in each cell, for the pointer.
    pub partner_sets: Option<PointSets>,
    /// Whether no cell has a colour.
    pub is_blank: bool,
    mosaic: Mosaic,
}

struct DrawnBaseMap {
    source: BaseMap,
    mosaic: Mosaic,
    words: Vec<String>,
}

impl Backdrop {
    pub fn new(context: &Context, network: Network) -> Self {
        Self {
            network,
            relief: Derived::new(context, Outdated::Finish),
            contours: Derived::new(context, Outdated::Finish),
            layer: Derived::new(context, Outdated::Finish),
            base_map: Derived::new(context, Outdated::Cancel),
            orthophoto: FileWatch::new(context),
            resting: None,
            base_map_words: Vec::new(),
        }
    }

    pub fn layer(&self) -> Option<&DrawnLayer> {
        self.layer.value()?.as_ref()
    }

    #[cfg(test)]
    pub fn is_working(&self) -> bool {
        self.layer.running().or(self.relief.running()).is_some()
    }

    pub fn relief_key(&self) -> Option<&ReliefKey> {
        self.relief.value().map(|(_, key)| key)
    }

    pub fn contour_interval_m(&self) -> Option<f64> {
        self.contours.value().map(|contours| contours.interval_m)
    }

    pub fn paint(
        &mut self,
        painter: &Painter,
        viewport: &Viewport,
        analysis: &Arc<Analysis>,
        editor: &Editor<'_>,
    ) {
        let context = painter.ctx();
        let relief = self.relief.latest(Same::as_this(&analysis.site), || {
            let (context, site) = (context.clone(), analysis.site.clone());
            move |_: &Progress| {
                let mut colours = cartography::shaded_relief(&site);
                colours.values.iter_mut().for_each(|colour| *colour = paler(*colour));
                let mosaic = Mosaic::of_raster(&context, &colours, TextureOptions::LINEAR);
                Ok((mosaic, cartography::relief_key(&site)))
            }
        });
        relief.inspect(|(relief, _)| relief.paint(painter, viewport, 1.0));
        self.paint_base_map(painter, viewport, analysis, editor);

        let (kind, point) = (editor.layer(), editor.selected_point());
        let anchor = editor
            .judged(editor.view.anchor)
            .or_else(|| editor.judged(0))
            .filter(|_| kind.is_some_and(LayerKind::needs_lidar));
        let anchor = anchor.map(|(system, place)| system.lidars[place].clone());
        let inputs =
            LayerInputs { analysis: Same::as_this(analysis), kind, anchor: anchor.clone(), point };
        let layer = self.layer.latest(inputs, || {
            let (context, analysis) = (context.clone(), analysis.clone());
            move |progress: &Progress| {
                kind.map_or(Ok(None), |kind| {
                    draw_layer(&context, &analysis, kind, anchor, point, progress)
                })
            }
        });
        if let Some(Some(drawn)) = layer {
            drawn.mosaic.paint(painter, viewport, editor.view.opacity);
        }
        if editor.view.contours {
            self.paint_contours(painter, viewport, &analysis.site);
        }
    }

    fn paint_contours(&mut self, painter: &Painter, viewport: &Viewport, site: &Arc<Site>) {
        let contours = self.contours.latest(Same::as_this(site), || {
            let site = site.clone();
            move |_: &Progress| Ok(cartography::contours(&site.orography))
        });
        let (stroke, in_view) = (stroke(Line::Contour.pens()[0]), viewport.bounds());
        let segments = contours.into_iter().flat_map(|contours| &contours.segments);
        let visible = segments.filter(|ends| ends.iter().any(|&end| in_view.contains(end)));
        painter.extend(
            visible.map(|ends| Shape::line_segment(ends.map(|end| viewport.screen(end)), stroke)),
        );
    }

    fn paint_base_map(
        &mut self,
        painter: &Painter,
        viewport: &Viewport,
        analysis: &Analysis,
        editor: &Editor<'_>,
    ) {
        let (context, source) = (painter.ctx(), &editor.project.site.base_map);
        self.base_map_words.clear();
        if *source == BaseMap::None || editor.untrusted_host().is_some() {
            self.base_map.abandon();
            return;
        }
        let now_s = context.input(|input| input.time);
        let (_, since_s) = *self.resting.insert(
            self.resting.filter(|(rested, _)| rested == viewport).unwrap_or((*viewport, now_s)),
        );
        if now_s - since_s < REST_S {
            context.request_repaint_after_secs(REST_S as f32);
        } else {
            let (crs, bounds) = (&analysis.site.crs, viewport.bounds());
            let data_crs = editor.project.site.data_crs.clone();
            let inputs = BaseMapInputs {
                source: source.clone(),
                data_crs: data_crs.clone(),
                crs: crs.clone(),
                bounds,
                versions: (editor.results.data_version(), self.orthophoto.changes()),
            };
            let rendered = self.base_map.follow(inputs, || {
                let (context, network, source, crs) =
                    (context.clone(), self.network.clone(), source.clone(), crs.clone());
                let (watch, mut with_base_map) = (self.orthophoto.clone(), Project::default());
                with_base_map.site.base_map = source.clone();
                let size_px = <[f32; 2]>::from(viewport.rect.size() * context.pixels_per_point())
                    .map(|side| side.max(1.0) as u32);
                move |progress: &Progress| {
                    watch.begin(Planner::watched_files(&with_base_map));
                    let picture = site::render_base_map(
                        &source,
                        data_crs.as_deref(),
                        &crs,
                        bounds,
                        size_px,
                        &network,
                        progress,
                    )?;
                    let (width, pixels) =
                        (picture.image.width() as usize, picture.image.as_raw().as_chunks().0);
                    let mosaic = Mosaic::new(
                        &context,
                        picture.bounds,
                        width,
                        pixels,
                        TextureOptions::LINEAR,
                    );
                    Ok(DrawnBaseMap {
                        source,
                        mosaic,
                        words: picture.note.into_iter().chain(picture.credit).collect(),
                    })
                }
            });
            self.base_map_words
                .extend(rendered.err().map(|error| format!("No base map: {}", error.advice())));
        }
        if let Some(drawn) = self.base_map.value().filter(|drawn| drawn.source == *source) {
            drawn.mosaic.paint(painter, viewport, 1.0);
            self.base_map_words.extend(drawn.words.iter().cloned());
        }
    }
}

/// `None` if the analysis has no such layer.
fn draw_layer(
    context: &Context,
    analysis: &Analysis,
    kind: LayerKind,
    anchor: Option<Lidar>,
    point: Option<usize>,
    progress: &Progress,
) -> crate::Result<Option<DrawnLayer>> {
    let Some(layer) = MapLayer::of_analysis(kind, analysis, anchor.as_ref(), point, progress)?
    else {
        return Ok(None);
    };
    let partner_sets = anchor
        .as_ref()
        .map(|anchor| match (&layer.sets, point) {
            (Some(sets), None) => Ok(sets.clone()),
            _ => analysis.scene().partner_sets(&analysis.layers.combined, anchor, progress),
        })
        .transpose()?;
    let point = point.filter(|_| !matches!(kind, LayerKind::Site(_)));
    let colours = layer.colours();
    Ok(Some(DrawnLayer {
        is_blank: colours.values.iter().all(|&[.., opacity]| opacity == 0),
        mosaic: Mosaic::of_raster(context, &colours, TextureOptions::NEAREST),
        layer: Arc::new(layer),
        anchor: anchor.map(|anchor| anchor.name),
        point: point.map(|point| analysis.points()[point].name.clone()),
        partner_sets,
    }))
}
