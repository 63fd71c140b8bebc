"""`replay`: weeks of orders against stock that runs down, is refilled and ages."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from pickstats.commands._replay import FILES, Refilled, Replay
from pickstats.engine.carts import Capacities, Limits
from pickstats.engine.orders import order_table, sizes_needed
from pickstats.engine.request import Names, Request
from pickstats.errors import InputError
from pickstats.feedback import collect_notices
from pickstats.files import Reading, Source, check_folder
from pickstats.files.warehouse import LayoutSource, Warehouse
from pickstats.replaying.trial import regimes_of
from pickstats.routing import usual_routings
from pickstats.selection.strategies import Weights


def replay(
    layout: LayoutSource | None = None,
    orders: Source | None = None,
    stock: Source | None = None,
    receipts: Source | None = None,
    *,
    products: Source | None = None,
    selection: Names = None,
    routing: Names = None,
    batching: Names = None,
    capacity: Capacities = None,
    tote: Limits | None = None,
    wave: Any = None,
    put_away: str | Iterable[str] = "closest-open",
    pickers: int | str | Iterable[int] | None = None,
    shift: str | None = None,
    days_off: Names = None,
    due_within: float = 24.0,
    on_time: float | None = None,
    reorder: bool = True,
    no_reorder: bool = False,
    lead_time: int = 3,
    cover: float | None = None,
    min_shelf_life: int | None = None,
    study: str | os.PathLike | Mapping[str, Any] | None = None,
    days: int | None = None,
    orders_per_day: float | None = None,
    rank_by: str | Mapping[str, float] | None = None,
    warm_up: int | None = None,
    weights: Weights | None = None,
    baseline: str | None = None,
    confidence: float = 0.95,
    budget: float = 1.0,
    seed: int | None = None,
    engine: str = "native",
    time_limit: float = 10.0,
    workers: int | None = None,
    out: str | os.PathLike | None = None,
    report: bool = True,
    **reading: Unpack[Reading],
) -> Replay:
    """Play dated orders day by day under each policy, and compare the policies in the long run.

    Parameters
    ----------
    layout, orders, stock, receipts, products
        Paths, or a `Layout` and frames. The stock is that of the first morning. The products table
        may say how much a slot holds, as ``slot_capacity``.
    selection, routing, batching, capacity, tote, wave, weights, budget, engine, time_limit
        As for `compare`. The default is the floor's most usual routing, and ``fifo`` if stock
        comes in.
    put_away
        Any of ``closest-open``, ``same-place``, ``class-based`` and ``random``.
    pickers
        One number of pickers or several. With none, no order waits for a picker.
    shift, days_off
        The working day, such as ``08:00-16:00``, and days with no work, such as ``sat,sun``.
    due_within
        The hours after which an order with no due date is late.
    on_time
        The share of orders to finish on time, for which the fewest pickers are found. With
        `pickers` it is 0.95 unless given, and 0 spares the search.
    reorder, no_reorder, lead_time, cover
        With no receipts: whether products are reordered, the days that a delivery takes, and the
        fewest days of demand that it brings (7, or in a study 1).
    min_shelf_life
        Stock with fewer days left is written off.
    study, days, orders_per_day
        A study file to generate the warehouse and its orders from, in place of the tables. By
        default it runs for 365 days, and the opening stock would last 30.
    rank_by
        Weights on the measures, such as ``total_hours=3,fill_rate=2``. By default all are equal.
    warm_up
        The first days, which the means leave out. By default the MSER rule finds them.
    baseline, confidence
        The policy that savings are measured from, and the level of the intervals.
    seed, workers
        The seed of put-away, batching and a study, and how many policies run at once.
    out, report
        A folder to write the tables to, and whether to write the HTML report there too.
    **reading
        How to read the tables, as for `compare`.
    """
    options = dict(locals())
    options["reorder"] = not options.pop("no_reorder") and reorder
    with collect_notices() as notices:
        paths = _settle(options)
        request = Request.of(options)
        if "given" in request.selections:
            raise InputError(
                "Selection 'given' cannot be replayed, since stock moves away from the locations "
                "on the order lines. Choose a strategy, such as fifo or nearest."
            )
        warehouse = Warehouse.read(
            options["layout"],
            options["orders"],
            options["stock"],
            False,
            None,
            reading,
            products=products,
            receipts=receipts,
            needs=[*sizes_needed(request.batchings), "slot_capacity"],
            extras=("date", "due", "priority", *("batch", "wave") * bool(options["batching"])),
            min_shelf_life=min_shelf_life,
        )
        warehouse = Refilled(
            **vars(replace(warehouse, changing=True)), reordered=options["reorder"]
        )
        unnamed = options["selection"] is None and options["weights"] is None
        if unnamed and (warehouse.reordered or warehouse.receipts):
            # Under compare's default, old stock is left standing and the warehouse never settles.
            request = replace(request, selections=["fifo"])
        routings = request.routings or [usual_routings(warehouse.layout)[0]]
        policies = replace(request, routings=routings).policies(warehouse)
        regimes = regimes_of(policies, put_away, pickers)
        paths += warehouse.paths
        if out is not None:
            check_folder(out, FILES, paths)
        table = order_table(
            warehouse.orders, warehouse.products, request.batchings, warehouse.layout
        )
        run = Replay(warehouse, table, regimes, options, paths, notices)
    if out is not None:
        run.write(out, report=report)
    return run


def _settle(options: dict[str, Any]) -> list[Path]:
    """Settle the defaults, and make the tables of a study. Return the study's files."""
    tables = [name for name in ("layout", "orders", "stock") if options[name] is not None]
    generated = options["study"] is not None
    if options["cover"] is None:
        options["cover"] = 1.0 if generated else 7.0
    if generated and tables:
        raise InputError(f"A study brings its own {tables[0]}. Leave out --{tables[0]} or --study.")
    if generated:
        from pickstats.simulation.history import apply_study

        return apply_study(options, replay.__kwdefaults__ or {})
    if len(tables) < 3:
        raise InputError("replay needs --layout, --orders and --stock, or else --study.")
    if options["days"] is not None or options["orders_per_day"] is not None:
        raise InputError("--days and --orders-per-day are for a --study. Leave them out.")
    options["seed"] = options["seed"] or 0
    return []
