//! One lidar's files, surveyed: whose they are, and in which order to read them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::account::{Account, Omissions};
use super::formats::{Facts, GpsFix};
use super::log_file::{LogFile, Piece};
use super::make::Make;
use super::reading::Reading;
use super::search::find_files;
use super::stream::Rays;
use crate::error::{Error, Result};
use crate::geometry::LonLat;
use crate::input::file_name;
use crate::progress::Progress;
use crate::statistics::median;

/// So many files are surveyed at once.
const SURVEY_BATCH: usize = 256;
/// GPS positions farther apart than this, about 200 m, are not of one place.
const SAME_PLACE_DEG: f64 = 0.002;

/// The logs of one lidar. Of each file it holds the path and a few numbers.
#[derive(Debug, Clone)]
pub struct Logs {
    reading: Reading,
    /// Of the first file; the others agree with it.
    facts: Facts,
    /// By their earliest rays.
    pieces: Vec<Piece>,
    files: usize,
    companions: usize,
    assumptions: BTreeSet<String>,
    omissions: Omissions,
    gps: Vec<GpsFix>,
}

impl Logs {
    /// Surveys files and folders. A file that cannot be read is left out and named in the
    /// [`Account`], unless there is no other.
    pub fn open(paths: &[PathBuf], reading: &Reading, progress: &Progress) -> Result<Self> {
        Self::open_without(paths, None, reading, progress)
    }

    /// As [`Self::open`], but passes over a file that the work is going to replace.
    pub(super) fn open_without(
        paths: &[PathBuf],
        replaced: Option<&Path>,
        reading: &Reading,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Finding the logs", 0)?;
        let found = find_files(paths, progress)?;
        let is_replaced = |file: &PathBuf| {
            replaced
                .is_some_and(|old| file.file_name() == old.file_name() && is_same_file(file, old))
        };
        let files: Vec<PathBuf> = found.files.into_iter().filter(|f| !is_replaced(f)).collect();
        progress.begin("Sorting the logs", files.len() as u64)?;

        let (mut samples, mut means) = (Self::empty(reading), Self::empty(reading));
        let (mut omissions, mut companion, mut companions) = (Omissions::default(), None, 0);
        found.failures.into_iter().for_each(|error| omissions.refuse(error));
        for batch in files.chunks(SURVEY_BATCH) {
            let surveys: Vec<_> = batch.par_iter().map(|file| survey(file, reading)).collect();
            for (file, survey) in batch.iter().zip(surveys) {
                match survey {
                    Ok(Some(survey)) if survey.facts.holds_means => means.add(survey)?,
                    Ok(Some(survey)) => samples.add(survey)?,
                    Ok(None) => (companion, companions) = (Some(file), companions + 1),
                    Err(error) => omissions.refuse(error.in_file(file)),
                }
            }
            progress.advance(batch.len() as u64)?;
        }

        if samples.pieces.is_empty() {
            samples = means;
        } else {
            for piece in means.pieces.iter().filter(|piece| piece.is_first) {
                let problem = "it holds means, and other files hold single rays";
                omissions
                    .refuse(Error::new(problem, "read the two kinds apart").in_file(&piece.path));
            }
        }
        if samples.pieces.is_empty() {
            return Err(nothing_found(paths, &omissions.refused(), companion));
        }
        samples.pieces.sort_by(|a, b| a.earliest_s.total_cmp(&b.earliest_s));
        Ok(Self { omissions, companions, ..samples })
    }

    fn empty(reading: &Reading) -> Self {
        Self {
            reading: reading.clone(),
            facts: Facts::default(),
            pieces: Vec::new(),
            files: 0,
            companions: 0,
            assumptions: BTreeSet::new(),
            omissions: Omissions::default(),
            gps: Vec::new(),
        }
    }

    fn add(&mut self, Survey { mut facts, pieces, gps }: Survey) -> Result<()> {
        self.assumptions.extend(facts.assumptions.drain(..));
        match (self.pieces.first(), pieces.first()) {
            (Some(first), Some(new)) if !self.facts.may_be_of_one_lidar_with(&facts) => {
                let (one, other) = (self.facts.lidar(), facts.lidar());
                let first = file_name(&first.path);
                let problem = format!("this is a log of {other}, but {first} is one of {one}");
                return Err(Error::new(problem, "name the files of one lidar").in_file(&new.path));
            }
            (Some(_), _) => self.facts.serial = self.facts.serial.take().or(facts.serial),
            (None, _) => self.facts = facts,
        }
        self.files += 1;
        self.pieces.extend(pieces);
        self.gps.extend(gps);
        Ok(())
    }

    pub fn make(&self) -> Make {
        self.facts.make
    }

    pub(super) fn reading(&self) -> &Reading {
        &self.reading
    }

    pub fn serial(&self) -> Option<&str> {
        self.facts.serial.as_deref()
    }

    /// Whether each ray is a profiler's mean over some minutes.
    pub fn holds_means(&self) -> bool {
        self.facts.holds_means
    }

    /// The steps by which [`Self::rays`] advances its progress.
    pub fn bytes(&self) -> u64 {
        self.pieces.iter().map(|piece| piece.bytes).sum()
    }

    /// Where a WindScanner's own receiver put it, in the last file that says so.
    pub fn gps_position(&self) -> Option<LonLat> {
        self.gps.last().map(|fix| fix.position)
    }

    /// Every whole ray once, by its end time. The caller begins the stage of `progress`, so that
    /// several lidars can share one.
    pub fn rays(&self, progress: &Progress) -> Rays<'_> {
        let median_lead_s = median(self.gps.iter().map(|fix| fix.clock_lead_s));
        let account = Account {
            files: self.files,
            companions: self.companions,
            warnings: self.assumptions.iter().cloned().chain(self.move_warning()).collect(),
            clock_lead_s: median_lead_s
                .map(|lead_s| (lead_s - self.reading.clock_offset_s).round()),
            ..Account::default()
        };
        Rays::new(&self.pieces, &self.reading, account, self.omissions.clone(), progress)
    }

    fn move_warning(&self) -> Option<String> {
        let last = self.gps_position()?;
        let is_far = |other: &LonLat| {
            let east_deg = (other.lon_deg - last.lon_deg) * last.lat_deg.to_radians().cos();
            east_deg.hypot(other.lat_deg - last.lat_deg) > SAME_PLACE_DEG
        };
        let other = self.gps.iter().map(|fix| fix.position).find(is_far)?;
        Some(format!(
            "the system files give places far apart ({:.4}, {:.4} and {:.4}, {:.4}), so the logs \
             may be of two lidars, or the lidar was moved",
            other.lat_deg, other.lon_deg, last.lat_deg, last.lon_deg
        ))
    }
}

struct Survey {
    facts: Facts,
    pieces: Vec<Piece>,
    gps: Option<GpsFix>,
}

/// `None` for a companion of a log.
fn survey(path: &Path, reading: &Reading) -> Result<Option<Survey>> {
    let Some(log) = LogFile::open(path, reading)? else { return Ok(None) };
    Ok(Some(Survey { pieces: log.pieces()?, gps: log.gps_fix(), facts: log.into_facts() }))
}

pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn nothing_found(paths: &[PathBuf], refused: &[Error], companion: Option<&PathBuf>) -> Error {
    let error = match (refused, companion) {
        ([only], _) => return only.clone(),
        ([], Some(companion)) => {
            let problem = "this is a WindScanner's system or scanner file, which has no rays";
            return Error::new(problem, "name its wind file too").in_file(companion);
        }
        ([], None) => {
            Error::new("there are no files here", "name the folder with the lidar's logs")
        }
        (several, _) => {
            let reasons: Vec<String> = several.iter().take(3).map(Error::advice).collect();
            let problem = format!("no file has a ray that can be read ({})", reasons.join(" "));
            Error::new(problem, "name the folder with the lidar's logs")
        }
    };
    match paths {
        [only] => error.in_file(only),
        _ => error,
    }
}
