"""What a finished replay assumed or left out, as notices."""

import numpy as np

from pickstats.engine.run import notify_unproven
from pickstats.feedback import counted, notify
from pickstats.replaying.clock import WEEKDAYS
from pickstats.replaying.store import DAY
from pickstats.replaying.trial import Replayed
from pickstats.warehouse.layout import Layout
from pickstats.warehouse.picklists import owners


def notify_limits(run: Replayed) -> None:
    """Give the notices that are known only once every policy has been played."""
    scene, outcomes = run.scene, run.outcomes
    notify_unproven(max(outcome.unproven for outcome in outcomes))
    if scene.layout.per_move is None and any(len(o.put_aways) for o in outcomes):
        notify("Put-away costs only its walking. Set per_move under [time] to count handling.")
    if scene.layout.per_pick == Layout.per_pick:
        notify(f"A pick takes {Layout.per_pick:g} s, the default of per_pick under [time].")
    if max(waits := [(o.days["units_at_dock"] > 0).sum() for o in outcomes]):
        notify(
            f"Under {run.names[np.argmax(waits)]}, deliveries found no free slot and waited "
            f"at the dock on {counted(max(waits), 'day')}. They cannot be picked there, and "
            "cost no put-away until they get a slot."
        )
    if "pickers" in run.cells or run.staffing is not None:
        notify("Pickers never rest and never block each other, so add your own allowance.")
    if not scene.refilled and "pickers" not in run.cells:
        _notify_unlike_compare(run)
    weekday = np.roll(WEEKDAYS, -scene.clock.zero.weekday())
    busy = {day % 7 for o in outcomes for day in np.flatnonzero(o.days["orders"])}
    idle = sorted(busy - set(np.unique(scene.arrival // DAY % 7)))
    if idle and scene.days >= 12 and scene.clock.opens + scene.clock.length <= DAY:
        names = ",".join(weekday[idle])
        notify(
            f"No order comes in on {names}, but pickers work then. If they do not, give "
            f"--days-off {names}."
        )


def _notify_unlike_compare(run: Replayed) -> None:
    """With no supply and no waiting this is `compare --deplete`. Say why it may not be."""
    scene, first = run.scene, run.outcomes[0]
    policies = [regime.policy for regime in run.regimes]
    started = [outcome.orders["started"] for outcome in run.outcomes]
    shuffled = (np.diff(scene.arrival) < 0).any()
    batched = any(one.batching and one.batching.method != "single" for one in policies)
    ordered = scene.clock.seconds(scene.work.lines["date"]) // DAY
    order = owners(scene.lists.offsets)
    moved = scene.perishes and any((time[order] // DAY != ordered).any() for time in started)
    unequal = any(not np.allclose(one.shortage, first.shortage) for one in run.outcomes)
    reasons = {
        "the orders are not listed by date, and compare takes them as listed": shuffled,
        "compare shares out the stock before it forms tours": batched,
        "stock expires, and some lines are picked on another day than their date": moved,
        "the policies pick different amounts, and compare measures only what all pick": unequal,
    }
    if found := [reason for reason, holds in reasons.items() if holds]:
        notify(f"Distances can differ from those of compare --deplete: {'; '.join(found)}.")
