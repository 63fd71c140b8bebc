"""The store on the first morning, from the stock table, and the deliveries that it can expect."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pickstats.feedback import counted, notify
from pickstats.replaying.clock import Clock
from pickstats.replaying.planner import Supply
from pickstats.replaying.store import (
    DAY,
    DELIVERY,
    HOLDING,
    NONE,
    PRODUCT,
    SAME_PLACE,
    SLOT,
    STATE,
    Store,
    tree_of,
)
from pickstats.warehouse.layout import Layout, depot_distance, level_seconds, round_trip
from pickstats.warehouse.picklists import Stock, offsets_of
from pickstats.warehouse.tables import Workload


class Site(NamedTuple):
    """Every slot as a stock row, whose quantities are not used, and the slot of each real row."""

    slots: Stock
    slot_of_row: np.ndarray


class Codes(NamedTuple):
    """The products of all tables, and the lots that orders name."""

    products: pd.Index
    lots: pd.Index

    def numbered(self, table: pd.DataFrame, kind: np.dtype) -> np.ndarray:
        """Return a record for each row of a table, with the numbers of its product and lot."""
        records = np.zeros(len(table), kind)
        records["lot"] = NONE
        for field, column, known in (("product", "sku", self.products), ("lot", "lot", self.lots)):
            if column in table:
                codes = table[column].astype("category").cat
                records[field] = np.r_[known.get_indexer(codes.categories), NONE].take(codes.codes)
        return records


def slots_outwards(layout: Layout, site: Site) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the slots from the depot outwards, with their site numbers and round trips."""
    given, slots = site.slots, np.zeros(len(site.slots.y), SLOT)
    slots["aisle"], slots["y"], slots["owner"], slots["next"] = given.aisle, given.y, NONE, NONE
    slots["walk"] = depot_distance(layout, given.aisle, given.y)
    known = {"level": given.level, "code": given.code_order}
    for field, values in (known | {"level_seconds": level_seconds(layout, given.level)}).items():
        slots[field] = values if len(values) else 0
    trips = round_trip(layout, given.aisle, given.y)
    order = np.lexsort((slots["level"], slots["level_seconds"], trips))
    return slots.take(order), order, trips[order]


def opening_store(
    work: Workload,
    lines: np.ndarray,
    slot: np.ndarray,
    slots: np.ndarray,
    codes: Codes,
    clock: Clock,
    life: int,
) -> Store:
    """Put each stock row in its `slot`. Its criteria start as they are in the engine."""
    places, stock = work.places, work.lists.stock
    state, rows = np.zeros(1, STATE)[0], codes.numbered(places, HOLDING)
    listed = rows["product"].copy()
    rows["boxed"] = stock.boxed_quantity if len(stock.boxed_quantity) else 0
    _date(rows, state, work, clock)
    # Blocked and reserved stock is never picked, but keeps its slot. What the reader holds back
    # as expired is written off on the first morning.
    held, reserved = (np.array(places.get(name, 0 * stock.y)) for name in ("held", "reserved"))
    expired = held * (rows["expires"] < life)
    idle = held + reserved - expired
    rows["slot"], rows["quantity"] = slot, stock.quantity + expired
    rows["units"] = rows["quantity"]
    rows["lasts"] = _lasts(rows, stock.quantity > 0, lines)
    number = pd.Series(np.arange(len(rows)))
    lot_starts = number.groupby([rows["product"], rows["lot"]]).transform("min")
    order = np.lexsort((np.where(rows["lot"] == NONE, number, lot_starts), rows["product"]))
    rows = rows[order[rows["quantity"][order] > 0]]

    products = np.zeros(len(codes.products), PRODUCT)
    products["first"], rows["next"] = chained(rows["product"], np.arange(len(rows)), len(products))
    products["holdings"] = np.bincount(rows["product"], minlength=len(products))
    products["position"] = np.bincount(rows["product"], rows["quantity"], len(products))
    products["position"][~np.isin(np.arange(len(products)), listed)] = np.inf  # Never reordered.
    products["home"], products["capacity"], products["zone"] = NONE, np.inf, 2
    slots["owner"][slot] = listed
    np.add.at(slots["units"], rows["slot"], rows["quantity"])
    np.add.at(slots["holdings"], rows["slot"], 1)
    np.add.at(slots["units"], slot, idle)
    np.add.at(slots["holdings"], slot, idle > 0)
    state["holdings"], state["used"] = len(rows), np.count_nonzero(slots["holdings"])
    zones = np.array([0, 0, 0, len(slots)])
    return Store(state, products, slots, np.empty(0), zones, rows, np.empty(0, DELIVERY))


def _lasts(rows: np.ndarray, there: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Return each row's last day. A lot that a line names expires as one, as in the engine."""
    named = lines[lines["lot"] != NONE]
    if not len(named):
        return rows["expires"]
    lot, asked = (pd.MultiIndex.from_arrays([of["product"], of["lot"]]) for of in (rows, named))
    dates = pd.Series(np.where(there, rows["expires"], np.inf), lot)
    soonest = dates.groupby(level=[0, 1]).transform("min")
    return np.where(lot.isin(asked) & there, soonest, rows["expires"])


def under_rule(opening: Store, rule: int) -> Store:
    """Return a copy to run a put-away rule on. Only same-place keeps a product's slots for it."""
    store = Store(np.array([opening.state])[0], *(array.copy() for array in opening[1:]))
    slots = store.slots
    if rule == SAME_PLACE:
        homes = np.flatnonzero(slots["owner"] != NONE)
        homes = homes[np.argsort(slots["owner"][homes], kind="stable")]
        links = chained(slots["owner"][homes], homes, len(store.products))
        store.products["home"], slots["next"][homes] = links
    else:
        slots["owner"] = NONE
    is_open = (slots["holdings"] == 0) & (slots["owner"] == NONE)
    store.state["rule"], store.state["free"] = rule, is_open.sum()
    return store._replace(free=tree_of(is_open))


def chained(owner: np.ndarray, items: np.ndarray, owners: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each owner's first item, and each item's next. The items are sorted by owner."""
    first = np.full(owners, NONE)
    known, starts = np.unique(owner, return_index=True)
    first[known] = items[starts]
    return first, np.where(np.diff(owner, append=NONE) == 0, np.roll(items, -1), NONE)


def _date(rows: np.ndarray, state: np.void, work: Workload, clock: Clock) -> None:
    """Work back from the criteria to dates, and to the days that the criteria are counted from."""
    places, stock = work.places, work.lists.stock
    if len(stock.storage_time):
        state["age_to"] = -1.0
        if "storage_time" not in places:
            received = clock.seconds(places["received"]) / DAY
            state["age_to"] = np.nanmax(received + stock.storage_time - 1)
            if later := int((received >= 1).sum()):
                notify(
                    f"{counted(later, 'stock row')} came in after the first order's day. They are "
                    "taken to be there from the start; a stock table of that day is better."
                )
        rows["received"] = state["age_to"] + 1 - stock.storage_time
    rows["expires"] = np.inf
    if len(stock.time_to_expiry):
        expires = clock.seconds(places["expires"]) / DAY
        state["expiry_from"] = np.nanmax(expires + 1 - stock.time_to_expiry)
        state["never"] = np.nanmax(expires) + 1
        rows["expires"] = np.nan_to_num(expires, nan=np.inf)


def boxed_shares(rows: np.ndarray, products: int) -> np.ndarray:
    """Return the share of each product's opening stock that is in full boxes."""
    boxed = np.bincount(rows["product"], np.minimum(rows["boxed"], rows["units"]), products)
    return boxed / np.bincount(rows["product"], rows["units"], products).clip(min=1e-300)


def deliveries_of(receipts: pd.DataFrame, store: Store, codes: Codes, clock: Clock) -> np.ndarray:
    """Return receipts in order of arrival. Those from before the first day arrive as it starts."""
    new = codes.numbered(receipts, DELIVERY)
    new["time"], new["quantity"] = clock.arrivals(receipts["date"]), receipts["quantity"]
    new["received"], new["expires"] = clock.seconds(receipts["date"]) / DAY, np.inf
    if "expires" in receipts:
        new["expires"] = np.nan_to_num(clock.seconds(receipts["expires"]) / DAY, nan=np.inf)
    new["boxed_share"] = boxed_shares(store.holdings, len(store.products))[new["product"]]
    new = new.take(np.argsort(new["time"], kind="stable"))
    new["time"] = new["time"].clip(min=0)
    return new


def supply_of(store: Store, lead_time: int, cover: float) -> Supply:
    """Model deliveries on the opening stock. A product keeps as long as its longest-lived row."""
    rows, count = store.holdings, len(store.products)
    bare = np.zeros(np.count_nonzero(store.products["holdings"] == 0), HOLDING)
    bare["product"], bare["expires"] = np.flatnonzero(store.products["holdings"] == 0), np.inf
    rows = np.concatenate([rows, bare])
    rows = rows[np.argsort(rows["product"], kind="stable")]
    first = offsets_of(np.bincount(rows["product"], minlength=count))
    life = np.floor(rows["expires"]) - np.floor(rows["received"])
    dated = np.isfinite(life) & (life > 0)
    longest = np.maximum.reduceat(np.where(dated, life, 0), first[:-1])
    # A product whose rows have all expired has no shelf life to show, and takes the usual one.
    perishes = np.logical_or.reduceat(np.isfinite(life), first[:-1])
    usual = np.median(life[dated]) if dated.any() else np.inf
    shelf_life = np.where(longest > 0, longest, np.where(perishes, usual, np.inf))
    boxed = np.minimum(rows["boxed"] / rows["units"].clip(min=1e-300), 1)
    return Supply(lead_time, cover, first, rows["units"], boxed, shelf_life)
