"""Moving windows: each chunk is read with its margin and written as a tile, and a VRT joins them."""

import os
import pathlib
from collections.abc import Sequence
from itertools import chain, compress
from typing import Unpack

from dask.delayed import Delayed

from .. import _native
from .._keywords import Path
from ._graph import Graph, Shared
from ._keywords import WindowKeywords
from ._sources import Rect, Source, open_source, split

Plan = Shared[_native.WindowsPlan]


def moving_window(
    source: Source,
    only: str | Sequence[str],
    value: int | None = None,
    *,
    output: Path,
    chunk: int = 8192,
    **keywords: Unpack[WindowKeywords],
) -> Delayed:
    """Writes the rasters of `Map.moving_window` as tiles, and gives the path of their VRT.

    Args:
        source: A path, a `Map`, or a Dask array or a DataArray over one.
        only: The metrics, each of which is a band.
        value: The class that they are of. Otherwise they are of the landscape.
        output: A .vrt where every worker can write. For "density.vrt", the tiles go in the folder
            "density_tiles". The VRT is removed first and written last, so it is never half done.
        chunk: The side of a chunk, which is rounded up to a multiple of 256.
        **keywords: Those of `Windowing`, and for a path or an array those of `Reading`.
    """
    reading, windowing = split(keywords)
    opened, graph = open_source(source, reading), Graph()
    grid = opened.grid(chunk)
    vrt = pathlib.Path(os.path.abspath(os.path.expanduser(output)))
    settings = (opened.map._recipe, {**windowing, "only": only, "class": value}, vrt)
    planned = _native.WindowsPlan(*settings, warns=True)
    plan = graph.share(_native.WindowsPlan, *settings, warns=False)
    rects = list(chain.from_iterable(grid.rects()))
    margins = [Rect(*planned.with_margin(rect)) for rect in rects]
    readers = opened.readers_under(margins, graph, grid, observed=True)
    started = graph.add(_start, vrt, planned.folder())
    written = [graph.add(_write, plan, *own, started) for own in zip(readers, rects, strict=True)]
    return graph.delayed(graph.add(_join, plan, vrt, rects, *written))


def _start(vrt: pathlib.Path, folder: Path) -> None:
    pathlib.Path(folder).mkdir(exist_ok=True)
    vrt.unlink(missing_ok=True)


def _write(plan: Plan, reader: _native.Reader, rect: Rect, _started: None) -> bool:
    return plan.get().save(reader, rect)


def _join(plan: Plan, vrt: pathlib.Path, rects: list[Rect], *has_tiles: bool) -> pathlib.Path:
    plan.get().join(list(compress(rects, has_tiles)))
    return vrt
