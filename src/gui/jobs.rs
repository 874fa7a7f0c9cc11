//! The long work that the user starts. A job asks the planner itself, so it never uses a result
//! that is out of date.

use std::path::PathBuf;
use std::sync::Arc;

use super::editor::Editor;
use super::view::{Exported, Step};
use crate::cartography::MapLayer;
use crate::{export, files};

const MAP_PICTURE_PX: u32 = 2000;

impl Editor<'_> {
    pub fn export(&mut self, folder: PathBuf) {
        let (parts, data) = (self.view.parts.clone(), self.results.data_version());
        self.start_job(
            move |planner, project, progress| {
                let network = planner.lock().network().clone();
                let plan = planner.lock().plan(project, progress)?;
                let written = export::write(&plan, &parts, &network, &folder, progress)?;
                Ok(Exported { project: project.clone(), data, folder, written })
            },
            |editor, exported| {
                editor.view.exported = Some(exported);
                // Closing another step could take a field from under the user's hands.
                if !editor.view.is_typing {
                    editor.view.step = Some(Step::Export);
                }
            },
        );
    }

    pub fn save_map(&mut self, file: PathBuf, layer: Option<Arc<MapLayer>>) {
        self.start_job(
            move |planner, project, progress| {
                let analysis = planner.lock().analysis(project, progress)?;
                let plan = planner.lock().judge(analysis, &project.lidars, progress)?;
                let layer = layer.filter(|layer| layer.grid() == plan.analysis.site.grid());
                let picture = export::map_png(&plan, layer.as_deref(), MAP_PICTURE_PX)?;
                files::write_atomically(&file, &picture).map(|()| file)
            },
            |editor, file| editor.say(format!("Saved the map as {}.", file.display())),
        );
    }

    pub fn fetch(&mut self) {
        self.start_job(
            |planner, project, progress| planner.lock().fetch(project, progress),
            |editor, (ready, note)| editor.say(format!("{ready} {}", note.unwrap_or_default())),
        );
    }
}
