"""The keywords that Dask's functions add to those of one machine."""

from collections.abc import Iterable, Mapping

from .._keywords import Filtering, Path, Reading, Windowing, Zoning
from .._map import Map
from .._shapes import Shapes


class SourceKeywords(Reading, total=False):
    """Those of `open` for a path, and of `Map` for an array. With `clip`, `layer` is of that."""

    like: Map | Path | None
    clip: Shapes | None
    where: str | None
    layer: str | None
    crs: object
    transform: Iterable[float] | None
    names: Mapping[int, str] | None


class PatchKeywords(SourceKeywords, Filtering, total=False):
    """For patches."""


class AreaKeywords(SourceKeywords, Zoning, total=False):
    """For zonal tables and crosstabs."""


class WindowKeywords(SourceKeywords, Windowing, total=False):
    """For moving windows."""
