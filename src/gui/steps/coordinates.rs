//! Asking for a lidar's position, before anything changes.

use eframe::egui::{Button, TextEdit, Ui};

use crate::geometry::Xy;
use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::view::{Selection, Tool};
use crate::gui::{position, theme};

/// What has been typed, while the question is open.
#[derive(Default)]
struct Question {
    typed: Option<String>,
    wants_focus: bool,
}

pub fn button(ui: &mut Ui, editor: &mut Editor<'_>) {
    let button = ui.add_enabled(editor.shown().is_some(), Button::new("Type coordinates"));
    if button.on_hover_text("Add or move a lidar, from a survey or a GPS").clicked() {
        editor
            .view
            .keep_state(Box::new(Question { typed: Some(String::new()), wants_focus: true }));
    }
}

pub fn question(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    editor.with_state(|question: &mut Question, editor| {
        if question.typed.is_some() {
            form.card(|form| ask(form, editor, question));
        }
    });
}

fn ask(form: &mut Form<'_>, editor: &mut Editor<'_>, question: &mut Question) -> Option<()> {
    let (site, typed) = (&editor.shown()?.analysis.site, question.typed.as_mut()?);
    let (crs, middle) = (&site.crs, site.grid().bounds().centre());
    let label = form.ui.label("Position");
    let field = TextEdit::singleline(typed).desired_width(f32::INFINITY);
    let field = form.ui.add(field).labelled_by(label.id);
    if std::mem::take(&mut question.wants_focus) {
        field.request_focus();
    }
    let in_degrees = |place| crs.lon_lat(place).map(|at| at.to_string()).unwrap_or_default();
    let place = position::parse(typed, crs, middle).map(to_centimetres);
    match &place {
        _ if typed.trim().is_empty() => form.hint(format!(
            "Latitude and longitude (WGS 84), such as {}. Or easting and northing in {crs}.",
            in_degrees(middle)
        )),
        Ok(place) => {
            form.hint(format!("{}\nEasting {}, northing {}", in_degrees(*place), place.x, place.y))
        }
        Err(error) => form.caution(error.advice()),
    }
    let place = place.ok();
    editor.view.overlay.trial_lidar = place;

    let answered = form.ui.horizontal_wrapped(|ui| {
        let add = ui.add_enabled(place.is_some(), theme::primary("Add a lidar"));
        if let Some(place) = place.filter(|_| add.clicked()) {
            editor.add_lidar(place);
            editor.view.tool = Tool::Select;
            return true;
        }
        if let Some((place, index)) = place.and_then(|it| Some((it, lidar_meant(editor, it)?))) {
            let lidar = &mut editor.project.lidars[index];
            if ui.button(format!("Move {} here", lidar.name)).clicked() {
                (lidar.x, lidar.y, lidar.z) = (place.x, place.y, None);
                editor.view.select_lidar(index);
                return true;
            }
        }
        ui.button("Cancel").clicked()
    });
    question.typed.take_if(|_| answered.inner).map(drop)
}

fn to_centimetres(Xy { x, y }: Xy) -> Xy {
    Xy::new((x * 100.0).round() / 100.0, (y * 100.0).round() / 100.0)
}

/// The index of the selected lidar, else of the one nearest to `place`.
fn lidar_meant(editor: &Editor<'_>, place: Xy) -> Option<usize> {
    let lidars = &editor.project.lidars;
    let distance_m = |index: usize| lidars[index].xy().distance_m(place);
    match editor.view.selection {
        Some(Selection::Lidar(index)) if index < lidars.len() => Some(index),
        _ => (0..lidars.len()).min_by(|&a, &b| distance_m(a).total_cmp(&distance_m(b))),
    }
}
