//! The kinds of lidar whose logs can be read.

use std::ops::RangeInclusive;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Make {
    WindScanner,
    Halo,
    Galion,
    WindcubeScan,
    WindcubeProfiler,
    /// Of an e-WindLidar file that names none of the others.
    #[default]
    Unknown,
}

impl Make {
    pub fn name(self) -> &'static str {
        match self {
            Self::WindScanner => "WindScanner",
            Self::Halo => "Halo StreamLine",
            Self::Galion => "Galion",
            Self::WindcubeScan => "WindCube Scan",
            Self::WindcubeProfiler => "Windcube profiler",
            Self::Unknown => "lidar of unknown make",
        }
    }

    /// The reverse of [`Self::name`].
    pub(super) fn named(name: &str) -> Self {
        [Self::WindScanner, Self::Halo, Self::Galion, Self::WindcubeScan, Self::WindcubeProfiler]
            .into_iter()
            .find(|make| make.name() == name)
            .unwrap_or_default()
    }

    /// Below the window a speed is noise, and above it an echo from something other than air.
    pub fn cnr_window_db(self) -> RangeInclusive<f64> {
        match self {
            Self::WindScanner | Self::WindcubeScan | Self::Unknown => -27.0..=0.0,
            // SNR + 1 from 1.008 to 4.2.
            Self::Halo | Self::Galion => -21.0..=5.0,
            Self::WindcubeProfiler => -23.0..=20.0,
        }
    }
}
