"""What Dmytrów and Dudek leave open: stronger rivals, class-based storage and longer lists."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from pickstats.stats import paired
from pickstats.studies.assumptions import Settings, picking_options
from pickstats.studies.chapter import Chart, Exhibit, percents
from pickstats.studies.runs import simulated

NEW_RULE = "dmytrow-dudek"
OLD_RULES = ("s-shape", "return", "midpoint")
RIVALS = ("largest-gap", "combined", "optimal")
STORAGES = ("random", "within-aisle", "across-aisle", "diagonal", "perimeter")
ITEMS = (10, 20, 40, 80)
ORDERS = 2_000
_RULES = (NEW_RULE, "s-shape", "return", "midpoint-outer", "midpoint", *RIVALS)
_SAVING = ["saving_percent", "saving_percent_low", "saving_percent_high"]


def simulate(assumed: Mapping[str, Any], orders: int, seed: int, **factors: Any) -> pd.DataFrame:
    """Return the results of the paper's warehouse and stock, under these factors."""
    stock = {key: assumed[key] for key in ("full_boxes", "box_size", "box_chance")}
    options = picking_options(assumed, storage_time=(1, assumed["most_storage_time"]), **stock)
    options |= {"storage": assumed["storage"], **factors}
    return simulated(orders=orders, seed=seed, **options)


def against_rivals(results: pd.DataFrame) -> Exhibit:
    """Set the new rule against the rules that the paper leaves out, under each strategy."""
    table = _savings(results[results["routing"].isin([NEW_RULE, *RIVALS])], ["selection"])
    sentences = []
    for rule in RIVALS[:-1]:
        rival = table[table["routing"] == rule]
        sentences.append(
            f"The rule {rule} is significantly shorter under "
            f"{(rival['saving_percent_low'] > 0).sum()} of the {len(rival)} strategies, and "
            f"longer under {(rival['saving_percent_high'] < 0).sum()}."
        )
    optimal = table.loc[table["routing"] == "optimal", "saving_percent"]
    return Exhibit(
        "rivals",
        "How far is the new rule from largest gap, combined and the optimum?",
        f"The optimal tour is {percents(optimal.min(), optimal.max())} shorter than the "
        f"new rule's. {' '.join(sentences)}",
        table,
        "The share of the new rule's distance that each rule saves, with a paired 95% margin. "
        "Below 0, the new rule is shorter.",
        view=_wide(table[table["routing"] != NEW_RULE]),
    )


def beyond_random_storage(settings: Settings, assumed: Mapping[str, Any]) -> Exhibit:
    """Run the benchmark strategy under the four ABC policies, and with longer pick lists."""
    orders = settings.orders or ORDERS
    factors = {"items": ITEMS, "selection": "benchmark", "routing": _RULES}
    runs = (simulate(assumed, orders, settings.seed, storage=s, **factors) for s in STORAGES)
    table = pd.concat([_savings(run, ["storage", "items"]) for run in runs], ignore_index=True)
    means = table.pivot(index=["storage", "items"], columns="routing", values="mean")
    excess = 100 * (means.div(means["optimal"], axis=0) - 1).drop(columns="optimal")
    table["above_optimal_percent"] = 100 * (
        table["mean"] / table.groupby(["storage", "items"])["mean"].transform("min") - 1
    )
    shortest = excess.idxmin(axis=1)
    winners = ", ".join(f"{rule} in {count}" for rule, count in shortest.value_counts().items())
    new = excess[NEW_RULE]
    lead = -table[(table["routing"] == "midpoint-outer") & (table["storage"] == "random")][
        "saving_percent"
    ]
    return Exhibit(
        "storage-and-items",
        "Does the new rule hold up in ABC storage, and on longer lists?",
        f"Over {len(STORAGES)} storage policies and lists of {ITEMS[0]} to {ITEMS[-1]} items, the "
        f"shortest heuristic is {winners} of the {len(shortest)} cases. The new rule is nearest "
        f"the optimum in {_case(new.idxmin())} ({new.min():.1f}% above it), and furthest in "
        f"{_case(new.idxmax())} ({new.max():.1f}%). In random storage, the authors' midpoint "
        f"rule is {lead.iloc[0]:.1f}% longer than the new rule at {ITEMS[0]} items, and "
        f"{lead.iloc[-1]:.1f}% at {ITEMS[-1]}.",
        table,
        f"The mean tour of each rule above the optimal tour, over {orders:,} orders in each case.",
        Chart("rules", (table[table["routing"] != "optimal"], NEW_RULE)),
    )


def _savings(results: pd.DataFrame, factors: Sequence[str]) -> pd.DataFrame:
    """Return each rule's mean and its paired saving over the new rule, at each level."""
    tables = []
    for levels, part in results.groupby(list(factors), observed=True):
        test = paired(part, "distance", "routing", baseline=NEW_RULE).astype({"routing": str})
        means = part.groupby("routing", observed=True)["distance"].mean()
        labels = dict(zip(factors, levels, strict=True))
        test = test.assign(mean=test["routing"].map(means), **labels)
        tables.append(test[[*factors, "routing", "mean", *_SAVING]])
    return pd.concat(tables, ignore_index=True)


def _wide(table: pd.DataFrame) -> pd.DataFrame:
    margin = table["saving_percent_high"] - table["saving_percent"]
    texts = [f"{s:.2f}% ± {m:.2f}" for s, m in zip(table["saving_percent"], margin, strict=True)]
    wide = table.assign(text=texts).pivot(index="selection", columns="routing", values="text")
    return wide.loc[table["selection"].unique(), list(RIVALS)].reset_index()


def _case(levels: tuple[str, int]) -> str:
    return "{} storage with {} items".format(*levels)
