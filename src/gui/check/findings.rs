//! What the last check found: in the panel, on the map and in the beam's profile.

use std::sync::Arc;

use eframe::egui::{Button, RichText};

use super::state::{CheckState, is_current, start_saving};
use crate::check::plots::Subject;
use crate::check::wording::percent;
use crate::check::{Finding, Health, Lesson, Outcome};
use crate::gui::command::Wanted;
use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::overlay::Overlay;
use crate::gui::theme::{self, SMALL_TEXT};
use crate::gui::view::{Selection, Tab};
use crate::words::sentence;

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>, outcome: &Arc<Outcome>) {
    draw_over(&mut editor.view.overlay, outcome);
    if outcome.invented {
        form.caution("These logs are invented.");
    }
    if !is_current(outcome, editor.project) {
        form.caution("The project has changed since this check.");
    }
    if outcome.findings.is_empty() {
        form.ui.colored_label(theme::good(form.ui), "No findings: the lidars do what was planned.");
    }
    for finding in &outcome.findings {
        form.card(|form| {
            card(form, editor, finding);
            Some(())
        });
    }
    form.fact("Availability", percent(outcome.availability()));
    range(form, editor, outcome);
    for (title, lines) in
        [("Left out or assumed", &outcome.warnings), ("Also worth knowing", &outcome.notes)]
    {
        if !lines.is_empty() {
            form.fold(&format!("{title} ({})", lines.len()), &[], |form| {
                lines.iter().for_each(|line| form.hint(sentence(line)));
            });
        }
    }
    if form.ui.add_enabled(!editor.busy, Button::new("Save the report and the wind…")).clicked() {
        let outcome = Arc::clone(outcome);
        editor.pick("Where to save the check", Wanted::Folder, move |editor, mut folders| {
            if let Some(folder) = folders.pop() {
                start_saving(editor, outcome, folder);
            }
        });
    }
}

fn range(form: &mut Form<'_>, editor: &mut Editor<'_>, outcome: &Outcome) {
    let Some(r80) = outcome.r80() else { return };
    let planned_m = outcome.plan.analysis.project.limits.range_m;
    form.fact("Measured R80", r80.to_string());
    form.fact("Planned range", format!("{planned_m:.0} m"));
    let button = Button::new("Plan with the measured range");
    let button = form.ui.add_enabled(r80.is_new_to(editor.project), button);
    if button
        .on_hover_text("R80 follows the weather, so a few days say little about a year.")
        .clicked()
    {
        r80.teach(editor.project);
    }
}

fn card(form: &mut Form<'_>, editor: &mut Editor<'_>, finding: &Finding) {
    form.ui.label(RichText::new(finding.heading()).strong().color(form.ui.visuals().warn_fg_color));
    form.ui.label(RichText::new(&finding.evidence).size(SMALL_TEXT));
    form.hint(&finding.cure);
    form.ui.horizontal_wrapped(|ui| {
        if let Some(lesson) = &finding.lesson {
            let title = match lesson {
                Lesson::Obstacle(_) => "Make it an obstacle",
                Lesson::ClockOffset(_) => "Set the clock offset",
            };
            if ui.add_enabled(finding.is_new_to(editor.project), Button::new(title)).clicked() {
                finding.teach(editor.project);
            }
        }
        let lidar = editor.project.lidars.iter().position(|lidar| lidar.name == finding.lidar);
        if let Some((lidar, point)) = lidar.zip(finding.point())
            && ui.button("Show the signal").clicked()
        {
            editor.view.selection = Some(Selection::Beam { lidar, point: point.into() });
            editor.view.show_tab(Tab::Check);
            editor.with_state(|state: &mut CheckState, _| state.subject = Subject::Signal);
        }
    });
}

fn draw_over(overlay: &mut Overlay, outcome: &Outcome) {
    let colour = |health: Health| theme::rgb(health.rgb());
    for lidar in &outcome.lidars {
        for beam in &lidar.beams {
            let health = outcome.beam_health(lidar, beam);
            overlay.colour_beam(lidar.name(), &beam.planned.point_name, colour(health));
        }
    }
    for point in &outcome.points {
        overlay.colour_point(&point.name, colour(outcome.point_health(point)));
    }
    for finding in &outcome.findings {
        let Some((target, point)) = finding.target().zip(finding.point()) else { continue };
        let label = format!("Hard target at {:.0} m", target.range_m);
        overlay.mark(target.position.xy(), &label);
        overlay.mark_on_beam(&finding.lidar, point, target.distance_m, target.position.z, label);
    }
    Health::ALL.into_iter().for_each(|health| overlay.explain(colour(health), health.meaning()));
}
