//! An invented lidar beside an invented mast.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use fastrand::Rng;

use crate::error::Result;
use crate::geometry::Beam;
use crate::measured::{Gate, Ray, utc, write_wind_scanner_row};
use crate::speed_calibration::mast::{MastRecord, MastRow};
use crate::speed_calibration::stare::{Stare, Sums};
use crate::speed_calibration::{Aim, SpeedCalibration, SpeedRequest};

/// 2026-03-01T00:00:00Z.
const FIRST_MINUTE: i64 = 29_538_720;
const ELEVATION_DEG: f64 = 6.0;

pub struct Simulation {
    pub seed: u64,
    pub periods: usize,
    pub gain: f64,
    pub cup_gain: f64,
    pub beam_deg: f64,
    pub wind_deg: f64,
    pub wind_spread_deg: f64,
    pub vane_noise_deg: f64,
    /// Of the lidar's clock.
    pub lead_minutes: i64,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            seed: 1,
            periods: 600,
            gain: 1.008,
            cup_gain: 1.0,
            beam_deg: 286.0,
            wind_deg: 280.0,
            wind_spread_deg: 25.0,
            vane_noise_deg: 0.4,
            lead_minutes: 0,
        }
    }
}

pub fn normal(random: &mut Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}

impl Simulation {
    /// The mast's rows, and the lidar's radial speed in each minute.
    fn measure(&self) -> (Vec<MastRow>, Vec<f64>) {
        let mut random = Rng::with_seed(self.seed);
        let (mut rows, mut radials_mps, mut weather) = (Vec::new(), Vec::new(), [0.0; 2]);
        for period in 0..self.periods as i64 {
            weather = weather.map(|old| 0.8 * old + 0.6 * normal(&mut random));
            let direction_deg = self.wind_deg + self.wind_spread_deg * weather[1];
            let along = (direction_deg - self.beam_deg).to_radians().cos()
                * ELEVATION_DEG.to_radians().cos();
            let mut sum_mps = 0.0;
            for _ in 0..10 {
                let speed_mps =
                    (10.0 + 3.0 * weather[0]).abs() * (1.0 + 0.05 * normal(&mut random));
                radials_mps.push(-self.gain * speed_mps * along + 0.1 * normal(&mut random));
                sum_mps += speed_mps;
            }
            rows.push(MastRow {
                start_s: 60.0 * (FIRST_MINUTE + 10 * period) as f64,
                speed_mps: self.cup_gain * sum_mps / 10.0,
                direction_deg: (direction_deg + self.vane_noise_deg * normal(&mut random))
                    .rem_euclid(360.0),
                inflow_deg: 0.0,
            });
        }
        (rows, radials_mps)
    }

    /// With no files.
    pub fn calibrate(&self, request: &SpeedRequest) -> Result<SpeedCalibration> {
        let (rows, radials_mps) = self.measure();
        let sums = radials_mps.into_iter().map(|speed_mps| Sums {
            rays: 1.0,
            valid: 1.0,
            speed_mps,
            cnr_db: -10.0,
        });
        let minutes: BTreeMap<i64, Sums> = (FIRST_MINUTE + self.lead_minutes..).zip(sums).collect();
        let beam =
            Beam { azimuth_deg: self.beam_deg, elevation_deg: ELEVATION_DEG, range_m: 300.0 };
        request.compare(&Stare::new(beam, minutes), &MastRecord { rows, ..MastRecord::default() })
    }

    /// Of every twenty periods, three have false speeds: one with noise in it, one with a weak
    /// signal and one with a steep inflow.
    pub fn write(&self, folder: &Path, has_second_beam: bool) -> SpeedRequest {
        let (rows, radials_mps) = self.measure();
        let (mut record, mut log) =
            (String::from("Time,Speed (m/s),Direction (deg),Inflow angle\n"), String::new());
        for (index, row) in rows.iter().enumerate() {
            let inflow_deg = if index % 20 == 3 { 5.0 } else { 0.5 };
            writeln!(
                record,
                "{},{:.3},{:.2},{inflow_deg}",
                utc(row.start_s),
                row.speed_mps,
                row.direction_deg
            )
            .unwrap();
        }
        for (minute, &radial_mps) in (0..).zip(&radials_mps) {
            let (error, cnr_db) = match minute / 10 % 20 {
                1 => (1.1, if minute % 2 == 0 { -30.0 } else { 0.0 }),
                2 => (1.1, -22.0),
                3 => (1.1, -10.0),
                _ => (1.0, -10.0),
            };
            let gate = |(range_m, share): (f32, f64)| {
                Gate::new(range_m, (radial_mps * error * share) as f32, cnr_db)
            };
            let gates = [(250.0, 0.9), (300.0, 1.0), (350.0, 1.1)].map(gate).to_vec();
            let start_s = 60.0 * (FIRST_MINUTE + self.lead_minutes + minute) as f64;
            let ray = Ray {
                start_s,
                end_s: start_s + 1.0,
                azimuth_deg: self.beam_deg - 3.0,
                elevation_deg: ELEVATION_DEG,
                gates,
                winds: Vec::new(),
            };
            write_wind_scanner_row(&mut log, minute as u64, &ray);
            if has_second_beam {
                let other = Ray {
                    start_s: start_s + 30.0,
                    end_s: start_s + 31.0,
                    azimuth_deg: 10.0,
                    ..ray
                };
                write_wind_scanner_row(&mut log, minute as u64, &other);
            }
        }
        let (logs, mast) = (folder.join("stare_wind.txt"), folder.join("mast.csv"));
        fs::write(&logs, log).and_then(|()| fs::write(&mast, record)).unwrap();
        SpeedRequest {
            logs: vec![logs],
            mast,
            aim: Aim { range_m: 302.0, ..Aim::default() },
            ..SpeedRequest::default()
        }
    }
}
