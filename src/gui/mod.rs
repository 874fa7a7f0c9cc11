//! The window: a thin caller of `plan` and `export`.
//!
//! Each frame, the panels read the latest [`results`] and change a draft of the project, or emit a
//! [`command`]. At the frame's end the draft becomes an undoable edit, the commands are carried out,
//! and background workers are asked for whatever no longer matches the project.

mod app;
mod cache;
mod camera;
mod check;
mod command;
mod details;
mod dialogs;
mod document;
mod editor;
mod edits;
mod form;
mod jobs;
mod map;
mod menu;
mod overlay;
mod page;
mod plot;
mod position;
mod reading;
mod results;
mod role;
mod search;
mod site_choices;
mod start;
mod steps;
mod storage;
mod table;
#[cfg(test)]
mod tests;
mod theme;
mod typing;
mod view;
mod watch;
mod workbench;
mod worker;

use std::path::PathBuf;

use eframe::egui::ViewportBuilder;

use self::app::App;
use self::command::Command;
use self::storage::Storage;
use crate::error::{Error, Result};
use crate::site::Network;

/// Opens the window on a project or a layout, on the demo, or on the start screen.
pub fn run(file: Option<PathBuf>, demo: bool) -> Result<()> {
    let without_window = |problem: String| {
        Error::new(
            problem,
            "plan without a window with `cpt plan PROJECT --out DIR`; see `cpt --help`",
        )
    };
    if let Some(file) = &file {
        file.metadata().map_err(|source| Error::io("read", file, &source))?;
    }
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    if cfg!(all(unix, not(target_os = "macos"))) && !has_display {
        return Err(without_window("there is no display to open the window on".into()));
    }

    if let Err(error) = crate::logging::keep_in(&Storage::of_user().folder) {
        log::warn!("no log file is kept: {error}");
    }
    log::info!("cpt {} on {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS);

    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png"))
        .inspect_err(|error| log::warn!("The window has no icon: {error}"))
        .unwrap_or_default();
    let viewport = ViewportBuilder::default()
        .with_app_id("cpt")
        .with_icon(icon)
        .with_inner_size([1440.0, 900.0])
        .with_min_inner_size([960.0, 600.0]);
    let first = file.map(Command::OpenFile).or(demo.then_some(Command::OpenDemo));
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create = Box::new(|context: &eframe::CreationContext<'_>| {
        let app = App::new(&context.egui_ctx, Network::from_env(), Storage::of_user(), first);
        Ok(Box::new(app) as Box<dyn eframe::App>)
    });
    eframe::run_native("cpt", options, create).map_err(|error| {
        without_window(match error {
            eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => {
                "the display cannot be reached".into()
            }
            eframe::Error::NoGlutinConfigs(_, cause) => {
                format!("the display has no OpenGL ({cause})")
            }
            other => format!("the display's OpenGL cannot draw the window ({other})"),
        })
    })
}
