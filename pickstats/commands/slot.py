"""`slot`: where each product should stand, what that saves, and what to move first."""

import os
from collections.abc import Iterable
from typing import Unpack

import pandas as pd

from pickstats.commands._slotting_input import SlottingInput
from pickstats.commands._slotting_run import FILES, SlottingRun
from pickstats.commands._warehouse import LayoutSource
from pickstats.errors import InputError, check_number, check_whole
from pickstats.feedback import collect_notices
from pickstats.files import Reading, Source, check_folder
from pickstats.slotting.heavy_first import Grouping
from pickstats.slotting.methods import Settings, method_names, run_methods, usual_methods
from pickstats.slotting.savings import Scale
from pickstats.slotting.search import Limits
from pickstats.slotting.similarity import Emphasis
from pickstats.stats.summary import find_baseline


def slot(
    layout: LayoutSource,
    orders: Source,
    products: Source | None = None,
    stock: Source | None = None,
    *,
    test_orders: Source | None = None,
    holdout: float = 0.25,
    method: str | Iterable[str] | None = None,
    routing: str = "s-shape",
    baseline: str | None = None,
    levels: int = 1,
    pinned: str | Iterable[str] | None = None,
    alpha: float = 1.0,
    beta: float = 1.0,
    theta: float = 1.0,
    weight_form: str | None = None,
    volume_form: str | None = None,
    clusters: int | None = None,
    linkage: str = "single",
    zones: bool = False,
    engine: str = "native",
    budget: float = 1.0,
    max_moves: int | None = None,
    weight_classes: int | None = None,
    seed: int = 0,
    orders_per_day: float | None = None,
    shift_hours: float = 7.5,
    confidence: float = 0.95,
    out: str | os.PathLike | None = None,
    report: bool = True,
    **reading: Unpack[Reading],
) -> SlottingRun:
    """Slot products from some orders, and measure on other orders what each method saves.

    Parameters
    ----------
    layout, orders, products, stock
        Paths, or a `Layout` and frames. `products` gives weights, volumes and numbers of slots;
        `stock` gives the current slotting.
    test_orders, holdout
        The orders to score on. Without them, that share of the latest `orders` is kept back for
        scoring; with 0, the same orders serve for both.
    method
        Any of ``current``, ``random``, ``frequency``, ``cube-per-order``, ``jaccard``,
        ``composite``, ``composite:SCENARIO`` and ``search``; by default all that the input allows.
    routing
        The rule by which pickers walk.
    baseline
        The method that savings are measured from; by default the first.
    levels
        Shelf levels on each side of a position, where the stock does not name them.
    pinned
        Codes of products that stay where the stock has them, under every method.
    alpha, beta, theta
        How much the method ``composite`` weighs likeness in weight, in volume and in orders.
    weight_form, volume_form
        A relative difference from ``I1`` to ``I7``, which is then min-max scaled.
    clusters, linkage, engine
        The number of clusters, by default from `cluster_count` on that engine, and their linkage.
    zones
        Give each cluster its own picker, so that an order is one tour in each cluster it needs.
    budget
        How much work ``search`` does, as a multiple of the default.
    max_moves, weight_classes
        Let ``search`` move at most so many slots' contents; keep heavy before light in so many
        classes.
    seed
        Seeds ``random`` and ``search``.
    orders_per_day, shift_hours
        Turn savings into hours a day and pickers. Orders a day default to what the dates show.
    confidence
        The level of the intervals.
    out, report
        A folder to write the tables to, and whether to write the HTML report there too.
    **reading
        How to read the tables: columns, strict, decimal, date_order, encoding, sheet, code_case.
    """
    options = {name: value for name, value in locals().items() if name in _DEFAULTS}
    settings = Settings(
        Emphasis(alpha, beta, theta),
        Grouping(_optional("clusters", clusters, 1), linkage, engine, weight_form, volume_form),
        Limits(
            budget,
            _optional("max_moves", max_moves, 0),
            _optional("weight_classes", weight_classes, 1, 100),
        ),
    )
    scale = Scale(orders_per_day, shift_hours, confidence)
    names = None if method is None else method_names(method)
    if check_number("holdout", holdout, 0, 1) == 1:
        raise InputError("A holdout of 1 leaves no orders to fit on. Choose a smaller share.")
    with collect_notices() as notices:
        given = SlottingInput.read(
            layout,
            {"orders": orders, "test_orders": test_orders, "stock": stock, "products": products},
            routing=routing,
            holdout=holdout,
            levels=check_whole("levels", levels, 1, 100),
            pinned=pinned,
            seed=check_whole("seed", seed, 0),
            dates=orders_per_day is None,
            reading=reading,
        )
        names = names or usual_methods(given.problem, settings)
        base = names[find_baseline(pd.DataFrame({"method": names}), baseline)]
        if out is not None:
            check_folder(out, FILES, given.paths)
        slottings = run_methods(given.problem, names, settings)
        options |= {
            "method": names,
            "pinned": list(given.problem.skus[given.problem.pinned]) or None,
        }
        changed = {name: value for name, value in options.items() if value != _DEFAULTS[name]}
        run = SlottingRun(
            given, slottings, base, zones, scale, settings.limits, changed | reading, notices
        )
    if out is not None:
        run.write(out, report=report)
    return run


# The options that the report repeats, where they are not at these values.
_DEFAULTS = {
    name: default
    for name, default in (slot.__kwdefaults__ or {}).items()
    if name not in ("test_orders", "out", "report")
}


def _optional(what: str, value: object, low: int, high: int | None = None) -> int | None:
    return None if value is None else check_whole(what, value, low, high)
