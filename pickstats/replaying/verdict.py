"""From the days of all policies to their means, intervals and ranks."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pickstats.errors import InputError, check_choice, check_number
from pickstats.ranking import rank
from pickstats.stats import batch_means, warm_up
from pickstats.stats.series import BatchMeans

WEEK = 7
MEASURES = (
    "total_hours",
    "hours",
    "put_away_hours",
    "distance",
    "fill_rate",
    "mean_age",
    "expired_units",
    "slots_used",
    "late_orders",
)
# What policies are weighed on, unless the user says otherwise.
USUAL_AIMS = ("total_hours", "fill_rate", "mean_age", "expired_units", "slots_used", "late_orders")
NOTABLE = 0.02  # of a measure's larger value, or of a total
MORE_WASTE = 0.01  # of the units ordered
UNSETTLED = "the warehouse has not settled"
_DRIFT = 0.05
_STRAIGHT = 0.9  # Five values with no trend correlate so with time about once in 27.


def read_aims(given: str | Mapping[str, float] | None, pickers_vary: bool) -> dict[str, float]:
    """Check the weights that rank the policies, as in ``total_hours=3,fill_rate=2``."""
    if given is None:
        return dict.fromkeys([*USUAL_AIMS, *["pickers"] * pickers_vary], 1.0)
    allowed = [*MEASURES, *["pickers"] * pickers_vary]
    try:
        pairs = (
            [part.split("=") for part in given.split(",")]
            if isinstance(given, str)
            else given.items()
        )
        weights = {name.strip(): float(weight) for name, weight in pairs}
    except (AttributeError, TypeError, ValueError):
        weights, pairs = {}, []
    if not any(weights.values()) or len(weights) < len(pairs):
        raise InputError(
            f"Cannot rank by {given!r}. Weigh each measure once, as in total_hours=3,fill_rate=2, "
            f"from: {', '.join(allowed)}."
        )
    return {
        check_choice("measure", name, allowed): check_number(f"The weight of {name}", weight, 0)
        for name, weight in weights.items()
    }


def daily(series: pd.DataFrame) -> pd.DataFrame:
    """Return the measures by day. Less is better for all: `fill_rate` holds what is not filled."""
    return series.assign(
        total_hours=series["hours"] + series["put_away_hours"],
        fill_rate=series["units_short"] / series["units_ordered"].mean(),
        mean_age=series["mean_age"].ffill().fillna(0),
    )


def days_to_drop(series: Sequence[pd.DataFrame]) -> int:
    """Return one warm-up for all: the longest that MSER finds in their mean work, slots and age."""
    days = [daily(one) for one in series]
    return max(
        warm_up(np.mean([one[measure] for one in days], axis=0), period=WEEK)
        for measure in ("total_hours", "slots_used", "mean_age")
    )


def summaries(
    kept: Sequence[pd.DataFrame],
    baseline: int,
    confidence: float,
    moving: Sequence[Mapping[str, str]],
) -> Iterator[pd.DataFrame]:
    """Yield for each policy a row for each measure: its mean a day, and its saving.

    An interval speaks of the long run. So there is none for what drifts, or for the measures that
    are still `moving` under the policy or the baseline, each with the reason.
    """
    days, rivals = [daily(one) for one in kept], max(len(kept) - 1, 1)
    estimate = partial(batch_means, confidence=confidence, period=WEEK)
    savings = [f"saving{kind}{end}" for kind in ("", "_percent") for end in ("", "_low", "_high")]
    columns = ["measure", "days", "mean", "ci_low", "ci_high", *savings, "saving_p"]
    for number, one in enumerate(days):
        rows = []
        for measure in MEASURES:
            values, usual = one[measure].to_numpy(), days[baseline][measure].to_numpy()
            unsettled = moving[number].get(measure) or moving[number].get("mean_age")
            own = _withheld(estimate(values), values, "mean", unsettled)
            saved = estimate(values, usual, comparisons=rivals)
            reasons = (moving[at][measure] for at in (number, baseline) if measure in moving[at])
            either = min(reasons, key=lambda reason: reason == UNSETTLED, default=None)
            saved = _withheld(saved, usual - values, "saving", either)
            mean, ends = own.mean, np.maximum([own.low, own.high], 0)
            percent = saved.percent, saved.percent_low, saved.percent_high
            if measure == "fill_rate":
                mean, ends, percent = 1 - mean, np.maximum(1 - ends[::-1], 0), (np.nan,) * 3
            lack = own if number == baseline else saved
            saving = saved.mean, saved.low, saved.high, *percent, saved.p_value
            rows.append((measure, len(one), mean, *ends, *saving, lack.needed, lack.note))
        yield pd.DataFrame(rows, columns=[*columns, "days_needed", "note"])


def _withheld(found: BatchMeans, values: np.ndarray, what: str, moving: str | None) -> BatchMeans:
    """Take the interval away, if the days are no sample of the long run.

    That comes before a run being too short, since no number of days is then known to be enough.
    """
    if np.isnan(found.needed) or not (moving or _trends(_fifths(values))):
        return found
    note = moving or f"the {what} drifts over the run"
    return BatchMeans(found.mean, np.nan, np.nan, np.nan, 0, np.nan, note, found.percent)


def _fifths(values: ArrayLike) -> np.ndarray:
    """Return the means of five equal parts that end with the run: whole weeks, if they can be."""
    values = np.asarray(values, float)
    size = len(values) // 5
    size -= size % WEEK if size > WEEK else 0
    return values[-5 * size :].reshape(5, size).mean(axis=1) if size > 1 else np.full(5, np.nan)


def _trends(level: np.ndarray) -> bool:
    """Tell that five levels follow a line, and change by over 5%."""
    first, last = level[0], level[-1]
    moved = abs(last - first) > _DRIFT * max(abs(first), abs(last))
    return bool(moved and abs(np.corrcoef(level, range(5))[0, 1]) > _STRAIGHT)


def drifts(kept: pd.DataFrame) -> dict[str, float]:
    """Return the change in whatever follows a line through five parts of the run, by over 5%."""
    days = daily(kept)

    def each(total: str, count: str) -> np.ndarray:
        counts = _fifths(days[count])
        return _fifths(days[total]) / np.where(counts > 0, counts, np.nan)

    watched = {
        "hours a line": each("total_hours", "lines"),
        "units in stock": _fifths(days["units_in_stock"]),
        "slots in use": _fifths(days["slots_used"]),
        "units at the dock": _fifths(days["units_at_dock"]),
        "age of stock": _fifths(days["mean_age"]),
        "waiting": each("wait", "orders"),
    }
    return {
        name: level[-1] / level[0] - 1 if level[0] else np.inf
        for name, level in watched.items()
        if _trends(level)
    }


def parting(series: pd.DataFrame, baseline: pd.DataFrame, dropped: int) -> str | None:
    """Return age or slots, if a policy's stock is still growing unlike the baseline's in that.

    The work follows slowly, and its noise hides that. The gap has not settled if it moves by over
    5% of the level, and either follows a line or has MSER drop all the days that it may.
    """
    own, usual = daily(series), daily(baseline)
    for measure in ("mean_age", "slots_used"):
        gap = (own[measure] - usual[measure]).to_numpy()
        parts = _fifths(gap[dropped:])
        level = max(days[measure][dropped:].mean() for days in (own, usual))
        if np.ptp(parts) > _DRIFT * level and (
            _trends(parts) or warm_up(gap, period=WEEK) >= len(gap) // WEEK // 2 * WEEK
        ):
            return measure
    return None


def runs_down(series: pd.DataFrame) -> bool:
    """Tell that a notable part of the first morning's stock is gone by the end."""
    gone = series["units_picked"].sum() + series["expired_units"].sum()
    return bool(gone > _DRIFT * (gone + series["units_in_stock"].iloc[-1]))


def moved_by(drifting: Collection[str], perishes: bool) -> list[str]:
    """Return the measures that these drifts carry along, now or later.

    Waiting only makes orders late. Stock that nobody orders ages in any warehouse, which changes no
    saving unless it expires.
    """
    harmless = {"waiting": "late_orders"} | ({} if perishes else {"age of stock": "mean_age"})
    if all(name in harmless for name in drifting):
        return [harmless[name] for name in drifting]
    return list(MEASURES)


def usual_backlog(kept: pd.DataFrame) -> float:
    """Return how many orders may be waiting at the end without being a sign of falling behind."""
    return NOTABLE * kept["orders"].sum() + kept["orders"].max()


def unbeaten(means: pd.DataFrame) -> np.ndarray:
    """Tell for each policy that no other is as good on every measure, and better on one."""
    costs = means.drop(columns=["total_hours", "distance"]).assign(fill_rate=-means["fill_rate"])
    values = costs.to_numpy(float)
    better = values[:, None] < values[None] - 1e-9 * np.abs(values[None])
    return ~(better.any(axis=2) & ~better.any(axis=2).T).any(axis=0)


def scores(
    means: pd.DataFrame, aims: Mapping[str, float], kept: Sequence[pd.DataFrame]
) -> pd.DataFrame:
    """Rank by each measure's ratio to the best. Losses count as the share that is spared them.

    A ratio of small counts would make one late order against none outweigh everything else.
    """
    ordered, orders = kept[0]["units_ordered"].mean(), kept[0]["orders"].mean()
    shares = {
        "fill_rate": means["fill_rate"].clip(lower=0),
        "expired_units": ordered / (ordered + means["expired_units"]),
        "late_orders": (1 - means["late_orders"] / orders).clip(lower=0),
    }
    kinds = {name: "benefit" if name in shares else "cost" for name in aims}
    ranking = rank(means.assign(**shares)[list(aims)], dict(aims), kinds, method="saw")
    return pd.DataFrame({"score": ranking.scores, "rank": ranking.ranks})


def demoted(table: pd.DataFrame) -> np.ndarray:
    """Rank last the policies whose costs are low because they leave work undone, or stock to rot.

    Those that fill too little or write off too much come before those with too few pickers, of
    whom the fewest are last.
    """
    behind = (table["underfilled"] | table["wasteful"]).to_numpy(int)
    if "pickers" in table:
        fewer = table["pickers"].max() - table["pickers"]
        behind = behind + (2 + 2 * fewer.to_numpy()) * table["understaffed"].to_numpy()
    return (table["rank"] + len(table) * behind).rank(method="min").to_numpy(table["rank"].dtype)


def fewest_pickers(
    on_time: Callable[[int | None], float], tried: Sequence[int], wanted: float, most: int
) -> int | None:
    """Return the fewest pickers with the `wanted` share on time, if more pickers never do worse."""
    enough = min((count for count in tried if on_time(count) >= wanted), default=None)
    too_few = max((count for count in tried if enough is None or count < enough), default=0)
    if enough is None and on_time(None) < wanted:
        return None
    while enough is None or enough - too_few > 1:
        count = min(2 * too_few or 2, most) if enough is None else (too_few + enough) // 2
        if on_time(count) >= wanted or count >= most:
            enough = count
        else:
            too_few = count
    return enough
