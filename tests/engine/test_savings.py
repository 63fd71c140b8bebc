"""A saving is measured on equal work, rests on the right unit, and says when it could flip."""

import numpy as np
import pandas as pd
import pytest

import pickstats
from pickstats.report.decisions import steps

LAYOUT = {"aisles": 8, "positions": 10}


def located_orders(orders=120, products=24, days=None, seed=1):
    """Orders of three lines, where each product has one location."""
    random = np.random.default_rng(seed)
    sku = np.concatenate([random.choice(products, 3, replace=False) for _ in range(orders)])
    lines = pd.DataFrame({"order": np.arange(orders).repeat(3), "sku": sku, "quantity": 2})
    lines = lines.assign(aisle=sku % 8 + 1, position=sku * 7 % 10 + 1)
    if days:
        lines["date"] = pd.Timestamp("2025-03-03") + pd.to_timedelta(lines["order"] % days, "D")
    return lines


def distances(run):
    return run.summary[run.summary["measure"] == "distance"]


@pytest.mark.parametrize("deplete", [False, True])
@pytest.mark.parametrize("batching", [{}, {"batching": "fifo", "capacity": "orders=4"}])
def test_leaving_lines_unpicked_saves_nothing(deplete, batching):
    orders = located_orders()
    stock = orders.drop_duplicates("sku")[["sku", "aisle", "position"]].assign(quantity=1000)
    stock.loc[stock["aisle"] == 8, "quantity"] = 0
    stock.loc[stock["aisle"] == 7, "quantity"] = 21
    stock = stock[stock["aisle"] != 6]
    run = pickstats.compare(
        LAYOUT,
        orders,
        stock,
        selection="given,nearest",
        routing="return",
        deplete=deplete,
        **batching,
    )
    short = run.shortages["shortage"].sum()
    assert distances(run)["saving"].tolist() == [0, 0]
    assert distances(run)["fill_rate"].tolist() == pytest.approx([1, 1 - short / 720])
    assert short >= 2 * orders["aisle"].isin([6, 8]).sum()
    assert f"leaves out {short:.0f} units on {len(run.shortages)} lines" in run.answer


def test_a_tour_that_exhausts_a_product_gains_nothing_by_it():
    """Each order alone can have the far product, but on one tour only the first can."""
    orders = pd.DataFrame({"order": [1, 1, 2, 2], "sku": ["far", "near"] * 2, "quantity": 5})
    stock = pd.DataFrame(
        {"sku": ["far", "near"], "aisle": [8, 1], "position": 1, "quantity": [5, 99]}
    )
    run = pickstats.compare(
        LAYOUT, orders, stock, routing="optimal", batching="single,fifo", capacity="orders=2"
    )
    single = run.results[run.results["batching"] == "single"]
    assert single["distance"].tolist() == [46, 2]
    assert distances(run)["fill_rate"].tolist() == [1, 0.75]


def test_the_answer_says_when_running_down_changes_the_winner(example):
    options = {"selection": "fifo,nearest,fewest-aisles", "routing": "optimal"}
    full, depleted = (pickstats.compare(*example, **options, deplete=d) for d in (False, True))
    winners = [distances(run).set_index("selection")["mean"].idxmin() for run in (full, depleted)]
    assert winners == ["nearest", "fewest-aisles"]
    for run, other, winner in ((full, depleted, winners[1]), (depleted, full, winners[0])):
        saved = distances(other).set_index("selection")["saving_percent"][winner]
        assert "the winner changes" in run.answer
        assert f"({winner}), which saves {saved:.1f}%" in run.answer


@pytest.mark.parametrize(("near", "conditional"), [(2, True), (14, True), (36, False)])
def test_a_saving_that_running_down_takes_away_is_conditional(near, conditional):
    """Each product is ordered about 30 times over, and only so many units are near the depot."""
    far = pd.DataFrame({"sku": range(24), "aisle": 8, "quantity": 999, "received": "2024-01-01"})
    stock = pd.concat([far, far.assign(aisle=1, quantity=near, received="2025-01-01")])
    given = LAYOUT, located_orders(), stock.assign(position=stock["sku"] % 10 + 1)
    options = {"selection": "fifo:strict,nearest:strict", "routing": "s-shape"}
    full, depleted = (pickstats.compare(*given, **options, deplete=d) for d in (False, True))
    ours, theirs = (distances(run).iloc[1] for run in (full, depleted))
    holds = theirs["saving_low"] > 0 and theirs["saving_percent"] >= 0.75 * ours["saving_percent"]
    assert ("If locations are refilled as they empty" in full.answer) == conditional != holds
    assert ("chance" in full.answer) != (theirs["saving_low"] > 0)


def test_ample_stock_needs_no_other_case(example):
    stock = pd.read_csv(example[2]).assign(quantity=10**6)
    assert "deplete" not in pickstats.compare(*example[:2], stock, selection="fifo,nearest").answer


@pytest.mark.parametrize(
    ("days", "options", "unit", "count"),
    [
        (None, {}, "order", 120),
        (12, {}, "day", 12),
        (12, {"wave": 5}, "day", 12),
        (12, {"wave": "2d"}, "wave", 6),
        (12, {"wave": "day,2d"}, "wave", 6),
        (None, {"wave": 10}, "wave", 12),
    ],
)
def test_intervals_rest_on_the_larger_of_wave_and_day(days, options, unit, count):
    if options:
        options = options | {"batching": "single,fifo", "capacity": "orders=3"}
    run = pickstats.compare(LAYOUT, located_orders(days=days), routing="s-shape,optimal", **options)
    assert set(zip(run.summary["unit"], run.summary["units"], strict=True)) == {(unit, count)}
    assert f"from {count} {unit}s" in run.answer


@pytest.mark.parametrize(
    ("orders", "days", "says"), [(2, None, "more orders are needed"), (120, 1, "how days vary")]
)
def test_too_little_names_no_winner(orders, days, says):
    run = pickstats.compare(LAYOUT, located_orders(orders, days=days), routing="s-shape,optimal")
    assert run.answer.startswith("Too few") and says in run.answer
    assert "walks least" not in run.answer and distances(run)["saving_low"].isna().iloc[1]


def test_the_real_order_lines_rest_on_days(shared):
    folder = shared / "data" / "order-lines"
    columns = "order=OrderNumber,sku=SKU,quantity=PCS,aisle=Alley_Number,position=Cellule"
    files = folder / "layout.toml", folder / "df_lines.csv"
    row = distances(pickstats.compare(*files, routing="s-shape,optimal", columns=columns)).iloc[1]
    assert [row.saving_percent_low, row.saving_percent_high] == pytest.approx(
        [1.18, 2.04], abs=0.02
    )


def test_steps_change_one_decision_at_a_time():
    levels = [
        {
            "selection": s,
            "routing": r,
            "batching": b,
            "capacity": "" if b == "single" else "orders=8",
        }
        for s in ("fifo", "nearest")
        for r in ("s-shape", "optimal")
        for b in ("single", "fifo", "search")
    ]
    assert steps(levels, 0, 11) == [0, 1, 2, 8, 11]
    assert steps(levels, 3, 0) == [3, 0]
