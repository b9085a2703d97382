"""Pack the notebooks, slides, homework program and wheel into one archive."""

import re
import tomllib
import zipapp
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
from build import ProjectBuilder

from bookkit.export.notebooks import FOLDERS, Book

INSTRUCTIONS = """\
Which Slots Are Full? The class pack

You need Python 3.11 or later. In this folder, run:

    python3 -m venv .venv
    .venv/bin/python -m pip install -r requirements.txt
    .venv/bin/python -m jupyterlab

On Windows, write py for python3, and .venv\\Scripts\\python for .venv/bin/python.
These steps are tested on Linux alone.

The folder "exercises" has the chapters without solutions, and "solutions" has them
with solutions. Open one and choose Run > Run All Cells to draw its figures.

For lecturers: open slides/index.html in a browser. To write homework sheets and their
keys into the folder "homework", with nothing installed but Python, run:

    python3 homework.pyz --count 40 --seed 7

Add --separate for one file a student, to hand out online. The seed is no protection:
anyone with this pack can make the keys, so marks that count need supervised work.
"""


def write_class_pack(book: Book, path: Path) -> None:
    with TemporaryDirectory() as scratch, ZipFile(path, "w", ZIP_DEFLATED) as pack:
        wheel = Path(ProjectBuilder(book.root).build("wheel", scratch))
        pack.write(wheel, wheel.name)
        pack.writestr("README.txt", INSTRUCTIONS)
        requirements = f"--prefer-binary\n./{wheel.name}\n{_pins(book.root)}"
        pack.writestr("requirements.txt", requirements)
        pack.write(_homework_program(book.root, Path(scratch)), "homework.pyz")
        for file in sorted((path.parent / "slides").rglob("*")):
            pack.write(file, file.relative_to(path.parent))
        for folder, solutions in FOLDERS.items():
            for page in book.pages:
                notebook = nbformat.writes(book.plain(page, solutions=solutions))
                pack.writestr(f"{folder}/{book.file_name(page)}", notebook)


def _homework_program(root: Path, folder: Path) -> Path:
    def is_source(path: Path) -> bool:
        return path.parts[0] == "homework" and path.suffix in {".py", ".css"}

    program = folder / "homework.pyz"
    zipapp.create_archive(
        root / "tools", program, main="homework.command:main", filter=is_source
    )
    return program


def _pins(root: Path) -> str:
    """Return the lines of requirements.txt for the packages that readers need."""
    settings = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))
    project = settings["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["notebooks"]
    needed += settings["tool"]["uv"]["constraint-dependencies"]
    names = {re.split(r"[<>=]", requirement)[0] for requirement in needed}
    lines = (root / "requirements.txt").read_text("utf-8").splitlines(keepends=True)
    return "".join(line for line in lines if line.split("==")[0] in names)
