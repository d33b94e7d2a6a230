"""Geometries in and out. Shapely and GeoPandas are loaded only by those who use them."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._keywords import Path

if TYPE_CHECKING:
    import geopandas


class Geometries(Protocol):
    """A GeoDataFrame, a GeoSeries, or one Shapely geometry in the map's coordinates."""

    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


Shapes: TypeAlias = Path | Geometries
Rings: TypeAlias = tuple[NDArray[np.float64], list[NDArray[np.int64]]]
"""All the points, flat, and where each ring, each polygon and each multipolygon starts."""


def crs_text(crs: object) -> str | None:
    """From an EPSG code, a text, or the CRS of pyproj or rasterio."""
    if isinstance(crs, int | np.integer):
        return f"EPSG:{crs}"
    if hasattr(crs, "to_wkt"):
        return str(crs.to_wkt())
    return None if crs is None else str(crs)


def features(shapes: object, field: str | None) -> str | tuple[str, str | None] | None:
    """A path as it is, or else GeoJSON that has only `field`, with its CRS."""
    if shapes is None:
        return None
    if isinstance(shapes, str | os.PathLike):
        return os.path.expanduser(os.fsdecode(shapes))
    if not hasattr(type(shapes), "__geo_interface__"):
        raise TypeError(f"shapes are a path or geometries, not a {type(shapes).__name__}")
    if not isinstance(shapes, pd.DataFrame | pd.Series):
        return json.dumps(cast(Geometries, shapes).__geo_interface__), None
    return _collection(shapes, field), crs_text(shapes.crs)


def _collection(shapes: "geopandas.GeoDataFrame", field: str | None) -> str:
    import shapely

    fields = ["{}"] * len(shapes)
    if field is not None and len(shapes) > 0:
        table = pd.DataFrame(shapes).reset_index(allow_duplicates=True)
        table = table.loc[:, ~table.columns.duplicated(keep="last")]
        if field not in table:
            raise ValueError(f"the shapes have no column {field!r}, but {list(table.columns[1:])}")
        values = table[field].astype(object).where(table[field].notna(), None)
        fields = [json.dumps({field: value}, default=str) for value in values]
    geometries = shapely.to_geojson(shapes.geometry.to_numpy())
    items = ",".join(
        f'{{"type":"Feature","properties":{own},"geometry":{geometry or "null"}}}'
        for own, geometry in zip(fields, geometries, strict=True)
    )
    return f'{{"type":"FeatureCollection","features":[{items}]}}'


def zoned(zones: Shapes | None, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords, with the zones among them."""
    return {**keywords, "zones": features(zones, keywords.get("id"))}


def with_polygons(table: pd.DataFrame, rings: Rings, crs: str | None) -> "geopandas.GeoDataFrame":
    """A shape of one part is a Polygon, as in the command's GeoJSON."""
    import geopandas
    import shapely

    flat, starts = rings
    shapes = shapely.from_ragged_array(
        shapely.GeometryType.MULTIPOLYGON, flat.reshape(-1, 2), tuple(starts)
    )
    is_single = np.diff(starts[2]) == 1
    shapes[is_single] = shapely.get_geometry(shapes[is_single], 0)
    return geopandas.GeoDataFrame(table, geometry=shapes, crs=crs)


def rings_of(polygons: Iterable[Any]) -> Rings:
    """From Shapely's geometries, or else from a ring or a list of rings for each polygon."""
    shapes = list(getattr(polygons, "geometry", polygons))
    if any(hasattr(shape, "geom_type") for shape in shapes):
        return _rings_of_geometries(shapes)
    nested = [[shape] if len(shape) > 0 and np.ndim(shape[0]) == 1 else shape for shape in shapes]
    rings = [points(ring) for shape in nested for ring in shape]
    counts = [[len(ring) // 2 for ring in rings], [len(own) for own in nested], [1] * len(nested)]
    return np.concatenate([np.empty(0), *rings]), [_starts(own) for own in counts]


def _rings_of_geometries(shapes: list[Any]) -> Rings:
    import shapely

    others = {shape.geom_type for shape in shapes if shape} - {"Polygon", "MultiPolygon"}
    if others:
        raise ValueError(f"some of the polygons are of the type {' or '.join(sorted(others))}")
    polygons, shape_of = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of = shapely.get_rings(polygons, return_index=True)
    counts = [
        shapely.get_num_coordinates(rings),
        np.bincount(polygon_of, minlength=len(polygons)),
        np.bincount(shape_of, minlength=len(shapes)),
    ]
    return shapely.get_coordinates(rings).reshape(-1), [_starts(own) for own in counts]


def _starts(counts: ArrayLike) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def points(source: ArrayLike) -> NDArray[np.float64]:
    """The x and the y of each point in turn, from an array of shape (n, 2) or (2,)."""
    array = np.require(source, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
    if array.size and (array.ndim > 2 or array.shape[-1:] != (2,)):
        raise ValueError(f"points have the shape (n, 2), not {array.shape}")
    return array.reshape(-1)


def pointed(points: Shapes | None, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords, with the points among them."""
    return {**keywords, "points": features(points, keywords.get("field"))}


def with_place(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of an array, with its CRS, transform and names in their plainest forms."""
    transform, names = keywords.get("transform"), keywords.get("names")
    return {
        **keywords,
        "crs": crs_text(keywords.get("crs")),
        "transform": None if transform is None else tuple(transform)[:6],
        "names": None if names is None else dict(names),
    }
