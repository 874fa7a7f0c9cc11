"""Measures cpt beside GDAL's viewshed, and prints the tables of docs/performance.md.

The large case is a 10 m mesh, 60 points 100 m above ground within 1.5 km of the centre, and a range
of 8 km. The points stand on cell centres, because GDAL moves them there.
"""

import argparse
import json
import math
import os
import random
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from osgeo import gdal, osr

DEMO = Path(__file__).resolve().parent.parent / "assets" / "demo"
CELL_M, RANGE_M, FARM_RADIUS_M, HUB_M, MOUNT_M, POINTS = 10, 8000, 1500, 100, 2, 60
REFRACTION = 0.13
DROP_PER_M = (1 - REFRACTION) / (2 * 6_371_000)
CHECKED_POINTS, CHECKED_CELLS = 4, 25_000
LINE_OF_SIGHT = ["--only", "line_of_sight"]


@dataclass
class Cost:
    wall_s: float
    cpu_s: float
    memory_mb: float = math.nan


class Bench:
    """The large case in a scratch folder, and ways to run both tools on it."""

    def __init__(self, options, folder):
        self.options, self.folder, self.out = options, folder, folder / "out"
        self.program = options.cpt.resolve()
        self.epsg, self.centre = locate(options)
        reach_m = FARM_RADIUS_M + RANGE_M + 2 * CELL_M
        x, y = (CELL_M * round(value / CELL_M) for value in self.centre)
        gdal.Warp(
            str(folder / "terrain.tif"),
            str(options.terrain),
            dstSRS=f"EPSG:{self.epsg}",
            outputBounds=(x - reach_m, y - reach_m, x + reach_m, y + reach_m),
            xRes=CELL_M,
            yRes=CELL_M,
            resampleAlg="bilinear",
            outputType=gdal.GDT_Float32,
        )

    def points(self, count):
        """Distinct cell centres, the same on every run."""
        chance, points = random.Random(1), {}
        while len(points) < count:
            offset = [chance.uniform(-FARM_RADIUS_M, FARM_RADIUS_M) for _ in "xy"]
            place = tuple(CELL_M * ((a + b) // CELL_M + 0.5) for a, b in zip(self.centre, offset))
            if math.dist(place, self.centre) <= FARM_RADIUS_M:
                points[place] = None
        return list(points)

    def project(self, count=POINTS, resolution_m=CELL_M, forest=False):
        rows = (f"T{n},{x},{y},{HUB_M}\n" for n, (x, y) in enumerate(self.points(count), 1))
        (self.folder / "turbines.csv").write_text("name,x,y,hub_height\n" + "".join(rows))
        cover = 'land_cover = "none"'
        if forest:
            path = json.dumps(str(self.options.land_cover.resolve()), ensure_ascii=False)
            cover = f'land_cover = {path}\nlegend = "{self.options.legend}"'
        project = self.folder / "large.toml"
        project.write_text(
            f'format = 1\ncrs = "EPSG:{self.epsg}"\n'
            '[turbines]\nfile = "turbines.csv"\n'
            f'[site]\nelevation = "terrain.tif"\nresolution = {resolution_m}\n{cover}\n'
            f"[limits]\nrange = {RANGE_M}\n"
            f"[instrument]\nmount_height = {MOUNT_M}\n",
            encoding="utf-8",
        )
        return project

    def run(self, *arguments, threads=2):
        # A child of this process would count its memory as its own; one of `time` does not.
        usage = self.folder / "usage"
        command = ["/usr/bin/time", "-o", usage, "-f", "%U %S %M", self.program, *arguments]
        environment = {**os.environ, "RAYON_NUM_THREADS": str(threads), "CPT_OFFLINE": "1"}
        start = time.perf_counter()
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        wall_s = time.perf_counter() - start
        if done.returncode:
            raise SystemExit(done.stderr)
        user_s, system_s, memory_kib = map(float, usage.read_text().split())
        return Cost(wall_s, user_s + system_s, memory_kib * 1024 / 1e6)

    def fastest(self, work):
        return min((work() for _ in range(self.options.runs)), key=lambda cost: cost.wall_s)

    def measure(self, command, project, *arguments, threads=2):
        arguments = (command, project, "--out", self.out, *arguments)
        return self.fastest(lambda: self.run(*arguments, threads=threads))

    def layer(self, name):
        """One of cpt's layers, in memory."""
        return gdal.Translate("", str(self.out / "layers" / f"{name}.tif"), format="MEM")

    def with_best_lidars(self, project):
        """Adds the lidars that cpt finds to the project, so that later runs only judge them."""
        self.run("plan", project, "--out", self.out)
        systems = json.loads((self.out / "plan.json").read_text(encoding="utf-8"))["systems"]
        with project.open("a", encoding="utf-8") as file:
            for lidar in systems[0]["lidars"]:
                file.write('\n[[lidars]]\nname = "{name}"\nx = {x}\ny = {y}\n'.format(**lidar))
        return project


def locate(options):
    """The EPSG code of the UTM zone at the terrain's middle, and the farm's centre in that zone."""
    terrain = gdal.Open(str(options.terrain))
    middle = gdal.ApplyGeoTransform(
        terrain.GetGeoTransform(), terrain.RasterXSize / 2, terrain.RasterYSize / 2
    )

    def middle_in(epsg):
        system = osr.SpatialReference()
        system.ImportFromEPSG(epsg)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        transformation = osr.CoordinateTransformation(terrain.GetSpatialRef(), system)
        return transformation.TransformPoint(*middle)[:2]

    lon, lat = middle_in(4326)
    epsg = (32601 if lat >= 0 else 32701) + int((lon + 180) // 6) % 60
    return epsg, tuple(options.centre or middle_in(epsg))


def viewshed(surface, place, height_m):
    return gdal.ViewshedGenerate(
        surface.GetRasterBand(1), "MEM", "", [], *place, height_m, MOUNT_M,
        1, 0, 0, -1, 1 - REFRACTION, gdal.GVM_Edge, RANGE_M,
    )  # fmt: skip


def indices(dataset, x, y):
    """The rows and columns of the cells that hold the positions."""
    west, _, _, north, _, _ = dataset.GetGeoTransform()
    return np.int64((north - y) // CELL_M), np.int64((x - west) // CELL_M)


def values(dataset, x, y, band=1):
    return dataset.GetRasterBand(band).ReadAsArray()[indices(dataset, x, y)]


def least_room_m(surface, point, point_z, lidars, lidar_z):
    """The exact sight line: the least height of each beam above the surface, over its crossings.

    `point` is a row and a column, and `lidars` are rows and columns. It shares no code with cpt.
    """
    spans = [ends - start for start, ends in zip(point, lidars)]
    sag_m = DROP_PER_M * CELL_M**2 * (spans[0] ** 2 + spans[1] ** 2)
    least_m = np.full(len(lidar_z), np.inf)
    for lines, (a, b) in [(surface, (0, 1)), (surface.T, (1, 0))]:
        for step in range(1, np.abs(spans[a]).max()):
            beams = np.flatnonzero(np.abs(spans[a]) > step)
            length = np.abs(spans[a][beams])
            line = point[a] + step * np.sign(spans[a][beams])
            whole, rest = np.divmod(step * spans[b][beams], length)
            before, after = lines[line, point[b] + whole], lines[line, point[b] + whole + (rest > 0)]
            share = step / length
            beam_z = point_z + share * (lidar_z[beams] - point_z - sag_m[beams] * (1 - share))
            room_m = beam_z - (before + rest / length * (after - before))
            least_m[beams] = np.minimum(least_m[beams], room_m)
    return least_m


def speed(bench):
    project = bench.project()
    bench.run("layers", project, "--out", bench.out, "--only", "topography")
    surface, points = bench.layer("topography"), bench.points(POINTS)

    def gdal_calls():
        wall, cpu = time.perf_counter(), time.process_time()
        for place in points:
            viewshed(surface, place, HUB_M)
        return Cost(time.perf_counter() - wall, time.process_time() - cpu)

    theirs = bench.fastest(gdal_calls)
    yield "Line of sight", "Threads", "Time", "Processor time", "Speed against GDAL"
    rows = [(f"GDAL {gdal.__version__}, {POINTS} calls in memory", 1, theirs)]
    for threads in (1, 2):
        ours = bench.measure("layers", project, *LINE_OF_SIGHT, threads=threads)
        rows.append(("`cpt layers --only line_of_sight`", threads, ours))
    for name, threads, cost in rows:
        ratio = theirs.wall_s / cost.wall_s
        yield name, threads, f"{cost.wall_s:.2f} s", f"{cost.cpu_s:.2f} s", f"{ratio:.1f} ×"


def accuracy(bench):
    yield "Ground", "Tool", "Cells", "Agree", "Seen, but blocked by over 0.5 m", "Worst"
    for forest in [False, True] if bench.options.land_cover else [False]:
        only = ["--only", "orography,topography,line_of_sight", "--per-point"]
        bench.run("layers", bench.project(CHECKED_POINTS, forest=forest), "--out", bench.out, *only)
        samples = [sample(bench, *numbered) for numbered in enumerate(bench.points(CHECKED_POINTS))]
        room_m, ours, theirs = map(np.concatenate, zip(*samples))
        for tool, seen in [("cpt", ours), ("GDAL", theirs)]:
            blocked_m = -room_m[seen & (room_m <= 0)]
            yield (
                "With forest" if forest else "Bare",
                tool,
                f"{len(seen):,}",
                f"{100 * np.mean(seen == (room_m > 0)):.3f} %",
                np.sum(blocked_m > 0.5),
                f"{blocked_m.max():.1f} m" if len(blocked_m) else "none",
            )


def sample(bench, number, place):
    """For random open cells in range of a point: the exact room, and what each tool says."""
    ground, surface = bench.layer("orography"), bench.layer("topography")
    steps = RANGE_M // CELL_M - 1
    offsets = CELL_M * np.random.default_rng(number).integers(-steps, steps + 1, (2, 8 * CHECKED_CELLS))
    x, y = offsets[:, np.hypot(*offsets) <= steps * CELL_M] + np.array(place)[:, None]
    # GDAL would stand a lidar in a forest on top of the trees.
    is_open = values(ground, x, y) == values(surface, x, y)
    x, y = x[is_open][:CHECKED_CELLS], y[is_open][:CHECKED_CELLS]

    heights = surface.ReadAsArray().astype(float)
    if (heights == surface.GetRasterBand(1).GetNoDataValue()).any():
        raise SystemExit("error: the terrain does not cover the range; choose another --centre")
    point, lidars = indices(surface, *place), indices(surface, x, y)
    point_z = float(values(ground, *place)) + HUB_M
    return (
        least_room_m(heights, point, point_z, lidars, heights[lidars] + MOUNT_M),
        values(bench.layer("per_point/line_of_sight"), x, y, band=number + 1) == 1,
        values(viewshed(surface, place, point_z - heights[point]), x, y) == 1,
    )


def plan(bench):
    bench.run("demo", bench.folder / "demo")
    demo = bench.with_best_lidars(bench.folder / "demo" / "campaign.toml")
    large = bench.with_best_lidars(bench.project(forest=bool(bench.options.land_cover)))
    cases = [
        ("The demo, lidars given", "plan", demo),
        *((path.stem, "plan", path) for path in bench.options.project),
        ("The large case", "layers", large),
        ("The large case, lidars given", "plan", large),
    ]
    yield "Project", "Command", "One thread", "Two threads", "Memory"
    for name, command, project in cases:
        one, two = (bench.measure(command, project, threads=threads) for threads in (1, 2))
        times = f"{one.wall_s:.2f} s", f"{two.wall_s:.2f} s"
        yield name, f"`cpt {command}`", *times, f"{two.memory_mb:.0f} MB"


def growth(bench):
    yield "`cpt layers`, two threads", "Time", "Memory", "Growth in time", "Growth in memory"
    base = None
    for name, changes in [
        ("The large case, bare ground", {}),
        ("Ten times the points", {"count": 10 * POINTS}),
        ("Ten times the cells", {"resolution_m": CELL_M / math.sqrt(10)}),
    ]:
        cost = bench.measure("layers", bench.project(**changes))
        base = base or cost
        ratios = f"{cost.wall_s / base.wall_s:.1f} ×", f"{cost.memory_mb / base.memory_mb:.1f} ×"
        yield name, f"{cost.wall_s:.2f} s", f"{cost.memory_mb:.0f} MB", *ratios


TABLES = {table.__name__: table for table in (speed, accuracy, plan, growth)}


def parse_options():
    parser = argparse.ArgumentParser(prog="compare-viewshed", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=TABLES, default=TABLES, help="the tables to print")
    add("--terrain", type=Path, help="an elevation raster, in place of the demo's")
    add("--centre", nargs=2, type=float, metavar=("X", "Y"), help="in the UTM zone of its middle")
    add("--land-cover", type=Path, help="a land cover raster to go with it")
    add("--legend", default="corine", help="of that land cover (default: corine)")
    add("--project", type=Path, action="append", default=[], help="a further project to plan")
    add("--runs", type=int, default=3, help="of which the fastest counts (default: 3)")
    add("--cpt", type=Path, required=True, help="the program to measure")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    if not options.terrain:
        options.terrain = DEMO / "terrain.tif"
        if not options.land_cover:
            options.land_cover, options.legend = DEMO / "invented_land_cover.tif", "worldcover"
    for path in filter(None, [options.terrain, options.land_cover, *options.project]):
        if not path.exists():
            parser.error(f"{path} does not exist")
    return options


def main():
    options = parse_options()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options, Path(folder))
        for name in options.only:
            heading, *rows = TABLES[name](bench)
            for row in [heading, ["---"] * len(heading), *rows]:
                print("|", " | ".join(map(str, row)), "|")
            print(flush=True)


if __name__ == "__main__":
    main()
