"""Values with units on the command line. Each reader raises `ValueError`, with what is accepted."""

from __future__ import annotations

MILLISECONDS_IN = {"ms": 1, "s": 1000, "sec": 1000, "m": 60_000, "min": 60_000, "h": 3_600_000}


def duration(text: str, bare_unit: str) -> float:
    """In milliseconds. A number without a unit is in `bare_unit`."""
    number = text.strip().lower().rstrip("abcdefghijklmnopqrstuvwxyz")
    try:
        value = float(number) * MILLISECONDS_IN[text.strip().lower()[len(number) :] or bare_unit]
        round(value)  # refuses infinity
    except (KeyError, ValueError, OverflowError):
        raise ValueError(
            f"{text!r} is not a time. Write a number of {bare_unit}, or add a unit: 500ms, 30s, 5m, 1h."
        ) from None
    return value


def milliseconds(text: str | int) -> int:
    try:
        return int(text)
    except ValueError:
        value = duration(str(text), "ms")
    # 0 would mean no limit.
    return round(value) or (value > 0) - (value < 0)


def fraction(text: str | float) -> float:
    text = str(text).strip()
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a fraction. Write 0.05 or 5%.") from None
