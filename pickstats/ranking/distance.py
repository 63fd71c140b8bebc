"""The Generalised Distance Measure between objects, and from a pattern."""

from typing import Any

import numpy as np

from pickstats.errors import InputError, check_choice
from pickstats.ranking.gdm import metric_distances, metric_to_pattern, ordinal_distances
from pickstats.ranking.matrix import read_matrix, read_weights, to_unit_size
from pickstats.rbridge import ENGINES, clustersim

SCALES = ("metric", "ordinal")
MAX_OBJECTS = 20_000  # Their distances take 3.2 GB.


def gdm_distance(
    matrix: Any, weights: Any = None, scale: str = "metric", engine: str = "native"
) -> np.ndarray:
    """Return Walesiak's Generalised Distance Measure between all rows, as ``dist.GDM`` does.

    Parameters
    ----------
    matrix
        One row an object. It is used as it is, so `normalize` metric columns of unlike units.
    weights
        As for `rank`.
    scale
        ``metric`` (GDM1), or ``ordinal`` (GDM2), which uses only the order of a column's values.
    engine
        ``native``, or ``r`` to run clusterSim.

    Returns
    -------
    ndarray
        Square and symmetric, from 0 to 1. Identical rows are 0 apart.
    """
    check_choice("scale", scale, SCALES)
    check_choice("engine", engine, ENGINES)
    checked = read_matrix(matrix, ordinal=scale == "ordinal")
    values, shares = checked.values, read_weights(weights, checked)
    objects = len(values)
    if objects > MAX_OBJECTS:
        raise InputError(
            f"The distances between {objects:,} rows would take {8e-9 * objects**2:,.1f} GB. "
            f"Give at most {MAX_OBJECTS:,} rows."
        )
    if engine == "r":
        return clustersim.gdm_distance(values, shares, scale)
    if scale == "ordinal":
        return ordinal_rows(values, shares, objects)
    distances = np.empty((objects, objects))
    metric_distances(_for_kernel(values, shares), shares, distances, np.empty(objects))
    return distances


def from_last_row(values: np.ndarray, weights: np.ndarray, scale: str) -> np.ndarray:
    """Return the distance from the last row, the pattern, to each of the others."""
    if scale == "ordinal":
        return ordinal_rows(np.roll(values, 1, axis=0), weights, 1)[0, 1:]
    count = len(values) - 1
    columns, distances = _for_kernel(values, weights)[:, :, None], np.empty((count, 1))
    objects, pattern = columns[:, :count].copy(), columns[:, count].copy()
    work = np.zeros((3, max(count, 4), 1))
    metric_to_pattern(objects, weights[:, None].copy(), pattern, distances, work)
    return distances[:, 0]


def ordinal_rows(values: np.ndarray, weights: np.ndarray, rows: int) -> np.ndarray:
    """Return the first rows of the matrix of ordinal distances."""
    objects = len(values)
    below, above = np.empty((2, len(weights), objects))
    for j, column in enumerate(values.T):
        ordered = np.sort(column)
        below[j] = ordered.searchsorted(column, "left")
        above[j] = objects - ordered.searchsorted(column, "right")
    distances = np.empty((rows, objects))
    ordinal_distances(below, above, weights, distances, np.empty(objects))
    return distances


def _for_kernel(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return one row a criterion, shifted and scaled as a whole, which GDM does not notice."""
    differences = (values / 2 - values[0] / 2) * (weights > 0)
    return np.ascontiguousarray(to_unit_size(differences, axis=None).T)
