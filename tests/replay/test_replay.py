"""The command: its clock, its supply, its answer and its files."""

import re

import numpy as np
import pandas as pd
import pytest

import pickstats
from pickstats.replaying import verdict
from pickstats.report.replay import days_chart
from pickstats.report.replay_answer import answer_of
from tests.replay.plain import DAY, at, warehouse

LAYOUT = {"aisles": 4, "positions": 10}
STUDY = {"layout": {"aisles": 6, "positions": 10}, "items": 3, "routing": "return"}


def orders_at(*dates, **columns):
    return pd.DataFrame(
        {"order": range(len(dates)), "sku": "A", "quantity": 1, "date": dates} | columns
    )


def one_bin(quantity=100, **columns):
    return pd.DataFrame({"sku": ["A"], "aisle": 4, "position": 10, "quantity": quantity} | columns)


def times(run, column):
    return run.results[column].dt.strftime("%a %H:%M").tolist()


def test_dates_alone_are_released_as_work_starts_and_days_off_are_skipped():
    orders = orders_at("2025-03-07", "2025-03-08")
    run = pickstats.replay(LAYOUT, orders, one_bin(), shift="22:00-06:00", days_off="sat,sun")
    assert times(run, "released") == ["Fri 22:00", "Sat 22:00"]
    assert times(run, "started") == ["Fri 22:00", "Mon 22:00"]
    assert not run.results["late"].any()


@pytest.mark.parametrize(
    ("wave", "released"),
    [
        ("2h", ["Mon 10:00", "Mon 10:00", "Mon 14:00"]),
        ("day", ["Tue 00:00"] * 3),
        (2, ["Mon 09:40", "Mon 09:40", "Mon 12:00"]),
    ],
)
def test_batches_are_released_when_their_wave_closes(wave, released):
    orders = orders_at("2025-03-03 08:10", "2025-03-03 09:40", "2025-03-03 12:00")
    run = pickstats.replay(
        LAYOUT, orders, one_bin(), batching="fifo", capacity="orders=4", wave=wave
    )
    assert times(run, "released") == released
    assert run.results["distance"].sum() == 38 * len(set(released))


def test_a_named_lot_is_kept_for_its_order_on_a_shared_tour():
    stock = pd.concat([one_bin(1, lot="L1", aisle=1), one_bin(1, lot="L2")])
    orders = orders_at("2025-03-03", "2025-03-03", "2025-03-04", lot=["", "L1", "L3"])
    receipts = pd.DataFrame({"sku": "A", "quantity": 1, "date": "2025-03-04", "lot": ["L4", "L3"]})
    options = {"selection": "nearest", "batching": "fifo", "capacity": "orders=2"}
    run = pickstats.replay(LAYOUT, orders, stock, receipts, **options)
    assert not run.results["shortage"].any()
    assert run.days["units_in_stock"].tolist() == [0, 1]


def test_expired_stock_is_written_off_and_blocked_stock_keeps_its_slot():
    stock = pd.DataFrame(
        {
            "sku": "A",
            "aisle": 1,
            "position": [1, 1, 2],
            "side": ["left", "right", "left"],
            "quantity": [5, 7, 11],
            "status": ["available", "blocked", "available"],
            "expires": ["2025-03-01", "2026-01-01", "2025-03-04"],
        }
    )
    receipts = pd.DataFrame({"sku": ["B", "C"], "quantity": 2, "date": "2025-03-03"})
    run = pickstats.replay(
        LAYOUT, orders_at("2025-03-03", "2025-03-04", "2025-03-05"), stock, receipts
    )
    assert run.days["expired_units"].tolist() == [5, 0, 9]
    assert not any("may not take stock" in notice for notice in run.notices)
    assert run.shortages[["order", "shortage"]].values.tolist() == [["2", 1]]
    assert run.days["fill_rate"].tolist() == [1, 1, 0]
    assert run.put_aways[["position", "side"]].values.tolist() == [[1, "left"], [2, "right"]]


def test_reordering_keeps_stock_up_and_does_not_see_the_future():
    orders = orders_at(*at(DAY * np.arange(90)), quantity=10)
    steady = pickstats.replay(LAYOUT, orders, one_bin(), lead_time=4)
    assert steady.ranking["fill_rate"].tolist() == [1]
    # On the sixth evening 40 are left, which is the demand until the delivery.
    assert steady.put_aways.iloc[0][["placed", "quantity"]].tolist() == [at(9 * DAY), 100]
    orders.loc[60:, "quantity"] = 500
    surge = pickstats.replay(LAYOUT, orders, one_bin(), lead_time=4)
    pd.testing.assert_frame_equal(steady.days[:60], surge.days[:60])
    assert surge.days["fill_rate"][60] < 1 == surge.days["fill_rate"][89]


def test_classes_put_fast_movers_near_and_the_seed_decides_the_draws():
    study = STUDY | {"storage": "diagonal", "selection": "nearest"}
    runs = [
        pickstats.replay(
            study=study, days=150, put_away="class-based,random", seed=seed, workers=workers
        )
        for seed, workers in ((1, 1), (1, 2), (2, 2))
    ]
    pd.testing.assert_frame_equal(runs[0].results, runs[1].results)
    assert not runs[0].put_aways.equals(runs[2].put_aways)
    moves = runs[0].put_aways
    fast = moves["sku"].isin(moves["sku"].value_counts().index[:3])
    walk = moves.groupby(["put_away", fast])["distance"].mean()
    assert walk["class-based", True] < 0.7 * min(walk["class-based", False], walk["random", True])


def test_the_fewest_pickers_are_enough_and_one_fewer_are_not():
    orders = orders_at(*["2025-03-03 08:00"] * 20, due="2025-03-03 08:05")
    # A tour takes 86 s, so a picker finishes three in time.
    run = pickstats.replay(LAYOUT, orders, one_bin(), pickers=[2, 30], on_time=0.9)
    assert run.staffing[["pickers", "on_time"]].values.tolist() == [[6, 0.9]]
    assert run.ranking["on_time"].tolist() == [0.3, 1]
    assert "6 pickers" in run.answer
    late = pickstats.replay(LAYOUT, orders.assign(due="2025-03-03 08:01"), one_bin(), on_time=0.9)
    assert "No number of pickers" in late.answer


def test_a_policy_that_works_less_by_filling_less_is_not_the_answer():
    stock = pd.concat(
        [one_bin(20, expires="2025-03-22"), one_bin(20, aisle=1, expires="2026-01-01")]
    )
    orders = orders_at(*at(DAY * np.arange(40)))
    run = pickstats.replay(
        LAYOUT, orders, stock, selection="fefo:strict,nearest:strict", reorder=False, warm_up=0
    )
    assert run.ranking["fill_rate"].tolist() == [1, 0.5]
    assert run.ranking["unbeaten"].all()
    assert run.ranking["score"].idxmax() == 1 and run.ranking["rank"].tolist() == [1, 2]
    assert run.answer.startswith("There is no reason yet to change: take the stock that expires")
    assert "by doing less: nearest:strict fills 50.0%" in run.answer
    assert "the stock runs down and none comes in, so these figures would not last" in run.answer


def test_a_baseline_that_works_less_by_filling_less_is_named_as_such():
    stock = pd.concat(
        [one_bin(20, expires="2025-03-22"), one_bin(20, aisle=1, expires="2026-01-01")]
    )
    orders = orders_at(*at(DAY * np.arange(40)))
    run = pickstats.replay(
        LAYOUT, orders, stock, selection="nearest:strict,fefo:strict", reorder=False
    )
    headline = answer_of(run)[0]
    assert "get less done than if they take the stock that expires first" in headline
    assert "fills 50.0% of demand against 100%" in headline and "Change nothing" not in headline


def test_a_warm_up_hides_neither_the_stocked_days_nor_a_shortage():
    orders = orders_at(*at(DAY * np.arange(56)))
    run = pickstats.replay(LAYOUT, orders, one_bin(14), reorder=False)
    assert (run.warm_up, run.ranking["fill_rate"][0]) == (0, 0.25)
    receipts = pd.DataFrame({"sku": ["A"], "quantity": 100, "date": at([7 * DAY])})
    run = pickstats.replay(LAYOUT, orders, one_bin(0), receipts, warm_up=14)
    assert "a warm-up of 14 days, in which 50.0% of demand is filled" in run.answer
    assert any("no receipt for the last 48 days" in notice for notice in run.notices)


def test_a_full_warehouse_is_named_as_the_cause():
    receipts = pd.DataFrame({"sku": "B", "quantity": 5, "date": at(DAY * np.arange(3))})
    stock = one_bin(aisle=1, position=1)
    orders = orders_at(*at(DAY * np.arange(3)))
    run = pickstats.replay({"aisles": 1, "positions": 1}, orders, stock, receipts)
    assert "10 units end at the dock" in run.answer
    assert any("3 receipts of products that are neither" in notice for notice in run.notices)


# A tour to the one bin takes 38 minutes, so a picker starts two in the hour of a shift.
SLOW = {"layout": LAYOUT | {"time": {"per_distance": 60, "per_pick": 0}}, "shift": "08:00-09:00"}


def test_too_few_pickers_are_not_the_least_work():
    orders = orders_at(*at(DAY * np.arange(28).repeat(4)))
    options = SLOW | {"orders": orders, "stock": one_bin(40), "put_away": "same-place"}
    run = pickstats.replay(**options, pickers="2,1", warm_up=0)
    assert run.ranking["put_away_hours"].idxmin() == 1
    assert run.answer.startswith("It takes 2 pickers to finish 95% of orders on time")
    assert "over the whole run: 100% with 2 pickers, 1.8% with 1 picker." in run.answer
    run = pickstats.replay(**options, pickers="1,2", warm_up=0, baseline="1")
    assert "1 picker ends with 56 orders waiting against 0" in run.answer


def test_pickers_who_cannot_keep_up_are_neither_first_nor_the_baseline():
    orders = orders_at(*at(DAY * np.arange(28).repeat(6)))
    options = SLOW | {"orders": orders, "stock": one_bin(1000), "due_within": 1000, "on_time": 0}
    run = pickstats.replay(**options, pickers="1,2,3,4")
    # Each starts two tours a day, so six orders need three, though none is ever late.
    assert run.ranking["understaffed"].tolist() == [True, True, False, False]
    assert run.ranking["rank"].tolist() == [4, 3, 1, 2]
    assert "With 3 pickers the work takes" in run.answer
    weighed = pickstats.replay(**options, pickers="1,3", rank_by="pickers=1")
    assert "first place goes to 1 picker. But that has too few pickers" in weighed.answer


def test_the_headline_says_what_to_do_and_the_names_come_after():
    options = {
        "study": STUDY,
        "days": 140,
        "orders_per_day": 10,
        "selection": "fifo",
        "warm_up": 35,
    }
    headline, names, *_ = answer_of(pickstats.replay(**options, routing="return,optimal"))
    assert headline.startswith("Walk the shortest route. Staff then have")
    assert "than if they go in and out of each aisle at the same end (95% interval" in headline
    assert names == "In the tables, that policy is optimal, and the baseline is return."
    kept = pickstats.replay(**options, routing="optimal,return")
    assert kept.answer.startswith("Change nothing: walk the shortest route.")


def test_a_warehouse_that_runs_down_gets_no_interval_however_steady_its_hours():
    random = np.random.default_rng(1)
    orders = orders_at(*at(DAY * np.arange(70).repeat(random.integers(1, 6, 70))))
    for units, settled in ((10**6, True), (300, False)):
        stock = pd.concat([one_bin(units, received=at([-DAY])), one_bin(units, aisle=1)])
        run = pickstats.replay(
            LAYOUT, orders, stock, selection="fifo:strict,nearest", reorder=False
        )
        work, age = (run.summary.set_index("measure").loc[m] for m in ("total_hours", "mean_age"))
        assert work["ci_low"].isna().all()
        assert work["saving_low"].notna().tolist() == [False, settled]
        assert age["ci_low"].isna().all() and ("95% interval" in run.answer) == settled


def test_a_saving_that_drifts_under_noise_gets_no_interval():
    noise = np.random.default_rng(1).normal(size=(70, 2))
    noise -= noise.reshape(5, 14, 2).mean(axis=1).repeat(14, axis=0)
    steady = pd.DataFrame(1.0, range(70), [*verdict.MEASURES, "units_short", "units_ordered"])
    kept = [steady.assign(hours=100 + noise[:, 0]), steady.assign(hours=95 + noise[:, 1])]
    for slope, note in ((0, ""), (0.01, "the saving drifts over the run")):
        kept[1]["hours"] += slope * np.arange(70)
        assert not pickstats.stats.batch_means(kept[1]["hours"], kept[0]["hours"], period=7).note
        row = list(verdict.summaries(kept, 0, 0.95, [{}, {}]))[1].iloc[0]
        assert row["note"] == note and np.isnan(row["saving_percent_low"]) == bool(note)


def test_stock_that_ages_under_one_policy_alone_withholds_its_saving():
    names = ["hours", "put_away_hours", "units_short", "units_ordered", "slots_used"]
    days = np.arange(70.0)
    usual = pd.DataFrame(1.0, range(70), names).assign(mean_age=20 + days / 10)
    for gap, parting in ((0 * days, False), (days.clip(max=14), False), (np.sqrt(days), True)):
        own = usual.assign(mean_age=usual["mean_age"] + gap)
        assert verdict.parting(own, usual, 35) == ("mean_age" if parting else None)


@pytest.mark.parametrize("receipt_day", [None, -2, 0, 2])
def test_fifo_takes_opening_stock_with_no_dates_before_any_delivery(receipt_day):
    receipts = None
    if receipt_day is not None:
        receipts = pd.DataFrame({"sku": ["A"], "quantity": 50, "date": at([receipt_day * DAY])})
    orders = orders_at(*at(DAY * np.arange(12)))
    run = pickstats.replay(LAYOUT, orders, one_bin(10), receipts, selection="fifo:strict", cover=20)
    assert run.results["distance"].tolist() == [38] * 10 + [2] * 2
    assert any("older than any delivery" in notice for notice in run.notices)


@pytest.mark.parametrize(("life", "filled"), [(0, 5), (2, 3)])
def test_shelf_life_holds_where_only_the_receipts_have_expiry_dates(life, filled):
    receipts = pd.DataFrame({"sku": ["A"], "quantity": 9, "date": at([DAY])})
    given = LAYOUT, orders_at(*at(DAY * np.arange(7))), one_bin(1)
    run = pickstats.replay(*given, receipts.assign(expires=at([4 * DAY])), min_shelf_life=life)
    assert run.days["fill_rate"].tolist() == [1] * filled + [0] * (7 - filled)
    assert run.days["expired_units"].sum() == 10 - filled
    with pytest.raises(pickstats.InputError, match="stock table or receipts with expiry"):
        pickstats.replay(*given, receipts, min_shelf_life=2)


def test_fefo_goes_by_the_receipts_where_only_they_have_expiry_dates():
    receipts = pd.DataFrame({"sku": "A", "quantity": [2, 3], "date": at([DAY, DAY])})
    given = LAYOUT, orders_at(*at(DAY * np.arange(7))), one_bin()
    dated = receipts.assign(expires=at([40 * DAY, 3 * DAY]))
    run = pickstats.replay(*given, dated, selection="fefo")
    assert run.results["distance"].tolist() == [38, 2, 2, 2, 2, 2, 38]
    assert not run.days["expired_units"].any()
    assert any("fefo takes it last" in notice for notice in run.notices)
    with pytest.raises(pickstats.InputError, match="time_to_expiry, which has no data"):
        pickstats.replay(*given, receipts, selection="fefo")
    with pytest.raises(pickstats.InputError, match="storage_time, which has no data"):
        pickstats.replay(*given, selection="fifo", reorder=False)


@pytest.mark.parametrize(
    ("days", "options", "reason"),
    [
        ([0, 1], {}, None),
        ([1, 0], {}, "not listed by date"),
        ([0, 1], {"days_off": "tue"}, "picked on another day"),
    ],
)
def test_a_notice_says_why_distances_are_not_those_of_compare(days, options, reason):
    stock = pd.concat([one_bin(1 + bool(options), aisle=1, expires=at([DAY])), one_bin()])
    given = LAYOUT, orders_at(*at(DAY * np.array(days))), stock
    run = pickstats.replay(*given, selection="nearest", reorder=False, **options)
    compared = pickstats.compare(*given, selection="nearest", routing="s-shape", deplete=True)
    same = run.results["distance"].tolist() == compared.results["distance"].tolist()
    said = [notice for notice in run.notices if "compare --deplete" in notice]
    assert same == (not said) == (reason is None) and all(reason in notice for notice in said)


def test_pickers_who_are_enough_only_until_the_orders_end_are_called_so():
    orders = orders_at(*at(DAY * np.arange(14).repeat(3)))
    run = pickstats.replay(orders=orders, stock=one_bin(), on_time=1, due_within=240, **SLOW)
    assert run.staffing["pickers"].tolist() == [1]
    assert "would not last: picking takes 1.90 hours a day, and they work 1.00" in run.answer


def test_a_part_of_the_run_with_put_away_but_no_orders_is_no_drift():
    orders = orders_at(*at(DAY * np.array([0, 1, 2, 3, 6, 7, 8, 9])), quantity=[1] * 4 + [9] * 4)
    receipts = pd.DataFrame({"sku": ["B"], "quantity": 1, "date": at([4 * DAY])})
    run = pickstats.replay(LAYOUT, orders, one_bin(), receipts)
    assert "hours a line" not in run.ranking["drifting"][0]


def test_weights_decide_the_ranks_and_a_short_run_gives_no_interval():
    options = {"study": STUDY, "selection": "fifo:strict,nearest:strict", "orders_per_day": 4}
    for measure in ("mean_age", "total_hours"):
        table = pickstats.replay(**options, days=60, rank_by={measure: 1}).ranking
        assert table["rank"].idxmin() == table[measure].idxmin() == (measure == "total_hours")
    short = pickstats.replay(**options, days=10)
    assert short.summary[["ci_low", "saving_low"]].isna().all(axis=None)
    assert "Whether that lasts is not known" in short.answer


def test_carts_that_wait_for_midnight_and_are_late_are_not_ordered():
    came = (DAY * np.arange(70)[:, None] + 9 * 3600 + 60 * np.arange(4)).ravel()
    orders = orders_at(*at(came), due=at(came + 4 * 3600))
    options = {"batching": "single,fifo", "capacity": "orders=4", "warm_up": 0}
    given = LAYOUT, orders, one_bin(10**6)
    headline, *rest = answer_of(pickstats.replay(*given, **options, rank_by="hours=1"))
    assert headline.startswith("There is no reason yet to change: pick one order a tour.")
    assert "(a wave a day)" in headline and "0% of orders on time against 100%" in headline
    assert "15.0 hours on average for their wave to close at midnight. Try" in " ".join(rest)
    assert "first place goes to fifo. But it finishes 0% of orders on time" in " ".join(rest)
    hourly = pickstats.replay(*given, **options, wave="1h").answer
    assert hourly.startswith("Fill carts") and "--wave" not in hourly
    # This wave closes as the shift ends, and the first place has fewer pickers than the baseline.
    options |= {"wave": "1h", "shift": "8-10", "pickers": "2,1", "rank_by": "hours=9,pickers=1"}
    overnight = pickstats.replay(*given, **options).answer
    assert "Try a shorter --wave." in overnight
    assert "goes to fifo / 1 picker. But it finishes 0% of orders on time" in overnight


@pytest.mark.parametrize(("spoiled", "wasteful"), [(50, True), (1, False)])
def test_write_offs_earn_no_credit(spoiled, wasteful):
    far = one_bin(spoiled, received=at([-900 * DAY]), expires=at([20 * DAY]))
    near = one_bin(2000, aisle=1, received=at([-DAY]), expires=at([900 * DAY]))
    orders = orders_at(*at(DAY * np.arange(40)), quantity=10)
    given = LAYOUT, orders, pd.concat([far, near])
    run = pickstats.replay(*given, selection="fefo:strict,nearest:strict", reorder=False)
    assert run.ranking["expired_units"].tolist() == [0, spoiled / 40]
    assert run.ranking["wasteful"].tolist() == [False, wasteful]
    assert ("writes off 1.25 units a day against 0" in answer_of(run)[0]) == wasteful
    assert run.ranking["rank"][0] == 1 or not wasteful
    turned = pickstats.replay(*given, selection="nearest:strict,fefo:strict", reorder=False)
    assert ("But staff then get less done" in answer_of(turned)[0]) == wasteful


def test_a_policy_with_a_few_more_write_offs_is_not_praised_for_fresher_stock():
    dates = {
        "received": at(-DAY * np.array([1, 500, 1])),
        "expires": at(DAY * np.array([1, 900, 99])),
    }
    stock = pd.concat(
        [one_bin(2), one_bin(2000, aisle=1), one_bin(2000, aisle=3)], ignore_index=True
    )
    orders = orders_at(*at(DAY * np.arange(40)), quantity=10)
    run = pickstats.replay(
        LAYOUT, orders, stock.assign(**dates), selection="fefo:strict,nearest:strict", reorder=False
    )
    assert run.ranking["mean_age"][1] < 0.95 * run.ranking["mean_age"][0]
    assert "more write-offs" in run.answer and "fresher" not in run.answer


def test_the_defaults_that_an_answer_rests_on_are_named():
    stock = pd.concat([one_bin(received=at([-9 * DAY])), one_bin(aisle=1, received=at([-DAY]))])
    given = orders_at("2025-03-03"), stock
    run = pickstats.replay(LAYOUT | {"unit": "ft"}, *given, pickers=1)
    assert run.cells["selection"].tolist() == ["fifo"]
    assert "Staff take the oldest stock first (fifo); --selection changes that." in run.answer
    assert "rest on 2 s for each ft walked, which is the default, and 10 s a pick" in run.answer
    assert "on time (within 24 hours), working at all hours; give --shift." in run.answer
    assert any("A pick takes 10 s" in notice for notice in run.notices)
    told = pickstats.replay(SLOW["layout"], *given, pickers=1, shift="8-16", selection="nearest")
    assert not re.search("default|--shift|--selection", told.answer)
    bare = pickstats.replay(LAYOUT, *given, reorder=False)
    same = pickstats.compare(LAYOUT, *given, routing="s-shape", deplete=True)
    assert bare.results["distance"].tolist() == same.results["distance"].tolist()
    assert "(benchmark); --selection changes that" in bare.answer


def test_undated_receipts_of_a_perishable_product_keep_as_long_as_its_stock():
    stock = one_bin(1, received=at([-2 * DAY]), expires=at([3 * DAY]))
    receipts = pd.DataFrame({"sku": ["A", "B"], "quantity": 20, "date": at([DAY, DAY])})
    run = pickstats.replay(LAYOUT, orders_at(*at(DAY * np.arange(9))), stock, receipts)
    # Five days from the second day: six units are picked by then.
    assert run.days["expired_units"].tolist() == [0] * 7 + [14, 0]
    assert any("no expiry date for 1 receipt of" in notice for notice in run.notices)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"pickers": "1,2", "on_time": 0}, "the pickers fall behind"),
        ({"reorder": False}, "the stock runs down and none comes in"),
    ],
)
def test_no_more_days_are_asked_for_where_none_would_help(options, reason):
    stock = pd.concat([one_bin(40, received=at([-9 * DAY])), one_bin(40, position=9)])
    orders = orders_at(*at(DAY * np.arange(10).repeat(8)))
    run = pickstats.replay(
        **SLOW, orders=orders, stock=stock, selection="fifo:strict,nearest", warm_up=0, **options
    )
    work = run.summary.query("measure == 'total_hours'")
    assert set(work["note"]) == {reason} and work["days_needed"].isna().all()
    assert reason in run.answer and not re.search("more day|waiting (up|down)", run.answer)
    assert any("least urgent: 1 row." in notice for notice in run.notices)
    if "pickers" in options:
        assert run.regimes[run.baseline].pickers == 2
        assert re.search("on time over the whole run under (fifo:strict|nearest):", run.answer)


def test_pickers_who_keep_up_but_are_late_are_not_said_to_fall_behind():
    orders = orders_at(*["2025-03-03 08:00"] * 20, due="2025-03-03 08:05")
    run = pickstats.replay(LAYOUT, orders, one_bin(), pickers=[2, 30])
    said = " ".join([run.answer, *run.notices])
    assert "keep up" not in said and said.count("fewer orders on time") == 2


def test_a_gap_that_has_not_settled_is_named(monkeypatch):
    monkeypatch.setattr(verdict, "parting", lambda own, usual, _: own is not usual and "mean_age")
    orders = orders_at(*at(DAY * np.arange(3)))
    stock = pd.concat([one_bin(received=at([-9 * DAY])), one_bin(aisle=1, received=at([-DAY]))])
    run = pickstats.replay(LAYOUT, orders, stock, selection="fifo:strict,nearest:strict")
    assert "its gap to the baseline in age of stock still moves" in run.answer


def test_only_a_policy_that_is_nowhere_better_is_beaten():
    means = pd.DataFrame(1.0, range(4), verdict.MEASURES)
    means["hours"], means["fill_rate"] = [1, 1, 2, 2], [0.9, 0.9, 0.9, 0.95]
    assert verdict.unbeaten(means).tolist() == [True, True, False, True]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"orders": orders_at("2025-03-03").drop(columns="date")}, "has no dates"),
        ({"orders": orders_at("1925-03-03", "2025-03-03")}, "no order between 1925-03-03 and"),
        ({"stock": one_bin().drop(columns="quantity")}, "cannot run down"),
        ({"stock": None}, "needs --layout, --orders and --stock"),
        ({"selection": "given"}, "cannot be replayed"),
        ({"shift": "8 to 4"}, "shift must look like"),
        ({"pickers": "0"}, "pickers must be"),
        ({"pickers": 2.5}, "pickers must be"),
        ({"put_away": "closest"}, "Did you mean 'closest-open'"),
        ({"rank_by": "hours"}, "Cannot rank by"),
        ({"on_time": 95}, "on_time must be"),
        ({"study": STUDY}, "brings its own layout"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(pickstats.InputError, match=message):
        pickstats.replay(
            **{"layout": LAYOUT, "orders": orders_at("2025-03-03"), "stock": one_bin()} | change
        )


def test_the_command_writes_its_tables_and_report(cli, tmp_path):
    tables = warehouse(1)
    (tmp_path / "layout.toml").write_text("aisles = 3\npositions = 5\n")
    flags = ["--layout", tmp_path / "layout.toml", "--out", tmp_path / "out"]
    for name in ("orders", "stock", "receipts"):
        tables[name].to_csv(tmp_path / f"{name}.csv", index=False)
        flags += [f"--{name}", tmp_path / f"{name}.csv"]
    done = cli("replay", *flags, "--selection", "fifo,nearest", "--pickers", "1,2")
    said = " ".join(done.stdout.split())
    assert done.exit_code == 0 and "hours a day" in said
    assert not re.search(r": [\d.]+ hours a", said), "The hours needed would read as hours saved."
    results = pd.read_csv(tmp_path / "out" / "results.csv", parse_dates=["released", "started"])
    assert len(results) == 4 * 150
    assert ((results["started"] - results["released"]).dt.total_seconds() == results["wait"]).all()
    assert len(pd.read_csv(tmp_path / "out" / "days.csv")) == 4 * 12
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "block each other" in page and not re.search(r">\w+_\w+</th>", page)


def test_the_fill_rate_axis_stops_at_all():
    run = pickstats.replay(LAYOUT, orders_at(*at(DAY * np.arange(3))), one_bin())
    assert 100 <= days_chart(run, [0], 1).axes[2].get_ylim()[1] < 100.1


def test_the_headline_warns_unless_the_real_carts_are_the_baseline():
    orders = orders_at(*["2025-03-03"] * 12, sku=list("AB") * 6, batch=np.arange(12) // 4)
    stock = pd.concat([one_bin(), one_bin().assign(sku="B", aisle=2)])
    for batching, warned in ((None, True), ("single,given", True), ("given,single", False)):
        headline = answer_of(pickstats.replay(LAYOUT, orders, stock, batching=batching))[0]
        assert ("not for today's tours" in headline) == warned
