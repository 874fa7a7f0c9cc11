//! From logs on the disk to the files of a check.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use serde_json::Value;

use super::*;
use crate::check::invented::{InventedLogs, Size};
use crate::check::{check, write};
use crate::measured::utc;
use crate::progress::Progress;
use crate::project::{Model, Paths};

fn with_invented_logs(edit: impl FnOnce(&mut Project)) -> Sample {
    let mut sample = Sample::new();
    edit(&mut sample.project);
    let (size, folder) = (Size { periods: 2, gates: 30 }, sample.folder.path().join("logs"));
    let logs = InventedLogs::write(&sample.plan(), size, &folder, &Progress::default());
    logs.unwrap().give_to(&mut sample.project);
    sample
}

/// The outcome, and a way to read the files written for it.
fn checked(sample: &Sample) -> (Outcome, impl Fn(&str) -> String) {
    let outcome = check(&sample.plan(), &Progress::default()).unwrap();
    let out = sample.folder.path().join("out");
    assert_eq!(write(&outcome, &out, &Progress::default()).unwrap().files.len(), 5);
    (outcome, move |name: &str| fs::read_to_string(out.join(name)).unwrap())
}

#[test]
fn invented_logs_have_one_blocked_beam_and_every_file_says_the_same() {
    let sample = with_invented_logs(|project| project.turbines.list[0].name = "=<b>T1".into());
    let (outcome, read) = checked(&sample);
    let finding = only(&outcome, Kind::Blocked, "ws1", "ends in");
    assert_eq!(outcome.warnings, [""; 0]);

    let json: Value = serde_json::from_str(&read("check.json")).unwrap();
    assert_eq!(
        (&json["invented"], &json["findings"][0]["kind"]),
        (&true.into(), &"blocked".into())
    );
    assert_eq!(json["findings"][0]["point"], finding.point().unwrap());
    assert_eq!(json["points"].as_array().unwrap().len(), 4);

    let table = read("wind.csv");
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0][..6], ["time", "point", "speed", "direction", "speed_std", "samples"]);
    assert_eq!((rows.len(), rows[1][0], rows[1][11]), (7, "2026-03-01T06:00:00Z", "invented"));
    assert!(read("radial_speeds.csv").contains(",'=<b>T1,ws2,"));

    let file = netcdf_reader::NcFile::open(sample.folder.path().join("out/wind.nc")).unwrap();
    let speeds = file.read_variable::<f32>("speed").unwrap();
    let speeds = speeds.iter().filter(|speed| speed.is_finite()).map(|speed| format!("{speed:.3}"));
    assert!(speeds.eq(rows[1..].iter().map(|row| row[2])));

    let report = read("report.html");
    assert!(report.contains("invented logs") && report.contains(&finding.cure));
    assert!(
        report.contains("=&lt;b&gt;T1") && !report.contains("<b>T1") && !report.contains("NaN")
    );
}

#[test]
fn one_lidars_logs_are_checked_as_far_as_they_go() {
    let mut sample = with_invented_logs(|_| {});
    sample.project.lidars[0].data = None;
    let (outcome, read) = checked(&sample);
    assert_sound(&outcome);
    assert!(outcome.availability() > 0.95 && outcome.notes[0].contains("no logs of ws1"));
    assert_eq!(
        (read("wind.csv").lines().count(), read("radial_speeds.csv").lines().count()),
        (1, 9)
    );
}

#[test]
fn a_clock_offset_moves_the_logs_and_the_findings_offset_takes_it_back() {
    let mut sample = with_invented_logs(|_| {});
    sample.project.lidars[1].clock_offset_s = Some(HOUR_S);
    let findings = checked(&sample).0.findings;
    findings.iter().find(|finding| finding.kind == Kind::Clock).unwrap().teach(&mut sample.project);
    assert_eq!(sample.project.lidars[1].clock_offset_s, Some(0.0));
    only(&checked(&sample).0, Kind::Blocked, "ws1", "");
}

#[test]
fn missing_logs_an_empty_window_and_cancelling_are_errors() {
    let mut sample = with_invented_logs(|_| {});
    let failure = |sample: &Sample, progress| check(&sample.plan(), &progress).unwrap_err();
    let cancelled = Progress::default();
    cancelled.cancel();
    assert!(failure(&sample, cancelled).is_cancelled());
    sample.project.checking.min_cnr_db = Some(3.0);
    assert_eq!(failure(&sample, Progress::default()).setting(), Some("check.min_cnr"));
    sample.project.lidars[1].data = Some(Paths(vec![sample.folder.path().join("nowhere")]));
    assert_eq!(failure(&sample, Progress::default()).setting(), Some("lidars[2].data"));
    assert_eq!(failure(&Sample::new(), Progress::default()).setting(), Some("lidars[1].data"));
}

#[test]
fn logs_are_never_invented_into_a_folder_with_other_files() {
    let sample = Sample::new();
    let written =
        InventedLogs::write(&sample.plan(), Size::DEMO, sample.folder.path(), &Progress::default());
    assert!(written.unwrap_err().to_string().contains("did not invent"));
}

fn write_halo_file(path: &Path, rays: &[Ray]) {
    let start = utc(rays[0].end_s).replace(['-', 'Z'], "").replace('T', " ");
    let mut text = format!(
        "Filename:\tinvented\nSystem ID:\t1\nNumber of gates:\t{}\nRange gate length (m):\t30.0\n\
         Gate length (pts):\t10\nPulses/ray:\t10000\nNo. of rays in file:\t1\nScan type:\tUser file 1 - stepped\n\
         Focus range:\t65535\nStart time:\t{start}.00\nResolution (m/s):\t0.0382\n****\n",
        rays[0].gates.len()
    );
    for ray in rays {
        let hour = ray.end_s % 86_400.0 / HOUR_S;
        writeln!(text, "{hour:.8} {:6.2} {:6.2} 0.00 0.00", ray.azimuth_deg, ray.elevation_deg)
            .unwrap();
        for (index, gate) in ray.gates.iter().enumerate() {
            let intensity = 1.0 + 10_f32.powf(gate.cnr_db / 10.0);
            writeln!(text, "{index:3} {:.4} {intensity:.6} 1.0E-6", gate.speed_mps).unwrap();
        }
    }
    fs::write(path, text).unwrap();
}

/// Each starts every ten minutes, runs at its own pace, and then stares upwards or rests.
#[test]
fn halo_lidars_on_a_schedule_are_sound_and_give_the_wind() {
    let mut trial = Trial::of(STEADY, |project| project.instrument.model = Model::Halo);
    for (place, lidar) in trial.lidars.iter_mut().enumerate() {
        let folder = trial.sample.folder.path().join(place.to_string());
        fs::create_dir(&folder).unwrap();
        (lidar.range_m, lidar.noise_mps) = (4000.0, 0.03);
        lidar.gates_m = (0..70_u8).map(|gate| 15.0 + 30.0 * f32::from(gate)).collect();
        let pace = [0.97, 0.9][place];
        for run in 0..5 {
            let start_s = START_S + 600.0 * f64::from(run) + 3.0 * place as f64;
            let rays = lidar.rays(START_S..START_S + 500.0).map(|(_, ray)| ray);
            let mut rays: Vec<Ray> = rays
                .map(|ray| Ray { end_s: start_s + pace * (ray.end_s - START_S), ..ray })
                .collect();
            if place == 0 {
                let upwards = |step| Ray {
                    end_s: start_s + 500.0 + 20.0 * f64::from(step),
                    elevation_deg: 90.0,
                    ..rays[0].clone()
                };
                let stare: Vec<Ray> = (0..5).map(upwards).collect();
                rays.extend(stare);
            }
            write_halo_file(&folder.join(format!("User1_{run}.hpl")), &rays);
        }
        trial.sample.project.lidars[place].data = Some(Paths(vec![folder]));
    }
    let (outcome, _) = checked(&trial.sample);
    assert_sound(&outcome);
    assert!(outcome.notes.iter().any(|note| note.contains("ws1 also looks in other directions")));
    assert!(
        outcome.notes.iter().any(|note| note.contains("ws2 pauses for")),
        "{:?}",
        outcome.notes
    );
    assert_eq!((outcome.wind_rows(), outcome.invented), (20, false));
    for wind in outcome.points.iter().flat_map(|point| &point.wind) {
        assert!((wind.speed_mps - 9.0).abs() < 0.05 && (wind.direction_deg - 250.0).abs() < 0.3);
        assert!(wind.samples >= 17, "{wind:?}");
    }
}
