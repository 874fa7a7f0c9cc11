//! Layers redrawn in longitude and latitude, as Google Earth drapes them.

use crate::cartography::{MapLayer, Rgba};
use crate::error::Result;
use crate::export::picture::png;
use crate::export::xml::{Element, element, leaf};
use crate::geometry::{Bounds, Cell, LonLat, Xy, turn_deg};
use crate::plan::Analysis;

const MAX_SIDE_PX: usize = 1024;
/// Enough that a mesh turned by the convergence keeps every cell.
const PIXELS_PER_CELL: f64 = 1.5;
/// Pixels of a row between exact transforms; the rest are interpolated, to within centimetres.
const SPAN_PX: usize = 64;

/// A picture's place on the globe, and the cell that each of its pixels shows.
pub struct Drape {
    /// Longitude as x and latitude as y. It may reach past ±180°.
    degrees: Bounds,
    width: usize,
    cells: Vec<Option<[u32; 2]>>,
}

impl Drape {
    pub fn new(analysis: &Analysis) -> Result<Self> {
        let (grid, crs) = (analysis.site.grid(), &analysis.site.crs);
        let degrees = bounds_in_degrees(analysis)?;
        let scale = PIXELS_PER_CELL.min(MAX_SIDE_PX as f64 / grid.columns.max(grid.rows) as f64);
        let [width, height] =
            [grid.columns, grid.rows].map(|cells| (cells as f64 * scale).ceil() as usize);

        let place = |column: usize, row: usize| {
            crs.xy(LonLat {
                lon_deg: degrees.min.x + (column as f64 + 0.5) / width as f64 * degrees.width_m(),
                lat_deg: degrees.max.y - (row as f64 + 0.5) / height as f64 * degrees.height_m(),
            })
        };
        let mut cells = Vec::with_capacity(width * height);
        for row in 0..height {
            let mut start = place(0, row)?;
            for left in (0..width).step_by(SPAN_PX) {
                let end = place(left + SPAN_PX, row)?;
                cells.extend((0..SPAN_PX.min(width - left)).map(|step| {
                    let cell = grid.cell_at(start.towards(end, step as f64 / SPAN_PX as f64))?;
                    Some([cell.row as u32, cell.column as u32])
                }));
                start = end;
            }
        }
        Ok(Self { degrees, width, cells })
    }

    pub fn png(&self, layer: &MapLayer) -> Result<Vec<u8>> {
        let colour = |cell: &Option<[u32; 2]>| -> Option<Rgba> {
            let [row, column] = (*cell)?.map(|index| index as usize);
            Some(layer.symbology.colour(layer.value(Cell { row, column })?))
        };
        let pixels: Vec<Rgba> =
            self.cells.iter().map(|it| colour(it).unwrap_or_default()).collect();
        png(&pixels, self.width)
    }

    pub fn lat_lon_box(&self) -> Element {
        let Bounds { min, max } = self.degrees;
        let edges = [("north", max.y), ("south", min.y), ("east", max.x), ("west", min.x)];
        element("LatLonBox").children(edges.map(|(name, deg)| leaf(name, format!("{deg:.8}"))))
    }
}

/// Round the mesh's corners and the middles of its edges, unbroken by the antimeridian.
fn bounds_in_degrees(analysis: &Analysis) -> Result<Bounds> {
    let Bounds { min, max } = analysis.site.grid().bounds();
    let centre = Xy::new(analysis.centre.lon_deg, analysis.centre.lat_deg);
    let mut corners = Vec::new();
    for x in [min.x, min.x.midpoint(max.x), max.x] {
        for y in [min.y, min.y.midpoint(max.y), max.y] {
            let at = analysis.site.crs.lon_lat(Xy::new(x, y))?;
            corners.push(Xy::new(centre.x + turn_deg(centre.x, at.lon_deg), at.lat_deg));
        }
    }
    Ok(Bounds::around(corners).unwrap_or(Bounds::at(centre)))
}
