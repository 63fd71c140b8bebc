"""What Dmytrów (2018) leaves open: whether GDM beats TMAL, where, and with which weights."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
from scipy import special

from pickstats.stats import paired
from pickstats.studies.assumptions import Settings
from pickstats.studies.chapter import LIMIT, Chart, Exhibit, percents
from pickstats.studies.runs import simulated, summarised
from pickstats.studies.sampling import by_cell, paired_change, saved
from pickstats.studies.verdicts import AS_DESCRIBED

CRITERIA = ("distance", "demand_satisfaction", "neighbours")
MEASURES = ("distance", "time")
SELECTIONS = ("custom:tmal", "custom:gdm")
STORAGES = ("random", "within-aisle", "across-aisle")
ROUTINGS = ("s-shape", "return", "midpoint", "largest-gap", "combined")
# More seconds for a pick at each level. These are ours: the paper has one level.
PER_LEVEL = (0, 0, 8, 20)
GRID_ORDERS = 4_000
_STEPS = 10
_SAVING = ["saving", "saving_low", "saving_high", "saving_percent"]
# Standard errors that a true difference must span to be found at 5% four times in five.
_DETECTABLE = special.ndtri(0.975) + special.ndtri(0.8)

Results = Mapping[str, pd.DataFrame]


def gdm_against_tmal(results: Results) -> Exhibit:
    """Compare the two methods order by order, under each set of weights."""
    rows = []
    for variant, frame in results.items():
        confidence = 1 - 0.05 / frame["weights"].nunique()
        for weights, part in frame.groupby("weights", observed=True):
            for measure in MEASURES:
                test = paired(part, measure, "selection", confidence=confidence).iloc[1]
                tmal, gdm = by_cell(part, measure, "selection").values()
                rows.append(
                    {"variant": variant, "weights": weights, "measure": measure, **test[_SAVING]}
                    | {
                        "orders_if_paired": _orders_needed(test["saving"], (tmal - gdm).var()),
                        "orders_if_not": _orders_needed(test["saving"], tmal.var() + gdm.var()),
                    }
                )
    table = pd.DataFrame(rows)
    shown = table[(table["variant"] == AS_DESCRIBED) & (table["measure"] == "distance")]
    return Exhibit(
        "paired-test",
        "Does GDM beat TMAL?",
        f"As described, GDM's tours are significantly shorter under "
        f"{(shown['saving_low'] > 0).sum()} of the {len(shown)} sets of weights, and longer under "
        f"{(shown['saving_high'] < 0).sum()}. It saves "
        f"{percents(shown['saving_percent'].min(), shown['saving_percent'].max())}. "
        "To find a difference of that size four times in five takes about "
        f"{shown['orders_if_paired'].median():z,.0f} orders in a paired test, and "
        f"{shown['orders_if_not'].median():z,.0f} in the paper's unpaired one.",
        table,
        "The distance that GDM saves on an order, as described. The 95% intervals hold together. "
        "The last two columns are the orders that a test needs for 80% power.",
        view=shown.drop(columns=["variant", "measure"]),
    )


def best_of_seven(results: Results) -> Exhibit:
    """Rank the paper's sets of weights under GDM, each against the best."""
    tables, sentences = [], []
    for variant, frame in results.items():
        part, winners = frame[frame["selection"] == "custom:gdm"], []
        for measure in MEASURES:
            means = part.groupby("weights", observed=True)[measure].mean()
            best = str(means.idxmin())
            test = paired(part, measure, "weights", baseline=best)
            table = pd.DataFrame(
                {
                    "variant": variant,
                    "measure": measure,
                    "weights": means.index,
                    "mean": means.to_numpy(),
                    "above_best": 0 - test["saving"],
                    "above_best_low": 0 - test["saving_high"],
                    "above_best_high": 0 - test["saving_low"],
                }
            ).sort_values("mean")
            tied = list(table.loc[table["above_best_low"] <= 0, "weights"])[1:]
            rivals = f" (not significantly ahead of {', '.join(tied)})" if tied else ""
            winners.append(f"{best} for {measure}{rivals}")
            tables.append(table)
        sentences.append(f"{variant.capitalize()}, the best is {' and '.join(winners)}.")
    table = pd.concat(tables, ignore_index=True)
    shown = table[(table["variant"] == AS_DESCRIBED) & (table["measure"] == "distance")]
    return Exhibit(
        "seven-weights",
        "Which of the seven sets of weights is best?",
        " ".join(["The paper finds C5 best and C4 worst.", *sentences]),
        table,
        "Mean distance under GDM as described, and how far each set lies above the best, with "
        "paired 95% intervals that hold together.",
        view=shown.drop(columns=["variant", "measure"]),
    )


def best_of_all(
    settings: Settings, options: Mapping[str, Any], published: Mapping[str, Mapping[str, float]]
) -> Exhibit:
    """Search all weights in tenths, then test the winners on orders that the search never saw."""
    simulate = partial(
        summarised,
        MEASURES,
        orders=settings.orders or GRID_ORDERS,
        selection="custom:gdm",
        **options,
    )
    shares = [
        (a / _STEPS, b / _STEPS, (_STEPS - a - b) / _STEPS)
        for a in range(_STEPS + 1)
        for b in range(_STEPS + 1 - a)
    ]
    grid = {str(weights): dict(zip(CRITERIA, weights, strict=True)) for weights in shares}
    summary = simulate(weights=grid, seed=settings.seed)
    means = summary.pivot(index="weights", columns="measure", values="mean").loc[list(grid)]
    best = {measure: means[measure].idxmin() for measure in MEASURES}
    finalists = {"C5": published["C5"]} | {name: grid[name] for name in best.values()}
    fresh = simulate(weights=finalists, seed=settings.seed + 1)
    sentences = []
    for measure, name in best.items():
        test = fresh[(fresh["weights"] == name) & (fresh["measure"] == measure)].iloc[0]
        sentences.append(
            f"The least {measure} comes from {name}, which on fresh orders saves "
            f"{test['saving_percent']:z,.1f}% over C5 (95% interval "
            f"{percents(test['saving_percent_low'], test['saving_percent_high'])})."
        )
    table = pd.DataFrame(shares, columns=[f"{name}_weight" for name in CRITERIA])
    table[list(MEASURES)] = means[list(MEASURES)].to_numpy()
    return Exhibit(
        "all-weights",
        "Which weights are best of all?",
        f"We tried all {len(grid)} ways to share the weight in tenths among distance, demand "
        f"satisfaction and neighbours, under GDM as described. {' '.join(sentences)}",
        table,
        "The mean of an order under each set of weights. Neighbours take the weight that is left, "
        "and the best cell has a frame.",
        Chart("weights", (table,)),
    )


def ordinal_and_abc(
    settings: Settings, options: Mapping[str, Any], weights: Mapping[str, float]
) -> Exhibit:
    """The paper's future work: ABC storage, two ordinal criteria, and four more routing rules."""
    layout, orders = options["layout"], settings.orders or GRID_ORDERS
    results = simulated(
        **{
            **options,
            "layout": layout | {"time": layout["time"] | {"per_level": PER_LEVEL}},
            "stock": options["stock"] | {"levels": len(PER_LEVEL), "full_boxes": "package"},
            "storage": STORAGES,
            "routing": ROUTINGS,
        },
        orders=orders,
        seed=settings.seed,
        selection=SELECTIONS,
        weights={"three": weights, "five": {**weights, "level": 1, "full_packages": 1}},
    )
    factors, rows = ["weights", "storage", "routing"], []
    for levels, part in results.groupby(factors, observed=True, sort=False):
        for measure in MEASURES:
            tmal, gdm = by_cell(part, measure, "selection").values()
            saving = saved(paired_change(gdm, tmal))
            ends = saving.value - saving.tolerance, saving.value + saving.tolerance
            rows.append((*levels, measure, tmal.mean(), gdm.mean(), saving.value, *ends))
    columns = ["tmal", "gdm", "saving_percent", "saving_percent_low", "saving_percent_high"]
    table = pd.DataFrame(rows, columns=["criteria", *factors[1:], "measure", *columns])
    times, sentences = table[table["measure"] == "time"], []
    for criteria, part in times.groupby("criteria", sort=False):
        saving = part["saving_percent"]
        sentences.append(
            f"On {criteria} criteria GDM is clearly faster in "
            f"{(part['saving_percent_low'] > 0).sum()} of the {len(part)} cases, and slower in "
            f"{(part['saving_percent_high'] < 0).sum()}; it saves "
            f"{percents(saving.min(), saving.max())} of the time."
        )
    return Exhibit(
        "ordinal-and-abc",
        "Does GDM's lead last in ABC storage, with ordinal criteria, under other rules?",
        " ".join(sentences),
        table,
        f"The time that GDM saves over TMAL on {orders:,} orders, with {LIMIT} standard errors "
        "either side. The three criteria have the weights C5. The five add the level and whether "
        "there is a full package, each weighing as neighbours do; GDM takes those as ordinal, "
        "on a distance of their own, and TMAL as numbers. That choice of ours bears on the lead. A "
        f"pick at levels 1 to {len(PER_LEVEL)} takes {', '.join(map(str, PER_LEVEL))} s more.",
        Chart("savings", (times, "Time that GDM saves over TMAL (%)")),
    )


def _orders_needed(difference: float, variance: float) -> float:
    return math.ceil(variance * (_DETECTABLE / difference) ** 2) if difference else math.nan
