"""Where a study's workbooks are today. A study is often copied to next year's folder, with or without them."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from analysis.core.files import digest, is_file
from analysis.core.messages import Message, warning
from analysis.study.study import Study, Whereabouts

_MOST_LEVELS_UP = 3


def workbooks_of(study: Study) -> list[str]:
    return list(dict.fromkeys(data.source.path for data in study.datasets.values() if data.source))


def routes_from(folder: Path, study: Study) -> dict[str, str]:
    """For the study's file: the way from its folder to each workbook that is near enough to be moved with it."""
    routes, folder = {}, folder.resolve()
    for old in workbooks_of(study):
        place = study.whereabouts.get(old, Whereabouts()).with_study or Path(old)
        # A workbook that shares only the top of the drive with the study is not in its project.
        near = [own for own in (folder, *folder.parents[:_MOST_LEVELS_UP]) if own != own.parent]
        if place.is_absolute() and any(place.resolve().is_relative_to(own) for own in near):
            routes[old] = Path(os.path.relpath(place.resolve(), folder)).as_posix()
    return routes


def opened_in(folder: Path, study: Study, routes: Mapping[str, str] | None) -> Study:
    """A file of the first format has no routes. A workbook beside such a study is taken to have come with it."""
    names, folder, found = {old: PureWindowsPath(old).name for old in workbooks_of(study)}, folder.resolve(), {}
    repeats = Counter(names.values())
    for old, name in names.items():
        beside = folder / name if repeats[name] == 1 else None  # or it could be another river's
        if routes is None:
            found[old] = Whereabouts(beside if beside and is_file(beside) else None, beside)
        else:
            found[old] = Whereabouts((folder / routes[old]).resolve() if old in routes else None, beside)
    return replace(study, whereabouts=found)


def places_of(study: Study, old: str) -> list[Path]:
    """Each copy, likeliest first: the one that came with the study, the one that was read, and any other."""
    with_study, beside = study.whereabouts.get(old, Whereabouts())
    places = (path for path in (with_study, Path(old), beside) if path and is_file(path))
    return list({path.resolve(): path for path in places}.values())


def find_workbook(study: Study, old: str) -> Path | None:
    return next(iter(places_of(study, old)), None)


def differing_copies(study: Study, old: str) -> list[Path]:
    """The likeliest first. If there is more than one, only the user can be sure which is meant."""
    first: dict[str, Path] = {}
    for path in places_of(study, old):
        first.setdefault(digest(path), path)
    return list(first.values())


def left_behind(study: Study, old: str) -> list[Message]:
    expected, found = study.whereabouts.get(old, Whereabouts()).with_study, find_workbook(study, old)
    text = f"The study has been moved, and there is no {expected} to go with it. The workbook read was {found}."
    return [warning(text, "If this year's has another name, give it the old one.")] * bool(
        expected and found and not is_file(expected)
    )
