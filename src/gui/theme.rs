//! Colours, sizes and spacing, for the light and the dark theme.

use eframe::egui::{
    Button, Color32, Context, CornerRadius, FontId, Frame, Id, Modal, RichText, Stroke, TextStyle,
    Theme, ThemePreference, Ui, vec2,
};

pub const SMALL_TEXT: f32 = 12.5;
pub const ACCENT: Color32 = Color32::from_rgb(0, 104, 165);
/// Under the map, which is light in both themes.
pub const PAPER: Color32 = Color32::from_rgb(236, 238, 239);

pub fn install(context: &Context) {
    for theme in [Theme::Light, Theme::Dark] {
        context.style_mut_of(theme, |style| {
            let sizes = [
                (TextStyle::Body, 14.0),
                (TextStyle::Button, 14.0),
                (TextStyle::Small, SMALL_TEXT),
                (TextStyle::Heading, 20.0),
            ];
            style.text_styles.extend(sizes.map(|(text, size)| (text, FontId::proportional(size))));
            style.spacing.item_spacing = vec2(8.0, 5.0);
            style.spacing.button_padding = vec2(8.0, 3.0);
            style.spacing.interact_size.y = 22.0;
            style.spacing.scroll = eframe::egui::style::ScrollStyle::thin();
            style.interaction.selectable_labels = false;

            let dark = theme == Theme::Dark;
            let by_theme =
                |light: [u8; 3], on_dark: [u8; 3]| rgb(if dark { on_dark } else { light });
            let visuals = &mut style.visuals;
            visuals.panel_fill = by_theme([247, 248, 250], [30, 33, 38]);
            visuals.window_fill = by_theme([253, 253, 254], [37, 41, 47]);
            visuals.extreme_bg_color = by_theme([255, 255, 255], [20, 22, 26]);
            visuals.faint_bg_color = by_theme([236, 239, 243], [39, 43, 50]);
            visuals.weak_text_color = Some(by_theme([88, 96, 106], [158, 166, 177]));
            visuals.error_fg_color = by_theme([184, 40, 20], [255, 138, 117]);
            visuals.warn_fg_color = by_theme([158, 84, 0], [245, 184, 92]);
            visuals.hyperlink_color = by_theme([0, 104, 165], [110, 190, 240]);
            visuals.selection.bg_fill = by_theme([198, 226, 246], [18, 84, 124]);
            visuals.selection.stroke = Stroke::new(1.0, by_theme([0, 62, 100], [224, 241, 255]));
            visuals.slider_trailing_fill = true;
            let (text, control) =
                (by_theme([24, 28, 34], [222, 226, 232]), by_theme([225, 229, 235], [57, 63, 72]));
            let widgets = &mut visuals.widgets;
            (widgets.noninteractive.fg_stroke.color, widgets.inactive.fg_stroke.color) =
                (text, text);
            (widgets.inactive.bg_fill, widgets.inactive.weak_bg_fill) = (control, control);
            widgets.inactive.bg_stroke = Stroke::new(1.0, by_theme([200, 206, 214], [70, 77, 87]));
            widgets.noninteractive.bg_stroke.color = by_theme([208, 213, 220], [58, 63, 71]);
            for state in [
                &mut widgets.inactive,
                &mut widgets.hovered,
                &mut widgets.active,
                &mut widgets.open,
            ] {
                state.corner_radius = CornerRadius::same(4);
            }
        });
    }
}

pub fn choose(context: &Context, dark: Option<bool>) {
    context
        .set_theme(dark.map_or(ThemePreference::System, |dark| Theme::from_dark_mode(dark).into()));
}

pub const fn rgb([r, g, b]: [u8; 3]) -> Color32 {
    Color32::from_rgb(r, g, b)
}

/// From channels that are not premultiplied.
pub fn rgba([r, g, b, a]: [u8; 4]) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, a)
}

/// The colour of text that reports a success.
pub fn good(ui: &Ui) -> Color32 {
    rgb(if ui.visuals().dark_mode { [92, 212, 168] } else { [0, 116, 84] })
}

/// The one button of a panel that most users want.
pub fn primary(text: &str) -> Button<'static> {
    Button::new(RichText::new(text).color(Color32::WHITE)).fill(ACCENT)
}

/// Small, quiet text that explains.
pub fn hint(text: impl Into<String>) -> RichText {
    RichText::new(text).size(SMALL_TEXT).weak()
}

pub fn modal(context: &Context, id: &str) -> Modal {
    Modal::new(Id::new(id)).frame(Frame::popup(&context.global_style()).inner_margin(16))
}
