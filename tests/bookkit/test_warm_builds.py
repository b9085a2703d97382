"""After any edit, a warm build of a miniature book equals a cold one."""

import os
import shutil
import signal
import subprocess
import sys
import time
from io import BytesIO
from zipfile import ZipFile

import nbformat
import pytest
from helpers import ROOT, needs, needs_ctrl_c, run
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from bookkit.pdf import offer

pytestmark = pytest.mark.built

COPIED = [ROOT / "lib", ROOT / "tools", ROOT / "book/_static"]
PDF = "which-slots-are-full.pdf"  # a released address
CODE = """\
from pathlib import Path

import matplotlib.pyplot as plt

Path("downloads").mkdir()
Path("downloads/{name}.csv").write_text("{name}")
plt.plot([0, len("{name}")])
plt.savefig("drawn.png")
plt.show()"""
HOLD = """\
import pathlib, time
pathlib.Path({root!r}, "held").touch()
while not pathlib.Path({root!r}, "go").exists():
    time.sleep(0.1)
"""
BUILDER = shutil.which("jupyter-book", path=os.path.dirname(sys.executable))
BUILD = BUILDER, "build", ".", "--all", "-W", "-n", "--keep-going"
SLIDES = "extensions = ['myst_parser', 'sphinx_revealjs']"
TOC = "format: jb-book\nroot: book/intro\nparts:\n- caption: All\n  chapters:\n"
EXTRA_PAGE = """\
# Zebras

{download}`A handout <handout.txt>`

```{eval-rst}
.. autofunction:: textwrap.dedent
```
"""


class Miniature:
    """The real settings and extensions, around a few short pages."""

    def __init__(self, root):
        self.root, self.site = root, root / "_build" / "html"
        for folder in COPIED:
            shutil.copytree(folder, root / folder.relative_to(ROOT))
        for name in "pyproject.toml", "requirements.txt", "book/references.bib":
            shutil.copy(ROOT / name, root / name)
        config = (ROOT / "_config.yml").read_text(encoding="utf-8")
        self.write("_config.yml", f"{config}    browser_notebooks: false\n")
        self.write("book/slides/conf.py", SLIDES)
        self.write("book/slides/index.md", "# Slides")
        self.write("book/last.md", "# Last\n\n```{include} ../outside.txt\n```")
        self.write("outside.txt", "Included.")
        self.list_pages("last")
        self.write_intro()

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def list_pages(self, *pages):
        self.write("_toc.yml", TOC + "".join(f"  - file: book/{p}\n" for p in pages))

    def write_intro(self, writes="table", links="table", kernel="python3", first=""):
        prose = (
            f"# Front\n\n{{download}}`data <downloads/{links}.csv>`\n\n![](drawn.png)"
        )
        cells = [
            new_markdown_cell(prose),
            new_code_cell(first + CODE.format(name=writes)),
        ]
        for number, cell in enumerate(cells):
            cell.id = f"cell-{number}"
        metadata = {"kernelspec": {"name": kernel, "display_name": kernel}}
        notebook = new_notebook(cells=cells, metadata=metadata)
        self.write("book/intro.ipynb", nbformat.writes(notebook))

    def build(self, *options, **how):
        return run(*BUILD, *options, cwd=self.root, **how)

    def start(self, **how):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        environment = os.environ | {"PYTHONUNBUFFERED": "1"}
        return subprocess.Popen(BUILD, cwd=self.root, env=environment, **pipes, **how)

    def start_and_hold(self, **how):
        """Start a build, which stays in its notebook until the file "go" exists."""
        self.write_intro(first=HOLD.format(root=str(self.root)))
        build = self.start(**how)
        while not (self.root / "held").exists():
            assert build.poll() is None, build.stdout.read()
            time.sleep(0.1)
        return build

    def published(self):
        """Return every file and folder of the site, with each archive unpacked."""
        found = {}
        for path in self.site.rglob("*"):
            name = path.relative_to(self.site).as_posix()
            found |= unpacked(name, path.read_bytes() if path.is_file() else None)
        del found[".buildinfo"]  # Sphinx's digest of the settings, full paths included
        return found


def unpacked(name, content):
    if not name.endswith((".zip", ".whl", ".pyz")):
        return {name: content}
    found, archive = {}, ZipFile(BytesIO(content))
    for member in archive.namelist():
        found |= unpacked(f"{name}/{member}", archive.read(member))
    return found


def differences(one, other):
    return sorted({name for name, _ in one.items() ^ other.items()})


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    book = Miniature(tmp_path_factory.mktemp("first"))
    book.build()
    return book


@pytest.fixture
def book(first, tmp_path):
    """A checkout that has been built once."""
    book = Miniature(tmp_path / "checkout")
    shutil.copytree(first.root / "_build", book.root / "_build")
    return book


@pytest.mark.long_run
def test_what_is_added_and_then_deleted_leaves_no_trace(book, first):
    added = {
        "book/extra.md": EXTRA_PAGE,
        "book/handout.txt": "A handout.",
        "book/slides/deck.md": "---\norphan: true\n---\n# A deck",
        "book/_static/extra.css": "p {}",
    }
    for name, text in added.items():
        book.write(name, text)
    book.list_pages("extra", "last")
    book.write_intro(writes="renamed", links="renamed")
    book.build()
    warm = book.published()
    for ending in [
        "book/extra.html",
        "_sources/book/extra.md",
        "/handout.txt",
        "/renamed.csv",
        ".nojekyll",
        "class-pack.zip/slides/deck.html",
        "_static/extra.css",
        "_modules/textwrap.html",
    ]:
        assert any(name.endswith(ending) for name in warm), ending
    assert b"zebra" in warm["searchindex.js"]
    shutil.rmtree(book.root / "_build")
    book.build()
    assert differences(warm, book.published()) == []

    for name in added:
        (book.root / name).unlink()
    book.list_pages("last")
    book.write_intro()
    book.build()
    assert differences(book.published(), first.published()) == []
    assert not (book.root / "_build" / "set-aside").exists()


@pytest.mark.long_run
def test_a_named_kernel_and_a_matplotlibrc_change_nothing(book, first):
    shutil.rmtree(book.root / "_build" / "runs")
    book.write_intro(kernel="conda-env-teaching-py")
    book.write("matplotlibrc", "lines.linewidth: 9")
    book.build(env=os.environ | {"MATPLOTLIBRC": str(book.root)})
    assert differences(book.published(), first.published()) == []


@pytest.mark.long_run
def test_a_link_to_a_file_that_is_no_longer_written_fails_the_build(book, first):
    book.write("book/downloads/table.csv", "left by a run in JupyterLab")
    book.write_intro(writes="renamed")
    assert "no notebook writes downloads/table.csv" in book.build(fails=True)
    assert differences(book.published(), first.published()) == []


@pytest.mark.long_run
@pytest.mark.parametrize("where", ["cell", "slides"])
def test_a_failed_build_leaves_the_site_whole(book, first, where):
    if where == "cell":
        book.write_intro(first="assert 1 + 1 == 3\n")
    else:
        book.write("book/slides/index.md", "# Slides\n\n{nonsense}`role`")
    cause = {"cell": "CellExecutionError", "slides": "the slides did not build"}
    assert cause[where] in book.build(fails=True)
    assert differences(book.published(), first.published()) == []


@pytest.mark.long_run
@needs_ctrl_c
def test_ctrl_c_leaves_the_site_whole_and_the_next_build_free(book, first):
    listen = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with book.start_and_hold(preexec_fn=listen) as build:
        build.send_signal(signal.SIGINT)
        build.communicate()
    assert build.returncode
    assert differences(book.published(), first.published()) == []
    book.write_intro()
    book.build()
    assert differences(book.published(), first.published()) == []


@pytest.mark.long_run
def test_a_second_build_waits_and_a_file_copied_in_meanwhile_is_kept(book, first):
    with book.start_and_hold() as one, book.start() as other:
        waits = any("Waiting for another build" in line for line in other.stdout)
        book.write_intro()
        book.write("_build/html/notes.txt", "mine")
        book.write("go", "")
        logs = [build.communicate()[0] for build in (one, other)]
    assert waits and (one.returncode, other.returncode) == (0, 0), logs
    assert differences(book.published(), first.published()) == []
    (kept,) = book.root.glob("_build/set-aside/*/*")
    assert kept.read_text() == "mine"


def test_an_authors_files_are_neither_lost_nor_published(book, first):
    stay = "book/downloads/table.csv", "book/drawn.png", "_build/html/.git/config"
    moved = "CNAME", "index.html", "book/syllabus.txt"
    for name in *stay, *(f"_build/html/{name}" for name in moved):
        book.write(name, "mine")
    log = book.build()
    assert "running book/" not in log
    (box,) = book.root.glob("_build/set-aside/*")
    assert f"Moved to {box}" in log
    assert differences(book.published(), first.published()) == [".git", ".git/config"]
    for path in [book.root / name for name in stay] + [box / name for name in moved]:
        assert path.read_text() == "mine"


@pytest.mark.long_run
def test_the_front_page_offers_the_pdf_only_while_it_is_current(book, first):
    book.build("--builder", "latex")
    shutil.copy(book.root / "_build/latex" / offer.RECORD, book.root / "_build")
    book.write(f"_build/{PDF}", "what TeX would make")
    book.build()
    offered = book.published()
    assert offered[PDF] == b"what TeX would make"
    assert f'href="../{PDF}"'.encode() in offered["book/intro.html"]

    for name, matters in {
        "book/last.md": True,
        "tools/bookkit/pdf/latex/asrsbook.sty": True,
        "outside.txt": True,
        "_toc.yml": True,
        "book/slides/index.md": False,
    }.items():
        text = (book.root / name).read_text(encoding="utf-8")
        book.write(name, f"{text}\n")
        assert offer.is_current(book.root) != matters, name
        book.write(name, text)

    book.write("outside.txt", "Included.\n")
    assert "The PDF is out of date" in book.build()
    assert differences(book.published(), first.published()) == []


@needs("make")
def test_make_clean_spares_what_may_be_an_authors(tmp_path):
    kept = {"book/downloads/mine.csv", "_build/set-aside/html-1/CNAME"}
    for name in *kept, "_build/.doctrees/page", "_build/a book", "_build/runs/page":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    run("make", "-f", ROOT / "Makefile", "clean", cwd=tmp_path)
    left = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert {path.relative_to(tmp_path).as_posix() for path in left} == kept
