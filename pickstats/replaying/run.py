"""One policy's replay, a day at a time. The kernels do the day; the evening's work is done here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pickstats.engine import Policy
from pickstats.engine.times import Times
from pickstats.engine.tours import form_tours, merge
from pickstats.engine.waves import Waves
from pickstats.replaying import tours as loop
from pickstats.replaying.opening import under_rule
from pickstats.replaying.planner import Planner
from pickstats.replaying.scene import Scene
from pickstats.replaying.store import (
    CLASS_BASED,
    DAY,
    NONE,
    PUT_AWAYS,
    sort_dock,
    take_stock,
    write_off,
)
from pickstats.replaying.tours import Cart, Desk, Router
from pickstats.routing import rule_code, tour_lengths, workspace
from pickstats.routing.lengths import notify_unproven
from pickstats.routing.rules import take_doubt
from pickstats.selection.candidates import reach_of
from pickstats.selection.choose import choose
from pickstats.selection.strategies import JOINT
from pickstats.selection.taking import new_picks, new_scratch, rule_of
from pickstats.warehouse.layout import geometry_of
from pickstats.warehouse.picklists import PickLists, Stock, gathered


@dataclass(frozen=True)
class Regime:
    """A picking policy, a put-away rule, and the pickers: None if nobody waits."""

    policy: Policy
    put_away: str
    pickers: int | None


def grown(array: np.ndarray, size: int) -> np.ndarray:
    """Return an array with room for `size` entries, doubled if it lacks it."""
    if len(array) >= size:
        return array
    larger = np.zeros(max(size, 2 * len(array)), array.dtype)
    larger.view(np.uint8)[: array.nbytes] = array.view(np.uint8)  # Far quicker than field by field.
    return larger


class Run:
    """Plays every order. `tour` then has each order's tour, and `stock` each day's figures."""

    def __init__(self, scene: Scene, regime: Regime, day_done: Callable[[int], None]) -> None:
        self.scene, self.regime, policy = scene, regime, regime.policy
        self.store = under_rule(scene.opening, PUT_AWAYS.index(regime.put_away))
        self.random = np.random.default_rng(scene.seed)
        self.times, self.unproven, self.doubtful = Times.of(scene.layout), 0, False
        self.time_limit = policy.time_limit or policy.selection.time_limit
        self.compiled = not (policy.slow or policy.selection.strategy in JOINT)
        self.coded = self.store.slots["code"].any()
        batched = policy.batching is not None and policy.batching.method != "single"
        state, count = np.zeros(1, loop.DESK)[0], len(scene.arrival)
        state["opens"], state["length"] = scene.clock.opens, scene.clock.length
        self.desk = Desk(
            state,
            np.zeros(count, loop.TOUR),
            scene.lines.copy() if batched else scene.lines,
            np.zeros(len(scene.lines), loop.PICK),
            np.zeros(count, np.int64),
            np.zeros(min(regime.pickers or 0, count)),
            scene.clock.day_off,
        )
        self._equip(64)
        self.tour = np.zeros(count, np.int64)
        self.merged: list[tuple[np.ndarray, np.ndarray]] = []  # sizes and members of tours' lines
        self.waves: Waves | None = None
        closes = np.empty(0)
        if policy.batching and batched:
            self.waves, closes = scene.waves(policy.batching)
            self._members = np.split(self.waves.arrival, np.cumsum(np.bincount(self.waves.number)))
        else:
            orders = np.argsort(scene.arrival, kind="stable")
            offsets = scene.lists.offsets
            spans = offsets[orders], offsets[orders + 1]
            self._release(orders, np.arange(count), scene.arrival[orders], *spans)
        self.stock = self._play(closes, day_done)
        if self.doubtful:
            notify_unproven(self.time_limit)

    @property
    def late(self) -> np.ndarray:
        """The seconds by which each order is finished after it is due."""
        tours = self.desk.tours
        return np.maximum((tours["started"] + tours["time"])[self.tour] - self.scene.due, 0)

    def _play(self, closes: np.ndarray, day_done: Callable[[int], None]) -> np.ndarray:
        scene, desk, state = self.scene, self.desk.state, self.store.state
        planner = Planner(len(scene.products), scene.supply, scene.clock)
        waiting = list(np.argsort(closes, kind="stable")[::-1])
        days: list[tuple[float, ...]] = []
        take_stock(self.store, 0.0)
        while (day := len(days)) < scene.days or waiting or desk["done"] < desk["known"]:
            state["now"], state["fresh"] = day * DAY, day + scene.shelf_life
            state["received"] = state["picked"] = state["expired"] = 0
            write_off(self.store)
            sort_dock(self.store)
            while waiting and (close := closes[waiting[-1]]) < (day + 1) * DAY:
                self._advance(close, np.nextafter(close, np.inf))
                self._batch(waiting.pop(), close)
            self._advance((day + 1) * DAY, (day + 1) * DAY)
            evening = *take_stock(self.store, float(day)), sort_dock(self.store), state["used"]
            days.append((state["received"], state["picked"], state["expired"], *evening))
            planner.observe(self.store, day)
            if state["rule"] == CLASS_BASED and (day < 7 or day % 7 == 6):
                planner.rezone(self.store)
            if len(new := planner.reorder(self.store, day)):
                first, state["ordered"] = state["ordered"], state["ordered"] + len(new)
                deliveries = grown(self.store.deliveries, state["ordered"])
                deliveries[first : state["ordered"]] = new
                self.store = self.store._replace(deliveries=deliveries)
            day_done(day)
        return np.array(days)

    def _advance(self, until: float, unload_until: float) -> None:
        while True:
            ends = float(until), float(unload_until)
            if self.compiled:
                found = loop.run_tours(
                    self.store, self.desk, self.cart, self.times, *ends, *self.kit
                )
            else:
                while (found := loop.next_tour(self.store, self.desk, self.cart, *ends)) >= 0:
                    self._walk(found)
            self.doubtful |= self.compiled and take_doubt(self.kit[-1].work) > 0
            if found == loop.REACHED:
                return
            self._make_room()

    def _walk(self, tour: int) -> None:
        """Do a tour of a selection that cannot be called from a kernel."""
        layout, policy, lists = self.scene.layout, self.regime.policy, self._listed(self.cart)
        picks, _, proven = choose(layout, lists, policy.selection, policy.routing, deplete=True)
        self.unproven += proven is not None and not proven.all()
        distance = tour_lengths(
            layout, [policy.routing], picks.stops(lists.stock), self.time_limit
        )[0, 0]
        picks = type(picks)(
            *(np.array(a, b.dtype) for a, b in zip(picks, self.cart.picks, strict=True))
        )
        loop.finish_tour(self.store, self.desk, self.cart, self.times, tour, picks, distance)

    def _make_room(self) -> None:
        state, old = self.desk.state, self.store.holdings
        holdings = grown(old, self.store.state["holdings"] + 1)
        holdings["chance"][len(old) :] = self.random.random(len(holdings) - len(old))
        self.store = self.store._replace(holdings=holdings)
        self.desk = self.desk._replace(picks=grown(self.desk.picks, state["picks"] + state["room"]))
        if state["room"] > len(self.cart.holding):
            self._equip(2 * int(state["room"]))

    def _equip(self, room: int) -> None:
        """Make a cart, and room to choose and route, for tours of up to `room` candidates."""
        layout, policy = self.scene.layout, self.regime.policy
        self.cart = self._cart(room)
        if self.compiled:
            routing = policy.routing
            order = loop.AS_LISTED if routing == "as-listed" else loop.BY_PLACE
            if routing == "by-code" and self.coded:
                routing, order = "as-listed", loop.BY_CODE
            stops = (
                np.empty(room, np.int32),
                np.empty(room),
                workspace(layout, routing, room, self.time_limit),
            )
            router = Router(rule_code(routing, layout), order, geometry_of(layout), *stops)
            rule, ordinal = rule_of(policy.selection)
            self.kit: tuple[Any, ...] = rule, ordinal, new_scratch(layout, rule, room), router

    def _cart(self, room: int) -> Cart:
        aisle, level, code = np.zeros((3, room), np.int32)
        y, quantity, stored, lasts, boxed, demand = np.zeros((6, room))
        stock = Stock(aisle, y, quantity, stored, lasts, boxed, aisle, level, code)
        first, end, holding = np.zeros((3, room), np.int64)
        lists = PickLists(np.zeros(2, np.int64), demand, first, end, stock)
        return Cart(lists, reach_of(self.scene.layout, stock), holding, new_picks(1, room, room))

    def _listed(self, cart: Cart) -> PickLists:
        lists = cart.lists.part(0, 1)
        codes = lists.stock.code_order[: None if self.coded else 0]
        return lists._replace(stock=lists.stock._replace(code_order=codes))

    def _batch(self, wave: int, now: float) -> None:
        """Batch a wave by where its orders would pick now. Nothing is promised to them yet."""
        scene, policy, orders = self.scene, self.regime.policy, self._members[wave]
        assert policy.batching
        offsets, numbers = gathered(scene.lists.offsets, orders)
        lines, each = scene.lines[numbers], np.arange(len(orders))
        tour = np.zeros(len(orders), np.int64)
        if policy.batching.forms:
            room = len(lines) + self.store.products["holdings"][np.unique(lines["product"])].sum()
            loop.gather(self.store, lines, cart := self._cart(int(room)))
            lists = self._listed(cart)._replace(offsets=offsets)
            picks = choose(scene.layout, lists, policy.selection, policy.routing, True).picks
            alone = Waves(tour, self.waves.names[[wave]], each)  # type: ignore[union-attr]
            wanted = lists.stock, picks, scene.orders.iloc[orders], alone, 1
            tour = form_tours(
                scene.layout, policy.routing, policy.batching, *wanted, refilled=scene.refilled
            ).tour
        # For merging, a product stands for a range of rows that its named lots lie within.
        span, named = len(scene.lines) + 1, lines["lot"] != NONE
        low = lines["product"].astype(np.int64) * span + lines["lot"] + 1
        asked = offsets, lines["demand"], low, low + np.where(named, 1, span), self.cart.lists.stock
        joined, starts, member = merge(PickLists(*asked), tour, each)
        first = self.desk.tours["end_line"][self.desk.state["known"] - 1] if self.merged else 0
        new = self.desk.lines[first : first + len(joined.demand)]
        new[:] = lines[member[starts[:-1]]]
        new["demand"] = joined.demand
        self.merged.append((np.diff(starts), numbers[member]))
        self._release(orders, tour, now, first + joined.offsets[:-1], first + joined.offsets[1:])

    def _release(
        self, orders: np.ndarray, tour: np.ndarray, time: Any, first: np.ndarray, end: np.ndarray
    ) -> None:
        """Add tours to those known. Each is as urgent as the most urgent of its orders."""
        known = self.desk.state["known"]
        new = self.desk.tours[known : known + len(first)]
        new["released"], new["first_line"], new["end_line"] = time, first, end
        new["orders"], new["priority"], new["due"] = np.bincount(tour), np.inf, np.inf
        np.fmin.at(new["priority"], tour, self.scene.priority[orders])
        np.fmin.at(new["due"], tour, self.scene.due[orders])
        self.tour[orders] = known + tour
        self.desk.state["known"] += len(new)
