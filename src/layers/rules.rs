//! What each layer asks of one beam. A placed lidar is judged by these very rules, and the fast
//! code in the other files must give their answers.

use super::{Constraint, Crossing};
use crate::geometry::{Beam, Cell, Curvature, Raster, Xy, Xyz};
use crate::project::Limits;
use crate::site::{Site, Surface};

/// A constraint with just the settings that it depends on: equal rules give equal masks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rules {
    pub(super) constraint: Constraint,
    pub(super) mount_height_m: f64,
    pub(super) demand: Demand,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Demand {
    /// On the beam's ends alone.
    Formula(Formula),
    /// On the room under the beam: it must pass the first screen and the second, if there is one.
    Room { range_m: f64, curvature: Curvature, screens: (Screen, Option<Screen>) },
}

/// A limit on a beam's length or direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Formula {
    Range { min_m: f64, max_m: f64 },
    ElevationAngle { max_deg: f64, curvature: Curvature },
}

/// A figure of a beam that is beyond its limit, on either side.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Breach {
    pub figure: &'static str,
    pub value: f64,
    pub limit: f64,
    /// As it follows the number.
    pub unit: &'static str,
    /// How many are worth showing.
    pub decimals: usize,
}

/// A surface that a beam must stay above.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Screen {
    Topography,
    /// Above the topography.
    Clearance(Margin),
    /// Above the orography, except over water.
    EyeSafety(Margin),
}

/// Room that a beam must keep beyond the fence round its lidar.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Margin {
    pub height_m: f64,
    pub fence_radius_m: f64,
}

impl Rules {
    /// `None` for eye safety without an eye-safe height.
    pub fn new(constraint: Constraint, limits: &Limits, mount_height_m: f64) -> Option<Self> {
        let (range_m, curvature) = (limits.range_m, limits.curvature());
        let margin = |height_m| Margin { height_m, fence_radius_m: limits.fence_radius_m };
        let room = |screens| Demand::Room { range_m, curvature, screens };
        let demand = match constraint {
            Constraint::Range => {
                Demand::Formula(Formula::Range { min_m: limits.min_range_m, max_m: range_m })
            }
            Constraint::ElevationAngle => Demand::Formula(Formula::ElevationAngle {
                max_deg: limits.max_elevation_deg,
                curvature,
            }),
            Constraint::LineOfSight => {
                room((Screen::Topography, limits.clearance_m.map(margin).map(Screen::Clearance)))
            }
            Constraint::EyeSafety => {
                room((Screen::EyeSafety(margin(limits.eye_safe_height_m?)), None))
            }
        };
        Some(Self { constraint, mount_height_m, demand })
    }

    /// Those that are switched on, in the order in which they get the blame for a miss.
    pub fn all(limits: &Limits, mount_height_m: f64) -> impl Iterator<Item = Self> {
        let mut constraints = Constraint::ALL;
        constraints.sort_by_key(|constraint| match constraint {
            Constraint::Range => 0,
            Constraint::ElevationAngle => 1,
            Constraint::LineOfSight => 2,
            Constraint::EyeSafety => 3,
        });
        constraints.into_iter().filter_map(move |each| Self::new(each, limits, mount_height_m))
    }

    pub fn constraint(self) -> Constraint {
        self.constraint
    }

    pub fn formula(self) -> Option<Formula> {
        match self.demand {
            Demand::Formula(formula) => Some(formula),
            Demand::Room { .. } => None,
        }
    }

    pub fn screens(self) -> impl Iterator<Item = Screen> {
        let screens = match self.demand {
            Demand::Formula(_) => [None, None],
            Demand::Room { screens: (first, second), .. } => [Some(first), second],
        };
        screens.into_iter().flatten()
    }

    /// What to say of a point for which no place meets these rules, with the settings to look at.
    pub fn met_nowhere(self) -> &'static str {
        match self.constraint {
            Constraint::Range => "no cell is within range of it (limits.range, limits.min_range)",
            Constraint::ElevationAngle => {
                "the beam is too steep from every place in range (limits.max_elevation)"
            }
            Constraint::LineOfSight if self.screens().count() > 1 => {
                "no suitable place sees it with enough clearance (limits.clearance)"
            }
            Constraint::LineOfSight => {
                "the line of sight is blocked from every suitable place (instrument.mount_height)"
            }
            Constraint::EyeSafety => {
                "every beam that reaches it passes too low for eye safety (limits.eye_safe_height)"
            }
        }
    }
}

/// The origin of the beam of a lidar at a cell's centre; `None` on unknown ground.
pub(super) fn lidar_in(cell: Cell, site: &Site, mount_height_m: f64) -> Option<Xyz> {
    let z = f64::from(site.orography[cell]) + mount_height_m;
    (!z.is_nan()).then(|| site.grid().centre(cell).with_z(z))
}

impl Formula {
    /// `None` if the beam keeps the limit.
    pub fn breach(self, beam: Beam) -> Option<Breach> {
        let (figure, value, unit, decimals, [least, most]) = match self {
            Self::Range { min_m, max_m } => ("range", beam.range_m, " m", 0, [min_m, max_m]),
            Self::ElevationAngle { max_deg, .. } => {
                ("elevation", beam.elevation_deg, "°", 1, [-max_deg, max_deg])
            }
        };
        let limit = if value < least { least } else { most };
        (!(least..=most).contains(&value)).then_some(Breach {
            figure,
            value,
            limit,
            unit,
            decimals,
        })
    }

    pub(super) fn holds(self, lidar: Xyz, point: Xyz) -> bool {
        let curvature = match self {
            Self::Range { .. } => Curvature::FLAT,
            Self::ElevationAngle { curvature, .. } => curvature,
        };
        self.breach(Beam::between(lidar, point, curvature)).is_none()
    }
}

impl Screen {
    pub fn margin(self) -> Option<Margin> {
        match self {
            Self::Topography => None,
            Self::Clearance(margin) | Self::EyeSafety(margin) => Some(margin),
        }
    }

    /// Whether it stands on the bare ground, and not on top of the canopy.
    pub fn stands_on_ground(self) -> bool {
        match self {
            Self::Topography | Self::Clearance(_) => false,
            Self::EyeSafety(_) => true,
        }
    }

    /// The heights on which the screen stands.
    pub(super) fn base(self, site: &Site) -> &Raster<f32> {
        if self.stands_on_ground() { &site.orography } else { &site.topography }
    }

    pub(super) fn spares_water(self) -> bool {
        matches!(self, Self::EyeSafety(_))
    }

    /// The height of the screen at a place `distance_m` from the lidar; `None` where it has a gap.
    #[inline]
    pub fn top_z(self, base_z: f64, distance_m: f64, position: Xy, site: &Site) -> Option<f64> {
        let Some(margin) = self.margin() else { return Some(base_z) };
        let is_spared = distance_m <= margin.fence_radius_m
            || self.spares_water() && site.surface.at(position) == Some(Surface::Water);
        (!is_spared).then_some(base_z + margin.height_m)
    }

    /// Whether a beam passes with this much room above the screen. It may touch a margin, but not
    /// the ground.
    #[inline]
    pub fn is_cleared_by(self, room_m: f64) -> bool {
        if self.margin().is_some() { room_m >= 0.0 } else { room_m > 0.0 }
    }

    #[inline]
    pub(super) fn lets_pass(self, crossing: Crossing, site: &Site) -> bool {
        self.top_z(crossing.value(self.base(site)), crossing.distance_m, crossing.position, site)
            .is_none_or(|top_z| self.is_cleared_by(crossing.beam_z - top_z))
    }

    /// What to say of a beam that does not pass over `obstruction`, such as "forest".
    pub fn failure(self, obstruction: &str) -> String {
        match self {
            Self::Topography => format!("blocked by {obstruction}"),
            Self::Clearance(_) => format!("inside the clearance over {obstruction}"),
            Self::EyeSafety(_) => "under the eye-safe height".into(),
        }
    }
}
