import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from pickstats import InputError, rank
from pickstats.ranking.methods import METHODS, score, workspace_shape
from tests.ranking import oracles

every_method = pytest.mark.parametrize("method", METHODS)


def kinds_of(cost):
    return ["cost" if is_cost else "benefit" for is_cost in cost]


def kernel_scores(method, x, weights, cost):
    """Score one matrix, or a stack of them, as the engine does: with dirty scratch memory."""
    values = np.atleast_3d(x.T).copy()
    scores, work = (
        np.full(values.shape[1:], np.nan),
        np.full(workspace_shape(*values.shape), np.nan),
    )
    score(METHODS[method], values, weights / weights.sum(), cost, scores, work)
    np.testing.assert_array_equal(values, np.atleast_3d(x.T))
    return scores.T.reshape(x.shape[:-1])


@st.composite
def awkward_problems(draw):
    """Small matrices full of zeros, ties and constant columns."""
    shape = draw(st.integers(1, 6)), draw(st.integers(1, 4))
    x = draw(arrays(float, shape, elements=st.sampled_from([0, 0.1, 1, 2, 70])))
    weights = draw(arrays(float, shape[1], elements=st.sampled_from([0.05, 0.333, 1])))
    return x, weights, draw(arrays(bool, shape[1]))


@every_method
def test_scores_follow_the_published_formula(method):
    random = np.random.default_rng(1)
    for _ in range(40):
        x = random.uniform(0.1, 50, (random.integers(2, 12), random.integers(1, 7)))
        weights, cost = random.dirichlet(np.ones(x.shape[1])), random.random(x.shape[1]) < 0.4
        expected = getattr(oracles, method)(x, weights, cost)
        assert_allclose(kernel_scores(method, x, weights, cost), expected, atol=1e-12)
        assert_allclose(rank(x, weights, kinds_of(cost), method).scores, expected, atol=1e-12)


def test_copras_matches_warehousetools(shared):
    cases = json.loads((shared / "reference/warehousetools.json").read_text("utf-8"))["cases"]
    benefits = ["storage_time", "demand_ratio", "full_packages_demand_ratio", "neighbors"]
    kinds = dict.fromkeys(benefits, "benefit") | {"distance": "cost"}
    for case in cases:
        for _, stock in pd.DataFrame(case["stock"]).groupby("product"):
            expected = stock["q"]
            if len(stock) == 1:  # The package leaves two criteria of a lone location unnormalised.
                raw = stock[benefits[2:]]
                expected = expected - 0.2 * (raw - np.sign(raw)).sum(axis=1)
            assert_allclose(rank(stock[list(kinds)], None, kinds).scores, expected, atol=1e-12)


@every_method
def test_a_cost_is_never_rewarded(method):
    assert rank([[1, 1], [1, 9]], None, ["benefit", "cost"], method).ranks.tolist() == [1, 2]


@every_method
@given(awkward_problems())
def test_degenerate_input_gives_numbers_and_the_same_ones_in_the_engine(method, problem):
    x, weights, cost = problem
    ranking = rank(x, weights, kinds_of(cost), method)
    assert ranking.scores.between(0, np.inf if method == "copras" else 1 + 1e-12).all()
    assert all(np.isfinite(table).all(axis=None) for table in ranking.tables.values())
    assert_allclose(kernel_scores(method, x, weights, cost), ranking.scores, atol=1e-12)


@every_method
@given(awkward_problems())
def test_identical_alternatives_score_the_same_to_the_last_bit(method, problem):
    x, weights, cost = problem
    first, second, third = np.split(kernel_scores(method, np.tile(x, (3, 1)), weights, cost), 3)
    assert first.tolist() == second.tolist() == third.tolist()


@every_method
@pytest.mark.parametrize("count", [2, 4, 9])
def test_a_problem_scores_the_same_to_the_last_bit_among_others_as_alone(method, count):
    random = np.random.default_rng(count)
    stack = random.choice([0, 0, 0.1, 1, 2.7, 70], (43, count, 3))  # 43 leaves a vector part full.
    weights, cost = np.array([0.05, 0.9, 0.05]), np.array([True, False, True])
    alone = [kernel_scores(method, x, weights, cost).tolist() for x in stack]
    assert kernel_scores(method, stack, weights, cost).tolist() == alone


@every_method
@given(awkward_problems())
def test_an_alternative_that_is_best_in_everything_wins(method, problem):
    x, weights, cost = problem
    ideal = np.where(cost, x.min(axis=0), x.max(axis=0))
    assert rank(np.vstack([ideal, x]), weights, kinds_of(cost), method).ranks[0] == 1


@every_method
@given(awkward_problems())
def test_a_dominated_alternative_never_outscores_its_better(method, problem):
    x, weights, cost = problem
    scores = rank(x, weights, kinds_of(cost), method).scores
    merit = np.where(cost, -x, x)
    for better, worse in np.argwhere((merit[:, None] >= merit[None]).all(axis=2)):
        assert scores[better] >= scores[worse]


@every_method
@pytest.mark.parametrize("unit", [1e-250, 1000, 1e250])
def test_the_unit_of_a_criterion_does_not_matter(method, unit):
    x, kinds = np.array([[3.0, 7], [5, 2], [9, 4]]), ["cost", "benefit"]
    expected = rank(x, None, kinds, method).scores
    assert_allclose(rank(x * [unit, 1 / unit], None, kinds, method).scores, expected, atol=1e-12)


@every_method
@pytest.mark.parametrize("rows", [1, 3])
def test_alternatives_that_do_not_differ_all_come_first(method, rows):
    ranking = rank([[4, 0.1]] * rows, None, ["cost", "benefit"], method)
    assert ranking.ranks.tolist() == [1] * rows
    assert_allclose(ranking.scores, 1 / np.sqrt(rows) if method == "copras" else 1)


@every_method
@pytest.mark.parametrize("kind", ["benefit", "cost"])
def test_a_column_of_zeros_leaves_the_ranks_alone(method, kind):
    x, kinds = np.array([[3.0, 7], [5, 2], [9, 8]]), ["cost", "benefit"]
    padded = rank(np.column_stack([x, np.zeros(3)]), None, [*kinds, kind], method)
    assert padded.ranks.tolist() == rank(x, None, kinds, method).ranks.tolist()


@every_method
def test_a_cost_of_zero_gives_the_limit_of_small_costs(method):
    x, cost = np.array([[0.0, 1], [5, 2], [0, 8], [2, 3]]), np.array([True, False])
    limit = getattr(oracles, method)(x + 1e-11, np.array([0.5, 0.5]), cost)
    assert_allclose(rank(x, None, kinds_of(cost), method).scores, limit, atol=1e-9)


def test_a_masked_cell_is_refused_as_a_gap():
    x = np.ma.masked_equal([[3.0, 7], [5, -999]], -999)
    with pytest.raises(InputError, match="row 2, column 2 is nan"):
        rank(x, method="topsis")
    assert rank(x[:, :1]).scores.tolist() == rank([[3], [5]]).scores.tolist()
