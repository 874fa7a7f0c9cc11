//! What the search measures on farms on real terrain, and how long it takes. It fails if a result is
//! under its floor, or does not hold. Run with `cargo bench --features bench --bench search`.
//!
//! All farms but the demo need the folder that `CPT_REFERENCE_DATA` names.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use cpt::Result;
use cpt::bench::search::{Freedom, Score, TestFarm};

fn main() -> Result<ExitCode> {
    let data = std::env::var_os("CPT_REFERENCE_DATA").map(PathBuf::from);
    let mut farms = TestFarm::known(data.as_deref())?;
    match &data {
        Some(data) => {
            farms
                .extend((1..=8).map(|seed| TestFarm::invented(data, seed, 12 + 3 * seed as usize)));
            farms.extend([
                TestFarm::invented(data, 3, 150),
                TestFarm::invented(data, 3, 150).with_pairs(4),
            ]);
        }
        None => eprintln!("CPT_REFERENCE_DATA is not set, so only the demo is searched."),
    }

    println!(
        "| Farm | Search | Floor | Turbines | Points | Uncertainty | Warnings | Time | Claim |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let mut failures = 0;
    for farm in &farms {
        for freedom in Freedom::ALL {
            let (floor, start) = (farm.floor(freedom)?, Instant::now());
            let Score { turbines, points, uncertainty_mps, claim, warnings, losing_moves } =
                farm.search(freedom)?;
            let (name, seconds) = (&farm.name, start.elapsed().as_secs_f64());
            println!(
                "| {name} | {freedom:?} | {floor} | {turbines} | {points} | {uncertainty_mps:.3} m/s | {warnings} | {seconds:.1} s | {claim} |"
            );
            if turbines < floor || losing_moves > 0 {
                eprintln!(
                    "FAILED: {turbines} turbines for a floor of {floor}, and {losing_moves} moves lose a point"
                );
                failures += 1;
            }
        }
    }
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
