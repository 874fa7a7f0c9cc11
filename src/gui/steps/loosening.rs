//! Where turbines are missed: what each looser limit would gain.

use eframe::egui::{Button, Label, Sides};

use crate::gui::command::Command;
use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::view::Basis;
use crate::plan::{Goal, Loosening, loosenings};

/// The last answer, and what it was about.
struct Gains(Basis, Vec<Loosening>);

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let gains = editor.view.state::<Gains>().filter(|gains| gains.0 == editor.basis());
    match gains.map(|gains| gains.1.clone()) {
        None if misses_turbines(editor) => offer(form, editor),
        None => {}
        Some(gains) if gains.is_empty() => {
            form.hint("No single looser limit lets the search measure more turbines.")
        }
        Some(gains) => form.card(|form| {
            form.hint("What the search would gain with one looser limit:");
            gains.iter().for_each(|gain| row(form, editor, gain));
            Some(())
        }),
    }
}

/// Whether a finished design misses some, or a search has found nothing at all.
fn misses_turbines(editor: &Editor<'_>) -> bool {
    let Some(shown) = editor.shown() else { return false };
    let (analysis, design) = (&shown.analysis, &shown.design);
    let wanted = analysis.cover.turbines.iter().filter(|turbine| turbine.mast.is_none()).count();
    let is_finished = design.systems.iter().any(|system| editor.counts(system));
    is_finished && analysis.counted(design).turbines < wanted
        || analysis.unreachable.len() == analysis.points().len()
}

fn offer(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let button =
        form.ui.add_enabled(!editor.busy, Button::new("Show what looser limits would gain"));
    if button
        .on_hover_text("Searches again with each limit loosened. It changes nothing.")
        .clicked()
    {
        let data = editor.results.data_version();
        editor.start_job(
            move |planner, project, progress| {
                let network = planner.lock().network().clone();
                Ok(Gains(Basis::of(project, data), loosenings(project, &network, progress)?))
            },
            |editor, gains| editor.view.keep_state(Box::new(gains)),
        );
    }
}

fn row(form: &mut Form<'_>, editor: &mut Editor<'_>, gain: &Loosening) {
    if gain.turbines_gained == 0 {
        return form.hint(gain.in_words());
    }
    let (_, button) = Sides::new().shrink_left().wrap().show(
        form.ui,
        |ui| ui.add(Label::new(gain.in_words())),
        |ui| ui.add_enabled(!editor.busy, Button::new("Use")),
    );
    if button.on_hover_text("Changes the setting, and searches again").clicked() {
        gain.apply_to(editor.project);
        editor.commands.push(Command::Search(Goal::Best));
    }
}
