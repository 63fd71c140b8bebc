"""What a replay found, in a manager's words."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np
import pandas as pd

from pickstats.engine import Policy
from pickstats.engine.waves import usual_rule
from pickstats.feedback import counted
from pickstats.replaying.trial import Replayed
from pickstats.replaying.verdict import MEASURES, NOTABLE, usual_backlog
from pickstats.report.phrases import actions
from pickstats.report.replay_pickers import held_by_waves, on_time, share, staffing
from pickstats.report.words import number, percent_saved
from pickstats.warehouse.layout import Layout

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
_CHANGES = {
    "mean_age": ("older stock", "fresher stock", " days"),
    "expired_units": ("more write-offs", "fewer write-offs", " units a day"),
    "slots_used": ("more slots in use", "fewer slots in use", ""),
    "late_orders": ("more late orders", "fewer late orders", " a day"),
}
_PUT_AWAYS = {
    "closest-open": "in the closest open slot",
    "same-place": "in the product's own slots",
    "class-based": "in zones, with the fast movers nearest",
    "random": "in any open slot",
}
_LACKS = {
    "underfilled": "a far lower fill rate than the best",
    "wasteful": "far more write-offs than the best",
}
_SAME_FILL, _LOW_FILL = 0.002, 0.95
_MOST_NAMED = 4
_LONG = 140  # characters; past this, the headline leaves the baseline to the next sentence


def least_work(run: Replayed) -> tuple[int, list[int]]:
    """Return the policy to name, and those that take fewer hours only by doing less.

    All have the baseline's pickers: their number moves the waiting, and the work only by chance.
    """
    hours, base = run.ranking["total_hours"], run.baseline
    crew = run.regimes[base].pickers
    less = hours[hours < hours[base] * (1 - 1e-9)].sort_values(kind="stable").index
    rivals = [row for row in less if run.regimes[row].pickers == crew]
    shirkers = list(takewhile(lambda row: _undone(run, row, base), rivals))
    return [*rivals, base][len(shirkers)], shirkers


def _undone(run: Replayed, row: int, other: int, *, any_crew: bool = False) -> str:
    """Say how one policy does less than another, if it does.

    One that falls behind uses less stock in the days counted, and so has less to put away. What is
    written off need not be picked. That and lateness count between equal crews, or `any_crew`.
    """
    fill, waste, timely = (run.ranking[name] for name in ("fill_rate", "expired_units", "on_time"))
    days = run.kept[other]
    alike = any_crew or run.regimes[row].pickers == run.regimes[other].pickers
    found = []
    if fill[row] < fill[other] - _SAME_FILL:
        found.append(f"fills {share(fill[row])} of demand against {share(fill[other])}")
    if alike and timely[row] < timely[other] - NOTABLE:
        found.append(
            f"finishes {share(timely[row])} of orders on time against {share(timely[other])}"
        )
    spares = alike and not run.ranking["underfilled"][other]
    if spares and waste[row] > waste[other] + run.waste_margin:
        found.append(f"writes off {number(waste[row])} units a day against {number(waste[other])}")
    for name, what, slack in (
        ("units_at_dock", "units at the dock", NOTABLE * days["units_received"].sum()),
        ("backlog", "orders waiting", usual_backlog(days)),
    ):
        own, usual = run.kept[row][name].iloc[-1], days[name].iloc[-1]
        if own > usual + slack:
            found.append(f"ends with {own:,.0f} {what} against {usual:,.0f}")
    return _listed(found) if found else ""


def answer_of(run: Replayed) -> list[str]:
    """Return the headline, and then what must be read with it."""
    best, shirkers = least_work(run)
    crews = list(staffing(run, best))
    if not _one_way(run):
        found = _choice(run, best, shirkers)
    else:
        found = [_work(run, best), *_doing_less(run, best)]
        if len(run.regimes) > 1:  # Then the question is how many pickers.
            found, crews = [*crews, *found], []
    carts = run.regimes[run.baseline].policy.batching
    if run.scene.batches and not (carts and carts.method == "given"):
        found[0] += " But this is not for today's tours."
        found.insert(
            1,
            f"The column {run.scene.batches!r} seems to name those. Put given first in --batching.",
        )
    found += held_by_waves(run, [best, *shirkers[:1]])
    for part in (_defaults, _costs, _gaps, _warm_up, _drift):
        found += part(run, best)
    return [*found, *_all_round(run), *on_time(run, best), *crews]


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


def _choice(run: Replayed, best: int, shirkers: list[int]) -> list[str]:
    """Say what to do. It is an order only if the saving is sure, and no work is left undone."""
    base, savings = run.baseline, run.summary.query("measure == 'total_hours'").reset_index()
    crew = [row for row, one in enumerate(run.regimes) if one.pickers == run.regimes[base].pickers]
    others = savings.iloc[crew].drop([base, *shirkers]).sort_values("mean", kind="stable")
    rival = base if best != base else [*others.index, *shirkers][0]
    do, instead = _do(run, best, rival), _do(run, rival, best)
    buts = list(_doing_less(run, best))
    if run.falls_behind(best):
        buts.append(f"With {counted(run.regimes[best].pickers or 0, 'picker')}, orders pile up.")
    saving = savings.iloc[best]
    percent, interval = percent_saved(saving)
    sure, days = f"{100 * run.confidence:g}% interval {interval}", counted(saving["days"], "day")
    than = "under the baseline" if len(do + instead) > _LONG else f"if they {instead}"
    other = "other policy here" + " that does as much" * bool(shirkers)
    shirking = [
        f"It takes {percent_saved(savings.iloc[row])[0]} less work"
        + " than the baseline" * (best != base)
        + f" to {_do(run, row, base)}, but by doing less: "
        f"{run.names[row]} {_undone(run, row, base)}."
        for row in shirkers[:1]
    ]
    if best == base and not buts and others.empty:
        headline = f"There is no reason yet to change: {do}."
    elif best == base and not buts and (others["saving_high"] < 0).all():
        headline = f"Change nothing: {do}. No {other} takes less work."
    elif best == base:
        opening = "Over" if buts else f"There is no reason yet to change: {do}. Over"
        headline = f"{opening} {days}, no {other} took less work" + f" than to {do}" * bool(buts)
        headline += "." if buts else ", but a longer run could differ."
    elif saving["note"]:
        needed = saving["days_needed"]
        more = f" It needs at least {counted(int(needed), 'more day')}." if needed > 0 else ""
        headline = (
            f"Over {days}, staff have {percent} less work if they {do} than {than}. Whether that "
            f"lasts is not known, since {saving['note']}.{more}"
        )
    elif saving["saving_low"] <= 0:
        headline = (
            f"There is no clear winner. Staff have {percent} less work here if they {do} than "
            f"{than}, but that could be chance ({sure})."
        )
    elif buts:
        headline = f"Staff have {percent} less work if they {do} than {than} ({sure})."
    else:
        order = f"{do[0].upper()}{do[1:]}"
        headline = f"{order}. Staff then have {percent} less work than {than} ({sure})."
    names = f"In the tables, that policy is {run.names[best]}"
    if best == base and shirkers:
        names = f"In the tables, the baseline is {run.names[base]}"
    if best != base:
        names += f", and the baseline is {run.names[base]}" + f": {instead}" * (instead not in than)
    if best == base:
        buts, shirking = [*buts, *shirking], []
    return [" ".join([headline, *buts]), f"{names}.", f"It needs {_hours(run, best)}.", *shirking]


def _do(run: Replayed, row: int, instead_of: int) -> str:
    """Say what a policy does where it differs from another."""
    own, other = run.regimes[row], run.regimes[instead_of]
    levels = [_levels(run, one.policy) for one in (own, other)]
    steps = [actions(*levels)] * (own.policy != other.policy)
    steps += [f"put deliveries {_PUT_AWAYS[own.put_away]}"] * (own.put_away != other.put_away)
    return ", and ".join(steps)


def _levels(run: Replayed, policy: Policy) -> dict[str, str]:
    """Name the wave even if it is the default, since orders wait for it."""
    if policy.batching and policy.batching.forms:
        return policy.levels | {"wave_rule": usual_rule(policy.batching.wave, run.scene.orders)}
    return policy.levels


def _defaults(run: Replayed, best: int) -> Iterator[str]:
    """Say which defaults the figures rest on."""
    layout, levels = run.scene.layout, run.regimes[best].policy.levels
    if layout.per_distance == Layout.per_distance:
        yield (
            f"Hours, lateness and pickers rest on {layout.per_distance:g} s for each "
            f"{layout.unit or 'unit'} walked, which is the default, and {layout.per_pick:g} s a "
            "pick. Set your own under [time] in the layout."
        )
    if run.options["selection"] is None and run.options["weights"] is None:
        name = levels["selection"]
        yield f"Staff {actions({'selection': name})} ({name}); --selection changes that."


def _hours(run: Replayed, row: int) -> str:
    own, day = run.ranking.iloc[row], "calendar day" if run.scene.clock.days_off else "day"
    return (
        f"{number(own['total_hours'])} hours a {day}, {number(own['hours'])} of picking and "
        f"{number(own['put_away_hours'])} of put-away"
    )


def _work(run: Replayed, row: int) -> str:
    opening = "The" if len(run.regimes) == 1 else f"With {run.names[row]} the"
    filled = share(run.ranking["fill_rate"][row])
    return f"{opening} work takes {_hours(run, row)}, and fills {filled} of demand."


def _one_way(run: Replayed) -> bool:
    """Tell that the policies differ in nothing but their pickers."""
    return len(run.regimes) == len({regime.pickers for regime in run.regimes})


def _doing_less(run: Replayed, best: int) -> Iterator[str]:
    """Name the policy that does most, if the best does less."""
    table = run.ranking
    for other in table.sort_values(["fill_rate", "total_hours"], ascending=[False, True]).index:
        if undone := _undone(run, best, other):
            crew = run.regimes[other].pickers
            ways = [f"if they {way}" for way in [_do(run, other, best)] if way]
            ways += [f"with {counted(crew or 0, 'picker')}"] * (crew != run.regimes[best].pickers)
            yield (
                f"But staff then get less done than {', '.join(ways)} "
                f"({number(table['total_hours'][other])} hours a day): {run.names[best]} {undone}."
            )
            return


def _gaps(run: Replayed, best: int) -> Iterator[str]:
    """Say what work is missing from the hours, whatever the other policies do."""
    days, fill = run.kept[best], run.ranking["fill_rate"][best]
    docked = days["units_at_dock"].iloc[-1]
    if full := docked > NOTABLE * days["units_received"].sum():
        yield (
            f"The slots run out: {docked:,.0f} units end at the dock, where they cannot be picked. "
            "Their put-away is not counted."
        )
    if fill < _LOW_FILL:
        remedy = (
            " Check the stock and the receipts." if run.scene.refilled else " No stock comes in."
        )
        yield (
            f"Only {share(fill)} of the units ordered are picked, so these hours are too low for "
            f"the real demand.{'' if full else remedy}"
        )


def _warm_up(run: Replayed, best: int) -> Iterator[str]:
    """Say which days are left out, and any shortage that they would hide."""
    if run.warm_up:
        first = run.outcomes[best].series[: run.warm_up]
        fill = 1 - first["units_short"].sum() / first["units_ordered"].sum()
        unlike = abs(fill - run.ranking["fill_rate"][best]) > _SAME_FILL
        yield (
            f"These figures leave out a warm-up of {counted(run.warm_up, 'day')}"
            + f", in which {share(fill)} of demand is filled" * bool(unlike)
            + "."
        )


def _costs(run: Replayed, best: int) -> Iterator[str]:
    """Say what else changes with the saving, for better and for worse."""
    own, base = (run.ranking.iloc[row] for row in (best, run.baseline))
    if _one_way(run):
        slots = counted(round(own["slots_used"]), "slot")
        yield (
            f"Stock is {number(own['mean_age'])} days old on average, in {slots}. "
            f"Each day {number(own['expired_units'])} units are written off, and "
            f"{number(own['late_orders'])} orders are late."
        )
    # Write-offs empty slots and take the oldest stock away, which is no merit.
    wastes = own["expired_units"] > (1 + NOTABLE) * base["expired_units"]
    for opening, side, sign in (("The price is", 0, 1), ("It also has", 1, -1)):
        changes = [
            f"{words[side]} ({number(own[name])}{words[2]} against {number(base[name])})"
            for name, words in _CHANGES.items()
            if sign * (own[name] - base[name]) > NOTABLE * max(own[name], base[name])
            and not (wastes and side and name != "late_orders")
        ]
        if changes:
            yield f"{opening} {_listed(changes)}."
    if own["fill_rate"] > base["fill_rate"] + _SAME_FILL:
        yield f"It fills {share(own['fill_rate'])} of demand, against {share(base['fill_rate'])}."


def _drift(run: Replayed, best: int) -> Iterator[str]:
    rows = list(dict.fromkeys((best, run.baseline)))
    for doom in filter(None, dict.fromkeys(map(run.doom, rows))):
        names = [run.names[row] for row in rows if run.doom(row) == doom]
        opening = f"Under {_listed(names)} t" if len(run.names) > 1 else "T"
        yield f"{opening}{doom[1:]}, so these figures would not last."
    for row in (row for row in rows if not run.doom(row)):
        changes = [
            f"{name} {'up' if change > 0 else 'down'}" + f" {abs(change):.0%}" * bool(change < 10)
            for name, change in run.drifts[row].items()
        ]
        found = [f"{_listed(changes)} from the first days counted to the last"] if changes else []
        if parting := run.parting(row):
            found.append(f"its gap to the baseline in {LABELS[parting]} still moves")
        if found:
            moving = [LABELS[name] for name in run.moving(row)]
            which = f", at least for {_listed(moving)}" * (len(moving) < len(MEASURES))
            under = f"Under {run.names[row]} the" if len(run.names) > 1 else "The"
            yield (
                f"{under} warehouse has not settled ({'; '.join(found)}), so a longer run would "
                f"give other figures{which}."
            )


def _all_round(run: Replayed) -> Iterator[str]:
    table, names = run.ranking, np.array(run.names)
    if table["rank"].nunique() > 1:
        first, unbeaten = names[table["rank"] == table["rank"].min()], names[table["unbeaten"]]
        yield f"{aims_text(run)}, first place goes to {_listed(list(first))}."
        top, lacks = table["rank"].idxmin(), _lacks(run)
        less = _undone(run, top, run.baseline, any_crew=True)
        if less and not any(top in rows for rows in lacks.values()):
            yield f"But it {less}."
        for lack, rows in lacks.items():
            if top in rows:
                which = "every policy here" if len(rows) == len(table) else "that"
                yield f"But {which} has {lack}."
            elif run.options["rank_by"] is None:
                yield f"Ranked last, with {lack}: {_listed(list(names[rows]))}."
        if len(unbeaten) == 1:
            yield f"In this run, no other policy is better than {unbeaten[0]} on any measure."
        elif len(unbeaten) < len(names):
            beaten = _listed(list(names[~table["unbeaten"]]))
            yield f"In this run, some other policy matches or beats {beaten} on every measure."


def _lacks(run: Replayed) -> dict[str, list[int]]:
    """Return the policies that the default ranks put last, each under its first reason."""
    found: dict[str, list[int]] = {}
    marks = run.ranking.filter(["understaffed", *_LACKS])
    for row in np.flatnonzero(marks.any(axis=1)).tolist():
        lack = _LACKS.get(marks.iloc[row].idxmax()) or run.staff_lack(row)
        found.setdefault(lack, []).append(row)
    return found


def _listed(items: list[str]) -> str:
    if len(items) > _MOST_NAMED + 1:
        items = [*items[:_MOST_NAMED], f"{len(items) - _MOST_NAMED} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
