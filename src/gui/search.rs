//! Searching for lidars and points, and what becomes of the result.

use super::editor::Editor;
use super::results::analysis_settings;
use super::view::{Compared, Found, Tab, Tool};
use crate::plan::Goal;

impl Editor<'_> {
    pub fn search(&mut self, goal: Goal) {
        let data = self.results.data_version();
        self.start_job(
            move |planner, project, progress| {
                let analysis = planner.lock().analysis(project, progress)?;
                let candidates = analysis.search(goal, progress)?;
                let found = Found { settings: analysis_settings(project), data, candidates };
                Ok((found, project.lidars.clone()))
            },
            move |editor, (found, lidars_before)| {
                let edited = editor.view.is_typing || editor.project.lidars != lidars_before;
                editor.use_found(goal, found, edited);
            },
        );
    }

    /// An edit made during the search wins over its result, which then waits to be adopted.
    fn use_found(&mut self, goal: Goal, found: Found, edited: bool) {
        if !self.still_holds(&found) {
            return self.say("The settings or the data changed during the search. Search again.");
        }
        let Some(best) = found.candidates.first() else {
            return self.say("No place measures any point. The table of points says why.");
        };
        if edited || matches!(goal, Goal::Choices(_)) {
            self.view.compared = Some(Compared::Candidate(0));
            self.view.show_tab(Tab::Designs);
        } else {
            best.apply_to(self.project);
            self.view.select_lidar(if let Goal::Partner(pinned) = goal { pinned } else { 0 });
            (self.view.selection, self.view.tool, self.view.camera) = (None, Tool::Select, None);
        }
        if edited && !matches!(goal, Goal::Choices(_)) {
            self.say("You made an edit during the search, so your design stays. To use what the search found, press Adopt below the map.");
        }
        self.view.found = Some(found);
    }
}
