"""What batching and the intervals need to know of each order."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pickstats.engine.carts import SLACK, Batching, limits_text, loads, packed
from pickstats.engine.times import has_handling
from pickstats.engine.waves import usual_rule, waves_of
from pickstats.errors import InputError
from pickstats.feedback import counted, notify
from pickstats.files import Table
from pickstats.warehouse.layout import Layout

_EARLIEST = ("row", "date", "priority", "due")
_LABELS = ("batch", "wave")


def sizes_needed(batchings: Sequence[Batching | None]) -> list[str]:
    """Return the columns that the products table must have for these carts."""
    named = {name for one in batchings if one for name in (*one.capacity, *one.tote)}
    return [name for name in ("weight", "volume") if name in named]


def unused_batches(orders: Table, batchings: Sequence[Batching | None]) -> bool:
    """Tell whether the orders seem to name their real carts, and no policy follows them."""
    return bool(orders.batches) and not any(one and one.method == "given" for one in batchings)


def notify_unused_batches(orders: Table) -> None:
    """Say that a run passes over the real carts."""
    notify(
        f"{orders.name}: {orders.batches!r} looks like picking batches, which this run does not "
        "follow, so its tours are not today's. --batching given follows them. If the column holds "
        "something else, pass --columns batch="
    )


def order_table(
    orders: Table, products: Table | None, batchings: Sequence[Batching | None], layout: Layout
) -> pd.DataFrame:
    """Return a row for each order, as `evaluate` takes it. Refuse what cannot be batched."""
    lines, carts = orders.frame, list(filter(None, batchings))
    order = lines["order"].cat.remove_unused_categories().cat.codes.to_numpy()
    table = lines[lines.columns.intersection(_EARLIEST)].groupby(order).min().reset_index(drop=True)
    table.attrs["name"] = orders.name
    if batchings and unused_batches(orders, batchings):
        notify_unused_batches(orders)
    if not carts:
        return table
    if "date" in table and table["date"].isna().all():
        del table["date"]
    used = {"batch": any(one.method == "given" for one in carts)}
    used["wave"] = used["batch"] or any(one.wave == "given" for one in carts)
    for name in lines.columns.intersection(_LABELS):
        table[name] = _label(orders, order, name, used[name])
    table["lines"] = np.bincount(order)
    quantity, size = lines["quantity"].to_numpy(), unit_sizes(orders, products, carts)
    for name in size:
        table[name] = np.bincount(order, quantity * size[name])
    tote = carts[0].tote
    if tote and (tote.keys() != {"units"} or tote["units"] % 1 or (quantity % 1).any()):
        table["totes"] = _totes(table, order, quantity, size[list(tote)].to_numpy(), tote)
    for rule in {one.wave for one in carts}:
        waves_of(rule, table)
    if used["batch"]:
        table["batch"] = _given_tours(table, carts)
    _notify(table, carts, layout, lines["order"].cat.remove_unused_categories().cat.categories)
    return table


def unit_sizes(orders: Table, products: Table | None, carts: Sequence[Batching]) -> pd.DataFrame:
    """Return the size of one unit of each line's product, in what the carts and totes limit."""
    sku, sizes = orders.frame["sku"], pd.DataFrame({"units": np.ones(len(orders.frame))})
    for name in sizes_needed(carts):
        if products is None or name not in products.frame:
            lack = "Give --products" if products is None else f"Add that column to {products.name}"
            raise InputError(f"A limit on {name} needs each product's {name}. {lack}.")
        known = pd.Series(products.frame[name].to_numpy(), products.frame["sku"].astype(str))
        sizes[name] = known.reindex(sku.cat.categories.astype(str)).to_numpy()[sku.cat.codes]
        if (missing := sizes[name].isna().to_numpy()).any():
            codes = sku[missing].unique().tolist()
            raise InputError(
                f"{products.name} has no {name} for {counted(len(codes), 'product')}: "
                f"{', '.join(map(repr, codes[:5]))}{', …' * (len(codes) > 5)}. The first is in row "
                f"{orders.frame['row'][missing].iloc[0]} of {orders.name}. Fill in the column "
                f"{name}, or set no limit on it."
            )
    return sizes


def _label(orders: Table, order: np.ndarray, name: str, used: bool) -> pd.Series:
    """Return each order's batch or wave, which its lines must agree on."""
    column = orders.frame[name]
    groups = column.mask(column == "").groupby(order)
    if used and (split := (groups.transform("nunique") > 1).to_numpy()).any():
        line = orders.frame[split].iloc[0]
        raise InputError(
            f"{orders.name}, row {line['row']}: order {line['order']!r} has more than one {name}, "
            f"but an order is never split. Make each part an order: --columns order=HEADER+HEADER "
            f"joins the order's column and the {name}'s."
        )
    return groups.first().reset_index(drop=True)


def _totes(
    table: pd.DataFrame,
    order: np.ndarray,
    quantity: np.ndarray,
    size: np.ndarray,
    tote: Mapping[str, float],
) -> np.ndarray:
    limit, totes = np.array(list(tote.values()), np.float64), np.ones(len(table))
    lines = pd.Series(order).groupby(order).indices
    for number in np.flatnonzero((table[list(tote)] > limit * SLACK).any(axis=1)):
        own = lines[number]
        totes[number] = 1 + max(box for _, box, _ in packed(quantity[own], size[own], limit))
    if large := int((size > limit * SLACK).any(axis=1).sum()):
        notify(f"On {counted(large, 'line')} a unit is larger than a tote. Each counts as one.")
    return totes


def _given_tours(table: pd.DataFrame, carts: Sequence[Batching]) -> np.ndarray:
    """Number the batches that were really picked, and say where they had more room than ours."""
    if "batch" not in table:
        raise InputError(
            f"{table.attrs['name']} has no batch column, which the batching given needs. Name it "
            "with --columns batch=HEADER."
        )
    keys = table[table.columns.intersection(_LABELS)]
    tour = keys.groupby(list(keys), sort=False, observed=True, dropna=False).ngroup().to_numpy()
    if (alone := table["batch"].isna().to_numpy()).any():
        notify(f"With no batch, and so picked alone: {counted(alone.sum(), 'order')}.")
        tour = pd.factorize(np.where(alone, -1 - np.arange(len(tour)), tour))[0]
    for rule in dict.fromkeys(one.wave for one in carts):
        if mixed := (pd.Series(waves_of(rule, table).number).groupby(tour).nunique() > 1).sum():
            notify(
                f"Of the given batches, {mixed:,} hold orders of several waves "
                f"({usual_rule(rule, table)}), and are kept whole. If batch numbers are used "
                "again, join the columns that tell them apart: --columns batch=HEADER+HEADER."
            )
    for one in (one for one in carts if one.forms):
        load = pd.DataFrame(loads(one, table)).groupby(tour)
        over = (load.sum() > np.array(list(one.capacity.values())) * SLACK).any(axis=1)
        if count := (over & (load.size() > 1)).sum():
            notify(
                f"Of the given batches, {count:,} would not fit a cart of "
                f"{limits_text(one.capacity)}, so the real carts held more."
            )
    return tour


def _notify(
    table: pd.DataFrame, carts: Sequence[Batching], layout: Layout, names: pd.Index
) -> None:
    formed = [one for one in carts if one.forms]
    for one in formed:
        big = (loads(one, table) > np.array(list(one.capacity.values())) * SLACK).any(axis=1)
        if big.any():
            notify(
                f"Too big for a cart of {limits_text(one.capacity)}: "
                f"{counted(big.sum(), 'order')}, such as {names[big.argmax()]!r}. Each gets a "
                "tour of its own."
            )
    if formed and not formed[0].wave and "wave" in table:
        notify(
            "The orders name their waves, but carts are filled from all orders"
            f"{' of a day' * ('date' in table)}. --wave given keeps to those waves."
        )
    elif formed and not formed[0].wave and "date" not in table:
        notify("With no dates, all orders are one wave, as if all were known at the start.")
    if formed and not has_handling(layout):
        notify(
            "Fetching a cart and sorting its orders cost no time here. Set per_tour, per_order and "
            "per_unit under [time] in the layout to count them."
        )
