"""Reading the files of `slot` into a problem to solve, and orders to score its answers on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pickstats import files
from pickstats.engine import Batching, Policy
from pickstats.engine.orders import notify_unused_batches, order_table, unused_batches
from pickstats.errors import InputError, check_number, check_whole, name_list
from pickstats.feedback import counted, notify
from pickstats.files import Reading, Source, Table
from pickstats.routing import check_routing
from pickstats.slotting.assortment import pinned_products, product_codes, standing
from pickstats.slotting.contents import IN_TURN
from pickstats.slotting.history import History
from pickstats.slotting.problem import Problem
from pickstats.slotting.shelving import make_slots
from pickstats.warehouse.layout import Layout


class _Usual(str):
    """A default that gives way on a floor that does not allow it."""


USUAL_ROUTING = _Usual("s-shape")


@dataclass(frozen=True)
class Setup:
    """What holds for every method: how pickers walk, what is kept back, and what may move."""

    selection: str | None
    routing: str
    batchings: Sequence[Batching | None]
    zones: bool
    holdout: float
    levels: int
    pinned: str | Iterable[str] | None
    seed: int
    time_limit: float

    def __post_init__(self) -> None:
        if check_number("holdout", self.holdout, 0, 1) == 1:
            raise InputError("A holdout of 1 leaves no orders to fit on. Choose a smaller share.")
        if self.zones and any(self.batchings):
            raise InputError("--zones splits orders, and --batching never does. Choose one.")
        if self.selection is not None:
            vars(self)["selection"], *others = name_list("selection", self.selection)
            if others or self.selection.partition(":")[0] in ("given", "custom"):
                raise InputError(
                    "slot takes one selection, other than given and custom: in-turn or the way "
                    "that your pickers choose among a product's slots, such as nearest:strict."
                )
        vars(self)["levels"] = check_whole("levels", self.levels, 1, 100)
        vars(self)["seed"] = check_whole("seed", self.seed, 0)


@dataclass(frozen=True, eq=False)
class Inputs:
    """The problem, the orders to score on, and the tables behind them under their option names."""

    setup: Setup
    problem: Problem
    scored: History
    share_scored: float  # of the orders; the others hold only products that the stock lacks
    tables: dict[str, Table]
    stock_slots: np.ndarray  # the slot of each row of the stock
    unused_batches: bool  # The orders seem to name their real carts, and no batching is given.


def read_inputs(
    layout: Layout,
    sources: Mapping[str, Any],
    setup: Setup,
    with_current: bool,
    reading: Reading,
) -> Inputs:
    """Read orders, test_orders, stock and products.

    `with_current`, if there is stock, keeps the scoring to the lines that it has a slot for.
    """
    routing = _routing(setup.routing, layout)
    scored_name = "orders" if sources["test_orders"] is None else "test_orders"
    tables = {}
    for name, source in sources.items():
        if name == scored_name:
            tables[name] = _read_scored(source, layout, setup, name == "orders", reading)
        elif name == "orders":
            tables[name] = files.read_orders(source, layout, locations=False, **reading)
        elif name == "stock" and source is not None:
            tables[name] = files.read_stock(source, layout, **reading)
        elif name == "products" and source is not None:
            tables[name] = files.read_products(source, **reading)
    matched = files.match_codes(*tables.values(), code_case=reading.get("code_case"))
    tables = dict(zip(tables, matched, strict=True))

    stock, products = tables.get("stock"), tables.get("products")
    slots, stock_slots = make_slots(layout, setup.levels, stock)
    needed = [table for table in tables.values() if table is not products]
    skus = product_codes(needed, products, room=0 if stock else len(slots))
    held, contents = standing(stock, stock_slots, slots.closed, skus)
    fitted, scored = _histories(layout, tables, skus, setup)
    fixed = pinned_products(setup.pinned, skus, held)
    chosen = contents.selection(setup.selection or IN_TURN.name, slots, time_limit=setup.time_limit)
    policy = Policy(chosen, routing).check(layout)
    _notify_expired(stock, scored)
    _notify_lots(tables.values())
    problem = Problem(
        slots, policy, skus, fitted, products, held, contents, fixed, setup.seed, setup.zones
    )
    common = _equal_work(problem, scored) if with_current and problem.stocked else scored
    unused = [table for table in tables.values() if unused_batches(table, setup.batchings)]
    if unused and tables[scored_name] not in unused:  # `order_table` speaks for the scored ones.
        notify_unused_batches(unused[0])
    share = len(common) / len(scored)
    return Inputs(setup, problem, common, share, tables, stock_slots, bool(unused))


def _read_scored(
    source: Source, layout: Layout, setup: Setup, split: bool, reading: Reading
) -> Table:
    """Read dates too. Where only the intervals need them, faulty ones do not stop the run."""
    methods = [one.method for one in setup.batchings if one]
    extras = ["date"] * bool(methods or (split and setup.holdout))
    extras += ["wave"] * bool(methods) + ["batch"] * ("given" in methods)
    optional = () if extras else ("date",)
    return files.read_orders(
        source, layout, locations=False, extras=extras, optional=optional, **reading
    )


def _routing(routing: str, layout: Layout) -> str:
    try:
        check_routing(routing, layout)
    except InputError:
        if routing is not USUAL_ROUTING:
            raise
        notify(f"{routing} has no meaning on this floor, so pickers take the shortest tour.")
        return "optimal"
    return str(routing)


def _equal_work(problem: Problem, scored: History) -> History:
    """Leave out the lines that the current slotting has no slot for."""
    common, lacking = scored.only(problem.in_stock), problem.skus[~problem.in_stock]
    if not len(common):
        raise InputError(
            f"The stock has none of the scored orders' products, such as {lacking[0]!r}. Check "
            "that both tables use the same codes, or leave out the method current."
        )
    if len(lacking):
        lines = len(scored.product)
        notify(
            f"The stock lacks {len(lacking):,} of the products, such as {lacking[0]!r}. The other "
            f"methods give them slots, but {lines - len(common.product):,} of the "
            f"{counted(lines, 'scored line')} are for them and are left out under every method, "
            "so that all do the same work."
        )
    return common


def _notify_expired(stock: Table | None, scored: History) -> None:
    if stock is None or "expires" not in stock.frame:
        return
    if count := (stock.frame["expires"] < pd.Series(scored.dates).dt.floor("D").max()).sum():
        notify(
            f"In {stock.name}, the stock of {counted(count, 'row')} has expired by the last order. "
            "Its slots count as refilled, and the new stock tables keep its dates."
        )


def _notify_lots(tables: Iterable[Table]) -> None:
    for table in tables:
        if table.kind != "orders" or "lot" not in table.frame:
            continue
        if count := (table.frame["lot"] != "").sum():
            notify(
                f"{table.name} names a lot on {counted(count, 'line')}. A slotting outlasts "
                "today's lots, so any slot of the product serves those lines here. To hold them "
                "to their lots, run compare on the new stock table."
            )


def _histories(
    layout: Layout, tables: dict[str, Table], skus: pd.Index, setup: Setup
) -> tuple[History, History]:
    """Return the orders to fit on, and those to score on."""

    def history(name: str, batchings: Sequence[Batching | None]) -> History:
        facts = order_table(tables[name], tables.get("products"), batchings, layout)
        return History.of(tables[name].frame, skus, facts)

    if "test_orders" in tables:
        fitted, scored = history("orders", ()), history("test_orders", setup.batchings)
    else:
        fitted = scored = history("orders", setup.batchings)
        if setup.holdout:
            fitted, scored = fitted.split(setup.holdout)
    if seen := scored.orders_also_in(fitted):
        notify(
            f"{seen:,} of the {counted(len(scored), 'order')} scored were also fitted on, so the "
            "savings are higher than new orders will see."
        )
    if (new := (scored.frequency > 0) & (fitted.frequency == 0)).any():
        notify(
            f"The scored orders hold {counted(new.sum(), 'product')} that the fitted ones do not, "
            f"such as {skus[new][0]!r}. They are slotted as never ordered."
        )
    return fitted, scored
