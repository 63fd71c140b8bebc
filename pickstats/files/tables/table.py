"""A table that has been read and checked."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from pickstats.errors import InputError
from pickstats.files.text.grid import shown

AMOUNTS = ("quantity", "held", "reserved", "boxed_quantity")
VARIANTS = ("size", "colour", "variant")

_PLACE = ("aisle", "position", "y", "side", "level", "location")
_LOT = ("lot", "batch_or_lot", "received", "storage_time", "expires")
_UNIT = ("unit", "pack_size")


@dataclass(frozen=True, eq=False)
class Table:
    """Orders, stock, products or receipts under our column names, and where they came from.

    Attributes
    ----------
    frame
        The usable rows. Its column ``row`` holds their numbers in the file.
    name
        What to call the table in a message.
    path
        The file, or None for a DataFrame.
    set_aside
        The other rows: file, row, reason, and then their cells.
    kind
        Which of the four it is.
    headers
        The header of each column that was read.
    withheld
        For stock, what is there but cannot be picked: sku, reason, and any lot or variant.
    families
        Where product codes were joined from columns, the first part of each.
    filters
        Each condition of `where`, and whether it applied to this table.
    sites
        The one value in each column that names a site, by its header.
    unread
        The headers with no known meaning. In stock, only those whose values vary in a product.
    batches
        For orders, the header of a column that looks like picking batches, whether read or not.
    """

    frame: pd.DataFrame
    name: str
    path: Path | None
    set_aside: pd.DataFrame
    file_sha256: str = ""
    kind: str = ""
    headers: Mapping[str, str] = field(default_factory=dict)
    withheld: pd.DataFrame | None = None
    families: Mapping[str, str] = field(default_factory=dict)
    filters: Mapping[str, bool] = field(default_factory=dict)
    sites: Mapping[str, str] = field(default_factory=dict)
    unread: Sequence[str] = ()
    batches: str = ""

    @cached_property
    def sha256(self) -> str:
        """The checksum of the file, or of a DataFrame's usable rows."""
        if self.file_sha256:
            return self.file_sha256
        rows = pd.util.hash_pandas_object(self.frame, index=False)
        return hashlib.sha256(rows.to_numpy().tobytes()).hexdigest()


def settled(frame: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Return orders or stock with repeated rows added up, and negative stock netted."""
    frame = add_up_repeats(frame) if kind in ("orders", "stock") else frame
    return _netted(frame) if kind == "stock" and (frame["quantity"] < 0).any() else frame


def bins_of(frame: pd.DataFrame, *more: str) -> np.ndarray:
    """Return a number that is the same for the rows of one product in one bin."""
    keys = [name for name in ("sku", *VARIANTS, *_PLACE, *more) if name in frame]
    if "location" in frame:  # A-01 is a-1.
        codes = frame["location"].str.lower().str.replace(r"(^|\D)0+(\d)", r"\1\2", regex=True)
        frame = frame.assign(location=codes)
    return frame.groupby(keys, observed=True, sort=False, dropna=False).ngroup().to_numpy()


def _netted(frame: pd.DataFrame) -> pd.DataFrame:
    """Take each negative quantity from the product's other rows in its bin, from the first on.

    What is owed in another unit than the bin's stock stays, until the units are converted.
    """
    quantity, alike, bins = frame["quantity"], bins_of(frame, "unit"), bins_of(frame)
    there = quantity.clip(0, 1e18)
    owed = (-quantity).clip(lower=0).groupby(alike).transform("sum")
    before = there.groupby(alike).cumsum() - there
    left = quantity - (owed - before).clip(0, there)
    rest = (owed - there.groupby(alike).transform("sum")).clip(lower=0)
    mixed = pd.Series(alike).groupby(bins).transform("nunique") > 1
    stays = (quantity < 0) & mixed & (rest > 0)
    stays &= stays.groupby(alike).cumsum() == 1
    emptied = (quantity < 0).groupby(bins).transform("all")  # The product keeps its place, with 0.
    left = left.round(10).clip(lower=0).where(~stays, -rest)
    return frame.assign(quantity=left)[(quantity >= 0) | stays | emptied].reset_index(drop=True)


def add_up_repeats(frame: pd.DataFrame) -> pd.DataFrame:
    """Add the rows of one product, order, location and lot into the first of them."""
    apart = ("order", "sku", "batch", "wave", *_PLACE, *_LOT, *VARIANTS, *_UNIT)
    keys = [name for name in apart if name in frame]
    shared = np.flatnonzero(_repeated(frame, keys[:2]))
    if not len(shared):
        return frame
    # Most rows are alone in their first two keys; only the others need the full comparison.
    groups = frame.take(shared).groupby(keys, observed=True, sort=False, dropna=False)
    keep = np.ones(len(frame), bool)
    keep[shared] = groups.cumcount().to_numpy() == 0
    sums = {}
    for name in AMOUNTS:
        if name in frame:
            sums[name] = np.array(frame[name])
            sums[name][shared] = groups[name].transform("sum", min_count=1)
    return frame.assign(**sums)[keep].reset_index(drop=True)


def _repeated(frame: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """Return whether each row shares its keys with another. They are categories or aisles."""
    key = np.zeros(len(frame), np.int64)
    for name in keys:
        column = frame[name]
        key = key << 31 | np.asarray(column if name == "aisle" else column.cat.codes, np.int64)
    order = np.argsort(key, kind="stable")
    same = np.flatnonzero(np.diff(key[order]) == 0)
    repeated = np.zeros(len(frame), bool)
    repeated[order[same]] = repeated[order[same + 1]] = True
    return repeated


def check_group_size(table: Table, key: str, what: str, most: int) -> None:
    """Refuse an order or a product with more rows than the limit."""
    column = table.frame[key].cat
    sizes = np.bincount(column.codes, minlength=1)
    if sizes.max() > most:
        raise InputError(
            f"{table.name}: the {key} {shown(column.categories[sizes.argmax()])} has "
            f"{sizes.max():,} {what}, past the limit of {most:,}. Check that the right column is "
            f"read as the {key}; --columns {key}=HEADER names it."
        )
