//! Vector (SIMD) instructions on a *group* of sixteen neighbouring cells of a row, one in each *lane*.
//!
//! The vectors hold single precision. Every comparison allows for its rounding, and leaves a cell
//! that is too close to call to the exact rule, so no result depends on the processor.
//!
//! A function that takes a [`Simd`] token must be inlined into the caller that chose the
//! instruction set, or else enter it again with [`hot_loop!`].

use std::ops::Range;

use fearless_simd::{Level, f32x16, prelude::*};

/// The cells in a group. Groups start at multiples of this, so none straddles a word of a mask.
pub const LANES: usize = 16;
/// A bit for each cell of a group.
pub const ALL_LANES: u64 = (1 << LANES) - 1;
/// A bound on the error of a short calculation in single precision, as a share of the sum of its
/// terms' sizes: sixteen roundings.
pub const ROUNDING: f32 = 8.0 * f32::EPSILON;

/// The instruction set to compute with: the processor's best, unless a test has chosen another.
pub fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = every_level::CHOSEN.get() {
        return level;
    }
    Level::new()
}

/// The first column of each group that holds any of the `columns`.
#[inline(always)]
pub fn group_starts(columns: &Range<usize>) -> impl Iterator<Item = usize> + use<> {
    (columns.start / LANES..columns.end.div_ceil(LANES)).map(|group| group * LANES)
}

/// The lanes of the group at `start` that lie within `columns`.
#[inline(always)]
pub fn within(start: usize, columns: &Range<usize>) -> u64 {
    if columns.start <= start && start + LANES <= columns.end {
        return ALL_LANES;
    }
    let before = |column: usize| (1 << column.saturating_sub(start).min(LANES)) - 1;
    before(columns.end) & !before(columns.start)
}

/// Runs a hot loop as a function of its own, so that it has the registers to itself.
macro_rules! hot_loop {
    ($simd:expr, $work:expr) => {
        $crate::layers::lanes::out_of_line(
            $simd,
            #[inline(always)]
            || $work,
        )
    };
}
pub(super) use hot_loop;

#[inline(never)]
pub fn out_of_line<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}

/// Asks the processor to fetch a value that is about to be read, and that it would not foresee.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn prefetch<S: Simd>(simd: S, address: *const f32) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn fetch(_sse2: Sse2, address: *const f32) {
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }
    );
    if let Some(sse2) = simd.level().as_sse2() {
        fetch(sse2, address);
    }
}

/// Stable Rust has no such hint for other processors.
#[cfg(not(target_arch = "x86_64"))]
pub fn prefetch<S: Simd>(_simd: S, _address: *const f32) {}

/// 0, 1, 2 and so on.
#[inline(always)]
pub fn lane_numbers<S: Simd, V: SimdBase<S, Element = f32>>(simd: S) -> V {
    V::from_fn(simd, |lane| lane as f32)
}

/// A fractional column, split so that distances from it keep their precision however short.
#[derive(Debug, Clone, Copy)]
pub struct ColumnOrigin {
    whole: isize,
    fraction: f32,
}

impl ColumnOrigin {
    pub fn new(column: f64) -> Self {
        Self { whole: column.round() as isize, fraction: (column - column.round()) as f32 }
    }

    /// How many cells `column` lies beyond the origin.
    #[inline(always)]
    pub fn offset(self, column: isize) -> f32 {
        (column - self.whole) as f32 - self.fraction
    }

    /// The offsets of the columns that lie `shifts` beyond `column`.
    #[inline(always)]
    pub fn offsets<S: Simd, V: SimdFloat<S, Element = f32>>(self, column: isize, shifts: V) -> V {
        shifts + (column - self.whole) as f32 - self.fraction
    }

    /// The offset of each cell of the group at `start`.
    #[inline(always)]
    pub fn group_offsets<S: Simd>(self, simd: S, start: usize) -> f32x16<S> {
        self.offsets(start as isize, lane_numbers(simd))
    }
}

#[cfg(test)]
pub mod every_level {
    use std::cell::Cell;
    use std::sync::LazyLock;

    use fearless_simd::Level;
    use rayon::{ThreadPool, ThreadPoolBuilder};

    thread_local! {
        pub(super) static CHOSEN: Cell<Option<Level>> = const { Cell::new(None) };
    }

    /// Does the work once with each instruction set that the processor has, and returns the result
    /// if they all agree.
    pub fn agreed<T: PartialEq + Send>(work: impl Fn() -> T + Sync) -> T {
        static POOLS: LazyLock<Vec<ThreadPool>> =
            LazyLock::new(|| levels().into_iter().map(threads_using).collect());
        let first = POOLS[0].install(&work);
        for pool in &POOLS[1..] {
            let level = pool.install(super::level);
            assert!(pool.install(&work) == first, "{level:?} differs from {:?}", levels()[0]);
        }
        first
    }

    fn threads_using(level: Level) -> ThreadPool {
        ThreadPoolBuilder::new().start_handler(move |_| CHOSEN.set(Some(level))).build().unwrap()
    }

    #[cfg(target_arch = "x86_64")]
    fn levels() -> Vec<Level> {
        let best = Level::new();
        let levels = [
            best.as_sse2().map(Level::Sse2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_avx2().map(Level::Avx2),
            best.as_avx512().map(Level::Avx512),
        ];
        levels.into_iter().flatten().collect()
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn levels() -> Vec<Level> {
        vec![Level::new()]
    }

    #[test]
    fn the_work_is_dispatched_to_each_level_in_turn() {
        let used = std::sync::Mutex::new(Vec::new());
        agreed(|| {
            let name =
                fearless_simd::dispatch!(super::level(), simd => std::any::type_name_of_val(&simd));
            used.lock().unwrap().push(name);
        });
        let mut used = used.into_inner().unwrap();
        used.dedup();
        assert_eq!(used.len(), levels().len(), "{used:?}");
    }
}
