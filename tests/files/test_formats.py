"""An ordinary export gives the same table as a clean file."""

import bz2
import csv
import datetime
import gzip
import hashlib
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickstats import InputError
from pickstats.files import read_layout, read_orders, read_products, read_stock, read_table

HEADER = ["order", "sku", "quantity", "date"]
LINES = [
    ("A1", "007", 2.0, "2025-03-04"),
    ("A1", "1E5", 1200.5, "2025-03-04"),
    ("A2", "NA", 3.0, "2025-03-25"),
    ("A2", "Müsli", 1.0, "2025-03-25"),
]
CLEAN = "order,sku,quantity,date\n" + "".join(f"{o},{s},{q:g},{d}\n" for o, s, q, d in LINES)
HEAD, BODY = CLEAN.split("\n", 1)


def zipped(text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/orders.csv", text)
    return content.getvalue()


def each_line(change):
    return "".join(change(number, line) + "\n" for number, line in enumerate(CLEAN.splitlines()))


EXPORTS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "pipes": CLEAN.replace(",", "|"),
    "decimal comma": CLEAN.replace(",", ";").replace("1200.5", "1.200,5"),
    "spaced thousands": CLEAN.replace(",", ";").replace("1200.5", "1\xa0200,5"),
    "quoted thousands": CLEAN.replace("1200.5", '"1,200.50"'),
    "sep line": "sep=~\r\n" + CLEAN.replace(",", "~"),
    "titles": "Order lines, March\nDate:,2025-04-01,Location:,Main\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n   \n"),
    "totals": CLEAN + "Total,,1206.5,\n",
    "short totals": CLEAN + "Grand total: 4 lines\n",
    "filled totals": CLEAN + "TOTAL,4,1206.5,\n",
    "footer": CLEAN + "\n(4 rows affected)\nPrinted by the night shift\n",
    "repeated header": CLEAN.replace("A2,NA", f"{HEAD}\nA2,NA"),
    "ruled header": f"{HEAD}\n-----,---,--------,----\n{BODY}",
    "index column": each_line(lambda n, line: f"{n or ''},{line}"),
    "row names from R": each_line(lambda n, line: f'"{n}",{line}' if n else line),
    "trailing commas": each_line(lambda n, line: line + "," * bool(n)),
    "trailing comma in header": each_line(lambda n, line: line + "," * (n == 0)),
    "padding": each_line(lambda n, line: " " + line.replace(",", "\xa0 ,  ")),
    "spaces before quotes": each_line(lambda n, line: '"' + line.replace(",", '", "') + '"'),
    "line break in a cell": each_line(lambda n, line: f'{line},"{"a" * n}note,\nmore"'),
    "protected zeros": CLEAN.replace("007", '="007"'),
    "synonyms": f"ORDER NO.,Item,Qty (pcs),Order_Date\n{BODY}",
}


def lines_of(table):
    frame = table.frame.assign(date=table.frame["date"].dt.strftime("%Y-%m-%d"))
    return list(frame[HEADER].itertuples(index=False, name=None))


@pytest.mark.parametrize("name", EXPORTS)
def test_export_reads_like_the_clean_file(name, save, layout):
    assert lines_of(read_orders(save(EXPORTS[name]), layout, dates=True, strict=True)) == LINES


@pytest.mark.parametrize("name", ["titles", "totals", "footer", "index column", "trailing commas"])
def test_any_table_reads_like_the_clean_file(name, save):
    expected = pd.read_csv(io.StringIO(CLEAN), dtype=str, keep_default_na=False)
    assert read_table(save(EXPORTS[name])).to_dict("list") == expected.to_dict("list")


def typed_frame():
    return pd.DataFrame(LINES, columns=HEADER).astype({"date": "datetime64[ns]"})


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbook_with_a_margin(suffix, tmp_path, layout):
    path = tmp_path / f"orders.{suffix}"
    typed_frame().to_excel(path, startrow=2, startcol=1)
    table = read_orders(path, layout, dates=True)
    assert lines_of(table) == LINES
    assert list(table.frame["row"]) == [4, 5, 6, 7]


def test_old_excel_workbook_with_serial_dates(tmp_path, layout):
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("Lines")
    serials = {"2025-03-04": 45720, "2025-03-25": 45741}
    for row, cells in enumerate([HEADER, *LINES]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, serials.get(cell, cell))
    book.save(tmp_path / "orders.xls")
    assert lines_of(read_orders(tmp_path / "orders.xls", layout, dates=True)) == LINES


def test_formatting_in_a_far_corner_is_no_reason_to_refuse(tmp_path, layout):
    with pd.ExcelWriter(tmp_path / "orders.xlsx") as book:
        typed_frame().to_excel(book)
        book.sheets["Sheet1"]["XFD1048576"].number_format = "0.00"
    assert lines_of(read_orders(tmp_path / "orders.xlsx", layout, dates=True)) == LINES


def test_parquet_keeps_long_integer_codes_beside_gaps(tmp_path, layout):
    typed_frame().to_parquet(tmp_path / "a.parquet")
    assert lines_of(read_orders(tmp_path / "a.parquet", layout, dates=True)) == LINES
    pd.DataFrame({"sku": pd.array([2**60 + 1, None]), "weight": 1}).to_parquet(tmp_path / "b")
    assert list(read_products(tmp_path / "b").frame["sku"]) == [str(2**60 + 1)]


def test_one_workbook_serves_orders_and_stock(tmp_path, layout):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Notes": ["see the next sheets"]}).to_excel(book, sheet_name="Cover")
        typed_frame().to_excel(book, sheet_name="March")
        pd.DataFrame({"Item": [7], "Bin": ["2-3-1"]}).to_excel(book, sheet_name="Bins")
    assert lines_of(read_orders(path, layout, dates=True)) == LINES
    assert list(read_stock(path, layout).frame["sku"]) == ["7"]


def test_two_sheets_of_orders_need_a_choice(tmp_path, layout):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        typed_frame().to_excel(book, sheet_name="March")
        typed_frame()[:1].to_excel(book, sheet_name="April")
    with pytest.raises(InputError, match=r"'March', 'April'.*--sheet"):
        read_orders(path, layout)
    with pytest.raises(InputError, match="no sheet 'May'"):
        read_orders(path, layout, sheet="May")
    assert len(read_orders(path, layout, sheet="april").frame) == 1


@pytest.mark.parametrize(
    ("word", "page"),
    [
        *((word, "cp1250") for word in ("Łódź", "żółć", "PÓŁKA", "Gęś", "Žluťoučký", "Győr tűz")),
        *((word, "cp1252") for word in ("Crème", "Größe", "Piña", "Rødgrød", "Pão", "£5 bag")),
    ],
)
def test_code_page_is_told_and_reported(word, page, save, notices):
    assert read_table(save(f"sku,weight\n{word},1\n".encode(page)))["sku"][0] == word
    assert "--encoding" in notices[0]


def test_other_scripts_need_their_encoding(save):
    path = save("sku,weight\nКоробка,1\n".encode("cp1251"))
    with pytest.raises(InputError, match="--encoding"):
        read_table(path)
    assert read_table(path, encoding="cp1251")["sku"][0] == "Коробка"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEAD, "a header but no rows"),
        (BODY, "no order column"),
        (CLEAN + "A3,X,2,5,2025-03-04\n", "row 6: there are 5 cells"),
        ("order,sku,quantity\n1,X,2,5\n2,Y,1,5\n", "row 2: there are 4 cells"),
        (CLEAN.replace("007", '"007'), "row 2, column 2: a quote opens"),
        ('order,sku,note\n1,X,"a\n2,Y,b"', "row 2, column 3: a quote opens"),
        (CLEAN.encode() + b"A3,Caf\xe9,1,\n", "line 6: the text is not valid utf-8"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-20], "damaged, cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be read as a workbook"),
        (b"PAR1 cut short PAR1", "cannot be read as Parquet"),
        (bytes(range(256)), "not a text file"),
        ("<html><table></table></html>", "web page"),
    ],
)
def test_broken_file_is_refused_with_the_cause(content, message, save, layout):
    with pytest.raises(InputError, match=message):
        read_orders(save(content), layout)


def test_missing_file_and_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"no file .*absent\.csv"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_table(tmp_path)


def test_rows_keep_the_numbers_that_a_spreadsheet_shows(save, layout):
    path = save('Title\n\norder,sku,note\n1,A,"two\nlines"\n\n1,B\n2,A,x,,\n2,C,x\n')
    table = read_orders(path, layout)
    assert list(table.frame["row"]) == [4, 6, 7, 8]
    assert list(table.frame["sku"]) == ["A", "B", "A", "C"]
    assert table.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


@given(
    rows=st.lists(
        st.lists(
            st.from_regex(r'[a-c][a-c,;|" é]{0,4}[a-c]', fullmatch=True), min_size=3, max_size=3
        ),
        min_size=1,
        max_size=6,
    ),
    delimiter=st.sampled_from(",;\t|"),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_reads_what_the_csv_module_writes(tmp_path_factory, rows, delimiter, newline, encoding):
    path = tmp_path_factory.getbasetemp() / "written.csv"
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator=newline).writerows([HEADER[:3], *rows])
    assert read_table(path).to_numpy().tolist() == rows


@given(edits=st.lists(st.tuples(st.integers(0, len(CLEAN)), st.binary(max_size=3)), max_size=4))
def test_damage_never_gives_a_traceback(tmp_path_factory, edits):
    content = bytearray(CLEAN.encode())
    for at, replacement in edits:
        content[at : at + 1] = replacement
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(content)
    try:
        table = read_orders(path, read_layout({"aisles": 1, "positions": 1}), dates=True)
    except InputError as error:
        assert path.name in str(error)
    else:
        assert (table.frame["quantity"] > 0).all()


@pytest.mark.parametrize(
    "codes",
    [
        [7, 12, 7],
        [7.0, 12.0, 7.0],
        [7, " 12", "7"],
        np.array([7, 12, 7], np.float32),
        pd.array([7, 12, 7], "Int64"),
        pd.array([7, 12, 7], "double[pyarrow]"),
        pd.Categorical([7, 12, 7], categories=[99, 12, 7]),
        pd.Categorical(["7", "12", "7"]),
    ],
)
def test_frame_codes_of_any_type_become_text(codes, layout):
    frame = read_orders(pd.DataFrame({"order": [1, 1, 2], "sku": codes}), layout).frame
    assert list(frame["sku"]) == ["7", "12", "7"]
    assert list(frame["sku"].cat.categories) == ["7", "12"]


@pytest.mark.parametrize(
    "codes",
    [
        [7, np.nan],
        ["7", None],
        pd.array([7, None], "Int64"),
        pd.Categorical(["7", None]),
        np.array([7, -(2**31)], np.int32),  # R's missing integer
    ],
)
def test_frame_gaps_are_set_aside(codes, layout):
    table = read_orders(pd.DataFrame({"order": [1, 1], "sku": codes}, index=[8, 8]), layout)
    assert list(table.frame["sku"]) == ["7"]
    assert table.set_aside[["row", "reason"]].to_numpy().tolist() == [[2, "no product code"]]


def test_frame_with_an_index_zones_and_durations_is_left_unchanged(layout):
    given = pd.DataFrame(
        {
            "aisle": [1.0, 2.0],
            "position": 3,
            "quantity": [1.125, 2],
            "received": pd.to_datetime(["2025-03-04 00:30", None]).tz_localize("Europe/Warsaw"),
            "expires": [datetime.date(2026, 1, 2), None],
            "storage_time": pd.to_timedelta([36, 48], "h"),
        },
        index=pd.Index(["A", "B"], name="sku"),
    )
    before = given.copy()
    frame = read_stock(given, layout, decimal=",").frame
    assert list(frame["quantity"]) == [1.125, 2]
    assert list(frame["storage_time"]) == [1.5, 2]
    assert list(frame["received"]) == [pd.Timestamp("2025-03-04 00:30"), pd.NaT]
    assert list(frame["expires"]) == [pd.Timestamp("2026-01-02"), pd.NaT]
    pd.testing.assert_frame_equal(given, before)
