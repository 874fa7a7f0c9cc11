//! Bad input gets one message that names the setting, and writes nothing.

use crate::sandbox::{LIDARS, Run, Sandbox};

/// Plans within 2 GiB of address space, so that a limit checked after allocating would abort.
fn plan(sandbox: &Sandbox) -> Run {
    let run = if cfg!(target_os = "linux") {
        Run::of(
            sandbox
                .limited("ulimit -v 2097152", "plan p.toml --out o")
                .env("RAYON_NUM_THREADS", "2"),
        )
    } else {
        sandbox.cpt("plan p.toml --out o")
    };
    assert_eq!(sandbox.path("o/plan.json").exists(), run.code == Some(0));
    run
}

fn with_turbines(count: usize, more: &str) -> Sandbox {
    let sandbox = Sandbox::with_plain(more);
    let rows = (0..count).map(|index| {
        format!("T{index},{},{},80\n", 528_000 + index % 100 * 40, 6_178_000 + index / 100 * 40)
    });
    sandbox.write("t.csv", &rows.fold("name,x,y,hub_height\n".to_owned(), |text, row| text + &row));
    sandbox
}

#[test]
fn every_limit_is_refused_by_name() {
    plan(&with_turbines(10_001, "measurement.radius = 500"))
        .fails_saying(&["t.csv", "10000 turbines"]);
    plan(&with_turbines(1_001, "")).fails_saying(&["p.toml", "measurement.radius"]);
    plan(&with_turbines(10_000, "measurement.radius = 10"))
        .fails_saying(&["p.toml, line 5", "measurement.radius"]);
    plan(&Sandbox::with_plain("limits.range = 30001"))
        .fails_saying(&["p.toml, line 5", "limits.range"]);
    plan(&Sandbox::with_plain("site.resolution = 0.5")).fails_saying(&[
        "p.toml, line 5",
        "site.resolution",
        "64 million",
    ]);
    for name in ["t.csv", "p.toml"] {
        let sandbox = Sandbox::with_plain("");
        std::fs::File::options()
            .write(true)
            .open(sandbox.path(name))
            .unwrap()
            .set_len(60_000_000)
            .unwrap();
        plan(&sandbox).fails_saying(&[name, "50 MB"]);
    }
}

#[test]
fn senseless_settings_are_refused_at_their_line() {
    let cases = [
        ("limits.range = nan", "limits.range"),
        ("instrument.mount_height = -2", "instrument.mount_height"),
        ("instrument.max_speed = 0", "instrument.max_speed"),
        ("instrument.pulse_ns = 300", "100, 200 or 400"),
        ("limits.max_elevaton = 5", "did you mean `max_elevation`?"),
        ("lidars = [{ name = 'a', x = 55.8, y = -2.4 }]", "lidars[1].x"),
        (
            "measurement.points = [{ name = 'M', x = 530000, y = 6180000, z = 20 }]",
            "measurement.points[1].z",
        ),
    ];
    for (line, words) in cases {
        plan(&Sandbox::with_plain(line)).fails_saying(&["p.toml, line 5", words]);
    }
}

#[test]
fn data_that_does_not_fit_is_refused_by_name() {
    let sandbox = Sandbox::with_plain("");
    sandbox.write("t.csv", "name,x,y,z\nA,530000,6180000,80\n");
    plan(&sandbox).fails_saying(&["A", "ground"]);
    sandbox.write("t.csv", "name,x,y,hub_height\nA,560000,6180000,80\n");
    plan(&sandbox).fails_saying(&["plain.asc", "site.elevation"]);

    let sandbox = Sandbox::with_plain("");
    sandbox.write("plain.asc", &sandbox.read("plain.asc")[..9000]);
    plan(&sandbox).fails_saying(&["plain.asc"]);
    std::fs::remove_file(sandbox.path("plain.asc")).unwrap();
    plan(&sandbox).fails_saying(&["plain.asc"]);
}

#[test]
fn a_lidar_on_a_point_or_on_the_other_lidar_is_explained() {
    let on_a_point = Sandbox::with_plain(&LIDARS.replace("6178800", "6180000\nz = 180"));
    assert!(plan(&on_a_point).succeeds().stdout.contains("Missed A: south: range 0 m < 50 m"));
    let on_the_other =
        Sandbox::with_plain(&LIDARS.replace("531400\ny = 6180000", "530000\ny = 6178800"));
    assert!(
        plan(&on_the_other).succeeds().stdout.contains("Missed A: beams intersect at 0° < 30°")
    );
}

#[test]
fn a_newer_format_is_refused_and_left_as_it_is() {
    let sandbox = Sandbox::with_plain("format = 2\nhologram = true");
    let text = sandbox.read("p.toml");
    plan(&sandbox).fails_saying(&["p.toml", "format 2", "update cpt"]);
    assert_eq!(sandbox.read("p.toml"), text);
}
