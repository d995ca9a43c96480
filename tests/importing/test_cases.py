"""Agencies' exports, and small files in their layouts, against figures that were worked out from them with pandas."""

import pytest
from pytest import approx

from analysis import read_tables, run_method
from analysis.importing.workbook import read_file
from tests.helpers import FIELD_FILES, needs_field_files

pytestmark = [needs_field_files, pytest.mark.filterwarnings("ignore::UserWarning")]
CASES, STUDIES = FIELD_FILES.parent / "cases", FIELD_FILES / "whole-studies"
# The file, the kind, the column, and its total for each name or over all rows.
TOTALS = [
    ("import/sonar-with-percentiles.csv", "counts", "count", 529_237),
    ("import/sonar-with-percentiles.csv", "counts", "se", 10_577),
    ("import/sum-column-named-harvest.csv", "harvest", "harvest", [328_116, 5_149_024]),
    ("import/stream-database-export.csv", "counts", "count", [3450, 7401, 25_323]),
    ("import/spawner-abundance-exchange-format.xlsx", "counts", "count", [2277, 2699]),
    ("import/surveys-with-day-and-year.csv", "surveys", "count", 2613),
    ("import/surveys-with-day-and-year.csv", "surveys", "dead", 195),
    ("import/run-in-long-form-by-age.csv", "runs", "harvest", 169_712),
    ("import/run-in-long-form-by-age.csv", "runs-by-age", "escapement", 244_890),
    ("import/weir-opened-twice-a-day.csv", "daily-counts", "count", 589),
    ("import/one-row-for-each-fish.csv", "ages", "age_1.3", 5 + 8),
    ("import/year-as-a-span-of-months.csv", "counts", "count", [11_746, 51_913]),
    ("import/sea-winter-ages.csv", "runs-by-age", "age_msw", 1543),
    ("import/ages-by-sex-then-both.xlsx", "runs-by-age", "age_5", 33_161),
    ("import/return-is-escapement-plus-harv.csv", "runs", "run", 201_850 + 51_728),
    ("reliability/half-turned-dates.xlsx", "daily-counts", "count", 26_579),
    ("reliability/zero-shown-as-dash.csv", "daily-counts", "count", 18_413),
    ("north-coast-stream-escapements.csv", "counts", "count", 26_332_815),
    ("snake-steelhead-coordinated-assessments.xlsx", "counts", "count", [4332, 17_376, 27_339]),
    ("population-summary-upload.xlsx", "runs", "escapement", [11_636, 14_897, 21_005, 52_029]),
    ("lower-cook-inlet-surveys.csv", "surveys", "count", 4_078_000),
    ("copper-river-subsistence-harvest.csv", "harvest", "harvest", [3421, 52_754]),
    ("columbia-steelhead-runs-and-forecasts.xlsx", "runs", "run", [352_344, 505_942, 1_925_117, 8_739_227]),
    ("eagle-chinook-fish-samples.csv", "ages", "age_1.3", 86 + 154 + 73),
    ("stamp-sockeye-fish-samples.csv", "ages", "age_1.2", 161),
    ("copper-chinook-fish-samples.csv", "ages", "sample_size", 81),
    ("burman-chinook-biosampling.xlsx", "ages", "age_4", 77),
]
RESULTS = [
    ("import/name-that-starts-with-na.csv", "ricker", {"stock": "NAV"}, "s_msy", 37_680.1),
    ("import/index-beside-spawners.csv", "ricker", {}, "s_msy", 19_968.4),
    ("import/missing-written-minus-99.csv", "ricker", {}, "s_msy", 4324.0),
    ("import/escapement-abbreviated.xlsx", "ricker", {}, "s_msy", 62_681.3),
    ("reliability/hundred-mile-creek.xlsx", "ricker", {}, "s_msy", 9357),
    ("reliability/rounded-to-hundreds.csv", "ricker", {}, "s_msy", 9357),
    ("reliability/shown-in-thousands.xlsx", "ricker", {}, "s_msy", 9357),
    ("reliability/strict.xlsx", "ricker", {}, "s_msy", 9357),
    ("statistics/tower-minutes-first.csv", "period-expansion", {}, "passage", 20_580),
    ("statistics/tower-minutes-last.csv", "period-expansion", {}, "passage", 20_580),
    ("north-coast-coho-broods.txt", "ricker", {"stock": "deena"}, "s_msy", 2550.2),
]


def path_of(name):
    return (CASES if "/" in name else STUDIES) / name


@pytest.mark.parametrize(("name", "kind", "column", "expected"), TOTALS)
def test_totals(name, kind, column, expected):
    table = next(table for reading in read_file(path_of(name)) for table in reading.tables if table.kind.name == kind)
    parts = [table]
    if isinstance(expected, list):
        by = next(name for name in ("stock", "site", "fishery") if table.has(name))
        parts = [table.where(by, own) for own in table.distinct(by)]
    sums = sorted(sum(filter(None, part[column])) for part in parts)
    assert sums == approx(expected if isinstance(expected, list) else [expected], abs=1)


@pytest.mark.parametrize(("name", "method", "settings", "value", "expected"), RESULTS)
def test_results(name, method, settings, value, expected):
    assert run_method(method, read_tables(path_of(name)), **settings).values[value] == approx(expected, rel=1e-3)
