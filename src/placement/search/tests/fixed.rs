//! Points that stay where they are.

use super::*;

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_best_pair_is_that_of_brute_force(seed: u64, points in 1..12_usize) {
        Case::random(seed, points).assert_best_pair_matches_brute_force();
    }

    #[test]
    fn the_best_pair_honours_margins_and_end_stops(seed: u64, first_deg in -180.0..180.0) {
        let mut case = Case::random(seed, 8);
        case.limits.clearance_m = Some(4.0);
        case.limits.eye_safe_height_m = Some(7.0);
        case.instrument.azimuth_range_deg = Some([first_deg, first_deg + 200.0]);
        case.instrument.north = North::True;
        case.assert_best_pair_matches_brute_force();
    }

    #[test]
    fn the_best_pair_holds_within_the_tolerance_and_keeps_off_the_turbines(
        seed: u64,
        tolerance_m in prop::sample::select(&[30.0, 70.0, 100.0][..]),
    ) {
        let mut case = Case::random(seed, 7);
        (case.placement.tolerance_m, case.placement.turbine_distance_m) = (tolerance_m, 260.0);
        let under = |point: &Point| Turbine { name: String::new(), position: point.position, hub_height_m: 40.0, mast: None };
        case.turbines = case.points.iter().map(under).collect();
        let found = case.assert_best_pair_matches_brute_force();
        let places = case.places();
        prop_assert!(found.systems.concat().iter().all(|site| places.iter().any(|(place, _)| place == site)));
    }

    #[test]
    fn the_best_pair_honours_the_uncertainty_ceiling(seed: u64, ceiling_mps in 0.1..0.2, one_wind: bool) {
        let mut case = Case::random(seed, 6);
        let wind = Wind { direction_deg: one_wind.then_some(250.0), ..Wind::default() };
        let errors = InputUncertainty { vertical_wind_mps: 0.3, ..InputUncertainty::default() };
        case.uncertainty = UncertaintyModel::new(&wind, &errors, None, 0.0);
        case.limits.max_uncertainty_mps = Some(ceiling_mps);
        case.assert_best_pair_matches_brute_force();
    }

    #[test]
    fn each_choice_is_the_best_that_differs_from_those_before(seed: u64) {
        let case = Case::random(seed, 6);
        let found = case.with_reach(|reach, progress| choices(reach, 4, 300.0, Thoroughness::Full, progress));
        prop_assert_eq!(found.len(), 4);
        prop_assert_eq!(&found[0], &case.best(1));
        for (index, choice) in found.iter().enumerate() {
            let differs = |sites: [Xy; 2]| found[..index].iter().all(|earlier| {
                sites.iter().any(|new| earlier.systems[0].iter().all(|old| old.distance_m(*new) >= 300.0))
            });
            let sites = &choice.systems[0];
            prop_assert!(differs([sites[0], sites[1]]));
            assert_same(case.score_at(sites), case.brute_force(differs));
        }
    }

    #[test]
    fn the_best_partner_and_single_lidar_are_those_of_brute_force(seed: u64, x in 300.0..1400.0) {
        let case = Case::random(seed, 9);
        let (scene, places) = (case.scene(), case.places());
        let pinned = scene.lidar_at(at(x, 633.0))?;
        let own = case.beams_at(pinned.position.xy());
        let partner = case.with_reach(|reach, progress| best_partner(reach, &pinned, Thoroughness::Full, progress));
        let score = partner.systems.first().map(|sites| case.score(&own, &case.beams_at(sites[0])));
        assert_same(score.unwrap_or_default(), best_of(places.iter().map(|(_, b)| case.score(&own, b))));

        let reached = |beams: &Beams| case.counts((0..beams.len()).filter(|&p| beams[p].is_some()));
        let single = case.with_reach(best_single);
        let most = places.iter().map(|(_, beams)| reached(beams)).max();
        prop_assert_eq!(Some(reached(&case.beams_at(single.systems[0][0]))), most);
    }

    #[test]
    fn two_systems_beat_one_and_are_proven_only_if_no_two_do_better(seed: u64) {
        let case = Case::random(seed, 10);
        let places = case.places();
        let bits = |a: &Beams, b: &Beams| case.measured(a, b).iter().map(|(p, _)| 1 << p).sum();
        let sets: HashSet<u32> = pairs(&places).map(|(a, b)| bits(&a.1, &b.1)).collect();
        let counts = |set: u32| case.counts((0..10).filter(|point| set >> point & 1 == 1));
        let most = sets.iter().flat_map(|a| sets.iter().map(move |b| counts(a | b))).max().unwrap();

        let found = case.best(2);
        let each = found.systems.iter().map(|s| bits(&case.beams_at(s[0]), &case.beams_at(s[1])));
        let together = counts(each.fold(0, |all, set| all | set));
        prop_assert!(together >= case.brute_force(|_| true).0);
        prop_assert!(together == most || !found.proven);
        prop_assert!(most[1] <= found.most_turbines);
    }

    #[test]
    fn a_point_is_unreachable_exactly_when_no_pair_measures_it(seed: u64) {
        let mut case = Case::random(seed, 10);
        (case.limits.range_m, case.limits.max_elevation_deg) = (450.0, 4.0);
        let places = case.places();
        let measured: HashSet<usize> =
            pairs(&places).flat_map(|(a, b)| case.measured(&a.1, &b.1)).map(|(p, _)| p).collect();
        let listed: Vec<usize> =
            unreachable(&case.scene(), &case.layers(), &Progress::default())?.iter().map(|u| u.point).collect();
        prop_assert_eq!(listed, (0..10).filter(|p| !measured.contains(p)).collect::<Vec<_>>());
    }
}

#[test]
fn more_than_sixty_four_points_are_no_different() {
    let found = Case::random(7, 130).assert_best_pair_matches_brute_force();
    assert!(found.most_turbines > 10);
}

#[test]
fn degenerate_layouts_on_flat_ground_match_brute_force() {
    let line: Vec<_> = (0..6).map(|i| (3_650.0 + 200.0 * f64::from(i), 250.0)).collect();
    // The mesh is wider than one word of a mask.
    let across_words = [(6_350.0, 250.0), (6_350.0, 250.0), (6_500.0, 300.0)];
    for places in [&[(650.0, 250.0)][..], &across_words, &line] {
        Case::flat(70, 6, places).assert_best_pair_matches_brute_force();
    }
}

#[test]
fn nothing_is_found_where_nothing_can_be_measured() {
    let mut too_steep = Case::flat(12, 12, &[(600.0, 600.0)]);
    too_steep.limits.max_elevation_deg = 0.5;
    for case in [too_steep, Case::flat(12, 12, &[])] {
        let nothing = Found { systems: Vec::new(), proven: true, most_turbines: 0 };
        assert_eq!(case.best(3), nothing);
        assert_eq!(case.with_reach(best_single), nothing);
        assert_eq!(
            case.with_reach(|reach, progress| choices(
                reach,
                5,
                300.0,
                Thoroughness::Full,
                progress
            )),
            [nothing]
        );
    }
}

#[test]
fn of_two_mirrored_pairs_the_one_with_more_room_wins() {
    for (hump_x, clear_x) in [(350.0, 1_150.0), (950.0, 150.0)] {
        let hump = |x: f64, y: f64| if (x, y) == (hump_x, 650.0) { 15.0 } else { 0.0 };
        let mut case = Case::new(13, 13, hump);
        case.add_point(at(650.0, 650.0), 1);
        let open = [at(150.0, 650.0), at(1_150.0, 650.0), at(650.0, 150.0)];
        case.allow_only(&open);
        assert!(case.beams_at(open[0])[0].is_some() && case.beams_at(open[1])[0].is_some());
        assert!(case.best(1).systems[0].contains(&at(clear_x, 650.0)));
    }
}

#[test]
fn a_winner_that_only_the_layers_believe_in_is_not_taken() {
    let honest = Case::random(3, 7);
    let mut hopeful = honest.layers();
    hopeful.combined =
        crate::layers::PointSets::combined(&honest.site, &[&hopeful.passing[&Constraint::Range]]);
    let (scene, progress) = (honest.scene(), Progress::default());
    let reach = Reach::of_fixed_points(&scene, &hopeful.combined, &progress).unwrap();
    let found = best_systems(&reach, 1, Thoroughness::Full, &progress).unwrap();
    assert_same(honest.score_at(&found.systems[0]), honest.brute_force(|_| true));
}

#[test]
fn a_long_farm_gets_as_few_systems_as_it_needs() {
    let row: Vec<_> = (0..16).map(|i| (900.0 + 150.0 * f64::from(i), 900.0)).collect();
    let case = Case::flat(42, 18, &row);
    let per_pair = case.best(1).most_turbines;
    let found = case.best(8);
    assert_eq!(found.systems.len(), 16_usize.div_ceil(per_pair));
    assert!(found.proven);
    let each = found
        .systems
        .iter()
        .flat_map(|s| case.measured(&case.beams_at(s[0]), &case.beams_at(s[1])));
    assert_eq!(each.map(|(point, _)| point).collect::<HashSet<_>>().len(), 16);
}

#[test]
fn of_two_places_with_the_same_data_the_level_one_wins() {
    for (steep_x, level_x) in [(150.0, 1_150.0), (1_150.0, 150.0)] {
        // The ground is tilted across the beam, and keeps its height under it.
        let tilt = |x: f64, y: f64| if x == steep_x && y > 500.0 { 0.4 * (y - 650.0) } else { 0.0 };
        let mut case = Case::new(13, 13, tilt);
        case.add_point(at(650.0, 650.0), 1);
        case.allow_only(&[at(150.0, 650.0), at(1_150.0, 650.0), at(650.0, 150.0)]);
        assert!(case.best(1).systems[0].contains(&at(level_x, 650.0)));
    }
}

#[test]
fn a_generous_range_does_not_make_the_data_worse() {
    let places = [(8_000.0, 8_000.0), (8_900.0, 8_100.0), (8_100.0, 8_800.0), (9_000.0, 9_000.0)];
    let mut case = Case::flat(170, 170, &places);
    let mut score_with = |range_m| {
        case.limits.range_m = range_m;
        case.score_at(&case.best(1).systems[0])
    };
    let (usual, generous) = (score_with(2_500.0), score_with(8_000.0));
    assert!(
        generous.0 == [0, 4, 4] && generous.1 <= 1.001 * usual.1,
        "{generous:?} after {usual:?}"
    );
}

#[test]
fn each_limit_gets_its_blame() {
    let blamed = |change: &dyn Fn(&mut Case), key: &str| {
        let mut case = Case::flat(19, 19, &[(950.0, 950.0)]);
        assert_eq!(case.blames(), []);
        change(&mut case);
        let blames = case.blames();
        assert!(blames.len() == 1 && blames[0].to_string().contains(key), "{key}: {blames:?}");
        assert!(case.best(1).systems.is_empty());
    };
    let allow_only = |case: &mut Case, allowed: &dyn Fn(Cell) -> bool| {
        let excluded = |cell| (!allowed(cell)).then_some(Exclusion::NoGoArea);
        case.site.exclusion = Raster::from_fn(case.site.grid(), excluded);
    };
    blamed(&|case| case.limits.range_m = 60.0, "limits.min_range");
    blamed(&|case| allow_only(case, &|_| false), "exclusions");
    blamed(&|case| case.limits.max_elevation_deg = 1.0, "limits.max_elevation");
    blamed(
        &|case| case.site.topography = case.site.topography.map(|_| 30.0).into(),
        "line of sight",
    );
    blamed(&|case| case.limits.clearance_m = Some(39.0), "limits.clearance");
    blamed(&|case| case.limits.eye_safe_height_m = Some(39.0), "limits.eye_safe_height");
    blamed(&|case| allow_only(case, &|cell| cell.row == 9), "0.0° at best");
    blamed(&|case| case.limits.max_uncertainty_mps = Some(0.05), "about 0.10 m/s");
    blamed(&|case| case.placement.tolerance_m = 900.0, "placement.tolerance");
    let among_turbines = |case: &mut Case| {
        let position = case.points[0].position;
        case.turbines.push(Turbine { name: "T1".into(), position, hub_height_m: 40.0, mast: None });
        case.placement.turbine_distance_m = 950.0;
    };
    blamed(&among_turbines, "placement.turbine_distance");
    let facing_away = |case: &mut Case| {
        allow_only(case, &|cell| cell.row < 5);
        case.instrument.azimuth_range_deg = Some([-60.0, 60.0]);
    };
    blamed(&facing_away, "instrument.azimuth_range");
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let case = Case::random(11, 20);
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    assert_eq!(on(1).install(|| case.best(3)), on(4).install(|| case.best(3)));
}

#[test]
fn a_cancelled_search_stops() {
    let (case, progress) = (Case::random(1, 5), Progress::default());
    let (scene, layers) = (case.scene(), case.layers());
    let reach = Reach::of_fixed_points(&scene, &layers.combined, &progress).unwrap();
    progress.cancel();
    assert!(best_systems(&reach, 1, Thoroughness::Full, &progress).unwrap_err().is_cancelled());
    assert!(best_single(&reach, &progress).unwrap_err().is_cancelled());
    assert!(unreachable(&scene, &layers, &progress).unwrap_err().is_cancelled());
}
