//! What a lidar will see of the project's hard targets.

use super::{Parameter, USUAL_UNCERTAINTY_DEG, spread};
use crate::geometry::{Beam, Xyz};
use crate::placement::{Fault, Lidar, Scene};
use crate::plan::{Analysis, Design};
use crate::project::{Limits, Target};
use crate::site::Site;
use crate::words::counted;

/// One lidar's view of all targets.
#[derive(Debug, Clone, PartialEq)]
pub struct TargetSurvey {
    pub lidar: String,
    /// In the order of the targets.
    pub views: Vec<TargetView>,
    /// What the targets in sight would give, in the order of [`Parameter::ALL`]. `None` for a value
    /// that they cannot determine.
    pub uncertainties_deg: [Option<f64>; 4],
    advice: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TargetView {
    pub target: String,
    /// `None` where the target's height above the sea is unknown.
    pub position: Option<Xyz>,
    /// The angles that the lidar should show, with the pointing that the project has now.
    pub shown: Option<Beam>,
    pub visibility: Visibility,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Visibility {
    InSight,
    /// With the reason.
    Hidden(String),
    /// With the reason.
    Unknown(String),
}

/// `None` if the target has only a height, and the ground there is unknown.
pub fn position_of(target: &Target, site: &Site) -> Option<Xyz> {
    let z = target.z.or_else(|| Some(site.orography.bilinear(target.xy())? + target.height_m?))?;
    Some(target.xy().with_z(z))
}

impl TargetSurvey {
    /// For each lidar of a design; empty if the project has no targets.
    pub fn all(analysis: &Analysis, design: &Design) -> Vec<Self> {
        let targets = &analysis.project.targets;
        let lidars = design.lidars().filter(|_| !targets.is_empty());
        lidars.map(|lidar| Self::of(analysis.scene(), lidar, targets)).collect()
    }

    pub fn of(scene: Scene<'_>, lidar: &Lidar, targets: &[Target]) -> Self {
        // A hard target shows from far beyond the wind's range, and needs no margins.
        let limits = Limits {
            range_m: scene.instrument.last_gate_m(scene.limits.range_m),
            max_elevation_deg: 90.0,
            clearance_m: None,
            eye_safe_height_m: None,
            ..*scene.limits
        };
        let scene = Scene { limits: &limits, ..scene };
        let mut in_sight = Vec::new();
        let view = |target: &Target| {
            let position = position_of(target, scene.site);
            let sighting = position.map(|position| scene.sight(lidar, position));
            let visibility = match &sighting {
                None => Visibility::Unknown("the ground there is unknown; give its z".into()),
                Some(seen) if seen.reaches() => {
                    in_sight.push(seen.beam.turned(-lidar.north_azimuth_deg));
                    Visibility::InSight
                }
                Some(seen)
                    if seen.faults.iter().all(|it| matches!(it, Fault::UnknownGround { .. })) =>
                {
                    Visibility::Unknown(seen.reason())
                }
                Some(seen) => Visibility::Hidden(seen.reason()),
            };
            let shown = sighting.map(|seen| lidar.shown_beam(seen.beam));
            TargetView { target: target.name.clone(), position, shown, visibility }
        };
        let views = targets.iter().map(view).collect();
        Self {
            lidar: lidar.name.clone(),
            views,
            uncertainties_deg: spread::expected_uncertainties_deg(in_sight.iter().copied()),
            advice: spread::advice(in_sight),
        }
    }

    pub fn in_sight(&self) -> impl Iterator<Item = &TargetView> {
        self.views.iter().filter(|view| view.visibility == Visibility::InSight)
    }

    /// Whether the targets in sight determine the whole pointing.
    pub fn is_well_spread(&self) -> bool {
        self.uncertainties_deg.iter().all(Option::is_some)
    }

    /// How many targets are in sight, and how well they are spread.
    pub fn in_words(&self) -> String {
        let count = self.in_sight().count();
        let sees =
            format!("{} sees {count} of {}.", self.lidar, counted(self.views.len(), "target"));
        if count == 0 {
            return format!("{sees} {}", self.advice);
        }
        if !self.is_well_spread() {
            let missing = Parameter::ALL
                .into_iter()
                .filter(|&it| self.uncertainties_deg[it as usize].is_none());
            let missing: Vec<String> = missing.map(|it| it.title().to_lowercase()).collect();
            return format!(
                "{sees} That does not determine: {}. {}",
                missing.join(", "),
                self.advice
            );
        }
        let worst_deg = self.uncertainties_deg.into_iter().flatten().fold(0.0, f64::max);
        format!(
            "{sees} They are spread well enough: seen to {USUAL_UNCERTAINTY_DEG}° each, they give \
             every value to {worst_deg:.3}° or better.{}",
            if count < 5 {
                " With five or more, a wrong one can be told from the rest."
            } else {
                ""
            }
        )
    }
}

impl Visibility {
    pub fn in_words(&self) -> String {
        match self {
            Self::InSight => "In sight".to_owned(),
            Self::Hidden(reason) => format!("Hidden: {reason}"),
            Self::Unknown(reason) => format!("Not known: {reason}"),
        }
    }
}
