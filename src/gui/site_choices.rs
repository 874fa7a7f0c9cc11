//! Choices about the site's data: which band of a file, and what to do when a source fails.

use std::collections::HashMap;
use std::path::PathBuf;

use eframe::egui::{ComboBox, Context, Ui};

use super::editor::Editor;
use super::form::Form;
use super::results::DataVersion;
use super::role::DataRole;
use super::worker::{Derived, Outdated};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::project::{Band, Choice, ElevationSource, HeightUnit, LandCoverSource, Site};
use crate::site::{BandChoice, Theme, band_choices};

/// With no band chosen, the only one that has a fitting name is read.
const UNCHOSEN: &str = "Automatic";

/// The bands of each theme's files, by those files and the version of the data.
#[derive(Default)]
struct BandLists(HashMap<Theme, BandList>);

type BandList = Derived<(Vec<PathBuf>, DataVersion), Vec<BandChoice>>;

/// The row for a theme's band, if there is anything to choose.
pub fn band_row(form: &mut Form<'_>, editor: &mut Editor<'_>, theme: Theme) {
    let (choices, setting) = (bands(form.ui.ctx(), editor, theme), theme.band_setting());
    let has_files = !theme.files(&editor.project.site).is_empty();
    let band = theme.band_mut(&mut editor.project.site);
    if !has_files || (choices.len() < 2 && band.is_none() && !form.is_at_fault(&setting.path())) {
        return;
    }
    let current = match &*band {
        None => UNCHOSEN.into(),
        Some(band) => (choices.iter().find(|choice| choice.band == *band))
            .map_or_else(|| band.to_string(), |choice| choice.title.clone()),
    };
    form.menu(setting, &current, |ui| {
        ui.selectable_value(band, None, UNCHOSEN);
        band_entries(ui, band, choices);
    });
}

/// Buttons in a row that cure `error`, if it is one of the terrain, the land cover or the canopy.
pub fn remedies(ui: &mut Ui, error: &Error, editor: &mut Editor<'_>) {
    let is_at_fault = |key: String| error.setting() == Some(&key) && !error.is_cancelled();
    if is_at_fault(Site::CANOPY_UNIT.path()) {
        let unit = &mut editor.project.site.canopy_unit;
        let others: Vec<_> = HeightUnit::OPTIONS
            .iter()
            .filter(|(it, _)| *it != unit.unwrap_or(HeightUnit::M))
            .collect();
        for &(other, title) in others {
            if ui.button(title).clicked() {
                *unit = Some(other);
            }
        }
    }
    for theme in Theme::ALL {
        if is_at_fault(theme.band_setting().path()) {
            let choices = bands(ui.ctx(), editor, theme);
            let band = theme.band_mut(&mut editor.project.site);
            let label = ui.label("Band to use");
            let list = ComboBox::from_id_salt("band").selected_text("Choose one").height(400.0);
            list.show_ui(ui, |ui| band_entries(ui, band, choices)).response.labelled_by(label.id);
        } else if is_at_fault(theme.source_setting().path()) {
            other_sources(ui, editor, theme);
        }
    }
}

fn other_sources(ui: &mut Ui, editor: &mut Editor<'_>, theme: Theme) {
    fn offer<T: PartialEq>(ui: &mut Ui, source: &mut T, other: T, title: &str) {
        if *source != other && ui.button(title).clicked() {
            *source = other;
        }
    }
    let site = &mut editor.project.site;
    // A file of the user's own is mended or replaced, and not given up with one click.
    let is_public = theme.files(site).is_empty();
    let role = match theme {
        Theme::Elevation => DataRole::Elevation,
        Theme::LandCover => DataRole::LandCover,
        Theme::Canopy => DataRole::Canopy,
    };
    if is_public && theme == Theme::Elevation {
        for (other, title) in ElevationSource::PUBLIC {
            offer(ui, &mut site.elevation, other, &format!("Use {title}"));
        }
    } else if is_public && theme == Theme::LandCover {
        // `Auto` has tried WorldCover already.
        if site.land_cover != LandCoverSource::Auto {
            offer(ui, &mut site.land_cover, LandCoverSource::WorldCover, "Use WorldCover");
            offer(ui, &mut site.land_cover, LandCoverSource::Corine, "Use CORINE");
        }
        offer(ui, &mut site.land_cover, LandCoverSource::None, "Use no land cover");
    }
    if ui.button("Choose a file…").clicked() {
        editor.pick_file(role);
    }
}

fn band_entries(ui: &mut Ui, band: &mut Option<Band>, choices: Vec<BandChoice>) {
    for choice in choices {
        ui.selectable_value(band, Some(choice.band), choice.title);
    }
}

/// None until they have been read, in the background.
fn bands(context: &Context, editor: &mut Editor<'_>, theme: Theme) -> Vec<BandChoice> {
    let files = theme.files(&editor.project.site).to_vec();
    if files.is_empty() {
        return Vec::new();
    }
    let inputs = (files.clone(), editor.results.data_version());
    editor.with_state(|BandLists(lists), _| {
        let list = lists.entry(theme).or_insert_with(|| Derived::new(context, Outdated::Cancel));
        // A file that cannot be read has no bands, and the plan's own error says why.
        match list.follow(inputs, || move |progress: &Progress| read_bands(&files, theme, progress))
        {
            Ok(true) => list.value().cloned().unwrap_or_default(),
            Ok(false) | Err(_) => Vec::new(),
        }
    })
}

/// Those of the first file that has several.
fn read_bands(files: &[PathBuf], theme: Theme, progress: &Progress) -> Result<Vec<BandChoice>> {
    let mut choices = Vec::new();
    for file in files {
        progress.check()?;
        choices = band_choices(file, theme)?;
        if choices.len() > 1 {
            break;
        }
    }
    Ok(choices)
}
