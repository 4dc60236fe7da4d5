"""Serves a fixed set of files on the loopback address."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files

_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "mjs": "text/javascript",
    "wasm": "application/wasm",
}


class _Server(ThreadingHTTPServer):
    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use


def package_files(*paths: str) -> dict[str, bytes]:
    return {path.rpartition("/")[2]: (files("pyspa_wasm") / path).read_bytes() for path in paths}


def calculator() -> dict[str, bytes]:
    names = (file.name for file in (files("pyspa_wasm") / "_web").iterdir())
    own = (f"_web/{name}" for name in names if name.rpartition(".")[2] in _TYPES)
    return package_files(*own, "spa.mjs", "spa.wasm")


def server(
    pages: Mapping[str, bytes], port: int = 0, on_post: Callable[[str, bytes], None] | None = None
) -> ThreadingHTTPServer:
    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self) -> bytes:
            name = self.path.partition("?")[0][1:] or "index.html"
            self.send_response(200 if name in pages else 404)
            self.send_header("Content-Type", _TYPES.get(name.rpartition(".")[2], "text/plain"))
            self.send_header("Content-Length", str(len(body := pages.get(name, b""))))
            self.end_headers()
            return body

        def do_GET(self) -> None:
            self.wfile.write(self.do_HEAD())

        def do_POST(self) -> None:
            if on_post is None:
                return self.send_error(405)
            return on_post(self.path, self.rfile.read(int(self.headers["Content-Length"])))

        def log_message(self, format: str, *args: object) -> None:
            pass

    return _Server(("127.0.0.1", port), Handler)
