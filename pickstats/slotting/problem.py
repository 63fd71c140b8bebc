"""What is to be slotted, and what an answer looks like."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from pickstats.clustering import ClusterCount
from pickstats.engine import Policy
from pickstats.engine.times import deciding_measure
from pickstats.errors import InputError
from pickstats.feedback import notify
from pickstats.files import Table
from pickstats.slotting.assignment import Assignment
from pickstats.slotting.contents import Contents
from pickstats.slotting.history import History, product_numbers
from pickstats.slotting.slots import Slots


@dataclass(frozen=True, eq=False)
class Slotting:
    """A method's answer. `groups` has each product's cluster or weight class, from 1; 0 is none."""

    assignment: Assignment
    groups: dict[str, np.ndarray] = field(default_factory=dict)
    count: ClusterCount | None = None
    notes: Sequence[str] = ()  # for its user, if this is the answer that they get
    trials: pd.DataFrame | None = None  # the settings that it was chosen from
    stages: Sequence[Assignment] = ()  # to pass through, so that stopping early is worth it


@dataclass(frozen=True, eq=False)
class Problem:
    """Slots, products numbered as in `skus`, and the orders to fit on."""

    slots: Slots
    policy: Policy  # by which single orders are picked
    skus: pd.Index
    history: History
    products: Table | None
    held: Assignment  # where the stock stands now; empty without a stock table
    contents: Contents
    pinned: np.ndarray  # for each product, whether it must stay there
    seed: int
    zones: bool  # whether each cluster has its own picker
    _sizes: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def stocked(self) -> bool:
        """Whether there is a current slotting."""
        return len(self.held) > 0

    @property
    def routing(self) -> str:
        return self.policy.routing

    @property
    def in_turn(self) -> bool:
        """Whether pickers use a product's slots in turn, and so make no choice among them."""
        return self.policy.selection.strategy == "given"

    @property
    def aim(self) -> str:
        """The measure to make small: time where the layout states costs beyond walking."""
        return deciding_measure(self.slots.layout)

    @cached_property
    def in_stock(self) -> np.ndarray:
        """For each product, whether it has a slot now."""
        return np.bincount(self.held.product, minlength=len(self.skus)) > 0

    @cached_property
    def heft(self) -> np.ndarray:
        """How much a costly level counts for each product: half as a pick, half by its weight."""
        if not self.has("weight"):
            return np.ones(len(self.skus))
        return (1 + self.sizes("weight") / self.sizes("weight").mean()) / 2

    @cached_property
    def needs(self) -> np.ndarray:
        """How many slots each product gets: as listed, or else as many as it has now, or one."""
        now = np.bincount(self.held.product, minlength=len(self.skus))
        listed = self.listed("slots")
        return np.where(np.isnan(listed) | self.pinned, np.maximum(now, 1), listed).astype(np.int64)

    @cached_property
    def movable(self) -> np.ndarray:
        """The products that are not pinned."""
        return np.flatnonzero(~self.pinned)

    @cached_property
    def open_slots(self) -> np.ndarray:
        """The slots that no pinned product holds, from the depot outwards."""
        return _without(self.slots.outward, self._pinned.slot)

    @cached_property
    def current(self) -> Assignment:
        """The stock as it stands, with the products that it lacks in random free slots."""
        lacking = np.flatnonzero(~self.in_stock)
        product = np.repeat(lacking, self.needs[lacking])
        free = _without(self.slots.outward, self.held.slot)
        slot = np.random.default_rng(self.seed).permutation(free)[: len(product)]
        return self.held.joined(Assignment.of(product, slot))

    def listed(self, column: str) -> np.ndarray:
        """Return a column of the products table for every product, with NaN where it has none."""
        values = np.full(len(self.skus), np.nan)
        if self.products is not None and column in self.products.frame:
            number = self._listed_numbers
            values[number[number >= 0]] = self.products.frame[column].to_numpy()[number >= 0]
        return values

    def has(self, column: str) -> bool:
        """Tell whether any product has a weight, or a volume, above zero."""
        return bool((self.listed(column) > 0).any())

    def sizes(self, column: str, purpose: str = "Slotting") -> np.ndarray:
        """Return every product's weight or volume: the median if missing, the least if zero."""
        if self.products is None:
            source = "weight" if column == "weight" else "volume, or width, height and depth"
            raise InputError(
                f"{purpose} needs the products' {column}. Give --products, with sku and {source}."
            )
        if not self.has(column):
            raise InputError(
                f"{purpose} needs the products' {column}, and {self.products.name} has none above "
                f"0 for them. Name the column with --columns {column}=HEADER."
            )
        if column not in self._sizes:
            self._sizes[column] = _filled(self.listed(column), column, self.products, self.skus)
        return self._sizes[column]

    def check(self) -> None:
        """Refuse more products than slots, and give now the notices that later work would give."""
        self._check_room(self.needs.sum())
        for column in filter(self.has, ("weight", "volume")):
            self.sizes(column)
        if self.stocked:
            self._check_room(len(self.held) + self.needs[~self.in_stock].sum())

    def _check_room(self, facings: int) -> None:
        if facings > len(self.slots.outward):
            raise InputError(
                f"The {len(self.skus):,} products need {facings:,} slots, and the layout has "
                f"{self.slots.room()}"
            )

    def fill(self, products: np.ndarray, slots: np.ndarray) -> Assignment:
        """Give products their slots, both in the order given."""
        product = np.repeat(products, self.needs[products])
        return self.complete(Assignment.of(product, slots[: len(product)]))

    def complete(self, moved: Assignment) -> Assignment:
        """Add the pinned products, and say where each slot's contents come from."""
        return moved.joined(self._pinned).reached_from(self.held, self.slots.spot, False)

    def levelled(self, assignment: Assignment) -> Assignment:
        """At each place, give the cheapest levels to the products that are busiest and heaviest."""
        if not self.slots.tolled:
            return assignment
        moved, place = assignment.where(~self.pinned[assignment.product]), self.slots.place
        burden = (self.history.frequency + 0.5) / self.needs * self.heft
        order = np.lexsort((-burden[moved.product], place[moved.slot]))
        cheap = self.open_slots[
            np.lexsort((self.slots.toll[self.open_slots], place[self.open_slots]))
        ]
        here = place[moved.slot[order]]
        nth = np.arange(len(here)) - np.searchsorted(here, here)
        slot = cheap[np.searchsorted(place[cheap], here) + nth]
        return self.complete(Assignment.of(moved.product[order], slot))

    @cached_property
    def _listed_numbers(self) -> np.ndarray:
        assert self.products
        return product_numbers(self.products.frame, self.skus)

    @cached_property
    def _pinned(self) -> Assignment:
        return self.held.where(self.pinned[self.held.product])


def _filled(values: np.ndarray, column: str, products: Table, skus: pd.Index) -> np.ndarray:
    known = values[values > 0]
    for faulty, fault, stand_in, rule in (
        (np.isnan(values), f"no {column}", np.median(known), "median"),
        (values == 0, f"a {column} of 0", known.min(), "smallest"),
    ):
        if faulty.any():
            notify(
                f"{products.name} has {fault} for {faulty.sum():,} of the products, such as "
                f"{skus[faulty][0]!r}. They are given the {rule} one, {stand_in:g}."
            )
            values[faulty] = stand_in
    return values


def _without(values: np.ndarray, unwanted: np.ndarray) -> np.ndarray:
    return values[~np.isin(values, unwanted)]
