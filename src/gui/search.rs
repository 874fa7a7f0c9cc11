//! Searching for lidars and points, and what becomes of the result.

use super::editor::Editor;
use super::view::{Basis, Compared, Found, Tab, Tool};
use crate::plan::{Goal, Proposal};
use crate::project::{Lidar, Measurement, Project};

impl Editor<'_> {
    pub fn search(&mut self, goal: Goal) {
        // Done only with the result, this would count as a change of the search's basis.
        self.pin_working_system();
        let data = self.results.data_version();
        self.start_job(
            move |planner, project, progress| {
                let analysis = planner.lock().analysis(project, progress)?;
                let proposals = analysis.search(goal, progress)?;
                Ok((Found { basis: Basis::of(project, data), proposals }, replaceable(project)))
            },
            move |editor, (found, before)| {
                let edited = editor.view.is_typing || replaceable(editor.project) != before;
                editor.use_found(goal, found, edited);
            },
        );
    }

    /// An edit made during the search wins over its result, which then waits to be adopted.
    fn use_found(&mut self, goal: Goal, mut found: Found, edited: bool) {
        if found.basis != self.basis() {
            return self.say("The settings or the data changed during the search. Search again.");
        }
        let Some(best) = found.proposals.first() else {
            return self
                .say("The search could not measure any point. The table of points says why.");
        };
        if matches!(goal, Goal::Choices(_)) || edited {
            self.view.compared = Some(Compared::Proposal(0));
            self.view.show_tab(Tab::Designs);
            if !matches!(goal, Goal::Choices(_)) {
                self.say(
                    "You made an edit during the search, so your design stays. \
                     To use what the search found, press Adopt below the map.",
                );
            }
        } else {
            best.apply_to(self.project);
            // Fitting the points also sets `move_points`.
            found.basis = self.basis();
            self.view.show_design();
        }
        if !edited {
            self.view.tool = Tool::Select;
        }
        self.view.found = Some(found);
    }

    pub fn basis(&self) -> Basis {
        Basis::of(self.project, self.results.data_version())
    }

    /// What the last search found, best first, unless an edit has outdated it.
    pub fn proposals(&self) -> &[Proposal] {
        let found = self.view.found.as_ref().filter(|found| found.basis == self.basis());
        found.map_or(&[], |found| &found.proposals)
    }

    pub fn is_on_the_map(&self, proposal: &Proposal) -> bool {
        let mut adopted = self.project.clone();
        proposal.apply_to(&mut adopted);
        adopted == *self.project
    }

    /// The name and the lidars of the design that is chosen in the comparison.
    pub fn compared(&self) -> Option<(String, &[Lidar])> {
        Some(match self.view.compared? {
            Compared::Alternative(index) => {
                let kept = self.project.alternatives.get(index)?;
                (kept.name.clone(), &kept.lidars)
            }
            Compared::Proposal(index) => {
                (format!("Found {}", index + 1), &self.proposals().get(index)?.lidars)
            }
        })
    }
}

/// What a search's result takes the place of.
fn replaceable(project: &Project) -> (Vec<Lidar>, Measurement) {
    (project.lidars.clone(), project.measurement.clone())
}
