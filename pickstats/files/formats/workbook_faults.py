"""Find a sheet's error cells, and its formulas with no stored value.

The workbook reader gives both as empty cells, which would read as "no limit" or "no date".
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree

from pickstats.files.formats.packing import reporting_damage
from pickstats.files.formats.workbook_binary import Fault, xls_faults, xlsb_faults, xlsb_links
from pickstats.files.formats.workbook_size import OpenDocument, column_number, pieces
from pickstats.files.text.grid import UNCALCULATED

_SUSPECT = re.compile(rb"""t=["']e["']|[<:]f[ />]""")
_ELEMENT = re.compile(rb"<(?:\w+:)?(?:row\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.S)
_ADDRESS = re.compile(rb"""\br=["']([A-Za-z]*)(\d+)""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?(?<!/)>([^<]+)<")


def faulty_cells(data: bytes, name: str, sheet: str, number: int) -> list[Fault]:
    """Return the faulty cells of a sheet, given its name and its number among all sheets."""
    if not data.startswith(b"PK"):
        with reporting_damage(name):
            return list(xls_faults(data, number))
    with reporting_damage(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            document = OpenDocument(name)
            document.measure(archive.open("content.xml"))
            return document.faults.get(sheet, [])
        part = _sheet_part(archive, sheet)
        if part and part.lower().endswith(".bin"):
            return list(xlsb_faults(archive.open(part)))
        if part and any(map(_SUSPECT.search, pieces(archive.open(part), b"row>"))):
            return list(_faults(pieces(archive.open(part), b"row>")))
        return []


def _sheet_part(archive: zipfile.ZipFile, sheet: str) -> str | None:
    parts = {part.lower(): part for part in archive.namelist()}
    book = "workbook.bin" if "xl/workbook.bin" in parts else "workbook.xml"
    try:
        listing = archive.open(parts[f"xl/{book}"])
        link = (xlsb_links if book == "workbook.bin" else _xlsx_links)(listing)[sheet]
        links = ElementTree.parse(archive.open(parts[f"xl/_rels/{book}.rels"]))
    except (KeyError, ValueError, ElementTree.ParseError):
        return None
    targets = (one.get("Target", "") for one in links.iter() if one.get("Id") == link)
    return parts.get(posixpath.normpath(posixpath.join("/xl", next(targets, "")))[1:].lower())


def _xlsx_links(book: IO[bytes]) -> dict[str, str]:
    entries = ElementTree.parse(book).iterfind(".//{*}sheet")
    return {
        e.get("name", ""): link for e in entries for key, link in e.items() if key.endswith("}id")
    }


def _faults(xml: Iterator[bytes]) -> Iterator[Fault]:
    row = column = 0  # Rows and cells with no address follow the one before.
    for piece in xml:
        for element in _ELEMENT.finditer(piece):
            of_row, of_cell, content = element.groups()
            address = _ADDRESS.search(of_cell if of_row is None else of_row)
            if of_row is not None:
                row, column = int(address[2]) if address else row + 1, 0
                continue
            column = column_number(address[1].upper()) if address else column + 1
            if not content:
                continue
            row, value = int(address[2]) if address else row, _VALUE.search(content)
            kind = re.search(rb"""\bt=["'](e|str|inlineStr)["']""", of_cell)
            if kind and kind[1] == b"e":
                yield row - 1, column - 1, value[1].decode(errors="replace") if value else "#ERROR!"
            elif not (value or kind) and re.search(rb"[<:]f[ />]", content):
                yield row - 1, column - 1, UNCALCULATED  # A formula may give empty text, as "str".
