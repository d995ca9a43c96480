"""The indices as their gaps are filled, with the origin of each fill."""

from itertools import permutations
from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.origins import estimated
from analysis.core.table import Cell, Table
from analysis.core.words import spans
from analysis.expansion.estimates import doubt_fill, known_counts
from analysis.expansion.infill.groups.model import choose_donors, rank_donors
from analysis.expansion.infill.regression.method import fit_pairs
from analysis.expansion.infill.regression.model import FillError
from analysis.numerics.regression import LineFit
from analysis.salmon.kinds import COUNTS


class Filler:
    def __init__(self, counts: Table, growing_scatter: bool) -> None:
        self.growing_scatter = growing_scatter
        self.sites: list[str] = counts.distinct("site")
        self.given = {site: known_counts(counts.where("site", site)) for site in self.sites}
        self.known = {site: dict(cells) for site, cells in self.given.items()}
        self.rows: dict[tuple[str, int], dict[str, Any]] = {
            (s, y): {"site": s, "year": y} for s in self.sites for y in counts.years
        }
        self.rows |= {(row["site"], row["year"]): row.cells() for row in counts}
        self.partial = {(row["site"], row["year"]): row["partial"] for row in counts}
        self.lines: dict[tuple[str, str], LineFit] = {}
        self.refusals: dict[tuple[str, str], str] = {}
        self.used: dict[tuple[str, str], list[int]] = {}
        self.errors: dict[tuple[str, str], FillError] = {}
        """Of the lines that were used."""
        self.picked: set[tuple[str, str]] = set()
        """The lines that were the best of several by R²."""
        self.messages: list[Message] = []
        for site, donor in permutations(self.sites, 2):
            try:
                self.lines[site, donor] = fit_pairs(
                    self.shared(site, donor), self.given[donor], self.given[site], (site, donor), True
                )
            except FishwheelError as error:
                self.refusals[site, donor] = str(error)

    def shared(self, site: str, donor: str) -> list[int]:
        return sorted(self.given[site].keys() & self.given[donor].keys())

    def fill(self, site: str, donor: str, year: int) -> None:
        line, x = self.lines[site, donor], self.known[donor][year]
        value = float(line.predict(x.value))
        self.messages += doubt_fill(
            value, self.partial.get((site, year)), f"{site} in {year}", site=site, years=(year,)
        )
        if value < 0:
            return
        working = f"{line.intercept:,.0f} + {line.slope:.4f} × {x.text}, a line fitted to {len(line.x)} years."
        entry = estimated(value, f"No index: filled by regression on {donor}.", working, [x])
        if (site, donor) not in self.errors:
            self.errors[site, donor] = FillError.of(line, self.growing_scatter)
        self.rows[site, year] |= {"count": entry, **self.errors[site, donor].at(x.value)}
        self.known[site][year] = Cell(
            Table.build(COUNTS.pick("site", "year", "count"), [self.rows[site, year]], COUNTS), 0, "count"
        )
        self.used.setdefault((site, donor), []).append(year)

    def override(self, site: str, donor: str, years: tuple[int, ...]) -> None:
        if (site, donor) not in self.lines:
            text = self.refusals.get((site, donor), f"{site} cannot be filled from itself.")
            self.messages.append(warning(text, local=True))
            return
        if kept := [year for year in years if year in self.known[site]]:
            self.messages.append(note(f"{site} already has an index in {spans(kept)}, which was kept."))
        if lacking := [year for year in years if year not in self.known[donor]]:
            self.messages.append(warning(f"{donor} has no index in {spans(lacking)} to fill {site} from.", local=True))
        for year in sorted(set(years) - {*kept, *lacking}):
            self.fill(site, donor, year)

    def by_default(self, site: str, preferred: str | None) -> None:
        if preferred and (site, preferred) in self.refusals:
            self.messages.append(warning(self.refusals[site, preferred], local=True))
        lines = {donor: self.lines[site, donor] for donor in self.sites if (site, donor) in self.lines}
        gaps = set[int]().union(*self.given.values()) - self.known[site].keys()
        orphans = []
        for year, donor in choose_donors(gaps, rank_donors(lines, preferred), self.given).items():
            if donor:
                self.fill(site, donor, year)
                if donor != preferred and sum(year in self.given[other] for other in lines) > 1:
                    self.picked.add((site, donor))
            else:
                orphans.append(year)
        if orphans:
            text = f"{site} stays blank in {spans(orphans)}: no index of those years shares four or more with it"
            self.messages.append(warning(f"{text} and rises with it.", local=True))
