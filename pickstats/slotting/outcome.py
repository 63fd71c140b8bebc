"""Slottings, scored. Each table is computed when first asked for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from pickstats.engine import Policy
from pickstats.errors import InputError, check_choice
from pickstats.feedback import notify, progress
from pickstats.slotting import tables
from pickstats.slotting.advice import Advice, best_advice
from pickstats.slotting.assignment import Assignment
from pickstats.slotting.inputs import Inputs
from pickstats.slotting.methods import Settings, run_methods
from pickstats.slotting.moves import Moves
from pickstats.slotting.objective import quadratic_objective
from pickstats.slotting.savings import Scale, along_moves, move_seconds, payback, stopping_points
from pickstats.slotting.scores import Scores
from pickstats.slotting.scoring import Picking, running_down

NEAREST = "nearest:strict"


class Outcome:
    """What each method makes of the inputs, and what that saves.

    Attributes
    ----------
    counts
        The `ClusterCount` of each method whose number of clusters was put to the vote.
    """

    def __init__(
        self, inputs: Inputs, names: list[str], baseline: str, settings: Settings, scale: Scale
    ) -> None:
        self.inputs, self.baseline, self.scale = inputs, baseline, scale
        self._problem = problem = inputs.problem
        self._slottings = slottings = run_methods(problem, names, settings)
        self._zones = {
            name: one.groups.get("cluster") for name, one in slottings.items() if problem.zones
        }
        if problem.zones and all(zone is None for zone in self._zones.values()):
            notify("--zones changes nothing here: only composite and jaccard make clusters.")
        scale.notify_stray_days(inputs)
        self.scores = self._scores(
            [replace(problem.policy, batching=one) for one in inputs.setup.batchings]
        )
        self._moves: dict[str, Moves] = {}
        self._curves: dict[str, pd.DataFrame] = {}
        self.counts = {name: one.count for name, one in slottings.items() if one.count}

    @cached_property
    def assignment(self) -> pd.DataFrame:
        """A row for each method, product and slot, with the product's ABC class and cluster."""
        return self._stacked(
            lambda name: tables.assignment_table(self._problem, self._slottings[name])
        )

    @cached_property
    def moves(self) -> pd.DataFrame:
        """For each method, the steps from the stock as it stands, in the order to take them."""
        return self._stacked(lambda name: self.moves_to(name).table())

    @cached_property
    def direct_moves(self) -> pd.DataFrame:
        """The fewest steps to the slotting of search, if its `moves` take detours to save early."""
        goal = self._slottings.get("search")
        table = Moves(self._problem, [goal.assignment] if goal and goal.stages else []).table()
        shorter = len(table) and len(table) < len(self.moves_to("search").steps)
        return tables.codes_last(table if shorter else table[:0])

    @cached_property
    def clusters(self) -> pd.DataFrame:
        """A row for each cluster of each method that makes them, nearest the depot first."""
        return self._stacked(
            lambda name: tables.cluster_table(self._problem, self._slottings[name])
        )

    @property
    def fitting(self) -> pd.DataFrame:
        """The alpha, beta and theta that composite:fitted tried, from the shortest fitted tours."""
        tried = [one.trials for one in self._slottings.values() if one.trials is not None]
        return tried[0] if tried else pd.DataFrame(columns=["alpha", "beta", "theta", "distance"])

    @property
    def results(self) -> pd.DataFrame:
        """A row for each scored order, method and batching, with every measure."""
        return self.scores.results

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each method, batching and measure: its description, and its saving."""
        table = self.scores.analysis.summary()
        table.insert(1, "routing", self._problem.routing)
        return table

    @property
    def savings(self) -> pd.DataFrame:
        """A row for each method and batching: its saving an order, and in hours a day."""
        return self.scores.savings

    @cached_property
    def selections(self) -> pd.DataFrame:
        """Each method's saving under both ways of using a product's slots, if both were scored."""
        both = {"in-turn": self.savings.iloc[self.scores.analysis.groups[self.focus]]}
        if not self.nearest:
            return both["in-turn"][:0].assign(selection="")
        stacked = pd.concat(both | {NEAREST: self.nearest.savings}, names=["selection"])
        return stacked.reset_index(level=0).reset_index(drop=True)

    @cached_property
    def gains(self) -> pd.DataFrame:
        """With batching, each cell's saving over the baseline method with one order a tour."""
        if not any(self.inputs.setup.batchings):
            return pd.DataFrame(columns=["method", "batching"])
        return tables.gains_table(self.scores, self._scores([self._problem.policy]), self.baseline)

    @cached_property
    def payback(self) -> pd.DataFrame:
        """For each method, what its moves cost and gain: all of them, and the best number."""
        names = [name for name in self._slottings if name != "current" and self._problem.stocked]
        rows = [{"method": name} | payback(self.saving_by_moves(name)) for name in names]
        table = pd.DataFrame(rows or {"method": [], "steps": [], "best_steps": []})
        return table.astype({"steps": np.int64, "best_steps": "Int64"})

    @cached_property
    def advice(self) -> Advice | None:
        """The method and the number of its steps that gain most hours net, if any gain."""
        hours = move_seconds(self._problem.slots.layout) / 3600
        return best_advice(self.payback, {"search": len(self.direct_moves)}, hours)

    def practices(self, advice: Advice | None = None) -> list[tuple[Scores, int]]:
        """Return the scores under each way of using slots, and which of their policies counts.

        With advice, its method is scored where that says to stop.
        """
        found = [(self.scores, self.focus), *([(self.nearest, 0)] if self.nearest else [])]
        if advice is None or advice.whole:
            return found
        short = {advice.method: self._after(advice)}
        return [(self._scores([scores.policies[policy]], short), 0) for scores, policy in found]

    def saving_without_refills(self, advice: Advice | None = None) -> float:
        """Return the percentage that the advice, or the best method, saves if stock runs down.

        It is NaN where the quantities cannot change which slots pickers use.
        """
        problem = self._problem
        if problem.in_turn or problem.zones or len(problem.held) == problem.in_stock.sum():
            return np.nan
        after = self._after(advice) if advice else self._slottings[self.best].assignment
        pair = self._slottings[self.baseline].assignment, after
        return running_down(problem, pair, self.inputs.scored, self.scores.policies[self.focus])

    def _after(self, advice: Advice) -> Assignment:
        if advice.whole:
            return self._slottings[advice.method].assignment
        return self.moves_to(advice.method).after(advice.steps)

    @cached_property
    def objective(self) -> pd.Series:
        """Each method's quadratic objective, that of Trindade et al., on the fitted orders."""
        values = {
            name: quadratic_objective(self._problem, one.assignment)
            for name, one in self._slottings.items()
        }
        return pd.Series(values, name="objective").rename_axis("method")

    @cached_property
    def focus(self) -> int:
        """The number of the batching under which some method does best."""
        return int(self.scores.analysis.mean(self._problem.aim).argmin()) // len(self._slottings)

    @cached_property
    def nearest(self) -> Scores | None:
        """The scores if pickers take the nearest slot, where they may and no selection is named."""
        problem = self._problem
        several = problem.needs.max() > 1 or len(problem.held) > problem.in_stock.sum()
        if self.inputs.setup.selection is not None or not several:
            return None
        selection = problem.contents.selection(NEAREST, problem.slots, quiet=True)
        return self._scores([replace(self.scores.policies[self.focus], selection=selection)])

    @cached_property
    def ranked(self) -> list[str]:
        """The methods, from the one that saves most. The baseline wins a tie."""
        saving = self.scores.saved(self._problem.aim, self.focus)["saving"]
        return sorted(saving.index, key=lambda name: (-saving[name], name != self.baseline))

    @property
    def best(self) -> str:
        """The method that walks least, or takes least time where levels or handling cost some."""
        return self.ranked[0]

    @cached_property
    def set_aside(self) -> pd.DataFrame:
        """The rows that are not picks, with their row numbers and reasons."""
        frames = [table.set_aside for table in self.inputs.tables.values()]
        return pd.concat(list(filter(len, frames)) or frames[:1], ignore_index=True)

    def stock(self, method: str | None = None) -> pd.DataFrame:
        """Return the stock table after the moves of a method, by default the best."""
        name = self._method(method)
        goal = self._problem.held if name == "current" else self._slottings[name].assignment
        return tables.stock_table(self.inputs, goal)

    def saving_by_moves(self, method: str | None = None) -> pd.DataFrame:
        """Return what is saved over the stock as it stands, and at what cost, along the moves."""
        name, problem = self._method(method), self._problem
        if not problem.stocked:
            raise InputError("There is no current slotting to move from. Give a stock table.")
        if name not in self._curves:
            moves, orders = self.moves_to(name), self.inputs.scored.only(problem.in_stock)
            policies = [scores.policies[policy] for scores, policy in self.practices()]
            steps, pickings = stopping_points(self.inputs, moves, policies[0]), []
            with progress(f"Pricing the moves of {name}", len(steps)) as advance:
                for done in steps:
                    there, zone = moves.after(done), self._zones.get(name) if done else None
                    pickings.append(
                        [Picking(problem, there, orders, zone, one) for one in policies]
                    )
                    advance(1)
            self._curves[name] = along_moves(self.inputs, moves, steps, pickings, self.scale)
        return self._curves[name].copy()

    def moves_to(self, name: str) -> Moves:
        """Return the steps from the stock as it stands to a method's slotting."""
        if name not in self._moves:
            goal = self._slottings[name]
            stages = [] if name == "current" else [*goal.stages, goal.assignment]
            self._moves[name] = Moves(self._problem, stages)
        return self._moves[name]

    def _scores(
        self, policies: list[Policy], instead: Mapping[str, Assignment] | None = None
    ) -> Scores:
        def pick(name: str, policy: Policy) -> Picking:
            there = (instead or {}).get(name, self._slottings[name].assignment)
            return Picking(self._problem, there, self.inputs.scored, self._zones.get(name), policy)

        return Scores(self.inputs, list(self._slottings), policies, self.baseline, self.scale, pick)

    def _method(self, method: str | None) -> str:
        return self.best if method is None else check_choice("method", method, self._slottings)

    def _stacked(self, table_of: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
        parts = {name: table_of(name) for name in self._slottings}
        table = pd.concat(parts, names=["method"]).reset_index(level=0).reset_index(drop=True)
        return tables.codes_last(table)
