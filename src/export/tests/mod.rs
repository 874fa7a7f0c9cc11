//! Whole exports, read back by other parsers than those that wrote them.

mod controller;
mod documents;
mod instruments;
mod layers_alone;
mod rasters;
mod search;

use std::collections::BTreeMap;
use std::fs;

use resvg::usvg::roxmltree::{Document, Node};
use serde_json::Value;
use tempfile::TempDir;

use super::*;
use crate::plan::testing::Sample;
use crate::project::{Alternative, BaseMap, Lidar};

/// Every file under `folder`, by its name there.
pub fn read_tree(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(std::io::Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            let inner = read_tree(&entry.path()).into_iter();
            files.extend(inner.map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

/// A plan and the folder that it was written to.
struct Exported {
    plan: Plan,
    folder: TempDir,
    written: Written,
}

impl Exported {
    fn new(sample: &Sample, parts: &[Part]) -> Self {
        let (plan, folder) = (sample.plan(), tempfile::tempdir().unwrap());
        let written = export(&plan, parts, folder.path()).unwrap();
        Self { plan, folder, written }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.text(PLAN_FILE)).unwrap()
    }

    fn names(&self) -> Vec<&str> {
        self.written.files.iter().map(|file| file.to_str().unwrap()).collect()
    }
}

fn export(plan: &Plan, parts: &[Part], folder: &Path) -> Result<Written> {
    write_plan(plan, &parts.iter().copied().collect(), None, folder, &Progress::default())
}

fn tagged<'a>(document: &'a Document, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    document.descendants().filter(move |node| node.tag_name().name() == tag)
}

fn texts<'a>(document: &'a Document, tag: &'a str) -> Vec<&'a str> {
    tagged(document, tag).filter_map(|node| node.text()).collect()
}

/// The sample with an alternative, whose southern lidar stands farther west.
fn with_alternative() -> Sample {
    let mut sample = Sample::new();
    let mut lidars = sample.project.lidars.clone();
    lidars[0] = Lidar::new("ws1".into(), Sample::at(-900.0, -1500.0), 1);
    sample.project.alternatives.push(Alternative {
        name: "West".into(),
        lidars,
        points: Vec::new(),
    });
    sample
}

#[test]
fn the_folder_holds_the_files_of_the_contract_and_just_those_that_are_reported() {
    let exported = Exported::new(&Sample::new(), &Part::ALL);
    let counts = ["line_of_sight", "elevation_angle", "range", "combined", "intersection_angle"];
    let ground = ["orography", "land_cover", "canopy", "topography", "exclusion"];
    let system = ["measurement_scenario.xml", "measurement_scenario.yaml", "ws1_motion.pmc"];
    let expected = (counts.iter().chain(&ground).map(|name| format!("layers/{name}.tif")))
        .chain(counts.map(|name| format!("layers/per_point/{name}.tif")))
        .chain(system.iter().chain(&["ws2_range_gates.txt"]).map(|it| format!("system-1/{it}")));
    for name in expected {
        assert!(exported.names().contains(&name.as_str()), "{name}");
    }
    let on_disk = read_tree(exported.folder.path());
    let visible: Vec<&String> = on_disk.keys().filter(|name| !name.starts_with('.')).collect();
    assert_eq!(visible, exported.names());
}

#[test]
fn only_the_chosen_parts_are_written_and_qgis_brings_its_layers() {
    let sample = Sample::new();
    assert_eq!(Exported::new(&sample, &[]).names(), [PLAN_FILE]);
    let google_earth = Exported::new(&sample, &[Part::GoogleEarth]);
    assert_eq!(google_earth.names(), ["campaign.kmz", "lidars.gpx", PLAN_FILE]);
    assert!(Exported::new(&sample, &[Part::Qgis]).path("layers/combined.tif").exists());
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_folders_and_hold_no_path_or_key() {
    let run = |threads| {
        let mut sample = with_alternative();
        sample.project.site.base_map = BaseMap::Xyz("http://127.0.0.1/{z}/{x}/{y}?k=SECRET".into());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        read_tree(pool.install(|| Exported::new(&sample, &Part::ALL)).folder.path())
    };
    let (one, three) = (run(1), run(3));
    assert!(one.keys().eq(three.keys()));
    let temporary = std::env::temp_dir().join(".tmp");
    for (name, bytes) in &one {
        assert!(*bytes == three[name], "{name} differs");
        let text = String::from_utf8_lossy(bytes);
        assert!(!text.contains("SECRET") && !text.contains(temporary.to_str().unwrap()), "{name}");
    }
}

#[test]
fn a_cancelled_export_leaves_the_earlier_one_and_a_finished_one_no_removed_lidar() {
    let mut sample = Sample::new();
    let exported = Exported::new(&sample, &[Part::Instruments]);
    let (folder, before) = (exported.folder.path(), read_tree(exported.folder.path()));
    sample.project.lidars[1].name = "east".into();

    let progress = Progress::default();
    progress.cancel();
    let cancelled = write_plan(&sample.plan(), &Part::ALL.into(), None, folder, &progress);
    assert!(cancelled.unwrap_err().is_cancelled());
    assert_eq!(read_tree(folder), before);

    export(&sample.plan(), &[Part::Instruments], folder).unwrap();
    assert!(exported.path("system-1/east_motion.pmc").exists());
    assert!(read_tree(folder).keys().all(|name| !name.contains("ws2")));
}

#[test]
fn a_plan_that_measures_nothing_is_written_without_instrument_files() {
    let mut placed = Sample::new();
    placed.project.limits.max_elevation_deg = 0.01;
    let mut searched = Sample::new();
    searched.project.limits = placed.project.limits;
    searched.project.lidars.clear();
    for sample in [placed, searched] {
        let exported = Exported::new(&sample, &Part::ALL);
        assert!(exported.names().iter().all(|name| !name.starts_with("system")));
        assert!(exported.text("report.html").contains("none of"));
    }
}
