"""The map, whose methods are the operations."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _native, _shapes, _xarray
from ._keywords import (
    Classes,
    Connectivity,
    Labelling,
    Length,
    Path,
    Pointing,
    Reading,
    Rules,
    Windowing,
    Zoning,
    spelled,
)
from ._pixels import computed, for_type, pixels_of
from ._raster import Raster, for_values
from ._results import Accuracy, Change, Connections, Info, Measures
from ._shapes import Shapes
from ._source import Placed, expanded, recipe_of, table

if TYPE_CHECKING:
    import geopandas
    import xarray

Offset = tuple[int, int]
Chessboard = Literal["pixels", "blocks", "medial_axis", "rebuilt"]

PLACING = ("like", "clip", "where", "layer")


class Map(Placed):
    """A map of classes, with its place on the ground and its legend. Some pixels may be empty.

    `open` makes one of a file. No method changes a map: they give tables, or new maps that do
    their work only when they are asked something. It can be pickled, and shared among threads.

    Args:
        array: Two dimensions of booleans, integers or floats: an array, a masked array, or a
            DataArray with its CRS, coordinates and `_FillValue`. It is read now, and not kept.
            Masked pixels and NaN have no data. False is background, unless a keyword says otherwise.
        crs: An EPSG code, a text, or the CRS of pyproj or rasterio.
        transform: From pixels to coordinates, as rasterio's `Affine` or its first six numbers.
        names: Those of the classes.
        **reading: See `Reading`: `nodata`, `threshold`, `breaks`, `reclass`, `background`,
            `select`, `invert`, `legend`, `pixel_size` and `planar`.
    """

    _options: Mapping[str, Any] = {}
    _recodes: tuple[dict[str, Any], ...] = ()

    def __init__(
        self,
        array: ArrayLike,
        *,
        crs: object = None,
        transform: Iterable[float] | None = None,
        names: Mapping[int, str] | None = None,
        **reading: Unpack[Reading],
    ) -> None:
        if isinstance(array, str | pathlib.PurePath):
            raise TypeError("Map takes an array: for a file, use quadtree_maps.open")
        given = {**reading, "crs": crs, "transform": transform, "names": names}
        bare, keywords = _xarray.unwrap(array, given)
        bare = computed(bare)
        keywords = for_type(bare.dtype, _shapes.with_place(spelled(keywords)))
        self._recipe = _native.from_array(pixels_of(bare), keywords)
        self._options = dict(reading)

    def _then(self, recipe: _native.Recipe, recode: dict[str, Any] | None = None) -> Map:
        made = Map._of(recipe)
        made._options = self._options
        made._recodes = self._recodes if recode is None else (*self._recodes, recode)
        return made

    def _recoded(self, recode: dict[str, Any]) -> Map:
        return self._then(_native.adjust(self._recipe, recode), recode)

    def _other(self, source: Map | Path) -> Map:
        """Another map. A path is read with the options that this one was."""
        if isinstance(source, Map):
            return source
        if not isinstance(source, str | os.PathLike):
            raise TypeError(f"the other map is a Map or a path, not a {type(source).__name__}")
        return opened(source, self._options)

    def _dates(self, sources: Map | Path | Iterable[Map | Path]) -> list[Map]:
        """This map and its other dates. A path also has its classes changed as this map's were."""
        every = [sources] if isinstance(sources, Map | str | os.PathLike) else sources
        return [
            self,
            *(
                own
                if isinstance(own, Map)
                else reduce(Map._recoded, self._recodes, self._other(own))
                for own in every
            ),
        ]

    # What it is

    @property
    def names(self) -> dict[int, str]:
        """The names of the classes that have one."""
        return dict(self._header.names)

    # Tables

    def info(self) -> Info:
        """The area of each class, and the number of blocks."""
        return Info(**_native.info(self._recipe))

    def measure(self, connectivity: Connectivity = 4) -> Measures:
        """Measures all that is not empty as one region."""
        return Measures(**_native.measure(self._recipe, {"connectivity": connectivity}))

    def summary(
        self, connectivity: Connectivity = 4, **labelling: Unpack[Labelling]
    ) -> pd.DataFrame:
        """A row for each class, with its number of patches and their total size.

        It holds no patch in memory. For the keywords, see `patches`.
        """
        return self.save_patches(connectivity=connectivity, **labelling)

    @overload
    def patches(
        self,
        connectivity: Connectivity = 4,
        *,
        geometry: Literal[False] = False,
        **labelling: Unpack[Labelling],
    ) -> pd.DataFrame: ...

    @overload
    def patches(
        self,
        connectivity: Connectivity = 4,
        *,
        geometry: Literal[True],
        **labelling: Unpack[Labelling],
    ) -> geopandas.GeoDataFrame: ...

    @overload
    def patches(
        self, connectivity: Connectivity = 4, *, geometry: bool, **labelling: Unpack[Labelling]
    ) -> pd.DataFrame: ...

    def patches(
        self,
        connectivity: Connectivity = 4,
        *,
        geometry: bool = False,
        **labelling: Unpack[Labelling],
    ) -> pd.DataFrame:
        """A row for each patch, with the columns of the command's CSV, in the order of their ids.

        Args:
            connectivity: Pixels touch by their 4 sides, or by their sides and corners.
            geometry: Whether to give a GeoDataFrame, with each patch's polygon.
            **labelling: See `Labelling`: `min_area`, `max_area`, `exclude_border`, `objects`,
                `shape`, `values` and `metrics`.
        """
        keywords = for_labelling(connectivity, labelling)
        if not geometry:
            return _native.patches(self._recipe, keywords)
        rows, rings = _native.patch_polygons(self._recipe, keywords)
        shaped: pd.DataFrame = _shapes.with_polygons(rows, rings, self.crs)
        return shaped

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
        """FRAGSTATS' landscape metrics. The map needs a place or a `pixel_size`.

        Args:
            level: What each row is about.
            only: Their names, such as ["np", "ed"]. Otherwise it is all of the level.
            connectivity: Which pixels touch.
            edge_depth: How far a patch's edge reaches into it. The rest is its core.
            search_radius: As "500m". It adds "prox" and "connect".
            zones: Makes each zone a landscape of its own. See `zonal`.
        """
        method = {
            "only": only,
            "connectivity": connectivity,
            "edge_depth": edge_depth,
            "search_radius": search_radius,
        }
        return table([self], "metrics", _shapes.zoned(zones, {**zoning, **method, "level": level}))

    def connectivity(
        self,
        distance: str,
        *,
        probability: float = 0.5,
        min_area: int | str | None = None,
        output: Path | None = None,
        burn: str | None = None,
    ) -> Connections:
        """PC, IIC and each patch's importance, of all that is not empty, by 8 neighbours.

        Args:
            distance: How far the species goes, as "1km". For IIC, patches within it are linked.
            probability: That of a step of that distance. It falls exponentially.
            min_area: Leaves out smaller patches, in pixels or as "2ha".
            output: A .csv for the rows, or a .gpkg or .geojson for the patches with them.
            burn: A column, such as "dpc", that each patch has in an `output` that is a .tif.
        """
        keywords = {"distance": distance, "probability": probability, "min_area": min_area}
        found = _native.connectivity(self._recipe, {**keywords, "burn": burn}, expanded(output))
        return Connections(**found)

    def mspa_table(
        self, edge_width: int = 1, connectivity: Connectivity = 8, *, totals: bool = False
    ) -> pd.DataFrame:
        """`area`, `area_m2`, `share` of the mask and `patches` for each class of `mspa`.

        With `totals`, it has GuidosToolbox's seven rows, in which a bridge or a loop that crosses an
        edge or a perforation counts as that.
        """
        keywords = {"edge_width": edge_width, "connectivity": connectivity}
        return table([self], "mspa totals" if totals else "mspa", keywords)

    def zonal(
        self,
        zones: Shapes | None = None,
        *,
        exact: bool = False,
        wide: bool = False,
        **zoning: Unpack[Zoning],
    ) -> pd.DataFrame:
        """The area and the share of each class in each zone.

        Args:
            zones: A GeoDataFrame, or a .geojson, .shp, .zip, .gpkg or .csv, in any CRS.
            exact: Whether a pixel counts by the part of it that is covered, and not by its centre.
            wide: Whether to give a row for each zone and a column for each class.
            **zoning: See `Zoning`: `id`, `radius` for points, `grid` in place of zones, and
                `layer`, `x`, `y` and `encoding` for a file.
        """
        return table(
            [self], "zonal", _shapes.zoned(zones, {**zoning, "exact": exact, "wide": wide})
        )

    def profile(
        self,
        value: int,
        zones: Shapes | None = None,
        *,
        later: Map | Path | Sequence[Map | Path] = (),
        metrics: str | Sequence[str] | None = None,
        connectivity: Connectivity = 8,
        edge_depth: Length = 1,
        search_radius: str | None = None,
        **zoning: Unpack[Zoning],
    ) -> pd.DataFrame:
        """A row for each zone, with one class's area and share, and what it lost and gained.

        Args:
            value: The class.
            zones: See `zonal`.
            later: The maps of later dates, or their files, which are read as this map was. Loss
                and gain are from this map to the last, where both have data.
            metrics: Landscape metrics of the class to add, computed as by `metrics`.
        """
        method = {
            "metrics": metrics,
            "connectivity": connectivity,
            "edge_depth": edge_depth,
            "search_radius": search_radius,
        }
        keywords = _shapes.zoned(zones, {**zoning, **method, "class": _given("value", value)})
        return table(self._dates(later), "zonal", keywords)

    def crosstab(
        self,
        other: Map | Path,
        *,
        offset: Offset | None = None,
        by_class: bool = False,
        zones: Shapes | None = None,
        **zoning: Unpack[Zoning],
    ) -> pd.DataFrame:
        """The area that has each class `a` here and each class `b` in another map. Empty is NA.

        Args:
            other: A map on the same grid, or its file, which is read as this map was.
            offset: Where its top left pixel is in this one, as (x, y). Otherwise they are placed
                by their coordinates, or else corner to corner.
            by_class: Whether to give a row for each class, with what it lost and gained.
            zones: Tabulates each zone apart. See `zonal`.
        """
        keywords = _shapes.zoned(zones, {**zoning, "offset": offset, "by_class": by_class})
        return table(self._dates(other), "crosstab", keywords)

    def change(
        self,
        later: Map | Path | Sequence[Map | Path],
        value: int | None = None,
        *,
        years: Sequence[float] | None = None,
        zones: Shapes | None = None,
        output: Path | None = None,
        **zoning: Unpack[Zoning],
    ) -> Change:
        """Compares each date with the next, among the pixels that have data at both.

        Args:
            later: The maps of later dates, or their files, which are read as this map was.
            value: A class to follow alone, with its trajectories.
            years: That of each map, for yearly intensities. Otherwise they come from the names.
            zones: Tabulates each zone apart. See `zonal`.
            output: A file for the map of that class's trajectories.
        """
        keywords = _shapes.zoned(zones, {**zoning, "class": value, "years": years})
        maps = [own._recipe for own in self._dates(later)]
        return Change(*_native.change(maps, keywords, expanded(output)))

    def accuracy(
        self,
        points: Shapes | None = None,
        field: str | None = None,
        *,
        truth: Map | Path | None = None,
        objects: bool = False,
        iou: float | Sequence[float] | None = None,
        **pointing: Unpack[Pointing],
    ) -> Accuracy:
        """How good the map is, by reference points or against a true map.

        Args:
            points: A stratified sample, as a GeoDataFrame or a file. They give the estimates of
                Olofsson and others 2014, with each class's true area.
            field: The column that has each one's true class.
            truth: A true map, or its file, which is read as this map was.
            objects: Whether each class is an object, to be matched with one of the true map's.
            iou: The intersection over union that a match needs. It is 0.5 unless it is given.
        """
        if (points is None) == (truth is None):
            raise ValueError("give either points= or truth=")
        keywords = {**pointing, "field": field, "objects": objects, "iou": iou}
        maps = [own._recipe for own in self._dates([] if truth is None else truth)]
        return Accuracy(**_native.accuracy(maps, _shapes.pointed(points, keywords)))

    def sample(
        self,
        points: Shapes | None = None,
        *,
        draw: int | None = None,
        seed: int = 0,
        output: Path | None = None,
        **pointing: Unpack[Pointing],
    ) -> pd.DataFrame:
        """The `value` at each of some points, or a stratified random sample.

        Args:
            points: A GeoDataFrame or a file, in any CRS.
            draw: In place of those, gives `x`, `y` and `class` for so many distinct pixels of each
                class and of any background.
            seed: One seed always draws the same points.
            output: A .csv, .geojson or .gpkg for the points.
        """
        keywords = _shapes.pointed(points, {**pointing, "draw": draw, "seed": seed})
        return table([self], "sample", keywords, expanded(output))

    def block_distances(self, *, medial_axis: bool = False) -> pd.DataFrame:
        """`x`, `y`, `side` and the chessboard `radius` to the nearest empty pixel, for each block.

        With `medial_axis`, only the blocks whose squares no other's covers are given.
        """
        return _native.block_distances(self._recipe, medial_axis)

    def chain_codes(self) -> pd.DataFrame:
        """`class`, `x`, `y` and `code` for the boundary of each 4-connected patch and hole."""
        return _native.chain_codes(self._recipe)

    def compare_builders(
        self, only: str | Sequence[str] | None = None, *, repeat: int = 3, on_disk: bool = False
    ) -> pd.DataFrame:
        """Times the ways to build its tree: naive, fast, array, bottom-up, top-down and tiled.

        Each has the best of `repeat` builds. With `on_disk`, they build into a temporary store.
        """
        return table([self], "compare", {"only": only, "repeat": repeat, "on_disk": on_disk})

    # Maps

    def load(self) -> Map:
        """The same map held in memory, so that further questions read no file and redo no step."""
        return self._then(_native.load(self._recipe))

    def select(self, classes: Classes) -> Map:
        """The mask of some classes, such as [41, 42] or "41-43". In a mask, all is 1 or empty."""
        return self._recoded({"select": _given("classes", classes)})

    def without(self, classes: Classes) -> Map:
        """The map with some classes emptied."""
        return self._recoded({"background": _given("classes", classes)})

    def reclass(self, rules: Rules) -> Map:
        """The map with new numbers for some classes, as {range(41, 44): "1:Forest", 11: None}."""
        return self._recoded(spelled({"reclass": rules}))

    def assign(self, *, legend: Path | None = None, pixel_size: str | None = None) -> Map:
        """The map with another legend or another size of pixel. See `Reading`."""
        return self._recoded({"legend": legend, "pixel_size": pixel_size})

    def complement(self) -> Map:
        """The mask of the empty pixels. It is also `~map`."""
        return self._recoded({"invert": True})

    def clip(self, area: Shapes, *, where: str | None = None, layer: str | None = None) -> Map:
        """The pixels whose centres are in some polygons, cropped to their bounds.

        Args:
            area: A GeoDataFrame or a file, in any CRS.
            where: Takes only the polygons whose field has a value, as "NAME=Zion".
            layer: That of a GeoPackage or a zip that has several.
        """
        shapes = _shapes.features(area, where and where.partition("=")[0].strip())
        return self._then(
            _native.clip(self._recipe, {"area": shapes, "where": where, "layer": layer})
        )

    def like(self, other: Map | Path) -> Map:
        """The map on another's grid and in its CRS. Each pixel takes the class under its centre."""
        return self._then(_native.like(self._recipe, recipe_of(other)))

    def window(self, x: int, y: int, width: int, height: int) -> Map:
        """The pixels under a rectangle, at their place on the ground. Off the map it is empty."""
        return self._step("window", rect=(x, y, width, height))

    def shift(self, dx: int, dy: int) -> Map:
        """The pixels moved to the right and down. The map's size and place stay."""
        return self._step("shift", offset=(dx, dy))

    def paint(self, rect: tuple[int, int, int, int], value: int | None) -> Map:
        """The map with a class, or None for empty, painted over (x, y, width, height)."""
        return self._then(_native.paint(self._recipe, value, {"rect": rect}))

    def sieve(
        self, min_area: int | str, *, fill: bool = False, connectivity: Connectivity = 4
    ) -> Map:
        """The map without its patches of fewer than `min_area` pixels, or of less than "2ha".

        They are emptied, or with `fill` take the class of their largest neighbour.
        """
        return self._step("sieve", min_area=min_area, fill=fill, connectivity=connectivity)

    def buffer(self, radius: Length, *, square: bool = False, keep_nodata: bool = False) -> Map:
        """The mask of the pixels near one that is not empty.

        Args:
            radius: Pixels, or a text such as "500m".
            square: Whether it goes by chessboard distance.
            keep_nodata: Whether it stays out of the pixels where the source has no data.
        """
        return self._step("buffer", radius=radius, square=square, keep_nodata=keep_nodata)

    @overload
    def distance(self, kind: Chessboard = "pixels") -> Map: ...

    @overload
    def distance(self, kind: Literal["euclidean"]) -> Raster: ...

    def distance(self, kind: Chessboard | Literal["euclidean"] = "pixels") -> Map | Raster:
        """The distance to the nearest empty pixel.

        "euclidean" is between the centres of pixels, in metres if those are known. The others are
        chessboard distances: each pixel's own, or for each block the side of the largest square
        round it, or that for the blocks of the medial axis alone. "rebuilt" is the mask of those
        squares.
        """
        recipe = _native.distance(self._recipe, kind)
        return Raster._of(recipe) if kind == "euclidean" else self._then(recipe)

    @overload
    def coarsen(self, factor: int, value: None = None) -> Map: ...

    @overload
    def coarsen(self, factor: int, value: int) -> Raster: ...

    def coarsen(self, factor: int, value: int | None = None) -> Map | Raster:
        """The commonest class of each square of side `factor`, and on a tie the lowest.

        With a `value`, it is that class's share of the pixels that have data, from 0 to 1.
        """
        recipe = _native.step(self._recipe, "coarsen", {"factor": factor, "class": value})
        return self._then(recipe) if value is None else Raster._of(recipe)

    @overload
    def moving_window(
        self,
        only: str,
        value: int | None = None,
        *,
        output: Path | None = None,
        **windowing: Unpack[Windowing],
    ) -> Raster: ...

    @overload
    def moving_window(
        self,
        only: list[str] | tuple[str, ...],
        value: int | None = None,
        *,
        output: Path | None = None,
        **windowing: Unpack[Windowing],
    ) -> dict[str, Raster]: ...

    def moving_window(
        self,
        only: str | Sequence[str],
        value: int | None = None,
        *,
        output: Path | None = None,
        **windowing: Unpack[Windowing],
    ) -> Raster | dict[str, Raster]:
        """A landscape metric of the window round each pixel, or for a list a raster of each by name.

        Args:
            only: Any metric of `metrics`, such as "pland" for forest area density.
            value: The class that it is of. Otherwise it is of the landscape.
            output: A .tif to write now, with a band for each metric, in one reading of the map.
            **windowing: See `Windowing`: `size` or `radius`, `connectivity`, `edge_depth` and
                `search_radius`.
        """
        if isinstance(only, str) and "," in only:
            raise ValueError("only: give several metrics as a list")
        keywords = {**windowing, "class": value}

        def windows(names: str | Sequence[str]) -> Raster:
            made = Raster._of(
                _native.step(self._recipe, "moving-window", {**keywords, "only": names})
            )
            # Reading its header refuses now what could not be computed later.
            _ = made.shape
            return made

        every = windows(only)
        for path in expanded(output):
            _native.save(every._recipe, path, False)
        return every if isinstance(only, str) else {name: windows(name) for name in only}

    def mspa(self, edge_width: int = 1, connectivity: Connectivity = 8) -> Map:
        """The morphological spatial pattern analysis of all that is not empty, as GuidosToolbox has it.

        Its classes are 17 core, 9 islet, 3 edge, 5 perforation, 1 branch, 33 bridge and 65 loop.
        35 and 67 are those two in an edge, and 37 and 69 in a perforation. The width is in pixels.
        """
        made = self._step("mspa", edge_width=edge_width, connectivity=connectivity)
        return Map._of(made._recipe)

    def cores(self, edge_depth: Length = 1) -> Map:
        """The mask of the cores that `metrics` measures. It is made now."""
        return self._then(_native.cores(self._recipe, {"edge_depth": edge_depth}))

    def normalize(self, method: Literal["pruned", "exhaustive", "greedy"] = "pruned") -> Normalized:
        """Crops the map and finds the shift with the fewest blocks. "greedy" may miss it."""
        found = _native.normalize(self._recipe, {"method": method})
        return Normalized(self._then(found.pop("map")), **found)

    def _step(self, verb: str, **keywords: object) -> Map:
        return self._then(_native.step(self._recipe, verb, keywords))

    # Two maps. They are lined up as for `crosstab`.

    def union(self, other: Map | Path, *, offset: Offset | None = None) -> Map:
        """This map's classes, and the other's where it is empty, over both. It is also `|`."""
        return self._combine(self._other(other), "union", offset)

    def intersection(self, other: Map | Path, *, offset: Offset | None = None) -> Map:
        """This map's classes where the other is not empty. It is also `&`."""
        return self._combine(self._other(other), "intersection", offset)

    def difference(self, other: Map | Path, *, offset: Offset | None = None) -> Map:
        """This map's classes where the other is empty. It is also `-`."""
        return self._combine(self._other(other), "difference", offset)

    def xor(self, other: Map | Path, *, offset: Offset | None = None) -> Map:
        """The classes of either where the other is empty, over both. It is also `^`."""
        return self._combine(self._other(other), "xor", offset)

    def changes(self, later: Map | Path, *, offset: Offset | None = None) -> Map:
        """The pixels that differ later, in their new class, or their old one if that is empty."""
        return self._combine(self._dates(later)[1], "changes", offset)

    def lost_and_gained(self, later: Map | Path, *, offset: Offset | None = None) -> Map:
        """Of two masks: 1, Lost, where only this is set, and 2, Gained, where only that is."""
        return self._combine(self._dates(later)[1], "lost_and_gained", offset)

    __or__ = union
    __and__ = intersection
    __sub__ = difference
    __xor__ = xor
    __invert__ = complement

    def _combine(self, other: Map, how: str, offset: Offset | None) -> Map:
        return self._then(_native.combine(self._recipe, other._recipe, how, {"offset": offset}))

    # Arrays and files

    def to_numpy(self) -> np.ma.MaskedArray[Any, np.dtype[Any]]:
        """The pixels in the smallest type that holds them, masked where they are empty."""
        pixels, empty = _native.to_array(self._recipe)
        mask = np.ma.nomask if empty is None else pixels == empty
        return np.ma.MaskedArray(pixels, mask, fill_value=empty)

    def to_xarray(self) -> xarray.DataArray:
        """The pixels with their coordinates and CRS, as in rioxarray. Empty is `_FillValue`."""
        return _xarray.wrap(*_native.to_array(self._recipe), self._header)

    def label(
        self, connectivity: Connectivity = 4, **labelling: Unpack[Labelling]
    ) -> NDArray[np.int32]:
        """Each pixel's `id` in the table of `patches`, or 0 where it is empty or left out."""
        return _native.label(self._recipe, self.shape, for_labelling(connectivity, labelling))

    def save(self, path: Path, *, cog: bool = False) -> None:
        """Writes the map as .tif, .png, .asc or .qt, whole or not at all.

        With `cog`, a .tif is cloud-optimized, and has overviews by the commonest class.
        """
        _native.save(self._recipe, os.path.expanduser(path), cog)

    def save_patches(
        self, *paths: Path, connectivity: Connectivity = 4, **labelling: Unpack[Labelling]
    ) -> pd.DataFrame:
        """Writes any number of patches without holding them, and gives their `summary`.

        A .csv or a .parquet gets the table of `patches`, a .gpkg, a .geojson or a .geoparquet their
        polygons, and a map their ids.
        """
        return table([self], "label", for_labelling(connectivity, labelling), paths)

    def save_figure(
        self,
        path: Path,
        *,
        view: Literal["classes", "blocks", "sizes", "patches", "tree"] = "classes",
        title: str = "",
        caption: str | None = None,
        size: int = 1024,
        width: float | None = None,
        dpi: int = 300,
        rect: tuple[int, int, int, int] | None = None,
        cut: int = 0,
        legend: bool = True,
        connectivity: Connectivity = 4,
    ) -> None:
        """Draws the map as .png or .svg.

        Args:
            path: The file.
            view: What to show.
            title: The heading.
            caption: A line under it.
            size: The longer side of the map in the figure, from 64 to 16,384 pixels.
            width: The width of the whole figure on paper, in millimetres, in place of `size`.
            dpi: Its resolution then.
            rect: The part to show, as (x, y, width, height).
            cut: Cuts the tree at blocks of side 2 ** cut.
            legend: Whether there are a heading and a legend, or the map alone.
            connectivity: For the view of patches.
        """
        look = {"view": view, "title": title, "size": size, "rect": rect, "cut": cut}
        look |= {"caption": caption, "width": width, "dpi": dpi}
        _native.save_figure(
            self._recipe,
            os.path.expanduser(path),
            {**look, "bare": not legend, "connectivity": connectivity},
        )


@dataclass(frozen=True)
class Normalized:
    """What `Map.normalize` found.

    Attributes:
        map: The cropped and shifted map, at its old place on the ground.
        leaves_before: The blocks of the map as it was.
        leaves: Those that it has now.
        offset: The shift, as (x, y).
        translations: How many shifts were tried.
    """

    map: Map
    leaves_before: int
    leaves: int
    offset: Offset
    translations: int


def opened(path: Path, options: Mapping[str, Any]) -> Map:
    """The map of a file, by the keywords of `open`."""
    reading = {name: value for name, value in options.items() if name not in PLACING}
    made = placed(Map._of(_native.from_file(os.path.expanduser(path), spelled(reading))), options)
    made._options = options
    return made


def placed(made: Map, options: Mapping[str, Any]) -> Map:
    """The map on the grid and within the polygons that the keywords of `open` name."""
    like, clip, where, layer = (options.get(name) for name in PLACING)
    if like is not None:
        made = made.like(like)
    if clip is not None:
        return made.clip(clip, where=where, layer=layer)
    if where is not None or layer is not None:
        raise ValueError("where and layer need clip=")
    return made


def _given(name: str, value: object) -> object:
    if value is None:
        raise TypeError(f"{name} must be given")
    return value


def for_labelling(connectivity: Connectivity, labelling: Labelling) -> dict[str, Any]:
    """The keywords of labelling, with any values in memory as recipes."""
    values = for_values(labelling.get("values"))
    return {**labelling, "values": values, "connectivity": connectivity}
