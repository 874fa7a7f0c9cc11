//! Shaded relief.

use rayon::prelude::*;

use super::Rgba;
use crate::geometry::{Cell, Raster};
use crate::site::{Site, Surface};

/// Most wind farms stand on gentle ground, whose shape would not show at true scale.
const EXAGGERATION: f32 = 2.0;

/// The ground lit from the north-west, tinted where there is forest, a town or water, and transparent
/// where it is unknown.
pub fn shaded_relief(site: &Site) -> Raster<Rgba> {
    // Transparent black would darken the edge of the known ground when the picture is enlarged.
    let [r, g, b] = tint(Surface::Ground);
    let mut relief = Raster::filled(site.grid(), [r, g, b, 0]);
    relief.values.par_chunks_mut(site.grid().columns).enumerate().for_each(|(row, colours)| {
        for (column, colour) in colours.iter_mut().enumerate() {
            let cell = Cell { row, column };
            if site.orography[cell].is_nan() {
                continue;
            }
            let brightness = (0.48 + 0.62 * illumination(&site.orography, cell)).min(1.0);
            let [r, g, b] =
                tint(site.surface[cell]).map(|channel| (f32::from(channel) * brightness) as u8);
            *colour = [r, g, b, 255];
        }
    });
    relief
}

/// The names and colours of the tints that occur in a relief.
pub type ReliefKey = Vec<(&'static str, Rgba)>;

pub fn relief_key(site: &Site) -> ReliefKey {
    [
        ("Forest", Surface::Forest),
        ("Built-up land", Surface::BuiltUp),
        ("Water", Surface::Water),
        ("Obstacle", Surface::Obstacle),
    ]
    .into_iter()
    .filter(|(_, surface)| site.surface.values.contains(surface))
    .map(|(name, surface)| {
        let [r, g, b] = tint(surface);
        (name, [r, g, b, 255])
    })
    .collect()
}

fn tint(surface: Surface) -> [u8; 3] {
    match surface {
        Surface::Ground => [246, 243, 236],
        Surface::Forest => [196, 216, 186],
        Surface::BuiltUp => [228, 196, 184],
        Surface::Water => [176, 208, 232],
        Surface::Obstacle => [160, 146, 146],
    }
}

/// From 0 to 1: the cosine between the ground's normal and a sun 45° up in the north-west.
fn illumination(ground: &Raster<f32>, cell @ Cell { row, column }: Cell) -> f32 {
    let grid = ground.grid;
    let height = |row: usize, column: usize| {
        let neighbour =
            ground[Cell { row: row.min(grid.rows - 1), column: column.min(grid.columns - 1) }];
        if neighbour.is_nan() { ground[cell] } else { neighbour }
    };
    let scale = EXAGGERATION / (2.0 * grid.cell_m as f32);
    let rise_east = (height(row, column + 1) - height(row, column.saturating_sub(1))) * scale;
    let rise_north = (height(row.saturating_sub(1), column) - height(row + 1, column)) * scale;
    let facing_sun = 0.5 * rise_east - 0.5 * rise_north + std::f32::consts::FRAC_1_SQRT_2;
    (facing_sun / (1.0 + rise_east * rise_east + rise_north * rise_north).sqrt()).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Bounds, Grid, Xy};

    #[test]
    fn the_key_names_just_the_tints_that_occur() {
        let grid = Grid::covering(Bounds::at(Xy::default()).grown(100.0), 10.0).unwrap();
        let mut site = Site::bare(Raster::filled(grid, 5.0));
        assert_eq!(relief_key(&site), []);
        site.surface.values[7] = Surface::Water;
        assert_eq!(relief_key(&site), [("Water", [176, 208, 232, 255])]);
    }

    #[test]
    fn the_north_west_face_of_a_cone_is_lit_and_the_south_east_in_shade() {
        let grid = Grid::covering(Bounds::at(Xy::default()).grown(100.0), 10.0).unwrap();
        let cone =
            Raster::from_fn(grid, |cell| -0.3 * grid.centre(cell).distance_m(Xy::default()) as f32);
        let relief = shaded_relief(&Site::bare(cone));
        let red = |x, y| relief.at(Xy::new(x, y)).unwrap()[0];
        assert!(red(-55.0, 55.0) > red(55.0, 55.0) && red(55.0, 55.0) > red(55.0, -55.0));
    }
}
