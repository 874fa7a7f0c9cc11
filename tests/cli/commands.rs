//! The commands, their files and their exit statuses.

use crate::sandbox::{CPT, LIDARS, Run, Sandbox};

#[test]
fn the_demo_plans_offline_to_the_same_files_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.cpt("demo d").succeeds();
    for threads in ["1", "3"] {
        let mut command = sandbox.command(CPT);
        command
            .args(["plan", "d/campaign.toml", "--per-point", "--out", threads])
            .env("RAYON_NUM_THREADS", threads);
        assert!(Run::of(&mut command).succeeds().stdout.contains("The search tried"));
    }
    let files = sandbox.files("1");
    assert!(files == sandbox.files("3"));
    for name in [
        "layers/intersection_angle.tif",
        "layers/per_point/combined.tif",
        "system-1/ws2_motion.pmc",
        "report.html",
    ] {
        assert!(files.contains_key(name), "{name}");
    }
    let plan = sandbox.json("1/plan.json");
    let count = |list: &serde_json::Value| list.as_array().unwrap().len();
    let (turbines, points, stops) = (
        count(&plan["turbines"]),
        count(&plan["points"]),
        count(&plan["systems"][0]["trajectory"]),
    );
    assert!(
        points < turbines && stops * 3 > points * 2,
        "{stops} of {points} points for {turbines} turbines"
    );
}

#[test]
fn a_plan_on_a_plain_has_the_angles_and_times_worked_out_by_hand() {
    let sandbox = Sandbox::with_plain(&format!(
        "limits.earth_curvature = false\ntrajectory.order = 'given'\n{LIDARS}"
    ));
    let run = sandbox.cpt("plan p.toml --out o").succeeds();
    assert!(
        run.stdout.contains("2 of 2 turbines · 2 of 2 points · 176 samples per 10 min"),
        "{}",
        run.stdout
    );
    let system = &sandbox.json("o/plan.json")["systems"][0];
    // From the south, B is 300 m east and 1400 m north: 12.095°, a turn of 2·√(12.095 / 100) = 0.696 s.
    let (stop, near) = (&system["trajectory"][1], |value: &serde_json::Value, by_hand: f64| {
        (value.as_f64().unwrap() - by_hand).abs() < 1e-3
    });
    assert!(
        near(&stop["beams"][0]["azimuth"], 12.095) && near(&stop["beams"][0]["elevation"], 3.118),
        "{stop}"
    );
    assert_eq!((&stop["move_ms"], &system["cycle_ms"]), (&696.into(), &3392.into()));
}

#[test]
fn a_site_where_nothing_can_be_measured_is_a_result_not_a_failure() {
    let sandbox = Sandbox::with_plain("limits.max_elevation = 0.1");
    let run = sandbox.cpt("plan p.toml --out o").succeeds();
    assert!(
        run.stdout.contains("0 of 2 points") && run.stdout.contains("max_elevation"),
        "{}",
        run.stdout
    );
    assert_eq!(sandbox.json("o/plan.json")["systems"], serde_json::json!([]));
}

#[test]
fn new_writes_a_commented_project_and_never_over_another() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "name,x,y\nA,530000,6180000\n");
    sandbox.cpt("new t.csv --out plans/p.toml --hub-height 80").fails_saying(&["t.csv", "--crs"]);
    sandbox
        .cpt("new t.csv --out plans/p.toml --crs EPSG:32630")
        .fails_saying(&["t.csv", "--hub-height"]);
    sandbox.cpt("new t.csv --out plans/p.toml --crs EPSG:32630 --hub-height 80").succeeds();
    let text = sandbox.read("plans/p.toml");
    assert!(
        ["file = \"../t.csv\"", "hub_height = 80", "# With `radius = 500`"]
            .iter()
            .all(|line| text.contains(line)),
        "{text}"
    );
    sandbox
        .cpt("new t.csv --out plans/p.toml --crs EPSG:32630 --hub-height 90")
        .fails_saying(&["exists"]);
    sandbox.cpt("plan plans/p.toml --out o").fails_saying(&["site.elevation", "CPT_OFFLINE"]);
}

#[test]
fn layers_writes_just_what_is_named() {
    let sandbox = Sandbox::with_plain(LIDARS);
    sandbox.cpt("layers p.toml --out o --only range,orography --per-point").succeeds();
    let mut rasters: Vec<String> =
        sandbox.files("o").into_keys().filter(|name| name.ends_with(".tif")).collect();
    rasters.sort();
    assert_eq!(rasters, ["layers/orography.tif", "layers/per_point/range.tif", "layers/range.tif"]);
    sandbox.cpt("layers p.toml --out o --only intersection_angle").succeeds();
    sandbox
        .cpt("layers p.toml --out o --only eye_safety")
        .fails_saying(&["limits.eye_safe_height"]);
}

#[test]
fn wrong_usage_exits_with_2() {
    for arguments in [
        "plan",
        "plan p.toml",
        "layers p.toml --out o --only sight",
        "new t.csv --out p --hub-height tall",
        "--bogus",
    ] {
        assert_eq!(Sandbox::new().cpt(arguments).code, Some(2), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_the_window_points_to_the_command_line() {
    Sandbox::new().cpt("").fails_saying(&["no display", "cpt plan"]);
}

#[test]
fn completions_and_manual_pages_cover_the_commands() {
    let sandbox = Sandbox::new();
    assert!(sandbox.cpt("completions bash").succeeds().stdout.contains("--hub-height"));
    sandbox.cpt("man .").succeeds();
    assert!(sandbox.read("cpt-plan.1").contains("per\\-point"));
}

#[test]
fn verbose_adds_the_stages_to_standard_error_wherever_it_stands() {
    let sandbox = Sandbox::with_plain(LIDARS);
    let quiet = sandbox.cpt("layers p.toml --out a").succeeds();
    assert!(!quiet.stderr.contains("Line of sight"), "{}", quiet.stderr);
    for command in ["--verbose layers p.toml --out a", "layers p.toml --out a -v"] {
        let run = sandbox.cpt(command).succeeds();
        assert!(run.stderr.contains("INFO  Line of sight"), "{}", run.stderr);
        assert_eq!(run.stdout, quiet.stdout);
    }
}
