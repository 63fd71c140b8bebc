"""Read order lines."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np
import pandas as pd

from pickstats import limits
from pickstats.errors import InputError, check_choice
from pickstats.feedback import notify
from pickstats.files.cells.dates import holds_dates, read_dates, read_times
from pickstats.files.cells.words import (
    ORDER_STATUSES,
    counts_units,
    read_flags,
    read_holds,
    read_marks,
    read_priorities,
)
from pickstats.files.tables.codes import identifiers, labels
from pickstats.files.tables.draft import Draft
from pickstats.files.tables.goods import check_sites, goods, note_statuses, statuses, want_goods
from pickstats.files.tables.table import Table, check_group_size
from pickstats.files.text.grid import Column, shown
from pickstats.files.text.options import Reading, Source, hint
from pickstats.files.text.synonyms import MAYBE_DATES, meanings, plain
from pickstats.warehouse.layout import Layout

EXTRAS = ("date", "batch", "wave", "due", "priority")

_PROGRESS = ("outstanding", "shipped", "picked")
_ROWS_TO_JUDGE = 5_000
_END_OF_DAY = np.timedelta64(86_399, "s")


def read_orders(
    source: Source,
    layout: Layout,
    *,
    dates: bool = False,
    locations: bool = True,
    extras: Collection[str] = (),
    optional: Collection[str] = (),
    open_only: bool = False,
    **reading: Unpack[Reading],
) -> Table:
    """Read order lines: row, order, sku, quantity, and any location, lot, unit and variant.

    Parameters
    ----------
    dates
        Read the date, without looking for a column of times.
    extras
        Which of date, batch, wave, due and priority to read, where the table has them. The date
        includes its time. A due date with no time is the end of that day. The smallest priority
        goes first.
    optional
        Those of them, or more, that are left out with a notice if they cannot be read.
    open_only
        Leave out what is picked or shipped already, or on hold.
    """
    for name in (*extras, *optional):
        check_choice("order column", name, EXTRAS)
    extras = [name for name in extras if name not in optional]
    if dates and "date" in optional:
        extras = [*extras, "date"]
    draft = Draft(source, "orders", reading)
    draft.require("order", "sku")
    draft.want("quantity", *extras, *(["date"] if dates else []))
    if dates or "date" in (*extras, *optional):
        _look_for_date(draft)
    place = draft.want_place(layout) if locations else []
    want_goods(draft)
    sieve, found = draft.sieve, draft.found
    sieve.drop_furniture([found["order"], found["sku"]])
    _drop_by_status(draft, open_only)
    sieve.drop(draft.column("sku").empty(), "no product code", found["sku"])
    draft.sift_quantities(is_stock=False)
    _drop_cancelled_units(draft)
    if open_only:
        _drop_done(draft)
    sieve.drop_gaps(draft.column("order").empty(), "no order number", found["order"])
    sites = check_sites(draft, place)
    draft.sift_places(place, sieve.drop_gaps, layout)
    sieve.require_rows()

    columns = {"order": identifiers(draft.column("order")), "sku": draft.skus()}
    columns |= {"quantity": draft.quantities(1)}
    columns |= draft.dates("date") if dates and "date" not in extras else {}
    for name in EXTRAS:
        if name in extras:
            columns |= _extra(draft, name, columns)
        elif name in optional and name not in columns:
            columns |= draft.if_sound(name, partial(_extra, draft, name, columns, lenient=True))
    columns |= (draft.places(layout) if place else {}) | goods(draft)
    guessed = "lot" in columns and not draft.fields.mapped("lot")
    if guessed and "batch" in meanings(draft.column("lot").header):
        # SAP and ERPNext call a lot a batch. The stock's lots will tell which this is.
        columns["batch_or_lot"] = columns.pop("lot")
        draft.fields.used[found["lot"]] = "batch or lot"
    table = draft.finish(columns, sites=sites)
    check_group_size(table, "order", "lines", limits.MAX_LINES_PER_ORDER)
    return replace(table, batches=_picking_batches(draft, columns))


def _look_for_date(draft: Draft) -> None:
    """Where no header names the date, go by what the columns hold."""
    grid, fields = draft.sieve.grid, draft.fields
    named = (grid.column(index).filled().any() for index in fields.candidates("date"))
    if "date" in draft.options.columns or any(named):
        return
    grid = grid.take(np.arange(len(grid)) < _ROWS_TO_JUDGE)
    mapped = set(map(plain, draft.options.columns.values()))
    headers = enumerate(map(plain, grid.headers))
    free = {name: at for at, name in headers if at not in fields.used and name not in mapped}
    for index in (free[name] for name in MAYBE_DATES.split() if name in free):
        if holds_dates(grid.column(index), serials=True):
            draft.found["date"], fields.used[index] = index, "date"
            return
    for name, index in free.items():
        header = grid.headers[index]
        known = set(meanings(header, "orders"))
        possible = name and (not known or known & {"due", "shipped"})
        if possible and holds_dates(grid.column(index), serials=False):
            notify(
                f"{grid.name} has no date column, but {shown(header)} holds dates. If those are "
                f"the days of the orders, pass {hint('--columns', f'date={header}')}"
            )
            return


def _picking_batches(draft: Draft, read: dict[str, Any]) -> str:
    """Return the header of a column that groups whole orders, and several products, as carts do."""
    order, sku = read["order"].codes, read["sku"].codes
    as_lot = [draft.found["lot"]] if "batch_or_lot" in read else []
    disowned = draft.options.columns.get("batch") == ""
    for index in [] if disowned else as_lot + draft.fields.every("batch"):
        column = draft.sieve.grid.column(index)
        batch = labels(column)
        lines = pd.DataFrame({"batch": batch.codes, "order": order, "sku": sku})[batch != ""]
        orders = lines[["batch", "order"]].drop_duplicates()
        whole = orders[~orders["order"].duplicated(keep=False)]
        shared = whole["batch"][whole["batch"].duplicated(keep=False)]
        if shared.nunique() < 2 or len(whole) < 0.8 * orders["order"].nunique():
            continue
        products = lines[lines["batch"].isin(shared)].groupby("batch")["sku"].nunique()
        if (products > 1).mean() > 0.5:  # A lot is of one product.
            return column.header
    return ""


def _drop_by_status(draft: Draft, open_only: bool) -> None:
    sieve = draft.sieve
    for index in draft.fields.every("cancelled"):
        column = draft.use(index, "cancelled")
        if not counts_units(column):
            sieve.drop(read_marks(column, "cancelled"), "cancelled", index)
        else:
            del draft.fields.used[index]
    for index in draft.fields.every("rejection"):
        column = draft.use(index, "cancelled")
        sieve.drop(column.filled() & (read_flags(column) != 0)[column.codes], "cancelled", index)
    rows = sieve.grid.rows
    said = [(i, _of_each_line(draft, c, found)) for i, c, found in statuses(draft, ORDER_STATUSES)]
    for reason in ("cancelled", "done", "on hold") if open_only else ("cancelled",):
        for index, found in said:
            sieve.drop(np.isin(sieve.grid.rows, rows[found == reason]), reason, index)
    for index in draft.fields.every("blocked") if open_only else []:
        sieve.drop(read_holds(draft.use(index, "blocked")), "on hold", index)
    remarks = {"unknown": "Rows with these statuses are kept, as their meaning is not known"}
    if open_only:
        remarks["draft"] = "Orders that are not confirmed are planned too"
        if not any(draft.fields.every(name) for name in _PROGRESS):
            remarks["partly done"] = "No column says what is left of these, so all is planned"
    note_statuses(draft, ORDER_STATUSES, remarks)


def _of_each_line(draft: Draft, column: Column, found: np.ndarray) -> np.ndarray:
    """Return what each line's status means, also where only an order's first line has one."""
    order, filled, found = draft.column("order").codes, column.filled(), found[column.codes]
    first = ~pd.Series(order).duplicated().to_numpy()
    # If open orders say so, an empty cell is not the way to say it.
    if np.array_equal(filled, first) and (found[first] == "").any():
        return found[first][pd.factorize(order)[0]]
    return found


def _drop_cancelled_units(draft: Draft) -> None:
    """Take a cancelled quantity from the ordered one, unless that is plainly net of it."""
    for index in draft.fields.every("cancelled") if "quantity" in draft.found else []:
        if counts_units(draft.sieve.grid.column(index)):
            units = np.nan_to_num(np.abs(draft.numbers(index, "cancelled")))
            left = (draft.quantities() - units).round(10)
            if not (left < 0).any():
                draft.use(index, "cancelled")
                draft.set_quantities(left)
                draft.sieve.note((units > 0) & (left > 0), "partly cancelled", None)
                draft.sieve.drop(left == 0, "cancelled", index)
                return


def _drop_done(draft: Draft) -> None:
    """Leave what is still to pick of each line, by what is outstanding, shipped or picked."""
    ordered = left = draft.quantities(1)
    cause = None
    if "quantity" in draft.found and not draft.fields.mapped("quantity"):
        header = draft.column("quantity").header
        if {"shipped", "picked"} & set(meanings(header, "orders")):
            notify(
                f"{draft.sieve.grid.name}: {shown(header)} is read as the quantity to pick, not as "
                "work that is done. If another column has what was ordered, name it with "
                "--columns quantity=HEADER."
            )
    for field in _PROGRESS:
        for index in draft.fields.candidates(field):
            column = draft.use(index, field)
            if field != "outstanding" and not counts_units(column):
                left = np.where(read_marks(column, "done"), 0, left)
            else:
                units = draft.numbers(index, field)
                left = np.fmin(left, units if field == "outstanding" else ordered - units)
            cause = index
    if cause is not None:
        draft.set_quantities(left.round(10))
        draft.sieve.note((left > 0) & (left < ordered), "partly done; the rest is planned", None)
        draft.sieve.drop(left <= 0, "done", cause)


def _extra(draft: Draft, name: str, read: dict[str, Any], lenient: bool = False) -> dict[str, Any]:
    draft.want(name)
    if name not in draft.found:
        return {}
    column = draft.column(name)
    if name in ("batch", "wave"):
        return {name: labels(column)}
    if name == "priority":
        return {name: read_priorities(column)}
    if name == "due" and column.matches(r"^\d\d?:\d\d|^$").all():  # A cut-off on the day itself.
        day = (read if "date" in read else _extra(draft, "date", read)).get("date")
        return {} if day is None else {name: day.astype("datetime64[D]") + _times(draft, name)}
    values = _dates(draft, name, lenient)
    clock = "time" if name == "date" else "due_time"
    midnight = values == values.astype("datetime64[D]")
    if (midnight | np.isnat(values)).all():
        timed = lambda: {name: _timed(draft, clock, values)}  # noqa: E731
        values = (draft.if_sound(clock, timed) if lenient else timed()).get(name, values)
    if name == "due":
        values = np.where(values == values.astype("datetime64[D]"), values + _END_OF_DAY, values)
    return {} if np.isnat(values).all() else {name: values}


def _dates(draft: Draft, name: str, lenient: bool) -> np.ndarray:
    """Read a column of dates, with the other one to tell the day from the month."""
    columns, order = draft.columns(name), draft.options.date_order
    try:
        return read_dates(columns, order)[name]
    except InputError as error:
        if "is ambiguous" not in str(error):
            raise
        if lenient:
            dates = read_dates(columns, "dmy")[name]
            notify(f"{error} Until then, the day is taken to come first.")
            return dates
        return read_dates(draft.columns("date", "due"), order)[name]


def _timed(draft: Draft, clock: str, days: np.ndarray) -> np.ndarray:
    draft.want(clock)
    if clock not in draft.found:
        return days
    times = _times(draft, clock)
    return np.where(pd.isna(times), days, days + times)


def _times(draft: Draft, name: str) -> np.ndarray:
    return read_times(draft.column(name)).astype("timedelta64[us]")
