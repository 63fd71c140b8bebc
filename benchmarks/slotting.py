"""Slotting: the search's saving on real orders, the paper's method, and a large warehouse.

--full adds batched tours and a warehouse with no free slot, which take some minutes.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import SHARED, run_process, show, skip

import pickstats
from pickstats.slotting.scoring import Picking


def slot(folder, *options):
    """Run the command. Return its seconds, its peak memory, and each method's mean distance."""
    seconds, peak = run_process("-m", "pickstats", "slot", *options, "--out", folder / "out")
    savings = pd.read_csv(folder / "out" / "savings.csv", index_col="method")
    return seconds, peak, savings["distance"]


def layout_file(folder, aisles, positions):
    path = folder / f"layout-{aisles}.toml"
    path.write_text(f"aisles = {aisles}\npositions = {positions}\n", encoding="utf-8")
    return path


def warm_up(folder):
    files = pickstats.write_example(folder)
    slot(folder, *(f"--{name}={path}" for name, path in files.items()), "--budget=0.01")


def retail(folder):
    data = SHARED / "data" / "retail"
    seconds, _, distance = slot(
        folder,
        f"--layout={data / 'layout.toml'}",
        f"--orders={data / 'orders-spring.csv.gz'}",
        f"--test-orders={data / 'orders-summer.csv.gz'}",
        "--method=frequency,search",
    )
    saving = 100 * (1 - distance["search"] / distance["frequency"])
    show("retail: mean summer tour, frequency", distance["frequency"])
    show("retail: mean summer tour, search", distance["search"])
    show("retail: search against frequency", saving, "% shorter", at_least=20)
    show("retail: the whole command", seconds, "s", at_most=40)


def carts():
    """What slotting gives, what batching gives, and both together, with eight orders a cart."""
    data = SHARED / "data" / "retail"
    run = pickstats.slot(
        data / "layout.toml",
        data / "orders-spring.csv.gz",
        test_orders=data / "orders-summer.csv.gz",
        method="frequency,search",
        batching="fifo,search",
        capacity="orders=8",
    )
    for row in run.gains.itertuples():
        show(f"retail: slotting {row.method}, batching {row.batching}", row.distance, "an order")
    print(run.gains.round(1).to_string(), run.savings.round(1).to_string(), sep="\n")


def stopping_early(label, rations, *files, **options):
    """The first N steps of the search's list against --max-moves N, on the scored orders.

    A product that is then parked is put down, so both have moved the contents of N slots at most.
    """
    options |= {"method": "current,search", "selection": "in-turn"}
    run = pickstats.slot(*files, **options)
    curve, listed = run.saving_by_moves("search"), run.moves_to("search")
    show(f"{label}: all {curve['steps'].iloc[-1]:,} steps", curve["saving_percent"].iloc[-1], "%")
    for most in rations:
        chosen = pickstats.slot(*files, max_moves=most, **options).savings["saving_percent"][1]
        there = listed.after(most)
        walk = Picking(run.inputs.problem, there, run.inputs.scored).cost
        first = 100 * (1 - walk / curve["distance"][0])
        name = f"{label}: first {most} steps, of --max-moves' {chosen:.1f}%"
        show(name, 100 * first / chosen if first != chosen else 100, "%", at_least=80)


def moves(folder, full):
    files = pickstats.write_example(folder)
    for label, holdout in (("example, fitted orders", 0), ("example, 100 new orders", 0.25)):
        given = files["layout"], files["orders"], None, files["stock"]
        stopping_early(label, (1, 2, 3, 5, 10, 25, 50, 100, 150, 250, 400), *given, holdout=holdout)
    if full:  # No slot is free, so every cycle of moves takes one more step.
        data = SHARED / "data" / "retail"
        spring, summer = data / "orders-spring.csv.gz", data / "orders-summer.csv.gz"
        skus = np.unique(pd.read_csv(spring, dtype=str)["sku"])
        aisle, position = np.divmod(np.arange(len(skus)) // 2, 36)
        stock = pd.DataFrame({"sku": skus, "aisle": aisle + 1, "position": position + 1})
        given = data / "layout.toml", spring, None, stock
        stopping_early(
            "retail, by code", (2, 3, 5, 10, 25, 100, 400, 700, 1000), *given, test_orders=summer
        )


def foodmart(folder):
    data = SHARED / "data" / "foodmart"
    seconds, _, _ = slot(
        folder,
        f"--layout={layout_file(folder, 20, 39)}",
        f"--orders={data / 'orders.csv.gz'}",
        f"--products={data / 'product.csv'}",
        "--columns=sku=product_id,weight=gross_weight",
        "--method=composite",
    )
    show("foodmart: composite with a voted count, the whole command", seconds, "s", at_most=15)


def large(folder, products=20_000, orders=100_000, lines=10, family=50):
    """Orders draw half their lines by Zipf's law, and half from one family of products."""
    rng = np.random.default_rng(0)
    chance = 1 / (np.arange(products) + 100)
    sku = rng.choice(products, (orders, lines), p=chance / chance.sum())
    families = products // family
    relatives = sku[:, :1] % families + families * rng.random((orders, family)).argsort()[:, :5]
    sku[:, 5:] = relatives
    table = pd.DataFrame({"order": np.arange(orders).repeat(lines), "sku": sku.ravel()})
    table.to_csv(folder / "large.csv", index=False)
    seconds, peak, distance = slot(
        folder,
        f"--layout={layout_file(folder, 100, 100)}",
        f"--orders={folder / 'large.csv'}",
        "--method=frequency,search",
    )
    label = "20,000 products, 1,000,000 lines"
    show(f"{label}: the whole command", seconds, "s")
    show(f"{label}: peak memory", peak, "GB", at_most=2)
    saving = 100 * (1 - distance["search"] / distance["frequency"])
    show(f"{label}: search against frequency", saving, "% shorter")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        warm_up(Path(scratch))
        for benchmark in (retail, foodmart):
            if SHARED.is_dir():
                benchmark(Path(scratch))
            else:
                skip(benchmark.__name__, "../shared is absent")
        full = "--full" in sys.argv
        moves(Path(scratch), full and SHARED.is_dir())
        if full and SHARED.is_dir():
            carts()
        large(Path(scratch))
