//! Small statistics that the check needs in several places.

/// `part` of `whole`, from 0 to 1; 0 of nothing.
pub fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { (part as f64 / whole as f64).min(1.0) }
}

/// A mean that is built up value by value.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Mean {
    sum: f64,
    pub count: u64,
}

impl Mean {
    pub fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
    }

    pub fn merge(&mut self, other: Self) {
        self.sum += other.sum;
        self.count += other.count;
    }

    /// NaN without a value.
    pub fn value(self) -> f64 {
        self.sum / self.count as f64
    }
}

impl FromIterator<f64> for Mean {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut mean = Self::default();
        values.into_iter().for_each(|value| mean.add(value));
        mean
    }
}

/// Pearson's coefficient; 0 where either side never changes.
pub fn correlation(pairs: &[(f64, f64)]) -> f64 {
    let mean_x = pairs.iter().map(|pair| pair.0).collect::<Mean>().value();
    let mean_y = pairs.iter().map(|pair| pair.1).collect::<Mean>().value();
    let [mut xx, mut xy, mut yy] = [0.0; 3];
    for (x, y) in pairs.iter().map(|(x, y)| (x - mean_x, y - mean_y)) {
        (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
    }
    if xx * yy > 0.0 { xy / (xx * yy).sqrt() } else { 0.0 }
}
