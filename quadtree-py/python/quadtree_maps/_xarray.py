"""A DataArray's place and nodata value, by the CF conventions that rioxarray follows."""

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._pixels import computed
from ._results import Header, Transform

if TYPE_CHECKING:
    import xarray

_LONGITUDES = ("lon", "longitude")
_X_NAMES = ("x", "easting", *_LONGITUDES)
_Y_NAMES = ("y", "northing", "lat", "latitude")
# In the order that rioxarray tries them.
_FILL_NAMES = ("_FillValue", "missing_value", "fill_value", "nodata", "nodatavals")
# Coordinates may stray from a regular grid by this share of a pixel.
_ROUNDING = 0.01


def _is_data_array(source: object) -> "TypeGuard[xarray.DataArray]":
    module = sys.modules.get("xarray")
    return module is not None and isinstance(source, module.DataArray)


def _fill_value(array: "xarray.DataArray") -> float | None:
    # A comparison hands its operand's on to the mask, where it means nothing.
    if array.dtype.kind == "b":
        return None
    named = (array.attrs.get(name) for name in _FILL_NAMES)
    fill = next((own for own in named if own is not None), None)
    first: float | None = None if fill is None else np.ravel(fill)[0]
    return first


def scaling(source: object) -> tuple[float, float]:
    """The scale and the offset that a DataArray's numbers are still to be given."""
    attributes = source.attrs if _is_data_array(source) else {}
    return attributes.get("scale_factor", 1.0), attributes.get("add_offset", 0.0)


def bands_of(image: ArrayLike) -> list[ArrayLike]:
    """Each band of an array. Those of a DataArray may lie along any dimension but its last two."""
    if _is_data_array(image) and image.ndim == 3:
        others = (name for name in image.dims if str(name).lower() not in (*_X_NAMES, *_Y_NAMES))
        return list(image.transpose(next(others, image.dims[0]), ...))
    array = image if _is_data_array(image) else computed(image)
    if array.ndim not in (2, 3):
        raise TypeError("values: give a file, or numbers of shape ([bands,] height, width)")
    return list(array) if array.ndim == 3 else [array]


def unwrap(
    source: object, given: dict[str, Any], *, placed: bool = True
) -> tuple[Any, dict[str, Any]]:
    """The bare array of any source, and the keywords, to which a DataArray adds what it knows."""
    if not _is_data_array(source):
        return source, given
    array = source.squeeze([name for name in source.dims[:-2] if source.sizes[name] == 1])
    if array.ndim != 2:
        raise ValueError(f"a map has 2 dimensions, but the array has {dict(array.sizes)}")
    known = dict(given)
    if placed:
        array = array.T if str(array.dims[0]).lower() in _X_NAMES else array
        known |= _place(array, given)
    fill = _fill_value(array)
    if known.get("nodata") is None:
        known["nodata"] = fill
    elif fill is not None and fill != known["nodata"]:
        array = array.where(array != fill)
    return array.data, known


def _place(array: "xarray.DataArray", given: dict[str, Any]) -> dict[str, Any]:
    name = array.attrs.get("grid_mapping", array.encoding.get("grid_mapping", "spatial_ref"))
    mapping = array.coords[name].attrs if name in array.coords else {}
    transform, crs = given.get("transform"), given.get("crs")
    if transform is None:
        transform = _transform(array, mapping.get("GeoTransform"))
    if crs is None and transform is not None:
        crs = mapping.get("crs_wkt", mapping.get("spatial_ref", array.attrs.get("crs")))
        if crs is None and str(array.dims[1]).lower() in _LONGITUDES:
            crs = "EPSG:4326"
    return {"transform": transform, "crs": crs}


def _transform(array: "xarray.DataArray", stored: str | None) -> Transform | None:
    """The coordinates decide, since slicing leaves a stored transform as it was."""
    numbers = map(float, stored.split()) if stored else (np.nan, np.nan, 0.0, np.nan, 0.0, np.nan)
    left, x_by_column, x_by_row, top, y_by_column, y_by_row = numbers
    is_rotated = bool(x_by_row or y_by_column)
    if is_rotated and "xc" in array.coords and "yc" in array.coords:
        x_by_column, x_by_row, left = _plane(array.xc.to_numpy(), x_by_column, x_by_row)
        y_by_column, y_by_row, top = _plane(array.yc.to_numpy(), y_by_column, y_by_row)
    elif not is_rotated and all(name in array.coords for name in array.dims):
        top, y_by_row = _axis(array[array.dims[0]].to_numpy(), top, y_by_row)
        left, x_by_column = _axis(array[array.dims[1]].to_numpy(), left, x_by_column)
    elif not stored:
        return None
    return (x_by_column, x_by_row, left, y_by_column, y_by_row, top)


def _plane(centres: NDArray[Any], by_column: float, by_row: float) -> tuple[float, float, float]:
    """One coordinate of a rotated grid: its two steps, and its value at the first corner."""
    height, width = centres.shape
    if width > 1:
        by_column = float(centres[0, -1] - centres[0, 0]) / (width - 1)
    if height > 1:
        by_row = float(centres[-1, 0] - centres[0, 0]) / (height - 1)
    return by_column, by_row, float(centres[0, 0]) - (by_column + by_row) / 2


def _axis(stored: NDArray[Any], edge: float, step: float) -> tuple[float, float]:
    """The first edge and the step. Those given have more digits, and so are kept if they fit."""
    centres = stored.astype(float)
    precision = 2 * np.spacing(np.abs(stored).max())
    places = np.arange(len(centres)) + 0.5
    own = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else step
    moved = edge + step * np.round((centres[0] - edge) / step - 0.5)
    for first, size in [(moved, step), (centres[0] - own / 2, own)]:
        if np.all(np.abs(first + size * places - centres) <= _ROUNDING * abs(size) + precision):
            return float(first), float(size)
    raise ValueError("the array's coordinates give no evenly spaced grid: give transform=")


def wrap(pixels: NDArray[Any], empty: float | None, header: Header) -> "xarray.DataArray":
    """The DataArray of a map's pixels."""
    import xarray

    array = xarray.DataArray(pixels, dims=("y", "x"))
    if empty is not None:
        array.attrs["_FillValue"] = pixels.dtype.type(empty)
    if header.transform is None:
        return array
    x_by_column, x_by_row, left, y_by_column, y_by_row, top = header.transform
    in_gdals_order = (left, x_by_column, x_by_row, top, y_by_column, y_by_row)
    mapping = {"GeoTransform": " ".join(map(repr, in_gdals_order))}
    if header.crs is not None:
        mapping |= {"crs_wkt": header.crs, "spatial_ref": header.crs}
    array.coords["spatial_ref"] = xarray.Variable((), 0, mapping)
    array.encoding["grid_mapping"] = "spatial_ref"
    rows, columns = (np.arange(length) + 0.5 for length in pixels.shape)
    if x_by_row or y_by_column:
        array.coords["xc"] = array.dims, np.add.outer(x_by_row * rows, left + x_by_column * columns)
        array.coords["yc"] = array.dims, np.add.outer(y_by_row * rows, top + y_by_column * columns)
    else:
        array.coords["y"] = top + y_by_row * rows
        array.coords["x"] = left + x_by_column * columns
    return array
