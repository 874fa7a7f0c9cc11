//! The real app, driven by clicks and keys.

mod driver;
mod files;
mod placing;
mod typing;
