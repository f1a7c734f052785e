"""Files from the page, opening them again, and the brief on paper."""

import csv
import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import mgsir
from mgsir.report.files import render
from mgsir.report.plan_views import plan_document
from mgsir.scenarios.links import Link, from_query
from tests.browser.driving import outcome, press, settle
from tests.browser.tab_driving import download, typed_rows, upload

OPEN = "Choose a JSON file…"


def open_offline(browser, folder, content):
    path = folder / "brief.html"
    path.write_bytes(content)
    page = browser.new_context(offline=True).new_page()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    expect(page.locator(".chart .main-svg .scatterlayer .trace").first).to_be_attached()
    assert requests == [path.as_uri()]
    return page


def printed_pages(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def test_each_file_has_the_numbers_on_the_screen(visit, server, browser, tmp_path):
    page = visit("groups=%3D1%2B1,<b>x</b>,old")
    (deaths, loss), headline = outcome(page), page.inner_text("#headline")
    press(page, "Export")
    expect(page.locator("#offer-my-plan")).to_be_hidden()

    saved = json.loads(download(page, "The best plan: JSON"))
    assert (saved["deaths"], saved["economic_loss"]) == (deaths, loss)
    head, *rows = csv.reader(io.StringIO(download(page, "The best plan: CSV").decode()))
    assert head[2] == "'=1+1 (lockdown, share of group)"
    assert [float(row[2]) for row in rows] == saved["lockdown"]["=1+1"]
    book = openpyxl.load_workbook(io.BytesIO(download(page, "The best plan: XLSX")))
    assert book["Summary"]["A2"].value == headline
    assert ("Economic loss", pytest.approx(loss), "share of a year's GDP") in list(
        book["Outcomes"].values
    )

    brief = open_offline(browser, tmp_path, download(page, "The best plan: Brief"))
    assert brief.inner_text(".answer") == headline
    expect(brief.locator(".chart").first.locator(".legendtext")).to_have_text(
        ["=1+1", "<b>x</b>", "old"]
    )
    assert brief.locator("b").count() == 0
    assert brief.get_attribute("p > a", "href").startswith(f"{server}/?v=1")
    assert printed_pages(brief) == 2
    brief.context.close()

    names = {}
    exec(page.inner_text("#snippet"), names)
    assert names["result"].economic_loss == pytest.approx(loss, rel=1e-3)


def test_a_saved_plan_and_a_scenario_file_open_again(visit):
    saved = download(visit("tab=export&eta=0.7&lockdown=0.4"), "My plan: JSON")
    page = visit("tab=export&rho=0.5")
    upload(page, OPEN, "broken.json", b'{"thetta": 0.6}')
    expect(page.locator("#scenario-file-status")).to_contain_text("Did you mean theta?")
    assert from_query(page.url).scenario == mgsir.scenario(rho=0.5)

    upload(page, OPEN, "mine.json", saved)
    page.wait_for_url(re.compile("tab=my-plan"))
    settle(page)
    assert from_query(page.url).scenario == mgsir.scenario(eta=0.7)
    assert typed_rows(page) == [["0", "40", "40", "40"]]

    press(page, "Export")
    upload(page, OPEN, "scenario.json", b'{"max_loss": 0.1}')
    page.wait_for_url(re.compile("max_loss"))
    settle(page)
    assert from_query(page.url) == Link(mgsir.scenario(max_loss=0.1))
    assert outcome(page)[1] == pytest.approx(0.1, rel=1e-3)


def test_the_longest_brief_prints_on_two_pages(browser, tmp_path):
    groups = [f"people aged {5 * i} to {5 * i + 4} years, living at home" for i in range(20)]
    own = {"share": 0.05, "wage": 1, "work_years": 9, "fatality": 0.01, "max_lockdown": 1}
    scenario = mgsir.scenario(
        "us-herd-exit", groups=groups, vulnerable=groups[-2:], icu_share=0.02, **own
    )
    levels = {group: [(j + k) / 30 for k in range(8)] for j, group in enumerate(groups)}
    result = mgsir.simulate(scenario, {"edges": [*range(0, 400, 50), 550], "levels": levels})
    document = plan_document(result, frontier=mgsir.frontier())
    page = open_offline(browser, tmp_path, render(document, ".html"))
    assert printed_pages(page) == 2
    page.context.close()
