//! A plan in words.

use super::{Analysis, Climate, Design, Figures, Plan, Search, System};
use crate::points::CoverProof;
use crate::trajectory::Trajectory;

/// The summary names no more missed points than this.
const MOST_MISSES: usize = 12;

impl Plan {
    /// The few lines that `cpt plan` prints.
    pub fn summary(&self) -> String {
        let Self { analysis, design, .. } = self;
        let mut lines = vec![format!("{}: {}", design.name, analysis.headline(design))];
        lines
            .extend(analysis.cover.proof.map(|proof| format!("Points: {}", cover_in_words(proof))));
        lines.extend(self.search.iter().map(|search| format!("Lidars: {}", search.in_words())));
        for System { number, lidars, trajectory, .. } in &design.systems {
            let places: Vec<String> = lidars
                .iter()
                .map(|lidar| format!("{} at {}", lidar.name, lidar.position.xy()))
                .collect();
            lines.push(format!("System {number}: {}", places.join("; ")));
            if !trajectory.stops.is_empty() {
                lines.push(format!("  {}", tour_in_words(trajectory)));
            }
        }
        let missed: Vec<usize> = (0..analysis.points().len())
            .filter(|&point| design.system_of(point).is_none())
            .collect();
        for &point in missed.iter().take(MOST_MISSES) {
            let reasons = analysis.why_missed(design, point);
            lines.push(format!("Missed {}: {}", analysis.points()[point].name, reasons.join("; ")));
        }
        if missed.len() > MOST_MISSES {
            lines.push(format!(
                "{} more are missed; plan.json and the report say why.",
                missed.len() - MOST_MISSES
            ));
        }
        let Climate { rose, visibility, .. } = &*analysis.climate;
        lines.extend(rose.iter().map(|rose| format!("Wind rose: {}", rose.description())));
        lines.extend(
            visibility.iter().map(|record| format!("Visibility: {}", record.description())),
        );
        lines.push(format!(
            "Positions are in {}. Azimuths count from {}; the meridian convergence is {:+.2}°.",
            analysis.site.crs,
            analysis.project.instrument.north.title(),
            analysis.convergence_deg
        ));
        lines.join("\n")
    }
}

impl Analysis {
    /// Such as "18 of 22 turbines · 9 of 11 points · 27 samples per 10 min".
    pub fn headline(&self, design: &Design) -> String {
        let Figures { measured, samples_per_10_min, .. } = design.figures(self.points());
        let turbines = &self.cover.turbines;
        let by_masts = turbines.iter().filter(|turbine| turbine.mast.is_some()).count();
        let parts = [
            (!turbines.is_empty())
                .then(|| format!("{} of {} turbines", measured.turbines, turbines.len())),
            (by_masts > 0).then(|| format!("{by_masts} more by masts")),
            Some(format!("{} of {} points", measured.points, self.points().len())),
            samples_per_10_min.map(|samples| format!("{samples} samples per 10 min")),
            design
                .systems
                .iter()
                .any(|system| system.lidars.len() == 1)
                .then(|| "single lidar: no wind vector".into()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }

    /// Why `design` misses a point and, if no design could measure it, the limit to blame.
    pub fn why_missed(&self, design: &Design, point: usize) -> Vec<String> {
        let blame = self
            .unreachable
            .iter()
            .filter(|(lost, _)| *lost == point && design.system_of(point).is_none());
        design.reasons(point).into_iter().chain(blame.map(|(_, blame)| blame.clone())).collect()
    }
}

impl Search {
    pub fn in_words(&self) -> String {
        let proof = if self.proven { "proven best" } else { "the best found, not proven" };
        match self.growth.len() {
            0 => return "the search found no pair that measures any point".into(),
            1 => return format!("found by search, {proof}"),
            _ => {}
        }
        let turbines: Vec<String> =
            self.growth.iter().map(|tally| tally.turbines.to_string()).collect();
        format!(
            "found by search, {proof}; turbines with each further system: {}",
            turbines.join(", ")
        )
    }
}

/// Such as "7, proven fewest (the paper's method needs 8)".
pub fn cover_in_words(proof: CoverProof) -> String {
    let CoverProof { discs, lower_bound, greedy_discs } = proof;
    let claim = if proof.is_proven() {
        "proven fewest".into()
    } else {
        format!("not proven: at least {lower_bound} are needed")
    };
    let saving = if greedy_discs > discs {
        format!(" (the paper's method needs {greedy_discs})")
    } else {
        String::new()
    };
    format!("{discs}, {claim}{saving}")
}

/// Such as "cycle 21.46 s, proven fastest (0.30 s shorter than by the paper's rule)".
pub fn tour_in_words(tour: &Trajectory) -> String {
    let claim = if tour.proven { "proven fastest" } else { "not proven fastest" };
    let saving = match tour.nearest_motion_ms.saturating_sub(tour.motion_ms()) {
        0 => String::new(),
        saved_ms => format!(" ({:.3} s shorter than by the paper's rule)", saved_ms as f64 / 1e3),
    };
    format!("cycle {:.3} s, {claim}{saving}", tour.cycle_ms() as f64 / 1e3)
}
