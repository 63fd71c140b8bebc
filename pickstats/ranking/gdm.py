"""Kernels of the Generalised Distance Measure (Walesiak; equation 3 of Dmytrów 2018).

GDM compares how two objects stand towards every object. Summed as printed, that costs O(nm) a
pair. Here the sums over objects collapse to column moments (metric data) or to counts of smaller
and larger values (ordinal data), so a pair costs O(m). Matrices have one row a criterion.
"""

import math

import numpy as np

from pickstats.compiled import inline_kernel, kernel


@inline_kernel
def _distance(agreement: float, first: float, second: float) -> float:
    """Turn two objects' agreement, and each one's with itself, into a distance from 0 to 1."""
    product = first * second
    if not product > 0.0:  # All objects are alike.
        return 0.0
    return min(max(0.5 - 0.5 * agreement / math.sqrt(product), 0.0), 1.0)


@inline_kernel
def _moments(
    values: np.ndarray, extra: np.ndarray, objects: int, mean: np.ndarray, spread: np.ndarray
) -> None:
    """Write the mean and the sum of squared deviations of each column of `values`.

    With `objects` one above the number of rows, the row `extra` is counted too. Sums are taken
    about `extra`, so a constant column gives exactly that value and 0.
    """
    count, columns = values.shape
    for p in range(columns):
        mean[p] = 0.0
    for i in range(count):
        for p in range(columns):
            mean[p] += values[i, p] - extra[p]
    for p in range(columns):
        mean[p] = extra[p] + mean[p] / objects
        spread[p] = (objects - count) * (extra[p] - mean[p]) ** 2
    for i in range(count):
        for p in range(columns):
            spread[p] += (values[i, p] - mean[p]) ** 2


@inline_kernel
def _metric_agreement(first: float, second: float, objects: int) -> float:
    """Return one criterion's agreement of two centred values, less the criterion's spread."""
    return objects * (first * second) - (first - second) ** 2


@kernel
def metric_to_pattern(
    values: np.ndarray,
    weights: np.ndarray,
    pattern: np.ndarray,
    distances: np.ndarray,
    work: np.ndarray,
) -> None:
    """Write each object's distance from a pattern, which counts as one more object.

    The last axis of every array runs over separate problems, as in `methods`. `work` holds zeros,
    in three planes with a row for each object and at least four rows.
    """
    criteria, count, problems = values.shape
    objects = count + 1
    agreement, own = work[0], work[1]
    spread, own_pattern, mean, deviations = work[2, 0], work[2, 1], work[2, 2], work[2, 3]
    for p in range(problems):
        spread[p] = own_pattern[p] = 0.0
    for j in range(criteria):
        _moments(values[j], pattern[j], objects, mean, deviations)
        for p in range(problems):
            weight, target = weights[j, p], pattern[j, p] - mean[p]
            spread[p] += weight * deviations[p]
            own_pattern[p] += weight * _metric_agreement(target, target, objects)
        for i in range(count):
            for p in range(problems):
                weight, target = weights[j, p], pattern[j, p] - mean[p]
                value = values[j, i, p] - mean[p]
                agreement[i, p] += weight * _metric_agreement(value, target, objects)
                own[i, p] += weight * _metric_agreement(value, value, objects)
    for i in range(count):
        for p in range(problems):
            base = spread[p]
            distances[i, p] = _distance(
                base + agreement[i, p], base + own[i, p], base + own_pattern[p]
            )


@kernel
def metric_distances(
    matrix: np.ndarray, weights: np.ndarray, distances: np.ndarray, own: np.ndarray
) -> None:
    """Write the distances between all objects. `matrix` is centred in place."""
    criteria, objects = matrix.shape
    spread = 0.0
    for j in range(criteria):
        mean, deviations = own[:1], distances[0]  # Both are free until the next step.
        _moments(matrix[j].reshape(objects, 1), matrix[j], objects, mean, deviations)
        spread += weights[j] * deviations[0]
        for i in range(objects):
            matrix[j, i] -= mean[0]
    for i in range(objects):
        own[i] = 0.0
        for j in range(criteria):
            own[i] += weights[j] * _metric_agreement(matrix[j, i], matrix[j, i], objects)
    for i in range(objects):
        row = distances[i]
        for k in range(objects):
            row[k] = 0.0
        for j in range(criteria):
            weight, value = weights[j], matrix[j, i]
            for k in range(objects):
                row[k] += weight * _metric_agreement(value, matrix[j, k], objects)
        for k in range(objects):
            row[k] = _distance(spread + row[k], spread + own[i], spread + own[k])


@inline_kernel
def _ordinal_agreement(
    below: np.ndarray, above: np.ndarray, weights: np.ndarray, i: int, k: int
) -> float:
    """Return the objects on the same side of both `i` and `k`, less those between them."""
    criteria, objects = below.shape
    total = 0.0
    for j in range(criteria):
        outside = min(below[j, i], below[j, k]) + min(above[j, i], above[j, k])
        if below[j, i] == below[j, k]:
            total += weights[j] * outside
        else:
            between = max(below[j, i], below[j, k]) + max(above[j, i], above[j, k]) - objects
            total += weights[j] * (outside - between - 1)  # The pair disagrees about each other.
    return total


@kernel
def ordinal_distances(
    below: np.ndarray,
    above: np.ndarray,
    weights: np.ndarray,
    distances: np.ndarray,
    own: np.ndarray,
) -> None:
    """Write the distances from the first ``len(distances)`` objects to all objects.

    `below` and `above` count, for each value, the smaller and larger values of its criterion.
    """
    objects = below.shape[1]
    for i in range(objects):
        own[i] = _ordinal_agreement(below, above, weights, i, i)
    for i in range(len(distances)):
        for k in range(objects):
            agreement = _ordinal_agreement(below, above, weights, i, k)
            distances[i, k] = _distance(agreement, own[i], own[k])
