//! Files that wind engineers have at hand and that are not read, each with the way to export it.

use super::archive;
use crate::error::{Error, Result};

struct Format {
    /// With spaces between them.
    extensions: &'static str,
    /// What such a file starts with, whatever it is called.
    signatures: &'static [&'static [u8]],
    name: &'static str,
    cure: &'static str,
}

const WASP_WORKSPACE: Format = Format {
    extensions: "wwh wph",
    signatures: &[],
    name: "a WAsP workspace or project",
    cure: "in WAsP, export the turbine site list as a text file, or the wind climate as a .tab or .lib file",
};

const FORMATS: [Format; 16] = [
    WASP_WORKSPACE,
    Format {
        extensions: "wrg rsf wrb",
        signatures: &[],
        name: "a wind resource grid",
        cure: "export the wind climate at one position as a .tab file, or the turbines as a table",
    },
    Format {
        extensions: "wtg",
        signatures: &[],
        name: "a WAsP power curve",
        cure: "name the turbines' positions, exported as a text file",
    },
    Format {
        extensions: "w31p w32p w33p w34p w35p w36p w40p w41p w42p w31e w32e w33e w34e w35e w36e w40e w41e w42e wpobjects",
        signatures: &[],
        name: "a windPRO project",
        cure: "in windPRO, copy the turbines from the object list into a spreadsheet, or export the Meteo object's data as text",
    },
    Format {
        extensions: "wow wwx",
        signatures: &[],
        name: "a WindFarmer workbook",
        cure: "in WindFarmer, export the turbines as text or a shapefile, or the wind climate as a .tab file",
    },
    Format {
        extensions: "blb",
        signatures: &[],
        name: "an Openwind workbook",
        cure: "in Openwind, export the site layer as a shapefile, or the met mast as a .tab file",
    },
    Format {
        extensions: "windog",
        signatures: &[],
        name: "a Windographer document",
        cure: "in Windographer, export the data as a text or .tab file",
    },
    Format {
        extensions: "rld rwd",
        signatures: &[],
        name: "an NRG logger's raw file",
        cure: "export it as text with SymphoniePRO Desktop or Symphonie Data Retriever",
    },
    Format {
        extensions: "",
        signatures: &[b"\"TOB1\"", b"\"TOB2\"", b"\"TOB3\""],
        name: "a Campbell logger's binary file",
        cure: "convert it to TOA5 text with CardConvert",
    },
    Format {
        extensions: "zph",
        signatures: &[],
        name: "a ZX lidar's packed file",
        cure: "convert it to CSV with Waltz",
    },
    Format {
        extensions: "epw",
        signatures: &[],
        name: "an EnergyPlus weather file",
        cure: "convert it to CSV with EnergyPlus's weather converter",
    },
    Format {
        extensions: "nc nc4 h5 hdf5 grib grb grib2 grb2",
        signatures: &[b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF", b"GRIB\0"],
        name: "a NetCDF, HDF or GRIB file",
        cure: "export the time series at one position as CSV; the Climate Data Store offers ERA5 so",
    },
    Format {
        extensions: "parquet feather mat pkl",
        signatures: &[b"PAR1\x15", b"MATLAB "],
        name: "a binary table of Python or MATLAB",
        cure: "save it as CSV",
    },
    Format {
        extensions: "dwg",
        signatures: &[],
        name: "an AutoCAD drawing",
        cure: "save the turbines as points in a DXF file",
    },
    Format {
        extensions: "pdf doc docx",
        signatures: &[b"%PDF-"],
        name: "a PDF or Word document",
        cure: "copy its table into a spreadsheet, and save that as xlsx or CSV",
    },
    Format {
        extensions: "rar tar tgz bz2 xz",
        signatures: &[b"7z\xbc\xaf", b"Rar!\x1a"],
        name: "an archive other than zip or gzip",
        cure: "unpack it, and name the file inside",
    },
];

/// Fails if the file is of one of these formats.
pub fn refuse(extension: &str, bytes: &[u8]) -> Result<()> {
    let fits = |format: &&Format| {
        format.extensions.split_whitespace().any(|own| own == extension)
            || format.signatures.iter().any(|signature| bytes.starts_with(signature))
    };
    let is_workspace = || {
        archive::is_zip(bytes)
            && archive::names(bytes).is_ok_and(|names| names.iter().any(|n| n == "Inventory.xml"))
    };
    match FORMATS.iter().find(fits).or_else(|| is_workspace().then_some(&WASP_WORKSPACE)) {
        Some(Format { name, cure, .. }) => {
            Err(Error::new(format!("this is {name}, which cannot be read here"), *cure))
        }
        None => Ok(()),
    }
}
