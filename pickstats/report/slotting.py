"""The report on slotting."""

import math
from collections.abc import Mapping

import pandas as pd

from pickstats.report import charts, inputs, slotting_answer, slotting_charts, words
from pickstats.report.heat import heat_maps
from pickstats.report.page import Page
from pickstats.slotting.outcome import Outcome
from pickstats.slotting.savings import move_seconds

_MOST_MOVES = 15
_COSTS = {
    "method": "Method",
    "steps": "Steps",
    "move_hours": "Hours of moving",
    "payback_days": "Days to pay back",
    "net_hours": "Net hours",
    "best_steps": "Best to stop after",
    "best_net_hours": "Net hours then",
}
_MORE = {
    "picking_distance": "Picking",
    "shipping_distance": "Shipping",
    "tours": "Tours",
    "violations": "Heavy on light",
}


def slotting_page(run: Outcome, notices: list[str], options: Mapping[str, object]) -> Page:
    """Lay out the report. `options` are those of the command, with None for a table in memory."""
    tables, layout = run.inputs.tables, run.inputs.problem.slots.layout
    headline, details, tiles = slotting_answer.answer(run)
    page = Page("Where should each product stand?", _subtitle(run))
    page.answer(headline, *details)
    page.tiles(*tiles)
    page.notices(notices)
    for add in (_ranking, _selections, _gains, _pickers, _moves, _heat_maps, _clusters):
        add(page, run)
    stand_ins = {"layout": "layout.toml"} | {name: f"{name}.csv" for name in tables}
    named = {name: stand_ins.get(name) if v is None else v for name, v in options.items()}
    inputs.add_inputs(page, inputs.command_line("slot", named), layout, tables.values())
    return page


def _subtitle(run: Outcome) -> str:
    problem, scored = run.inputs.problem, run.inputs.scored
    fitted, layout = problem.history, problem.slots.layout
    others = "the same ones" if scored is fitted else f"{len(scored):,} test orders"
    chosen = "" if problem.in_turn else f" to the slots of {problem.policy.selection.name}"
    return (
        f"{words.counted(len(problem.skus), 'product')} in {len(problem.slots):,} slots, "
        f"fitted on {words.counted(len(fitted), 'order')} and scored on {others}, walked by "
        f"{problem.routing}{chosen}. Time is {layout.per_distance:g} s for each "
        f"{layout.unit or 'unit'} walked and {layout.per_pick:g} s for each pick"
        + (", plus the layout's other times." if problem.aim == "time" else ".")
    )


def _ranking(page: Page, run: Outcome) -> None:
    """Add the methods from best to worst, with heavy-on-light violations beside distance."""
    scores, aim, level = run.scores, run.inputs.problem.aim, f"{100 * run.scale.confidence:g}%"
    unit, analysis = run.inputs.problem.slots.layout.unit or "units", run.scores.analysis
    means = pd.DataFrame({name: scores.saved(name, run.focus)["mean"] for name in scores.measures})
    means, walked = means.loc[run.ranked], scores.saved("distance", run.focus).loc[run.ranked]
    carts = " / ".join(filter(None, scores.carts.iloc[run.focus]))
    page.section(
        "The methods, ranked",
        f"With the batching {carts}; savings.csv has each that was scored." * bool(carts),
        "With a product's slots used in turn." * bool(run.nearest),
    )
    page.figure(
        charts.ranked_chart(walked, run.baseline, unit),
        f"Every method picks the same lines. The {level} intervals rest on "
        f"{words.counted(analysis.units, analysis.unit)}, and hold for all methods together; one "
        "that does not touch zero is a clear difference. Too few orders earn none.",
        "ranking",
    )
    table = means[["distance"]].set_axis([f"Distance ({unit})"], axis=1)
    if aim == "time":
        table["Time (s)"] = means["time"]
    saved = scores.saved(aim, run.focus).loc[run.ranked]
    table[f"{aim.capitalize()} saved (%)"] = saved["saving_percent"]
    table[f"{level} interval"] = _intervals(saved).mask(saved.index == run.baseline, "baseline")
    more = means.loc[:, (means != 1).any()].filter(list(_MORE)).rename(columns=_MORE)
    table = table.join(more).assign(Objective=run.objective).dropna(axis=1, how="all")
    page.table(
        table.rename_axis("Method").reset_index(),
        "Means for an order."
        + " Shipping is the walk between the depot and a tour's outermost aisles, and picking is "
        "the rest."
        * ("Shipping" in table)
        + " The objective is the quadratic one of Trindade et al., on the fitted orders; lower is "
        "better." * ("Objective" in table),
    )
    if "violations" in means and len(means) > 1:
        page.section("Walking against heavy on light")
        page.figure(
            slotting_charts.trade_chart(means["distance"], means["violations"], unit),
            "A violation is a pair of picks on one tour of which the heavier comes later, and so "
            "lands on top. The lower left is best. With --weight-classes, the search gives up some "
            "of its saving for fewer violations. Composite and jaccard keep heavy before light "
            "within a cluster, which tells most with --zones.",
            "violations",
        )


def _intervals(saved: pd.DataFrame) -> pd.Series:
    ends = zip(saved["saving_percent_low"], saved["saving_percent_high"], strict=True)
    texts = ["none" if math.isnan(low) else words.interval(low, high) for low, high in ends]
    return pd.Series(texts, saved.index)


def _selections(page: Page, run: Outcome) -> None:
    """Add the savings under both ways of using a product's slots."""
    if not run.nearest or len(run.ranked) == 1:
        return
    page.section("If pickers take the nearest slot")
    aim, table = run.inputs.problem.aim, pd.DataFrame(index=pd.Index(run.ranked, name="Method"))
    both = {"In turn": run.scores.saved(aim, run.focus), "Nearest": run.nearest.saved(aim)}
    for label, saved in both.items():
        table[f"{label}: {aim}"], table[f"{label}: saved (%)"] = (
            saved["mean"],
            saved["saving_percent"],
        )
        table[f"{label}: interval"] = _intervals(saved).mask(
            saved.index == run.baseline, "baseline"
        )
    page.table(
        table.reset_index(),
        "Some products have several slots, and a saving depends on which of them pickers use. Name "
        "their practice with --selection, and the search is fitted to it.",
    )


def _gains(page: Page, run: Outcome) -> None:
    """Add what slotting gives, what batching gives, and both together."""
    if len(rows := slotting_answer.steps_of_gain(run)) < 4:
        return
    aim, unit = run.inputs.problem.aim, run.inputs.problem.slots.layout.unit or "units"
    method, carts = rows.loc["both", ["method", "batching"]]
    labels = ["No change", f"Slotting alone: {method}", f"Batching alone: {carts}", "Both"]
    page.section("Slotting, batching, and both")
    page.figure(
        slotting_charts.gains_chart(
            rows.loc[["none", "slotting", "batching", "both"], aim].set_axis(labels),
            f"Mean {aim} an order ({'s' if aim == 'time' else unit})",
        ),
        f"No change is {run.baseline} with one order a tour. Batches are formed anew for each "
        "slotting. gains.csv has every pair, with intervals.",
        "gains",
    )


def _pickers(page: Page, run: Outcome) -> None:
    """Add what the savings come to in hours and pickers."""
    page.section("In hours and pickers")
    scale, layout = run.scale, run.inputs.problem.slots.layout
    daily = scale.daily_orders(run.inputs)
    if math.isnan(daily):
        page.text("The orders have no dates. Give --orders-per-day to see hours a day and pickers.")
        return
    headers = {
        "method": "Method",
        "distance_per_day": f"Walking saved a day ({layout.unit or 'units'})",
        "hours_per_day": "Hours saved a day",
        "pickers": "Pickers",
    }
    source = "" if scale.orders_per_day else " (the mean over the working days)"
    savings = run.savings.iloc[run.scores.analysis.groups[run.focus]]
    page.table(
        savings.sort_values("pickers", ascending=False)[list(headers)].rename(columns=headers),
        f"At {words.number(daily)} orders a day{source}, and shifts of {scale.shift_hours:g} "
        "hours, before the work of moving. Refilling slots is not counted.",
    )


def _heat_maps(page: Page, run: Outcome) -> None:
    """Add where the picks are under the baseline, and under the best other method."""
    others = [name for name in run.ranked if name != run.baseline]
    titles = {f"Before: {run.baseline}": run.baseline} if others else {run.baseline: run.baseline}
    titles |= {f"After: {name}": name for name in others[:1]}
    panels = {title: run.scores.picking(name, run.focus).stops for title, name in titles.items()}
    page.section("Where the picks are")
    page.figure(
        heat_maps(run.inputs.problem.slots.layout, panels),
        "Picks of the scored orders at each place. The square is the depot.",
        "heat",
    )


def _moves(page: Page, run: Outcome) -> None:
    """Add the saving against the number of moves, if there is stock, and the first moves."""
    method = next((name for name in run.ranked if name != "current"), "current")
    method = run.advice.method if run.advice else method
    moves = run.moves_to(method).table()
    page.section("What to move first")
    if not run.inputs.problem.stocked:
        page.text(
            "With no stock table there is nothing to move from, so moves.csv lists the slots to "
            "fill, busiest product first. Give --stock to see what each number of moves saves."
        )
        return
    if moves.empty:
        page.text(f"Under {method}, nothing moves.")
        return
    page.figure(
        slotting_charts.moves_chart(run.saving_by_moves(method), run.scale.horizon),
        f"What the moves of {method} save on the scored orders if work stops part of the way. Net "
        "hours are those saved in picking, less those of moving"
        + (", under whichever practice saves less." if run.nearest else "."),
        "moves",
    )
    costs = run.payback.filter(list(_COSTS)).dropna(axis=1, how="all").rename(columns=_COSTS)
    page.table(
        costs,
        f"At {move_seconds(run.inputs.problem.slots.layout) / 60:.3g} minutes a step, and over "
        f"{run.scale.horizon:g} working days.",
        {
            _COSTS["payback_days"]: lambda days: (
                "never" if math.isinf(days) else words.number(days, 0)
            )
        },
    )
    first = moves.head(_MOST_MOVES)

    def slot_names(prefix: str) -> list[str]:
        parts = first.filter(regex=f"^{prefix}").astype("string")
        named = parts.apply(lambda row: " / ".join(row.dropna()), axis=1)
        return list(parts.get(f"{prefix}location", named).fillna(named))

    columns = {"Step": first["step"], "Action": first["action"], "Product": first["sku"]}
    page.table(
        pd.DataFrame(columns | {"From": slot_names("from_"), "To": slot_names("to_")}),
        f"The first {len(first)} of {words.counted(len(moves), 'step')}; moves.csv has them all. A "
        "slot is its code, or else its aisle, position and side. To park is to set a product down "
        "anywhere until its new slot is free. To stop while one is parked, put it in the slot that "
        "was last emptied.",
    )


def _clusters(page: Page, run: Outcome) -> None:
    """Add each clustering method's cluster sizes, and the votes for their number."""
    if len(run.clusters):
        page.section("The clusters")
    for method, table in run.clusters.groupby("method", sort=False):
        count = run.counts.get(str(method))
        page.figure(
            slotting_charts.cluster_chart(str(method), table, count),
            f"The clusters of {method}, in the order that they are placed from the depot"
            + (", and the indices that voted for each number of them." if count else "."),
            f"clusters-{str(method).replace(':', '-')}",
        )
