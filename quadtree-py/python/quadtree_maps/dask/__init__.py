"""The rows and ids of one machine, from chunks of a map that Dask's workers read for themselves.

A source is a path or a pattern that every worker can read, a `Map`, or a Dask array or a DataArray
over one. A path and an array take the keywords of `Reading`, and an array also `crs`, `transform`
and `names`. `chunk` is the side of a chunk in pixels; an array keeps the chunks that it has.
"""

from ._areas import change, crosstab, zonal
from ._metrics import metrics
from ._patches import patches, summary
from ._statistics import zonal_stats
from ._windows import moving_window

__all__ = [
    "change",
    "crosstab",
    "metrics",
    "moving_window",
    "patches",
    "summary",
    "zonal",
    "zonal_stats",
]
