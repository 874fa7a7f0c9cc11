//! The site's records of wind and visibility.

use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::reading;

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    reading::wind_rose(form, editor);
    reading::visibility(form, editor);
}
