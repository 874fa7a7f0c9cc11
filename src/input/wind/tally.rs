//! Directions, counted in sectors.

use crate::geometry::{turn_deg, wrap_azimuth_deg};
use crate::input::reading::{Reading, distinct};

/// Of a rose that is counted here: the customary twelve.
const SECTORS: usize = 12;

/// What one file says.
pub struct Tally {
    /// In proportion to each sector's share.
    pub weights: Vec<f64>,
    /// How many there are in `weights`; `None` for a file that gives only shares.
    pub observations: Option<usize>,
    pub height_m: Option<f64>,
    pub reading: Reading,
    pub warnings: Vec<String>,
}

impl Tally {
    /// To count observations in. `form` is the kind of file, for the user.
    pub fn empty(form: &'static str) -> Self {
        Self {
            weights: vec![0.0; SECTORS],
            observations: Some(0),
            height_m: None,
            reading: Reading { form, ..Reading::default() },
            warnings: Vec::new(),
        }
    }

    /// Equal sectors whose first is centred on `offset_deg`, shared out among sectors that start at
    /// north.
    pub fn of_sectors(form: &'static str, frequencies: &[f64], offset_deg: f64) -> Self {
        let width_deg = 360.0 / frequencies.len() as f64;
        let mut tally =
            Self { weights: vec![0.0; frequencies.len()], observations: None, ..Self::empty(form) };
        for (i, &frequency) in frequencies.iter().enumerate() {
            tally.spread(offset_deg + i as f64 * width_deg, width_deg, frequency);
        }
        tally
    }

    /// Counts one direction. One on the edge of two sectors goes to the clockwise one.
    pub fn count(&mut self, direction_deg: f64, weight: f64) {
        let sectors = self.weights.len();
        let sector = wrap_azimuth_deg(direction_deg) * sectors as f64 / 360.0 + 0.5;
        self.weights[sector as usize % sectors] += weight;
        self.observations = self.observations.map(|count| count + 1);
    }

    /// Counts a direction that is only known to be within an arc, no wider than a half circle.
    pub fn count_arc(&mut self, centre_deg: f64, arc_deg: f64, weight: f64) {
        self.spread(centre_deg, arc_deg, weight);
        self.observations = self.observations.map(|count| count + 1);
    }

    fn spread(&mut self, centre_deg: f64, arc_deg: f64, weight: f64) {
        let width_deg = 360.0 / self.weights.len() as f64;
        for (i, sum) in self.weights.iter_mut().enumerate() {
            let apart_deg = turn_deg(i as f64 * width_deg, centre_deg).abs();
            let overlap_deg =
                (f64::midpoint(width_deg, arc_deg) - apart_deg).min(width_deg).min(arc_deg);
            // Sectors that only touch can seem to overlap by a rounding error.
            if overlap_deg > 1e-9 {
                *sum += weight * overlap_deg / arc_deg;
            }
        }
    }

    /// The observations of two files together.
    pub fn add(mut self, other: Self) -> Self {
        for (sum, weight) in self.weights.iter_mut().zip(other.weights) {
            *sum += weight;
        }
        self.observations = self.observations.zip(other.observations).map(|(a, b)| a + b);
        self.warnings.extend(other.warnings);
        if let Some((first, other)) = self.height_m.zip(other.height_m).filter(|(a, b)| a != b) {
            let warning = format!("the wind rose mixes directions from {first} m and {other} m");
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        let Reading { rows, choices, columns, .. } = &mut self.reading;
        if let Some((rows, other)) = rows.as_mut().zip(other.reading.rows) {
            (rows.used, rows.all, rows.span) = (rows.used + other.used, rows.all + other.all, None);
        }
        let new_columns: Vec<_> =
            other.reading.columns.into_iter().filter(|name| !columns.contains(name)).collect();
        columns.extend(new_columns);
        choices.heights_m =
            distinct(choices.heights_m.drain(..).chain(other.reading.choices.heights_m));
        self
    }
}
