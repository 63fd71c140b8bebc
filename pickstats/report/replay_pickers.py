"""How many orders a replay finishes on time, and how many pickers it needs, in words."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from pickstats.engine.waves import usual_rule
from pickstats.feedback import counted
from pickstats.replaying.trial import Replayed
from pickstats.replaying.verdict import NOTABLE
from pickstats.report.words import number
from pickstats.stats.groups import names_of

_FEW_ON_TIME = 0.95


def share(value: float) -> str:
    """Write a share in per cent, and never as all or none unless it is."""
    if value in (0, 1):
        return f"{value:.0%}"
    return "under 0.1%" if value < 0.0005 else "over 99.9%" if value >= 0.9995 else f"{value:.1%}"


def staffing(run: Replayed, best: int) -> Iterator[str]:
    """Speak of the `best` policy, and of the baseline where it needs another number."""
    if (table := run.staffing) is None:
        return
    levels = table.columns.drop(["pickers", "on_time"])
    aim = f"{100 * run.on_time:g}% of orders on time"
    if "due" not in run.scene.orders:
        aim += f" (within {run.scene.due_within:g} hours)"
    said: dict[str, list[str]] = {}
    for row in dict.fromkeys((best, run.baseline)):
        found = table[(table[levels] == run.cells.loc[row, levels]).all(axis=1)].iloc[0]
        if pd.isna(count := found["pickers"]):
            line = (
                f"No number of pickers gets {aim}{{}}: even with no waiting it is "
                f"{share(found['on_time'])}."
            )
        else:
            line = f"It takes {counted(count, 'picker')} to finish {aim}{{}}"
            line += "." if run.options["shift"] else ", working at all hours; give --shift."
            line += _overload(run, row, count)
        said.setdefault(line, []).append(_way(run, row))
    for line, names in said.items():
        yield line.format(f" under {' or '.join(names)}" * any(names))


def on_time(run: Replayed, best: int) -> Iterator[str]:
    """Give the share on time for each number of pickers, or where it is low."""
    own, shares = run.regimes[best], run.ranking["on_time"]
    crews = [
        share(shares[row]) + f" with {counted(regime.pickers or 0, 'picker')}" * bool(own.pickers)
        for row, regime in enumerate(run.regimes)
        if (regime.policy, regime.put_away) == (own.policy, own.put_away)
    ]
    if len(crews) > 1 or shares[best] < _FEW_ON_TIME:
        under = f" under {way}" if (way := _way(run, best)) else ""
        yield f"Orders on time over the whole run{under}: {', '.join(crews)}."


def held_by_waves(run: Replayed, rows: Iterable[int]) -> Iterator[str]:
    """Speak of the first of these policies whose waves make orders late."""
    for row in rows:
        carts, orders = run.regimes[row].policy.batching, run.outcomes[row].orders
        held, late = orders["released"] - run.scene.arrival, orders["late"]
        # A short hold can cost a night, which shows only beside orders that were not held.
        unheld = (
            one.orders["late"] == 0
            for one, regime in zip(run.outcomes, run.regimes, strict=True)
            if regime.pickers == run.regimes[row].pickers
            and (one.orders["released"] == run.scene.arrival).all()
        )
        caused = (late > 0) & np.any([late <= held, *unheld], axis=0)
        if carts and carts.forms and held.any() and caused.mean() > NOTABLE:
            daily = usual_rule(carts.wave, run.scene.orders) == "day"
            which = f"Under {way}, orders" if (way := _way(run, row)) else "Orders"
            yield (
                f"{which} wait {number(held.mean() / 3600)} hours on "
                f"average for their wave to close{' at midnight' * daily}. Try a shorter "
                f"--wave{', such as 1h' * daily}."
            )
            return


def _way(run: Replayed, row: int) -> str:
    """Name a policy without its pickers, or not at all if the others differ in nothing else."""
    cells = run.cells.drop(columns="pickers", errors="ignore")
    return names_of(cells.loc[[row], cells.nunique() > 1])[0]


def _overload(run: Replayed, row: int, pickers: int) -> str:
    """Warn of pickers that are enough only because the orders end before they are far behind."""
    if (hours := run.overload(row, pickers)) is None:
        return ""
    needed, worked = map(number, hours)
    return f" That would not last: picking takes {needed} hours a day, and they work {worked}."
