//! The map.

mod backdrop;
mod camera;
mod controls;
mod features;
mod furniture;
mod labels;
mod legend;
mod mosaic;
mod pointer;
mod probe;
mod symbols;

use std::sync::Arc;

use eframe::egui::{Context, Sense, Ui, WidgetInfo, WidgetType};

pub use self::camera::{Camera, Viewport};

use self::backdrop::Backdrop;
use super::desk::Desk;
use super::view::Selection;
use crate::cartography::MapLayer;
use crate::geometry::Bounds;
use crate::plan::Survey;
use crate::site::Network;

pub struct Map {
    backdrop: Backdrop,
    /// What the pointer is moving.
    dragged: Option<Selection>,
    /// What lies under the pointer, for the status bar.
    pub cursor_readout: String,
}

impl Map {
    pub fn new(context: &Context, network: Network) -> Self {
        Self {
            backdrop: Backdrop::new(context, network),
            dragged: None,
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

    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk<'_>) {
        controls::toolbar(ui, desk);
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Map"));
        let rect = response.rect;
        painter.rect_filled(rect, 0.0, ui.visuals().faint_bg_color);
        let Some(shown) = desk.shown() else { return controls::messages(ui, rect, desk) };
        let survey = &shown.survey;

        let mut viewport = match desk.view.camera {
            Some(camera) if survey.site.grid().bounds().grown(2e5).contains(camera.centre) => {
                Viewport { rect, camera }
            }
            _ => Viewport::fitting(rect, of_interest(survey, desk)),
        };
        let hovered = pointer::handle(&response, &mut viewport, &mut self.dragged, desk);
        desk.view.camera = Some(viewport.camera);

        self.backdrop.paint(&painter, &viewport, survey, desk);
        let drawn = self.backdrop.layer();
        let cursor = response.hover_pos().map(|pointer| viewport.world(pointer));
        let probe = cursor
            .filter(|_| hovered.is_none() && !response.dragged())
            .map(|at| probe::Probe::new(survey, drawn, at));
        features::paint(&painter, &viewport, shown, desk, probe.as_ref(), hovered.as_ref());
        let readout = cursor.map(|at| probe::readout(survey, drawn, at)).unwrap_or_default();
        if self.cursor_readout != readout {
            self.cursor_readout = readout;
            ui.ctx().request_repaint();
        }

        let interval_m = self.backdrop.contour_interval_m().filter(|_| desk.view.contours);
        furniture::paint(&painter, &viewport, survey, &self.backdrop.base_map_words);
        legend::show(ui, rect, drawn, interval_m, desk);
        controls::messages(ui, rect, desk);
    }
}

/// The points and the lidars, with most of the ground from which the points can be reached.
fn of_interest(survey: &Survey, desk: &Desk<'_>) -> Bounds {
    let mesh = survey.site.grid().bounds();
    let range_m = survey.project.limits.range_m;
    let farm = mesh.grown(-0.3 * range_m);
    let lidars =
        desk.project.lidars.iter().map(|lidar| Bounds::at(lidar.xy()).grown(0.2 * range_m));
    let near = lidars.filter(|lidar| mesh.grown(range_m).contains(lidar.centre())).chain([farm]);
    Bounds::around(near.flat_map(|bounds| [bounds.min, bounds.max])).unwrap_or(mesh)
}
