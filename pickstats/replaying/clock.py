"""The working day: when orders are released, and when they are due."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pickstats.errors import InputError, check_choice, name_list
from pickstats.replaying.store import DAY

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass(frozen=True)
class Clock:
    """Counts seconds from the midnight `zero`. A shift starts `opens` seconds into a day."""

    zero: pd.Timestamp
    opens: float
    length: float
    days_off: tuple[str, ...]

    @classmethod
    def of(
        cls, first: pd.Timestamp, shift: str | None, days_off: str | Iterable[str] | None
    ) -> "Clock":
        """Check a shift such as ``08:00-16:00``, which may run past midnight."""
        opens, closes = 0.0, DAY
        if shift is not None:
            time = r"\s*([01]?\d|2[0-3]|24(?!:(?!00)))(?::([0-5]\d))?\s*"
            found = re.fullmatch(f"{time}[-–]{time}", str(shift))
            if not found:
                raise InputError(f"shift must look like 08:00-16:00, not {shift!r}.")
            hour, minute, last_hour, last_minute = (int(part or 0) for part in found.groups())
            opens, closes = 3600 * hour + 60 * minute, 3600 * last_hour + 60 * last_minute
            if opens == closes:
                raise InputError(f"The shift {shift} has no length. Leave it out for no limit.")
        names = [] if days_off is None else name_list("day off", days_off)
        off = tuple({check_choice("day off", name.lower()[:3], WEEKDAYS): 0 for name in names})
        if len(off) == len(WEEKDAYS):
            raise InputError("days_off names every day of the week. Leave one to work on.")
        return cls(first.normalize(), opens % DAY, (closes - opens) % DAY or DAY, off)

    @property
    def day_off(self) -> np.ndarray:
        """Whether nobody works, for each day's number modulo 7."""
        return np.roll(np.isin(WEEKDAYS, self.days_off), -self.zero.weekday())

    def seconds(self, dates: pd.Series) -> np.ndarray:
        """Return dates as seconds, with NaN for a missing one."""
        return (dates.to_numpy() - self.zero.to_datetime64()) / np.timedelta64(1, "s")

    def dates(self, seconds: np.ndarray) -> np.ndarray:
        """Return seconds as dates."""
        return self.zero.to_datetime64() + np.round(seconds * 1e6).astype("timedelta64[us]")

    def arrivals(self, dates: pd.Series) -> np.ndarray:
        """Return when things come in: with dates alone, as the day's work starts."""
        seconds = self.seconds(dates)
        return seconds if (seconds % DAY).any() else seconds + self.opens

    def later(self, seconds: np.ndarray, span: float) -> np.ndarray:
        """Add a span, in which days off do not count."""
        day, end = seconds // DAY, seconds + span
        steps = (end // DAY - day).astype(np.int64)
        epoch = np.datetime64(self.zero, "D")
        worked = ~np.isin(WEEKDAYS, self.days_off)
        last = np.busday_offset(epoch + day.astype(np.int64), steps, "forward", worked)
        return (last - epoch).astype(float) * DAY + end % DAY
