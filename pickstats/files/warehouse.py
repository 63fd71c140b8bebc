"""Reading a warehouse's own files into pick lists."""

import datetime
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pickstats.errors import InputError, check_whole
from pickstats.feedback import counted, notify
from pickstats.files import (
    Reading,
    Source,
    Table,
    as_path,
    match_codes,
    read_layout,
    read_orders,
    read_products,
    read_receipts,
    read_stock,
)
from pickstats.files.causes import NOT_ENOUGH, UNKNOWN_PRODUCT, shortage_causes
from pickstats.files.tables.draft import Draft
from pickstats.warehouse.layout import Layout
from pickstats.warehouse.slots import level_numbers
from pickstats.warehouse.tables import (
    Workload,
    located_workload,
    missing_criteria,
    stocked_workload,
)

LayoutSource = Layout | str | os.PathLike | Mapping[str, Any]
Day = str | datetime.date | None


@dataclass
class Warehouse:
    """A layout, order lines and stock, checked against each other."""

    layout: Layout
    layout_path: Path | None
    orders: Table
    stock: Table | None
    as_of: pd.Timestamp | None
    products: Table | None = None
    receipts: Table | None = None
    shelf_life: int | None = None  # The days that picked stock must have left, if that is checked.
    changing: bool = False  # In a replay, the opening stock does not tell why a line is short.

    @classmethod
    def read(
        cls,
        layout: LayoutSource,
        orders: Source,
        stock: Source | None,
        located: bool,
        as_of: Day,
        reading: Reading,
        *,
        products: Source | None = None,
        receipts: Source | None = None,
        needs: Collection[str] = (),
        extras: Collection[str] = (),
        optional: Collection[str] = (),
        open_only: bool = False,
        allow_expired: bool = False,
        min_shelf_life: int | None = None,
    ) -> "Warehouse":
        """Read what a run needs and no more, so that unused columns do no harm.

        The lines' own locations are read only if `located`. `needs` goes to `read_products`, and
        `extras`, `optional` and `open_only` to `read_orders`.
        """
        floor, day = read_layout(layout), _day(as_of)
        life = _shelf_life(allow_expired, min_shelf_life)
        draft = None if stock is None else Draft(stock, "stock", reading)
        if draft:
            draft.want("expires")
        perishable = draft is not None and "expires" in draft.found and life is not None
        located = located or stock is None
        lines = read_orders(
            orders,
            floor,
            dates=perishable and day is None,
            locations=located,
            extras=extras,
            optional=optional,
            open_only=open_only,
            **reading,
        )
        if located and "aisle" not in lines.frame:
            remedy = "Give a stock table" if stock is None else "Leave out the selection given"
            raise InputError(
                f"{lines.name} has no locations. {remedy}, or name the location columns, as in "
                "--columns aisle=Alley,position=Bay."
            )
        first_day = _first_day(lines, day, life) if perishable else None
        tables = {"orders": lines}
        if draft:
            tables["stock"] = read_stock(draft, floor, day=first_day, shelf_life=life or 0)
        if products is not None:
            tables["products"] = read_products(products, needs=needs, **reading)
        if receipts is not None:
            tables["receipts"] = read_receipts(receipts, **reading)
        arriving = receipts is not None and "expires" in tables["receipts"].frame
        if life and not (perishable or arriving):
            raise InputError(
                f"--min-shelf-life needs a stock table{' or receipts' * (receipts is not None)} "
                "with expiry dates. Name their column with --columns expires=HEADER, or leave the "
                "option out."
            )
        if life and not perishable:
            first_day = _first_day(lines, day, life)
        matched = match_codes(*tables.values(), code_case=reading.get("code_case"))
        tables = dict(zip(tables, matched, strict=True))
        if located and draft and tables["stock"].withheld is not None:
            _note_unpickable(tables["orders"], tables["stock"])
        path = as_path(layout, "a layout") if isinstance(layout, str | os.PathLike) else None
        life = None if first_day is None else life
        others = tables.get("products"), tables.get("receipts")
        return cls(floor, path, tables["orders"], tables.get("stock"), day, *others, life)

    @property
    def tables(self) -> list[Table]:
        return list(filter(None, (self.orders, self.stock, self.products, self.receipts)))

    @property
    def paths(self) -> list[Path]:
        paths = (self.layout_path, *self.layout.files, *(table.path for table in self.tables))
        return [path for path in paths if path]

    @property
    def set_aside(self) -> pd.DataFrame:
        frames = [table.set_aside for table in self.tables if len(table.set_aside)]
        return pd.concat(frames or [self.orders.set_aside], ignore_index=True)

    @property
    def missing_criteria(self) -> dict[str, str]:
        """The criteria that the stock has no data for, each with the remedy."""
        return {} if self.stock is None else missing_criteria(self._stocked.lists.stock)

    def workload(self, located: bool) -> Workload:
        """Return the lines at their own locations, or with the stock. Orders are in one order."""
        return self._located if located else self._stocked

    @cached_property
    def order_names(self) -> pd.Index:
        return self.orders.frame["order"].cat.remove_unused_categories().cat.categories

    @cached_property
    def _located(self) -> Workload:
        return located_workload(self.orders.frame, self._levels)

    @cached_property
    def _levels(self) -> dict[str, int]:
        """The number of each level, which is the same in all tables."""
        frames = (table.frame for table in self.tables if "level" in table.frame)
        names = [label for frame in frames for label in frame["level"].cat.categories]
        if (bins := self.layout.bins) is not None and bins.level is not None:
            names += list(pd.unique(bins.level))
        labels = pd.Series(names, dtype=str)
        return dict(zip(labels, level_numbers(labels), strict=True)) if len(labels) else {}

    @cached_property
    def _stocked(self) -> Workload:
        assert self.stock is not None
        orders = self.orders.frame
        if self.shelf_life is not None and self.as_of is None:
            days = orders["date"].fillna(orders["date"].max()).dt.normalize()
            orders = orders.assign(good_until=days + pd.Timedelta(days=self.shelf_life))
        work = stocked_workload(orders, self.stock.frame, self.as_of, self._levels)
        if self.changing:
            lines = work.lines.drop(columns="expired", errors="ignore")
            unknown = lines[~lines["sku"].isin(work.places["sku"].unique())]
        else:
            causes = shortage_causes(work, self.stock.withheld, self.shelf_life)
            lines = work.lines.assign(reason=causes)
            unknown = lines[lines["reason"] == UNKNOWN_PRODUCT]
        if self.receipts is not None:
            unknown = unknown[~unknown["sku"].isin(self.receipts.frame["sku"].unique())]
        if len(unknown):
            first = unknown.iloc[0]
            notify(
                f"{self.stock.name} lacks {counted(unknown['sku'].nunique(), 'product')} of "
                f"{self.orders.name}, such as {first['sku']!r} in row {first['row']}. The "
                f"{counted(len(unknown), 'order line')} for them count as shortages."
            )
        if "expired" in lines and (count := lines["expired"].sum()):
            what = "has too little shelf life" if self.shelf_life else "has expired"
            notify(
                f"{counted(count, 'order line')} may not take stock that {what} by the date of "
                "the order, though earlier orders may."
            )
        return work._replace(lines=lines)


def _note_unpickable(orders: Table, stock: Table) -> None:
    """Say which lines name a location where all of their product is set aside."""
    keys, aside = ["sku", "aisle", "y"], stock.frame.filter(["held", "reserved"]).sum(axis=1)
    places = stock.frame.assign(aside=aside).groupby(keys, observed=True)[["quantity", "aside"]]
    barred = places.sum().query("quantity <= 0 and aside > 0").index
    rows = orders.frame["row"][pd.MultiIndex.from_frame(orders.frame[keys]).isin(barred)]
    if len(rows):
        notify(
            f"{orders.name}: the selection given sends {counted(len(rows), 'line')}, as in row "
            f"{rows.iloc[0]}, to stock that {stock.name} says cannot be picked. Any other "
            "selection avoids it."
        )


def _shelf_life(allow_expired: bool, min_shelf_life: int | None) -> int | None:
    life = check_whole("min_shelf_life", min_shelf_life or 0, 0, 36_500)
    if allow_expired and life:
        raise InputError("--allow-expired contradicts --min-shelf-life. Give one of them.")
    return None if allow_expired else life


def _first_day(orders: Table, as_of: pd.Timestamp | None, life: int | None) -> pd.Timestamp | None:
    """Return the day on which stock must be good to serve any order, if there is one."""
    if as_of is not None:
        return as_of
    if "date" in orders.frame:
        return orders.frame["date"].min().normalize()
    missing = f"{orders.name} has no dates. Give the day of picking, as in --as-of 2025-03-31."
    if life:
        raise InputError(f"--min-shelf-life cannot be checked, since {missing}")
    notify(f"Expiry was not checked, since {missing}")
    return None


def shortage_table(work: Workload, short_lines: np.ndarray, shortage: np.ndarray) -> pd.DataFrame:
    """Return a row for each order line that is not met in full."""
    lines = work.lines.iloc[short_lines]
    ordered = lines["quantity"].to_numpy()
    return pd.DataFrame(
        {
            "order": lines["order"].astype(str),
            "sku": lines["sku"].astype(str),
            "ordered": without_crumbs(ordered),
            "picked": without_crumbs(ordered - shortage),
            "shortage": without_crumbs(shortage),
            "reason": lines["reason"].astype(str) if "reason" in lines else NOT_ENOUGH,
            "row": lines["row"],
        }
    ).reset_index(drop=True)


def without_crumbs(quantities: np.ndarray) -> np.ndarray:
    """Round off what subtraction leaves on fractions, so that 0.3 - 0.2 is listed as 0.1."""
    return np.where(quantities % 1 == 0, quantities, quantities.round(10))


def notify_shortages(shortages: pd.DataFrame) -> None:
    """Say how many lines are short, if any."""
    if len(shortages):
        lines = shortages.drop_duplicates(["order", "sku"])
        notify(
            f"{counted(len(lines), 'line')} in {counted(lines['order'].nunique(), 'order')} "
            "cannot be picked in full; shortages.csv lists them. Tours cover what there is."
        )


def _day(as_of: Day) -> pd.Timestamp | None:
    if as_of is None:
        return None
    try:
        return pd.Timestamp(datetime.date.fromisoformat(str(as_of)[:10]))
    except ValueError:
        raise InputError(f"as_of must be a date such as 2025-03-31, not {as_of!r}.") from None
