use super::*;
use crate::geometry::{Crs, turn_deg};
use crate::project::{Model, North};

/// What a controller does in two cycles of a motion program.
#[derive(Debug, Default)]
struct Run {
    /// The real angles of the head at each stop, however the program has renamed them.
    aims_deg: Vec<[f64; 2]>,
    timers_ms: Vec<u64>,
    ramps_ms: Vec<f64>,
    triggers: Vec<u64>,
}

fn run(program: &str) -> Run {
    let between = |line: &str, from: &str, to: &str| -> Option<f64> {
        line.strip_prefix(from)?.split(to).next()?.parse().ok()
    };
    let (_, rest) = program.split_once("WHILE(P1001!=-1999)").unwrap();
    let (cycle, _) = rest.split_once("\nENDWHILE").unwrap();
    let (mut run, mut bias_deg) = (Run::default(), 0.0);
    for line in cycle.lines().chain(cycle.lines()).map(str::trim) {
        if let Some(azimuth_deg) = between(line, "X(", ")") {
            let elevation_deg = between(&line[line.find('Y').unwrap()..], "Y(", ")").unwrap();
            run.aims_deg.push([azimuth_deg + bias_deg, elevation_deg]);
        }
        if let Some(renamed_deg) = between(line, "PSET X", " ") {
            bias_deg = run.aims_deg.last().unwrap()[0] - renamed_deg;
        }
        run.timers_ms.extend(between(line, "I5111=(", ")*8388608/I10").map(|ms| ms as u64));
        run.ramps_ms.extend(between(line, "TA(", ")TM(1)"));
        run.triggers.extend(between(line, "CMD\"#3j^", "\"").map(|count| count as u64));
    }
    run
}

/// Checks the first lidar's program against the plan, and that each turn fits its time.
fn check_program(exported: &Exported) -> Run {
    let program = exported.text("system-1/ws1_motion.pmc");
    assert!(program.is_ascii());
    let (run, instrument) = (run(&program), exported.plan.analysis.project.instrument);
    let stops = &exported.plan.design.systems[0].trajectory.stops;
    assert_eq!((run.aims_deg.len(), run.triggers.len()), (2 * stops.len(), 2 * stops.len()));
    for (index, stop) in stops.iter().chain(stops).enumerate() {
        let [azimuth_deg, elevation_deg] = run.aims_deg[index];
        assert!(turn_deg(azimuth_deg, stop.beams[0].azimuth_deg).abs() < 0.0051);
        assert!((elevation_deg - stop.beams[0].elevation_deg).abs() < 0.0051);
        let timers_ms = [stop.move_ms, instrument.accumulation_ms.into()];
        assert_eq!(run.timers_ms[2 * index..][..2], timers_ms);
        assert_eq!(2.0 * run.ramps_ms[index], stop.move_ms as f64);

        let turn_deg = (azimuth_deg - run.aims_deg[index.saturating_sub(1)][0]).abs();
        let needed_s =
            if turn_deg <= 25.0 { 2.0 * (turn_deg / 100.0).sqrt() } else { turn_deg / 50.0 + 0.5 };
        assert!(needed_s * 1e3 < stop.move_ms as f64 + 2.0, "{turn_deg}° at stop {index}");
    }
    run
}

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
    let run = check_program(&exported);
    assert!(run.aims_deg.iter().any(|[azimuth_deg, _]| *azimuth_deg < 0.0));
    assert!(run.triggers.iter().all(|&triggers| triggers == 14_000));
    assert!(exported.text("system-1/ws1_motion.pmc").contains("\nI322=20\n"));
    assert!(exported.text("system-1/ws1_range_gates.txt").starts_with("LidarMode\tMiddle\n"));
    assert_eq!(exported.written.warnings, [""; 0]);
}

#[test]
fn a_tour_that_winds_carries_on_round_and_is_warned_of() {
    let exported = Exported::new(&surrounded(), &[Part::Instruments]);
    let aims_deg = check_program(&exported).aims_deg;
    assert!(((aims_deg[aims_deg.len() / 2][0] - aims_deg[0][0]).abs() - 360.0).abs() < 1e-9);
    assert!(exported.json()["warnings"].to_string().contains("full circle"));
}

#[test]
fn a_head_with_end_stops_never_passes_them() {
    let mut sample = surrounded();
    sample.project.instrument.azimuth_range_deg = Some([-180.0, 180.0]);
    let exported = Exported::new(&sample, &[Part::Instruments]);
    assert!(check_program(&exported).aims_deg.iter().all(|[azimuth, _]| azimuth.abs() <= 180.0));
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
        run(&exported.text("system-1/ws1_motion.pmc")).aims_deg[0][0],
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
    assert_eq!(exported.text("system-1/ws2_galion.txt"), format!("4\r\n1\r\n{halo}"));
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
