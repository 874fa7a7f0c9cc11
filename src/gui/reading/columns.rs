//! The choice among a file's columns, also where the file cannot be read without one.

use std::path::{Path, PathBuf};

use eframe::egui::Ui;

use crate::error::{Error, Result};
use crate::gui::form::Form;
use crate::gui::worker::{Derived, Outdated};
use crate::input::ColumnChoice;
use crate::progress::Progress;
use crate::project::Setting;

/// The columns of the file whose fault stops the plan.
#[derive(Default)]
pub struct ColumnLists(Option<Derived<(PathBuf, Error), Vec<ColumnChoice>>>);

impl ColumnLists {
    /// Empty until they are listed, and for a file that is no table: `fault` already says so.
    pub fn of(
        &mut self,
        ui: &Ui,
        file: &Path,
        fault: &Error,
        list: fn(&Path) -> Result<Vec<ColumnChoice>>,
    ) -> Vec<ColumnChoice> {
        let listed = self.0.get_or_insert_with(|| Derived::new(ui.ctx(), Outdated::Finish));
        let is_current = listed.follow((file.to_owned(), fault.clone()), || {
            let file = file.to_owned();
            move |_: &Progress| list(&file)
        });
        listed.value().filter(|_| is_current == Ok(true)).cloned().unwrap_or_default()
    }
}

/// Shown where there is a choice, or one was made. `others` are the values that name no column.
pub fn choose_column(
    form: &mut Form<'_>,
    setting: Setting,
    value: &mut Option<String>,
    columns: &[ColumnChoice],
    others: &[(Option<&str>, &str)],
) {
    if columns.is_empty() && value.is_none() {
        return;
    }
    let offered = columns.iter().map(|column| (Some(column.key.as_str()), column.label.as_str()));
    let options = || others.iter().copied().chain(offered.clone());
    let current =
        options().find(|(key, _)| *key == value.as_deref()).map(|(_, label)| label.to_owned());
    form.menu(setting, &current.or(value.clone()).unwrap_or_default(), |ui| {
        for (key, label) in options() {
            ui.selectable_value(value, key.map(String::from), label);
        }
    });
}
