//! A raster that is copied only when one of its holders changes it.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use crate::geometry::Raster;

/// A clone shares the values. A mesh can take 256 MB, and most sites never change their copy.
///
/// Each mutable use checks for other holders, so a loop should borrow the raster once.
#[derive(Debug, Clone, PartialEq)]
pub struct SharedRaster<T>(Arc<Raster<T>>);

impl<T> From<Raster<T>> for SharedRaster<T> {
    fn from(raster: Raster<T>) -> Self {
        Self(Arc::new(raster))
    }
}

impl<T> Deref for SharedRaster<T> {
    type Target = Raster<T>;

    fn deref(&self) -> &Raster<T> {
        &self.0
    }
}

impl<T: Clone> DerefMut for SharedRaster<T> {
    fn deref_mut(&mut self) -> &mut Raster<T> {
        Arc::make_mut(&mut self.0)
    }
}
