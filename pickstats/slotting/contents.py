"""What stands in the slots, and the pick lists that a slotting makes of some orders."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pickstats.selection.strategies import Selection, selections_from
from pickstats.slotting.assignment import Assignment
from pickstats.slotting.history import History
from pickstats.slotting.slots import Slots
from pickstats.warehouse.picklists import PickLists, Stock, offsets_of
from pickstats.warehouse.tables import missing_criteria, stock_arrays

IN_TURN = Selection("in-turn", "given", "")
_NO_DATA = np.empty(0)


@dataclass(frozen=True, eq=False)
class Contents:
    """The rows of the stock table that can be moved, and the facing that has each of them now."""

    rows: pd.DataFrame | None
    facing: np.ndarray

    @cached_property
    def _lots(self) -> Stock:
        if self.rows is None:
            return Stock(np.empty(0, np.int32), *[_NO_DATA] * 5)
        return stock_arrays(self.rows)

    def selection(self, name: str, slots: Slots, **options: Any) -> Selection:
        """Resolve the name of a selection against the criteria that the stock has data for."""
        if name == IN_TURN.name:
            return IN_TURN
        missing = missing_criteria(self._lots._replace(level=slots.level))
        return selections_from([name], None, missing, **options)[0]

    def pick_lists(
        self,
        slots: Slots,
        held: Assignment,
        new: Assignment,
        orders: History,
        in_turn: bool,
        refilled: bool = True,
    ) -> tuple[PickLists, np.ndarray]:
        """Return the orders with the stock that a slotting offers, and each stock row's facing.

        If slots are `refilled`, every method picks every line: an empty one has no
        limit, and nor have those of a product whose stock would not cover its largest line.
        """
        if in_turn:
            facing, first = np.arange(len(new)), new.facing_of_lines(orders)
            stock = slots.stock(new.slot, np.full(len(new), np.inf))
            return PickLists(orders.offsets, orders.quantity, first, first + 1, stock), facing
        lots = self._lots
        lot = np.flatnonzero(lots.quantity > 0)
        facing = new.holders(held)[self.facing[lot]]
        empty = np.setdiff1d(np.arange(len(new)), facing)
        order = np.argsort(facing := np.r_[facing, empty], kind="stable")
        facing, product = facing[order], new.product[facing[order]]

        def column(values: np.ndarray, if_empty: float) -> np.ndarray:
            return np.r_[values[lot], np.full(len(empty), if_empty)][order]

        quantity = column(lots.quantity, np.inf if refilled else 0)
        if refilled:
            largest = np.zeros(orders.products)
            np.maximum.at(largest, orders.product, orders.quantity)
            quantity[(np.bincount(product, quantity, orders.products) < largest)[product]] = np.inf
        fresh = {"storage_time": np.min, "time_to_expiry": np.max, "boxed_quantity": np.min}
        stock = slots.stock(new.slot[facing], quantity)._replace(
            **{
                name: column(values, pick(values))
                for name, pick in fresh.items()
                if len(values := getattr(lots, name))
            }
        )
        ends = offsets_of(np.bincount(product, minlength=orders.products))
        first, end = ends[orders.product], ends[orders.product + 1]
        return PickLists(orders.offsets, orders.quantity, first, end, stock), facing
