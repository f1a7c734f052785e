"""My plan: templates, typed phases, files, and following the scenario."""

import json
import re

import pytest
from playwright.sync_api import expect

import mgsir
from mgsir.scenarios.links import from_query
from tests.browser.driving import address, choose, press, settle, traces, type_into
from tests.browser.tab_driving import cell, fill_cell, typed_rows, upload

LEVELS = {"young": [0.6, 0.3], "middle": [0.6, 0.4], "old": [1, 0.8]}
PHASES = {"edges": [0, 300, 546], "levels": LEVELS}
OWN = f"tab=my-plan&lockdown={json.dumps(PHASES)}"


def assert_shows(page, lockdown, **changes):
    expected = mgsir.simulate(mgsir.scenario(**changes), lockdown)
    shown = [float(page.get_attribute("#own-outcome", f"data-{x}")) for x in ("deaths", "loss")]
    assert shown == pytest.approx([expected.deaths, expected.economic_loss])
    point = traces(page, "My plan against the best")["My plan"]
    assert point["x"] + point["y"] == pytest.approx([100 * x for x in shown], rel=1e-4)
    return expected


def test_each_template_is_played_out_and_judged_against_the_best(visit):
    page = visit("tab=my-plan")
    expect(page.locator("#own-outcome")).to_contain_text("No lockdown costs 5.51%")
    expect(page.locator("#verdict")).to_contain_text("Your plan starts as no lockdown.")
    month = {
        "edges": [0, 30, 546],
        "levels": {"young": [0.7, 0], "middle": [0.7, 0], "old": [1, 0]},
    }
    for name, lockdown in {
        "One month, then release": month,
        "Shield the vulnerable": [0, 0, 1],
        "On and off with hospital load": {
            "on_load": 0.03,
            "off_load": 0.01,
            "level": [0.7, 0.7, 1],
        },
        "No lockdown": 0,
        "A constant level": 0.4,
    }.items():
        page.get_by_role("button", name=name).press("Enter")
        settle(page)
        own = assert_shows(page, lockdown)
        expect(page.get_by_role("button", name=name, pressed=True)).to_be_focused()

    cheaper = own.economic_loss - mgsir.solve(mgsir.scenario(max_deaths=own.deaths)).economic_loss
    saved = own.deaths - mgsir.solve(mgsir.scenario(max_loss=own.economic_loss)).deaths
    verdict = re.fullmatch(
        r"The same deaths could cost (.+)% of GDP less; the same cost could save (.+) more people.",
        page.inner_text("#verdict"),
    )
    assert float(verdict[1]) == pytest.approx(100 * cheaper, rel=5e-3)
    assert float(verdict[2].replace(",", "")) == pytest.approx(241e6 * saved, rel=5e-3)
    expect(page.locator("#own-outcome")).to_contain_text("misses the goal")


def test_faulty_phases_are_explained_and_kept_and_good_ones_reach_the_link(visit):
    page = visit("tab=my-plan&lockdown=0.4")
    page.get_by_role("button", name="Add a phase").press("Enter")
    expect(cell(page, "Phase 2: From day")).to_be_focused()
    fill_cell(page, "Phase 2: old (%)", "7")
    for name, text, message, mended in [
        ("Phase 2: From day", "0", "overlaps phase 1", "90"),
        ("Phase 2: From day", "600", "the vaccine ends the epidemic on day 546", "90"),
        ("Phase 1: From day", "10", "leaves a gap", "0"),
        ("Phase 1: young (%)", "80", "between 0% and 70%", "40"),
        ("Phase 1: young (%)", "<b>x</b>", "needs a number, not '<b>x</b>'", "40"),
    ]:
        before = address(page)
        fill_cell(page, name, text, faulty=True)
        expect(page.locator("#lockdown-typed-status")).to_contain_text(message)
        expect(cell(page, name)).to_have_value(text)
        expect(cell(page, name)).to_have_attribute("aria-invalid", "true")
        assert address(page) == before
        fill_cell(page, name, mended)
        expect(cell(page, name)).to_be_focused()

    plan = {
        "edges": [0, 90, 546],
        "levels": {"young": [0.4, 0], "middle": [0.4, 0], "old": [0.4, 0.07]},
    }
    assert json.loads(address(page)["lockdown"]) == plan
    assert_shows(page, plan)
    other = visit(page.url, new_context=True)
    assert typed_rows(other) == [["0", "40", "40", "40"], ["90", "0", "0", "7"]]
    assert other.inner_text("#verdict") == page.inner_text("#verdict")

    page.get_by_role("button", name="Remove phase 2").click()
    page.wait_for_url(re.compile("lockdown=0.4"))
    page.go_back()
    expect(cell(page, "Phase 2: old (%)")).to_have_value("7")


def test_an_own_plan_follows_the_vaccine_day_the_groups_and_the_preset(visit):
    page = visit(OWN)
    fill_cell(page, "Phase 2: From day", "600", faulty=True)
    press(page, "Undo my changes")
    type_into(page, "vaccine_day", "200")
    assert typed_rows(page) == [["0", "60", "60", "100"]]
    assert from_query(page.url).lockdown.edges == (0, 200)
    assert_shows(page, [0.6, 0.6, 1], vaccine_day=200)
    type_into(page, "vaccine_day", "546")
    assert json.loads(address(page)["lockdown"]) == PHASES

    page.locator("summary", has_text="People").click()
    type_into(page, "groups", "=1+1,<b>x</b>,old")
    expect(cell(page, "Phase 2: <b>x</b> (%)")).to_have_value("40")
    legend = page.locator("#own-lockdown .legendtext")
    expect(legend).to_have_text(["=1+1", "<b>x</b>", "old"])
    assert page.locator("#panel b").count() == 0

    choose(page, "preset", "United States, 2021 revision")
    assert "lockdown" not in address(page)
    assert typed_rows(page) == [["0", "0", "0", "0"]]


def test_a_written_link_whose_plan_does_not_fit_is_a_fault(visit):
    page = visit(f"{OWN}&vaccine_day=200", state="failed")
    expect(page.locator("#problems")).to_contain_text("past the vaccine on day 200")
    press(page, "Remove this value")


def test_a_lockdown_file_fills_the_table(visit):
    page = visit("tab=my-plan")
    upload(page, "From a file…", "plan.csv", b"from_day,young,old\n0,0.6,1\n")
    expect(page.locator("#plan-file-status")).to_contain_text("'middle' has no column")
    upload(
        page, "From a file…", "plan.csv", b"from_day,young,middle,old\n0,.6,.6,1\n300,.3,.4,.8\n"
    )
    expect(cell(page, "Phase 2: From day")).to_have_value("300")
    settle(page)
    assert_shows(page, PHASES)
