use super::super::echo::{Echo, Scan};
use super::*;
use crate::measured::{Gate, Logs, Ray, Reading};
use crate::progress::Progress;

/// Rows of 41 rays in steps of 0.02° round `centre_deg`, in moving air. `target_db` gives the
/// strength of something at `range_m`, from the angles off the centre.
pub fn raster(
    centre_deg: [f64; 2],
    range_m: f64,
    speed_mps: f32,
    target_db: impl Fn(f64, f64) -> f64,
) -> Vec<Ray> {
    let mut random = fastrand::Rng::with_seed(1);
    let ray = |index: i32| {
        let [across_deg, up_deg] =
            [index % 41 - 20, index / 41 - 15].map(|step| 0.02 * f64::from(step));
        let gate = |gate: i32| {
            let gate_m = range_m.round() + 20.0 * f64::from(gate) - 6.0;
            let air_db = -20.0 + normal(&mut random);
            let echo_db = target_db(across_deg, up_deg) - ((gate_m - range_m) / 15.0).powi(2);
            let speed_mps = if echo_db > air_db { speed_mps } else { 6.0 };
            Gate::new(gate_m as f32, speed_mps, echo_db.max(air_db) as f32)
        };
        let end_s = 1.7e9 + f64::from(index);
        Ray {
            start_s: end_s - 1.0,
            end_s,
            azimuth_deg: (centre_deg[0] + across_deg).rem_euclid(360.0),
            elevation_deg: centre_deg[1] + up_deg,
            gates: (-4..=4).map(gate).collect(),
            winds: Vec::new(),
        }
    };
    (0..41 * 31).map(ray).collect()
}

pub fn spot(across_deg: f64, up_deg: f64) -> impl Fn(f64, f64) -> f64 {
    move |x, y| 10.0 - ((x - across_deg).hypot(y - up_deg) / 0.015).powi(2)
}

/// A mast whose foot is brighter than its top.
fn mast(across_deg: f64, top_deg: f64) -> impl Fn(f64, f64) -> f64 {
    move |x, y| if y < top_deg { spot(across_deg, y)(x, y) - 15.0 * (y + 0.3) } else { -99.0 }
}

fn echo(rays: &[Ray], range_m: f64) -> Result<Echo> {
    let mut scan = Scan::new(range_m);
    rays.iter().try_for_each(|ray| scan.add(ray))?;
    scan.echo()
}

#[test]
fn a_spot_is_found_between_the_rays_across_north_and_beside_a_weaker_one() {
    let two = |x, y| spot(0.113, -0.047)(x, y).max(spot(-0.25, 0.2)(x, y) - 4.0);
    let found = echo(&raster([359.9, 2.0], 1500.0, 0.1, two), 1480.0).unwrap();
    assert!(
        turn_deg(found.azimuth_deg, 0.013).abs() < 0.002
            && (found.elevation_deg - 1.953).abs() < 0.002
    );
    assert!((found.range_m - 1500.0).abs() < 1.0 && !found.is_top, "{found:?}");
}

#[test]
fn of_a_mast_the_top_is_taken_and_not_the_brightest_place() {
    let found = echo(&raster([120.0, -0.1], 900.0, 0.0, mast(-0.071, 0.105)), 900.0).unwrap();
    assert!(
        (found.azimuth_deg - 119.929).abs() < 0.002 && (found.elevation_deg - 0.005).abs() < 0.01
    );
    assert!(found.is_top && (found.uncertainty_deg - 0.0058).abs() < 1e-4, "{found:?}");
}

#[test]
fn a_scan_that_does_not_show_the_target_says_why() {
    let scan =
        |speed_mps, target: &dyn Fn(f64, f64) -> f64| raster([10.0, 2.0], 900.0, speed_mps, target);
    let cases = [
        (scan(4.0, &spot(0.0, 0.0)), 900.0, "no echo that stands still"),
        (scan(0.0, &|_, _| -99.0), 900.0, "no echo that stands still"),
        (scan(0.0, &spot(0.0, 0.0)), 2000.0, "no gate within 100 m"),
        (scan(0.0, &spot(0.41, 0.0)), 900.0, "edge of the scan"),
        (scan(0.0, &mast(0.0, 0.5)), 900.0, "edge of the scan"),
        (scan(0.0, &|_, y| if y < 0.0 { 10.0 } else { -99.0 }), 900.0, "edge of the scan"),
        (scan(0.0, &spot(0.0, -0.3))[..41].to_vec(), 900.0, "both azimuth and elevation"),
    ];
    for (rays, range_m, words) in cases {
        let error = echo(&rays, range_m).unwrap_err();
        assert!(error.to_string().contains(words), "{words}: {error}");
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn a_real_sweep_past_a_hard_target_is_refused_because_it_has_one_elevation() {
    let (folder, progress) =
        (crate::testing::reference_data("measured/windscanner/ws3"), Progress::default());
    let logs = Logs::open(&[folder], &Reading::default(), &progress).unwrap();
    let rays: Vec<Ray> = logs.rays(&progress).map(Result::unwrap).collect();
    assert!(echo(&rays, 400.0).unwrap_err().to_string().contains("both azimuth and elevation"));
}
