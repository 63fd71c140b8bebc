"""What the libraries behind the readers get wrong, or leave unsaid."""

import datetime
import os
import struct
import zipfile
from decimal import Decimal
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
from openpyxl import Workbook

from pickstats import InputError
from pickstats.files import as_path, read_products, read_stock, read_table
from pickstats.files.formats import packing

ERROR_CODES = {"#DIV/0!": 7, "#REF!": 23, "#N/A": 42}


def workbook(path, *rows):
    book = Workbook()
    book.active.append(["#REF!"])
    sheet = book.create_sheet("stock")
    for row in (["sku", "bin", "quantity", "expires", "note"], *rows):
        sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (["B", "1-2-1", "#DIV/0!"], "C3"),
        (["B", "1-2-1", "=2+3"], "C3"),
        (["B", "1-2-1", 1, "#N/A"], "D3"),
        (["#REF!", "1-2-1", 1], "A3"),
        (["B", "=A1", 1], "B3"),
    ],
)
def test_an_error_cell_is_named(row, cell, tmp_path, layout):
    with pytest.raises(InputError, match=f"cell {cell} "):
        read_stock(workbook(tmp_path / "a.xlsx", ["A", "1-1-1", 4], row), layout)


def test_errors_in_unused_columns_and_totals_do_no_harm(tmp_path, layout):
    rows = ["A", "1-1-1", 4, None, "#REF!"], ["Total", None, "=SUM(C2:C2)"]
    assert list(read_stock(workbook(tmp_path / "a.xlsx", *rows), layout).frame["quantity"]) == [4]


def xls(path, rows, formulas=False):
    xlwt = pytest.importorskip("xlwt")
    book, code = xlwt.Workbook(), 0
    book.add_sheet("Cover").row(0).set_cell_error(0, "#NUM!")
    sheet = book.add_sheet("stock")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell in ERROR_CODES and formulas:
                sheet.write(number, column, xlwt.Formula("1/0"))
                code = ERROR_CODES[cell]
            elif cell in ERROR_CODES:
                sheet.row(number).set_cell_error(column, ERROR_CODES[cell])
            else:
                sheet.write(number, column, cell)
    book.save(path)
    # xlwt stores empty text as the value of every formula.
    empty, error = (bytes([kind, 0, n, 0, 0, 0, 255, 255]) for kind, n in ((3, 0), (2, code)))
    path.write_bytes(path.read_bytes().replace(empty, error))


def xlsb(path, rows, formulas=False):
    """Write the few records that a reader needs. None of our libraries writes this format."""

    def number(value):
        return bytes([value] if value < 128 else [value % 128 + 128, value // 128])

    def record(kind, body=b""):
        return number(kind) + number(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if value not in ERROR_CODES:
            return record(6, place + text(value))
        error = place + bytes([ERROR_CODES[value]])
        return record(11, error + bytes(10)) if formulas else record(3, error)

    def sheet(rows):
        body = b"".join(
            record(0, struct.pack("<I13x", n)) + b"".join(map(cell, range(len(row)), row))
            for n, row in enumerate(rows)
        )
        extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
        return record(129) + extent + record(145) + body + record(146) + record(130)

    sheets = {"Cover": [["#REF!"]], "stock": rows}
    listed = b"".join(record(156, bytes(8) + text(f"r{name}") + text(name)) for name in sheets)
    links = "".join(f'<Relationship Id="r{n}" Target="worksheets/{n}.bin"/>' for n in sheets)
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    root = f'<Relationship Id="r" Type="{kind}" Target="xl/workbook.bin"/>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
        archive.writestr(
            "xl/workbook.bin", listed + record(144) + record(157, bytes(26)) + record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        for name, own in sheets.items():
            archive.writestr(f"xl/worksheets/{name}.bin", sheet(own))


@pytest.mark.parametrize(
    ("write", "error"),
    [
        (xls, "#REF!"),
        (xlsb, "#DIV/0!"),
        (partial(xls, formulas=True), "#N/A"),
        (partial(xlsb, formulas=True), "#N/A"),
    ],
)
def test_an_error_cell_of_a_binary_workbook_is_named(write, error, tmp_path, layout, monkeypatch):
    monkeypatch.setattr(packing, "_CHUNK", 7)  # So that records span chunks.
    header, path = ["sku", "bin", "quantity", "note", "expires"], tmp_path / "book"
    write(path, [header, ["A", "1-1-1", "4", "long " * 40], ["B", "1-2-1", "1", error]])
    assert list(read_stock(path, layout).frame["quantity"]) == [4, 1]
    write(path, [header, ["A", "1-1-1", "4", "long " * 40], ["B", "1-2-1", "1", "", error]])
    with pytest.raises(InputError, match=f"'{error}' in cell E3 "):
        read_stock(path, layout)


def test_an_ods_formula_with_no_value(tmp_path, layout):
    from odf import opendocument, table

    frame = pd.DataFrame({"sku": ["A"], "bin": ["1-1-1"], "quantity": [1]})
    frame.to_excel(tmp_path / "a.ods", index=False, engine="odf")
    book = opendocument.load(tmp_path / "a.ods")
    row = book.getElementsByType(table.TableRow)[1]
    row.removeChild(row.lastChild)
    row.addElement(table.TableCell(formula="of:=2+3"))
    book.save(tmp_path / "a.ods")
    with pytest.raises(InputError, match="cell C2 is a formula"):
        read_stock(tmp_path / "a.ods", layout)


@pytest.mark.parametrize("cell", ["#N/A", "#BEZUG!"])
def test_errors_saved_as_csv_do_not_make_stock_unlimited(cell, save, layout):
    with pytest.raises(InputError, match="row 2, column 'qty'"):
        read_stock(save(f"sku,bin,qty\nA,1-1-1,{cell}\n"), layout)


def test_parquet_with_lists_old_times_and_decimals(tmp_path, layout):
    columns = {
        "sku": pa.array([Decimal(7), Decimal(100)], pa.decimal128(38, 10)),
        "bin": ["1-1-1", "1-2-1"],
        "quantity": pa.array([Decimal("1.125"), Decimal(2)], pa.decimal128(38, 10)),
        "expires": [datetime.datetime(9999, 12, 31), datetime.datetime(2027, 1, 2)],
        "tags": [["a", "b"], []],
        "maker": [{"name": "x"}, None],
    }
    path = tmp_path / "a.parquet"
    pyarrow.parquet.write_table(pa.table(columns), path, use_deprecated_int96_timestamps=True)
    frame = read_stock(path, layout).frame
    assert (list(frame["sku"]), list(frame["quantity"])) == (["7", "100"], [1.125, 2])
    assert list(frame["expires"]) == [pd.NaT, pd.Timestamp("2027-01-02")]
    assert read_table(path).shape == (2, 6)


@pytest.mark.parametrize(
    "text", ["02/2028", "2/2028", "2028-02", "02.2028", "Feb 2028", "FEB-28", "02/28", "202802"]
)
def test_a_month_expires_on_its_last_day(text, save, layout):
    frame = read_stock(save(f"sku,bin,expires\nA,1-1-1,{text}\nB,1-1-1,46000\n"), layout).frame
    assert list(frame["expires"]) == [pd.Timestamp("2028-02-29"), pd.Timestamp("2025-12-09")]


def test_a_path_is_resolved_once(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    for given, meant in (("~/a", tmp_path / "home/a"), ("./~/a", tmp_path / "~/a")):
        assert as_path(as_path(given, "a path"), "a path") == meant


def test_a_file_name_that_is_not_utf8(save):
    try:
        path = save("sku\nA\nA\n", os.fsdecode(b"St\xfcck.csv"))
    except (OSError, UnicodeError):
        pytest.skip("This file system takes only UTF-8 names.")
    assert read_products(path).set_aside["file"][0].endswith(r"St\xfcck.csv")
