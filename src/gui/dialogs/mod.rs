//! What interrupts: dialogs, the file picker, and notices under the menu.

mod import;
mod log;
mod picker;
mod question;
mod world;

use eframe::egui::{Color32, Context, Frame, Id, Label, Panel, RichText, Sides, Ui};

pub use self::import::Import;
pub use self::log::Log;
pub use self::picker::FilePicker;
pub use self::question::Question;

use super::cache::CacheDialog;
use super::command::Command;
use crate::error::Error;

pub enum Dialog {
    Cache(CacheDialog),
    Import(Box<Import>),
    Log(Log),
    Question(Question),
}

impl Dialog {
    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context, commands: &mut Vec<Command>) -> bool {
        match self {
            Self::Cache(cache) => cache.show(context),
            Self::Import(import) => import.show(context, commands),
            Self::Log(log) => log.show(context),
            Self::Question(question) => question.show(context, commands),
        }
    }
}

/// A line under the menu, until it is dismissed or replaced.
pub enum Notice {
    Failure(Error),
    Message(String),
    ChangedOnDisk,
}

impl Notice {
    /// Returns whether it stays.
    pub fn show(&self, ui: &mut Ui, commands: &mut Vec<Command>) -> bool {
        let visuals = ui.visuals();
        let (text, colour) = match self {
            Self::Failure(error) => (format!("{error}."), visuals.error_fg_color),
            Self::Message(text) => (text.clone(), visuals.text_color()),
            Self::ChangedOnDisk => {
                ("Another program has changed the project's file.".into(), visuals.warn_fg_color)
            }
        };
        let mut stays = true;
        notice_bar(ui, Id::new("notice"), text, colour, |ui| {
            stays = !ui.button("Dismiss").clicked();
            if matches!(self, Self::ChangedOnDisk)
                && ui.button("Load it").on_hover_text("Undo brings your version back").clicked()
            {
                commands.push(Command::Revert);
            }
        });
        stays
    }
}

/// A bar with text, and with buttons from the right.
pub fn notice_bar(
    ui: &mut Ui,
    id: Id,
    text: String,
    colour: Color32,
    buttons: impl FnOnce(&mut Ui),
) {
    let frame =
        Frame::NONE.fill(ui.visuals().panel_fill.lerp_to_gamma(colour, 0.12)).inner_margin(8);
    Panel::top(id).frame(frame).show(ui, |ui| {
        Sides::new().shrink_left().wrap().show(
            ui,
            |ui| ui.add(Label::new(RichText::new(text).color(colour)).selectable(true)),
            buttons,
        );
    });
}
