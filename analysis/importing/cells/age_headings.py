"""Ages in their many spellings: total (4, age4, x4), European (1.3, 13, age_13, R1_3) and Gilbert-Rich (5₂, 5_2)."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analysis.salmon.ages import total_age

_SUBSCRIPTS = str.maketrans({digit: f"({number})" for number, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")})
_AGE = re.compile(
    r"(?P<before>\D*?)(?P<first>\d)(?:(?P<between>[.,_ ]|\s*[-–&]\s*|\(|\s*sub\s*|)(?P<second>\d)\)?)?(?P<after>\D*)"
)
_AROUND = re.compile(
    r"ages?|ageclass|[a-z]|pct|percent|prop(ortion)?|%|yrs?|years?|olds?|yo|at|total|recruits?|returns?|run|harvest|catch"
    r"|esc(apement)?|fish|number|no|count|class|and|older|rec|ret|ocean|salts?|obs|(fe)?males?"
    r"|fingerlings?|(sub)?yearlings?"
)

_IN_WORDS = ("two", "three", "four", "five", "six", "seven", "eight")


class AgeHeading(NamedTuple):
    family: str
    """The words around the digits, which the headings of one set share."""
    first: int
    between: str | None
    second: int | None


@lru_cache(maxsize=4096)
def read_age_heading(text: str) -> AgeHeading | None:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)  # RunAge3
    text = re.sub(r"(?<=\d)['’]s$", "", text.lower())
    text = re.sub(rf"(?<![a-z])({'|'.join(_IN_WORDS)})s?$", lambda word: str(_IN_WORDS.index(word[1]) + 2), text)
    text = re.sub(r"(?<!\d)(\d)\d+(\d)$", lambda run: f"{run[1]}-{run[2]}" if run[0] in "23456789" else run[0], text)
    match = _AGE.fullmatch(text.translate(_SUBSCRIPTS))
    if not match or re.search(r"[-\s]\.$|^\.$", match["before"]):  # “Age-.2” counts only years at sea
        return None
    # A single letter after the digits is a footnote, and does not set the heading apart from its neighbours.
    after = re.sub(r"^\s*[a-h]$|and older|\+", "", match["after"])
    words = re.findall(r"[^\W_]+|%", f"{match['before']} {after}")
    if not all(_AROUND.fullmatch(word) for word in words):
        return None
    between = match["between"] and (match["between"].strip() or " ")
    return AgeHeading(" ".join(words), int(match["first"]), between, int(match["second"]) if match["second"] else None)


def age_columns(headings: Sequence[AgeHeading]) -> list[str] | None:
    """The column name of each in one set of headings, or None if together they are not ages."""
    if any(h.second is None and h.first > 4 for h in headings):  # among total ages, 3_4 can only be a pooled class
        headings = [h._replace(between="-") if h.between in ("_", " ") else h for h in headings]
    if any(map(_pooled, headings)):  # beside 678, so is 34
        headings = [h._replace(between="-") if h.between == "" and h.second == h.first + 1 else h for h in headings]
    pairs = [h for h in headings if h.second is not None and not _pooled(h)]
    # Gilbert-Rich gives total age and then the year of going to sea, so the first digit is never the smaller.
    gilbert_rich = (
        bool(pairs)
        and all(h.first >= (h.second or 0) >= 1 and h.first >= 2 for h in pairs)
        and (max(h.first for h in pairs) >= 4 or any(h.between in ("(", "sub") for h in pairs))
    )
    names = []
    for h in headings:
        if h.second is None and pairs and (h.first <= 4 or pairs[0].between == ""):
            # A spreadsheet shows 1.0 as 1, and 03 as 3.
            names.append(f"age_0.{h.first}" if pairs[0].between == "" else f"age_{h.first}.0")
        elif h.second is None:
            names.append(f"age_{h.first}")
        elif _pooled(h):
            names.append(f"age_{h.first}-{h.second}")
        else:
            names.append(f"age_{h.second - 1}.{h.first - h.second}" if gilbert_rich else f"age_{h.first}.{h.second}")
    totals = [total_age(name) or h.first for name, h in zip(names, headings, strict=True)]
    named = "age" in headings[0].family.split() or "ages" in headings[0].family.split()
    if not all(1 <= total <= 10 for total in totals) or len(set(names)) < len(names):
        return None
    return names if named or (len(names) > 1 and max(totals) >= 3 and (bool(pairs) or min(totals) > 1)) else None


def _pooled(heading: AgeHeading) -> bool:
    return heading.between in ("-", "–", "&") and heading.first < (heading.second or 0) and heading.first > 1
