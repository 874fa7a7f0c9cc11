//! Reading within a size limit, and writing so that a crash leaves the old file or the new one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// The largest layout, record or project file.
pub const MAX_FILE_BYTES: u64 = 50_000_000;

/// Reads a whole file, refusing one over [`MAX_FILE_BYTES`] before allocating for it.
pub fn read_limited(path: &Path) -> Result<Vec<u8>> {
    let failed = |source| Error::io("read", path, &source);
    let metadata = fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        return Err(Error::new("this is not an ordinary file", "name a file").in_file(path));
    }
    if metadata.len() > MAX_FILE_BYTES {
        let problem = format!(
            "the file holds {} MB, more than the limit of {} MB",
            metadata.len().div_ceil(1_000_000),
            MAX_FILE_BYTES / 1_000_000
        );
        return Err(
            Error::new(problem, "check that it is the right file, or shorten it").in_file(path)
        );
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes))
        .map_err(failed)?;
    Ok(bytes)
}

/// Replaces `path` with `bytes` in one step, creating its folder and keeping its permissions.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_with(path, |mut file| {
        file.write_all(bytes).map_err(|source| Error::io("write", path, &source))
    })
}

/// As [`write_atomically`], for a file that is too large to hold in memory.
pub fn replace_with(path: &Path, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let failed = |source| Error::io("write", path, &source);
    let folder = folder_of(path);
    fs::create_dir_all(folder).map_err(failed)?;
    // Opened as any new file is, so that it gets the usual permissions and not tempfile's 0600.
    let draft = tempfile::Builder::new()
        .prefix(".cpt-")
        .make_in(folder, |draft| File::create_new(draft))
        .map_err(failed)?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions()).map_err(failed)?;
    }
    write(draft.as_file())?;
    write_to_disk(draft.as_file(), &[]).map_err(failed)?;
    draft.persist(path).map(drop).map_err(|error| failed(error.error))
}

/// Writes, and waits until the disk has the bytes. A full network drive may say so only then.
pub fn write_to_disk(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    file.sync_all().or_else(|error| match error.kind() {
        // The file system has no way to wait.
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}

/// The folder that holds `file`: "." for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_replaces_the_file_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/campaign.toml");
        write_atomically(&path, b"old").unwrap();
        write_atomically(&path, b"new").unwrap();
        assert_eq!(read_limited(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder_of(&path)).unwrap().count(), 1);
    }

    /// Runs itself again under a file size limit, whose signal kills it part way through the write.
    #[test]
    #[cfg(unix)]
    fn a_kill_during_a_write_leaves_the_old_file() {
        const VICTIM: &str = "CPT_TEST_FILE_TO_WRITE";
        if let Some(path) = std::env::var_os(VICTIM) {
            return write_atomically(Path::new(&path), &[b'x'; 100_000]).unwrap();
        }
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("campaign.toml");
        fs::write(&path, "old").unwrap();
        let mut again = std::process::Command::new("sh");
        again
            .args(["-c", "ulimit -c 0; ulimit -f 8; exec \"$0\" a_kill_during_a_write"])
            .arg(std::env::current_exe().unwrap());
        assert_eq!(again.env(VICTIM, &path).output().unwrap().status.code(), None);
        assert_eq!(fs::read(&path).unwrap(), b"old");
    }

    /// Neither device can be synchronised.
    #[test]
    #[cfg(target_os = "linux")]
    fn a_file_that_cannot_be_waited_for_is_no_failure_but_a_full_one_is() {
        let write = |device| write_to_disk(&File::create(device).unwrap(), b"plan");
        write("/dev/null").unwrap();
        assert_eq!(write("/dev/full").unwrap_err().kind(), io::ErrorKind::StorageFull);
    }

    #[test]
    fn a_file_over_the_limit_is_refused_by_name() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
        let error = read_limited(file.path()).unwrap_err();
        assert_eq!(error.file(), Some(file.path()));
        assert!(error.to_string().contains("limit of 50 MB"), "{error}");
    }
}
