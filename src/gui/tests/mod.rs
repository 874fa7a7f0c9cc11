//! The real app, driven by clicks and keys.

mod check;
mod driver;
mod files;
mod freshness;
mod placing;
mod pointing;
mod reading;
mod searching;
mod site;
mod speed;
mod typing;
