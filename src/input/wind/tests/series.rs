//! Records with a direction in each row.

use proptest::prelude::*;

use super::*;
use crate::project::DirectionUnit;
use crate::testing::seeded;

/// The rows of rose A: `row` with each direction in place of `D`, and a minute in place of `#`.
fn rows(row: &str) -> String {
    let line = |(i, deg): (usize, &str)| {
        row.replace('D', deg).replace('#', &format!("2024-03-01 00:{i}0")) + "\n"
    };
    ["270", "90", "265", "280"].into_iter().enumerate().map(line).collect()
}

#[test]
fn the_height_is_found_in_titles_rows_and_columns() {
    for (header, row) in [
        (
            "Created by Windographer\n\nCalm threshold = 0 m/s\n\nDate/Time\tSpd80mN\tDir80mSStd\tDir80mS\tDir38mS",
            "#\t8\t5\tD\t180",
        ),
        ("time,speed,dir,speed,dir\nHeight (m),40,40,80,80", "#,5,180,6,D"),
        ("time,dir,dir\n,40 m,80 m", "#,180,D"),
        (",40 m,,80 m,\ntime,speed,dir,speed,dir", "#,5,180,6,D"),
        ("Höhe;40;80\nZeit;Windrichtung;Windrichtung", "#;180;D"),
        ("Speed,Direction,Speed,Direction\nm/s,deg,m/s,deg\n40,40,80,80", "5,180,6,D"),
        ("Temperature,Speed,Direction\nC,m/s,deg\n80,80,80", "4,6,D"),
        ("time,height,ws,wd", "#,40,5,180\n#,80,6,D\n#,120,7,180"),
        ("time,z (m),wd", "#,40,180\n#,80,D"),
        ("time,Nacelle direction 80m,Wind direction 80m", "#,180,D"),
    ] {
        let rose = assert_shares(read("a.csv", format!("{header}\n{}", rows(row))), &ROSE_A);
        assert_eq!(rose.source, "a.csv, 4 observations, 80 m above ground", "{header}");
        assert_eq!(rose.reading.rows.map(|rows| rows.used), Some(4), "{header}");
        assert!(
            rose.warnings.iter().all(|warning| !warning.contains("rows")),
            "{:?}",
            rose.warnings
        );
    }
}

#[test]
fn loggers_and_buoys_are_read_with_no_row_lost() {
    let settings: String = (0..900).map(|i| format!("Wind direction offset {i}: 15\n")).collect();
    for (header, row) in [
        (
            "\"TOA5\",\"mast\",\"CR1000\",\"4711\"\n\"TIMESTAMP\",\"RECORD\",\"Slr\",\"WS_ms_S_WVT\",\"WindDir_SD1_WVT\",\"WindDir_D1_WVT\"\n\
             \"TS\",\"RN\",\"W/m^2\",\"meters/second\",\"Deg\",\"Deg\"\n\"\",\"\",\"Avg\",\"WVc\",\"WVc\",\"WVc\"",
            "\"#\",1,200,6,12,D",
        ),
        ("#YY  MM DD hh mm WDIR WSPD\n#yr  mo dy hr mn degT m/s", "2024 03 15 00 50 D  6.1"),
        (&format!("{settings}time;speed;dir"), "#;6,5;D"),
        ("time,dead speed,dir", "#,0,D"),
        ("Computed at 3km\nYYYYMMDD HHMM M(m/s) D(deg)", "20240301 0100 7.5 D"),
        ("dir,RH_pct", "D,80"),
    ] {
        let rose =
            assert_shares(read("a.dat", format!("{header}\n{}", rows(row).repeat(100))), &ROSE_A);
        assert_eq!(rose.warnings.len(), 1, "{:?}", rose.warnings);
    }
    let symphonie = assert_shares(load(&[fixture("wind/symphonie.txt")], 75.0), &ROSE_A);
    assert_eq!(
        (symphonie.height_m, symphonie.reading.choices.heights_m),
        (Some(77.0), vec![39.6, 77.0])
    );
}

#[test]
fn a_height_with_no_data_gives_way_to_the_next() {
    for (header, row) in [
        ("time,wd60,wd80", "#,D,"),
        ("time,wd60,wd80", "#,D,NaN"),
        ("time,wd60,wd80", "#,D,-999"),
        ("time,height,wd", "#,60,D\n#,80,9999"),
    ] {
        let rose = assert_shares(read("a.csv", format!("{header}\n{}", rows(row))), &ROSE_A);
        assert_eq!(rose.height_m, Some(60.0));
        assert_warned(&rose, "few or no directions at 80 m, so 60 m was taken");
    }
    let dead = read("a.csv", format!("time,wd60,wd80\n{}", rows("#,D,0").repeat(30)));
    assert_shares(dead, &ROSE_A);
}

#[test]
fn rows_of_another_shape_are_no_observations() {
    let text = format!("time,dir,speed\n{}", rows("#,D,6"));
    for tail in ["Maximum,359,20", "Bearing:,15", "2024-03-01 00:40,2"] {
        assert_warned(
            &assert_shares(read("a.csv", format!("{text}{tail}")), &ROSE_A),
            "unlike the others: line 6",
        );
    }
    assert_refused(
        read("a.txt", format!("Type:\tVane\nBearing:\t15\n{}", rows("#\t8\t1\tD\t4\t7"))),
        "cannot tell",
    );
}

#[test]
fn what_looks_like_a_weight_or_a_height_and_goes_unused_is_named() {
    for (title, cell, words) in
        [("frequency", "50.01", "looks like a weight"), ("height", "n/a", "looks like the height")]
    {
        let rose = read("a.csv", format!("time,dir,{title}\n{}", rows(&format!("#,D,{cell}"))));
        assert_warned(&assert_shares(rose, &ROSE_A), &format!("column \"{title}\" {words}"));
    }
    assert_warned(
        &read("a.csv", format!("vane A,vane B\n{}", rows("D,D"))).unwrap(),
        "\"vane B\" was not",
    );
}

#[test]
fn compass_points_are_read_in_the_language_that_they_show() {
    for points in ["W,O,W,W", "O,E,O,O", "O,L,O,O", "West,east,WEST,west"] {
        assert_shares(read("a.csv", format!("dir\n{}", points.replace(',', "\n"))), &ROSE_A);
    }
    assert_shares(read("a.csv", "wind_to_direction\n90\n270\n90\n90"), &ROSE_A);
}

#[test]
fn calms_and_suspect_values_of_noaa_do_not_count() {
    let cells =
        ["270,1,N,0061,1", "999,9,C,0000,1", "180,3,N,0050,1", "999,9,V,0020,1", "999,9,9,9999,9"];
    let rose = read(
        "a.csv",
        format!("DATE,WND\n{}", cells.map(|cell| format!("2024-03-01,\"{cell}\"\n")).concat()),
    )
    .unwrap();
    assert_eq!(rose.main_sector(), (270.0, 1.0));
    assert_warned(&rose, "2 of 3 rows");
}

#[test]
fn the_projects_choices_are_followed() {
    let text = format!("time,wd80,wd40,kurs,kurs\n{}", rows("#,180,D,27,4.7"));
    let with = |column: Option<&str>, rose_height_m, rose_unit| {
        read_with(
            "a.csv",
            &text,
            Wind {
                rose_column: column.map(String::from),
                rose_height_m,
                rose_unit,
                ..Wind::default()
            },
        )
    };
    assert_shares(with(None, Some(45.0), None), &ROSE_A);
    assert_eq!(assert_shares(with(Some("WD40"), None, None), &ROSE_A).height_m, Some(40.0));
    let tens = with(Some("kurs"), None, Some(DirectionUnit::Tens)).unwrap();
    let keys: Vec<_> =
        tens.reading.choices.columns.iter().map(|column| column.key.as_str()).collect();
    assert_eq!(
        (tens.main_sector(), &keys[..]),
        ((270.0, 1.0), &["time", "wd80", "wd40", "4", "5"][..])
    );
    assert_eq!(
        with(Some("5"), None, Some(DirectionUnit::Radians)).unwrap().main_sector(),
        (270.0, 1.0)
    );
    assert_eq!(with(Some("wd99"), None, None).unwrap_err().setting(), Some("wind.rose_column"));
    assert_eq!(
        with(None, None, Some(DirectionUnit::Radians)).unwrap_err().setting(),
        Some("wind.rose_unit")
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn components_give_the_rose_of_their_directions(
        sectors in prop::collection::vec((0..12_usize, -14.0..14.0_f64, 0.5..40.0_f64), 1..40),
        titles in prop::sample::select(vec!["u100,v100", "U50M,V50M", "eastward_wind,northward_wind", "100m_u_component_of_wind,100m_v_component_of_wind"]),
    ) {
        let (mut text, mut counts) = (format!("time,{titles}\n"), [0.0; 12]);
        for (sector, off_deg, speed) in sectors {
            let (east, north) = (30.0 * sector as f64 + off_deg).to_radians().sin_cos();
            text += &format!("2024-03-01,{},{}\n", -speed * east, -speed * north);
            counts[sector] += 1.0;
        }
        assert_shares(read("a.csv", text), &counts);
    }
}
