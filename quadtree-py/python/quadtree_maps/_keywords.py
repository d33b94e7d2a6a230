"""The groups of keywords that several functions share. They mean what the command's flags do."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, SupportsFloat, TypeAlias, TypedDict

from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from ._raster import Raster

Path: TypeAlias = str | os.PathLike[str]
Connectivity: TypeAlias = Literal[4, 8]
Length: TypeAlias = float | str
"""Pixels, or a text with a unit: "500m", "2km", "5um"."""
Classes: TypeAlias = SupportsFloat | str | Iterable[SupportsFloat | str]
"""41, [41, 42], range(41, 44) or "11,41-43"."""
Rules: TypeAlias = Path | Mapping[Any, int | str | None]
"""{range(41, 44): "1:Forest", 11: None}, the text "41-43=1:Forest,11=empty", or a CSV's path."""


class Reading(TypedDict, total=False):
    """How values become classes. The steps apply in this order.

    Attributes:
        variable: The variable of a NetCDF file.
        band: The band, page or channel of a file, counted from 1.
        no_alpha: Whether a band that is marked as alpha is read as any other.
        nodata: A value that means no data, beside any that the source names.
        threshold: Values of at least this become class 1, and the rest empty.
        breaks: The class is the number of these that are at most the value.
        reclass: New numbers, and perhaps names, for some classes.
        background: These classes become empty.
        select: These become class 1, and the rest empty.
        invert: Whether empty pixels become class 1, and the rest empty.
        legend: Names and colours: a .csv, .qml or .clr, or nlcd, corine, worldcover, cci or
            mapbiomas.
        pixel_size: As "30m" or "0.5um,0.7um", for a map that has none or a wrong one.
        planar: Whether a projected map is measured in its plane, even where that stretches areas.
    """

    variable: str | None
    band: int | None
    no_alpha: bool
    nodata: SupportsFloat | None
    threshold: SupportsFloat | Literal["otsu"] | None
    breaks: Iterable[SupportsFloat] | None
    reclass: Rules | None
    background: Classes | None
    select: Classes | None
    invert: bool
    legend: Path | None
    pixel_size: str | None
    planar: bool


class Filtering(TypedDict, total=False):
    """The keywords of `Labelling` that say which patches are kept."""

    min_area: float | str | None
    max_area: float | str | None
    exclude_border: bool


class Labelling(Filtering, total=False):
    """What a patch is, what is measured of it, and which are kept.

    Attributes:
        min_area: Smaller ones are left out: pixels, or a text such as "2ha" or "50um2".
        max_area: Larger ones are left out. The others keep their ids.
        exclude_border: Whether those that touch the map's border are left out.
        objects: Whether each class is one object, connected or not, as in a label image.
        shape: Whether to measure each one's ellipse, hull and smooth perimeter.
        values: An image whose bands are measured under each: a file, a `Raster`, a DataArray, or
            an array of shape (height, width) or (bands, height, width). All but the last go by
            their coordinates.
        metrics: Landscape metrics of each, such as ["enn", "core"].
        edge_depth: How far a patch's edge reaches into it, for those.
        search_radius: As "500m", for "prox".
    """

    objects: bool
    shape: bool
    values: "Path | Raster | ArrayLike | None"
    metrics: str | Sequence[str] | None
    edge_depth: Length
    search_radius: str | None


class Pointing(TypedDict, total=False):
    """How a file of points is read. These mean what they do in `Zoning`."""

    layer: str | None
    x: str | None
    y: str | None
    encoding: str | None


class Windowing(TypedDict, total=False):
    """The window round each pixel, and how its metrics are computed.

    Attributes:
        size: The odd side of a square, in pixels.
        radius: In place of that, the radius of a circle: pixels, or a text such as "500m".
        connectivity: Which pixels touch. It is 8 unless it is given.
        edge_depth: How far a patch's edge reaches into it. The rest is its core.
        search_radius: As "500m", for "prox" and "connect".
    """

    size: int
    radius: Length
    connectivity: Connectivity
    edge_depth: Length
    search_radius: str


class Zoning(TypedDict, total=False):
    """How zones are made of a file, a GeoDataFrame or nothing.

    Attributes:
        id: The field that names them. Otherwise they are numbered from 0.
        radius: For points: a circle of each radius round each.
        grid: In place of zones: squares of this side, from the top left.
        layer: The layer of a GeoPackage or a zip that has several.
        x: The column of x or longitude in a CSV, if its name does not say so.
        y: The column of y or latitude.
        encoding: That of a file's text, if it does not say.
    """

    id: str | None
    radius: Length | Sequence[Length] | None
    grid: Length | None
    layer: str | None
    x: str | None
    y: str | None
    encoding: str | None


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
