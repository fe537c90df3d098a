"""Finding the cases to run: in the model library, in a list, or in a user's folder."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path

from lgdec.bench.answers import Answer, Status
from lgdec.bench.numbers import MISSING, Numbers, readings
from lgdec.bench.sheets import Record, Sheet, column_key, plain, read_sheet, unguard_formula
from lgdec.errors import InputError

DATA_SUFFIXES = (".dzn", ".json")
LIST_SUFFIXES = (".csv", ".tsv", ".txt")
STRINGS_AND_COMMENTS = re.compile(r'"(?:\\.|[^"\\\n])*"|%[^\n]*|/\*.*?\*/', re.DOTALL)


@dataclass(frozen=True)
class Case:
    problem: str
    instance: str
    model: Path
    data: Path | None
    known: Answer

    @property
    def name(self) -> str:
        return f"{self.problem}/{self.instance}" if self.instance else self.problem


def find_cases(
    source: Path,
    instance_set: str = "bench",
    variants: bool = False,
    only: Sequence[str] = (),
    where: Sequence[str] = (),
) -> list[Case]:
    source = source.resolve()
    listing = source / "cases.csv" if source.is_dir() else source
    if listing.suffix.lower() in LIST_SUFFIXES and listing.is_file():
        found = listed_cases(listing, where)
    elif where:
        raise InputError(f"--where selects rows of a cases.csv, and {source} has none.")
    elif (source / "models").is_dir() and (source / "instances").is_dir():
        found = library_cases(source, instance_set, variants)
    else:
        found = folder_cases(source)
    cases = [
        case
        for case in dict.fromkeys(found)
        if not only
        or any(fnmatchcase(name, pattern) for pattern in only for name in (case.problem, case.name))
    ]
    if not cases:
        wanted = f" that match {' '.join([*only, *where])}" if only or where else ""
        raise InputError(
            f"{source} has no cases{wanted}. Give a .mzn file, a folder of models and data, "
            "a cases.csv, or a folder that holds models/ and instances/."
        )
    if len({case.name for case in cases}) < len(cases):
        names = [case.name for case in cases]
        raise InputError(f"{source} has two cases named {max(names, key=names.count)}. Rename or remove one.")
    return cases


def library_cases(root: Path, instance_set: str, variants: bool) -> Iterator[Case]:
    for folder in sorted((root / "models").glob("*/")):
        instances = root / "instances" / folder.name
        for model in sorted(folder.glob(f"{folder.name}*.mzn" if variants else f"{folder.name}.mzn")):
            if has_solve_item(model):
                yield from with_data(model.stem, model, instances, data_files(instances / instance_set))


def folder_cases(source: Path) -> Iterator[Case]:
    """Each model with each data file in or below its folder, but for those below another model's folder."""
    root = source if source.is_dir() else source.parent
    models = [model for model in sorted(root.rglob("*.mzn")) if has_solve_item(model)]
    folders = {model.parent for model in models}
    for model in models:
        if source in (root, model):
            problem = model.relative_to(root).with_suffix("").as_posix()
            files = [
                file
                for file in data_files(model.parent)
                if next(parent for parent in file.parents if parent in folders) == model.parent
            ]
            yield from with_data(problem, model, model.parent, files or [None])


def with_data(problem: str, model: Path, folder: Path, files: Sequence[Path | None]) -> Iterator[Case]:
    """A case for each file, with its optimum if the folder's optima.csv has it, by path or by name."""
    optima = read_optima(folder / "optima.csv") if (folder / "optima.csv").is_file() else {}
    stems = {file.stem for file in files if file}
    for data in files:
        path = data.relative_to(folder) if data else Path(model.name)
        instance = path.with_suffix("").as_posix()
        keys = [plain(key) for key in (path.as_posix(), instance, path.name, path.stem)]
        known = [optima[key] for key in keys if key in optima]
        # A spreadsheet saves the name 007 as 7.
        if not known and path.stem.isdecimal():
            known = [answer for key, answer in optima.items() if key not in stems and is_same(key, path.stem)]
        yield Case(problem, instance if data else "", model, data, known[0] if known else Answer())


def read_optima(path: Path) -> dict[str, Answer]:
    sheet = read_sheet(path, ("instance", "optimum"))
    numbers = Numbers(sheet.records, ["optimum"], sheet.delimiter)
    optima: dict[str, Answer] = {}
    for record in sheet.records:
        name, optimum = path_in(record, "instance"), numbers.objective(record, "optimum")
        if (
            optimum is not None
            and optima.setdefault(name, Answer(Status.OPTIMAL, optimum)).objective != optimum
        ):
            raise InputError(f"{record.place}: an earlier row gives {name} another optimum.")
    return optima


def listed_cases(listing: Path, where: Sequence[str]) -> Iterator[Case]:
    conditions = {column: value for column, _, value in (text.partition("=") for text in where)}
    sheet = read_sheet(listing, ("model", *conditions))
    objective = "optimum" if sheet.has("optimum") and not sheet.has("objective") else "objective"
    refuse_near_misses(sheet, ("data", "status", objective))
    numbers = Numbers(sheet.records, [objective], sheet.delimiter)
    for record in sheet.records:
        if not all(is_same(record.get(column), value) for column, value in conditions.items()):
            continue
        model, data = path_in(record, "model"), path_in(record, "data")
        if not model:
            raise InputError(f"{record.place}: this row names no model.")
        model_file, data_file = (
            find_file(sheet, record, model),
            find_file(sheet, record, data) if data else None,
        )
        problem = Path(model).with_suffix("").as_posix()
        instance = Path(data).with_suffix("").as_posix() if data else ""
        instance = instance.removeprefix(f"{Path(problem).parent.as_posix()}/")
        known = stated_answer(record.get("status"), numbers.objective(record, objective), record.place)
        yield Case(problem, instance, model_file, data_file, known)


def refuse_near_misses(sheet: Sheet, columns: Sequence[str]) -> None:
    """To pass over a column that was meant as one of these would turn the check of answers off."""
    for column in columns:
        near = [key for key in sheet.headers if key.startswith(column) or key.endswith(column)]
        near += get_close_matches(column, sheet.headers, cutoff=0.8)
        if near and not sheet.has(column):
            raise InputError(
                f"{sheet.header_place}: there is a column {sheet.headers[near[0]]!r}, but none called "
                f"{column!r}. Rename it, or add an empty column {column!r}."
            )


def path_in(record: Record, column: str) -> str:
    text = unguard_formula(record.get(column)).replace("\\", "/")
    return "" if text.casefold() in MISSING else text


def find_file(sheet: Sheet, record: Record, name: str) -> Path:
    for form in ("NFC", "NFD"):
        if (file := sheet.path.parent / unicodedata.normalize(form, name)).is_file():
            return file
    is_guess = sheet.encoding == "windows-1252" and not name.isascii()
    hint = ". The list was read as Windows-1252: save it as UTF-8." if is_guess else ""
    raise InputError(f"{record.place}: there is no file {sheet.path.parent / name}{hint}")


def is_same(one: str, other: str) -> bool:
    """Whether a spreadsheet may have made one of the other: `TRUE` of `true`, or `8.0` of `8`."""
    values = [set(readings(text).values()) for text in (one, other)]
    return one.casefold() == plain(other).casefold() or bool(values[0] & values[1])


def stated_answer(status: str, objective: int | float | None, place: str) -> Answer:
    """An objective without a status is the optimum."""
    if status.casefold() in MISSING:
        return Answer() if objective is None else Answer(Status.OPTIMAL, objective)
    if status.casefold() not in list(Status):
        raise InputError(f"{place}: the status is optimal, satisfiable or unsatisfiable, not {status!r}")
    return Answer(Status(status.casefold()), objective)


def known_answer(status: str, objective: str, place: str) -> Answer:
    """From the two cells of a clean file."""
    try:
        return stated_answer(status, int(objective) if objective else None, place)
    except ValueError:
        raise InputError(f"{place}: the optimum is an integer, not {objective!r}") from None


def read_table(path: Path, columns: Sequence[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row of a CSV file, after its place for messages."""
    sheet = read_sheet(path, columns)
    names = {key: name.strip() for key, name in sheet.headers.items()} | {column_key(c): c for c in columns}
    for record in sheet.records:
        yield record.place, {name: record.cells.get(key, "") for key, name in names.items()}


def data_files(folder: Path) -> list[Path]:
    """In order of the numbers in their names, so that size 9 comes before size 10."""
    files = [path for path in folder.rglob("*") if path.suffix in DATA_SUFFIXES]
    return sorted(files, key=lambda path: re.sub(r"\d+", lambda number: number[0].zfill(20), path.as_posix()))


def has_solve_item(model: Path) -> bool:
    text = model.read_text(encoding="utf-8", errors="replace")
    return re.search(r"\bsolve\b", STRINGS_AND_COMMENTS.sub(" ", text)) is not None
