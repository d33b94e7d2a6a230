"""Count, measure and compare the patches of maps of any size, stored as region quadtrees.

Start with `open` for a file or a folder of tiles, `Map` for an array, or `label` for an array's
ids. `open_each` makes a series of maps, and `open_raster` reads real numbers.
`quadtree_maps.dask` gives the same answers on a cluster.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION as __version__
from ._warnings import QuadtreeWarning

if TYPE_CHECKING:
    from ._functions import label, open, open_each, open_raster, set_threads
    from ._keywords import Labelling, Pointing, Reading, Windowing, Zoning
    from ._map import Map, Normalized
    from ._raster import Raster
    from ._results import Accuracy, Change, Connections, Info, Measures, Mesh
    from ._series import Series
    from ._spatial import PointTree, PolygonTree, mesh
else:
    # The command is in this package too, and would take ten times as long if it loaded pandas.
    def __getattr__(name: str) -> object:
        if name in __all__:
            for home in ("._keywords", "._results", "._map", "._functions", "._spatial"):
                if hasattr(module := import_module(home, __name__), name):
                    globals()[name] = getattr(module, name)
                    return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Accuracy",
    "Change",
    "Connections",
    "Info",
    "Labelling",
    "Map",
    "Measures",
    "Mesh",
    "Normalized",
    "PointTree",
    "Pointing",
    "PolygonTree",
    "QuadtreeWarning",
    "Raster",
    "Reading",
    "Series",
    "Windowing",
    "Zoning",
    "__version__",
    "label",
    "mesh",
    "open",
    "open_each",
    "open_raster",
    "set_threads",
]
