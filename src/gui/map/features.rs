//! Everything drawn over the layer, from the bottom up: areas, discs, beams, the tour, signs.

use eframe::egui::Color32;
use geo::{CoordsIter, Geometry};

use super::canvas::Canvas;
use super::probe::Probe;
use crate::cartography::ink;
use crate::cartography::look::{self, INK, Line, Pen, Sign, polar};
use crate::geometry::Xy;
use crate::gui::editor::Editor;
use crate::gui::results::Shown;
use crate::gui::view::{Selection, Step, Tab, Tool};
use crate::placement::Sighting;
use crate::plan::System;
use crate::points::Point;

/// At a finer scale than this, there is room for the turbines' names.
const CLOSE_M_PER_PT: f64 = 6.0;

struct Features<'a, 'canvas, 'editor> {
    canvas: &'a mut Canvas<'canvas>,
    shown: &'a Shown,
    editor: &'a Editor<'editor>,
}

pub fn paint(
    canvas: &mut Canvas<'_>,
    shown: &Shown,
    editor: &Editor<'_>,
    probe: Option<&Probe>,
    hovered: Option<&Selection>,
) {
    let mut features = Features { canvas, shown, editor };
    features.areas();
    features.rooms();
    features.circles();
    features.beams(hovered);
    if editor.view.shows_tour() {
        shown.design.systems.iter().for_each(|system| features.tour(system));
    }
    features.turbines();
    features.points();
    for (place, label) in &editor.view.overlay.marks {
        features.canvas.sign(Sign::Target, *place, Some(label));
    }
    features.lidars();
    for feature in editor.view.selection.iter().chain(hovered) {
        features.place_of(feature).inspect(|&place| features.canvas.ring(place, 13.0));
    }
    features.pointer(probe);
}

/// The beams drawn from the project's lidar at `index`: those that reach a point or go to the
/// selected one, unless another system measures it; and the selected beam in any case.
pub fn beams_of<'a>(index: usize, editor: &Editor<'a>) -> Vec<(&'a Point, &'a Sighting)> {
    let Some(((system, place), shown)) = editor.judged(index).zip(editor.shown()) else {
        return Vec::new();
    };
    let selected = editor.selected_point();
    let own_beam_selected =
        matches!(editor.view.selection, Some(Selection::Beam { lidar, .. }) if lidar == index);
    let is_drawn = |&point: &usize| {
        let is_free =
            || shown.design.system_of(point).is_none_or(|owner| owner.number == system.number);
        if selected == Some(point) {
            own_beam_selected || is_free()
        } else {
            system.verdicts[point].sightings[place].reaches() && is_free()
        }
    };
    let points = shown.analysis.points();
    (0..points.len())
        .filter(is_drawn)
        .map(|point| (&points[point], &system.verdicts[point].sightings[place]))
        .collect()
}

fn channels(colour: Color32) -> [u8; 3] {
    [colour.r(), colour.g(), colour.b()]
}

impl Features<'_, '_, '_> {
    fn trace(&self, path: &geo::LineString, line: Line) {
        self.canvas.line(path.coords().map(|at| Xy::new(at.x, at.y)), line);
    }

    fn outline(&self, geometry: &Geometry, line: Line) {
        let rings = |polygon: &geo::Polygon| {
            let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
            rings.for_each(|ring| self.trace(ring, line));
        };
        match geometry {
            Geometry::LineString(path) => self.trace(path, line),
            Geometry::MultiLineString(paths) => paths.iter().for_each(|it| self.trace(it, line)),
            Geometry::Polygon(polygon) => rings(polygon),
            Geometry::MultiPolygon(polygons) => polygons.iter().for_each(rings),
            Geometry::GeometryCollection(all) => all.iter().for_each(|it| self.outline(it, line)),
            places => {
                places.coords_iter().for_each(|at| self.circle(Xy::new(at.x, at.y), 3.0, line))
            }
        }
    }

    fn circle(&self, centre: Xy, radius_pt: f64, line: Line) {
        let centre = self.canvas.frame.spot(centre);
        let sides = radius_pt.clamp(12.0, 180.0) as u8;
        let corner = |side| polar(centre, radius_pt, 360.0 * f64::from(side) / f64::from(sides));
        self.canvas.brush.line(&Vec::from_iter((0..=sides).map(corner)), line);
    }

    fn areas(&self) {
        let site = &self.shown.analysis.site;
        site.access.iter().for_each(|path| self.trace(path, Line::Access));
        for (kind, geometry) in &site.areas {
            self.outline(geometry, Line::Area(*kind));
        }
        if let Some(Selection::Area(index)) = self.editor.view.selection
            && let Some(area) = self.editor.project.site.areas.get(index)
        {
            let corners = area.polygon.iter().chain(&area.line).flatten();
            corners.for_each(|&corner| self.canvas.ring(corner, 4.0));
        }
    }

    fn rooms(&self) {
        let (Canvas { brush, frame, .. }, lidars) = (&*self.canvas, &self.editor.project.lidars);
        for (room, pieces) in self.editor.results.rooms() {
            let index = lidars.iter().position(|lidar| lidar.name == room.lidar);
            let colour = ink::lidar(index.unwrap_or(0));
            let pieces = pieces.iter().map(|corners| corners.map(|corner| frame.spot(corner)));
            brush.fill(pieces, look::room_fill(colour));
            look::room_outlines(room).for_each(|edge| self.canvas.line(edge, Line::Room(colour)));
        }
    }

    fn sign_of(&self, point: usize) -> Sign {
        let Shown { analysis, design } = self.shown;
        let judged = design.systems.iter().any(|system| self.editor.counts(system));
        let measured = design.system_of(point).is_some_and(|system| self.editor.counts(system));
        match self.editor.view.overlay.point_colour(&analysis.points()[point].name) {
            Some(colour) => Sign::Measured(channels(colour)),
            None => Sign::of_point(judged.then_some(measured)),
        }
    }

    /// The discs that points and masts represent, and the range of each lidar.
    fn circles(&self) {
        let (analysis, project) = (&self.shown.analysis, &*self.editor.project);
        let (frame, usual_m) = (self.canvas.frame, analysis.project.measurement.radius_m);
        let of_points = (analysis.points().iter().enumerate())
            .filter(|(_, point)| !point.turbines.is_empty())
            .map(|(index, point)| (point.position.xy(), usual_m, self.sign_of(index)));
        let masts = project.measurement.masts.iter();
        let of_masts = masts.map(|mast| (mast.xy(), mast.radius_m.or(usual_m), Sign::Mast));
        self.canvas.brush.shapes(of_points.chain(of_masts).filter_map(
            |(centre, radius_m, sign)| {
                Some(look::disc(frame.spot(centre), frame.px(radius_m?), sign))
            },
        ));
        if self.editor.view.range_rings {
            for (index, lidar) in project.lidars.iter().enumerate() {
                let line = Line::Range(ink::lidar(index));
                self.circle(lidar.xy(), frame.px(project.limits.range_m), line);
            }
        }
    }

    fn beams(&mut self, hovered: Option<&Selection>) {
        let view = &self.editor.view;
        for (index, lidar) in self.editor.project.lidars.iter().enumerate() {
            for (point, sighting) in beams_of(index, self.editor) {
                let this = Selection::Beam { lidar: index, point: point.name.clone() };
                let picked =
                    [&view.selection, &view.profiled].map(Option::as_ref).contains(&Some(&this))
                        || hovered == Some(&this);
                let muted =
                    !picked && view.point().map_or(view.shows_tour(), |name| name != point.name);
                let colour = view.overlay.beam_colour(&lidar.name, &point.name);
                let colour = colour.map_or(ink::lidar(index), channels);
                let line = if sighting.reaches() { Line::Beam } else { Line::FailedBeam }(colour);
                let ends = [lidar.xy(), point.position.xy()].map(|end| self.canvas.frame.spot(end));
                for mut pen in line.pens() {
                    pen.width += if picked { 1.8 } else { 0.0 };
                    pen.colour[3] /= if muted { 3 } else { 1 };
                    self.canvas.brush.path(&ends, pen);
                }
                if let Some(pinch) = sighting.tightest.filter(|pinch| pinch.room_m <= 0.0) {
                    let words = format!("blocked by {}", pinch.obstruction());
                    self.canvas.sign(Sign::Target, pinch.position, Some(&words));
                }
            }
        }
        view.profile_cursor.inspect(|&place| self.canvas.ring(place, 6.0));
    }

    fn tour(&self, system: &System) {
        let (Canvas { brush, frame, .. }, points) = (&*self.canvas, self.shown.analysis.points());
        let stops: Vec<Xy> =
            system.measured().map(|(point, _)| points[point].position.xy()).collect();
        for (&from, &to) in stops.iter().zip(stops.iter().cycle().skip(1)) {
            self.canvas.line([from, to], Line::Trajectory);
            if frame.px(from.distance_m(to)) > 34.0 {
                let tip = frame.spot(from.towards(to, 0.55));
                let back_deg = (from.x - to.x).atan2(from.y - to.y).to_degrees();
                let [left, right] = [-30.0, 30.0].map(|deg| polar(tip, 8.0, back_deg + deg));
                brush.path(&[left, tip, right], Pen::new(INK, 1.8));
            }
        }
        if let Some(moment) = self.editor.playback(brush.painter.ctx(), &system.trajectory) {
            let previous = stops[(moment.stop + stops.len() - 1) % stops.len()];
            let target = previous.towards(stops[moment.stop], moment.share.into());
            for lidar in &system.lidars {
                let ends = [lidar.position.xy(), target].map(|end| frame.spot(end));
                let colour = ink::lidar(self.editor.index_of(lidar).unwrap_or(0));
                for pen in Line::Beam(colour).pens() {
                    brush.path(&ends, Pen { width: pen.width + 1.8, ..pen });
                }
            }
            self.canvas.ring(target, 11.0);
        }
    }

    /// Names help only while looking at turbines, and only where they are not the points' names too.
    fn names_turbines(&self) -> bool {
        let looking =
            self.editor.view.step == Some(Step::Site) || self.canvas.frame.px(CLOSE_M_PER_PT) > 1.0;
        looking && self.shown.analysis.project.measurement.radius_m.is_some()
    }

    fn turbines(&mut self) {
        let (analysis, editor) = (&self.shown.analysis, self.editor);
        let named = self.names_turbines();
        for (index, turbine) in analysis.cover.turbines.iter().enumerate() {
            let place = editor
                .turbine(index)
                .filter(|edited| edited.name == turbine.name)
                .map_or(turbine.position.xy(), |edited| edited.xy());
            self.canvas.sign(Sign::Turbine, place, named.then_some(&turbine.name));
        }
        for mast in &editor.project.measurement.masts {
            self.canvas.sign(Sign::Mast, mast.xy(), Some(&mast.name));
        }
    }

    fn points(&mut self) {
        let (Shown { analysis, design }, editor) = (self.shown, self.editor);
        let own = &editor.project.measurement.points;
        for point in own.iter().filter(|point| point.off) {
            self.canvas.sign(Sign::Off, point.xy(), Some(&format!("{} (off)", point.name)));
        }
        let named = editor.view.step != Some(Step::Site) || !self.names_turbines();
        for (index, point) in analysis.points().iter().enumerate() {
            let place = own
                .iter()
                .find(|edited| edited.name == point.name)
                .map_or(point.position.xy(), |edited| edited.xy());
            let number = (design.system_of(index).filter(|_| editor.view.shows_tour()))
                .and_then(|system| system.measured().position(|(stop, _)| stop == index));
            let name = number
                .map_or(point.name.clone(), |number| format!("{}. {}", number + 1, point.name));
            self.canvas.sign(self.sign_of(index), place, named.then_some(&name));
        }
    }

    fn lidars(&mut self) {
        let editor = self.editor;
        if let Some((name, lidars)) = editor.compared().filter(|_| editor.view.tab == Tab::Designs)
        {
            for lidar in lidars.iter().filter(|it| !editor.project.lidars.contains(it)) {
                self.canvas.sign(Sign::ANY_LIDAR, lidar.xy(), Some(&name));
            }
        }
        if let Some(place) = editor.view.overlay.trial_lidar {
            self.canvas.sign(Sign::ANY_LIDAR, place, Some("Here?"));
        }
        for (index, lidar) in editor.project.lidars.iter().enumerate() {
            self.canvas.sign(Sign::Lidar(ink::lidar(index)), lidar.xy(), Some(&lidar.name));
        }
    }

    fn place_of(&self, feature: &Selection) -> Option<Xy> {
        let project = &self.editor.project;
        match feature {
            Selection::Lidar(index) => project.lidars.get(*index).map(|lidar| lidar.xy()),
            Selection::Mast(index) => project.measurement.masts.get(*index).map(|mast| mast.xy()),
            Selection::Turbine(index) => self.editor.turbine(*index).map(|turbine| turbine.xy()),
            Selection::Point(name) | Selection::Beam { point: name, .. } => {
                let own = project.measurement.points.iter().map(|point| (&point.name, point.xy()));
                let computed = self
                    .shown
                    .analysis
                    .points()
                    .iter()
                    .map(|point| (&point.name, point.position.xy()));
                own.chain(computed).find(|(other, _)| *other == name).map(|(_, place)| place)
            }
            Selection::Area(_) => None,
        }
    }

    /// What the pointer is about to do: the outline being drawn, or what a lidar here would reach.
    fn pointer(&self, probe: Option<&Probe>) {
        let tool = &self.editor.view.tool;
        if let Tool::Draw { kind, closed, corners } = tool {
            let closing = corners.first().filter(|_| *closed);
            let path = corners.iter().chain(probe.map(|probe| &probe.at)).chain(closing);
            self.canvas.line(path.copied(), Line::Area(*kind));
            corners.iter().for_each(|&corner| self.canvas.ring(corner, 3.0));
        } else if let Some(probe) = probe {
            for &point in &probe.reached {
                let place = self.shown.analysis.points()[point].position.xy();
                if *tool == Tool::Lidar {
                    self.canvas.line([probe.at, place], Line::FailedBeam([255; 3]));
                }
                self.canvas.ring(place, 9.5);
            }
        }
    }
}
