//! How the wind rose and the visibility record were read, and the choice to read them otherwise.

mod charts;
mod columns;

use columns::{ColumnLists, choose_column};

use super::editor::Editor;
use super::form::{Form, file_names};
use super::role::DataRole;
use crate::error::Error;
use crate::input::{Reading, VisibilityRecord, WindRose};
use crate::project::{Setting, Wind};
use crate::words::sentence;

const FOUND: &str = "Find by its title";
const NOT_READ_YET: &str = "It is read once the site can be planned.";

/// The rose's file, what was read from it, and the choices.
pub fn wind_rose(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let mut files = editor.project.wind.rose.clone();
    if form.file(Wind::ROSE, &mut files, |files| file_names(&files.0)) {
        editor.pick_file(DataRole::WindRose);
    }
    editor.project.wind.set_rose(files.clone());
    let Some(file) = files.as_ref().and_then(|files| files.0.first()) else { return };

    let fault = fault_of(editor, &Wind::ROSE);
    let analysis = editor.shown().map(|shown| &shown.analysis);
    let analysis = analysis.filter(|analysis| analysis.project.wind.rose == files);
    let rose = analysis.and_then(|analysis| analysis.climate.rose.as_ref());
    if let Some(rose) = rose.filter(|_| fault.is_none()) {
        let (direction_deg, share) = rose.main_sector();
        let mut facts = vec![format!("Most from {direction_deg:.0}° ({:.0} %)", 100.0 * share)];
        facts.extend(rose.height_m.map(|height_m| format!("{height_m} m above ground")));
        facts.push(format!("{} sectors", rose.shares.len()));
        form.ui.horizontal(|ui| {
            charts::rose(ui, rose);
            ui.vertical(|ui| facts.iter().for_each(|fact| drop(ui.label(fact))));
        });
        tell(form, &rose.reading, &rose.warnings);
    } else if fault.is_none() {
        form.hint(NOT_READ_YET);
    }

    let mut choices = rose.map(|rose| rose.reading.choices.clone()).unwrap_or_default();
    if let Some(fault) = fault {
        let list = |lists: &mut ColumnLists, _: &mut Editor| {
            lists.of(form.ui, file, fault, WindRose::columns_of)
        };
        choices.columns = editor.with_state(list);
    }
    let wind = &mut editor.project.wind;
    form.fold("Read the rose otherwise", &[&Wind::ROSE.path()], |form| {
        choose_column(
            form,
            Wind::ROSE_COLUMN,
            &mut wind.rose_column,
            &choices.columns,
            &[(None, FOUND)],
        );
        choose_length(
            form,
            Wind::ROSE_HEIGHT,
            &mut wind.rose_height_m,
            &choices.heights_m,
            "Nearest the hubs",
        );
        if !choices.columns.is_empty() || wind.rose_unit.is_some() {
            form.stated_choice(Wind::ROSE_UNIT, &mut wind.rose_unit);
        }
        let others = [(None, FOUND), (Some(Wind::NO_WEIGHT), "None: rows count alike")];
        choose_column(form, Wind::ROSE_WEIGHT, &mut wind.rose_weight, &choices.columns, &others);
        choose_length(
            form,
            Wind::ROSE_ROUGHNESS,
            &mut wind.rose_roughness_m,
            &choices.roughnesses_m,
            "Open land",
        );
        if choices.columns.is_empty()
            && choices.heights_m.len().max(choices.roughnesses_m.len()) < 2
        {
            form.hint("This file offers no other way.");
        }
    });
}

/// The visibility record's file, what was read from it, and the choices.
pub fn visibility(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let mut chosen = editor.project.wind.visibility.clone();
    if form.file(Wind::VISIBILITY, &mut chosen, |file| file_names(&[file])) {
        editor.pick_file(DataRole::Visibility);
    }
    editor.project.wind.set_visibility(chosen.clone());
    let Some(file) = &chosen else { return };

    let fault = fault_of(editor, &Wind::VISIBILITY);
    let analysis = editor.shown().map(|shown| &shown.analysis);
    let analysis = analysis.filter(|analysis| analysis.project.wind.visibility == chosen);
    let columns = match (fault, analysis.and_then(|analysis| analysis.climate.visibility.as_ref()))
    {
        (Some(fault), _) => editor.with_state(|lists: &mut ColumnLists, _| {
            lists.of(form.ui, file, fault, VisibilityRecord::columns_of)
        }),
        (None, Some(record)) => {
            charts::visibility(form.ui, record);
            form.ui.label(format!("Median {:.1} km", f64::from(record.median_m()) / 1e3));
            tell(form, &record.reading, &record.warnings);
            record.reading.choices.columns.clone()
        }
        (None, None) => {
            form.hint(NOT_READ_YET);
            Vec::new()
        }
    };
    let wind = &mut editor.project.wind;
    form.fold("Read the visibility otherwise", &[&Wind::VISIBILITY.path()], |form| {
        choose_column(
            form,
            Wind::VISIBILITY_COLUMN,
            &mut wind.visibility_column,
            &columns,
            &[(None, FOUND)],
        );
        form.stated_choice(Wind::VISIBILITY_UNIT, &mut wind.visibility_unit);
    });
}

/// The error that stops the plan, if it is of this file or of a choice about it.
fn fault_of<'a>(editor: &Editor<'a>, file: &Setting) -> Option<&'a Error> {
    let error = editor.results.error.as_ref();
    error.filter(|error| error.setting().is_some_and(|key| key.starts_with(&file.path())))
}

fn tell(form: &mut Form<'_>, reading: &Reading, warnings: &[String]) {
    form.hint(sentence(&reading.words()));
    warnings.iter().for_each(|warning| form.caution(sentence(warning)));
}

/// Shown where there is a choice, or one was made.
fn choose_length(
    form: &mut Form<'_>,
    setting: Setting,
    value: &mut Option<f64>,
    offered_m: &[f64],
    usual: &str,
) {
    if offered_m.len() < 2 && value.is_none() {
        return;
    }
    let label =
        |length_m: Option<f64>| length_m.map_or(usual.into(), |length_m| format!("{length_m} m"));
    form.menu(setting, &label(*value), |ui| {
        for option in [None].into_iter().chain(offered_m.iter().copied().map(Some)) {
            ui.selectable_value(value, option, label(option));
        }
    });
}
