//! Layouts that can be read, but are wrong.

use super::*;

#[test]
fn a_missing_system_or_hub_height_names_its_setting() {
    let text = "x,y\n534989,6184410";
    assert_eq!(assert_refused(csv(text, None), "--crs").setting(), Some("turbines.crs"));
    let error = assert_refused(load_bytes("a.csv", text, UTM, None), "--hub-height");
    assert_eq!(error.setting(), Some("turbines.hub_height"));
    assert_refused(csv("x,y,hh\n534989,6184410,-80", UTM), "line 2: a hub height of -80 m");
}

#[test]
fn swapped_axes_are_caught() {
    assert_refused(csv("x,y\n6184410,534989", UTM), "swapped");
    assert_refused(csv("lat,lon\n-155.85,20.26", None), "swapped");
    assert_refused(csv("lon,lat\n55.8 N,2.4 W", None), "swapped");
    assert_refused(csv("x,y\n55.8,-2.4", Some("EPSG:4326")), "swapped");
    assert_warned(csv("lon,lat\n55.8,-2.4", None), "swapped");
}

#[test]
fn a_wrong_system_is_caught() {
    assert_refused(csv("x,y\n534989,6184410", Some("EPSG:27700")), "outside that system's area");
    assert_refused(csv("x,y\n534989,6184410", Some("EPSG:4326")), "too large to be degrees");
    assert_refused(csv("x,y\n-2.4,55.8", UTM), "look like degrees");
    assert_refused(csv("x,y\n3534989,5684410", Some("EPSG:25832")), "outside");
    assert_warned(csv("x,y\n534989,6184410", Some("EPSG:32631")), "at sea");
    let raw = RawLayout::from_pasted("lat,lon\n55.8,-2.4").unwrap();
    assert_eq!(
        assert_refused(raw.layout(None, Some(80.0), Some("EPSG:3857")), "scale").setting(),
        Some("crs")
    );
}

#[test]
fn the_working_system_is_the_zone_of_the_centre_even_across_the_antimeridian() {
    let zone = |text| csv(text, None).unwrap().crs.epsg();
    assert_eq!(zone("lon,lat\n5.99,50\n5.98,50\n6.05,50"), Some(32632));
    assert_eq!(zone("lon,lat\n179.97,-16.8\n-179.99,-16.8"), Some(32760));
    assert_eq!(zone("lon,lat\n179.99,-16.8\n-179.97,-16.8"), Some(32701));
}

#[test]
fn duplicates_and_strays_are_caught() {
    let with = |row| csv(&format!("name,x,y\nA,534989,6184410\nB,535205,6184536\n{row}"), UTM);
    assert_refused(
        with("A,535480,6184102"),
        "line 4: the name \"A\" is a duplicate of that in line 2",
    );
    assert_warned(with("C,534989.2,6184410"), "\"A\" and \"C\"");
    assert_refused(with("C,535480,618410"), "line 4: \"C\" is 5583 km from");
    assert_warned(with("C,585480,6184102"), "\"C\" is 50 km from");
    assert_warned(with("C,,"), "no position: line 4");
    assert_warned(with(",535480,6184102"), "T03 in line 4");
}

#[test]
fn ten_thousand_turbines_are_the_limit() {
    let farm = |count: usize| {
        let row = |i| format!("{},{}\n", 500_000 + i % 100 * 300, 6_150_000 + i / 100 * 300);
        csv(&format!("x,y\n{}", (0..count).map(row).collect::<String>()), UTM)
    };
    assert_eq!(farm(10_000).unwrap().turbines[9_999].name, "T10000");
    assert_refused(farm(10_001), "more than 10000 turbines");
}

#[test]
fn an_inline_list_is_in_the_working_system_and_no_list_needs_one() {
    let list = csv("name,x,y\nA,534989,6184410", UTM).unwrap().turbines;
    let inline = Turbines { list: list.clone(), ..Turbines::default() };
    assert_eq!(Layout::load(&inline, UTM).unwrap().turbines, list);
    assert_refused(Layout::load(&inline, None), "which coordinate system");
    assert_eq!(Layout::load(&Turbines::default(), UTM).unwrap().turbines, []);
    assert_refused(Layout::load(&Turbines::default(), None), "no turbines");
}
