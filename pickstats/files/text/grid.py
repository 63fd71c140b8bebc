"""A table's cells before they have a meaning, whatever the format they came in.

A column is held as its distinct values and a code for each row. Trimming, parsing and checking
work on the distinct values, which are usually few.
"""

import datetime
import decimal
import numbers
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pickstats.errors import InputError
from pickstats.files.text.escaping import unescape

UNCALCULATED = "#UNCALCULATED!"  # Stands for a formula that was saved without its value.

_PADDING = " \t\r\n\v\f\x00\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_R_MISSING_INTEGER = -(2**31)
_NO_VALUE = r"(?i)^(|na|n/a|n\.a\.|#n/a|nan|nat|null|none|\\n|-+|–|—)$"


@dataclass(frozen=True)
class Column:
    """One column: row ``rows[i]`` of the file holds ``text[codes[i]]``."""

    file: str
    header: str
    rows: np.ndarray
    codes: np.ndarray
    text: pa.Array
    typed: np.ndarray  # For each value: it was stored as a number, so its spelling is ours.

    def matches(self, pattern: str) -> np.ndarray:
        """Return whether each distinct value matches a regular expression."""
        return matching(self.text, pattern)

    def empty(self) -> np.ndarray:
        """Return whether each row's cell is empty."""
        return (pc.binary_length(self.text).to_numpy() == 0)[self.codes]

    def no_value(self) -> np.ndarray:
        """Return whether each distinct value is empty, or a mark such as N/A."""
        return self.matches(_NO_VALUE)

    def filled(self) -> np.ndarray:
        """Return whether each row's cell holds a value."""
        return ~self.no_value()[self.codes]

    def take(self, which: np.ndarray) -> "Column":
        """Return some rows, with only the distinct values that they use."""
        codes, used = pd.factorize(self.codes[which])
        return replace(
            self,
            rows=self.rows[which],
            codes=codes.astype(np.int32),
            text=self.text.take(used),
            typed=self.typed[used],
        )

    def labels(self) -> pd.Categorical:
        """Return the cells as text, with categories in order of first appearance."""
        names, codes = pd.Index(self.text.to_pandas()), self.codes.copy()
        if not names.is_unique:  # Trimming can make two values one.
            merged, names = names.factorize()
            codes = merged[codes]
        return pd.Categorical.from_codes(codes, names)

    def first(self, values: np.ndarray) -> tuple[int, str]:
        """Return the row number and text of the first cell that holds one of the marked values."""
        at = np.argmax(values[self.codes])
        return int(self.rows[at]), self.text[self.codes[at]].as_py()

    def refuse(self, bad: np.ndarray, problem: str) -> None:
        """Raise an error at the first cell that holds one of the `bad` distinct values, if any."""
        if bad.any():
            row, text = self.first(bad)
            count = int(bad[self.codes].sum())
            others = f" ({count:,} rows are affected.)" if count > 1 else ""
            raise InputError(
                f"{self.file}, row {row}, column {shown(self.header)}: "
                f"{shown(text) if text else 'an empty cell'} {problem}{others}"
            )


@dataclass(frozen=True)
class Grid:
    """Headers and the cells below them. The index of `cells` holds the row numbers."""

    name: str
    headers: list[str]
    cells: pd.DataFrame
    delimiter: str | None = None
    path: Path | None = None
    sha256: str = ""
    is_sheet: bool = False
    _encoded: dict[int, Column] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def rows(self) -> np.ndarray:
        """The row numbers, as a spreadsheet would show them."""
        return self.cells.index.to_numpy()

    def column(self, index: int) -> Column:
        """Return a column with its cells trimmed."""
        if index not in self._encoded:
            codes, text, typed = encode(self.cells.iloc[:, index])
            text = _composed(pc.utf8_trim(text, _PADDING))
            text = unescape(text) if self.delimiter else text
            header = self.headers[index]
            self._encoded[index] = Column(self.name, header, self.rows, codes, text, typed)
        return self._encoded[index]

    def with_column(self, index: int, column: Column) -> "Grid":
        """Return the grid with a column replaced, or added after the last."""
        cells = self.cells.set_axis(range(len(self.headers)), axis=1)
        cells[index] = column.labels()
        headers = [*self.headers[:index], column.header, *self.headers[index + 1 :]]
        return replace(self, headers=headers, cells=cells, _encoded=self._encoded | {index: column})

    def take(self, which: np.ndarray) -> "Grid":
        """Return the rows marked in a mask."""
        if which.all():
            return self
        encoded = {index: column.take(which) for index, column in self._encoded.items()}
        return replace(self, cells=self.cells[which], _encoded=encoded)

    def without_empty_rows(self) -> "Grid":
        """Return the rows that hold anything."""
        empty, candidates = np.ones(len(self), bool), self
        for index in range(len(self.headers)):
            still_empty = candidates.column(index).empty()
            empty[empty] = still_empty
            if not still_empty.any():
                return self
            candidates = candidates.take(still_empty)
        return self.take(~empty)

    def to_frame(self) -> pd.DataFrame:
        """Return the cells as text, under distinct headers."""
        columns = map(self.column, range(len(self.headers)))
        texts = (column.text.take(column.codes).to_pandas() for column in columns)
        return pd.DataFrame(dict(zip(distinct_names(self.headers), texts, strict=True)))


def encode(cells: pd.Series) -> tuple[np.ndarray, pa.Array, np.ndarray]:
    """Return a code for each cell, the distinct values as text, and which of them are numbers."""
    try:
        codes, values = pd.factorize(cells, use_na_sentinel=False)
    except (TypeError, pa.ArrowException):  # Cells that hold lists and the like.
        codes, values = pd.factorize(cells.astype(object).map(spell))
    if isinstance(values, pd.CategoricalIndex):
        values = values.astype(object if values.hasnans else values.categories.dtype)
    if isinstance(values, pd.TimedeltaIndex):
        values = values / pd.Timedelta(days=1)
    if values.dtype == np.int32:
        values = values.astype("Int32").where(values != _R_MISSING_INTEGER)
    kind = values.dtype.kind
    typed = np.full(len(values), kind in "iuf")
    if kind in "iuU" or isinstance(values.dtype, pd.StringDtype):
        text = pa.array(values).cast(pa.large_string())
    elif isinstance(values, pd.DatetimeIndex):
        stamps = pa.array(values.tz_localize(None).floor("s").as_unit("s"))
        text = pc.replace_substring(stamps.cast(pa.large_string()), " 00:00:00", "")
    else:
        # Single precision is spelled from NumPy's own scalars, which know that 0.1 is 0.1.
        items = values.to_numpy(na_value=np.nan) if kind == "f" else values.tolist()
        text = pa.array([spell(item) for item in items], pa.large_string())
        typed = np.array([isinstance(item, numbers.Number) for item in items], bool)
    if isinstance(text, pa.ChunkedArray):
        text = text.combine_chunks()
    return codes.astype(np.int32), text.fill_null(""), typed


def spell(value: object) -> str:
    """Return a cell of any type as text: 7.0 as 7, a date as 2025-03-04, no value as nothing."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, float | np.floating):
        if value != value:
            return ""
        return str(int(value)) if value.is_integer() and abs(float(value)) <= 2**53 else str(value)
    if isinstance(value, decimal.Decimal):
        digits = "" if value.is_nan() else f"{value:f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    return str(value)


def clean_headers(cells: Sequence[object], escaped: bool = False) -> list[str]:
    """Return a row of cells as headers, each on one line and without padding."""
    headers = [" ".join(spell(cell).strip(_PADDING).split()) for cell in cells]
    return unescape(pa.array(headers, pa.string())).to_pylist() if escaped else headers


def distinct_names(headers: Sequence[str]) -> list[str]:
    """Give a name to each unnamed column, and a number to each repeated header."""
    names: dict[str, None] = {}
    for number, header in enumerate(headers, 1):
        name = header or f"column {number}"
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)


def matching(text: pa.Array, pattern: str) -> np.ndarray:
    """Return whether each text matches a regular expression."""
    return pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False)


def shown(text: str) -> str:
    """Quote a user's text for a message, cut short if it is long."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(texts: Sequence[str], most: int = 15) -> str:
    """Quote the first few of some texts for a message."""
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(shown, texts[:most])) + rest


def _composed(text: pa.Array) -> pa.Array:
    """Give each accented letter one form, since macOS and Windows spell them differently."""
    if pc.all(pc.string_is_ascii(text), min_count=0).as_py():
        return text
    return pa.array(pd.Series(text.to_pylist(), dtype=object).str.normalize("NFC"), text.type)
