"""Policies tried on a warehouse's own orders."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pickstats.engine.evaluation import WAVE_PROOF, Outcome, analysed, evaluate, measure_names
from pickstats.engine.orders import order_table
from pickstats.engine.policy import Policy, policy_table
from pickstats.engine.results import as_text, results_frame, tours_frame, waves_frame
from pickstats.engine.run import Run, notify_unproven, unproven_tours
from pickstats.engine.times import deciding_measure
from pickstats.engine.waves import independent_units, waves_of
from pickstats.feedback import counted, notify
from pickstats.files.warehouse import Warehouse, notify_shortages, shortage_table
from pickstats.stats.analysis import Analysis
from pickstats.warehouse.layout import level_seconds
from pickstats.warehouse.picklists import PickLists, Stops
from pickstats.warehouse.tables import Workload

_BIN = ("sku", "aisle", "y", "position", "side", "level", "location", "lot")


class Trial(Run):
    """Picks a warehouse's orders under each policy. `options` are the arguments that repeat it."""

    def __init__(
        self,
        warehouse: Warehouse,
        policies: Sequence[Policy],
        options: Mapping[str, Any],
        notices: list[str],
    ) -> None:
        self.warehouse, self.policies, self.options = warehouse, policies, options
        self.set_aside, self.deplete = warehouse.set_aside, bool(options["deplete"])
        layout, batchings = warehouse.layout, [policy.batching for policy in policies]
        self.order_table = order_table(warehouse.orders, warehouse.products, batchings, layout)
        rules = [one.wave for one in batchings if one and one.forms]
        if options.get("capacity") is not None and not rules:
            notify("The capacity is not used: the batchings single and given do not fill carts.")
        unit, units = independent_units(self.order_table, rules)
        self._unit = "tour" if units is None and "batch" in self.order_table else unit
        self._units = self.order_table.get("batch") if units is None else units
        analysis = self._analysis(analysed(measure_names(policies)), self.deplete)
        ordered = self._lists[0].demand.sum() / self._lists[0].size
        super().__init__(analysis, [layout] * len(policies), notices, ordered)
        if any(layout.per_level) and not all(
            len(level_seconds(layout, one.stock.level)) for one in self._lists
        ):
            notify("The locations have no level, so the layout's time.per_level adds nothing.")
        outcome = self._evaluate(deplete=self.deplete, keep_trails=True)
        self.measures, self.trails, self.lines_left_out, self.units_left_out = outcome
        analysis.add(self.measures, self._units)
        notify_shortages(self.shortages)
        self._notify_unproven()

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each order and policy: its locations, distance, time and shortage."""
        return as_text(self._results())

    @cached_property
    def tours(self) -> pd.DataFrame:
        """With batching, a row for each policy and tour."""
        if "tour" not in self.measures:
            return pd.DataFrame()
        return as_text(self._named(tours_frame(self._numbered, self.measures)))

    @cached_property
    def waves(self) -> pd.DataFrame:
        """With batching, a row for each policy and wave."""
        if "tour" not in self.measures:
            return pd.DataFrame()
        return as_text(self._named(waves_frame(self._numbered, self.measures)))

    @cached_property
    def shortages(self) -> pd.DataFrame:
        """A row for each selection and order line that cannot be picked in full."""
        # How much of a product is left depends on the routing only through the batches.
        cells = self.analysis.cells
        first_cells = (
            cells if "batching" in cells else cells.drop(columns="routing").drop_duplicates()
        )
        tables = []
        for cell, levels in first_cells.to_dict("index").items():
            table = self._shortages(cell)
            tables.append(table.assign(**levels)[[*levels, *table]])
        return pd.concat(tables, ignore_index=True)

    @property
    def levels(self) -> list[dict[str, object]]:
        shown = self.analysis.cells.columns.union(["capacity"])
        return [{k: v for k, v in one.levels.items() if k in shown} for one in self.policies]

    @cached_property
    def other_case(self) -> Analysis | None:
        if len(self.policies) < 2 or not any(map(self._empties, range(len(self.policies)))):
            return None
        formed = [trail.formed for trail in self.trails]
        analysis = self._analysis(("distance", "time"), not self.deplete)
        analysis.add(self._evaluate(deplete=not self.deplete, formed=formed).measures, self._units)
        return analysis

    def workload(self, cell: int) -> Workload:
        """Return the pick lists that a policy works on."""
        return self.warehouse.workload(self.policies[cell].selection.strategy == "given")

    def stops(self, cell: int) -> Stops:
        """Return where a policy picks, tour by tour."""
        return self.trails[cell].stops(self.workload(cell).lists.stock)

    def wave_names(self, cell: int) -> pd.Index:
        """Return the names of a policy's waves."""
        batching = self.policies[cell].batching
        return waves_of(batching.wave if batching else "", self.order_table).names

    def _analysis(self, measures: Sequence[str], deplete: bool) -> Analysis:
        return Analysis(
            policy_table(self.policies),
            measures,
            unit=self._unit,
            dependent=deplete and self._has_choice,
            **{key: self.options[key] for key in ("baseline", "confidence") if key in self.options},
        )

    def _evaluate(self, **how: Any) -> Outcome:
        layout = self.warehouse.layout
        return evaluate(
            layout, self._lists, self.policies, orders=self.order_table, items=self._items, **how
        )

    @property
    def _numbered(self) -> pd.DataFrame:
        return self.analysis.cells.assign(cell=np.arange(len(self.policies)))

    @cached_property
    def _given(self) -> list[bool]:
        return [policy.selection.strategy == "given" for policy in self.policies]

    @cached_property
    def _lists(self) -> list[PickLists]:
        lists = {given: self.warehouse.workload(given).lists for given in set(self._given)}
        if True in lists and self.policies[0].batching:  # Lines for one bin then share a row.
            places = self.warehouse.workload(True).places
            keys = list(places.columns.intersection(_BIN))
            bin_ = places.groupby(keys, observed=True, dropna=False, sort=False).ngroup()
            row = np.unique(bin_, return_index=True)[1][bin_]
            lists[True] = lists[True]._replace(first_row=row, end_row=row + 1)
        return [lists[given] for given in self._given]

    @cached_property
    def _items(self) -> list[np.ndarray] | None:
        """Number lines by order and product, where some policies have a line for each location."""
        if len(set(self._given)) == 1:
            return None
        lines = [self.warehouse.workload(given).lines[["order", "sku"]] for given in (False, True)]
        both = pd.concat(lines).groupby(["order", "sku"], observed=True, sort=False).ngroup()
        items = np.split(both.to_numpy(), [len(lines[0])])
        return [items[given] for given in self._given]

    @cached_property
    def _has_choice(self) -> bool:
        """Whether stock can run out, so that one order may change what the next one picks."""
        stocked = [one for one, given in zip(self._lists, self._given, strict=True) if not given]
        return bool(stocked and np.isfinite(stocked[0].stock.quantity).any())

    def _empties(self, cell: int) -> bool:
        """Tell whether a policy takes more from a location than it holds, or with depletion all."""
        trail, held = self.trails[cell], self._lists[cell].stock.quantity
        taken = np.bincount(trail.row, trail.quantity, len(held))
        limit = held * (1 - 1e-9 if self.deplete else 1 + 1e-9)
        return not self._given[cell] and bool((taken > limit).any())

    def _shortages(self, cell: int) -> pd.DataFrame:
        trail = self.trails[cell]
        return shortage_table(self.workload(cell), trail.short_lines, trail.shortage)

    def _results(self) -> pd.DataFrame:
        names, hidden = self.warehouse.order_names, ("lines", "units", *WAVE_PROOF)
        orders = pd.Categorical.from_codes(np.arange(len(names)), names)
        shown = {name: all_ for name, all_ in self.measures.items() if name not in hidden}
        if "tour" in shown:
            return self._named(results_frame(self._numbered, orders, shown))
        return results_frame(self.analysis.cells, orders, shown)

    def _named(self, table: pd.DataFrame) -> pd.DataFrame:
        """Give the waves of each `cell` their names, and count tours from 1."""
        rules = [one.batching.wave if one.batching else "" for one in self.policies]
        names = {
            rule: self.wave_names(rules.index(rule)).astype(str) for rule in dict.fromkeys(rules)
        }
        every = pd.Index(np.concatenate(list(names.values())))
        starts = dict(zip(names, np.cumsum([0, *map(len, names.values())]), strict=False))
        codes, distinct = every.factorize()
        number = np.array([starts[rule] for rule in rules])[table.pop("cell")] + table["wave"]
        table["wave"] = pd.Categorical.from_codes(codes[number], distinct)
        return table.assign(tour=table["tour"] + 1) if "tour" in table else table

    def _notify_unproven(self) -> None:
        notify_unproven(unproven_tours(self.measures))
        if self.deplete and "shortest_tour" in self.measures and len(self.policies) > 1:
            notify(
                "With depletion each policy leaves other stock behind, so the optimum is the best "
                "for each order in turn, and another policy can beat it over the whole run."
            )
        if "wave_bound" not in self.measures:
            return
        waves = self.waves[self.waves["batching"] == "optimal"]
        if unbounded := waves["bound"].isna().sum():
            notify(
                f"For {counted(unbounded, 'wave')} the batching optimal has no bound. It batches "
                "by what each order would pick alone, but a tour may choose other locations, or "
                "run short."
            )
        if len(open_ := waves[waves["bound"].notna() & ~waves["proven"].astype(bool)]):
            total = open_[deciding_measure(self.warehouse.layout)].sum()
            notify(
                f"For {counted(len(open_), 'wave')} the best batching is not proven. Those found "
                f"are at most {100 * (1 - open_['bound'].sum() / total):.2f}% from it in all; "
                "waves.csv has each bound. Raise --time-limit to close the gap."
            )
