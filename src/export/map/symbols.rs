//! The signs on the map, the same in its legend.

use maud::{Markup, html};

use crate::cartography::ink;
use crate::export::picture::hex;
use crate::export::svg::{self, INK, Px, Spot, path};
use crate::project::AreaKind;

pub const TURBINE_RADIUS: f64 = 4.0;
pub const POINT_RADIUS: f64 = 6.5;
pub const LIDAR_RADIUS: f64 = 12.0;

pub fn turbine([x, y]: Spot) -> Markup {
    html! {
        circle cx=(Px(x)) cy=(Px(y)) r=(TURBINE_RADIUS) fill=(hex(&ink::TURBINE)) stroke=(INK)
            stroke-width="1.3" {}
    }
}

pub fn mast([x, y]: Spot) -> Markup {
    html! { rect x=(Px(x - 4.5)) y=(Px(y - 4.5)) width="9" height="9" fill=(INK) stroke="#fff" {} }
}

/// A missed point differs in shape too, for a page printed in grey.
pub fn point(spot @ [x, y]: Spot, measured: bool) -> Markup {
    let diamond = [0.0, 90.0, 180.0, 270.0].map(|deg| svg::polar(spot, POINT_RADIUS * 1.25, deg));
    html! {
        g fill=(status_colour(measured)) stroke="#fff" stroke-width="1.5" {
            @if measured {
                circle cx=(Px(x)) cy=(Px(y)) r=(POINT_RADIUS) {}
            } @else {
                path d={ (path(diamond)) "Z" } {}
            }
        }
    }
}

pub fn disc([x, y]: Spot, radius: f64, measured: bool) -> Markup {
    let colour = status_colour(measured);
    html! {
        circle cx=(Px(x)) cy=(Px(y)) r=(Px(radius)) fill=(colour) fill-opacity="0.09"
            stroke=(colour) stroke-opacity="0.75" {}
    }
}

pub fn lidar(spot: Spot, colour: [u8; 3]) -> Markup {
    let corners = [0.0, 120.0, 240.0].map(|deg| svg::polar(spot, LIDAR_RADIUS, deg));
    html! {
        path d={ (path(corners)) "Z" } fill=(hex(&colour)) stroke=(INK) stroke-width="1.5"
            stroke-linejoin="round" {}
    }
}

/// Cased in a darker line, as the lidars' colours are light.
pub fn beams(data: &str, colour: [u8; 3]) -> Markup {
    html! {
        path d=(data) fill="none" stroke=(INK) stroke-opacity="0.3" stroke-width="2.8" {}
        (svg::stroke(data, &hex(&colour), 1.7))
    }
}

pub fn tour(data: &str) -> Markup {
    svg::dashed(data, &hex(&ink::TRAJECTORY), 1.4)
}

pub fn outline(data: &str, kind: AreaKind) -> Markup {
    svg::stroke(data, &hex(&ink::area(kind)), 1.8)
}

pub fn access(data: &str) -> Markup {
    svg::stroke(data, "#7a7068", 1.3)
}

pub fn contour(data: &str) -> Markup {
    html! { path d=(data) fill="none" stroke="#8a6f4d" stroke-opacity="0.5" stroke-width="0.65" {} }
}

pub fn patch([x, y]: Spot, colour: &[u8]) -> Markup {
    html! { rect x=(Px(x - 9.0)) y=(Px(y - 6.0)) width="18" height="12" fill=(hex(colour)) {} }
}

fn status_colour(measured: bool) -> String {
    hex(if measured { &ink::MEASURED } else { &ink::MISSED })
}
