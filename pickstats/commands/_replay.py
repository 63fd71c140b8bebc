"""The result of `replay`: its tables, its answer and its files."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pickstats.files import output_folder, write_csv
from pickstats.files.warehouse import Warehouse, shortage_table
from pickstats.replaying.notices import notify_limits
from pickstats.replaying.opening import Site
from pickstats.replaying.run import Regime
from pickstats.replaying.scene import Scene
from pickstats.replaying.trial import Replayed
from pickstats.report.export import Publishable
from pickstats.report.replay_answer import answer_of
from pickstats.report.replay_ranks import overview
from pickstats.slotting.shelving import make_slots
from pickstats.slotting.slots import Slots
from pickstats.warehouse.bins import code_order
from pickstats.warehouse.picklists import Stock

if TYPE_CHECKING:
    from pickstats.report.page import Page

_FINDINGS = ("ranking", "summary", "staffing")
_RECORDS = ("days", "results", "put_aways", "shortages")
_WRITTEN = tuple(name.replace("_", "-") for name in (*_FINDINGS, *_RECORDS, "set_aside"))
FILES = (*(f"{name}.csv" for name in _WRITTEN), "report.html")


@dataclass
class Refilled(Warehouse):
    """A warehouse whose deliveries may bring the dates that its opening stock lacks."""

    reordered: bool = False

    @property
    def missing_criteria(self) -> dict[str, str]:
        receipts = self.receipts
        brought = {
            "storage_time": self.reordered or receipts is not None,
            "time_to_expiry": receipts
            and receipts.frame.filter(["expires"]).notna().any(axis=None),
        }
        return {
            name: why for name, why in super().missing_criteria.items() if not brought.get(name)
        }


def site_of(warehouse: Warehouse, by_code: bool) -> tuple[Slots, Site]:
    """Return the slots that slotting would use, and the same as the replay takes them."""
    assert warehouse.stock
    stock = replace(warehouse.stock, frame=warehouse.workload(False).places)
    slots, slot_of_row = make_slots(warehouse.layout, 1, stock)
    none = np.empty(0)
    every = Stock(slots.aisle, slots.y, none, none, none, none, level=slots.level)
    if by_code and "location" in slots.frame:
        every = every._replace(code_order=code_order(slots.frame["location"]))
    return slots, Site(every, slot_of_row)


def _with_full_times(table: pd.DataFrame) -> pd.DataFrame:
    """Spell every moment alike, so that a column reads back as one: midnight keeps its time."""
    spelled = {}
    for name in table.select_dtypes("datetime").columns.drop("day", errors="ignore"):
        exact = table[name].to_numpy()
        whole = exact.astype("datetime64[s]")
        moments = pa.array(whole if (whole == exact).all() else exact)
        spelled[name] = pd.arrays.ArrowExtensionArray(moments.cast(pa.string()))
    return table.assign(**spelled)


class Replay(Replayed, Publishable):
    """The result of `replay`.

    Attributes
    ----------
    staffing
        With `pickers` or `on_time`, the fewest pickers that each policy needs; otherwise None.
    warm_up
        The first days, which `summary` and `ranking` leave out.
    notices, set_aside
        What there is to know about the input, and the rows that were not used.
    """

    _TABLES, _RECORDS = _FINDINGS, _RECORDS

    def __init__(
        self,
        warehouse: Warehouse,
        orders: pd.DataFrame,
        regimes: Sequence[Regime],
        options: Mapping[str, Any],
        paths: Sequence[Path],
        notices: list[str],
    ) -> None:
        self.warehouse, self.notices, self.set_aside = warehouse, notices, warehouse.set_aside
        self._slots, site = site_of(warehouse, any(r.policy.routing == "by-code" for r in regimes))
        self._paths = paths
        super().__init__(Scene(warehouse, orders, site, options), regimes, options)
        notify_limits(self)

    @cached_property
    def answer(self) -> str:
        """The finding, in words."""
        return " ".join(answer_of(self))

    @cached_property
    def put_aways(self) -> pd.DataFrame:
        """A row for each policy and each slot that a delivery went to."""
        table = self._stacked(outcome.put_aways for outcome in self.outcomes)
        dates = {
            name: self.scene.clock.dates(table[name].to_numpy()) for name in ("arrived", "placed")
        }
        table = table.assign(**dates, product=self.scene.products[table["product"]])
        where = self._slots.table(table.pop("slot").to_numpy())
        return table.rename(columns={"product": "sku"}).join(where)

    @cached_property
    def shortages(self) -> pd.DataFrame:
        """A row for each policy and order line that was not picked in full."""
        lost = [(np.flatnonzero(o.shortage), o.shortage[o.shortage > 0]) for o in self.outcomes]
        return self._stacked(
            shortage_table(self.scene.work, *one).drop(columns="reason") for one in lost
        )

    def write(self, folder: str | os.PathLike, *, report: bool = True) -> None:
        """Write results.csv, days.csv and report.html, and the other tables that have rows."""
        with output_folder(folder, inputs=self._paths, replaces=FILES) as stage:
            for name in _WRITTEN:
                table = (
                    self._results() if name == "results" else getattr(self, name.replace("-", "_"))
                )
                if table is not None and len(table):
                    write_csv(_with_full_times(table), stage / f"{name}.csv")
            if report:
                self.report(stage / "report.html")

    def report(self, path: str | os.PathLike) -> None:
        """Write the report, as one self-contained HTML file."""
        self._page().write(path, self._paths)

    def _page(self) -> "Page":
        from pickstats.report.replay import replay_page

        return replay_page(self, self.warehouse, self.notices)

    def __repr__(self) -> str:
        return f"{overview(self).to_string(index=False)}\n{self.answer}"
