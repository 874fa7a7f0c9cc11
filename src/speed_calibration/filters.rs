//! Pairs the lidar's periods with the mast's, and keeps those that are fit for a calibration.

use super::mast::{MastRecord, MastRow};
use super::method::Method;
use super::stare::Stare;
use crate::error::Error;
use crate::geometry::turn_deg;
use crate::project::Choice;
use crate::statistics::median;

/// From which end of the beam the wind may come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WindFrom {
    /// From the mast to the lidar, as for a lidar on a nacelle.
    Ahead,
    Behind,
    Both,
}

impl Choice for WindFrom {
    const OPTIONS: &'static [(Self, &'static str)] = &[
        (Self::Ahead, "Ahead of the lidar"),
        (Self::Behind, "Behind the lidar"),
        (Self::Both, "Ahead and behind"),
    ];
}

/// Ten minutes of both instruments.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Period {
    pub mast: MastRow,
    /// Positive away from the lidar.
    pub radial_mps: f64,
    pub cnr_db: f64,
    pub availability: f64,
}

impl Period {
    pub fn is_in_sector(&self, beam_deg: f64, from: WindFrom, method: &Method) -> bool {
        let off_deg = turn_deg(beam_deg, self.mast.direction_deg).abs();
        from != WindFrom::Behind && off_deg <= method.sector_deg
            || from != WindFrom::Ahead && 180.0 - off_deg <= method.sector_deg
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Selection {
    pub periods: Vec<Period>,
    /// Those that passed all but the filter of direction.
    pub from_all_directions: Vec<Period>,
    /// Each filter, and how many periods were left after it.
    pub steps: Vec<(String, usize)>,
}

impl Selection {
    /// Applies every filter but that of direction, which needs the beam's.
    pub fn of(stare: &Stare, mast: &MastRecord, shift_s: f64, method: &Method) -> Self {
        let paired = mast.rows.iter().map(|&row| (row, stare.period(row.start_s - shift_s)));
        let paired: Vec<_> = paired.filter(|(_, sums)| sums.rays > 0.0).collect();
        // A period in which the lidar stopped has fewer rays than usual. One fewer is only rounding.
        let expected =
            median(paired.iter().map(|(_, sums)| sums.rays)).map_or(0.0, |usual| usual - 1.0);
        let period = |&(mast, sums): &(MastRow, super::stare::Sums)| Period {
            mast,
            radial_mps: sums.speed_mps / sums.valid,
            cnr_db: sums.cnr_db / sums.rays,
            availability: sums.valid / sums.rays.max(expected),
        };
        let periods = paired.iter().map(period).collect();
        let mut selection = Self { periods, from_all_directions: Vec::new(), steps: Vec::new() };

        let Method {
            min_speed_mps,
            max_speed_mps,
            max_inflow_deg,
            min_cnr_db,
            min_availability_percent,
            ..
        } = *method;
        selection.keep("in both records".into(), |_| true);
        selection.keep(format!("availability of {min_availability_percent} % or more"), |it| {
            it.availability > 0.0 && 100.0 * it.availability >= min_availability_percent
        });
        selection
            .keep(format!("mean CNR of {min_cnr_db} dB or more"), |it| it.cnr_db >= min_cnr_db);
        selection.keep(format!("speed from {min_speed_mps} to {max_speed_mps} m/s"), |it| {
            (min_speed_mps..=max_speed_mps).contains(&it.mast.speed_mps)
        });
        if mast.has_inflow {
            selection.keep(format!("inflow within {max_inflow_deg}° of level"), |it| {
                it.mast.inflow_deg.abs() <= max_inflow_deg
            });
        }
        selection.from_all_directions = selection.periods.clone();
        selection
    }

    pub fn keep(&mut self, filter: String, passes: impl Fn(&Period) -> bool) {
        self.periods.retain(passes);
        self.steps.push((filter, self.periods.len()));
    }

    /// Shows which filter is the cause.
    pub fn too_few(&self) -> Error {
        let steps: Vec<String> =
            self.steps.iter().map(|(filter, left)| format!("{filter}: {left}")).collect();
        let problem =
            format!("too few 10-minute periods are left for a calibration ({})", steps.join(", "));
        Error::new(problem, "measure for longer, or widen the filter that takes most")
    }
}
