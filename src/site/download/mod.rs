//! The public sources, and the cache that lets a project open offline.

use crate::error::Error;

/// Where downloads come from and where they are kept.
#[derive(Debug, Clone)]
pub struct Network;

impl Network {
    pub fn from_env() -> Self {
        Self
    }

    /// Makes no request and has no cache.
    #[cfg(any(test, feature = "bench"))]
    pub fn offline() -> Self {
        Self
    }

    pub(super) fn refusal(&self) -> Error {
        Error::new("this source is not in the cache", "name a local raster file")
    }
}
