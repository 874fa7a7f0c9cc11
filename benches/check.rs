//! Checks a month of two WindScanners. Run with `cargo bench --features bench --bench check`.
//!
//! It first writes about 5 GB of invented logs under `target/`, and removes them afterwards.
//! `CPT_BENCH_DAYS` sets another length. One run is long enough to time, so it uses no harness.

use std::error::Error;
use std::path::Path;
use std::time::Instant;
use std::{env, fs, io};

use cpt::bench::check::RunningCampaign;

/// With the demo's tour, these make about 5 GB in a month.
const GATES: u16 = 66;

fn main() -> Result<(), Box<dyn Error>> {
    let days = env::var("CPT_BENCH_DAYS").map_or(Ok(30), |days| days.parse())?;
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let campaign = RunningCampaign::write(folder.path(), days, GATES)?;
    let megabytes = bytes_under(folder.path())? as f64 / 1e6;

    let start = Instant::now();
    println!("{}", campaign.check(&folder.path().join("check"))?);
    let seconds = start.elapsed().as_secs_f64();
    println!("{days} days, {megabytes:.0} MB: {seconds:.1} s, {:.0} MB/s", megabytes / seconds);
    if let Some(peak) = peak_memory() {
        println!("Peak memory, with the planning: {peak}");
    }
    Ok(())
}

fn bytes_under(path: &Path) -> io::Result<u64> {
    if !path.is_dir() {
        return Ok(path.metadata()?.len());
    }
    path.read_dir()?.map(|entry| bytes_under(&entry?.path())).sum()
}

/// Only Linux tells.
fn peak_memory() -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}
