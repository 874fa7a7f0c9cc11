//! Choosing the site's data, and what the window offers when a source fails.

use egui_kittest::kittest::Queryable;

use super::driver::Window;
use crate::gui::command::Command;
use crate::gui::role::DataRole;
use crate::plan::testing::Sample;
use crate::project::{Band, ElevationSource, LandCoverSource};

#[test]
fn with_no_network_the_window_offers_other_sources_and_names_no_command() {
    let mut sample = Sample::new();
    sample.project.site.elevation = ElevationSource::Copernicus;
    sample.project.site.land_cover = LandCoverSource::Auto;
    let (mut window, _) = Window::on(&sample);
    assert!(window.can_click("Try again") && window.can_click("Choose a file…"));
    assert!(window.shows("is not in the cache") && !window.shows("cpt fetch"));
    window.click("Use SRTM");
    assert_eq!(window.project().site.elevation, ElevationSource::Srtm);

    let ground = sample.folder.path().join("ground.tif");
    window.choose(Command::UseFile(DataRole::Elevation, vec![ground]));
    window.click("Use no land cover");
    assert_eq!(window.plan().design.systems.len(), 1);
}

#[test]
fn a_file_with_several_columns_asks_for_one_and_the_next_file_forgets_it() {
    let mut sample = Sample::new();
    let corner = |(east_m, north_m)| {
        let at = Sample::at(east_m, north_m);
        format!("{},{},7,100\n", at.x, at.y)
    };
    let corners = [(-6000.0, -6000.0), (6100.0, 6200.0), (6300.0, -6400.0), (-6500.0, 6600.0)];
    let file = sample.folder.path().join("survey.csv");
    std::fs::write(&file, "x,y,slope,nn2000\n".to_owned() + &corners.map(corner).concat()).unwrap();
    sample.project.site.elevation = ElevationSource::Files(vec![file]);
    let (mut window, _) = Window::on(&sample);
    window.open_list("Band to use");
    window.wait("the list", |window| window.harness.query_by_label("nn2000").is_some());
    window.click("nn2000");
    assert_eq!(window.project().site.elevation_band, Some(Band::Name("nn2000".into())));
    assert_eq!(window.plan().analysis.site.ground_z(Sample::at(0.0, 0.0)), Some(100.0));

    let ground = sample.folder.path().join("ground.tif");
    window.choose(Command::UseFile(DataRole::Elevation, vec![ground]));
    assert_eq!(window.project().site.elevation_band, None);
}

#[test]
fn the_cache_dialog_has_nothing_to_empty_in_an_empty_cache() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::start(folder.path(), Some(Command::ShowCache));
    window.wait_for("The cache is empty.");
    assert!(!window.can_click("Empty the cache…"));
}
