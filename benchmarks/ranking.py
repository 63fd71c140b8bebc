"""Speed of `gdm_distance` beside clusterSim, of `rank` beside pymcdm, and of the kernels."""

import time

import numpy as np
from harness import best_seconds, show, skip

import pickstats
from pickstats.ranking import gdm_scores_in_r
from pickstats.ranking.methods import METHODS, score, workspace_shape
from pickstats.rbridge.session import RUnavailableError, require

random = np.random.default_rng(0)


def calls_a_second(work, calls=500):
    return calls / best_seconds(lambda: [work() for _ in range(calls)])


def distances():
    x = random.uniform(1, 100, (1000, 5))
    native = best_seconds(lambda: pickstats.gdm_distance(x), repeats=7)
    show("gdm_distance, 1,000 × 5, metric", 1000 * native, "ms")
    ordinal = best_seconds(lambda: pickstats.gdm_distance(x, scale="ordinal"), repeats=7)
    show("gdm_distance, 1,000 × 5, ordinal", 1000 * ordinal, "ms")
    try:
        require("clusterSim")
    except RUnavailableError as error:
        return skip("clusterSim's dist.GDM", error.finding.problem)
    start = time.perf_counter()
    in_r = pickstats.gdm_distance(x, engine="r")
    seconds = time.perf_counter() - start
    show("clusterSim's dist.GDM, metric", seconds, "s")
    show("  gdm_distance is faster by", seconds / native, "times", at_least=500)
    show("  largest difference", np.abs(in_r - pickstats.gdm_distance(x)).max(), at_most=1e-10)
    line = x[:4, :3], np.full(3, 1 / 3), np.array([True, False, False])
    show("The R engine's GDM, 4 × 3", calls_a_second(lambda: gdm_scores_in_r(*line)), "a second")


def one_matrix():
    x, weights = random.uniform(1, 100, (5, 5)), np.full(5, 0.2)
    kinds = ["cost", "benefit", "benefit", "cost", "benefit"]
    speed = calls_a_second(lambda: pickstats.rank(x, weights, kinds, "topsis").scores)
    show("rank, TOPSIS, 5 × 5, with checks and labels", speed, "a second")
    try:
        from pymcdm.methods import TOPSIS
        from pymcdm.normalizations import vector_normalization
    except ImportError:
        return skip("pymcdm's TOPSIS", "pymcdm is not installed")
    peer, types = TOPSIS(vector_normalization), np.array([-1, 1, 1, -1, 1])
    speed = calls_a_second(lambda: peer(x, weights, types, validation=False))
    show("pymcdm's TOPSIS, 5 × 5, with no checks", speed, "a second")


def kernels(lines=256):
    values, scores = random.uniform(1, 100, (3, 4, lines)), np.empty((4, lines))
    work = np.empty(workspace_shape(*values.shape))
    rest = values, np.full(3, 1 / 3), np.array([True, False, False]), scores, work
    for name, code in METHODS.items():
        speed = calls_a_second(lambda code=code: score(code, *rest))
        show(f"The {name} kernel, 4 × 3, {lines} at a time", 1e9 / speed / lines, "ns each")


if __name__ == "__main__":
    distances()
    one_matrix()
    kernels()
