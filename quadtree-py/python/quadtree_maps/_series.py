"""Several maps that are asked one thing."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal, Unpack

import pandas as pd

from . import _native, _shapes
from ._keywords import Connectivity, Labelling, Length, Path, Pointing, Zoning
from ._map import Map, for_labelling
from ._raster import Raster, for_statistics
from ._results import Change
from ._shapes import Shapes
from ._source import expanded, table


class Series:
    """The dates of a place, or a batch of images. Its tables have a `map` column.

    `open_each` makes one of a folder, a pattern or a file of many bands. Small maps are worked on
    side by side. One that fails is left out with a `QuadtreeWarning`, except from `change`.

    Args:
        maps: Maps or rasters. They are called by their files, or by their keys in a mapping.
    """

    def __init__(self, maps: Iterable[Map | Raster] | Mapping[str, Map | Raster]) -> None:
        if isinstance(maps, Mapping):
            maps = [_named(own, str(name)) for name, own in maps.items()]
        self._maps = list(maps)
        if not self._maps or not all(isinstance(own, Map | Raster) for own in self._maps):
            raise TypeError("a Series takes maps or rasters: for files, use open_each")

    @cached_property
    def names(self) -> list[str]:
        """What tables and files call each map."""
        return _native.names(self._recipes)

    @property
    def _recipes(self) -> list[_native.Recipe]:
        return [own._recipe for own in self._maps]

    def __len__(self) -> int:
        return len(self._maps)

    def __iter__(self) -> Iterator[Map | Raster]:
        return iter(self._maps)

    def __getitem__(self, key: int | str) -> Map | Raster:
        """A map by its place or by its name."""
        if isinstance(key, str):
            return dict(zip(self.names, self._maps, strict=True))[key]
        return self._maps[key]

    def __repr__(self) -> str:
        return f"<Series of {len(self)} maps, from {self.names[0]} to {self.names[-1]}>"

    def map(self, step: Callable[[Map], Map | Raster]) -> Series:
        """The series with a step taken on each map, as `lambda own: own.sieve(20)`."""
        return Series(step(Map._of(own._recipe)) for own in self._maps)

    def patches(
        self, connectivity: Connectivity = 4, **labelling: Unpack[Labelling]
    ) -> pd.DataFrame:
        """As `Map.patches`. The `values` of a folder or a pattern go with the maps by their names."""
        return _native.patches_of_each(self._recipes, for_labelling(connectivity, labelling))

    def summary(
        self, connectivity: Connectivity = 4, **labelling: Unpack[Labelling]
    ) -> pd.DataFrame:
        """As `Map.summary`."""
        return self.save_patches(connectivity=connectivity, **labelling)

    def save_patches(
        self, *paths: Path, connectivity: Connectivity = 4, **labelling: Unpack[Labelling]
    ) -> pd.DataFrame:
        """As `Map.save_patches`. A path with "{map}" in it is written for each map."""
        return table(self._maps, "label", for_labelling(connectivity, labelling), paths)

    def zonal(
        self,
        zones: Shapes | None = None,
        *,
        exact: bool = False,
        wide: bool = False,
        **zoning: Unpack[Zoning],
    ) -> pd.DataFrame:
        """As `Map.zonal`."""
        keywords = _shapes.zoned(zones, {**zoning, "exact": exact, "wide": wide})
        return table(self._maps, "zonal", keywords)

    def zonal_stats(
        self,
        zones: Shapes | None = None,
        *,
        by: Map | Path | None = None,
        exact: bool = False,
        **zoning: Unpack[Zoning],
    ) -> pd.DataFrame:
        """As `Raster.zonal`, of the real numbers of each."""
        return table(self._maps, "zonal", for_statistics(zones, by, {**zoning, "exact": exact}))

    def metrics(
        self,
        level: Literal["patch", "class", "landscape"] = "class",
        *,
        only: str | Sequence[str] | None = None,
        connectivity: Connectivity = 8,
        edge_depth: Length = 1,
        search_radius: str | None = None,
        zones: Shapes | None = None,
        **zoning: Unpack[Zoning],
    ) -> pd.DataFrame:
        """As `Map.metrics`."""
        method = {
            "only": only,
            "connectivity": connectivity,
            "edge_depth": edge_depth,
            "search_radius": search_radius,
        }
        keywords = _shapes.zoned(zones, {**zoning, **method, "level": level})
        return table(self._maps, "metrics", keywords)

    def sample(self, points: Shapes, **pointing: Unpack[Pointing]) -> pd.DataFrame:
        """As `Raster.sample`."""
        return table(self._maps, "sample", _shapes.pointed(points, pointing))

    def change(
        self,
        value: int | None = None,
        *,
        years: Sequence[float] | None = None,
        zones: Shapes | None = None,
        output: Path | None = None,
        **zoning: Unpack[Zoning],
    ) -> Change:
        """As `Map.change`, from each map to the next."""
        keywords = _shapes.zoned(zones, {**zoning, "class": value, "years": years})
        return Change(*_native.change(self._recipes, keywords, expanded(output)))

    def save(self, path: Path, *, cog: bool = False) -> None:
        """Writes each map, with its name in place of "{map}" in the path."""
        _native.save_each(self._recipes, os.path.expanduser(path), cog)


def _named(own: Map | Raster, name: str) -> Map | Raster:
    return type(own)._of(_native.step(own._recipe, "name", {"name": name}))
