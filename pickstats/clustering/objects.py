"""Checks on what is to be clustered: a table of data, a dissimilarity, or both."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist, squareform

from pickstats.errors import InputError, check_choice

MAX_OBJECTS = 10_000  # Their distances fill 400 MB, and clustering works on a copy.
MAX_COLUMNS = 1_000
_LARGEST_VALUE = 1e60  # Some indices take fourth powers.
_DISTANCES = {"euclidean": "euclidean", "manhattan": "cityblock", "maximum": "chebyshev"}


def check_objects(
    data: Any, dissimilarity: Any, distance: str
) -> tuple[np.ndarray | None, np.ndarray]:
    """Return the data as a matrix, if there is any, and the condensed distances between objects."""
    metric = _DISTANCES[check_choice("distance", distance, _DISTANCES)]
    rows = None if data is None else _rows(data)
    if dissimilarity is not None:
        if distance != "euclidean":
            raise InputError("Give either a dissimilarity or a distance to compute, not both.")
        distances = _condensed(dissimilarity)
        if rows is not None and len(rows) != object_count(distances):
            raise InputError(
                f"The data has {len(rows):,} rows, but the dissimilarity is between "
                f"{object_count(distances):,} objects. Give both for the same objects."
            )
    elif rows is not None:
        distances = pdist(rows, metric)
    else:
        raise InputError("Give data, a dissimilarity, or both.")
    if not distances.any():
        raise InputError("No two of the objects differ, so there are no clusters to count.")
    return rows, distances


def object_count(distances: np.ndarray) -> int:
    """The number of objects that have these condensed distances."""
    return round((1 + np.sqrt(1 + 8 * len(distances))) / 2)


def _rows(data: Any) -> np.ndarray:
    rows = _numbers("data", data)
    rows = rows[:, None] if rows.ndim == 1 else rows
    _check_size(len(rows))
    if not 1 <= rows.shape[1] <= MAX_COLUMNS:
        raise InputError(
            f"The data has {rows.shape[1]:,} columns, and needs from 1 to {MAX_COLUMNS:,}. "
            "Wider data can be given as a dissimilarity."
        )
    return rows


def _condensed(dissimilarity: Any) -> np.ndarray:
    values = _numbers("dissimilarity", dissimilarity)
    n = len(values) if values.ndim == 2 else object_count(values)
    _check_size(n)
    if values.shape not in ((n, n), (n * (n - 1) // 2,)):
        raise InputError(
            "The dissimilarity must be a square matrix, or a condensed vector as SciPy's pdist "
            f"gives, but its shape is {values.shape}."
        )
    slack = 1e-9 * np.abs(values).max()
    if values.min() < -slack:
        raise InputError(f"The dissimilarity holds {values.min():g}; it cannot be negative.")
    if values.ndim == 2:
        for i in range(n):
            if values[i, i] > slack:
                raise InputError(
                    f"Object {i + 1} has a dissimilarity of {values[i, i]:g} to itself, not 0. "
                    "If this is a similarity, subtract it from its largest value."
                )
            if (uneven := np.abs(values[i] - values[:, i]) > slack).any():
                raise InputError(
                    f"The dissimilarity is not symmetric in row {i + 1}, column "
                    f"{uneven.argmax() + 1}. Average it with its transpose."
                )
        values = squareform(values.T, checks=False)  # The lower triangle, which R reads too.
    return np.maximum(values, 0)


def _check_size(n: int) -> None:
    if n < 3:
        raise InputError(f"Counting clusters needs at least 3 objects, not {n}.")
    if n > MAX_OBJECTS:
        raise InputError(
            f"Counting clusters needs the distance between every two objects, so it takes at most "
            f"{MAX_OBJECTS:,} of them, not {n:,}. Count on a sample."
        )


def _numbers(what: str, table: Any) -> np.ndarray:
    """Return finite numbers. NbClust would drop a row with a missing value, without a word."""
    if np.ma.isMaskedArray(table):  # A masked cell is missing, whatever lies under the mask.
        table = np.ma.filled(table.astype(object), np.nan)
    try:
        values = np.ascontiguousarray(table, dtype=np.float64)
    except (TypeError, ValueError):
        try:
            coerced = pd.DataFrame(table).apply(pd.to_numeric, errors="coerce")
        except (TypeError, ValueError):
            raise InputError(f"The {what} must be a table of numbers.") from None
        values = coerced.to_numpy(dtype=np.float64, na_value=np.nan)
    if values.ndim > 2:
        raise InputError(f"The {what} must be a table of numbers, not {values.ndim}-dimensional.")
    usable = (values >= -_LARGEST_VALUE) & (values <= _LARGEST_VALUE)
    if not usable.all():
        row, column = np.argwhere(~usable.reshape(len(values), -1))[0]
        name = repr(table.columns[column]) if isinstance(table, pd.DataFrame) else column + 1
        raise InputError(
            f"Row {row + 1}, column {name} of the {what} is missing, infinite, too large or not a "
            "number. Fill it in, or leave out its row or column."
        )
    return values
