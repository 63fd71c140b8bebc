"""Write CSV that is safe to open in a spreadsheet."""

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pickstats.files.text.escaping import escape
from pickstats.files.text.grid import encode
from pickstats.files.writers.output import atomic_file

_ROWS_AT_ONCE, _THREADS = 250_000, 2
_TEXT = pa.large_string()


class _Cells(NamedTuple):
    """A column as CSV: row i holds ``text[codes[i]]``."""

    codes: np.ndarray
    text: pa.Array


def write_csv(frame: pd.DataFrame, path: str | os.PathLike) -> None:
    """Write a frame without its index: UTF-8, commas, decimal points, and formulas escaped."""
    write_csv_parts([frame], path)


def write_csv_parts(frames: Iterable[pd.DataFrame], path: str | os.PathLike) -> None:
    """Write frames one after another, under the header of the first, holding one at a time."""
    with (
        atomic_file(path) as temporary,
        temporary.open("wb") as file,
        ThreadPoolExecutor(_THREADS) as pool,
    ):
        headers = None
        for frame in frames:
            if headers is None:
                headers = list(frame.columns)
                codes, text = _cells(pd.Series(headers))
                file.write(",".join(text.take(codes).to_pylist()).encode() + b"\n")
            elif list(frame.columns) != headers:
                raise ValueError(f"A part has the columns {list(frame.columns)}, not {headers}.")
            starts = range(0, len(frame), _ROWS_AT_ONCE)
            blocks = [frame.iloc[start : start + _ROWS_AT_ONCE] for start in starts]
            for first in range(0, len(blocks), _THREADS):
                file.writelines(pool.map(_lines, blocks[first : first + _THREADS]))


def _lines(frame: pd.DataFrame) -> pa.Buffer:
    """Return rows as CSV. Each is put together from pieces that are spelled once."""
    pieces: list[_Cells] = []
    for number, (_, column) in enumerate(frame.items(), 1):
        codes, text = _cells(column)
        text = _joined(text, "," if number < frame.shape[1] else "\n")
        if pieces and len(pieces[-1].text) * len(text) <= len(frame) // 4:
            pieces[-1] = _paired(pieces[-1], _Cells(codes, text))
        else:
            pieces.append(_Cells(codes, text))
    starts = np.cumsum([0, *(len(piece.text) for piece in pieces[:-1])])
    in_turn = np.column_stack([piece.codes for piece in pieces]) + starts
    taken = pa.concat_arrays([piece.text for piece in pieces]).take(in_turn.ravel())
    _, ends, letters = taken.buffers()
    return letters[: np.frombuffer(ends, np.int64)[len(taken)]]


def _paired(left: _Cells, right: _Cells) -> _Cells:
    """Make one column of two, by spelling every pair of their values."""
    first, second = np.divmod(np.arange(len(left.text) * len(right.text)), len(right.text))
    text = _joined(left.text.take(first), right.text.take(second))
    return _Cells(left.codes * len(right.text) + right.codes, text)


def _joined(*parts: pa.Array | str) -> pa.Array:
    texts = (pa.scalar(part, _TEXT) if isinstance(part, str) else part for part in (*parts, ""))
    return pc.binary_join_element_wise(*texts)


def _cells(column: pd.Series) -> _Cells:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        codes, numbers = pd.factorize(column.to_numpy(), use_na_sentinel=False)
        return _Cells(codes, pa.array(numbers, from_pandas=True).cast(_TEXT).fill_null(""))
    codes, text, typed = encode(column)
    text = pc.if_else(typed, text, escape(text))
    # Semicolons and tabs are quoted too, for spreadsheets that split on them.
    special = pc.match_substring_regex(text, r'[",;|\t\r\n]')
    if pc.any(special).as_py():
        text = pc.if_else(special, _joined('"', pc.replace_substring(text, '"', '""'), '"'), text)
    return _Cells(codes, text)
