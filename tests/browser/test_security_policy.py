"""`visit` fails a test on any console error, which is how Chromium reports a blocked resource."""

import pytest

DOWNLOAD = "format => Plotly.downloadImage(document.querySelector('.js-plotly-plot'), {format})"


@pytest.mark.parametrize(("kind", "opening"), [("png", b"\x89PNG"), ("svg", b"<svg")])
def test_a_chart_downloads_under_the_content_security_policy(visit, kind, opening):
    page = visit()
    with page.expect_download() as download:
        page.evaluate(DOWNLOAD, kind)
    assert download.value.path().read_bytes().startswith(opening)
