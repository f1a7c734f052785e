"""Compressed responses: answers quickly, and the large scripts only once."""

import gzip
import io
import threading
from collections.abc import Callable
from typing import NamedTuple

from dash import Dash
from dash.fingerprint import check_fingerprint
from flask import Response, request
from flask_compress import Compress
from werkzeug.http import generate_etag

YEAR_SECONDS = 365 * 24 * 3600


class _Bundle(NamedTuple):
    packed: bytes
    mimetype: str | None
    etag: str


def install(app: Dash) -> None:
    server = app.server
    server.config.update(
        COMPRESS_ALGORITHM=["zstd", "br", "gzip"],
        COMPRESS_ZSTD_LEVEL=1,
        COMPRESS_BR_LEVEL=1,
        COMPRESS_LEVEL=1,
        COMPRESS_MIN_SIZE=1000,
        COMPRESS_STREAMING_ENDPOINT_CONDITIONAL=[
            name for name in server.view_functions if name.endswith("static")
        ],
    )
    Compress(server)
    for name, view in server.view_functions.items():
        if "_dash-component-suites" in name:
            server.view_functions[name] = _packed_once(view)


def _packed_once(view: Callable[..., Response]) -> Callable[..., Response]:
    """Dash reads megabytes from disk for every visitor, which a crowd would multiply."""
    bundles: dict[tuple[str, str], _Bundle] = {}
    lock = threading.Lock()

    def pack(package: str, path: str) -> _Bundle:
        with lock:
            if (package, path) not in bundles:
                # With a fingerprint in the name, Dash never answers 304.
                stem, dot, extension = path.rpartition("/")[2].partition(".")
                folder = path.removesuffix(stem + dot + extension)
                plain = view(package, f"{folder}{stem}.v0m0.{extension}")
                packed = gzip.compress(plain.get_data(), 6, mtime=0)
                bundles[package, path] = _Bundle(packed, plain.mimetype, generate_etag(packed))
            return bundles[package, path]

    def serve(package_name: str, fingerprinted_path: str) -> Response:
        path, has_fingerprint = check_fingerprint(fingerprinted_path)
        bundle = bundles.get((package_name, path)) or pack(package_name, path)
        if request.accept_encodings["gzip"]:
            response = Response(bundle.packed, mimetype=bundle.mimetype)
            response.content_encoding = "gzip"
        else:
            unpacked = gzip.GzipFile(fileobj=io.BytesIO(bundle.packed))
            response = Response(iter(lambda: unpacked.read(2**16), b""), mimetype=bundle.mimetype)
            response.implicit_sequence_conversion = False
        response.set_etag(bundle.etag, weak=True)
        if has_fingerprint:
            response.cache_control.max_age = YEAR_SECONDS
        response.make_conditional(request)
        return response

    return serve
