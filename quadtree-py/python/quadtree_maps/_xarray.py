"""A DataArray's place and nodata value, by the CF conventions that rioxarray follows."""

import sys
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._results import Header, Transform

if TYPE_CHECKING:
    import xarray

_X_NAMES = ("x", "lon", "longitude", "easting")
# Coordinates may stray from a regular grid by this share of a pixel.
_ROUNDING = 0.01


def unwrap(source: object, given: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The bare array of any source, and the keywords, to which a DataArray adds what it knows."""
    module = sys.modules.get("xarray")
    if module is None or not isinstance(source, module.DataArray):
        return source, given
    array = source.squeeze([name for name in source.dims[:-2] if source.sizes[name] == 1])
    if array.ndim != 2:
        raise ValueError(f"a map has 2 dimensions, but the array has {dict(array.sizes)}")
    if str(array.dims[0]).lower() in _X_NAMES:
        array = array.T
    name = array.attrs.get("grid_mapping", array.encoding.get("grid_mapping", "spatial_ref"))
    mapping = array.coords[name].attrs if name in array.coords else {}
    known = dict(given)
    if known.get("nodata") is None:
        known["nodata"] = array.attrs.get("_FillValue", array.attrs.get("nodata"))
    if known.get("transform") is None:
        known["transform"] = _transform(array, mapping.get("GeoTransform"))
    if known.get("crs") is None and known["transform"] is not None:
        known["crs"] = mapping.get("crs_wkt", mapping.get("spatial_ref", array.attrs.get("crs")))
    return array.data, known


def _transform(array: "xarray.DataArray", stored: str | None) -> Transform | None:
    """The coordinates decide, since slicing leaves a stored transform as it was."""
    c, a, b, f, d, e = map(float, (stored or "nan nan 0 nan 0 nan").split())
    y, x = (array.coords[name].to_numpy() if name in array.coords else None for name in array.dims)
    if x is None or y is None or b or d:
        return (a, b, c, d, e, f) if stored else None
    c, a = _axis(x, c, a)
    f, e = _axis(y, f, e)
    return (a, b, c, d, e, f)


def _axis(centres: NDArray[Any], edge: float, step: float) -> tuple[float, float]:
    """The first edge and the step. Stored ones have more digits, and so are kept if they fit."""
    centres = centres.astype(float)
    places = np.arange(len(centres)) + 0.5
    own = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else step
    moved = edge + step * np.round((centres[0] - edge) / step - 0.5)
    for first, size in [(moved, step), (centres[0] - own / 2, own)]:
        if np.all(np.abs(first + size * places - centres) <= _ROUNDING * abs(size)):
            return float(first), float(size)
    raise ValueError("the array's coordinates are not evenly spaced: give transform=")


def wrap(pixels: NDArray[Any], empty: int | None, header: Header) -> "xarray.DataArray":
    """The DataArray of a map's pixels."""
    import xarray

    array = xarray.DataArray(pixels, dims=("y", "x"))
    if empty is not None:
        array.attrs["_FillValue"] = pixels.dtype.type(empty)
    if header.transform is None:
        return array
    a, b, c, d, e, f = header.transform
    mapping = {"GeoTransform": " ".join(map(repr, (c, a, b, f, d, e)))}
    if header.crs is not None:
        mapping |= {"crs_wkt": header.crs, "spatial_ref": header.crs}
    array.coords["spatial_ref"] = xarray.Variable((), 0, mapping)
    array.encoding["grid_mapping"] = "spatial_ref"
    if not (b or d):
        array.coords["y"] = f + e * (np.arange(header.shape[0]) + 0.5)
        array.coords["x"] = c + a * (np.arange(header.shape[1]) + 0.5)
    return array
