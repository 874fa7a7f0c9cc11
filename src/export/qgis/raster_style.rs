//! How QGIS draws a raster: in the project, and from a .qml file when the GeoTIFF is opened alone.

use crate::cartography::{Ramp, Swatch, Symbology, ink};
use crate::error::Result;
use crate::export::picture::{hex, ramp_label};
use crate::export::xml::{Element, element, leaf};

/// QGIS interpolates between the stops of a ramp; this many follow its curve closely.
const RAMP_STEPS: u8 = 16;

/// The style file that goes beside a layer's GeoTIFF.
pub fn qml(symbology: &Symbology) -> Result<Vec<u8>> {
    super::root().child(pipe(symbology, 1.0)).document(None)
}

/// The same for a GeoTIFF with a band per point, which shows its first band.
pub fn per_point_qml() -> Result<Vec<u8>> {
    let [r, g, b] = ink::MEASURED;
    let reached = Swatch { value: 1, colour: [r, g, b, 255], label: "Reaches the point".into() };
    qml(&Symbology::Classes(vec![reached]))
}

pub fn pipe(symbology: &Symbology, opacity: f64) -> Element {
    let renderer = match symbology {
        Symbology::Ramp(ramp) => ramp_renderer(ramp),
        Symbology::Classes(swatches) => {
            let entries = swatches.iter().map(|swatch| {
                entry("paletteEntry", swatch.value.into(), swatch.colour, &swatch.label)
            });
            renderer("paletted").child(element("colorPalette").children(entries))
        }
    };
    element("pipe").child(renderer.attr("opacity", opacity))
}

/// Shaded relief from the heights, lit as on the window's map.
pub fn relief_pipe() -> Element {
    let renderer = renderer("hillshade").attr("azimuth", 315).attr("angle", 45).attr("zfactor", 2);
    let smooth = element("resampling")
        .attr("enabled", true)
        .attr("zoomedInResamplingMethod", "cubic")
        .attr("zoomedOutResamplingMethod", "bilinear");
    element("pipe")
        .child(element("provider").child(smooth))
        .child(renderer.attr("opacity", 0.55))
        .child(leaf("resamplingStage", "provider"))
}

fn renderer(kind: &str) -> Element {
    element("rasterrenderer").attr("type", kind).attr("band", 1).attr("alphaBand", -1)
}

fn ramp_renderer(ramp: &Ramp) -> Element {
    let (min, max) = (f64::from(ramp.min), f64::from(ramp.max));
    let steps = if min < max { RAMP_STEPS } else { 0 };
    let stops = (0..=steps).map(|step| {
        let share = f64::from(step) / f64::from(RAMP_STEPS);
        let value = min * (1.0 - share) + max * share;
        entry("item", value, ramp.colour(value as f32), &ramp_label(ramp, value as f32))
    });
    let legend = element("rampLegendSettings")
        .attr("useContinuousLegend", 1)
        .attr("orientation", 2)
        .attr("minimumLabel", ramp_label(ramp, ramp.min))
        .attr("maximumLabel", ramp_label(ramp, ramp.max));
    // Clipping leaves values under the ramp, such as a count of zero, transparent.
    let shader = element("colorrampshader")
        .attr("colorRampType", "INTERPOLATED")
        .attr("clip", 1)
        .attr("minimumValue", min)
        .attr("maximumValue", max)
        .attr("labelPrecision", ramp.decimals)
        .children(stops)
        .child(legend);
    renderer("singlebandpseudocolor")
        .attr("classificationMin", min)
        .attr("classificationMax", max)
        .child(element("rastershader").child(shader))
}

fn entry(tag: &str, value: f64, colour: [u8; 4], label: &str) -> Element {
    element(tag)
        .attr("value", value)
        .attr("color", hex(&colour))
        .attr("alpha", colour[3])
        .attr("label", label)
}
