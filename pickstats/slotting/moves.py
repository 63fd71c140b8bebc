"""The moves from the stock as it stands to another slotting, in an order that can be done."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from pickstats.slotting.assignment import NEW, Assignment
from pickstats.slotting.problem import Problem
from pickstats.slotting.sequencing import NOWHERE, Move, best_first


class Moves:
    """The steps through some slottings to the last of them, in groups.

    After each group every product stands in a slot again. A group is a part of a chain that starts
    by filling an empty slot, or a cycle that starts by parking one product. Work can also stop
    within a cycle, if the parked product is put in the slot that was last emptied.
    """

    def __init__(self, problem: Problem, stages: Sequence[Assignment]) -> None:
        self._problem = problem
        self.groups: list[list[Move]] = []
        for before, after in pairwise([problem.held, *stages]):
            merges, transfers = _match(problem.held, before, after)
            merged = before.where(np.isin(before.source, after.source))
            self.groups += [merges] * bool(merges)
            last = self.groups[-1][-1] if self.groups else None
            put_down = last.target if last and last.action == "unpark" else NOWHERE
            runs = _chains_and_cycles(problem, transfers, put_down)
            groups = best_first(problem, merged, runs)
            if groups and not merges and groups[0][0][::2] == ("park", put_down):
                self.groups[-1][-1:] = groups.pop(0)[1:]  # It stays parked.
            self.groups += groups
        self.steps = [move for group in self.groups for move in group]

    @property
    def pauses(self) -> np.ndarray:
        """The numbers of steps after which nothing is parked."""
        parked = np.cumsum([0, *({"park": 1, "unpark": -1}.get(m.action, 0) for m in self.steps)])
        return np.flatnonzero(parked == 0)

    def first(self, count: int) -> list[Move]:
        """Return the first steps, and one more if a product is then parked, which puts it down."""
        steps = self.steps[:count]
        parking = [move for move in steps if move.action in ("park", "unpark")]
        if len(parking) % 2:
            steps.append(Move("unpark", parking[-1].product, NOWHERE, steps[-1].origin))
        return steps

    def table(self) -> pd.DataFrame:
        """Return a row for each step."""
        steps = pd.DataFrame(self.steps, columns=Move._fields)
        table = pd.DataFrame(
            {
                "step": np.arange(len(steps)) + 1,
                "group": np.repeat(np.arange(len(self.groups)) + 1, list(map(len, self.groups))),
                "action": steps["action"].astype("str"),
                "sku": self._problem.skus[steps["product"].to_numpy(np.int64)],
            }
        )
        for prefix, end in (("from_", "origin"), ("to_", "target")):
            slot = steps[end].to_numpy(np.int64)
            where = self._problem.slots.table(slot).convert_dtypes()
            where.loc[slot == NOWHERE] = pd.NA
            table = table.join(where.add_prefix(prefix))
        return table

    def after(self, steps: int) -> Assignment:
        """Return the slotting if work stops after so many steps."""
        held = self._problem.held
        contents = zip(held.product.tolist(), held.source.tolist(), strict=True)
        standing = dict(zip(held.slot.tolist(), contents, strict=True))
        for move in self.first(steps):
            load = (move.product, NEW) if move.action == "fill" else standing.pop(move.origin)
            if move.action != "merge":
                standing[move.target] = load
        product, source = np.array(list(standing.values())).T
        return Assignment.of(product, np.array(list(standing)), source)


def _match(held: Assignment, old: Assignment, new: Assignment) -> tuple[list[Move], list[Move]]:
    """Return the merges, and the other moves."""
    slot_of = np.full(len(held) + 1, NOWHERE)  # The last entry is that of NEW.
    slot_of[old.source] = old.slot
    surplus = old.where(~np.isin(old.source, new.source))
    keeper = slot_of[new.source[new.holders(held)[surplus.source]]]
    merges = np.c_[surplus.product, surplus.slot, keeper].tolist()
    transfers = np.c_[new.product, slot_of[new.source], new.slot].tolist()
    return [Move("merge", *merge) for merge in merges], [
        Move("fill" if origin == NOWHERE else "move", product, origin, target)
        for product, origin, target in transfers
        if origin != target
    ]


def _chains_and_cycles(problem: Problem, transfers: list[Move], put_down: int) -> list[list[Move]]:
    """Order moves so that each goes into the slot that the one before it has emptied.

    Of a cycle, the product least often ordered is parked, unless one was just `put_down` there.
    """
    into = {move.target: move for move in transfers}
    occupied = {move.origin for move in transfers}

    def follow(slot: int) -> list[Move]:
        chain = []
        while slot in into:
            chain.append(into.pop(slot))
            slot = chain[-1].origin
        return chain

    groups = [follow(move.target) for move in transfers if move.target not in occupied]
    busy = problem.history.frequency
    for move in sorted(transfers, key=lambda move: (move.origin != put_down, busy[move.product])):
        if move.target in into:
            *others, last = follow(move.origin)
            park = last._replace(action="park", target=NOWHERE)
            groups.append([park, *others, last._replace(action="unpark", origin=NOWHERE)])
    return groups
