//! How QGIS draws and labels features. Sizes are millimetres on the screen.

use crate::export::xml::{Element, element};

const DARK: [u8; 3] = [30, 30, 30];

/// One of QGIS's simple symbols.
pub struct Symbol {
    kind: &'static str,
    class: &'static str,
    options: Vec<(&'static str, String)>,
}

impl Symbol {
    /// `shape` is "circle", "triangle", "square" or "diamond".
    pub fn marker(shape: &str, colour: [u8; 3], size_mm: f64) -> Self {
        let options = vec![
            ("name", shape.to_owned()),
            ("color", rgba(colour, 255)),
            ("size", size_mm.to_string()),
            ("outline_color", rgba(DARK, 255)),
            ("outline_width", "0.25".into()),
        ];
        Self { kind: "marker", class: "SimpleMarker", options }
    }

    /// `dashes` is "solid", "dash" or "dot".
    pub fn line(dashes: &str, colour: [u8; 3], width_mm: f64) -> Self {
        let options = vec![
            ("line_style", dashes.to_owned()),
            ("line_color", rgba(colour, 255)),
            ("line_width", width_mm.to_string()),
        ];
        Self { kind: "line", class: "SimpleLine", options }
    }

    /// A fill that lets the map through, within a firm outline.
    pub fn fill(colour: [u8; 3], opacity: u8) -> Self {
        let options = vec![
            ("color", rgba(colour, opacity)),
            ("outline_color", rgba(colour, 255)),
            ("outline_width", "0.25".into()),
        ];
        Self { kind: "fill", class: "SimpleFill", options }
    }

    fn element(&self, number: usize) -> Element {
        let options = self.options.iter().map(|(name, value)| {
            element("Option").attr("type", "QString").attr("name", name).attr("value", value)
        });
        let layer = element("layer")
            .attr("class", self.class)
            .attr("enabled", 1)
            .child(element("Option").attr("type", "Map").children(options));
        element("symbol").attr("name", number).attr("type", self.kind).attr("alpha", 1).child(layer)
    }
}

pub fn single(symbol: &Symbol) -> Element {
    let symbols = element("symbols").child(symbol.element(0));
    element("renderer-v2").attr("type", "singleSymbol").child(symbols)
}

/// A symbol for each value of `field`.
pub fn by_value(field: &str, classes: &[(&str, Symbol)]) -> Element {
    let categories = classes.iter().enumerate().map(|(number, (value, _))| {
        let category = element("category").attr("value", value).attr("label", value);
        category.attr("symbol", number).attr("render", true)
    });
    let symbols = classes.iter().enumerate().map(|(number, (_, symbol))| symbol.element(number));
    element("renderer-v2")
        .attr("type", "categorizedSymbol")
        .attr("attr", field)
        .child(element("categories").children(categories))
        .child(element("symbols").children(symbols))
}

/// Labels from `field` on a white halo. Where they collide, larger ones win.
pub fn labels(field: &str, size_pt: u32) -> Element {
    let halo = element("text-buffer")
        .attr("bufferDraw", 1)
        .attr("bufferSize", 0.7)
        .attr("bufferSizeUnits", "MM")
        .attr("bufferColor", rgba([255; 3], 255))
        .attr("bufferOpacity", 0.85);
    let text = element("text-style")
        .attr("fieldName", field)
        .attr("isExpression", 0)
        .attr("fontFamily", "Arial")
        .attr("fontSize", size_pt)
        .attr("fontSizeUnit", "Point")
        .attr("textColor", rgba(DARK, 255))
        .attr("textOpacity", 1)
        .child(halo);
    let around_the_point = element("placement")
        .attr("placement", 0)
        .attr("dist", 2)
        .attr("distUnits", "MM")
        .attr("priority", size_pt.min(10));
    let rendering = element("rendering").attr("drawLabels", 1).attr("obstacle", 1);
    let settings = element("settings").children([text, around_the_point, rendering]);
    element("labeling").attr("type", "simple").child(settings)
}

fn rgba([r, g, b]: [u8; 3], opacity: u8) -> String {
    format!("{r},{g},{b},{opacity}")
}
