//! Phase 1: the fewest measurement points that represent the turbines.

use crate::geometry::Xyz;

/// A turbine on the site.
#[derive(Debug, Clone, PartialEq)]
pub struct Turbine {
    pub name: String,
    /// Of the hub.
    pub position: Xyz,
    pub hub_height_m: f64,
    /// The existing mast that already represents it.
    pub mast: Option<String>,
}

/// A place where the wind is to be measured.
#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    pub name: String,
    pub position: Xyz,
    /// Above the ground.
    pub height_m: f64,
    /// Indices of the turbines that it represents. No turbine has two points.
    pub turbines: Vec<usize>,
    /// The search for lidar positions must measure it if that can be done.
    pub required: bool,
}

/// The result of phase 1.
#[derive(Debug, Clone, PartialEq)]
pub struct Cover {
    pub turbines: Vec<Turbine>,
    /// Those derived from the turbines, then the user's own that are not switched off.
    pub points: Vec<Point>,
    /// `None` unless the points come from a disc cover.
    pub proof: Option<CoverProof>,
    pub warnings: Vec<String>,
}

/// How good a disc cover is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CoverProof {
    pub discs: usize,
    /// No cover has fewer discs.
    pub lower_bound: usize,
    /// What the paper's greedy method needs.
    pub greedy_discs: usize,
}

impl CoverProof {
    pub fn is_proven(&self) -> bool {
        self.discs == self.lower_bound
    }
}
