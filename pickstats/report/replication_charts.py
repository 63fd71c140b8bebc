"""The figures of `replicate`."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from pickstats.report.figures import ACCENT, BASELINE, COLOURS, MUTED, styled
from pickstats.routing import Tour
from pickstats.studies.chapter import DIFFERS, LIMIT, NOT_COMPARABLE, REPRODUCED, Chart
from pickstats.warehouse.layout import Layout

_WIDTH = 9.4
_VERDICT_COLOURS = {
    REPRODUCED: ACCENT,
    "uninformative": MUTED,
    DIFFERS: "#d55e00",
    NOT_COMPARABLE: "#dfe4e7",
}


@styled
def draw(chart: Chart, changes: str = "") -> Figure:
    """Draw what a study describes. A figure may travel alone, so it names any changes."""
    figure = _KINDS[chart.kind](*chart.data)
    if changes:
        figure.supxlabel(f"Changed study: {changes}", x=0.01, ha="left", size=8, color=BASELINE)
    return figure


def scoreboard_chart(scoreboard: pd.DataFrame) -> Figure:
    """Draw the share of each verdict, for each study and variant."""
    figure = Figure(figsize=(_WIDTH, 0.8 + 0.32 * len(scoreboard)))
    axes = figure.subplots()
    rows, start = np.arange(len(scoreboard)), np.zeros(len(scoreboard))
    telling = scoreboard.assign(reproduced=scoreboard["reproduced"] - scoreboard["uninformative"])
    for verdict, colour in _VERDICT_COLOURS.items():
        counts = telling[verdict.replace(" ", "_")]
        share = 100 * counts / scoreboard["figures"]
        bars = axes.barh(rows, share, 0.72, start, color=colour, label=verdict)
        labels = [
            str(count) if wide >= 2 else "" for count, wide in zip(counts, share, strict=True)
        ]
        ink = "white" if verdict in (REPRODUCED, DIFFERS) else "black"
        axes.bar_label(bars, labels, label_type="center", color=ink)
        start = start + share
    _label_rows(axes, scoreboard["study"] + ", " + scoreboard["variant"].str.partition(":")[0])
    axes.set(xlim=(0, 100), xticks=[])
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside upper right", ncols=len(_VERDICT_COLOURS))
    return figure


def agreement_chart(cells: pd.DataFrame, quantity: str, centred: bool = False) -> Figure:
    """Draw published values against the range that the rule accepts, a panel for each variant."""
    variants, labels = cells.groupby("variant", sort=False), cells["label"].unique()
    figure = Figure(figsize=(_WIDTH, 1.2 + 0.2 * len(labels)))
    grid = figure.subplots(1, len(variants), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (variant, part) in zip(grid, variants, strict=True):
        rows, origin = np.arange(len(part)), part["ours"] if centred else 0
        ours, reach = part["ours"] - origin, LIMIT * part["standard_error"]
        axes.hlines(rows, ours - reach, ours + reach, color=MUTED, linewidth=7, label="ours")
        for verdict, marker in ((REPRODUCED, "o"), (DIFFERS, "X")):
            marks = (part["published"] - origin).where(part["verdict"] == verdict)
            axes.plot(marks, rows, marker, color=_VERDICT_COLOURS[verdict], label=verdict)
        axes.set_title(variant if len(variants) > 1 else "")
        axes.set_xlabel(f"{quantity}, published minus ours" if centred else quantity)
        axes.grid(axis="x")
    _label_rows(grid[0], labels)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def beside_chart(table: pd.DataFrame, panel: str, row: str, quantity: str) -> Figure:
    """Draw the columns ``published`` and ``ours`` as pairs of bars."""
    panels, labels = table.groupby(panel, sort=False), table[row].unique()
    figure = Figure(figsize=(_WIDTH, 1.2 + 0.36 * len(labels)))
    grid = figure.subplots(1, len(panels), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (title, part) in zip(grid, panels, strict=True):
        for source, shift, colour in (("published", -0.2, MUTED), ("ours", 0.2, ACCENT)):
            rows = np.arange(len(part)) + shift
            bars = axes.barh(rows, part[source], 0.38, color=colour, label=source)
            axes.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
        axes.axvline(0, color=BASELINE, linewidth=1)
        axes.set(title=title, xlabel=quantity)
        axes.margins(x=0.16)
    _label_rows(grid[0], labels)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def grouped_chart(table: pd.DataFrame, columns: tuple[str, str, str, str], quantity: str) -> Figure:
    """Draw groups of bars. `columns` name the panel, the group, the bar and its height."""
    panel, group, bar, height = columns
    panels = table.groupby(panel, sort=False)
    figure = Figure(figsize=(_WIDTH, 3.1))
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, part) in zip(grid, panels, strict=True):
        groups, series = part[group].unique(), part.groupby(bar, sort=False)
        width = 0.84 / len(series)
        for number, (name, values) in enumerate(series):
            places = np.arange(len(groups)) + (number - (len(series) - 1) / 2) * width
            bars = axes.bar(places, values[height], width * 0.94, label=name)
            axes.bar_label(bars, fmt="%.1f", padding=1, fontsize=8)
        axes.set_xticks(range(len(groups)), [_level(group, level) for level in groups])
        axes.set_title(_level(panel, title))
        axes.margins(y=0.1)
    grid[0].set_ylabel(quantity)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure


def weights_chart(table: pd.DataFrame) -> Figure:
    """Draw the mean distance and time over the triangle of weights."""
    figure = Figure(figsize=(_WIDTH, 3.9))
    titles = {"distance": "Distance", "time": "Time (s)"}
    for axes, (measure, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        means = table.pivot(
            index="demand_satisfaction_weight", columns="distance_weight", values=measure
        )
        low, high = table[measure].quantile([0, 0.9])
        axes.imshow(means, cmap="Blues_r", vmin=low, vmax=high, origin="lower", aspect="auto")
        _write_cells(axes, means, dark=means < (low + high) / 2)
        bottom, left = np.argwhere(means.to_numpy() == low)[0] - 0.5
        axes.add_patch(Rectangle((left, bottom), 1, 1, fill=False, color=COLOURS[1], linewidth=2))
        axes.set_xticks(range(means.shape[1]), means.columns)
        axes.set_yticks(range(means.shape[0]), means.index)
        axes.set(title=title, xlabel="Weight on distance", ylabel="Weight on demand satisfaction")
    return figure


def scenarios_chart(table: pd.DataFrame) -> Figure:
    """Draw the published savings and ours, by scenario and number of clusters."""
    scenarios, reach = table["scenario"].unique(), table[["published", "ours"]].abs().max(axis=None)
    figure = Figure(figsize=(_WIDTH, 3.9))
    variants = dict(list(table.groupby("variant", sort=False)))
    panels = [("published", table.drop_duplicates(["scenario", "clusters"]), "published")]
    panels += [(variant.replace(", ", ",\n"), part, "ours") for variant, part in variants.items()]
    grid = figure.subplots(1, len(panels), sharey=True)
    for axes, (title, part, source) in zip(grid, panels, strict=True):
        savings = part.pivot(index="scenario", columns="clusters", values=source).loc[scenarios]
        axes.imshow(savings, cmap="RdBu", vmin=-reach, vmax=reach, aspect="auto")
        _write_cells(axes, savings, dark=savings.abs() > 0.6 * reach)
        axes.set_xticks(range(savings.shape[1]), savings.columns)
        axes.set(title=title, xlabel="Clusters")
    _label_rows(grid[0], scenarios)
    return figure


def rules_chart(table: pd.DataFrame, stressed: str) -> Figure:
    """Draw each rule's excess over the optimum by list length, a panel for each storage policy."""
    panels, items = table.groupby("storage", sort=False), table["items"].unique()
    figure = Figure(figsize=(_WIDTH, 3.8))
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (storage, part) in zip(grid, panels, strict=True):
        for rule, line in part.groupby("routing", sort=False):
            width, layer = (3, 3) if rule == stressed else (1.2, 2)
            excess = line["above_optimal_percent"].to_numpy()
            axes.plot(excess, ".-", label=rule, linewidth=width, zorder=layer)
        axes.set_xticks(range(len(items)), items)
        axes.set(title=storage, xlabel="Items an order")
        axes.grid(axis="y")
    # A square-root scale keeps the good rules apart, and the poor ones in view.
    grid[0].set_ylim(0, None)
    grid[0].set_yscale("function", functions=(lambda y: np.sqrt(np.maximum(y, 0)), np.square))
    grid[0].set_yticks([0, 1, 5, 10, 20, 40, 70, 100])
    grid[0].set_ylabel("Above the optimal tour (%, square-root scale)")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=7)
    return figure


def savings_chart(table: pd.DataFrame, quantity: str) -> Figure:
    """Draw savings with their intervals by routing rule, a panel for each storage policy."""
    panels, labels = table.groupby("storage", sort=False), table["routing"].unique()
    figure = Figure(figsize=(_WIDTH, 2.9))
    grid = figure.subplots(1, len(panels), sharex=True, sharey=True)
    for axes, (title, part) in zip(grid, panels, strict=True):
        for number, (name, line) in enumerate(part.groupby("criteria", sort=False)):
            saving, rows = line["saving_percent"], np.arange(len(line)) + 0.24 * number - 0.12
            reach = line["saving_percent_high"] - saving
            axes.errorbar(saving, rows, xerr=reach, fmt="o", markersize=4, label=f"{name} criteria")
        axes.axvline(0, color=BASELINE, linewidth=1)
        axes.set_title(title)
    grid[1].set_xlabel(quantity)
    _label_rows(grid[0], labels)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def sensitivity_chart(table: pd.DataFrame, titles: Mapping[str, str]) -> Figure:
    """Draw the saving under each change and reading, a panel for each scenario."""
    labels = (table["demand_model"] + ": " + table["change"].replace("none", "unchanged")).unique()
    figure = Figure(figsize=(_WIDTH, 1.2 + 0.2 * len(labels)))
    grid = figure.subplots(1, len(titles), sharex=True, sharey=True)
    for axes, (column, title) in zip(grid, titles.items(), strict=True):
        for (name, part), marker in zip(table.groupby("cluster_on"), "oD", strict=True):
            style = {"markersize": 5, "alpha": 0.8, "label": f"clustering {name}"}
            axes.plot(part[column], range(len(part)), marker, **style)
        axes.axvline(0, color=BASELINE, linewidth=1)
        axes.set(title=title, xlabel="Saving (%)")
        axes.grid(axis="y")
    _label_rows(grid[0], labels)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def tours_chart(
    layout: Layout, tours: Mapping[str, Tour], aisle: np.ndarray, y: np.ndarray
) -> Figure:
    """Draw four tours through the same stops, which are numbered in walking order."""
    figure, x = Figure(figsize=(_WIDTH, 5)), np.array(layout.aisle_x)[aisle]
    for axes, (rule, tour) in zip(figure.subplots(2, 2).flat, tours.items(), strict=True):
        axes.vlines(layout.aisle_x, *layout.cross_aisle_y, color="#e6e9eb", linewidth=5)
        axes.plot(*tour.path.T, color=ACCENT, linewidth=1.6)
        marks = [("D", *tour.path[0])]
        marks += [(str(number), x[stop], y[stop]) for number, stop in enumerate(tour.sequence, 1)]
        for text, *place in marks:
            axes.plot(*place, "ks" if text == "D" else "o", mfc="#b84a00", mew=0, markersize=11)
            axes.text(*place, text, ha="center", va="center_baseline", size=7, color="white")
        axes.set(title=f"{rule}: {tour.length:g}")
        axes.set_axis_off()
        axes.autoscale_view()  # With no axis to ask for the limits, the layout would not have them.
    return figure


_KINDS: dict[str, Callable[..., Figure]] = {
    "agreement": agreement_chart,
    "beside": beside_chart,
    "grouped": grouped_chart,
    "rules": rules_chart,
    "savings": savings_chart,
    "scenarios": scenarios_chart,
    "scoreboard": scoreboard_chart,
    "sensitivity": sensitivity_chart,
    "tours": tours_chart,
    "weights": weights_chart,
}


def _write_cells(axes: Axes, values: pd.DataFrame, dark: pd.DataFrame) -> None:
    for row, column in np.argwhere(values.notna().to_numpy()):
        text, ink = str(round(values.iat[row, column])), "w" if dark.iat[row, column] else "k"
        axes.text(column, row, text, ha="center", va="center", size=8, color=ink, in_layout=False)


def _level(factor: str, level: object) -> str:
    return level if isinstance(level, str) else f"{level} {factor}"


def _label_rows(axes: Axes, labels: pd.Series | np.ndarray) -> None:
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    for panel in axes.figure.axes:
        panel.tick_params(axis="y", length=0)
