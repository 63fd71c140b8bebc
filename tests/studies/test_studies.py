"""Each study, against the figures of an independent prototype, or against theory."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pickstats
from pickstats.simulation.generator import StockModel, generate
from pickstats.simulation.storage import Classes, slot_table
from pickstats.stats import anova, tukey, z_test
from pickstats.studies import gdm, retail, runs
from pickstats.studies.assumptions import Settings
from pickstats.studies.published import Printed
from tests.rbridge.live import needs_r

SHOP = Settings(None, 1, "native").assumed(retail.ASSUMPTIONS)


@cache
def study(name, orders):
    return pickstats.replicate(name, orders=orders)


def cells(run, table, variant="as described"):
    verdicts = run.verdicts
    return verdicts[(verdicts["table"] == table) & (verdicts["variant"] == variant)].set_index(
        "cell"
    )


def test_gdm_means_hold_only_under_the_second_reading():
    run, names = study("gdm", 2000), [f"distance, C{number}" for number in range(1, 8)]
    assert set(cells(run, "Table 2").loc[names, "verdict"]) == {"differs"}
    implied = cells(run, "Table 2", "as the tables imply").loc[names]
    assert list(implied["ours"]) == pytest.approx([371, 366, 362, 384, 358, 380, 374], abs=4)
    assert set(implied["verdict"]) == {"reproduced"}


def test_gdm_p_values_do_not_follow_from_their_z():
    p_values = cells(study("gdm", 2000), "Table 6").filter(like=" p,", axis=0)
    assert len(p_values) == 14
    assert p_values.at["distance p, C6", "ours"] == pytest.approx(0.3227, abs=1e-4)
    assert p_values["note"].str.contains("It equals 1 − Φ").all()


class WholeSample:
    """A sampler that deals our orders once, as they are."""

    def deal(self, values):
        return values[np.newaxis]

    def estimate(self, statistics):
        return gdm.Estimate(statistics.item())


def test_gdm_statistics_are_those_of_the_public_tests():
    results = pickstats.simulate(
        orders=100, selection="custom:tmal,custom:gdm", weights=gdm.WEIGHTS, routing="s-shape"
    ).results
    reading = gdm._Reading(results, WholeSample(), "")
    tmal = results[results["selection"] == "custom:tmal"]
    pairs = tukey(tmal, "time", "weights").set_index(["a", "b"])
    z = z_test(results[results["weights"] == "C3"], "time", "selection").at[0, "statistic"]
    expected = {
        ("Table 2", "time F", "all"): anova(tmal, "time", "weights").at[0, "statistic"],
        ("Table 3", "time criterion", "all"): pairs["criterion"].iloc[0],
        ("Table 3", "time C1", "C3"): pairs.at[("C1", "C3"), "difference"],
        ("Table 3", "time C1", "C4"): -pairs.at[("C1", "C4"), "difference"],  # C4 is longer.
        ("Table 6", "time z", "C3"): z,
    }
    for place, value in expected.items():
        assert reading(Printed(*place, "0")).value == pytest.approx(value), place


def test_gdm_beats_tmal_and_pairing_needs_fewer_orders():
    table = study("gdm", 2000).tables["gdm-paired-test"].query("variant == 'as described'")
    assert (table["saving_low"] > 0).all()
    assert (table["orders_if_paired"] < table["orders_if_not"] / 3).all()


def test_the_weights_searched_are_the_whole_triangle():
    weights = study("gdm", 2000).tables["gdm-all-weights"].filter(like="_weight")
    assert len(weights.drop_duplicates()) == 66
    assert np.allclose(weights.sum(axis=1), 1)


@needs_r("clusterSim")
def test_gdm_in_r_gives_the_native_verdicts():
    native, in_r = (pickstats.replicate("gdm", orders=50, engine=e) for e in ("native", "r"))
    assert np.allclose(native.verdicts["ours"], in_r.verdicts["ours"])
    assert any("clusterSim" in notice for notice in in_r.notices)


def test_picking_time_formulas_hold_but_for_within_aisle_s_shape():
    run = study("picking-time", 10_000)
    assert set(cells(run, "Table 2")["verdict"]) == {"reproduced"}
    formulas = cells(run, "Table 3").filter(like="analytic", axis=0)
    gap = formulas["ours"] - formulas["published"]
    odd = gap.filter(like="within-aisle s-shape")
    assert list(odd) == pytest.approx([16] * 3, abs=0.6)
    assert gap.drop(odd.index).abs().max() < 2
    assert (formulas["standard_error"] == 0).all()


def test_picking_time_simulation_meets_the_prototype_and_the_exact_times():
    run = study("picking-time", 10_000)
    ours = cells(run, "Table 3")["ours"]
    prototype = {
        "QA, random s-shape": 692,
        "PPU, random return": 1269,
        "QA, within-aisle return": 500,
    }
    for cell, seconds in prototype.items():
        assert ours[f"simulated {cell}"] == pytest.approx(seconds, abs=4)
    exact = run.tables["picking-time-exact-times"]
    assert np.allclose(exact["simulated"], exact["exact"], atol=3.5)


def test_the_misprint_is_what_table_4_implies():
    paper = cells(study("picking-time", 10_000), "Table 3")["published"]
    changes = cells(study("picking-time", 10_000), "Table 4")["published"]
    for storage in ("across-aisle", "within-aisle"):
        cell = f"simulated dedicated, {storage} s-shape"
        assert paper[cell] / (1 + changes[cell] / 100) == pytest.approx(735, abs=0.6)


def test_metaheuristic_stops_differ_where_the_prototype_says():
    verdicts = study("metaheuristic", 1000).verdicts
    stops = verdicts.query("cell == 'stops' and variant == 'as in warehouseTools'")
    differing = stops[stops["verdict"] == "differs"].set_index("table")["ours"]
    assert differing.to_dict() == pytest.approx({"Table 6": 11.9, "Table 7": 15.1}, abs=0.2)


def test_uniform_boxes_account_for_table_6():
    run = study("metaheuristic", 1000)
    package, uniform = (
        cells(run, "Table 6", variant)
        for variant in ("as in warehouseTools", "with boxes drawn uniformly")
    )
    assert uniform.at["stops", "verdict"] == "reproduced"
    assert (uniform["verdict"] == "differs").sum() < (package["verdict"] == "differs").sum() / 2


def test_unrelated_neighbours_account_for_the_within_aisle_times():
    times = cells(study("picking-time", 10_000), "Table 3", "with unrelated neighbours")
    within = times.filter(regex="simulated (QA|PPU), within", axis=0)
    assert list(within["ours"]) == pytest.approx([514, 547, 764, 888], abs=4)


def test_rounding_is_carried_into_a_ratio_of_times():
    cell = cells(study("picking-time", 10_000), "Table 4").loc["analytic PPU, across-aisle return"]
    assert 0.005 < abs(cell["ours"] - cell["published"]) < cell["tolerance"] < 0.1
    assert cell["verdict"] == "reproduced"


def test_the_ordinal_study_is_what_ranking_each_line_by_the_formulas_gives(everything):
    layout = pickstats.read_layout({"aisles": 20, "positions": 25})
    model, slots = (
        StockModel(full_boxes="package", levels=4),
        slot_table(layout, "within-aisle", Classes()),
    )
    stock = generate(slots, model, 10, (4, 4), 20, 1, range(50)).stock
    columns = stock.aisle, stock.y, stock.quantity, stock.level + 1, stock.boxed_quantity > 0
    weights, cost = np.array([2, 2, 1, 1, 1]) / 7, np.array([True, False, False, True, False])
    times = []
    for order in np.stack(columns, axis=1).reshape(50, 10, 4, 5):
        stops, seconds = [], 0
        for aisle, y, quantity, level, boxed in order.transpose(0, 2, 1):
            others = [(order[:, :, 0] == one).any(axis=1).sum() - 1 for one in aisle]
            matrix = np.c_[3 * aisle + y, np.minimum(quantity / 100, 1), others, level, boxed]
            kinds = np.where(cost, "cost", "benefit")
            scores = sum(
                weights[part].sum()
                * pickstats.rank(
                    matrix[:, part], weights[part], kinds[part], "gdm", scale=scale
                ).scores
                for part, scale in ((slice(3), "metric"), (slice(3, 5), "ordinal"))
            )
            best = np.argsort(-scores.to_numpy(), kind="stable")
            for place in best[quantity[best].cumsum() - quantity[best] < 100]:
                stops.append((aisle[place] + 1, y[place]))
                seconds += 10 + (0, 0, 8, 20)[int(level[place]) - 1]
        times.append(seconds + 2 * pickstats.route(layout, stops, "combined").length)
    table = everything[0].tables["gdm-ordinal-and-abc"]
    ours = table.set_index(["criteria", "storage", "routing", "measure"])["gdm"]
    assert ours["five", "within-aisle", "combined", "time"] == pytest.approx(np.mean(times))


def test_store_like_orders_have_a_fifth_of_the_products_in_half_of_them():
    site = retail.retail_warehouse(SHOP | {"demand_model": "stores"}, 400, np.random.default_rng(1))
    shares = site["orders"]["sku"].value_counts() / 400
    assert (shares > 0.25).sum() == 58
    assert shares.head(58).mean() == pytest.approx(0.5, abs=0.01)


def test_figure_2_has_the_percentages_that_the_paper_quotes():
    bars = cells(study("metaheuristic", 1000), "Figure 2")["published"].round(1)
    assert bars["quantity-adjustment, midpoint"] == 2.9
    assert bars["fewest-aisles, midpoint"] == 7.1
    assert bars["fewest-aisles, s-shape"] == 16.2


def test_the_new_rule_lies_between_the_optimum_and_the_authors_midpoint():
    table = study("metaheuristic", 1000).tables["metaheuristic-storage-and-items"]
    means = table.pivot(index=["storage", "items"], columns="routing", values="mean")
    assert means.shape == (20, 8)
    assert (means["optimal"] == means.min(axis=1)).all()
    assert (means["dmytrow-dudek"] <= means["midpoint-outer"]).all()


def test_slot_code_meets_the_continuous_model():
    """Two picks: twice the span of x with the depot, and the depths with the shorter way round."""
    random, size = np.random.default_rng(1), (2, 400_000)
    draws = {
        "random": (random.uniform(-40, 40, size), random.uniform(0, 40, size)),
        "high": [stats.truncnorm(low, 2.5, scale=16).rvs(size, random) for low in (-2.5, 0)],
    }
    racks, no_racks = {}, {}
    for level, (x, y) in draws.items():
        across, depth = np.abs(x).sum(axis=0) + np.abs(x[0] - x[1]), y.sum(axis=0)
        racks[level] = np.mean(across + depth + np.minimum(depth, 80 - depth))
        no_racks[level] = np.mean(across + 2 * y.max(axis=0))
    run = study("slot-code", 40_000)
    savings = [100 * (1 - tours["high"] / tours["random"]) for tours in (racks, no_racks)]
    assert list(run.verdicts["ours"]) == pytest.approx(savings, abs=0.45)
    table = run.tables["slot-code-distance-per-pick"].set_index(["sequence", "picks"])
    for level, tour in racks.items():
        assert table.at[("with heuristic", 2), level] == pytest.approx(tour / 2, abs=0.3)
    gain = run.tables["slot-code-heuristic-saving"].set_index("picks")
    assert np.allclose(gain.loc[2], 0)
    assert (gain.loc[10] > gain.loc[6]).all()


def test_slotting_judges_only_the_test_that_no_data_can_change(everything):
    verdicts = everything[0].verdicts.query("study == 'slotting'")
    compared = verdicts[verdicts["verdict"] != "not comparable"]
    assert list(compared["cell"]) == ["Kruskal-Wallis p"] * 4
    assert np.allclose(compared["ours"], stats.chi2.sf(6, 6))
    assert verdicts["ours"].notna().all()
    assert verdicts["variant"].iloc[0] == "on generated data"


def test_a_slotting_saving_is_what_compare_finds(everything):
    """The current slotting has no zones, so `compare` walks the same tours."""
    site = retail.retail_warehouse(SHOP, 50, np.random.default_rng(1))
    before = pickstats.compare(site["layout"], site["orders"], site["stock"], routing="s-shape")
    table = everything[0].tables["slotting-linkages"].set_index("slotting")
    assert table.at["current", "distance"] == pytest.approx(before.results["distance"].mean())
    saving = 100 * (1 - table["distance"] / table.at["current", "distance"])
    normal = cells(everything[0], "Table 1", "on generated data").at["normal, saving", "ours"]
    assert saving["composite, single linkage"] == pytest.approx(normal)


def test_the_generated_warehouse_has_families_in_falling_order_of_weight():
    site = retail.retail_warehouse(SHOP, 300, np.random.default_rng(1))
    weights = site["stock"].merge(site["products"]).groupby("aisle")["weight"].median()
    assert stats.spearmanr(weights.index, weights).statistic < -0.95
    assert not site["stock"].duplicated(["aisle", "position", "side"]).any()
    assert site["orders"]["order"].nunique() == 300


def test_design_1_draws_normal_frequencies():
    codes = [f"P{number}" for number in range(2000)]
    counts = retail.gaussian_orders(codes, 500, 120_000, 1 / 3, np.random.default_rng(1))[
        "sku"
    ].value_counts()
    assert (counts.mean(), counts.std()) == pytest.approx((60, 20), abs=1.5)
    assert abs(counts.skew()) < 0.2


def test_a_part_of_a_simulation_is_that_of_the_whole():
    options = {"orders": 60, "seed": 2, "selection": "custom:gdm", "routing": ["s-shape", "return"]}
    options["weights"] = {"distance": 1, "demand_satisfaction": 1, "neighbours": 1}
    whole = pickstats.simulate(**options)
    pd.testing.assert_frame_equal(runs.simulated(**options), whole.results)
    times = whole.summary.query("measure == 'time'").drop(columns="fill_rate")
    pd.testing.assert_frame_equal(
        runs.summarised(["time"], **options), times.reset_index(drop=True)
    )
