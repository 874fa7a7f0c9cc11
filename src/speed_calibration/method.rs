//! The filters and the standard uncertainties that go into a calibration, each described once.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::project::{Quantity, Setting};

/// Declares [`Method`] from lines of `field = default, "key", "Label", quantity, "Help.";`.
macro_rules! method {
    ($($table:ident { $($field:ident = $default:literal, $key:literal, $label:literal, $quantity:expr, $help:literal;)+ })+) => {
        /// The defaults are the inputs of Borraccino, Courtney and Wagner.
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub struct Method {
            $($(pub $field: f64,)+)+
        }

        impl Default for Method {
            fn default() -> Self {
                Self { $($($field: $default,)+)+ }
            }
        }

        impl Method {
            /// For the command line, the window and the report.
            pub fn settings_mut(&mut self) -> Vec<(Setting, &mut f64)> {
                vec![$($((
                    Setting {
                        table: Cow::Borrowed(Self::$table),
                        key: $key,
                        label: $label,
                        quantity: Some($quantity),
                        help: $help,
                    },
                    &mut self.$field,
                ),)+)+]
            }
        }
    };
}

const SPEED: Quantity = Quantity::new("m/s", 0.5..=75.0, 0.05);
const CNR: Quantity = Quantity::new("dB", -100.0..=100.0, 0.1);
const SMALL_SPEED: Quantity = Quantity::new("m/s", 0.0..=10.0, 0.001);
const SMALL_SHARE: Quantity = Quantity::new("%", 0.0..=50.0, 0.005);
const SMALL_ANGLE: Quantity = Quantity::new("°", 0.0..=20.0, 0.005);

method! {
    FILTERS {
        min_speed_mps = 4.0, "min-speed", "Lowest speed", SPEED, "The cup's lowest mean speed that is used.";
        max_speed_mps = 16.0, "max-speed", "Highest speed", SPEED, "The cup's highest mean speed that is used.";
        sector_deg = 40.0, "sector", "Sector", Quantity::new("°", 5.0..=80.0, 0.2),
            "How far the wind's direction may be from the beam's, to either side.";
        max_inflow_deg = 2.0, "max-inflow", "Largest inflow angle", Quantity::ANGLE,
            "How far the wind may be from level, if the mast record says.";
        min_cnr_db = -18.0, "min-cnr", "Lowest mean CNR", CNR, "The lowest mean CNR of a period.";
        min_availability_percent = 95.0, "min-availability", "Lowest availability", Quantity::new("%", 0.0..=100.0, 0.1),
            "The share of a period's samples that must be valid.";
    }
    UNCERTAINTIES {
        certificate_mps = 0.025, "u-certificate", "Cup's certificate", SMALL_SPEED, "From the cup's calibration in a wind tunnel.";
        tunnels_percent = 0.57735, "u-tunnels", "Between wind tunnels", SMALL_SHARE, "How much wind tunnels differ: 1 % divided by the root of 3.";
        cup_class = 0.9, "cup-class", "Cup's class", Quantity::new("", 0.0..=20.0, 0.01),
            "The class k, which gives k (0.05 m/s + 0.005 V) divided by the root of 3.";
        mounting_percent = 0.5, "u-mounting", "Cup's mounting", SMALL_SHARE, "From the mast and the boom.";
        height_percent = 0.23, "u-height", "Beam's height", SMALL_SHARE, "From the shear between the beam and the cup.";
        inclined_percent = 0.052, "u-inclined", "Inclined beam", SMALL_SHARE,
            "From the shear and the error of range, if the beam is not level.";
        vane_deg = 0.4, "u-direction", "Wind direction", SMALL_ANGLE, "Of the mast's wind direction.";
        beam_direction_deg = 0.1, "u-beam-direction", "Beam's direction", SMALL_ANGLE,
            "Of the beam's direction. The fit's own is used if it is larger.";
        tilt_deg = 0.05, "u-tilt", "Beam's tilt", SMALL_ANGLE, "Of the beam's elevation.";
        gain_percent = 0.071, "u-gain", "Gain", SMALL_SHARE, "Of the gain. The fit's own is used if it is larger.";
    }
}

impl Method {
    /// The two groups of settings.
    pub const FILTERS: &str = "Filters";
    pub const UNCERTAINTIES: &str = "Standard uncertainties";

    pub fn settings(mut self) -> Vec<(Setting, f64)> {
        self.settings_mut().into_iter().map(|(setting, value)| (setting, *value)).collect()
    }

    /// The command line and the window hold each number to its own bounds.
    pub(super) fn check(&self) -> Result<()> {
        if self.min_speed_mps >= self.max_speed_mps {
            return Err(Error::new(
                "the lowest speed is not below the highest",
                "change one of them",
            ));
        }
        Ok(())
    }
}
