//! Directions that are the centres of equal sectors, and the frequencies that go with them.

use super::tally::Tally;
use crate::error::{Error, Result};
use crate::geometry::{turn_deg, wrap_azimuth_deg};
use crate::input::number::decimal;
use crate::input::reading::distinct;
use crate::words::listed;

/// Centres may be rounded to whole degrees.
const ROUNDING_DEG: f64 = 0.51;
/// Finer steps with gaps in them are just directions that were rounded.
const MOST_SECTORS_WITH_GAPS: usize = 72;
const HOURS_PER_YEAR: f64 = 8766.0;
/// Shares, per cent and per mille.
const WHOLES: [f64; 3] = [1.0, 100.0, 1000.0];

/// Equal sectors, and which of them each of some directions is the centre of.
#[derive(Debug, Clone)]
pub struct Sectors {
    first_deg: f64,
    /// How many of the directions each sector has.
    counts: Vec<usize>,
    /// The sector of each direction.
    members: Vec<usize>,
    /// The directions of 360°, if there are as many of 0°.
    closing: Vec<usize>,
}

impl Sectors {
    /// `None` unless the directions are evenly spaced, with at most half of the sectors left out.
    pub fn of(directions_deg: &[f64]) -> Option<Self> {
        let centres = distinct(directions_deg.iter().map(|&deg| wrap_azimuth_deg(deg) + 0.0));
        let narrowest_deg = centres.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min)?;
        let with_gaps = (360.0 / narrowest_deg).round() as usize;
        let may_have_gaps = with_gaps <= MOST_SECTORS_WITH_GAPS.min(2 * centres.len());
        let counts = [Some(centres.len()), may_have_gaps.then_some(with_gaps)];
        let mut counts = counts.into_iter().flatten().filter(|count| (4..=360).contains(count));
        counts.find_map(|count| Self::fit(directions_deg, centres[0], count))
    }

    fn fit(directions_deg: &[f64], first_deg: f64, count: usize) -> Option<Self> {
        let width_deg = 360.0 / count as f64;
        let sector = |&deg: &f64| {
            let steps = (wrap_azimuth_deg(deg - first_deg) / width_deg).round();
            let off_deg = turn_deg(first_deg + steps * width_deg, deg).abs();
            (off_deg <= ROUNDING_DEG.min(width_deg / 4.0)).then_some(steps as usize % count)
        };
        let members: Vec<usize> = directions_deg.iter().map(sector).collect::<Option<_>>()?;
        let mut counts = vec![0; count];
        members.iter().for_each(|&sector| counts[sector] += 1);
        let at = |deg| (0..members.len()).filter(move |&i| directions_deg[i] == deg);
        let closing = at(360.0).filter(|_| counts[0] == 2 * counts[1]).collect::<Vec<_>>();
        let closing = if closing.len() == at(0.0).count() { closing } else { Vec::new() };
        counts[0] -= closing.len();
        Some(Self { first_deg, counts, members, closing })
    }

    /// Whether each sector comes as often as the others, as in a table of classes.
    pub fn are_regular(&self) -> bool {
        self.counts.iter().all(|&count| count == self.counts[0])
    }

    /// Whether no direction is a step back from the one before, as a real wind's often is.
    pub fn are_in_order(&self) -> bool {
        let count = self.counts.len();
        self.members.windows(2).all(|pair| (pair[1] + count - pair[0]) % count <= count / 2)
    }

    pub fn come_once(&self) -> bool {
        self.counts.iter().all(|&count| count == 1)
    }

    /// Whether these may as well be the directions of a series, rounded to whole degrees.
    pub fn are_whole_degrees(&self) -> bool {
        self.counts.len() > MOST_SECTORS_WITH_GAPS && !self.are_regular()
    }

    /// Adds up `frequencies`, of which there is one for each direction.
    pub fn tally(&self, form: &'static str, frequencies: &[f64]) -> Result<Tally> {
        let mut sums = vec![0.0; self.counts.len()];
        for (&sector, frequency) in self.members.iter().zip(frequencies) {
            sums[sector] += frequency;
        }
        let mut warnings = Vec::new();
        // A table made for a polar plot repeats north to close the line. Others give it in halves.
        let closing: f64 = self.closing.iter().filter_map(|&i| frequencies.get(i)).sum();
        if closing > 0.0 && (sums[0] - 2.0 * closing).abs() < 1e-9 * closing {
            let total: f64 = sums.iter().sum();
            if miss(total - closing) <= miss(total) || !is_whole(total) {
                sums[0] -= closing;
                warnings.push("360° repeats 0°, and was counted once".into());
            }
        }
        if !self.come_once() {
            refuse_shares_within_sectors(&sums)?;
        }
        let total: f64 = sums.iter().sum();
        let are_counts = frequencies.iter().all(|frequency| frequency.fract() == 0.0);
        if !is_whole(total) && !are_counts && (total / HOURS_PER_YEAR - 1.0).abs() > 0.02 {
            warnings.push(format!("the frequencies add up to {total:.3}, and were scaled to 100 %; check that they are frequencies"));
        }
        let width_deg = 360.0 / sums.len() as f64;
        let missing = (0..sums.len()).filter(|&sector| self.counts[sector] == 0);
        let missing = listed(
            missing
                .map(|i| format!("{}°", wrap_azimuth_deg(self.first_deg + i as f64 * width_deg))),
        );
        if !missing.is_empty() {
            warnings.push(format!(
                "there is no frequency for {missing}, which counts as no wind from there"
            ));
        }
        Ok(Tally { warnings, ..Tally::of_sectors(form, &sums, self.first_deg) })
    }
}

/// Fails if the classes of speed make up the whole within each sector, whose `sums` then say nothing.
pub fn refuse_shares_within_sectors(sums: &[f64]) -> Result<()> {
    let are_all =
        |whole: &f64| sums.iter().all(|sum| *sum == 0.0 || (sum / whole - 1.0).abs() < 0.02);
    if WHOLES.iter().any(are_all) && sums.iter().filter(|&&sum| sum > 0.0).count() > 1 {
        return Err(Error::new(
            "the frequencies of each direction add up to the whole, so they do not say how often each direction occurs",
            "add each sector's frequency, or give each class as a share of all the time",
        ));
    }
    Ok(())
}

/// Whether frequencies with this sum make up all of the time.
pub fn is_whole(sum: f64) -> bool {
    miss(sum) <= 0.02
}

fn miss(sum: f64) -> f64 {
    WHOLES.iter().map(|whole| (sum / whole - 1.0).abs()).fold(f64::INFINITY, f64::min)
}

/// A cell such as `0.125` or `12,5 %`.
pub fn frequency(cell: &str) -> Option<f64> {
    decimal(cell.trim_end_matches(['%', '‰', ' '])).filter(|&frequency| frequency >= 0.0)
}
