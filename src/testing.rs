//! What the tests of several modules share.

use std::path::{Path, PathBuf};

/// A file under `fixtures/`.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

/// A file of the reference data, for tests marked `#[ignore = "needs CPT_REFERENCE_DATA"]`.
pub fn reference_data(name: &str) -> PathBuf {
    let folder =
        std::env::var_os("CPT_REFERENCE_DATA").expect("CPT_REFERENCE_DATA names the data folder");
    Path::new(&folder).join(name)
}

/// Settings for a quick property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1983),
        failure_persistence: None,
        ..Default::default()
    }
}
