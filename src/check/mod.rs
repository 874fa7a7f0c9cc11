//! Holds what the lidars measured against the plan, and reconstructs the wind.
//!
//! The rays pass once, in the order of their time (`pass`). Each adds to the sums of its beam
//! (`record`), and every ten minutes the lidars' samples are paired into wind vectors (`wind`).
//! No ray is kept. The `findings` are then judged from the sums.

mod findings;
pub mod invented;
mod lessons;
mod outcome;
mod output;
mod pairing;
mod pass;
mod planned;
pub mod plots;
mod record;
mod run;
mod statistics;
#[cfg(test)]
mod tests;
mod wind;
pub mod wording;

pub use findings::{Finding, Lesson};
pub use outcome::{Health, Outcome};
pub use output::write;
pub use run::{check, require_data};
