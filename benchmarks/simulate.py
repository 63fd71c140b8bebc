"""Orders generated, ranked by TOPSIS, routed two ways and written, beside a pymcdm loop."""

import hashlib
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec

import numpy as np
from harness import best_seconds, run_process, show, skip

import pickstats

SELECTION = "quantity-adjustment:topsis"
ORDERS, RUNS = 2_000_000, 9


@contextmanager
def cores(count):
    """Hold this thread and those that it starts to some cores, where the system allows it."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(before)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def simulation(workers):
    with tempfile.TemporaryDirectory() as out:
        pickstats.simulate(
            orders=ORDERS, selection=SELECTION, workers=workers, out=out, report=False
        )


def control(workers):
    """Work whose threads share nothing: what it gains from a second core, the machine has."""
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(hashlib.sha256, [bytes(2**26)] * 32))


def seconds(work, workers):
    with cores(workers):
        return best_seconds(lambda: work(workers), 1)


def pymcdm_rate(orders=300):
    """Only the ranking of each item's locations: nothing is generated, routed or written."""
    from pymcdm.methods import TOPSIS
    from pymcdm.normalizations import vector_normalization

    topsis = TOPSIS(vector_normalization)
    matrices = np.random.default_rng(1).uniform(1, 80, (10 * orders, 4, 3))
    weights, kinds = np.array([0.05, 0.9, 0.05]), np.array([-1, 1, 1])
    return orders / best_seconds(
        lambda: [topsis(m, weights, kinds, validation=False) for m in matrices]
    )


def whole_command(orders):
    with tempfile.TemporaryDirectory() as out:
        words = ["--orders", orders, "--selection", SELECTION, "--no-report", "--out", out]
        return run_process("-m", "pickstats", "simulate", *words)


# First, while this process is small: a child's peak memory starts from its parent's.
whole_command(10)
(start_up, _), (half, _), (whole, peak) = map(whole_command, (10, 5_000_000, 10_000_000))
show("10 million orders, the whole command", whole, "s")
show("10 million orders: peak memory", peak, "GB", at_most=1)
show(
    "10 against 5 million orders, after start-up",
    (whole - start_up) / (half - start_up),
    "times",
    at_most=2.2,
)

# The runs take turns, since a shared machine's speed drifts.
simulation(2)
turns = [(work, workers) for work in (simulation, control) for workers in (1, 2)]
times = np.array([[seconds(*turn) for turn in turns] for _ in range(RUNS)]).T
one, two = ORDERS / times[:2]
show("One core, results written: the median run", np.median(one), "orders/s", at_least=400_000)
show("  the slowest", one.min(), "orders/s")
show("  the fastest", one.max(), "orders/s")
show("Two cores, results written: the median run", np.median(two), "orders/s")
show("Two cores against one: the median pair", np.median(two / one), "times", at_least=1.7)
show("  for hashing, which shares nothing", np.median(times[2] / times[3]), "times")
if find_spec("pymcdm"):
    peer = pymcdm_rate()
    show("A pymcdm loop, ranking alone", peer, "orders/s")
    show("One core against pymcdm", np.median(one) / peer, "times")
else:
    skip("A pymcdm loop", "pymcdm is not installed")
