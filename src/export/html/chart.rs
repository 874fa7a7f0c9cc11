//! Charts with two axes, as SVG.

use maud::{Markup, html};

use crate::cartography::round_step;
use crate::export::svg::{self, Anchor, MUTED, Px, RULE, Spot, TICK_SIZE, path, stroke, text};

/// A rectangular plot with its ticks at the left and the foot.
pub struct Axes {
    pub size: Spot,
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Axes {
    const LEFT: f64 = 40.0;
    const RIGHT: f64 = 8.0;
    const TOP: f64 = 6.0;
    const FOOT: f64 = 17.0;

    pub fn spot(&self, x: f64, y: f64) -> Spot {
        let share = |value: f64, [min, max]: [f64; 2]| (value - min) / (max - min);
        let [width, height] = self.size;
        [
            Self::LEFT + share(x, self.x) * (width - Self::LEFT - Self::RIGHT),
            height - Self::FOOT - share(y, self.y) * (height - Self::FOOT - Self::TOP),
        ]
    }

    /// `x_label` and `y_label` put a tick's value in words.
    pub fn grid(&self, x_label: impl Fn(f64) -> String, y_label: impl Fn(f64) -> String) -> Markup {
        let ticks = |[min, max]: [f64; 2], about: f64| {
            svg::ticks(min, max, round_step((max - min) / about))
        };
        let ([left, foot], [right, _]) =
            (self.spot(self.x[0], self.y[0]), self.spot(self.x[1], 0.0));
        html! {
            @for value in ticks(self.y, 2.2) {
                @let [_, y] = self.spot(0.0, value);
                (stroke(&path([[left, y], [right, y]]), RULE, 0.6))
                (text([left - 4.0, y], Anchor::End, TICK_SIZE, MUTED, &y_label(value)))
            }
            @for value in ticks(self.x, 2.8) {
                @let [x, _] = self.spot(value, 0.0);
                (stroke(&path([[x, foot], [x, foot + 3.0]]), MUTED, 0.6))
                @if x < right - 10.0 {
                    (text([x, foot + 10.0], Anchor::Middle, TICK_SIZE, MUTED, &x_label(value)))
                }
            }
            (stroke(&path([[left, foot], [right, foot]]), MUTED, 0.6))
        }
    }
}

/// Lines and dots in the units of the data, on axes that grow to hold them.
///
/// A value that is not finite is left out, and breaks a line.
#[derive(Default)]
pub struct Chart {
    series: Vec<Series>,
}

struct Series {
    mark: Mark,
    colour: String,
    values: Vec<[f64; 2]>,
}

enum Mark {
    Line,
    Dashes,
    Dots,
    Unseen,
}

impl Chart {
    pub fn line(self, colour: &str, values: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(Mark::Line, colour, values)
    }

    pub fn dashes(self, colour: &str, values: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(Mark::Dashes, colour, values)
    }

    pub fn dots(self, colour: &str, values: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(Mark::Dots, colour, values)
    }

    /// Makes the axes reach these values too.
    pub fn including(self, values: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(Mark::Unseen, "", values)
    }

    fn with(
        mut self,
        mark: Mark,
        colour: &str,
        values: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        self.series.push(Series {
            mark,
            colour: colour.into(),
            values: values.into_iter().collect(),
        });
        self
    }

    /// Half a page is 330 wide. `x_label` and `y_label` put a tick's value in words.
    pub fn svg(
        &self,
        size: Spot,
        title: &str,
        x_label: impl Fn(f64) -> String,
        y_label: impl Fn(f64) -> String,
    ) -> Markup {
        let axes = Axes { size, x: self.span(0), y: self.span(1) };
        let content = html! {
            (axes.grid(x_label, y_label))
            @for series in &self.series { (series.drawn(&axes)) }
        };
        svg::drawing(size, title, &content)
    }

    /// The least and the greatest value along an axis, with a margin, and never the same.
    fn span(&self, axis: usize) -> [f64; 2] {
        let values = || self.series.iter().flat_map(Series::finite).map(|value| value[axis]);
        let low = values().reduce(f64::min).unwrap_or(0.0);
        let high = values().reduce(f64::max).unwrap_or(0.0);
        let margin = if high - low > 1e-9 * high.abs() { 0.04 * (high - low) } else { 1.0 };
        [if low == 0.0 && high > 0.0 { 0.0 } else { low - margin }, high + margin]
    }
}

impl Series {
    fn finite(&self) -> impl Iterator<Item = [f64; 2]> {
        self.values.iter().copied().filter(|[x, y]| x.is_finite() && y.is_finite())
    }

    fn drawn(&self, axes: &Axes) -> Markup {
        let line = || path(self.values.iter().map(|&[x, y]| axes.spot(x, y)));
        match self.mark {
            Mark::Line => stroke(&line(), &self.colour, 1.4),
            Mark::Dashes => svg::dashed(&line(), &self.colour, 0.8),
            Mark::Dots => {
                let (radius, opacity) =
                    if self.values.len() > 100 { (1.3, 0.5) } else { (2.8, 1.0) };
                html! {
                    g fill=(self.colour) fill-opacity=(opacity) {
                        @for [x, y] in self.finite().map(|[x, y]| axes.spot(x, y)) {
                            circle cx=(Px(x)) cy=(Px(y)) r=(radius) {}
                        }
                    }
                }
            }
            Mark::Unseen => html! {},
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chart_of_nothing_of_one_value_or_with_gaps_has_only_numbers_in_it() {
        let gappy = vec![[0.0, 1.0], [1.0, f64::NAN], [f64::INFINITY, 2.0], [3.0, 4.0]];
        for (values, dots) in [(vec![], 0), (vec![[5.0, 5.0]], 1), (gappy, 2)] {
            let chart = Chart::default().line("red", values.clone()).dots("red", values);
            let label = |value: f64| value.to_string();
            let svg = chart.svg([330.0, 190.0], "", label, label).into_string();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            assert_eq!(svg.matches("<circle").count(), dots);
        }
    }
}
