"""A known table hidden among columns that look like its own must be read rightly, or else be queried."""

import random

from analysis.core.checks import find_problems
from analysis.core.errors import FishwheelError
from analysis.importing.formats.delimited import sheet_from_text
from analysis.importing.workbook import read_all

LAYOUTS = 1000
SPAWNERS = ["Spawners", "Escapement", "Esc", "Escap.", "spwn", "Total spawners", "Spawning escapement", "S"]
# Places whose names hold words that mean something else in a heading.
STREAMS = [
    *("SE Fork", "NE Fork", "Dead Horse Creek", "Hundred Mile Creek", "Fry Creek", "Thousand Springs Creek"),
    *(
        "Run Creek",
        "Mean Creek",
        "Rain River",
        "Weir Creek",
        "Million Dollar Creek",
        "Catch Creek",
        "King Salmon River",
    ),
    *("Alder Creek", "Birch River", "Age Lake", "Return Creek", "Sport Lake", "Upper Slough", "Total Creek"),
]


def fish(rng, years, size=None):
    size = size or rng.choice([800, 9000, 150_000])
    return [round(size * rng.lognormvariate(0, 0.5)) for _ in years]


def scaled(rng, numbers, least, most):
    return [round(number * rng.uniform(least, most)) for number in numbers]


def companions(rng, name, numbers):
    """Columns that belong right after a quantity, and are not it."""
    return rng.choice(
        [
            [],
            [],
            [(rng.choice(["SE", f"{name} SE", f"SD {name}"]), scaled(rng, numbers, 0.03, 0.15))],
            [(rng.choice(["CV", f"{name} CV"]), [round(rng.uniform(0.05, 0.3), 2) for _ in numbers])],
            [("Lower 95% CI", scaled(rng, numbers, 0.6, 0.8)), ("Upper 95% CI", scaled(rng, numbers, 1.2, 1.5))],
            [("p10", scaled(rng, numbers, 0.6, 0.8)), ("p90", scaled(rng, numbers, 1.2, 1.5))],
            [(f"{name} (old)", scaled(rng, numbers, 0.7, 1.3))],
            [
                (
                    f"{name} 5-yr average",
                    [round(sum(numbers[max(at - 4, 0) : at + 1]) / 5) for at in range(len(numbers))],
                )
            ],
        ]
    )


def curve(rng, years):
    spawners = fish(rng, years)
    recruits = scaled(rng, spawners, 0.8, 4)
    names = rng.choice(SPAWNERS), rng.choice(["Recruits", "Total recruits", "Brood return", "R", "rec"])
    groups = [[(name, own), *companions(rng, name, own)] for name, own in zip(names, (spawners, recruits), strict=True)]
    extras = [
        ("R/S", [round(r / s, 2) for s, r in zip(spawners, recruits, strict=True)]),
        ("Yield", [r - s for s, r in zip(spawners, recruits, strict=True)]),
        ("Aerial index", scaled(rng, spawners, 0.2, 0.6)),
        ("Female spawners", scaled(rng, spawners, 0.4, 0.6)),
    ]
    groups += [[extra] for extra in rng.sample(extras, rng.randint(0, 2))]
    truth = {("spawner-recruit", "spawners"): spawners, ("spawner-recruit", "recruits"): recruits}
    return rng.choice(["Brood year", "BY", "Year"]), groups, truth


def runs(rng, years):
    spawners = fish(rng, years)
    catches = {name: scaled(rng, spawners, 0.1, 0.9) for name in rng.sample(["Commercial", "Sport", "Subsistence"], 2)}
    harvest = [sum(row) for row in zip(*catches.values(), strict=True)]
    name = rng.choice(SPAWNERS[:-1])
    by_fishery = [*catches.items(), (rng.choice(["Total harvest", "Total catch"]), harvest)]
    groups = [[(name, spawners), *companions(rng, name, spawners)], rng.choice([by_fishery, [("Harvest", harvest)]])]
    if rng.random() < 0.7:
        heading = rng.choice(["Total run", "Run", "Return", "Harvest plus escapement", "Run size"])
        groups.append([(heading, [s + h for s, h in zip(spawners, harvest, strict=True)])])
    if rng.random() < 0.3:
        groups.append([("Harvest rate", [round(h / (s + h), 2) for s, h in zip(spawners, harvest, strict=True)])])
    return rng.choice(["Year", "Return year"]), groups, {("runs", "escapement"): spawners, ("runs", "harvest"): harvest}


def streams(rng, years):
    counts = {name: fish(rng, years) for name in rng.sample(STREAMS, rng.randint(3, 6))}
    groups = [[(name, own)] for name, own in counts.items()]
    if rng.random() < 0.5:
        groups.append([("Total", [sum(row) for row in zip(*counts.values(), strict=True)])])
    return "Year", groups, {("counts", "count"): [number for own in counts.values() for number in own]}


def layout(seed):
    """The text of a file, and by kind and column what must be read from it."""
    rng = random.Random(seed)
    years = range(start := rng.randint(1960, 1995), start + rng.randint(10, 22))
    key, groups, truth = rng.choice([curve, runs, streams])(rng, years)
    columns = [(key, list(years)), *(column for group in groups for column in group)]
    rows = [list(row) for row in zip(*(numbers for _, numbers in columns), strict=True)]
    if rng.random() < 0.3:  # a year with no numbers
        gap, mark = rng.randrange(2, len(years) - 4), rng.choice(["NA", "ND", "-", "", "n/a", "-99"])
        rows[gap][1:] = [mark] * (len(columns) - 1)
        truth = {
            name: [None if at % len(years) == gap else n for at, n in enumerate(own)] for name, own in truth.items()
        }
    if rng.random() < 0.3:
        rows.append(
            [rng.choice(["Average", "Mean", "10-yr avg"]), *(round(sum(own) / len(own)) for _, own in columns[1:])]
        )
    title = rng.choice(
        ["", "", f"Table 4. {rng.choice(STREAMS)} salmon.\n", "Counts are rounded to the nearest hundred\n"]
    )
    case = rng.choice([str, str, str.upper, lambda text: text.replace(" ", "_")])
    lines = [[case(name) for name, _ in columns], *rows]
    return title + "\n".join("\t".join(map(str, line)) for line in lines), truth


def outcome(seed):
    """Whether it was read rightly, and whether anything was asked, warned of or refused."""
    text, truth = layout(seed)
    try:
        readings = read_all([sheet_from_text(text, "table.txt")])
    except FishwheelError:
        return False, True
    tables = {table.kind.name: table for reading in reversed(readings) for table in reading.tables}
    right = all(kind in tables and list(tables[kind][name]) == own for (kind, name), own in truth.items())
    # Saying that -99 was read as unknown casts no doubt on which column is which.
    warned = any(m.level == "warning" and "-99" not in m.text for reading in readings for m in reading.messages)
    return right, warned or any(reading.questions or find_problems(reading.tables[0]) for reading in readings)


def test_no_layout_is_misread_in_silence_and_nine_in_ten_are_read_unaided():
    outcomes = [outcome(seed) for seed in range(LAYOUTS)]
    assert [seed for seed, (right, doubted) in enumerate(outcomes) if not right and not doubted] == []
    assert outcomes.count((True, False)) >= 0.9 * LAYOUTS
