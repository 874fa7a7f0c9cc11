//! `cpt calibrate pointing`, from the plan's list of targets to the corrected instrument files.

use crate::sandbox::{LIDARS, Sandbox};

const CALIBRATE: &str = "calibrate pointing p.toml --lidar south --targets seen.csv --out o";

fn target((name, x, y): (&str, u32, u32)) -> String {
    format!("\n# Surveyed in May\n[[targets]]\nname = '{name}'\nx = {x}\ny = {y}\nheight = 30\n")
}

#[test]
fn the_plans_list_of_targets_is_filled_in_and_corrects_the_next_plan() {
    let targets = [
        ("north", 530_000, 6_180_300),
        ("east", 531_200, 6_178_800),
        ("south-east", 530_700, 6_178_100),
        ("south-west", 529_500, 6_178_200),
        ("west", 529_000, 6_179_000),
        ("<pole>", 529_300, 6_179_900),
    ];
    let sandbox = Sandbox::with_plain(&(LIDARS.to_owned() + &targets.map(target).concat()));
    sandbox.cpt("plan p.toml --out o").succeeds();
    let before = sandbox.json("o/plan.json");
    assert_eq!(
        (&before["targets"][0]["lidar"], &before["targets"][0]["well_spread"]),
        (&"south".into(), &true.into())
    );

    // The lidar is turned by 25°, aims 0.3° too high, and took something else for the pole.
    let fill = |line: &str| {
        let mut cells: Vec<String> = line.split(',').map(String::from).collect();
        if let [Ok(azimuth), Ok(elevation)] = [&cells[8], &cells[9]].map(|cell| cell.parse::<f64>())
        {
            let slip = if cells[0] == "<pole>" { 2.0 } else { 0.0 };
            (cells[4], cells[5]) =
                (format!("{:.2}", azimuth - 25.0 + slip), format!("{:.2}", elevation - 0.3));
        }
        cells.join(",") + "\n"
    };
    sandbox.write(
        "seen.csv",
        &sandbox.read("o/system-1/south_targets.csv").lines().map(fill).collect::<String>(),
    );
    let project = sandbox.read("p.toml");
    let run = sandbox.cpt(CALIBRATE).succeeds();
    assert!(
        run.stderr.contains("Target <pole> does not fit") && run.stderr.contains("no surveyed z"),
        "{}",
        run.stderr
    );
    assert_eq!(sandbox.read("p.toml"), project);
    let found = sandbox.json("o/calibration.json");
    for (key, expected) in [
        ("heading_offset", 25.0),
        ("elevation_offset", 0.3),
        ("tilt_north", 0.0),
        ("tilt_east", 0.0),
    ] {
        assert!((found[key].as_f64().unwrap() - expected).abs() < 0.006, "{found}");
        assert!(found["uncertainty"][key].as_f64().unwrap() > 0.005);
    }
    assert_eq!(found["targets"][5]["outlier"], true);
    assert!(sandbox.read("o/report.html").contains("&lt;pole&gt; (left out)"));
    assert!(sandbox.read("o/plan-report.html").contains("Hard targets"));
    assert_eq!(sandbox.json("o/plan.json"), before);

    sandbox.cpt(&format!("{CALIBRATE} --write")).succeeds();
    assert_eq!(sandbox.read("p.toml").matches("# Surveyed in May").count(), 6);
    sandbox.cpt("plan p.toml --out o").succeeds();
    let beam = |plan: &serde_json::Value, key| {
        plan["systems"][0]["trajectory"][1]["beams"][0][key].as_f64().unwrap()
    };
    let after = sandbox.json("o/plan.json");
    assert!((beam(&before, "elevation") - beam(&after, "elevation") - 0.3).abs() < 0.01);
    assert!((beam(&after, "azimuth") - beam(&before, "azimuth") - 335.0).abs() < 0.01);
    assert_eq!(beam(&before, "true_elevation"), beam(&after, "true_elevation"));

    // The angles are what the lidar showed, so the pointing in the project changes nothing.
    sandbox.cpt(CALIBRATE).succeeds();
    let again = sandbox.json("o/calibration.json")["heading_offset"].as_f64().unwrap();
    assert!((again - found["heading_offset"].as_f64().unwrap()).abs() < 1e-6);
}

#[test]
fn what_cannot_be_determined_is_null_and_bad_input_writes_nothing() {
    let sandbox = Sandbox::with_plain(LIDARS);
    sandbox.write("seen.csv", "name,x,y,z,azimuth,elevation\nA,530000,6179800,102,north,0\n");
    sandbox.cpt(CALIBRATE).fails_saying(&["seen.csv", "line 2", "azimuth"]);
    sandbox.cpt(&CALIBRATE.replace("south", "ws9")).fails_saying(&[
        "p.toml",
        "ws9",
        r#""south", "east""#,
    ]);
    assert!(!sandbox.path("o").exists());

    sandbox.write("seen.csv", &sandbox.read("seen.csv").replace("north", "5"));
    assert!(
        sandbox.cpt(&format!("{CALIBRATE} --write")).succeeds().stdout.contains("not determined")
    );
    let found = sandbox.json("o/calibration.json");
    assert!(
        found["tilt_north"].is_null()
            && found["not_determined"] == serde_json::json!(["tilt_north", "tilt_east"])
    );
    assert!(
        sandbox.read("p.toml").contains("heading_offset = -5")
            && !sandbox.read("p.toml").contains("tilt")
    );
}
