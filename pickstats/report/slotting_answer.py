"""The finding of a slotting run, in words."""

import math
from typing import NamedTuple

import pandas as pd

from pickstats.report import words
from pickstats.report.answer import Answer
from pickstats.report.slotting_costs import (
    advice_text,
    best_payback,
    cost_text,
    direct_text,
    whole_text,
)
from pickstats.slotting.advice import Advice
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
_PRACTICES = _IN_TURN, _NEAREST = "use a product's slots in turn", "take a product's nearest slot"


def listing(run: Outcome) -> str:
    """List each method's means."""
    analysis = run.scores.analysis
    shown = [name for name in ("distance", "time", "violations") if name in analysis.measures]
    means = analysis.cells.assign(**{name: analysis.mean(name) for name in shown})
    table = means.to_string(index=False, float_format="{:.2f}".format)
    return f"Means over {words.counted(analysis.n, 'order')}\n{table}"


class _View(NamedTuple):
    """One method's scores under one way of using a product's slots."""

    scores: Scores
    group: int
    method: str
    practice: str

    def saved(self, measure: str) -> pd.Series:
        return self.scores.saved(measure, self.group).loc[self.method]


def _views(run: Outcome, advice: Advice | None) -> list[_View]:
    """Return the advice, or else the best method, under each practice: the least saving first."""
    method, found = advice.method if advice else run.best, run.practices(advice)
    views = [_View(*one, method, does) for one, does in zip(found, _PRACTICES, strict=False)]
    return sorted(views, key=lambda view: view.saved(run.inputs.problem.aim).saving_percent)


def answer(run: Outcome) -> Answer:
    """Say what to do, what it saves under the less favourable practice, and what it costs.

    Where some moves pay, the figures are those of the moves that pay best.
    """
    problem, whole = run.inputs.problem, _views(run, None)
    in_full, advice, views = whole[0].saved(problem.aim), None, whole
    if run.baseline == "current" and run.advice and in_full.saving > 0:
        stopped = _views(run, run.advice)
        if in_full.saving_low > 0 or stopped[0].saved(problem.aim).saving_low > 0:
            advice, views = run.advice, stopped
    view, unit = views[0], problem.slots.layout.unit
    saved, walk = view.saved(problem.aim), words.amount(view.saved("distance")["mean"], unit)
    if run.best == run.baseline:
        moving = [cost_text(run), direct_text(run)]
        details = [*_doubts(run), _other_practice(run), *moving, _batching(run)]
        return Answer(_keep(run, walk), list(filter(None, details)), [(walk, "walked an order")])
    headline, refills = _if_refilled(run, _headline(run, view, advice), saved, advice)
    if run.inputs.unused_batches and saved.saving_low > 0:
        headline = f"Not for the carts that you use today. {headline}"
    details = [*_doubts(run), _effect(run, views, walk), refills]
    in_full_is_meant = advice is None or (advice.whole and advice.method == run.best)
    if advice:
        details.append(advice_text(run, advice, [one[:2] for one in views]))
        if not in_full_is_meant:
            finding = f"{_way(run.best)} means {_finding(run, whole[0])}"
            details.append(f"In full, {finding}, but {whole_text(run)}.")
    else:
        details += [_other_practice(run), cost_text(run), direct_text(run)]
    details += [_batching(run), _runner_up(run) * in_full_is_meant]
    if "violations" in view.scores.analysis.measures:
        before, after = (
            view._replace(method=name).saved("violations")["mean"]
            for name in (run.baseline, view.method)
        )
        details.append(
            f"A heavier product is picked after a lighter one {words.number(after)} times an "
            f"order, against {words.number(before)}."
        )
    return Answer(headline, list(filter(None, details)), _tiles(run, saved, advice))


def _if_refilled(
    run: Outcome, headline: str, saved: pd.Series, advice: Advice | None
) -> tuple[str, str]:
    """Return the headline, hedged if the saving rests on refills, and a sentence that says so."""
    dry = run.saving_without_refills(advice) if saved.saving > 0 else math.nan
    if not dry < 0.9 * saved.saving_percent:
        return headline, ""
    if dry < saved.saving_percent / 2 and saved.saving_low > 0:
        headline = f"If slots are refilled as they empty, {headline[0].lower()}{headline[1:]}"
    change = _change(run, pd.Series({"saving": dry, "saving_percent": dry}))
    return headline, (
        "That takes slots to be refilled as they empty, which is work that is not counted. If the "
        f"stock as it stands runs down, it means {change}."
    )


def _doubts(run: Outcome) -> list[str]:
    """Say what makes all the figures unlike those that the warehouse will see."""
    inputs = run.inputs
    refitted = not inputs.setup.holdout and "test_orders" not in inputs.tables
    return [
        "The orders name their carts, but these figures are for other tours than those. Run again "
        "with --batching given before you move anything: on carts, slotting saves far fewer hours."
        * inputs.unused_batches,
        "These are the orders that the slottings were fitted on, so new orders will save less."
        * (refitted and run.best != run.baseline),
    ]


def _effect(run: Outcome, views: list[_View], walk: str) -> str:
    scores, group, method, _ = views[0]
    daily = scores.savings.iloc[group * len(scores.methods) + scores.methods.index(method)]
    text = f"Pickers would walk {walk} an order{' then' * bool(run.nearest)}."
    if daily["hours_per_day"] > 0:
        hours, pickers = map(words.number, daily[["hours_per_day", "pickers"]])
        text += f" That saves {hours} hours a day, or {pickers} pickers."
    for other in views[1:]:
        change = _change(run, other.saved(run.inputs.problem.aim))
        text += (
            f" If they {other.practice}, it means {change}. Name their practice with --selection, "
            "and the search is fitted to it."
        )
    return text


def _tiles(run: Outcome, saved: pd.Series, advice: Advice | None) -> list[tuple[str, str]]:
    tiles = [
        (f"{words.number(abs(saved.saving_percent), 1)}%", _change(run, saved).partition(" ")[2])
    ]
    if (cost := advice or best_payback(run)) is not None:
        steps = f"{'the' if advice else 'all'} {words.counted(cost.steps, 'step')}"
        tiles.append((f"{words.number(cost.move_hours)} h", f"for {steps} of moving"))
        if 0 < cost.payback_days < math.inf:
            tiles.append((words.number(math.ceil(cost.payback_days), 0), "days to pay that back"))
    return tiles


def _way(method: str) -> str:
    return f"{_WAYS[method.partition(':')[0]]} ({method})"


def _change(run: Outcome, saved: pd.Series) -> str:
    work = "walking" if run.inputs.problem.aim == "distance" else "picking time"
    more = "more" if saved.saving < 0 else "less"
    return f"{words.number(abs(saved.saving_percent), 1)}% {more} {work}"


def _finding(run: Outcome, view: _View) -> str:
    """Say how much less pickers walk, than what, and how sure that is."""
    saved, analysis = view.saved(run.inputs.problem.aim), view.scores.analysis
    than = "now" if run.baseline == "current" else _way(run.baseline)
    text = f"{_change(run, saved)} than {than}" + f" if pickers {view.practice}" * bool(run.nearest)
    if math.isnan(saved.saving_low):
        return text
    low, high = sorted(
        math.copysign(1, saved.saving) * saved[f"saving_percent_{e}"] for e in ("low", "high")
    )
    return (
        f"{text} ({100 * analysis.confidence:g}% interval {words.interval(low, high, '%', 1)}, "
        f"from {words.counted(analysis.units, analysis.unit)})"
    )


def _headline(run: Outcome, view: _View, advice: Advice | None) -> str:
    aim, method, analysis = run.inputs.problem.aim, view.method, view.scores.analysis
    saved, days, change = view.saved(aim), f"{run.scale.horizon:g} days", _finding(run, view)
    finding = f"{_way(method)} means {change}"
    if advice and not advice.whole:
        first = f"first {words.counted(advice.steps, 'step')} listed for {method}"
        if saved.saving_low > 0:
            return f"Take the {first}, which pay best over {days}: they mean {change}."
        return f"The {first} pay best over {days}, but their gain could be chance: {change}."
    if why := analysis.why_no_interval(aim, view.scores.methods.index(method), view.group):
        return f"No winner yet, as {why}. On these orders {finding}.{_needed(saved)}"
    if saved.saving < 0:
        much = "little" if run.advice else "nothing"
        return f"Move {much} until you know how pickers choose a slot: {finding}."
    if not saved.saving_low > 0:
        return f"No clear gain: {finding}, which could be chance."
    if advice and advice.direct:
        return f"Make all the moves of direct-moves.csv: {finding}."
    if method == "current":
        return f"Move nothing: {finding}."
    if (cost := best_payback(run)) is None or run.baseline != "current":
        return f"{_go_by(method)}: {finding}."
    if advice or pd.isna(cost.best_steps):
        return f"Make the moves listed for {method}: {finding}."
    return f"The moves do not pay within {days}, although {finding}."


def _go_by(method: str) -> str:
    return f"Go by stock-{method.replace(':', '-')}.csv"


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
    return f"{'Move nothing' if run.best == 'current' else _go_by(run.best)}: {finding}."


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
