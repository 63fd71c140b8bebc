"""Pick lists as flat arrays. Real and generated orders both take this form."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Stops(NamedTuple):
    """The stops of many tours, as listed: tour i has entries ``offsets[i]:offsets[i + 1]``."""

    offsets: np.ndarray  # int64
    aisle: np.ndarray  # int32, from 0
    y: np.ndarray  # float64


class Stock(NamedTuple):
    """One row for each product at each location, with the rows of a product together.

    The arrays after `quantity` are empty where there is no data for them.
    """

    aisle: np.ndarray  # int32, from 0
    y: np.ndarray  # float64, as are the next four
    quantity: np.ndarray  # infinite where it is not known
    storage_time: np.ndarray  # days
    time_to_expiry: np.ndarray  # days
    boxed_quantity: np.ndarray  # units that are in full boxes
    neighbourhood: np.ndarray = np.empty(0, np.int32)  # counted as its aisle, for `neighbours`


class PickLists(NamedTuple):
    """Sets of order lines, each to be picked in one tour, and the stock that can serve them.

    List i has the lines ``offsets[i]:offsets[i + 1]``. Line j can be served from the stock rows
    ``first_row[j]:end_row[j]``, which are none for an unknown product. Lines of one list never
    share rows; lines of different lists may.
    """

    offsets: np.ndarray  # int64
    demand: np.ndarray  # float64, above 0
    first_row: np.ndarray  # int64
    end_row: np.ndarray  # int64
    stock: Stock

    @property
    def size(self) -> int:
        """The number of lists."""
        return len(self.offsets) - 1

    def part(self, start: int, stop: int) -> "PickLists":
        """Return the lists from `start` up to `stop`, over the same stock arrays."""
        offsets = self.offsets[start : stop + 1]
        lines = slice(offsets[0], offsets[-1])
        return PickLists(
            offsets - offsets[0],
            self.demand[lines],
            self.first_row[lines],
            self.end_row[lines],
            self.stock,
        )


class Picks(NamedTuple):
    """What a selection takes: list i has the picks ``offsets[i]:offsets[i + 1]``, line by line."""

    offsets: np.ndarray  # int64
    line: np.ndarray  # int64, the line that a pick serves
    row: np.ndarray  # int64, the stock row that it takes from
    quantity: np.ndarray  # float64
    shortage: np.ndarray  # float64, for each line: the demand left unmet

    def stops(self, stock: Stock) -> Stops:
        """Return where these picks are made."""
        return Stops(self.offsets, stock.aisle.take(self.row), stock.y.take(self.row))


def joined_picks(parts: Sequence[Picks]) -> Picks:
    """Join the picks for consecutive parts of some pick lists."""
    first_lines = np.cumsum([0, *(len(part.shortage) for part in parts)])
    return Picks(
        offsets_of(np.concatenate([np.diff(part.offsets) for part in parts])),
        np.concatenate(
            [part.line + first for part, first in zip(parts, first_lines, strict=False)]
        ),
        np.concatenate([part.row for part in parts]),
        np.concatenate([part.quantity for part in parts]),
        np.concatenate([part.shortage for part in parts]),
    )


def offsets_of(sizes: np.ndarray) -> np.ndarray:
    """Return where each of some consecutive groups begins, and where the last one ends."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets
