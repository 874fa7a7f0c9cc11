//! Everything drawn over the layer, from the bottom up: areas, discs, beams, the tour, symbols, labels.

use eframe::egui::{Color32, Painter, Pos2, Rect, Stroke, vec2};
use geo::{CoordsIter, LinesIter};

use super::camera::Viewport;
use super::labels::{Labels, Weight};
use super::probe::Probe;
use super::symbols::{ACCESS, DARK, LIGHT, Symbol, circle_path, disc, line, ring};
use crate::cartography::ink;
use crate::geometry::Xy;
use crate::gui::editor::Editor;
use crate::gui::results::Shown;
use crate::gui::theme::rgb;
use crate::gui::view::{Selection, Step, Tab, Tool};
use crate::placement::Sighting;
use crate::plan::System;
use crate::points::Point;

const SHADOW: Color32 = Color32::from_black_alpha(110);

struct Canvas<'a, 'editor> {
    painter: &'a Painter,
    viewport: &'a Viewport,
    shown: &'a Shown,
    editor: &'a Editor<'editor>,
    labels: Labels,
}

pub fn paint(
    painter: &Painter,
    viewport: &Viewport,
    shown: &Shown,
    editor: &Editor<'_>,
    probe: Option<&Probe>,
    hovered: Option<&Selection>,
) {
    let mut canvas = Canvas { painter, viewport, shown, editor, labels: Labels::default() };
    canvas.areas();
    canvas.circles();
    canvas.beams(hovered);
    if editor.view.shows_tour() {
        shown.design.systems.iter().for_each(|system| canvas.tour(system));
    }
    canvas.turbines();
    canvas.points();
    for (place, label) in &editor.view.overlay.marks {
        canvas.symbol(Symbol::Missed, *place, Some((label, Weight::Normal)));
    }
    canvas.lidars();
    for feature in editor.view.selection.iter().chain(hovered) {
        canvas.place_of(feature).inspect(|&at| ring(painter, viewport.screen(at), 13.0));
    }
    canvas.pointer(probe);
    canvas.labels.paint(painter);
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

impl Canvas<'_, '_> {
    fn screen(&self, at: Xy) -> Pos2 {
        self.viewport.screen(at)
    }

    fn outline(&self, lines: impl Iterator<Item = geo::Line>, stroke: Stroke) {
        for segment in lines {
            let ends = [segment.start, segment.end].map(|end| self.screen(Xy::new(end.x, end.y)));
            if self.viewport.rect.intersects(Rect::from_two_pos(ends[0], ends[1])) {
                line(self.painter, &ends, stroke, LIGHT.gamma_multiply(0.7), None);
            }
        }
    }

    fn shape(&self, geometry: &geo::Geometry, stroke: Stroke) {
        use geo::Geometry;
        match geometry {
            Geometry::LineString(shape) => self.outline(shape.lines_iter(), stroke),
            Geometry::MultiLineString(shape) => self.outline(shape.lines_iter(), stroke),
            Geometry::Polygon(shape) => self.outline(shape.lines_iter(), stroke),
            Geometry::MultiPolygon(shape) => self.outline(shape.lines_iter(), stroke),
            Geometry::GeometryCollection(shapes) => {
                shapes.iter().for_each(|shape| self.shape(shape, stroke))
            }
            spots => spots.coords_iter().for_each(|at| {
                self.painter.circle_stroke(self.screen(Xy::new(at.x, at.y)), 3.0, stroke);
            }),
        }
    }

    fn areas(&self) {
        let site = &self.shown.analysis.site;
        self.outline(site.access.iter().flat_map(LinesIter::lines_iter), Stroke::new(1.2, ACCESS));
        for (kind, geometry) in &site.areas {
            self.shape(geometry, Stroke::new(2.0, rgb(ink::area(*kind))));
        }
        if let Some(Selection::Area(index)) = self.editor.view.selection
            && let Some(area) = self.editor.project.site.areas.get(index)
        {
            area.polygon
                .iter()
                .chain(&area.line)
                .flatten()
                .for_each(|&corner| ring(self.painter, self.screen(corner), 4.0));
        }
    }

    /// The discs that points and masts represent, and the range of each lidar.
    fn circles(&self) {
        let (measurement, limits) =
            (&self.shown.analysis.project.measurement, &self.editor.project.limits);
        let points = self.shown.analysis.points().iter().filter(|point| !point.turbines.is_empty());
        let of_points = points.map(|point| (point.position.xy(), measurement.radius_m));
        let of_masts = self
            .editor
            .project
            .measurement
            .masts
            .iter()
            .map(|mast| (mast.xy(), mast.radius_m.or(measurement.radius_m)));
        for (centre, radius_m) in of_points.chain(of_masts) {
            radius_m.inspect(|&radius_m| {
                disc(self.painter, self.screen(centre), self.viewport.length_pt(radius_m))
            });
        }
        for (index, lidar) in
            self.editor.project.lidars.iter().enumerate().filter(|_| self.editor.view.range_rings)
        {
            let path =
                circle_path(self.screen(lidar.xy()), self.viewport.length_pt(limits.range_m));
            line(
                self.painter,
                &path,
                Stroke::new(1.2, rgb(ink::lidar(index))),
                SHADOW.gamma_multiply(0.5),
                Some(7.0),
            );
        }
    }

    fn beams(&mut self, hovered: Option<&Selection>) {
        let view = &self.editor.view;
        for (index, lidar) in self.editor.project.lidars.iter().enumerate() {
            for (point, sighting) in beams_of(index, self.editor) {
                let this = Selection::Beam { lidar: index, point: point.name.clone() };
                let picked = view.selection.as_ref() == Some(&this) || hovered == Some(&this);
                let muted =
                    !picked && view.point().map_or(view.shows_tour(), |name| name != point.name);
                let strength = if muted { 0.4 } else { 1.0 };
                let stroke = Stroke::new(
                    if picked { 3.4 } else { 1.8 },
                    (view.overlay.beam_colour(&lidar.name, &point.name))
                        .unwrap_or(rgb(ink::lidar(index)))
                        .gamma_multiply(strength),
                );
                let ends = [lidar.xy(), point.position.xy()].map(|end| self.screen(end));
                line(
                    self.painter,
                    &ends,
                    stroke,
                    SHADOW.gamma_multiply(strength),
                    (!sighting.reaches()).then_some(4.0),
                );
                if let Some(pinch) = sighting.tightest.filter(|pinch| pinch.room_m <= 0.0) {
                    self.painter.circle(
                        self.screen(pinch.position),
                        3.5,
                        rgb(ink::MISSED),
                        Stroke::new(1.5, LIGHT),
                    );
                    self.labels.add(
                        self.screen(pinch.position),
                        format!("blocked by {}", pinch.obstruction()),
                        Weight::Normal,
                    );
                }
            }
        }
        view.profile_cursor.inspect(|&at| ring(self.painter, self.screen(at), 6.0));
    }

    fn tour(&self, system: &System) {
        let points = self.shown.analysis.points();
        let stops: Vec<Pos2> =
            system.measured().map(|(point, _)| self.screen(points[point].position.xy())).collect();
        let stroke = Stroke::new(1.6, rgb(ink::TRAJECTORY));
        for (&from, &to) in stops.iter().zip(stops.iter().cycle().skip(1)) {
            line(self.painter, &[from, to], stroke, LIGHT, None);
            if from.distance(to) > 34.0 {
                let (tip, back) = (from.lerp(to, 0.55), (from - to).normalized() * 7.0);
                line(
                    self.painter,
                    &[tip + back + back.rot90() * 0.6, tip, tip + back - back.rot90() * 0.6],
                    stroke,
                    LIGHT,
                    None,
                );
            }
        }
        if let Some(moment) = self.editor.playback(self.painter.ctx(), &system.trajectory) {
            let target = stops[(moment.stop + stops.len() - 1) % stops.len()]
                .lerp(stops[moment.stop], moment.share);
            for (lidar, index) in
                system.lidars.iter().filter_map(|lidar| Some((lidar, self.editor.index_of(lidar)?)))
            {
                line(
                    self.painter,
                    &[self.screen(lidar.position.xy()), target],
                    Stroke::new(3.2, rgb(ink::lidar(index))),
                    DARK,
                    None,
                );
            }
            ring(self.painter, target, 11.0);
        }
    }

    /// Draws a symbol if it is in view, with its label if it has one.
    fn symbol(&mut self, symbol: Symbol, at: Xy, label: Option<(&str, Weight)>) {
        let at = self.screen(at);
        if self.viewport.rect.expand(12.0).contains(at) {
            symbol.paint(self.painter, at);
            self.labels.keep_clear(at);
            label.into_iter().for_each(|(text, weight)| self.labels.add(at, text, weight));
        }
    }

    /// Names help only while looking at turbines, and only where they are not the points' names too.
    fn names_turbines(&self) -> bool {
        let looking =
            self.editor.view.step == Some(Step::Site) || self.viewport.camera.m_per_pt < 6.0;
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
            self.symbol(Symbol::Turbine, place, named.then_some((&turbine.name, Weight::Faint)));
        }
        for mast in &editor.project.measurement.masts {
            self.symbol(Symbol::Mast, mast.xy(), Some((&mast.name, Weight::Normal)));
        }
    }

    fn points(&mut self) {
        let (Shown { analysis, design }, editor) = (self.shown, self.editor);
        let own = &editor.project.measurement.points;
        for point in own.iter().filter(|point| point.off) {
            self.symbol(
                Symbol::Off,
                point.xy(),
                Some((&format!("{} (off)", point.name), Weight::Faint)),
            );
        }
        for (index, point) in analysis.points().iter().enumerate() {
            let number = design
                .system_of(index)
                .and_then(|system| system.measured().position(|(stop, _)| stop == index));
            let symbol = match number {
                Some(_) => Symbol::Measured(
                    editor.view.overlay.point_colour(&point.name).unwrap_or(rgb(ink::MEASURED)),
                ),
                None if design.systems.is_empty() => Symbol::Point,
                None => Symbol::Missed,
            };
            let place = own
                .iter()
                .find(|edited| edited.name == point.name)
                .map_or(point.position.xy(), |edited| edited.xy());
            let text = number
                .filter(|_| editor.view.shows_tour())
                .map_or(point.name.clone(), |number| format!("{}. {}", number + 1, point.name));
            let labelled = editor.view.step != Some(Step::Site) || !self.names_turbines();
            self.symbol(symbol, place, labelled.then_some((&text, Weight::Normal)));
        }
    }

    fn lidars(&mut self) {
        let editor = self.editor;
        if let Some((name, lidars)) = editor.compared().filter(|_| editor.view.tab == Tab::Designs)
        {
            lidars.iter().for_each(|lidar| {
                self.symbol(Symbol::Ghost, lidar.xy(), Some((&name, Weight::Normal)))
            });
        }
        for (index, lidar) in editor.project.lidars.iter().enumerate() {
            self.symbol(
                Symbol::Lidar(rgb(ink::lidar(index))),
                lidar.xy(),
                Some((&lidar.name, Weight::Strong)),
            );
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
    fn pointer(&mut self, probe: Option<&Probe>) {
        if let Tool::Draw { kind, closed, corners } = &self.editor.view.tool {
            let closing = corners.first().filter(|_| *closed);
            let path: Vec<Pos2> = corners
                .iter()
                .chain(probe.map(|probe| &probe.at))
                .chain(closing)
                .map(|&at| self.screen(at))
                .collect();
            line(self.painter, &path, Stroke::new(2.0, rgb(ink::area(*kind))), LIGHT, None);
            corners.iter().for_each(|&corner| ring(self.painter, self.screen(corner), 3.0));
            return;
        }
        let Some(probe) = probe else { return };
        let (from, placing) = (self.screen(probe.at), self.editor.view.tool == Tool::Lidar);
        for &point in &probe.reached {
            let to = self.screen(self.shown.analysis.points()[point].position.xy());
            ring(self.painter, to, 10.5);
            if placing {
                line(self.painter, &[from, to], Stroke::new(1.0, LIGHT), SHADOW, Some(4.0));
            }
        }
        if placing {
            self.labels.add(from + vec2(6.0, -4.0), &probe.words, Weight::Strong);
        }
    }
}
