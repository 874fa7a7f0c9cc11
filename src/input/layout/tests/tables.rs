//! Text tables, however they are spelt.

use super::*;

fn clean() -> String {
    fs::read_to_string(fixture("layouts/ridge.csv")).unwrap().replace('\r', "")
}

fn with_header(header: &str) -> String {
    clean().replace("name,x,y,hub_height", header)
}

#[test]
fn a_clean_file_gives_its_numbers_exactly_and_no_warning() {
    let layout = csv(&clean(), UTM).unwrap();
    let found =
        layout.turbines.iter().map(|t| (t.name.as_str(), t.x, t.y, t.hub_height_m.unwrap()));
    assert_eq!(found.collect::<Vec<_>>(), RIDGE);
    assert_eq!(layout.warnings, [""; 0]);
}

#[test]
fn separators_marks_and_surroundings_make_no_difference() {
    let european = clean().replace(',', ";").replace('.', ",");
    let cases = [
        clean().replace(',', "\t"),
        clean().replace(',', " | "),
        clean().replace(',', "   "),
        clean().replace(',', " ").replace("Süd 1", "\"Süd 1\""),
        clean().replace('\n', "\r"),
        clean().replace('\n', ",\r\n\r\n,,,\n"),
        clean().replace('ü', "u\u{308}").replace(' ', "\u{a0}"),
        clean().replace(",80", ",80 m"),
clean().replace(",6184", " m,6184").replace(",80", " m,80 m"),
        european.replace(";6184", ";6.184."),
        european.replace(";534", ";534 ").replace(";535", ";535 ").replace(";6184", ";6 184 "),
        format!("sep=;\n{european}"),
        format!("Wind farm \"Ridge\", rev. 3\nLatitude,55.8\nLongitude,-2.4\n\n{}Total,1605675,18553048,252\nSource: us", clean()),
        format!("```\n# x and y in metres\n{}# T04,535000,6184000,80\n```", clean()),
        clean().replace("T03", "name,x,y,hub_height\nT03"),
        with_header(",Position,,Hub\nname,x,y,hub_height\n-,m,m,[m]"),
        with_header("Name,Coordinates,,Hub height\n,X,Y,(m)"),
        with_header("Owner,name,x,y,hub_height").replace("\nS", "\nTotal,S").replace("\nT0", "\nTotal,T0"),
with_header("name,x,y,hub height (ft)").replace(",80", ",262.467").replace("92.5", "303.478"),
        "HH;Elevation;Northing;Easting;WTG\n80;276;6184410,25;534989,5;Süd 1\n80;270;6184536;535205;T02\n92,5;260;6184102;535480,75;T03".into(),
        european,
    ];
    for case in cases {
        assert_is_the_ridge(csv(&case, UTM), &case);
    }
}

#[test]
fn titles_are_known_in_six_languages() {
    for header in [
        "Turbine ID,X (UTM 30N),Y (UTM 30N),HubHeight",
        "LABEL,UTM_E,UTM_N,HUB_HT",
        "WEA-Nr.,Rechtswert,Hochwert,Nabenhöhe [m]",
        "Anlagenname,Y (Ost),X (Nord),NH",
        "Éolienne,Est,Nord,Hauteur du moyeu",
        "Nº,Coordenada X,Coordenada Y,Altura de buje",
        "Aerogerador,Leste,Norte,Altura do cubo (m)",
        "Møllenummer,Øst,Nord,Navhøjde",
    ] {
        let layout = csv(&with_header(header), UTM);
        assert!(
            layout.as_ref().is_ok_and(|layout| layout.warnings.is_empty()),
            "{header}: {layout:?}"
        );
        assert_is_the_ridge(layout, header);
    }
}

#[test]
fn encodings_are_told_apart_and_a_guess_is_owned_up_to() {
    let text = with_header("Name,X,Y,Nabenhöhe");
    let utf_16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    let western = encoding_rs::WINDOWS_1252.encode(&text).0.to_vec();
    for bytes in [
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(&text, u16::to_le_bytes),
        marked.into(),
        western,
    ] {
        assert_is_the_ridge(
            load_bytes("farm.txt", &bytes, UTM, None),
            &String::from_utf8_lossy(&bytes),
        );
    }
    let russian = clean().replace("Süd", "Южная турбина");
    let layout = load_bytes("farm.csv", encoding_rs::WINDOWS_1251.encode(&russian).0, UTM, None);
    assert_eq!(assert_warned(layout, "windows-1251").turbines[0].name, "Южная турбина 1");
}

#[test]
fn degrees_in_any_notation_give_the_published_portuguese_position() {
    for text in [
        "lat,lon\n39.7183318,-7.7259587",
        "Längengrad;Breitengrad\n-7,7259587;39,7183318",
        "Latitude (°N),Longitude (°W)\n39.7183318,7.7259587",
        "lat,,lon,\n39.7183318,N,7.7259587,W",
        "lat,lon\n39.7183318,352.2740413",
        "A,39°43'05.994\"N,7°43'33.451\"W",
        "x,y\nW 7 43.55752,N 39 43.09991",
    ] {
        let layout =
            RawLayout::from_pasted(text).unwrap().layout(None, Some(80.0), Some("EPSG:3763"));
        let found = layout.unwrap_or_else(|error| panic!("{text}: {error}")).turbines[0].xy();
        assert!(found.distance_m(Xy::new(34_910.565, 5_638.862)) < 0.05, "{text}: {found}");
    }
    assert_refused(csv("lat;lon\n39,7 N;7,7 O", None), "could be east");
}

#[test]
fn columns_with_no_titles_are_guessed_aloud() {
    let text = with_header("Ridge");
    assert_is_the_ridge(
        Ok(assert_warned(load_bytes("a.txt", &text, UTM, None), "taken as the hub height")),
        &text,
    );
    assert_eq!(
        assert_warned(csv(&text, UTM), "taken as east").turbines[2].hub_height_m,
        Some(100.0)
    );
    let grounds = "A,534989,6184410,176\nB,535205,6184536,181\nC,535480,6184102,169";
    assert_refused(load_bytes("a.txt", grounds, UTM, None), "no hub heights");
    assert_refused(csv(&text.replace("534989.5", "53x989"), UTM), "line 2");
}

#[test]
fn only_z_is_the_height_of_the_measurement() {
    let first = |header: &str| {
        csv(&format!("{header}\n534989,6184410,323"), UTM).unwrap().turbines.remove(0)
    };
    for (title, z) in [
        ("z", Some(323.0)),
        ("Hub height ASL", Some(323.0)),
        ("Elevation", None),
        ("Altitude", None),
        ("Hub radius", None),
        ("Tip height", None),
        ("Ground Z", None),
    ] {
        let turbine = first(&format!("x,y,{title}"));
        assert_eq!((turbine.z, turbine.hub_height_m), (z, z.is_none().then_some(100.0)), "{title}");
    }
}

#[test]
fn a_faulty_cell_is_named_by_its_line_and_column() {
    for (slip, words) in [
        ("NaN", "line 4, column \"x\": \"NaN\" is not a number"),
        ("", "line 4, column \"x\": the cell is empty"),
        ("535205,5", "line 4: the row has 5 cells but the header has 4"),
        ("\"535205", "line 4: a quotation mark"),
    ] {
        assert_refused(csv(&clean().replace("T02,535205", &format!("\nT02,{slip}")), UTM), words);
    }
    assert_refused(csv("x;y;z\n534989;6184410;1.234", UTM), "could mean 1.234 or 1234");
    assert_refused(csv("name,x,y\n", UTM), "no rows");
    assert_refused(csv("", UTM), "no rows");
}

#[test]
fn a_raw_layout_opens_with_no_guess_and_takes_the_users_columns() {
    let mut raw = RawLayout::from_pasted("534989\tA\t6184410\n535205\tB\t6184536\n").unwrap();
    assert_eq!(raw.header, ["Column 1", "Column 2", "Column 3"]);
    assert_refused(raw.layout(None, Some(80.0), UTM), "cannot tell which two columns");
    (raw.columns.x, raw.columns.y) = (Some(0), Some(2));
    let layout = raw.layout(None, Some(80.0), UTM).unwrap();
    assert_eq!((layout.turbines[1].name.as_str(), layout.turbines[1].y), ("B", 6_184_536.0));
    assert_eq!(layout.warnings, [""; 0]);
}

#[test]
fn far_to_the_right_a_position_needs_its_titles() {
    let wide = |titles: &str, gap: usize| {
        csv(&format!("{}{titles}\n{}534989;6184410", "note;".repeat(gap), "ok;".repeat(gap)), UTM)
    };
    assert_eq!(wide("a;b", 48).unwrap().turbines[0].x, 534_989.0);
    assert_refused(wide("a;b", 49), "cannot tell which two columns");
    assert_eq!(wide("x;y", 900).unwrap().turbines[0].x, 534_989.0);
}

#[test]
fn of_two_kinds_of_position_the_named_system_chooses() {
    let text = "lat,lon,easting,northing\n55.8,-2.4,534989,6184410";
    assert_eq!(csv(text, UTM).unwrap().turbines[0].x, 534_989.0);
    assert!((csv(text, None).unwrap().turbines[0].x - 537_600.0).abs() < 100.0);
    assert_is_the_ridge(csv(&with_header("name,x (EPSG:32630),y,hh"), None), "code in a title");
}
