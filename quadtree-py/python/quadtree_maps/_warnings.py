"""Warnings that point at the caller's line."""

import inspect
import warnings

# A cached property calls by way of functools.
_OURS = ("quadtree_maps.", "functools")


class QuadtreeWarning(UserWarning):
    """The work went on, but its answer may not be the one that was wanted."""


QuadtreeWarning.__module__ = "quadtree_maps"


def warn(text: str) -> None:
    """Warns from the first frame outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_OURS):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, QuadtreeWarning, stacklevel=level)
