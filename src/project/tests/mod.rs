mod descriptions;

use std::fs;
use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::geometry::Xy;
use crate::testing::{fixture, seeded};

const FROZEN: [&str; 3] =
    ["format-1/campaign.toml", "format-1/from-file.toml", "format-1/with-checks.toml"];

fn open_text(text: &str) -> std::result::Result<Project, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.toml");
    fs::write(&path, text).unwrap();
    let relative =
        |error: crate::Error| error.to_string().replace(path.to_str().unwrap(), "p.toml");
    ProjectFile::open(&path).map(|(_, project)| project).map_err(relative)
}

/// The text after opening `text`, editing it and saving it in place.
fn edited(text: &str, edit: impl FnOnce(&mut Project)) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.toml");
    fs::write(&path, text).unwrap();
    let (file, mut project) = ProjectFile::open(&path).unwrap();
    edit(&mut project);
    ProjectFile::save(&project, &path, Some(&file)).unwrap();
    assert_eq!(ProjectFile::open(&path).unwrap().1, project);
    fs::read_to_string(path).unwrap()
}

#[test]
fn the_template_states_what_a_new_campaign_starts_with() {
    assert_eq!(open_text(include_str!("../template.toml")), Ok(Project::recommended()));
}

#[test]
fn mistakes_name_the_file_the_line_and_the_cure() {
    let cases = [
        ("[limits]\nrnage = 1", "line 2: unknown key `rnage`; did you mean `range`?"),
        ("[site]\nmin_range = 1", "line 2: unknown key `min_range`; it belongs under [limits]"),
        ("[limit]", "line 1: unknown key `limit`; did you mean `limits`?"),
        (
            "[limits]\n\nrange = nan",
            "line 3, limits.range: NaN is out of bounds; give a number from 1 to 30000",
        ),
        ("[limits]\nrange = 30001", "line 2, limits.range: 30001 is out of bounds"),
        (
            "[limits]\nrange = '3 km'",
            "line 2, range: invalid type: string \"3 km\", expected a number",
        ),
        ("[site]\nresolution = -5", "line 2, site.resolution: -5 is out of bounds"),
        ("[site]\nelevation = \"C:\\dem.tif\"", "write paths with forward slashes"),
        (
            "[trajectory]\norder = 'neerest'",
            "line 2, order: `neerest` is not one of optimal, nearest, given",
        ),
        ("crs = 'EPSG:1'", "line 1, crs: \"EPSG:1\" is not a known coordinate system"),
        ("format = 2\nnew_key = 1", "line 1, format: the project is in format 2, newer"),
        ("[[lidars]]\nname = 'a'\nx = 1", "the key `y` is missing"),
        (
            "lidars = [{name='a',x=1,y=1},\n{name='a',x=1,y=1}]",
            "line 2, lidars[2].name: \"a\" is used twice",
        ),
    ];
    for (text, expected) in cases {
        let error = open_text(text).unwrap_err();
        assert!(
            error.starts_with("p.toml, line ") && error.contains(expected),
            "{text:?} gave {error}"
        );
    }
}

#[test]
fn settings_that_a_windscanner_cannot_run_are_refused_with_what_is_allowed() {
    let refusal = |text| {
        open_text(text).unwrap().check_instrument_can_run().map_err(|error| error.to_string())
    };
    assert!(refusal("instrument.pulse_ns = 300").unwrap_err().contains("100, 200 or 400"));
    assert!(refusal("instrument.accumulation_ms = 250").unwrap_err().contains("multiple of 100"));
    assert!(
        refusal("instrument.pulse_ns = 100\nlimits.range = 4000")
            .unwrap_err()
            .contains("at most 3747 m")
    );
    assert!(refusal("instrument.max_gate_range = 15000").unwrap_err().contains("at most 14989 m"));
    assert_eq!(refusal("instrument.pulse_ns = 100"), Ok(()));
    assert_eq!(
        refusal("instrument = { model = 'halo', pulse_ns = 300, accumulation_ms = 250 }"),
        Ok(())
    );
}

#[test]
fn saving_changes_only_what_was_edited() {
    let text = "# Ours\nname = 'Hill'\n\n[turbines]\nfile = './t.csv' # from the client\n\n[limits]\nrange = 2e3  # hazy\n\n\
                # By the barn\n[[lidars]]\nname = 'a'\nx = 1 # surveyed\ny = 2\n\n[[lidars]]\nname = 'b'\nx = 3\ny = 4\n";
    assert_eq!(edited(text, |_| {}), text);
    let moved = edited(text, |project| {
        project.limits.range_m = 2500.0;
        project.lidars[0].name = "barn".into();
        project.lidars[0].x = 1.5;
    });
    assert_eq!(
        moved,
        text.replace("2e3", "2500").replace("'a'", "\"barn\"").replace("x = 1 ", "x = 1.5 ")
    );
    let removed = edited(text, |project| drop(project.lidars.remove(0)));
    assert!(
        removed.ends_with("name = 'b'\nx = 3\ny = 4\n# By the barn\n# surveyed\n"),
        "{removed}"
    );
}

#[test]
fn paths_follow_a_project_that_is_saved_elsewhere_or_moved_with_its_data() {
    let root = tempfile::tempdir().unwrap();
    let root = root.path().canonicalize().unwrap();
    let mut project = Project::default();
    project.turbines.file = Some(root.join("farm/data/t.csv"));
    let file = ProjectFile::save(&project, &root.join("farm/plans/p.toml"), None).unwrap();
    assert!(fs::read_to_string(file.path()).unwrap().contains("file = \"../data/t.csv\""));

    fs::rename(root.join("farm"), root.join("moved")).unwrap();
    let (_, moved) = ProjectFile::open(&root.join("moved/plans/p.toml")).unwrap();
    assert_eq!(moved.turbines.file, Some(root.join("moved/plans/../data/t.csv")));
}

#[test]
fn a_change_on_disk_is_noticed() {
    let folder = tempfile::tempdir().unwrap();
    let file = ProjectFile::save(&Project::default(), &folder.path().join("p.toml"), None).unwrap();
    assert!(!file.changed_on_disk());
    fs::write(file.path(), "name = 'theirs'").unwrap();
    assert!(file.changed_on_disk());
}

#[test]
fn a_project_saved_by_a_windows_editor_opens() {
    let text = "name = 'Ærø'\r\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read::decode(&utf16).unwrap(), text);
    assert_eq!(open_text(&format!("\u{feff}{text}")).unwrap().name, "Ærø");
}

#[test]
fn the_frozen_samples_of_format_1_open_whole() {
    // Every value in the file, found at the same place in the project that it opens as.
    fn assert_holds(item: &toml_edit::Item, opened: &serde_json::Value) {
        use serde_json::Value as Json;
        match opened {
            Json::Object(fields) => {
                item.as_table_like()
                    .unwrap()
                    .iter()
                    .for_each(|(key, item)| assert_holds(item, &fields[key]));
            }
            Json::Array(entries) => {
                assert!(item.get(entries.len()).is_none());
                entries
                    .iter()
                    .enumerate()
                    .for_each(|(index, entry)| assert_holds(&item[index], entry));
            }
            Json::Number(number) => {
                assert_eq!(item.as_float().or(item.as_integer().map(|n| n as f64)), number.as_f64())
            }
            Json::String(text) => {
                assert!(Path::new(text).ends_with(item.as_str().unwrap()), "{text}")
            }
            Json::Bool(flag) => assert_eq!(item.as_bool(), Some(*flag)),
            Json::Null => panic!("{item} was lost"),
        }
    }
    for name in FROZEN {
        let (file, project) = ProjectFile::open(&fixture(name)).unwrap();
        let document: toml_edit::DocumentMut =
            fs::read_to_string(file.path()).unwrap().parse().unwrap();
        assert_holds(document.as_item(), &serde_json::to_value(project).unwrap());
    }
}

#[test]
fn every_setting_survives_being_written_to_a_new_file_and_cleared_again() {
    let text = fs::read_to_string(fixture("format-1/campaign.toml")).unwrap();
    let full = read::parse(&text).unwrap();
    let fresh =
        write::updated(include_str!("../template.toml"), &Project::recommended(), &full).unwrap();
    assert_eq!(read::parse(&fresh), Ok(full.clone()));
    let cleared = write::updated(&text, &full, &Project::default()).unwrap();
    assert_eq!(read::parse(&cleared), Ok(Project::default()));
}

fn lidars() -> impl Strategy<Value = Vec<Lidar>> {
    let names = vec!["a", "b", "\"", "#\n", "Ærø 1", "../x"];
    (proptest::sample::subsequence(names, 0..=6).prop_shuffle(), -1e7..1e7).prop_map(
        |(names, x)| {
            (1..)
                .zip(names)
                .map(|(system, name)| Lidar::new(name.into(), Xy::new(x, 2.0), system))
                .collect()
        },
    )
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_change_of_lidars_reads_back(designs in proptest::collection::vec((lidars(), lidars()), 3)) {
        designs.into_iter().fold(String::new(), |text, (own, other)| {
            edited(&text, |project| {
                project.lidars = own;
                let name = format!("Design {}", project.alternatives.len());
                project.alternatives.insert(0, Alternative { name, lidars: other, points: Vec::new() });
            })
        });
    }
}

#[test]
fn no_damage_to_a_project_file_causes_a_panic() {
    let sample = fs::read_to_string(fixture("format-1/campaign.toml")).unwrap();
    let rounds = std::env::var("CPT_FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let splices = [
        "",
        "nan",
        "-1",
        "1e400",
        "[",
        "]]",
        "{",
        "\"",
        "=",
        "\n",
        "[]",
        "'é'",
        "99999999999",
        ".",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for _ in 0..rounds {
        let mut text = sample.clone();
        for _ in 0..random.usize(1..3) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..12));
            text.replace_range(start..end, splices[random.usize(..splices.len())]);
        }
        match read::parse(&text).and_then(|project| project.check().map(|()| project)) {
            Ok(project) => {
                assert!(write::updated(&text, &project, &Project::default()).is_ok(), "{text}")
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 0 && refused < rounds);
}
