//! Reading a window of a large GeoTIFF by HTTP range.
//!
//! GDAL decodes the file, but does not fetch it: its own client neither tells a 403 from a missing
//! tile, nor stops on Cancel, nor keeps what it read.

use std::ops::Range;
use std::path::Path;

use gdal::Metadata;

use super::degree_tile::DegreeTile;
use super::partial_file::PartialFile;
use super::{Download, Failure, Service};
use crate::error::Result;
use crate::geometry::Crs;
use crate::site::mosaic::windows_on_mesh;
use crate::site::pixels::Window;
use crate::site::source_raster::{Content, SourceRaster};

/// No tile has a directory or a table of blocks this long.
const LONGEST_TABLE_BYTES: u64 = 1 << 24;

impl Download<'_> {
    /// The tile at `url`, readable over the mesh through a scratch file at `copy`; `None` if the
    /// service has no such tile.
    pub(super) fn cloud_tiff(
        &self,
        service: Service,
        tile: DegreeTile,
        url: String,
        copy: &Path,
    ) -> Result<Option<SourceRaster>> {
        let name = tile.name();
        let Some(mut file) = PartialFile::open(self, service, &name, url.clone(), copy)? else {
            return Ok(None);
        };
        match self.read_window(&mut file, tile, copy) {
            Ok(raster) => file.keep().map(|()| Some(raster)),
            Err(_) if file.forget_if_outdated() => self.cloud_tiff(service, tile, url, copy),
            Err(error) => Err(error),
        }
    }

    fn read_window(
        &self,
        file: &mut PartialFile,
        tile: DegreeTile,
        copy: &Path,
    ) -> Result<SourceRaster> {
        require_directory(file)?;
        let open = |file: &PartialFile| {
            let raster = SourceRaster::open(copy, &Crs::wgs84())
                .map_err(|_| file.unusable("the answer is not a readable GeoTIFF"))?;
            let is_in_place = raster
                .crs
                .lon_lat(raster.centre())
                .is_ok_and(|centre| tile.holds([centre.lon_deg, centre.lat_deg], [0.0; 2]));
            if is_in_place {
                Ok(raster)
            } else {
                Err(file.unusable("the answer is a raster of another place"))
            }
        };
        let outline = open(file)?;
        let blocks = blocks_under(&outline, &windows_on_mesh(&outline, self.crs, self.grid))
            .ok_or_else(|| file.unusable("the answer is not a readable GeoTIFF"))?;
        drop(outline);
        for range in joined(blocks.iter().map(|(_, bytes)| bytes.clone()).collect()) {
            file.require(range)?;
        }
        // Opened again, since GDAL may have read ahead into bytes that were not there yet.
        let raster = open(file)?;
        if file.has_fresh_bytes() {
            for (window, _) in &blocks {
                self.progress.check()?;
                raster
                    .read(window, Content::Class { zero_is_sea: false })
                    .map_err(|_| file.unusable("the answer is damaged"))?;
            }
        }
        Ok(raster)
    }
}

/// Brings in the first image's directory and every value that it points to (TIFF 6.0 or BigTIFF).
fn require_directory(file: &mut PartialFile) -> Result<()> {
    let header = file.read(0..file.size().min(16))?;
    // The width of offsets and counts, and of the number of entries.
    let (is_little_endian, width, count_width) = match header.first_chunk::<16>() {
        Some([b'I', b'I', 42, 0, ..]) => (true, 4, 2),
        Some([b'M', b'M', 0, 42, ..]) => (false, 4, 2),
        Some([b'I', b'I', 43, 0, ..]) => (true, 8, 8),
        Some([b'M', b'M', 0, 43, ..]) => (false, 8, 8),
        _ => return Err(file.failed(&Failure::wrong_content(&header, "a GeoTIFF"))),
    };
    let number = |bytes: &[u8]| {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if is_little_endian { bytes.iter().rfold(0, append) } else { bytes.iter().fold(0, append) }
    };
    let table = |file: &PartialFile, start: u64, count: u64, item_bytes: u64| {
        let length = count.checked_mul(item_bytes).filter(|&length| length <= LONGEST_TABLE_BYTES);
        length
            .map(|length| start..start.saturating_add(length))
            .ok_or_else(|| file.unusable("the answer is damaged"))
    };
    let start = number(&header[width..2 * width]);
    let count_range = table(file, start, 1, count_width)?;
    let count = number(&file.read(count_range.clone())?);
    let entry_width = 4 + 2 * width;
    let entries = table(file, count_range.end, count, entry_width as u64)?;
    for entry in file.read(entries)?.chunks_exact(entry_width) {
        let item_bytes = match number(&entry[2..4]) {
            3 | 8 => 2,
            4 | 9 | 11 | 13 => 4,
            5 | 10 | 12 | 16..=18 => 8,
            _ => 1,
        };
        let values =
            table(file, number(&entry[4 + width..]), number(&entry[4..4 + width]), item_bytes)?;
        // A value that fits in place of its offset is stored there.
        if values.end - values.start > width as u64 {
            file.require(values)?;
        }
    }
    Ok(())
}

/// Each stored block that `windows` touch: its pixels, and its bytes in the file.
fn blocks_under(raster: &SourceRaster, windows: &[Window]) -> Option<Vec<(Window, Range<u64>)>> {
    let band = raster.dataset.rasterband(1).ok()?;
    let (width, height) = band.block_size();
    let (width, height) = (width.max(1) as i64, height.max(1) as i64);
    let mut blocks = Vec::new();
    for window in windows {
        // A pixel more, in case the mosaic's rounding differs from this raster's own.
        let wider = |pixels: &Range<i64>| pixels.start - 1..pixels.end + 1;
        let window = Window { columns: wider(&window.columns), rows: wider(&window.rows) }
            .overlap(&raster.whole())?;
        for row in window.rows.start / height..=(window.rows.end - 1) / height {
            for column in window.columns.start / width..=(window.columns.end - 1) / width {
                let item = |name| {
                    band.metadata_item(&format!("BLOCK_{name}_{column}_{row}"), "TIFF")?
                        .parse::<u64>()
                        .ok()
                };
                // A sparse file stores nothing for a block without data.
                let Some((start, length)) = item("OFFSET").zip(item("SIZE")) else { continue };
                let pixels = Window {
                    columns: column * width..(column + 1) * width,
                    rows: row * height..(row + 1) * height,
                };
                blocks.push((pixels.overlap(&raster.whole())?, start..start.checked_add(length)?));
            }
        }
    }
    Some(blocks)
}

/// Joins ranges that all but touch, to save requests.
fn joined(mut ranges: Vec<Range<u64>>) -> Vec<Range<u64>> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start.saturating_sub(kept.end) <= 64;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}
