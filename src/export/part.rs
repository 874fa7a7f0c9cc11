//! What an export can hold.

/// Something that the user may choose to export. plan.json is always written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Layers,
    PerPointLayers,
    Instruments,
    Qgis,
    GoogleEarth,
    Report,
    EWindLidar,
}

impl Part {
    pub const ALL: [Self; 7] = [
        Self::Layers,
        Self::PerPointLayers,
        Self::Instruments,
        Self::Qgis,
        Self::GoogleEarth,
        Self::Report,
        Self::EWindLidar,
    ];

    pub fn title(self) -> &'static str {
        self.words().0
    }

    /// One line on what is written.
    pub fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Layers => ("Layers", "A GeoTIFF of each layer, with its style"),
            Self::PerPointLayers => ("Layers per point", "GeoTIFFs with a band for each point"),
            Self::Instruments => {
                ("Instrument files", "Scenarios, motion programs, range gates and beam tables")
            }
            Self::Qgis => ("QGIS project", "A styled project, its GeoPackage and the layers"),
            Self::GoogleEarth => {
                ("Google Earth and GPS", "A KMZ with the beams in 3D, and GPX waypoints")
            }
            Self::Report => ("Report", "A printable page for the client, and the map as a PNG"),
            Self::EWindLidar => ("e-WindLidar", "Scenarios, Lidaco configurations and metadata"),
        }
    }
}
