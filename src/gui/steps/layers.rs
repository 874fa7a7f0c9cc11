//! Step 3: the limits of a beam, and the layers that show them.

use eframe::egui::Slider;

use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::page::Page;
use crate::project::{Instrument, Limits};

pub(super) const PAGE: Page = Page {
    title: "Layers",
    explanation: "From where a lidar reaches each point.",
    keys: &["limits", "instrument.mount_height"],
    glance: |editor| {
        let analysis = &editor.shown()?.analysis;
        let count = analysis.points().len();
        Some(format!("{} of {count} can be measured", count - analysis.unreachable.len()))
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let (limits, instrument) = (&mut editor.project.limits, &mut editor.project.instrument);
    form.number(Limits::RANGE, &mut limits.range_m);
    form.number(Limits::MAX_ELEVATION, &mut limits.max_elevation_deg);
    form.number(Limits::MIN_INTERSECTION, &mut limits.min_intersection_deg);
    form.number(Instrument::MOUNT_HEIGHT, &mut instrument.mount_height_m);

    form.fold("Margins and more", &["limits.min_range", "limits.clearance", "limits.eye_", "limits.fence_", "limits.max_uncertainty"], |form| {
        form.number(Limits::MIN_RANGE, &mut limits.min_range_m);
        form.optional(Limits::CLEARANCE, &mut limits.clearance_m, 5.0);
        form.optional(Limits::EYE_SAFE_HEIGHT, &mut limits.eye_safe_height_m, 3.0);
        if limits.clearance_m.or(limits.eye_safe_height_m).is_some() {
            form.number(Limits::FENCE_RADIUS, &mut limits.fence_radius_m);
            form.hint("Both margins apply beyond the fence. The eye-safe height is a geometric screen, not a laser safety assessment.");
        }
        form.optional(Limits::MAX_UNCERTAINTY, &mut limits.max_uncertainty_mps, 0.2);
        form.flag(Limits::EARTH_CURVATURE, &mut limits.earth_curvature);
    });

    form.ui.separator();
    let (offered, current) = (editor.layers(), editor.layer());
    form.ui.columns(2, |columns| {
        for (index, &kind) in offered.iter().enumerate() {
            let button = columns[index / offered.len().div_ceil(2)]
                .radio(current == Some(kind), kind.title());
            if button.on_hover_text(kind.description()).clicked() {
                editor.view.layer = Some(kind);
            }
        }
    });
    form.row("Opacity", |ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 2.0;
        ui.add(Slider::new(&mut editor.view.opacity, 0.0..=1.0).show_value(false))
    });
    form.ui.columns_const(|[left, right]| {
        left.checkbox(&mut editor.view.contours, "Contours");
        right.checkbox(&mut editor.view.range_rings, "Range rings");
    });
}
