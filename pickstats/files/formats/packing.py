"""Read a file's bytes and unpack them, within the limits on size."""

import bz2
import gzip
import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from pickstats import limits
from pickstats.errors import InputError

# Tables pack about 10 to 1, and very repetitive ones 100 to 1. Small files may pack as they like.
MAX_PACKING_RATIO = 200
FREELY_UNPACKED_BYTES = 64 * 2**20

_CHUNK = 2**22
_DAMAGE = (
    OSError,
    EOFError,
    IndexError,
    RuntimeError,
    ValueError,
    struct.error,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)
_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """Return a file's bytes. It may be a pipe, whose size shows only as it is read."""
    most = most or limits.MAX_UNPACKED_BYTES
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        check_size(str(path), path.stat().st_size, most)
        with path.open("rb") as file:
            content = io.BytesIO()
            for chunk in chunks(file):
                content.write(chunk)
                check_size(str(path), content.tell(), most)
            return content.getvalue()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def unpack(data: bytes, name: str) -> bytes:
    """Return what a gzip, bzip2, xz or one-file zip archive holds, and other data as it is."""
    opener = next((open_ for magic, open_ in _OPENERS.items() if data.startswith(magic)), None)
    with reporting_damage(name):
        if data.startswith(b"PK\x03\x04"):
            opener = _zip_opener(data, name)
        if opener is None:
            return data
        # A first pass keeps nothing, so that an oversized file is refused in little memory.
        size = lines = 0
        with opener(packed := io.BytesIO(data)) as stream:
            for chunk in chunks(stream):
                size += len(chunk)
                lines += chunk.count(b"\n")
                check_unpacked(name, size, packed.tell())
                check_rows(name, lines - 1)
        with opener(io.BytesIO(data)) as stream:
            return stream.read(size)


def chunks(stream: IO[bytes]) -> Iterator[bytes]:
    """Yield a stream a few megabytes at a time."""
    return iter(lambda: stream.read(_CHUNK), b"")


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    """Turn the errors of a broken or locked archive into one message."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name} is damaged, cut short or locked ({error}). Export or copy it again."
        ) from None


def check_size(name: str, size: int, most: int) -> None:
    """Refuse more than `most` bytes."""
    if size > most:
        raise InputError(
            f"{name} holds more than the limit of {most / 2**20:,.0f} MiB. "
            "Check that it is the right file, or export fewer rows or columns."
        )


def check_unpacked(name: str, size: int, packed: int) -> None:
    """Refuse packed data that grows past the limit, or out of all proportion."""
    check_size(name, size, limits.MAX_UNPACKED_BYTES)
    if size > max(FREELY_UNPACKED_BYTES, MAX_PACKING_RATIO * packed):
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_PACKING_RATIO} times its size. "
            "If it is a real table, save it as plain CSV."
        )


def check_rows(name: str, rows: int) -> None:
    """Refuse more rows than the limit."""
    if rows > limits.MAX_ROWS:
        raise InputError(
            f"{name} has more than the limit of {limits.MAX_ROWS:,} rows. Export a shorter period."
        )


def _zip_opener(data: bytes, name: str) -> Callable[[IO[bytes]], Any] | None:
    """Return how to open the one file in a zip archive, or None if the archive is a workbook."""
    names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    if {"[Content_Types].xml", "content.xml"} & set(names):
        return None
    files = [n for n in names if not n.endswith(("/", ".DS_Store")) and "__MACOSX" not in n]
    if len(files) != 1:
        raise InputError(f"{name} is an archive of {len(files):,} files. Unpack the one you need.")
    return lambda file: zipfile.ZipFile(file).open(files[0])
