"""The finding of a slotting run, in words."""

import math

import pandas as pd

from pickstats.report import words
from pickstats.report.answer import Answer
from pickstats.report.slotting_costs import best_payback, cost_text, direct_pays, direct_text
from pickstats.slotting.outcome import NEAREST, Outcome
from pickstats.slotting.scores import Scores

_WAYS = {
    "current": "leaving the products where they are",
    "random": "storing products at random",
    "frequency": "putting the most ordered products nearest the depot",
    "cube-per-order": "putting small, much ordered products nearest the depot",
    "jaccard": "grouping products that are ordered together",
    "composite": "grouping like products, heavy before light",
    "search": "arranging products to suit past orders",
}
_IN_TURN, _NEAREST = "use a product's slots in turn", "take a product's nearest slot"


def listing(run: Outcome) -> str:
    """List each method's means."""
    analysis = run.scores.analysis
    shown = [name for name in ("distance", "time", "violations") if name in analysis.measures]
    means = analysis.cells.assign(**{name: analysis.mean(name) for name in shown})
    table = means.to_string(index=False, float_format="{:.2f}".format)
    return f"Means over {words.counted(analysis.n, 'order')}\n{table}"


def answer(run: Outcome) -> Answer:
    """Say what to do, what it saves under the less favourable practice, and what it costs."""
    problem, best = run.inputs.problem, run.best
    unit, analysis = problem.slots.layout.unit, run.scores.analysis
    views = [
        (run.scores, run.focus, _IN_TURN),
        *([(run.nearest, 0, _NEAREST)] if run.nearest else []),
    ]
    views.sort(key=lambda view: view[0].saved(problem.aim, view[1]).at[best, "saving_percent"])
    scores, group, practice = views[0]
    walk = words.amount(scores.saved("distance", group).at[best, "mean"], unit)
    if best == run.baseline:
        details = [_other_practice(run), _batching(run)]
        return Answer(_keep(run, walk), list(filter(None, details)), [(walk, "walked an order")])
    saved, daily = scores.saved(problem.aim, group).loc[best], _row(scores, group, best)
    provided = f" if pickers {practice}" if run.nearest else ""
    details = [f"Pickers would walk {walk} an order{' then' * bool(provided)}."]
    if daily["hours_per_day"] > 0:
        hours, pickers = map(words.number, daily[["hours_per_day", "pickers"]])
        details[0] += f" That saves {hours} hours a day, or {pickers} pickers."
    for other, number, habit in views[1:]:
        change = _change(run, other.saved(problem.aim, number).loc[best])
        details[0] += (
            f" If they {habit}, it means {change}. Name their practice with --selection, and the "
            "search is fitted to it."
        )
    details += [
        _other_practice(run),
        cost_text(run, sure=saved.saving_low > 0),
        direct_text(run),
        _batching(run),
        _runner_up(run),
    ]
    if "violations" in analysis.measures:
        before, after = scores.saved("violations", group).loc[[run.baseline, best], "mean"]
        details.append(
            f"A heavier product is picked after a lighter one {words.number(after)} times an "
            f"order, against {words.number(before)}."
        )
    tiles = [
        (f"{words.number(abs(saved.saving_percent), 1)}%", _change(run, saved).partition(" ")[2])
    ]
    if (cost := best_payback(run)) is not None:
        tiles.append(
            (f"{words.number(cost.move_hours)} h", f"for all {cost.steps:,} steps of moving")
        )
        if 0 < cost.payback_days < math.inf:
            tiles.append((words.number(math.ceil(cost.payback_days), 0), "days to pay that back"))
    return Answer(_headline(run, scores, group, provided), list(filter(None, details)), tiles)


def _way(method: str) -> str:
    return f"{_WAYS[method.partition(':')[0]]} ({method})"


def _change(run: Outcome, saved: pd.Series) -> str:
    work = "walking" if run.inputs.problem.aim == "distance" else "picking time"
    more = "more" if saved.saving < 0 else "less"
    return f"{words.number(abs(saved.saving_percent), 1)}% {more} {work}"


def _row(scores: Scores, group: int, method: str) -> pd.Series:
    return scores.savings.iloc[group * len(scores.methods) + scores.methods.index(method)]


def _headline(run: Outcome, scores: Scores, group: int, provided: str) -> str:
    aim, best, analysis = run.inputs.problem.aim, run.best, scores.analysis
    saved, cost = scores.saved(aim, group).loc[best], best_payback(run)
    than = "now" if run.baseline == "current" else _way(run.baseline)
    finding = f"{_way(best)} means {_change(run, saved)} than {than}{provided}"
    if why := analysis.why_no_interval(aim, scores.methods.index(best), group):
        return f"No winner yet, as {why}. On these orders {finding}.{_needed(saved)}"
    low, high = sorted(
        math.copysign(1, saved.saving) * saved[f"saving_percent_{e}"] for e in ("low", "high")
    )
    finding += (
        f" ({100 * analysis.confidence:g}% interval {words.interval(low, high, '%', 1)}, from "
        f"{words.counted(analysis.units, analysis.unit)})"
    )
    if saved.saving < 0:
        some = cost is not None and not pd.isna(cost.best_steps) and cost.best_steps > 0
        much = "little" if some else "nothing"
        return f"Move {much} until you know how pickers choose a slot: {finding}."
    if not saved.saving_low > 0:
        return f"No clear gain: {finding}, which could be chance."
    if best == "current":
        return f"Move nothing: {finding}."
    if cost is None or run.baseline != "current":
        return f"Go by stock-{best.replace(':', '-')}.csv: {finding}."
    if best == "search" and len(run.direct_moves) and direct_pays(run, cost):
        return f"Make all the moves of direct-moves.csv: {finding}."
    if pd.isna(cost.best_steps) or cost.best_steps == cost.steps:
        return f"Make the moves listed for {best}: {finding}."
    days = f"{run.scale.horizon:g} days"
    if cost.best_steps == 0:
        return f"The moves do not pay within {days}, although {finding}."
    first = words.counted(cost.best_steps, "step")
    return (
        f"Take the first {first} listed for {best}, which pay best over {days}. In full, {finding}."
    )


def _needed(saved: pd.Series) -> str:
    needed = saved.orders_needed
    return f" About {words.counted(int(needed), 'more order')} would tell." if needed > 0 else ""


def _keep(run: Outcome, walk: str) -> str:
    if len(run.ranked) == 1:
        return f"By {_way(run.best)}, pickers walk {walk} an order."
    aim, scores = run.inputs.problem.aim, run.scores
    second = scores.saved(aim, run.focus).loc[run.ranked[1]]
    finding = f"no other slotting here beats {_way(run.best)}, with {walk} an order"
    why = scores.analysis.why_no_interval(aim, scores.methods.index(run.ranked[1]), run.focus)
    if why and second.saving:
        return f"No winner yet, as {why}. On these orders {finding}.{_needed(second)}"
    return f"{'Move nothing' if run.best == 'current' else 'Keep to the baseline'}: {finding}."


def _other_practice(run: Outcome) -> str:
    """Name a method that is safer than the best, or that wins under the other practice."""
    if not run.nearest:
        return ""
    aim = run.inputs.problem.aim
    both = run.scores.saved(aim, run.focus), run.nearest.saved(aim)
    least = pd.concat(both).sort_values("saving_percent").groupby(level=0).head(1)
    safest, nearest = least["saving_percent"].idxmax(), both[1]["saving"].idxmax()
    if safest != run.baseline and least.at[safest, "saving"] > least.at[run.best, "saving"]:
        change = _change(run, least.loc[safest])
        return f"Safer is {_way(safest)}, with at least {change} either way on these orders."
    if run.best == run.baseline and both[1].at[nearest, "saving"] > 0:
        return (
            f"That is if pickers {_IN_TURN}. If they {_NEAREST}, {_way(nearest)} means "
            f"{_change(run, both[1].loc[nearest])}: run again with --selection {NEAREST}."
        )
    return ""


def steps_of_gain(run: Outcome) -> pd.DataFrame:
    """Return the rows of `gains` for no change, the best slotting, the best batching, and both."""
    gains, aim = run.gains, run.inputs.problem.aim
    if not (gains["batching"] != "single").any():
        return gains[:0]
    carts = gains.loc[gains[gains["batching"] != "single"][aim].idxmin(), list(run.scores.carts)]
    other = next((name for name in run.ranked if name != run.baseline), run.baseline)
    same = (gains[carts.index] == carts).all(axis=1) | (gains["batching"] == "single")
    return gains[same & gains["method"].isin([run.baseline, other])].set_index("change")


def _batching(run: Outcome) -> str:
    if len(rows := steps_of_gain(run)) < 4:
        return ""
    column = "saving_percent" if run.inputs.problem.aim == "distance" else "time_saving_percent"
    alone, carts, both = (
        f"{words.number(rows.at[n, column], 1)}%" for n in ("slotting", "batching", "both")
    )
    return (
        "Against the baseline with one order a tour, the new slotting alone saves "
        f"{alone}, carts alone ({rows.at['both', 'batching']}) save {carts}, and both together "
        f"{both}."
        + " The other figures are for picking with those carts."
        * bool(run.scores.carts["batching"][run.focus] != "single")
    )


def _runner_up(run: Outcome) -> str:
    if (second := run.ranked[1]) == run.baseline:
        return ""
    methods, aim = run.scores.methods, run.inputs.problem.aim
    savings = run.scores.analysis.savings(aim, run.focus, baseline=methods.index(second))
    lead = savings.iloc[methods.index(run.best)]
    if lead.saving == 0:
        return f"The next, {_way(second)}, does exactly as well."
    verdict = "" if lead.saving_low > 0 else ", but these orders cannot tell the two apart"
    return f"Against the next best, {_way(second)}, it means {_change(run, lead)}{verdict}."
