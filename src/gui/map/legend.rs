//! The legend: the layer's colours, and the symbols.

use eframe::egui::{
    Align2, CollapsingHeader, Color32, FontId, Label, Painter, Rect, RichText, ScrollArea, Sense,
    Stroke, StrokeKind, Ui, vec2,
};

use super::backdrop::{Backdrop, DrawnLayer};
use super::controls::floating;
use super::symbols::{ACCESS, DARK, LIGHT, Symbol, disc, line};
use crate::cartography::{LayerKind, Ramp, Rgba, Symbology, ink};
use crate::gui::editor::Editor;
use crate::gui::theme::{SMALL_TEXT, hint, rgb};
use crate::project::{AreaKind, BaseMap};

const WIDTH: f32 = 184.0;

pub fn show(ui: &mut Ui, map: Rect, backdrop: &Backdrop, editor: &Editor<'_>) {
    floating(ui, "legend", map, Align2::RIGHT_TOP, |ui| {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = 17.0;
        let height = (map.height() - 70.0).max(60.0);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            if let Some(drawn) = backdrop.layer() {
                layer(ui, drawn);
            }
            let header =
                CollapsingHeader::new(RichText::new("Symbols").size(SMALL_TEXT)).default_open(true);
            header.show_unindented(ui, |ui| symbols(ui, backdrop, editor));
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

fn colour([r, g, b, a]: Rgba) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, a)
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
        painter.rect_filled(cell, 0.0, colour(ramp.at_share(share)));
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

fn entry(ui: &mut Ui, text: &str, paint: impl FnOnce(&Painter, Rect)) {
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(20.0, 17.0), Sense::hover());
        paint(ui.painter(), rect);
        ui.add(Label::new(RichText::new(text).size(SMALL_TEXT)).truncate());
    });
}

fn swatch(ui: &mut Ui, fill: Rgba, text: &str) {
    let outline = ui.visuals().window_stroke;
    entry(ui, text, |painter, rect| {
        painter.rect(rect.shrink(2.0), 2.0, colour(fill), outline, StrokeKind::Inside);
    });
}

fn symbols(ui: &mut Ui, backdrop: &Backdrop, editor: &Editor<'_>) {
    let (project, lidar) = (&*editor.project, rgb(ink::lidar(0)));
    let placed = !project.lidars.is_empty();
    let symbols = [
        (true, Symbol::Turbine, "Turbine"),
        (!placed, Symbol::Point, "Measurement point"),
        (placed, Symbol::Measured(rgb(ink::MEASURED)), "Point, measured"),
        (placed, Symbol::Missed, "Point, missed"),
        (!project.measurement.masts.is_empty(), Symbol::Mast, "Existing mast"),
        (placed, Symbol::Lidar(lidar), "Lidar"),
    ];
    for (_, symbol, text) in symbols.into_iter().filter(|(shown, ..)| *shown) {
        let lower_by = if matches!(symbol, Symbol::Lidar(_)) { 3.0 } else { 0.0 };
        entry(ui, text, |painter, rect| symbol.paint(painter, rect.center() + vec2(0.0, lower_by)));
    }
    for (colour, meaning) in &editor.view.overlay.legend {
        swatch(ui, colour.to_array(), meaning);
    }
    if let Some(radius_m) = project.measurement.radius_m {
        entry(ui, &format!("Represented, {radius_m} m"), |painter, rect| {
            disc(painter, rect.center(), 5.0)
        });
    }
    let mut stroke = |text: &str, colour, casing, dash_pt| {
        entry(ui, text, |painter, rect| {
            line(
                painter,
                &[rect.left_center(), rect.right_center()],
                Stroke::new(2.0, colour),
                casing,
                dash_pt,
            )
        });
    };
    if placed {
        stroke("Beam", lidar, DARK, None);
    }
    if placed && editor.view.range_rings {
        stroke(&format!("Range, {} m", project.limits.range_m), lidar, DARK, Some(4.0));
    }
    if placed && editor.view.shows_tour() {
        stroke("Trajectory", rgb(ink::TRAJECTORY), LIGHT, None);
    }
    for kind in AreaKind::ALL
        .into_iter()
        .filter(|&kind| project.site.areas.iter().any(|area| area.kind == kind))
    {
        stroke(kind.title(), rgb(ink::area(kind)), LIGHT, None);
    }
    if project.site.access.is_some() {
        stroke("Road or power line", ACCESS, LIGHT, None);
    }
    if let Some(interval_m) = backdrop.contour_interval_m().filter(|_| editor.view.contours) {
        stroke(
            &format!("Contour, every {interval_m} m"),
            rgb([140, 105, 70]),
            Color32::TRANSPARENT,
            None,
        );
    }
    if let Some(key) = backdrop.relief_key().filter(|_| project.site.base_map == BaseMap::None) {
        key.iter().for_each(|&(name, tint)| swatch(ui, tint, name));
    }
}
