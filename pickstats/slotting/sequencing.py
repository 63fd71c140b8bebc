"""The order of moves that saves most soonest, on the fitted orders."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pickstats.slotting.annealer import Annealer
from pickstats.slotting.assignment import Assignment
from pickstats.slotting.problem import Problem

NOWHERE = -1
_SHARE = 0.06  # of the steps left, taken before the rest are priced again


class Move(NamedTuple):
    """One step. Its action is move, park, unpark, merge or fill; docs/slotting.md defines them."""

    action: str
    product: int
    origin: int
    target: int


def best_first(problem: Problem, start: Assignment, runs: list[list[Move]]) -> list[list[Move]]:
    """Cut chains into groups, and order those and the cycles by what they save for each step.

    A chain can stop after any move, so its best beginning competes with those of the others.
    """
    if len(runs) < 2 and sum(map(len, runs)) <= 3:
        return runs
    if not problem.in_stock[problem.history.product].any():
        return sorted(runs, key=lambda run: -problem.history.frequency[run[0].product])
    annealer = Annealer(problem, start, np.ones(len(problem.slots), np.int64), None)
    facing_in = dict(zip(start.slot.tolist(), range(len(start)), strict=True))

    def carry_out(runs: list[list[Move]], undo: bool) -> Callable[[Move], float]:
        """A move is a swap with an empty slot, or with the product that stands for a parked one."""
        swaps = []
        for run in runs:
            moves = [move for move in run if move.action == "move"]
            swaps += [(move, move.target) for move in moves]
            swaps += [(move, move.origin) for move in reversed(moves) if undo]
        facing = np.array([facing_in[move.origin] for move, _ in swaps], np.int64)
        saved = annealer.send(facing, np.array([slot for _, slot in swaps], np.int64))
        savings = dict(zip(swaps, saved.tolist(), strict=True))
        return lambda move: savings.get((move, move.target), 0.0)

    groups: list[list[Move]] = []
    while runs:
        saving = carry_out(runs, undo=True)
        offers = [
            (-worth, number, size)
            for number, run in enumerate(runs)
            for worth, size in _stretches(list(map(saving, run)), whole=run[0].action == "park")
        ]
        room = _SHARE * sum(map(len, runs))
        taken: list[list[Move]] = []
        for _, number, size in sorted(offers, key=lambda offer: offer[0]):
            if taken and room < size:
                break
            taken.append(runs[number][:size])
            runs[number], room = runs[number][size:], room - size
        carry_out(taken, undo=False)
        groups, runs = groups + taken, list(filter(None, runs))
    return groups


def _stretches(savings: list[float], whole: bool) -> list[tuple[float, int]]:
    """Pool steps until each stretch saves less a step than the one before. Return both figures."""
    pooled: list[tuple[float, int]] = []
    for total in savings:
        size = 1
        while pooled and (whole or pooled[-1][0] / pooled[-1][1] < total / size):
            before, steps = pooled.pop()
            total, size = total + before, size + steps
        pooled.append((total, size))
    return [(total / size, size) for total, size in pooled]
