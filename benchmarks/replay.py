"""Replay: a year of a million lines, how time grows with the days, and the plain SimPy model.

An argument sets the number of runs in the check of coverage.
"""

import logging
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from harness import best_seconds, show

import pickstats
from pickstats.commands._replay import site_of
from pickstats.engine.orders import order_table
from pickstats.replaying.outcome import outcome_of
from pickstats.replaying.run import Run
from pickstats.replaying.scene import Scene
from pickstats.selection.choose import choose
from pickstats.selection.strategies import selections_from
from pickstats.simulation.history import history
from pickstats.simulation.settings import read_study
from pickstats.warehouse.picklists import PickLists, Stock

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.replay.plain import Model, warehouse

POLICY = {"selection": "fifo", "routing": "return", "pickers": 40, "on_time": 0}


def year(days):
    """2,740 lines a day in orders of about 5, on 2,000 products in 12,000 slots."""
    sizes = {"products": 2000, "aisles": 60, "positions": 100, "lines": 5}
    return warehouse(1, days=days, orders=549 * days, deliveries=420 * days, **sizes)


def seconds(tables, repeats=2, clock=time.process_time, **options):
    """From frames to the answer, with reading, checking and statistics."""
    return best_seconds(lambda: pickstats.replay(**tables, **options).answer, repeats, clock)


def depletion():
    random, lines, rows = np.random.default_rng(1), 250_000, 8_000
    product = (random.integers(2000, size=(lines // 5, 1)) + 37 * np.arange(5)).ravel() % 2000
    aisle = random.integers(20, size=rows).astype(np.int32)
    y, quantity, age, expiry, boxed = random.integers(1, [26, 500, 30, 99, 50], (rows, 5)).T * 1.0
    layout = pickstats.read_layout({"aisles": 20, "positions": 25})
    (selection,) = selections_from("fifo", None, {})

    def pick(deplete):
        stock = Stock(aisle, *(values.copy() for values in (y, quantity, age, expiry, boxed)))
        offsets, demand = np.arange(0, lines + 1, 5), np.full(lines, 4.0)
        choose(
            layout,
            PickLists(offsets, demand, 4 * product, 4 * product + 4, stock),
            selection,
            "return",
            deplete,
        )

    kept, depleted = (
        best_seconds(lambda d=d: pick(d), 7, time.process_time) for d in (False, True)
    )
    show("Selection with deplete, against without", depleted / kept, "times", at_most=1.5)


def beside_plain(tables):
    """Both sides go from tables in memory to the events, which must be the same.

    That takes in grouping the lines, laying out the slots, and the figures of each order and day.
    The plain model checks no cell and estimates no interval, so replay's last figure, with those,
    is not of equal work.
    """
    start = time.process_time()
    model = Model(tables, "fifo", "closest-open", POLICY["pickers"])
    plain = time.process_time() - start
    done = pickstats.replay(**tables, **POLICY)

    def play():
        read = replace(done.warehouse)  # A copy has forgotten all but the tables.
        orders = order_table(read.orders, None, [], read.layout)
        scene = Scene(read, orders, site_of(read, False)[1], done.options)
        return outcome_of(Run(scene, done.regimes[0], lambda day: None))

    walked = [model.tours[int(name)][2] for name in done.scene.names]
    same = 100 * np.mean(play().orders["distance"] == walked)
    show(f"The plain SimPy model on {len(tables['orders']):,} lines", plain, "s")
    show("  orders for which replay walks the same", same, "%", at_least=100)
    ours = best_seconds(play, 3, time.process_time)
    show("  against replay doing the same work", plain / ours, "times", at_least=50)
    show(
        "  against replay with checks and statistics", plain / seconds(tables, 3, **POLICY), "times"
    )


def coverage(runs, selection, put_away, lengths):
    """How often a run's 95% interval holds the saving of a far longer run on the same stock."""
    study = read_study({"locations": 3, "items": 4}, {"stock": {"storage_time": [1, 30]}})
    orders, stock = history(study, 10_000, 20, 1)
    layout = study.scenarios[0].layout

    def saving(orders, seed):
        options = {"selection": f"fifo,{selection}", "put_away": put_away, "workers": 1}
        run = pickstats.replay(layout, orders, stock, seed=seed, **options)
        return run.summary.query("measure == 'total_hours'").iloc[1]

    truth = saving(orders, 0)["saving_percent"]
    for days in lengths:
        found = [saving(history(study, days, 20, seed)[0], seed) for seed in range(100, runs + 100)]
        given = pd.DataFrame(found).dropna(subset="saving_percent_low")
        held = (given["saving_percent_low"] <= truth) & (truth <= given["saving_percent_high"])
        label = f"{selection} over {days} days: {held.sum()} of {len(given)} intervals hold"
        show(f"{label}; runs that miss", 100 * (~held).sum() / runs, "%")


def main():
    logging.disable(logging.WARNING)
    depletion()
    seconds(year(3), **POLICY)
    tables = year(365)
    whole = seconds(tables, **POLICY)
    show(f"A year of {len(tables['orders']):,} lines, with receipts", whole, "s", at_most=20)
    show("  with reordering", seconds(tables | {"receipts": None}, 1, **POLICY), "s", at_most=20)
    carts = {"batching": "fifo", "capacity": "orders=8"}
    show("  in fifo batches", seconds(tables, 1, **POLICY, **carts), "s", at_most=20)
    show("  against a tenth of the days", whole / seconds(year(36), **POLICY), "times", at_most=11)
    four = {"selection": "fifo,nearest", "routing": "return", "put_away": "closest-open,random"}
    alone, both = (seconds(tables, 1, time.perf_counter, **four, workers=n) for n in (1, 2))
    show("Four policies, two workers against one", alone / both, "times")
    beside_plain(year(73))
    runs = int(sys.argv[1]) if sys.argv[1:] else 20
    coverage(runs, "partial-units", "random", (60, 240))
    coverage(runs, "nearest", "closest-open", (60, 120, 365))  # Its stock takes a year to settle.


if __name__ == "__main__":
    main()
