//! The maps of the report, drawn as SVG, which also makes the PNG.

mod draw;
mod embed;
mod legend;
mod raster;
mod sketch;

use maud::{Markup, html};

use embed::Edges;
use legend::Legend;
pub use raster::rasterise;
use sketch::Sketch;

use super::lookup::{coloured_lidars, outlines};
use super::svg::{Px, path};
use crate::cartography::look::{
    self, Frame, LAYER_OPACITY, Labeller, Line, Sign, furniture, paler,
};
use crate::cartography::{MapLayer, Rgba, contours, ink, relief_key, shaded_relief};
use crate::error::Result;
use crate::geometry::{Bounds, Raster, Xy};
use crate::placement::RoomToMove;
use crate::plan::{Plan, System};
use crate::project::AreaKind;

const PLAN_WIDTH: f64 = 900.0;
const LAYER_WIDTH: f64 = 480.0;
/// The least and greatest height for a width of one. The first page must hold a title as well.
const PAGE_SHAPES: [f64; 2] = [0.6, 0.85];
const MESH_SHAPES: [f64; 2] = [0.4, 1.3];
/// With more turbines than this, their names would bury the map.
const MOST_NAMED_TURBINES: usize = 60;

/// Draws the maps of one plan.
pub struct Atlas<'a> {
    plan: &'a Plan,
    relief: Raster<Rgba>,
}

impl<'a> Atlas<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, relief: shaded_relief(&plan.analysis.site) }
    }

    /// The farm and its lidars, with everything named, and with its credits.
    pub fn plan_map(&self, layer: Option<&MapLayer>) -> Result<Markup> {
        let analysis = &self.plan.analysis;
        // A layer is about where else a lidar could stand, so it is shown whole.
        let mut sketch = match layer {
            Some(_) => self.ground(analysis.site.grid().bounds(), PLAN_WIDTH, MESH_SHAPES)?,
            None => self.ground(self.campaign(), PLAN_WIDTH, PAGE_SHAPES)?,
        };
        if let Some(layer) = layer {
            sketch.drape(layer)?;
        }
        self.draw_surroundings(&mut sketch);
        self.plan.rooms.iter().for_each(|room| self.draw_room(&mut sketch, room));
        self.draw_tours(&mut sketch);
        self.draw_farm(&mut sketch);
        self.draw_lidars(&mut sketch);

        let Sketch { frame, marks, labeller, .. } = &mut sketch;
        let rose = analysis.climate.rose.as_ref();
        marks.push(draw::shapes(furniture::all(frame, rose, analysis.convergence_deg, labeller)));
        self.name_lidars(&mut sketch);
        self.name_farm(&mut sketch);

        self.explain_relief(&mut sketch);
        if let Some(layer) = layer {
            sketch.legend.add_heading(&format!("{}:", layer.kind.description()));
            sketch.legend.add_layer(layer, LAYER_OPACITY);
        }
        let mut notes = vec![analysis.site.crs.name()];
        notes.extend(analysis.credits().map(str::to_owned));
        sketch.legend.add_note(&notes.join(" · "));
        Ok(sketch.finish(&format!("Map of {}", analysis.project.name)))
    }

    /// A small map of one layer over the whole mesh.
    pub fn layer_map(&self, layer: &MapLayer) -> Result<Markup> {
        let analysis = &self.plan.analysis;
        let mut sketch = self.ground(analysis.site.grid().bounds(), LAYER_WIDTH, MESH_SHAPES)?;
        sketch.drape(layer)?;
        for point in analysis.points() {
            sketch
                .marks
                .push(draw::shapes(Sign::Turbine.shapes(sketch.frame.spot(point.position.xy()))));
        }
        self.draw_lidars(&mut sketch);
        sketch.marks.push(draw::shapes(furniture::scale_bar(&sketch.frame, &mut sketch.labeller)));
        self.name_lidars(&mut sketch);
        // The main map has explained the signs.
        sketch.legend = Legend::under(sketch.frame.size);
        sketch.legend.add_layer(layer, LAYER_OPACITY);
        Ok(sketch.finish(layer.kind.description()))
    }

    /// A close-up of one lidar's room to move, for the landowner.
    pub fn room_map(&self, room: &RoomToMove) -> Result<Markup> {
        let analysis = &self.plan.analysis;
        let subject = look::close_up(room).unwrap_or_else(|| self.campaign());
        let mut sketch = self.ground(subject, LAYER_WIDTH, [0.75; 2])?;
        self.draw_room(&mut sketch, room);
        self.draw_surroundings(&mut sketch);
        let turbines = analysis.cover.turbines.iter().map(|turbine| turbine.position.xy());
        let in_view = sketch.frame.bounds;
        sketch.signs(Sign::Turbine, turbines.filter(|&place| in_view.contains(place)));
        self.draw_lidars(&mut sketch);
        let Sketch { frame, marks, labeller, .. } = &mut sketch;
        marks.push(draw::shapes(furniture::all(frame, None, 0.0, labeller)));
        self.name_lidars(&mut sketch);
        self.explain_relief(&mut sketch);
        Ok(sketch.finish(&format!("{} of {}", look::ROOM_TITLE, room.lidar)))
    }

    fn draw_room(&self, sketch: &mut Sketch, room: &RoomToMove) {
        let index = self.plan.design.lidars().position(|lidar| lidar.name == room.lidar);
        let (colour, frame) = (ink::lidar(index.unwrap_or(0)), sketch.frame);
        let draw = |data: &str| {
            html! { (draw::area(data, look::room_fill(colour))) (draw::lines(data, Line::Room(colour))) }
        };
        let edges = look::room_outlines(room).map(|edge| path(edge.map(|at| frame.spot(at))) + "Z");
        sketch.marks.push(draw(&edges.collect::<String>()));
        let label = format!("{} of {}: {}", look::ROOM_TITLE, room.lidar, room.in_words());
        sketch
            .legend
            .add(&label, |[x, y]| draw(&format!("M{} {}h18v12h-18Z", Px(x - 9.0), Px(y - 6.0))));
    }

    fn explain_relief(&self, sketch: &mut Sketch) {
        for (name, tint) in relief_key(&self.plan.analysis.site) {
            sketch.legend.add(name, |spot| draw::patch(spot, &paler(tint)));
        }
    }

    /// Round the turbines, the discs, and the lidars that stand on the mesh, with their room to move.
    fn campaign(&self) -> Bounds {
        let Plan { analysis, design, .. } = self.plan;
        let mesh = analysis.site.grid().bounds();
        let radius_m = analysis.project.measurement.radius_m.unwrap_or(0.0);
        let discs = analysis.points().iter().map(|it| Bounds::at(it.position.xy()).grown(radius_m));
        let places = (analysis.cover.turbines.iter().map(|turbine| turbine.position.xy()))
            .chain(self.plan.rooms.iter().flat_map(look::room_outlines).flatten())
            .chain(discs.flat_map(|disc| [disc.min, disc.max]))
            .chain(design.lidars().map(|it| it.position.xy()).filter(|&at| mesh.contains(at)));
        let subject = Bounds::around(places).unwrap_or(mesh);
        subject.grown((0.09 * subject.width_m().max(subject.height_m())).max(150.0))
    }

    fn ground(&self, subject: Bounds, width: f64, [flattest, tallest]: [f64; 2]) -> Result<Sketch> {
        let shape = (subject.height_m() / subject.width_m()).clamp(flattest, tallest);
        let frame = Frame::around(subject, [width, (width * shape).round()]);
        let relief = embed::image(&frame, self.relief.grid, Edges::Blended, |cell| {
            paler(self.relief[cell])
        })?;
        let (labeller, legend) = (Labeller::new(frame.size), Legend::under(frame.size));
        Ok(Sketch { frame, marks: vec![relief], labeller, legend })
    }

    /// Contours, roads, and the planner's areas.
    fn draw_surroundings(&self, sketch: &mut Sketch) {
        let (site, frame) = (&self.plan.analysis.site, sketch.frame);
        let contours = contours(&site.orography);
        let in_view = (contours.segments.iter())
            .filter(|ends| ends.iter().any(|&end| frame.bounds.contains(end)))
            .map(|ends| path(ends.map(|end| frame.spot(end))));
        let label = format!("Contours at {} m", contours.interval_m);
        sketch.lines(&label, in_view.collect(), Line::Contour);

        let trace = |line: &geo::LineString| {
            let corners = || line.coords().map(|corner| Xy::new(corner.x, corner.y));
            let in_view = Bounds::around(corners()).is_some_and(|it| frame.overlaps(it));
            in_view.then(|| path(corners().map(|corner| frame.spot(corner))))
        };
        let access = site.access.iter().filter_map(trace).collect();
        sketch.lines("Road or power line", access, Line::Access);
        for kind in AreaKind::ALL {
            let of_kind = outlines(site).filter(|(its_kind, _)| *its_kind == kind);
            let data = of_kind.filter_map(|(_, line)| trace(line)).collect();
            sketch.lines(kind.title(), data, Line::Area(kind));
        }
    }

    /// Discs, beams and the order of the points.
    fn draw_tours(&self, sketch: &mut Sketch) {
        let (Plan { analysis, design, .. }, frame) = (self.plan, sketch.frame);
        let spot_of = |point: usize| frame.spot(analysis.points()[point].position.xy());
        if let Some(radius_m) = analysis.project.measurement.radius_m {
            for point in 0..analysis.points().len() {
                let disc = look::disc(spot_of(point), frame.px(radius_m), self.sign_of(point));
                sketch.marks.push(draw::shapes([disc]));
            }
            let sample = |spot| draw::shapes([look::disc(spot, 9.0, Sign::MEASURED)]);
            sketch.legend.add(&look::disc_title(radius_m), sample);
        }
        for (system, index, colour) in coloured_lidars(design) {
            let lidar = &system.lidars[index];
            let origin = frame.spot(lidar.position.xy());
            let beams = system.measured().map(|(point, _)| path([origin, spot_of(point)]));
            let label = format!("Beams of {}", lidar.name);
            sketch.lines(&label, beams.collect(), Line::Beam(colour));
        }
        let closed = |System { trajectory, .. }: &System| {
            path(trajectory.stops.iter().map(|stop| spot_of(stop.point))) + "Z"
        };
        let touring = design.systems.iter().filter(|system| system.trajectory.stops.len() > 1);
        sketch.lines("Trajectory", touring.map(closed).collect(), Line::Trajectory);
    }

    fn draw_farm(&self, sketch: &mut Sketch) {
        let analysis = &self.plan.analysis;
        if self.turbines_stand_apart() {
            sketch.signs(Sign::Turbine, analysis.cover.turbines.iter().map(|it| it.position.xy()));
        }
        sketch.signs(Sign::Mast, analysis.project.measurement.masts.iter().map(|mast| mast.xy()));
        for sign in [Sign::MEASURED, Sign::Missed] {
            let places = (analysis.points().iter().enumerate())
                .filter(|&(index, _)| self.sign_of(index) == sign)
                .map(|(_, point)| point.position.xy());
            sketch.signs(sign, places);
        }
    }

    fn sign_of(&self, point: usize) -> Sign {
        Sign::of_point(Some(self.plan.design.system_of(point).is_some()))
    }

    /// Whether any turbine would show from under the points.
    fn turbines_stand_apart(&self) -> bool {
        let cover = &self.plan.analysis.cover;
        let covered = cover.points.iter().flat_map(|point| {
            let at_point = |&&turbine: &&usize| cover.turbines[turbine].name == point.name;
            point.turbines.iter().filter(at_point)
        });
        covered.count() < cover.turbines.len()
    }

    fn draw_lidars(&self, sketch: &mut Sketch) {
        for (system, index, colour) in coloured_lidars(&self.plan.design) {
            sketch.sign(Sign::Lidar(colour), system.lidars[index].position.xy());
        }
        if !self.plan.design.systems.is_empty() {
            let sign = Sign::ANY_LIDAR;
            sketch.legend.add(sign.title(), |[x, y]| draw::shapes(sign.shapes([x, y + 3.0])));
        }
    }

    fn name_lidars(&self, sketch: &mut Sketch) {
        for lidar in self.plan.design.lidars() {
            sketch.name(&lidar.name, lidar.position.xy(), Sign::ANY_LIDAR);
        }
    }

    fn name_farm(&self, sketch: &mut Sketch) {
        let analysis = &self.plan.analysis;
        for point in analysis.points() {
            sketch.name(&point.name, point.position.xy(), Sign::Point);
        }
        for mast in &analysis.project.measurement.masts {
            sketch.name(&mast.name, mast.xy(), Sign::Mast);
        }
        let turbines = &analysis.cover.turbines;
        let has_namesake = |name: &str| analysis.points().iter().any(|point| point.name == name);
        if turbines.len() <= MOST_NAMED_TURBINES {
            for turbine in turbines.iter().filter(|turbine| !has_namesake(&turbine.name)) {
                let at = turbine.position.xy();
                sketch.name(&turbine.name, at, Sign::Turbine);
            }
        }
    }
}
