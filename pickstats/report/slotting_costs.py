"""What the moves of the best slotting cost, in words."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pickstats.report import words
from pickstats.slotting.advice import Advice
from pickstats.slotting.outcome import Outcome
from pickstats.slotting.savings import move_seconds
from pickstats.slotting.scores import Scores


def best_payback(run: Outcome) -> pd.Series | None:
    """Return the best method's row of `payback`, if it has any moves."""
    rows = run.payback[(run.payback["method"] == run.best) & (run.payback["steps"] > 0)]
    return rows.iloc[0] if len(rows) else None


def _pace(run: Outcome) -> str:
    layout = run.inputs.problem.slots.layout
    assumed = " (assumed; set time.per_move in the layout, in seconds)" * (layout.per_move is None)
    seconds = move_seconds(layout)
    step = f"{seconds / 60:.3g} minutes" if seconds > 60 else f"{seconds:g} seconds"
    return f"at {step} a step{assumed}"


def advice_text(run: Outcome, advice: Advice, practices: Sequence[tuple[Scores, int]]) -> str:
    """Say what the advised moves take and gain, and how sure the gain is."""
    ends = [
        scores.saved("time", policy).loc[advice.method, ["saving_low", "saving_high"]]
        for scores, policy in practices
    ]
    orders = run.scale.horizon * run.scale.daily_orders(run.inputs)
    low, high = np.min(np.array(ends, float), axis=0) * orders / 3600 - advice.move_hours
    text = "" if advice.direct else _putting_down(run, advice.method, advice.steps)
    text += (
        f" The moves are {words.counted(advice.steps, 'step')} and take "
        f"{words.number(advice.move_hours)} hours, {_pace(run)}. If other orders save as much, "
        f"they pay back in {_days(advice.payback_days)} and gain {words.number(advice.net_hours)} "
        f"hours net over {run.scale.horizon:g} working days"
        + ", however pickers choose a slot"
        * bool(run.nearest)
    )
    if not math.isnan(low):
        text += f" ({100 * run.scale.confidence:g}% interval {words.interval(low, high)})"
    return f"{text.strip()}." + " So they may take longer to pay." * bool(low < 0)


def whole_text(run: Outcome) -> str:
    """Say what it takes to reach the best method's slotting by the fewest steps."""
    if (cost := best_payback(run)) is None:
        return ""
    direct = run.best == "search" and len(run.direct_moves)
    steps, hours = (direct, _direct_hours(run)) if direct else (cost.steps, cost.move_hours)
    back = "may never pay back"
    if cost.hours_per_day > 0:
        back = f"pay back in {_days(hours / cost.hours_per_day)}"
    return (
        f"its {words.counted(steps, 'step')}{' in direct-moves.csv' * bool(direct)} take "
        f"{words.number(hours)} hours and {back}"
    )


def _putting_down(run: Outcome, method: str, steps: int) -> str:
    """Say what to do with a product that is parked after so many steps."""
    *_, last = done = run.moves_to(method).first(steps)
    if len(done) == steps:
        return ""
    sku = run.inputs.problem.skus[last.product]
    return f" After step {steps:,}, put the parked {sku} in the slot that this step has emptied."


def cost_text(run: Outcome) -> str:
    """Say what the best method's moves take and when they would pay back, where none is advised."""
    if (cost := best_payback(run)) is None:
        return ""
    days = f"{run.scale.horizon:g} working days"
    text = (
        f"The moves are {words.counted(cost.steps, 'step')} and take "
        f"{words.number(cost.move_hours)} hours, {_pace(run)}."
    )
    if pd.isna(cost.best_steps):
        return f"{text} Give --orders-per-day, or orders with dates, to see when they pay back."
    never = cost.payback_days == math.inf
    if never:
        text += " They may never pay back."
    else:
        text += f" If other orders save as much, they pay back in {_days(cost.payback_days)}."
    days += ", however pickers choose a slot" * bool(run.nearest)
    if cost.best_steps == 0:
        return f"{text} Over {days}, it is best to make none."
    text += f" Over {days}, it would on these orders be best to"
    if cost.best_steps == cost.steps:
        return f"{text} make all: {words.number(cost.net_hours)} hours net."
    return (
        f"{text} stop after {words.counted(cost.best_steps, 'step')}: "
        f"they take {words.number(cost.best_move_hours)} hours, pay back in "
        f"{_days(cost.best_payback_days)}, and save {words.number(cost.best_net_hours)} hours net."
        + _putting_down(run, run.best, int(cost.best_steps))
    )


def _direct_hours(run: Outcome) -> float:
    return len(run.direct_moves) * move_seconds(run.inputs.problem.slots.layout) / 3600


def direct_text(run: Outcome) -> str:
    """Point to the list with no detours, if there is one."""
    if run.best != "search" or not len(run.direct_moves) or best_payback(run) is None:
        return ""
    return (
        "That list moves some products twice, so that stopping early pays. To go all the way, "
        f"direct-moves.csv takes {words.counted(len(run.direct_moves), 'step')} and "
        f"{words.number(_direct_hours(run))} hours."
    )


def _days(days: float) -> str:
    return words.counted(math.ceil(days), "day")
