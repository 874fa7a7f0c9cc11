//! What every report is made of: one printable HTML page that needs no other file and no network.

mod chart;
mod table;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub use chart::{Axes, Chart};
pub use table::{HtmlTable, number};

use super::text::printable;
use crate::words::sentence;

/// A whole page. `kind` ("Lidar campaign plan") stands over the `title`, and the `byline` under it.
pub fn page(kind: &str, title: &str, byline: &[String], body: &Markup) -> String {
    let byline: Vec<&str> = byline.iter().map(String::as_str).filter(|it| !it.is_empty()).collect();
    let page = html! {
        (DOCTYPE)
        html lang="en-GB" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (printable(title)) ": " (kind.to_lowercase()) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    p.kicker { (kind) }
                    h1 { (printable(title)) }
                    p.note { (printable(&byline.join(" · "))) }
                }
                (body)
            }
        }
    };
    page.into_string()
}

/// A row of headline figures, each with what it means. One that is `None` is left out.
pub fn tiles<'a>(figures: impl IntoIterator<Item = (Option<String>, &'a str)>) -> Markup {
    html! {
        div.tiles {
            @for (figure, meaning) in figures {
                @if let Some(figure) = figure { div { b { (figure) } (meaning) } }
            }
        }
    }
}

/// A box that stands out, or nothing where there are no warnings.
pub fn warnings(warnings: &[String]) -> Markup {
    html! {
        @if !warnings.is_empty() {
            section.warnings {
                h3 { "Warnings" }
                ul { @for warning in warnings { li { (printable(&sentence(warning))) } } }
            }
        }
    }
}

/// What the colours of a chart mean.
pub fn key<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str)>) -> Markup {
    html! {
        p.key.note {
            @for (colour, meaning) in entries {
                span { i style={ "background:" (colour) } {} (printable(meaning)) } " "
            }
        }
    }
}
