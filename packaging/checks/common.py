"""What every package must do: give the results of the program built with the system's GDAL."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import unittest
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")

# A driver, a file name and creation options. docs/install.md promises these formats.
RASTERS = [
    ("GTiff", "deflate.tif", ["COMPRESS=DEFLATE"]),
    ("GTiff", "lzw.tif", ["COMPRESS=LZW"]),
    ("GTiff", "zstd.tif", ["COMPRESS=ZSTD"]),
    ("GTiff", "lerc.tif", ["COMPRESS=LERC"]),
    ("netCDF", "classic.nc", []),
    ("netCDF", "hdf.nc", ["FORMAT=NC4", "COMPRESS=DEFLATE"]),
    ("AAIGrid", "esri.asc", []),
    ("GSAG", "surfer-text.grd", []),
    ("GSBG", "surfer-6.grd", []),
    ("GS7BG", "surfer-7.grd", []),
    ("XYZ", "points.xyz", []),
    ("HFA", "imagine.img", []),
    ("SAGA", "saga.sdat", []),
    ("EHdr", "plain.bil", []),
    ("ENVI", "envi.bsq", []),
    ("VRT", "virtual.vrt", []),
]
LAYOUTS = {"ESRI Shapefile": "shp", "GPKG": "gpkg", "FlatGeobuf": "fgb", "KML": "kml", "GPX": "gpx"}
AREAS = {
    **LAYOUTS,
    "DXF": "dxf",
    "GeoJSON": "geojson",
    "GML": "gml",
    "MapInfo File": "tab",
    "OpenFileGDB": "gdb",
}
NUMBER = re.compile(r"(-?\d+\.\d+(?:e-?\d+)?)")
TEXT = {".csv", ".dss", ".gpx", ".json", ".pmc", ".qml", ".txt", ".xml", ".yaml"}


class PackageChecks(unittest.TestCase):
    """A subclass says how its package is run."""

    scratch: Path

    def command(self, *arguments: str | Path) -> list[str]:
        """The command that runs the packaged program."""
        raise NotImplementedError

    def name_of(self, argument: str | Path) -> str:
        """An argument as the packaged program must be given it."""
        raise NotImplementedError

    def setUp(self) -> None:
        self.folder = self.scratch / f"Ærø 风 {self.id().rpartition('.')[2][5:30]}"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.project = self.folder / "campaign.toml"
        self.packaged("demo", self.folder)

    def packaged(
        self, *arguments: str | Path, status: int = 0, environment: Mapping[str, str] = {}
    ) -> subprocess.CompletedProcess[str]:
        done = run(self.command(*arguments), environment)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def reference(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        done = run([os.environ["CPT_REFERENCE"], *map(str, arguments)], {})
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def assert_same_results(self, *arguments: str | Path, environment: Mapping[str, str] = {}) -> None:
        ours, theirs = self.folder / "packaged", self.folder / "reference"
        for folder in (ours, theirs):
            shutil.rmtree(folder, ignore_errors=True)
        self.packaged(*arguments, "--out", ours, environment=environment)
        self.reference(*arguments, "--out", theirs)
        names = files_in(theirs)
        self.assertTrue(names)
        self.assertEqual(files_in(ours), names)
        for name in names:
            if name.suffix == ".tif":
                # The two mathematics libraries may round the last place of a number differently.
                np.testing.assert_allclose(
                    pixels(ours / name), pixels(theirs / name), 1e-6, 1e-4, err_msg=str(name)
                )
            elif name.suffix in TEXT:
                self.assert_same_text(ours / name, theirs / name)
            elif name.suffix == ".gpkg":
                self.assertEqual(feature_counts(ours / name), feature_counts(theirs / name))

    def assert_same_text(self, *paths: Path) -> None:
        ours, theirs = (NUMBER.split(path.read_bytes().decode()) for path in paths)
        self.assertEqual(ours[::2], theirs[::2], paths[0])
        numbers = (list(map(float, parts[1::2])) for parts in (ours, theirs))
        np.testing.assert_allclose(next(numbers), next(numbers), 0, 1e-6, err_msg=str(paths[0]))

    def edited(self, old: str, new: str) -> Path:
        text = self.project.read_text(encoding="utf-8")
        self.assertIn(old, text)
        edited = self.folder / "edited.toml"
        edited.write_text(text.replace(old, new), encoding="utf-8")
        return edited

    def place_lidars(self) -> None:
        """Spares a test the search for them."""
        with self.project.open("a", encoding="utf-8") as file:
            for name, x, y in [("ws1", 750585, 4033665), ("ws2", 752019, 4033303)]:
                file.write(f'\n[[lidars]]\nname = "{name}"\nx = {x}\ny = {y}\n')

    def test_commands_print_and_return_their_status(self) -> None:
        self.assertEqual(self.packaged("--version").stdout, self.reference("--version").stdout)
        missing = self.packaged("plan", self.folder / "né.toml", "--out", self.folder, status=1)
        self.assertIn("né.toml", missing.stderr)
        self.assertIn("--nonsense", self.packaged("--nonsense", status=2).stderr)

    def test_the_demo_is_planned_alike(self) -> None:
        self.assert_same_results("plan", self.project)

    def test_the_settings_of_another_gdal_change_nothing(self) -> None:
        self.place_lidars()
        foreign = self.folder / "QGIS"
        foreign.mkdir()
        with closing(sqlite3.connect(foreign / "proj.db")) as database:
            database.execute("CREATE TABLE metadata (key, value)")
        for plugin in ("gdal_Foreign.dll", "gdal_Foreign.so"):
            (foreign / plugin).write_text("not a library")
        (foreign / "proj.ini").write_text("[general]\nonly_best_default = on\n")
        variables = ["PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH", "HDF5_PLUGIN_PATH"]
        environment = dict.fromkeys(variables, self.name_of(foreign)) | {"PROJ_NETWORK": "ON"}
        self.assert_same_results("plan", self.project, environment=environment)

    def test_every_raster_format_is_read(self) -> None:
        terrain = str(self.folder / "terrain.tif")
        for driver, name, options in RASTERS:
            with self.subTest(name):
                gdal.Translate(str(self.folder / name), terrain, format=driver, creationOptions=options)
                project = self.edited('"terrain.tif"', f'"{name}"\ndata_crs = "EPSG:4326"')
                self.assert_same_results("layers", project, "--only", "orography")

    def test_every_layout_format_is_read(self) -> None:
        points = [{"type": "Point", "coordinates": [-84.21 + n / 200, 36.405]} for n in range(3)]
        for name in self.written_as(LAYOUTS, points):
            with self.subTest(name):
                project = self.edited('"turbines.csv"', f'"{name}"\nhub_height = 80')
                self.assert_same_results("layers", project, "--only", "range")

    def test_kml_gives_its_hub_heights_and_kmz_its_areas(self) -> None:
        placemarks = (
            f'<Placemark><name>T{n}</name><ExtendedData><Data name="hub height"><value>{60 + 70 * n}</value>'
            f"</Data></ExtendedData><Point><coordinates>-84.2{n}37,36.4051</coordinates></Point></Placemark>"
            for n in range(3)
        )
        kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(placemarks)}</Document></kml>'
        with zipfile.ZipFile(self.folder / "farm.kmz", "w") as kmz:
            kmz.writestr("doc.kml", kml)
        self.project = self.edited('"turbines.csv"', '"farm.kmz"')
        area = '[[site.areas]]\nkind = "no_go"\nfile = "farm.kmz"\nbuffer = 200'
        project = self.edited("[limits]", f"{area}\n[limits]")
        self.assert_same_results("layers", project, "--only", "line_of_sight,combined")

    def test_every_area_format_is_read(self) -> None:
        road = {"type": "LineString", "coordinates": [[-84.23, 36.39], [-84.19, 36.42]]}
        for name in self.written_as(AREAS, [road]):
            with self.subTest(name):
                area = f'[[site.areas]]\nkind = "obstacle"\nfile = "{name}"\nheight = 50\nbuffer = 60'
                project = self.edited("[limits]", f'data_crs = "EPSG:4326"\n{area}\n[limits]')
                self.assert_same_results("layers", project, "--only", "topography,orography")
                layers = self.folder / "packaged" / "layers"
                self.assertTrue(
                    (pixels(layers / "topography.tif") - pixels(layers / "orography.tif") > 49).any()
                )

    def written_as(self, formats: Mapping[str, str], geometries: Iterable[object]) -> Iterator[str]:
        """Writes the geometries in each format, and gives the files' names."""
        features = [
            {"type": "Feature", "properties": {"name": f"Mølle {n}"}, "geometry": geometry}
            for n, geometry in enumerate(geometries)
        ]
        source = json.dumps({"type": "FeatureCollection", "name": "turbines", "features": features})
        for driver, extension in formats.items():
            gdal.VectorTranslate(str(self.folder / f"vector.{extension}"), source, format=driver)
            yield f"vector.{extension}"


def run(command: list[str], environment: Mapping[str, str]) -> subprocess.CompletedProcess[str]:
    variables = {**os.environ, "CPT_OFFLINE": "1", **environment}
    return subprocess.run(command, env=variables, capture_output=True, encoding="utf-8", check=False)


def files_in(folder: Path) -> list[Path]:
    """Without the hidden list of checksums."""
    return sorted(path.relative_to(folder) for path in folder.rglob("[!.]*") if path.is_file())


def pixels(path: Path) -> NDArray[np.float64]:
    return np.asarray(gdal.Open(str(path)).ReadAsArray(), dtype=np.float64)


def feature_counts(path: Path) -> dict[str, int]:
    dataset = gdal.OpenEx(str(path))
    layers = map(dataset.GetLayer, range(dataset.GetLayerCount()))
    return {layer.GetName(): layer.GetFeatureCount() for layer in layers}
