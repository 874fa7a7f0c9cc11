//! Small logs in each text format, written from the formats' descriptions.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use crate::measured::{Gate, Ray, write_wind_scanner_row};

/// 2026-03-01T10:00:00Z.
pub const START_S: f64 = 1_772_359_200.0;

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().into()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }
}

/// One of a step-stare with a ray every two seconds. Its values survive three decimals.
pub fn ray(number: u64) -> Ray {
    let gate = |(index, range_m): (u64, f32)| Gate {
        width_mps: 0.5,
        ..Gate::new(range_m, ((number + index) % 80) as f32 / 8.0 - 5.0, -10.0 - index as f32)
    };
    let end_s = START_S + 2.0 * number as f64;
    Ray {
        start_s: end_s - 1.5,
        end_s,
        azimuth_deg: [10.0, 95.5, 351.25][number as usize % 3],
        elevation_deg: [1.5, -0.25, 4.0][number as usize % 3],
        gates: (0..).zip([100.0, 150.0, 150.0, 420.0]).map(gate).collect(),
        winds: Vec::new(),
    }
}

pub fn wind_file(rays: impl IntoIterator<Item = Ray>) -> String {
    let mut text = String::new();
    (0..).zip(rays).for_each(|(counter, ray)| write_wind_scanner_row(&mut text, counter, &ray));
    text
}

/// Three gates of 30 m, with speeds of 0.5, 1.5 and 2.5 m/s and an SNR of −10 dB.
pub fn hpl(start: &str, scan: &str, hours: impl IntoIterator<Item = f64>) -> String {
    let mut text = format!(
        "Filename:\tinvented.hpl\r\nSystem ID:\t7\r\nNumber of gates:\t3\r\n\
         Range gate length (m):\t30.0\r\nGate length (pts):\t10\r\nNo. of rays in file:\t1\r\n\
         Scan type:\t{scan}\r\nStart time:\t{start}\r\n****\r\n"
    );
    for hours in hours {
        write!(text, "{hours:.6} 360.00  -0.00 0.10 0.20\r\n").unwrap();
        for gate in 0..3 {
            write!(text, "  {gate} {gate}.5000 1.100000  1.000000E-6 0.7643 \r\n").unwrap();
        }
    }
    text
}

pub fn scn(rays: u32) -> String {
    let mut text = String::from(
        "Filename:\tinvented.scn\nRays in scan:\t1\nStart time: \t2026-03-01 10:00:00.000\n\
         Range gate\tDoppler\tIntensity\tRay time\tAz\tEl\tPitch\tRoll\n",
    );
    for (ray, gate) in (0..rays).flat_map(|ray| (0..4).map(move |gate| (ray, gate))) {
        let time = format!("2026-03-01 10:00:{ray:02}.250");
        writeln!(text, "{gate}\t{gate}.25\t1.01\t{time}\t244.500\t9.000\t-0.093\t0.297").unwrap();
    }
    text
}

/// In a zone an hour ahead of UTC.
pub fn rtd() -> String {
    let titles = |height: u32| {
        ["CNR (dB)", "Radial Wind Speed (m/s)", "Wind Speed (m/s)", "Wind Direction (°)"]
            .map(|title| format!("{height}m {title}"))
            .join("\t")
    };
    let mut text = format!(
        "HeaderSize=5\nID System=WLS7-0\ntimezone=UTC+1\nScanAngle (°)=30\nCNRThreshold=-23\n\
         Altitudes (m)=\t40\t80\nTimestamp\tPosition\t{}\t\t{}\t\n",
        titles(40),
        titles(80)
    );
    for (second, position) in ["0", "90", "180", "270", "V"].into_iter().enumerate() {
        let time = format!("2026/03/01 11:00:0{second}.50");
        writeln!(text, "{time}\t{position}\t-9.50\t2.25\t7.00\t265.00\t\t-25.00\t9.00\tNaN\tNaN")
            .unwrap();
    }
    text
}

/// Of version 1, with two-minute means.
pub fn sta() -> String {
    let titles = |n: u32| format!("Vhm{n}\tdVh{n}\tAzim{n}\twm{n}\tCNRm{n}\tAvail.{n}");
    let mut text =
        format!("HeaderLength=1\nAltitudes(m)=\t40\t80\nDate\t{}\t\t{}\n", titles(1), titles(2));
    for minute in [2, 4, 6] {
        let values = "5.10\t0.50\t90.0\t0.25\t-12.0\t100\t\t6.20\t0.75\t95.0\t0.50\t-14.0\t97";
        writeln!(text, "01/03/2026 10:0{minute}:00\t{values}").unwrap();
    }
    text
}
