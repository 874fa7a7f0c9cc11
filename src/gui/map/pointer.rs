//! What the pointer and the keys do on the map.

use eframe::egui::{CursorIcon, EventFilter, Key, PointerButton, Pos2, Response, Vec2, vec2};

use crate::geometry::Xy;
use crate::gui::camera::Viewport;
use crate::gui::editor::Editor;
use crate::gui::view::{Selection, Step, Tab, Tool};

/// How near the pointer must come to a symbol, and to a beam.
const SYMBOL_REACH_PT: f32 = 11.0;
const BEAM_REACH_PT: f32 = 4.0;

/// Pans, zooms, selects, places and drags. Returns what is under the pointer.
pub fn handle(
    response: &Response,
    viewport: &mut Viewport,
    dragged: &mut Option<Selection>,
    editor: &mut Editor<'_>,
) -> Option<Selection> {
    let context = &response.ctx;
    if response.drag_started_by(PointerButton::Primary) {
        let grabbed = context
            .input(|input| input.pointer.press_origin())
            .and_then(|origin| feature_at(origin, viewport, editor));
        *dragged = grabbed.filter(|feature| can_drag(feature, editor));
        dragged.iter().for_each(|feature| select(feature.clone(), editor));
    }
    if !response.dragged() {
        *dragged = None;
    }
    match (&*dragged, response.interact_pointer_pos()) {
        (Some(feature), Some(pointer)) => {
            let on_mesh = ground_at(pointer, viewport, editor)
                .filter(|_| response.drag_delta() != Vec2::ZERO);
            on_mesh.and_then(|place| editor.move_to(feature, place));
        }
        _ => viewport.pan(response.drag_delta()),
    }
    navigate(response, viewport);

    let hovered = dragged.clone().or_else(|| feature_at(response.hover_pos()?, viewport, editor));
    if response.hovered() || response.dragged() {
        context.set_cursor_icon(match &hovered {
            _ if response.dragged() => CursorIcon::Grabbing,
            Some(feature) if can_drag(feature, editor) => CursorIcon::Grab,
            Some(_) => CursorIcon::PointingHand,
            None if editor.view.tool == Tool::Select => CursorIcon::Default,
            None => CursorIcon::Crosshair,
        });
    }
    if response.secondary_clicked()
        || (response.clicked() && ends_drawing(response, viewport, editor))
    {
        editor.finish_drawing();
    } else if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        match feature_at(pointer, viewport, editor) {
            Some(feature) => select(feature, editor),
            None => click_ground(ground_at(pointer, viewport, editor), editor),
        }
        // The panels have been drawn already.
        context.request_repaint();
    }
    hovered
}

/// A second click on the last corner, as in a double click.
fn ends_drawing(response: &Response, viewport: &Viewport, editor: &Editor<'_>) -> bool {
    let (Tool::Draw { corners, .. }, Some(pointer)) =
        (&editor.view.tool, response.interact_pointer_pos())
    else {
        return false;
    };
    corners.last().is_some_and(|&last| viewport.screen(last).distance(pointer) < BEAM_REACH_PT)
}

fn navigate(response: &Response, viewport: &mut Viewport) {
    let context = &response.ctx;
    if let Some(pointer) = response.hover_pos() {
        let factor =
            context.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 400.0).exp());
        if factor != 1.0 {
            viewport.zoom(factor, pointer);
        }
    }
    if response.clicked() || response.drag_started() {
        response.request_focus();
    }
    // A click would place a lidar, so the keys must not wait for one.
    let keys_are_free = context.memory(|memory| memory.focused().is_none());
    if response.has_focus() || response.hovered() && keys_are_free {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        context.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let presses = |key| {
            context.input(
                |input| if input.modifiers.command { 0.0 } else { input.num_presses(key) as f32 },
            )
        };
        viewport.pan(
            60.0 * vec2(
                presses(Key::ArrowLeft) - presses(Key::ArrowRight),
                presses(Key::ArrowUp) - presses(Key::ArrowDown),
            ),
        );
        let steps = presses(Key::Plus) + presses(Key::Equals) - presses(Key::Minus);
        if steps != 0.0 {
            viewport.zoom(1.5_f32.powf(steps), viewport.rect.center());
        }
    }
}

/// The whole metre under the pointer, if the height of the ground there is known.
fn ground_at(pointer: Pos2, viewport: &Viewport, editor: &Editor<'_>) -> Option<Xy> {
    let place = viewport.world(pointer).rounded();
    let anywhere = matches!(editor.view.tool, Tool::Draw { .. });
    (anywhere || editor.shown()?.analysis.site.orography.bilinear(place).is_some()).then_some(place)
}

fn click_ground(place: Option<Xy>, editor: &mut Editor<'_>) {
    match (&mut editor.view.tool, place) {
        (Tool::Select, _) => editor.view.selection = None,
        (_, None) => {}
        (Tool::Lidar, Some(place)) => editor.add_lidar(place),
        (Tool::Point, Some(place)) => editor.add_point(place),
        (Tool::Mast, Some(place)) => editor.add_mast(place),
        (Tool::Mark, Some(place)) => {
            (editor.view.marked_place, editor.view.tool) = (Some(place), Tool::Select);
        }
        (Tool::Draw { corners, .. }, Some(place)) => corners.push(place),
    }
}

fn select(feature: Selection, editor: &mut Editor<'_>) {
    match feature {
        Selection::Lidar(index) => editor.view.select_lidar(index),
        Selection::Beam { .. } if editor.view.tab != Tab::Check => {
            editor.view.show_tab(Tab::Profile)
        }
        _ => {}
    }
    editor.view.selection = Some(feature);
}

/// Lidars move at any time. The rest move only in their own step, so that panning cannot disturb them.
fn can_drag(feature: &Selection, editor: &Editor<'_>) -> bool {
    match feature {
        Selection::Lidar(_) => true,
        Selection::Point(_) | Selection::Mast(_) => editor.view.step == Some(Step::Points),
        Selection::Turbine(_) => editor.view.step == Some(Step::Site),
        Selection::Beam { .. } | Selection::Area(_) => false,
    }
}

fn feature_at(pointer: Pos2, viewport: &Viewport, editor: &Editor<'_>) -> Option<Selection> {
    let analysis = &editor.shown()?.analysis;
    let nearest = |candidates: &mut dyn Iterator<Item = (f32, Selection)>, reach_pt: f32| {
        let within = candidates.filter(|(distance_pt, _)| *distance_pt <= reach_pt);
        within.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, feature)| feature)
    };
    let from = |place: Xy| viewport.screen(place).distance(pointer);
    let project = &*editor.project;

    let mut lidars = project
        .lidars
        .iter()
        .enumerate()
        .map(|(index, lidar)| (from(lidar.xy()), Selection::Lidar(index)));
    let editable_turbines =
        if editor.view.step == Some(Step::Site) { analysis.cover.turbines.as_slice() } else { &[] };
    let mut turbines = editable_turbines
        .iter()
        .enumerate()
        .map(|(index, turbine)| (from(turbine.position.xy()), Selection::Turbine(index)));
    let computed = analysis.points().iter().map(|point| (point.position.xy(), &point.name));
    let own = project.measurement.points.iter().map(|point| (point.xy(), &point.name));
    let masts = project
        .measurement
        .masts
        .iter()
        .enumerate()
        .map(|(index, mast)| (from(mast.xy()), Selection::Mast(index)));
    let mut points = own
        .chain(computed)
        .map(|(place, name)| (from(place), Selection::Point(name.clone())))
        .chain(masts);
    let mut beams = project.lidars.iter().enumerate().flat_map(|(index, lidar)| {
        super::features::beams_of(index, editor).into_iter().map(move |(point, _)| {
            let ends = [lidar.xy(), point.position.xy()].map(|end| viewport.screen(end));
            (
                distance_to_segment(pointer, ends),
                Selection::Beam { lidar: index, point: point.name.clone() },
            )
        })
    });
    match editor.view.tool {
        Tool::Select => (nearest(&mut lidars, SYMBOL_REACH_PT))
            .or_else(|| nearest(&mut turbines, SYMBOL_REACH_PT))
            .or_else(|| nearest(&mut points, SYMBOL_REACH_PT))
            .or_else(|| nearest(&mut beams, BEAM_REACH_PT)),
        Tool::Lidar => nearest(&mut lidars, SYMBOL_REACH_PT),
        Tool::Point | Tool::Mast | Tool::Mark | Tool::Draw { .. } => None,
    }
}

fn distance_to_segment(from: Pos2, [start, end]: [Pos2; 2]) -> f32 {
    let along = end - start;
    let share = ((from - start).dot(along) / along.length_sq().max(f32::EPSILON)).clamp(0.0, 1.0);
    from.distance(start + along * share)
}
