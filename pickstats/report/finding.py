"""Which policy leads, by how much, and how sure that is, in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pickstats.report import words
from pickstats.report.phrases import actions
from pickstats.stats.analysis import Analysis
from pickstats.stats.units import FEWEST_UNITS

_LONG = 140  # characters; past this, the headline leaves the baseline to the next sentence
_MOST = 0.75  # of a saving; where the other case keeps less, the headline names its own case


class Answer(NamedTuple):
    """A headline, the sentences that back it, and key figures as (value, what it is)."""

    headline: str
    details: list[str]
    tiles: list[tuple[str, str]]


def ranking(analysis: Analysis, group: int = 0, measure: str = "distance") -> np.ndarray:
    """Return the policies from best to worst. The baseline wins a tie."""
    saving = analysis.savings(measure, group)["saving"].to_numpy()
    order = np.lexsort((np.arange(len(saving)) != analysis.baseline, -saving))
    return order[~analysis.repeated[analysis.groups[group]][order]]


@dataclass
class Finding:
    """One group's best policy, held against its `rival`. It is `clear` if it is a proven winner."""

    analysis: Analysis
    unit: str
    group: int
    measure: str  # that decides
    levels: Sequence[Mapping[str, object]]

    def __post_init__(self) -> None:
        self.best, *self.others = ranking(self.analysis, self.group, self.measure)
        self.rival = self.baseline = self.analysis.baseline
        self.savings = savings = self.analysis.savings(self.measure, self.group)
        if self.best == self.baseline:  # It must then beat all that differ, not just the nearest.
            behind = [other for other in self.others if savings["saving"][other]]
            unsure = [other for other in behind if not savings["saving_high"][other] < 0]
            unsure.sort(key=lambda other: np.isnan(savings["saving_high"][other]))
            self.rival = [*unsure, *behind, self.best][0]
        self.lead = self._lead(self.best, self.rival)
        self.clear = bool(self.lead.saving_low > 0)
        self.orders = words.counted(self.analysis.n, "order")
        self.hours = self._mean("time") * self.analysis.n / 3600
        self.walk = words.amount(self._mean("distance")[self.best], self.unit)

    def answer(self) -> Answer:
        """Say what the orders show, and no more."""
        if np.isnan(self.lead.saving_low):
            headline, details, tiles = self._too_few()
        else:
            headline, details, tiles = self._plain() if self.rival == self.best else self._lead_on()
        if self.rival != self.best == self.baseline and not self.clear:
            details.insert(1, "No policy here beats the baseline.")
        surer = [other for other in self.others if self.savings["saving_low"][other] > 0]
        if surer and not self.clear:
            percent, percents = words.percent_saved(self.savings.iloc[surer[0]])
            details.append(
                f"Against the baseline it does clearly help to {self._do(surer[0], self.baseline)}"
                f": pickers {self._less(percent)} ({percents})."
            )
        quickest = ranking(self.analysis, self.group, "time")[0]
        if self.hours[quickest] < self.hours[self.best] * (1 - 1e-9):
            clock = (
                f"By the clock it is quicker to {self._do(quickest, self.best)}, with fewer picks: "
                f"{words.number(self.hours[quickest])} hours against "
                f"{words.number(self.hours[self.best])}."
            )
            slower = self.hours[self.best] > self.hours[self.baseline]
            if self.clear and (slower or self._lead(quickest, self.best, "time").saving_low > 0):
                headline = f"To walk least, {headline[0].lower()}{headline[1:]} {clock}"
            else:
                details.append(clock)
        if self.clear:
            aim = "is quickest" if self.measure == "time" else "walks least"
            name = self.analysis.names[self.best]
            details.append(f"In the tables, the policy that {aim} is {name}.")
        return Answer(headline, details, tiles)

    def other_case(self, analysis: Analysis, depleted: bool) -> tuple[bool, str]:
        """Say what is left of the lead if stock runs down, or if it does not.

        The flag is set where that takes away the lead, much of it, or its certainty.
        """
        other, means = replace(self, analysis=analysis), analysis.mean(self.measure)
        best, baseline, winner = self.best, self.baseline, int(means.argmin())
        case = (
            "If locations are refilled as fast as they are picked (without --deplete)"
            if depleted
            else "These orders would empty some locations. If those are not refilled (--deplete)"
        )
        saved = 100 * (1 - means / (means[baseline] or 1))
        does = [f"{'saves' if s >= 0 else 'loses'} {words.number(abs(s), 1)}%" for s in saved]
        if means[best] <= means[winner] * (1 + 1e-9):
            return self._still_leads(other, case, does[best])
        names = self.analysis.names
        winner = winner if saved[winner] else baseline
        return True, (
            f"{case}, {'the winner changes' if self.clear else 'another policy leads'}: it is then "
            f"better to {self._do(winner, best)} ({names[winner]}), "
            + ("which is the baseline" if winner == baseline else f"which {does[winner]}")
            + ("." if best == baseline else f", while {names[best]} {does[best]}.")
        )

    def real_carts(self, header: str) -> tuple[str, str]:
        """Warn that the baseline passes over the batches in the orders, and give the remedy."""
        warning = (
            f"But this is not measured against today's tours: the orders' column {header!r} looks "
            "like picking batches, and the baseline does not follow them."
        )
        given = [at for at, one in enumerate(self.levels) if one.get("batching") == "given"]
        if not given:
            others = dict.fromkeys(str(one["batching"]) for one in self.levels if "batching" in one)
            methods = ",".join(["given", *others])
            return warning, f"To measure against those batches, run with --batching {methods}."
        base = self.levels[self.baseline].items()
        today = max(given, key=lambda at: len(self.levels[at].items() & base))
        if today == self.best:
            warning += " No policy here beats those batches."
        else:
            percent = words.percent_saved(self._lead(self.best, today))[0]
            warning += f" Against those batches, pickers {self._less(percent)} on these orders."
        name = self.analysis.names[today].replace(" / ", "/")
        return warning, f"To measure against those batches, run with --baseline {name}."

    def _still_leads(self, other: "Finding", case: str, does: str) -> tuple[bool, str]:
        """Word the other case where no policy beats this one's best there."""
        stays = self.best == self.baseline
        lead = other.lead if stays else other._lead(self.best, self.baseline)
        if not lead.saving:
            same = f"{case}, it makes no difference."
            return self.clear, same * bool(self.lead.saving)
        unsure = self.clear and not lead.saving_low > 0
        smaller = not stays and lead.saving_percent < _MOST * self.lead.saving_percent
        if stays and not unsure:
            return False, ""
        saves = "" if stays else f", and {does}"
        if not unsure:
            doubt = ""
        elif np.isnan(lead.saving_low):
            doubt = " These orders are too few to tell that from chance."
        else:
            doubt = f" That could be chance ({words.percent_saved(lead)[1]})."
        return bool(unsure or smaller), f"{case}, the same policy leads{saves}.{doubt}"

    def _plain(self) -> Answer:
        """Answer where there is one policy, or all are equally good."""
        hours = words.number(self.hours[self.best])
        if not self.others:
            does = actions(self.levels[self.best])
            headline = f"Pickers walk {self.walk} an order when they {does}."
        else:
            seconds = words.number(self._mean("time")[self.best])
            same = f"take {seconds} s" if self.measure == "time" else f"walk {self.walk}"
            headline = (
                f"It makes no difference on these orders: pickers {same} an order under every "
                "policy."
            )
        tiles = [(self.walk, "walked an order"), (f"{hours} h", f"to pick {self.orders}")]
        return Answer(headline, [f"Picking the {self.orders} takes {hours} hours."], tiles)

    def _lead_on(self) -> Answer:
        """Answer where the lead has an interval."""
        analysis, best, rival = self.analysis, self.best, self.rival
        do, instead = self._do(best, rival), self._do(rival, best)
        percent, percents = words.percent_saved(self.lead)
        less, basis = self._less(percent), words.counted(analysis.units, analysis.unit)
        sure = f"{100 * analysis.confidence:g}% interval {percents}, from {basis}"
        details, tiles = self._plain()[1:] if best == self.baseline else self._saving()
        if not self.clear:
            headline = (
                f"There is no clear winner. Pickers {less} here if they {do} than if they "
                f"{instead}, but that could be chance ({sure})."
            )
        elif best == self.baseline:
            better = "is quicker" if self.measure == "time" else "walks less"
            headline = f"Change nothing: {do}. No other policy here {better}."
            details.append(f"Pickers {less} than if they {instead} ({sure}).")
        else:
            than = "under the baseline" if len(do + instead) > _LONG else f"if they {instead}"
            headline = f"{do[0].upper()}{do[1:]}. Pickers then {less} than {than} ({sure})."
        if best != self.baseline and instead not in headline:
            details[0] = f"The baseline is to {instead}. {details[0]}"
        if self.others[0] != rival:
            details.append(self._runner_up(self.others[0]))
        return Answer(headline, details, tiles)

    def _too_few(self) -> Answer:
        analysis, best, rival, unit = self.analysis, self.best, self.rival, self.analysis.unit
        why = analysis.why_no_interval(self.measure, best, self.group, rival)
        lacking = FEWEST_UNITS - analysis.units if unit not in ("order", "period") else 0
        headline = (
            f"Too few {unit if lacking > 0 else 'order'}s for an interval or a winner: {why}."
        )
        if self.lead.orders_needed > 0:
            headline += f" About {self.lead.orders_needed:,.0f} more orders are needed"
            others = words.counted(lacking, f"other {unit}") if lacking > 0 else f"other {unit}s"
            headline += f", from {others}." if unit in ("day", "wave") else "."
        seen = (
            f"On just these {self.orders}, pickers {self._less(words.percent_saved(self.lead)[0])} "
            f"if they {self._do(best, rival)} than if they {self._do(rival, best)}. That is exact "
            "for these orders, but "
            + ("does not show how days vary." if unit == "day" else "may not hold for others.")
        )
        details = [seen]
        if unit == "wave" and lacking > 0:
            details.append("Shorter waves (--wave) would give more of them from the same orders.")
        return Answer(headline, details, [])

    def _saving(self) -> tuple[list[str], list[tuple[str, str]]]:
        unit, n = self.unit, self.analysis.n
        saved, time = (self._lead(self.best, self.baseline, m) for m in ("distance", "time"))
        hours, *ends = (time[key] * n / 3600 for key in ("saving", "saving_low", "saving_high"))
        each = _change(saved.saving, saved.saving_low, saved.saving_high, unit)
        work = _change(hours, ends[0], ends[1], "hours")
        detail = (
            f"The walk goes from {words.number(self._mean('distance')[self.baseline])} to "
            f"{self.walk} an order: {each}. Over the {self.orders} it is "
            f"{_change(saved.saving * n, np.nan, np.nan, unit)} walking, "
            f"{'and' if hours * saved.saving >= 0 else 'but'} {work} work."
        )
        what = "time" if self.measure == "time" else "walking"
        gain, spent = ("saved" if change >= 0 else "added" for change in (saved.saving, hours))
        tiles = [
            (words.percent_saved(self.lead)[0], f"less {what} than the baseline"),
            (words.amount(abs(saved.saving), unit), f"{gain} an order"),
            (f"{words.number(abs(hours))} h", f"{spent} over {self.orders}"),
        ]
        return [detail], tiles

    def _runner_up(self, second: int) -> str:
        lead, do = self._lead(self.best, second), self._do(second, self.best)
        ours, theirs, base = (self.levels[cell] for cell in (self.best, second, self.baseline))
        if any(ours.get(name) == theirs.get(name) != base.get(name) for name in ours):
            do += ", and keep the other changes"
        if lead.saving == 0:
            return f"It is exactly as good to {do}."
        verdict = "" if lead.saving_low > 0 else ", so these orders cannot tell the two apart"
        unit = "s" if self.measure == "time" else self.unit
        cost = _change(-lead.saving, -lead.saving_high, -lead.saving_low, unit)
        return f"The next best is to {do}: {cost} an order{verdict}."

    def _lead(self, policy: int, over: int, measure: str = "") -> pd.Series:
        return self.analysis.savings(measure or self.measure, self.group, over).iloc[policy]

    def _less(self, percent: str) -> str:
        return f"take {percent} less time" if self.measure == "time" else f"walk {percent} less"

    def _mean(self, measure: str) -> np.ndarray:
        return self.analysis.moments[measure][self.group].mean

    def _do(self, policy: int, instead_of: int) -> str:
        return actions(self.levels[policy], self.levels[instead_of])


def _change(saving: float, low: float, high: float, unit: str) -> str:
    """Write a saving as so much less or more, with its interval if it has one."""
    size, ends = abs(saving), (low, high) if saving >= 0 else (-high, -low)
    span = f" ({words.interval(*ends)})" if np.isfinite(low) else ""
    return f"{words.amount(size, unit)}{span} {'less' if saving >= 0 else 'more'}"
