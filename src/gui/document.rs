//! The open project with its history and its file.

use std::path::Path;
use std::sync::Arc;

use eframe::egui::Id;

use crate::error::Result;
use crate::files::folder_of;
use crate::project::{Project, ProjectFile};

const UNDO_STEPS: usize = 200;

/// Where a project came from, which decides what saving means.
#[derive(Debug, Clone)]
pub enum Origin {
    /// Not saved yet.
    New,
    /// The demo's file in cpt's own folder, which is never written to.
    Demo(ProjectFile),
    File(ProjectFile),
}

pub struct Document {
    project: Arc<Project>,
    /// As on disk; `None` if it is nowhere.
    saved: Option<Arc<Project>>,
    origin: Origin,
    past: Vec<Arc<Project>>,
    future: Vec<Arc<Project>>,
    /// The drag or the typing that made the last edit, while it goes on.
    gesture: Option<Id>,
}

impl Document {
    pub fn new(project: Project, origin: Origin) -> Self {
        let project = Arc::new(project);
        let saved = (!matches!(origin, Origin::New)).then(|| project.clone());
        Self { project, saved, origin, past: Vec::new(), future: Vec::new(), gesture: None }
    }

    pub fn project(&self) -> &Arc<Project> {
        &self.project
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The user's own file.
    pub fn file(&self) -> Option<&ProjectFile> {
        if let Origin::File(file) = &self.origin { Some(file) } else { None }
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(&self.project)
    }

    /// Takes `draft` as the project. The edits of one `gesture` are undone together.
    pub fn commit(&mut self, draft: Project, gesture: Option<Id>) {
        if gesture != self.gesture {
            self.gesture = None;
        }
        if draft == *self.project {
            return;
        }
        let before = std::mem::replace(&mut self.project, Arc::new(draft));
        if self.gesture.is_none() {
            self.past.push(before);
            self.past.drain(..self.past.len().saturating_sub(UNDO_STEPS));
        }
        self.future.clear();
        self.gesture = gesture;
    }

    /// One undoable edit.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Project)) {
        let mut draft = Project::clone(&self.project);
        edit(&mut draft);
        self.commit(draft, None);
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.future
            .extend(self.past.pop().map(|before| std::mem::replace(&mut self.project, before)));
        self.gesture = None;
    }

    pub fn redo(&mut self) {
        self.past
            .extend(self.future.pop().map(|after| std::mem::replace(&mut self.project, after)));
        self.gesture = None;
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        let previous = match &self.origin {
            Origin::New => None,
            Origin::Demo(file) | Origin::File(file) => Some(file.clone()),
        };
        if let Origin::Demo(demo) = &self.origin {
            // A saved demo takes its data along, so that it can be moved and passed on like any project.
            let (old, new) = (folder_of(demo.path()).to_owned(), folder_of(path));
            crate::demo::write_data(new)?;
            for project in self.past.iter_mut().chain(&mut self.future).chain([&mut self.project]) {
                for data in Arc::make_mut(project).paths_mut() {
                    if let Ok(name) = data.strip_prefix(&old) {
                        *data = new.join(name);
                    }
                }
            }
        }
        self.origin = Origin::File(ProjectFile::save(&self.project, path, previous.as_ref())?);
        self.saved = Some(self.project.clone());
        Ok(())
    }

    /// Takes the project from its file again, as an edit that can be undone.
    pub fn reload(&mut self) -> Result<()> {
        let Some(file) = self.file() else { return Ok(()) };
        let (file, project) = ProjectFile::open(file.path())?;
        self.commit(project, None);
        (self.origin, self.saved) = (Origin::File(file), Some(self.project.clone()));
        Ok(())
    }
}
