//! The map.

mod backdrop;
mod brush;
mod canvas;
mod controls;
mod features;
mod legend;
mod mosaic;
mod pointer;
mod probe;

use std::sync::Arc;

use eframe::egui::{Context, Painter, Rect, Sense, Ui, WidgetInfo, WidgetType};

use self::backdrop::Backdrop;
use self::canvas::Canvas;
use super::camera::{Camera, Viewport};
use super::editor::Editor;
use super::theme::PAPER;
use super::view::{Selection, Tool};
use crate::cartography::MapLayer;
use crate::cartography::look::Sign;
use crate::geometry::{Bounds, Cell};
use crate::input::Layout;
use crate::plan::Analysis;
use crate::project::{Lidar, Turbine};
use crate::site::Network;

pub struct Map {
    backdrop: Backdrop,
    /// What the pointer is moving.
    dragged: Option<Selection>,
    /// What was last zoomed to, and the camera that this gave.
    fitted: Option<(Bounds, Camera)>,
    /// What lies under the pointer, for the status bar.
    pub cursor_readout: String,
}

impl Map {
    pub fn new(context: &Context, network: Network) -> Self {
        Self {
            backdrop: Backdrop::new(context, network),
            dragged: None,
            fitted: None,
            cursor_readout: String::new(),
        }
    }

    pub fn is_dragging(&self) -> bool {
        self.dragged.is_some()
    }

    #[cfg(test)]
    pub fn is_working(&self) -> bool {
        self.backdrop.is_working()
    }

    /// The layer on show.
    pub fn layer(&self) -> Option<Arc<MapLayer>> {
        self.backdrop.layer().map(|drawn| drawn.layer.clone())
    }

    /// The user's camera. Until they move it, it keeps fitting the window as that changes size.
    fn viewport(&mut self, rect: Rect, analysis: &Analysis, editor: &Editor<'_>) -> Viewport {
        let near_the_site =
            |camera: &Camera| analysis.site.grid().bounds().grown(2e5).contains(camera.centre);
        let bounds = match (editor.view.camera.filter(near_the_site), self.fitted) {
            (Some(camera), Some((bounds, fitted))) if camera == fitted => bounds,
            (Some(camera), _) => return Viewport { rect, camera },
            (None, _) => of_interest(analysis, editor),
        };
        let viewport = Viewport::fitting(rect, bounds);
        self.fitted = Some((bounds, viewport.camera));
        viewport
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor<'_>) {
        controls::toolbar(ui, editor);
        if editor.view.legend_open && editor.shown().is_some() {
            legend::show(ui, &self.backdrop, editor);
        }
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Map"));
        let rect = response.rect;
        painter.rect_filled(rect, 0.0, PAPER);
        let Some(shown) = editor.shown() else {
            editor.results.bare_layout().inspect(|layout| bare_turbines(&painter, layout));
            return controls::messages(ui, rect, editor);
        };
        let analysis = &shown.analysis;

        if let Some(bounds) = editor.view.wanted_bounds.take() {
            editor.view.camera = Some(Viewport::fitting(rect, bounds).camera);
        }
        let mut viewport = self.viewport(rect, analysis, editor);
        let hovered = pointer::handle(&response, &mut viewport, &mut self.dragged, editor);
        editor.view.camera = Some(viewport.camera);

        self.backdrop.paint(&painter, &viewport, analysis, editor);
        let drawn = self.backdrop.layer();
        let cursor = response.hover_pos().map(|pointer| viewport.world(pointer));
        let probe = cursor
            .filter(|_| hovered.is_none() && !response.dragged())
            .map(|at| probe::Probe::new(analysis, drawn, at));
        let mut canvas = Canvas::new(&painter, &viewport);
        features::paint(&mut canvas, shown, editor, probe.as_ref(), hovered.as_ref());
        let readout = cursor.map(|at| probe::readout(analysis, drawn, at)).unwrap_or_default();
        if self.cursor_readout != readout {
            self.cursor_readout = readout;
            ui.ctx().request_repaint();
        }

        let words = self.backdrop.base_map_words.iter().map(String::as_str);
        let credits: Vec<&str> = words.chain(analysis.credits()).collect();
        canvas.finish(analysis.climate.rose.as_ref(), analysis.convergence_deg, &credits);
        if let Some(probe) = probe.filter(|_| editor.view.tool == Tool::Lidar) {
            probe.paint_words(&painter, &viewport);
        }
        controls::messages(ui, rect, editor);
    }
}

/// While the terrain is on its way, or cannot be had.
fn bare_turbines(painter: &Painter, layout: &Layout) {
    let Some(farm) = Bounds::around(layout.turbines.iter().map(Turbine::xy)) else { return };
    let (rect, margin_m) = (painter.clip_rect(), 0.1 * farm.width_m().max(farm.height_m()));
    // The top of the map is left to the message.
    let lower = rect.with_min_y(rect.top() + 0.28 * rect.height());
    let below = Viewport::fitting(lower, farm.grown(margin_m.max(200.0)));
    let camera = Camera { centre: below.world(rect.center()), ..below.camera };
    let mut canvas = Canvas::new(painter, &Viewport { rect, camera });
    for turbine in &layout.turbines {
        canvas.sign(Sign::Turbine, turbine.xy(), Some(&turbine.name));
    }
    canvas.finish(None, 0.0, &[]);
}

/// The points, the lidars, and while they are being placed the best ground for them, which for a
/// farm at sea is far from it.
fn of_interest(analysis: &Analysis, editor: &Editor<'_>) -> Bounds {
    const SAMPLES_PER_SIDE: usize = 100;
    let (grid, range_m) = (analysis.site.grid(), analysis.project.limits.range_m);
    let along = |count: usize| (0..count).step_by(count.div_ceil(SAMPLES_PER_SIDE));
    let cells = along(grid.rows)
        .flat_map(|row| along(grid.columns).map(move |column| Cell { row, column }));
    let reach: Vec<(Cell, usize)> =
        cells.map(|cell| (cell, analysis.layers.combined.at(cell).count())).collect();
    let is_placing = editor.project.lidars.len() < 2 || editor.view.layer.is_some();
    let most = reach.iter().map(|&(_, count)| count).max().unwrap_or(0);
    let best = reach
        .iter()
        .filter(|&&(_, count)| is_placing && 5 * count >= 4 * most)
        .map(|&(cell, _)| grid.centre(cell));

    let points = analysis.points().iter().map(|point| point.position.xy());
    let lidars = editor
        .project
        .lidars
        .iter()
        .map(Lidar::xy)
        .filter(|&at| grid.bounds().grown(range_m).contains(at));
    Bounds::around(best.chain(points).chain(lidars)).unwrap_or(grid.bounds()).grown(0.18 * range_m)
}
