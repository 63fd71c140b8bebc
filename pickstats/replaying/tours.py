"""The event loop: deliveries arrive, and free pickers take tours from a queue."""

from typing import Any, NamedTuple

import numpy as np

from pickstats.compiled import inline_kernel, kernel, pasted_kernel
from pickstats.engine.times import Times, seconds
from pickstats.replaying.store import DAY, NONE, Store, receive, record, reduce_to, unload
from pickstats.routing import sort_stops, tour_length
from pickstats.selection.candidates import Reach
from pickstats.selection.ranked import select_lists
from pickstats.selection.taking import Rule, Scratch
from pickstats.warehouse.picklists import PickLists, Picks

# Why the loop hands back to Python: the time is reached, or an array is full.
REACHED, FULL = -1, -2
BY_PLACE, AS_LISTED, BY_CODE = range(3)

TOUR = record(
    "first_line end_line orders picker first_pick end_pick",
    "released priority due started distance time",
)
LINE = record("product lot", "demand")
PICK = record("line holding", "quantity")
# Of the tours known so far, the first `released` have joined the queue, and `done` have left it.
# Work starts `opens` seconds into a day, for `length` seconds. `room` is what the next tour needs.
DESK = record("known released done picks room", "last_start opens length")

_seconds: Any = pasted_kernel(seconds)


class Desk(NamedTuple):
    """The tours in order of release, the pickers, and a record of every pick."""

    state: Any
    tours: np.ndarray
    lines: np.ndarray
    picks: np.ndarray
    queue: np.ndarray  # a binary heap of tours
    free_at: np.ndarray  # for each picker; empty if nobody waits
    day_off: np.ndarray  # for each day's number modulo 7


class Cart(NamedTuple):
    """Some lines as a pick list, over a copy of the stock that can serve them."""

    lists: PickLists
    reach: Reach
    holding: np.ndarray  # behind each stock row
    picks: Picks


class Router(NamedTuple):
    """What `tour_length` takes, and the order in which it wants the stops."""

    rule: int
    order: int
    geometry: Any
    aisle: np.ndarray
    y: np.ndarray
    work: Any


@pasted_kernel
def _while_open(desk: Desk, time: float) -> float:
    """Return the first moment from `time` on that is within a shift."""
    opens = desk.state.opens
    day = int(np.floor((time - opens) / DAY))
    if time - opens - day * DAY < desk.state.length and not desk.day_off[day % 7]:
        return time
    day += 1
    while desk.day_off[day % 7]:
        day += 1
    return day * DAY + opens


@pasted_kernel
def _ahead(desk: Desk, first: int, second: int) -> bool:
    a, b = desk.tours[first], desk.tours[second]
    if len(desk.free_at) and a.priority != b.priority:
        return a.priority < b.priority
    return a.due < b.due if len(desk.free_at) and a.due != b.due else first < second


@pasted_kernel
def _join_queue(desk: Desk) -> None:
    queue, tour = desk.queue, desk.state.released
    at = tour - desk.state.done
    while at and _ahead(desk, tour, queue[(at - 1) // 2]):
        queue[at], at = queue[(at - 1) // 2], (at - 1) // 2
    queue[at] = tour
    desk.state.released += 1


@pasted_kernel
def _leave_queue(desk: Desk) -> None:
    desk.state.done += 1
    queue, size, at = desk.queue, desk.state.released - desk.state.done, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and _ahead(desk, queue[child + 1], queue[child])
        if _ahead(desk, queue[size], queue[child]):
            break
        queue[at], at = queue[child], child
    queue[at] = queue[size]


@inline_kernel
def next_tour(store: Store, desk: Desk, cart: Cart, until: float, unload_until: float) -> int:
    """Start the next tour before `until`, after the deliveries that come no later, and return it.

    After REACHED or FULL it can be called again, and goes on where it was.
    """
    state, start, picker = desk.state, np.inf, NONE
    if state.done < state.known:
        waiting = state.done < state.released
        start = state.last_start if waiting else desk.tours[state.released].released
        free = np.inf
        for other in range(len(desk.free_at)):
            if desk.free_at[other] < free:
                picker, free = other, desk.free_at[other]
        start = _while_open(desk, start if picker == NONE else max(start, free))
    while True:
        if not unload(store):
            return FULL
        if store.state.arrived == store.state.ordered:
            break
        arrival = store.deliveries[store.state.arrived].time
        if arrival > start or arrival >= unload_until:
            break
        receive(store)
    if start >= until:
        return REACHED
    state.last_start = store.state.now = start
    while state.released < state.known and desk.tours[state.released].released <= start:
        _join_queue(desk)
    number = desk.queue[0]
    tour = desk.tours[number]
    lines = desk.lines[tour.first_line : tour.end_line]
    state.room = len(lines)
    for line in range(len(lines)):
        state.room += store.products[lines[line].product].holdings
    if state.room > min(len(cart.holding), len(desk.picks) - state.picks):
        return FULL
    _leave_queue(desk)
    tour.started, tour.picker = start, picker
    gather(store, lines, cart)
    return number


@inline_kernel
def gather(store: Store, lines: np.ndarray, cart: Cart) -> None:
    """Make one pick list of these lines. Those of one product share its rows."""
    state, lists, stock, rows = store.state, cart.lists, cart.lists.stock, 0
    for line in range(len(lines)):
        store.products[lines[line].product].row = NONE
    for line in range(len(lines)):
        product, lot = store.products[lines[line].product], lines[line].lot
        at = product.first if product.row == NONE else NONE
        product.row = rows if product.row == NONE else product.row
        while at != NONE:
            holding = store.holdings[at]
            slot = store.slots[holding.slot]
            stock.aisle[rows], stock.y[rows], stock.level[rows] = slot.aisle, slot.y, slot.level
            stock.quantity[rows], stock.boxed_quantity[rows] = holding.quantity, holding.boxed
            stock.storage_time[rows] = state.age_to - holding.received + 1
            stock.time_to_expiry[rows] = min(holding.expires, state.never) - state.expiry_from + 1
            stock.code_order[rows], cart.holding[rows] = slot.code, at
            if len(cart.reach.walk):
                cart.reach.walk[rows] = slot.walk
            rows, at = rows + 1, holding.next
        first, end = product.row, product.row + product.holdings
        while lot != NONE and first < end and store.holdings[cart.holding[first]].lot != lot:
            first += 1
        while lot != NONE and first < end and store.holdings[cart.holding[end - 1]].lot != lot:
            end -= 1
        lists.demand[line] = lines[line].demand
        lists.first_row[line], lists.end_row[line] = first, end
    lists.offsets[1] = len(lines)


@inline_kernel
def finish_tour(
    store: Store, desk: Desk, cart: Cart, times: Times, number: int, picks: Picks, distance: float
) -> None:
    """Take the picks out of stock, and keep the picker busy for as long as the tour takes."""
    state, tour, count = desk.state, desk.tours[number], picks.offsets[1]
    units = climbing = 0.0
    for pick in range(count):
        row, entry = picks.row[pick], desk.picks[state.picks + pick]
        entry.line, entry.holding = tour.first_line + picks.line[pick], cart.holding[row]
        entry.quantity = picks.quantity[pick]
        units += entry.quantity
        climbing += store.slots[store.holdings[entry.holding].slot].level_seconds
        reduce_to(store, entry.holding, cart.lists.stock.quantity[row])
    for line in range(tour.first_line, tour.end_line):
        product = store.products[desk.lines[line].product]
        product.lines += 1
        product.units += desk.lines[line].demand
    tour.first_pick, tour.end_pick = state.picks, state.picks + count
    state.picks += count
    store.state.picked += units
    tour.distance = distance
    tour.time = _seconds(times, distance, count, units, tour.orders, 1) + climbing if count else 0.0
    if tour.picker != NONE:
        desk.free_at[tour.picker] = tour.started + tour.time


@kernel
def run_tours(
    store: Store,
    desk: Desk,
    cart: Cart,
    times: Times,
    until: float,
    unload_until: float,
    rule: Rule,
    ordinal: int | None,
    scratch: Scratch,
    router: Router,
) -> int:
    """Run the loop with a ranked selection, until REACHED or FULL."""
    stock, picks, aisle, y = cart.lists.stock, cart.picks, router.aisle, router.y
    while True:
        number = next_tour(store, desk, cart, until, unload_until)
        if number < 0:
            return number
        select_lists(cart.reach, cart.lists, rule, ordinal, scratch, picks)
        count = picks.offsets[1]
        if router.order == BY_CODE:  # Sorted as stops would be, with the row in place of y.
            for pick in range(count):
                aisle[pick], y[pick] = stock.code_order[picks.row[pick]], picks.row[pick]
            sort_stops(aisle, y, count)
        for pick in range(count):
            row = int(y[pick]) if router.order == BY_CODE else picks.row[pick]
            aisle[pick], y[pick] = stock.aisle[row], stock.y[row]
        if router.order == BY_PLACE:
            sort_stops(aisle, y, count)
        distance = tour_length(router.rule, router.geometry, aisle, y, count, router.work)
        finish_tour(store, desk, cart, times, number, picks, distance)
