"""The meanings of the field's terms, read from the manual's glossary so that the window and the manual agree."""

import re
from functools import cache

from analysis.catalogue import MANUAL

_ENTRY = re.compile(r"^\*\*(.+?)\.\*\* (.+?)(?=\n\n|\Z)", re.MULTILINE | re.DOTALL)
_MOST_MEANINGS = 2


@cache
def _entries() -> list[tuple[re.Pattern[str], str]]:
    """Each pattern finds any of an entry's terms. A symbol or an abbreviation must match in its case too."""
    entries = []
    for terms, meaning in _ENTRY.findall((MANUAL / "glossary.md").read_text(encoding="utf-8")):
        spelled = (
            f"(?i:{re.escape(own)})" if own[1:].islower() and own.isascii() else re.escape(own)
            for own in terms.split(", ")
        )
        entries.append((re.compile(rf"(?<!\w)(?:{'|'.join(spelled)})(?!\w)"), " ".join(meaning.split())))
    return entries


def meanings_in(label: str) -> list[str]:
    """A line for each of the first terms that the label uses."""
    matches = ((term.search(label), meaning) for term, meaning in (_entries() if label else ()))
    found = sorted((match.start(), match[0], meaning) for match, meaning in matches if match)
    return [f"“{term}”: {meaning}" for _, term, meaning in found[:_MOST_MEANINGS]]
