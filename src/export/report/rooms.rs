//! Room to move: the ground to ask the landowner for.

use maud::{Markup, html};

use crate::error::Result;
use crate::export::lookup::rooms;
use crate::export::map::Atlas;
use crate::export::text::printable;
use crate::plan::Plan;

pub fn section(plan: &Plan, atlas: &Atlas) -> Result<Markup> {
    Ok(html! {
        @if rooms(plan).next().is_some() {
            h3 { "Room to move" }
            p {
                "From anywhere on this ground, a lidar still measures all its points, if the other \
                lidars stay. It is judged at the centre of each cell of " (plan.analysis.site.grid().cell_m)
                " m. Plan again with the final positions, above all if more than one lidar has moved."
            }
            div.figures.flowing {
                @for room in rooms(plan) {
                    figure {
                        figcaption { b { (printable(&room.lidar)) ": " } (room.in_words()) }
                        (atlas.room_map(room)?)
                    }
                }
            }
        }
    })
}
