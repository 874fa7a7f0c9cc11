//! How a layer looks, the same in the window and in every export.
