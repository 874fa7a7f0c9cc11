//! Step-stare files for the Halo StreamLine and the Galion.

use super::Schedule;
use crate::export::text::{rounded, rounded_azimuth};

/// A line per beam: azimuth and elevation, seven characters each, with nothing between.
pub fn halo(schedule: &Schedule) -> String {
    let beams = schedule.stares.iter().map(|stare| stare.beam);
    beams
        .map(|beam| format!("{}{}\r\n", field(beam.azimuth_deg), field(beam.elevation_deg)))
        .collect()
}

pub fn galion(schedule: &Schedule) -> String {
    format!("{}\r\n1\r\n{}", schedule.stares.len(), halo(schedule))
}

fn field(angle_deg: f64) -> String {
    format!("{:07.3}", rounded_azimuth(angle_deg, 3))
}

pub fn warnings(schedules: &[Schedule]) -> Vec<String> {
    let looks_down = |schedule: &&Schedule| {
        schedule.stares.iter().any(|stare| rounded(stare.beam.elevation_deg, 3) < 0.0)
    };
    let downwards = schedules.iter().filter(looks_down).map(|schedule| {
        format!(
            "Lidar {} has beams below the horizontal, which its Halo and Galion files give \
             modulo 360 (-1° as 359.000); how the instrument takes these is not documented, so \
             try them first.",
            schedule.lidar.name
        )
    });
    let drift = schedules.iter().any(|schedule| schedule.system.lidars.len() > 1).then(|| {
        "Halo and Galion files hold no clock, so the lidars of a system drift apart; restart them \
         together at intervals, and match their data by time."
            .to_owned()
    });
    downwards.chain(drift).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_has_seven_characters_from_0_up_to_360() {
        let fields = [39.8061, -1.25, 359.9996, -0.0001].map(field);
        assert_eq!(fields, ["039.806", "358.750", "000.000", "000.000"]);
    }
}
