"""Dates as people and spreadsheets write them."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from analysis.importing.cells.values import FOOTNOTE, is_number

_MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)
_CLOCK = r"(?:[T ]+\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)?(?:z|[+-]\d\d:?\d\d)?)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DAY, _YEAR, _NAME = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)", r"(?P<month>[a-z]{3,9})"
_PATTERNS = [
    re.compile(f"{_WEEKDAY}{pattern}{_CLOCK}(?: ?{FOOTNOTE})?", re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2}|[a-z]{3})[-/.](?P<day>\d{1,2})",
        r"--(?P<month>\d\d)-(?P<day>\d\d)",
        rf"{_DAY}[-/. ]*{_NAME}\.?(?:[-/, ]*{_YEAR})?",
        rf"{_NAME}\.?[-/, ]*{_DAY}(?:[-/, ]+{_YEAR})?",
        rf"(?P<month>\d{{1,2}})(?P<either>[-/.])(?P<day>\d{{1,2}})(?P=either){_YEAR}",
        r"(?P<month>\d{1,2})(?P<either>/)(?P<day>\d{1,2})",
    )
]
_OUTSIDE = re.compile(r"(?:(pre|before|prior to|<)|post|after|>)[- ]*(.+)", re.IGNORECASE)
_SERIAL_ZERO = date(1899, 12, 30)


class Day(NamedTuple):
    year: int | None
    month: int
    day: int
    either_way: str = ""
    """The separator of a date such as 7/8/2001, whose month and day may be the other way round."""
    offset: int = 0
    """Days to add: −1 for “Pre 1-Jun”, and the day's number less one for a day of the year."""

    @property
    def swapped(self) -> "Day":
        return self._replace(month=self.day, day=self.month) if self.either_way else self

    def in_year(self, year: int) -> date | None:
        try:
            return date(year, self.month, self.day) + timedelta(self.offset)
        except (ValueError, OverflowError):
            return None


def read_day(value: Any) -> Day | None:
    """A real date, or text that can only be one."""
    if type(value) is str and len(value) < 6 and value.isdecimal():  # a count, in a text file
        return None
    if isinstance(value, date):
        return Day(value.year, value.month, value.day)
    return _read_text(value) if isinstance(value, str) and len(value) < 45 else None


def read_numbered_day(value: Any) -> Day | None:
    """A number in a column known to hold dates: a day of the year, an Excel serial number, or 20010731."""
    if isinstance(value, str) and re.fullmatch(r"\d+(\.\d+)?", value):
        value = float(value)
    if not is_number(value):
        return None
    number = int(value)
    if 1 <= number <= 366:
        return Day(None, 1, 1, offset=number - 1)
    if 3000 <= number <= 80_000:
        return read_day(_SERIAL_ZERO + timedelta(number))
    return Day(number // 10_000, number // 100 % 100, number % 100) if 18_500_101 <= number <= 21_001_231 else None


def read_clock(value: Any) -> str:
    """The time of day that comes with a date, such as `13:00`; empty if there is none."""
    if isinstance(value, datetime):
        return f"{value:%H:%M}"
    found = (
        re.search(r"[T ](\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)? ?([ap]m)?", value, re.IGNORECASE)
        if isinstance(value, str)
        else None
    )
    if not found:
        return ""
    hour = int(found[1]) % 12 + 12 * (found[3].lower() == "pm") if found[3] else int(found[1])
    return f"{hour:02}:{found[2]}"


def read_month(value: Any) -> int | None:
    text = str(int(value) if is_number(value) else value).lower()
    if text.isdecimal():
        return int(text)
    return next((n for n, name in enumerate(_MONTHS, 1) if len(text) >= 3 and name.startswith(text)), None)


def month_name(month: int) -> str:
    """A number past twelve, such as a code for a season, stays a number."""
    return _MONTHS[month - 1][:3].title() if month <= len(_MONTHS) else str(month)


@lru_cache(maxsize=65_536)
def _read_text(text: str) -> Day | None:
    if outside := _OUTSIDE.fullmatch(text):
        day = _read_text(outside[2])
        return day and day._replace(offset=-1 if outside[1] else 1)
    for pattern in _PATTERNS:
        if (match := pattern.fullmatch(text.removeprefix("'"))) and (month := read_month(match["month"])):
            parts = match.groupdict()
            year = int(parts["year"]) if parts.get("year") else None
            if year is not None and year < 100:  # data are never from the future
                year += 2000 if 2000 + year <= date.today().year + 1 else 1900
            return Day(year, month, int(match["day"]), parts.get("either") or "")
    return None
