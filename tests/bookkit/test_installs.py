"""The package and the class pack work in new environments, outside the checkout."""

import os
import shutil
import venv
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import nbformat
import pytest
from helpers import ROOT, needs, run
from the_book import BOOK

pytestmark = [pytest.mark.built, pytest.mark.long_run]

SOLVE = """
import asrs
w = asrs.Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
print(asrs.__file__, round(325 * asrs.inventory_distribution(w)[-1], 6))
"""


def join(exercises, solutions):
    """Add the solutions' cells to the exercises', so that a chapter runs once."""
    short, whole = nbformat.read(exercises, 4), nbformat.read(solutions, 4)
    for notebook in short, whole:
        nbformat.validate(notebook)
    assert short.metadata == whole.metadata
    sources = [[cell.source for cell in n.cells] for n in (short, whole)]
    for cell in whole.cells[len(os.path.commonprefix(sources)) :]:
        cell.id += "-solved"
        short.cells.append(cell)
    nbformat.write(short, solutions)


@pytest.fixture(autouse=True)
def keep_bytecode(monkeypatch):
    """We install without compiling, so what the first import compiles must be kept."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)


def new_environment(folder):
    venv.create(folder / ".venv", with_pip=True)
    return folder / ".venv" / ("Scripts" if os.name == "nt" else "bin")


@needs("git")
def test_a_folder_a_wheel_and_a_git_url_all_install(tmp_path):
    source, scripts = tmp_path / "source", new_environment(tmp_path)
    shutil.copytree(ROOT / "lib", source / "lib")
    shutil.copy(ROOT / "pyproject.toml", source)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in ["init"], ["add", "."], [*identity, "commit", "-m", "Test"]:
        run("git", *step, cwd=source)
    run(scripts / "pip", "wheel", "--no-deps", source, cwd=tmp_path)
    for origin in source, next(tmp_path.glob("*.whl")), f"git+{source.as_uri()}":
        run(scripts / "pip", "install", "--no-compile", origin)
        place, answer = run(scripts / "python", "-c", SOLVE, cwd=tmp_path).rsplit(
            " ", 1
        )
        assert "site-packages" in place and float(answer) == 138
        run(scripts / "pip", "uninstall", "--yes", "asrs")


def test_every_notebook_of_the_class_pack_runs(site, tmp_path):
    with ZipFile(site / "class-pack.zip") as pack:
        pack.extractall(tmp_path)
    scripts = new_environment(tmp_path)
    run(
        scripts / "pip",
        "install",
        "--no-compile",
        "--only-binary=:all:",
        "-r",
        "requirements.txt",
        cwd=tmp_path,
    )
    assert run(scripts / "python", "-m", "jupyterlab", "--version").strip()

    notebooks = sorted(tmp_path.glob("solutions/*.ipynb"))
    assert len(notebooks) == len(list(tmp_path.glob("exercises/*"))) == len(BOOK.pages)
    for path in notebooks:
        join(tmp_path / "exercises" / path.name, path)
    environment = os.environ | {"PATH": f"{scripts}{os.pathsep}{os.defpath}"}

    def execute(batch):
        run(scripts / "jupyter", "execute", *batch, env=environment, cwd=tmp_path)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(execute, [notebooks[::2], notebooks[1::2]]))
    assert (tmp_path / "solutions" / "downloads" / "figure-6.csv").exists()

    homework = "homework.pyz", "--count", 2, "--seed", 7
    run(scripts / "python", *homework, cwd=tmp_path)
    assert len(list(tmp_path.glob("homework/*.html"))) == 8
    packed, built = (
        {path.relative_to(top) for path in top.glob("slides/**/*")}
        for top in (tmp_path, site)
    )
    assert packed == built != set()
