use std::collections::BTreeMap;

use super::*;

type Files = BTreeMap<String, String>;

fn files(pairs: &[(&str, &str)]) -> Files {
    pairs.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect()
}

/// Every file under `folder` but the manifest.
fn contents(folder: &Path) -> Files {
    let mut found = crate::export::tests::read_tree(folder);
    found.remove(MANIFEST);
    found.into_iter().map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap())).collect()
}

fn draft(folder: &Path, files: &Files) -> OutputFolder {
    let draft = OutputFolder::open(folder, PLAN).unwrap();
    files.iter().for_each(|(name, text)| draft.write(name, text).unwrap());
    draft
}

fn first() -> Files {
    files(&[("plan.json", "1"), ("system-1/a.pmc", "a1"), ("system-2/b.pmc", "b1"), ("same", "s")])
}

fn second() -> Files {
    files(&[("plan.json", "2"), ("system-1/a.pmc", "a2"), ("layers/c.tif", "c2"), ("same", "s")])
}

/// A folder that holds the first export.
fn exported() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    draft(folder.path(), &first()).commit().unwrap();
    folder
}

#[test]
fn a_new_export_removes_stale_files_of_ours_and_keeps_the_users() {
    let folder = exported();
    fs::write(folder.path().join("system-1/own_motion.pmc"), "mine").unwrap();
    let written = draft(folder.path(), &second()).commit().unwrap();

    assert_eq!(written.files, second().keys().map(PathBuf::from).collect::<Vec<_>>());
    let mut expected = second();
    expected.insert("system-1/own_motion.pmc".into(), "mine".into());
    assert_eq!(contents(folder.path()), expected);
    assert!(!folder.path().join("system-2").exists() && !folder.path().join(DRAFT).exists());
}

#[test]
fn a_check_and_a_plan_share_a_folder_and_neither_loses_a_file() {
    let folder = exported();
    let check = OutputFolder::open(folder.path(), "check").unwrap();
    check.write("same", "checked").unwrap();
    check.write("wind.csv", "w").unwrap();
    let written = check.commit().unwrap();
    assert_eq!(written.files, ["same", "wind.csv"].map(PathBuf::from));
    assert_eq!(written.warnings, ["The same that was in this folder is now plan-same."]);
    let mut expected = first();
    expected.extend(files(&[("same", "checked"), ("plan-same", "s"), ("wind.csv", "w")]));
    assert_eq!(contents(folder.path()), expected);

    draft(folder.path(), &second()).commit().unwrap();
    let mut expected = second();
    expected.extend(files(&[("check-same", "checked"), ("wind.csv", "w")]));
    assert_eq!(contents(folder.path()), expected);
}

#[test]
fn a_manifest_without_owners_is_a_plans() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old.txt"), "a").unwrap();
    let released = r#"{"old.txt": {"bytes": 1, "crc32": 3904355907}}"#;
    fs::write(folder.path().join(MANIFEST), released).unwrap();
    draft(folder.path(), &first()).commit().unwrap();
    assert_eq!(contents(folder.path()), first());
}

#[cfg(windows)]
#[test]
fn a_file_that_another_program_holds_stops_the_export_only_if_it_must_change() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READING: u32 = 1;
    let folder = exported();
    let hold = |name| {
        File::options().read(true).share_mode(SHARE_READING).open(folder.path().join(name)).unwrap()
    };
    let held = hold("system-1/a.pmc");
    let error = draft(folder.path(), &second()).commit().unwrap_err();
    assert!(error.to_string().contains("a.pmc: another program"), "{error}");
    assert_eq!(contents(folder.path()), first());

    drop(held);
    let _held = hold("same");
    draft(folder.path(), &second()).commit().unwrap();
    assert_eq!(contents(folder.path()), second());
}

#[test]
fn an_abandoned_draft_leaves_the_earlier_export_whole() {
    let folder = exported();
    drop(draft(folder.path(), &second()));
    assert_eq!(contents(folder.path()), first());
}

#[test]
fn a_users_file_in_the_way_stops_the_export_by_name() {
    for obstacle in ["layers", "layers/c.tif"] {
        let folder = exported();
        let path = folder.path().join(obstacle);
        crate::files::write_atomically(&path, b"mine").unwrap();
        let error = draft(folder.path(), &second()).commit().unwrap_err();

        assert_eq!(error.file(), Some(path.as_path()));
        let mut expected = first();
        expected.insert(obstacle.into(), "mine".into());
        assert_eq!(contents(folder.path()), expected);
    }
}

#[test]
fn an_export_copied_without_its_manifest_can_be_repeated() {
    let folder = exported();
    fs::remove_file(folder.path().join(MANIFEST)).unwrap();
    draft(folder.path(), &first()).commit().unwrap();
    draft(folder.path(), &second()).commit().unwrap();
    assert_eq!(contents(folder.path()), second());
}

#[test]
fn the_users_edits_to_our_files_are_kept_under_another_name() {
    let folder = exported();
    fs::write(folder.path().join("system-2/b.pmc"), "b!").unwrap();
    fs::write(folder.path().join("system-2/b.pmc.edited"), "older").unwrap();
    let written = draft(folder.path(), &second()).commit().unwrap();

    let mut expected = second();
    expected
        .extend(files(&[("system-2/b.pmc.edited", "older"), ("system-2/b.pmc.edited-2", "b!")]));
    assert_eq!(contents(folder.path()), expected);
    assert!(written.warnings[0].contains("kept as system-2/b.pmc.edited-2"), "{written:?}");
}

#[test]
fn a_kill_at_any_step_of_the_exchange_is_undone_by_the_next_export() {
    for steps in 0..=first().len() + second().len() {
        let folder = exported();
        let killed = draft(folder.path(), &second());
        let Places { new, old, pending, .. } = &killed.places;
        fs::write(pending, serde_json::to_vec(&*killed.files()).unwrap()).unwrap();
        let out = first().into_keys().map(|name| (name, folder.path(), old.as_path()));
        let into = second().into_keys().map(|name| (name, new.as_path(), folder.path()));
        for (name, from, to) in out.chain(into).take(steps) {
            move_file(&name, from, to).unwrap();
        }
        // As when the process dies: the lock goes, and nothing is tidied.
        killed.lock.as_ref().unwrap().unlock().unwrap();
        std::mem::forget(killed);

        drop(OutputFolder::open(folder.path(), PLAN).unwrap());
        assert_eq!(contents(folder.path()), first(), "after {steps} steps");
    }
}

#[test]
fn a_failure_within_the_exchange_brings_the_earlier_export_back() {
    let folder = exported();
    let failing = draft(folder.path(), &second());
    fs::remove_file(failing.places.new.join("plan.json")).unwrap();
    let error = failing.commit().unwrap_err();
    assert_eq!(error.file(), Some(folder.path().join("plan.json").as_path()));
    assert_eq!(contents(folder.path()), first());
}

#[test]
fn undoing_an_exchange_leaves_no_new_file_where_the_user_had_deleted_the_old() {
    let folder = exported();
    fs::remove_file(folder.path().join("system-1/a.pmc")).unwrap();
    let failing = draft(folder.path(), &second());
    fs::remove_file(failing.places.new.join("plan.json")).unwrap();
    assert!(failing.commit().is_err());
    assert!(!folder.path().join("system-1/a.pmc").exists());
}

#[test]
fn a_second_export_to_the_same_folder_is_refused_and_harms_nothing() {
    let folder = exported();
    let running = draft(folder.path(), &second());
    let error = OutputFolder::open(folder.path(), PLAN).err().unwrap();
    assert!(error.to_string().contains("another export"), "{error}");
    running.commit().unwrap();
    assert_eq!(contents(folder.path()), second());
}

#[test]
fn a_manifest_cannot_claim_files_outside_its_folder() {
    let parent = tempfile::tempdir().unwrap();
    let (folder, outside) = (parent.path().join("out"), parent.path().join("outside"));
    fs::write(&outside, "mine").unwrap();
    let entry = Entry {
        fingerprint: Fingerprint::of_file(&outside).unwrap(),
        owner: PLAN.into(),
        basis: None,
    };
    let claims = Manifest::from(
        ["../outside", outside.to_str().unwrap()].map(|it| (it.into(), entry.clone())),
    );
    let json = serde_json::to_vec(&claims).unwrap();
    crate::files::write_atomically(&folder.join(MANIFEST), &json).unwrap();
    draft(&folder, &first()).commit().unwrap();
    assert_eq!(fs::read(outside).unwrap(), b"mine");
}

#[cfg(unix)]
#[test]
fn nothing_is_written_or_removed_behind_a_link() {
    let (folder, elsewhere) = (exported(), tempfile::tempdir().unwrap());
    let moved = elsewhere.path().join("system-1");
    fs::rename(folder.path().join("system-1"), &moved).unwrap();
    std::os::unix::fs::symlink(&moved, folder.path().join("system-1")).unwrap();

    assert!(draft(folder.path(), &second()).commit().is_err());
    draft(folder.path(), &files(&[("plan.json", "3")])).commit().unwrap();
    assert_eq!(contents(&moved), files(&[("a.pmc", "a1")]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_with_its_cure_and_the_earlier_export_stays() {
    let folder = exported();
    let failing = draft(folder.path(), &files(&[("same", "s")]));
    std::os::unix::fs::symlink("/dev/full", failing.places.new.join("plan.json")).unwrap();
    let error = failing.write("plan.json", "2").unwrap_err();
    drop(failing);
    assert!(error.to_string().contains("free some space"), "{error}");
    assert_eq!(contents(folder.path()), first());
}
