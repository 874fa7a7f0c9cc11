//! A table that draws only the rows in view, and whose rows can be chosen.

use std::sync::Arc;

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{
    Color32, FontId, Galley, Painter, Rect, ScrollArea, Sense, Ui, WidgetInfo, WidgetType, pos2,
    vec2,
};

const ROW_HEIGHT: f32 = 21.0;
const TEXT_SIZE: f32 = 13.0;
const PADDING: f32 = 6.0;

pub struct Column {
    title: String,
    /// `None` takes what the others leave.
    width: Option<f32>,
    numeric: bool,
}

impl Column {
    pub fn text(title: impl Into<String>, width: f32) -> Self {
        Self { title: title.into(), width: Some(width), numeric: false }
    }

    pub fn number(title: impl Into<String>, width: f32) -> Self {
        Self { numeric: true, ..Self::text(title, width) }
    }

    pub fn rest(title: impl Into<String>) -> Self {
        Self { title: title.into(), width: None, numeric: false }
    }
}

#[derive(Default)]
pub struct Row {
    pub cells: Vec<String>,
    pub selected: bool,
    /// Of the last cell.
    pub colour: Option<Color32>,
}

/// Returns the index of the row that was clicked.
pub fn table(
    ui: &mut Ui,
    id: &str,
    columns: &[Column],
    count: usize,
    mut row: impl FnMut(&Ui, usize) -> Row,
) -> Option<usize> {
    let fixed: f32 = columns.iter().filter_map(|column| column.width).sum();
    let rest = if columns.iter().any(|column| column.width.is_none()) { 220.0 } else { 0.0 };
    let width = ui.available_width().max(fixed + rest);
    let mut clicked = None;
    ScrollArea::horizontal().id_salt(id).auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let (header, _) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::hover());
        let weak = ui.visuals().weak_text_color();
        paint_cells(
            ui,
            header,
            columns,
            columns.iter().map(|column| (column.title.as_str(), weak)),
        );
        ui.painter().hline(
            header.x_range(),
            header.bottom() - 0.5,
            ui.visuals().widgets.noninteractive.bg_stroke,
        );

        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(ROW_HEIGHT).show_rows(
            ui,
            ROW_HEIGHT,
            count,
            |ui, rows| {
                for index in rows {
                    let Row { cells, selected, colour } = row(ui, index);
                    let (rect, response) =
                        ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::click());
                    response.widget_info(|| {
                        WidgetInfo::selected(
                            WidgetType::SelectableLabel,
                            true,
                            selected,
                            cells.join(" | "),
                        )
                    });
                    let visuals = ui.visuals();
                    let fill = match (selected, response.hovered() || response.has_focus()) {
                        (true, _) => visuals.selection.bg_fill,
                        (false, true) => visuals.widgets.inactive.weak_bg_fill,
                        (false, false) if index % 2 == 1 => visuals.faint_bg_color,
                        (false, false) => Color32::TRANSPARENT,
                    };
                    ui.painter().rect_filled(rect, 0.0, fill);
                    let colour_of = |cell| {
                        colour.filter(|_| cell + 1 == cells.len()).unwrap_or(visuals.text_color())
                    };
                    let cut = paint_cells(
                        ui,
                        rect,
                        columns,
                        cells
                            .iter()
                            .enumerate()
                            .map(|(cell, text)| (text.as_str(), colour_of(cell))),
                    );
                    if response.clicked() {
                        clicked = Some(index);
                    }
                    if !cut.is_empty() {
                        response.on_hover_text_at_pointer(cut.join("\n"));
                    }
                }
            },
        );
    });
    clicked
}

/// Returns the texts that did not fit.
fn paint_cells<'a>(
    ui: &Ui,
    row: Rect,
    columns: &[Column],
    cells: impl Iterator<Item = (&'a str, Color32)>,
) -> Vec<&'a str> {
    let rest = row.width() - columns.iter().filter_map(|column| column.width).sum::<f32>();
    let (mut left, mut cut) = (row.left(), Vec::new());
    for (column, (text, colour)) in columns.iter().zip(cells) {
        let width = column.width.unwrap_or(rest);
        let galley = one_line(ui.painter(), text, TEXT_SIZE, width - 2.0 * PADDING);
        cut.extend(galley.elided.then_some(text));
        let x =
            if column.numeric { left + width - PADDING - galley.size().x } else { left + PADDING };
        ui.painter().galley(pos2(x, row.center().y - galley.size().y / 2.0), galley, colour);
        left += width;
    }
    cut
}

/// Text cut to `width`, in whatever colour it is painted with.
pub fn one_line(painter: &Painter, text: &str, size: f32, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(
        text.to_owned(),
        FontId::proportional(size),
        Color32::PLACEHOLDER,
    );
    job.wrap = TextWrapping::truncate_at_width(width);
    painter.layout_job(job)
}

/// A figure with its unit, or a dash where there is none.
pub fn figure(value: Option<f64>, decimals: usize, unit: &str) -> String {
    value.map_or("–".into(), |value| format!("{value:.decimals$}{unit}"))
}
