//! A plan in words.

use super::{Analysis, Climate, Design, Figures, Plan, Scope, Search, System};
use crate::placement::Tally;
use crate::points::CoverProof;
use crate::trajectory::Trajectory;
use crate::words::counted;

/// The summary names no more missed points than this.
const MOST_MISSES: usize = 12;

impl Plan {
    /// The few lines that `cpt plan` prints.
    pub fn summary(&self) -> String {
        let Self { analysis, design, .. } = self;
        let mut lines = vec![format!("{}: {}", design.name, analysis.result_in_words(design))];
        lines
            .extend(analysis.cover.proof.map(|proof| format!("Points: {}", cover_in_words(proof))));
        lines.extend(design.offsets_in_words());
        lines.extend(self.search.iter().map(Search::in_words));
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
        let rooms: Vec<String> =
            self.rooms.iter().map(|room| format!("{} {}", room.lidar, room.in_words())).collect();
        lines.extend((!rooms.is_empty()).then(|| format!("Room to move: {}", rooms.join("; "))));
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
        if self.search.is_some()
            && missed.iter().any(|&point| !analysis.points()[point].turbines.is_empty())
        {
            lines.push("`cpt place --what-if` shows what loosening each limit would gain.".into());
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
    /// Such as "18 of 22 turbines · 9 of 11 points · 27 samples per 10 min", for a design that may
    /// be unfinished: a lidar that still waits for its partner measures nothing.
    pub fn headline(&self, design: &Design) -> String {
        if !design.systems.iter().any(|system| self.lacks_a_partner(system)) {
            return self.result_in_words(design);
        }
        let (Tally { turbines, points }, all) = (self.counted(design), design.tally());
        let (measured, reached) = match self.cover.turbines.len() {
            0 => (format!("{points} of {} points", design.points().len()), all.points - points),
            count => (format!("{turbines} of {count} turbines"), all.turbines - turbines),
        };
        format!("{measured} · one lidar reaches {reached}, but a wind vector needs two")
    }

    /// What a design measures, without the systems that still lack their second lidar.
    pub fn counted(&self, design: &Design) -> Tally {
        let whole = design.systems.iter().filter(|system| !self.lacks_a_partner(system));
        Tally::of(whole.flat_map(System::measured).map(|(point, _)| &design.points()[point]))
    }

    pub fn lacks_a_partner(&self, system: &System) -> bool {
        system.lidars.len() == 1 && !self.project.placement.single_lidar
    }

    /// The headline of a finished design, in which a single lidar is what the user chose.
    pub fn result_in_words(&self, design: &Design) -> String {
        let Figures { measured, samples_per_10_min, .. } = design.figures();
        let turbines = &self.cover.turbines;
        let by_masts = turbines.iter().filter(|turbine| turbine.mast.is_some()).count();
        let parts = [
            (!turbines.is_empty())
                .then(|| format!("{} of {} turbines", measured.turbines, turbines.len())),
            (by_masts > 0).then(|| format!("{by_masts} more by masts")),
            Some(format!("{} of {} points", measured.points, design.points().len())),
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
        let is_missed = design.system_of(point).is_none()
            && (design.systems.is_empty()
                || design.points().get(point) == self.points().get(point));
        let blame = self.unreachable.iter().filter(|(lost, _)| *lost == point && is_missed);
        design.reasons(point).into_iter().chain(blame.map(|(_, blame)| blame.clone())).collect()
    }
}

impl Design {
    /// The price of sharing and of moving points; `None` if each measured point is at its turbine.
    fn offsets_in_words(&self) -> Option<String> {
        let figures = self.figures();
        let (distance_m, height_m) =
            (figures.farthest_turbine_m?, figures.greatest_height_difference_m?);
        (distance_m >= 1.0).then(|| {
            format!(
                "The measured points lie up to {distance_m:.0} m from their turbines, and up to {height_m:.0} m above or below the hubs."
            )
        })
    }
}

impl Search {
    /// What is proven and for what, in whole sentences.
    pub fn in_words(&self) -> String {
        let most = counted(self.most_turbines, "turbine");
        let mut promise: String = match (self.scope, self.proven) {
            _ if self.growth.is_empty() => return "The search found no pair that measures any point.".into(),
            (Scope::FixedPoints, true) => {
                "The lidars' places are proven best for these points: no other cells measure more.".into()
            }
            (Scope::FixedPoints, false) => format!(
                "The search ended without a proof. With these points, no cells measure more than {most}."
            ),
            (Scope::MovingPoints { .. }, true) => {
                "The design is proven best: no other cells measure more turbines, wherever the points lie.".into()
            }
            (Scope::MovingPoints { most_turbines, .. }, false) if most_turbines == self.most_turbines => format!(
                "The search ended without a proof. Wherever the points lie, no cells measure more than {most}."
            ),
            (Scope::MovingPoints { positions, most_turbines }, false) => format!(
                "The search tried {positions} positions for the points. With those, no cells measure more than {}. \
                 Other positions may give more, but never more than {}.",
                counted(most_turbines, "turbine"),
                self.most_turbines
            ),
            (Scope::FittedPoints, true) => {
                "The points are proven best for these lidars: no others give more turbines.".into()
            }
            (Scope::FittedPoints, false) => format!(
                "The points are the best that were found for these lidars. No others give more than {most}."
            ),
        };
        let rests_on_layers = match self.scope {
            Scope::FixedPoints => true,
            Scope::MovingPoints { most_turbines, .. } => most_turbines < self.most_turbines,
            Scope::FittedPoints => false,
        };
        if self.has_finer_data && rests_on_layers {
            promise += " Cells that the mesh rules out were not tried on the finer data.";
        }
        let turbines: Vec<String> =
            self.growth.iter().map(|tally| tally.turbines.to_string()).collect();
        match turbines.len() {
            1 => promise,
            _ => format!("{promise} Turbines with each further system: {}.", turbines.join(", ")),
        }
    }

    /// The same in a few words, for a table.
    pub fn claim(&self) -> String {
        match (self.scope, self.proven) {
            (Scope::FixedPoints, true) => "proven best for these points".into(),
            (_, true) => "proven best".into(),
            (Scope::MovingPoints { most_turbines, .. }, _) if most_turbines == self.turbines() => {
                "best of the positions tried".into()
            }
            _ => format!("at most {}", counted(self.most_turbines, "turbine")),
        }
    }
}

/// Such as "7, proven fewest (the greedy method needs 8)".
pub fn cover_in_words(proof: CoverProof) -> String {
    let CoverProof { discs, lower_bound, greedy_discs } = proof;
    let claim = if proof.is_proven() {
        "proven fewest".into()
    } else {
        format!("not proven fewest: at least {lower_bound} are needed")
    };
    let saving = if greedy_discs > discs {
        format!(" (the greedy method needs {greedy_discs})")
    } else {
        String::new()
    };
    format!("{discs}, {claim}{saving}")
}

/// Such as "cycle 21.460 s, proven fastest (0.300 s shorter than always going to the nearest point)".
pub fn tour_in_words(tour: &Trajectory) -> String {
    let claim = if tour.proven { "proven fastest" } else { "not proven fastest" };
    let saving = match tour.nearest_motion_ms.saturating_sub(tour.motion_ms()) {
        0 => String::new(),
        saved_ms => format!(
            " ({:.3} s shorter than always going to the nearest point)",
            saved_ms as f64 / 1e3
        ),
    };
    format!("cycle {:.3} s, {claim}{saving}", tour.cycle_ms() as f64 / 1e3)
}
