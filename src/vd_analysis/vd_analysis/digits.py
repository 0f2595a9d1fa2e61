"""Numbers as a person reads them: few digits, no exponent, and no noise around zero."""

from collections.abc import Callable, Sequence
from math import floor, isfinite, log10

DIGITS = 3  # significant ones
DECIMALS = 4  # at most; what is smaller is taken for rounding noise


def number(value: float, digits: int = DIGITS, most_decimals: int = DECIMALS) -> str:
    """A whole number keeps all its digits."""
    if not isfinite(value):
        return "–"
    if not round(value, most_decimals):
        return "0"
    if abs(value) >= 1e9:
        return f"{value:.{digits}g}"
    size = floor(log10(abs(float(f"{value:.{digits}g}"))))
    if value == round(value):
        return f"{value:.0f}"
    if size >= digits:  # with one digit more, so that a mass reads 1093 and not 1090
        return f"{round(value, digits - size):.0f}"
    return f"{value:.{min(digits - 1 - size, most_decimals)}f}"


def exact(value: float) -> str:
    """A number that someone wrote, such as a limit; rounded if it has come from another unit."""
    return f"{value + 0.0:.{15 if float(f'{value:.12g}') == float(f'{value:.15g}') else 6}g}"


def judged(value: float, passes: Callable[[float], bool]) -> str:
    """With enough digits that the printed number passes or fails as the value does."""
    texts = (number(value, DIGITS + more, DECIMALS + more) for more in range(9))
    return next((text for text in texts if passes(float(text)) == passes(value)), repr(value))


def difference(value: float, other: float) -> str:
    """Of the numbers as they are printed, with a sign; empty where those are alike."""
    texts = number(value), number(other)
    decimals = max(len(text.partition(".")[2]) for text in texts)
    change = round(float(texts[0]) - float(texts[1]), decimals)
    return "+" * (change > 0) + number(change, DIGITS, decimals) if change else ""


def in_columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """A line for each row, with every column as wide as its longest cell."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip()
