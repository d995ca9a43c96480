"""What a number measures, and so how it is read and written."""

import math
import re
from contextlib import suppress
from datetime import date, datetime
from enum import Enum
from typing import Any

Value = float | int | str | date | None


class Unit(Enum):
    TEXT = "text"
    DATE = "date"
    YEAR = "year"
    WHOLE = "whole number"
    FISH = "fish"
    PERCENT = "proportion"  # held as a proportion, shown as a percentage
    RATIO = "ratio"
    FACTOR = "factor"
    AMOUNT = "amount"  # shown as it was given
    COEFFICIENT = "coefficient"
    P_VALUE = "p-value"

    @property
    def numeric(self) -> bool:
        return self not in (Unit.TEXT, Unit.DATE)


MISSING = "–"
NO_YEAR = 1900
"""The year of a date that was given without one."""
_DECIMALS = {Unit.WHOLE: 0, Unit.FISH: 0, Unit.RATIO: 2, Unit.FACTOR: 3}
FRACTIONAL = (Unit.FISH, Unit.PERCENT, Unit.AMOUNT, Unit.RATIO, Unit.FACTOR, Unit.COEFFICIENT, Unit.P_VALUE)
_NUMBER = re.compile(r"[+-]?(\d+|[1-9]\d{0,2}(,\d{3})+)?(\.\d*)?([eE][+-]?\d+)?", re.ASCII)
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def show(value: Value, unit: Unit) -> str:
    """A value as a reader should see it."""
    if value is None:
        return MISSING
    if isinstance(value, str):
        return value
    if isinstance(value, date):
        return f"{value.day} {value:%b}" + f" {value.year}" * (value.year != NO_YEAR)
    if unit in _DECIMALS:
        return f"{value:z,.{_DECIMALS[unit]}f}"
    if unit is Unit.PERCENT:
        return f"{value:z,.1%}"
    if unit is Unit.P_VALUE:
        return "<0.0001" if value < 0.0001 else f"{value:.4f}"
    if unit is Unit.COEFFICIENT:
        return _four_digits(value)
    if unit is Unit.AMOUNT:
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:,.5g}"
    return f"{value:g}"


def _four_digits(value: float) -> str:
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    if value == 0 or abs(value) >= 0.001:
        return f"{value:#.4g}"
    mantissa, exponent = f"{value:.3e}".split("e")
    return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPT)}"


def with_minus(number: str) -> str:
    """A true minus sign in place of the hyphen."""
    return number.replace("-", "−")


def fish(value: float | None) -> str:
    return with_minus(show(value, Unit.FISH))


def change(share: float) -> str:
    return with_minus(f"{share:+z.0%}")


def fish_range(lower: float | None, upper: float | None) -> str:
    if lower is None:
        return MISSING if upper is None else f"up to {fish(upper)}"
    return f"{fish(lower)} or more" if upper is None else f"{fish(lower)}–{fish(upper)}"


def exact(value: Value) -> str:
    """A value as text that reads back without loss."""
    if value is None:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    if isinstance(value, date):
        return f"--{value:%m-%d}" if value.year == NO_YEAR else value.isoformat()
    return str(value)


def read_number(text: str) -> float | None:
    """The number in `12,839`, `0.41` or `41%`; None if the text is anything else."""
    text = text.strip().replace("−", "-")
    digits = text.removesuffix("%").rstrip()
    if not _NUMBER.fullmatch(digits):
        return None
    try:
        number = float(digits.replace(",", ""))
    except ValueError:
        return None
    if not math.isfinite(number):
        return None
    return float(f"{number / 100:.15g}") if text.endswith("%") else number


def coerce(value: Any, unit: Unit) -> Value:
    """A value in its unit's own type. What does not fit is kept as it came, for the checks to name."""
    if value is None or (type(value) is float and unit in FRACTIONAL and math.isfinite(value)):
        return value  # nearly every cell, so it comes first
    if hasattr(value, "item"):
        value = value.item()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, datetime):
        value = value.date()
    if isinstance(value, bool) or (isinstance(value, float) and math.isinf(value)):
        return str(value)
    if isinstance(value, str) and not value.strip():
        return None
    if unit is Unit.TEXT:
        return exact(value).strip()
    if unit is Unit.DATE:
        return value if isinstance(value, date) else _read_date(exact(value))
    if isinstance(value, date):
        return exact(value)
    number = read_number(value) if isinstance(value, str) else float(value)
    if number is None:
        return str(value)
    return int(number) if unit in (Unit.YEAR, Unit.WHOLE) and number.is_integer() else number


def _read_date(text: str) -> date | str:
    """7/20/1971 and 20/7/1971 are both plain, but 7/8/1971 is not, and stays text."""
    found = set()
    for pattern in ("%Y-%m-%d", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y", "%m/%d/%Y", "%d/%m/%Y"):
        with suppress(ValueError):
            found.add(datetime.strptime(text.strip().replace("--", f"{NO_YEAR}-", 1), pattern).date())
    return found.pop() if len(found) == 1 else text


def three_digits(value: float | None) -> float | None:
    return value and float(f"{value:.3g}")
