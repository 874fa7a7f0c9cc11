//! The site's records of wind and visibility.

use crate::gui::editor::Editor;
use crate::gui::form::{Form, file_names};
use crate::gui::role::DataRole;
use crate::project::Wind;

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    if form.file(Wind::ROSE, &mut editor.project.wind.rose, |files| file_names(&files.0)) {
        editor.pick_file(DataRole::WindRose);
    }
    if form.file(Wind::VISIBILITY, &mut editor.project.wind.visibility, |file| file_names(&[file]))
    {
        editor.pick_file(DataRole::Visibility);
    }
    let wind = &mut editor.project.wind;
    if wind.visibility.is_some() {
        form.stated_choice(Wind::VISIBILITY_UNIT, &mut wind.visibility_unit);
    }
}
