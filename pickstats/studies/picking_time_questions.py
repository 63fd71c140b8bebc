"""How far off the formulas of Dmytrów (2022) are, and what comes nearer."""

from itertools import product

import pandas as pd

from pickstats import analytic
from pickstats.studies.chapter import Chart, Exhibit, percents
from pickstats.studies.picking_time_model import (
    PAPER,
    POLICIES,
    STORAGES,
    STRATEGIES,
    SYSTEMS,
    Model,
)
from pickstats.studies.sampling import percent_change

_HEAVIER = {
    "equal": {"distance": 1, "demand_satisfaction": 1, "neighbours": 1},
    "on distance": {"distance": 8, "demand_satisfaction": 1, "neighbours": 1},
    "on neighbours": {"distance": 1, "demand_satisfaction": 1, "neighbours": 8},
}


def figure_5(model: Model) -> Exhibit:
    rows = []
    for system, policy in product(SYSTEMS, POLICIES):
        formula, mean = (
            PAPER.value("Table 3", f"{method} {system}", policy)
            for method in ("analytic", "simulated")
        )
        ours = percent_change(model.analytic(system, policy), model.simulated(system, policy))
        rows.append((system, policy, 100 * (formula / mean - 1), ours.value))
    table = pd.DataFrame(rows, columns=["system", "policy", "published", "ours"])
    shared, dedicated = (part for _, part in table["ours"].groupby(table["system"] == "dedicated"))
    return Exhibit(
        "figure-5-redrawn",
        "Figure 5: how far off is the analytic time?",
        f"In shared storage the formulas lie above our simulated time by "
        f"{percents(shared.min(), shared.max())}. They ignore that the ranking prefers "
        "near locations and shared aisles, and they count stops by quantity alone. In dedicated "
        "storage they are within "
        f"{dedicated.abs().max():z,.1f}%.",
        table,
        "The analytic time against the simulated one (equation 16). The published values are "
        "worked out from Table 3.",
        Chart("beside", (table, "system", "policy", "Analytic above simulated (%)")),
    )


def exact_stops(model: Model) -> Exhibit:
    tables = []
    for system in STRATEGIES:
        chances = {
            "approximate": model.chances(system),
            "exact": model.chances(system, exact=True),
        }
        table = pd.DataFrame(chances)
        table.loc["an order"] = model.assumed["items"] * (table.index.to_numpy() @ table)
        tables.append(table.add_prefix(f"{system}_"))
    table = pd.concat(tables, axis=1)
    order = table.loc["an order"]
    labels = [f"chance of {stops}" for stops in table.index[:-1]] + ["expected an order"]
    table = table.set_axis(pd.Index(labels, name="stops")).reset_index()
    return Exhibit(
        "exact-stops",
        "The exact numbers of stops",
        f"Table 2 is an approximation. Ranking by quantity alone, an order needs exactly "
        f"{order['QA_exact']:.2f} stops on average under QA, and {order['PPU_exact']:.2f} under "
        f"PPU, where the approximation gives {order['QA_approximate']:.2f} and "
        f"{order['PPU_approximate']:.2f}.",
        table,
        "The chance of each number of stops for an item, and the stops of an order.",
        digits=4,
    )


def exact_times(model: Model) -> Exhibit:
    table = pd.DataFrame(
        {
            "policy": policy,
            "published_analytic": PAPER.value("Table 3", "analytic dedicated", policy),
            "approximate": model.analytic("dedicated", policy).value,
            "exact": model.analytic("dedicated", policy, exact=True).value,
            "simulated": model.simulated("dedicated", policy).value,
            "published_simulated": PAPER.value("Table 3", "simulated dedicated", policy),
        }
        for policy in POLICIES
    )
    worst = table[["approximate", "simulated"]].sub(table["exact"], axis=0).abs().max()
    return Exhibit(
        "exact-times",
        "The exact times in dedicated storage",
        "With one location an item the picks are independent, so the expected time is known "
        "exactly, with no assumed chance of an odd aisle. The paper's formulas are within "
        f"{worst['approximate']:.1f} s of it, and our simulation within "
        f"{worst['simulated']:.1f} s.",
        table,
        "Seconds an order. For the return rule the paper's formula is exact.",
    )


def with_weights(model: Model) -> Exhibit:
    """The paper's future work: an expected time that knows the weights, beside the simulation."""
    sets, rows = model.weights | _HEAVIER, []
    summary = model.summary(["time"], weights=sets)
    means = summary.set_index(["weights", "storage", "routing"])["mean"].to_dict()
    options = {key: model.assumed[key] for key in ("items", "method", "locations")} | model.stock
    for (name, weights), storage in product(sets.items(), STORAGES):
        expected = analytic.expected_with_weights(model.layout, weights, storage=storage, **options)
        for routing, time in expected["time"].items():
            policy = f"{storage} {routing}"
            formula = model.analytic("PPU" if name == "PPU" else "QA", policy).value
            rows.append((name, policy, means[name, storage, routing], formula, time))
    table = pd.DataFrame(rows, columns=["weights", "policy", "simulated", "paper", "with_weights"])
    for name in ("paper", "with_weights"):
        table[f"{name}_off_percent"] = 100 * (table[name] / table["simulated"] - 1)
    worst = table.filter(like="_off").abs().groupby(table["weights"], sort=False).max()
    own, heavier = worst.loc[list(STRATEGIES)].max(), worst.loc[list(_HEAVIER)].max()
    return Exhibit(
        "with-weights",
        "An expected time that knows the weights",
        f"Under the paper's weights its formulas are up to {own.iloc[0]:.1f}% off our simulation, "
        f"and ours with the weights up to {own.iloc[1]:.1f}%. With more weight on distance or "
        f"neighbours they are up to {heavier.iloc[0]:.1f}% and {heavier.iloc[1]:.1f}% off.",
        table,
        "The largest gap to the simulated time over the six policies. A weight “on” a criterion "
        "is 0.8. The paper's formulas know only QA and PPU, so QA's stand for the other weights.",
        view=worst.reset_index(),
    )
