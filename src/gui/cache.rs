//! The dialog that shows the size of the download cache, and empties it.

use eframe::egui::{Align, Button, Context, Grid, Label, Layout, RichText, Ui};

use super::theme::{hint, modal};
use super::worker::Worker;
use crate::error::Result;
use crate::site::{CacheShare, Network};

pub struct CacheDialog {
    network: Network,
    worker: Worker<Vec<CacheShare>>,
    /// `None` while the worker is busy.
    shares: Option<Result<Vec<CacheShare>>>,
    is_confirming: bool,
}

impl CacheDialog {
    pub fn new(context: &Context, network: &Network) -> Self {
        let (mut worker, measured) = (Worker::new(context), network.clone());
        worker.start(move |progress| measured.cache_shares(progress));
        Self { network: network.clone(), worker, shares: None, is_confirming: false }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context) -> bool {
        if let Some(shares) = self.worker.take_result() {
            self.shares = Some(shares);
        }
        let modal = modal(context, "cache").show(context, |ui| {
            ui.set_width(420.0);
            ui.label(RichText::new("Download cache").size(16.0).strong());
            ui.label(hint(
                "Terrain, land cover and maps are kept here, so that projects open offline.",
            ));
            ui.add(Label::new(self.network.cache_folder().display().to_string()).selectable(true));
            ui.separator();
            match &self.shares {
                None => _ = ui.spinner(),
                Some(Ok(shares)) if shares.is_empty() => _ = ui.label("The cache is empty."),
                Some(Ok(shares)) => sizes(ui, shares),
                Some(Err(error)) => {
                    _ = ui.colored_label(ui.visuals().error_fg_color, error.advice())
                }
            }
            ui.separator();
            self.buttons(ui);
        });
        !modal.should_close()
    }

    fn buttons(&mut self, ui: &mut Ui) {
        if self.is_confirming {
            let warning = "Projects that use public data will need the internet again. Your own files are not touched.";
            ui.colored_label(ui.visuals().warn_fg_color, warning);
        }
        ui.horizontal(|ui| {
            if self.is_confirming {
                if ui.button("Delete the downloads").clicked() {
                    self.empty();
                }
                self.is_confirming &= !ui.button("Keep them").clicked();
                return;
            }
            let has_any = matches!(&self.shares, Some(Ok(shares)) if !shares.is_empty());
            self.is_confirming = ui.add_enabled(has_any, Button::new("Empty the cache…")).clicked();
            if ui.button("Close").clicked() {
                ui.close();
            }
        });
    }

    fn empty(&mut self) {
        let network = self.network.clone();
        (self.shares, self.is_confirming) = (None, false);
        self.worker.start(move |progress| {
            network.empty_cache(progress)?;
            network.cache_shares(progress)
        });
    }
}

fn sizes(ui: &mut Ui, shares: &[CacheShare]) {
    let total = CacheShare { title: "In all", bytes: shares.iter().map(|share| share.bytes).sum() };
    Grid::new("sizes").num_columns(2).show(ui, |ui| {
        for share in shares.iter().chain([&total]) {
            let styled = |text: &str| {
                if *share == total { RichText::new(text).strong() } else { RichText::new(text) }
            };
            ui.label(styled(share.title));
            let size = styled(&size_in_words(share.bytes));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(size));
            ui.end_row();
        }
    });
}

fn size_in_words(bytes: u64) -> String {
    match bytes {
        ..999_000 => format!("{} kB", bytes.div_ceil(1000)),
        999_000..999_000_000 => format!("{:.1} MB", bytes as f64 / 1e6),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}
