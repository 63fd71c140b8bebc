import numpy as np
import pandas as pd
import pytest
from scipy import stats as reference

from pickstats import InputError, stats

SIZES = [9, 14, 11, 8, 10, 12, 9, 13, 10, 11, 12, 9]
GROUPS = [np.random.default_rng(n).gamma(3 + n / 3, 5, size) for n, size in enumerate(SIZES)]


def frame(*groups):
    names = np.repeat([f"g{len(groups) - n}" for n in range(len(groups))], list(map(len, groups)))
    return pd.DataFrame({"group": names, "distance": np.concatenate(groups)})


@pytest.mark.parametrize(
    ("ours", "theirs"), [(stats.anova, reference.f_oneway), (stats.kruskal, reference.kruskal)]
)
def test_the_omnibus_tests_match_scipy(ours, theirs):
    row, expected = ours(frame(*GROUPS), by="group").iloc[0], theirs(*GROUPS)
    assert [row.statistic, row.p_value] == pytest.approx([expected.statistic, expected.pvalue])
    assert (row.df1, row.n, row.note) == (11, sum(SIZES), "")


def test_tukey_keeps_each_pair_with_its_own_figures():
    table, expected = stats.tukey(frame(*GROUPS), by="group"), reference.tukey_hsd(*GROUPS)
    upper = np.triu_indices(len(GROUPS), 1)
    assert table.iloc[0][["a", "b"]].tolist() == ["g12", "g11"]
    assert table["difference"].to_numpy() == pytest.approx(expected.statistic[upper])
    assert table["p_value"].to_numpy() == pytest.approx(expected.pvalue[upper], abs=1e-8)
    assert table["ci_low"].to_numpy() == pytest.approx(expected.confidence_interval().low[upper])


def test_the_z_test_is_welchs_statistic_under_the_normal():
    row = stats.z_test(frame(*GROUPS[:2]), by="group").iloc[0]
    z = reference.ttest_ind(*GROUPS[:2], equal_var=False).statistic
    assert [row.statistic, row.p_value] == pytest.approx([z, 2 * reference.norm.sf(abs(z))])


def test_shapiro_takes_at_most_5000_values():
    many = np.random.default_rng(0).normal(size=15_000)
    table = stats.shapiro(frame(GROUPS[0], many), by="group")
    assert table["n"].tolist() == [9, 5000]
    expected = [reference.shapiro(values).pvalue for values in (GROUPS[0], many[::3])]
    assert table["p_value"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("test", "groups", "reason"),
    [
        (stats.anova, [[1, 2, 3]], "only one group"),
        (stats.anova, [[1], [2]], "one value"),
        (stats.anova, [[1, 1], [2, 2]], "no group varies"),
        (stats.tukey, [[1, 1], [2, 2]], "no group varies"),
        (stats.z_test, [[1], [2, 3]], "one value"),
        (stats.kruskal, [[0.3, 0.3], [0.1 + 0.2, 0.3]], "all values are equal"),
        (stats.kruskal, [[1], [2], [3]], "one value a group"),
        (stats.shapiro, [[4, 4, 4, 4]], "all values are equal"),
        (stats.shapiro, [[1, 2]], "three values"),
    ],
)
def test_an_undefined_test_says_why(test, groups, reason):
    row = test(frame(*groups), by="group").iloc[0]
    assert np.isnan(row.p_value)
    assert row.note.startswith("undefined") and reason in row.note


def test_a_missing_value_is_refused_and_not_dropped():
    with pytest.raises(InputError, match="Row 2, column 'distance'"):
        stats.anova(frame([1, np.nan], [2, 3]), by="group")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("groups", [[[1.0], [2, 3, 5]], [[1e-30, 3e-30, 4e-30], [0, 0, 0], [900]]])
@pytest.mark.parametrize(
    "test", [stats.anova, stats.kruskal, stats.tukey, stats.z_test, stats.shapiro, stats.describe]
)
def test_odd_groups_give_a_figure_or_a_note_and_no_warning(test, groups):
    table = test(frame(*groups), by="group")
    assert (table.get("p_value", table.get("shapiro_p")).notna() | (table["note"] != "")).all()


def test_tukey_with_a_group_of_one_pools_the_variance_of_the_others():
    row = stats.tukey(frame([1.0], [2, 3, 7]), by="group").iloc[0]
    assert row.p_value == pytest.approx(reference.ttest_ind([1.0], [2, 3, 7]).pvalue)


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_a_missing_label_is_named_in_words(missing):
    data = pd.DataFrame({"group": ["a", "a", missing, missing], "distance": [1, 2, 4, 6]})
    assert stats.z_test(data, by="group").loc[0, "b"] == "(no label)"
    data["order"] = [1, 2, 1, 2]
    for typed in (data, data.astype({"group": "category"})):
        for test in (stats.describe, stats.shapiro, stats.paired):
            assert test(typed, by="group")["group"].tolist() == ["a", "(no label)"]
    assert stats.paired(data, by="group", baseline="(no label)")["saving"].tolist() == [3.5, 0]
