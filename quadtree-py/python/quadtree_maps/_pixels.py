"""Lends an array's memory to the native half."""

from dataclasses import dataclass
from typing import Any, SupportsFloat

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Pixels:
    """The bytes from an array's first number to its last, whose rows are `stride` numbers apart."""

    memory: NDArray[np.uint8]
    kind: str
    bits: int
    shape: tuple[int, ...]
    stride: int
    mask: NDArray[np.uint8] | None


def require_map(shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    """Refuses an array that cannot be a map, whatever it holds."""
    if len(shape) != 2:
        raise ValueError(f"a map has 2 dimensions, but the array has the shape {shape}")
    if dtype.kind not in "buif" or dtype.itemsize > 8:
        raise TypeError(f"a map holds booleans, integers or floats, not {dtype}")
    if 0 in shape:
        raise ValueError(f"a map has at least one pixel, but the array has the shape {shape}")


def pixels_of(source: ArrayLike) -> Pixels:
    """A view if each row is contiguous and in the machine's byte order, and else a copy."""
    array = np.asarray(source)
    require_map(array.shape, array.dtype)
    size = array.itemsize
    down, across = array.strides
    has_plain_rows = across == size and down >= 0 and down % size == 0
    if not (has_plain_rows and array.dtype.isnative and array.flags.aligned):
        array = np.array(array, dtype=array.dtype.newbyteorder("="), order="C")
        down = size * array.shape[1]
    height, width = array.shape
    stride = down // size
    numbers = as_strided(array, ((height - 1) * stride + width,), (size,), writeable=False)
    mask = None
    if isinstance(source, np.ma.MaskedArray) and source.mask is not np.ma.nomask:
        mask = np.ascontiguousarray(source.mask).reshape(-1).view(np.uint8)
    return Pixels(numbers.view(np.uint8), array.dtype.kind, 8 * size, array.shape, stride, mask)


def for_type(dtype: np.dtype[Any], reading: dict[str, Any]) -> dict[str, Any]:
    """The reading keywords, by which False is empty unless they say what to do with it."""
    deciding = ("nodata", "threshold", "breaks", "reclass", "background", "select")
    if dtype.kind == "b" and all(reading.get(name) is None for name in deciding):
        return {**reading, "background": 0}
    return reading


def numbers_of(source: ArrayLike, nodata: SupportsFloat | None) -> NDArray[np.float64]:
    """The values of an array of two dimensions, with NaN where it is masked or has `nodata`."""
    array = computed(source)
    require_map(array.shape, array.dtype)
    numbers = np.array(np.ma.filled(array.astype(np.float64), np.nan), order="C")
    if nodata is not None:
        # A Python float is compared in the array's own precision.
        numbers[np.ma.getdata(array) == float(nodata)] = np.nan
    return numbers


def computed(array: ArrayLike) -> NDArray[Any]:
    """NumPy alone would drop the mask of a Dask array."""
    return np.asanyarray(array.compute() if hasattr(array, "compute") else array)
