//! No edit is lost, and nothing that is shown or exported is out of date.

use std::fs;
use std::path::{Path, PathBuf};

use eframe::egui::{Key, Modifiers};
use gdal::vector::{
    Feature, Geometry, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType,
};
use gdal::{Dataset, DatasetOptions, DriverManager, GdalOpenFlags};

use super::driver::Window;
use crate::Campaign;
use crate::geometry::Crs;
use crate::gui::command::Command;
use crate::gui::view::Step;
use crate::plan::Planner;
use crate::plan::testing::Sample;
use crate::progress::Progress;
use crate::project::{ProjectFile, Turbines};
use crate::site::Network;

/// The sample, with its turbines in a shapefile.
fn with_shapefile() -> Sample {
    let mut sample = Sample::new();
    let file = sample.folder.path().join("farm.shp");
    let driver = DriverManager::get_driver_by_name("ESRI Shapefile").unwrap();
    let mut dataset = driver.create_vector_only(&file).unwrap();
    let srs = Crs::from_epsg(32630).spatial_ref().unwrap();
    let options = LayerOptions {
        name: "farm",
        srs: Some(&srs),
        ty: OGRwkbGeometryType::wkbPoint,
        options: None,
    };
    let layer = dataset.create_layer(options).unwrap();
    let fields = [("name", OGRFieldType::OFTString), ("hub_height", OGRFieldType::OFTInteger)];
    layer.create_defn_fields(&fields).unwrap();
    for turbine in &sample.project.turbines.list {
        let mut feature = Feature::new(layer.defn()).unwrap();
        let place = Geometry::from_wkt(&format!("POINT ({} {})", turbine.x, turbine.y));
        feature.set_geometry(place.unwrap()).unwrap();
        feature.set_field_string(0, &turbine.name).unwrap();
        feature.set_field_integer(1, 80).unwrap();
        feature.create(&layer).unwrap();
    }
    sample.project.turbines = Turbines { file: Some(file), ..Turbines::default() };
    sample
}

/// Touches only the `.dbf`, whose size stays the same. Both heights have two digits.
fn change_hub_heights(folder: &Path, from_m: u32, to_m: u32) {
    let table = folder.join("farm.dbf");
    let mut bytes = fs::read(&table).unwrap();
    let [from, to] = [from_m, to_m].map(|height_m| format!("  {height_m}").into_bytes());
    for at in 0..=bytes.len() - from.len() {
        if bytes[at..].starts_with(&from) {
            bytes[at..][..to.len()].copy_from_slice(&to);
        }
    }
    fs::write(table, bytes).unwrap();
}

/// Makes the terrain's hills that many times as high.
fn scale_hills(folder: &Path, factor: f32) {
    let (ground, edited) = (folder.join("ground.tif"), folder.join("edited.tif"));
    fs::copy(&ground, &edited).unwrap();
    let options =
        DatasetOptions { open_flags: GdalOpenFlags::GDAL_OF_UPDATE, ..Default::default() };
    let dataset = Dataset::open_ex(&edited, options).unwrap();
    let mut band = dataset.rasterband(1).unwrap();
    let mut heights = band.read_band_as::<f32>().unwrap();
    heights.data_mut().iter_mut().for_each(|z| *z = 100.0 + (*z - 100.0) * factor);
    band.write((0, 0), dataset.raster_size(), &mut heights).unwrap();
    dataset.close().unwrap();
    fs::rename(edited, ground).unwrap();
}

fn hub_height_m(window: &Window) -> f64 {
    window.plan().analysis.cover.turbines[0].hub_height_m
}

#[test]
fn hub_heights_changed_in_a_dbf_show_by_themselves_and_outdate_the_export() {
    let sample = with_shapefile();
    let (mut window, _) = Window::on(&sample);
    window.choose(Command::Export(sample.folder.path().join("out")));
    assert!(!window.shows("has changed since"));
    window.notice(|| change_hub_heights(sample.folder.path(), 80, 95));
    assert_eq!(hub_height_m(&window), 95.0);
    assert!(window.shows("has changed since"));
}

#[test]
fn f5_reads_a_file_whose_size_and_time_have_not_changed() {
    let sample = with_shapefile();
    let (mut window, _) = Window::on(&sample);
    let (folder, copy) = (sample.folder.path(), tempfile::tempdir().unwrap());
    let (table, edited) = (folder.join("farm.dbf"), copy.path().join("farm.dbf"));
    fs::copy(&table, &edited).unwrap();
    change_hub_heights(copy.path(), 80, 95);
    let time = table.metadata().unwrap().modified().unwrap();
    fs::File::options().write(true).open(&edited).unwrap().set_modified(time).unwrap();
    fs::rename(edited, table).unwrap();
    window.settle();
    assert_eq!(hub_height_m(&window), 80.0);
    window.press(Modifiers::NONE, Key::F5);
    assert_eq!(hub_height_m(&window), 95.0);
}

#[test]
fn a_lidar_moved_during_a_search_stays_and_the_result_waits_to_be_adopted() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    let (from, to) = (Sample::at(1600.0, 0.0), Sample::at(1500.0, 400.0));
    window.search_while(|window| {
        window.pull(from, to);
        window.button(to, false);
    });
    assert!(window.project().lidars[1].xy().distance_m(to) < 2.0);
    assert!(window.shows("your design stays") && window.shows("4 of 5 turbines"));
    window.click("Adopt");
    assert!(window.shows("5 of 5 turbines"));
}

/// A user who does things at random.
struct User {
    window: Window,
    file: PathBuf,
    random: fastrand::Rng,
    hub_height_m: u32,
}

impl User {
    fn folder(&self) -> PathBuf {
        self.file.parent().unwrap().to_owned()
    }

    /// Draws the first lidar some way towards the farm's middle.
    fn pull_a_lidar(window: &mut Window, share: f64) {
        let from = window.project().lidars[0].xy();
        let to = from.towards(Sample::at(0.0, 0.0), share);
        window.pull(from, to);
        window.button(to, false);
    }

    fn act(&mut self, action: usize) {
        let (folder, Self { window, random, .. }) = (self.folder(), &mut *self);
        let share = 0.1 + 0.2 * random.f64();
        window.click("Fit");
        match action {
            0 => {
                let range_m = f64::from(random.u32(20..30) * 100 + 50);
                window.open_step(Step::Layers, "3 Layers");
                window.type_into("Range", &range_m.to_string());
                match random.u8(..3) {
                    0 => window.press(Modifiers::NONE, Key::Enter),
                    1 => window.press(Modifiers::COMMAND, Key::S),
                    _ => window.click_row("2 Points"),
                }
                assert_eq!(window.project().limits.range_m, range_m);
            }
            1 => Self::pull_a_lidar(window, share),
            2 => window.press(Modifiers::COMMAND, Key::Z),
            3 => window.press(Modifiers::COMMAND, Key::Y),
            4 => {
                window.open_step(Step::Lidars, "4 Lidars");
                window.click("Find the best pair");
            }
            5 => {
                window.open_step(Step::Lidars, "4 Lidars");
                let mut edited = None;
                window.search_while(|window| {
                    Self::pull_a_lidar(window, share);
                    edited = Some(window.project().clone());
                });
                assert_eq!(Some(window.project()), edited.as_ref());
            }
            6 => {
                let (from_m, to_m) = (self.hub_height_m, 60 + (self.hub_height_m + 7) % 40);
                self.window.notice(|| change_hub_heights(&folder, from_m, to_m));
                self.hub_height_m = to_m;
            }
            7 => window.notice(|| scale_hills(&folder, 0.5 + random.f32())),
            8 => window.press(Modifiers::NONE, Key::F5),
            _ => window.press(Modifiers::COMMAND, Key::S),
        }
        self.window.settle();
    }

    fn assert_shows_a_fresh_plan(&self) {
        let mut planner = Planner::new(Network::offline());
        let fresh = planner.plan(self.window.project(), &Progress::default()).unwrap();
        let shown = self.window.workbench().results.shown.as_ref().unwrap();
        assert_eq!((&shown.analysis.cover, &*shown.design), (&fresh.analysis.cover, &fresh.design));
        assert!(shown.analysis.layers.combined == fresh.analysis.layers.combined);
        assert!(self.window.shows(&fresh.analysis.headline(&fresh.design)));
    }

    fn assert_exports_what_it_saved(&mut self) {
        self.window.press(Modifiers::COMMAND, Key::S);
        assert_eq!(ProjectFile::open(&self.file).unwrap().1, *self.window.project());
        let [ours, theirs] = ["window", "command"].map(|side| self.folder().join(side));
        self.window.choose(Command::Export(ours.clone()));
        let files = Campaign::plan(&self.file).unwrap().export(&theirs).unwrap();
        assert_eq!(self.window.workbench().view.exported.as_ref().unwrap().written.files, files);
        assert!(files.len() > 10);
        for name in files {
            let [ours, theirs] = [&ours, &theirs].map(|side| fs::read(side.join(&name)).unwrap());
            assert!(ours == theirs, "{} differs", name.display());
        }
    }
}

#[test]
fn after_random_work_the_window_shows_and_exports_a_fresh_plan_of_what_it_saved() {
    const ACTIONS: usize = 10;
    for seed in 0..2 {
        let mut sample = with_shapefile();
        (sample.project.site.resolution_m, sample.project.measurement.radius_m) =
            (100.0, Some(250.0));
        sample.project.placement.move_points = seed % 2 == 1;
        let ((window, file), random) = (Window::on(&sample), fastrand::Rng::with_seed(seed));
        let mut user = User { window, file, random, hub_height_m: 80 };
        let mut actions: Vec<usize> = (0..2 * ACTIONS).map(|action| action % ACTIONS).collect();
        user.random.shuffle(&mut actions);
        for action in actions {
            user.act(action);
            user.assert_shows_a_fresh_plan();
        }
        user.assert_exports_what_it_saved();
    }
}
