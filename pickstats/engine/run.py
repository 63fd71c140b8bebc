"""A finished run of policies on the same orders."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from pickstats.engine.evaluation import MEASURES, Measures
from pickstats.engine.gaps import gap_table
from pickstats.feedback import counted, notify
from pickstats.stats.analysis import Analysis
from pickstats.warehouse.layout import Layout


class Run:
    """Policies measured on the same orders. Each table is computed when first asked for.

    `layouts` has one for each cell, and `ordered` the mean units that its orders ask for.
    """

    deplete = False
    lines_left_out, units_left_out = 0, 0.0

    def __init__(
        self,
        analysis: Analysis,
        layouts: Sequence[Layout],
        notices: list[str],
        ordered: np.ndarray | float | None = None,
    ) -> None:
        self.analysis, self.layouts, self.notices = analysis, layouts, notices
        self._ordered = ordered

    @property
    def levels(self) -> list[dict[str, object]]:
        """Each cell's policy, with any level that its columns leave out."""
        return self.analysis.cells.drop(columns=self.analysis.conditions).to_dict("records")

    @property
    def other_case(self) -> Analysis | None:
        """The statistics if stock runs down, or if it does not, where that could matter."""
        return None

    @property
    def fill_rate(self) -> np.ndarray | None:
        """The share of the units ordered that each policy can pick."""
        if self._ordered is None:
            return None
        return np.clip(1 - self.analysis.mean("shortage") / self._ordered, 0, 1).round(12)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each policy and measure: its description, and its saving over the baseline."""
        table = self.analysis.summary(MEASURES)
        if self.fill_rate is not None:
            table["fill_rate"] = self.fill_rate.repeat(len(MEASURES))
        return table

    @cached_property
    def tests(self) -> pd.DataFrame:
        """ANOVA and Kruskal-Wallis across the policies, on at most 5,000 orders."""
        return self.analysis.tests(["distance", "time"])

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """Tukey's HSD and the z-test for each pair of policies, on at most 5,000 orders."""
        return self.analysis.pairs(["distance", "time"])

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """Each policy's mean gap to the optimum, split into selection_cost and routing_cost."""
        return gap_table(self.analysis, [layout.per_distance for layout in self.layouts])


def unproven_tours(measures: Measures) -> int:
    """Count the orders for which the exact selection ran out of time."""
    return int(np.sum((measures["proven"] == 0).any(axis=0))) if "proven" in measures else 0


def notify_unproven(count: int) -> None:
    """Say that some optima are not proven, if so."""
    if count:
        notify(
            f"For {counted(count, 'order')} the optimum is not proven: the time limit ended the "
            "search. The results have the best tour found, its lower bound, and proven = False. "
            "Raise --time-limit to close the gap."
        )
