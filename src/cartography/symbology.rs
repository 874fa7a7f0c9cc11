//! From a cell's value to its colour.

/// Red, green, blue and opacity, not premultiplied.
pub type Rgba = [u8; 4];

const CLEAR: Rgba = [0; 4];

/// A layer's colours and its legend.
#[derive(Debug, Clone)]
pub enum Symbology {
    Ramp(Ramp),
    /// By ascending value. Other values are transparent.
    Classes(Vec<Swatch>),
}

/// One class of a legend.
#[derive(Debug, Clone, PartialEq)]
pub struct Swatch {
    pub value: u16,
    pub colour: Rgba,
    pub label: String,
}

/// Colours that run evenly from `min` to `max`. Values below `min` are transparent.
#[derive(Debug, Clone)]
pub struct Ramp {
    pub min: f32,
    pub max: f32,
    /// "m", "m/s" or "points".
    pub unit: &'static str,
    /// How many decimals a label needs.
    pub decimals: usize,
    colours: Vec<Rgba>,
}

impl Ramp {
    /// Takes the colours from the share `from` of `gradient` to the share `to`.
    pub(super) fn new(
        (min, max): (f32, f32),
        (unit, decimals): (&'static str, usize),
        (gradient, from, to): (colorous::Gradient, f64, f64),
    ) -> Self {
        let colour = |step: u8| {
            let colorous::Color { r, g, b } =
                gradient.eval_continuous(from + (to - from) * f64::from(step) / 255.0);
            [r, g, b, 255]
        };
        Self { min, max: max.max(min), unit, decimals, colours: (0..=255).map(colour).collect() }
    }

    /// The colour `share` of the way from `min` to `max`.
    pub fn at_share(&self, share: f32) -> Rgba {
        self.colours[(share.clamp(0.0, 1.0) * 255.0 + 0.5) as usize]
    }

    pub fn colour(&self, value: f32) -> Rgba {
        match value {
            _ if value >= self.max => self.at_share(1.0),
            _ if value >= self.min => self.at_share((value - self.min) / (self.max - self.min)),
            _ => CLEAR,
        }
    }
}

impl Symbology {
    pub fn colour(&self, value: f32) -> Rgba {
        match self {
            Self::Ramp(ramp) => ramp.colour(value),
            Self::Classes(swatches) => (swatches.iter())
                .find(|swatch| f32::from(swatch.value) == value)
                .map_or(CLEAR, |swatch| swatch.colour),
        }
    }

    /// The colour of every whole value from 0 to the highest that has one: a colour table.
    pub fn palette(&self) -> Vec<Rgba> {
        let highest = match self {
            Self::Ramp(ramp) => ramp.max as u16,
            Self::Classes(swatches) => swatches.last().map_or(0, |swatch| swatch.value),
        };
        (0..=highest).map(|value| self.colour(f32::from(value))).collect()
    }
}
