"""The event loop against a plain model, queueing theory and the engine."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pickstats
from tests.replay.plain import TIME, ZERO, Model, at, warehouse

PUT_AWAYS = ["closest-open", "same-place", "class-based", "random"]


def seconds(dates):
    return (dates - ZERO).dt.total_seconds().to_numpy()


def slot_sizes(capacity):
    return pd.DataFrame({"sku": [f"P{number}" for number in range(8)], "slot_capacity": capacity})


@pytest.mark.parametrize("put_away", PUT_AWAYS[:2])
@pytest.mark.parametrize(
    ("seed", "selection", "pickers", "shift", "capacity"),
    [
        (1, "fifo", 1, (8, 9), 20),
        (2, "nearest", 2, (6, 14), math.inf),
        (3, "nearest", 3, (0, 24), 9),
    ],
)
def test_a_plain_simpy_model_gives_the_same_events(
    seed, selection, put_away, pickers, shift, capacity
):
    tables = warehouse(seed)
    plain = Model(tables, selection, put_away, pickers, [3600 * hour for hour in shift], capacity)
    run = pickstats.replay(
        **tables,
        products=slot_sizes(capacity) if capacity < math.inf else None,
        selection=selection,
        routing="return",
        put_away=put_away,
        pickers=pickers,
        shift="{}:00-{}:00".format(*shift),
    )
    results, moves = run.results, run.put_aways
    times = seconds(results["started"]), seconds(results["finished"])
    found = zip(*times, results["distance"], results["shortage"], strict=True)
    assert dict(zip(results["order"].astype(int), found, strict=True)) == plain.tours
    moves = moves.assign(placed=seconds(moves["placed"]))
    moves = moves[["placed", "sku", "quantity", "aisle", "position", "side"]]
    assert list(moves.itertuples(index=False, name=None)) == plain.moves[: len(moves)]
    evening = ["units_in_stock", "slots_used", "mean_age", "expired_units", "units_at_dock"]
    np.testing.assert_allclose(run.days[evening], plain.evenings)
    walks = 2 * (3 * (moves["aisle"] - 1) + moves["position"])
    assert run.days["put_away_hours"].sum() == pytest.approx((2 * walks + 120).sum() / 3600)


@settings(max_examples=6)
@given(
    seed=st.integers(0, 10**6),
    reorder=st.booleans(),
    capacity=st.sampled_from([7, 25, 1000]),
    batching=st.booleans(),
)
def test_units_slots_and_pickers_are_all_accounted_for(seed, reorder, capacity, batching):
    tables = warehouse(seed, days=8, orders=60)
    receipts = None if reorder else tables["receipts"]
    run = pickstats.replay(
        **tables | {"receipts": receipts},
        products=slot_sizes(capacity),
        put_away=PUT_AWAYS,
        pickers=2,
        on_time=0,
        shift="08:00-08:30",
        seed=seed,
        **{"batching": "fifo", "capacity": "orders=3", "wave": "12h"} if batching else {},
    )
    for put_away, days in run.days.groupby("put_away"):
        change = days["units_received"] - days["units_picked"] - days["expired_units"]
        held = days["units_in_stock"] + days["units_at_dock"]
        assert (tables["stock"]["quantity"].sum() + change.cumsum() == held).all()
        results = run.results[run.results["put_away"] == put_away]
        picked = tables["orders"]["quantity"].sum() - results["shortage"].sum()
        assert days["units_picked"].sum() == picked
        assert (days["slots_used"] <= 30).all()
        assert (run.put_aways["quantity"] <= capacity).all()
        tours = results.groupby("tour").agg(
            {"picker": "max", "started": "max", "finished": "max", "time": "sum"}
        )
        np.testing.assert_allclose(
            seconds(tours["finished"]) - seconds(tours["started"]), tours["time"]
        )
        for _, own in tours.sort_values(["started", "finished"]).groupby("picker"):
            assert (seconds(own["started"])[1:] >= seconds(own["finished"])[:-1]).all()
        assert (results["started"] >= results["released"]).all()
        assert (results["started"].dt.strftime("%H:%M").between("08:00", "08:29")).all()
    if not reorder:
        assert days["units_received"].sum() == receipts["quantity"].sum()


@pytest.mark.parametrize("put_away", ["closest-open", "class-based", "random"])
def test_no_slot_takes_a_second_delivery_while_it_holds_one(put_away):
    tables = warehouse(5, deliveries=9, aisles=4)
    tables["orders"]["sku"], tables["stock"]["expires"] = "unknown", ZERO + pd.Timedelta(days=99)
    del tables["receipts"]["expires"]
    run = pickstats.replay(**tables, products=slot_sizes(12), put_away=put_away)
    slots = pd.concat([tables["stock"], run.put_aways])[["aisle", "position", "side"]]
    assert len(slots) == 40 and not slots.duplicated().any()
    assert run.days["units_at_dock"].iloc[-1] > 0
    assert any("waited at the dock" in notice for notice in run.notices)


def poisson_orders(count, gap, pickers):
    random = np.random.default_rng(7)
    product = random.integers(20, size=count)
    stock = pd.DataFrame({"sku": range(20), "aisle": 1, "position": range(1, 21), "quantity": 1e9})
    dates = at(np.round(random.exponential(gap, count).cumsum()))
    orders = pd.DataFrame({"order": range(count), "sku": product, "quantity": 1, "date": dates})
    layout = {"aisles": 1, "positions": 20}
    run = pickstats.replay(layout, orders, stock, pickers=pickers, reorder=False, on_time=0)
    return run.results


def test_waits_follow_the_recursion_of_kiefer_and_wolfowitz():
    results = poisson_orders(3000, 19, 3)
    work, waits = np.zeros(3), []
    gaps = np.diff(seconds(results["released"]), append=0)
    for service, gap in zip(results["time"], gaps, strict=True):
        waits.append(work[0])
        work = np.sort(np.maximum(work + np.array([service, 0, 0]) - gap, 0))
    assert max(waits) > 100 and results["wait"].tolist() == waits


def test_one_picker_agrees_with_pollaczek_khinchine_and_little():
    results = poisson_orders(100_000, 80, 1)
    service = 4.0 * np.arange(1, 21) + 10
    expected = np.mean(service**2) / 80 / (2 * (1 - service.mean() / 80))
    assert results["wait"].mean() == pytest.approx(expected, rel=0.04)
    released, started = seconds(results["released"]), seconds(results["started"])
    looks = np.arange(0.5, released[-1], 37)
    queue = np.searchsorted(released, looks) - np.searchsorted(started, looks)
    assert queue.mean() == pytest.approx(results["wait"].mean() / 80, rel=0.02)


def assert_as_compare(tables, **options):
    run = pickstats.replay(**tables, reorder=False, **options)
    for selection, found in run.results.groupby("selection"):
        # One at a time, since `compare` cuts several to the work that all of them do.
        expected = pickstats.compare(
            **tables, **options | {"selection": selection}, deplete=True
        ).results
        for measure in ("locations", "distance", "time", "shortage"):
            np.testing.assert_allclose(found[measure], expected[measure], err_msg=selection)
        assert found["shortage"].any() and not found["wait"].any()


def draining(seed, **sizes):
    tables = warehouse(seed, orders=60, **sizes)
    del tables["receipts"]
    tables["stock"]["level"] = np.arange(len(tables["stock"])) % 3 + 1
    tables["layout"]["time"] = TIME | {"per_level": [0, 5, 9]}
    return tables


def test_with_no_supply_and_no_waiting_it_is_compare_with_deplete():
    names = "benchmark,fefo:topsis,fewest-aisles:gdm,partial-units:strict,lowest"
    assert_as_compare(draining(4), selection=names, routing="s-shape,as-listed,optimal")


def test_a_named_lot_expires_as_one_as_it_does_in_compare():
    tables = draining(8)
    for name, lots in (("stock", ["a", "b", "a"]), ("orders", ["", "", "a"])):
        tables[name]["lot"] = np.resize(lots, len(tables[name]))
    assert_as_compare(tables, selection="fefo,nearest", routing="return")


def test_the_joint_search_is_replayed_as_it_is_compared():
    assert_as_compare(draining(5), selection="search", routing="return")


def test_batches_are_replayed_as_they_are_compared():
    tables = draining(6)
    tables["orders"] = tables["orders"].drop(columns=["priority", "due"])
    del tables["stock"]["expires"]
    tables["orders"]["date"] = tables["orders"]["date"].dt.normalize()
    options = {"batching": "single,fifo", "capacity": "orders=3", "routing": "return"}
    options["selection"] = "fifo"
    found = pickstats.replay(**tables, reorder=False, **options).results
    for batching in ("single", "fifo"):
        expected = pickstats.compare(**tables, deplete=True, **options | {"batching": batching})
        own = found[found["batching"] == batching]
        np.testing.assert_allclose(own["distance"], expected.results["distance"])
        assert own["tour"].tolist() == expected.results["tour"].tolist()
        assert own["wave"].tolist() == expected.results["wave"].tolist()


@pytest.mark.parametrize("routing", ["optimal", "by-code"])
def test_a_graph_is_replayed_as_it_is_compared(routing):
    names = ["D", "A10", "A9", "B2", "B1", "C1"]
    layout = {
        "nodes": {"node": names, "x": [0, 0, 0, 4, 4, 9], "y": [0, 3, 8, 8, 2, 2]},
        "paths": {"from": ["D", "A10", "A9", "B2", "B1", "B1"], "to": [*names[1:], "D"]},
        "depot": {"node": "D"},
    }
    tables = draining(7)
    stock = tables["stock"].drop(columns=["aisle", "position", "side", "level"])
    stock["location"] = np.resize(names[1:], len(stock))
    assert_as_compare(
        tables | {"layout": layout, "stock": stock}, selection="nearest", routing=routing
    )
