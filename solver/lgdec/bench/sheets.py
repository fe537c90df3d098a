"""CSV files as people and spreadsheets save them: any usual encoding, delimiter and spelling of a header."""

import csv
import io
import re
import unicodedata
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE, BOM_UTF32_LE
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from lgdec.errors import InputError

DELIMITERS = ",;\t|"
MOST_TITLE_ROWS = 100
BYTE_ORDER_MARKS = (BOM_UTF32_LE, "utf-32"), (BOM_UTF16_LE, "utf-16"), (BOM_UTF16_BE, "utf-16")
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A spreadsheet takes a cell that starts like this for a formula. An apostrophe before it makes it text.
FORMULA = re.compile(r"'*\s*[=+\-@]")


class MissingColumn(InputError):
    """No row of the file is a header with the required columns."""


@dataclass
class Record:
    place: str  # for messages
    cells: dict[str, str]  # by `column_key`
    width: int  # the cells that the line had

    def get(self, column: str) -> str:
        return plain(self.cells.get(column_key(column), ""))


@dataclass
class Sheet:
    path: Path
    headers: dict[str, str]  # as written, by `column_key`
    header_place: str
    records: list[Record]
    delimiter: str
    encoding: str
    ends_in_newline: bool

    def has(self, column: str) -> bool:
        return column_key(column) in self.headers


@lru_cache(maxsize=1024)
def column_key(header: str) -> str:
    """`Time limit (s)`, `timeLimit` and `time_limit` are one column."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", plain(header)).casefold()


def plain(cell: str) -> str:
    """Without padding and invisible characters, and with accents composed."""
    return unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", cell)).strip()


def guard_formula(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text


def unguard_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def decode(raw: bytes, path: Path) -> tuple[str, str]:
    """The text and its encoding's name."""
    if raw.startswith(WORKBOOK_SIGNATURES):
        raise InputError(f"{path} is a spreadsheet's own file. Save it as CSV.")
    encoding = "utf-8" if b"\0" not in raw[:2] else "utf-16-le" if raw[0] else "utf-16-be"
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if raw.startswith(mark)), encoding)
    try:
        if encoding != "utf-8":
            return raw.decode(encoding), encoding
        # Line by line, since rows in UTF-8 may have been added to a file that a spreadsheet saved.
        lines = []
        for line in raw.removeprefix(BOM_UTF8).splitlines(keepends=True):
            try:
                lines.append(line.decode())
            except UnicodeDecodeError:
                encoding = "windows-1252"
                lines.append(line.decode(encoding))
    except UnicodeDecodeError:
        raise InputError(f"{path} is in an unknown encoding. Save it as CSV in UTF-8.") from None
    return "".join(lines), encoding


def read_sheet(path: Path, required: Sequence[str]) -> Sheet:
    """The header is the first row with the required columns. What stands above it is a title."""
    text, encoding = decode(path.read_bytes(), path)
    # A carriage return alone ends a line too, and DOS ends a file with Ctrl-Z.
    text = re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")
    wanted = set(map(column_key, required))
    # The row most like a header: by the required columns, then by its width.
    best = (0, 0), ",", [(1, [""])]
    for delimiter in DELIMITERS:
        lines = split_lines(text, delimiter, path)
        counts = [len(wanted.intersection(map(column_key, cells))) for _, cells in lines[:MOST_TITLE_ROWS]]
        if any(counts):
            lines = lines[counts.index(max(counts)) :]
            if (score := (max(counts), len(lines[0][1]))) > best[0]:
                best = score, delimiter, lines
    _, delimiter, ((header_line, header), *lines) = best
    place = f"{path}:{header_line}"
    for column in required:
        if column_key(column) not in map(column_key, header):
            raise MissingColumn(f"{place}: there is no column {column!r}")
    keys = column_keys(header, place)
    sheet = Sheet(
        path, dict(zip(keys, header, strict=True)), place, [], delimiter, encoding, text[-1] == "\n"
    )
    for number, cells in lines:
        # A note may span lines, but a quote that swallows whole rows was left open.
        further = [line for cell in cells for line in cell.split("\n")[1:]]
        if (
            len(cells) < len(keys)
            and further
            or any(line.count(delimiter) >= len(keys) - 1 for line in further)
        ):
            raise InputError(f"{path}:{number}: a quote is opened in this row and not closed.")
        words = [word for word in map(plain, cells) if word]
        is_comment = len(words) == 1 and words[0].startswith("# ")
        if not words or is_comment or wanted <= set(map(column_key, cells)):
            continue
        if any(map(plain, cells[len(keys) :])):
            raise InputError(
                f"{path}:{number}: this row has {len(cells)} cells, but the header has {len(keys)}. "
                f"Put quotes round a value that holds {delimiter!r}."
            )
        sheet.records.append(Record(f"{path}:{number}", dict(zip(keys, cells, strict=False)), len(cells)))
    return sheet


def column_keys(header: list[str], place: str) -> list[str]:
    """A column without a name goes by its position."""
    keys = [column_key(name) or f"#{position}" for position, name in enumerate(header)]
    for position, key in enumerate(keys):
        if key in keys[:position]:
            raise InputError(f"{place}: two columns are named {header[position].strip()!r}. Rename one.")
    return keys


def split_lines(text: str, delimiter: str, path: Path) -> list[tuple[int, list[str]]]:
    """Each row after the number of its first line."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines, number = [], 1
    try:
        for cells in reader:
            lines.append((number, cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}:{number}: {error}") from None
    return lines
