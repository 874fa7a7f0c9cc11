//! The wind rose.

/// How often the wind comes from each direction.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WindRose {
    /// Of equal sectors, clockwise, the first centred on true north. They sum to 1.
    pub shares: Vec<f64>,
    /// Above ground, where the files say.
    pub height_m: Option<f64>,
    /// The files and what was taken from them, for a caption.
    pub source: String,
    pub warnings: Vec<String>,
}

impl WindRose {
    /// The true direction of each sector's centre, and its share.
    pub fn sectors(&self) -> impl Iterator<Item = (f64, f64)> {
        let width_deg = 360.0 / self.shares.len() as f64;
        self.shares.iter().enumerate().map(move |(i, &share)| (i as f64 * width_deg, share))
    }
}
