//! The `cpt` program, run as scripts run it. One test binary, because each takes long to link.
#![cfg(test)]

mod bad_input;
mod check;
mod commands;
mod convert;
mod inputs;
#[cfg(unix)]
mod nothing_lost;
mod place;
mod pointing;
mod real_sites;
mod sandbox;
mod speed;
