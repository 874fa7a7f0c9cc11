//! Step 3: the limits of a beam, and the layers that show them.

use eframe::egui::Slider;

use super::Page;
use crate::gui::editor::Editor;
use crate::gui::form::{Form, Scale};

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
    form.number("Range", "limits.range", &mut limits.range_m, Scale::DISTANCE);
    form.number(
        "Greatest elevation",
        "limits.max_elevation",
        &mut limits.max_elevation_deg,
        Scale::ANGLE,
    );
    form.number(
        "Least intersection angle",
        "limits.min_intersection",
        &mut limits.min_intersection_deg,
        Scale::ANGLE,
    );
    form.number(
        "Mount height",
        "instrument.mount_height",
        &mut instrument.mount_height_m,
        Scale::ABOVE_GROUND,
    );

    form.fold("Margins and more", &["limits.min_range", "limits.clearance", "limits.eye_", "limits.fence_", "limits.max_uncertainty"], |form| {
        let from_zero = Scale::new(" m", 0.0..=30_000.0, 1.0);
        form.number("Least range", "limits.min_range", &mut limits.min_range_m, from_zero.clone());
        form.optional("Clearance", "limits.clearance", &mut limits.clearance_m, 5.0, Scale::ABOVE_GROUND);
        form.optional("Eye-safe height", "limits.eye_safe_height", &mut limits.eye_safe_height_m, 3.0, Scale::ABOVE_GROUND);
        if limits.clearance_m.or(limits.eye_safe_height_m).is_some() {
            form.number("Fence radius", "limits.fence_radius", &mut limits.fence_radius_m, from_zero);
            form.hint("Both margins apply beyond the fence. The eye-safe height is a geometric screen, not a laser safety assessment.");
        }
        form.optional("Uncertainty ceiling", "limits.max_uncertainty", &mut limits.max_uncertainty_mps, 0.2, Scale::new(" m/s", 0.001..=100.0, 0.001));
        form.ui.checkbox(&mut limits.earth_curvature, "Earth's curvature");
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
    form.row("Opacity", "", |ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 2.0;
        ui.add(Slider::new(&mut editor.view.opacity, 0.0..=1.0).show_value(false))
    });
    form.ui.columns_const(|[left, right]| {
        left.checkbox(&mut editor.view.contours, "Contours");
        right.checkbox(&mut editor.view.range_rings, "Range rings");
    });
}
