//! Points that move, against brute force over the same positions.

use super::*;
use crate::placement::PointFit;
use crate::points::{self, Cover, Movable};
use crate::project::{self, Measurement};

/// A few turbines on the rolling ground of [`Case::random`].
fn farm(seed: u64, hub_heights_m: &[f64], limit_m: Option<f64>) -> (Case, Cover, Measurement) {
    let (mut case, mut rng) = (Case::random(seed, 0), fastrand::Rng::with_seed(seed));
    case.limits.range_m = 600.0;
    let turbine = |number: usize| {
        let Xy { x, y } = at(200.0 + rng.f64() * 1300.0, 200.0 + rng.f64() * 900.0);
        let hub_height_m = Some(hub_heights_m[number % hub_heights_m.len()]);
        project::Turbine { name: format!("T{number}"), x, y, hub_height_m, z: None }
    };
    let turbines: Vec<_> = (0..7).map(turbine).collect();
    let measurement = Measurement {
        radius_m: Some(180.0),
        max_height_difference_m: limit_m,
        ..Measurement::default()
    };
    let cover =
        points::cover(&turbines, &measurement, &[], &case.site.orography, &Progress::default())
            .unwrap();
    (case.points, case.turbines) = (cover.points.clone(), cover.turbines.clone());
    (case, cover, measurement)
}

fn turbines_of<'a>(points: impl IntoIterator<Item = &'a Point>) -> usize {
    points.into_iter().flat_map(|point| &point.turbines).collect::<HashSet<_>>().len()
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn the_best_pair_is_that_of_brute_force_over_the_positions(seed: u64, with_tolerance: bool) {
        let (mut case, cover, measurement) = farm(seed, &[40.0], None);
        case.placement.tolerance_m = if with_tolerance { 100.0 } else { 0.0 };
        let (ground, progress) = (case.site.orography.clone(), Progress::default());
        let movable = Movable::of(&cover, &measurement, &[], &ground).unwrap();
        let (scene, fixed) = (case.scene(), case.best(1));
        let reach = Reach::of_moving_points(&scene, &movable, &progress)?;
        let found = best_systems(&reach, 1, Thoroughness::Full, &progress)?;
        let anywhere = most_turbines_anywhere(&scene, &movable, &[], 1, &progress)?;

        case.points = reach.points;
        let turbines = |a: &Beams, b: &Beams| turbines_of(case.measured(a, b).iter().map(|&(p, _)| &case.points[p]));
        let most = pairs(&case.places()).map(|(a, b)| turbines(&a.1, &b.1)).max().unwrap_or(0);
        let got = found.systems.first().map_or(0, |s| turbines(&case.beams_at(s[0]), &case.beams_at(s[1])));
        prop_assert_eq!((got, found.most_turbines, found.proven), (most, most, true));
        prop_assert!(fixed.most_turbines <= most && most <= anywhere);
    }

    #[test]
    fn fitted_points_are_measured_and_keep_the_radius_the_height_limit_and_the_mean_hub_height(
        seed: u64,
        is_mixed: bool,
        limit_m in prop::option::of(6.0..20.0),
    ) {
        let (mut case, cover, measurement) = farm(seed, if is_mixed { &[34.0, 40.0, 46.0] } else { &[40.0] }, limit_m);
        case.placement.tolerance_m = 20.0;
        let (ground, progress) = (case.site.orography.clone(), Progress::default());
        let movable = Movable::of(&cover, &measurement, &[], &ground).unwrap();
        let scene = case.scene();
        let found = best_systems(&Reach::of_moving_points(&scene, &movable, &progress)?, 1, Thoroughness::Quick, &progress)?;
        let sites = &found.systems[0];
        let lidars = vec![scene.lidar_at(sites[0])?, scene.lidar_at(sites[1])?];
        case.points = PointFit::new(&scene, &movable, &[lidars], &progress)?.points(&[usize::MAX])?;

        prop_assert_eq!(case.score_at(sites).0[1..].to_vec(), [turbines_of(&case.points), case.points.len()]);
        prop_assert!(turbines_of(&case.points) >= found.most_turbines - usize::from(is_mixed));
        for point in &case.points {
            let offsets = cover.offsets(point).unwrap();
            prop_assert!(offsets.distance_m <= 180.001 && offsets.height_difference_m <= limit_m.unwrap_or(99.0) + 0.001);
            let hubs_m: f64 = point.turbines.iter().map(|&turbine| cover.turbines[turbine].hub_height_m).sum();
            let above_ground_m = point.position.z - ground.bilinear(point.position.xy()).unwrap();
            prop_assert!((above_ground_m - hubs_m / point.turbines.len() as f64).abs() < 1e-9);
        }
    }
}
