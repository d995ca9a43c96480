"""Small pieces of English for messages, captions and names."""

import re
import unicodedata
from collections.abc import Container, Iterable
from datetime import date

SUBSCRIPTED = re.compile(r"\b([SUR])_(MSY|max|eq|gen)\b")
"""The reference points, whose second part is a subscript wherever text can have one."""
_COMMON = re.compile(
    r"(Harvests?|Catch(es)?|Commercial|Subsistence|Sport|Recreational|Personal|Test|Tribal|Marine|Inriver|Hatchery"
    r"|Escapements?|Runs?|Returns|Spawners|Broods?|Ages?|Counts|Surveys?|Aerial|Weir|Tower|Sonar|Total|Published"
    r"|Visibility|Under|Unreported|Missing|Filled|Mark)\b(?! [A-Z])"
)
_LIKE_A_FORMULA = re.compile("'*[=+@-]")


def spans(years: Iterable[int], dash: str = "–") -> str:
    """`1978–1982, 1985` for those six years."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}{dash}{last}" for first, last in runs)


def period(years: Iterable[int]) -> str:
    """`1978–1985`: the first and last year, whatever lies between."""
    ordered = sorted(years)
    return spans(range(ordered[0], ordered[-1] + 1)) if ordered else ""


def listed(items: Iterable[str], joiner: str = "and", most: int = 8) -> str:
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_words(number: int) -> str:
    """As running text gives a small count."""
    names = ("none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
    return names[number] if number < len(names) else f"{number:,}"


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def caption(*parts: str) -> str:
    """A caption that stands alone, from whichever of quantity, place and years are known."""
    return ", ".join(part for part in parts if part)


def slug(text: str) -> str:
    """A name that is safe on a command line and as part of a file name."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower())[:48].strip("-") or "item"


def unused(name: str, taken: Container[str], separator: str = "-") -> str:
    """`name`, or the first of `name-2`, `name-3`... that is not taken."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}{separator}{number}"
    return candidate


def kept_as_text(text: str) -> str:
    """Excel would run text that starts like a formula. A leading apostrophe keeps it text."""
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def as_typed(text: str) -> str:
    """The inverse of `kept_as_text`."""
    return text.removeprefix("'") if _LIKE_A_FORMULA.match(text) else text


def stopped(title: str) -> str:
    return title if title.endswith(("?", ".")) else f"{title}."


def in_a_sentence(name: str) -> str:
    """A table's or a fishery's name, with a small letter if its first word is a common one, and not a place."""
    return name[0].lower() + name[1:] if _COMMON.match(name) else name
