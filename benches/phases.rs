//! The costly steps of the four phases. Run with `cargo bench --features bench`.

use std::time::Duration;

use cpt::Result;
use cpt::bench::Farm;
use criterion::Criterion;

fn main() -> Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let mut measure = |name: &str, work: &dyn Fn() -> Result<usize>| {
        // Timing work that fails would say nothing.
        work()?;
        criterion.bench_function(name, |bencher| bencher.iter(work));
        Result::Ok(())
    };

    let usual = Farm::new(22, 30.0, 3000.0)?;
    measure("line of sight/22 points, 3 km at 30 m", &usual.line_of_sight(None))?;
    measure("partner layer/22 points, 3 km at 30 m", &usual.partner_layer()?)?;
    measure("best pair/22 points, 3 km at 30 m", &usual.best_pair())?;
    measure("tour/22 points", &usual.tour()?)?;
    measure("disc cover/100 turbines, radius 500 m", &usual.disc_cover(100, 500.0))?;

    let large = Farm::new(60, 10.0, 8000.0)?;
    measure("line of sight/60 points, 8 km at 10 m", &large.line_of_sight(None))?;
    measure("with clearance/60 points, 8 km at 10 m", &large.line_of_sight(Some(5.0)))?;
    measure("eye safety/60 points, 8 km at 10 m", &large.eye_safety(3.0))?;
    measure("elevation angle/60 points, 8 km at 10 m", &large.elevation_angle())?;
    measure("partner layer/60 points, 8 km at 10 m", &large.partner_layer()?)?;
    measure("tour/60 points", &large.tour()?)?;

    criterion.final_summary();
    Ok(())
}
