"""Savings for an order as hours a day, as in Table 2 of Trindade et al., and net of the moves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pickstats.engine import Policy
from pickstats.errors import check_number
from pickstats.feedback import notify
from pickstats.routing import seconds_per_tour
from pickstats.slotting.inputs import Inputs
from pickstats.slotting.moves import Moves
from pickstats.slotting.scoring import Picking
from pickstats.warehouse.layout import Layout

USUAL_MOVE = 300.0  # seconds
_FEWEST_POINTS, _MOST_POINTS = 6, 40
_STRAY = 0.1  # of the orders on the day of a typical order
_NEAR = 3  # steps
_CURVE_SECONDS, _SECONDS_A_LINE = 1.0, 5e-7  # Estimates, and so the same on any machine.


@dataclass(frozen=True)
class Scale:
    """The size of a day's work, of a shift and of the days to plan for, and the confidence."""

    orders_per_day: float | None
    shift_hours: float
    horizon: float
    confidence: float

    def __post_init__(self) -> None:
        if self.orders_per_day is not None:
            check_number("orders_per_day", self.orders_per_day, 0, exclusive=True)
        check_number("shift_hours", self.shift_hours, 0.1, 24)
        check_number("horizon", self.horizon, 0, exclusive=True)
        check_number("confidence", self.confidence, 0, 1, exclusive=True)

    def daily_orders(self, inputs: Inputs) -> float:
        """Scored orders a day: from the number given, or by their dates, or NaN."""
        if self.orders_per_day:
            return self.orders_per_day * inputs.share_scored
        orders, days = _working_days(inputs)
        return orders.sum() / days.sum() if len(orders) else np.nan

    def notify_stray_days(self, inputs: Inputs) -> None:
        """Say which dates are not taken for working days."""
        days = _working_days(inputs)[1]
        if len(stray := days.index[days == 0]) and not self.orders_per_day:
            notify(
                f"Of the scored dates, {len(stray):,} have hardly any orders, such as "
                f"{stray[0]:%Y-%m-%d}. They do not count as working days in the hours a day. "
                "--orders-per-day sets the size of a day."
            )


def _working_days(inputs: Inputs) -> tuple[pd.Series, pd.Series]:
    """Return each date's scored orders, and how much of a working day they stand for."""
    scored, fitted = (
        pd.Series(one.dates).dt.floor("D").value_counts().sort_index()
        for one in (inputs.scored, inputs.problem.history)
    )
    whole = scored
    if inputs.setup.holdout and "test_orders" not in inputs.tables:  # The cut may split a day.
        whole = scored + fitted.reindex(scored.index, fill_value=0)
    usual = np.median(whole.repeat(scored)) if len(scored) else 0
    return scored, (scored / whole).where(whole >= _STRAY * usual, 0)


def move_seconds(layout: Layout) -> float:
    """Return what one step of moving takes."""
    return USUAL_MOVE if layout.per_move is None else layout.per_move


def stopping_points(inputs: Inputs, moves: Moves, policy: Policy) -> np.ndarray:
    """Choose where to score a list of moves: closer together at its start, and as work allows."""
    slow = policy.slow or (policy.batching and policy.batching.method in ("search", "optimal"))
    sizes, layout = np.diff(inputs.scored.offsets), inputs.problem.slots.layout
    seconds = np.sum(seconds_per_tour(layout, policy.routing, sizes) + _SECONDS_A_LINE * sizes)
    count = 0 if slow else min(int(_CURVE_SECONDS / seconds), _MOST_POINTS)
    aims = np.linspace(0, 1, max(count, _FEWEST_POINTS) + 1) ** 2 * len(moves.steps)
    # The end of a cycle is a handier place to stop than its middle, if it is near.
    pause = moves.pauses[np.searchsorted(moves.pauses, aims)]
    points = np.where(pause - aims <= _NEAR + 0.1 * aims, pause, np.ceil(aims)).astype(int)
    just_parked = np.isin(points - 1, moves.pauses) & ~np.isin(points, moves.pauses)
    return np.unique(points + just_parked)


def along_moves(
    inputs: Inputs,
    moves: Moves,
    steps: np.ndarray,
    pickings: Sequence[Sequence[Picking]],
    scale: Scale,
) -> pd.DataFrame:
    """Tabulate what is saved after so many steps, from the tours there under one or two policies.

    The second is that of pickers who take the nearest slot. Hours rest on the smaller saving.
    """
    distance, time = (
        np.array([[one.measures[name].mean() for one in point] for point in pickings]).T
        for name in ("distance", "time")
    )
    percent = 100 * (1 - distance / np.where(distance[:, :1], distance[:, :1], np.nan))
    table = pd.DataFrame({"steps": steps, "distance": distance[0], "saving_percent": percent[0]})
    if len(percent) > 1:
        table["nearest_saving_percent"] = percent[1]
    share = len(pickings[0][0].measures["time"]) / len(inputs.scored)
    seconds = (time[:, :1] - time).min(axis=0) * share
    table["hours_per_day"] = seconds * scale.daily_orders(inputs) / 3600
    done = np.array([len(moves.first(count)) for count in steps])
    table["move_hours"] = done * move_seconds(inputs.problem.slots.layout) / 3600
    return table.assign(net_hours=scale.horizon * table["hours_per_day"] - table["move_hours"])


def payback(curve: pd.DataFrame) -> dict[str, float]:
    """Sum up a curve: the whole list, and the beginning of it that is worth most."""
    best = curve["net_hours"].idxmax() if curve["net_hours"].notna().any() else np.nan
    figures: dict[str, float] = {}
    for prefix, row in (("", curve.index[-1]), ("best_", best)):
        point = curve.reindex([row]).iloc[0]
        hours, daily = point["move_hours"], point["hours_per_day"]
        days = 0.0 if point["steps"] == 0 else np.inf if daily <= 0 else hours / daily
        named = point[["steps", "move_hours", "hours_per_day"]].to_dict()
        named |= {"payback_days": days, "net_hours": point["net_hours"]}
        figures |= {prefix + name: value for name, value in named.items()}
    return figures
