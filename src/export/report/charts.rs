//! The report's charts: beam profiles, polar plots, the wind rose and the availability curve.

use maud::{Markup, html};

use crate::cartography::{ink, round_step};
use crate::export::html::{Axes, number};
use crate::export::picture::hex;
use crate::export::svg::{
    self, ACCENT, Anchor, INK, MUTED, Px, RULE, Spot, TICK_SIZE, dashed, path, polar, stroke, text,
};
use crate::export::text::rounded;
use crate::input::WindRose;
use crate::placement::{Profile, Sample, Sighting};
use crate::quality::{Availability, Uncertainty};

pub const GROUND: &str = "#cdbfa6";
pub const CANOPY: &str = "#6f9f66";
pub const CLEARANCE: &str = "#5b6770";
pub const EYE_SAFE: &str = "#aa3377";

/// More would not show in a profile's width.
const MOST_SAMPLES: usize = 150;

fn kilometres(metres: f64) -> String {
    format!("{} km", rounded(metres / 1e3, 4))
}

/// A beam over its ground, from the lidar at the left to the point.
pub fn profile(profile: &Profile, sighting: &Sighting, colour: [u8; 3], title: &str) -> Markup {
    let samples = profile.thinned(MOST_SAMPLES).samples;
    let (Some(first), Some(last)) = (samples.first(), samples.last()) else { return html! {} };
    let heights = samples.iter().flat_map(|it| {
        [Some(it.ground_z), Some(it.top_z), Some(it.beam_z), it.clearance_z, it.eye_safe_z]
    });
    let (low, high) = (heights.flatten())
        .fold((first.beam_z, first.beam_z), |(low, high), z| (low.min(z), high.max(z)));
    let margin_m = (0.08 * (high - low)).max(3.0);
    let (x, y) = ([0.0, last.distance_m.max(1.0)], [low - margin_m, high + margin_m]);
    let axes = Axes { size: [330.0, 112.0], x, y };

    let line = |height: fn(&Sample) -> Option<f64>| {
        path(samples.iter().map(|it| axes.spot(it.distance_m, height(it).unwrap_or(f64::NAN))))
    };
    // Unknown ground falls to the foot, and so shows as a gap.
    let solid = |height: fn(&Sample) -> f64| {
        let top = samples.iter().map(|it| axes.spot(it.distance_m, height(it).max(y[0])));
        path(top.chain([axes.spot(last.distance_m, y[0]), axes.spot(0.0, y[0])])) + "Z"
    };
    let margins = [(line(|it| it.clearance_z), CLEARANCE), (line(|it| it.eye_safe_z), EYE_SAFE)];
    // Only the Earth's curvature bends the beam, so a few samples draw it.
    let beam = samples.iter().step_by(16).chain([last]);
    let beam = path(beam.map(|it| axes.spot(it.distance_m, it.beam_z)));
    let [point_x, point_y] = axes.spot(last.distance_m, last.beam_z);
    let status = hex(if sighting.reaches() { &ink::MEASURED } else { &ink::MISSED });
    let pinch = sighting.tightest.and_then(|pinch| {
        let at = profile.samples.iter().find(|sample| sample.distance_m >= pinch.distance_m)?;
        Some(axes.spot(at.distance_m, at.beam_z))
    });
    let content = html! {
        (axes.grid(kilometres, |z| format!("{} m", number(z, 0))))
        @if samples.iter().any(|it| it.top_z > it.ground_z) {
            path d=(solid(|it| it.top_z)) fill=(CANOPY) {}
        }
        path d=(solid(|it| it.ground_z)) fill=(GROUND) {}
        @for (data, colour) in margins.iter().filter(|(data, _)| !data.is_empty()) {
            (dashed(data, colour, 0.8))
        }
        (stroke(&beam, &hex(&colour), 1.8))
        @if let Some([x, y]) = pinch {
            circle cx=(Px(x)) cy=(Px(y)) r="3.2" fill="none" stroke=(INK) {}
        }
        circle cx=(Px(point_x)) cy=(Px(point_y)) r="3.5" fill=(status) {}
    };
    svg::drawing(axes.size, title, &content)
}

/// Rings at `step` up to `most`, round `centre`, with the points of the compass.
fn compass(centre: Spot, radius: f64, most: f64, ring_label: impl Fn(f64) -> String) -> Markup {
    let [x, y] = centre;
    let rings: Vec<f64> = svg::ticks(most * 0.01, most, round_step(most / 2.0)).collect();
    html! {
        @for ring in &rings {
            circle cx=(Px(x)) cy=(Px(y)) r=(Px(radius * ring / most)) fill="none" stroke=(RULE) {}
        }
        @for (angle_deg, letter) in [(0.0, "N"), (90.0, "E"), (180.0, "S"), (270.0, "W")] {
            (stroke(&path([centre, polar(centre, radius, angle_deg)]), RULE, 0.8))
            (text(polar(centre, radius + 9.0, angle_deg), Anchor::Middle, TICK_SIZE, MUTED, letter))
        }
        @if let Some(&outer) = rings.last() {
            @let spot = polar(centre, radius * outer / most + 4.0, 140.0);
            (text(spot, Anchor::Start, TICK_SIZE, MUTED, &ring_label(outer)))
        }
    }
}

/// The speed uncertainty for wind from each direction, out to `most_mps` at the rim.
pub fn uncertainty(by_direction: &[(f64, Uncertainty)], most_mps: f64, title: &str) -> Markup {
    let (centre, radius) = ([68.0, 62.0], 46.0);
    let outline = (by_direction.iter())
        .map(|(wind_deg, it)| polar(centre, radius * it.speed_mps / most_mps, *wind_deg));
    let content = html! {
        (compass(centre, radius, most_mps, |mps| format!("{}", rounded(mps, 4))))
        path d={ (path(outline)) "Z" } fill=(ACCENT) fill-opacity="0.18" stroke=(ACCENT)
            stroke-width="1.2" {}
    };
    svg::drawing([136.0, 124.0], title, &content)
}

pub fn wind_rose(rose: &WindRose) -> Markup {
    let (centre, radius) = ([165.0, 95.0], 76.0);
    let most = rose.shares.iter().copied().fold(0.01, f64::max);
    let content = html! {
        (compass(centre, radius, most, |share| format!("{} %", rounded(100.0 * share, 1))))
        (svg::rose_petals(rose, centre, radius))
    };
    svg::drawing([330.0, 190.0], "Wind rose", &content)
}

/// The share of time against range, with R80 marked.
pub fn availability(availability: &Availability) -> Markup {
    let curve = availability.curve();
    let farthest_m = curve.last().map_or(1.0, |[range_m, _]| range_m.max(1.0));
    let axes = Axes { size: [330.0, 190.0], x: [0.0, farthest_m], y: [0.0, 100.0] };
    let line = path(curve.iter().map(|&[range_m, share]| axes.spot(range_m, 100.0 * share)));
    let r80_m = availability.r80_m();
    let corner @ [x, y] = axes.spot(r80_m, 80.0);
    let content = html! {
        (axes.grid(kilometres, |share| format!("{share} %")))
        (dashed(&path([axes.spot(0.0, 80.0), corner, axes.spot(r80_m, 0.0)]), MUTED, 0.8))
        (stroke(&line, ACCENT, 1.8))
        @let (offset, anchor) = if x > 130.0 { (-5.0, Anchor::End) } else { (5.0, Anchor::Start) };
        (text([x + offset, y + 70.0], anchor, 11.0, INK, &format!("R80 {r80_m:.0} m")))
    };
    svg::drawing(axes.size, "Estimated availability against range", &content)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Xy;

    #[test]
    fn thinning_a_profile_keeps_its_ends_a_thin_mast_and_a_gap() {
        let sample = |step: u32| Sample {
            distance_m: step.into(),
            position: Xy::default(),
            ground_z: 0.0,
            top_z: match step {
                1234 => 40.0,
                2345 => f64::NAN,
                _ => 0.0,
            },
            beam_z: 50.0,
            clearance_z: None,
            eye_safe_z: None,
        };
        let kept =
            Profile { samples: (0..=5000).map(sample).collect() }.thinned(MOST_SAMPLES).samples;
        assert!(kept.len() <= MOST_SAMPLES + 2);
        for distance_m in [0.0, 1234.0, 2345.0, 5000.0] {
            assert!(kept.iter().any(|sample| sample.distance_m == distance_m), "{distance_m}");
        }
    }
}
