//! Step 2: the measurement points.

use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::page::{Page, delete_button, position};
use crate::gui::view::{Selection, Tool};
use crate::plan::cover_in_words;
use crate::project::{Choice, CoverMethod, Mast, Measurement, OwnPoint, entry_key, free_name};
use crate::words::counted;

/// How far above the selected point "Add one above" puts the next level of a virtual mast.
const LEVEL_M: f64 = 20.0;

pub(super) const PAGE: Page = Page {
    title: "Points",
    explanation: "Where to measure, so that every turbine is represented.",
    keys: &["measurement", "placement.required"],
    glance: |editor| {
        let cover = &editor.shown()?.analysis.cover;
        let proven = cover.proof.is_some_and(|proof| proof.is_proven());
        Some(counted(cover.points.len(), "point") + if proven { " · proven fewest" } else { "" })
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let proof = editor.shown().and_then(|shown| shown.analysis.cover.proof);
    let measurement = &mut editor.project.measurement;
    form.optional(Measurement::RADIUS, &mut measurement.radius_m, 500.0);
    if !measurement.automatic {
        form.hint(if measurement.points.iter().any(|point| point.found) {
            "The points are saved in the project, and follow neither the layout nor the radius. \
             A search may move those that you have not edited."
        } else {
            "The points are your own, and follow neither the layout nor the radius."
        });
        if form.ui.button("Compute the points again").clicked() {
            // Points that the user added represent no turbine, and stay.
            measurement.points.retain(|point| point.turbines.is_empty());
            measurement.automatic = true;
        }
    } else if measurement.radius_m.is_none() {
        form.hint("With no radius, every turbine has its own point.");
    } else if let Some(proof) = proof {
        form.hint(format!("Points: {}.", cover_in_words(proof)));
    }

    form.ui.horizontal(|ui| {
        editor
            .tool_button(ui, Tool::Point, "Add points")
            .on_hover_text("For a virtual mast or a transect");
        editor
            .tool_button(ui, Tool::Mast, "Add existing mast")
            .on_hover_text("The turbines round it need no point");
    });
    match editor.view.selection.clone() {
        Some(Selection::Point(name) | Selection::Beam { point: name, .. })
            if editor.point(&name).is_some() =>
        {
            form.card(|form| point(form, editor, &name))
        }
        Some(Selection::Mast(index)) => form.card(|form| mast(form, editor, index)),
        _ => form.hint("Select a point on the map or in the table to edit it, or drag it."),
    }
    required(form, editor);

    form.fold("More", &["measurement.max_", "measurement.method"], |form| {
        let measurement = &mut editor.project.measurement;
        form.choice(Measurement::METHOD, &mut measurement.method, CoverMethod::OPTIONS);
        let difference = &mut measurement.max_height_difference_m;
        form.optional(Measurement::MAX_HEIGHT_DIFFERENCE, difference, 30.0);
        form.hint(Measurement::MAX_HEIGHT_DIFFERENCE.help);
    });
}

fn point(form: &mut Form<'_>, editor: &mut Editor<'_>, name: &str) -> Option<()> {
    let before = editor.point(name)?;
    let mut edited = before.clone();
    let index = editor.project.measurement.points.iter().position(|own| own.name == name);
    let key =
        index.map_or("measurement.points".into(), |index| entry_key("measurement.points", index));

    form.name(OwnPoint::NAME.of(&key), &mut edited.name, |other| editor.point(other).is_some());
    let moved_to = position(form, &key, edited.xy());
    let ground_m = editor.shown()?.analysis.site.orography.bilinear(edited.xy());
    let mut height_m =
        edited.z.zip(ground_m).map(|(z, ground_m)| z - ground_m).or(edited.height_m).unwrap_or(0.0);
    if form.number(OwnPoint::HEIGHT.of(&key), &mut height_m).changed() {
        (edited.height_m, edited.z) = (Some(height_m), None);
    }

    let cover = &editor.shown()?.analysis.cover;
    let standing = cover.points.iter().find(|point| point.name == name);
    if let Some(offsets) = standing.and_then(|point| cover.offsets(point)) {
        form.hint(format!(
            "Its farthest turbine is {}, {:.0} m away. Its hubs lie up to {:.0} m above or below it.",
            cover.turbines[offsets.farthest_turbine].name, offsets.distance_m, offsets.height_difference_m
        ));
    }

    // A computed point is required through a turbine, whose name survives a change of radius.
    let alias = edited.turbines.first().cloned().unwrap_or_else(|| edited.name.clone());
    let means_this = |other: &String| other == name || before.turbines.contains(other);
    let was_required = editor.project.placement.required.iter().any(means_this);
    let mut is_required = was_required;
    form.ui.horizontal(|ui| {
        ui.checkbox(&mut is_required, "Required").on_hover_text("The search must measure it");
        ui.checkbox(&mut edited.off, "Switched off");
    });
    if is_required != was_required || edited != before {
        let required = &mut editor.project.placement.required;
        required.retain(|other| !means_this(other));
        required.extend((is_required && !edited.off).then_some(alias));
    }
    let this = Selection::Point(edited.name.clone());
    if edited != before {
        edited.found = false;
        *editor.point_mut(name)? = edited.clone();
        editor.view.selection = Some(this.clone());
    }
    moved_to.and_then(|place| editor.move_to(&this, place));

    form.ui.horizontal(|ui| {
        if ui.button("Add one above").on_hover_text("Another level of a virtual mast").clicked() {
            let name = free_name("M", |other| editor.point(other).is_some());
            editor.view.selection = Some(Selection::Point(name.clone()));
            let above = OwnPoint {
                name,
                height_m: Some(height_m + LEVEL_M),
                z: None,
                turbines: Vec::new(),
                found: false,
                ..edited
            };
            editor.project.measurement.points.push(above);
        }
        delete_button(ui, editor, this);
    });
    Some(())
}

fn mast(form: &mut Form<'_>, editor: &mut Editor<'_>, index: usize) -> Option<()> {
    let (key, usual_m) =
        (entry_key("measurement.masts", index), editor.project.measurement.radius_m.unwrap_or(0.0));
    let mast = editor.project.measurement.masts.get_mut(index)?;
    form.text(Mast::NAME.of(&key), &mut mast.name);
    let moved_to = position(form, &key, mast.xy());
    form.number_or(Mast::RADIUS.of(&key), &mut mast.radius_m, usual_m);
    moved_to.and_then(|place| editor.move_to(&Selection::Mast(index), place));
    delete_button(form.ui, editor, Selection::Mast(index));
    Some(())
}

fn required(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let required = &mut editor.project.placement.required;
    if !required.is_empty() {
        form.hint(format!(
            "Required: {}. The table marks their points with *.",
            required.join(", ")
        ));
        form.error_of("placement.required");
        if form.ui.button("Require none").clicked() {
            required.clear();
        }
    }
}
