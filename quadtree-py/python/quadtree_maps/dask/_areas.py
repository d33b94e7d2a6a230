"""Zonal tables and crosstabs: each chunk is counted alone, and the counts are added up."""

from dataclasses import replace
from typing import Any, Unpack

import pandas as pd
from dask.delayed import Delayed

from .. import _native
from .._shapes import Shapes, zoned
from ._graph import Graph, Shared, in_groups
from ._keywords import AreaKeywords
from ._sources import Chunked, Rect, Source, open_source, split

_COUNTS_PER_SUM = 16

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
    return _table([open_source(source, of_source)], zoned(zones, options), chunk)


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
    return _table([open_source(own, of_source) for own in (a, b)], zoned(zones, options), chunk)


def _table(sources: list[Chunked], options: dict[str, Any], chunk: int) -> Delayed:
    recipes = (sources[0].map._recipe, sources[1].map._recipe if sources[1:] else None)
    frames = _native.AreaPlan(*recipes, options, warns=True).frames()
    sources = [_under(frame, source) for frame, source in zip(frames, sources, strict=True)]
    grid = next((own for own in sources if own.array is not None), sources[0]).grid(chunk)

    graph = Graph()
    plan = graph.share(_native.AreaPlan, *recipes, options, warns=False)
    readers = [source.readers(graph, grid) for source in sources]
    counts = [
        graph.add(_count, plan, rect, *(own[row][column] for own in readers))
        for row, rects in enumerate(grid.rects())
        for column, rect in enumerate(rects)
    ]
    while len(counts) > 1:
        counts = [graph.add(_add, *own) for own in in_groups(counts, _COUNTS_PER_SUM)]
    return graph.delayed(graph.add(_tabulate, plan, counts[0]))


def _under(frame: tuple[int, int, int, int], source: Chunked) -> Chunked:
    height, width = source.map.shape
    if frame == (0, 0, width, height):
        return source
    if source.array is not None:
        raise ValueError("a Dask array must cover all of the other source")
    return replace(source, map=source.map.window(*frame))


def _count(plan: Plan, rect: Rect, a: _native.Reader, b: _native.Reader | None = None) -> bytes:
    return plan.get().count(a, b, rect)


def _add(*counts: bytes) -> bytes:
    return _native.AreaPlan.add(counts)


def _tabulate(plan: Plan, counts: bytes) -> pd.DataFrame:
    return plan.get().table(counts)
