"""Made-up rivers with every number known, written out in the ways that biologists keep them."""

import json
import zlib

import numpy as np
from scipy.optimize import brentq

from main import main
from tests.helpers import write_workbook

AGES = (3, 4, 5)


class River:
    """Whole fish throughout, so that any table of it adds up exactly."""

    def __init__(self, name="Alder", first=1985, last=2020, ages=AGES, scale=1.0):
        rng = np.random.default_rng(zlib.crc32(name.encode()))
        self.name, self.ages, self.years = name, ages, list(range(first, last + 1))
        self.at_age, self.escapement, self.harvest = {}, {}, {}
        for year in range(first - max(ages), last + 1):
            if year >= first:
                self.harvest[year] = round(self.run(year) * rng.uniform(0.15, 0.75))
                self.escapement[year] = self.run(year) - self.harvest[year]
            spawners = self.escapement.get(year, 9000 * scale)
            recruits = spawners * np.exp(1.5 - 6e-5 / scale * spawners + rng.normal(0, 0.35))
            for age, share in zip(ages, rng.dirichlet([12] * len(ages)), strict=True):
                self.at_age[year + age, age] = round(recruits * share)

    def run(self, year):
        return sum(self.at_age[year, age] for age in self.ages)

    def recruits(self, brood):
        done = brood + max(self.ages) <= self.years[-1]
        return sum(self.at_age[brood + age, age] for age in self.ages) if done else None

    def s_msy(self, broods=None):
        """By numpy and scipy alone."""
        broods = [year for year in broods or self.years if self.recruits(year)]
        return ricker_s_msy([self.escapement[year] for year in broods], [self.recruits(year) for year in broods])

    def spawner_recruit(self):
        return [
            ["Brood year", "Spawners", "Recruits"],
            *([y, self.escapement[y], self.recruits(y)] for y in self.years),
        ]

    def brood_table(self, spawners=None):
        def back(year, age):
            return self.at_age[year + age, age] if year + age <= self.years[-1] else None

        rows = ([y, (spawners or self.escapement)[y], *(back(y, age) for age in self.ages)] for y in self.years)
        return [["Brood year", "Spawners", *(f"Age {age}" for age in self.ages)], *rows]

    def runs_by_age(self, share=1, escapement=True):
        rows = (
            [y, *[self.escapement[y]] * escapement, *(share * self.at_age[y, a] for a in self.ages)] for y in self.years
        )
        return [["Return year", *["Escapement"] * escapement, *(f"Age {age}" for age in self.ages)], *rows]

    def runs(self):
        return [["Year", "Escapement", "Harvest"], *([y, self.escapement[y], self.harvest[y]] for y in self.years)]

    def age_shares(self):
        rows = ([y, 300, *(self.at_age[y, age] / self.run(y) for age in self.ages)] for y in self.years)
        return [["Year", "Sample size", *(f"Age {age}" for age in self.ages)], *rows]

    def column(self, heading, values):
        return [["Year", heading], *([year, values.get(year)] for year in self.years)]


def ricker_s_msy(spawners, recruits):
    spawners = np.array(spawners, float)
    productivity = np.log(np.array(recruits) / spawners)
    slope, intercept = np.polyfit(spawners, productivity, 1)
    variance = np.sum((productivity - intercept - slope * spawners) ** 2) / (len(spawners) - 2)
    return brentq(lambda x: (1 - x) * np.exp(intercept + variance / 2 - x) - 1, 0, 1) / -slope


def working_workbook(folder, river):
    """Two versions of a reconstruction, a discarded one, scratch blocks, and the goal in force."""
    title = [[f"{river.name} Lake sockeye salmon"], []]
    scratch = [[], [], ["Year", "x", "y"], *([year, 0.3, 1.7] for year in river.years[:8])]
    other = {**river.escapement, 1999: 2 * river.escapement[1999]}
    goals = [["Year", "Goal lower", "Goal upper"], [1990, 5000, 10_000], [2005, 7000, 15_000]]
    return write_workbook(
        folder / "review.xlsx",
        **{
            "Old NOT USED": [*title, *river.brood_table({year: 3 * n for year, n in other.items()})],
            "Reconstruction 1": [*title, *river.brood_table(), *scratch],
            "Reconstruction 2": [*title, *river.brood_table(other), *scratch],
            "Goals": goals,
        },
    )


def drainage(folder, river, weir_from=1997):
    """A weir and an aerial count of one river among others, its catch in two of five areas, and its ages."""
    name, others = river.name, [River("Birch"), River("Cedar")]
    weir = {year: n for year, n in river.escapement.items() if year >= weir_from}
    counts = ([year, weir.get(year), others[0].escapement[year]] for year in river.years)
    flights = ([y, river.escapement[y] / 4, *(o.escapement[y] // 3 for o in others)] for y in river.years)
    sport = {year: n // 3 for year, n in river.harvest.items()}
    areas = ([y, sport[y], *(o.harvest[y] for o in others), 40 + y % 9] for y in river.years)
    marine = {year: n - sport[year] for year, n in river.harvest.items()}
    return [
        write_workbook(folder / "weirs.xlsx", Totals=[["Weir counts"], [], ["Year", name, "Birch"], *counts]),
        write_workbook(folder / "flights.xlsx", **{"Aerial counts": [["Year", name, "Birch", "Cedar"], *flights]}),
        write_workbook(folder / "sport-harvest.xlsx", Sport=[["Year", name, "Birch", "Cedar", "Dunnet"], *areas]),
        write_workbook(folder / "marine-harvest.xlsx", Marine=river.column(name, marine)),
        write_workbook(folder / "ages.xlsx", **{name: river.age_shares()}),
    ]


def results_of_run(folder, *arguments):
    """What `fishwheel run` writes, which must succeed."""
    assert main(["run", *map(str, arguments), "--out", str(folder / "out"), "--results-only"]) == 0
    assert [path.name for path in (folder / "out").iterdir()] == ["results.json"]
    return json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))


def asked(results):
    return [question["id"] for question in results["questions"]]
