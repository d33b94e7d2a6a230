"""Makes DataFrames of the columns that the native half gives."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def integers(values: NDArray[np.int64], is_missing: NDArray[np.bool_]) -> object:
    """Plain integers, or nullable ones if some are missing."""
    return pd.arrays.IntegerArray(values, is_missing) if is_missing.any() else values


def text(codes: NDArray[np.int64], distinct: list[str]) -> object:
    """Each row's text, from its place among the distinct ones, or -1 for none."""
    return pd.array(distinct, dtype="string").take(codes, allow_fill=True)


def frame(columns: list[tuple[str, Any]]) -> pd.DataFrame:
    """The columns side by side, without a copy."""
    table = pd.DataFrame(dict(enumerate(values for _, values in columns)), copy=False)
    table.columns = pd.Index([name for name, _ in columns])
    return table
