"""Landscape metrics: zones are shared out whole, and a map with none is cut into chunks."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Literal, Unpack

import pandas as pd
from dask.delayed import Delayed

from .. import _native
from .._keywords import Connectivity, Length
from .._shapes import Shapes, zoned
from ._graph import Graph, Shared, joined
from ._keywords import AreaKeywords
from ._sources import TILE, Grid, Rect, Source, open_source, split

Plan = Shared[_native.MetricPlan]


def metrics(
    source: Source,
    level: Literal["patch", "class", "landscape"] = "class",
    *,
    only: str | Sequence[str] | None = None,
    connectivity: Connectivity = 8,
    edge_depth: Length = 1,
    search_radius: str | None = None,
    zones: Shapes | None = None,
    chunk: int = 8192,
    **keywords: Unpack[AreaKeywords],
) -> Delayed:
    """The table of `Map.metrics`.

    With zones it has every metric, and a task takes the zones that start in one chunk. With none it
    has those that add up over chunks: all that follow from the borders between classes and from the
    areas and perimeters of patches, but for medians. For the arguments, see `Map.metrics`.
    """
    method = {
        "level": level,
        "only": only,
        "connectivity": connectivity,
        "edge_depth": edge_depth,
        "search_radius": search_radius,
    }
    of_source, options = split({**keywords, **method})
    opened, graph = open_source(source, of_source), Graph()
    settings = (opened.map._recipe, zoned(zones, options))
    planned = _native.MetricPlan(*settings, warns=True)
    plan = graph.share(_native.MetricPlan, *settings, warns=False)
    grid, observed, located = opened.grid(chunk), planned.needs_background(), planned.zones()

    if located is None:
        readers = opened.readers(graph, grid, observed=observed)
        rows = [
            [graph.add(_measure, plan, *own) for own in zip(*row, strict=True)]
            for row in zip(readers, grid.rects(), strict=True)
        ]
        whole = joined(rows, lambda chunks: graph.add(_join, plan, *chunks))
        return graph.delayed(graph.add(_tabulate, plan, whole))

    groups = _by_chunk([(zone, Rect(*bounds)) for zone, bounds in located], grid)
    rects = [_round(list(own.values())) for own in groups]
    under = opened.readers_under(rects, graph, grid, observed=observed)
    parts = [
        graph.add(_measure_zones, plan, reader, rect, list(own))
        for reader, rect, own in zip(under, rects, groups, strict=True)
    ]
    return graph.delayed(graph.add(_tabulate_zones, plan, *parts))


def _by_chunk(located: list[tuple[int, Rect]], grid: Grid) -> list[dict[int, Rect]]:
    """The zones that start in each chunk. One that reaches past the next chunk is alone."""
    groups: dict[object, dict[int, Rect]] = {}
    for zone, own in located:
        column, row = bisect_right(grid.columns, own.x), bisect_right(grid.rows, own.y)
        across = bisect_right(grid.columns, own.x + own.width - 1) - column
        down = bisect_right(grid.rows, own.y + own.height - 1) - row
        groups.setdefault(zone if max(across, down) > 1 else (column, row), {})[zone] = own
    return list(groups.values())


def _round(rects: list[Rect]) -> Rect:
    """A rectangle round them all, which starts where a tile does."""
    left = min(own.x for own in rects) // TILE * TILE
    top = min(own.y for own in rects) // TILE * TILE
    right = max(own.x + own.width for own in rects)
    bottom = max(own.y + own.height for own in rects)
    return Rect(left, top, right - left, bottom - top)


def _measure(plan: Plan, reader: _native.Reader, rect: Rect) -> bytes:
    return plan.get().measure(reader, rect)


def _join(plan: Plan, *chunks: bytes) -> bytes:
    return plan.get().join(chunks)


def _tabulate(plan: Plan, whole: bytes) -> pd.DataFrame:
    return plan.get().table(whole)


def _measure_zones(plan: Plan, reader: _native.Reader, rect: Rect, zones: list[int]) -> bytes:
    return plan.get().measure_zones(reader, rect, zones)


def _tabulate_zones(plan: Plan, *parts: bytes) -> pd.DataFrame:
    return plan.get().table_of_zones(parts)
