"""The first moves from a current slotting: each time, those that save most for each step.

Annealing counts moves, but a worker counts steps. A move to an empty slot is one step. Taking
another product's slot is two if that product goes to an empty one, and three if they swap. A swap
parks a product, and for as long as that stays parked, its slot is an empty one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pickstats.engine.times import pace
from pickstats.slotting.annealer import Annealer
from pickstats.slotting.assignment import Assignment
from pickstats.slotting.cooling import routed_trials
from pickstats.slotting.problem import Problem
from pickstats.slotting.scoring import fitted_cost
from pickstats.slotting.swap_arrays import EMPTY, State

_SHARE, _FEWEST_TRIALS = 0.03, 600  # of a routed pass of annealing, for each choice
_KEPT, _FAVOURITES = 40, 6  # swaps to price again next time; facings to try in more slots


class _Offer(NamedTuple):
    """Something to do next."""

    worth: float  # what it saves for each step
    steps: int
    swaps: list[tuple[int, int]]  # facings and the slots that they are sent to, in turn

    def slot(self, state: State) -> np.ndarray:
        """Return where each facing would then be."""
        slot = state.slot.copy()
        for facing, target in self.swaps:
            slot[slot == target], slot[facing] = slot[facing], target
        return slot


def opening(
    problem: Problem, slot_class: np.ndarray, steps: int, budget: float
) -> Iterator[Assignment]:
    """Yield the slotting after each choice, until about so many steps are taken or none saves."""
    held = problem.held
    if not problem.in_stock[problem.history.product].any():
        return
    annealer = Annealer(problem, held, slot_class, None)
    if not len(annealer.active):
        return
    chooser = _Chooser(annealer, _SHARE * budget * routed_trials(problem, annealer), problem.seed)
    # The annealer's prices hold each line to one facing, so each choice is also scored in full.
    unit = pace(problem.slots.layout) if problem.aim == "time" else 1.0
    scale = len(annealer.tours.length) / unit
    before = fitted_cost(problem, held)
    while steps > 0:
        best, choice = 1e-9 * annealer.cost, None
        for offer in sorted(chooser.offers(), key=lambda offer: -offer.worth):
            if offer.worth <= best:
                break
            after = fitted_cost(problem, there := held.at(offer.slot(annealer.state)))
            if (worth := min(offer.worth, (before - after) * scale / offer.steps)) > best:
                best, choice = worth, (offer, there, after)
        if choice is None:
            return
        offer, there, before = choice
        chooser.take(offer)
        steps -= offer.steps
        yield there


class _Chooser:
    """Looks for good swaps at random, and then more closely at the facings that have them."""

    def __init__(self, annealer: Annealer, trials: float, seed: int) -> None:
        self._annealer, self._trials = annealer, max(int(trials), _FEWEST_TRIALS)
        self._rng = np.random.default_rng([seed, 3])
        self._picks = np.diff(annealer.state.facing_offsets)
        self._kept = np.empty((2, 0), np.int64)
        self._parked = EMPTY

    def take(self, offer: _Offer) -> None:
        """Make an offer's swaps, and note what is then parked."""
        for facing, slot in offer.swaps:
            other = self._annealer.state.occupant[slot]
            self._annealer.swap(facing, slot)
        if other == EMPTY:
            self._parked = EMPTY
        elif other != self._parked and facing != self._parked:
            self._parked = min(other, facing, key=self._picks.item)

    def offers(self) -> Iterator[_Offer]:
        """Yield some good things to do next."""
        annealer, state = self._annealer, self._annealer.state
        usable = annealer.floor.usable
        free = usable[np.isin(state.occupant[usable], (EMPTY, self._parked))]
        pairs = np.c_[self._kept, annealer.some_swaps(self._trials // 2)]
        saved = annealer.savings(*pairs)
        worth = saved * np.where(np.isin(pairs[1], free), 2, 1)
        favourites = pairs[0, _leading(pairs[0], np.argsort(-worth, kind="stable"), 1)]
        closer = np.hstack([self._to(one, slots) for one in favourites for slots in (free, usable)])
        pairs, saved = np.c_[pairs, closer], np.r_[saved, annealer.savings(*closer)]
        pairs, first = np.unique(pairs, axis=1, return_index=True)
        order = np.argsort(-saved[first], kind="stable")
        pairs, saved = pairs[:, order], saved[first[order]]
        empty = np.isin(pairs[1], free)
        moves, swaps = np.flatnonzero(empty), np.flatnonzero(~empty & (saved > -np.inf))
        self._kept = pairs[:, np.r_[moves[:_KEPT], swaps[:_KEPT]]]
        for best, steps in ((moves, 1), (swaps, 3)):
            for one in _leading(pairs[0], best, 2):
                yield _Offer(saved[one] / steps, steps, [tuple(pairs[:, one])])
        if len(free):
            for facing, slot in pairs[:, _leading(pairs[0], swaps, 3)].T:
                yield self._turning_out(facing, slot, free)

    def _turning_out(self, facing: int, slot: int, free: np.ndarray) -> _Offer:
        """Swap, and send the less busy of the two on to its best empty slot."""
        annealer, state = self._annealer, self._annealer.state
        home, idle = state.slot[facing], min(state.occupant[slot], facing, key=self._picks.item)
        swapped = annealer.swap(facing, slot)
        onward = self._to(idle, free)
        saved = annealer.savings(*onward)
        annealer.swap(facing, home)
        swaps = [(facing, slot), (idle, onward[1, saved.argmax()])]
        return _Offer((swapped + saved.max()) / 2, 2, swaps)

    def _to(self, facing: int, slots: np.ndarray) -> np.ndarray:
        """Pair a facing with as many of these slots as work allows, the nearer ones more often."""
        busy = max(self._picks[facing] / self._picks[self._annealer.active].mean(), 1)
        count = int(self._trials / _FAVOURITES / np.sqrt(busy))
        if count < len(slots):
            slots = slots[np.unique((self._rng.random(count + 1) ** 2 * len(slots)).astype(int))]
        return np.array([np.full(len(slots), facing), slots])


def _leading(facing: np.ndarray, ranked: np.ndarray, each: int) -> np.ndarray:
    """Return the first few of some ranked swaps, with no more than `each` of one facing."""
    nth = pd.Series(ranked).groupby(facing[ranked]).cumcount().to_numpy()
    return ranked[nth < each][:_FAVOURITES]
