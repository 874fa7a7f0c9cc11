//! Round numbers for scale bars, axes and contours.

/// The largest of 1, 2 or 5 times a power of ten that is at most `length`: for scale bars and ticks.
pub fn round_step(length: f64) -> f64 {
    let decade = 10_f64.powf(length.log10().floor());
    [5.0, 2.0].into_iter().map(|step| step * decade).find(|&step| step <= length).unwrap_or(decade)
}

/// The multiples of `step` from `min` to `max`.
pub fn ticks(min: f64, max: f64, step: f64) -> impl Iterator<Item = f64> {
    ((min / step).ceil() as i64..=(max / step).floor() as i64).map(move |tick| tick as f64 * step)
}
