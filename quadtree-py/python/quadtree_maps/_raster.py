"""The raster of real numbers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsFloat, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _native, _shapes, _xarray
from ._keywords import Path, Pointing, Zoning
from ._pixels import numbers_of
from ._shapes import Shapes
from ._source import Placed, recipe_of, table

if TYPE_CHECKING:
    import xarray

    from ._map import Map


class Raster(Placed):
    """Real numbers on a grid, such as heights, biomass or distances. Some pixels may have none.

    `open_raster` makes one of a file. It can be pickled, and shared among threads.

    Args:
        array: Two dimensions of numbers: an array, a masked array, or a DataArray with its CRS,
            coordinates, `_FillValue`, `scale_factor` and `add_offset`. It is copied.
        crs: An EPSG code, a text, or the CRS of pyproj or rasterio.
        transform: From pixels to coordinates, as rasterio's `Affine` or its first six numbers.
        nodata: A number that means no data, as NaN does.
        pixel_size: As "0.5um", for an image that has no place.
    """

    _HOLDS_NUMBERS = True

    def __init__(
        self,
        array: ArrayLike,
        *,
        crs: object = None,
        transform: Iterable[float] | None = None,
        nodata: SupportsFloat | None = None,
        pixel_size: str | None = None,
    ) -> None:
        if isinstance(array, str | os.PathLike):
            raise TypeError("Raster takes an array: for a file, use quadtree_maps.open_raster")
        given = {"crs": crs, "transform": transform, "nodata": nodata, "pixel_size": pixel_size}
        bare, keywords = _xarray.unwrap(array, given)
        numbers = numbers_of(bare, keywords.pop("nodata"))
        scale, offset = _xarray.scaling(array)
        numbers *= scale
        numbers += offset
        self._recipe = _native.from_numbers(numbers, _shapes.with_place(keywords))

    def zonal(
        self,
        zones: Shapes | None = None,
        *,
        by: Map | Path | None = None,
        exact: bool = False,
        **zoning: Unpack[Zoning],
    ) -> pd.DataFrame:
        """Zonal statistics: `count`, `sum`, `min`, `max`, `mean` and `std` in each zone.

        The mean and the deviation are weighted by area on the ground.

        Args:
            zones: A GeoDataFrame, or a .geojson, .shp, .zip, .gpkg or .csv, in any CRS.
            by: Gives a row for each class of this map in each zone. The raster goes on its grid.
            exact: Whether a pixel counts by the part of it that is covered, and not by its centre.
            **zoning: See `Zoning`.
        """
        return table([self], "zonal", for_statistics(zones, by, {**zoning, "exact": exact}))

    def sample(self, points: Shapes, **pointing: Unpack[Pointing]) -> pd.DataFrame:
        """`row`, `map` and `value` for each point of a GeoDataFrame or a file. Off it, that is NaN."""
        return table([self], "sample", _shapes.pointed(points, pointing))

    def to_numpy(self) -> NDArray[np.float64]:
        """The values, with NaN where there is none."""
        return _native.to_numbers(self._recipe, self.shape)

    def to_xarray(self) -> xarray.DataArray:
        """The values with their coordinates and CRS, as in rioxarray."""
        return _xarray.wrap(self.to_numpy(), np.nan, self._header)

    def save(self, path: Path, *, cog: bool = False) -> None:
        """Writes it as a .tif of 32-bit floats, whole or not at all.

        With `cog`, that is cloud-optimized, and has overviews by the mean.
        """
        _native.save_numbers(self._recipe, os.path.expanduser(path), cog)

    def save_figure(
        self,
        path: Path,
        *,
        title: str = "",
        size: int = 1024,
        rect: tuple[int, int, int, int] | None = None,
        range: tuple[float, float] | None = None,
        legend: bool = True,
    ) -> None:
        """Draws it as .png or .svg, on a ramp over a `range` or else over its values.

        The other keywords are those of `Map.save_figure`.
        """
        look = {"title": title, "size": size, "rect": rect, "range": range, "bare": not legend}
        _native.save_figure(self._recipe, os.path.expanduser(path), {**look, "ramp": True})


def for_statistics(
    zones: Shapes | None, by: Placed | Path | None, keywords: dict[str, Any]
) -> dict[str, Any]:
    """The keywords of the zonal statistics of real numbers."""
    classes = None if by is None else recipe_of(by)
    return _shapes.zoned(zones, {**keywords, "stats": True, "by": classes})


def for_values(values: Path | Raster | ArrayLike | None) -> Path | list[_native.Recipe] | None:
    """A path as it is, or else a recipe for each band."""
    if values is None or isinstance(values, str | os.PathLike):
        return values
    if isinstance(values, Placed):
        return [values._recipe]
    return [Raster(band)._recipe for band in _xarray.bands_of(values)]
