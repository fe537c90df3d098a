"""Numbers as spreadsheets write them. Where a number can be read in two ways, it is refused."""

import re
from collections.abc import Sequence
from decimal import Decimal

from lgdec.bench.sheets import Record
from lgdec.errors import InputError

# For each decimal mark, a number written with it. The other mark, a space or an apostrophe groups digits.
FORMS = {
    mark: re.compile(
        rf"[-+]?(?=\{mark}?\d)(\d*|[1-9]\d{{0,2}}([{group}\s'’]\d{{3}})+)(\{mark}\d*)?([eE][-+]?\d{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}
MISSING = ("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none")


def readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark with which the text is a number."""
    text = re.sub(r"^\((.*)\)$", r"-\1", text.lstrip("'").replace("−", "-"))
    return {
        mark: Decimal(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark, form in FORMS.items()
        if form.fullmatch(text)
    }


class Numbers:
    """Reads the given columns of a sheet. Their unambiguous cells tell which mark is the decimal one."""

    def __init__(self, records: Sequence[Record], columns: Sequence[str], delimiter: str) -> None:
        self.marks: dict[str, set[str]] = {}
        for column in columns:
            found = (readings(record.get(column)) for record in records)
            self.marks[column] = {mark for each in found if len(each) == 1 for mark in each}
        self.delimiter = delimiter

    def decimal_mark(self, column: str, text: str) -> str | None:
        """By the column, else by the file. Without a sign of any other, plain CSV has a point."""
        marks = self.marks.get(column) or set().union(*self.marks.values())
        if not marks and self.delimiter == "," and "," not in text:
            return "."
        return min(marks) if len(marks) == 1 else None

    def read(self, record: Record, column: str, is_whole: bool = False) -> Decimal | None:
        text = record.get(column)
        if text.casefold() in MISSING:
            return None
        found = readings(text)
        if is_whole:
            found = {mark: value for mark, value in found.items() if value == value.to_integral_value()}
        fault = f"{record.place}: the {column} {text!r}"
        if not found:
            raise InputError(f"{fault} is not a {'whole ' * is_whole}number.")
        mark = self.decimal_mark(column, text)
        if len(set(found.values())) > 1 and mark is None:
            one, other = (f"{value.normalize():f}" for value in found.values())
            raise InputError(
                f"{fault} may be {one} or {other}. Save the file without separators of thousands, "
                "or give a fraction a fourth decimal."
            )
        return found.get(mark or "", next(iter(found.values())))

    def objective(self, record: Record, column: str) -> int | float | None:
        """An integer stays exact, however large."""
        value = self.read(record, column)
        if value is None:
            return None
        if int(value.as_tuple().exponent) > 0:
            raise InputError(
                f"{record.place}: the {column} {record.get(column)!r} has lost digits, as a spreadsheet "
                "rounds long numbers. Write it in full."
            )
        return int(value) if value == value.to_integral_value() else float(value)
