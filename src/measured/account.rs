//! What was read, and what was left out and why. It stays short however many files are damaged.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::input::file_name;
use crate::words::counted;

/// How many places are named for each kind of fault.
const NAMED_PLACES: usize = 10;
/// How many reasons for refusing a file are given, and how many files are named for each.
const NAMED_FILES: usize = 20;

/// The outcome of reading one lidar's logs.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Account {
    /// Those with rays in them.
    pub files: usize,
    /// A WindScanner's system and scanner files, which have no rays.
    pub companions: usize,
    pub rays: u64,
    /// Further copies of rays, as from files that overlap.
    pub repeated: u64,
    /// Rays that are not whole, or not possible.
    pub left_out: u64,
    /// What was left out, by file and line, and what had to be assumed.
    pub warnings: Vec<String>,
    /// How far the clock in a WindScanner's system files is ahead of the rays' times.
    pub clock_lead_s: Option<f64>,
}

/// What is wrong with a ray.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    CutShort,
    Unreadable,
    Impossible,
    NoRayLine,
    Late,
    Contradicted,
    /// The only fault for which the ray is kept.
    Overlapping,
}

impl Fault {
    fn told(self, count: usize) -> String {
        let rays = counted(count, "ray");
        let reason = match self {
            Self::CutShort => "cut short",
            Self::Unreadable => "unreadable",
            Self::Impossible => "holding a time, an angle or a value that no lidar gives",
            Self::NoRayLine => "gate lines with no line of time and angles",
            Self::Late => "far out of time order, as when a clock is set back",
            Self::Contradicted => "differing from another file's ray of the same time and angles",
            Self::Overlapping => {
                return format!(
                    "{rays} began before another file's ray had ended, so the files may be of two \
                     lidars, or the clock was set back"
                );
            }
        };
        format!("{rays} left out as {reason}")
    }
}

/// Gathers the faults and the refused files.
#[derive(Debug, Clone, Default)]
pub struct Omissions {
    faults: BTreeMap<Fault, (usize, Vec<String>)>,
    refusals: Vec<Refusal>,
    /// The files that were refused for yet other reasons.
    unnamed: usize,
}

/// The files that were refused for one reason.
#[derive(Debug, Clone)]
struct Refusal {
    first: Error,
    reason: String,
    names: Vec<String>,
    count: usize,
}

impl Omissions {
    /// `place` is only asked for the first few, since finding a line means reading up to it.
    pub fn add(&mut self, fault: Fault, place: impl FnOnce() -> String) {
        let (count, places) = self.faults.entry(fault).or_default();
        *count += 1;
        if places.len() < NAMED_PLACES {
            let place = place();
            if !places.contains(&place) {
                places.push(place);
            }
        }
    }

    pub fn refuse(&mut self, error: Error) {
        let (name, advice) = (error.file().map(file_name).unwrap_or_default(), error.advice());
        let reason =
            advice.strip_prefix(&format!("{name}: ")).unwrap_or(&advice).trim_end_matches('.');
        if let Some(known) = self.refusals.iter_mut().find(|known| known.reason == reason) {
            known.count += 1;
            known.names.extend(Some(name).filter(|_| known.count <= NAMED_FILES));
        } else if self.refusals.len() < NAMED_FILES {
            self.refusals.push(Refusal {
                first: error,
                reason: reason.into(),
                names: vec![name],
                count: 1,
            });
        } else {
            self.unnamed += 1;
        }
    }

    /// The first error of each kind.
    pub fn refused(&self) -> Vec<Error> {
        self.refusals.iter().map(|refusal| refusal.first.clone()).collect()
    }

    pub fn rays_left_out(&self) -> u64 {
        let left_out = self.faults.iter().filter(|(fault, _)| **fault != Fault::Overlapping);
        left_out.map(|(_, (count, _))| *count as u64).sum()
    }

    pub fn warnings(&self) -> Vec<String> {
        let told = |Refusal { reason, names, count, .. }: &Refusal| match count - names.len() {
            0 => format!("left out {}: {reason}", names.join(", ")),
            more => format!("left out {} and {more} more: {reason}", names.join(", ")),
        };
        let mut warnings: Vec<String> = self.refusals.iter().map(told).collect();
        if self.unnamed > 0 {
            warnings.push(format!("left out {}", counted(self.unnamed, "more file")));
        }
        for (fault, (count, places)) in &self.faults {
            let more = if places.len() == NAMED_PLACES && *count > NAMED_PLACES {
                "; and more"
            } else {
                ""
            };
            warnings.push(format!("{}: {}{more}", fault.told(*count), places.join("; ")));
        }
        warnings
    }
}
