//! Rows of settings: a label, a control with its unit, and the error if that setting is at fault.

use std::path::Path;

use eframe::egui::emath::Numeric;
use eframe::egui::{
    Align, CollapsingHeader, ComboBox, Context, DragValue, Id, Label, Layout, Response, RichText,
    TextEdit, Ui, vec2,
};

use super::theme::{self, SMALL_TEXT};
use crate::error::{Error, Result};
use crate::project::{Choice, Quantity, Setting};

const CONTROL_WIDTH: f32 = 132.0;

pub struct Form<'a> {
    pub ui: &'a mut Ui,
    error: Option<&'a Error>,
}

/// What a row says about its control: a setting's description, or just a label.
pub struct Caption<'a> {
    label: &'a str,
    /// The setting's name in the project file, if it is one.
    key: String,
    help: &'a str,
}

impl From<Setting> for Caption<'_> {
    fn from(setting: Setting) -> Self {
        Self { label: setting.label, key: setting.path(), help: setting.help }
    }
}

impl<'a> From<&'a str> for Caption<'a> {
    fn from(label: &'a str) -> Self {
        Self { label, key: String::new(), help: "" }
    }
}

impl Caption<'_> {
    fn explain(&self, label: Response) -> Response {
        if self.key.is_empty() {
            return label;
        }
        label.on_hover_text(format!("{}\n{}", self.help, self.key))
    }
}

pub fn number_field<T: Numeric>(ui: &mut Ui, value: &mut T, quantity: Quantity) -> Response {
    // Tabbing through a field reads its rounded text back, which is no edit.
    let get_set = |typed: Option<f64>| {
        if let Some(typed) = typed.filter(|&typed| typed != rounded(value.to_f64())) {
            *value = T::from_f64(if T::INTEGRAL { typed.round() } else { typed });
        }
        value.to_f64()
    };
    let context = ui.ctx().clone();
    let parse = |text: &str| {
        let refuse =
            |error| context.data_mut(|data| _ = data.insert_temp(Id::NULL, Refusal(error)));
        typed_number(text, &quantity).map_err(refuse).ok().flatten()
    };
    let field = DragValue::from_get_set(get_set)
        .suffix(quantity.suffix())
        .range(quantity.allowed())
        .speed(quantity.step)
        // Merely showing a value must never change it, and half a number is not yet an edit.
        .clamp_existing_to_range(false)
        .update_while_editing(false)
        .custom_formatter(|value, _| rounded(value).to_string())
        .custom_parser(parse);
    // It can be typed in, so it looks like a text field and not like a button.
    let scope = ui.scope(|ui| {
        ui.visuals_mut().widgets.inactive.weak_bg_fill = ui.visuals().extreme_bg_color;
        ui.add_sized(control_size(ui), field)
    });
    scope.inner
}

#[derive(Clone)]
struct Refusal(Error);

/// Why a number typed in this frame was not taken.
pub fn take_refusal(context: &Context) -> Option<Error> {
    context.data_mut(|data| {
        let Refusal(error) = data.get_temp(Id::NULL)?;
        data.remove::<Refusal>(Id::NULL);
        Some(error)
    })
}

/// `None` for an empty field, which keeps its number. The unit may be typed too.
fn typed_number(text: &str, quantity: &Quantity) -> Result<Option<f64>> {
    let (text, suffix, allowed) = (text.trim(), quantity.suffix(), quantity.allowed());
    let refused = |cure: String| Error::new(format!("\"{text}\" was not used"), cure);
    match parse_number(text.strip_suffix(suffix.trim()).unwrap_or(text)) {
        _ if text.is_empty() => Ok(None),
        Some(number) if allowed.contains(&number) => Ok(Some(number)),
        Some(_) => {
            let [least, most] = [allowed.start(), allowed.end()].map(|&end| rounded(end));
            Err(refused(format!("type a number from {least} to {most}{suffix}")))
        }
        None => Err(refused("type a number such as 3000 or 2.5".into())),
    }
}

/// Only numeric settings are given to numeric rows; any other would take any number.
fn quantity_of(setting: &Setting) -> Quantity {
    setting.quantity.unwrap_or(Quantity::new("", f64::MIN..=f64::MAX, 1.0))
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

/// A typed number. A comma is a decimal comma, unless it could as well separate thousands.
fn parse_number(text: &str) -> Option<f64> {
    let text: String = text.chars().filter(|c| !c.is_whitespace()).collect();
    let ambiguous = text.split_once(',').is_some_and(|(whole, rest)| {
        rest.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0"
    });
    text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite() && !ambiguous)
}

impl<'a> Form<'a> {
    pub fn new(ui: &'a mut Ui, error: Option<&'a Error>) -> Self {
        Self { ui, error }
    }

    pub fn row<'c>(
        &mut self,
        caption: impl Into<Caption<'c>>,
        control: impl FnOnce(&mut Ui) -> Response,
    ) -> Response {
        let caption = caption.into();
        let row = self.ui.horizontal(|ui| {
            let label = left_of_control(ui, |ui| ui.add(Label::new(caption.label).truncate()));
            let label = caption.explain(label);
            ui.push_id(label.id, control).inner.labelled_by(label.id)
        });
        self.error_of(&caption.key);
        row.inner
    }

    pub fn error_of(&mut self, key: &str) {
        if let Some(error) = self.error.filter(|error| error.setting() == Some(key)) {
            self.complain(error.advice());
        }
    }

    fn complain(&mut self, text: String) {
        self.ui.label(RichText::new(text).size(SMALL_TEXT).color(self.ui.visuals().error_fg_color));
    }

    pub fn number<T: Numeric>(&mut self, setting: Setting, value: &mut T) -> Response {
        let quantity = quantity_of(&setting);
        self.amount(setting, value, quantity)
    }

    /// A number that is no setting of its own.
    pub fn amount<'c, T: Numeric>(
        &mut self,
        caption: impl Into<Caption<'c>>,
        value: &mut T,
        quantity: Quantity,
    ) -> Response {
        self.row(caption, |ui| number_field(ui, value, quantity))
    }

    /// A number that may be left out, in which case `usual` applies and is shown.
    pub fn number_or<T: Numeric>(&mut self, setting: Setting, value: &mut Option<T>, usual: T) {
        let mut shown = value.unwrap_or(usual);
        if self.number(setting, &mut shown).changed() {
            *value = (shown != usual).then_some(shown);
        }
    }

    /// A number that can be switched off; switching it on starts from `first`.
    pub fn optional(&mut self, setting: Setting, value: &mut Option<f64>, first: f64) {
        let (quantity, caption) = (quantity_of(&setting), Caption::from(setting));
        self.ui.horizontal(|ui| {
            let mut on = value.is_some();
            let switch =
                caption.explain(left_of_control(ui, |ui| ui.checkbox(&mut on, caption.label)));
            *value = on.then(|| value.unwrap_or(first));
            if let Some(value) = value {
                number_field(ui, value, quantity).labelled_by(switch.id);
            }
        });
        self.error_of(&caption.key);
    }

    pub fn flag(&mut self, setting: Setting, value: &mut bool) {
        let caption = Caption::from(setting);
        caption.explain(self.ui.checkbox(value, caption.label));
        self.error_of(&caption.key);
    }

    pub fn text<'c>(&mut self, caption: impl Into<Caption<'c>>, value: &mut String) -> Response {
        self.row(caption, |ui| {
            ui.add_sized(
                control_size(ui),
                TextEdit::singleline(value).vertical_align(Align::Center),
            )
        })
    }

    /// A name that others refer to. It changes only when the typing ends, and never to an empty or
    /// a taken one.
    pub fn name(&mut self, setting: Setting, name: &mut String, is_taken: impl Fn(&str) -> bool) {
        let id = self.ui.id().with((setting.label, &*name));
        let mut typed: String =
            self.ui.data(|data| data.get_temp(id)).unwrap_or_else(|| name.clone());
        let field = self.text(setting, &mut typed);
        let usable = typed == *name || !(typed.trim().is_empty() || is_taken(&typed));
        if !usable {
            self.complain("Give a name that no other has.".into());
        }
        if field.has_focus() {
            self.ui.data_mut(|data| data.insert_temp(id, typed));
        } else {
            self.ui.data_mut(|data| data.remove::<String>(id));
            if usable {
                *name = typed;
            }
        }
    }

    /// Text that may be left out, in which case `usual` is shown faintly.
    pub fn text_or<'c>(
        &mut self,
        caption: impl Into<Caption<'c>>,
        value: &mut Option<String>,
        usual: &str,
    ) {
        let mut text = value.clone().unwrap_or_default();
        let field = TextEdit::singleline(&mut text).hint_text(usual).vertical_align(Align::Center);
        if self.row(caption, |ui| ui.add_sized(control_size(ui), field)).changed() {
            *value = Some(text).filter(|text| !text.is_empty());
        }
    }

    pub fn choice<'c, T: PartialEq + Clone>(
        &mut self,
        caption: impl Into<Caption<'c>>,
        value: &mut T,
        options: &[(T, &str)],
    ) {
        let current =
            options.iter().find(|(option, _)| option == value).map_or("Other", |(_, title)| title);
        self.menu(caption, current, |ui| {
            for (option, title) in options {
                ui.selectable_value(value, option.clone(), *title);
            }
        });
    }

    /// A choice that may be left to what the file says.
    pub fn stated_choice<T: Choice>(&mut self, setting: Setting, value: &mut Option<T>) {
        let stated = T::OPTIONS.iter().map(|&(option, title)| (Some(option), title));
        let options: Vec<_> = [(None, "As the file says")].into_iter().chain(stated).collect();
        self.choice(setting, value, &options);
    }

    /// A drop-down list whose entries the caller makes.
    pub fn menu<'c>(
        &mut self,
        caption: impl Into<Caption<'c>>,
        current: &str,
        entries: impl FnOnce(&mut Ui),
    ) {
        let caption = caption.into();
        let label = caption.label;
        self.row(caption, |ui| {
            let list = ComboBox::from_id_salt(label)
                .width(CONTROL_WIDTH)
                .height(400.0)
                .truncate()
                .selected_text(current);
            ui.allocate_ui(control_size(ui), |ui| list.show_ui(ui, entries).response).inner
        });
    }

    /// A data file that may be left out. Returns whether the user asked to choose one.
    pub fn file<'c, T: PartialEq + Clone>(
        &mut self,
        caption: impl Into<Caption<'c>>,
        value: &mut Option<T>,
        name: impl Fn(&T) -> String,
    ) -> bool {
        let own = value.as_ref().map(name).unwrap_or_default();
        self.source(caption, value, &[(None, "None")], &own)
    }

    /// One of the `public` sources, or the user's `own` file. Returns whether they asked to choose a file.
    pub fn source<'c, T: PartialEq + Clone>(
        &mut self,
        caption: impl Into<Caption<'c>>,
        value: &mut T,
        public: &[(T, &str)],
        own: &str,
    ) -> bool {
        let current =
            public.iter().find(|(source, _)| source == value).map_or(own, |(_, title)| title);
        let mut choose = false;
        self.menu(caption, current, |ui| {
            for (source, title) in public {
                ui.selectable_value(value, source.clone(), *title);
            }
            choose = ui.selectable_label(false, "Choose a file…").clicked();
        });
        choose
    }

    /// Settings that can be switched off together; switching them on starts from `first`.
    pub fn switch<T: Copy>(&mut self, label: &str, value: &mut Option<T>, first: T) {
        let mut on = value.is_some();
        self.ui.checkbox(&mut on, label);
        *value = on.then(|| value.unwrap_or(first));
    }

    /// A result among the settings.
    pub fn fact(&mut self, label: &str, value: impl Into<String>) {
        self.row(label, |ui| ui.add(Label::new(value.into()).truncate()));
    }

    pub fn hint(&mut self, text: impl Into<String>) {
        self.ui.label(theme::hint(text));
    }

    pub fn caution(&mut self, text: impl Into<String>) {
        self.ui.label(RichText::new(text).size(SMALL_TEXT).color(self.ui.visuals().warn_fg_color));
    }

    /// Whether the error is that of a setting whose key starts so.
    pub fn is_at_fault(&self, key: &str) -> bool {
        self.error.and_then(Error::setting).is_some_and(|setting| setting.starts_with(key))
    }

    /// Rare settings, folded away until asked for or until one whose key starts with any of `keys` is at fault.
    pub fn fold(&mut self, title: &str, keys: &[&str], contents: impl FnOnce(&mut Form<'_>)) {
        let error = self.error;
        let at_fault = keys.iter().any(|key| self.is_at_fault(key));
        let header = CollapsingHeader::new(title).open(at_fault.then_some(true));
        header.show_unindented(self.ui, |ui| contents(&mut Form::new(ui, error)));
    }

    /// The settings of the selected thing, set off from the rest. They end early if it has gone.
    pub fn card(&mut self, contents: impl FnOnce(&mut Form<'_>) -> Option<()>) {
        let error = self.error;
        let frame = eframe::egui::Frame::group(self.ui.style())
            .fill(self.ui.visuals().window_fill)
            .corner_radius(6);
        frame.show(self.ui, |ui| {
            ui.take_available_width();
            contents(&mut Form::new(ui, error));
        });
    }
}

fn control_size(ui: &Ui) -> eframe::egui::Vec2 {
    vec2(CONTROL_WIDTH, ui.spacing().interact_size.y)
}

fn left_of_control(ui: &mut Ui, label: impl FnOnce(&mut Ui) -> Response) -> Response {
    let size = vec2(
        ui.available_width() - CONTROL_WIDTH - ui.spacing().item_spacing.x - 1.0,
        ui.spacing().interact_size.y,
    );
    let cell = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(size.x);
        label(ui)
    });
    cell.inner
}

/// How a list of files is named in a control.
pub fn file_names(files: &[impl AsRef<Path>]) -> String {
    match files {
        [file] => file.as_ref().file_name().unwrap_or_default().to_string_lossy().into_owned(),
        files => format!("{} files", files.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_is_decimal_unless_it_might_group_thousands() {
        let typed = ["2,5", "536062,125", "0,125", "3 000", "3,000", "nan"].map(parse_number);
        assert_eq!(typed, [Some(2.5), Some(536_062.125), Some(0.125), Some(3000.0), None, None]);
    }
}
