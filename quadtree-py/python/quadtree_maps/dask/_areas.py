"""Zonal tables, crosstabs and change: each chunk is counted alone, and the counts are added up."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack

import pandas as pd
from dask.delayed import Delayed

from .. import _native
from .._results import Change
from .._series import Series
from .._shapes import Shapes, zoned
from ._graph import Graph, Shared
from ._keywords import AreaKeywords
from ._sources import Chunked, Rect, Source, open_source, split

Plan = Shared[_native.AreaPlan]


def zonal(
    source: Source,
    zones: Shapes | None = None,
    *,
    exact: bool = False,
    chunk: int = 8192,
    **keywords: Unpack[AreaKeywords],
) -> Delayed:
    """The table of `Map.zonal`.

    Args:
        source: See the module.
        zones: A GeoDataFrame, or a file that every worker can read.
        exact: Whether a pixel counts by the part of it that is covered, and not by its centre.
        chunk: The side of a chunk, which is rounded up to a multiple of 256.
        **keywords: Those of the source, and of `Zoning`.
    """
    of_source, options = split({**keywords, "exact": exact})
    return _tables("zonal", [open_source(source, of_source)], zoned(zones, options), chunk)


def crosstab(
    a: Source,
    b: Source,
    *,
    offset: tuple[int, int] | None = None,
    zones: Shapes | None = None,
    chunk: int = 8192,
    **keywords: Unpack[AreaKeywords],
) -> Delayed:
    """The table of `Map.crosstab`, of two sources that are read by the same keywords.

    An array must cover the other source. For the arguments, see `Map.crosstab` and `zonal`.
    """
    of_source, options = split({**keywords, "offset": offset})
    sources = [open_source(own, of_source) for own in (a, b)]
    return _tables("crosstab", sources, zoned(zones, options), chunk)


def change(
    dates: Series | Iterable[Source],
    value: int | None = None,
    *,
    years: Sequence[float] | None = None,
    zones: Shapes | None = None,
    chunk: int = 8192,
    **keywords: Unpack[AreaKeywords],
) -> Delayed:
    """The `Change` of `Map.change`, of a `Series` or of sources that are read by the same keywords.

    An array must cover the other sources. For the arguments, see `Map.change` and `zonal`.
    """
    if isinstance(dates, str):
        raise TypeError("the dates are several sources: for a folder or a pattern, use open_each")
    of_source, options = split({**keywords, "class": value, "years": years})
    sources = [open_source(own, of_source) for own in dates]
    return _tables("change", sources, zoned(zones, options), chunk)


def _tables(verb: str, sources: list[Chunked], options: dict[str, Any], chunk: int) -> Delayed:
    recipes = [own.map._recipe for own in sources]
    own_plan = _native.AreaPlan(verb, recipes, options, warns=True)
    sources = [_under(frame, own) for frame, own in zip(own_plan.frames(), sources, strict=True)]
    grid = next((own for own in sources if own.array is not None), sources[0]).grid(chunk)

    graph = Graph()
    plan = graph.share(_native.AreaPlan, verb, recipes, options, warns=False)
    observed = own_plan.needs_background()
    readers = [source.readers(graph, grid, observed=observed) for source in sources]
    counts = [
        graph.add(_count, plan, rect, *(own[row][column] for own in readers))
        for row, rects in enumerate(grid.rects())
        for column, rect in enumerate(rects)
    ]
    return graph.delayed(graph.add(_tabulate, plan, verb, graph.added_up(_add, counts)))


def _under(frame: tuple[int, int, int, int], source: Chunked) -> Chunked:
    height, width = source.map.shape
    if frame == (0, 0, width, height):
        return source
    if source.array is not None:
        raise ValueError("a Dask array must cover all of the other source")
    return replace(source, map=source.map.window(*frame), whole=source.map)


def _count(plan: Plan, rect: Rect, *readers: _native.Reader) -> bytes:
    return plan.get().count(readers, rect)


def _add(*counts: bytes) -> bytes:
    return _native.AreaPlan.add(counts)


def _tabulate(plan: Plan, verb: str, counts: bytes) -> pd.DataFrame | Change:
    tables = plan.get().tables(counts)
    return Change(*tables) if verb == "change" else tables[0]
