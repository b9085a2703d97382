"""Build JupyterLite into run/ of the site, with the class pack's notebooks in it."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from importlib import metadata, util
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import nbformat
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from bookkit.export.notebooks import FOLDERS, Book
from bookkit.lite import distribution
from bookkit.runs.kernel import files_in

OURS = Path(__file__).parent / "static"
INLINE = "bar.html", "start.js"
APPS = "notebooks", "tree", "edit"
# These are pure Python and not in Pyodide, so they come from the build's environment.
WIDGETS, WORKBOOKS = ("ipywidgets", "comm"), ("openpyxl", "et_xmlfile")
SETTINGS = {
    "exposeAppInBrowser": True,
    "appUrl": "./tree",
    "disabledExtensions": [
        "@jupyter-notebook/lab-extension:interface-switcher",
        "@jupyter-notebook/notebook-extension:trusted",  # crowds a phone's menus
        # It would give the list of files an address that a static host lacks.
        "@jupyter-notebook/application-extension:tree-updater",
    ],
    "litePluginSettings": {
        "@jupyterlite/pyodide-kernel-extension:kernel": {
            "pyodideUrl": "./book/python.js",
            "disablePyPIFallback": True,
            # The kernel would install these itself; python.js sees to them.
            "loadPyodideOptions": {"packages": ["micropip", "ipython", "comm", "jedi"]},
        }
    },
    "settingsOverrides": {
        "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 1},
        "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
        "@jupyterlab/notebook-extension:tracker": {"maxNumberOutputs": 10_000},
        "@jupyter-notebook/application-extension:top": {"visible": "no"},
        # A figure or a question is never squeezed into a scrolling box.
        "@jupyter-notebook/notebook-extension:scroll-output": {
            "autoScrollOutputs": False
        },
    },
}


class BadPyodide(SphinxError):
    category = "Python cannot be put in the site"


def write_run(book: Book, run: Path, copy: Path | None = None) -> None:
    """Replace the folder `run`. Python goes into it too, if a distribution is given."""
    shutil.rmtree(run, ignore_errors=True)
    with TemporaryDirectory() as scratch:
        notebooks = _write_notebooks(book, Path(scratch) / "files")
        _build_jupyterlite(Path(scratch), run)
    _add_our_part(run)
    _write_json(run / "book" / "notebooks.json", notebooks)
    write_python(run, copy)


def _add_our_part(run: Path) -> None:
    shutil.copytree(OURS, run / "book", ignore=shutil.ignore_patterns(*INLINE))
    # No browser may mix these with the files that it has cached from another release.
    fresh = {
        f"../book/{path.name}": f"../book/{path.name}?{_digest(path.read_bytes())}"
        for path in sorted((run / "book").iterdir())
    }
    imports = f'<script type="importmap">{json.dumps({"imports": fresh})}</script>'
    bar, start = ((OURS / name).read_text("utf-8") for name in INLINE)
    bar += f'<link rel="stylesheet" href="{fresh["../book/bar.css"]}">'
    bar += f"<script>{start}</script>"
    _insert(run / "notebooks" / "index.html", after="<head>", html=imports)
    _insert(run / "notebooks" / "index.html", after="<body.*>", html=bar)
    files = '<script type="module" src="../book/files.js"></script>'
    _insert(run / "tree" / "index.html", after="<body.*>", html=files)


def _insert(page: Path, after: str, html: str) -> None:
    stock = page.read_text("utf-8")
    page.write_text(re.sub(after, lambda tag: tag[0] + html, stock, count=1), "utf-8")


def write_python(run: Path, copy: Path | None) -> None:
    if copy:
        distribution.copy(copy, run / "pyodide")
    python = {
        "address": "../pyodide/" if copy else distribution.ADDRESS,
        "interpreter": [distribution.LOCK, *distribution.INTERPRETER],
        "packages": distribution.AT_START,
        "archive": _write_archive(run / "book" / "packages.zip", _first_files()),
        "workbooks": _write_archive(run / "book" / "openpyxl.zip", _files(WORKBOOKS)),
    }
    _write_json(run / "book" / "python.json", python)


def _write_notebooks(book: Book, files: Path) -> dict[str, Any]:
    """Write the notebooks, and return what the bar above each needs to know."""
    listed = {}
    for page in book.pages:
        paths = [f"{folder}/{book.file_name(page)}" for folder in FOLDERS]
        for path, other, solutions in zip(
            paths, paths[::-1], FOLDERS.values(), strict=True
        ):
            notebook = book.plain(page, solutions=solutions, has_asrs=True)
            edition = _digest(json.dumps([c.source for c in notebook.cells]).encode())
            notebook.metadata.book = {"path": path, "edition": edition}
            notebook.metadata.kernelspec.name = "python"
            (files / path).parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, files / path)
            number = book.number(page)
            listed[path] = {
                "edition": edition,
                "page": f"{page}.html",
                "title": f"Chapter {number}" if number else "the book",
                "other": number and other,
            }
    return listed


def _build_jupyterlite(source: Path, run: Path) -> None:
    settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": SETTINGS}
    _write_json(source / "jupyter-lite.json", settings)
    options = [f"--apps={app}" for app in APPS]
    options += ["--no-sourcemaps", "--no-unused-shared-packages", f"--output-dir={run}"]
    built = subprocess.run(
        [sys.executable, "-m", "jupyterlite_core", "build", *options],
        cwd=source,
        env=os.environ | {"JUPYTER_NO_CONFIG": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if built.returncode:
        raise SphinxError(f"JupyterLite did not build:\n{built.stdout[-3000:]}")


def _first_files() -> dict[str, bytes]:
    """Return what every kernel starts with: `asrs`, the widgets and our extension."""
    spec = util.find_spec("asrs")
    assert spec and spec.origin
    library = Path(spec.origin).parent
    files = {f"asrs/{name}": content for name, content in files_in(library).items()}
    version = metadata.version("asrs")
    files[f"asrs-{version}.dist-info/METADATA"] = (
        f"Metadata-Version: 2.1\nName: asrs\nVersion: {version}\n".encode()
    )
    files["book_kernel.py"] = Path(__file__).with_name("in_kernel.py").read_bytes()
    return files | _files(WIDGETS)


def _files(packages: Iterable[str]) -> dict[str, bytes]:
    return {
        file.as_posix(): file.read_binary()
        for name in packages
        for file in metadata.files(name) or []
        if not {"__pycache__", "tests", "..", "RECORD"} & set(file.parts)
    }


def _write_archive(path: Path, files: dict[str, bytes]) -> str:
    """Zip the files, and return a name for them that no browser can have stale."""
    with ZipFile(path, "w") as archive:
        for name, content in sorted(files.items()):
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    named = path.with_stem(f"{path.stem}-{_digest(path.read_bytes())}")
    return path.replace(named).name


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _write_json(path: Path, content: object) -> None:
    path.write_text(json.dumps(content, indent=1), encoding="utf-8")


def _chosen_pyodide() -> Path | None:
    folder = os.environ.get("ASRS_PYODIDE")
    return Path(folder).expanduser().resolve() if folder else None


def check_pyodide(*_: object) -> None:
    """Refuse a wrong folder at once, and not after every notebook has run."""
    try:
        if folder := _chosen_pyodide():
            distribution.files_in(folder)
    except ValueError as error:
        raise BadPyodide(error) from None


def write_notebooks(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html" and app.config.browser_notebooks:
        book = Book(Path(app.srcdir))
        book.run(book.pages)
        write_run(book, Path(app.outdir) / "run", _chosen_pyodide())
