//! Several pairs for one farm: each the best for what is left, then improved together.

use std::cmp::Reverse;

use super::bits::Bits;
use super::pairs::ConfirmedPair;
use super::standpoint::Standpoint;
use super::trial::{PairTrial, Rigour};
use super::{Found, PairResult, PairSearch, Reach, Thoroughness, Worth};
use crate::error::Result;
use crate::geometry::{Bounds, Cell};
use crate::progress::Progress;

/// No search that only improves a set of pairs starts after this much work in all.
const IMPROVEMENT_BUDGET: u64 = 5_000_000_000;

/// A pair, and every need that it can meet.
#[derive(Clone)]
struct ChosenPair {
    cells: [Cell; 2],
    needs: Vec<u16>,
}

struct SetSearch<'a> {
    reach: &'a Reach<'a>,
    worths: Vec<Worth>,
    progress: &'a Progress,
    work: u64,
    budget: u64,
}

/// Up to `count` pairs that together measure most; fewer if a further pair would add nothing.
/// They are ordered by what each adds to those before it.
pub fn best_systems(
    reach: &Reach,
    count: usize,
    thoroughness: Thoroughness,
    progress: &Progress,
) -> Result<Found> {
    let budget = if thoroughness == Thoroughness::Full { IMPROVEMENT_BUDGET } else { 0 };
    let mut search = SetSearch { reach, worths: reach.worths(), progress, work: 0, budget };
    let (best, first) =
        search.pair_for(search.left_by(&[]), "Finding the best pair", thoroughness)?;
    let mut set: Vec<ChosenPair> = first.into_iter().collect();
    if count <= 1 || set.is_empty() {
        return Ok(Found::of_pair(reach, &best, Vec::from));
    }

    search.extend(&mut set, count, false)?;
    search.improve(&mut set, count)?;
    // The best pair tends to take the middle of a long farm and leave both ends. Working inwards
    // from one end does not.
    if set.len() > 1 && search.work < budget {
        let mut inwards = Vec::new();
        search.extend(&mut inwards, count, true)?;
        search.improve(&mut inwards, count)?;
        set = std::cmp::max_by_key(inwards, set, |set| search.merit(set));
    }
    if thoroughness == Thoroughness::Full && set.len() > 1 {
        search.refine(&mut set)?;
    }

    // No pair adds more to this set than the best for what it leaves, or measures more than the best.
    let (rest, _) =
        search.pair_for(search.left_by(&set), "Checking what is left", Thoroughness::Quick)?;
    let (worth, _) = search.merit(&set);
    let times_count = |each: Worth| std::iter::repeat_n(each, count).sum::<Worth>();
    let bound = times_count(best.bound).min(worth + times_count(rest.bound));
    let grid = reach.scene.site.grid();
    let sites = |member: ChosenPair| member.cells.map(|cell| grid.centre(cell)).to_vec();
    Ok(Found::new(reach, search.ordered(set).into_iter().map(sites).collect(), worth, bound))
}

impl SetSearch<'_> {
    fn pair_for(
        &mut self,
        worths: Vec<Worth>,
        stage: &str,
        thoroughness: Thoroughness,
    ) -> Result<(PairResult, Option<ChosenPair>)> {
        let mut search = PairSearch::new(self.reach, worths, self.progress)?;
        let result = search.run(stage, thoroughness)?;
        self.work += search.work();
        let member = self.member(result.pair.as_ref())?;
        Ok((result, member))
    }

    /// The pair with all that it measures, also what its search did not ask for.
    fn member(&mut self, pair: Option<&ConfirmedPair>) -> Result<Option<ChosenPair>> {
        let Some(&ConfirmedPair { cells: [Some(a), Some(b)], .. }) = pair else { return Ok(None) };
        let reach = self.reach;
        let standpoint = |cell| {
            let promised =
                (0..reach.points.len()).filter(|&point| reach.masks[point].contains(cell));
            Standpoint::in_cell(reach, cell, Bits::of(reach.points.len(), promised))
        };
        let (Some(mut first), Some(mut second)) = (standpoint(a)?, standpoint(b)?) else {
            return Ok(None);
        };
        let mut trial = PairTrial {
            reach,
            standpoints: [&mut first, &mut second],
            worths: &self.worths,
            needs: &(0..reach.needs.len() as u16).collect::<Vec<_>>(),
            work: &mut self.work,
            progress: self.progress,
        };
        let met = trial.run(Worth::NOTHING.next(), Rigour::Exact)?;
        Ok(met.map(|(_, needs)| ChosenPair { cells: [a, b], needs }))
    }

    /// What each need is worth, or nothing if one of the pairs meets it.
    fn left_by(&self, set: &[ChosenPair]) -> Vec<Worth> {
        let mut worths = self.worths.clone();
        let met = set.iter().flat_map(|member| &member.needs);
        met.for_each(|&need| worths[usize::from(need)] = Worth::NOTHING);
        worths
    }

    /// Greater for a set that measures more, or as much with fewer pairs.
    fn merit(&self, set: &[ChosenPair]) -> (Worth, Reverse<usize>) {
        let mut worth: Worth = self.worths.iter().copied().sum();
        worth -= self.left_by(set).into_iter().sum();
        (worth, Reverse(set.len()))
    }

    /// Adds the best pair for what is left, up to `count`. With `inwards`, each pair meets the
    /// outermost need that is left, if it can.
    fn extend(&mut self, set: &mut Vec<ChosenPair>, count: usize, inwards: bool) -> Result<()> {
        while set.len() < count {
            let mut worths = self.left_by(set);
            if inwards && let Some(need) = self.outermost(&worths) {
                worths[need] += Worth::FAVOUR;
            }
            let stage = format!("Finding pair {} of {count}", set.len() + 1);
            let (_, Some(member)) = self.pair_for(worths, &stage, Thoroughness::Quick)? else {
                break;
            };
            set.push(member);
        }
        Ok(())
    }

    /// Of the needs that are wanted and that some cell reaches, the farthest from their middle.
    fn outermost(&self, worths: &[Worth]) -> Option<usize> {
        let Reach { needs, points, .. } = self.reach;
        let open: Vec<usize> = (0..worths.len())
            .filter(|&n| worths[n] > Worth::NOTHING && needs[n].is_reachable())
            .collect();
        let position = |need: usize| points[needs[need].points[0]].position.xy();
        let middle = Bounds::around(open.iter().map(|&need| position(need)))?.centre();
        open.into_iter().max_by_key(|&need| position(need).distance_m(middle) as u64)
    }

    /// Replaces each pair in turn by the best for what the others leave, until a whole round
    /// gains nothing. An equal replacement is taken too: it may free another pair to move.
    fn improve(&mut self, set: &mut Vec<ChosenPair>, count: usize) -> Result<()> {
        let (mut turn, mut turns_without_gain) = (0, 0);
        while set.len() > 1 && turns_without_gain < set.len() && self.work < self.budget {
            let mut trial = set.clone();
            turn %= trial.len();
            trial.remove(turn);
            let (_, member) = self.pair_for(
                self.left_by(&trial),
                "Improving the pairs together",
                Thoroughness::Quick,
            )?;
            trial.splice(turn..turn, member);
            let change = self.merit(&trial).cmp(&self.merit(set));
            turns_without_gain = if change.is_gt() { 0 } else { turns_without_gain + 1 };
            if change.is_ge() {
                *set = trial;
            }
            if change.is_gt() {
                self.extend(set, count, false)?;
            }
            turn += 1;
        }
        Ok(())
    }

    /// Moves each pair to where it gets the best data for what the others leave.
    fn refine(&mut self, set: &mut [ChosenPair]) -> Result<()> {
        for turn in 0..set.len() {
            let others = [&set[..turn], &set[turn + 1..]].concat();
            let mut search = PairSearch::new(self.reach, self.left_by(&others), self.progress)?;
            if let Some(member) = self.member(search.refine(set[turn].cells)?.as_ref())? {
                set[turn] = member;
            }
        }
        Ok(())
    }

    /// By what each adds to those before it, without those that add nothing.
    fn ordered(&self, mut rest: Vec<ChosenPair>) -> Vec<ChosenPair> {
        let mut ordered = Vec::new();
        loop {
            let left = self.left_by(&ordered);
            let gain = |member: &ChosenPair| {
                member.needs.iter().map(|&n| left[usize::from(n)]).sum::<Worth>()
            };
            rest.retain(|member| gain(member) > Worth::NOTHING);
            match (0..rest.len()).min_by_key(|&index| Reverse(gain(&rest[index]))) {
                Some(next) => ordered.push(rest.remove(next)),
                None => return ordered,
            }
        }
    }
}
