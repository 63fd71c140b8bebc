"""What a replay found: the headline, and what its figures rest on and leave out."""

from collections.abc import Iterator

from pickstats.feedback import counted
from pickstats.replaying.trial import Replayed
from pickstats.replaying.verdict import MEASURES, NOTABLE
from pickstats.report.phrases import actions
from pickstats.report.replay_choice import SAME_FILL, choice, doing_less, least_work, work_text
from pickstats.report.replay_pickers import held_by_waves, on_time, share, staffing
from pickstats.report.replay_ranks import LABELS, all_round
from pickstats.report.words import joined, number
from pickstats.warehouse.layout import Layout

_CHANGES = {
    "mean_age": ("older stock", "fresher stock", " days"),
    "expired_units": ("more write-offs", "fewer write-offs", " units a day"),
    "slots_used": ("more slots in use", "fewer slots in use", ""),
    "late_orders": ("more late orders", "fewer late orders", " a day"),
}
_LOW_FILL = 0.95


def answer_of(run: Replayed) -> list[str]:
    """Return the headline, and then what must be read with it."""
    best, shirkers = least_work(run)
    crews = list(staffing(run, best))
    if not _one_way(run):
        found = choice(run, best, shirkers)
    else:
        found = [work_text(run, best), *doing_less(run, best)]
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
    return [*found, *all_round(run), *on_time(run, best), *crews]


def _one_way(run: Replayed) -> bool:
    """Tell that the policies differ in nothing but their pickers."""
    return len(run.regimes) == len({regime.pickers for regime in run.regimes})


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
        unlike = abs(fill - run.ranking["fill_rate"][best]) > SAME_FILL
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
            yield f"{opening} {joined(changes)}."
    if own["fill_rate"] > base["fill_rate"] + SAME_FILL:
        yield f"It fills {share(own['fill_rate'])} of demand, against {share(base['fill_rate'])}."


def _drift(run: Replayed, best: int) -> Iterator[str]:
    rows = list(dict.fromkeys((best, run.baseline)))
    for doom in filter(None, dict.fromkeys(map(run.doom, rows))):
        names = [run.names[row] for row in rows if run.doom(row) == doom]
        opening = f"Under {joined(names)} t" if len(run.names) > 1 else "T"
        yield f"{opening}{doom[1:]}, so these figures would not last."
    for row in (row for row in rows if not run.doom(row)):
        changes = [
            f"{name} {'up' if change > 0 else 'down'}" + f" {abs(change):.0%}" * bool(change < 10)
            for name, change in run.drifts[row].items()
        ]
        found = [f"{joined(changes)} from the first days counted to the last"] if changes else []
        if parting := run.parting(row):
            found.append(f"its gap to the baseline in {LABELS[parting]} still moves")
        if found:
            moving = [LABELS[name] for name in run.moving(row)]
            which = f", at least for {joined(moving)}" * (len(moving) < len(MEASURES))
            under = f"Under {run.names[row]} the" if len(run.names) > 1 else "The"
            yield (
                f"{under} warehouse has not settled ({'; '.join(found)}), so a longer run would "
                f"give other figures{which}."
            )
