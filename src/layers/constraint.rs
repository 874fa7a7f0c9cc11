//! The list of constraint layers. Everything that computes, draws or writes them follows it.

/// What one layer asks of a beam.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constraint {
    /// With the clearance, where one is set.
    LineOfSight,
    ElevationAngle,
    Range,
    /// Only with an eye-safe height.
    EyeSafety,
}

/// What a layer is called.
#[derive(Debug, Clone, Copy)]
pub struct LayerNames {
    /// On the command line, and of its file.
    pub name: &'static str,
    pub title: &'static str,
    /// What a cell's value means.
    pub description: &'static str,
}

impl Constraint {
    pub const ALL: [Self; 4] =
        [Self::LineOfSight, Self::ElevationAngle, Self::Range, Self::EyeSafety];

    pub fn names(self) -> LayerNames {
        let (name, title, description) = match self {
            Self::LineOfSight => {
                ("line_of_sight", "Line of sight", "Points in clear sight from here")
            }
            Self::ElevationAngle => {
                ("elevation_angle", "Elevation angle", "Points at a flat enough angle")
            }
            Self::Range => ("range", "Range", "Points within range from here"),
            Self::EyeSafety => ("eye_safety", "Eye safety", "Points reached above people's heads"),
        };
        LayerNames { name, title, description }
    }
}
