//! The legend: the layer's colours, and the symbols.

use eframe::egui::{
    Align2, FontId, Label, Panel, Rect, RichText, ScrollArea, Sense, StrokeKind, Ui, vec2,
};

use super::backdrop::{Backdrop, DrawnLayer};
use super::brush::Brush;
use crate::cartography::look::{self, Line, Sign, paler};
use crate::cartography::{LayerKind, Ramp, Rgba, Symbology, ink};
use crate::gui::editor::Editor;
use crate::gui::theme::{PAPER, SMALL_TEXT, hint, rgba};
use crate::project::{AreaKind, BaseMap};

const WIDTH: f32 = 178.0;

/// Beside the map, so that it hides none of it.
pub fn show(ui: &mut Ui, backdrop: &Backdrop, editor: &Editor<'_>) {
    Panel::right("legend").resizable(false).exact_size(WIDTH + 18.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(6.0, 2.0);
        ui.spacing_mut().interact_size.y = 17.0;
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space(4.0);
            if let Some(drawn) = backdrop.layer() {
                layer(ui, drawn);
                ui.separator();
            }
            signs(ui, editor);
            lines(ui, backdrop, editor);
            let on_relief = editor.project.site.base_map == BaseMap::None;
            for &(name, tint) in backdrop.relief_key().filter(|_| on_relief).into_iter().flatten() {
                swatch(ui, paler(tint), name);
            }
        });
    });
}

fn layer(ui: &mut Ui, DrawnLayer { layer, anchor, point, is_blank, .. }: &DrawnLayer) {
    ui.strong(layer.kind.title());
    let description = layer.kind.description();
    ui.label(hint(anchor.as_ref().map_or(description.into(), |anchor| {
        description.replace("a partner", &format!("{anchor}'s partner"))
    })));
    match (&layer.symbology, point.as_ref().map(|point| format!("{point} only"))) {
        _ if *is_blank => swatch(ui, [0; 4], "None anywhere"),
        (Symbology::Ramp(ramp), Some(only)) if layer.kind != LayerKind::Uncertainty => {
            swatch(ui, ramp.at_share(1.0), &only)
        }
        (Symbology::Ramp(ramp), only) => {
            only.map(|only| ui.label(hint(only)));
            ramp_bar(ui, ramp);
        }
        (Symbology::Classes(classes), _) => {
            classes.iter().for_each(|class| swatch(ui, class.colour, &class.label))
        }
    }
    ui.add_space(2.0);
}

/// A step for each count where they are few, else a smooth bar with its ends.
fn ramp_bar(ui: &mut Ui, ramp: &Ramp) {
    let counts = ramp.unit == "points" && ramp.max - ramp.min < 12.0;
    let steps = if counts { (ramp.max - ramp.min) as usize + 1 } else { 46 };
    let (rect, _) = ui.allocate_exact_size(vec2(WIDTH, 30.0), Sense::hover());
    let (painter, font, text_colour) =
        (ui.painter(), FontId::proportional(11.5), ui.visuals().text_color());
    let width = WIDTH / steps as f32;
    for step in 0..steps {
        let cell =
            Rect::from_min_size(rect.min + vec2(step as f32 * width, 2.0), vec2(width, 12.0));
        let share = if steps == 1 { 1.0 } else { step as f32 / (steps - 1) as f32 };
        painter.rect_filled(cell, 0.0, rgba(ramp.at_share(share)));
        if counts {
            painter.text(
                cell.center_bottom() + vec2(0.0, 2.0),
                Align2::CENTER_TOP,
                ramp.min + step as f32,
                font.clone(),
                text_colour,
            );
        }
    }
    let ends = [(Align2::LEFT_BOTTOM, ramp.min, ""), (Align2::RIGHT_BOTTOM, ramp.max, ramp.unit)];
    for (align, value, unit) in ends.into_iter().filter(|_| !counts) {
        painter.text(
            align.pos_in_rect(&rect),
            align,
            format!("{value:.*} {unit}", ramp.decimals),
            font.clone(),
            text_colour,
        );
    }
}

/// `paint` draws round the spot (0, 0), on the map's own paper.
fn entry(ui: &mut Ui, text: &str, paint: impl FnOnce(Brush<'_>, Rect)) {
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(24.0, 19.0), Sense::hover());
        if ui.visuals().dark_mode {
            ui.painter().rect_filled(rect, 2.0, PAPER);
        }
        paint(Brush { painter: ui.painter(), origin: rect.center() }, rect);
        ui.add(Label::new(RichText::new(text).size(SMALL_TEXT)).wrap());
    });
}

fn swatch(ui: &mut Ui, fill: Rgba, text: &str) {
    let outline = ui.visuals().window_stroke;
    entry(ui, text, |brush, rect| {
        brush.painter.rect(rect.shrink(2.0), 2.0, rgba(fill), outline, StrokeKind::Inside);
    });
}

fn signs(ui: &mut Ui, editor: &Editor<'_>) {
    let (measurement, overlay) = (&editor.project.measurement, &editor.view.overlay);
    let judged =
        editor.shown().is_some_and(|it| it.design.systems.iter().any(|it| editor.counts(it)));
    let point = Sign::of_point(judged.then_some(true));
    let signs = [
        (true, Sign::Turbine),
        (overlay.legend.is_empty(), point),
        (judged, Sign::Missed),
        (!measurement.masts.is_empty(), Sign::Mast),
        (!editor.project.lidars.is_empty(), Sign::ANY_LIDAR),
        (!overlay.marks.is_empty(), Sign::Target),
    ];
    for (_, sign) in signs.into_iter().filter(|(shown, _)| *shown) {
        let lower_by = if sign == Sign::ANY_LIDAR { 3.0 } else { 0.0 };
        entry(ui, sign.title(), |brush, _| brush.shapes(sign.shapes([0.0, lower_by])));
    }
    for (colour, meaning) in &overlay.legend {
        swatch(ui, colour.to_array(), meaning);
    }
    if !editor.project.lidars.is_empty() {
        swatch(ui, look::room_fill(ink::lidar(0)), look::ROOM_TITLE);
    }
    if let Some(radius_m) = measurement.radius_m {
        let disc = look::disc([0.0; 2], 7.0, point);
        entry(ui, &look::disc_title(radius_m), |brush, _| brush.shapes([disc]));
    }
}

fn lines(ui: &mut Ui, backdrop: &Backdrop, editor: &Editor<'_>) {
    let (project, view) = (&*editor.project, &*editor.view);
    let mut line = |text: &str, line| {
        entry(ui, text, |brush, _| brush.line(&[[-10.0, 0.0], [10.0, 0.0]], line));
    };
    if !project.lidars.is_empty() {
        line("Beam", Line::Beam(ink::lidar(0)));
        if view.range_rings {
            line(&format!("Range, {} m", project.limits.range_m), Line::Range(ink::lidar(0)));
        }
        if view.shows_tour() {
            line("Trajectory", Line::Trajectory);
        }
    }
    for kind in AreaKind::ALL {
        if project.site.areas.iter().any(|area| area.kind == kind) {
            line(kind.title(), Line::Area(kind));
        }
    }
    if project.site.access.is_some() {
        line("Road or power line", Line::Access);
    }
    if let Some(interval_m) = backdrop.contour_interval_m().filter(|_| view.contours) {
        line(&format!("Contours at {interval_m} m"), Line::Contour);
    }
}
