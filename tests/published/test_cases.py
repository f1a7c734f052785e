"""reference.json holds each case's figure from an independent implementation of the model."""

import json
from pathlib import Path

import pytest
from pytest import approx

import mgsir

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text())


@pytest.fixture(scope="module")
def cases():
    return {case.id: case for case in mgsir.replicate().cases}


@pytest.mark.parametrize("name", REFERENCE)
def test_case_matches_the_independent_implementation(cases, name):
    assert cases[name].accurate == approx(REFERENCE[name]["accurate"], rel=2e-3)
    assert cases[name].weekly_euler == approx(REFERENCE[name]["weekly_euler"], rel=2e-3)


def test_a_case_is_marked_by_its_distance_from_the_paper(cases):
    assert cases["base-semi-safety"].status == "reproduced"
    assert cases["low-compliance-semi"].status == "not-reproduced"
    assert cases["low-compliance-semi"].difference == approx(0.46869 / 0.427 - 1, abs=1e-3)
    assert cases["base-full-safety"].status == "no-published-figure"
    assert cases["herd-benchmark-deaths"].status == "quoted"


def test_a_case_link_opens_its_scenario(cases):
    assert mgsir.solve(cases["matching-semi"].link).economic_loss == approx(0.3171, rel=2e-3)
    unchecked = mgsir.simulate(cases["herd-no-lockdown"].link)
    assert unchecked.deaths_if_no_vaccine == approx(0.006093, abs=6e-7)


def test_the_herd_exit_optimum_beats_the_published_policy():
    result = mgsir.solve("us-herd-exit")
    assert result.economic_loss + 200 * result.deaths / 0.818 <= 0.6595
    assert result.output_loss < 0.0734
    assert result.deaths_if_no_vaccine < 0.003266
    assert result.lockdown_days["old"] == 168
