//! Reading and converting lidar logs, in bytes a second. Run with
//! `cargo bench --features bench --bench logs`.

use std::time::Duration;

use cpt::Result;
use cpt::bench::logs::LogFolder;
use criterion::{Criterion, SamplingMode, Throughput};

fn main() -> Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(4))
        .configure_from_args();
    for (name, logs) in
        [("WindScanner", LogFolder::wind_scanner(2)?), ("Halo", LogFolder::halo(8)?)]
    {
        // Timing work that fails would say nothing.
        logs.convert()?;
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::BytesDecimal(logs.bytes()));
        group.bench_function("read", |bencher| bencher.iter(|| logs.read()));
        group.bench_function("convert", |bencher| bencher.iter(|| logs.convert()));
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
