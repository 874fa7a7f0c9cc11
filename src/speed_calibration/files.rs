//! Writes a calibration: calibration.json for programs, periods.csv to check it, and the report.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::budget::COVERAGE_FACTOR;
use super::calibration::{Bin, SpeedCalibration};
use super::report;
use crate::error::Result;
use crate::export::text::{rounded, rounded_azimuth};
use crate::export::{OutputFolder, Written};
use crate::measured::utc;
use crate::project::InputUncertainty;

impl SpeedCalibration {
    pub fn write(&self, folder: &Path) -> Result<Written> {
        let output = OutputFolder::open(folder, "speed")?;
        output.write("calibration.json", format!("{:#}\n", self.to_json()))?;
        output.write("periods.csv", self.periods_csv())?;
        output.write("report.html", report::page(self))?;
        output.commit()
    }

    fn to_json(&self) -> Value {
        let bin = |bin: &Bin| {
            json!({
                "speed": rounded(bin.reference_mps, 4),
                "centre": bin.centre_mps,
                "periods": bin.periods,
                "lidar_speed": rounded(bin.lidar_mps, 4),
                "expanded_uncertainty": rounded(bin.expanded_uncertainty_mps, 5),
                "standard_uncertainties": {
                    "cup": rounded(bin.budget.cup_mps, 5),
                    "position": rounded(bin.budget.position_mps, 5),
                    "angles": rounded(bin.budget.angles_mps, 5),
                    "gain": rounded(bin.budget.gain_mps, 5),
                },
            })
        };
        let thin =
            |&(centre, periods): &(f64, usize)| json!({ "centre": centre, "periods": periods });
        let step = |(filter, left): &(String, usize)| json!({ "filter": filter, "periods": left });
        let settings = self.request.method.settings().into_iter();
        let offered = self.as_input_uncertainty(InputUncertainty::default());
        json!({
            "gain": rounded(self.gain, 6),
            "gain_uncertainty": rounded(self.gain_uncertainty, 6),
            "beam_direction": rounded_azimuth(self.projection.direction_deg, 3),
            "beam_direction_uncertainty": rounded(self.direction_uncertainty_deg, 4),
            "beam_elevation": rounded(self.projection.elevation_deg, 3),
            "range": rounded(self.shown_beam.range_m, 2),
            "clock_offset": self.clock_offset_s(),
            "periods": self.selection.periods.len(),
            "free_line": {
                "slope": rounded(self.line.slope, 6),
                "offset": rounded(self.line.offset, 4),
                "r_squared": rounded(self.line.r_squared, 6),
            },
            "coverage_factor": COVERAGE_FACTOR,
            "bins": self.bins.iter().map(bin).collect::<Value>(),
            "thin_bins": self.thin_bins.iter().map(thin).collect::<Value>(),
            "filters": self.selection.steps.iter().map(step).collect::<Value>(),
            "uncertainty": { "radial_speed": offered.radial_speed_mps, "gain": offered.gain },
            "settings": settings.map(|(it, value)| (it.key.replace('-', "_"), value.into())).collect::<Map<_, _>>(),
            "warnings": self.warnings,
        })
    }

    fn periods_csv(&self) -> String {
        let mut text = String::from(
            "time,mast_speed,mast_direction,reference_speed,lidar_speed,cnr,availability\n",
        );
        for period in &self.selection.periods {
            let (mast, [reference, lidar]) = (period.mast, self.projection.speeds_mps(period));
            let (time, speed, direction) = (utc(mast.start_s), mast.speed_mps, mast.direction_deg);
            let (cnr, availability) = (period.cnr_db, period.availability);
            // Writing to a string cannot fail.
            let _ = writeln!(
                text,
                "{time},{speed:.3},{direction:.2},{reference:.4},{lidar:.4},{cnr:.1},{availability:.3}"
            );
        }
        text
    }
}
