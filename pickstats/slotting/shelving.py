"""Making the slots of a floor, and finding where its stock stands among them."""

from itertools import product

import numpy as np
import pandas as pd

from pickstats.errors import InputError
from pickstats.feedback import notify
from pickstats.files import Table
from pickstats.slotting.codes import slot_codes
from pickstats.slotting.slots import Slots
from pickstats.warehouse.layout import Layout
from pickstats.warehouse.slots import floor_slots, level_numbers, slot_count

MAX_SLOTS = 5_000_000
_SIDES = (("left", "right"), ("l", "r"), ("a", "b"), ("1", "2"))
_LABELS = ("side", "level", "location")


def make_slots(layout: Layout, levels: int, stock: Table | None) -> tuple[Slots, np.ndarray]:
    """Return the slots, and the slot of each row of the stock.

    Where the stock has more products at a place than it has slots, it gets that many more. A slot
    is closed if all that it holds is blocked.
    """
    frame = _listed(layout, levels, stock) if layout.bins or layout.graph else None
    numbered = frame is None
    frame = _grid(layout, levels, stock) if frame is None else frame
    along = "position" if numbered else "y"
    if any(layout.per_level) and "level" in frame:  # Stock with no level takes the first that fits.
        frame = frame.take(np.argsort(level_numbers(frame["level"]), kind="stable"))
    frame = frame.sort_values(["aisle", along], kind="stable", ignore_index=True)
    place = np.cumsum(frame[["aisle", along]].diff().ne(0).any(axis=1).to_numpy()) - 1
    if stock is None:
        return Slots(layout, frame, place, np.zeros(len(frame), bool)), np.empty(0, np.int64)
    slot_of_row, shared = _occupy(frame, place, stock.frame, along)
    if len(shared):
        row = stock.frame["row"][slot_of_row == len(frame)].iloc[0]
        notify(
            f"In {stock.name}, {len(shared):,} products share a slot with another, as in row "
            f"{row}. Those slots are taken to hold as many products as they do now."
        )
    every = np.r_[np.arange(len(frame)), shared]
    frame = frame.take(every).reset_index(drop=True)
    if numbered and "location" in stock.frame:
        frame["location"] = slot_codes(layout, frame, stock, slot_of_row)
    closed, blocked = np.zeros(len(frame), bool), _blocked(stock.frame)
    closed[slot_of_row[blocked]], closed[slot_of_row[~blocked]] = True, False
    return Slots(layout, frame, place[every], closed), slot_of_row


def _blocked(stock: pd.DataFrame) -> np.ndarray:
    """Mark the rows with nothing to pick because it is held, not because it is sold or reserved."""
    uncounted = np.isinf(stock["quantity"]).any()  # Then only a hold makes a quantity 0.
    return np.array((stock["quantity"] == 0) & ((stock.get("held", 0) > 0) | uncounted))


def _grid(layout: Layout, levels: int, stock: Table | None) -> pd.DataFrame:
    """Every position has two sides, each with so many levels or those that the stock names."""
    labels = {"side": _sides(stock), "level": _levels(layout, stock, levels)}
    _check_count(slot_count(layout) * len(labels["level"]))
    return _crossed(floor_slots(layout)[::2], labels)


def _listed(layout: Layout, levels: int, stock: Table | None) -> pd.DataFrame:
    """The list of bins, or else a graph's nodes, and any other location that has stock."""
    frame = floor_slots(layout)
    rows = frame[:0] if stock is None else stock.frame
    others = rows[~_folded(rows, "location").isin(_folded(frame, "location"))]
    if layout.bins is None:
        if len(others) and len(others) == len(rows):
            frame = frame[:0]
        notify(
            "The layout has no list of bins, so the slots are taken to be "
            + ("the nodes of its picking paths." if len(frame) else "those that have stock.")
            + ' Name your own with locations = "bins.csv".'
        )
        labels = {"side": _labels(stock, "side") or [""], "level": _levels(layout, stock, levels)}
        frame = pd.concat([frame, others[list(frame)].drop_duplicates("location")])
        _check_count(len(frame) * len(labels["side"]) * len(labels["level"]))
        return _crossed(frame, labels)
    if levels > 1:
        raise InputError("The list of bins names every slot, so leave out --levels.")
    stops = (pd.MultiIndex.from_frame(table[["aisle", "y"]]) for table in (others, frame))
    others = others[~next(stops).isin(next(stops))].drop_duplicates(["aisle", "y"])
    return pd.concat([frame, others.reindex(columns=list(frame))]) if len(others) else frame


def _crossed(places: pd.DataFrame, labels: dict[str, list[str]]) -> pd.DataFrame:
    bins = pd.DataFrame(product(*labels.values()), columns=list(labels), dtype="category")
    place, bin_ = np.divmod(np.arange(len(places) * len(bins)), len(bins))
    named = {name: bins[name].array.take(bin_) for name in labels if labels[name] != [""]}
    return places.take(place).assign(**named)


def _check_count(count: int) -> None:
    if count > MAX_SLOTS:
        raise InputError(
            f"The layout has {count:,} slots, and slotting takes at most {MAX_SLOTS:,}. "
            "Slot one part of the warehouse at a time."
        )


def _occupy(
    slots: pd.DataFrame, place: np.ndarray, stock: pd.DataFrame, along: str
) -> tuple[np.ndarray, np.ndarray]:
    """Give each product at each location a slot. Also return the slots that extra ones repeat."""
    starts = np.searchsorted(place, np.arange(place[-1] + 2))
    places = pd.MultiIndex.from_frame(slots.iloc[starts[:-1]][["aisle", along]])
    at = places.get_indexer(pd.MultiIndex.from_frame(stock[["aisle", along]]))
    near = np.flatnonzero(np.isin(place, at))
    names = [name for name in _LABELS if name in slots]
    labels = np.column_stack([_folded(slots.iloc[near], name) for name in names])
    keys = [stock["sku"].cat.codes, at, *(_folded(stock, name) for name in names)]
    whole = pd.MultiIndex.from_arrays([place[near], *labels.T])
    if whole.is_unique and (labels != "").all():  # Most often each row names a slot of its own.
        named = whole.get_indexer(pd.MultiIndex.from_arrays(keys[1:]))
        if (named >= 0).all() and len(np.unique(named)) == len(named):
            return near[named], np.empty(0, np.int64)
    known = dict(zip(near.tolist(), labels.tolist(), strict=True))
    rows = list(zip(*(key.tolist() for key in keys), strict=True))
    fitting = {}
    for here, *given in {row[1:] for row in rows}:
        every = range(starts[here], starts[here + 1])
        misses = [
            sum(a not in ("", b) for a, b in zip(given, known[s], strict=True)) for s in every
        ]
        fitting[here, *given] = [s for s, m in zip(every, misses, strict=True) if m == min(misses)]
    slot_of: dict[tuple, int] = {}
    taken: set[int] = set()
    shared: list[int] = []
    # Rows that name their slot in full go first, and the vaguer ones take what is left.
    for row in sorted(dict.fromkeys(rows), key=lambda row: len(fitting[row[1:]])):
        options = fitting[row[1:]]
        slot_of[row] = next((s for s in options if s not in taken), len(slots) + len(shared))
        taken.add(slot_of[row])
        if slot_of[row] >= len(slots):
            shared.append(options[0])
    return np.array([slot_of[row] for row in rows], np.int64), np.array(shared, np.int64)


def _folded(frame: pd.DataFrame, column: str) -> pd.Series:
    if column not in frame:
        return pd.Series("", frame.index)
    codes, distinct = pd.factorize(frame[column])
    folded = np.array([*distinct.astype("string").str.lower(), ""], object)
    return pd.Series(folded[codes], frame.index, object)


def _labels(stock: Table | None, column: str) -> list[str]:
    """The stock's names for sides or levels, each in its first spelling."""
    if stock is None or column not in stock.frame:
        return []
    spelled = {str(name).lower(): str(name) for name in stock.frame[column].dropna().unique()[::-1]}
    return sorted(filter(None, spelled.values()), key=lambda name: (len(name), name))


def _sides(stock: Table | None) -> list[str]:
    sides = _labels(stock, "side")
    if stock is not None and len(sides) > 2:
        raise InputError(
            f"{stock.name} names {len(sides)} sides ({', '.join(sides[:5])}), and an aisle has "
            "two. Correct them, or leave the column unread with --columns side=."
        )
    if len(sides) == 1:
        pair = next((pair for pair in _SIDES if sides[0].lower() in pair), ("other",))
        others = [side for side in pair if side != sides[0].lower()]
        sides += [side.upper() if sides[0].isupper() else side for side in others]
    return sides or list(_SIDES[0])


def _levels(layout: Layout, stock: Table | None, levels: int) -> list[str]:
    named = _labels(stock, "level")
    if named and levels > len(named):
        raise InputError(
            f"--levels asks for {levels} levels, but the stock names its own {len(named)}. "
            "Leave it out."
        )
    if stock is None and levels == 1:
        levels = len(layout.per_level)
    if stock is not None and not named and any(layout.per_level):
        notify(
            f"{stock.name} names no levels, so its products are taken to stand as low as they can. "
            "Add a level column to see what time.per_level costs now."
        )
    return named or ([str(level + 1) for level in range(levels)] if levels > 1 else [""])
