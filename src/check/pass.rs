//! The one pass over a system's rays: all its lidars in step, ten minutes at a time.

use super::pairing::{common_lag_s, lags_s};
use super::record::{LidarRecord, Stretch, Visits};
use super::wind::WindRecord;
use crate::error::Result;
use crate::measured::{Ray, period_start_s};
use crate::plan::{Analysis, System};

/// What is kept of the rays of one system.
#[derive(Debug, Clone)]
pub struct SystemRecord {
    /// Those that have data.
    pub lidars: Vec<LidarRecord>,
    /// In the order of the tour, as each lidar's beams are.
    pub winds: Vec<WindRecord>,
    /// For each lidar, how long after the first lidar it came to the points. The first has none.
    pub lags: Vec<Vec<Lag>>,
}

/// By how much one lidar's times are later than another's, but for whole cycles.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lag {
    pub start_s: f64,
    pub lag_s: f64,
}

impl SystemRecord {
    /// Reads each lidar's `streams` of rays, which ascend in time, to their end.
    pub fn read(
        analysis: &Analysis,
        system: &System,
        lidars: Vec<LidarRecord>,
        streams: &mut [impl Iterator<Item = Result<Ray>>],
    ) -> Result<Self> {
        let winds = system.measured().map(|(point, _)| WindRecord::new(analysis, point));
        let mut record = Self {
            winds: winds.collect::<Result<_>>()?,
            lags: vec![Vec::new(); lidars.len()],
            lidars,
        };
        let firsts = streams.iter_mut().map(|stream| stream.next().transpose());
        let mut waiting: Vec<Option<Ray>> = firsts.collect::<Result<_>>()?;
        let period_s = |ray: &Ray| period_start_s(ray.end_s);
        while let Some(start_s) = waiting.iter().flatten().map(period_s).reduce(f64::min) {
            for ((lidar, stream), next) in
                record.lidars.iter_mut().zip(&mut *streams).zip(&mut waiting)
            {
                while let Some(ray) = next.take_if(|ray| period_s(ray).total_cmp(&start_s).is_le())
                {
                    lidar.add(ray);
                    *next = stream.next().transpose()?;
                }
            }
            record.close_period(analysis, start_s, system.trajectory.cycle_ms() as f64 / 1e3);
        }
        Ok(record)
    }

    fn close_period(&mut self, analysis: &Analysis, start_s: f64, cycle_s: f64) {
        let mut lags = vec![Vec::new(); self.lidars.len()];
        for (stop, wind) in self.winds.iter_mut().enumerate() {
            let visits: Vec<Visits> = self
                .lidars
                .iter_mut()
                .map(|lidar| lidar.beams[stop].close_period(start_s))
                .collect();
            wind.add(analysis, start_s, &visits, cycle_s);
            for (lags, other) in lags.iter_mut().zip(&visits).skip(1) {
                lags.extend(lags_s(&visits[0].all, &other.all));
            }
        }
        for (kept, lags_s) in self.lags.iter_mut().zip(lags) {
            kept.extend(common_lag_s(&lags_s).map(|lag_s| Lag { start_s, lag_s }));
        }
    }

    /// The wind vectors at a stop of the tour; or the radial speeds, where one lidar has data.
    pub fn samples(&self, stop: usize) -> u64 {
        match self.lidars.as_slice() {
            [only] => only.beams[stop].samples,
            _ => self.winds[stop].samples,
        }
    }

    /// The periods that have the samples `needed` for a mean of those.
    pub fn means(&self, stop: usize, needed: u32) -> u64 {
        let means = match self.lidars.as_slice() {
            [only] => {
                only.beams[stop].periods.iter().filter(|period| period.samples >= needed).count()
            }
            _ => self.winds[stop].periods.len(),
        };
        means as u64
    }

    /// From the first ray of any lidar to the last.
    pub fn span(&self) -> Option<Stretch> {
        self.lidars.iter().filter_map(|lidar| lidar.logged.span).reduce(Stretch::joined)
    }
}
