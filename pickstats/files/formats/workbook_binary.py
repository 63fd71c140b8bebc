"""Find the error cells of the binary workbook formats, xls and xlsb.

The record numbers and layouts are those that the workbook reader, calamine, follows.
"""

import io
import struct
from collections.abc import Iterator
from typing import IO

import olefile

from pickstats.files.formats.packing import chunks

Fault = tuple[int, int, str]  # Row and column from 0, and the text to stand there.

_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
_BOF, _EOF, _BOUND_SHEET, _BOOL_ERR, _FORMULA = 0x809, 0xA, 0x85, 0x205, 0x6  # xls
_ROW, _ERROR, _FAILED_FORMULA, _SHEET = 0, 3, 11, 156  # xlsb
_ROWS, _COLUMNS = 2**20, 2**14


def xls_faults(data: bytes, number: int) -> Iterator[Fault]:
    """Yield the error cells of a sheet, counted from 0, whether typed in or from a formula."""
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    starts = [record[:4] for kind, record in _substream(stream, 0) if kind == _BOUND_SHEET]
    for kind, record in _substream(stream, int.from_bytes(starts[number], "little")):
        if kind == _BOOL_ERR and record[7]:
            yield _fault(*struct.unpack_from("<HH2xB", record))
        elif kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff":
            yield _fault(*struct.unpack_from("<HH4xB", record))


def _substream(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and content of the records of one part of an xls file, without its charts."""
    depth = 0
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        start += 4 + size
        depth += (kind == _BOF) - (kind == _EOF)
        if depth == 1:
            yield kind, stream[start - size : start]
        elif kind == _EOF and depth < 1:
            return


def xlsb_links(book: IO[bytes]) -> dict[str, str]:
    """Return, by each sheet's name, the id of the link to its part of the archive."""
    links = {}
    for _, record in _records(book, {_SHEET}):
        end = 12 + 2 * struct.unpack_from("<i", record, 8)[0]
        link, sheet = (
            text.decode("utf-16-le", "replace") for text in (record[12:end], record[end + 4 :])
        )
        links[sheet] = link
    return links


def xlsb_faults(sheet: IO[bytes]) -> Iterator[Fault]:
    """Yield a sheet's error cells, whether typed in or the result of a formula."""
    row = 0
    for kind, record in _records(sheet, {_ROW, _ERROR, _FAILED_FORMULA}):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", record)
        else:
            yield _fault(row, *struct.unpack_from("<I4xB", record))


def _fault(row: int, column: int, code: int) -> Fault:
    if row >= _ROWS or column >= _COLUMNS:
        raise OSError("a cell lies outside the sheet")
    return row, column, _ERRORS.get(code, "#ERROR!")


def _records(stream: IO[bytes], wanted: set[int]) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and content of some xlsb records. Each starts with its kind and its size."""
    data, start = b"", 0
    for chunk in chunks(stream):
        data, start = data[start:] + chunk, 0
        try:
            while True:
                kind, size, body = data[start], data[start + 1], start + 2
                if (kind | size) & 0x80:
                    kind, body = _number(data, start)
                    size, body = _number(data, body)
                if body + size > len(data):
                    break
                start = body + size
                if kind in wanted:
                    yield kind, data[body:start]
        except IndexError:  # The rest is in the next chunk.
            continue


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Return a number written in up to four bytes of seven bits, and where it ends."""
    value = 0
    for count in range(4):
        value |= (data[at + count] & 0x7F) << 7 * count
        if data[at + count] < 0x80:
            break
    return value, at + count + 1
