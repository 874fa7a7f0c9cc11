//! Wind and visibility records, from the project file to the summary.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

fn with_records(settings: &str) -> Sandbox {
    let sandbox = Sandbox::with_plain(settings);
    for name in ["heights_row.srw", "dwd.zip", "workspace.wwh"] {
        let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/inputs").join(name);
        fs::copy(sample, sandbox.path(name)).unwrap();
    }
    sandbox
}

#[test]
fn the_summary_states_each_reading_as_the_project_chose_it() {
    let sandbox = with_records(
        "wind.rose = \"heights_row.srw\"\nwind.rose_height = 10\nwind.visibility = \"dwd.zip\"",
    );
    let summary = sandbox.cpt("plan p.toml --out o").succeeds().stdout;
    for words in [
        "Wind rose: heights_row.srw, 12 observations, 10 m above ground; time series",
        "most wind from 210° (75 %)",
        "Visibility: dwd.zip; time series, column \"V_VV\" in metres, 12 of 12 rows",
    ] {
        assert!(summary.contains(words), "{summary}");
    }
}

#[test]
fn a_wrong_column_or_kind_of_file_is_named_with_its_setting() {
    let plan = |settings| with_records(settings).cpt("plan p.toml --out o");
    plan("wind.rose = \"heights_row.srw\"\nwind.rose_column = \"Bearing\"")
        .fails_saying(&["wind.rose_column", "no column \"Bearing\""]);
    plan("wind.rose = \"workspace.wwh\"").fails_saying(&["workspace.wwh", "WAsP workspace"]);
}
