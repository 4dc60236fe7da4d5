"""Runs rows of inputs under Node, and in a headless browser."""

from __future__ import annotations

import os
import queue
import shutil
import subprocess
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from pyspa_wasm.errors import SpaRuntimeError

_SCRIPTS = Path(__file__).parent / "js"
_PACKAGE = Path(__file__).parents[1]
_TIME_LIMIT_SECONDS = 180
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
_BROWSER_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


class RuntimeMissingError(Exception):
    """A runtime is not installed, so its comparison cannot be run."""


def run_in_node(inputs: bytes, nrel_loader: Path | None = None) -> bytes:
    node = shutil.which("node")
    if node is None:
        raise RuntimeMissingError("node is not on PATH")
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "inputs"), Path(folder, "outputs")
        files[0].write_bytes(inputs)
        loader = [nrel_loader.with_suffix(".cjs").resolve()] if nrel_loader else []
        command = [Path(node), _SCRIPTS / "node.mjs", *files, *loader]
        done = subprocess.run(command, capture_output=True, check=False)
        if done.returncode:
            raise SpaRuntimeError(f"Node failed: {done.stderr.decode(errors='replace')[-400:]}")
        return files[1].read_bytes()


def _page_server(inputs: bytes, posts: queue.Queue[tuple[str, bytes]]) -> ThreadingHTTPServer:
    pages = {
        "/": ("text/html", (_SCRIPTS / "page.html").read_bytes()),
        "/rows.mjs": ("text/javascript", (_SCRIPTS / "rows.mjs").read_bytes()),
        "/spa.mjs": ("text/javascript", (_PACKAGE / "spa.mjs").read_bytes()),
        "/spa.wasm": ("application/wasm", (_PACKAGE / "spa.wasm").read_bytes()),
        "/inputs": ("application/octet-stream", inputs),
    }

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            kind, body = pages.get(self.path, ("text/plain", b""))
            self.send_response(200 if body else 404)
            self.send_header("Content-Type", kind)
            self.end_headers()
            self.wfile.write(body)

        def do_POST(self) -> None:
            posts.put((self.path, self.rfile.read(int(self.headers["Content-Length"]))))

        def log_message(self, format: str, *args: object) -> None:
            pass

    return ThreadingHTTPServer(("127.0.0.1", 0), Handler)


def _wait_for_page(
    browser: subprocess.Popen[bytes], posts: queue.Queue[tuple[str, bytes]]
) -> bytes:
    for _ in range(_TIME_LIMIT_SECONDS):
        try:
            path, body = posts.get(timeout=1)
        except queue.Empty:
            if browser.poll() is not None:
                break
        else:
            if path != "/outputs":
                raise SpaRuntimeError(f"The page failed: {body.decode(errors='replace')}")
            return body
    raise SpaRuntimeError("The browser gave no results.")


def run_in_browser(inputs: bytes) -> bytes:
    program = next(
        filter(None, map(shutil.which, (os.environ.get("CHROME", ""), *_BROWSERS))), None
    )
    if program is None:
        raise RuntimeMissingError("chromium is not on PATH, nor named by the variable CHROME")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium has no sandbox for root
    posts: queue.Queue[tuple[str, bytes]] = queue.Queue()
    with (
        _page_server(inputs, posts) as server,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
    ):
        flags = [*_BROWSER_FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * is_root]
        command = [program, *flags, f"http://127.0.0.1:{server.server_port}/"]
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as browser:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            try:
                return _wait_for_page(browser, posts)
            finally:
                browser.terminate()
                server.shutdown()
