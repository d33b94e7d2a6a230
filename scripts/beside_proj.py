"""Holds our CRSs against PROJ and GDAL, over a few hundred real ones in several formats.

    cargo build --release --bin quadtree --example transform
    python scripts/beside_proj.py [--count 300] [--seed 1] [EPSG:2154 ...]

It needs pyproj and rasterio. It lists whatever is not right, and fails if anything is wrong.
"""

import argparse
import collections
import enum
import itertools
import json
import logging
import random
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from pyproj.enums import PJType
from pyproj.transformer import TransformerGroup

SIDE, PIXEL_METRES = 10, 100
Point = tuple[str, tuple[float, float]]
TEXTS = ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"]
# Those that maps of land cover come in, beside the ones drawn at random.
COMMON = [
    *(f"EPSG:{code}" for code in (4326, 4269, 4807, 3857, 3395, 3031, 3413, 3034, 3035, 5070)),
    *(f"EPSG:{code}" for code in (6933, 6931, 27700, 2154, 27572, 2056, 28992, 5514, 31467, 3978)),
    *(f"EPSG:{code}" for code in (9473, 9377, 3577, 2193, 2263, 2053, 3375, 8857, 4087, 5880)),
    *(f"ESRI:{code}" for code in (54008, 54009, 54012, 54030, 54052, 54034, 102001, 102022)),
]


class Verdict(enum.Enum):
    RIGHT = "right"
    DECLINED = "declined, with a message"
    WRONG = "wrong"


@dataclass
class Finding:
    trial: str
    notation: str
    verdict: Verdict
    detail: str = ""


def as_gdal_reads(crs: rasterio.CRS) -> pyproj.CRS:
    """rasterio passes a system through WKT 1, which cannot say that a method is spherical."""
    is_atlas = crs.to_wkt().endswith('AUTHORITY["EPSG","9311"]]')
    return pyproj.CRS(9311 if is_atlas else crs.to_wkt(version="WKT2_2019"))


def judge(trial: str, notation: str, error: float, limit: float) -> Finding:
    verdict = Verdict.RIGHT if error <= limit else Verdict.WRONG
    return Finding(trial, notation, verdict, f"off by {error:.3g}")


@dataclass
class Trial:
    """Whether a point, as a system and coordinates, lands within some metres of PROJ's place."""

    name: str
    notation: str
    limit: float

    def of(self, target: Path, start: Point, right: Point, crs: pyproj.CRS) -> Finding:
        line = "\t".join([start[0], right[0], *map(str, start[1])]) + "\n"
        answer = subprocess.check_output([target / "examples/transform"], input=line, text=True)
        if answer.startswith("error"):
            return Finding(self.name, self.notation, Verdict.DECLINED, answer.strip())
        found = np.array(answer.split(), float)
        if crs.is_geographic:
            off = metres(crs, found, right[1])
        else:
            off = np.hypot(*(found - right[1])) * crs.axis_info[0].unit_conversion_factor
        return judge(self.name, self.notation, off, self.limit)


class Case:
    """One system, and a small map well inside the area where it is used."""

    def __init__(self, name: str, target: Path, folder: Path) -> None:
        self.name, self.target, self.folder = name, target, folder
        self.crs = pyproj.CRS(name)
        self.place = place_in(self.crs, 0.6, 0.7)
        self.corner = move("EPSG:4326", self.crs, *self.place)
        unit = self.crs.axis_info[0].unit_conversion_factor
        size = PIXEL_METRES / unit / (6.4e6 if self.crs.is_geographic else 1)
        self.grid = rasterio.Affine(size, 0, self.corner[0], 0, -size, self.corner[1])

    def run(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        command = [self.target / "quadtree", *map(str, arguments), "--json"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def save(self, name: str, crs: str | None, driver: str = "GTiff") -> Path:
        path = self.folder / name
        shape = {"width": SIDE, "height": SIDE, "count": 1, "dtype": "uint8"}
        with rasterio.open(path, "w", driver, crs=crs, transform=self.grid, **shape) as out:
            out.write(np.ones((1, SIDE, SIDE), "uint8"))
        return path

    def texts(self) -> Iterator[tuple[str, str]]:
        for notation in TEXTS:
            try:
                yield notation, self.crs.to_wkt(notation)
            except pyproj.exceptions.CRSError:
                continue

    def maps(self) -> Iterator[tuple[str, Path]]:
        yield "code", self.save("code.tif", self.name)
        # Without its codes and names, GDAL has to spell a system out in keys.
        nameless = self.crs.to_json_dict()
        for part in (nameless, nameless.get("conversion", {})):
            part.pop("id", None)
            part["name"] = "unknown"
        yield "keys", self.save("keys.tif", pyproj.CRS.from_json_dict(nameless).to_wkt())
        for notation, text in self.texts():
            path = self.save(f"{notation}.asc", None, "AAIGrid")
            path.with_suffix(".prj").write_text(text)
            yield notation, path

    def points(self) -> Iterator[Finding]:
        """A point is brought from WGS 84, and then from longitude and latitude on its own datum."""
        globe = self.crs.geodetic_crs
        own = move(self.crs, globe, *self.corner)
        coded = [("code", self.name)] if self.name.startswith("EPSG") else []
        for notation, text in [*coded, *self.texts()]:
            if has_a_shift(self.crs, *self.place):
                trial = Trial("a point from WGS 84, to 5 m", notation, 5)
                yield trial.of(
                    self.target, ("EPSG:4326", self.place), (text, self.corner), self.crs
                )
            trial = Trial("a point on its own datum, to 5 cm", notation, 0.05)
            yield trial.of(self.target, (text, self.corner), (globe.to_wkt(), own), globe)

    def area(self, notation: str, path: Path) -> Finding:
        x, y = self.grid * (np.array([0, SIDE, SIDE, 0]), np.array([0, 0, SIDE, SIDE]))
        globe = self.crs.geodetic_crs
        corners = np.array(move(self.crs, globe, x, y)) * degrees(globe)
        right = abs(self.crs.get_geod().polygon_area_perimeter(*corners)[0])
        plane = (SIDE * PIXEL_METRES) ** 2
        if self.crs.is_projected and abs(plane / right - 1) <= 0.01:
            right = plane
        done = self.run("info", path)
        found = json.loads(done.stdout)["classes"][0].get("area_m2")
        if found is None or "cannot" in done.stderr:
            return Finding("the area, to 0.2%", notation, Verdict.DECLINED, done.stderr.strip())
        return judge("the area, to 0.2%", notation, abs(found / right - 1), 0.002)

    def same(self, notation: str, path: Path) -> Finding:
        done = self.run("crosstab", self.folder / "code.tif", path)
        verdict = Verdict.DECLINED if done.returncode else Verdict.RIGHT
        return Finding("taken as the same", notation, verdict, done.stderr.strip())

    def outputs(self, notation: str, path: Path) -> Iterator[Finding]:
        """GDAL must put each output where it puts the input."""
        with rasterio.open(path) as source:
            before = as_gdal_reads(source.crs) if source.crs else self.crs
        right = move(self.crs if notation in TEXTS else before, "EPSG:4326", *self.corner)
        for extension in ("tif", "png"):
            trial, output = f"a .{extension} stays put, to 1 m", self.folder / f"out.{extension}"
            done = self.run("export", path, "-o", output)
            with rasterio.open(output) as written:
                after = written.crs
            if after and (after.is_geographic or after.is_projected):
                found = move(as_gdal_reads(after), "EPSG:4326", *self.corner)
                yield judge(trial, notation, metres(pyproj.CRS(4326), found, right), 1)
            else:
                verdict = Verdict.DECLINED if "CRS" in done.stderr else Verdict.WRONG
                yield Finding(trial, notation, verdict, "it has no CRS")

    def findings(self) -> Iterator[Finding]:
        yield from self.points()
        for notation, path in self.maps():
            yield self.area(notation, path)
            yield self.same(notation, path)
            yield from self.outputs(notation, path)


def move(source: object, target: object, x: object, y: object) -> tuple:
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y)


def place_in(crs: pyproj.CRS, across: float, up: float) -> tuple[float, float]:
    west, south, east, north = crs.area_of_use.bounds
    east += 360 * (east < west)
    return (west + across * (east - west) + 180) % 360 - 180, south + up * (north - south)


def has_a_shift(crs: pyproj.CRS, longitude: float, latitude: float) -> bool:
    """Elsewhere, PROJ takes two datums for one, and that is no standard to be held to."""
    try:
        ways = TransformerGroup("EPSG:4326", crs, allow_ballpark=False).transformers
    except IndexError:
        return False
    return any(
        area.south <= latitude <= area.north
        and (longitude - area.west) % 360 <= ((area.east - area.west) % 360 or 360)
        for way in ways
        if (area := way.area_of_use)
    )


def datums(target: Path, seed: int) -> Iterator[tuple[str, Finding]]:
    """Five places at random on every one of EPSG's datums, where PROJ has a shift."""
    rng, seen = random.Random(seed), set()
    trial = Trial("every datum from WGS 84, to 5 m", "code", 5)
    for entry in pyproj.database.query_crs_info("EPSG", PJType.GEOGRAPHIC_2D_CRS):
        name = f"EPSG:{entry.code}"
        crs = pyproj.CRS(name)
        if crs.datum.name in seen:
            continue
        seen.add(crs.datum.name)
        way = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
        for place in (place_in(crs, rng.random(), rng.random()) for _ in range(5)):
            if has_a_shift(crs, *place):
                right = name, way.transform(*place)
                yield name, trial.of(target, ("EPSG:4326", place), right, crs)


def systems(names: list[str], target: Path) -> Iterator[tuple[str, Finding]]:
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            try:
                findings = list(Case(name, target, Path(folder)).findings())
            except pyproj.exceptions.ProjError:
                print(f"{name}: PROJ cannot compute it, so it is left out")
                continue
        yield from ((name, finding) for finding in findings)


def degrees(globe: pyproj.CRS) -> float:
    return np.degrees(globe.axis_info[0].unit_conversion_factor)


def metres(globe: pyproj.CRS, a: object, b: object) -> float:
    ends = np.concatenate([a, b]) * degrees(globe)
    return globe.get_geod().inv(*ends)[2]


def sample(count: int, seed: int) -> list[str]:
    """Systems of every method in turn, so that transverse Mercator does not crowd out the rest."""
    by_method = collections.defaultdict(list)
    entries = pyproj.database.query_crs_info(
        "EPSG", [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    )
    for entry in entries:
        by_method[entry.projection_method_name].append(f"EPSG:{entry.code}")
    for names in by_method.values():
        random.Random(seed).shuffle(names)
    turns = [(turn, name) for names in by_method.values() for turn, name in enumerate(names)]
    drawn = [name for _, name in sorted(turns) if name not in COMMON]
    return [*COMMON, *drawn][:count]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("systems", nargs="*")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--target", type=Path, default=Path("target/release"))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable()

    counts: collections.Counter[tuple[str, Verdict]] = collections.Counter()
    names = arguments.systems or sample(arguments.count, arguments.seed)
    all_datums = [] if arguments.systems else datums(arguments.target, arguments.seed)
    for name, finding in itertools.chain(all_datums, systems(names, arguments.target)):
        counts[finding.trial, finding.verdict] += 1
        if finding.verdict != Verdict.RIGHT:
            verdict = finding.verdict.name
            print(f"{verdict} {name} as {finding.notation}: {finding.trial}: {finding.detail}")
    print("| Trial |", " | ".join(verdict.value for verdict in Verdict), "|")
    for trial in dict.fromkeys(trial for trial, _ in counts):
        print(f"| {trial} |", " | ".join(str(counts[trial, v]) for v in Verdict), "|")
    return any(verdict == Verdict.WRONG for _, verdict in counts)


if __name__ == "__main__":
    sys.exit(main())
