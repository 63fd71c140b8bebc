"""What the moves of the best slotting cost, in words."""

import math

import pandas as pd

from pickstats.report import words
from pickstats.slotting.outcome import Outcome
from pickstats.slotting.savings import move_seconds


def best_payback(run: Outcome) -> pd.Series | None:
    """Return the best method's row of `payback`, if it has any moves."""
    rows = run.payback[(run.payback["method"] == run.best) & (run.payback["steps"] > 0)]
    return rows.iloc[0] if len(rows) else None


def putting_down(run: Outcome, steps: int) -> str:
    """Say what to do with a product that is parked after so many steps of the best method."""
    *_, last = done = run.moves_to(run.best).first(steps)
    if len(done) == steps:
        return ""
    sku = run.inputs.problem.skus[last.product]
    return f" Then put {sku}, which is parked, in the slot that step {steps:,} has emptied."


def cost_text(run: Outcome, sure: bool) -> str:
    """Say what the moves take, when they pay back, and how many to make, if the gain is `sure`."""
    if (cost := best_payback(run)) is None:
        return ""
    layout, days = run.inputs.problem.slots.layout, f"{run.scale.horizon:g} working days"
    assumed = " (assumed; set time.per_move in the layout)" if layout.per_move is None else ""
    text = (
        f"The moves are {words.counted(cost.steps, 'step')} and take "
        f"{words.number(cost.move_hours)} hours, at {move_seconds(layout) / 60:.3g} minutes a "
        f"step{assumed}."
    )
    if pd.isna(cost.best_steps):
        return f"{text} Give --orders-per-day, or orders with dates, to see when they pay back."
    never = cost.payback_days == math.inf
    if never:
        text += " They may never pay back."
    else:
        start = "They will" if sure else "If other orders save as much, they will"
        text += f" {start} pay back in {_days(cost.payback_days)}."
    days += ", however pickers choose a slot" * bool(run.nearest)
    if cost.best_steps == 0:
        return f"{text} Over {days}, it is best to make none."
    text += f" Over {days}, it {'is' if sure else 'would on these orders be'} best to"
    if cost.best_steps == cost.steps:
        return f"{text} make all: {words.number(cost.net_hours)} hours net."
    return (
        f"{text} stop after {words.counted(cost.best_steps, 'step')}: "
        f"they take {words.number(cost.best_move_hours)} hours, pay back in "
        f"{_days(cost.best_payback_days)}, and save {words.number(cost.best_net_hours)} hours net."
        + putting_down(run, int(cost.best_steps))
    )


def _direct_hours(run: Outcome) -> float:
    return len(run.direct_moves) * move_seconds(run.inputs.problem.slots.layout) / 3600


def direct_pays(run: Outcome, cost: pd.Series) -> bool:
    """Tell whether going straight to the end gains more than stopping anywhere on the way."""
    return bool(cost.net_hours + cost.move_hours - _direct_hours(run) > cost.best_net_hours)


def direct_text(run: Outcome) -> str:
    """Point to the list with no detours, if there is one."""
    if run.best != "search" or not len(run.direct_moves) or (cost := best_payback(run)) is None:
        return ""
    hours = _direct_hours(run)
    net = f", for {words.number(cost.net_hours + cost.move_hours - hours)} hours net"
    return (
        "That list moves some products twice, so that stopping early pays. To go all the way, "
        f"direct-moves.csv takes {words.counted(len(run.direct_moves), 'step')} and "
        f"{words.number(hours)} hours{net * direct_pays(run, cost)}."
    )


def _days(days: float) -> str:
    return words.counted(math.ceil(days), "day")
