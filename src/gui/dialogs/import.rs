//! The import dialog: a preview of a layout, its columns, its coordinate system, and where it lands.

use std::sync::Arc;

use eframe::egui::{
    Align, Button, Context, Label, Layout as UiLayout, RichText, ScrollArea, TextEdit, Ui, vec2,
};

use super::world::Whereabouts;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Crs, LonLat, Xy};
use crate::gui::command::{Command, LayoutSource};
use crate::gui::form::{Form, file_names};
use crate::gui::table::{Column, Row, table};
use crate::gui::theme::{self, SMALL_TEXT, hint, modal};
use crate::gui::worker::{Derived, Outdated};
use crate::input::{Columns, CrsMatch, Layout, RawLayout, search_crs};
use crate::progress::Progress;
use crate::project::{self, Project, Quantity, Turbines};
use crate::words::counted;

const WIDTH: f32 = 860.0;
const USUAL_HUB_HEIGHT_M: f64 = 100.0;

pub struct Import {
    source: LayoutSource,
    /// Whether it replaces the layout of the open project, whose working system then stays.
    replace: bool,
    working_crs: Option<String>,
    raw: Derived<(), Arc<RawLayout>>,
    choices: Option<Choices>,
    query: String,
    matches: Derived<String, Vec<CrsMatch>>,
    landing: Derived<Choices, Landing>,
}

/// What the user can correct.
#[derive(Debug, Clone, PartialEq)]
struct Choices {
    columns: Columns,
    crs: Option<Crs>,
    hub_height_m: Option<f64>,
}

/// The layout that the choices give.
struct Landing {
    layout: Layout,
    centre: LonLat,
    words: String,
    map: Whereabouts,
}

impl Import {
    pub fn new(context: &Context, source: LayoutSource, replacing: Option<&Project>) -> Self {
        Self {
            source,
            replace: replacing.is_some(),
            working_crs: replacing.and_then(|project| project.crs.clone()),
            raw: Derived::new(context, Outdated::Finish),
            choices: None,
            query: String::new(),
            matches: Derived::new(context, Outdated::Finish),
            landing: Derived::new(context, Outdated::Finish),
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context, commands: &mut Vec<Command>) -> bool {
        let read = self.raw.follow((), || {
            let source = self.source.clone();
            move |_: &Progress| match source {
                LayoutSource::File(file) => RawLayout::open(&file).map(Arc::new),
                LayoutSource::Pasted(rows) => RawLayout::from_pasted(&rows).map(Arc::new),
            }
        });
        let modal = modal(context, "import").show(context, |ui| {
            ui.set_width(WIDTH);
            ui.heading(match &self.source {
                LayoutSource::File(file) => format!("Import {}", file_names(&[file])),
                LayoutSource::Pasted(_) => "Import the pasted rows".into(),
            });
            let raw = self.raw.value().cloned();
            let ready = raw.as_ref().is_some_and(|raw| self.contents(ui, raw));
            if raw.is_none() {
                waiting(ui, read.as_ref().err());
            }
            ui.separator();
            ui.allocate_ui_with_layout(
                vec2(WIDTH, 24.0),
                UiLayout::right_to_left(Align::Center),
                |ui| {
                    if ui
                        .add_enabled(
                            ready,
                            theme::primary(if self.replace {
                                "Use this layout"
                            } else {
                                "Start the campaign"
                            }),
                        )
                        .clicked()
                    {
                        commands.extend(self.accept());
                        ui.close();
                    }
                    if ui.button("Cancel").clicked() {
                        ui.close();
                    }
                },
            );
        });
        !modal.should_close()
    }

    /// Returns whether the choices give a layout.
    fn contents(&mut self, ui: &mut Ui, raw: &Arc<RawLayout>) -> bool {
        let before = self.choices.take().unwrap_or(Choices {
            columns: raw.columns,
            crs: None,
            hub_height_m: None,
        });
        let mut choices = before.clone();
        ui.allocate_ui(vec2(WIDTH, 150.0), |ui| preview(ui, raw, choices.columns));
        ui.separator();

        let landed = self.landing.follow(choices.clone(), || {
            let (context, raw, choices, working_crs) =
                (ui.ctx().clone(), raw.clone(), choices.clone(), self.working_crs.clone());
            move |_: &Progress| land(&context, &raw, &choices, working_crs.as_deref())
        });
        let error = landed.as_ref().err();
        if error.and_then(Error::setting) == Some("turbines.hub_height")
            && choices.hub_height_m.is_none()
        {
            choices.hub_height_m = Some(USUAL_HUB_HEIGHT_M);
        }
        ui.spacing_mut().item_spacing.x = 16.0;
        ui.columns_const(|[left, middle, right]| {
            left.set_min_height(262.0);
            left.vertical(|ui| columns(&mut Form::new(ui, None), raw, &mut choices));
            middle.vertical(|ui| self.coordinate_system(ui, raw, &mut choices, landed == Ok(true)));
            let unplaced = error.and_then(Error::setting) == Some("turbines.crs")
                && choices.crs.is_none()
                && raw.crs.is_none();
            right.vertical(|ui| {
                ui.strong("Where it lands");
                match self.landing.value().filter(|_| error.is_none()) {
                    Some(landing) => landing.show(&mut Form::new(ui, None)),
                    None if unplaced => Form::new(ui, None)
                        .caution("Search for its coordinate system, and choose it."),
                    None => waiting(ui, error),
                }
            });
        });
        if choices.columns.hub_height != before.columns.hub_height {
            choices.hub_height_m = None;
        }
        let changed = *self.choices.insert(choices) != before;
        if changed {
            ui.ctx().request_repaint();
        }
        landed == Ok(true) && !changed
    }

    fn coordinate_system(
        &mut self,
        ui: &mut Ui,
        raw: &RawLayout,
        choices: &mut Choices,
        landed: bool,
    ) {
        let title = ui.strong("Coordinate system");
        let state = match (&choices.crs, &raw.crs) {
            (Some(chosen), _) => format!("Chosen: {chosen}"),
            (None, Some(stated)) => format!("The file says {stated}."),
            (None, None) if landed && let Some(named) = &raw.named_crs => {
                format!("The file names {}.", named.crs)
            }
            (None, None) if landed => self
                .working_crs
                .as_ref()
                .map_or("Taken as WGS 84 degrees.", |_| "Not stated: check where it lands.")
                .into(),
            (None, None) => "The file does not say.".into(),
        };
        ui.add(Label::new(hint(state)).truncate());
        let field = TextEdit::singleline(&mut self.query)
            .hint_text("Search: UTM 30N, Poland, 27700…")
            .desired_width(f32::INFINITY);
        ui.add(field).labelled_by(title.id);
        let query = self.query.trim().to_owned();
        let searched = self.matches.follow(query.clone(), || {
            let query = query.clone();
            move |_: &Progress| {
                Ok(if query.is_empty() { Vec::new() } else { search_crs(&query, 40) })
            }
        });
        let matches = self.matches.value().map_or(&[][..], Vec::as_slice);
        if searched == Ok(true) && matches.is_empty() && !query.is_empty() {
            ui.label(hint("No system matches."));
        }
        ScrollArea::vertical()
            .id_salt("systems")
            .max_height(180.0)
            .min_scrolled_height(180.0)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for CrsMatch { crs, name, area } in matches {
                    let chosen = choices.crs.as_ref() == Some(crs);
                    let entry = Button::selectable(
                        chosen,
                        RichText::new(format!("{name} ({})", crs.definition())).size(SMALL_TEXT),
                    );
                    if ui.add(entry.truncate()).on_hover_text(area).clicked() {
                        choices.crs = (!chosen).then(|| crs.clone());
                    }
                }
            });
    }

    fn accept(&self) -> Option<Command> {
        let (raw, choices, Landing { layout, .. }) =
            (self.raw.value()?, self.choices.as_ref()?, self.landing.value()?);
        let file = if let LayoutSource::File(file) = &self.source {
            std::path::absolute(file).ok()
        } else {
            None
        };
        let in_file = Turbines {
            file,
            crs: choices.crs.as_ref().map(|crs| crs.definition().into()),
            hub_height_m: choices.hub_height_m,
            list: Vec::new(),
        };
        let (name, crs) =
            (Project::for_layout(in_file.clone()).name, layout.crs.definition().to_owned());
        // The project can only point at the file if reading it again would give these turbines.
        let as_guessed = in_file.file.is_some()
            && choices.columns == raw.columns
            && (choices.hub_height_m.and(raw.columns.hub_height).is_none()
                || raw.hub_height_is_sure)
            && (choices.crs.is_none() || raw.crs.is_none());
        let list_crs = (self.replace && self.working_crs.is_none()).then(|| crs.clone());
        let turbines = if as_guessed {
            in_file
        } else {
            Turbines { list: layout.turbines.clone(), crs: list_crs, ..Turbines::default() }
        };
        Some(if self.replace {
            Command::ReplaceLayout(turbines)
        } else {
            Command::NewCampaign { name, turbines, crs }
        })
    }
}

/// In place of something that is not there yet, or cannot be.
fn waiting(ui: &mut Ui, error: Option<&Error>) {
    match error {
        Some(error) => ui.colored_label(ui.visuals().error_fg_color, error.advice()),
        None => ui.spinner(),
    };
}

fn land(
    context: &Context,
    raw: &RawLayout,
    choices: &Choices,
    working_crs: Option<&str>,
) -> Result<Landing> {
    let mut corrected = raw.clone();
    (corrected.columns, corrected.crs) = (choices.columns, choices.crs.clone().or(corrected.crs));
    let layout = corrected.layout(choices.crs.as_ref(), choices.hub_height_m, working_crs)?;
    let bounds = Bounds::around(layout.turbines.iter().map(project::Turbine::xy))
        .unwrap_or(Bounds::at(Xy::default()));
    let centre = layout.crs.lon_lat(bounds.centre())?;
    let words = format!(
        "{} over {:.1} by {:.1} km",
        counted(layout.turbines.len(), "turbine"),
        bounds.width_m() / 1e3,
        bounds.height_m() / 1e3
    );
    Ok(Landing { map: Whereabouts::new(context, centre), layout, centre, words })
}

impl Landing {
    fn show(&self, form: &mut Form<'_>) {
        self.map.show(form.ui);
        form.ui.label(&self.words);
        form.hint(self.centre.to_string());
        self.layout.warnings.iter().for_each(|warning| form.caution(warning));
    }
}

fn roles(columns: &mut Columns) -> [(&'static str, &mut Option<usize>); 5] {
    let Columns { name, x, y, hub_height, z } = columns;
    [
        ("Name", name),
        ("East, longitude", x),
        ("North, latitude", y),
        ("Hub height", hub_height),
        ("Hub above sea", z),
    ]
}

/// The rows, with the columns in use first.
fn preview(ui: &mut Ui, raw: &RawLayout, mut columns: Columns) {
    let used: Vec<usize> = roles(&mut columns)
        .into_iter()
        .filter_map(|(_, column)| *column)
        .filter(|&column| column < raw.header.len())
        .collect();
    let order: Vec<usize> = used
        .iter()
        .copied()
        .chain((0..raw.header.len()).filter(|column| !used.contains(column)))
        .take(40)
        .collect();
    let titles: Vec<Column> =
        order.iter().map(|&column| Column::text(&raw.header[column], 122.0)).collect();
    table(ui, "preview", &titles, raw.rows.len(), |_, row| Row {
        cells: order
            .iter()
            .map(|&column| raw.rows[row].get(column).cloned().unwrap_or_default())
            .collect(),
        ..Row::default()
    });
}

fn columns(form: &mut Form<'_>, raw: &RawLayout, choices: &mut Choices) {
    form.ui.strong("Columns");
    let titles =
        raw.header.iter().enumerate().map(|(column, title)| (Some(column), title.as_str()));
    let options: Vec<(Option<usize>, &str)> = [(None, "None")].into_iter().chain(titles).collect();
    for (label, column) in roles(&mut choices.columns) {
        form.choice(label, column, &options);
    }
    let columns = &mut choices.columns;
    if form.ui.horizontal(|ui| ui.button("Swap east and north")).inner.clicked() {
        std::mem::swap(&mut columns.x, &mut columns.y);
    }
    if let Some(hub_height_m) = &mut choices.hub_height_m {
        form.amount("Hub height to use", hub_height_m, Quantity::HUB_HEIGHT);
        form.caution("For turbines that the file gives none: check it.");
    }
}
