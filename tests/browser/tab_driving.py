"""Gestures for the tabs with typed tables, uploads and downloads."""

from tests.browser.driving import settle, wait_for


def cell(page, name):
    return page.get_by_label(name, exact=True)


def checked(page, *, faulty=False):
    """Wait for the server's word on what was typed."""
    wait_for(page, "[data-typed=faulty]" if faulty else "[data-editor]:not([data-typed])")
    settle(page)


def fill_cell(page, name, text, *, faulty=False):
    cell(page, name).fill(text)
    cell(page, name).press("Enter")
    checked(page, faulty=faulty)


def typed_rows(page):
    rows = page.locator("[data-editor] tbody tr")
    return rows.evaluate_all(
        "r => r.map(x => [...x.querySelectorAll('input, select')].map(b => b.value))"
    )


def table_rows(page, title):
    rows = page.get_by_role("group", name=title, exact=True).locator("tbody tr")
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(x => x.textContent))")


def fraction(percentage):
    return float(percentage.removesuffix("%")) / 100


def upload(page, button, name, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).press("Enter")
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def download(page, button):
    with page.expect_download() as saved:
        page.get_by_role("button", name=button, exact=True).press("Enter")
    return saved.value.path().read_bytes()
