"""What maps and rasters have in common: a recipe, and what is known without reading pixels."""

from __future__ import annotations

import os
import pathlib
import tempfile
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar, Self

import pandas as pd

from . import _native
from ._keywords import Path
from ._results import Header, Transform

# A notebook does not read a larger map unasked.
_MOST_PIXELS_SHOWN = 2 * 10**9


class Placed:
    """Pixels with their place on the ground."""

    _HOLDS_NUMBERS: ClassVar[bool] = False
    _recipe: _native.Recipe

    @classmethod
    def _of(cls, recipe: _native.Recipe) -> Self:
        made = cls.__new__(cls)
        made._recipe = recipe
        return made

    @cached_property
    def _header(self) -> Header:
        return Header(**_native.header(self._recipe, self._HOLDS_NUMBERS))

    @property
    def shape(self) -> tuple[int, int]:
        """Its height and its width."""
        return self._header.shape

    @property
    def crs(self) -> str | None:
        """What its coordinates mean, as a text that pyproj and rasterio read."""
        return self._header.crs

    @property
    def transform(self) -> Transform | None:
        """From pixels to coordinates, as the arguments of rasterio's `Affine`."""
        return self._header.transform

    def _repr_png_(self) -> bytes | None:
        height, width = self.shape
        if height * width > _MOST_PIXELS_SHOWN:
            return None
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "map.png")
            title = self._header.crs_name or type(self).__name__
            look = {"size": 640, "title": title, "ramp": self._HOLDS_NUMBERS}
            _native.save_figure(self._recipe, os.fspath(path), look)
            return path.read_bytes()

    def __repr__(self) -> str:
        height, width = self.shape
        place = f" in {self._header.crs_name}" if self._header.crs_name else ""
        return f"<{type(self).__name__} of {width} x {height} pixels{place}>"


def table(
    maps: Iterable[Placed], verb: str, keywords: Mapping[str, Any], paths: Iterable[Path] = ()
) -> pd.DataFrame:
    """The answer of the command of this name, which also writes any files."""
    return _native.table([own._recipe for own in maps], verb, keywords, expanded(paths))


def expanded(paths: Path | Iterable[Path] | None) -> list[str]:
    """No path, one or several, each with any `~` made the user's home."""
    every = [paths] if isinstance(paths, str | os.PathLike) else paths or []
    return [os.path.expanduser(path) for path in every]


def recipe_of(source: Placed | Path) -> _native.Recipe:
    """That of a map, or of a file with no options."""
    if isinstance(source, Placed):
        return source._recipe
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"the other map is a Map or a path, not a {type(source).__name__}")
    return _native.from_file(os.path.expanduser(source), {})
