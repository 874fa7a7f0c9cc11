//! Layouts whose titles mislead, or say the system in words.

use super::*;

const ETRS: Option<&str> = Some("EPSG:25832");

fn case(name: &str, crs: Option<&str>, hub_height_m: Option<f64>) -> Result<Layout> {
    load(&fixture("inputs").join(name), crs, hub_height_m)
}

/// Of turbines that have no z.
fn hub_heights_m(layout: &Layout) -> Vec<f64> {
    assert!(layout.turbines.iter().all(|turbine| turbine.z.is_none()), "{layout:?}");
    layout.turbines.iter().map(|turbine| turbine.hub_height_m.unwrap()).collect()
}

fn names(layout: Result<Layout>) -> Vec<String> {
    layout.unwrap().turbines.into_iter().map(|turbine| turbine.name).collect()
}

#[test]
fn a_quantity_at_hub_height_is_no_hub_height() {
    let density = |hub_height_m| case("density_at_hub_height.csv", ETRS, hub_height_m);
    assert_eq!(
        hub_heights_m(&assert_warned(density(Some(77.0)), "airDensityAtHubHeight")),
        [77.0; 4]
    );
    assert_refused(density(None), "do not look like hub heights");
    for title in ["Turbulence hub height [%]", "Temperature (hub height)", "Mean at HH"] {
        let layout = csv(&format!("x,y,{title},hub height\n534989,6184410,12.5,80"), UTM).unwrap();
        assert_eq!((hub_heights_m(&layout), layout.warnings), (vec![80.0], vec![]), "{title}");
    }
    let tiny = csv("x,y,hub height\n534989,6184410,1.2", UTM);
    assert_eq!(hub_heights_m(&assert_warned(tiny, "holds no hub heights")), [100.0]);
    assert_refused(
        csv("x,y,hh\n534989,6184410,80\n535205,6184536,1.2", UTM),
        "line 3: a hub height of 1.2 m",
    );
    assert_warned(csv("x,y,hh\n534989,6184410,394", UTM), "394 m is unusual");
}

#[test]
fn h_is_the_hub_height_unless_it_varies_as_the_ground_does() {
    for given_m in [None, Some(77.0)] {
        let layout = assert_warned(case("hub_titled_H.csv", ETRS, given_m), "\"H\" was taken");
        assert_eq!(hub_heights_m(&layout), [91.5, 117.0, 117.0, 141.0]);
    }
    let slip =
        fs::read_to_string(fixture("inputs/hub_titled_H.csv")).unwrap().replace("141", "n/a");
    assert_refused(csv(&slip, ETRS), "line 5, column \"H\"");
    let surveyed =
        csv("E,N,H\n534989,6184410,176.2\n535205,6184536,181\n535480,6184102,169.9", UTM);
    assert_eq!(hub_heights_m(&assert_warned(surveyed, "\"H\" may hold hub heights")), [100.0; 3]);
}

#[test]
fn z_beside_hub_heights_is_the_ground_unless_the_file_shows_otherwise() {
    let layout =
        assert_warned(case("z_is_ground.txt", ETRS, None), "\"Z\" was taken as the ground");
    assert_eq!(hub_heights_m(&layout), [117.0; 4]);
    for text in [
        "x,y,hub height ASL,hh\n534989,6184410,356,80",
        "x,y,z,hh,ground\n534989,6184410,356,80,276",
        "x,y,z,hh\n534989,6184410,356,80\n535205,6184536,,80",
    ] {
        assert_eq!(csv(text, UTM).unwrap().turbines[0].z, Some(356.0), "{text}");
    }
}

#[test]
fn a_header_in_two_languages_is_one_header() {
    let layout = case("two_language_header.xlsx", None, None).unwrap();
    assert_eq!(hub_heights_m(&layout), [84.0; 4]);
    let first = &layout.turbines[0];
    assert_eq!((layout.crs.epsg(), first.name.as_str()), (Some(32632), "579999000000000000"));
    assert!(first.xy().distance_m(Xy::new(507_040.0, 6_213_300.0)) < 0.01);
    let rows = fs::read_to_string(fixture("layouts/ridge.csv")).unwrap();
    for header in [
        "Name / Navn,Ost / East,Nord / North,Nabenhöhe / Hub height",
        "name,x,y,hub height\nnazwa,wschód,północ,wysokość",
    ] {
        assert_is_the_ridge(csv(&rows.replace("name,x,y,hub_height", header), UTM), header);
    }
}

#[test]
fn a_system_in_words_counts_for_more_than_the_working_one_and_less_than_the_given_one() {
    let text = |system: &str| format!("Coordinates: {system}\nx,y\n534989,6184410");
    let at = |system, given: Option<&str>, working| {
        let given = given.map(|crs| Crs::parse(crs).unwrap());
        RawLayout::from_pasted(&text(system))
            .unwrap()
            .layout(given.as_ref(), Some(80.0), working)
            .unwrap()
    };
    let moved_m =
        |layout: &Layout| layout.turbines[0].xy().distance_m(Xy::new(534_989.0, 6_184_410.0));
    assert!((150.0..300.0).contains(&moved_m(&at("ED50 / UTM 30N", None, UTM))));
    let overruled = assert_warned(Ok(at("ED50 / UTM 30N", UTM, UTM)), "EPSG:23030");
    assert_eq!(moved_m(&overruled), 0.0);
    let agreed = at("UTM 30N", None, Some("EPSG:23030"));
    assert_eq!((moved_m(&agreed), agreed.warnings), (0.0, vec![]));
    assert_eq!(assert_warned(Ok(at("UTM 30N", None, None)), "no datum").crs.epsg(), Some(32630));
}

#[test]
fn a_text_column_that_repeats_gives_no_names() {
    assert_eq!(names(case("first_text_column_repeats.txt", ETRS, Some(80.0))), ["N1", "N2", "S1"]);
    let rows = |[a, b, c]: [&str; 3]| {
        format!("{a},534989,6184410\n{b},535205,6184536\n{c},535480,6184102")
    };
    assert_eq!(names(csv(&rows(["Built", "Built", "Planned"]), UTM)), ["T01", "T02", "T03"]);
    assert_eq!(
        names(csv(&format!("name,id,x,y\n{}", rows(["North,A", "North,B", "South,C"])), UTM)),
        ["A", "B", "C"]
    );
    assert_refused(csv(&rows(["T1", "T2", "T1"]), UTM), "duplicate");
}

#[test]
fn named_windio_layouts_floris_and_iea37_are_read() {
    assert_eq!(hub_heights_m(&case("windio_layout_name.yaml", ETRS, None).unwrap()), [119.0; 2]);
    assert_eq!(
        hub_heights_m(&assert_warned(case("floris.yaml", ETRS, None), "usual hub heights")),
        [90.0; 2]
    );
    assert_eq!(hub_heights_m(&case("floris.yaml", ETRS, Some(77.0)).unwrap()), [77.0; 2]);
    let folder = tempfile::tempdir().unwrap();
    let turbine = "hub_height: 110\ndefinitions: {hub: {properties: {height: {default: 110.0}}}}";
    fs::write(folder.path().join("turbine.yaml"), turbine).unwrap();
    let plant = "wind_plant: {properties: {layout: {items: [$ref: '#/definitions/position', $ref: turbine.yaml]}}}";
    for (name, text) in [
        ("a.yaml", "farm: {layout_x: [534989, 535205], layout_y: [6184410, 6184536], turbine_type: [!include turbine.yaml]}".into()),
        ("a.json", r#"{"farm": {"properties": {"layout_x": [534989, 535205], "layout_y": [6184410, 6184536]}}, "turbine": {"properties": {"hub_height": 110}}}"#.into()),
        ("a.yaml", format!("definitions: {{{plant}, position: {{items: {{xc: [534989., 535205.], yc: [6184410., 6184536.]}}}}}}")),
        ("a.yaml", format!("definitions: {{{plant}, position: {{items: [[534989, 6184410], [535205, 6184536]]}}}}")),
    ] {
        fs::write(folder.path().join(name), &text).unwrap();
        let layout = load(&folder.path().join(name), UTM, Some(77.0)).unwrap();
        assert_eq!(hub_heights_m(&layout), [110.0; 2], "{text}");
        assert_eq!(layout.turbines[1].xy(), Xy::new(535_205.0, 6_184_536.0));
    }
}

#[test]
fn positions_round_an_origin_of_their_own_need_a_system_with_that_origin() {
    let local = |crs| {
        load_bytes("a.yaml", "farm: {layout_x: [0, 630], layout_y: [0, 0]}", Some(crs), Some(90.0))
    };
    assert_refused(local("EPSG:32632"), "an origin of its own");
    assert_eq!(
        local("+proj=tmerc +lat_0=51.3 +lon_0=9.1 +datum=WGS84").unwrap().crs.epsg(),
        Some(32632)
    );
}

#[test]
fn old_and_open_workbooks_and_packed_tables_give_the_same_farm() {
    for name in ["ridge.xls", "ridge.ods"] {
        assert_is_the_ridge(load(&fixture("layouts").join(name), UTM, None), name);
    }
    for name in ["ridge.csv", "ridge.xlsx", "ridge.geojson"] {
        let bytes = fs::read(fixture("layouts").join(name)).unwrap();
        let archive = zipped(&[("README.txt", b"Our farm"), (name, &bytes)]);
        assert_is_the_ridge(load_bytes("farm.zip", archive, UTM, None), name);
    }
    assert_refused(
        load_bytes("a.zip", zipped(&[("a.csv", b"x"), ("b.csv", b"y")]), UTM, None),
        "\"a.csv\", \"b.csv\"",
    );
    assert_refused(case("workspace.wwh", ETRS, None), "WAsP workspace");
    let repeated = r#"<table:table><table:table-row table:number-rows-repeated="6000">
        <table:table-cell table:number-columns-repeated="16000" office:value="1"/></table:table-row></table:table>"#;
    assert_refused(
        load_bytes("a.ods", zipped(&[("content.xml", repeated.as_bytes())]), UTM, None),
        "too many cells",
    );
}
