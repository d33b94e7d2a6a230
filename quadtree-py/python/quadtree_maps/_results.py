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
    """A map's classes, and the shape of its tree.

    Attributes:
        classes: `class`, `name`, `area`, `share` and `area_m2`. Shares are of the ground that has
            data.
        files: How many files it is read from.
        leaves: Its blocks.
        gray_nodes: The nodes above those.
        leaves_by_level: The blocks of side 1, 2, 4 and so on.
    """

    classes: pd.DataFrame
    files: int
    leaves: int
    gray_nodes: int
    leaves_by_level: list[int]


@dataclass(frozen=True)
class Measures:
    """All that is not empty, as one region.

    Attributes:
        area: In pixels.
        perimeter: In pixel edges.
        euler_number: Its components, less its holes.
    """

    area: int
    perimeter: int
    euler_number: int


@dataclass(frozen=True, eq=False)
class Change:
    """What changed from each date to the next, among the pixels that have data at both.

    Attributes:
        rows: Each class's area `before` and `after`, and what was `lost`, `gained` and
            `unobserved`, with yearly intensities if the years are known.
        transitions: The area that went from each class `a` to each class `b`. Background is NA.
        trajectories: The area of each trajectory, if a class was followed.
    """

    rows: pd.DataFrame
    transitions: pd.DataFrame
    trajectories: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False)
class Connections:
    """How well some patches are connected.

    Attributes:
        rows: Each patch's `id` and `area_m2`, and the percentages that the indices lose without
            it: `dpc` with its three parts, and `diic`.
        pc: The probability of connectivity.
        iic: The integral index of connectivity.
        eca_m2: The equivalent connected area.
    """

    rows: pd.DataFrame
    pc: float | None
    iic: float | None
    eca_m2: float


@dataclass(frozen=True, eq=False)
class Accuracy:
    """How good a map is.

    Attributes:
        rows: One for each class, or for objects one for each threshold.
        overall: The share of the map that is right, unless objects were matched.
        overall_ci95: Half the width of its 95% interval, from reference points.
        cells: How many of those have each class `a` on the map and `b` in the reference.
    """

    rows: pd.DataFrame
    overall: float | None
    overall_ci95: float | None
    cells: pd.DataFrame | None


class Mesh(NamedTuple):
    """A triangulation.

    Attributes:
        vertices: Of shape (n, 2): the distinct points that were given, then the corners of cells.
        triangles: Of shape (m, 3): rows of `vertices`, counter-clockwise.
    """

    vertices: NDArray[np.float64]
    triangles: NDArray[np.int64]
