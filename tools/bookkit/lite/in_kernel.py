"""An IPython extension that runs in the reader's browser, in every kernel.

It bounds a cell's output, links to the files that a cell writes, and sees to packages.
"""

import base64
import html
import os
import sys
import time
from collections import deque
from collections.abc import Callable
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

MOST_LINES, MOST_CHARACTERS = 1000, 200_000
MORE_LINES_A_SECOND = 20  # so that a progress bar or an animation is never cut
MOST_LINKS, MOST_LINKED_BYTES = 10, 5_000_000  # a link holds its file
CUT = "\n[Too much output, so the rest is left out. Stop ends a cell that runs on.]\n"
ELSEWHERE = "For other packages, use the class pack, on your own Python."
NO_PIP = (
    "pip does not work in the browser. NumPy, SciPy, Matplotlib, SymPy, pandas and "
    f"openpyxl need only an import. {ELSEWHERE}"
)


class Allowance:
    """What the running cell may still show. An endless flood would freeze the tab."""

    def __init__(self) -> None:
        self.renew()

    def renew(self, *_: object) -> None:
        self.began, self.lines, self.characters = time.monotonic(), 0, 0
        self.is_spent = False

    def take(self, text: str = "") -> bool:
        if self.is_spent:
            return False
        self.lines += 1
        self.characters += 0 if text.startswith("\r") else len(text)
        earned = MORE_LINES_A_SECOND * (time.monotonic() - self.began)
        if self.lines > MOST_LINES + earned or self.characters > MOST_CHARACTERS:
            print(text[:1000], end=CUT, file=getattr(sys.stdout, "real", sys.stdout))
            self.is_spent = True
        return not self.is_spent

    def bound(self, show: Callable[..., None]) -> Callable[..., None]:
        return lambda *args, **options: show(*args, **options) if self.take() else None


class BoundedStream:
    """Stands in for sys.stdout or sys.stderr while a cell runs."""

    def __init__(self, name: str, allowance: Allowance) -> None:
        self.name, self.allowance = name, allowance
        self.real: Any = None
        self.line = ""
        self.last_lines: deque[str] = deque(maxlen=5)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.real, name)

    def write(self, text: str) -> int:
        self.line += text
        # Each piece is a message to the page, so a talkative cell sends whole lines.
        if "\n" in text or self.allowance.lines < 100 or len(self.line) > 1000:
            self.flush()
        return len(text)

    def flush(self) -> None:
        line, self.line = self.line, ""
        if line and self.allowance.take(line):
            self.real.write(line)
        elif line:
            self.last_lines.append(line[-1000:])

    def start(self, _: object) -> None:
        self.real = self.real or getattr(sys, self.name)
        if getattr(sys, self.name) is self.real:
            setattr(sys, self.name, self)

    def finish(self, _: object) -> None:
        self.flush()
        if self.last_lines:
            self.real.write("[It ended with:]\n" + "".join(self.last_lines))
            self.last_lines.clear()
        if getattr(sys, self.name) is self:
            setattr(sys, self.name, self.real)


class WrittenFiles:
    def __init__(self, publish: Callable[..., None]) -> None:
        self.publish = publish
        self.paths: set[str] = set()

    def note(self, event: str, args: tuple[Any, ...]) -> None:
        is_write = event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR)
        if is_write and not isinstance(args[0], int):
            self.paths.add(os.path.abspath(os.fsdecode(args[0])))

    def forget(self, _: object) -> None:
        self.paths.clear()

    def offer(self, _: object) -> None:
        paths = [Path(path) for path in sorted(self.paths) if _is_the_readers(path)]
        if links := [_link(path) for path in paths[:MOST_LINKS] if path.is_file()]:
            more = " The rest are in Your files." * (len(paths) > MOST_LINKS)
            text = f"<p>This cell wrote {', '.join(links)}.{more}</p>"
            self.publish({"text/html": text, "text/plain": ""}, {})


def _is_the_readers(path: str) -> bool:
    is_ours = any(part in path for part in ("/.", "/__pycache__", "/practice-answers."))
    return path.startswith(("/drive/", f"{Path.home()}/")) and not is_ours


def _link(path: Path) -> str:
    name = html.escape(path.name)
    if path.stat().st_size > MOST_LINKED_BYTES:
        return f"{name} (large, so see Your files)"
    content = base64.b64encode(path.read_bytes()).decode()
    address = f"data:application/octet-stream;base64,{content}"
    return f'<a download="{name}" href="{address}">{name}</a>'


class Packages:
    """Pyodide loads only what a cell's own text imports. This loads for `asrs` too."""

    def __init__(self) -> None:
        self.site = import_module("book_site")  # made by python.js

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if not self.site.unpack(name):
            return None
        invalidate_caches()
        return PathFinder.find_spec(name)

    def explain(self, result: Any) -> None:
        error = result and result.error_in_exec
        name = isinstance(error, ModuleNotFoundError) and error.name
        if name and "." not in name and not self.site.offers(name):
            print(f"This site has no package {name}. {ELSEWHERE}", file=sys.stderr)


async def _refuse_pip(*_: object, **__: object) -> None:
    print(NO_PIP, file=sys.stderr)


def _refuse_command(command: str) -> None:
    told = NO_PIP if "pip" in command else "A line that starts with ! cannot run here."
    print(told, file=sys.stderr)


def load_ipython_extension(shell: Any) -> None:
    allowance, packages, displays = Allowance(), Packages(), shell.display_pub
    files = WrittenFiles(displays.publish)
    displays.publish = allowance.bound(displays.publish)
    displays.clear_output = allowance.bound(displays.clear_output)
    sys.addaudithook(files.note)
    sys.meta_path.append(packages)
    vars(import_module("piplite"))["install"] = _refuse_pip  # what %pip calls
    shell.system = _refuse_command
    if not os.path.isdir("/drive"):
        packages.site.tell("without files", "")  # see status.js
    starts = [allowance.renew, files.forget]
    ends = [allowance.renew, files.offer, packages.explain]
    for name in "stdout", "stderr":
        stream = BoundedStream(name, allowance)
        starts.append(stream.start)
        ends.insert(0, stream.finish)
    for event, calls in ("pre_run_cell", starts), ("post_run_cell", ends):
        for call in calls:
            shell.events.register(event, call)
