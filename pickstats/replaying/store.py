"""Stock in slots: deliveries are put away, picked empty, or written off.

A holding is what one delivery put in one slot. Times are seconds and dates are days, both from the
midnight before the first order. Slots are numbered from the depot outwards.
"""

from typing import Any, NamedTuple

import numpy as np

from pickstats.compiled import inline_kernel, kernel, pasted_kernel
from pickstats.selection.taking import CRUMB

PUT_AWAYS = ("closest-open", "same-place", "class-based", "random")
CLOSEST_OPEN, SAME_PLACE, CLASS_BASED, RANDOM = range(4)
NONE, DAY = -1, 86_400.0


def record(whole: str, real: str) -> np.dtype:
    """Return a record with these whole-number and real fields."""
    fields = [(name, "i4") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


# A product's holdings form a chain from `first`, and under same-place its slots one from `home`.
# `position` counts what is in stock, at the dock and on order. `lines` and `units` are asked today.
# `soonest` is the first expiry among its holdings when stock was last taken.
PRODUCT = record("first holdings home zone row lines", "capacity position units soonest")
SLOT = record("aisle level code holdings owner next", "y walk level_seconds units")
# A holding is ranked by when it `expires`, and is kept until then or until its lot does: `lasts`.
HOLDING = record(
    "product lot slot next", "quantity boxed received expires lasts units arrived placed chance"
)
DELIVERY = record("product lot", "time quantity boxed_share received expires")
# Deliveries `dock:arrived` are here, those from `untried` on may now fit, and `arrived:ordered` are
# on their way. Stock that expires before `fresh` is written off. Storage time is counted to
# `age_to` and time to expiry from `expiry_from`; stock with no expiry date ranks as `never`.
STATE = record(
    "rule holdings dock untried arrived ordered free used",
    "now fresh age_to expiry_from never received picked expired",
)


class Store(NamedTuple):
    """The warehouse at one moment, and a record of all that was put away until then."""

    state: Any
    products: np.ndarray
    slots: np.ndarray
    free: np.ndarray  # a Fenwick tree that counts the open slots
    zones: np.ndarray  # class k has the slots zones[k]:zones[k + 1]
    holdings: np.ndarray
    deliveries: np.ndarray


def tree_of(is_open: np.ndarray) -> np.ndarray:
    """Return the Fenwick tree of these marks: node n counts the lowest-set-bit slots before n."""
    nodes, before = np.arange(len(is_open) + 1), np.r_[0, np.cumsum(is_open)]
    return before - before[nodes & (nodes - 1)]


@pasted_kernel
def _mark(store: Store, slot: int, change: int) -> None:
    store.state.free += change
    node = slot + 1
    while node < len(store.free):
        store.free[node] += change
        node += node & -node


@pasted_kernel
def _open_before(tree: np.ndarray, slot: int) -> int:
    count = 0
    while slot:
        count, slot = count + tree[slot], slot & (slot - 1)
    return count


@pasted_kernel
def _nth_open(tree: np.ndarray, skip: int) -> int:
    slot, step = 0, 1
    while step < len(tree):
        step *= 2
    while step:
        if slot + step < len(tree) and tree[slot + step] <= skip:
            slot += step
            skip -= tree[slot]
        step //= 2
    return slot


@pasted_kernel
def _slot_for(store: Store, product: Any, chance: float) -> int:
    """Return the slot that the put-away rule names, or NONE."""
    state, slots = store.state, store.slots
    best, least, home = NONE, product.capacity * (1 - CRUMB), product.home
    while home != NONE:
        if slots[home].units < least:
            best, least = home, slots[home].units
        home = slots[home].next
    if best != NONE or not state.free:
        return best
    skip = 0
    if state.rule == RANDOM:
        skip = int(chance * state.free)
    elif state.rule == CLASS_BASED:  # A full zone spills outwards, and at last inwards.
        nearer = _open_before(store.free, store.zones[product.zone])
        inside = _open_before(store.free, store.zones[product.zone + 1]) - nearer
        skip = min(nearer + int(chance * inside), state.free - 1)
    return _nth_open(store.free, skip)


@pasted_kernel
def _place(store: Store, delivery: Any, number: int) -> None:
    """Put as much of a delivery in a slot as fits."""
    state, product, slot = store.state, store.products[delivery.product], store.slots[number]
    if slot.owner == NONE:
        _mark(store, number, -1)
        if state.rule == SAME_PLACE and product.home == NONE:
            product.home, slot.owner = number, delivery.product
    units = product.capacity - slot.units
    if units >= delivery.quantity * (1 - CRUMB):
        units = delivery.quantity
    delivery.quantity -= units
    state.used += slot.holdings == 0
    slot.holdings += 1
    slot.units += units
    new = store.holdings[state.holdings]
    new.product, new.lot, new.slot = delivery.product, delivery.lot, number
    new.quantity, new.units, new.boxed = units, units, units * delivery.boxed_share
    new.received, new.expires, new.lasts = delivery.received, delivery.expires, delivery.expires
    new.arrived, new.placed = delivery.time, state.now
    # It joins the end of the chain, or the end of its lot, so that a lot is one range of rows.
    before, at, in_lot = NONE, product.first, False
    while at != NONE and not (in_lot and store.holdings[at].lot != new.lot):
        in_lot = new.lot != NONE and store.holdings[at].lot == new.lot
        before, at = at, store.holdings[at].next
    new.next = at
    if before == NONE:
        product.first = state.holdings
    else:
        store.holdings[before].next = state.holdings
    product.holdings += 1
    state.holdings += 1
    state.age_to = max(state.age_to, new.received)
    state.expiry_from = np.floor(state.now / DAY)
    state.never = max(state.never, (new.expires if new.expires < np.inf else state.expiry_from) + 1)


@inline_kernel
def unload(store: Store) -> bool:
    """Put away what fits, first come first served. Return False if `holdings` must grow first."""
    state = store.state
    while state.untried < state.arrived and (state.free or state.rule == SAME_PLACE):
        delivery = store.deliveries[state.untried]
        product = store.products[delivery.product]
        while delivery.quantity > 0:
            if state.holdings == len(store.holdings):
                return False
            slot = _slot_for(store, product, store.holdings[state.holdings].chance)
            if slot == NONE:
                break
            _place(store, delivery, slot)
        state.dock += state.dock == state.untried and delivery.quantity == 0
        state.untried += 1
    return True


@pasted_kernel
def receive(store: Store) -> None:
    """Let the next delivery arrive at the dock."""
    state = store.state
    delivery = store.deliveries[state.arrived]
    state.now, state.arrived = delivery.time, state.arrived + 1
    state.received += delivery.quantity
    if delivery.expires < state.fresh:
        state.expired += delivery.quantity
        store.products[delivery.product].position -= delivery.quantity
        delivery.quantity = 0.0


@inline_kernel
def reduce_to(store: Store, number: int, left: float) -> None:
    """Leave this much of a holding. With nothing left, the dock may get its slot."""
    state, holding = store.state, store.holdings[number]
    product, slot = store.products[holding.product], store.slots[holding.slot]
    gone, holding.quantity = holding.quantity - left, left
    product.position -= gone
    slot.units -= gone
    if left > 0 or gone == 0:
        return
    if product.first == number:
        product.first = holding.next
    else:
        before = product.first
        while store.holdings[before].next != number:
            before = store.holdings[before].next
        store.holdings[before].next = holding.next
    product.holdings -= 1
    slot.holdings -= 1
    state.untried = state.dock
    if slot.holdings == 0:
        slot.units, state.used = 0.0, state.used - 1
        if slot.owner == NONE:
            _mark(store, holding.slot, 1)


@kernel
def take_stock(store: Store, day: float) -> tuple[float, float]:
    """Return the units in the slots and the sum of their ages, and note what expires first."""
    units = ages = 0.0
    for number in range(len(store.products)):
        at, soonest = store.products[number].first, np.inf
        while at != NONE:
            holding = store.holdings[at]
            units += holding.quantity
            ages += holding.quantity * max(day - np.floor(holding.received), 0.0)
            at, soonest = holding.next, min(soonest, holding.lasts)
        store.products[number].soonest = soonest
    return units, ages


@kernel
def write_off(store: Store) -> None:
    """Clear the slots of what has expired. Nothing may have come in since stock was taken."""
    for number in range(len(store.products)):
        product = store.products[number]
        at = product.first if product.soonest < store.state.fresh else NONE
        while at != NONE:
            holding = store.holdings[at]
            if holding.lasts < store.state.fresh:
                store.state.expired += holding.quantity
                reduce_to(store, at, 0.0)
            at = holding.next


def sort_dock(store: Store) -> float:
    """Write off what has expired at the dock, and close its ranks. Return the units that wait."""
    state = store.state
    if state["dock"] == state["arrived"]:
        return 0.0
    here = store.deliveries[state["dock"] : state["arrived"]]
    expired = here["expires"] < state["fresh"]
    state["expired"] += here["quantity"][expired].sum()
    np.subtract.at(store.products["position"], here["product"][expired], here["quantity"][expired])
    waiting = here[~expired & (here["quantity"] > 0)]
    state["dock"] = state["untried"] = state["arrived"] - len(waiting)
    store.deliveries[state["dock"] : state["arrived"]] = waiting
    return float(waiting["quantity"].sum())
