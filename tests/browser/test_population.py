"""The tab "Your population": uploads, the table of groups and the contact matrix."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from mgsir.scenarios.links import Link, from_query, to_query
from mgsir.scenarios.parameters import PARAMETERS, PER_GROUP, Scenario
from mgsir.scenarios.plans import Schedule
from tests.browser.driving import (
    address,
    outcome,
    press,
    scrolls_sideways,
    serious_violations,
    settle,
    settle_plan,
    type_into,
    wait_for,
)

# An early vaccine keeps the solves short.
TAB = "tab=population&vaccine_day=84"
PEOPLE = """Residents by age
country;year;age;people
Aland;2020;0-19;900
Aland;2020;20-49;900
Aland;2020;50-64;900
Aland;2020;65+;900
Borduria;2020;0-19;2000
Borduria;2020;20-49;5000
Borduria;2020;50-64;3000
Borduria;2020;65+;2000
Borduria;2020;Total;12000
"""
# Reciprocal for Borduria once it is flipped: 5000 × 3 = 3000 × 5, and so on.
FLIPPED_SURVEY = "age,20-49,50-64,65+\n20-49,8,5,2.5\n50-64,3,3,1.5\n65+,1,1,2\n"
RATES = [[16, 10, 5], [10, 10, 5], [5, 5, 10]]
UNTIL_SIXTY = "age,people\n0-19,3000\n20-49,5000\n50-59,1200\n60+,800\n"
ODD_NAMES = ("=1+1", "a,b/c", "<b>x</b>")


def upload(page, role, text, state="ready"):
    data = text if isinstance(text, bytes) else text.encode()
    file = {"name": f"{role}.csv", "mimeType": "text/csv", "buffer": data}
    page.set_input_files(f"#{role}-file", file)
    if state:
        expect(page.locator(f"[data-file={role}] .file-name")).to_have_text(file["name"])
        wait_for_preview(page, state)


def wait_for_preview(page, state="ready"):
    wait_for(page, f"#import-preview[data-import={state}]")


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def cell(page, label):
    return page.locator(f"input[aria-label={json.dumps(label)}]")


def enter(page, label, text):
    cell(page, label).fill(text)
    cell(page, label).press("Enter")


def link_of(page):
    return from_query(page.evaluate("location.href"))


def test_two_uploads_lead_to_a_plan_and_to_a_link_that_needs_no_file(visit):
    page = visit(f"{TAB}&max_deaths=0.001")
    before = address(page)
    upload(page, "population", PEOPLE, "refused")
    expect(page.locator("#import-status")).to_contain_text("pick “Country”")
    page.get_by_label("Country").select_option("Borduria")
    wait_for_preview(page)
    upload(page, "contacts", FLIPPED_SURVEY)
    preview = page.locator("#import-preview")
    expect(preview).to_contain_text("Sum of all ages: 12,000; the file's own total: 12,000")
    expect(preview).to_contain_text("The transpose fits reciprocity much better")
    assert preview.locator("td.assumed").first.is_visible()
    assert serious_violations(page) == []
    click(page, "Flip the matrix")
    wait_for_preview(page)
    assert address(page) == before

    # A change made while the preview is open survives applying it.
    type_into(page, "theta", "0.8")
    wait_for_preview(page)
    press(page, "Use these groups")
    scenario = link_of(page).scenario
    assert (scenario.share, scenario.population) == ((0.5, 0.3, 0.2), 10_000)
    assert np.allclose(scenario.contacts, RATES)
    assert scenario.theta == (0.8, 0.8, 0.8)
    expect(page.locator("#population-headline")).to_contain_text("(10 people)")

    click(page, "See the plan")
    settle_plan(page)
    link, found = page.evaluate("location.href"), outcome(page)
    page.close()
    other = visit(link, state=None, new_context=True)
    settle_plan(other)
    assert outcome(other) == pytest.approx(found, rel=1e-4)
    assert outcome(other)[0] == pytest.approx(0.001, rel=1e-3)


def test_a_phone_gets_a_way_out_marked_assumptions_and_a_goal_that_can_be_met(visit):
    page = visit(f"{TAB}&max_deaths=0.000001", width=390, height=844, state="failed")
    upload(page, "population", bytes(10 * 2**20 + 1), state=None)
    expect(page.locator("[data-file=population]")).to_contain_text("is larger than 10 MB")

    upload(page, "population", UNTIL_SIXTY, "refused")
    expect(page.locator("#import-status")).to_contain_text("60+ can't be split at 65")
    click(page, "Cut at 20, 50, 60")
    wait_for_preview(page)
    expect(page.get_by_label("Cut ages")).to_have_value("20, 50, 60")
    assert not scrolls_sideways(page)
    press(page, "Use these groups", "failed")
    page.locator("#population-answer").get_by_role("button", name=re.compile(r"Use .*%")).click()
    settle(page)

    fatality = cell(page, "Fatality of age 60+")
    expect(fatality).to_have_attribute("title", re.compile("Assumed: Levin"))
    assert not scrolls_sideways(page)
    assert serious_violations(page) == []
    enter(page, "Fatality of age 60+", "4%")
    expect(fatality).to_have_attribute("title", "")
    assert link_of(page).scenario.fatality[2] == 0.04

    # The last file's way out, and the values assumed for it, don't carry over to the next.
    page.go_back()
    upload(page, "population", UNTIL_SIXTY.replace("50-59", "50-64").replace("60+", "65+"))
    click(page, "Use these groups")
    assert link_of(page).scenario.fatality == Scenario().fatality


def test_a_file_chosen_before_the_server_has_read_the_link_starts_from_the_preset(visit):
    page = visit(TAB)
    upload(page, "population", UNTIL_SIXTY, "refused")
    click(page, "Cut at 20, 50, 60")
    wait_for_preview(page)
    press(page, "Use these groups")
    type_into(page, "theta", "0.8")

    calls, held = re.compile("_dash-update-component"), []
    page.route(calls, lambda route: held.append(route))
    page.go_back()
    upload(page, "population", UNTIL_SIXTY.replace("50-59", "50-64").replace("60+", "65+"), None)
    wait_for_preview(page, "stale")
    # The preview is asked for from a timer, which has then fired.
    page.evaluate("new Promise(done => setTimeout(done))")
    assert held
    page.unroute(calls)
    wait_for_preview(page)
    click(page, "Use these groups")
    assert link_of(page).scenario.fatality == Scenario().fatality


def test_renaming_adding_and_removing_groups_keep_the_link_whole(visit):
    start = Scenario(contacts=RATES, policy="young/middle,old", vaccine_day=84)
    plan = Schedule((0, 60, 84), ((0.1, 0.2, 0.3), (0.4, 0.5, 0.6)))
    page = visit(to_query(Link(start, plan, "population")))
    for number, name in enumerate(ODD_NAMES, 1):
        enter(page, f"Name of group {number}", name)
    formula, listed, markup = ODD_NAMES
    link = link_of(page)
    assert (link.scenario.groups, link.scenario.vulnerable) == (ODD_NAMES, (markup,))
    assert (link.scenario.policy, link.lockdown) == (((formula,), (listed, markup)), plan)
    enter(page, "Name of group 1", markup)
    expect(page.locator("#group-editor")).to_contain_text("There is already a group “<b>x</b>”")
    assert link_of(page) == link

    click(page, "Add a group")
    expect(cell(page, "Name of group 4")).to_be_focused()
    assert link_of(page).scenario.share == (0.53, 0.26, 0.105, 0.105)
    cell(page, "group 4 is vulnerable").uncheck()
    press(page, f"Remove {formula}")
    link = link_of(page)
    assert link.scenario.share == pytest.approx(np.array([0.26, 0.105, 0.105]) / 0.47)
    assert link.scenario.population == pytest.approx(0.47 * start.population)
    assert link.scenario.fatality == (0.01, 0.06, 0.06)
    assert link.scenario.contacts == ((10, 5, 5), (5, 10, 10), (5, 10, 10))
    assert link.scenario.policy == ((listed, markup, "group 4"),)
    assert link.scenario.vulnerable == (markup,)
    assert link.lockdown.levels == ((0.2, 0.3, 0.3), (0.5, 0.6, 0.6))
    assert page.locator("main b").count() == 0

    with page.expect_download() as download:
        click(page, "Download the template")
    template = download.value.path().read_bytes()
    press(page, "Reset")
    upload(page, "groups", template)
    assert page.locator("main b").count() == 0
    click(page, "Use these groups")
    again = link_of(page).scenario
    for name in ("groups", "vulnerable", *PER_GROUP):
        assert getattr(again, name) == getattr(link.scenario, name)


def test_every_form_of_lockdown_follows_a_removed_group(visit):
    page = visit(TAB)
    forms = {
        "0.5": "0.5",
        "0.1,0.2,0.3": "0.2,0.3",
        '{"old":0.3,"young":0.1,"middle":0.2}': "0.2,0.3",
        '{"on_load":0.03,"off_load":0.01,"level":[0.1,0.2,0.3]}': (
            '{"on_load":0.03,"off_load":0.01,"level":[0.2,0.3]}'
        ),
    }
    for before, after in forms.items():
        page.evaluate("query => mgsir.link.visit(query)", f"{TAB}&lockdown={before}")
        click(page, "Remove young")
        link = link_of(page)
        assert link.lockdown == from_query(f"{to_query(link.scenario)}&lockdown={after}").lockdown


def test_faulty_cells_are_named_and_lose_nothing(visit):
    page = visit(TAB)
    enter(page, "Share of people of young", "1.53")
    enter(page, "Fatality of old", "high")
    settle(page, "failed")
    page.reload()
    expect(page.locator("#share-sum")).to_contain_text("The shares add up to 2, not to 1.")
    expect(page.locator("#group-editor")).to_contain_text("Fatality of old: “high” is not allowed")
    expect(cell(page, "Fatality of old")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#download-template")).to_be_disabled()
    enter(page, "Fatality of old", "0,05")
    press(page, "Rescale them to 1")
    scenario = link_of(page).scenario
    assert (scenario.share, scenario.fatality) == ((0.765, 0.13, 0.105), (0.001, 0.01, 0.05))


def test_twenty_groups_open_from_a_link_and_are_edited_by_keyboard(visit):
    draws = np.random.default_rng(0).uniform(1, 9, (20, 20)).round(5)
    scenario = Scenario(
        groups=[f"sector {j}" for j in range(20)],
        vulnerable=["sector 19"],
        share=0.05,
        wage=draws[0],
        work_years=draws[1],
        fatality=(draws[2] / 100).round(7),
        max_lockdown=0.7,
        contacts=np.maximum(draws, draws.T),
        vaccine_day=3650,
    )
    query = to_query(Link(scenario, tab="population"))
    assert "&z=" in query and len(query) < 8000
    page = visit(query, width=390, height=844)
    expect(page.locator("#population-answer")).to_contain_text("past this server's size limit")
    expect(page.get_by_role("button", name="Add a group")).to_be_disabled()
    page.get_by_label("Show every parameter").check()
    for name in PER_GROUP:
        expect(cell(page, f"{PARAMETERS[name].label} of sector 19")).to_be_visible()
    assert not scrolls_sideways(page)

    cell(page, "Contacts of sector 0 with sector 0").focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.type("20\n")
    page.get_by_role("switch").press("Space")
    enter(page, "Contacts of sector 0 with sector 2", "0")
    settle(page)
    expected = np.array(scenario.contacts)
    expected[0, 1] = expected[1, 0] = 20
    expected[0, 2] = 0
    assert link_of(page).scenario == scenario.replace(contacts=expected)
    assert len(page.evaluate("location.href")) < 8000
    hot, cold = (cell(page, f"Contacts of sector 0 with sector {k}").locator("..") for k in (1, 2))
    assert "100%" in hot.get_attribute("style") and " 0%" in cold.get_attribute("style")
