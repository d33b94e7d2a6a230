"""Patches: each chunk is labelled alone, and the seams join in a tree of tasks.

Ids go in the raster order of first pixels. So each patch is sent to the chunk that it starts in,
each chunk counts its patches row by row, and sums of those counts give the ids.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from operator import getitem
from typing import Any, Unpack

import dask.dataframe
import numpy as np
import pandas as pd
from dask.delayed import Delayed
from dask.task_spec import TaskRef
from numpy.typing import NDArray

from .. import _native
from .._keywords import Connectivity
from ._graph import Graph, Shared, joined
from ._keywords import PatchKeywords
from ._sources import Grid, Rect, Source, open_source, split

Plan = Shared[_native.PatchPlan]
Counts = NDArray[np.uint64]
ByCorner = dict[tuple[int, int], bytes]
"""Finished patches, by the corner of the chunk that they start in."""


def summary(
    source: Source,
    connectivity: Connectivity = 4,
    *,
    chunk: int = 8192,
    **keywords: Unpack[PatchKeywords],
) -> Delayed:
    """The table of `Map.summary`. No patch is kept, and only seams pass between workers.

    Args:
        source: See the module.
        connectivity: Pixels touch by their 4 sides, or by their sides and corners.
        chunk: The side of a chunk, which is rounded up to a multiple of 256.
        **keywords: Those of the source, and `min_area`, `max_area` and `exclude_border`.
    """
    tasks = _Tasks(source, chunk, {**keywords, "connectivity": connectivity}, keeps=False)
    return tasks.graph.delayed(tasks.graph.add(_summarize, tasks.plan, tasks.whole))


def patches(
    source: Source,
    connectivity: Connectivity = 4,
    *,
    chunk: int = 8192,
    **keywords: Unpack[PatchKeywords],
) -> dask.dataframe.DataFrame:
    """The rows of `Map.patches`, with a partition for the patches that start in each chunk.

    A partition is in the order of its ids, and `set_index("id")` puts the whole in order. A worker
    needs about 0.5 kB for each patch of a chunk. For the arguments, see `summary`.
    """
    tasks = _Tasks(source, chunk, {**keywords, "connectivity": connectivity}, keeps=True)
    tables = tasks.add_tables()
    table: dask.dataframe.DataFrame = dask.dataframe.from_graph(
        tasks.graph.needed_for(tables),
        tasks.columns,
        divisions=[None] * (len(tables) + 1),
        keys=[own.key for own in tables],
        name_prefix="patches",
    )
    return table


@dataclass
class _Region:
    """Some chunks that have been joined."""

    chunk: TaskRef
    members: list[Rect] = field(default_factory=list)


class _Tasks:
    """The labelling of each chunk, and the joins up to the whole map."""

    def __init__(self, source: Source, chunk: int, keywords: dict[str, Any], keeps: bool) -> None:
        of_source, options = split(keywords)
        opened = open_source(source, of_source)
        own_plan = _native.PatchPlan(opened.map._recipe, options, warns=True)
        self.columns = own_plan.table([], 0, np.empty(0, np.uint64))
        self.graph = Graph()
        self.plan = self.graph.share(_native.PatchPlan, opened.map._recipe, options, warns=False)
        self._grid = opened.grid(chunk)
        self._keeps = keeps
        self._shared_grid = self.graph.share(Grid, self._grid.columns, self._grid.rows)
        # For each chunk, the tasks that may finish a patch that starts in it.
        self._finishers: dict[Rect, list[TaskRef]] = {}

        readers = opened.readers(self.graph, self._grid)
        rows = [
            [self._label(rect, reader) for rect, reader in zip(*row, strict=True)]
            for row in zip(self._grid.rects(), readers, strict=True)
        ]
        self.whole = joined(rows, self._join).chunk

    def _label(self, rect: Rect, reader: object) -> _Region:
        labelled = self.graph.add(_label, self.plan, reader, rect, self._keeps)
        return self._region(labelled, [rect])

    def _join(self, regions: list[_Region]) -> _Region:
        grid = self._shared_grid if self._keeps else None
        result = self.graph.add(_join, self.plan, grid, *(own.chunk for own in regions))
        return self._region(result, [rect for own in regions for rect in own.members])

    def _region(self, result: TaskRef, members: list[Rect]) -> _Region:
        """From a task that gives a chunk, or if patches are kept a chunk and those."""
        if not self._keeps:
            return _Region(result)
        finished = self.graph.add(getitem, result, 1)
        for rect in members:
            self._finishers.setdefault(rect, []).append(finished)
        return _Region(self.graph.add(getitem, result, 0), members)

    def add_tables(self) -> list[TaskRef]:
        """Adds the tasks that number each chunk's patches, and make their table."""
        add, rows = self.graph.add, self._grid.rects()
        bands = [
            add(_stack, *(add(_count, rect, *self._finishers[rect]) for rect in row))
            for row in rows
        ]
        first_ids = add(_first_ids, *(add(_total, band) for band in bands))
        tables = []
        for index, (row, band) in enumerate(zip(rows, bands, strict=True)):
            first_id = add(getitem, first_ids, index)
            for column, rect in enumerate(row):
                numbering = (band, column, first_id)
                tables.append(add(_tabulate, self.plan, rect, *numbering, *self._finishers[rect]))
        return tables


def _label(
    plan: Plan, reader: _native.Reader, rect: Rect, keeps: bool
) -> bytes | tuple[bytes, ByCorner]:
    chunk, finished = plan.get().label(reader, rect, keeps)
    return (chunk, {(rect.x, rect.y): finished}) if keeps else chunk


def _join(plan: Plan, grid: Shared[Grid] | None, *chunks: bytes) -> bytes | tuple[bytes, ByCorner]:
    if grid is None:
        return plan.get().join(chunks, None)[0]
    return plan.get().join(chunks, (grid.get().columns, grid.get().rows))


def _summarize(plan: Plan, whole: bytes) -> pd.DataFrame:
    return plan.get().summary(whole)


def _starting_in(rect: Rect, finished: Sequence[ByCorner]) -> list[bytes]:
    return [own[rect.x, rect.y] for own in finished if (rect.x, rect.y) in own]


def _count(rect: Rect, *finished: ByCorner) -> Counts:
    return _native.PatchPlan.count(_starting_in(rect, finished), rect)


def _stack(*counts: Counts) -> Counts:
    """How many patches of a band of chunks come before each row of each, and last their total."""
    in_raster_order = np.stack(counts, axis=1)
    return np.cumsum(np.pad(in_raster_order.ravel(), (1, 0)), dtype=np.uint64)


def _total(band: Counts) -> int:
    return int(band[-1])


def _first_ids(*totals: int) -> list[int]:
    return list(accumulate(totals, initial=1))


def _tabulate(
    plan: Plan, rect: Rect, band: Counts, column: int, first_id: int, *finished: ByCorner
) -> pd.DataFrame:
    first_ids = band[:-1].reshape(rect.height, -1)[:, column] + np.uint64(first_id)
    return plan.get().table(_starting_in(rect, finished), rect.y, first_ids)
