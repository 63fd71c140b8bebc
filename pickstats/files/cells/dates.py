"""Read dates in their usual spellings, and as Excel's serial numbers."""

import calendar
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pickstats.feedback import notify
from pickstats.files.text.grid import Column, matching, shown
from pickstats.files.text.synonyms import plain

# English, German, Polish, French, Spanish and Dutch. A word is matched by how it begins.
_MONTHS = (
    "jan sty ene",
    "feb lut fev",
    "mar mrz mrt maa",
    "apr kwi avr abr",
    "may mai maj mei",
    "jun cze juin",
    "jul lip juil",
    "aug sie aou ago",
    "sep wrz",
    "oct okt paz",
    "nov lis",
    "dec dez gru dic",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_TIME = (
    r"(?:(?:t|,? +|_)(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?:z|utc|gmt|[a-z]{1,3}t)? ?(?:[+-]\d\d(?::?\d\d)?)?)?"
)
_GAP = r"(?:[-/. ]|[.,] )"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_YEAR_LAST = rf"(?P<day>\d\d?){_GAP}(?P<month>\d\d?){_GAP}{_YEAR}\.?{_TIME}"
_SPELLINGS = (
    rf"(?P<year>\d{{4}}){_GAP}(?P<month>\d\d?|\pL+){_GAP}{_DAY}\.?{_TIME}",
    _YEAR_LAST,
    rf"{_DAY}{_GAP}?(?P<month>\pL+)\.?{_GAP}?{_YEAR}{_TIME}",
    rf"(?P<month>\pL+)\.?{_GAP}{_DAY}(?:{_GAP}|,){_YEAR}{_TIME}",
    rf"(?P<year>\d{{4}})(?P<month>\d\d)(?P<day>\d\d){_TIME}",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[t ]?(?P<hour>\d\d)(?P<minute>\d\d)"
    r"(?P<second>\d\d)?z?",
)
_MONTH_SPELLINGS = (
    r"(?P<month>\d\d?|\pL+)\.? ?[-/. ]? ?(?P<year>20\d\d)",
    r"(?P<year>20\d\d)(?:[-/. ]|m)?(?P<month>\d\d|\pL+)",
    r"(?P<year>20\d\d)[-/](?P<month>\d)",
    r"(?P<month>\d\d?[-/]|\d\d\.|\pL+)\.?[-/ ']?(?P<year>[2-6]\d)",
)
_CLOCK = (
    r"(?i)^(?:\S+[ t])??(?P<hour>[01]?\d|2[0-4])[:.h]?(?P<minute>[0-5]\d)"
    r"(?:[:.]?(?P<second>[0-5]\d)(?:[.,]\d+)?)? ?(?P<half>[ap])?\.?m?\.?$"
)
_PARTS = ("year", "month", "day", "hour", "minute", "second")
_SERIAL = r"^[3-7]\d{4}([.,]\d+)?$"  # 1982 to 2119
_EXCEL_EPOCH = np.datetime64("1899-12-30", "s")
# What systems write for "no date" and for "never".
_PLACEHOLDER = (
    r"(?i)^([0\-/.: ]+|false|never|no expiry|tb[acd])$"
    r"|(^|\D)(9999|4712|2999|1899|1900|1753|0001)([-/.]\d\d?[-/.]|$| \d\d?:)"
)


class _Parts(NamedTuple):
    """The numbers in each distinct value. Where `unordered`, day and month stand as written."""

    numbers: dict[str, np.ndarray]
    unordered: np.ndarray


def read_dates(columns: Mapping[str, Column], date_order: str | None) -> dict[str, np.ndarray]:
    """Return the date in each row of each column, and NaT where there is none.

    The columns are those of one table, so a 25/03/2025 in one settles a 03/04/2025 in another.
    Times are taken as the clock showed them, whatever their zone. In `expires`, a month stands for
    its last day.
    """
    columns = {name: _month_ends(c) if name == "expires" else c for name, c in columns.items()}
    parts = {name: _split(column, date_order == "ymd") for name, column in columns.items()}
    shown_orders = {order for found in parts.values() for order in _orders_shown(found)}
    dates = {}
    for name, column in columns.items():
        order = date_order if date_order in ("dmy", "mdy") else None
        if date_order is None:
            _check_year_is_last(column, parts[name])
        order = order or _infer_order(column, parts[name], shown_orders)
        dates[name] = _assemble(column, parts[name], order)[column.codes].astype("datetime64[us]")
    return dates


def holds_dates(column: Column, serials: bool) -> bool:
    """Tell whether most of a column's values are dates. `serials` allows Excel's numbers."""
    sample = column.take(column.filled() & ~_placeholders(column)[column.codes])
    year, month, day = (_split(sample, False).numbers[part] for part in _PARTS[:3])
    least, most = np.minimum(day, month), np.maximum(day, month)
    dated = (year >= 1970) & (year < 2100) & (least >= 1) & (least <= 12) & (most <= 31)
    dated |= serials & sample.matches(_SERIAL)
    return bool(dated.sum() > 0.8 * len(dated))


def read_times(column: Column) -> np.ndarray:
    """Return the time of day in each row, and NaT where there is none."""
    # A spreadsheet holds a time as a fraction of a day, and 081500 as the number 81500.
    fraction = column.matches(r"^0[.,]\d{3,}$|^0$") | (column.typed & column.matches(r"^0\."))
    found = pc.extract_regex(column.text, _CLOCK)
    clock = found.is_valid().to_numpy(zero_copy_only=False) & ~fraction
    column.refuse(
        ~(clock | fraction | column.no_value()),
        "is not a time of day. Write it like 14:30, or pass over the column with --columns time=",
    )
    found = found.filter(clock)
    hour, minute, second = (_integers(found.field(part)) for part in _PARTS[3:])
    morning, evening = (matching(found.field("half"), f"(?i){half}") for half in "ap")
    hour += 12 * (evening & (hour < 12)) - 12 * (morning & (hour == 12))
    times = np.full(len(clock), np.timedelta64("NaT", "s"))
    times[clock] = hour * 3600 + minute * 60 + second
    days = pc.replace_substring(column.text.filter(fraction), ",", ".").cast(pa.float64())
    times[fraction] = np.rint(days.to_numpy() * 86400).astype(np.int64)
    return times[column.codes]


def _month_ends(column: Column) -> Column:
    """Spell each month, such as 03/2028, as its last day."""
    text, lower = column.text.to_pylist(), pc.utf8_lower(column.text)
    for spelling in _MONTH_SPELLINGS:
        for at, found in enumerate(pc.extract_regex(lower, f"^{spelling}$").to_pylist()):
            if found:
                word, year = found["month"].rstrip("-/."), int(found["year"]) % 2000 + 2000
                if 1 <= (month := int(word) if word.isdigit() else _month(word)) <= 12:
                    text[at] = f"{year}-{month}-{calendar.monthrange(year, month)[1]}"
    return replace(column, text=pa.array(text, column.text.type))


def _split(column: Column, short_year_first: bool) -> _Parts:
    text = pc.utf8_lower(column.text)
    if short_year_first:
        text = pc.replace_substring_regex(text, r"^(\d\d[-/.]\d\d?[-/.]\d\d?)\b", r"20\1")
    numbers = {part: np.zeros(len(text), np.int64) for part in _PARTS}
    unordered = np.zeros(len(text), bool)
    left = np.flatnonzero(~column.no_value() & ~_placeholders(column))
    for spelling in _SPELLINGS:
        found = pc.extract_regex(text.take(left), f"^{_WEEKDAY}{spelling}$")
        matched = found.is_valid().to_numpy(zero_copy_only=False)
        found, at, left = found.filter(matched), left[matched], left[~matched]
        for part in _PARTS:
            numbers[part][at] = _integers(found.field(part))
        short = at[matching(found.field("year"), r"^\d\d$")]
        numbers["year"][short] += np.where(numbers["year"][short] < 70, 2000, 1900)
        if "half" in spelling:
            morning, evening = (matching(found.field("half"), f"^{half}") for half in "ap")
            hour = numbers["hour"][at]
            numbers["hour"][at] += 12 * (evening & (hour < 12)) - 12 * (morning & (hour == 12))
        unordered[at] = spelling is _YEAR_LAST
    return _Parts(numbers, unordered)


def _placeholders(column: Column) -> np.ndarray:
    return column.matches(f"{_PLACEHOLDER}|^99991231$|^2958465$")


def _integers(text: pa.Array) -> np.ndarray:
    """Return digits as their number, a month's name as the month, and anything else as 0."""
    distinct = text.dictionary_encode()
    values = [int(w) if w.isdigit() else _month(w) for w in distinct.dictionary.to_pylist()]
    return np.array(values, np.int64)[distinct.indices.to_numpy()]


def _month(word: str) -> int:
    months = enumerate((tuple(names.split()) for names in _MONTHS), 1)
    return next((month for month, starts in months if plain(word).startswith(starts)), 0)


def _orders_shown(parts: _Parts) -> dict[str, np.ndarray]:
    """Return each order that some values need, with those values."""
    first, second = parts.numbers["day"], parts.numbers["month"]
    needs = {"dmy": (first > 12) & (second <= 12), "mdy": (second > 12) & (first <= 12)}
    needs = {order: values & parts.unordered for order, values in needs.items()}
    return {order: values for order, values in needs.items() if values.any()}


def _check_year_is_last(column: Column, parts: _Parts) -> None:
    """Refuse dates such as 25-03-04 whose first number, like a year, varies less than the last."""
    short = parts.unordered & column.matches(r"^\d\d[-/]\d\d[-/]\d\d\b")
    first, last = parts.numbers["day"][short], parts.numbers["year"][short] % 100
    if short.any() and first.min() > 12 and last.max() <= 31 and np.ptp(first) < np.ptp(last):
        column.refuse(
            short,
            "is ambiguous: the year may come first or last. "
            "Pass --date-order ymd or --date-order dmy.",
        )


def _infer_order(column: Column, parts: _Parts, shown_in_table: set[str]) -> str:
    own = _orders_shown(parts)
    if len(own) == 2:
        row, text = column.first(own["dmy"])
        column.refuse(
            own["mdy"],
            f"has the month first, but {shown(text)} on row {row} has the day first. "
            "Write all dates one way, such as 2025-03-04.",
        )
    if len(orders := set(own) or shown_in_table) == 1:
        return next(iter(orders))
    first, second = parts.numbers["day"], parts.numbers["month"]
    doubtful = parts.unordered & (first != second) & (np.maximum(first, second) <= 12)
    column.refuse(
        doubtful & ~column.matches(r"^\d+\."),
        "is ambiguous: no date in the table tells the day from the month. "
        "Pass --date-order dmy or --date-order mdy.",
    )
    if doubtful.any():
        notify(
            f"{column.file}, column {shown(column.header)}: {column.first(doubtful)[1]} is read "
            "day first, as is usual with points. If the month is first, pass --date-order mdy."
        )
    return "dmy"


def _assemble(column: Column, parts: _Parts, order: str) -> np.ndarray:
    year, month, day, hour, minute, second = (parts.numbers[part] for part in _PARTS)
    swap = parts.unordered & (order == "mdy")
    day, month = np.where(swap, month, day), np.where(swap, day, month)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    valid &= (year > 1900) & (year < 2200) & (hour <= 24) & (minute < 60) & (second <= 60)
    dates = days.astype("datetime64[s]") + (hour * 3600 + minute * 60 + second)

    serial = column.matches(_SERIAL)
    elapsed = pc.replace_substring(column.text.filter(serial), ",", ".").cast(pa.float64())
    dates[serial] = _EXCEL_EPOCH + np.rint(elapsed.to_numpy() * 86400).astype(np.int64)

    absent = (column.no_value() | _placeholders(column)) & ~serial
    bad = ~(valid | serial | absent)
    column.refuse(bad & parts.unordered, f"is not a date in the order {order}. Correct it.")
    column.refuse(bad, "is not a date. Write it like 2025-03-04, or leave the cell empty.")
    dates[absent] = np.datetime64("NaT")
    return dates
