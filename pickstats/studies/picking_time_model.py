"""The analytic and the simulated times of Dmytrów (2022)."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import product
from typing import Any

import pandas as pd

import pickstats
from pickstats import analytic
from pickstats.errors import InputError
from pickstats.studies.assumptions import picking_options
from pickstats.studies.published import read_paper
from pickstats.studies.runs import summarised
from pickstats.studies.sampling import mean_of, percent_change
from pickstats.studies.verdicts import Estimate

PAPER = read_paper("picking-time")
PAPER_ORDERS = 10_000
STRATEGIES = {"QA": "quantity-adjustment", "PPU": "partial-units"}
SYSTEMS = (*STRATEGIES, "dedicated")
STORAGES, ROUTINGS = ("random", "across-aisle", "within-aisle"), ("s-shape", "return")
# The columns of Table 3.
POLICIES = [" ".join(pair) for pair in product(STORAGES, ROUTINGS)]


class Model:
    """One set of assumptions. A system is QA, PPU or dedicated; a policy is one of `POLICIES`."""

    def __init__(self, assumed: Mapping[str, Any], orders: int, seed: int) -> None:
        self.assumed, self.orders = assumed, orders
        options = picking_options(assumed)
        self.layout = pickstats.read_layout(options["layout"])
        self.stock = {key: options["stock"][key] for key in ("demand", "quantity")}
        lead, minor = assumed["quantity_weight"], round((1 - assumed["quantity_weight"]) / 2, 12)
        self.weights = {
            system: {"distance": minor, "demand_satisfaction": sign * lead, "neighbours": minor}
            for system, sign in zip(STRATEGIES, (1, -1), strict=True)
        }
        self._options = options | {"seed": seed, "selection": f"custom:{assumed['method']}"}
        summary = partial(self.summary, ["locations", "time"])
        runs = {system: summary(weights=own) for system, own in self.weights.items()}
        runs["dedicated"] = summary(weights=self.weights["QA"], locations="dedicated")
        self._summaries = {
            (system, f"{row['storage']} {row['routing']}", row["measure"]): row
            for system, run in runs.items()
            for _, row in run.iterrows()
        }

    def summary(self, measures: Sequence[str], **changes: Any) -> pd.DataFrame:
        """Simulate every policy, and sum up these measures."""
        policies = {"storage": STORAGES, "routing": ROUTINGS}
        return summarised(measures, orders=self.orders, **self._options | policies | changes)

    def simulated(
        self, system: str, policy: str, size: float = PAPER_ORDERS, measure: str = "time"
    ) -> Estimate:
        """Estimate the mean of so many orders."""
        return mean_of(self._summaries[system, policy, measure], size)

    def analytic(self, system: str, policy: str, exact: bool = False) -> Estimate:
        """Return the paper's formula, with what its rounding of the stops can move."""
        storage, routing = policy.split()
        time = partial(
            analytic.expected_time,
            self.layout,
            analytic.pick_probabilities(self.layout, storage),
            routing=routing,
            p_odd=None if exact else self.assumed["p_odd"],
        )
        if system == "dedicated":
            return Estimate(time(self.assumed["items"]))
        stops = self.assumed["items"] * self.stops(system)
        return Estimate(time(stops), rounding=time(stops + 0.005) - time(stops))

    def chances(self, system: str, exact: bool = False) -> pd.Series:
        """Return the chance of each number of stops: the paper's own, where it has one."""
        return _chances(STRATEGIES[system], self.assumed["locations"], exact, **self.stock)

    def stops(self, system: str) -> float:
        """Return the expected stops of an item."""
        chances = self.chances(system)
        return float(chances @ chances.index)


def printed_change(new: Estimate, old: Estimate) -> Estimate:
    """Estimate a change that the paper may have worked out from two times rounded to seconds."""
    carried = sum((0.5 + time.rounding) / time.value for time in (new, old))
    return percent_change(new, old)._replace(rounding=100 * carried * new.value / old.value)


@cache
def _chances(strategy: str, locations: int, exact: bool, **stock: Any) -> pd.Series:
    if locations == 4 and not exact:
        with suppress(InputError):
            return analytic.approximate_stops(strategy, **stock)
    return analytic.exact_stops(strategy, locations, **stock)
