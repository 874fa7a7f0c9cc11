//! Dialogs that ask one thing, where every answer is a command.

use std::path::PathBuf;

use eframe::egui::{Button, Context, RichText};

use crate::gui::command::{Command, LayoutSource, Pick};
use crate::gui::form::file_names;
use crate::gui::role::DataRole;
use crate::gui::theme::{self, modal};

pub enum Question {
    /// The command would close a project with unsaved work.
    SaveBefore(Command),
    /// Saving would overwrite what another program wrote to this file.
    Overwrite(PathBuf),
    /// These files were dropped on an open project.
    UseOf(Vec<PathBuf>),
}

impl Question {
    /// The question, and its answers with the likeliest first.
    fn words(&self) -> (String, Vec<(&'static str, Command)>) {
        match self {
            Self::SaveBefore(next) => (
                "Save your changes first?".into(),
                vec![
                    ("Save", Command::SaveThen(Box::new(next.clone()))),
                    ("Don't save", Command::Regardless(Box::new(next.clone()))),
                ],
            ),
            Self::Overwrite(file) => (
                format!("Another program has changed {} since you opened it.", file_names(&[file])),
                vec![
                    ("Save as another file…", Command::Pick(Pick::SaveAs)),
                    ("Overwrite it", Command::SaveAs(file.clone())),
                ],
            ),
            Self::UseOf(files) => {
                let mut answers = Vec::new();
                if let [file] = files.as_slice() {
                    let import = |replace| Command::Import {
                        source: LayoutSource::File(file.clone()),
                        replace,
                    };
                    answers.extend([
                        ("Layout of a new campaign", import(false)),
                        ("Layout of this campaign", import(true)),
                    ]);
                }
                let roles =
                    DataRole::all().filter(|role| files.len() == 1 || role.takes_several_files());
                answers.extend(
                    roles.map(|role| (role.title(), Command::UseFile(role, files.clone()))),
                );
                (format!("Use {} as what?", file_names(files)), answers)
            }
        }
    }

    /// Returns whether it is still unanswered.
    pub fn show(&self, context: &Context, commands: &mut Vec<Command>) -> bool {
        let (question, answers) = self.words();
        let modal = modal(context, "question").show(context, |ui| {
            ui.set_width(400.0);
            ui.label(RichText::new(question).size(16.0).strong());
            ui.add_space(10.0);
            ui.horizontal_wrapped(|ui| {
                let has_favourite = answers.len() == 2;
                for (index, (title, command)) in answers.into_iter().enumerate() {
                    if ui
                        .add(if index == 0 && has_favourite {
                            theme::primary(title)
                        } else {
                            Button::new(title)
                        })
                        .clicked()
                    {
                        commands.push(command);
                        ui.close();
                    }
                }
                if ui.button("Cancel").clicked() {
                    ui.close();
                }
            });
        });
        !modal.should_close()
    }
}
