"""A replay's policies side by side on all measures, as a table and in words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pickstats.replaying.trial import Replayed
from pickstats.report.replay_choice import undone
from pickstats.report.replay_pickers import share
from pickstats.report.words import joined, number

LABELS = {
    "total_hours": "work",
    "hours": "picking",
    "put_away_hours": "put-away",
    "distance": "distance",
    "fill_rate": "fill rate",
    "mean_age": "age of stock",
    "expired_units": "write-offs",
    "slots_used": "slots in use",
    "late_orders": "late orders",
    "pickers": "pickers",
}
_LACKS = {
    "underfilled": "a far lower fill rate than the best",
    "wasteful": "far more write-offs than the best",
}


def overview(run: Replayed) -> pd.DataFrame:
    """Return the policies side by side as text, the best ranked first."""
    table, orders = run.ranking, run.kept[0]["orders"].mean()
    columns = {
        "policy": run.names,
        "picking h": table["hours"].map(number),
        "put-away h": table["put_away_hours"].map(number),
        "filled": table["fill_rate"].map(share),
        "age, days": table["mean_age"].map(number),
        "written off": table["expired_units"].map(number),
        "slots": table["slots_used"].map("{:,.0f}".format),
        "late": (table["late_orders"] / orders).map(share),
    }
    if len(table) > 1:
        columns |= {"unbeaten": np.where(table["unbeaten"], "yes", ""), "rank": table["rank"]}
    return pd.DataFrame(columns).iloc[np.argsort(table["rank"].to_numpy(), kind="stable")]


def aims_text(run: Replayed) -> str:
    """Say what the ranks weigh."""
    if run.options["rank_by"] is None:
        return "With all measures weighed equally"
    weights = ", ".join(f"{LABELS[name]} {weight:g}" for name, weight in run.aims.items())
    return f"By your weights ({weights})"


def all_round(run: Replayed) -> Iterator[str]:
    """Say which policy ranks first on all measures, and which are put last or beaten."""
    table, names = run.ranking, np.array(run.names)
    if table["rank"].nunique() > 1:
        first, unbeaten = names[table["rank"] == table["rank"].min()], names[table["unbeaten"]]
        yield f"{aims_text(run)}, first place goes to {joined(list(first))}."
        top, lacks = table["rank"].idxmin(), _lacks(run)
        less = undone(run, top, run.baseline, any_crew=True)
        if less and not any(top in rows for rows in lacks.values()):
            yield f"But it {less}."
        for lack, rows in lacks.items():
            if top in rows:
                which = "every policy here" if len(rows) == len(table) else "that"
                yield f"But {which} has {lack}."
            elif run.options["rank_by"] is None:
                yield f"Ranked last, with {lack}: {joined(list(names[rows]))}."
        if len(unbeaten) == 1:
            yield f"In this run, no other policy is better than {unbeaten[0]} on any measure."
        elif len(unbeaten) < len(names):
            beaten = joined(list(names[~table["unbeaten"]]))
            yield f"In this run, some other policy matches or beats {beaten} on every measure."


def _lacks(run: Replayed) -> dict[str, list[int]]:
    """Return the policies that the default ranks put last, each under its first reason."""
    found: dict[str, list[int]] = {}
    marks = run.ranking.filter(["understaffed", *_LACKS])
    for row in np.flatnonzero(marks.any(axis=1)).tolist():
        lack = _LACKS.get(marks.iloc[row].idxmax()) or run.staff_lack(row)
        found.setdefault(lack, []).append(row)
    return found
