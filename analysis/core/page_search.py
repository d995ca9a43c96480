"""Finding words in a folder of Markdown pages."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

_CONTEXT = 70


class Passage(NamedTuple):
    page: str
    """Its path within the folder, without the ending."""
    title: str
    heading: str
    text: str


def passages_in(folder: Path) -> list[Passage]:
    """One for each heading of each page, as plain text. Pages in subfolders come first, as the more particular."""
    paths = sorted(folder.rglob("*.md"), key=lambda path: (path.parent == folder, path))
    return [own for path in paths for own in _passages(path, folder)]


def search(passages: list[Passage], query: str) -> list[Passage]:
    """Those with every word, each cut to the text around the match. Titles, headings and whole phrases come first."""
    words = query.lower().split()
    phrase, found = " ".join(words), []
    for own in passages if words else ():
        heading, text = own.heading.lower(), own.text.lower()
        if all(word in heading or word in text for word in words):
            rank = (phrase in heading, phrase in own.title.lower(), phrase in text)
            at = text.find(phrase if phrase in text else words[0])
            found.append((rank, own._replace(text=_around(own.text, max(at, 0), len(phrase)))))
    return [own for _, own in sorted(found, key=lambda pair: pair[0], reverse=True)]


def _passages(path: Path, folder: Path) -> Iterator[Passage]:
    page = path.relative_to(folder).with_suffix("").as_posix()
    # A comment in a block of code looks like a heading.
    text = re.sub(r"```.*?```", lambda code: code[0].replace("\n", " "), path.read_text("utf-8"), flags=re.DOTALL)
    text = re.sub(r"<!--.*?-->", "", text)
    parts = [_plain(part) for part in re.split(r"^#+ (.*)$", text, flags=re.MULTILINE)[1:]]
    for heading, body in zip(parts[::2], parts[1::2], strict=True):
        yield Passage(page, parts[0], heading, body)


def _plain(markdown: str) -> str:
    text = re.sub(r"!?\[([^\]]*)\]\([^)]*\)", r"\1", markdown)
    return " ".join(re.sub(r"\||-{3,}", " ", re.sub(r"[*`]|</?su[bp]>", "", text)).split())


def _around(text: str, at: int, length: int) -> str:
    start = text.rfind(" ", 0, max(at - _CONTEXT // 2, 0)) + 1
    end = text.find(" ", at + length + _CONTEXT)
    return "…" * bool(start) + (text[start:] if end < 0 else f"{text[start:end]}…")


def anchor_of(heading: str) -> str:
    """What a link calls the heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
