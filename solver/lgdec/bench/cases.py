"""Finding the cases to run: in the model library, in a list, or in a user's folder."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from lgdec.bench.answers import Answer, Status
from lgdec.errors import InputError

DATA_SUFFIXES = (".dzn", ".json")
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
    if listing.suffix == ".csv" and listing.is_file():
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
    optima = {}
    if (folder / "optima.csv").is_file():
        for place, row in read_table(folder / "optima.csv", ("instance", "optimum")):
            optima[row["instance"]] = known_answer(Status.OPTIMAL, row["optimum"], place)
    for data in files:
        path = data.relative_to(folder) if data else Path(model.name)
        instance = path.with_suffix("").as_posix()
        known = [optima[key] for key in (path.as_posix(), instance, path.name, path.stem) if key in optima]
        yield Case(problem, instance if data else "", model, data, known[0] if known else Answer())


def listed_cases(listing: Path, where: Sequence[str]) -> Iterator[Case]:
    conditions = {column: value for column, _, value in (text.partition("=") for text in where)}
    for place, row in read_table(listing, ("model", *conditions)):
        if any(row[column] != value for column, value in conditions.items()):
            continue
        model = listing.parent / row["model"]
        data = listing.parent / row["data"] if row.get("data") else None
        for file in (model, data):
            if file and not file.is_file():
                raise InputError(f"{place}: there is no file {file}")
        problem = Path(row["model"]).with_suffix("").as_posix()
        instance = ""
        if data:
            instance = Path(row["data"]).with_suffix("").as_posix()
            instance = instance.removeprefix(f"{Path(problem).parent.as_posix()}/")
        known = known_answer(row.get("status") or Status.UNKNOWN, row.get("objective", ""), place)
        yield Case(problem, instance, model, data, known)


def known_answer(status: str, objective: str, place: str) -> Answer:
    if status not in list(Status):
        raise InputError(f"{place}: the status is optimal, satisfiable or unsatisfiable, not {status!r}")
    try:
        return Answer(Status(status), int(objective) if objective else None)
    except ValueError:
        raise InputError(f"{place}: the optimum is an integer, not {objective!r}") from None


def read_table(path: Path, columns: Sequence[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row of a CSV file, after its place for messages."""
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
        reader = csv.DictReader(file, restval="", skipinitialspace=True)
        for column in columns:
            if column not in (reader.fieldnames or ()):
                raise InputError(f"{path}:1: there is no column {column!r}")
        for row in reader:
            yield f"{path}:{reader.line_num}", row


def data_files(folder: Path) -> list[Path]:
    """In order of the numbers in their names, so that size 9 comes before size 10."""
    files = [path for path in folder.rglob("*") if path.suffix in DATA_SUFFIXES]
    return sorted(files, key=lambda path: re.sub(r"\d+", lambda number: number[0].zfill(20), path.as_posix()))


def has_solve_item(model: Path) -> bool:
    text = model.read_text(encoding="utf-8", errors="replace")
    return re.search(r"\bsolve\b", STRINGS_AND_COMMENTS.sub(" ", text)) is not None
