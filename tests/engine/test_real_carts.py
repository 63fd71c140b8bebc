"""Batches that the orders name are never passed over in silence."""

import numpy as np
import pandas as pd
import pytest

import pickstats
from pickstats.engine.carts import batchings_from
from pickstats.files import read_layout
from pickstats.slotting.inputs import Setup, read_inputs

LAYOUT = {"aisles": 8, "positions": 10}
WARNING, NOTICE = "not measured against today's tours", "looks like picking batches"
SKU = np.random.default_rng(1).integers(24, size=360)
ORDERS = pd.DataFrame({"order": np.arange(120).repeat(3), "sku": SKU})
STOCK = pd.DataFrame({"sku": range(24), "aisle": np.arange(24) % 8 + 1, "position": 3})
CART = ORDERS["order"] // 6


def compare(orders, stock=STOCK, **options):
    return pickstats.compare(LAYOUT, orders, stock, routing="s-shape", **options)


def noticed(run):
    return sum(NOTICE in notice for notice in run.notices)


@pytest.mark.parametrize("header", ["batch", "Pick Batch", "Cart No"])
def test_carts_that_no_policy_follows_are_in_the_headline(header):
    orders = ORDERS.assign(**{header: CART})
    run = compare(orders, batching="single,fifo", capacity="orders=6")
    assert WARNING in run.answer
    assert "--batching given,single,fifo" in run.answer
    assert noticed(run) == noticed(compare(orders)) == 1
    assert noticed(pickstats.plan(LAYOUT, orders, STOCK, routing="s-shape")) == 1


def test_another_baseline_gets_the_saving_over_the_real_carts_too():
    orders, options = ORDERS.assign(batch=CART), {"capacity": "orders=12"}
    run = compare(orders, batching="single,given,fifo", **options)
    walked = run.results.groupby("batching")["distance"].sum()
    saved = 100 * (1 - walked["fifo"] / walked["given"])
    assert f"Against those batches, pickers walk {saved:.1f}% less" in run.answer
    assert "--baseline given" in run.answer
    remedied = compare(orders, batching="single,given,fifo", baseline="given", **options)
    assert WARNING not in remedied.answer
    assert not noticed(remedied)


@pytest.mark.parametrize(
    ("orders", "stock", "columns"),
    [
        (ORDERS.assign(batch=ORDERS["order"]), STOCK, {}),
        (ORDERS.assign(batch=7), STOCK, {}),
        (ORDERS.assign(batch=""), STOCK, {}),
        (ORDERS.assign(batch=SKU // 2), STOCK, {}),
        (ORDERS.assign(order=range(360), batch=SKU), STOCK, {}),
        (ORDERS.assign(batch=CART), STOCK.assign(lot=3), {}),
        (ORDERS.assign(batch=CART), STOCK, {"batch": ""}),
    ],
    ids=["unshared", "constant", "empty", "by line", "by product", "the stock's lots", "disowned"],
)
def test_other_columns_of_that_name_are_not_carts(orders, stock, columns):
    run = compare(orders, stock, columns=columns)
    assert WARNING not in run.answer
    assert not noticed(run)


@pytest.mark.parametrize(("batching", "unused"), [(None, True), ("given", False)])
def test_slotting_knows_of_unused_batches(batching, unused):
    sources = {"orders": ORDERS.assign(batch=CART), "test_orders": None, "stock": STOCK}
    setup = Setup(None, "s-shape", batchings_from(batching), False, 0, 1, None, 0, 10)
    with pickstats.feedback.collect_notices() as notices:
        inputs = read_inputs(read_layout(LAYOUT), sources, setup, True, {})
    assert inputs.unused_batches == unused == any(NOTICE in notice for notice in notices)
