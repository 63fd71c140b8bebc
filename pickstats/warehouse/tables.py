"""From checked tables of order lines and stock to flat pick lists."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from pickstats.feedback import counted, notify
from pickstats.warehouse.bins import code_order
from pickstats.warehouse.picklists import PickLists, Stock, offsets_of
from pickstats.warehouse.slots import level_numbers

_NO_DATA = np.empty(0)
_DAY = pd.Timedelta(days=1)
_EPOCH = np.datetime64("1900-01-01").astype(np.int64)
_NEVER = 200_000  # days after it
_PLACE = ("aisle", "position", "y", "side", "level", "location")


class Workload(NamedTuple):
    """Pick lists, with a table row behind each of their lines and each of their stock rows."""

    lists: PickLists
    lines: pd.DataFrame
    places: pd.DataFrame


def located_workload(orders: pd.DataFrame, levels: Mapping[str, int] | None = None) -> Workload:
    """Make pick lists from lines that each name their own location."""
    lines, offsets = _grouped(orders, "order")
    stock, rows = stock_arrays(lines, levels=levels), np.arange(len(lines) + 1)
    return Workload(PickLists(offsets, stock.quantity, rows[:-1], rows[1:], stock), lines, lines)


def stocked_workload(
    orders: pd.DataFrame,
    stock: pd.DataFrame,
    as_of: pd.Timestamp | None = None,
    levels: Mapping[str, int] | None = None,
) -> Workload:
    """Make pick lists whose lines can be served from wherever their product is in stock.

    A line with a ``lot`` is served from that lot alone, and one with a date ``good_until`` from
    stock that does not expire before it. The lines' ``expired`` says where that rules out any.
    """
    by_lot = "lot" in orders and "lot" in stock
    lines, offsets = _grouped(_merged(orders, by_lot), "order")
    places, product_offsets = _grouped(stock, "sku")
    product = _indices(lines["sku"], places["sku"])
    first_row = product_offsets[product]
    end_row = np.where(product < 0, first_row, product_offsets[product + 1])
    if len(places) and (by_lot or ("good_until" in lines and "expires" in places)):
        places, first_row, end_row, expired = _narrowed(lines, places, product)
        lines = lines.assign(expired=expired)
    arrays = stock_arrays(places, as_of, levels)
    lists = PickLists(offsets, _floats(lines["quantity"]), first_row, end_row, arrays)
    return Workload(lists, lines, places)


def stock_arrays(
    places: pd.DataFrame, as_of: pd.Timestamp | None = None, levels: Mapping[str, int] | None = None
) -> Stock:
    """Return the rows of a stock table as arrays, in the order in which they stand.

    `levels` gives the number of each level, where another table has to agree on them.
    """
    boxed = _floats(places["boxed_quantity"].fillna(0)) if "boxed_quantity" in places else _NO_DATA
    aisle, y = np.array(places["aisle"] - 1, dtype=np.int32), _floats(places["y"])
    stock = Stock(aisle, y, _floats(places["quantity"]), *_ages(places, as_of), boxed)
    if "level" in places:
        level = places["level"]
        numbers = level.map(levels).to_numpy(np.int32) if levels else level_numbers(level)
        stock = stock._replace(level=numbers)
    if "location" in places:
        codes, distinct = pd.factorize(places["location"])
        stock = stock._replace(code_order=code_order(distinct)[codes])
    return stock


def missing_criteria(stock: Stock) -> dict[str, str]:
    """Return the criteria that a stock table has no data for, each with the remedy."""
    sources = {
        "storage_time": (stock.storage_time, "received or storage_time"),
        "full_boxes": (stock.boxed_quantity, "boxed_quantity"),
        "time_to_expiry": (stock.time_to_expiry, "expires"),
        "level": (stock.level, "level"),
        "full_packages": (stock.boxed_quantity, "boxed_quantity"),
    }
    missing = {name: column for name, (values, column) in sources.items() if not len(values)}
    if np.isinf(stock.quantity).any() and np.isin(stock.quantity, (0, np.inf)).all():
        missing["demand_satisfaction"] = "quantity"
    return {name: f"It needs the stock column {column}." for name, column in missing.items()}


def _merged(orders: pd.DataFrame, by_lot: bool) -> pd.DataFrame:
    """Make one line of those for one product, or one lot, that name different locations."""
    if "aisle" not in orders and "lot" not in orders:
        return orders
    orders = orders.drop(columns=[*_PLACE, *([] if by_lot else ["lot"])], errors="ignore")
    keys = [name for name in ("order", "sku", "lot", "batch", "wave") if name in orders]
    groups = orders.groupby(keys, observed=True, sort=False)
    orders = orders.assign(quantity=groups["quantity"].transform("sum"))[groups.cumcount() == 0]
    if not by_lot:
        return orders
    # Lines are served in turn, so a named lot goes before the line that could take any.
    product = orders.groupby(["order", "sku"], observed=True, sort=False).ngroup()
    return orders.take(np.lexsort((orders["lot"] == "", product)))


def _narrowed(
    lines: pd.DataFrame, places: pd.DataFrame, product: np.ndarray
) -> tuple[pd.DataFrame, np.ndarray, np.ndarray, np.ndarray]:
    """Sort each product's rows so that those open to any one line stand together.

    Rows go by how many of the lines' dates they outlast, and then by named lot. Otherwise they
    keep their order, which breaks ties. Returns the rows, each line's first and end row, and
    whether stock has expired for it.
    """
    owner = places["sku"].cat.codes.to_numpy(np.int64)
    lot, named = np.zeros(len(places), np.int64), None
    if "lot" in lines and "lot" in places:
        named = (lines["lot"] != "").to_numpy()
        span = len(places["lot"].cat.categories) + 1
        asked = (product * span + _indices(lines["lot"], places["lot"]) + 1)[named]
        lots = pd.Index(np.unique(asked))
        lot = lots.get_indexer(owner * span + places["lot"].cat.codes.to_numpy(np.int64) + 1) + 1
    expires, until = np.full(len(places), _NEVER), np.zeros(len(lines), np.int64)
    if "good_until" in lines and "expires" in places:
        expires = np.where(places["quantity"].to_numpy() > 0, _days(places["expires"]), _NEVER)
        until = _days(lines["good_until"]).clip(0, _NEVER)
        soonest = pd.Series(expires).groupby(lot).transform("min").to_numpy()
        expires = np.where(lot > 0, soonest, expires)  # A named lot expires as one.
    band = np.searchsorted(
        np.sort(product * (_NEVER + 1) + until), owner * (_NEVER + 1) + expires, "right"
    )
    order = np.lexsort((lot, band, owner))
    offsets = np.r_[0, offsets_of(np.bincount(owner))]  # An unknown product, -1, has no rows.
    start, end = offsets[product + 1], offsets[product + 2]
    if named is not None:  # A lot with no rows has an empty range.
        bounds = pd.Series(np.arange(len(lot))).groupby(lot[order]).agg(["min", "max"])
        bounds = bounds.reindex(lots.get_indexer(asked) + 1)
        start[named], end[named] = bounds["min"].fillna(0), bounds["max"].fillna(-1) + 1
    first = _first_lasting(expires[order], until, start, end)
    return places.take(order).reset_index(drop=True), first, end, first > start


def _first_lasting(
    expires: np.ndarray, until: np.ndarray, start: np.ndarray, end: np.ndarray
) -> np.ndarray:
    """Bisect all lines' ranges at once, for the first row that lasts `until` their date."""
    first = start.copy()
    for bit in reversed(range(int((end - start).max(initial=0)).bit_length())):
        last = first + (2**bit - 1)
        first += 2**bit * ((last < end) & (expires.take(last, mode="clip") < until))
    return first


def _indices(column: pd.Series, among: pd.Series) -> np.ndarray:
    """Return each row's place among the categories of another column, or -1."""
    return among.cat.categories.get_indexer(column.cat.categories)[column.cat.codes.to_numpy()]


def _days(dates: pd.Series) -> np.ndarray:
    days = dates.to_numpy().astype("datetime64[D]")
    return np.where(np.isnat(days), _NEVER, days.view(np.int64) - _EPOCH)


def _grouped(frame: pd.DataFrame, key: str) -> tuple[pd.DataFrame, np.ndarray]:
    """Bring the rows of each order or product together, and return where each group begins."""
    sizes = np.bincount(frame[key].cat.codes, minlength=len(frame[key].cat.categories))
    if not sizes.all():
        frame, sizes = (
            frame.assign(**{key: frame[key].cat.remove_unused_categories()}),
            sizes[sizes > 0],
        )
    codes = frame[key].cat.codes.to_numpy()
    if (codes[1:] < codes[:-1]).any():
        frame = frame.take(np.argsort(codes, kind="stable"))
    return frame.reset_index(drop=True), offsets_of(sizes if len(sizes) else np.zeros(1, int))


def _floats(column: pd.Series) -> np.ndarray:
    return np.array(column, dtype=np.float64)


def _ages(stock: pd.DataFrame, as_of: pd.Timestamp | None) -> tuple[np.ndarray, np.ndarray]:
    """Return days in storage and days to expiry, counting the day itself, so that none is zero."""
    storage_time = time_to_expiry = _NO_DATA
    if "received" in stock:
        newest = stock["received"].max()
        if as_of is not None and as_of + _DAY <= newest:
            notify(f"Stock was received after {as_of:%Y-%m-%d}; ages count to {newest:%Y-%m-%d}.")
        as_of = newest if as_of is None else max(as_of, newest)
        storage_time = _filled((as_of - stock["received"]) / _DAY + 1, "received date", "min")
    if "storage_time" in stock:
        storage_time = _filled(stock["storage_time"], "storage_time", "min")
    if "expires" in stock:
        # Stock that was set aside as expired must not stretch the scale of the rest.
        dates = stock["expires"]
        in_use = dates[(stock["quantity"] > 0) | ~(stock.get("held", 0 * stock["y"]) > 0)]
        soonest = (in_use if in_use.notna().any() else dates).min()
        start = soonest if as_of is None else min(as_of, soonest)
        time_to_expiry = _filled(((dates - start) / _DAY).clip(lower=0) + 1, "expiry date", "max")
    return storage_time, time_to_expiry


def _filled(days: pd.Series, what: str, worst: str) -> np.ndarray:
    """Put rows with no value just behind the least urgent row that has one."""
    if empty := days.isna().sum():
        notify(f"Stock with no {what} counts as the least urgent: {counted(empty, 'row')}.")
    return _floats(days.fillna(days.min() / 2 if worst == "min" else days.max() + 1))
