"""The moves that gain most over the horizon: of which method, and how many."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd


class Advice(NamedTuple):
    """The first `steps` of a method's moves; or with `direct`, all of its direct moves."""

    method: str
    steps: int
    direct: bool
    whole: bool  # whether they reach the method's slotting
    move_hours: float
    hours_per_day: float
    net_hours: float

    @property
    def payback_days(self) -> float:
        return self.move_hours / self.hours_per_day


def best_advice(
    payback: pd.DataFrame, direct_steps: Mapping[str, int], step_hours: float
) -> Advice | None:
    """Return what gains most hours net of moving, or None if nothing gains or it is not known."""
    offers = []
    for row in payback.dropna(subset="best_steps").itertuples():
        gain = row.best_move_hours, row.best_hours_per_day, row.best_net_hours
        stop = int(row.best_steps)
        offers.append(Advice(row.method, stop, False, stop == int(row.steps), *gain))
        if steps := direct_steps.get(row.method):
            net = row.net_hours + row.move_hours - steps * step_hours
            gain = steps * step_hours, row.hours_per_day, net
            offers.append(Advice(row.method, steps, True, True, *gain))
    paying = (one for one in offers if one.net_hours > 0)
    return max(paying, key=lambda one: one.net_hours, default=None)
