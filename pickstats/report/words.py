"""Numbers and lists as people read them."""

import math
from collections.abc import Mapping

from pickstats.feedback import counted as counted

_MOST_NAMED = 4


def number(value: float, digits: int | None = None) -> str:
    """Write a number with thousands marks, and by default with decimals that suit its size."""
    if value is None or not math.isfinite(value):
        return "undefined"
    if digits is None:
        size = abs(value)
        digits = 0 if size >= 1000 or size == 0 else 1 if size >= 10 else 2
    text = f"{value:,.{digits}f}"
    return text.lstrip("-") if not text.strip("-0.") else text


def amount(value: float, unit: str) -> str:
    """Write a distance in the layout's unit, if it names one."""
    return f"{number(value)} {unit or 'units'}"


def interval(low: float, high: float, suffix: str = "", digits: int | None = None) -> str:
    """Write an interval."""
    if not (math.isfinite(low) and math.isfinite(high)):
        return "none"
    return f"{number(low, digits)}{suffix} to {number(high, digits)}{suffix}"


def percent_saved(saving: Mapping[str, float]) -> tuple[str, str]:
    """Write a summary row's saving in per cent, and its interval, to the same decimals."""
    percent, low, high = (saving[f"saving_percent{end}"] for end in ("", "_low", "_high"))
    if not math.isfinite(percent):
        return "undefined", "undefined"
    digits = 2 if (high - low < 0.2 or abs(percent) < 0.1) and percent else 1
    return f"{number(percent, digits)}%", interval(low, high, "%", digits)


def p_value(value: float) -> str:
    """Write a p-value to three places."""
    return "< 0.001" if value < 0.001 else number(value, 3)


def share(fraction: float) -> str:
    """Write a fraction in per cent. Only the whole is 100%."""
    return "100%" if fraction >= 1 else f"{math.floor(1000 * fraction + 1e-9) / 10:.1f}%"


def axis(measure: str, unit: str) -> str:
    """Label an axis of mean distances or times."""
    return f"Mean {measure} an order ({'s' if measure == 'time' else unit or 'units'})"


def joined(items: list[str]) -> str:
    """Join items as a sentence does. Of many, name the first few."""
    if len(items) > _MOST_NAMED + 1:
        items = [*items[:_MOST_NAMED], f"{len(items) - _MOST_NAMED} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
