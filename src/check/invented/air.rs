//! Invented weather: smooth in time, and the same for every lidar that looks at it.

const HOUR_S: f64 = 3600.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Air {
    pub seed: u64,
    /// What the weather varies round. The direction is from true north.
    pub speed_mps: f64,
    pub direction_deg: f64,
    /// 0 for air that never changes, 1 for an ordinary day.
    pub changeable: f64,
    /// The size of gusts, as a share of the speed.
    pub gusts: f64,
}

impl Air {
    /// The air's motion at a point, to true east and north.
    pub fn wind_mps(&self, time_s: f64, point: usize) -> [f64; 2] {
        let speed_mps = self.speed_mps * (1.0 + 0.3 * self.weather(1, time_s));
        let from_deg = self.direction_deg + 25.0 * self.weather(2, time_s);
        let (east, north) = from_deg.to_radians().sin_cos();
        let gust =
            |axis: u64| self.gusts * self.wander(10 + 2 * point as u64 + axis, time_s / 20.0);
        [speed_mps * (gust(0) - east), speed_mps * (gust(1) - north)]
    }

    /// How much more signal the air returns than usual.
    pub fn haze_db(&self, time_s: f64) -> f64 {
        2.0 * self.weather(3, time_s)
    }

    /// Mostly between −1 and 1.
    fn weather(&self, topic: u64, time_s: f64) -> f64 {
        let slow = self.wander(topic, time_s / (2.3 * HOUR_S));
        self.changeable * (0.8 * slow + 0.3 * self.wander(topic + 4, time_s / 700.0))
    }

    /// A smooth curve through a random value from −1 to 1 at each whole `step`.
    fn wander(&self, topic: u64, step: f64) -> f64 {
        let knot = |step: f64| {
            let stream = fastrand::Rng::with_seed(self.seed ^ (topic << 40)).u64(..);
            2.0 * fastrand::Rng::with_seed(stream ^ step.to_bits()).f64() - 1.0
        };
        let (before, share) = (step.floor(), step - step.floor());
        let ease = share * share * (3.0 - 2.0 * share);
        knot(before) * (1.0 - ease) + knot(before + 1.0) * ease
    }
}
