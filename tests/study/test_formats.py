"""A study saved in each format version. The files are never rewritten: they stand for what users hold."""

from pathlib import Path

import pytest
from pytest import approx

from analysis import load_study, run_study
from analysis.study.file import FORMAT_VERSION


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_study_of_each_format_opens_whole(version):
    study = load_study(Path(__file__).parent / "formats" / f"version-{version}.fishwheel")
    assert (len(study.datasets), len(study.steps)) == (5, 27)
    assert study.datasets["ages"].table.origins["source"][0].note == "From the field book"
    assert study.datasets["kwiniuk-tower"].table.origins["count"][0].place.endswith("sheet Kwiniuk tower, cell C2")
    assert study.plan.captions == {"kwiniuk-ricker_curve": "The curve."}
    assert len(study.baselines["2001"].steps) == 27
    results = run_study(study)
    # Clark (2001)
    assert results["kwiniuk-ricker"].values["s_msy"] == approx(12_839, abs=2)
    assert results["tubutulik-ricker"].values["s_msy"] == approx(10_426, abs=2)
