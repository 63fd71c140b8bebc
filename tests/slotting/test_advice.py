"""What the answer tells its reader to do, and whether its figures are those of doing that."""

import numpy as np
import pandas as pd
import pytest

import pickstats
from pickstats import slot
from pickstats.slotting.advice import best_advice
from tests.slotting.samples import SLOT, contents, layout, orders_of, warehouse
from tests.slotting.test_moves import carry_out


def walked(floor, orders, stock, **options):
    options = {"selection": "nearest:strict", "routing": "s-shape"} | options
    return pickstats.compare(floor, orders, stock, **options).results["distance"].mean()


def test_the_headline_has_the_saving_of_the_steps_that_it_advises():
    floor = layout(6, 6)
    orders, _, stock = warehouse(floor, products=56, orders=200)
    options = {"holdout": 0, "budget": 0.05, "orders_per_day": 200, "horizon": 4}
    run = slot(floor, orders, stock=stock, method="current,frequency,search", **options)
    advice = run.advice
    assert advice.net_hours == run.payback["best_net_hours"].max() and not advice.whole
    steps = run.moves.query("method == @advice.method")[: advice.steps]
    standing = carry_out(contents(stock), steps)
    after = pd.DataFrame([(*at, sku) for at, sku in standing.items()], columns=[*SLOT, "sku"])
    saving = 100 * (1 - walked(floor, orders, after) / walked(floor, orders, stock[[*SLOT, "sku"]]))
    assert run.answer.startswith(f"Take the first {advice.steps} steps listed for {advice.method}")
    assert run.answer.split("%")[0].endswith(f"{saving:.1f}")
    assert "new orders will save less" in run.answer


@pytest.mark.parametrize(
    ("direct", "expected"), [(90, ("frequency", 10, False)), (40, ("search", 40, True))]
)
def test_the_advice_goes_by_net_hours_and_not_by_the_saving(direct, expected):
    """A step takes an hour. In full, search gains 100 hours, less its 120 or its direct steps."""
    payback = pd.DataFrame(
        [
            ("search", 120, 120, 1, -20, 20, 20, 0.5, 30),
            ("frequency", 80, 80, 0.9, 10, 10, 10, 0.5, 40),
        ],
        columns=[
            "method",
            "steps",
            "move_hours",
            "hours_per_day",
            "net_hours",
            "best_steps",
            "best_move_hours",
            "best_hours_per_day",
            "best_net_hours",
        ],
    )
    assert best_advice(payback, {"search": direct}, 1)[:3] == expected
    assert best_advice(payback.assign(best_net_hours=0), {}, 1) is None


def test_a_saving_that_rests_on_refilling_an_empty_slot_is_hedged():
    """The product's empty slot takes the place by the depot, and its units stay far away."""
    stock = pd.DataFrame({"sku": "a", "aisle": [3, 4], "position": 4, "quantity": [0, 900]})
    orders, options = orders_of(*"a" * 60), {"holdout": 0, "budget": 0.05}
    run = slot(
        layout(),
        orders,
        stock=stock,
        method="current,search",
        selection="nearest:strict",
        **options,
    )
    before, after = (
        walked(layout(), orders, held, deplete=True) for held in (stock, run.stock("search"))
    )
    assert run.saving_without_refills() == pytest.approx(100 * (1 - after / before))
    assert run.answer.startswith("If slots are refilled as they empty, make")


@pytest.mark.parametrize("holdout", [0, 0.25])
def test_neither_a_stray_date_nor_a_day_cut_in_two_counts_as_a_whole_day(holdout):
    days = np.r_[np.arange(10).repeat(40), 10]
    orders = orders_of(*"a" * len(days))
    orders["date"] = pd.Timestamp("2025-03-03") + pd.to_timedelta(days, "D")
    run = slot(layout(), orders, method="frequency", holdout=holdout)
    assert run.scale.daily_orders(run.inputs) == pytest.approx(40, rel=0.02)
    assert any("such as 2025-03-13" in notice for notice in run.notices)


def test_a_baseline_that_wins_but_is_not_in_place_has_its_moves_costed():
    stock = pd.DataFrame({"sku": ["a"], "aisle": 4, "position": 4})
    run = slot(layout(), orders_of(*"a" * 80), stock=stock, method="frequency,current", holdout=0)
    assert run.answer.startswith("Go by stock-frequency.csv") and "1 step" in run.answer


def test_advice_for_single_orders_is_not_given_to_a_warehouse_that_picks_in_carts():
    stock = pd.DataFrame({"sku": list("ab"), "aisle": 4, "position": [3, 4]})
    orders = orders_of(*"ab" * 60).assign(batch=np.arange(120) // 6)
    options = {"stock": stock, "method": "current,frequency", "holdout": 0}
    alone = slot(layout(), orders, **options).answer
    assert alone.startswith("Not for the carts") and "--batching given" in alone
    assert "--batching given" not in slot(layout(), orders, batching="given", **options).answer
