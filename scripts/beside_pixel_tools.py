"""Times `quadtree label` beside cc3d and OpenCV, from a file to measured patches.

    pip install connected-components-3d opencv-python-headless rasterio .
    python scripts/beside_pixel_tools.py [--chart OUT.svg] MAP...

Ours is timed as a whole process that writes a row for each patch to a CSV. Theirs are timed inside Python after the
imports, keep their rows in memory, and measure no perimeters or holes.
Ours is timed again on one thread, and as the DataFrame of the installed quadtree_maps.
Each time is the best of three. The binary is $QUADTREE, or else target/release/quadtree.
"""

import argparse
import html
import os
import subprocess
import tempfile
import timeit
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import cc3d
import cv2
import numpy as np
import quadtree_maps as qm
import rasterio

QUADTREE = os.environ.get("QUADTREE", "target/release/quadtree")


class Race(NamedTuple):
    name: str
    rival: str
    theirs: float
    ours: float
    on_one_thread: float
    as_frame: float


def milliseconds(work: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(work, number=1, repeat=3))


def race(path: Path) -> Race:
    def read() -> np.ndarray:
        with rasterio.open(path) as source:
            pixels = source.read(1)
        return pixels.astype(np.int32) if pixels.dtype.kind == "f" else pixels

    rivals = {
        "cc3d": lambda: cc3d.statistics(
            cc3d.connected_components(read(), connectivity=8), no_slice_conversion=True
        )
    }
    pixels = read()
    if pixels.dtype == np.uint8 and np.isin(pixels, [0, pixels.max()]).all():
        rivals["OpenCV"] = lambda: cv2.connectedComponentsWithStats(read(), connectivity=8)
    del pixels
    theirs, rival = min((milliseconds(work), name) for name, work in rivals.items())
    with tempfile.TemporaryDirectory() as folder:
        command = [QUADTREE, "label", path, "--connectivity", "8", "-o", f"{folder}/patches.csv"]
        ours = milliseconds(lambda: subprocess.run(command, check=True, capture_output=True))
        command += ["--threads", "1"]
        alone = milliseconds(lambda: subprocess.run(command, check=True, capture_output=True))
    frame = milliseconds(lambda: qm.open(path).patches(connectivity=8))
    return Race(path.stem, rival, theirs, ours, alone, frame)


def chart(races: list[Race]) -> str:
    """A bar for each map's speed-up, on a logarithmic scale that starts at no gain."""
    shapes = [
        '<text x="12" y="22" font-weight="bold">File to a table of patches: speed-up over the faster of cc3d and OpenCV</text>'
    ]
    step = 420 / max(1, *(np.log10(race.theirs / race.ours) for race in races))
    for row, race in enumerate(races):
        y, ratio = 40 + 24 * row, race.theirs / race.ours
        length = max(step * np.log10(ratio), 1)
        shapes.append(
            f'<text x="210" y="{y + 13}" text-anchor="end">{html.escape(race.name)}</text>'
        )
        shapes.append(
            f'<rect x="220" y="{y}" width="{length:.0f}" height="17" rx="2" fill="#3d85c6"/>'
        )
        shapes.append(f'<text x="{226 + length:.0f}" y="{y + 13}">{ratio:.1f}×</text>')
    height = 70 + 24 * len(races)
    shapes.append(f'<text x="220" y="{height - 14}" fill="#666">Logarithmic, from 1×</text>')
    page = f'<svg xmlns="http://www.w3.org/2000/svg" width="710" height="{height}" font-family="sans-serif" font-size="13">'
    return "\n".join([page, '<rect width="100%" height="100%" fill="white"/>', *shapes, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("maps", nargs="+", type=Path)
    parser.add_argument("--chart", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
    np.seterr(invalid="ignore")  # NaN becomes one more class.
    races = [race(path) for path in arguments.maps]
    print("| Map | Faster rival | Its ms | Our ms | Speed-up | On one thread | As a DataFrame |")
    print("| --- " * 7 + "|")
    for name, rival, theirs, ours, alone, frame in races:
        others = f"{theirs / alone:.1f}x | {theirs / frame:.1f}x"
        print(
            f"| {name} | {rival} | {theirs:,.0f} | {ours:,.1f} | {theirs / ours:.1f}x | {others} |"
        )
    if arguments.chart:
        arguments.chart.write_text(chart(races), encoding="utf-8")


if __name__ == "__main__":
    main()
