"""`pickstats replay`."""

import textwrap
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from pickstats.cli import _options as options
from pickstats.cli._terminal import print_table

EXAMPLE = """pickstats replay --layout layout.toml --orders orders.csv --stock stock.csv \\
      --selection fifo,nearest --pickers 3,4 --shift 08:00-16:00 --out out"""


def _flag(group: str, text: str, *names: str) -> Any:
    return Option(*names, help=text, rich_help_panel=group)


_TRY, _DAY, _SUPPLY, _STUDY = (
    "What to try",
    "The working day",
    "With no receipts",
    "Generated orders",
)


@options.with_reading
def command(
    *,
    layout: Annotated[Path | None, Option(help="Layout file (TOML).")] = None,
    orders: Annotated[
        Path | None, Option(help="Order lines: order, sku, date, [quantity, due, priority].")
    ] = None,
    stock: Annotated[Path | None, Option(help="Stock on the first morning.")] = None,
    receipts: Annotated[
        Path | None, Option(help="Deliveries: sku, quantity, date, [expires, lot].")
    ] = None,
    products: Annotated[
        Path | None, Option(help="Products: sku, [slot_capacity, weight, volume].")
    ] = None,
    out: options.Out,
    selection: Annotated[
        str | None, Option(help=f"With commas between: {options.SELECTIONS}")
    ] = None,
    routing: Annotated[str | None, Option(help=f"With commas between: {options.ROUTINGS}")] = None,
    batching: options.Batching = None,
    capacity: options.Capacity = None,
    tote: options.Tote = None,
    wave: options.Wave = None,
    put_away: Annotated[
        str, _flag(_TRY, "With commas between: closest-open, same-place, class-based, random.")
    ] = "closest-open",
    pickers: Annotated[
        str | None, _flag(_TRY, "Numbers of pickers: 3,4 [default: nobody waits].")
    ] = None,
    baseline: options.Baseline = None,
    rank_by: Annotated[
        str | None,
        _flag(
            _TRY,
            "Weights to rank by: total_hours=3,fill_rate=2. Also hours, put_away_hours, mean_age, "
            "expired_units, slots_used, late_orders, pickers.",
        ),
    ] = None,
    shift: Annotated[
        str | None, _flag(_DAY, "When tours may start: 08:00-16:00 [default: around the clock].")
    ] = None,
    days_off: Annotated[str | None, _flag(_DAY, "Days with no work: sat,sun.")] = None,
    due_within: Annotated[
        float, _flag(_DAY, "Hours after which an order with no due date is late.")
    ] = 24.0,
    on_time: Annotated[
        float | None,
        _flag(_DAY, "Find the fewest pickers with this share on time [with --pickers: 0.95]."),
    ] = None,
    no_reorder: Annotated[bool, _flag(_SUPPLY, "Let the stock run out.", "--no-reorder")] = False,
    lead_time: Annotated[int, _flag(_SUPPLY, "Days from reordering to delivery.")] = 3,
    cover: Annotated[
        float | None,
        _flag(_SUPPLY, "Fewest days of demand in a delivery [default: 7, in a study 1]."),
    ] = None,
    study: Annotated[
        Path | None, Option(help="Study file, to generate the layout, stock and orders from.")
    ] = None,
    days: Annotated[int | None, _flag(_STUDY, "Days of orders [default: 365].")] = None,
    orders_per_day: Annotated[
        float | None, _flag(_STUDY, "[default: so that the opening stock lasts 30 days].")
    ] = None,
    min_shelf_life: Annotated[
        int | None, Option(help="Write off stock that has fewer days left.")
    ] = None,
    warm_up: Annotated[
        int | None, Option(help="First days to leave out of the means [default: by MSER].")
    ] = None,
    weights: options.Weights = None,
    confidence: options.Confidence = 0.95,
    budget: options.Budget = 1.0,
    seed: Annotated[int | None, Option(help="Seed of put-away, batching and a study.")] = None,
    engine: options.Engine = "native",
    time_limit: options.TimeLimit = 10.0,
    workers: Annotated[
        int | None, Option(help="Policies to run at once [default: one for each core].")
    ] = None,
    no_report: options.NoReport = False,
    **reading: Any,
) -> None:
    """Replay weeks of orders on stock that runs down, is refilled and ages."""
    run = options.call("replay", dict(locals()))
    from pickstats.report.replay_answer import answer_of
    from pickstats.report.replay_ranks import overview

    table = overview(run)
    print_table(list(table), table.to_numpy())
    for finding in answer_of(run):
        print(textwrap.fill(finding, 80, break_on_hyphens=False))
    print(f"\nWrote {out / ('days.csv' if no_report else 'report.html')}")
