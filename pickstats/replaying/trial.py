"""Every policy of a replay, played side by side, and the tables that compare them."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import replace
from functools import cache, cached_property
from itertools import product
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from pickstats.engine import Policy, policy_table
from pickstats.engine.results import as_text, results_frame
from pickstats.errors import check_choice, check_number, check_whole, name_list
from pickstats.feedback import counted, notify, progress
from pickstats.replaying import verdict
from pickstats.replaying.outcome import outcome_of
from pickstats.replaying.run import Regime, Run
from pickstats.replaying.scene import Scene
from pickstats.replaying.store import DAY, PUT_AWAYS
from pickstats.stats.groups import names_of
from pickstats.stats.summary import find_baseline

Result = TypeVar("Result")
_ON_TIME, _FAR_LESS_FILLED = 0.95, 0.05
_DAYS = (
    "orders distance hours put_away_hours fill_rate late_orders units_in_stock slots_used mean_age "
    "expired_units units_ordered units_picked units_received units_at_dock short_lines backlog"
)


def regimes_of(policies: Sequence[Policy], put_away: Any, pickers: Any) -> list[Regime]:
    """Cross the picking policies with the put-away rules and the numbers of pickers."""
    rules = [check_choice("put-away", name, PUT_AWAYS) for name in name_list("put-away", put_away)]
    crews: list[int | None] = [None]
    if pickers is not None:
        names = name_list(
            "number of pickers", pickers if isinstance(pickers, Iterable) else [pickers]
        )
        given = (int(n) if (n := name.removesuffix(".0")).isdecimal() else name for name in names)
        crews = [*dict.fromkeys(check_whole("pickers", count, 1, 100_000) for count in given)]
    return [Regime(*levels) for levels in product(policies, rules, crews)]


class Replayed:
    """Plays the scene under each regime. `options` are the arguments that repeat it."""

    def __init__(self, scene: Scene, regimes: Sequence[Regime], options: Mapping[str, Any]) -> None:
        self.scene, self.regimes, self.options = scene, regimes, options
        self.cells = policy_table([regime.policy for regime in regimes])
        self.cells["put_away"] = [regime.put_away for regime in regimes]
        if regimes[0].pickers:
            self.cells["pickers"] = [regime.pickers for regime in regimes]
        varying = self.cells.loc[:, self.cells.nunique() > 1]
        if "pickers" in varying:
            varying = varying.assign(pickers=[counted(r.pickers or 0, "picker") for r in regimes])
        self.names = names_of(
            varying if len(regimes) > 1 else self.cells.drop(columns="pickers", errors="ignore")
        )
        self.baseline = find_baseline(self.cells, options["baseline"])
        self.confidence = check_number("confidence", options["confidence"], 0, 1, exclusive=True)
        self.aims = verdict.read_aims(options["rank_by"], len({r.pickers for r in regimes}) > 1)
        asked, warm_up = options["on_time"], options["warm_up"]
        self.on_time = check_number("on_time", _ON_TIME if asked is None else asked, 0, 1)
        if warm_up is not None:
            warm_up = check_whole("warm_up", warm_up, 0, scene.days - 1)
        elif not scene.refilled:
            warm_up = 0  # Stock that only runs down settles once it is gone, with nothing to pick.
        self.outcomes = self._each(
            "Replaying", regimes, lambda r, done: outcome_of(Run(scene, r, done))
        )
        series = [outcome.series for outcome in self.outcomes]
        self.warm_up: int = verdict.days_to_drop(series) if warm_up is None else warm_up
        self.kept = [one[self.warm_up :] for one in series]
        self.drifts = [verdict.drifts(days) for days in self.kept]
        if regimes[0].pickers and options["baseline"] is None:
            self._staff_baseline()
        counting = self.on_time and (regimes[0].pickers or asked)
        self.staffing = self._staffing() if counting else None

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each order and policy: its share of the work, and its times."""
        return as_text(self._results())

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row for each policy and day: the tours that start on it, and the stock at its end."""
        table = self._stacked(o.days[_DAYS.split()].reset_index(names="day") for o in self.outcomes)
        return table.assign(day=self.scene.clock.dates(table["day"].to_numpy() * DAY))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each policy and measure: its mean a day after the warm-up, and its saving."""
        moving = [self.moving(row) for row in range(len(self.regimes))]
        return self._stacked(verdict.summaries(self.kept, self.baseline, self.confidence, moving))

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each policy: its means, whether another beats it on all, its rank and drift."""
        means = self.summary["mean"].to_numpy().reshape(len(self.regimes), -1)
        table = pd.DataFrame(means, columns=list(verdict.MEASURES))
        costs = table.join(self.cells.filter(["pickers"]))
        table["unbeaten"] = verdict.unbeaten(costs)
        table = table.join(verdict.scores(costs, self.aims, self.kept))
        table["on_time"] = self._on_time
        table["drifting"] = [", ".join(found) for found in self.drifts]
        table["underfilled"] = table["fill_rate"] < table["fill_rate"].max() - _FAR_LESS_FILLED
        # To have no stock, or too few pickers to need more, is no way to spare it.
        waste = table["expired_units"].mask(table["underfilled"])
        least = waste.groupby([r.pickers or 0 for r in self.regimes]).transform("min")
        table["wasteful"] = table["expired_units"] > least + self.waste_margin
        if "pickers" in self.cells:
            table["understaffed"] = self._understaffed
        table = self.cells.join(table)
        weighed = self.options["rank_by"] is not None
        return table if weighed else table.assign(rank=verdict.demoted(table))

    @property
    def waste_margin(self) -> float:
        """The units a day by which one policy must write off more than another for it to tell."""
        return verdict.MORE_WASTE * self.kept[0]["units_ordered"].mean()

    def moving(self, row: int) -> dict[str, str]:
        """Return the measures for which this run does not show a policy's long run, and why."""
        if reason := self.doom(row) or (self.parting(row) and verdict.UNSETTLED):
            return dict.fromkeys(verdict.MEASURES, reason)
        moved = verdict.moved_by(self.drifts[row], self.scene.perishes)
        return dict.fromkeys(moved, verdict.UNSETTLED)

    def doom(self, row: int) -> str | None:
        """Say why a policy has no long run, however many days were played."""
        if self.falls_behind(row):
            return "the pickers fall behind"
        if not self.scene.refilled and verdict.runs_down(self.outcomes[row].series):
            return "the stock runs down and none comes in"
        return None

    def parting(self, row: int) -> str | None:
        """Return the measure in which a policy's stock is still moving from the baseline's."""
        own, usual = (self.outcomes[at].series for at in (row, self.baseline))
        return verdict.parting(own, usual, self.warm_up)

    def staff_lack(self, row: int) -> str:
        """Say what an understaffed policy has."""
        if self.falls_behind(row):
            return "too few pickers to keep up"
        return "fewer orders on time over the whole run than with more pickers"

    def falls_behind(self, row: int) -> bool:
        """Tell that a policy's pickers have more work than hours, or that their queue grows."""
        pickers, days = self.regimes[row].pickers, self.kept[row]
        if pickers is None:
            return False
        piled = days["backlog"].iloc[-1] > verdict.usual_backlog(days)
        growing = piled and self.drifts[row].get("waiting", 0) > 0
        return bool(growing or self.overload(row, pickers))

    def overload(self, row: int, pickers: int) -> tuple[float, float] | None:
        """Return the hours a day of picking, and of these pickers, if they are too few for it."""
        clock, days, orders = self.scene.clock, self.kept[row], self.outcomes[row].orders
        hours = pickers / 3600 * np.mean(~clock.day_off[days.index % verdict.WEEK])
        # A tour that starts within the shift is finished.
        overtime = np.mean(orders["finished"] - orders["started"]) * (clock.length < DAY)
        if len(days) < verdict.WEEK or days["hours"].mean() <= hours * (clock.length + overtime):
            return None
        return days["hours"].mean(), hours * clock.length

    @cached_property
    def _on_time(self) -> pd.Series:
        return pd.Series([np.mean(outcome.orders["late"] == 0) for outcome in self.outcomes])

    @cached_property
    def _understaffed(self) -> np.ndarray:
        """Mark pickers who fall behind, or who miss the share on time where more do better."""
        shares, crews = self._on_time, self.cells["pickers"].nunique()
        most = shares.groupby(shares.index // crews).transform("max")
        late = (shares < (self.on_time or _ON_TIME)) & (shares < most - verdict.NOTABLE)
        return late.to_numpy() | [self.falls_behind(row) for row in shares.index]

    def _staff_baseline(self) -> None:
        """Unless one is named, the baseline has the first crew that is enough, or the largest."""
        crews = self.cells["pickers"].unique()
        enough = np.flatnonzero(~self._understaffed[: len(crews)])
        self.baseline = int([*enough, crews.argmax()][0])
        if self.baseline:
            notify(
                f"The baseline is {self.names[self.baseline]}, since the first policy has "
                f"{self.staff_lack(0)}. --baseline names another."
            )

    def _results(self) -> pd.DataFrame:
        scene, found = self.scene, [outcome.orders for outcome in self.outcomes]
        columns = ["locations", "distance", "time", "shortage", "released", "started", "finished"]
        columns += ["wait", "late", "tour", *["picker"] * ("pickers" in self.cells)]
        measures = {name: np.array([one[name] for one in found]) for name in columns}
        orders = pd.Categorical.from_codes(np.arange(len(scene.names)), scene.names)
        table = results_frame(self.cells, orders, measures)
        for name in ("released", "started", "finished"):
            table[name] = scene.clock.dates(table[name].to_numpy())
        for name in {"tour", "picker"} & set(columns):
            table[name] = table[name].astype(np.int64) + 1
        if batchings := [r.policy.batching for r in self.regimes if r.policy.batching]:
            waves = [scene.waves(batching)[0] for batching in batchings]
            names = np.array([wave.names.astype(str)[wave.number] for wave in waves])
            table.insert(
                len(table.columns) - 1 - ("pickers" in self.cells), "wave", names.T.ravel()
            )
        return table

    def _stacked(self, tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
        """Join a table for each policy, with the policy's levels in front."""
        parts = list(tables)
        labels = self.cells.loc[self.cells.index.repeat(list(map(len, parts)))]
        return labels.reset_index(drop=True).join(pd.concat(parts, ignore_index=True))

    def _staffing(self) -> pd.DataFrame:
        """Find, by further runs, the fewest pickers that have enough orders on time."""
        shares = self._on_time
        tried = [count for count in {regime.pickers for regime in self.regimes} if count]

        def search(regime: Regime, day_done: Callable[[int], None]) -> tuple[int | None, float]:
            @cache
            def on_time(count: int | None) -> float:
                if (staffed := replace(regime, pickers=count)) in self.regimes:
                    return shares[self.regimes.index(staffed)]
                return np.mean(
                    Run(self.scene, staffed, lambda day: day_done(self.scene.days)).late == 0
                )

            count = verdict.fewest_pickers(on_time, tried, self.on_time, len(self.scene.arrival))
            return count, on_time(count)

        firsts = self.cells.drop(columns="pickers", errors="ignore").drop_duplicates()
        found = self._each("Counting pickers", [self.regimes[n] for n in firsts.index], search)
        counts, reached = zip(*found, strict=True)
        return firsts.assign(pickers=pd.array(counts, "Int64"), on_time=reached).reset_index(
            drop=True
        )

    def _each(
        self,
        label: str,
        regimes: Sequence[Regime],
        work: Callable[[Regime, Callable[[int], None]], Result],
    ) -> list[Result]:
        """Do some work for each regime, in parallel. It reports each day that it has done."""
        days, stop, workers = self.scene.days, threading.Event(), self.options["workers"]
        workers = check_whole("workers", (os.cpu_count() or 1) if workers is None else workers, 1)
        with progress(label, len(regimes) * days) as advance:

            def one(regime: Regime) -> Result:
                left = days

                def day_done(day: int) -> None:
                    nonlocal left
                    if stop.is_set():
                        raise KeyboardInterrupt
                    left -= day < days
                    advance(day < days)

                found = work(regime, day_done)
                advance(left)
                return found

            # R and the solver each keep to one thread.
            if min(workers, len(regimes)) == 1 or any(regime.policy.slow for regime in regimes):
                return [one(regime) for regime in regimes]
            with ThreadPoolExecutor(workers) as pool:
                try:
                    jobs = [pool.submit(copy_context().run, one, regime) for regime in regimes]
                    return [job.result() for job in jobs]
                finally:
                    stop.set()
