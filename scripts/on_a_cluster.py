"""Labels a large mosaic with the command, and on two Dask workers of 1 GB each.

The mosaic repeats the map that it is given. It needs the wheel with its `dask` extra:

    python scripts/on_a_cluster.py [--gigapixels 10] [--chunk 8192] MAP
"""

import argparse
import importlib
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import quadtree_maps as qm
import quadtree_maps.dask as qd
from distributed import Client, LocalCluster, Worker

TILE = 256


@dataclass
class Run:
    patches: int
    seconds: float


def timed(count_patches: Callable[[], int]) -> Run:
    start = time.perf_counter()
    return Run(int(count_patches()), time.perf_counter() - start)


def write_mosaic(source: Path, gigapixels: float, folder: Path) -> Path:
    """A VRT of copies, cut to whole tiles so that they lie on the grid of blocks."""
    whole = qm.open(source)
    height, width = (length - length % TILE for length in whole.shape)
    whole.window(0, 0, width, height).save(folder / "piece.tif")
    columns = math.ceil(math.sqrt(gigapixels * 1e9) / width)
    rows = math.ceil(gigapixels * 1e9 / (columns * width * height))
    size = f'xSize="{width}" ySize="{height}"'
    copies = "".join(
        '<SimpleSource><SourceFilename relativeToVRT="1">piece.tif</SourceFilename>'
        f'<SrcRect xOff="0" yOff="0" {size}/>'
        f'<DstRect xOff="{column * width}" yOff="{row * height}" {size}/></SimpleSource>'
        for row in range(rows)
        for column in range(columns)
    )
    path = folder / "mosaic.vrt"
    path.write_text(
        f'<VRTDataset rasterXSize="{columns * width}" rasterYSize="{rows * height}">'
        f'<VRTRasterBand dataType="Byte" band="1">{copies}</VRTRasterBand></VRTDataset>'
    )
    return path


def by_command(*arguments: object) -> int:
    command = [Path(sys.executable).with_name("quadtree"), "label", "--connectivity", 8, "--json"]
    words = [str(word) for word in (*command, *arguments)]
    printed = subprocess.run(words, capture_output=True, check=True).stdout
    return sum(row["patches"] for row in json.loads(printed)["classes"])


def load_package() -> None:
    """Starting a worker is not timed, and neither are its imports."""
    importlib.import_module("quadtree_maps.dask")


def sent_bytes(dask_worker: Worker) -> int:
    return dask_worker.transfer_outgoing_bytes_total


def peak_bytes() -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def compare(name: str, by_one: Callable[[], int], by_dask: Callable[[], int]) -> None:
    one = timed(by_one)
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        memory_limit="1GB",
        host="127.0.0.1",
        dashboard_address=None,
    )
    with cluster, Client(cluster) as client:
        client.run(load_package)
        many = timed(by_dask)
        moved = sum(client.run(sent_bytes).values())
        peak = max(client.run(peak_bytes).values())
    if one.patches != many.patches:
        sys.exit(f"{name}: the command found {one.patches} patches, and Dask {many.patches}")
    times = f"{one.seconds:.1f} s | {many.seconds:.1f} s | {many.seconds / one.seconds:.2f}"
    print(f"| {name} | {one.patches:,} | {times} | {moved / 1e6:.1f} MB | {peak / 1e6:.0f} MB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--gigapixels", type=float, default=10)
    parser.add_argument("--chunk", type=int, default=8192)
    arguments = parser.parse_args()
    chunk = arguments.chunk
    with tempfile.TemporaryDirectory() as folder:
        mosaic = write_mosaic(arguments.map, arguments.gigapixels, Path(folder))
        print(qm.open(mosaic))
        print("| Work | Patches | Command | Dask | Ratio | Moved | A worker's peak |")
        compare(
            "Totals by class",
            lambda: by_command(mosaic),
            lambda: qd.summary(mosaic, 8, chunk=chunk).compute().patches.sum(),
        )
        compare(
            "Every patch's row",
            lambda: by_command(mosaic, "-o", Path(folder, "patches.csv")),
            lambda: len(qd.patches(mosaic, 8, chunk=chunk)),
        )


if __name__ == "__main__":
    main()
