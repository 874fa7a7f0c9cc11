use super::controller::{Run, check_programs};
use super::*;
use crate::geometry::{Crs, turn_deg};
use crate::project::{Model, North};

/// The first lidar amid the farm, with points on every side.
fn surrounded() -> Sample {
    let mut sample = Sample::new();
    sample.project.lidars[0] = Lidar::new("ws1".into(), Sample::at(180.0, 60.0), 1);
    sample.project.limits.max_elevation_deg = 45.0;
    sample.project.lidars.truncate(1);
    sample
}

#[test]
fn the_motion_program_has_the_plans_angles_times_and_triggers_across_north() {
    let mut sample = Sample::new();
    sample.project.instrument.pulse_ns = 200;
    sample.project.instrument.accumulation_ms = 700;
    let exported = Exported::new(&sample, &[Part::Instruments]);
    let run = check_programs(&exported);
    assert!(run.moves.iter().any(|step| step.aim_deg[0] < 0.0));
    assert!(run.triggers.iter().all(|&triggers| triggers == 14_000));
    assert!(exported.text("system-1/ws1_motion.pmc").contains("\nI322=20\n"));
    assert!(exported.text("system-1/ws1_range_gates.txt").starts_with("LidarMode\tMiddle\n"));
    assert_eq!(exported.written.warnings, [""; 0]);
}

#[test]
fn a_tour_that_winds_carries_on_round_and_is_warned_of() {
    let exported = Exported::new(&surrounded(), &[Part::Instruments]);
    let run = check_programs(&exported);
    let (first, second) = run.cycles().split_at(run.cycles().len() / 2);
    assert!(((second[0].aim_deg[0] - first[0].aim_deg[0]).abs() - 360.0).abs() < 1e-9);
    assert!(exported.json()["warnings"].to_string().contains("full circle"));
}

#[test]
fn a_head_with_end_stops_never_passes_them() {
    let mut sample = surrounded();
    sample.project.instrument.azimuth_range_deg = Some([-180.0, 180.0]);
    let exported = Exported::new(&sample, &[Part::Instruments]);
    assert!(check_programs(&exported).moves.iter().all(|step| step.aim_deg[0].abs() <= 180.0));
}

#[test]
fn programs_keep_to_any_limits_of_the_two_axes() {
    let mut random = fastrand::Rng::with_seed(14);
    let mut sample = Sample::new();
    sample.project.limits.max_elevation_deg = 45.0;
    sample.project.limits.min_intersection_deg = 5.0;
    for _ in 0..8 {
        let mut limit = |most: f64| Some((most * random.f64().powi(2)).ceil());
        let instrument = &mut sample.project.instrument;
        (instrument.max_speed_dps, instrument.max_acceleration_dps2) = (limit(80.0), limit(200.0));
        instrument.max_elevation_speed_dps = limit(20.0);
        instrument.max_elevation_acceleration_dps2 = limit(200.0);
        sample.project.lidars[0].heading_offset_deg = limit(360.0);
        let place = Sample::at(400.0 * random.f64(), -200.0 - 300.0 * random.f64());
        (sample.project.lidars[0].x, sample.project.lidars[0].y) = (place.x, place.y);
        assert!(check_programs(&Exported::new(&sample, &[Part::Instruments])).triggers.len() >= 4);
    }
}

/// When a Halo with its usual limits and 0.8 s of overhead ends each line of `file`, in seconds.
fn run_halo(file: &str, accumulation_s: f64) -> Vec<f64> {
    let angles = |line: &str| [&line[..7], &line[7..]].map(|field| field.parse::<f64>().unwrap());
    // Its acceleration reaches top speed in one second.
    let turn_s = |angle_deg: f64, speed_dps: f64| match angle_deg.abs() / speed_dps {
        share @ ..1.0 => 2.0 * share.sqrt(),
        share => share + 1.0,
    };
    let (mut at_deg, mut clock_s) = (angles(file.lines().last().unwrap()), 0.0);
    let step = |to_deg: [f64; 2]| {
        let [azimuth_deg, elevation_deg] = [0, 1].map(|axis| turn_deg(at_deg[axis], to_deg[axis]));
        clock_s +=
            turn_s(azimuth_deg, 36.0).max(turn_s(elevation_deg, 72.0)) + 0.8 + accumulation_s;
        at_deg = to_deg;
        clock_s
    };
    file.lines().map(angles).map(step).collect()
}

#[test]
fn the_halo_files_and_schedules_give_the_samples_that_the_plan_promises() {
    for (accumulation_ms, starts_a_day) in [(1000, 144), (7300, 144), (160_000, 72)] {
        let mut sample = Sample::new();
        sample.project.instrument.model = Model::Halo;
        sample.project.instrument.accumulation_ms = accumulation_ms;
        let exported = Exported::new(&sample, &[Part::Instruments, Part::EWindLidar]);
        let promised = exported.json()["summary"]["samples_per_10_min"].as_u64().unwrap();
        let period_min = 24 * 60 / starts_a_day;
        let mut runs_s = Vec::new();
        for lidar in ["ws1", "ws2"] {
            let schedule = exported.text(&format!("system-1/{lidar}_halo.dss"));
            let line = |at| format!("{:02}{:02}00\t{lidar}_halo\t1\tS\t7\r\n", at / 60, at % 60);
            assert_eq!(schedule, (0..24 * 60).step_by(period_min).map(line).collect::<String>());

            let file = exported.text(&format!("system-1/{lidar}_halo.txt"));
            let mut visits = BTreeMap::<&str, u64>::new();
            file.lines().for_each(|line| *visits.entry(line).or_default() += 1);
            let per_10_min = visits.values().map(|count| count * 10 / period_min as u64);
            assert_eq!(per_10_min.collect::<Vec<_>>(), [promised; 4]);
            runs_s.extend(run_halo(&file, f64::from(accumulation_ms) / 1e3).pop());

            let lidaco = exported.text(&format!("system-1/{lidar}_lidaco.yaml"));
            let lidaco: Value = serde_norway::from_str(&lidaco).unwrap();
            assert_eq!(lidaco["parameters"]["input"]["format"], "StreamLine");
        }
        assert!(runs_s.iter().all(|&run_s| run_s <= 60.0 * period_min as f64), "{runs_s:?}");
        let drift = format!("by about {:.0} s", (runs_s[0] - runs_s[1]).abs());
        assert!(exported.written.warnings.concat().contains(&drift), "{drift}");
    }
}

#[test]
fn a_halo_file_that_leaves_no_time_to_start_again_is_warned_of() {
    let mut sample = Sample::new();
    sample.project.instrument.model = Model::Halo;
    sample.project.lidars.truncate(1);
    let tour = sample.plan().design.systems.remove(0).trajectory;
    let is_warned_of = |sample: &mut Sample, cycle_ms: u64| {
        let dwell_ms = (cycle_ms - tour.motion_ms()) / tour.stops.len() as u64;
        sample.project.instrument.accumulation_ms = dwell_ms as u32 - 800;
        Exported::new(sample, &[Part::Instruments]).written.warnings.concat().contains("may miss")
    };
    assert!(is_warned_of(&mut sample, 59_900) && !is_warned_of(&mut sample, 59_000));
}

#[test]
fn true_north_and_a_heading_offset_reach_every_file_alike() {
    let mut sample = Sample::new();
    sample.project.instrument.north = North::True;
    sample.project.lidars[0].heading_offset_deg = Some(-40.0);
    let exported = Exported::new(&sample, &[Part::Instruments, Part::EWindLidar]);
    // T1 is 100 m west and 1800 m north. The convergence is Δλ · sin φ = 0.4781° · sin 55.764°.
    let expected_deg = (-100.0_f64).atan2(1800.0).to_degrees() + 0.3953 + 40.0;

    let scenario = exported.text("system-1/ws1_ewindlidar.xml");
    let scenario = Document::parse(&scenario).unwrap();
    let table = exported.text("system-1/beams.csv");
    let row: Vec<&str> = table.lines().nth(1).unwrap().split(',').collect();
    assert_eq!(row[..3], ["1", "T1", "ws1"]);
    let azimuths_deg = [
        exported.json()["systems"][0]["trajectory"][0]["beams"][0]["azimuth"].as_f64().unwrap(),
        Run::of(&exported.text("system-1/ws1_motion.pmc")).moves[0].aim_deg[0],
        exported.text("system-1/ws1_halo.txt")[..7].parse().unwrap(),
        exported.text("system-1/ws1_galion.txt").lines().nth(2).unwrap()[..7].parse().unwrap(),
        row[3].parse().unwrap(),
        tagged(&scenario, "los")
            .next()
            .unwrap()
            .attribute("azimuth_start")
            .unwrap()
            .parse()
            .unwrap(),
    ];
    assert!(azimuths_deg.iter().all(|it| (it - expected_deg).abs() < 0.006), "{azimuths_deg:?}");
    for name in ["ws1_motion.pmc", "beams.csv", "ws1_ewindlidar.xml", "measurement_scenario.xml"] {
        assert!(exported.text(&format!("system-1/{name}")).contains("true north"), "{name}");
    }
}

#[test]
fn pointing_changes_the_angles_of_every_instrument_file_and_no_sight_line() {
    let mut sample = Sample::new();
    let level = Exported::new(&sample, &[Part::Layers]);
    let lidar = &mut sample.project.lidars[0];
    (lidar.heading_offset_deg, lidar.elevation_offset_deg) = (Some(30.0), Some(0.3));
    (lidar.tilt_north_deg, lidar.tilt_east_deg) = (Some(-0.2), Some(0.5));
    let exported = Exported::new(&sample, &[Part::Instruments, Part::EWindLidar, Part::Layers]);
    let [was, is] = [&level, &exported].map(|it| &it.plan.design.systems[0]);
    assert_eq!(was.verdicts, is.verdicts);
    let layer = |it: &Exported| fs::read(it.path("layers/intersection_angle.tif")).unwrap();
    assert!(layer(&level) == layer(&exported));

    let number = |text: &str| text.parse::<f64>().unwrap();
    let scenario = exported.text("system-1/ws1_ewindlidar.xml");
    let scenario = Document::parse(&scenario).unwrap();
    let (run, json) = (check_programs(&exported), exported.json());
    let line = |name: &str, row| {
        exported.text(&format!("system-1/{name}")).lines().nth(row).unwrap().to_owned()
    };
    assert_eq!(is.trajectory.stops.len(), 4);
    for (row, (_, verdict)) in is.measured().enumerate() {
        let beam = verdict.sightings[0].beam;
        let (east, north) = beam.azimuth_deg.to_radians().sin_cos();
        let expected_deg = beam.elevation_deg - (0.3 - 0.2 * north + 0.5 * east);
        let elevations_deg = [
            json["systems"][0]["trajectory"][row]["beams"][0]["elevation"].as_f64().unwrap(),
            run.cycles()[row].aim_deg[1],
            number(&line("ws1_halo.txt", row)[7..]),
            number(&line("ws1_galion.txt", row + 2)[7..]),
            number(line("beams.csv", row + 1).split(',').nth(4).unwrap()),
            number(
                tagged(&scenario, "los").nth(row).unwrap().attribute("elevation_start").unwrap(),
            ),
        ];
        assert!(
            elevations_deg.iter().all(|it| (it - expected_deg).abs() < 0.006),
            "{elevations_deg:?}"
        );
    }
}

#[test]
fn each_row_of_range_gates_holds_its_targets_range() {
    let exported = Exported::new(&Sample::new(), &[Part::Instruments]);
    let text = exported.text("system-1/ws2_range_gates.txt");
    assert!(text.starts_with("LidarMode\tLong\nMaxDistance\t6000\nFFTSize\t128\n"));
    let stops = &exported.plan.design.systems[0].trajectory.stops;
    assert_eq!(text.lines().count(), 3 + stops.len());
    for (number, (line, stop)) in (1..).zip(text.lines().skip(3).zip(stops)) {
        let row: Vec<u32> = line.split('\t').map(|field| field.parse().unwrap()).collect();
        assert_eq!((&row[..3], row.len()), (&[number, 1000, 50][..], 102));
        assert!(row[2..].contains(&(stop.beams[1].range_m.round() as u32)));
    }
}

#[test]
fn a_halo_gets_its_own_files_and_warnings_and_no_windscanner_files() {
    let mut sample = Sample::new();
    sample.project.instrument.model = Model::Halo;
    sample.project.lidars[1].z = Some(200.0);
    let exported = Exported::new(&sample, &[Part::Instruments, Part::Report]);
    assert!(exported.names().iter().all(|it| !it.ends_with(".pmc") && !it.contains("scenario")));

    let halo = exported.text("system-1/ws2_halo.txt");
    assert!(halo.split_terminator("\r\n").all(|line| line.len() == 14 && &line[7..10] == "359"));
    assert_eq!(
        exported.text("system-1/ws2_galion.txt"),
        format!("{}\r\n1\r\n{halo}", halo.lines().count())
    );
    for words in ["Lidar ws2 has beams below the horizontal", "drift apart"] {
        assert!(exported.written.warnings.concat().contains(words));
        assert!(exported.text(PLAN_FILE).contains(words));
        assert!(exported.text("report.html").contains(words));
    }
}

#[test]
fn the_scenario_is_in_utm_whatever_the_working_system() {
    let mut sample = Sample::new();
    let (utm, national) = (Crs::from_epsg(32630), Crs::from_epsg(27700));
    sample.project.crs = Some("EPSG:27700".into());
    sample.project.turbines.crs = Some("EPSG:32630".into());
    for lidar in &mut sample.project.lidars {
        [lidar.x, lidar.y] = utm.transform([lidar.x, lidar.y], &national).unwrap();
    }
    let exported = Exported::new(&sample, &[Part::Instruments]);
    let xml = exported.text("system-1/measurement_scenario.xml");
    let xml = Document::parse(&xml).unwrap();
    assert_eq!([texts(&xml, "utm_zone"), texts(&xml, "epsg_code")], [["30U"], ["32630"]]);
    let eastings = texts(&xml, "easting").into_iter().map(|it| it.parse::<f64>().unwrap());
    for (easting, expected) in eastings.zip([530_000.0, 531_600.0, 529_900.0]) {
        assert!((easting - expected).abs() < 0.011, "{easting}");
    }
    assert!(exported.written.warnings[0].contains("grid north of EPSG:27700"));
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_scenario_has_the_structure_of_the_python_tools() {
    /// Each different path in the order of its first use, with the type of its value.
    fn yaml_shape(path: &str, value: &Value, shape: &mut Vec<String>) {
        match value {
            Value::Object(fields) => {
                fields.iter().for_each(|(key, it)| yaml_shape(&format!("{path}/{key}"), it, shape));
            }
            Value::Array(items) => items.iter().for_each(|item| yaml_shape(path, item, shape)),
            leaf => shape.push(format!("{path} text={} real={}", leaf.is_string(), leaf.is_f64())),
        }
    }
    let shape = |extension: &str, text: String| {
        let mut shape = Vec::new();
        if extension == "yaml" {
            yaml_shape("", &serde_norway::from_str(&text).unwrap(), &mut shape);
        } else {
            let document = Document::parse(&text).unwrap();
            let path =
                |node: Node| node.ancestors().map(|it| format!("{:?}", it.tag_name())).collect();
            shape.extend(document.descendants().filter(Node::is_element).map(path));
        }
        let mut seen = BTreeSet::new();
        shape.retain(|path: &String| seen.insert(path.clone()));
        shape
    };
    let exported = Exported::new(&Sample::new(), &[Part::Instruments]);
    for extension in ["xml", "yaml"] {
        let name = format!("measurement_scenario.{extension}");
        let theirs = crate::testing::reference_data(&format!("windscanner/{name}"));
        let theirs = shape(extension, fs::read_to_string(theirs).unwrap());
        assert_eq!(shape(extension, exported.text(&format!("system-1/{name}"))), theirs);
    }
}
