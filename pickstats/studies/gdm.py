"""Dmytrów (2018): TMAL against GDM for choosing locations, under seven sets of weights."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

from pickstats.feedback import notify
from pickstats.studies import gdm_questions as questions
from pickstats.studies.assumptions import PICKING, TIMED, Assumption, Settings, picking_options
from pickstats.studies.chapter import AGREEMENT, Chapter, Chart, Exhibit
from pickstats.studies.claims import claim_table
from pickstats.studies.gdm_claims import claims
from pickstats.studies.published import Printed, read_paper
from pickstats.studies.runs import simulated
from pickstats.studies.sampling import Sampler, by_cell
from pickstats.studies.verdicts import AS_DESCRIBED, Estimate, held, judge

PAPER = read_paper("gdm")
PAPER_ORDERS, ORDERS, ORDERS_IN_R = 100, 20_000, 200

# Table 1, in proportion.
WEIGHTS = {
    name: dict(zip(questions.CRITERIA, weights, strict=True))
    for name, weights in {
        "C1": (1, 1, 1),
        "C2": (2, 1, 1),
        "C3": (1, 2, 1),
        "C4": (1, 1, 2),
        "C5": (2, 2, 1),
        "C6": (2, 1, 2),
        "C7": (1, 2, 2),
    }.items()
}
AS_TABULATED = "as the tables imply"
VARIANTS = {AS_DESCRIBED: {}, AS_TABULATED: {"routing": "s-shape-full", "neighbours": "unrelated"}}
ASSUMPTIONS = {
    **PICKING,
    **TIMED,
    "routing": Assumption("s-shape", (*questions.ROUTINGS, "s-shape-full", "optimal"), "The rule"),
    "storage": Assumption("random", questions.STORAGES, "The storage policy"),
}
_METHODS = {"Table 2": "TMAL", "Table 3": "TMAL", "Table 4": "GDM", "Table 5": "GDM"}
_CAUSES = {
    AS_DESCRIBED: "As described, tours are shorter than published, and weight on neighbours "
    "shortens them, whereas in the tables it lengthens them. The other variant comes nearer.",
    AS_TABULATED: "This variant is inferred from the tables, and may not be what was run. The "
    "published means spread wider across the weights than its means do. We take the paper to run "
    "all weights on the same orders; were each run on its own, such gaps would be more usual.",
}


def run(settings: Settings) -> Chapter:
    """Run both variants, and judge Tables 2 to 6."""
    orders = settings.orders or (ORDERS_IN_R if settings.engine == "r" else ORDERS)
    if settings.engine == "r":
        notify(
            f"In the gdm study clusterSim ranks each line of {orders:,} orders a cell. Fewer "
            "orders widen the standard errors. The search over all weights runs natively."
        )
    options = {v: _options(settings.assumed(ASSUMPTIONS, **own)) for v, own in VARIANTS.items()}
    results = {
        variant: simulated(
            orders=orders,
            seed=settings.seed,
            engine=settings.engine,
            selection=questions.SELECTIONS,
            weights=WEIGHTS,
            **options[variant],
        )
        for variant in VARIANTS
    }
    sampler = Sampler(orders, PAPER_ORDERS, settings.seed)
    cells = judge(PAPER, {v: _Reading(results[v], sampler, _CAUSES[v]) for v in VARIANTS})
    means = cells[cells["row"] == "distance"]
    means = means.assign(label=means["table"].map(_METHODS) + " " + means["column"])
    ours = means.loc[means["variant"] == AS_DESCRIBED, "ours"]
    finding = (
        f"Run as described, mean tours are {ours.min():.0f} to {ours.max():.0f} long, against the "
        f"published {means['published'].min():.0f} to {means['published'].max():.0f}: "
        f"{held(means, AS_DESCRIBED)} are reproduced. With neighbours unrelated to the aisles, "
        f"and the last aisle crossed in full, {held(means, AS_TABULATED)} are."
    )
    return Chapter(
        PAPER.name,
        "TMAL against GDM for choosing locations",
        PAPER.citation,
        claim_table(PAPER.name, {v: claims(results[v], sampler) for v in VARIANTS}),
        finding,
        [
            f"The paper picks {PAPER_ORDERS} orders of 10 items, each in 4 of 1,000 slots, by "
            f"s-shape. Here each method and set of weights picks the same {orders:,} orders"
            + (", with GDM from clusterSim." if settings.engine == "r" else "."),
            "The weights on distance, demand satisfaction and neighbours stand as follows: "
            + ", ".join(f"{n} {':'.join(map(str, w.values()))}" for n, w in WEIGHTS.items())
            + ".",
            f"The variant “{AS_TABULATED}” departs from the text in two ways: a location's count "
            "of neighbours has nothing to do with its aisle, and an odd last aisle is crossed and "
            "walked back. It was chosen with the tables in view, so its agreement is weaker "
            "evidence than that of a model fixed beforehand.",
        ],
        PAPER.titles,
        cells,
        [
            Exhibit(
                "means",
                "The mean tours of Tables 2 and 4",
                "",
                means[["label", "variant", "published", "ours", "standard_error", "verdict"]],
                AGREEMENT,
                Chart("agreement", (means, "Mean tour")),
            ),
            questions.gdm_against_tmal(results),
            questions.best_of_seven(results),
            questions.best_of_all(settings, options[AS_DESCRIBED], WEIGHTS),
            questions.ordinal_and_abc(settings, options[AS_DESCRIBED], WEIGHTS["C5"]),
        ],
    )


def _options(assumed: Mapping[str, Any]) -> dict[str, Any]:
    return picking_options(assumed) | {key: assumed[key] for key in ("routing", "storage")}


class _Reading:
    """The paper's statistics in many samples of its size, under one variant."""

    def __init__(self, results: pd.DataFrame, sampler: Sampler, cause: str) -> None:
        self.sampler, self.cause = sampler, cause
        self.samples = {
            (measure, selection.removeprefix("custom:").upper(), weights): sampler.deal(values)
            for measure in ("distance", "time")
            for (selection, weights), values in by_cell(
                results, measure, "selection", "weights"
            ).items()
        }

    def __call__(self, figure: Printed) -> Estimate:
        measure, _, statistic = figure.row.partition(" ")
        if figure.table == "Table 6":
            ours = self._between_methods(figure, measure, statistic)
        else:
            ours = self._between_weights(figure, measure, statistic)
        return ours.because(self.cause)

    def _between_weights(self, figure: Printed, measure: str, statistic: str) -> Estimate:
        method = _METHODS[figure.table]
        groups = {name: self.samples[measure, method, name] for name in WEIGHTS}
        if not statistic:
            return self.sampler.estimate(groups[figure.column].mean(axis=1))
        if statistic in ("F", "p"):
            test = stats.f_oneway(*groups.values(), axis=1)
            if statistic == "p":
                return self.sampler.p_value(test.pvalue, figure.value)
            return self.sampler.estimate(test.statistic)
        if statistic == "criterion":
            variance = np.mean([group.var(axis=1, ddof=1) for group in groups.values()], axis=0)
            return self.sampler.estimate(_criterion(variance)).because(
                "Tukey's criterion is taken at 5%. The paper's own F and means imply "
                f"{_implied_criterion(measure, method):.1f} at that level."
            )
        # The paper prints no signs. Its means give them, and ours must agree in sign too.
        longer, shorter = sorted(
            (statistic, figure.column),
            key=lambda name: -PAPER.value("Table 6", f"{measure} {method}", name),
        )
        ours = self.sampler.estimate((groups[longer] - groups[shorter]).mean(axis=1))
        return ours._replace(note=f"{longer} minus {shorter}.")

    def _between_methods(self, figure: Printed, measure: str, statistic: str) -> Estimate:
        if statistic == "p":
            return _p_of_published_z(figure, measure)
        if statistic != "z":
            ours = self.sampler.estimate(self.samples[measure, statistic, figure.column].mean(1))
            return ours._replace(note="Repeats a mean of Table 2 or 4.")
        tmal, gdm = (self.samples[measure, method, figure.column] for method in ("TMAL", "GDM"))
        # Welch's statistic is the z of two independent samples.
        return self.sampler.estimate(stats.ttest_ind(tmal, gdm, axis=1, equal_var=False).statistic)


def _p_of_published_z(figure: Printed, measure: str) -> Estimate:
    z = PAPER.value("Table 6", f"{measure} z", figure.column)
    cause = "The p-value does not follow from its z, one-sided or two-sided."
    if abs(1 - special.ndtr(z) / 2 - figure.value) < 0.001:
        cause += " It equals 1 − Φ(z)/2, where the two-sided test has 2(1 − Φ(z))."
    carried = 2 * stats.norm.pdf(z) * 0.0005  # z is printed to three places.
    note = "Computed from the published z."
    return Estimate(2 * special.ndtr(-z), 0, note, cause, rounding=carried)


def _criterion(variance: Any) -> Any:
    """Return Tukey's least significant difference, from the variance within groups."""
    return _studentized_range() * np.sqrt(variance / PAPER_ORDERS)


@cache
def _studentized_range() -> float:
    return stats.studentized_range.ppf(0.95, len(WEIGHTS), len(WEIGHTS) * (PAPER_ORDERS - 1))


def _implied_criterion(measure: str, method: str) -> float:
    table = "Table 2" if method == "TMAL" else "Table 4"
    between = PAPER_ORDERS * np.var([PAPER.value(table, measure, name) for name in WEIGHTS], ddof=1)
    return _criterion(between / PAPER.value(table, f"{measure} F"))
