"""The groups of keywords that several functions share. They mean what the command's flags do."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

Path: TypeAlias = str | os.PathLike[str]
Connectivity: TypeAlias = Literal[4, 8]
Length: TypeAlias = float | str
"""Pixels, or a text with a unit: "500m", "2km", "5um"."""
Classes: TypeAlias = int | str | Iterable[int | str]
"""41, [41, 42], range(41, 44) or "11,41-43"."""
Rules: TypeAlias = Path | Mapping[Any, int | str | None]
"""{range(41, 44): "1:Forest", 11: None}, the text "41-43=1:Forest,11=empty", or a CSV's path."""


class Reading(TypedDict, total=False):
    """How values become classes. The steps apply in this order."""

    band: int | None
    """The band of a file, counted from 1."""
    no_alpha: bool
    """Whether a band that is marked as alpha is read as any other."""
    nodata: float | None
    """A value that means no data, beside any that the source names."""
    threshold: float | Literal["otsu"] | None
    """Values of at least this become class 1, and the rest empty."""
    breaks: Sequence[float] | None
    """The class is the number of these that are at most the value."""
    reclass: Rules | None
    """New numbers, and perhaps names, for some classes."""
    background: Classes | None
    """These classes become empty."""
    select: Classes | None
    """These become class 1, and the rest empty."""
    invert: bool
    """Whether empty pixels become class 1, and the rest empty."""
    legend: Path | None
    """Names and colours: a .csv, .qml or .clr, or nlcd, corine, worldcover, cci or mapbiomas."""
    pixel_size: str | None
    """As "30m" or "0.5um,0.7um", for a map that has none or a wrong one."""
    planar: bool
    """Whether a projected map is measured in its plane, even where that stretches areas."""


class Filtering(TypedDict, total=False):
    """Which patches are kept. They keep their ids."""

    min_area: int | str | None
    """Pixels, or a text such as "2ha" or "50um2"."""
    max_area: int | str | None
    """The same."""
    exclude_border: bool
    """Whether those that touch the map's border are left out."""


class Labelling(Filtering, total=False):
    """What a patch is, what is measured of it, and which are kept."""

    objects: bool
    """Whether each class is one object, connected or not, as in a label image."""
    shape: bool
    """Whether to measure each one's ellipse and hull."""
    values: Path | ArrayLike | None
    """A raster file on the same grid, whose bands are measured under each."""


class Zoning(TypedDict, total=False):
    """How zones are made of a file, a GeoDataFrame or nothing."""

    id: str | None
    """The field that names them. Otherwise they are numbered from 0."""
    radius: Length | Sequence[Length] | None
    """For points: a circle of each radius round each."""
    grid: Length | None
    """In place of zones: squares of this side, from the top left."""
    layer: str | None
    """The layer of a GeoPackage or a zip that has several."""
    x: str | None
    """The column of x or longitude in a CSV, if its name does not say so."""
    y: str | None
    """The column of y or latitude."""
    encoding: str | None
    """That of a file's text, if it does not say."""


def spelled(reading: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords, with any mapping of rules as the text that the command takes."""
    rules = reading.get("reclass")
    if not isinstance(rules, Mapping):
        return dict(reading)
    pairs = [
        f"{old}={'empty' if new is None else new}"
        for olds, new in rules.items()
        for old in (olds if isinstance(olds, range | tuple | frozenset) else str(olds).split(","))
    ]
    return {**reading, "reclass": ",".join(pairs) or None}
