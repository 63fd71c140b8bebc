"""The method search: annealing, and from a current slotting in stages that each pay."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pickstats.errors import InputError, check_number, check_whole
from pickstats.feedback import Advance, notify, progress
from pickstats.slotting import baselines
from pickstats.slotting.assignment import NEW, Assignment
from pickstats.slotting.cooling import Effort, anneal
from pickstats.slotting.cycles import handier_cycles
from pickstats.slotting.history import ranks_within
from pickstats.slotting.moves import Moves
from pickstats.slotting.opening import opening
from pickstats.slotting.problem import Problem, Slotting
from pickstats.slotting.scoring import fitted_cost, quick
from pickstats.slotting.weight_classes import classes_along_path, classes_as_they_stand

_FEWEST_MOVES = 4
_OPENING = 40  # steps chosen one at a time, or a third of all that may move
_EARLY, _LAST, _EARLY_ROUNDS = 0.5, 0.7, 40  # the rations' budgets, and the rounds of an early one
# The moves made by the end of each early stage, as shares of all that may move.
_TOTALS = np.array([0.008, 0.025, 0.07, 0.16, 0.3, 0.52, 0.82])
_CYCLE = 12  # moves at most
# A new start moves nearly everything again, so it must add a share to the saving: the first
# figure, plus the second over the lines for each facing, as few lines are fitted more by chance.
_WORTH_IT = 0.03, 0.3


@dataclass(frozen=True)
class Limits:
    """What the search may do. `budget` multiplies the work that it does by default."""

    budget: float = 1.0
    max_moves: int | None = None
    weight_classes: int | None = None

    def __post_init__(self) -> None:
        check_number("budget", self.budget, 0, 1e6, exclusive=True)
        for name, bounds in (("max_moves", (0, None)), ("weight_classes", (1, 100))):
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = check_whole(name, value, *bounds)


def search(problem: Problem, limits: Limits) -> Slotting:
    """Return the best slotting found.

    On the fitted orders it is no worse than the current one, unless weight classes force it to be.
    """
    if limits.max_moves is not None and not problem.stocked:
        raise InputError("--max-moves counts moves from the current slotting, so it needs --stock.")
    slot_class = np.zeros(len(problem.slots), np.int64)
    usable, classes = problem.open_slots, limits.weight_classes
    slot_class[usable] = 1
    with progress("Searching for slots", 1) as advance:
        if limits.max_moves is not None:
            start = problem.current
            if classes:
                slot_class[usable] = classes_as_they_stand(problem, classes)[usable]
        elif classes:
            start, slot_class = classes_along_path(problem, classes)
        elif problem.stocked:
            return _in_stages(problem, slot_class, limits.budget, advance)
        else:
            start = baselines.frequency(problem).assignment
        found = anneal(problem, start, slot_class, Effort(limits.budget, limits.max_moves), advance)
    if limits.max_moves is None:
        found = problem.complete(found.where(~problem.pinned[found.product]))
    else:
        rivals, walk = [found, start], replace(problem, policy=quick(problem.policy))
        if limits.max_moves <= _OPENING and not classes:  # Annealing is poor at so few.
            chosen = list(opening(walk, slot_class, limits.max_moves, limits.budget))
            rivals.append(_with_newcomers(problem, Moves(problem, chosen).after(limits.max_moves)))
        found = min(rivals, key=lambda one: fitted_cost(problem, one))
    if not classes:
        return Slotting(found)
    free = start.where(~problem.pinned[start.product])
    weight_class = np.zeros(len(problem.skus), np.int64)
    weight_class[free.product] = slot_class[free.slot]
    return Slotting(found, {"weight_class": weight_class})


def _in_stages(
    problem: Problem, slot_class: np.ndarray, budget: float, advance: Advance
) -> Slotting:
    """Open greedily, and spend growing rations of moves, each from where the last left the stock.

    Products gain and lose slots before the last ration. Then a search from scratch may take over.
    """
    held, walk = problem.held, replace(problem, policy=quick(problem.policy))
    facings = int(np.count_nonzero(~problem.pinned[held.product]))
    first, totals = min(_OPENING, facings // 3 + 1), np.ceil(facings * _TOTALS).astype(int)
    ends = [first, *totals[totals >= 1.3 * first + _FEWEST_MOVES].tolist()]
    work = _EARLY * (len(ends) - 1) + _LAST + 1

    def annealed(start: Assignment, share: float, seed: int, *ration: int) -> Assignment:
        effort, seeded = Effort(share * budget, *ration), replace(walk, seed=problem.seed + seed)
        return anneal(seeded, start, slot_class, effort, lambda done: advance(done * share / work))

    def better(found: Assignment, start: Assignment, margin: float = 0) -> Assignment:
        gain = fitted_cost(walk, start) - fitted_cost(walk, found)
        return found if gain > margin or (problem.slots.tolled and gain == margin) else start

    early = [held, *opening(walk, slot_class, first, budget)]
    for number, (done, end) in enumerate(pairwise(ends), 1):
        found = annealed(early[-1], _EARLY, number, end - done, _EARLY_ROUNDS)
        found = handier_cycles(walk, early[-1], found, slot_class, _CYCLE)
        early.append(better(found, early[-1]))
    start = _resized(problem, early[-1], problem.needs)
    ration = max(facings * 2 // 3, 2 * _FEWEST_MOVES)
    found = annealed(start, _LAST, len(ends), ration)
    staged = better(handier_cycles(walk, start, found, slot_class, _CYCLE), start)

    spot = problem.slots.spot
    scratch = annealed(
        baselines.frequency(problem).assignment.reached_from(staged, spot, False), 1, 0
    )
    worth_it = _WORTH_IT[0] + _WORTH_IT[1] * facings / len(problem.history.product)
    margin = worth_it * max(fitted_cost(walk, held) - fitted_cost(walk, staged), 0)
    goal = better(scratch.reached_from(staged, spot, not problem.in_turn), staged, margin)
    if fitted_cost(problem, goal) <= (current := fitted_cost(problem, held)):
        way = []
        if goal is not staged:
            # Half way between two unlike slottings the saving dips. Short cycles keep more of it.
            way = [staged, handier_cycles(walk, staged, goal, slot_class, _CYCLE // 2)]
            goal = goal.reached_from(way[-1], spot, not problem.in_turn)
        # An empty slot is given to a product once, in its last place.
        return Slotting(goal, stages=early[1:] + [one.where(one.source != NEW) for one in way])
    now = np.bincount(held.product, minlength=len(problem.skus))
    if (problem.needs != now)[problem.in_stock].any():
        notify(
            "With the numbers of slots that the products table asks for, the search found "
            "nothing better than the current slotting, so each product keeps those it has."
        )
    early = early if fitted_cost(problem, early[-1]) <= current else early[:1]
    return Slotting(_with_newcomers(problem, early[-1]), stages=early[1:])


def _with_newcomers(problem: Problem, stocked: Assignment) -> Assignment:
    """Give slots to the products that the stock lacks."""
    now = np.bincount(stocked.product, minlength=len(problem.skus))
    return _resized(problem, stocked, np.where(now, now, problem.needs))


def _resized(problem: Problem, now: Assignment, needs: np.ndarray) -> Assignment:
    """Give each product so many slots: it loses its farthest, or gains the nearest free ones."""
    counts = np.bincount(now.product, minlength=len(needs))
    by_distance = np.lexsort((problem.slots.from_depot[now.slot], now.product))
    kept = now.where(np.sort(by_distance[ranks_within(counts) < needs[now.product]]))
    busiest = np.argsort(-problem.history.frequency, kind="stable")
    product = np.repeat(busiest, (needs - counts).clip(0)[busiest])
    free = problem.open_slots[~np.isin(problem.open_slots, kept.slot)]
    return kept.joined(Assignment.of(product, free[: len(product)]))
