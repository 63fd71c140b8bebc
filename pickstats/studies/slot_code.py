"""Fumi, Scarabotti and Schiraldi (2013): the travel saved by storing fast movers near the depot."""

from collections.abc import Iterable, Mapping
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pickstats.studies.assumptions import CHANCE, Assumption, Settings
from pickstats.studies.chapter import Chapter, Chart, Exhibit
from pickstats.studies.claims import Claim, claim_table, direction, size
from pickstats.studies.published import read_paper
from pickstats.studies.runs import summarised
from pickstats.studies.sampling import difference, mean_of, percent_change, saved
from pickstats.studies.verdicts import AS_DESCRIBED, Estimate, Reading, judge

PAPER = read_paper("slot-code")
PAPER_ORDERS, ORDERS = 100_000, 30_000
# For the verdict, our own sampling error should be small beside the paper's.
JUDGED_ORDERS = 500_000
PICKS = (2, 6, 10)
LEVELS = ("random", "low", "medium", "high", "medium as printed")
ROUTINGS = {"without heuristic": "as-listed", "with heuristic": "left-to-right"}
NO_RACKS = "legs that ignore the racks"
_SPREAD = (2, 1_000)
ASSUMPTIONS = {
    "width": Assumption(80, (10, 200), "Metres along the side with the depot"),
    "depth": Assumption(40, (5, 100), "Metres along an aisle"),
    "depot_share": Assumption(0.5, CHANCE, "The share of the width to the left of the depot"),
    "low": Assumption(26.6, _SPREAD, "The standard deviation at low concentration"),
    "medium": Assumption(20.0, _SPREAD, "At medium concentration; the paper prints 30"),
    "high": Assumption(16.0, _SPREAD, "At high concentration"),
}

Assumed = Mapping[str, Any]


def run(settings: Settings) -> Chapter:
    """Run every list length and level of concentration, and judge the one figure in the text."""
    orders, assumed = settings.orders or ORDERS, settings.assumed(ASSUMPTIONS)
    summary = _simulate(assumed, orders, settings.seed, 1, PICKS, LEVELS, ROUTINGS)
    savings = {
        AS_DESCRIBED: _two_picks(assumed, settings, blocks=1).because(
            "In the stated model a picker changes aisles by the front or the rear. Plain "
            "Manhattan legs, the other variant, come nearer."
        ),
        # With a cross aisle every metre, a leg is as long as the Manhattan distance.
        NO_RACKS: _two_picks(assumed, settings, blocks=assumed["depth"]),
    }
    cells = judge(PAPER, {name: _always(saving) for name, saving in savings.items()})
    text = "High concentration saves 36.4% on two picks (saving, %)"
    claims = {name: [size(text, cells.at[0, "printed"], ours)] for name, ours in savings.items()}
    claims[AS_DESCRIBED] += _directions(summary)
    table = _table(summary)
    return Chapter(
        PAPER.name,
        "Storing fast movers near the depot",
        PAPER.citation,
        claim_table(PAPER.name, claims),
        f"The paper's text gives one result: a saving of {cells.at[0, 'printed']} on two picks at "
        f"the highest concentration. The stated model gives {savings[AS_DESCRIBED].value:.1f}%, "
        f"and Manhattan legs that ignore the racks give {savings[NO_RACKS].value:.1f}%.",
        [
            "Picks fall on a floor of 80 by 40 m, evenly or normally about a depot at "
            "the middle of a long side. The heuristic visits them from left to right; without it "
            f"they are visited as drawn. Each cell has {orders:,} tours, on a grid fine enough to "
            "stand for the paper's continuous floor.",
            "The low, medium and high concentrations have standard deviations of 26.6, 20 and "
            "16 m. The paper prints 30 for the medium one, which would be less concentrated than "
            "the low one, so both are run. The copy of the paper that we read lacks the numbers "
            "of its tables and figures. They are redrawn here, but can have no verdicts.",
            "The paper discards “a high percentage” of its runs for picks outside the walls. We "
            "take it to draw both coordinates from a whole normal distribution, which discards "
            "three runs in four at high concentration, and count the standard error on the rest.",
        ],
        PAPER.titles,
        cells,
        _exhibits(table),
    )


def _floor(assumed: Assumed, blocks: int) -> dict[str, Any]:
    """Return aisles 10 cm apart, so that two picks seldom share one, and positions 50 cm apart."""
    return {
        "aisle_x": np.arange(0.05, assumed["width"], 0.1),
        "position_y": np.arange(0.25, assumed["depth"], 0.5),
        "cross_aisle_y": np.linspace(0, assumed["depth"], blocks + 1),
        "depot": {"x": assumed["width"] * assumed["depot_share"]},
        "unit": "m",
    }


def _simulate(
    assumed: Assumed,
    orders: int,
    seed: int,
    blocks: int,
    picks: Iterable[int],
    levels: Iterable[str],
    sequences: Iterable[str],
) -> pd.DataFrame:
    """Return the summary of the distance, by number of picks, sequence and concentration."""
    storages = {n: n if n == "random" else f"normal:{assumed.get(n, 30.0)}" for n in levels}
    summary = summarised(
        ["distance"],
        orders=orders,
        seed=seed,
        layout=_floor(assumed, blocks),
        items=picks,
        locations="dedicated",
        selection="quantity-adjustment:topsis",
        storage=storages.values(),
        routing=[ROUTINGS[name] for name in sequences],
    )
    rows = summary.set_index(["items", "routing", "storage"])
    names = ["picks", "sequence", "concentration"]
    cells = [(n, rule, level) for n, level, rule in product(picks, storages, sequences)]
    rows = rows.loc[[(n, ROUTINGS[rule], storages[level]) for n, rule, level in cells]]
    return rows.set_axis(pd.MultiIndex.from_tuples(cells, names=names))


def _two_picks(assumed: Assumed, settings: Settings, blocks: int) -> Estimate:
    """Estimate the paper's saving. Of its runs, it keeps those with both picks inside the walls."""
    orders, cell = settings.orders or JUDGED_ORDERS, (2, "with heuristic")
    summary = _simulate(assumed, orders, settings.seed, blocks, [2], ["random", "high"], cell[1:])
    left = assumed["width"] * assumed["depot_share"]
    walls = np.array([[-left, assumed["width"] - left], [0, assumed["depth"]]])
    kept = PAPER_ORDERS * np.diff(special.ndtr(walls / assumed["high"])).prod() ** 2
    high = mean_of(summary.loc[*cell, "high"], kept)
    ours = saved(percent_change(high, mean_of(summary.loc[*cell, "random"], PAPER_ORDERS)))
    return ours._replace(note=f"Inside the walls, the paper keeps about {kept:,.0f} of its runs.")


def _saving(summary: pd.DataFrame, picks: int, sequence: str, level: str) -> Estimate:
    return _between(summary, (picks, sequence, level), (picks, sequence, "random"))


def _between(summary: pd.DataFrame, new: tuple, old: tuple) -> Estimate:
    return saved(percent_change(mean_of(summary.loc[new]), mean_of(summary.loc[old])))


def _directions(summary: pd.DataFrame) -> list[Claim]:
    """Judge what the text says of its tables and figures, whose numbers we lack."""
    (without, with_), levels, longer = ROUTINGS, LEVELS[:4], PICKS[1:]

    def heuristic(picks: int, level: str) -> Estimate:
        return _between(summary, (picks, with_, level), (picks, without, level))

    steps = {
        f"{more} against {less}, {n} picks {rule}": _between(
            summary, (n, rule, more), (n, rule, less)
        )
        for (less, more), n, rule in product(pairwise(levels), PICKS, ROUTINGS)
    }
    growth = {
        f"{more} against {fewer} picks, {level}": difference(
            heuristic(more, level), heuristic(fewer, level)
        )
        for (fewer, more), level in product(pairwise(PICKS), levels)
    }
    overlap = {
        f"{n} picks, {level}": difference(*(_saving(summary, n, rule, level) for rule in ROUTINGS))
        for n, level in product(longer, levels[1:])
    }
    return [
        direction("Each step of concentration shortens the tours (least saving, %)", [], steps),
        direction("The heuristic saves more on longer lists (least gain, points)", [], growth),
        direction(
            "The heuristic leaves less for slotting to save (least gap, points)", [], overlap
        ),
    ]


def _always(estimate: Estimate) -> Reading:
    return lambda figure: estimate


def _table(summary: pd.DataFrame) -> pd.DataFrame:
    table = summary.index.to_frame(index=False)
    table["distance_per_pick"] = summary["mean"].to_numpy() / table["picks"]
    table["saving_percent"] = [_saving(summary, *levels).value for levels in summary.index]
    return table


def _exhibits(table: pd.DataFrame) -> list[Exhibit]:
    wide = table.pivot(index=["sequence", "picks"], columns="concentration")
    distance, saving = (wide[name][list(LEVELS)] for name in table.columns[-2:])
    gain = 100 * (1 - distance.loc["with heuristic"] / distance.loc["without heuristic"])
    drawn = table[table["concentration"] != "medium as printed"]
    most = PICKS[-1]
    return [
        Exhibit(
            "distance-per-pick",
            "Table 2, Figures 4 and 5: the distance for each pick",
            f"In random storage and with the heuristic, a pick costs "
            f"{distance.at[('with heuristic', 2), 'random']:.1f} m on a list of 2, and "
            f"{distance.at[('with heuristic', most), 'random']:.1f} m on a list of {most}.",
            distance.reset_index(),
            "Mean metres for each pick.",
            Chart(
                "grouped",
                (
                    drawn,
                    ("sequence", "picks", "concentration", "distance_per_pick"),
                    "Metres for each pick",
                ),
            ),
        ),
        Exhibit(
            "heuristic-saving",
            "Table 3: what the heuristic saves",
            f"On {most} picks it saves {gain.at[most, 'random']:.1f}% in random storage, and "
            f"{gain.at[most, 'high']:.1f}% at the highest concentration. Two picks make the same "
            "tour in either order.",
            gain.reset_index(),
            "The distance saved by going from left to right, in percent.",
        ),
        Exhibit(
            "concentration-saving",
            "Figures 6 to 8: what concentration saves",
            f"On {most} picks the highest concentration saves "
            f"{saving.at[('without heuristic', most), 'high']:.1f}% without the heuristic, and "
            f"{saving.at[('with heuristic', most), 'high']:.1f}% with it.",
            saving.drop(columns="random").reset_index(),
            "The distance saved over random storage, in percent.",
            Chart(
                "grouped",
                (
                    drawn[drawn["concentration"] != "random"],
                    ("picks", "concentration", "sequence", "saving_percent"),
                    "Saving over random storage (%)",
                ),
            ),
        ),
    ]
