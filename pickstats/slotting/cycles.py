"""The cycles among a stage's moves. Each costs a step for parking, and is done in one piece."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pickstats.slotting.annealer import Annealer
from pickstats.slotting.assignment import NEW, Assignment
from pickstats.slotting.problem import Problem
from pickstats.slotting.swap_arrays import EMPTY

_JOINS, _CUTS = 32, 200  # slots tried for each of two products of a cycle; places tried for a cut


def handier_cycles(
    problem: Problem, start: Assignment, goal: Assignment, slot_class: np.ndarray, longest: int
) -> Assignment:
    """Change a goal a little, so that it takes few cycles, and none of over `longest` moves.

    The moves of a short cycle can be put early in the list if they pay, and late if they do not.
    """
    if not problem.in_stock[problem.history.product].any():
        return goal
    slot_of = np.full(len(problem.held) + 1, EMPTY)
    slot_of[start.source] = start.slot
    home = np.where(goal.source == NEW, EMPTY, slot_of[goal.source])
    if not _runs(home, goal.slot, len(problem.slots))[2].any():
        return goal
    before, annealer = (Annealer(problem, one, slot_class, None) for one in (start, goal))
    a_step = (before.cost - annealer.cost) / np.count_nonzero(home != goal.slot)
    rng = np.random.default_rng([problem.seed, 4])
    _join(annealer, home, longest, a_step, rng)
    run, size, closed = _runs(home, annealer.state.slot, len(problem.slots))
    for cycle in np.flatnonzero(closed & (size > longest)):
        _cut(annealer, home, int(np.argmax(run == cycle)), longest, rng)
    return goal.at(annealer.state.slot).reached_from(start, problem.slots.spot, not problem.in_turn)


def _runs(home: np.ndarray, slot: np.ndarray, slots: int) -> tuple[np.ndarray, ...]:
    """Return each slot's run of moves, and for each run its moves and whether it is a cycle."""
    moved = (home != slot) & (home != EMPTY)
    links = sparse.coo_array((np.ones(moved.sum()), (home[moved], slot[moved])), (slots, slots))
    runs, run = connected_components(links, directed=False)
    size = np.bincount(run[slot[moved]], minlength=runs)
    return run, size, size == np.bincount(run)


def _join(
    annealer: Annealer, home: np.ndarray, longest: int, a_step: float, rng: np.random.Generator
) -> None:
    """Send an idle product of each cycle elsewhere, if that costs less than a step saves.

    An empty slot, or one in a chain, makes the cycle a chain. One in another cycle joins the two.
    """
    state, usable = annealer.state, annealer.floor.usable
    run, size, closed = _runs(home, state.slot, len(state.occupant))
    busy = np.append(np.diff(state.facing_offsets), 0)  # The last entry is that of EMPTY.
    slots = usable[(size[run[usable]] > 0) | (state.occupant[usable] == EMPTY)]
    for cycle in np.flatnonzero(closed)[np.argsort(size[closed], kind="stable")]:
        of = run[slots]
        others = slots[(of != cycle) & (~closed[of] | (size[of] + size[cycle] <= longest))]
        if not len(others):
            continue
        idle = np.argsort((1 + busy[state.occupant[others]]) * rng.random(len(others)))[:_JOINS]
        own = state.occupant[slots[of == cycle]]
        own = own[np.argsort(busy[own], kind="stable")[:2]]
        facing, slot = np.repeat(own, len(idle)), np.tile(others[idle], len(own))
        saved = annealer.savings(facing, slot)
        if len(saved) and saved[best := saved.argmax()] > -a_step:
            annealer.swap(facing[best], slot[best])
            size[run[slot[best]]] += size[cycle]
            run[run == cycle] = run[slot[best]]


def _cut(
    annealer: Annealer, home: np.ndarray, first: int, longest: int, rng: np.random.Generator
) -> None:
    """Cut pieces off the cycle through a slot, each by the cheapest exchange of two targets."""
    state = annealer.state
    ring = [state.occupant[first]]
    while home[ring[-1]] != first:
        ring.append(state.occupant[home[ring[-1]]])
    left = np.array(ring)
    while len(left) > longest:
        at = rng.integers(len(left), size=_CUTS)
        piece = rng.integers(longest // 2, longest + 1, _CUTS)
        facing, slot = left[at], state.slot[left[(at + piece) % len(left)]]
        saved = annealer.savings(facing, slot)
        if saved[best := saved.argmax()] == -np.inf:
            return
        annealer.swap(facing[best], slot[best])
        left = np.roll(left, -at[best])[piece[best] :]
