//! Invented logs of the size and the shape of real ones.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;
use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::measured::{self, Gate, Logs, Ray, Reading, write_wind_scanner_row};
use crate::progress::Progress;

/// 2026-03-01T00:00:00Z.
const START_S: f64 = 1_772_323_200.0;

/// One lidar's files in a temporary folder.
pub struct LogFolder {
    folder: TempDir,
    bytes: u64,
}

impl LogFolder {
    /// A step-stare with 84 gates, in files of ten minutes: 78 MB a day.
    pub fn wind_scanner(days: u32) -> Result<Self> {
        Self::of(days * 144, |file, random| {
            let mut text = String::new();
            for number in (0..250).map(|ray| u64::from(file) * 250 + ray) {
                let gate = |index: u16| {
                    let (speed_mps, cnr_db) = (20.0 * random.f32() - 10.0, -25.0 * random.f32());
                    Gate {
                        width_mps: 0.5,
                        ..Gate::new(f32::from(1500 + 12 * index), speed_mps, cnr_db)
                    }
                };
                let (start_s, gates) = (START_S + 2.4 * number as f64, (0..84).map(gate).collect());
                let azimuth_deg = (number % 12 * 17) as f64;
                let ray =
                    Ray { start_s, end_s: start_s + 2.0, azimuth_deg, gates, ..Ray::default() };
                write_wind_scanner_row(&mut text, number, &ray);
            }
            text
        })
    }

    /// A stare with 320 gates, in files of an hour: 13 MB each, and at most 24.
    pub fn halo(hours: u32) -> Result<Self> {
        Self::of(hours, |hour, random| {
            let mut text = format!(
                "Number of gates:\t320\r\nRange gate length (m):\t30.0\r\nStart time:\t20260301 {hour:02}:00:00.00\r\n****\r\n"
            );
            for ray in 0..1200 {
                // Writing to a string cannot fail.
                let _ = write!(
                    text,
                    "{:.8}  90.00  90.00\r\n",
                    f64::from(hour) + f64::from(ray) / 1200.0
                );
                for gate in 0..320 {
                    let (speed_mps, intensity) = (20.0 * random.f32() - 10.0, 1.0 + random.f32());
                    let _ = write!(text, "{gate:3} {speed_mps:.4} {intensity:.6}  1.266357E-6\r\n");
                }
            }
            text
        })
    }

    fn of(files: u32, text_of: impl Fn(u32, &mut Rng) -> String) -> Result<Self> {
        let failed = |source| Error::io("write", &std::env::temp_dir(), &source);
        let (folder, mut random, mut bytes) =
            (tempfile::tempdir().map_err(failed)?, Rng::with_seed(1983), 0);
        for file in 0..files {
            let text = text_of(file, &mut random);
            bytes += text.len() as u64;
            fs::write(folder.path().join(file.to_string()), text).map_err(failed)?;
        }
        Ok(Self { folder, bytes })
    }

    /// The size of all the files.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Surveys the files and streams their rays. Returns the number of gates.
    pub fn read(&self) -> Result<usize> {
        let progress = Progress::default();
        let logs = Logs::open(&[self.folder.path().into()], &Reading::default(), &progress)?;
        logs.rays(&progress).map(|ray| Ok(ray?.gates.len())).sum()
    }

    /// All of `cpt convert`. Returns the number of rays.
    pub fn convert(&self) -> Result<usize> {
        // Hidden, so that `read` does not take it for a log.
        let (paths, out) = ([self.folder.path().into()], self.folder.path().join(".all.nc"));
        let converted =
            measured::convert(&paths, &Reading::default(), None, &out, &Progress::default())?;
        Ok(converted.account.rays as usize)
    }
}
