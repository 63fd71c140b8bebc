"""How often a 95% interval is given, and how often one is given that misses the truth.

Run as `python benchmarks/interval_coverage.py [SAMPLES [TEXT [SEED]]]`, for the cases with TEXT in
their name. The tables of docs/statistics.md come from 2,000 samples a cell. Each case draws the
walk of a baseline and of a policy. The file is not named coverage.py, which would hide from numba
the package of that name.
"""

import sys
import zlib

import numpy as np
import pandas as pd
from harness import SHARED, show, skip
from scipy.signal import lfilter

import pickstats
from pickstats import stats
from pickstats.engine import Policy, evaluate
from pickstats.selection.strategies import selections_from
from pickstats.stats.units import Units, pooled
from pickstats.warehouse.picklists import PickLists, Stock

SAMPLES = int(sys.argv[1]) if len(sys.argv) > 1 else 100
ONLY = sys.argv[2] if len(sys.argv) > 2 else ""
SEED = int(sys.argv[3]) if len(sys.argv) > 3 else 2026  # The method was settled with seed 0.
ORDERS = (10, 30, 50, 100, 400, 1000, 5000)
DAYS = (10, 16, 30, 60, 120, 365)
BASE = 100.0
FLOOR = pickstats.Layout.from_dict({"aisles": 10, "positions": 20})
POLICIES = [
    Policy(one, "s-shape") for one in selections_from("fifo:strict,nearest:strict", None, {})
]


def walks(random, saved, units=None):
    """Return walks that differ by `saved`, the policy's being longer when the saving is greater."""
    policy = random.gamma(4, BASE / 4, len(saved)) + np.abs(saved)
    return np.array([policy + saved, policy]), units


def independent(draw, share=1.0):
    return lambda random, n: walks(random, draw(random, n) * (random.random(n) < share))


def clustered(days, effect, uneven=0.5, share=1.0):
    """Each day scales its orders' savings by its own effect, and days differ in size."""

    def case(random, n):
        sizes = random.lognormal(0, uneven, days)
        day = random.choice(days, n, p=sizes / sizes.sum())
        saved = effect(random, days)[day] * random.exponential(5, n) * (random.random(n) < share)
        return walks(random, saved, np.unique(day, return_inverse=True)[1])

    return case


def batching(days):
    """Carts save about 70%, and a little more on a busy day."""

    def case(random, n):
        sizes = random.lognormal(0, 0.45, days)
        day = random.choice(days, n, p=sizes / sizes.sum())
        alone = random.gamma(4, BASE / 4, n) * random.lognormal(0, 0.1, days)[day]
        kept = 0.3 * sizes**-0.15 * random.lognormal(0, 0.08, days)
        return np.array([alone, alone * kept[day]]), np.unique(day, return_inverse=True)[1]

    return case


def running_down(random, n):
    """One stock, from which each sample draws other orders: what `--deplete` asks about."""
    fixed = np.random.default_rng(0)
    demand = 1 / np.arange(1, 201)
    sku = random.choice(200, n, p=demand / demand.sum())
    taken = pd.Series(random.geometric(0.4, n)).groupby(sku).cumsum().to_numpy()
    near = taken <= fixed.integers(1, 40, 200)[sku]
    saved = fixed.exponential(10, 200)[sku] * np.where(near, 1, -0.5)
    return walks(random, saved, pooled(np.arange(n)))


def depleted(random, n):
    """The engine itself, on one stock of 200 products in three places, each with a share of it."""
    fixed = np.random.default_rng(0)
    demand = 1 / np.arange(10, 210)
    demand /= demand.sum()
    held = np.ceil(fixed.uniform(0.1, 1, 600) * 9 * n * demand.repeat(3))
    aisle, y = fixed.integers(10, size=600, dtype=np.int32), fixed.integers(1, 21, 600) * 1.0
    stock = Stock(aisle, y, held, fixed.uniform(1, 30, 600), np.empty(0), np.empty(0))
    sku = (random.choice(200, (n, 1), p=demand) + np.array([0, 7, 20])).ravel() % 200
    lists = PickLists(
        3 * np.arange(n + 1), random.geometric(0.4, 3 * n) * 1.0, 3 * sku, 3 * sku + 3, stock
    )
    return evaluate(FLOOR, lists, POLICIES, deplete=True).measures["distance"], pooled(np.arange(n))


def drifting(random, n):
    """Orders come in spells: each saving keeps 0.8 of the last one's luck."""
    return walks(random, 3 + correlated(random, n, 0.8) * 5, pooled(np.arange(n)))


def correlated(random, n, keep):
    """Return a steady series with a variance of 1, whose values keep a share of the last."""
    shocks = random.normal(0, np.sqrt(1 - keep**2), n)
    return lfilter([1], [1, -keep], shocks, zi=[keep * random.normal()])[0]


def real_cases():
    folder = SHARED / "data" / "order-lines"
    if not folder.exists():
        skip("real orders", f"{folder} is absent")
        return {}
    results = pickstats.compare(
        folder / "layout.toml",
        folder / "df_lines.csv",
        columns="order=OrderNumber,sku=SKU,quantity=PCS,aisle=Alley_Number,position=Cellule",
        routing="s-shape,return,largest-gap,optimal",
    ).results
    table = results.pivot(index="order", columns="routing", values="distance")
    dates = pd.read_csv(folder / "df_lines.csv").groupby("OrderNumber")["DATE"].first()
    days = pd.factorize(dates[table.index.astype(int)])[0]

    def sampled(rule, dated):
        values = table[["s-shape", rule]].to_numpy().T

        def case(random, n):
            chosen = random.integers(len(days), size=n)
            units = np.unique(days[chosen], return_inverse=True)[1] if dated else None
            return values[:, chosen], units

        return case

    return {
        "Real orders, optimal": sampled("optimal", False),
        "Real orders, optimal, by day": sampled("optimal", True),
        "Real orders, return": sampled("return", False),
        "Real orders, largest gap": sampled("largest-gap", False),
    }


CASES = {
    "Normal": independent(lambda r, n: r.normal(3, 10, n)),
    "Exponential": independent(lambda r, n: r.exponential(5, n)),
    "Lognormal, σ = 1": independent(lambda r, n: r.lognormal(1, 1, n)),
    "Lognormal, σ = 1.5, a loss": independent(lambda r, n: -r.lognormal(0, 1.5, n)),
    "Lognormal, σ = 2": independent(lambda r, n: r.lognormal(0, 2, n)),
    "Pareto, shape 2.5": independent(lambda r, n: 5 * r.pareto(2.5, n)),
    "90% zero, else exponential": independent(lambda r, n: r.exponential(20, n), 0.1),
    "98% zero, else lognormal": independent(lambda r, n: r.lognormal(3, 1, n), 0.02),
    "97% save 18, else 0": independent(lambda r, n: np.full(n, 18.0), 0.97),
    "3 days": clustered(3, lambda r, n: r.normal(1, 0.5, n)),
    "5 days": clustered(5, lambda r, n: r.normal(1, 0.5, n)),
    "8 days, skewed": clustered(8, lambda r, n: r.exponential(1, n)),
    "12 days, lognormal, σ = 1": clustered(12, lambda r, n: r.lognormal(0, 1, n)),
    "16 days, 90% zero": clustered(16, lambda r, n: r.lognormal(0, 0.5, n), share=0.1),
    "20 days, half without a saving": clustered(20, lambda r, n: r.random(n) < 0.5),
    "40 days, very uneven": clustered(40, lambda r, n: r.normal(1, 0.5, n), uneven=1.2),
    "5 days, 70% saved": batching(5),
    "16 days, 70% saved": batching(16),
    "Stock runs down": running_down,
    "Stock runs down, in the engine": depleted,
    "Orders in spells": drifting,
}
# What the method does not withstand.
BEYOND = {
    "Noise, and 2% far out": independent(
        lambda r, n: r.normal(0, 1, n) + 50 * (r.random(n) < 0.02)
    ),
    "10 days, 15% of days far out": clustered(10, lambda r, n: 1 + 3 * (r.random(n) < 0.15)),
}
WEEK = np.array([1.6, 1.3, 1.2, 1.4, 1.5, 0, 0])
SERIES = {
    "Independent": lambda r, n: 10 + r.normal(0, 1, n),
    "Correlation 0.5": lambda r, n: 10 + correlated(r, n, 0.5),
    "Correlation 0.8": lambda r, n: 10 + correlated(r, n, 0.8),
    "Correlation 0.95": lambda r, n: 10 + correlated(r, n, 0.95),
    "Correlation 0.6, lognormal": lambda r, n: 10 * np.exp(0.7 * correlated(r, n, 0.6) - 0.245),
    "Correlation 0.8 under noise": lambda r, n: 10 + correlated(r, n, 0.8) + r.normal(0, 1, n),
    "Correlation 0.5, weekly": lambda r, n: np.resize(WEEK, n) * (10 + 2 * correlated(r, n, 0.5)),
    "Correlation 0.5, warming up": lambda r, n: (
        10 + correlated(r, n, 0.5) + 6 * np.exp(-np.arange(n) / 5)
    ),
    "Correlation 0.7, paired": lambda r, n: 10 + correlated(r, n, 0.7),
}


def seeded(name, size):
    return np.random.default_rng([zlib.crc32(name.encode()), size, SEED])


def savings(name, case, n):
    """Return the shares of samples that get an interval, and that get one that misses.

    The truth is the mean of many further samples. The worse of amount and percentage counts.
    """
    random, ends = seeded(name, n), []
    for _ in range(SAMPLES):
        values, numbers = case(random, n)
        units = Units(2, "order" if numbers is None else "day")
        units.add(values, numbers)
        if not units.lacks(0)[1].reason:
            found = units.saving(0, 0.95)
            ends.append([[found.low, found.percent_low], [found.high, found.percent_high]])
    if not ends:
        return 0.0, 0.0
    further = max(SAMPLES, 200_000 // n)
    base, policy = np.mean([case(random, n)[0].mean(axis=1) for _ in range(further)], axis=0)
    low, high = np.transpose(ends, (1, 0, 2, 3))[..., 1]
    truth = [base - policy, 100 * (1 - policy / base)]
    return len(ends) / SAMPLES, ((truth < low) | (truth > high)).sum(axis=0).max() / SAMPLES


def series(name, draw, n):
    """Do the same for a daily series whose steady mean is 10, cut as a replay cuts it."""
    random, given, missed = seeded(name, n), 0, 0
    period = 7 if "weekly" in name else 1
    for _ in range(SAMPLES):
        values = draw(random, n)
        if "warming" in name:
            values = values[stats.warm_up(values) :]
        if "paired" in name:
            shared = 100 + 20 * correlated(random, n, 0.9)
            found = stats.batch_means(shared, shared + values)
        else:
            found = stats.batch_means(values, period=period)
        given += not found.note
        missed += found.low > 10 or found.high < 10
    return given / SAMPLES, missed / SAMPLES


def table(title, cases, sizes, measure):
    """Print a row for each case, and return the cells."""
    print(f"\n| {title} | {' | '.join(f'{size:,}' for size in sizes)} |")
    print("|---" * (len(sizes) + 1) + "|")
    cells = {}
    for name, case in cases.items():
        if ONLY not in name:
            continue
        cells |= {(name, size): measure(name, case, size) for size in sizes}
        row = [cells[name, size] for size in sizes]
        texts = [f"{100 * miss:.1f} ({100 * given:.0f})" if given else "–" for given, miss in row]
        print(f"| {name} | {' | '.join(texts)} |", flush=True)
    return cells


if __name__ == "__main__":
    real = real_cases()
    cells = table("Orders", real | CASES, ORDERS, savings)
    daily = table("Days", SERIES, DAYS, series)
    table("Orders", BEYOND, ORDERS, savings)
    print(f"\nA cell whose true share is 5% has a standard error of {21.8 / SAMPLES**0.5:.1f}%.")
    target = 7 if SAMPLES >= 2000 else None  # Fewer samples are too noisy to judge by.
    for label, found in (("savings", cells), ("daily series", daily)):
        worst = 100 * max((miss for _, miss in found.values()), default=np.nan)
        if found:
            show(f"{label}: most samples with an interval that misses", worst, "%", at_most=target)
    for name in filter(lambda name: ONLY in name, real):
        show(f"{name}: samples of 400 with an interval", 100 * cells[name, 400][0], "%")
