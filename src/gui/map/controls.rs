//! The map's toolbar, and the message that floats over the map when something needs the user.

use eframe::egui::{
    Align, Align2, Area, Color32, ComboBox, Frame, Id, Label, Layout, Margin, Order, Panel, Rect,
    RichText, Ui,
};

use crate::cartography::LayerKind;
use crate::error::Error;
use crate::gui::camera::Viewport;
use crate::gui::command::{Command, Pick};
use crate::gui::editor::Editor;
use crate::gui::site_choices::remedies;
use crate::gui::theme;
use crate::gui::view::{Step, Tool};
use crate::project::BaseMap;

const MARGIN: f32 = 8.0;

/// A small panel in a corner, or in the middle, of the map.
fn floating(ui: &Ui, id: &str, map: Rect, align: Align2, contents: impl FnOnce(&mut Ui)) {
    let area =
        Area::new(Id::new(id)).order(Order::Middle).pivot(align).constrain_to(map).fade_in(false);
    area.fixed_pos(align.pos_in_rect(&map.shrink(MARGIN))).show(ui.ctx(), |ui| {
        let frame = Frame::new()
            .fill(ui.visuals().window_fill.gamma_multiply(0.96))
            .stroke(ui.visuals().window_stroke);
        frame.corner_radius(6).inner_margin(6).show(ui, contents);
    });
}

/// The choice of layer and of tool, and what a click will do.
pub fn toolbar(ui: &mut Ui, editor: &mut Editor<'_>) {
    let frame = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(8, 4));
    Panel::top("toolbar").frame(frame).show(ui, |ui| {
        ui.horizontal(|ui| {
            let title = |layer: Option<LayerKind>| layer.map_or("No layer", LayerKind::title);
            let (offered, current) = (editor.layers(), editor.layer());
            let list = ComboBox::from_id_salt("layer")
                .width(150.0)
                .height(420.0)
                .selected_text(title(current))
                .show_ui(ui, |ui| {
                    for layer in [None].into_iter().chain(offered.into_iter().map(Some)) {
                        if ui.selectable_label(layer == current, title(layer)).clicked() {
                            editor.view.layer = layer;
                        }
                    }
                });
            list.response.on_hover_text("The layer on the map");
            if ui.button("Fit").on_hover_text("Zoom to fit (F)").clicked() {
                editor.view.camera = None;
            }
            editor
                .tool_button(ui, Tool::Lidar, "Place lidar")
                .on_hover_text("Click the map to place a lidar (L)");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.toggle_value(&mut editor.view.legend_open, "Legend");
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(instruction(editor)).truncate());
                });
            });
        });
    });
}

/// An error, else a question, else why the map is empty.
pub fn messages(ui: &Ui, map: Rect, editor: &mut Editor<'_>) {
    let has_map = editor.shown().is_some();
    let align = match (has_map, editor.results.bare_layout()) {
        (true, _) => Align2::LEFT_TOP,
        (false, Some(_)) => Align2::CENTER_TOP,
        (false, None) => Align2::CENTER_CENTER,
    };
    let message = |text: &str, colour: Color32, buttons: Option<&mut dyn FnMut(&mut Ui)>| {
        floating(ui, text, map, align, |ui| {
            ui.set_max_width((map.width() - 100.0).min(560.0));
            ui.label(RichText::new(text).color(colour));
            buttons.map(|buttons| ui.horizontal_wrapped(buttons));
        });
    };
    let visuals = ui.visuals();
    if let Some(error) = &editor.results.error {
        let stale = if has_map { " The map shows the last settings that worked." } else { "" };
        let text = if error.is_cancelled() {
            format!("Cancelled.{stale}")
        } else {
            format!("{}{stale}", error.advice())
        };
        message(&text, visuals.error_fg_color, Some(&mut |ui| cures(ui, error, editor)));
    } else if let Some(host) = editor.untrusted_host().filter(|_| !ui.ctx().text_edit_focused()) {
        let text = format!(
            "This project takes its base map from {host}, which would learn where the site is."
        );
        let mut answers = |ui: &mut Ui| {
            if ui.button("Allow").clicked() {
                editor.view.trusted_host = Some(host.clone());
            }
            if ui.button("Use no base map").clicked() {
                editor.project.site.base_map = BaseMap::None;
            }
        };
        message(&text, visuals.warn_fg_color, Some(&mut answers));
    } else if !has_map {
        message("Preparing the site…", visuals.text_color(), None);
    } else if is_site_out_of_view(map, editor) {
        let mut way_back = |ui: &mut Ui| {
            if ui.button("Go back to it").clicked() {
                editor.view.camera = None;
            }
        };
        message("The site is out of view.", visuals.text_color(), Some(&mut way_back));
    }
}

fn is_site_out_of_view(rect: Rect, editor: &Editor<'_>) -> bool {
    editor.shown().zip(editor.view.camera).is_some_and(|(shown, camera)| {
        !rect.intersects(Viewport { rect, camera }.screen_rect(shown.analysis.site.grid().bounds()))
    })
}

fn cures(ui: &mut Ui, error: &Error, editor: &mut Editor<'_>) {
    let missing = error
        .file()
        .filter(|file| !file.exists() && editor.project.paths().iter().any(|path| path == file));
    if let Some(missing) = missing.filter(|_| ui.add(theme::primary("Locate the file…")).clicked())
    {
        editor.commands.push(Command::Pick(Pick::Missing(missing.to_owned())));
    }
    remedies(ui, error, editor);
    if let Some(step) = Step::at_fault(error).filter(|&step| editor.view.step != Some(step))
        && ui.button("Show the setting").clicked()
    {
        editor.view.step = Some(step);
    }
    if ui.button("Try again").clicked() {
        editor.commands.push(Command::Refresh);
    }
}

fn instruction(editor: &Editor<'_>) -> RichText {
    let mut system =
        editor.project.lidars.iter().filter(|lidar| lidar.system == editor.view.system);
    let guides = matches!(editor.layer(), Some(LayerKind::Combined | LayerKind::IntersectionAngle));
    let text = match (&editor.view.tool, editor.view.point()) {
        _ if editor.shown().is_none() => "",
        (Tool::Select, Some(point)) if editor.layer().is_some() => {
            return theme::hint(format!(
                "The layer counts {point} only. Esc shows all points again."
            ));
        }
        (Tool::Select, _) if editor.project.lidars.is_empty() => {
            return theme::hint("Go down the steps on the left, or place a lidar.");
        }
        (Tool::Select, _) => {
            return theme::hint("Drag a lidar to move it. Click a beam for its profile.");
        }
        (Tool::Lidar, _) => match (system.next(), system.next()) {
            (_, None) if !guides => "Click the map to place a lidar.",
            (None, _) => "Click the map to place a lidar. Yellow cells reach most points.",
            (Some(first), None) => &format!(
                "Now place the partner of {}. Yellow cells measure most points with it.",
                first.name
            ),
            _ => "Click to place another lidar. Esc stops.",
        },
        (Tool::Point, _) => "Click to add points. Esc stops.",
        (Tool::Mast, _) => "Click where the mast stands.",
        (Tool::Mark, _) => "Click the place on the map. Esc stops.",
        (Tool::Draw { .. }, _) => {
            "Click the corners. A double click or Enter finishes; Esc gives up."
        }
    };
    RichText::new(text).strong()
}
