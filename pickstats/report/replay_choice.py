"""Which policy of a replay takes least work without doing less, and how to say that."""

from collections.abc import Iterator
from itertools import takewhile

from pickstats.engine import Policy
from pickstats.engine.waves import usual_rule
from pickstats.feedback import counted
from pickstats.replaying.trial import Replayed
from pickstats.replaying.verdict import NOTABLE, usual_backlog
from pickstats.report.phrases import actions
from pickstats.report.replay_pickers import share
from pickstats.report.words import joined, number, percent_saved

_PUT_AWAYS = {
    "closest-open": "in the closest open slot",
    "same-place": "in the product's own slots",
    "class-based": "in zones, with the fast movers nearest",
    "random": "in any open slot",
}
SAME_FILL = 0.002
_LONG = 140  # characters; past this, the headline leaves the baseline to the next sentence


def least_work(run: Replayed) -> tuple[int, list[int]]:
    """Return the policy to name, and those that take fewer hours only by doing less.

    All have the baseline's pickers: their number moves the waiting, and the work only by chance.
    """
    hours, base = run.ranking["total_hours"], run.baseline
    crew = run.regimes[base].pickers
    less = hours[hours < hours[base] * (1 - 1e-9)].sort_values(kind="stable").index
    rivals = [row for row in less if run.regimes[row].pickers == crew]
    shirkers = list(takewhile(lambda row: undone(run, row, base), rivals))
    return [*rivals, base][len(shirkers)], shirkers


def undone(run: Replayed, row: int, other: int, *, any_crew: bool = False) -> str:
    """Say how one policy does less than another, if it does.

    One that falls behind uses less stock in the days counted, and so has less to put away. What is
    written off need not be picked. That and lateness count between equal crews, or `any_crew`.
    """
    fill, waste, timely = (run.ranking[name] for name in ("fill_rate", "expired_units", "on_time"))
    days = run.kept[other]
    alike = any_crew or run.regimes[row].pickers == run.regimes[other].pickers
    found = []
    if fill[row] < fill[other] - SAME_FILL:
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
    return joined(found) if found else ""


def choice(run: Replayed, best: int, shirkers: list[int]) -> list[str]:
    """Say what to do. It is an order only if the saving is sure, and no work is left undone."""
    base, savings = run.baseline, run.summary.query("measure == 'total_hours'").reset_index()
    crew = [row for row, one in enumerate(run.regimes) if one.pickers == run.regimes[base].pickers]
    others = savings.iloc[crew].drop([base, *shirkers]).sort_values("mean", kind="stable")
    rival = base if best != base else [*others.index, *shirkers][0]
    do, instead = _do(run, best, rival), _do(run, rival, best)
    buts = list(doing_less(run, best))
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
        f"{run.names[row]} {undone(run, row, base)}."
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


def work_text(run: Replayed, row: int) -> str:
    """Say what the work takes, where there is no other way to compare it with."""
    opening = "The" if len(run.regimes) == 1 else f"With {run.names[row]} the"
    filled = share(run.ranking["fill_rate"][row])
    return f"{opening} work takes {_hours(run, row)}, and fills {filled} of demand."


def doing_less(run: Replayed, best: int) -> Iterator[str]:
    """Name the policy that does most, if the best does less."""
    table = run.ranking
    for other in table.sort_values(["fill_rate", "total_hours"], ascending=[False, True]).index:
        if less := undone(run, best, other):
            crew = run.regimes[other].pickers
            ways = [f"if they {way}" for way in [_do(run, other, best)] if way]
            ways += [f"with {counted(crew or 0, 'picker')}"] * (crew != run.regimes[best].pickers)
            yield (
                f"But staff then get less done than {', '.join(ways)} "
                f"({number(table['total_hours'][other])} hours a day): {run.names[best]} {less}."
            )
            return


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


def _hours(run: Replayed, row: int) -> str:
    own, day = run.ranking.iloc[row], "calendar day" if run.scene.clock.days_off else "day"
    return (
        f"{number(own['total_hours'])} hours a {day}, {number(own['hours'])} of picking and "
        f"{number(own['put_away_hours'])} of put-away"
    )
