//! A finding: what is wrong, the evidence for it, and the cure.

use crate::check::record::{BeamRecord, LidarRecord};
use crate::geometry::Xyz;
use crate::project::Area;

/// Findings are told in this order: what must be mended first comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Position,
    Pointing,
    Clock,
    Blocked,
    NoSignal,
    Gate,
    Overlap,
    Gap,
    Cycle,
    Range,
    StrongSignal,
    FewSamples,
}

impl Kind {
    /// As scripts know it.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn title(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Position => ("position", "Wrong place"),
            Self::Pointing => ("pointing", "Wrong angles"),
            Self::Clock => ("clock", "Clock"),
            Self::Blocked => ("blocked", "Blocked beam"),
            Self::NoSignal => ("no_signal", "No signal"),
            Self::Gate => ("gate", "Wrong gates"),
            Self::Overlap => ("overlap", "No common time"),
            Self::Gap => ("gap", "Gap"),
            Self::Cycle => ("cycle", "Other cycle"),
            Self::Range => ("range", "Short range"),
            Self::StrongSignal => ("strong_signal", "Signal too strong"),
            Self::FewSamples => ("few_samples", "Too few samples"),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub kind: Kind,
    /// The lidar to look at.
    pub lidar: String,
    /// Other lidars that have a part in the same cause.
    pub partners: Vec<String>,
    /// Empty where it is about the lidar as a whole.
    pub points: Vec<String>,
    /// Whole sentences.
    pub evidence: String,
    pub cure: String,
    pub lesson: Option<Lesson>,
}

/// What the project can learn from a finding.
#[derive(Debug, Clone, PartialEq)]
pub enum Lesson {
    Obstacle(Box<HardTarget>),
    /// The lidar's `clock_offset` that would bring it in line.
    ClockOffset(f64),
}

/// Something that stands in a beam.
#[derive(Debug, Clone, PartialEq)]
pub struct HardTarget {
    /// From the lidar, along the beam and along the ground.
    pub range_m: f64,
    pub distance_m: f64,
    /// Where the beam meets it.
    pub position: Xyz,
    /// What stands for it in a project; `None` where the ground is unknown.
    pub obstacle: Option<Area>,
}

impl Finding {
    pub(super) fn new(
        kind: Kind,
        lidar: &LidarRecord,
        evidence: impl Into<String>,
        cure: impl Into<String>,
    ) -> Self {
        Self {
            kind,
            lidar: lidar.name().into(),
            partners: Vec::new(),
            points: Vec::new(),
            evidence: evidence.into(),
            cure: cure.into(),
            lesson: None,
        }
    }

    #[must_use]
    pub(super) fn of_beams(self, beams: &[&BeamRecord]) -> Self {
        Self { points: point_names(beams), ..self }
    }

    #[must_use]
    pub(super) fn shared_with(self, partners: &[&LidarRecord]) -> Self {
        Self { partners: lidar_names(partners), ..self }
    }

    pub fn message(&self) -> String {
        format!("{} {}", self.evidence, self.cure)
    }

    /// The point, if the finding is about just one.
    pub fn point(&self) -> Option<&str> {
        let [only] = self.points.as_slice() else { return None };
        Some(only)
    }

    pub fn lidars(&self) -> impl Iterator<Item = &str> {
        [&self.lidar].into_iter().chain(&self.partners).map(String::as_str)
    }

    pub fn target(&self) -> Option<&HardTarget> {
        let Some(Lesson::Obstacle(target)) = &self.lesson else { return None };
        Some(target)
    }

    /// "Blocked beam: ws1 to P3".
    pub fn heading(&self) -> String {
        let lidars = self.lidars().collect::<Vec<_>>().join(", ");
        let point = self.point().map(|point| format!(" to {point}")).unwrap_or_default();
        format!("{}: {lidars}{point}", self.kind.title())
    }
}

/// What the judges have to say.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Remarks {
    pub findings: Vec<Finding>,
    /// What is worth knowing, though nothing is wrong.
    pub notes: Vec<String>,
}

impl Remarks {
    pub(super) fn has(&self, kind: Kind, lidar: &LidarRecord) -> bool {
        let names = |finding: &Finding| finding.lidars().any(|name| name == lidar.name());
        self.findings.iter().any(|finding| finding.kind == kind && names(finding))
    }
}

pub fn point_names(beams: &[&BeamRecord]) -> Vec<String> {
    beams.iter().map(|beam| beam.planned.point_name.clone()).collect()
}

pub fn lidar_names(lidars: &[&LidarRecord]) -> Vec<String> {
    lidars.iter().map(|lidar| lidar.name().to_owned()).collect()
}

/// Whether so many of a lidar's beams have one fault that it is the lidar's, and is told once.
pub fn is_most(beams: &[&BeamRecord], lidar: &LidarRecord) -> bool {
    beams.len() >= 2 && 2 * beams.len() > lidar.beams.len()
}

/// Puts together the items that are alike, each group in the place of its first.
pub fn grouped<T>(
    items: impl IntoIterator<Item = T>,
    alike: impl Fn(&T, &T) -> bool,
) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        match groups.iter_mut().find(|group| alike(&group[0], &item)) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}
