//! What the window shows of a wind or visibility record, and the choices about it.

use std::fs;

use super::driver::Window;
use crate::gui::command::Command;
use crate::gui::role::DataRole;
use crate::plan::testing::Sample;
use crate::testing::fixture;

fn choose(window: &mut Window, list: &str, entry: &str) {
    window.open_list(list);
    window.click(entry);
}

#[test]
fn a_rose_is_shown_read_at_another_height_and_its_choice_goes_with_the_file() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.choose(Command::UseFile(DataRole::WindRose, vec![fixture("wind/mast.csv")]));
    window.wait_for("Most from 270° (50 %)");
    assert!(window.shows("column \"direction_80m\" in degrees, 4 of 5 rows"));

    window.click("Read the rose otherwise");
    choose(&mut window, "Height of the rose", "40 m");
    window.wait_for("Most from 90° (100 %)");
    assert_eq!(window.project().wind.rose_height_m, Some(40.0));

    window.choose(Command::UseFile(DataRole::WindRose, vec![fixture("inputs/atlas.lib")]));
    window.wait_for("WAsP wind atlas, roughness 0.03 m");
    assert_eq!(window.project().wind.rose_height_m, None);
}

#[test]
fn a_record_that_cannot_be_read_still_offers_its_columns() {
    let sample = Sample::new();
    let file = sample.folder.path().join("airport.csv");
    fs::write(&file, "godzina,temperatura,zasieg\n1,4,0.5\n2,5,30\n3,5,12\n").unwrap();
    let (mut window, _) = Window::on(&sample);
    window.choose(Command::UseFile(DataRole::Visibility, vec![file]));
    window.wait_for("cannot tell which holds the visibility");
    window.wait("the columns", |window| window.can_click("Visibility column"));
    choose(&mut window, "Visibility column", "zasieg");
    window.wait_for("nothing says whether");
    choose(&mut window, "Visibility unit", "Kilometres");
    window.wait_for("Median 12.0 km");
    assert_eq!(window.project().wind.visibility_column.as_deref(), Some("zasieg"));
}
