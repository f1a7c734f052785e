"""A real server and a real browser. `tests.browser.driving` has the gestures."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import PATIENCE_MS, settle
from tests.browser.serving import gunicorn

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("The browser tests need chromium on PATH.")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """The address of gunicorn, with an empty cache."""
    with gunicorn(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def visit(browser, server):
    """`visit(query)` opens a link in a new context and waits for `state`, unless that is None.

    The test fails if a page reports an error to the console.
    """
    contexts, errors = [], []

    def open_page(query="", *, width=1366, height=768, state="fresh", address=server):
        context = browser.new_context(viewport={"width": width, "height": height})
        context.set_default_timeout(PATIENCE_MS)
        contexts.append(context)
        page = context.new_page()
        page.errors = errors
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.goto(f"{address}/?{query.rpartition('?')[2]}")
        if state:
            settle(page, state)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
