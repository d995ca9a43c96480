"""What a set of age columns holds: an age sample, or fish by brood year, or fish by year of return.

Labels mislead here more than anywhere, and a wrong reading gives a plausible wrong curve. So the numbers are
asked first, then the labels, and then the user.
"""

import re
import statistics
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise
from typing import Literal

import numpy as np

from analysis.importing.cells.vocabulary import TOTAL, part_of_run_in, role_of, words_of
from analysis.importing.meaning.series import Frame, Series
from analysis.importing.meaning.tidying import adds_up, mostly
from analysis.numerics.regression import correlation
from analysis.salmon.ages import total_age

Nature = Literal["sample", "brood", "return"]
_OPTIONS = {
    "brood": "the offspring of that year's spawners (a brood table)",
    "return": "the fish that came back in that year",
    "sample": "an age sample from that year",
}
_FEW_FISH = 1500
_SAMPLE_WORDS = re.compile(r"\b(samples?d?|scales?|aged|age counts?|compositions?|test fish|otoliths?)\b")


@dataclass
class AgeSet:
    columns: list[Series]

    @property
    def words(self) -> str:
        return words_of(self.columns[0].heading.whole)

    @property
    def sums(self) -> list[float | None]:
        rows = zip(*(series.numbers for series in self.columns), strict=True)
        return [sum(filter(None, row)) if any(number is not None for number in row) else None for row in rows]

    @property
    def are_shares(self) -> bool:
        sums = [total for total in self.sums if total]
        return any(sum(abs(total / whole - 1) < 0.03 for total in sums) > 0.7 * len(sums) for whole in (1, 100))

    @property
    def are_counts(self) -> bool:
        """Whole fish. If every row adds to 100 they may be percentages, and then say nothing of the sample's size."""
        whole = all(float(number).is_integer() for series in self.columns for number in series.numbers if number)
        return not self.are_shares or (whole and any(total and abs(total - 100) > 10 for total in self.sums))

    def are_shares_of(self, counts: "AgeSet") -> bool:
        if (
            not self.are_shares
            or counts.are_shares
            or [s.role for s in self.columns] != [s.role for s in counts.columns]
        ):
            return False
        return all(
            abs((share or 0) / whole - (fish or 0) / aged) < 0.01
            for shares, sample in zip(self.columns, counts.columns, strict=True)
            for share, whole, fish, aged in zip(shares.numbers, self.sums, sample.numbers, counts.sums, strict=True)
            if whole and aged
        )

    @property
    def are_estimates(self) -> bool:
        """Too many fish to have been aged, or fractions of fish, and not said to be a sample."""
        fractions = any(number % 1 for series in self.columns for number in filter(None, series.numbers))
        many = _median(self.sums) > (110 if fractions and not self.are_shares else 3000)
        return many and not _SAMPLE_WORDS.search(self.words)

    @property
    def source(self) -> str:
        """Where the fish were sampled, from a spanning heading or a prefix such as the H of H.1.3."""
        heading = self.columns[0].heading
        prefix = {"h": "Harvest", "e": "Escapement"}.get(words_of(re.split(r"\d", heading.text)[0]), "")
        named = next(
            (w.title() for w in self.words.split() if role_of(w) in ("harvest", "escapement") and len(w) > 2), ""
        )
        return heading.span or re.sub(r"\s*[(\[].*[)\]]", "", heading.above) or prefix or named

    def neighbour(self, frame: Frame, *roles: str) -> Series | None:
        """The column just before or after the set, if it has one of these roles."""
        first, last = self.columns[0].heading.column, self.columns[-1].heading.column
        places = (last + 1, last + 2) if TOTAL in roles else (first - 1, last + 1)
        return next((s for at in places for s in frame.having(*roles) if s.heading.column == at), None)


def age_sets(frame: Frame) -> list[AgeSet]:
    return [AgeSet(list(columns)) for _, columns in groupby(frame.ages, lambda series: series.heading.family)]


def is_catch_by_fishery(frame: Frame, ages: AgeSet) -> bool:
    """Whether each row is one fishery's whole catch at age, and not a sample of it."""
    said = part_of_run_in(frame.context) == "harvest" and not _SAMPLE_WORDS.search(f"{frame.context} {ages.words}")
    return bool(frame.first("fishery")) and not ages.are_shares and not frame.first("sample_size") and said


def nature_of(frame: Frame, ages: AgeSet, forced: Nature | None) -> Nature:
    if ages.are_shares:
        return "sample"
    if forced:
        return forced
    years = frame.first("year", "brood_year") if frame.by_age_rows else frame.first("brood_year", "year")
    assert years
    if _is_sample(frame, ages) or is_catch_by_fishery(frame, ages):
        return "sample"
    # A few hundred under a plain “Count” may as well be the fish that were sampled.
    few = role_of(ages.source) == "generic" and ages.are_counts and _median(ages.sums) < _FEW_FISH
    if (
        frame.by_age_rows
        and not few
        and (years.role == "brood_year" or re.search("run|return", words_of(years.heading.own)))
    ):
        return "brood" if years.role == "brood_year" else "return"
    says_brood = years.role == "brood_year" or bool(re.search(r"brood|recruit", f"{frame.context} {ages.words}"))
    says_return = bool(re.search(r"\bruns?\b|(return|calendar) year", f"{ages.words} {words_of(years.heading.own)}"))
    if shown := _shown_by_numbers(frame, ages, years):
        if shown == "return" and says_brood:
            frame.findings.warn(
                "The labels say brood table, but the numbers show ages by year of return, so that was used."
            )
        elif shown == "brood" and says_return:
            frame.findings.warn("The labels say year of return, but the numbers show a brood table, so that was used.")
        return shown
    follows_diagonals = _siblings_follow_diagonals(ages, years)
    if says_brood and not says_return and not follows_diagonals:
        return "brood"
    if says_return and not says_brood and not few:
        return "return"
    abundance, typical = frame.first("escapement", "count", "run"), _median(ages.sums)
    small = typical < (0.5 * _median(abundance.numbers) if abundance else _FEW_FISH)
    assumed = "return" if says_brood or not small else "sample"
    answer = frame.findings.ask("ages", "What do the age columns of a row hold?", _OPTIONS, assumed)
    return "brood" if answer == "brood" else "return" if answer == "return" else "sample"


def _median(numbers: list[float | None]) -> float:
    return statistics.median([number for number in numbers if number] or [0])


def _is_sample(frame: Frame, ages: AgeSet) -> bool:
    size, run = ages.neighbour(frame, "sample_size", "effective_sample_size"), frame.first("run")
    if _SAMPLE_WORDS.search(ages.words) or (size and mostly(adds_up(size, ages.columns))):
        return True
    if (frame.first("brood_year") and not frame.first("year")) or re.search(
        r"brood|recruit|\bruns?\b|return", ages.words
    ):
        return False
    if role_of(ages.source) in ("harvest", "escapement"):
        return True
    whole = run or frame.first("harvest")
    if whole and whole.filled > 2 and _median(ages.sums) < 0.5 * _median(whole.numbers):
        return True
    return bool(_SAMPLE_WORDS.search(frame.context)) and not re.search(r"brood|recruit|\bruns?\b|return", frame.context)


def _by_total_age(ages: AgeSet, years: Series) -> dict[int, dict[int, float]]:
    """Fish by total age and by the year of their row."""
    found: dict[int, dict[int, float]] = {}
    for series in ages.columns:
        at_age = found.setdefault(total_age(series.role) or 0, {})
        for year, number in zip(years.numbers, series.numbers, strict=True):
            if year is not None and number is not None:
                at_age[int(year)] = at_age.get(int(year), 0) + number
    return {age: found[age] for age in sorted(found) if found[age]}


def _main_ages(fish: dict[int, dict[int, float]]) -> list[int]:
    everything = sum(sum(at_age.values()) for at_age in fish.values())
    return [age for age, at_age in fish.items() if sum(at_age.values()) > 0.05 * everything]


def _shown_by_numbers(frame: Frame, ages: AgeSet, years: Series) -> Nature | None:
    fish = _by_total_age(ages, years)
    main = _main_ages(fish)
    if not main:
        return None
    one_stock = len(set(years.values)) == len(years.values)
    if (recruits := frame.first("recruits")) and one_stock and len(fish) > 1:
        diagonals = [
            abs(sum(fish[age][int(year) + age] for age in fish) - given) <= 0.002 * given + len(ages.columns)
            for year, given in zip(years.numbers, recruits.numbers, strict=True)
            if year and given and all(year + age in fish[age] for age in fish)
        ]
        if diagonals and all(diagonals):
            return "return"
    # In a brood table each older age ends a year sooner, and may start a year sooner. By return year all end together.
    for counted, only_fish in ((list(fish), False), (main, True)):
        spans = [[year for year, number in fish[age].items() if number or not only_fish] for age in counted]
        steps = [(older - younger, a, b) for (younger, a), (older, b) in pairwise(zip(counted, spans, strict=True))]
        if steps and sum(max(a) - max(b) == gap for gap, a, b in steps) > len(steps) / 2:
            return "brood"
        if steps and all(max(a) == max(b) for _, a, b in steps):
            if all(min(b) - min(a) == gap for gap, a, b in steps) and (len(steps) > 1 or not only_fish):
                return "return"
            if all(min(a) - min(b) == gap for gap, a, b in steps):
                return "brood"
    if max(year for year, number in fish[main[-1]].items() if number) + main[-1] > date.today().year:
        return "return"  # as a brood, those fish would not be back yet
    if recruits and mostly(adds_up(recruits, ages.columns)):
        return "brood"
    if (run := frame.first("run")) and mostly(adds_up(run, ages.columns)):
        return "return"
    if spawners := frame.first("escapement"):
        pairs = [(s, total) for s, total in zip(spawners.numbers, ages.sums, strict=True) if s and total]
        short = sum(total < 0.9 * s for s, total in pairs)
        if 2 <= short < 0.8 * len(pairs):  # a run cannot be smaller than its own escapement
            return "brood"
    return None


def _siblings_follow_diagonals(ages: AgeSet, years: Series) -> bool:
    """A strong brood is strong at every age. By year of return, that shows along diagonals and not along rows."""
    fish = _by_total_age(ages, years)
    gains = []
    for younger, older in pairwise(_main_ages(fish)):
        shared = [
            y for y, n in fish[younger].items() if n and fish[older].get(y) and fish[older].get(y + older - younger)
        ]
        if len(shared) >= 10:
            base = np.log([fish[younger][year] for year in shared])
            along = (
                correlation(base, np.log([fish[older][year + shift] for year in shared]))
                for shift in (older - younger, 0)
            )
            gains.append(next(along) - next(along))
    return bool(gains) and statistics.fmean(gains) > 0.2
