"""Run notebooks on all cores, and reuse a run until something it depends on changes.

A run depends only on the notebook's code and on `surroundings`, since kernel.py
keeps everything else out.
"""

import base64
import hashlib
import json
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat import NotebookNode

from bookkit.runs import kernel
from bookkit.runs.kernel import Kernels, files_in
from bookkit.runs.kernel import NotebookFailed as NotebookFailed

ROOT = Path(__file__).parents[3]
RUNS = ROOT / "_build" / "runs"
PLAIN_KERNEL = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
LEFT_BY_EDITORS = "interpreter", "vscode", "widgets"  # these describe a kernel too


class Run(NamedTuple):
    notebook: NotebookNode
    files: dict[str, bytes]


def executed(paths: Sequence[Path], rerun: bool = False) -> list[NotebookNode]:
    """Return the notebooks with their outputs, naming the plain Python kernel."""
    return [run.notebook for run in run_all(paths, rerun)]


def surroundings() -> dict[str, Any]:
    """Return all that a run depends on, besides the notebook's code."""
    folders, library = kernel.installed()
    packages = [package.metadata for package in metadata.distributions(path=folders)]
    runner = Path(__file__), Path(kernel.__file__)
    return {
        "asrs": _library(library),
        "packages": sorted({f"{p['Name']} {p['Version']}" for p in packages}),
        "python": sys.version,
        "runner": digest([path.read_text(encoding="utf-8") for path in runner]),
        "variables": kernel.inherited(),
    }


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def run_all(paths: Sequence[Path], rerun: bool = False) -> list[Run]:
    kernels, around = Kernels(), surroundings()
    usable = getattr(os, "sched_getaffinity", lambda _: range(os.cpu_count() or 1))
    with ThreadPoolExecutor(len(usable(0))) as pool:
        try:
            jobs = [pool.submit(_run, path, kernels, around, rerun) for path in paths]
            waiting = set(jobs)
            while waiting:  # in short waits, since Windows holds Ctrl-C during one
                done, waiting = wait(waiting, timeout=0.2)
                for job in done:
                    job.result()
        finally:  # Ctrl-C, or the first failure, ends every other run
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
    return [job.result() for job in jobs]


def _run(path: Path, kernels: Kernels, around: dict[str, Any], rerun: bool) -> Run:
    notebook = _read(path)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    key = digest([around, [(c.source, c.metadata.get("tags", [])) for c in cells]])
    record = RUNS / f"{path.parent.name}-{path.stem}.json"
    run = None if rerun else _recorded(record, key)
    if run is None:
        files = _as_text(kernels.run(path, notebook))
        run = {"key": key, "outputs": [c.outputs for c in cells], "files": files}
        # A run during which the library was edited belongs to no key.
        if _library(kernel.installed()[1]) == around["asrs"]:
            RUNS.mkdir(parents=True, exist_ok=True)
            record.write_text(json.dumps(run), encoding="utf-8")
    for number, (cell, outputs) in enumerate(
        zip(cells, run["outputs"], strict=True), start=1
    ):
        cell.execution_count = number
        cell.outputs = [nbformat.from_dict(output) for output in outputs]
    return Run(notebook, {k: base64.b64decode(v) for k, v in run["files"].items()})


def _read(path: Path) -> NotebookNode:
    """Read a notebook. A Python script counts as a notebook of one cell."""
    notebook: NotebookNode
    if path.suffix == ".py":
        cell = nbformat.v4.new_code_cell(path.read_text(encoding="utf-8"))
        notebook = nbformat.v4.new_notebook(cells=[cell])
    else:
        notebook = nbformat.read(path, as_version=4)
    notebook.metadata.update(nbformat.from_dict(PLAIN_KERNEL))
    for name in LEFT_BY_EDITORS:
        notebook.metadata.pop(name, None)
    return notebook


def _library(folder: Path) -> str:
    return digest(_as_text(files_in(folder)))


def _as_text(files: dict[str, bytes]) -> dict[str, str]:
    return {name: base64.b64encode(content).decode() for name, content in files.items()}


def _recorded(record: Path, key: str) -> Any:
    with suppress(FileNotFoundError, ValueError):  # an interrupted write is no run
        run = json.loads(record.read_bytes())
        if run["key"] == key:
            return run
    return None
