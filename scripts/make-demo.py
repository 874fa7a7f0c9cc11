#!/usr/bin/python3
"""Writes the demo's terrain and land cover into assets/demo/.

The terrain is real: SRTM of the Cumberland Mountains, Tennessee, as matplotlib ships it. The land
cover is invented from that terrain and from turbines.csv, the same on every run.

Needs Debian's python3-gdal, python3-numpy and python-matplotlib-data.
"""

from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

DEMO = Path(__file__).resolve().parent.parent / "assets" / "demo"
SAMPLE = "/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz"
# The sample's own latitudes are 32 km out; these edges put its highest post on Cross Mountain.
WEST_DEG, NORTH_DEG, POST_DEG = -84.41375, 36.44625, 1 / 1200
CRS, CELL_M = "EPSG:32616", 30
TREES, SHRUBS, GRASS, CROPS, WATER, WETLAND, NO_DATA = 10, 20, 30, 40, 80, 90, 255


def write(name, values, transform, crs, description, options=(), no_data=None):
    kind = gdal.GDT_Byte if values.dtype == np.uint8 else gdal.GDT_Int16
    options = ["COMPRESS=DEFLATE", "ZLEVEL=9", "BLOCKYSIZE=128", *options]
    raster = gdal.GetDriverByName("GTiff").Create(
        str(DEMO / name), values.shape[1], values.shape[0], 1, kind, options
    )
    raster.SetGeoTransform(transform)
    raster.SetProjection(crs)
    raster.SetMetadataItem("TIFFTAG_IMAGEDESCRIPTION", description)
    if no_data is not None:
        raster.GetRasterBand(1).SetNoDataValue(no_data)
    raster.WriteArray(values)
    return raster


def blur(values, radius_m):
    """A Gaussian blur, wrapping round the edges."""
    rows, columns = np.fft.fftfreq(values.shape[0])[:, None], np.fft.rfftfreq(values.shape[1])
    gain = np.exp(-2 * (np.pi * radius_m / CELL_M) ** 2 * (rows**2 + columns**2))
    return np.fft.irfft2(np.fft.rfft2(values) * gain, values.shape)


def standard(values):
    return (values - values.mean()) / values.std()


def invent_land_cover(ground, to_turbine_m):
    """Woods on steep and shaded slopes, fields on the flats, marsh and ponds in wet hollows."""
    random = np.random.RandomState(7)

    def patches(size_m):
        return standard(blur(random.standard_normal(ground.shape), size_m))

    to_south, to_east = np.gradient(blur(ground, 60), CELL_M)
    slope = np.hypot(to_south, to_east)
    ridge = standard(ground - blur(ground, 400))
    wooded = (
        0.8 * standard(blur(slope, 60) - 0.6 * blur(slope, 1200))
        + 0.3 * standard(to_south)
        - 0.25 * ridge
        + 0.75 * patches(330)
        + 0.25 * patches(100)
        - 3 * np.exp(-((to_turbine_m / 170) ** 2))
    )
    wet = -20 * blur(slope, 90) - ridge + 0.2 * patches(200)

    cover = np.full(ground.shape, GRASS, np.uint8)
    cover[(blur(slope, 120) < 0.07) & (patches(250) > 0) & (ridge < 0.3)] = CROPS
    cover[(wooded > -0.4) & (patches(220) > 0.7)] = SHRUBS
    cover[wooded > 0.15] = TREES
    cover[wet > -0.3] = WETLAND
    cover[wet > -0.12] = WATER
    return cover


def main():
    gdal.UseExceptions()
    terrain = write(
        "terrain.tif",
        np.load(SAMPLE)["elevation"],
        [WEST_DEG, POST_DEG, 0, NORTH_DEG, 0, -POST_DEG],
        "EPSG:4326",
        "SRTM (NASA and USGS, public domain): the Cumberland Mountains, Tennessee",
        options=["PREDICTOR=2"],
    )
    mesh = gdal.Warp(
        "", terrain, format="MEM", dstSRS=CRS, xRes=CELL_M, yRes=CELL_M, targetAlignedPixels=True,
        resampleAlg="cubic", outputType=gdal.GDT_Float32, dstNodata=np.nan,
    )
    ground, transform = mesh.ReadAsArray(), mesh.GetGeoTransform()
    off_terrain = np.isnan(ground)
    ground[off_terrain] = np.nanmean(ground)

    rows, columns = np.indices(ground.shape) + 0.5
    x, y = transform[0] + columns * CELL_M, transform[3] - rows * CELL_M
    turbines = np.loadtxt(DEMO / "turbines.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    to_turbine_m = np.min([np.hypot(x - east, y - north) for east, north in turbines], axis=0)

    cover = invent_land_cover(ground, to_turbine_m)
    cover[off_terrain] = NO_DATA
    description = "Invented land cover in WorldCover's codes; it describes no real place"
    # Specks under two hectares would look like noise.
    in_memory = gdal_array.OpenArray(cover)
    gdal.SieveFilter(in_memory.GetRasterBand(1), None, in_memory.GetRasterBand(1), 22)
    cover = in_memory.ReadAsArray()
    write("invented_land_cover.tif", cover, transform, CRS, description, no_data=NO_DATA)


if __name__ == "__main__":
    main()
