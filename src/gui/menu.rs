//! The bar along the top: menus, their shortcuts, and the headline.

use eframe::egui::{
    Align, Button, Key, KeyboardShortcut, Label, Layout, MenuBar, Modifiers, Panel, RichText, Ui,
};

use super::command::{Command, Pick};
use super::storage::Preferences;
use super::theme;
use super::workbench::Workbench;

const CONTROL: Modifiers = Modifiers::COMMAND;
const CONTROL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

const HELP: [(&str, &str); 9] = [
    ("Wheel, + and -", "Zoom the map"),
    ("Drag, arrow keys", "Pan the map"),
    ("F", "Zoom to fit"),
    ("L", "Place a lidar"),
    ("1 to 7", "Open a step"),
    ("Delete", "Delete what is selected"),
    ("Esc", "Stop placing, or select nothing"),
    ("Tab, Space", "Go through the controls, and use one"),
    ("Ctrl + and Ctrl -", "Larger and smaller text"),
];

struct Entry {
    title: &'static str,
    shortcut: Option<KeyboardShortcut>,
    enabled: bool,
    command: Command,
}

pub fn show(
    ui: &mut Ui,
    workbench: Option<&Workbench>,
    preferences: &Preferences,
    keys_free: bool,
    commands: &mut Vec<Command>,
) {
    let document = workbench.map(|open| &open.document);
    let entry = |title, shortcut: Option<(Modifiers, Key)>, enabled, command| Entry {
        title,
        shortcut: shortcut.map(|(modifiers, key)| KeyboardShortcut::new(modifiers, key)),
        enabled,
        command,
    };
    let is_open = document.is_some();
    let file = [
        entry(
            "New campaign…",
            Some((CONTROL, Key::N)),
            true,
            Command::Pick(Pick::Layout { replace: false }),
        ),
        entry("Open…", Some((CONTROL, Key::O)), true, Command::Pick(Pick::Project)),
        entry("Open demo", None, true, Command::OpenDemo),
        entry("Save", Some((CONTROL, Key::S)), is_open, Command::Save),
        entry("Save As…", Some((CONTROL_SHIFT, Key::S)), is_open, Command::Pick(Pick::SaveAs)),
        entry("Export…", Some((CONTROL, Key::E)), is_open, Command::Pick(Pick::ExportFolder)),
        entry("Download cache…", None, true, Command::ShowCache),
        entry("Close", Some((CONTROL, Key::W)), is_open, Command::Close),
        entry("Quit", Some((CONTROL, Key::Q)), true, Command::Quit),
    ];
    let can_redo = document.is_some_and(|document| document.can_redo());
    let edit = [
        entry(
            "Undo",
            Some((CONTROL, Key::Z)),
            document.is_some_and(|document| document.can_undo()),
            Command::Undo,
        ),
        entry("Redo", Some((CONTROL_SHIFT, Key::Z)), can_redo, Command::Redo),
        entry("Read all data again", Some((Modifiers::NONE, Key::F5)), is_open, Command::Refresh),
    ];
    if keys_free {
        let windows_redo = entry("", Some((CONTROL, Key::Y)), can_redo, Command::Redo);
        // A text field has its own undo. Ctrl+S also matches Ctrl+Shift+S, so the longer comes first.
        let typing = ui.ctx().text_edit_focused();
        let edits = (edit.iter().chain([&windows_redo]))
            .filter(|entry| !typing || entry.command == Command::Refresh);
        for entry in file.iter().chain(edits.collect::<Vec<_>>()).rev() {
            if entry
                .shortcut
                .is_some_and(|shortcut| ui.input_mut(|input| input.consume_shortcut(&shortcut)))
                && entry.enabled
            {
                commands.push(entry.command.clone());
            }
        }
    }

    Panel::top("menu").show(ui, |ui| {
        ui.add_space(3.0);
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 6.0;
            ui.menu_button("File", |ui| entries(ui, &file, commands));
            ui.menu_button("Edit", |ui| entries(ui, &edit, commands));
            ui.menu_button("View", |ui| {
                for (dark, title) in [
                    (None, "System theme"),
                    (Some(false), "Light theme"),
                    (Some(true), "Dark theme"),
                ] {
                    if ui.radio(preferences.dark == dark, title).clicked() {
                        commands.push(Command::SetDark(dark));
                    }
                }
            });
            ui.menu_button("Help", |ui| help(ui, commands));
            if let Some(workbench) = workbench {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| headline(ui, workbench));
            }
        });
        ui.add_space(2.0);
    });
}

fn entries(ui: &mut Ui, entries: &[Entry], commands: &mut Vec<Command>) {
    for entry in entries {
        let shortcut =
            entry.shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
        if ui.add_enabled(entry.enabled, Button::new(entry.title).shortcut_text(shortcut)).clicked()
        {
            commands.push(entry.command.clone());
        }
    }
}

fn help(ui: &mut Ui, commands: &mut Vec<Command>) {
    eframe::egui::Grid::new("keys").show(ui, |ui| {
        for (keys, effect) in HELP {
            ui.label(theme::hint(keys));
            ui.label(effect);
            ui.end_row();
        }
    });
    ui.separator();
    if ui.button("Show the log…").clicked() {
        commands.push(Command::ShowLog);
    }
    ui.label(theme::hint(concat!("cpt ", env!("CARGO_PKG_VERSION"))));
}

fn headline(ui: &mut Ui, workbench: &Workbench) {
    let results = &workbench.results;
    let text = match (&results.error, &results.shown) {
        (Some(_), _) => RichText::new("Not planned").color(ui.visuals().error_fg_color),
        (None, Some(shown)) => {
            let headline = RichText::new(shown.analysis.headline(&shown.design));
            if results.is_outdated() { headline.weak() } else { headline.strong() }
        }
        (None, None) => RichText::new("Loading…").weak(),
    };
    ui.add_space(4.0);
    ui.label(text.size(17.0));
    ui.add_space(12.0);
    let unsaved = if workbench.document.is_unsaved() { " (unsaved)" } else { "" };
    ui.add(
        Label::new(RichText::new(format!("{}{unsaved}", workbench.document.project().name)).weak())
            .truncate(),
    );
}
