"""The report of `replay`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from pickstats.engine.carts import limits_text
from pickstats.feedback import counted
from pickstats.files.warehouse import Warehouse
from pickstats.replaying.store import DAY
from pickstats.replaying.trial import Replayed
from pickstats.replaying.verdict import WEEK
from pickstats.report import inputs, words
from pickstats.report.figures import COLOURS, shortened, styled
from pickstats.report.page import Page
from pickstats.report.replay_answer import answer_of
from pickstats.report.replay_choice import least_work
from pickstats.report.replay_pickers import share
from pickstats.report.replay_ranks import aims_text, overview
from pickstats.selection.strategies import weight_sets, weights_text

_PANELS = {
    "hours": "Picking, hours a day",
    "put_away_hours": "Put-away, hours a day",
    "fill_rate": "Fill rate, %",
    "late_orders": "Late orders a day",
    "mean_age": "Age of stock, days",
    "expired_units": "Units written off a day",
    "slots_used": "Slots in use",
    "units_in_stock": "Units in stock",
}


def replay_page(run: Replayed, warehouse: Warehouse, notices: Sequence[str]) -> Page:
    """Return the report."""
    scene, options = run.scene, run.options
    source = (
        "generated" if options["study"] is not None else f"from {Path(warehouse.orders.name).name}"
    )
    page = Page(
        "Which policy is best in the long run?",
        f"{counted(len(scene.names), 'order')} {source}, over {counted(scene.days, 'day')}, with "
        f"{len(scene.opening.slots):,} slots.",
    )
    page.answer(*answer_of(run))
    page.notices(notices)
    page.section("The policies side by side")
    rule = "the MSER rule" if options["warm_up"] is None else "--warm-up"
    counted_days = f"all {counted(scene.days, 'day')}"
    if run.warm_up:
        counted_days = f"all but a warm-up of {counted(run.warm_up, 'day')}, set by {rule}"
    ranks = (
        f" Unbeaten: no other policy is as good on every measure and better on one. "
        f"{aims_text(run)}, the rank adds up each measure's ratio to the best. Both go by the "
        "means alone."
    )
    if options["rank_by"] is None:
        ranks += " A policy comes last if it fills far less, writes off more or lacks pickers."
    page.table(
        overview(run),
        f"Means for a calendar day, over {counted_days}. Write-offs are in units."
        + ranks * (len(run.names) > 1),
    )
    if len(run.names) > 1:
        _add_savings(page, run)
    if run.staffing is not None:
        page.section("How many pickers?")
        crews = run.staffing.astype({"pickers": object}).fillna({"pickers": "no number"})
        headers = {"put_away": "put-away", "wave_rule": "wave", "on_time": "on time"}
        page.table(
            crews.rename(columns=headers),
            f"The fewest pickers that finish {100 * run.on_time:g}% of all orders on time, found "
            "by replaying with other numbers. Pickers never rest and never block each other, so "
            "add your own allowance.",
            {"on time": share},
        )
    if scene.days > 1:
        page.section("Over the days")
        ranked = run.ranking["rank"].argsort(kind="stable")
        shown = list(dict.fromkeys([run.baseline, least_work(run)[0], *ranked]))
        window = 4 * WEEK if scene.days > 200 else WEEK if scene.days >= 4 * WEEK else 1
        page.figure(
            days_chart(run, shown[: len(COLOURS)], window),
            "A line that keeps rising or falling has not settled."
            + f" Each point is the mean of the last {window} days." * (window > 1)
            + " The warm-up is shaded." * bool(run.warm_up)
            + " Only the baseline and the best policies are shown." * (len(shown) > len(COLOURS)),
            "days",
        )
    page.section(
        "What is assumed",
        "A free picker takes the most urgent tour that is released, and its stock is committed as "
        "it starts. What is short is lost. A tour that starts within the shift is finished. "
        "Pickers do not block each other.",
        "Other staff put deliveries away, so that delays no picker. Each slot filled costs a walk "
        "there and back, and the time of one move. Stock can be picked up to its expiry date, and "
        "is written off the next morning.",
    )
    inputs.add_inputs(page, _command(run, warehouse), warehouse.layout, warehouse.tables)
    return page


def _add_savings(page: Page, run: Replayed) -> None:
    savings = run.summary[run.summary["measure"] == "total_hours"]
    done = run.ranking[["fill_rate", "on_time"]].to_numpy()
    rows = [
        (name, row["mean"], *words.percent_saved(row), *map(share, done[number]), row["note"])
        for number, (name, (_, row)) in enumerate(zip(run.names, savings.iterrows(), strict=True))
        if number != run.baseline
    ]
    table = pd.DataFrame(
        rows,
        columns=["policy", "hours needed", "saving", "interval", "filled", "on time", "why none"],
    )
    table = table.replace({"interval": {"undefined": "none"}}).sort_values("hours needed")
    usual = savings["mean"].iloc[run.baseline]
    page.section(f"Work saved over {run.names[run.baseline]}")
    page.table(
        table if table["why none"].any() else table.drop(columns="why none"),
        f"Hours a day of picking and put-away together; the baseline needs {words.number(usual)}. "
        f"The {100 * run.confidence:g}% intervals hold together. They rest on the means of "
        "long runs of days, since each day depends on the last.",
    )


@styled
def days_chart(run: Replayed, shown: Sequence[int], window: int) -> Figure:
    """Draw each measure over the days, as means of `window` days."""
    figure = Figure(figsize=(9.4, 8.4))
    dates = run.scene.clock.dates(np.arange(run.scene.days) * DAY)
    means = [run.outcomes[row].series.rolling(window).mean() for row in shown]
    grid = figure.subplots(4, 2, sharex=True).ravel()
    for axes, (measure, title) in zip(grid, _PANELS.items(), strict=True):
        for row, days in zip(shown, means, strict=True):
            filled = 100 - 100 * days["units_short"] / days["units_ordered"]
            values = (filled if measure == "fill_rate" else days[measure]).to_numpy()
            known = np.isfinite(values)
            axes.plot(dates[known], values[known], linewidth=1.2, label=shortened(run.names[row]))
        if run.warm_up:
            axes.axvspan(dates[0], dates[run.warm_up], color="#eef1f3", zorder=0)
        if measure == "fill_rate":
            low = min(axes.dataLim.y0, 99)
            axes.set_ylim(low - (100 - low) / 25, 100 + (100 - low) / 25)
        else:
            axes.set_ylim(0, 1.08 * np.nanmax([0, *(days[measure].max() for days in means)]) or 1)
        axes.set_title(title, loc="left")
        axes.ticklabel_format(axis="y", style="plain", useOffset=False)
        axes.grid(axis="y")
    locator = AutoDateLocator(minticks=1 if run.scene.days < 4 else 3, maxticks=7)
    grid[0].xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    if len(shown) > 1:
        figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def _command(run: Replayed, warehouse: Warehouse) -> str:
    options = dict(run.options)
    options |= options.pop("reading") | {"no_reorder": not options.pop("reorder")}
    files: dict[str, object] = {"layout": warehouse.layout_path or "layout.toml"}
    for name in ("orders", "stock", "receipts", "products"):
        table = getattr(warehouse, name)
        files[name] = table and (table.path or f"{name}.csv")
    if (study := options["study"]) is not None:
        files |= dict.fromkeys(("layout", "orders", "stock"))
        files["study"] = study if isinstance(study, str | Path) else "study.toml"
    sets = {name: weights_text(one) for name, one in weight_sets(options["weights"]).items()}
    carts = [regime.policy.batching for regime in run.regimes if regime.policy.batching]
    options |= {
        name: list(run.cells[name].unique()) for name in ("selection", "routing", "put_away")
    }
    options |= {
        "weights": [text if name == text else f"{name}:{text}" for name, text in sets.items()],
        "batching": list(dict.fromkeys(one.method for one in carts)),
        "capacity": list(dict.fromkeys(limits_text(one.capacity) for one in carts if one.forms)),
        "wave": list(dict.fromkeys(one.wave for one in carts if one.wave)),
        "pickers": list(dict.fromkeys(one.pickers for one in run.regimes if one.pickers)),
        "days_off": list(run.scene.clock.days_off),
    }
    unused = ["out", "report", "workers", *["lead_time", "cover"] * (run.scene.supply is None)]
    return inputs.command_line("replay", options | files | dict.fromkeys(unused))
