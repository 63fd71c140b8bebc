"""Rank each line's locations on the criteria, and take them in turn until demand is met."""

from typing import NamedTuple

import numpy as np

from pickstats.compiled import ONE, inline_kernel, int64, kernel, uint64
from pickstats.ranking import gdm_scores_in_r
from pickstats.ranking.methods import METHODS, PLANES, score, workspace_shape
from pickstats.selection.candidates import (
    BLOCK,
    Candidates,
    describe,
    find_candidates,
    new_candidates,
    open_group,
)
from pickstats.selection.strategies import CRITERIA, Selection
from pickstats.warehouse.layout import Geometry, Layout, geometry_of
from pickstats.warehouse.picklists import PickLists, Picks

# A remainder below this share of the demand is rounding error, as in 0.3 - 0.1 - 0.2.
CRUMB = 1e-12


class _Rule(NamedTuple):
    criteria: np.ndarray  # the codes of the criteria that have weight
    weights: np.ndarray
    cost: np.ndarray
    method: int
    strict_lead: int  # the row of the criterion that decides alone, or -1
    deplete: bool


class _Scratch(NamedTuple):
    found: Candidates
    score: np.ndarray  # for each candidate
    lead: np.ndarray  # and under a strict rule its leading criterion, as a benefit
    # The arrays that `score` takes for one group are cut from these.
    values: np.ndarray
    scores: np.ndarray
    ranking: np.ndarray


def select_ranked(layout: Layout, lists: PickLists, selection: Selection, deplete: bool) -> Picks:
    """Choose locations for every line. With `deplete`, what is taken leaves ``lists.stock``."""
    weights = selection.weights
    strict = selection.method == "strict"
    rule = _Rule(
        np.array([list(CRITERIA).index(criterion) for criterion in weights], dtype=np.int64),
        np.abs(list(weights.values())),
        np.array([CRITERIA[criterion] == (weight > 0) for criterion, weight in weights.items()]),
        METHODS["copras" if strict else selection.method],
        list(weights).index(str(selection.lead)) if strict else -1,
        deplete,
    )
    choices = lists.end_row - lists.first_row
    room, longest = int(choices.sum()), int(np.diff(lists.offsets).max(initial=0))
    size = BLOCK + max(longest, min(room, longest * int(choices.max(initial=0))))
    scratch = _Scratch(
        new_candidates(layout.aisles, size),
        np.empty(size),
        np.empty(size),
        np.empty(len(weights) * size),
        np.empty(size),
        np.empty(PLANES * max(len(weights), 4) * size // 2),  # A group's lines have two or more.
    )
    picks = Picks(
        np.zeros(lists.size + 1, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room),
        np.empty(len(choices)),
    )
    if not len(lists.stock.neighbourhood):
        lists = lists._replace(stock=lists.stock._replace(neighbourhood=lists.stock.aisle))
    in_r = selection.engine == "r" and selection.method == "gdm"
    (_select_in_r if in_r else _select)(geometry_of(layout), lists, rule, scratch, picks)
    made = picks.offsets[-1]
    return picks._replace(
        line=picks.line[:made], row=picks.row[:made], quantity=picks.quantity[:made]
    )


@kernel
def _select(floor: Geometry, lists: PickLists, rule: _Rule, work: _Scratch, picks: Picks) -> None:
    found, criteria = work.found, len(rule.criteria)
    start, end = int64(0), len(lists.offsets) - 1
    while start < end:
        # Lines of one list share no stock, but a list that depletes it changes the next one's.
        stop, most = find_candidates(lists, start, start + 1 if rule.deplete else end, found)
        for count in range(2, most + 1):
            while found.last[count]:
                lines = open_group(found, count, lists.demand[lists.offsets[start] :])
                values = work.values[: criteria * count * lines].reshape(criteria, count, lines)
                scores = work.scores[: count * lines].reshape(count, lines)
                shape = workspace_shape(criteria, count, lines)
                ranking = work.ranking[: shape[0] * shape[1] * shape[2]].reshape(shape)
                describe(floor, lists, found, rule.criteria, values)
                score(rule.method, values, rule.weights, rule.cost, scores, ranking)
                _hand_out(scores, 1.0, found.first, work.score)
                if rule.strict_lead >= 0:
                    sign = -1.0 if rule.cost[rule.strict_lead] else 1.0
                    _hand_out(values[rule.strict_lead], sign, found.first, work.lead)
        _take(lists, start, stop, rule, work, picks)
        start = stop


def _select_in_r(
    floor: Geometry, lists: PickLists, rule: _Rule, work: _Scratch, picks: Picks
) -> None:
    """The steps of `_select`, with the scores from clusterSim."""
    found = work.found
    for number in range(lists.size):
        _, most = find_candidates(lists, number, number + 1, found)
        for count in range(2, most + 1):
            while found.last[count]:
                lines = open_group(found, count, lists.demand[lists.offsets[number] :])
                values = np.empty((len(rule.criteria), count, lines))
                describe(floor, lists, found, rule.criteria, values)
                for first, matrix in zip(found.first[:lines], values.T, strict=True):
                    work.score[first:][:count] = gdm_scores_in_r(matrix, rule.weights, rule.cost)
        _take(lists, number, number + 1, rule, work, picks)


@inline_kernel
def _hand_out(group: np.ndarray, sign: float, first: np.ndarray, candidates: np.ndarray) -> None:
    """Copy a number for each candidate from the order of a group to the order of the block."""
    count, lines = group.shape
    for i in range(uint64(count)):
        for p in range(lines):
            candidates[first[p] + i] = sign * group[i, p]


@kernel
def _take(
    lists: PickLists, start: int, stop: int, rule: _Rule, work: _Scratch, picks: Picks
) -> None:
    """For each line of the block, take from the best location left until demand is met."""
    on_hand, starts = lists.stock.quantity, work.found.starts
    made, first_line = uint64(picks.offsets[start]), uint64(lists.offsets[start])
    for number in range(start, stop):
        for line in range(uint64(lists.offsets[number]), uint64(lists.offsets[number + 1])):
            first, end = starts[line - first_line], starts[line - first_line + ONE]
            wanted = lists.demand[line]
            crumb = CRUMB * wanted
            for _ in range(first, end):
                best = _best(first, end, rule, work) if end - first > ONE else first
                work.score[best] = -np.inf
                row = work.found.row[best]
                taken = min(on_hand[row], wanted)
                picks.line[made], picks.row[made], picks.quantity[made] = line, row, taken
                made += ONE
                if rule.deplete:
                    on_hand[row] = on_hand[row] - taken if on_hand[row] - taken > crumb else 0.0
                wanted -= taken
                if wanted <= crumb:
                    wanted = 0.0
                    break
            picks.shortage[line] = wanted
        picks.offsets[number + 1] = made


@inline_kernel
def _best(first: int, end: int, rule: _Rule, work: _Scratch) -> int:
    """Return the best candidate not yet taken; of equals, the one listed first."""
    best, best_score = first, -np.inf
    if rule.strict_lead < 0:
        for at in range(first, end):
            if work.score[at] > best_score:
                best, best_score = at, work.score[at]
        return best
    best_lead = -np.inf
    for at in range(first, end):
        lead = work.lead[at]
        better = lead > best_lead or (lead == best_lead and work.score[at] > best_score)
        if better and work.score[at] > -np.inf:
            best, best_lead, best_score = at, lead, work.score[at]
    return best
