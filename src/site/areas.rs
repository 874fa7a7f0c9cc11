//! What the planner knows better than the satellite: clearings, obstacles, and where lidars may go.

use geo::{
    BoundingRect, Buffer, Coord, Geometry, Intersects, Line, LineString, LinesIter, Polygon,
};

use super::burn::{cells_along, cells_around, cells_cut, cells_inside};
use super::vector::{Shape, ShapeReader, point_or_line};
use super::{DataSource, Exclusion, Site, Surface};
use crate::error::{Error, Result};
use crate::geometry::{Cell, Grid, Raster, Xy};
use crate::progress::Progress;
use crate::project::{Area, AreaKind, entry_key};

const TALLEST_OBSTACLE_M: f64 = 1000.0;

/// One shape of an area, with its buffer.
pub struct Patch {
    kind: AreaKind,
    geometry: Geometry,
    /// Of an obstacle.
    height_m: f32,
}

impl Site {
    /// The shapes of `areas` that touch the mesh.
    pub(super) fn read_areas(&mut self, areas: &[Area], reader: ShapeReader) -> Result<Vec<Patch>> {
        let mut patches = Vec::new();
        for (index, area) in areas.iter().enumerate() {
            let setting = entry_key("site.areas", index);
            let found = patches_of(area, self.grid(), reader)
                .map_err(|error| error.of_setting(&setting))?;
            if found.is_empty() {
                let name = area.name.as_ref().map_or(setting, |name| format!("{name:?}"));
                let title = area.kind.title().to_lowercase();
                self.warnings.push(format!(
                    "the {title} {name} has no shape on the mesh; check its coordinate system"
                ));
            }
            if let Some(file) = &area.file {
                self.sources.push(DataSource::of_files("areas", std::slice::from_ref(file)));
            }
            patches.extend(found);
        }
        Ok(patches)
    }

    /// Opens the clearings, and then raises the obstacles, which may stand in them.
    pub(super) fn reshape_surface(&mut self, patches: &[Patch], progress: &Progress) -> Result<()> {
        let grid = self.grid();
        for clearing in of_kind(patches, AreaKind::Clearing) {
            progress.check()?;
            cells_of_area(grid, &clearing.geometry, |cell| {
                (self.canopy[cell], self.surface[cell], self.exclusion[cell]) =
                    (0.0, Surface::Ground, None);
                if let Some(fine) = &mut self.fine.canopy {
                    (fine.is_cleared[cell], fine.structures[cell]) = (true, 0.0);
                }
            });
        }
        for obstacle in of_kind(patches, AreaKind::Obstacle) {
            progress.check()?;
            cells_of_obstacle(grid, &obstacle.geometry, |cell| {
                if obstacle.height_m >= self.canopy[cell] {
                    (self.canopy[cell], self.surface[cell]) =
                        (obstacle.height_m, Surface::Obstacle);
                }
                self.exclusion[cell] = Some(Exclusion::Obstacle);
                if let Some(fine) = &mut self.fine.canopy {
                    fine.structures[cell] = fine.structures[cell].max(obstacle.height_m);
                }
            });
        }
        Ok(())
    }

    /// Excludes the no-go areas and, if `only_allowed`, all but the allowed ones. Ground that is
    /// excluded already keeps its reason.
    pub(super) fn restrict_to_areas(
        &mut self,
        patches: Vec<Patch>,
        only_allowed: bool,
        progress: &Progress,
    ) -> Result<()> {
        let grid = self.grid();
        for no_go in of_kind(&patches, AreaKind::NoGo) {
            progress.check()?;
            cells_of_area(grid, &no_go.geometry, |cell| {
                _ = self.exclusion[cell].get_or_insert(Exclusion::NoGoArea)
            });
        }
        if only_allowed {
            let mut outside = Raster::filled(grid, Some(Exclusion::OutsideAllowedAreas));
            for allowed in of_kind(&patches, AreaKind::Allowed) {
                progress.check()?;
                cells_of_area(grid, &allowed.geometry, |cell| outside[cell] = None);
            }
            for (exclusion, outside) in self.exclusion.values.iter_mut().zip(outside.values) {
                *exclusion = exclusion.or(outside);
            }
        }
        self.areas = patches.into_iter().map(|patch| (patch.kind, patch.geometry)).collect();
        Ok(())
    }

    /// Why no lidar may stand at `position`, if anything forbids it. Outlines, trees and roofs
    /// count exactly here, where the `exclusion` raster judges by a cell's centre. The canopy is
    /// left out, since a lidar may have its own mount: see [`Site::canopy_m`].
    pub fn exclusion_at(&self, position: Xy) -> Option<Exclusion> {
        let of_cell = self.exclusion.at(position)?;
        let of_cell = of_cell.filter(|exclusion| {
            !matches!(exclusion, Exclusion::TreeOrRoof | Exclusion::UnderCanopy)
        });
        self.exclusion_by_outlines(position, of_cell)
            .or_else(|| self.is_on_a_tree_or_roof(position).then_some(Exclusion::TreeOrRoof))
    }

    pub(super) fn is_in(&self, kind: AreaKind, position: Xy) -> bool {
        self.outlines(kind).any(|outline| outline.intersects(&Coord::from(position)))
    }

    fn outlines(&self, wanted: AreaKind) -> impl Iterator<Item = &Geometry> {
        self.areas.iter().filter(move |(kind, _)| *kind == wanted).map(|(_, outline)| outline)
    }

    fn exclusion_by_outlines(&self, position: Xy, of_cell: Option<Exclusion>) -> Option<Exclusion> {
        let is_in = |kind| self.is_in(kind, position);
        let by_outline =
            |exclusion| matches!(exclusion, Exclusion::NoGoArea | Exclusion::OutsideAllowedAreas);
        // A point or a line has no inside, so it stands for the cells that it touches.
        let has_insides =
            |kind| self.outlines(kind).all(|outline| matches!(outline, Geometry::Polygon(_)));
        let has_allowed = self.outlines(AreaKind::Allowed).next().is_some();
        match of_cell {
            Some(exclusion) if !by_outline(exclusion) => of_cell,
            _ if is_in(AreaKind::NoGo) => Some(Exclusion::NoGoArea),
            _ if !has_insides(AreaKind::NoGo) || !has_insides(AreaKind::Allowed) => of_cell,
            _ if has_allowed => {
                (!is_in(AreaKind::Allowed)).then_some(Exclusion::OutsideAllowedAreas)
            }
            _ => of_cell.filter(|&exclusion| exclusion != Exclusion::NoGoArea),
        }
    }
}

fn of_kind(patches: &[Patch], kind: AreaKind) -> impl Iterator<Item = &Patch> {
    patches.iter().filter(move |patch| patch.kind == kind)
}

fn patches_of(area: &Area, grid: Grid, reader: ShapeReader) -> Result<Vec<Patch>> {
    let buffer_m = area.buffer_m.unwrap_or(0.0);
    let near = grid.bounds().grown(buffer_m + grid.cell_m);
    let mut shapes = match &area.file {
        Some(file) => reader.read(file, Some(near), area.height_field.as_deref())?,
        None => Vec::new(),
    };
    let path = |positions: &Vec<Xy>| positions.iter().copied().collect::<LineString>();
    let polygon =
        area.polygon.as_ref().map(|corners| Polygon::new(path(corners), Vec::new()).into());
    let drawn = polygon.into_iter().chain(area.line.as_ref().map(path).and_then(point_or_line));
    shapes.extend(drawn.map(|geometry| Shape { geometry, attribute: None, feature: 0 }));

    let near = geo::Rect::new(near.min, near.max);
    let mut patches = Vec::new();
    for shape in shapes.into_iter().filter(|shape| shape.geometry.intersects(&near)) {
        reader.progress.check()?;
        let height_m =
            if area.kind == AreaKind::Obstacle { height_of(&shape, area)? as f32 } else { 0.0 };
        let geometry = match shape.geometry {
            // CAD drawings and GPS tracks give a boundary as a closed line. A hedge stays a ring.
            Geometry::LineString(ring)
                if ring.is_closed()
                    && area.file.is_some()
                    && area.kind != AreaKind::Obstacle
                    && buffer_m == 0.0 =>
            {
                Polygon::new(ring, Vec::new()).into()
            }
            other => other,
        };
        let patch = |geometry| Patch { kind: area.kind, geometry, height_m };
        let grown = if buffer_m > 0.0 { geometry.buffer(buffer_m).0 } else { Vec::new() };
        if grown.is_empty() {
            patches.push(patch(geometry));
        }
        patches.extend(grown.into_iter().map(|polygon| patch(polygon.into())));
    }
    Ok(patches)
}

fn height_of(obstacle: &Shape, area: &Area) -> Result<f64> {
    let height_m = match &obstacle.attribute {
        Some(text) => (text.trim().trim_end_matches('m').trim().replace(',', ".").parse().ok())
            .filter(|height_m| (0.0..=TALLEST_OBSTACLE_M).contains(height_m))
            .ok_or_else(|| {
                Error::new(
                    format!("{text:?} is not an obstacle's height"),
                    "give metres above the ground",
                )
            }),
        None => area
            .height_m
            .ok_or_else(|| Error::new("the obstacle has no height", "set the area's height")),
    };
    height_m.map_err(|error| match &area.file {
        Some(file) => error.in_file(file).at(format!("feature {}", obstacle.feature)),
        None => error,
    })
}

/// The cells whose centres the shape holds; or, if it is too thin to hold any, those it touches.
fn cells_of_area(grid: Grid, geometry: &Geometry, mut visit: impl FnMut(Cell)) {
    let mut holds_a_centre = false;
    if let Geometry::Polygon(polygon) = geometry {
        cells_inside(grid, polygon.lines_iter(), |cell| {
            holds_a_centre = true;
            visit(cell);
        });
    }
    if !holds_a_centre {
        cells_of_outline(grid, geometry, visit);
    }
}

/// Enough cells that a beam through any part of the obstacle meets it.
fn cells_of_obstacle(grid: Grid, geometry: &Geometry, mut visit: impl FnMut(Cell)) {
    cells_of_area(grid, geometry, &mut visit);
    cells_of_outline(grid, geometry, &mut visit);
    // One raised centre would leave a tower beside it on the slope of a cone, far below its height.
    if let Some(extent) =
        geometry.bounding_rect().filter(|extent| extent.width().max(extent.height()) < grid.cell_m)
    {
        cells_around(grid, extent.center(), visit);
    }
}

fn cells_of_outline(grid: Grid, geometry: &Geometry, mut visit: impl FnMut(Cell)) {
    match geometry {
        Geometry::Point(point) => cells_along(grid, Line::new(point.0, point.0), visit),
        Geometry::LineString(line) => {
            line.lines().for_each(|line| cells_along(grid, line, &mut visit))
        }
        Geometry::Polygon(polygon) => {
            polygon.lines_iter().for_each(|edge| cells_cut(grid, edge, &mut visit))
        }
        _ => {}
    }
}
