import numpy as np
import pandas as pd
import pytest

from pickstats import slot
from pickstats.slotting.cycles import handier_cycles
from pickstats.slotting.moves import Moves
from pickstats.slotting.scoring import fitted_cost
from tests.slotting.samples import SLOT, contents, layout, orders_of, rows_of, warehouse


def carry_out(standing, moves):
    """Follow a list of moves as a worker would, who can hold one parked product."""
    standing, parked = dict(standing), None
    for move in moves.to_dict("records"):
        origin, target = (tuple(move[end + name] for name in SLOT) for end in ("from_", "to_"))
        action, sku = move["action"], move["sku"]
        if action in ("move", "park", "merge"):
            assert standing.pop(origin) == sku
        if action == "park":
            assert parked is None
            parked = sku
        elif action == "merge":
            assert standing[target] == sku
        else:
            assert target not in standing
            standing[target] = sku
        if action == "unpark":
            assert parked == sku
            parked = None
    assert parked is None
    return standing


@pytest.mark.parametrize("seed", range(6))
def test_moves_can_be_carried_out_and_lose_no_stock(seed):
    floor = layout(4, 4 + seed % 2)
    orders, products, stock = warehouse(floor, seed, spare_slots=8)
    if seed % 2:  # Products gain and lose slots, and one has no stock yet.
        products["slots"] = np.random.default_rng(seed).choice([1, 1, 1, 2], len(products))
        stock = stock[stock["sku"] != "P03"]
    run = slot(floor, orders, products, stock, method="current,random,frequency", seed=seed)
    assert set(run.moves["action"]) >= ({"merge", "fill"} if seed % 2 else {"park", "unpark"})
    for method in ("random", "frequency"):
        goal = contents(rows_of(run.assignment, method))
        assert carry_out(contents(stock), rows_of(run.moves, method)) == goal
        after = run.stock(method)
        assert contents(after.drop_duplicates(SLOT)) == goal
        units = after.groupby("sku")["quantity"].sum()
        assert units[units > 0].to_dict() == stock.groupby("sku")["quantity"].sum().to_dict()
        curve = run.saving_by_moves(method)
        assert curve["steps"].iloc[[0, -1]].tolist() == [0, len(rows_of(run.moves, method))]
        means = run.savings.set_index("method")["distance"]
        assert curve["distance"].iloc[[0, -1]].tolist() == pytest.approx(
            means[["current", method]].tolist()
        )


def test_the_move_that_saves_most_comes_first():
    orders = orders_of(*["a"] * 5, *["b"] * 4, *["c"] * 3)
    stock = pd.DataFrame({"sku": list("abc"), "aisle": [2, 4, 3], "position": 3})
    run = slot(layout(), orders, stock=stock, method="frequency", holdout=0)
    assert run.moves["sku"].tolist() == list("bac")


def test_nothing_is_moved_merely_across_the_aisle():
    stock = pd.DataFrame({"sku": ["a", "b"], "aisle": 1, "position": 1, "side": ["R", "L"]})
    run = slot(layout(), orders_of("a", "ab"), stock=stock, method="frequency", holdout=0)
    assert run.moves.empty
    assert run.assignment["side"].tolist() == ["R", "L"]


def test_without_stock_every_slot_is_filled_busiest_first():
    run = slot(layout(), orders_of("ab", "b", "bc", "c"), method="frequency", holdout=0)
    assert carry_out({}, run.moves) == contents(run.assignment)
    assert run.moves["sku"].tolist() == list("bca")


def test_a_beginning_of_the_searchs_list_is_nearly_as_good_as_that_many_chosen_moves():
    floor = layout(6, 6)
    orders, _, stock = warehouse(floor, products=56, orders=200)
    options = {"stock": stock, "method": "current,search", "holdout": 0, "budget": 0.2}
    run = slot(floor, orders, **options)
    moves, now = run.moves_to("search"), run.savings["distance"][0]
    for most in (1, 2, 3, 5, 10, 15, 25, 35):
        chosen = slot(floor, orders, max_moves=most, **options).savings["saving"][1]
        there = moves.after(most)
        assert now - fitted_cost(run._problem, there) > 0.8 * chosen > 0
    goal = contents(rows_of(run.assignment, "search"))
    assert len(run.direct_moves) < len(run.moves)
    assert carry_out(contents(stock), run.moves) == goal
    assert carry_out(contents(stock), run.direct_moves) == goal


@pytest.fixture(scope="module")
def full():
    """A warehouse with no free slot, and the search's list for it."""
    orders, _, stock = warehouse(layout(6, 6), products=72, orders=200)
    options = {"stock": stock, "method": "current,search", "holdout": 0, "budget": 0.2}
    return orders, options, slot(layout(6, 6), orders, **options, orders_per_day=200, horizon=4)


def test_with_no_free_slot_a_beginning_of_the_list_is_nearly_as_good_too(full):
    orders, options, run = full
    moves, now = run.moves_to("search"), run.savings["distance"][0]
    for most in (2, 4, 6, 10, 20, 40):
        chosen = slot(layout(6, 6), orders, max_moves=most, **options)
        assert chosen.moves["action"].isin(["move", "park"]).sum() <= most
        saved = now - fitted_cost(run._problem, moves.after(most))
        assert saved > 0.8 * chosen.savings["saving"][1] > 0


def test_work_can_stop_at_any_step_by_putting_down_what_is_parked(full):
    _, options, run = full
    moves, problem = run.moves_to("search"), run._problem
    assert moves.pauses[1] > 4  # One product stays parked through several swaps.
    for count in range(1, 30):
        steps = run.moves[:count]
        if count not in moves.pauses:
            down = {f"to_{name}": steps[f"from_{name}"].iloc[-1] for name in SLOT}
            down |= {"action": "unpark", "sku": steps["sku"][steps["action"] == "park"].iloc[-1]}
            steps = pd.DataFrame([*steps.to_dict("records"), down])
        there = moves.after(count)
        table = problem.slots.table(there.slot).assign(sku=problem.skus[there.product])
        assert carry_out(contents(options["stock"]), steps) == contents(table)


def test_putting_down_costs_a_step_and_the_answer_says_how(full):
    run = full[2]
    curve, best = run.saving_by_moves("search"), run.payback["best_steps"][0]
    parked = ~curve["steps"].isin(run.moves_to("search").pauses)
    assert curve["move_hours"].tolist() == pytest.approx(((curve["steps"] + parked) / 12).tolist())
    assert parked[curve["steps"] == best].item()
    sku = run.moves[:best].query("action == 'park'")["sku"].iloc[-1]
    assert f"After step {best}, put the parked {sku} in the slot that" in run.answer


def test_an_idle_product_makes_way_in_one_step_and_is_not_parked():
    """Both slots by the depot hold idle products, and the only empty ones are in aisle 2."""
    stock = pd.DataFrame({"sku": list("xya"), "aisle": [1, 1, 2], "position": 1})
    options = {"method": "current,search", "holdout": 0, "budget": 0.05}
    run = slot(layout(2, 1), orders_of(*"aaa"), stock=stock, **options)
    assert run.moves["action"].tolist() == ["move", "move"]
    assert run.moves["to_aisle"].tolist() == [2, 1] and run.moves["sku"][1] == "a"


@pytest.mark.parametrize(("longest", "steps"), [(3, 6), (4, 5)])
def test_two_swaps_become_one_cycle_if_it_may_be_that_long(longest, steps):
    stock = pd.DataFrame({"sku": list("xyab"), "aisle": [1, 1, 2, 3], "position": 1})
    stock = pd.concat([stock, stock[2:].assign(sku=["v", "w"])], ignore_index=True)
    run = slot(layout(3, 1), orders_of("a", "b"), stock=stock, method="current", holdout=0)
    problem, held = run._problem, run._problem.held
    swapped, (a, b, x, y) = held.slot.copy(), problem.skus.get_indexer(list("abxy"))
    swapped[[a, b, x, y]] = swapped[[x, y, a, b]]
    goal = handier_cycles(problem, held, held.at(swapped), np.ones(6, np.int64), longest)
    assert len(Moves(problem, [goal]).steps) == steps
    assert fitted_cost(problem, goal) == 2


@pytest.mark.parametrize("longest", [4, 7, 11])
def test_a_long_cycle_is_cut_so_that_work_can_stop(longest):
    orders, _, stock = warehouse(layout(), products=40)
    problem = slot(layout(), orders, stock=stock, method="current", holdout=0)._problem
    goal = problem.held.at(np.roll(problem.held.slot, 1))
    goal = handier_cycles(problem, problem.held, goal, np.ones(40, np.int64), longest)
    moves = Moves(problem, [goal])
    assert len(moves.steps) > 30 and np.diff(moves.pauses).max() <= longest + 1


@pytest.mark.parametrize("seed", range(4))
def test_the_searchs_list_fills_each_new_slot_once(seed, monkeypatch):
    if seed % 2:  # The search from scratch takes over, whatever it gains.
        monkeypatch.setattr("pickstats.slotting.search._WORTH_IT", (-1, 0))
    orders, products, stock = warehouse(layout(), seed, spare_slots=4)
    products["slots"] = np.random.default_rng(seed).choice([1, 1, 1, 2], len(products))
    stock = stock[~stock["sku"].isin(["P03", "P04"])]
    run = slot(layout(), orders, products, stock, method="search", holdout=0, budget=0.05)
    assert carry_out(contents(stock), run.moves) == contents(run.assignment)
    units = run.stock().groupby("sku")["quantity"].sum()
    assert units[units > 0].to_dict() == stock.groupby("sku")["quantity"].sum().to_dict()


def test_the_search_can_end_where_it_would_without_stock(monkeypatch):
    monkeypatch.setattr("pickstats.slotting.search._WORTH_IT", (-1, 0))
    orders, _, stock = warehouse(layout())
    options = {"method": "search", "holdout": 0, "budget": 0.05}
    free, staged = (slot(layout(), orders, stock=held, **options) for held in (None, stock))
    assert staged.savings["distance"][0] == pytest.approx(free.savings["distance"][0], rel=0.02)


@pytest.mark.parametrize(("time", "hours"), [({}, 1 / 12), ({"per_move": 900}, 1 / 4)])
def test_moves_cost_hours_and_only_those_that_pay_are_recommended(time, hours):
    """At 100 orders a day, moving a saves 0.99 hours a day, and moving b 12 seconds."""
    stock = pd.DataFrame({"sku": ["a", "b"], "aisle": [4, 1], "position": [1, 4]})
    options = {"method": "current,frequency", "holdout": 0, "orders_per_day": 100, "horizon": 10}
    run = slot(layout(time=time), orders_of(*"a" * 99, "b"), stock=stock, **options)
    cost, daily = run.payback.iloc[0], 0.99 + 12 / 3600
    assert (cost["steps"], cost["best_steps"]) == (2, 1)
    assert cost["move_hours"] == pytest.approx(2 * hours)
    assert cost["payback_days"] == pytest.approx(2 * hours / daily)
    assert cost["best_net_hours"] == pytest.approx(9.9 - hours)
    assert ("assumed" in run.answer) == (not time)
    longer = slot(
        layout(time=time), orders_of(*"a" * 99, "b"), stock=stock, **options | {"horizon": 90}
    )
    assert longer.payback["best_steps"][0] == 2
