//! GDAL writes to memory, and the draft writes to disk: GDAL does not report every failed write,
//! and a full disk must never pass for a finished file.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use gdal::vsi;

use crate::error::Result;

/// A file in GDAL's memory, freed when this is dropped.
pub struct MemoryFile {
    path: String,
}

impl MemoryFile {
    pub fn new(extension: &str) -> Self {
        static CREATED: AtomicU64 = AtomicU64::new(0);
        Self { path: format!("/vsimem/export-{}.{extension}", CREATED.fetch_add(1, Relaxed)) }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    /// The content, once GDAL has closed the file.
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        vsi::get_vsi_mem_file_bytes_owned(&self.path).map_err(super::cannot_encode)
    }
}

impl Drop for MemoryFile {
    fn drop(&mut self) {
        // The file is gone already if its content was taken.
        let _ = vsi::unlink_mem_file(&self.path);
    }
}
