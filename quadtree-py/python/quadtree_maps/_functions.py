"""The functions that are no method of a map."""

from collections.abc import Iterable
from typing import SupportsFloat, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _xarray
from ._keywords import Connectivity, Path, Reading, spelled
from ._map import Map, opened, placed
from ._pixels import computed, pixels_of
from ._raster import Raster
from ._series import Series
from ._shapes import Shapes
from ._source import expanded


def open(
    path: Path,
    *,
    like: Map | Path | None = None,
    clip: Shapes | None = None,
    where: str | None = None,
    layer: str | None = None,
    **reading: Unpack[Reading],
) -> Map:
    """Opens a map of any size, and reads little more than its header.

    Args:
        path: A GeoTIFF, an image, an ASCII grid or a .qt store, or tiles: a folder, a pattern such
            as "tiles/*.tif", or a VRT.
        like: Puts it on this map's grid, as `Map.like` does.
        clip: Then keeps what is in these polygons, as `Map.clip` does.
        where: For `clip`.
        layer: For `clip`.
        **reading: See `Reading`: `variable`, `band`, `nodata`, `threshold`, `breaks`, `reclass`,
            `background`, `select`, `invert`, `legend`, `pixel_size` and `planar`.

    Raises:
        OSError: If the file cannot be read, such as `FileNotFoundError`.
        ValueError: If it is no map, or a keyword will not do.
    """
    made = opened(path, {**reading, "like": like, "clip": clip, "where": where, "layer": layer})
    # Reading the header now puts any error at this line.
    _ = made.shape
    return made


def open_each(
    paths: Path | Iterable[Path],
    *,
    like: Map | Path | None = None,
    clip: Shapes | None = None,
    where: str | None = None,
    layer: str | None = None,
    **reading: Unpack[Reading],
) -> Series:
    """A map of every band, page and channel of some files, and of every file of a folder or a pattern.

    They are in natural order. Each is named by its file, or by its band's description, or as
    STEM_N. With `band`, there is one map for each file. For the keywords, see `open`.
    """
    placing = {"like": like, "clip": clip, "where": where, "layer": layer}
    recipes = _native.from_each(expanded(paths), spelled(reading))
    return Series(placed(Map._of(own), placing) for own in recipes)


def open_raster(
    path: Path,
    *,
    variable: str | None = None,
    band: int | None = None,
    nodata: SupportsFloat | None = None,
    no_alpha: bool = False,
    pixel_size: str | None = None,
    like: Map | Path | None = None,
    clip: Shapes | None = None,
    where: str | None = None,
    layer: str | None = None,
) -> Raster:
    """Opens one band of real numbers, with its scale and offset. For the keywords, see `open`."""
    numbers = {"variable": variable, "band": band, "nodata": nodata, "no_alpha": no_alpha}
    reading = numbers | {"pixel_size": pixel_size}
    placing = {"like": like, "clip": clip, "where": where, "layer": layer}
    made = Raster._of(opened(path, reading | placing)._recipe)
    _ = made.shape
    return made


def label(
    array: ArrayLike, connectivity: Connectivity = 4, background: float | None = 0
) -> NDArray[np.int32]:
    """Each pixel's patch, numbered from 1 in raster order, as `skimage.measure.label` gives.

    Args:
        array: Two dimensions of whole numbers or booleans. Masked pixels and NaN get 0.
        connectivity: Pixels touch by their 4 sides, or by their sides and corners.
        background: The value that gets 0, if any.
    """
    if isinstance(array, Map):
        raise TypeError("label takes an array: a Map has its own method, Map.label")
    bare, keywords = _xarray.unwrap(array, {"nodata": background}, placed=False)
    bare = computed(bare)
    if bare.ndim == 2 and bare.size == 0:
        return np.zeros(bare.shape, np.int32)
    recipe = _native.from_array(pixels_of(bare), keywords)
    return _native.label(recipe, bare.shape, {"connectivity": connectivity})


def set_threads(count: int | None) -> None:
    """Uses so many threads from now on, or with None one for each core. Answers stay the same."""
    if count is not None and count < 1:
        raise ValueError(f"count: {count} is not a number of threads")
    _native.set_threads(count)
