"""Zonal statistics of real numbers: each chunk is added up alone, and then the sums are."""

import os
from collections.abc import Iterable
from typing import Any, SupportsFloat, Unpack

import dask.array
import numpy as np
import pandas as pd
from dask.delayed import Delayed
from dask.task_spec import Task
from numpy.typing import NDArray

from .. import _functions, _native, _xarray
from .._keywords import Path, Zoning
from .._map import Map
from .._pixels import numbers_of
from .._raster import Raster, for_statistics
from .._shapes import Shapes
from ._graph import Graph, Shared
from ._sources import Chunked, Rect, Source, blocks, in_chunks, squares, unchanged

Plan = Shared[_native.StatisticsPlan]


def zonal_stats(
    source: "Source | Raster",
    zones: Shapes | None = None,
    *,
    by: Map | Path | None = None,
    exact: bool = False,
    chunk: int = 8192,
    nodata: SupportsFloat | None = None,
    crs: object = None,
    transform: Iterable[float] | None = None,
    **zoning: Unpack[Zoning],
) -> Delayed:
    """The table of `Raster.zonal`.

    Args:
        source: A path, a `Raster`, or a Dask array or a DataArray over one.
        zones: A GeoDataFrame, or a file that every worker can read.
        by: Gives a row for each class of this map. An array must be on its grid.
        exact: Whether a pixel counts by the part of it that is covered, and not by its centre.
        chunk: The side of a chunk, which is rounded up to a multiple of 256.
        nodata: A number of a path or an array that means no data.
        crs: That of an array.
        transform: That of an array.
        **zoning: See `Zoning`.
    """
    classes = _functions.open(by) if isinstance(by, str | os.PathLike) else by
    if isinstance(source, str | os.PathLike):
        source = _functions.open_raster(source, nodata=nodata)
    graph = Graph()
    if isinstance(source, Raster | Map):
        whole = Raster._of(source._recipe)
        grid = squares((classes or whole).shape, chunk)
        shared = graph.share(unchanged, whole._recipe, whole._header)
        rasters = [[Task(None, Shared.get, shared) for _ in row] for row in grid.rects()]
    else:
        array, place = _xarray.unwrap(
            source, {"crs": crs, "transform": transform, "nodata": nodata}
        )
        if not isinstance(array, dask.array.Array):
            raise TypeError(
                f"a source is a path, a Raster or a Dask array, not a {type(array).__name__}"
            )
        array, reading = in_chunks(array), (place.pop("nodata"), *_xarray.scaling(source))
        height, width = array.shape
        # One pixel takes the place, and a window gives it the size.
        blank = Map._of(Raster(np.full((1, 1), np.nan), **place)._recipe).window(
            0, 0, width, height
        )
        if classes and (classes.shape, classes.transform) != (blank.shape, blank.transform):
            raise ValueError("by: a Dask array must be on its grid, so put it there with like()")
        whole, grid = Raster._of(blank._recipe), Chunked(blank, array).grid(chunk)
        rasters = [
            [
                Task(None, _of_block, key, rect, width, height, *reading)
                for key, rect in zip(*row, strict=True)
            ]
            for row in zip(blocks(array, graph, grid), grid.rects(), strict=True)
        ]
    options = for_statistics(zones, classes, {**zoning, "exact": exact})
    _native.StatisticsPlan(whole._recipe, options, warns=True)
    plan = graph.share(_native.StatisticsPlan, whole._recipe, options, warns=False)
    sums = [
        graph.add(_count, plan, raster, rect)
        for row in zip(rasters, grid.rects(), strict=True)
        for raster, rect in zip(*row, strict=True)
    ]
    return graph.delayed(graph.add(_tabulate, plan, graph.added_up(_add, sums)))


def _of_block(
    block: NDArray[Any],
    rect: Rect,
    width: int,
    height: int,
    nodata: float | None,
    scale: float,
    offset: float,
) -> _native.Recipe:
    """The whole raster, with no numbers but those of one block."""
    own = _native.from_numbers(numbers_of(block, nodata) * scale + offset, {})
    return _native.step(own, "window", {"rect": (-rect.x, -rect.y, width, height)})


def _count(plan: Plan, raster: _native.Recipe, rect: Rect) -> bytes:
    return plan.get().count(raster, rect)


def _add(*sums: bytes) -> bytes:
    return _native.StatisticsPlan.add(sums)


def _tabulate(plan: Plan, sums: bytes) -> pd.DataFrame:
    return plan.get().table(sums)
