"""The results of runs, and the CSV file that keeps them."""

import csv
import io
import os
import shutil
from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass, fields
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import Any

from lgdec.bench.answers import Answer, Status
from lgdec.bench.cases import Case
from lgdec.bench.numbers import Numbers
from lgdec.bench.settings import Setting
from lgdec.bench.sheets import (
    MissingColumn,
    Record,
    column_key,
    guard_formula,
    plain,
    read_sheet,
    unguard_formula,
)
from lgdec.errors import InputError


@dataclass
class Row:
    """One run. Its first five fields identify it. Times are in seconds."""

    problem: str
    instance: str
    setting: str
    command: str
    time_limit: float
    status: Status = Status.ERROR
    sense: str = ""
    objective: int | float | None = None
    bound: int | float | None = None
    root_bound: int | float | None = None
    time: float | None = None
    cpu_time: float | None = None
    solve_time: float | None = None
    flatten_time: float | None = None
    failures: int | None = None
    parts: int | None = None
    sub_searches: int | None = None
    sub_failures: int | None = None
    sub_time: float | None = None
    sub_time_shares: str = ""
    message: str = ""

    @property
    def key(self) -> tuple[str, str, str, str, float]:
        return (
            plain(self.problem),
            plain(self.instance),
            plain(self.setting),
            plain(self.command),
            self.time_limit,
        )

    @property
    def answer(self) -> Answer:
        bounds = dict.fromkeys(bound for bound in (self.bound, self.root_bound) if bound is not None)
        return Answer(self.status, self.objective, tuple(bounds))


@dataclass(frozen=True)
class Job:
    case: Case
    setting: Setting
    time_limit: float

    def new_row(self) -> Row:
        case, setting = self.case, self.setting
        return Row(case.problem, case.instance, setting.label, setting.command, self.time_limit)

    def failed(self, cause: object) -> Row:
        row = self.new_row()
        row.message = " ".join(str(cause).split())[-400:]
        return row


COLUMNS = [field.name for field in fields(Row)]
OBJECTIVES = ("objective", "bound", "root_bound")
COUNTS = ("failures", "parts", "sub_searches", "sub_failures")
SECONDS = ("time_limit", "time", "cpu_time", "solve_time", "flatten_time", "sub_time")
# The last two columns are mostly empty, and an editor may trim those.
LEAST_WIDTH = len(COLUMNS) - 2


def read_row(record: Record, numbers: Numbers) -> Row:
    values: dict[str, Any] = {}
    for column in COLUMNS:
        if column in OBJECTIVES:
            values[column] = numbers.objective(record, column)
        elif column in COUNTS or column in SECONDS:
            number = numbers.read(record, column, is_whole=column in COUNTS)
            values[column] = None if number is None else int(number) if column in COUNTS else float(number)
        else:
            values[column] = unguard_formula(record.cells.get(column_key(column), ""))
    status, sense = record.get("status").casefold(), record.get("sense").casefold()
    shares = record.get("sub_time_shares").replace(",", ".")
    for column, is_right in (
        ("status", status in list(Status)),
        ("sense", sense in ("", "satisfy", "minimize", "maximize")),
        ("time_limit", values["time_limit"] is not None),
        ("sub_time_shares", all(share.replace(".", "", 1).isdecimal() for share in shares.split())),
    ):
        if not is_right:
            raise InputError(
                f"{record.place}: this row is damaged: its {column} is {record.get(column)!r}. "
                "Mend it, or delete it to run it again."
            )
    values.update(status=Status(status), sense=sense, sub_time_shares=shares)
    return Row(**values)


def parse_row(cells: list[str]) -> Row:
    """From the cells of a clean file. Raises `ValueError` if they are no row."""
    record = Record("a row", dict(zip(map(column_key, COLUMNS), cells, strict=True)), len(cells))
    try:
        return read_row(record, Numbers([], (), ","))
    except InputError as error:
        raise ValueError(error) from None


def format_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{Decimal(repr(value)):f}"
    return guard_formula(value) if isinstance(value, str) else value


def format_lines(lines: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(format_cell, line) for line in lines)
    return text.getvalue()


def write_durably(path: Path, mode: str, text: str) -> None:
    with path.open(mode, encoding="utf-8", newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())


class ResultFile:
    """A row is on disk once `add` returns, and goes only when a new result takes its place.

    A file that another program has saved is brought back into the clean form, with any further columns.
    What that program wrote stays beside it as a backup.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.backup: Path | None = None
        self._read()

    def _read(self) -> None:
        self._entries: list[tuple[Row, list[str]]] = []  # each with its cells in the further columns
        self._further: dict[str, str] = {}
        self._saved = self.path.read_bytes() if self.path.exists() else b""
        if self._saved.strip():
            self._read_entries()
        self.rows = {row.key: row for row, _ in self._entries}

    def _read_entries(self) -> None:
        try:
            sheet = read_sheet(self.path, COLUMNS)
        except MissingColumn as error:
            raise InputError(f"{error}, so this is no results file of lgdec. Choose another --out.") from None
        records = sheet.records
        # An interrupted write leaves the last row short, and without its line break.
        if records and not sheet.ends_in_newline:
            if records[-1].width < min((record.width for record in records[:-1]), default=LEAST_WIDTH):
                records.pop()
        own = set(map(column_key, COLUMNS))
        self._further = {
            key: name
            for key, name in sheet.headers.items()
            if key not in own and (name or any(record.cells.get(key) for record in records))
        }
        numbers = Numbers(records, [*OBJECTIVES, *COUNTS, *SECONDS], sheet.delimiter)
        for record in records:
            further = [unguard_formula(record.cells.get(key, "")) for key in self._further]
            self._entries.append((read_row(record, numbers), further))

    def _text(self) -> str:
        lines = [[*astuple(row), *further] for row, further in self._entries]
        return format_lines([[*COLUMNS, *self._further.values()], *lines])

    def _replace(self) -> None:
        target, text = self.path.resolve(), self._text()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f"{target.name}.{os.getpid()}.new")
        try:
            write_durably(draft, "w", text)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        self._saved = text.encode()

    def _make_clean(self) -> None:
        if self._saved != self._text().encode():
            if self._saved.strip():
                names = (f"{self.path.name}{f'.{number}' if number > 1 else ''}.bak" for number in count(1))
                self.backup = next(path for path in map(self.path.with_name, names) if not path.exists())
                self.backup.write_bytes(self._saved)
            self._replace()

    def row_of(self, job: Job) -> Row | None:
        return self.rows.get(job.new_row().key)

    def start(self, jobs: list[Job], is_stale: Callable[[Row], bool]) -> list[Job]:
        """Returns the jobs whose rows are missing or stale, and readies the file for them."""
        left = [job for job in jobs if (row := self.row_of(job)) is None or is_stale(row)]
        if left:
            self._make_clean()
        return left

    def add(self, row: Row) -> None:
        # Another benchmark, or the user, may have written to the file meanwhile.
        if not self._saved or not self.path.exists() or self.path.read_bytes() != self._saved:
            known = self.rows
            if self.path.exists():
                self._read()
            else:
                self._saved = b""
            self._make_clean()
            self.rows |= known
        key = row.key
        is_new = key not in self.rows
        self.rows[key] = row
        places = [] if is_new else [at for at, (old, _) in enumerate(self._entries) if old.key == key]
        if not places:
            self._entries.append((row, [""] * len(self._further)))
            line = format_lines([[*astuple(row), *self._entries[-1][1]]])
            write_durably(self.path, "a", line)
            self._saved += line.encode()
        # A failed run is reported, but does not displace a result.
        elif row.status is not Status.ERROR or self._entries[places[-1]][0].status is Status.ERROR:
            self._entries[places[-1]] = row, self._entries[places[-1]][1]
            self._replace()
