"""Read a sheet of an xlsx, xlsb, xls or ods workbook."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pickstats.errors import InputError
from pickstats.feedback import notify
from pickstats.files.formats.workbook_faults import faulty_cells
from pickstats.files.formats.workbook_size import check_workbook
from pickstats.files.text.grid import Grid, clean_headers, listed, shown
from pickstats.files.text.headers import HEADER_SEARCH_ROWS, find_header, named_fields, skip_titles
from pickstats.files.text.options import Options

Rows = list[list[Any]]

_OF_PRODUCTS = {"weight", "volume", "width", "slots", "pack_size", "slot_capacity"}


def read_workbook(data: bytes, name: str, options: Options) -> Grid:
    """Read the sheet that was asked for, or the only one that can be the table."""
    check_workbook(data, name)
    with _reporting_damage(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = _choose_sheet(book, name, options)
        rows = _rows(book, sheet)
    for row, column, text in faulty_cells(data, name, sheet, book.sheet_names.index(sheet)):
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    width = max(map(len, rows), default=0)
    for cells in rows:
        cells.extend([""] * (width - len(cells)))
    if len(book.sheet_names) > 1:
        name = f"{name}, sheet {shown(sheet)}"
    top = [clean_headers(row) for row in rows[:HEADER_SEARCH_ROWS]]
    if not any(map(any, top)):
        raise InputError(f"{name} is empty in its first {HEADER_SEARCH_ROWS} rows.")
    above = skip_titles(name, top, options)
    body = pd.DataFrame(rows[above + 1 :], columns=range(width), dtype=object)
    body.index += above + 2
    return Grid(name, top[above], body, is_sheet=True)


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in the Rust reader is not an Exception, and its class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Remove any password, and save it "
            "again as xlsx or CSV."
        ) from None


def _rows(book: CalamineWorkbook, sheet: str, most: int | None = None) -> Rows:
    return book.get_sheet_by_name(sheet).to_python(skip_empty_area=False, nrows=most)


def _choose_sheet(book: CalamineWorkbook, name: str, options: Options) -> str:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if options.sheet is not None:
        for sheet in names:
            if sheet.strip().casefold() == options.sheet.strip().casefold():
                return sheet
        if len(names) != 1:
            raise InputError(
                f"{name} has no sheet {shown(options.sheet)}. Give --sheet one of {listed(names)}."
            )
        notify(f"{name} has no sheet {shown(options.sheet)}; its only sheet is read.")
    names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    if not names:
        raise InputError(f"{name} has no worksheet. Save the table in it again.")
    if len(names) == 1:
        return names[0]
    merits = {sheet: _merit(book, sheet, options) for sheet in names}
    best = [sheet for sheet in names if merits[sheet] == max(merits.values())]
    if len(best) > 1 and any(merits[best[0]]):
        raise InputError(
            f"{name}: {len(best)} sheets could be the {options.table or 'table'}: {listed(best)}. "
            "Choose one with --sheet."
        )
    if sum(map(any, merits.values())) > 1:
        notify(f"{name}: sheet {shown(best[0])} is read. --sheet chooses another.")
    return best[0]


def _merit(book: CalamineWorkbook, sheet: str, options: Options) -> tuple[bool, ...]:
    """Return how well a sheet suits the table that is wanted, the weightiest sign first."""
    top = [clean_headers(row) for row in _rows(book, sheet, HEADER_SEARCH_ROWS)]
    if not any(map(any, top)):
        return (False,)
    fields = named_fields(top[find_header(top, options)], options)
    located = bool(fields & {"aisle", "location", "x"})
    suits = {
        "orders": {"order", "sku"} <= fields,
        "stock": "sku" in fields and located,
        "products": "sku" in fields and bool(fields & _OF_PRODUCTS),
        "receipts": {"sku", "date"} <= fields and "order" not in fields,
    }.get(options.table, len(fields) > 1)
    named_so = sheet.strip().casefold() == options.table
    not_orders = options.table in ("stock", "products") and "order" not in fields
    return suits, suits and named_so, suits and not_orders, True
