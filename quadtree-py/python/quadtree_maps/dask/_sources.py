"""Cuts a map or a Dask array into chunks, and gives each task its pixels."""

import math
import os
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import dask.array
import numpy as np
from dask.task_spec import List, Task, TaskRef
from numpy.typing import NDArray

from .. import _functions, _native, _xarray
from .._keywords import Path, Reading, spelled
from .._map import Map
from .._pixels import for_type, pixels_of, require_map
from .._raster import Raster
from .._results import Header
from ._graph import Graph, Shared

if TYPE_CHECKING:
    import xarray

Source: TypeAlias = "Path | Map | dask.array.Array | xarray.DataArray"

# A map's tiles start at multiples of this, and a chunk that does too need not cut them.
TILE = 256
_PLACING = ("crs", "transform", "names")
_SOURCE_KEYWORDS = {*Reading.__annotations__, *_PLACING, "like", "clip", "where"}


class Rect(NamedTuple):
    """A chunk's place."""

    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Grid:
    """Where the chunks start along each side, and where the last ends."""

    columns: list[int]
    rows: list[int]

    def rects(self) -> list[list[Rect]]:
        """The chunks, row by row."""
        return [
            [Rect(left, top, right - left, bottom - top) for left, right in pairwise(self.columns)]
            for top, bottom in pairwise(self.rows)
        ]


@dataclass(frozen=True)
class Chunked:
    """A source that has been opened."""

    map: Map
    """For an array, it has the right size, place and legend, but no pixels."""
    array: dask.array.Array | None = None
    reading: dict[str, Any] | None = None
    whole: Map | None = None
    """What `map` is a window on, if it is one."""

    def grid(self, chunk: int) -> Grid:
        """An array's own chunks, or squares of about this side."""
        if self.array is not None:
            rows, columns = ([0, *accumulate(sizes)] for sizes in self.array.chunks)
            return Grid(columns, rows)
        return squares(self.map.shape, chunk)

    def readers(self, graph: Graph, grid: Grid, *, observed: bool = False) -> list[list[Task]]:
        """For each chunk, the argument by which a task gets the reader of its pixels.

        If they are `observed`, background is told from no data.
        """
        if self.array is None:
            reader = self._of_map(graph, observed)
            return [[reader for _ in row] for row in grid.rects()]
        reading = graph.share(dict, self.reading, shows_background=observed)
        keys = blocks(self.array, graph, grid)
        return [[Task(None, read_block, key, reading) for key in row] for row in keys]

    def readers_under(
        self, rects: list[Rect], graph: Graph, grid: Grid, *, observed: bool
    ) -> list[Task]:
        """The same for any rectangles."""
        if self.array is None:
            return [self._of_map(graph, observed)] * len(rects)
        reading = graph.share(dict, self.reading, shows_background=observed)
        keys = blocks(self.array, graph, grid)
        return [Task(None, read_block, _under(rect, keys, grid), reading) for rect in rects]

    def _of_map(self, graph: Graph, observed: bool) -> Task:
        whole = self.whole or self.map
        shared = graph.share(_open_reader, self.map._recipe, observed, whole._recipe, whole._header)
        return Task(None, Shared.get, shared)


def _under(rect: Rect, keys: list[list[TaskRef]], grid: Grid) -> Task:
    """The task that gives an array's pixels under a rectangle, from the blocks that it touches."""

    def touched(edges: list[int], start: int, length: int) -> tuple[slice, slice]:
        first = bisect_right(edges, start) - 1
        within = start - edges[first]
        return slice(first, bisect_left(edges, start + length)), slice(within, within + length)

    rows, down = touched(grid.rows, rect.y, rect.height)
    columns, across = touched(grid.columns, rect.x, rect.width)
    return Task(None, _cut, List(*(List(*row[columns]) for row in keys[rows])), down, across)


def _cut(blocks: list[list[NDArray[Any]]], down: slice, across: slice) -> NDArray[Any]:
    is_masked = any(np.ma.isMaskedArray(block) for block in chain.from_iterable(blocks))
    join: Any = np.ma.concatenate if is_masked else np.concatenate
    whole: NDArray[Any] = join([join(row, axis=1)[:, across] for row in blocks])
    return whole[down]


def squares(shape: tuple[int, int], chunk: int) -> Grid:
    """Chunks of about this side."""
    if not isinstance(chunk, int | np.integer) or chunk < 1:
        raise ValueError(f"chunk: {chunk} is not one whole number of pixels")
    side = TILE * math.ceil(chunk / TILE)
    rows, columns = ([*range(0, length, side), length] for length in shape)
    return Grid(columns, rows)


def blocks(array: dask.array.Array, graph: Graph, grid: Grid) -> list[list[TaskRef]]:
    """Adds the tasks that give each chunk of an array."""
    sizes = tuple(tuple(np.diff(edges).tolist()) for edges in (grid.rows, grid.columns))
    array = array.rechunk(sizes)
    graph.tasks.update(array.__dask_graph__())
    rows, columns = map(range, array.numblocks)
    return [[TaskRef((array.name, row, column)) for column in columns] for row in rows]


def unchanged(recipe: _native.Recipe, planned: Header) -> _native.Recipe:
    """Refuses a source that no longer has the size and the place that the chunks were cut for."""
    now = Header(**_native.quiet_header(recipe))
    if (now.shape, now.transform, now.crs) != (planned.shape, planned.transform, planned.crs):
        raise ValueError("a file has changed since the work was planned: plan it again")
    return recipe


def _open_reader(
    recipe: _native.Recipe, observed: bool, whole: _native.Recipe, planned: Header
) -> _native.Reader:
    unchanged(whole, planned)
    return _native.Reader.of_map(recipe, observed)


def read_block(block: NDArray[Any], reading: Shared[dict[str, Any]]) -> _native.Reader:
    return _native.Reader.of_block(pixels_of(block), reading.get())


def split(keywords: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords that are about the source, and the others."""
    own = {name: value for name, value in keywords.items() if name in _SOURCE_KEYWORDS}
    others = {name: value for name, value in keywords.items() if name not in own}
    if own.get("clip") is not None and "layer" in others:
        own["layer"] = others.pop("layer")
    return own, others


def open_source(source: "Source | Raster", keywords: dict[str, Any]) -> Chunked:
    """Reads headers, but no pixel."""
    if isinstance(source, str | os.PathLike):
        return Chunked(_functions.open(source, **keywords))
    if isinstance(source, Raster):
        raise TypeError("a Raster has no classes: for its statistics, use zonal_stats")
    if isinstance(source, Map):
        if keywords:
            raise TypeError(f"a Map has been read already, so it takes no {', '.join(keywords)}")
        return Chunked(source)
    array, keywords = _xarray.unwrap(source, keywords)
    if not isinstance(array, dask.array.Array):
        raise TypeError(f"a source is a path, a Map or a Dask array, not a {type(array).__name__}")
    if keywords.get("threshold") == "otsu":
        raise ValueError("threshold: each chunk would get its own from 'otsu', so give a number")
    array = in_chunks(array)
    keywords = for_type(array.dtype, spelled(keywords))
    height, width = array.shape
    # One empty pixel takes the place and the legend, and a window gives it the size.
    blank = Map(np.full((1, 1), np.nan), **keywords).window(0, 0, width, height)
    reading = {name: value for name, value in keywords.items() if name not in (*_PLACING, "legend")}
    return Chunked(blank, array, reading)


def in_chunks(array: dask.array.Array) -> dask.array.Array:
    """The array without any chunks of no size, if it can be a map."""
    require_map(array.shape, array.dtype)
    if np.isnan(array.shape).any():
        raise ValueError("the sizes of the array's chunks are not known: call compute_chunk_sizes")
    whole: dask.array.Array = array.rechunk(tuple(tuple(filter(None, own)) for own in array.chunks))
    return whole
