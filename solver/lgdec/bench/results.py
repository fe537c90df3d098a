"""The results of runs, and the CSV file that keeps them."""

import csv
import io
from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import get_args

from lgdec.bench.answers import Answer, Status
from lgdec.bench.cases import Case
from lgdec.bench.settings import Setting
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
    objective: int | None = None
    bound: int | None = None
    root_bound: int | None = None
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
        return self.problem, self.instance, self.setting, self.command, self.time_limit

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


def parse_row(cells: list[str]) -> Row:
    values = []
    for field, cell in zip(fields(Row), cells, strict=True):
        kind, *optional = get_args(field.type) or (field.type,)
        values.append(None if optional and not cell else kind(cell))
    return Row(*values)  # type: ignore[arg-type]


def format_lines(lines: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()


class ResultFile:
    """A row is on disk once `add` returns, so an interruption loses only the runs under way."""

    def __init__(self, path: Path) -> None:
        self.path = path
        text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
        if text and text.partition("\n")[0] != ",".join(COLUMNS):
            raise InputError(f"{path} is not a results file of this version of lgdec. Choose another --out.")
        self.rows = {}
        # What follows the last line break is a row that an interruption cut short.
        for number, cells in enumerate(csv.reader(text.split("\n")[1:-1]), start=2):
            try:
                row = parse_row(cells)
            except ValueError:
                raise InputError(
                    f"{path}:{number}: this row is damaged. Delete it to run it again."
                ) from None
            self.rows[row.key] = row

    def row_of(self, job: Job) -> Row | None:
        return self.rows.get(job.new_row().key)

    def start(self, jobs: list[Job], is_stale: Callable[[Row], bool]) -> list[Job]:
        """Drops these jobs' stale rows, readies the file for `add`, and returns the jobs left to run."""
        for job in jobs:
            if (row := self.row_of(job)) and is_stale(row):
                del self.rows[row.key]
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_name(f"{self.path.name}.new")
        draft.write_text(format_lines([COLUMNS, *map(astuple, self.rows.values())]), encoding="utf-8")
        draft.replace(self.path)
        return [job for job in jobs if self.row_of(job) is None]

    def add(self, row: Row) -> None:
        self.rows[row.key] = row
        with self.path.open("a", encoding="utf-8") as file:
            file.write(format_lines([astuple(row)]))
