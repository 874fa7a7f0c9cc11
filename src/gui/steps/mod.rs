//! The panel on the left: the steps in order, each with its result at a glance.

mod areas;
mod climate;
mod coordinates;
mod export;
mod layers;
mod lidars;
mod loosening;
mod points;
mod site;
mod trajectory;

use eframe::egui::{
    Align2, Color32, FontId, Frame, Margin, Response, ScrollArea, Sense, Ui, WidgetInfo,
    WidgetType, vec2,
};

use super::check;
use super::editor::Editor;
use super::form::Form;
use super::page::Page;
use super::table::one_line;
use super::theme::{ACCENT, SMALL_TEXT};
use super::view::Step;
use crate::error::Error;

impl Step {
    pub const ALL: [Self; 7] = [
        Self::Site,
        Self::Points,
        Self::Layers,
        Self::Lidars,
        Self::Trajectory,
        Self::Export,
        Self::Check,
    ];

    fn page(self) -> Page {
        match self {
            Self::Site => site::PAGE,
            Self::Points => points::PAGE,
            Self::Layers => layers::PAGE,
            Self::Lidars => lidars::PAGE,
            Self::Trajectory => trajectory::PAGE,
            Self::Export => export::PAGE,
            Self::Check => check::PAGE,
        }
    }

    /// The step that holds the setting which an error names. The longest key decides.
    pub fn at_fault(error: &Error) -> Option<Self> {
        let setting = error.setting()?;
        let keys = Self::ALL
            .into_iter()
            .flat_map(|step| step.page().keys.iter().map(move |key| (step, key)));
        keys.filter(|(_, key)| setting.starts_with(*key))
            .max_by_key(|(_, key)| key.len())
            .map(|(step, _)| step)
    }
}

pub fn show(ui: &mut Ui, editor: &mut Editor<'_>) {
    let error = editor.results.error.as_ref();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.add_space(6.0);
        for (number, step) in (1..).zip(Step::ALL) {
            let (page, open) = (step.page(), editor.view.step == Some(step));
            let at_fault = error.and_then(Step::at_fault) == Some(step);
            let glance =
                if at_fault { Some("Needs attention".into()) } else { (page.glance)(editor) };
            ui.push_id(page.title, |ui| {
                if header(ui, number, page.title, &glance.unwrap_or_default(), open, at_fault)
                    .clicked()
                {
                    if open {
                        editor.view.step = None;
                    } else {
                        editor.open_step(step);
                    }
                }
                if open {
                    Frame::NONE.inner_margin(Margin { left: 6, right: 6, top: 0, bottom: 8 }).show(
                        ui,
                        |ui| {
                            let mut form = Form::new(ui, error);
                            form.hint(page.explanation);
                            (page.show)(&mut form, editor);
                        },
                    );
                }
            });
        }
    });
}

fn header(
    ui: &mut Ui,
    number: u32,
    title: &str,
    glance: &str,
    open: bool,
    at_fault: bool,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 30.0), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(WidgetType::CollapsingHeader, true, open, format!("{number} {title}"))
    });
    let (visuals, painter) = (ui.visuals(), ui.painter());
    let fill = match (open, response.hovered() || response.has_focus()) {
        (true, _) => visuals.selection.bg_fill,
        (false, true) => visuals.widgets.inactive.weak_bg_fill,
        (false, false) => visuals.faint_bg_color,
    };
    painter.rect_filled(rect, 5.0, fill);
    let badge = rect.left_center() + vec2(16.0, 0.0);
    painter.circle_filled(badge, 9.5, if open { ACCENT } else { Color32::from_gray(112) });
    painter.text(
        badge,
        Align2::CENTER_CENTER,
        number,
        FontId::proportional(SMALL_TEXT),
        Color32::WHITE,
    );
    let title = painter.text(
        badge + vec2(17.0, 0.0),
        Align2::LEFT_CENTER,
        title,
        FontId::proportional(15.0),
        visuals.strong_text_color(),
    );

    let colour = match (at_fault, open) {
        (true, _) => visuals.error_fg_color,
        (false, true) => visuals.text_color(),
        (false, false) => visuals.weak_text_color(),
    };
    let galley = one_line(painter, glance, SMALL_TEXT, rect.right() - title.right() - 20.0);
    painter.galley(
        Align2::RIGHT_CENTER.anchor_size(rect.right_center() - vec2(8.0, 0.0), galley.size()).min,
        galley,
        colour,
    );
    response
}
