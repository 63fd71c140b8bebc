"""A checked factorial study, and the simulation of any run of its orders."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pickstats.engine import Measures, Policy, evaluate, policy_table
from pickstats.engine.evaluation import analysed, measure_names
from pickstats.simulation.generator import Range, StockModel, generate
from pickstats.simulation.storage import Classes, slot_table
from pickstats.stats.analysis import Analysis
from pickstats.warehouse.layout import Layout
from pickstats.warehouse.picklists import PickLists, Stops

MAX_ORDERS = 2_000_000_000
# The factors that describe the work. Policies are compared under each combination of them.
CONDITIONS = ("layout", "items", "locations_per_item")
# The batchings that take seconds for a wave.
SEARCHES = ("search", "optimal")
# Drawn for a strategy that leads with a criterion which the study does not set.
_FOR_A_LEAD = {"storage_time": (1, 30), "time_to_expiry": (1, 365), "full_boxes": "paper"}
# Orders are made in batches of locations. Large ones leave threads less Python to queue for, so
# the jobs in flight share out a budget of memory, within these limits.
_SHARED_ROWS, _FEWEST_ROWS, _MOST_ROWS = 4_000_000, 200_000, 1_000_000


@dataclass(frozen=True)
class Scenario:
    """The levels of the factors that decide which orders are generated."""

    layout_name: str
    layout: Layout
    items: int
    locations: int | str  # a number, "1-10" or "dedicated"
    storage: str

    @property
    def location_range(self) -> Range:
        ends = str(self.locations).replace("dedicated", "1").split("-")
        return int(ends[0]), int(ends[-1])


@dataclass(frozen=True)
class Study:
    """Every scenario under every policy. `settings` has the keys that give it.

    Orders are made, stored and analysed `block` at a time, which is whole waves of each length.
    """

    settings: dict[str, Any]
    scenarios: list[Scenario]
    policies: list[Policy]
    stock: StockModel
    classes: Classes
    paths: list[Path]
    block: int = 1

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row of factor levels for each combination, in the order of the rows of `Measures`."""
        levels = [(s.layout_name, s.items, s.locations, s.storage) for s in self.scenarios]
        scenarios = pd.DataFrame(levels, columns=[*CONDITIONS, "storage"])
        if not pd.api.types.is_integer_dtype(scenarios["locations_per_item"]):
            scenarios = scenarios.astype({"locations_per_item": "str"})
        return scenarios.merge(policy_table(self.policies, weights=True), how="cross")

    @property
    def design(self) -> pd.DataFrame:
        """The factors that vary, fully crossed. Those that do not cross are joined into one."""
        cells = self.cells
        for names in (["selection", "weights"], ["batching", "capacity", "wave_rule"]):
            levels = cells[[name for name in names if name in cells]]
            if levels.shape[1] > 1 and len(levels.drop_duplicates()) != levels.nunique().prod():
                joined = [" ".join(filter(None, row)) for row in levels.to_numpy()]
                cells = cells.assign(**{names[0]: joined}).drop(columns=levels.columns[1:])
        return cells.loc[:, cells.nunique() > 1]

    @property
    def methods(self) -> set[str]:
        """The batchings that put several orders on a tour."""
        carts = (policy.batching for policy in self.policies)
        return {cart.method for cart in carts if cart and cart.forms}

    @property
    def measures(self) -> tuple[str, ...]:
        return measure_names(self.policies)

    @property
    def slow(self) -> bool:
        return any(policy.slow for policy in self.policies)

    def cell(self, number: int) -> tuple[Scenario, Policy]:
        """Return what one row of `cells` stands for."""
        scenario, policy = divmod(number, len(self.policies))
        return self.scenarios[scenario], self.policies[policy]

    def analysis(self, measures: Sequence[str] | None = None) -> Analysis:
        """Return the statistics of some measures or of all, with no order in them yet."""
        return Analysis(
            self.cells,
            analysed(measures or self.measures),
            conditions=CONDITIONS,
            baseline=self.settings["baseline"],
            confidence=self.settings["confidence"],
            streamed=True,
            unit=self._unit(),
            repeats=self._repeats(),
        )

    def units(self, orders: range) -> np.ndarray | None:
        """Return the independent unit of each order, unless that is the order itself."""
        return np.arange(orders.start, orders.stop) // self.block if self.methods else None

    def in_blocks(self, orders: int) -> int:
        """Round a number of orders up to whole blocks."""
        return -(-orders // self.block) * self.block

    def chunk_size(self) -> int:
        """Return a number of orders that takes a moment, and fits in memory many times over."""
        if self.methods & {*SEARCHES}:
            return self.block
        if self.slow:
            return self.in_blocks(16)
        rows = max(s.items * s.location_range[1] for s in self.scenarios)
        searching = any(policy.selection.strategy == "search" for policy in self.policies)
        # Past two blocks, or on other floors, the shortest tour is as slow as the search.
        deep = "optimal" in self.settings["routing"] and any(
            s.layout.blocks > 2 or not s.layout.is_plain for s in self.scenarios
        )
        orders = max(2**17 // len(self.cells), 2048) * 64 // max(rows, 64)
        slower = searching or deep or self.methods - {"fifo"}
        return self.in_blocks(max(orders // (32 if slower else 1), 1))

    def simulate(self, orders: range, jobs: int = 1) -> Measures:
        """Generate these orders, counted from 0, and measure them, as one of `jobs` in flight."""
        rows = min(max(_SHARED_ROWS // jobs, _FEWEST_ROWS), _MOST_ROWS)
        # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise each
        # batch gets fresh pages from the system, which costs a fifth of the run.
        np.empty(30 * 2**20, np.uint8)
        measures = {name: np.empty((len(self.cells), len(orders))) for name in self.measures}
        shape = len(self.scenarios), len(self.policies), len(orders)
        for s, scenario in enumerate(self.scenarios):
            for span, lists in self._batches(scenario, orders, rows):
                out = {name: all_.reshape(shape)[s, :, span] for name, all_ in measures.items()}
                # The index seeds the search of each wave, whatever chunk it is in.
                table = pd.DataFrame(index=orders[span]) if "tour" in out else None
                options: dict[str, Any] = {"orders": table, "workers": 1, "batch_rows": rows}
                evaluate(scenario.layout, lists, self.policies, out=out, **options)
                if table is not None:
                    self._renumber(out, orders[span])
        return measures

    def trail(self, cell: int, orders: int) -> tuple[Stops, Measures]:
        """Pick the first orders of one cell again, a small batch at most, and keep the stops."""
        scenario, policy = self.cell(cell)
        _, lists = next(self._batches(scenario, range(orders), _FEWEST_ROWS))
        outcome = evaluate(scenario.layout, lists, [policy], keep_trails=True)
        return outcome.trails[0].stops(lists.stock), outcome.measures

    def stock_model(self, scenario: Scenario) -> StockModel:
        """Return how a scenario's stock is drawn."""
        leads = {policy.selection.lead for policy in self.policies}
        changes: dict[str, Any] = {
            key: default
            for key, default in _FOR_A_LEAD.items()
            if key in leads and not getattr(self.stock, key)
        }
        if scenario.locations == "dedicated":  # Its one location always has enough.
            changes["quantity"] = (self.stock.demand, self.stock.demand)
        return replace(self.stock, **changes)

    def _unit(self) -> str:
        if not self.methods:
            return "order"
        return "wave" if self.block in self.settings["wave"] else "wave group"

    def _repeats(self) -> np.ndarray:
        """Label alike the cells that differ in selection alone, with nothing to select from."""
        fixed = [scenario.location_range == (1, 1) for scenario in self.scenarios]
        keys = self.cells.copy()
        keys.loc[np.repeat(fixed, len(self.policies)), ["selection", "weights"]] = ""
        return keys.groupby(list(keys), sort=False).ngroup().to_numpy()

    def _renumber(self, out: Measures, orders: range) -> None:
        """Count waves from 1 through the whole run, and name each tour after its first order."""
        numbers = np.arange(orders.start, orders.stop)
        for row, wave, tour in zip(self.policies, out["wave"], out["tour"], strict=True):
            wave[:] = numbers // int(row.batching.wave if row.batching else 1) + 1
            _, first, own = np.unique(tour, return_index=True, return_inverse=True)
            tour[:] = numbers[first][own] + 1

    def _batches(
        self, scenario: Scenario, orders: range, rows: int
    ) -> Iterator[tuple[slice, PickLists]]:
        table = slot_table(scenario.layout, scenario.storage, self.classes)
        items, locations = scenario.items, scenario.location_range
        recipe = self.stock_model(scenario), items, locations, scenario.layout.aisles
        size = self.in_blocks(max(rows // (items * locations[1]), 1))
        for start in range(0, len(orders), size):
            span = slice(start, start + size)
            yield span, generate(table, *recipe, self.settings["seed"], orders[span])
