"""Real agency files, which are not part of the project. The expected sums were read by two other readers."""

import json
from functools import cache

import pytest
from pytest import approx

from analysis import load_study, run_study
from analysis.core.checks import find_problems
from analysis.importing.workbook import read_file
from analysis.salmon.ages import ages_in
from main import main
from tests.helpers import FIELD_FILES, needs_field_files

pytestmark = needs_field_files
CASES, BAY, MCDONALD = (
    "escapement-goal-case-studies.xlsx",
    "bristol-bay-brood-tables-2020.xlsx",
    "mcdonald-foot-surveys.xls",
)
BAY_SUMS = {
    "KVICHAK": (280421125, 75943340.04),
    "ALAGNAK": (57249850, 55335395.85),
    "NAKNEK": (88024364, 109514402.37),
    "UGASHIK": (56962442, 57671593.7),
    "EGEGIK": (73173799, 65791887.07),
    "NUSHAGAK": (37312379.21, 74533101.13),
    "IGUSHIK": (22021674, 30657582.9),
    "WOOD": (87409608, 109737307.49),
}
# File, sheet, range, kind, years, and {“column filter=value”: (sum, numbers in it)}. The column “ages” is all ages.
# Sums are known to two decimals, which for McNeil are of thousands.
TABLES = [
    (
        CASES,
        "Nushagak River Sockeye",
        "A2:C63",
        "spawner-recruit",
        (1959, 2017),
        {"spawners": (34553913, 59), "recruits": (75966034, 51)},
    ),
    (
        CASES,
        "Yukon River Summer Chum",
        "A3:F44",
        "broods",
        (1978, 2017),
        {"spawners": (77554847, 40), "ages": (88469177.22, 142)},
    ),
    (
        CASES,
        "Kasilof River Sockeye",
        "A2:P54",
        "runs-by-age",
        (1968, 2018),
        {"escapement": (12640581.43, 51), "age_1.2": (11967184.05, 47), "ages": (36407832.26, 644)},
    ),
    (
        CASES,
        "Auke Creek Coho",
        "A2:L43",
        "counts",
        (1980, 2019),
        {"count site=Jacks": (9331, 40), "count site=Adults": (25084, 40), "age_2.1": (5393, 38)},
    ),
    (
        CASES,
        "McNeil River Chum",
        "A4:J48",
        "runs",
        (1976, 2018),
        {"escapement": (approx(1088640, abs=5), 43), "harvest": (approx(300420, abs=5), 43)},
    ),
    (
        CASES,
        "PWS Pink",
        "A3:O24",
        "counts",
        (1981, 2017),
        {"count site=Eastern": (11661113, 19), "harvest": (604568252, 19)},
    ),
    (
        CASES,
        "PWS Pink",
        "A28:O49",
        "counts",
        (1982, 2018),
        {"count site=Eastern": (6603401, 19), "harvest": (416501254, 19)},
    ),
    (CASES, "Situk River Chinook", "A2:F34", "counts", (1989, 2019), {"count": (68436, 31), "harvest": (56998, 124)}),
    (
        CASES,
        "Unalakleet River Chinook",
        "A1:P41",
        "counts",
        (1982, 2019),
        {"count method=tower": (38420, 22), "count method=weir": (14997, 6), "count method=aerial": (8735, 18)},
    ),
    *(
        (BAY, sheet, "A2:V68", "broods", (1955, 2020), {"spawners": (a, 58), "age_1.3": (b, 58)})
        for sheet, (a, b) in BAY_SUMS.items()
    ),
    # Six of Togiak's 71 escapements, and seven of Taku's 46, are 0 for unknown.
    (BAY, "TOGIAK", "A1:V72", "broods", (1950, 2020), {"spawners": (12782275, 65), "age_1.3": (23988180, 66)}),
    (
        "taku-sockeye-brood.csv",
        "",
        "A1:T48",
        "broods",
        (1976, 2022),
        {"spawners": (2972743.78, 39), "age_1.3": (3540395.59, 44)},
    ),
    (
        "situk-weir-daily-counts.xlsx",
        "Situk Weir counts",
        "A4:AI87",
        "daily-counts",
        (1988, 2021),
        {"count": (2312086, 2314), "count year=1990": (61375, 59)},
    ),
    (
        "speel-age-composition.xlsx",
        "Sheet1",
        "A3:G41",
        "ages",
        (1983, 2019),
        {"age_5 source=Escapement": (17.24271, 34), "age_5 source=Harvest": (22.99005, 31)},
    ),
    (MCDONALD, "Surveys", "A2:F45", "surveys", (1981, 2007), {"count": (238332, 37)}),
    (MCDONALD, "Summary Table", "A2:G7", "counts", (1981, 2007), {"count site=Peak live count": (87778, 6)}),
    (
        "lower-fraser-coho-strata.xlsx",
        "Data",
        "A2:G6",
        "recapture-matrix",
        None,
        {"fish recovery_name=Peak": (211, 4), "fish fate=marked": (95701, 3)},
    ),
    (
        "cook-inlet-chinook-forecasts.csv",
        "",
        "A1:E25",
        "past-forecasts",
        (2017, 2024),
        {"forecast": (274045, 24), "actual": (209847, 24)},
    ),
    (
        "deshka-chinook-brood-2024.csv",
        "",
        "A1:G52",
        "broods",
        (1974, 2024),
        {"spawners": (1375839, 51), "ages": (1332320, 230)},
    ),
    (
        "kenai-late-chinook-brood-2023.csv",
        "",
        "A1:E46",
        "broods",
        (1979, 2023),
        {"spawners": (1086424, 38), "ages": (1580454, 114)},
    ),
    (
        "kenai-late-chinook-brood-2024.csv",
        "",
        "A1:E47",
        "broods",
        (1979, 2024),
        {"spawners": (1093330, 39), "ages": (1587277, 117)},
    ),
    ("taku-sockeye-forecastr-input.csv", "", "A1:H739", "runs-by-age", (1984, 2024), {"ages": (7066228.4, 246)}),
    (
        "kuskokwim-chinook-age.csv",
        "",
        "A1:AE49",
        "ages",
        (1976, 2023),
        {
            "sample_size source=Harvest": (47114, 48),
            "sample_size source=Escapement": (45649, 48),
            "age_1.3 source=Escapement": (1767.69, 48),
        },
    ),
    ("chena-tower-20min-counts.csv", "", "A1:J181", "period-counts", None, {"count": (44, 281)}),
    (
        "pws-pink-stream-counts.csv",
        "",
        "A1:T1025",
        "surveys",
        (1990, 1991),
        {
            "count method=ground": (3412094.33, 955),
            "count method=aerial": (342938, 155),
            "count kind=daily-counts": (385626.63, 933),
        },
    ),
    ("pws-pink-auc-published.csv", "", "A1:J12", "counts", (1990, 1991), {"tauc_e": (378861, 11)}),
    (
        "conne-1992-stratified.csv",
        "",
        "A1:G7",
        "recapture-matrix",
        None,
        {"fish": (18355, 48), "fish fate=recaptured": (993, 36)},
    ),
]
FITS = [
    (CASES, "Nushagak River Sockeye", 51, 1.40446, 6.89100e-07, 0.64365, 909261.8),
    (CASES, "Yukon River Summer Chum", 34, 1.4074, 6.25965e-07, 0.57283, 983351.7),
    (CASES, "Kasilof River Sockeye", 44, 1.69027, 1.91476e-06, 0.40986, 349342.1),
    (BAY, "KVICHAK", 50, 0.8898, 3.84078e-08, 0.81492, 13265677.2),
    (BAY, "ALAGNAK", 50, 1.18926, 3.30113e-07, 0.78375, 1800249.4),
    (BAY, "NAKNEK", 50, 1.48148, 3.04304e-07, 0.52935, 2067930.8),
    (BAY, "UGASHIK", 50, 1.28579, 2.26271e-07, 0.99949, 2968294.5),
    (BAY, "EGEGIK", 50, 1.48352, -5.65577e-08, 0.73324, None),
    (BAY, "NUSHAGAK", 50, 1.48826, 7.30251e-07, 0.68497, 898230.8),
    (BAY, "IGUSHIK", 50, 1.42208, 1.72562e-06, 0.75988, 378318.8),
    (BAY, "WOOD", 50, 1.46374, 2.72345e-07, 0.55274, 2305542.0),
    (BAY, "TOGIAK", 57, 1.70627, 3.27061e-06, 0.49128, 208467.6),
    ("deshka-chinook-brood-2024.csv", "", 44, 0.75101, 2.61449e-05, 0.67635, 16274.4),
    ("kenai-late-chinook-brood-2023.csv", "", 31, 0.73907, 1.84747e-05, 0.53299, 21044.5),
    ("kenai-late-chinook-brood-2024.csv", "", 32, 0.68665, 1.73847e-05, 0.53416, 21222.5),
    ("taku-sockeye-brood.csv", "", 34, 1.82043, 1.29618e-05, 0.36316, 53689.9),
]


@cache
def unaided(file):
    return read_file(FIELD_FILES / file)


def require_sums(readings, sums):
    tables = [table for reading in readings for table in reading.tables]
    assert not [problem for table in tables for problem in find_problems(table)]
    for spec, (total, count) in sums.items():
        name, _, condition = spec.partition(" ")
        key, _, wanted = condition.partition("=")
        for table in tables:
            rows = [
                {**row, "kind": table.kind.name, **({"year": row["date"].year} if "date" in row else {})}
                for row in table.records()
            ]
            names = ages_in(table) if name == "ages" else [name]
            found = [row.get(n) for row in rows if not key or str(row.get(key)) == wanted for n in names]
            if found := [value for value in found if value is not None]:
                break
        assert (sum(found), len(found)) == (
            approx(total, abs=0.006) if isinstance(total, int | float) else total,
            count,
        ), spec


@pytest.mark.parametrize(
    ("file", "sheet", "area", "kind", "years", "sums"), TABLES, ids=lambda v: v if isinstance(v, str) else ""
)
def test_each_table_is_found_unaided_and_read_from_its_range(file, sheet, area, kind, years, sums):
    given = read_file(FIELD_FILES / file, sheet, area)
    found = [r for r in unaided(file) if r.sheet.name == sheet and any(r.area.overlaps(g.area) for g in given)]
    for readings in (given, found):
        assert readings[0].tables[0].kind.name == kind
        assert (min(readings[0].years, default=None), max(readings[0].years, default=None)) == (years or (None, None))
        assert not readings[0].unanswered
        require_sums(readings, sums)


@pytest.mark.parametrize(("file", "sheet", "n", "ln_alpha", "beta", "sigma", "s_msy"), FITS)
def test_ricker_fits(capsys, file, sheet, n, ln_alpha, beta, sigma, s_msy):
    assert main(["method", "ricker", str(FIELD_FILES / file), "--sheet", sheet]) == 0
    values = json.loads(capsys.readouterr().out)["values"]
    assert [values[name] for name in ("n", "ln_alpha", "beta", "sigma", "s_msy")] == [
        value and approx(value, rel=2e-5, abs=0) for value in (n, ln_alpha, beta, sigma, s_msy)
    ]


def test_all_nine_bristol_bay_stocks_are_analysed_with_no_set_up():
    study = load_study(FIELD_FILES / BAY)
    results = run_study(study)
    fits = {study.steps[key].stock.upper(): r.values["s_msy"] for key, r in results.items() if r.method == "ricker"}
    assert fits == {sheet: s_msy and approx(s_msy, abs=0.1) for file, sheet, *_, s_msy in FITS if file == BAY}


@pytest.mark.parametrize("file", [CASES, MCDONALD, "situk-weir-daily-counts.xlsx", "taku-sockeye-forecastr-input.csv"])
def test_whatever_is_proposed_runs(file):
    study = load_study(FIELD_FILES / file)
    assert len(run_study(study)) == len(study.steps)


def test_the_copies_and_workings_beside_the_situk_counts_are_not_new_counts():
    assert [
        d.table.kind.name for d in load_study(FIELD_FILES / "situk-weir-daily-counts.xlsx").datasets.values()
    ].count("daily-counts") == 1
