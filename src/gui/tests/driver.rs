//! A window without a display, and the gestures of its user.

use std::path::{Path, PathBuf};
use std::time::Duration;

use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use crate::geometry::Xy;
use crate::gui::app::App;
use crate::gui::camera::Viewport;
use crate::gui::command::Command;
use crate::gui::storage::Storage;
use crate::gui::view::Step;
use crate::gui::workbench::Workbench;
use crate::plan::Plan;
use crate::plan::testing::Sample;
use crate::project::{Project, ProjectFile};
use crate::site::Network;

pub struct Window {
    pub harness: Harness<'static, App>,
}

impl Window {
    /// A window of 1280 by 720 that keeps its own files under `folder`.
    pub fn start(folder: &Path, first: Option<Command>) -> Self {
        let storage = Storage { folder: folder.join("state") };
        let builder = Harness::builder().with_size([1280.0, 720.0]).with_step_dt(0.1);
        let harness = builder.build_eframe(|context| {
            App::new(&context.egui_ctx, Network::offline(), storage, first)
        });
        let mut window = Self { harness };
        window.settle();
        window
    }

    /// Saves the sample in its folder and opens it.
    pub fn on(sample: &Sample) -> (Self, PathBuf) {
        let file = sample.folder.path().join("sample.toml");
        ProjectFile::save(&sample.project, &file, None).unwrap();
        (Self::start(sample.folder.path(), Some(Command::OpenProject(file.clone()))), file)
    }

    /// Draws frames until `done` has held for a few of them.
    pub fn wait(&mut self, what: &str, done: impl Fn(&Self) -> bool) {
        let mut calm = 0;
        for _ in 0..5_000 {
            self.harness.step();
            calm = if done(self) { calm + 1 } else { 0 };
            match calm {
                0 => std::thread::sleep(Duration::from_millis(15)),
                4 => return,
                _ => {}
            }
        }
        panic!("waited in vain for {what}");
    }

    /// Waits for all background work.
    pub fn settle(&mut self) {
        self.wait("the work to end", |window| {
            window.harness.state().workbench.as_ref().is_none_or(Workbench::is_settled)
        });
    }

    /// Changes files as another program would, and waits for the window to notice by itself.
    pub fn notice(&mut self, change: impl FnOnce()) {
        let before = self.workbench().results.data_version();
        change();
        self.wait("a changed file", |window| window.workbench().results.data_version() != before);
        self.settle();
    }

    /// Starts a search, and keeps it waiting until `meanwhile` is done.
    pub fn search_while(&mut self, meanwhile: impl FnOnce(&mut Self)) {
        let planner = self.workbench().results.planner.clone();
        let held = planner.lock();
        self.harness.get_by_label("Find the best pair").click_accesskit();
        self.wait("the search to start", |window| window.workbench().is_busy());
        meanwhile(self);
        drop(held);
        self.settle();
    }

    pub fn open_step(&mut self, step: Step, label: &str) {
        if self.workbench().view.step != Some(step) {
            self.click_row(label);
        }
    }

    pub fn wait_for(&mut self, text: &str) {
        self.wait(text, |window| window.shows(text));
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    pub fn first_text_starting(&self, start: &str) -> String {
        let nodes = self.harness.query_all_by_label_contains(start);
        let mut texts = nodes.filter_map(|node| node.accesskit_node().value());
        texts.find(|text| text.starts_with(start)).unwrap()
    }

    pub fn click_first(&mut self, label: &str) {
        self.harness.get_all_by_label(label).next().unwrap().click_accesskit();
        self.settle();
    }

    pub fn can_click(&self, label: &str) -> bool {
        !self.harness.get_by_label(label).accesskit_node().is_disabled()
    }

    pub fn open_list(&mut self, label: &str) {
        self.harness.get_by_role_and_label(Role::ComboBox, label).click();
        self.settle();
    }

    pub fn workbench(&self) -> &Workbench {
        self.harness.state().workbench.as_ref().unwrap()
    }

    pub fn project(&self) -> &Project {
        self.workbench().document.project()
    }

    pub fn plan(&self) -> &Plan {
        let results = &self.workbench().results;
        results.plan.as_ref().unwrap_or_else(|| panic!("{:?}", results.error))
    }

    pub fn click(&mut self, label: &str) {
        self.harness.get_all_by_label(label).last().unwrap().click_accesskit();
        self.settle();
    }

    /// Clicks the table row, or other widget, whose text contains `text`.
    pub fn click_row(&mut self, text: &str) {
        self.harness.get_by_label_contains(text).click();
        self.settle();
    }

    /// Types over the number or the text that has this label.
    pub fn fill(&mut self, label: &str, text: &str) {
        self.type_into(label, text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Types as `fill` does, but stays in the field.
    pub fn type_into(&mut self, label: &str, text: &str) {
        let field = |role| self.harness.query_by_role_and_label(role, label);
        field(Role::SpinButton).or_else(|| field(Role::TextInput)).unwrap().focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
        self.harness.run_steps(2);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Stands in for a choice in the file dialog, which is another crate's.
    pub fn choose(&mut self, choice: Command) {
        self.harness.state_mut().commands.push(choice);
        self.settle();
    }

    fn on_screen(&self, place: Xy) -> Pos2 {
        let viewport = Viewport {
            rect: self.harness.get_by_label("Map").rect(),
            camera: self.workbench().view.camera.unwrap(),
        };
        assert!(viewport.rect.contains(viewport.screen(place)), "{place} is out of view");
        viewport.screen(place)
    }

    pub fn point_at(&mut self, place: Xy) {
        self.harness.event(Event::PointerMoved(self.on_screen(place)));
        self.harness.run_steps(2);
    }

    pub fn button(&mut self, place: Xy, pressed: bool) {
        let pos = self.on_screen(place);
        self.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.harness.step();
    }

    pub fn click_map(&mut self, place: Xy) {
        self.point_at(place);
        self.button(place, true);
        self.button(place, false);
        self.settle();
    }

    /// Takes hold at `from` and moves to `to`, without letting go.
    pub fn pull(&mut self, from: Xy, to: Xy) {
        self.point_at(from);
        self.button(from, true);
        for share in [0.3, 0.6, 1.0] {
            self.point_at(from.towards(to, share));
        }
    }

    pub fn drag(&mut self, from: Xy, to: Xy) {
        self.pull(from, to);
        self.button(to, false);
        self.settle();
    }
}
