"""What a slotting costs on some orders, through the same engine as `compare`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from pickstats.compiled import kernel
from pickstats.engine import Measures, Policy, evaluate
from pickstats.routing import pick_order
from pickstats.selection.choose import choose
from pickstats.slotting.assignment import Assignment
from pickstats.slotting.history import History
from pickstats.slotting.problem import Problem
from pickstats.warehouse.picklists import PickLists, Stops


class Picking:
    """The tours that pick some orders, by default as the problem's pickers walk single ones.

    With `zone`, an order is picked in one part for each zone that it needs.
    """

    def __init__(
        self,
        problem: Problem,
        assignment: Assignment,
        orders: History,
        zone: np.ndarray | None = None,
        policy: Policy | None = None,
    ) -> None:
        self._problem, self._policy = problem, policy or problem.policy
        slots, in_turn = problem.slots, self._policy.selection.strategy == "given"
        lists, facing = problem.contents.pick_lists(
            slots, problem.held, assignment, orders, in_turn
        )
        self._first_part = np.arange(len(orders))
        if zone is not None:
            part = orders.order * (zone.max() + 1) + zone[orders.product]
            lines = np.argsort(part, kind="stable")
            offsets = np.r_[np.flatnonzero(np.diff(part[lines], prepend=-1)), len(lines)]
            self._first_part = np.searchsorted(offsets, orders.offsets[:-1])
            demand, first, end = (values[lines] for values in lists[1:4])
            lists = PickLists(offsets, demand, first, end, lists.stock)
        result = evaluate(
            slots.layout, lists, [self._policy], orders=orders.facts, keep_trails=True
        )
        self._found, trail = result.measures, result.trails[0]
        self.stops: Stops = trail.stops(lists.stock)
        self._picked = assignment.where(facing[trail.row])

    @cached_property
    def measures(self) -> Measures:
        """Each order's locations, distance, time and tours, and its distance in two parts.

        Shipping is the walk between the depot and a tour's two outermost aisles.
        """
        slots, layout = self._problem.slots, self._problem.slots.layout
        parts = {name: self._found[name][0] for name in ("locations", "distance", "time")}
        if layout.is_plain:
            across, starts = slots.x[self._picked.slot] - layout.depot_x, self.stops.offsets[:-1]
            left, right = np.minimum.reduceat(across, starts), np.maximum.reduceat(across, starts)
            shipping = self._shared(np.abs(left) + np.abs(right) + 2 * layout.depot_offset)
            parts["picking_distance"] = parts["distance"] - shipping
            parts["shipping_distance"] = shipping
        parts["tours"] = self._shared(np.ones(len(self.stops.offsets) - 1))
        return {name: self._by_order(values) for name, values in parts.items()}

    @property
    def cost(self) -> float:
        """The mean, for an order, of the measure that slotting aims at."""
        return float(self.measures[self._problem.aim].mean())

    @cached_property
    def violations(self) -> np.ndarray:
        """For each order, the pairs of picks on one tour of which the heavier is picked later.

        At one stop the picker takes the heavier first. Products with no weight are not counted.
        """
        slots, stops, weight = self._problem.slots, self.stops, self._problem.listed("weight")
        distinct = np.unique(weight[~np.isnan(weight)])
        rank = np.where(np.isnan(weight), 0, np.searchsorted(distinct, weight) + 1)
        rank = rank[self._picked.product]
        walked = pick_order(slots.layout, self._policy.routing, stops)
        new_stop = np.diff(slots.place[self._picked.slot[walked]], prepend=-1) != 0
        new_stop[stops.offsets[:-1]] = True
        walked = walked[np.lexsort((-rank[walked], np.cumsum(new_stop)))]
        counts = np.zeros(len(stops.offsets) - 1)
        _count_rises(stops.offsets, rank[walked], np.zeros(len(distinct) + 1, np.int64), counts)
        return self._by_order(self._shared(counts))

    @property
    def tour(self) -> np.ndarray:
        """With batching, each order's tour, counted from 0."""
        return self._found["tour"][0].astype(np.int64)

    def _shared(self, by_tour: np.ndarray) -> np.ndarray:
        """Share a measure among the orders of each batch, as its distance is shared."""
        if not self._policy.batching:
            return by_tour
        tour, part = self.tour, self._found["distance"][0] + 1e-300
        return by_tour[tour] * (part / np.bincount(tour, part)[tour])

    def _by_order(self, by_part: np.ndarray) -> np.ndarray:
        return np.add.reduceat(by_part, self._first_part)


def fitted_cost(problem: Problem, assignment: Assignment) -> float:
    """Score a slotting as the results will, on the fitted lines that are in stock now."""
    orders = problem.history.only(problem.in_stock)
    return Picking(problem, assignment, orders).cost if len(orders) else 0.0


def running_down(
    problem: Problem, pair: Sequence[Assignment], orders: History, policy: Policy
) -> float:
    """Return the percentage that the second slotting saves if no slot is refilled.

    Both hold the same units, so both pick the same.
    """

    def cost(assignment: Assignment) -> float:
        slots, held = problem.slots, problem.held
        lists, _ = problem.contents.pick_lists(slots, held, assignment, orders, False, False)
        found = evaluate(slots.layout, lists, [policy], orders=orders.facts, deplete=True)
        return found.measures[problem.aim].sum()

    before, after = map(cost, pair)
    return 100 * (1 - after / before) if before else np.nan


def visits(problem: Problem, assignment: Assignment, orders: History) -> tuple[np.ndarray, ...]:
    """Return the order and the facing of each visit that single orders pay to a slot."""
    if problem.in_turn:
        return orders.order, assignment.facing_of_lines(orders)
    slots, policy = problem.slots, quick(problem.policy)
    lists, facing = problem.contents.pick_lists(slots, problem.held, assignment, orders, False)
    picks = choose(slots.layout, lists, policy.selection, policy.routing).picks
    pairs = pd.unique(orders.order[picks.line] * len(assignment) + facing[picks.row])
    return np.divmod(pairs, len(assignment))


def quick(policy: Policy) -> Policy:
    """Return a policy that picks much the same, with a search in place of the exact selection."""
    if policy.selection.strategy != "optimal":
        return policy
    return replace(policy, selection=replace(policy.selection, strategy="search"))


@kernel
def _count_rises(offsets: np.ndarray, rank: np.ndarray, tree: np.ndarray, out: np.ndarray) -> None:
    """Count each tour's pairs of rising rank, with a Fenwick tree. A rank of 0 is passed over."""
    for tour in range(len(out)):
        picks = rank[offsets[tour] : offsets[tour + 1]]
        for pick in picks:
            lighter = pick - 1
            while lighter > 0:
                out[tour] += tree[lighter]
                lighter -= lighter & -lighter
            _tally(tree, pick, np.int64(1))
        for pick in picks:
            _tally(tree, pick, np.int64(-1))


@kernel
def _tally(tree: np.ndarray, rank: int, change: np.int64) -> None:
    while 0 < rank < len(tree):
        tree[rank] += change
        rank += rank & -rank
