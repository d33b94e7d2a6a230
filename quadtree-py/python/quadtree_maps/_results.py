"""The answers that are more than one table or one map."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Transform = tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class Header:
    """What is known of a map without reading its pixels."""

    shape: tuple[int, int]
    crs: str | None
    crs_name: str | None
    transform: Transform | None
    names: dict[int, str]


@dataclass(frozen=True, eq=False)
class Info:
    """A map's classes, and the shape of its tree."""

    classes: pd.DataFrame
    """`class`, `name`, `area`, `share` and `area_m2`. Shares are of the ground that has data."""
    files: int
    """How many files it is read from."""
    leaves: int
    """Its blocks."""
    gray_nodes: int
    """The nodes above those."""
    leaves_by_level: list[int]
    """The blocks of side 1, 2, 4 and so on."""


@dataclass(frozen=True)
class Measures:
    """All that is not empty, as one region."""

    area: int
    """In pixels."""
    perimeter: int
    """In pixel edges."""
    euler_number: int
    """Its components, less its holes."""


class Mesh(NamedTuple):
    """A triangulation."""

    vertices: NDArray[np.float64]
    """Of shape (n, 2): the distinct points that were given, then the corners of cells."""
    triangles: NDArray[np.int64]
    """Of shape (m, 3): rows of `vertices`, counter-clockwise."""
