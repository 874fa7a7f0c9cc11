//! Each lidar's logs, and how they are read and filtered.

use std::path::{Path, PathBuf};

use eframe::egui::Button;

use super::state::{start_check, start_inventing};
use crate::check::Outcome;
use crate::error::Error;
use crate::gui::command::{Command, Wanted};
use crate::gui::editor::Editor;
use crate::gui::form::{Form, file_names};
use crate::gui::theme;
use crate::gui::view::Selection;
use crate::measured::Make;
use crate::plan::Goal;
use crate::project::{Checking, Lidar, Paths, entry_key};

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let ready = !editor.busy && editor.shown().is_some() && editor.results.error.is_none();
    if editor.project.lidars.is_empty() {
        form.hint("Place the lidars first, where they stand in the field.");
        if form.ui.add_enabled(ready, Button::new("Find the best places")).clicked() {
            editor.commands.push(Command::Search(Goal::Best));
        }
        return;
    }
    for index in 0..editor.project.lidars.len() {
        logs_row(form, editor, index);
    }
    if editor.project.lidars.iter().any(|lidar| lidar.data.is_some()) {
        if form.ui.add_enabled(ready, theme::primary("Check the logs")).clicked() {
            start_check(editor);
        }
        return;
    }
    form.hint("Drop each lidar's folder of logs on the window.");
    let invent = form.ui.add_enabled(ready, Button::new("Try it with invented logs…"));
    if invent
        .on_hover_text("Writes four hours of invented logs, with a blocked beam to find.")
        .clicked()
    {
        editor.pick("Where to put the invented logs", Wanted::Folder, |editor, folders| {
            folders.into_iter().take(1).for_each(|folder| start_inventing(editor, folder));
        });
    }
}

fn logs_row(form: &mut Form<'_>, editor: &mut Editor<'_>, index: usize) {
    let lidar = &mut editor.project.lidars[index];
    let (name, mut wanted) = (lidar.name.clone(), None);
    let title = format!("Logs of {name}");
    let current =
        lidar.data.as_ref().map_or_else(|| "None".into(), |Paths(paths)| file_names(paths));
    form.menu(title.as_str(), &current, |ui| {
        ui.selectable_value(&mut lidar.data, None, "None");
        for (label, kind) in
            [("Choose a folder…", Wanted::Folder), ("Choose files…", Wanted::Files)]
        {
            if ui.selectable_label(false, label).clicked() {
                wanted = Some(kind);
            }
        }
    });
    if let Some(wanted) = wanted {
        editor.pick(&title, wanted, move |editor, paths| {
            if let Some(lidar) = editor.project.lidars.iter_mut().find(|lidar| lidar.name == name) {
                lidar.data = Some(Paths(paths));
            }
        });
    }
}

pub fn settings(form: &mut Form<'_>, editor: &mut Editor<'_>, outcome: Option<&Outcome>) {
    let make = outcome
        .and_then(|outcome| outcome.lidars.first())
        .map_or(Make::Unknown, |lidar| lidar.make);
    form.fold("Filters", &["check"], |form| {
        let (checking, usual_db) = (&mut editor.project.checking, make.cnr_window_db());
        form.optional(Checking::MIN_CNR, &mut checking.min_cnr_db, *usual_db.start());
        form.optional(Checking::MAX_CNR, &mut checking.max_cnr_db, *usual_db.end());
        form.number(Checking::MIN_SAMPLES, &mut checking.min_samples);
    });
    for (index, lidar) in
        editor.project.lidars.iter_mut().enumerate().filter(|(_, lidar)| lidar.data.is_some())
    {
        let key = entry_key("lidars", index);
        form.fold(&format!("How to read the logs of {}", lidar.name), &[], |form| {
            form.number_or(Lidar::CLOCK_OFFSET.of(&key), &mut lidar.clock_offset_s, 0.0);
            form.stated_choice(Lidar::POSITIVE_SPEED.of(&key), &mut lidar.positive_speed);
            form.optional(Lidar::GATE_SPACING.of(&key), &mut lidar.gate_spacing_m, 30.0);
        });
    }
}

/// Gives dropped folders and files to the lidars, and checks them once every lidar has its logs.
pub fn dropped(editor: &mut Editor<'_>, paths: Vec<PathBuf>) {
    let selected = match editor.view.selection {
        Some(Selection::Lidar(index)) => Some(index),
        _ => None,
    };
    let Some(shares) = share_out(&editor.project.lidars, selected, paths) else {
        return editor.report(match editor.project.lidars.len() {
            0 => Error::new("logs need a lidar to belong to", "place the lidars first"),
            _ => Error::new(
                "it is not clear which lidar these logs are from",
                "select the lidar on the map and drop its folder alone, or name the folders after the lidars",
            ),
        });
    };
    let mut told = Vec::new();
    for (lidar, paths) in
        editor.project.lidars.iter_mut().zip(shares).filter(|(_, paths)| !paths.is_empty())
    {
        told.push(format!("The logs of {} are now {}.", lidar.name, file_names(&paths)));
        lidar.data = Some(Paths(paths));
    }
    editor.say(told.join(" "));
    if !editor.busy && editor.project.lidars.iter().all(|lidar| lidar.data.is_some()) {
        start_check(editor);
    }
}

/// The paths for each lidar. They go by their names, or by those of the folders in them; failing
/// that, to the selected lidar, or in turn to those without logs.
fn share_out(
    lidars: &[Lidar],
    selected: Option<usize>,
    paths: Vec<PathBuf>,
) -> Option<Vec<Vec<PathBuf>>> {
    let (mut shares, mut unnamed) = (vec![Vec::new(); lidars.len()], Vec::new());
    for path in paths {
        let named = |path: PathBuf| Some((namesake(lidars, &path)?, path));
        let inner = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut found: Vec<(usize, PathBuf)> = match named(path.clone()) {
            Some(own) => vec![own],
            None => inner.filter(|inner| inner.is_dir()).filter_map(named).collect(),
        };
        found.sort();
        if found.is_empty() {
            unnamed.push(path);
        }
        found.into_iter().for_each(|(index, path)| shares[index].push(path));
    }
    let lacking: Vec<usize> = (0..lidars.len())
        .filter(|&index| lidars[index].data.is_none() && shares[index].is_empty())
        .collect();
    let folders = unnamed.iter().filter(|path| path.is_dir()).count();
    if folders > 1 && folders == unnamed.len() && folders == lacking.len() {
        unnamed.sort();
        lacking.into_iter().zip(unnamed).for_each(|(index, path)| shares[index].push(path));
    } else if !unnamed.is_empty() {
        let only = (lidars.len() == 1).then_some(0);
        shares.get_mut(selected.or(lacking.first().copied()).or(only)?)?.extend(unnamed);
    }
    Some(shares)
}

/// The one lidar whose name is a word of the file's or folder's name: ws1 for `WS1_logs`, but not for `ws12`.
fn namesake(lidars: &[Lidar], path: &Path) -> Option<usize> {
    let words = |text: &str| {
        format!(" {} ", text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), " "))
    };
    let name = words(&path.file_name()?.to_string_lossy());
    let mut namesakes =
        (0..lidars.len()).filter(|&index| name.contains(&words(&lidars[index].name)));
    namesakes.next().filter(|_| namesakes.next().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Xy;

    #[test]
    fn dropped_folders_go_by_name_then_to_the_selected_lidar_then_in_turn() {
        let folder = tempfile::tempdir().unwrap();
        let made = |name: &str| {
            std::fs::create_dir_all(folder.path().join(name)).unwrap();
            folder.path().join(name)
        };
        let [first, second, other, another] = ["all/WS1_logs", "all/ws2", "ws12", "x"].map(made);
        let mut lidars = ["ws1", "ws2"].map(|name| Lidar::new(name.into(), Xy::default(), 1));
        let shared = |lidars: &[Lidar], selected, paths: &[&PathBuf]| {
            share_out(lidars, selected, paths.iter().copied().cloned().collect())
        };
        let both = Some(vec![vec![first.clone()], vec![second.clone()]]);
        assert_eq!(shared(&lidars, Some(0), &[&second, &first]), both);
        assert_eq!(shared(&lidars, None, &[&made("all")]), both);
        assert_eq!(shared(&lidars, Some(1), &[&other]), Some(vec![vec![], vec![other.clone()]]));
        let in_turn = Some(vec![vec![other.clone()], vec![another.clone()]]);
        assert_eq!(shared(&lidars, None, &[&another, &other]), in_turn);
        lidars.iter_mut().for_each(|lidar| lidar.data = Some(Paths(vec![first.clone()])));
        assert_eq!(shared(&lidars, None, &[&other]), None);
    }
}
