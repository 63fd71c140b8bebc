import numpy as np
import pytest
from scipy import stats

from pickstats import Layout, analytic
from pickstats.simulation.generator import StockModel, generate
from pickstats.simulation.storage import STORAGES, Classes, slot_table

LAYOUT = Layout.from_dict({"aisles": 20, "positions": 25})
UNLIKELY = 1e-4


def lists_of(storage="random", locations=(4, 4), seed=7, **stock):
    table = slot_table(LAYOUT, storage, Classes())
    return generate(table, StockModel(**stock), 10, locations, 20, seed, range(20_000))


def uniformity(values, low, high):
    assert (values.min(), values.max()) == (low, high)
    return stats.chisquare(np.bincount(values.astype(int) - low)).pvalue


def test_classes_take_the_aisles_and_positions_of_dmytrow_2022():
    within = analytic.pick_probabilities(LAYOUT, "within-aisle").sum(axis=1)
    across = analytic.pick_probabilities(LAYOUT, "across-aisle").sum(axis=0)
    assert within == pytest.approx(np.repeat([0.8 / 4, 0.15 / 6, 0.05 / 10], [4, 6, 10]))
    assert across == pytest.approx(np.repeat([0.8 / 5, 0.15 / 8, 0.05 / 12], [5, 8, 12]))


def test_diagonal_and_perimeter_put_the_first_class_where_their_names_say():
    classes = {"space": [10, 90], "demand": [60, 40]}
    aisle, position = np.indices((20, 25))
    walk = 3 * aisle + position
    edge = np.minimum.reduce([aisle, 19 - aisle, position, 24 - position])
    for storage, key in (("diagonal", walk), ("perimeter", edge)):
        chance = analytic.pick_probabilities(LAYOUT, storage, classes=classes)
        first = chance > chance.mean()
        assert first.sum() == 50 and chance[first].sum() == pytest.approx(0.6)
        assert key[first].max() <= key[~first].min()


def test_normal_storage_falls_off_from_the_depot_with_its_sigma():
    layout = Layout.from_dict({"aisles": 5, "positions": 6, "depot": {"aisle": 3, "side": "rear"}})
    density = np.outer(
        stats.norm.pdf([-6, -3, 0, 3, 6], 0, 4), stats.norm.pdf(range(6, 0, -1), 0, 4)
    )
    assert analytic.pick_probabilities(layout, "normal:4") == pytest.approx(density / density.sum())


@pytest.mark.parametrize("storage", [*STORAGES[:-1], "normal:25"])
def test_slots_are_drawn_with_the_policys_probabilities(storage):
    stock = lists_of(storage, locations=(1, 1)).stock
    counts = np.bincount(stock.aisle * 25 + stock.y.astype(int) - 1, minlength=500)
    expected = analytic.pick_probabilities(LAYOUT, storage).ravel() * counts.sum()
    assert stats.chisquare(counts, expected).pvalue > UNLIKELY


def test_an_item_stays_in_one_class_and_takes_no_slot_twice():
    item_class = np.searchsorted([4, 10], lists_of("within-aisle").stock.aisle, "right").reshape(
        -1, 4
    )
    assert not np.ptp(item_class, axis=1).any()
    tiny = Layout.from_dict({"aisles": 3, "positions": 1})
    full = generate(slot_table(tiny, "random", Classes()), StockModel(), 2, (6, 6), 3, 1, range(50))
    assert (np.sort(full.stock.aisle.reshape(-1, 6)) == [0, 0, 1, 1, 2, 2]).all()


def test_counts_quantities_and_times_are_uniform_and_independent():
    lists = lists_of(locations=(1, 10), storage_time=(1, 30), neighbours="unrelated")
    stock = lists.stock
    assert uniformity(lists.end_row - lists.first_row, 1, 10) > UNLIKELY
    assert uniformity(stock.quantity, 1, 200) > UNLIKELY
    assert uniformity(stock.storage_time, 1, 30) > UNLIKELY
    draws = [
        stock.quantity,
        np.roll(stock.quantity, 1),
        stock.storage_time,
        stock.aisle,
        stock.neighbourhood,
    ]
    correlations = np.corrcoef(draws)[np.triu_indices(len(draws), 1)]
    assert np.abs(correlations).max() < 4 / np.sqrt(len(stock.y))


def splitmix(state, step):
    """Output number `step`, from 0, of SplitMix64 (Steele, Lea and Flood, 2014)."""
    z = (state + (step + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def test_draws_are_those_that_stored_studies_rely_on():
    """Plain integers give the same stock, across blocks and with many slots drawn twice."""
    assert splitmix(1234567, 0) == 6457827717110365317  # the reference implementation's first
    table = slot_table(Layout.from_dict({"aisles": 2, "positions": 3}), "random", Classes())
    orders, expected = range(10**9, 10**9 + 100), []
    for order in orders:
        for item in range(3):
            key = splitmix(splitmix(splitmix(5, 0), order), item)

            def below(limit, kind, counter, key=key):
                return int((splitmix(key, 16 * counter + kind) >> 11) / 2**53 * limit)

            slots = list(dict.fromkeys(below(12, 2, attempt) for attempt in range(80)))
            for place, slot in enumerate(slots[: 1 + below(9, 0, 0)]):
                expected.append((table.aisle[slot], table.y[slot], 1 + below(10**9, 3, place)))
    stock = generate(table, StockModel(quantity=(1, 10**9)), 3, (1, 9), 2, 5, orders).stock
    assert list(zip(stock.aisle, stock.y, stock.quantity, strict=True)) == expected


def test_neighbouring_seeds_share_nothing():
    one, other = (lists_of(seed=seed).stock.quantity for seed in (1, 2))
    for shift in (0, 40, -40):
        assert np.mean(one == np.roll(other, shift)) == pytest.approx(1 / 200, rel=0.1)


def test_full_boxes_in_the_papers_form():
    stock = lists_of(full_boxes="paper").stock
    assert not stock.boxed_quantity[stock.quantity < 100].any()
    boxes = stock.boxed_quantity[stock.quantity // 20 == 7] / 20
    assert stats.binomtest(np.count_nonzero(boxes), len(boxes)).pvalue > UNLIKELY
    assert uniformity(boxes[boxes > 0], 1, 7) > UNLIKELY


def test_full_boxes_in_the_packages_form():
    stock = lists_of(full_boxes="package").stock
    boxed = stock.boxed_quantity > 0
    assert (stock.boxed_quantity == stock.quantity // 20 * 20)[boxed].all()
    assert stats.binomtest(boxed.sum(), np.sum(stock.quantity >= 20)).pvalue > UNLIKELY
