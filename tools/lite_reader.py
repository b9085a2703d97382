"""Serve the built site and work its notebooks in Chromium, for tests and benchmark."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from typing import Any

from playwright.sync_api import Page

from bookkit.site import serve

PYODIDE = Path(__file__).parents[1] / ".venv" / "pyodide"  # made by fetch_pyodide.py
PLAIN_HOST = "classroom.test"  # this machine, under a name that browsers call insecure
# No other name resolves, so nothing that a page asks for can leave this machine.
CLOSED_NETWORK = (
    f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, "
    "EXCLUDE 127.0.0.1"
)
PATIENCE = 600_000  # milliseconds
NOTEBOOK = "jupyterapp.shell.currentWidget"


def chromium() -> str | None:
    names = os.environ.get("ASRS_CHROMIUM", "chromium"), "chromium-browser"
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def served(
    site: Path,
    changes: Path,
    folder: str = "",
    types: dict[str, str] | None = None,
    hear: Callable[[bytes], None] | None = None,
) -> Iterator[str]:
    """Yield the site's address. A file in `changes` hides the site's, and if it is
    empty, the site has no such file. `types` goes by suffix; `hear` gets any report.
    """

    class Handler(SimpleHTTPRequestHandler):
        extensions_map = serve.Handler.extensions_map | (types or {})

        def do_POST(self) -> None:
            if not (hear and self.path == "/report"):
                return self.send_error(HTTPStatus.NOT_FOUND)
            hear(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(HTTPStatus.NO_CONTENT)
            self.end_headers()

        def translate_path(self, path: str) -> str:
            if not path.startswith(f"/{folder}"):
                return ""
            self.directory = str(changes)
            changed = Path(super().translate_path(path[len(folder) :]))
            if changed.is_file():
                return str(changed) if changed.stat().st_size else ""
            return str(site / changed.relative_to(changes))

        def send_head(self) -> Any:
            if self.path.partition("?")[0].endswith("/"):
                self.path = self.path.replace("?", "index.html?", 1)
                self.path += "index.html" * self.path.endswith("/")
            return super().send_head()

        def handle(self) -> None:
            with suppress(ConnectionError):  # a tab closed in mid-download
                super().handle()

        def log_message(self, *_: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{folder}"
        server.shutdown()


def wait_for_python(page: Page) -> None:
    status = page.locator("#book-status:is([data-state=ready], [data-state=failed])")
    status.wait_for(timeout=PATIENCE)
    if status.get_attribute("data-state") == "failed":
        raise RuntimeError(status.inner_text())


def cells(page: Page) -> Any:
    return page.evaluate(f"{NOTEBOOK}.model.toJSON().cells")


def run_all(page: Page) -> Any:
    """Press Run all, and return the cells once the last has run, or one has failed."""
    page.get_by_role("button", name="Run all", exact=True).click(timeout=PATIENCE)
    page.wait_for_function(
        f"""() => {{
          const code = [...{NOTEBOOK}.model.cells].filter((c) => c.type === "code");
          const failed = (c) => c.outputs.length
            && c.outputs.get(c.outputs.length - 1).type === "error";
          return code.every((c) => c.executionCount) || code.some(failed)
            || document.querySelector("#book-status[data-state=failed]");
        }}""",
        polling=250,
        timeout=PATIENCE,
    )
    wait_for_python(page)
    return cells(page)


def execute(page: Page, code: str) -> str:
    """Run code in the notebook's kernel, and return what it prints or raises."""
    wait_for_python(page)
    return str(
        page.evaluate(
            f"""async (code) => {{
              const kernel = {NOTEBOOK}.sessionContext.session.kernel;
              const future = kernel.requestExecute({{ code }});
              let printed = "";
              future.onIOPub = ({{ content: {{ text, ename, evalue }} }}) => {{
                printed += text ?? (ename ? `${{ename}}: ${{evalue}}` : "");
              }};
              await future.done;
              return printed;
            }}""",
            code,
        )
    )
