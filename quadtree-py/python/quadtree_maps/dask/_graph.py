"""Builds a graph of tasks in time that follows its size, which `dask.delayed` would not."""

import threading
import uuid
from collections import UserDict
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Generic, Self, TypeVar

from dask.delayed import Delayed
from dask.optimization import cull
from dask.task_spec import DataNode, Task, TaskRef

T = TypeVar("T")

_PARTS_PER_SUM = 16
_CHUNKS_PER_JOIN = 4


class Graph:
    """Tasks whose arguments are values, or what `add` and `share` returned."""

    def __init__(self) -> None:
        self.tasks: dict[Any, Any] = {}
        self._token = uuid.uuid4().hex

    def add(self, work: Callable[..., object], *arguments: object) -> TaskRef:
        """Adds a task, which a dashboard calls by the name of its function."""
        key = self._key(work.__name__.strip("_"))
        self.tasks[key] = Task(key, work, *arguments)
        return TaskRef(key)

    def share(self, make: Callable[..., object], *arguments: object, **keywords: object) -> TaskRef:
        """Adds a `Shared`, which is sent to each worker once."""
        key = self._key("plan")
        self.tasks[key] = DataNode(key, Shared(partial(make, *arguments, **keywords)))
        return TaskRef(key)

    def added_up(self, add: Callable[..., object], parts: list[TaskRef]) -> TaskRef:
        """Adds a tree of tasks that `add` some parts up."""
        while len(parts) > 1:
            parts = [self.add(add, *own) for own in in_groups(parts, _PARTS_PER_SUM)]
        return parts[0]

    def delayed(self, result: TaskRef) -> Delayed:
        """One task's result, still to be computed."""
        return Delayed(result.key, dict(self.needed_for([result])))

    def needed_for(self, results: list[TaskRef]) -> Mapping[Any, Any]:
        """The tasks without any that lead nowhere, which Dask may take for results."""
        needed, _ = cull(self.tasks, [result.key for result in results])
        return _NamedTasks(needed, self._token)

    def _key(self, name: str) -> tuple[str, int]:
        return f"{name}-{self._token}", len(self.tasks)


class _NamedTasks(UserDict[Any, Any]):
    """Dask would hash every task to name a DataFrame, which takes a minute for a planet."""

    def __init__(self, tasks: dict[Any, Any], token: str) -> None:
        super().__init__(tasks)
        self._token = token

    def __dask_tokenize__(self) -> str:
        return self._token


class Shared(Generic[T]):
    """Something that each worker makes for itself when it first needs it, such as an open mosaic.

    Only the way to make it is pickled, so the scheduler opens no file.
    """

    def __init__(self, make: Callable[[], T]) -> None:
        self._make = make
        self._made: T | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (self._make,)

    def get(self) -> T:
        """The one of this worker."""
        with self._lock:
            if self._made is None:
                self._made = self._make()
            return self._made


def in_groups(items: list[T], size: int) -> list[list[T]]:
    """The items in their order, so many at a time."""
    return [items[start : start + size] for start in range(0, len(items), size)]


def joined(rows: list[list[T]], join: Callable[[list[T]], T]) -> T:
    """Joins a grid of chunks along rows and columns by turns, which keeps their seams short."""
    while len(rows) > 1 or len(rows[0]) > 1:
        groups = [in_groups(row, _CHUNKS_PER_JOIN) for row in rows]
        along = [[join(own) if len(own) > 1 else own[0] for own in row] for row in groups]
        rows = [list(column) for column in zip(*along, strict=True)]
    return rows[0][0]
