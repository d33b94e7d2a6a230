"""Times zonal statistics, distances, change and the matching of objects on synthetic maps.

    pip install connected-components-3d opencv-python-headless rasterio exactextract geopandas .
    python scripts/beside_value_tools.py

The timing and the binary are those of beside_pixel_tools.py. Each rival reads its files through GDAL.
"""

import itertools
import subprocess
import tempfile
from contextlib import chdir
from pathlib import Path

import cv2
import geopandas
import numpy as np
import rasterio
import shapely
from beside_pixel_tools import QUADTREE, milliseconds
from exactextract import exact_extract

SIDE = 4000
GRID = {"crs": "EPSG:32633", "transform": rasterio.Affine(1, 0, 500_000, 0, -1, 5_000_000)}
DATES = [f"cover-{year}.tif" for year in range(2000, 2006)]
BINARY = Path(QUADTREE).resolve()


def write(name: str, pixels: np.ndarray) -> None:
    layout = {"tiled": True, "compress": "deflate", "dtype": pixels.dtype}
    with rasterio.open(name, "w", "GTiff", SIDE, SIDE, 1, **GRID, **layout) as file:
        file.write(pixels, 1)


def read(name: str) -> np.ndarray:
    with rasterio.open(name) as file:
        return file.read(1)


def make_samples() -> None:
    random = np.random.default_rng(0)
    relief = cv2.resize(random.random((200, 200), "float32"), (SIDE, SIDE))
    write("relief.tif", (100 * relief).round(1))
    for step, name in enumerate(DATES):
        write(name, (5 * relief + step / 20).astype("uint8"))
    seeds = shapely.multipoints(random.uniform(0, SIDE, (500, 2)) + [500_000, 5_000_000 - SIDE])
    zones = shapely.intersection(shapely.voronoi_polygons(seeds).geoms, seeds.envelope)
    geopandas.GeoSeries(zones, crs=GRID["crs"]).to_file("zones.gpkg")
    squares = np.arange(1, 250_001, dtype="uint32").reshape(500, 500).repeat(8, 0).repeat(8, 1)
    write("objects.tif", squares)
    write("truth.tif", np.roll(squares, (1, 1), (0, 1)))


def statistics() -> None:
    names = ["count", "sum", "min", "max", "mean", "stdev"]
    exact_extract("relief.tif", geopandas.read_file("zones.gpkg"), names)


def distances() -> None:
    mask = (read(DATES[0]) == 2).view("uint8")
    write("theirs.tif", cv2.distanceTransform(mask, cv2.DIST_L2, cv2.DIST_MASK_PRECISE))


def transitions() -> None:
    for before, after in itertools.pairwise(map(read, DATES)):
        np.bincount((before.astype("uint16") * 256 + after).ravel())


def run(arguments: str) -> str:
    """Runs the command under GNU time, and gives its peak in kilobytes."""
    command = ["/usr/bin/time", "-f", "%M", BINARY, *arguments.split()]
    return subprocess.run(command, check=True, capture_output=True, text=True).stderr.split()[-1]


def main() -> None:
    races = [
        ("zonal relief.tif --stats --exact --zones zones.gpkg", "exactextract", statistics),
        (f"distance {DATES[0]} --select 2 --euclidean -o ours.tif", "OpenCV", distances),
        (f"change {' '.join(DATES)}", "NumPy", transitions),
        ("accuracy objects.tif --truth truth.tif --objects", "", None),
    ]
    print("| Command | Rival | Its ms | Our ms | Speed-up | Our MB |" + "\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        make_samples()
        for arguments, rival, work in races:
            ours, peak = milliseconds(lambda own=arguments: run(own)), int(run(arguments)) / 1000
            times = f"| {ours:,.0f} |"
            if work:
                theirs = milliseconds(work)
                times = f"{theirs:,.0f} {times} {theirs / ours:.1f}x"
            print(f"| `{arguments.split()[0]}` | {rival} | {times} | {peak:.0f} |")


if __name__ == "__main__":
    main()
