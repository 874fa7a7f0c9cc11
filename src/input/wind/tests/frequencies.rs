//! Tables of frequencies, atlases and resources.

use super::*;

const RISING: [f64; 4] = [1.0, 2.0, 3.0, 4.0];

#[test]
fn frequencies_are_found_in_any_shape_of_table() {
    for text in [
        "wd,ws,prob\n0,5,0.1\n90,5,0.1\n90,9,0.1\n180,9,0.3\n270,5,0.4",
        "Sektor;Winkel;A;k;Häufigkeit [%]\n1;0;7;2;10\n2;90;7;2;20\n3;180;7;2;30\n4;270;7;2;40\nAlle;;7;2;100",
        "Richtung;Anteil\nN;10\nO;20\nS;30\nW;40",
        "sector,% of time\n315-45,10\n45-135,20\n135-225,30\n225 - 315,40\nCalm,2",
        "dir_from,dir_to,frequency\n315,45,10\n45,135,20\n135,225,30\n225,315,40",
        "direction,direction frequency\n0,1\n90,2\n180,3\n270,4",
        "direction,frequency\n0,10\n90,20\n180,30\n270,40\n360,10",
        "direction,frequency\n0,5\n90,20\n180,30\n270,40\n360,5",
        "sector,A,k,f\n0,7,2,10\n90,7,2,20\n180,7,2,30\n270,7,2,40",
        "0,10\n90,20\n180,30\n270,40",
        "center_degree,value\n0,0.1\n90,0.2\n180,0.3\n270,0.4",
        "year,wd,freq\n2020,0,1\n2020,90,1\n2020,180,1\n2020,270,1\n2021,0,0\n2021,90,1\n2021,180,2\n2021,270,3",
        "Richtung;0 bis 5;5 bis 10;über 10 m/s;Summe\n0;5;5;0;10\n90;5;5;10;20\n180;5;5;20;30\n270;5;5;30;40",
        "direction,hours\n0,876\n90,1752\n180,2628\n270,3504",
        "wd,ws,udzial\n0,7,0.1\n90,7,0.2\n180,7,0.3\n270,7,0.4",
        "height,wd,freq\n10,0,4\n10,90,3\n10,180,2\n10,270,1\n80,0,1\n80,90,2\n80,180,3\n80,270,4",
        "Frequency by direction\nwd \\ ws,2,4,6\n0,5,5,\n90,5,5,10\n180,10,10,10\n270,10,10,20",
        "Direction,<5,5-10,>10,Mean speed\nN,5,5,0,4\nE,5,5,10,7\nS,10,10,10,8\nW,10,10,20,9",
        "5-10 m/s,0-5 m/s,Direction\n5,5,0\n15,5,90\n20,10,180\n30,10,270",
        "Speed,N,E,S,W,Total\n0-5,5,5,10,10,30\n5-10,5,15,20,30,70",
        ",0,90,180,270\n1,5,5,10,10\n2,5,15,20,30",
        "Sector,0,90,180,270\nA,7,7,7,7\nk,2,2,2,2\nFrequency,10,20,30,40",
    ] {
        let rose = read("a.csv", text);
        assert!(
            rose.as_ref().is_ok_and(|rose| rose.reading.form == "frequency table"),
            "{text}: {rose:?}"
        );
        assert_shares(rose, &RISING);
    }
}

#[test]
fn twelve_compass_points_are_thirty_degrees_apart() {
    let points = "N NNE ENE E ESE SSE S SSW WSW W WNW NNW".split(' ').zip(ROSE_B).enumerate();
    let rows: String =
        points.map(|(i, (point, percent))| format!("{i} {point}\t{percent}\n")).collect();
    assert_eq!(
        assert_shares(read("a.txt", format!("Sector\tFrequency\n{rows}")), &ROSE_B).warnings,
        [""; 0]
    );
}

#[test]
fn a_choice_that_the_file_does_not_offer_is_named() {
    let choices = Wind { rose_column: Some("wd".into()), ..Wind::default() };
    let rose = load_with(&[fixture("inputs/atlas.lib")], 100.0, choices).unwrap();
    assert_warned(&rose, "wind.rose_column has no effect");
}

#[test]
fn cases_at_any_direction_count_by_their_weights() {
    let text = "state,wd,ws,weight\n0,268.2,8,0.5\n1,93.7,6,0.25\n2,275.1,9,0.25";
    assert_shares(read("a.csv", text), &ROSE_A);
    let with = |name: &str| {
        read_with("a.csv", text, Wind { rose_weight: Some(name.into()), ..Wind::default() })
    };
    assert_eq!(with("none").unwrap().main_sector(), (270.0, 2.0 / 3.0));
    assert_eq!(with("ws").unwrap().main_sector(), (270.0, 17.0 / 23.0));
}

#[test]
fn a_grid_of_directions_is_never_counted_as_a_series() {
    let grid = |title: &str, cell: &str| {
        let row = |i| format!("{},{},{cell}\n", i % 36 * 10, 1 + i / 36);
        read("a.csv", format!("wd,ws,{title}\n{}", (0..720).map(row).collect::<String>()))
    };
    assert_refused(grid("power", "1500"), "no time series");
    assert_refused(grid("probability", "0.05"), "do not say how often");
    assert_warned(&grid("probability", "0.00139").unwrap(), "same in all directions");
    assert_refused(
        read("a.csv", "dir,0-5,5-10\n0,40,60\n90,50,50\n180,30,70\n270,10,90"),
        "do not say how often",
    );
    let sparse = read("a.csv", "wd,ws,val\n0,5,3\n90,5,70\n180,5,9\n270,5,400\n90,9,20\n270,9,90");
    assert_warned(&sparse.unwrap(), "round the compass in order");
    assert_refused(read("a.csv", "wd,time [h]\n0,300\n90,700\n180,200\n270,900"), "no time series");
    let gap = read("a.csv", "dir,freq\n0,10\n90,20\n135,30\n225,25\n315,15").unwrap();
    assert_warned(&gap, "no frequency for 45°, 180°, 270°");
}

#[test]
fn an_atlas_gives_the_class_of_open_land_or_the_chosen_one() {
    let weibull = "7 7 7 7\n2 2 2 2\n".repeat(2);
    let lib = format!(
        "Atlas 3 of 2024\n3 2 4\n0.000 0.030 0.400\n10.0 100.0\n40 20 20 20\n{weibull}10 20\n30 40\n{weibull}25 25 20 30\n{weibull}"
    );
    let gwc = fs::read_to_string(fixture("wind/atlas.gwc")).unwrap();
    for (name, text, height_m) in
        [("a.lib", &lib, 100.0), ("a.gwc", &lib, 100.0), ("a.gwc", &gwc, 50.0)]
    {
        let rose = assert_shares(read(name, text), &RISING);
        assert_eq!((rose.height_m, rose.reading.roughness_m), (Some(height_m), Some(0.03)));
        let at_sea = Wind { rose_roughness_m: Some(0.0002), ..Wind::default() };
        assert_shares(read_with(name, text, at_sea), &[2.0, 1.0, 1.0, 1.0]);
        assert!(read(name, &text[..text.len() - 40]).is_err());
    }
    assert_shares(
        read_with("a.gwc", &gwc, Wind { rose_height_m: Some(200.0), ..Wind::default() }),
        &[1.0, 1.0, 3.0, 5.0],
    );
}

#[test]
fn resources_are_read_by_their_dimensions() {
    let resource = |rest: &str| {
        format!(
            "wind_resource:\n  wind_direction: [0, 90, 180, 270]\n  {}",
            rest.replace('\n', "\n  ")
        )
    };
    let within_sectors = "probability: {data: [[0.5, 0.5], [0.4, 0.6], [1, 0], [0, 1]], dims: [wind_direction, wind_speed]}";
    for text in [
        resource("probability: {data: [[0.1, 0.1, 0.1, 0.1], [0, 0.1, 0.2, 0.3]], dims: [wind_speed, wind_direction]}"),
        resource(&format!("{within_sectors}\nsector_probability: {{data: [0.1, 0.2, 0.3, 0.4], dims: [wind_direction]}}")),
        resource("height: [10, 80]\nsector_probability: {data: [[0.4, 0.1], [0.3, 0.2], [0.2, 0.3], [0.1, 0.4]], dims: [wind_direction, height]}"),
        "definitions: {wind_inflow: {properties: {direction: {bins: [0., 90., 180., 270.]}, probability: {default: [.1, .2, .3, .4]}}}}".into(),
    ] {
        assert_eq!(assert_shares(read("a.yaml", &text), &RISING).warnings, [""; 0], "{text}");
    }
    assert_refused(read("a.yaml", resource(within_sectors)), "do not say how often");
    assert_refused(read("a.yaml", resource("probability: [0.5, 0.5]")), "do not match");
    assert_refused(read("a.yaml", resource("wind_speed: [8]")), "no \"sector_probability\"");
    assert_refused(
        read("a.yaml", "site: {energy_resource: {wind_resource: !include wind.nc}}"),
        "NetCDF",
    );
    let series = "wind_resource: {time: [0, 1, 2, 3, 4], wind_speed: [5, 5, 0, 5, 5], wind_direction: {data: [270, 90, 0, 270, 270], dims: [time]}}";
    assert_shares(read("a.yml", series), &ROSE_A);
}
