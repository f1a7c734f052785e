"""The HTML around Dash's layout, and the scripts that it loads."""

import gzip
import mimetypes
import re
from functools import cache
from pathlib import Path
from typing import Any

from dash import Dash
from flask import Response, request
from plotly.offline import get_plotlyjs, get_plotlyjs_version

_PACKAGE = Path(__file__).resolve().parent.parent
# Inside the package in a wheel, and beside it in a checkout.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
YEAR_SECONDS = 365 * 24 * 3600
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<meta name="color-scheme" content="light dark">{%css%}
LINKS</head>
<body><noscript>The lockdown planner needs JavaScript.</noscript>{%app_entry%}
<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""


# The page has only HTML components. The polyfill is for browsers that can't run the page anyway,
# and its string methods slow Plotly down.
_UNUSED_SCRIPT = re.compile(
    r'<script src="[^"]*/dash/(deps/polyfill|dcc/|dash_table/)[^>]*></script>'
)


class LeanDash(Dash):
    """Dash without the scripts that the page doesn't use."""

    def interpolate_index(self, *parts: Any, **named: Any) -> str:
        return _UNUSED_SCRIPT.sub("", super().interpolate_index(*parts, **named))


def install(app: Dash) -> None:
    # Windows may have .js registered as plain text, which browsers refuse as a module.
    mimetypes.add_type("text/javascript", ".js")
    plotly, url = f"plotly-{get_plotlyjs_version()}.min.js", app.get_asset_url
    app.server.get(app.config.routes_pathname_prefix + plotly)(_plotly)
    modules = sorted(path.relative_to(ASSETS).as_posix() for path in ASSETS.glob("scripts/**/*.js"))
    links = [
        f'<link rel="icon" type="image/svg+xml" href="{url("icon.svg")}">',
        f'<link rel="preload" as="font" href="{url("inter-latin.woff2")}" crossorigin>',
        # All at once, where imports would fetch them level by level.
        *(f'<link rel="modulepreload" href="{url(module)}">' for module in modules),
        f'<script type="module" src="{url("scripts/main.js")}"></script>',
        f'<script async id="plotly" src="{app.get_relative_path("/" + plotly)}"></script>',
    ]
    app.index_string = INDEX.replace("LINKS", "\n".join(links))


def _plotly() -> Response:
    response = Response(_packed_plotly(), mimetype="text/javascript")
    if request.accept_encodings["gzip"]:
        response.content_encoding = "gzip"
    else:
        response.data = gzip.decompress(response.data)
    response.vary.add("Accept-Encoding")
    response.cache_control.max_age = YEAR_SECONDS
    return response


@cache
def _packed_plotly() -> bytes:
    return gzip.compress(get_plotlyjs().encode(), 6, mtime=0)
