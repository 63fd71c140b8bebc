"""What one policy's run leaves: figures for each order, each day and each put-away."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pickstats.engine.tours import Merged, shares
from pickstats.replaying.run import Run
from pickstats.replaying.store import DAY
from pickstats.warehouse.picklists import Picks, offsets_of, sums

_STOCK = "units_received units_picked expired_units units_in_stock ages units_at_dock slots_used"
_COUNTS = ("lines", "late_orders", "short_lines", "slots_used")


class Outcome(NamedTuple):
    """`days` books a tour to the day on which it starts. `series` books it to its orders' days,
    so that a policy does not gain by falling behind, and ends with the last order's day."""

    orders: dict[str, np.ndarray]
    days: pd.DataFrame
    series: pd.DataFrame
    put_aways: pd.DataFrame
    shortage: np.ndarray  # of each order line
    unproven: int


def outcome_of(run: Run) -> Outcome:
    """Sum a run up, so that its large arrays can be let go."""
    scene, tours = run.scene, run.desk.tours.take(run.tour)
    orders, shortage = _shares(run)
    orders["shortage"] = sums(scene.lists.offsets, shortage)
    orders |= {name: tours[name].copy() for name in ("picker", "released", "started")}
    orders |= {"finished": tours["started"] + tours["time"], "late": run.late, "tour": run.tour}
    orders["wait"] = tours["started"] - tours["released"]
    put_aways = _put_aways(run)
    count = len(run.stock)
    stock = dict(zip(_STOCK.split(), run.stock.T, strict=True))
    stock["mean_age"] = _ratio(stock["ages"], stock["units_in_stock"])
    put_day = (put_aways["placed"] // DAY).astype(np.int64)
    stock["put_away_hours"] = np.bincount(put_day, put_aways["time"], count) / 3600
    work = {
        "orders": None,
        "lines": np.diff(scene.lists.offsets),
        "distance": orders["distance"],
        "hours": orders["time"] / 3600,
        "late_orders": orders["late"] > 0,
        "wait": orders["wait"],
        "units_ordered": sums(scene.lists.offsets, scene.lists.demand),
        "units_short": orders["shortage"],
        "short_lines": sums(scene.lists.offsets, 1.0 * (shortage > 0)),
    }

    def by_day(time: np.ndarray) -> pd.DataFrame:
        day = (time // DAY).astype(np.int64)
        table = stock | {name: np.bincount(day, of, count) for name, of in work.items()}
        table |= {name: table[name].astype(np.int64) for name in _COUNTS}
        table["fill_rate"] = 1 - _ratio(table["units_short"], table["units_ordered"])
        return pd.DataFrame(table)

    days, series = by_day(orders["started"]), by_day(scene.arrival)
    days["backlog"] = series["backlog"] = (series["orders"] - days["orders"]).cumsum()
    return Outcome(orders, days, series[: scene.days], put_aways, shortage, run.unproven)


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return part / np.where(whole > 0, whole, np.nan)


def _shares(run: Run) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Share out each tour's work as the engine does. Return each line's shortage too."""
    scene, desk, store = run.scene, run.desk, run.store
    tours, log = desk.tours[: desk.state["known"]], desk.picks[: desk.state["picks"]]
    each = np.arange(len(scene.lines) + 1)
    merged = Merged(scene.lists, each, each[:-1])
    if run.merged:
        sizes, members = map(np.concatenate, zip(*run.merged, strict=True))
        merged = Merged(scene.lists, offsets_of(sizes), members)
    line, slot = log["line"].astype(np.int64), store.holdings["slot"].take(log["holding"])
    picks = Picks(np.empty(0), line, slot, log["quantity"].copy(), np.empty(0))
    levels = store.slots["level"][: None if len(scene.lists.stock.level) else 0]
    lists = scene.lists._replace(stock=scene.lists.stock._replace(level=levels))
    found, _, shortage = shares(scene.layout, lists, run.tour, merged, picks, tours["distance"])
    # The picker has carried the tote of an order that there was nothing for.
    in_vain = (found["units"] == 0) & (tours["end_pick"] > tours["first_pick"])[run.tour]
    found["time"] += scene.layout.per_order * in_vain
    return {name: found[name] for name in ("locations", "distance", "time")}, shortage


def _put_aways(run: Run) -> pd.DataFrame:
    """Each slot that a delivery fills takes a walk there and back, and a move."""
    scene, layout = run.scene, run.scene.layout
    new = run.store.holdings[scene.opening.state["holdings"] : run.store.state["holdings"]]
    distance = scene.round_trips[new["slot"]]
    columns = {name: new[name] for name in ("product", "arrived", "placed")}
    columns |= {"quantity": new["units"], "slot": scene.slot_order[new["slot"]]}
    time = layout.per_distance * distance + (layout.per_move or 0)
    return pd.DataFrame(columns | {"distance": distance, "time": time})
