"""Kernels that score alternatives, shared by `rank` and the selection of pick locations.

They solve many problems of one size at once: ``values[j, i, p]`` is criterion j of alternative i in
problem p. The innermost loops run over the problems, so they compile to vector instructions. Values
are finite, and for COPRAS, SAW and TMAL not negative. Higher scores are better, and none is NaN.
"""

import math

import numpy as np

from pickstats.compiled import inline_kernel, kernel
from pickstats.ranking.gdm import metric_to_pattern

METHODS = {"copras": 0, "topsis": 1, "saw": 2, "tmal": 3, "gdm": 4}
COPRAS, TOPSIS, SAW, TMAL, GDM = METHODS.values()

# Planes of the workspace, each with a column for each problem. The first three have a row for each
# criterion. In the next two a method leaves, for each alternative, the sums behind its score.
PLANES = 6
_LOW, _HIGH, _SQUARES, FIRST_SUM, SECOND_SUM, _SPARE = range(PLANES)


@inline_kernel
def workspace_shape(criteria: int, alternatives: int, problems: int) -> tuple[int, int, int]:
    """Return the shape of the scratch memory that `score` needs."""
    return PLANES, max(criteria, alternatives, 4), problems


@inline_kernel
def _summarise(values: np.ndarray, work: np.ndarray) -> None:
    """Find each criterion's least value, greatest value and sum of squares, and clear the sums."""
    criteria, count, problems = values.shape
    for j in range(criteria):
        low, high, squares = work[_LOW, j], work[_HIGH, j], work[_SQUARES, j]
        for p in range(problems):
            low[p], high[p], squares[p] = math.inf, -math.inf, 0.0
        for i in range(count):
            for p in range(problems):
                value = values[j, i, p]
                # Adding zero keeps LLVM from storing under a mask, which is slow on AMD processors.
                low[p], high[p] = min(low[p], value) + 0.0, max(high[p], value) + 0.0
                squares[p] += value * value
    for i in range(count):
        for p in range(problems):
            work[FIRST_SUM, i, p] = work[SECOND_SUM, i, p] = 0.0


@inline_kernel
def _share(part: float, whole: float) -> float:
    """Divide, so that a criterion of all zeros counts for nothing."""
    return part / whole if whole > 1e-300 else 0.0


@inline_kernel
def _inverse(cost: float, least: float) -> float:
    """Turn a cost into a benefit of at most 1. A least cost of zero gives the formula's limit."""
    if cost <= least:
        return 1.0
    return least / cost if least > 0.0 else 0.0


@kernel
def _copras(
    values: np.ndarray, weights: np.ndarray, cost: np.ndarray, scores: np.ndarray, work: np.ndarray
) -> None:
    """Equations 5 to 9 of Dmytrów and Dudek. Leaves the sums of benefits and of costs."""
    criteria, count, problems = values.shape
    benefits, costs = work[FIRST_SUM], work[SECOND_SUM]
    for j in range(criteria):
        weight, factor, sums = weights[j], work[_SQUARES, j], costs if cost[j] else benefits
        for p in range(problems):
            factor[p] = _share(weight, math.sqrt(factor[p]))
        for i in range(count):
            for p in range(problems):
                sums[i, p] += factor[p] * values[j, i, p]
    least, worth, all_inverses = work[_LOW, 0], work[_SPARE, 0], work[_SPARE, 1]
    for p in range(problems):
        least[p], worth[p], all_inverses[p] = math.inf, 0.0, 0.0
    for i in range(count):
        for p in range(problems):
            least[p] = min(least[p], costs[i, p])
            worth[p] += costs[i, p]
    for i in range(count):
        for p in range(problems):
            scores[i, p] = inverse = _inverse(costs[i, p], least[p])
            all_inverses[p] += inverse
    for p in range(problems):
        worth[p] /= all_inverses[p]
    for i in range(count):
        for p in range(problems):
            scores[i, p] = benefits[i, p] + worth[p] * scores[i, p]


@kernel
def _topsis(
    values: np.ndarray, weights: np.ndarray, cost: np.ndarray, scores: np.ndarray, work: np.ndarray
) -> None:
    """Equations 3 to 9 of Dmytrów 2022. Leaves squared distances to the ideal and anti-ideal."""
    criteria, count, problems = values.shape
    to_best, to_worst = work[FIRST_SUM], work[SECOND_SUM]
    for j in range(criteria):
        best, worst = work[_LOW if cost[j] else _HIGH, j], work[_HIGH if cost[j] else _LOW, j]
        weight, factor = weights[j], work[_SQUARES, j]
        for p in range(problems):
            factor[p] = _share(weight * weight, factor[p])
        for i in range(count):
            for p in range(problems):
                value, scale = values[j, i, p], factor[p]
                to_best[i, p] += scale * (value - best[p]) ** 2
                to_worst[i, p] += scale * (value - worst[p]) ** 2
    for i in range(count):
        for p in range(problems):
            near, far = to_best[i, p], to_worst[i, p]
            # Equation 9, multiplied through by the distance to the anti-ideal, needs one root.
            closeness = _share(far, far + math.sqrt(near * far))
            scores[i, p] = closeness if near > 0.0 else 1.0


@kernel
def _saw(
    values: np.ndarray, weights: np.ndarray, cost: np.ndarray, scores: np.ndarray, work: np.ndarray
) -> None:
    """The weighted sum of each value's ratio to the best value of its criterion."""
    criteria, count, problems = values.shape
    for j in range(criteria):
        weight, is_cost, best = weights[j], cost[j], work[_LOW if cost[j] else _HIGH, j]
        for i in range(count):
            for p in range(problems):
                value, end = values[j, i, p], best[p]
                ratio = _inverse(value, end) if is_cost else _share(value, end)
                scores[i, p] = work[FIRST_SUM, i, p] = work[FIRST_SUM, i, p] + weight * ratio


@kernel
def _tmal(
    values: np.ndarray, weights: np.ndarray, cost: np.ndarray, scores: np.ndarray, work: np.ndarray
) -> None:
    """Section 2.2 of Dmytrów 2018. Leaves squared distances to the pattern."""
    criteria, count, problems = values.shape
    to_pattern = work[FIRST_SUM]
    for j in range(criteria):
        weight, best, factor, benefit = weights[j], work[_HIGH, j], work[_SQUARES, j], values[j]
        if cost[j]:
            benefit = scores
            for p in range(problems):
                best[p], factor[p] = 1.0, 0.0
            for i in range(count):
                for p in range(problems):
                    benefit[i, p] = inverse = _inverse(values[j, i, p], work[_LOW, j, p])
                    factor[p] += inverse * inverse
        for p in range(problems):
            factor[p] = _share(weight, factor[p])
        for i in range(count):
            for p in range(problems):
                to_pattern[i, p] += factor[p] * (best[p] - benefit[i, p]) ** 2
    farthest = work[SECOND_SUM, 0]
    for i in range(count):
        for p in range(problems):
            farthest[p] = max(farthest[p], to_pattern[i, p])
    for i in range(count):
        for p in range(problems):
            scores[i, p] = 1.0 - math.sqrt(_share(to_pattern[i, p], farthest[p]))


@kernel
def _gdm(
    values: np.ndarray, weights: np.ndarray, cost: np.ndarray, scores: np.ndarray, work: np.ndarray
) -> None:
    """One minus the metric GDM from the best values, normalised (n11) along with them."""
    criteria, count, problems = values.shape
    pattern, factors = work[_LOW], work[_SQUARES]
    for j in range(criteria):
        weight, ends = weights[j], work[_LOW if cost[j] else _HIGH, j]
        for p in range(problems):
            best = pattern[j, p] = ends[p]
            factors[j, p] = _share(weight, factors[j, p] + best * best)
    metric_to_pattern(values, factors, pattern, scores, work[FIRST_SUM:])
    for i in range(count):
        for p in range(problems):
            scores[i, p] = 1.0 - scores[i, p]


@kernel
def score(
    method: int,
    values: np.ndarray,
    weights: np.ndarray,
    cost: np.ndarray,
    scores: np.ndarray,
    work: np.ndarray,
) -> None:
    """Write ``scores[i, p]``, by one of the codes in `METHODS`.

    `weights` sum to 1, `cost` marks the criteria where less is better, and `work` has the
    `workspace_shape`. Identical alternatives get identical scores, to the last bit, and no
    problem's scores depend on the others.
    """
    _summarise(values, work)
    if method == COPRAS:
        _copras(values, weights, cost, scores, work)
    elif method == TOPSIS:
        _topsis(values, weights, cost, scores, work)
    elif method == SAW:
        _saw(values, weights, cost, scores, work)
    elif method == TMAL:
        _tmal(values, weights, cost, scores, work)
    else:
        _gdm(values, weights, cost, scores, work)
