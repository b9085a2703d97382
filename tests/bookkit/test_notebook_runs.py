"""A run depends only on what its key names, and stops or fails cleanly."""

import json
import os
import signal
import site
import subprocess
import sys
import sysconfig
import time
import venv
from pathlib import Path

import nbformat
import psutil
import pytest
from helpers import needs_ctrl_c
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import refresh
from bookkit.chapters.stored import STAMP
from bookkit.runs import cache, kernel
from bookkit.runs.cache import NotebookFailed, executed

pytestmark = pytest.mark.built


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "RUNS", tmp_path / "runs")


@pytest.fixture
def packages(tmp_path, monkeypatch):
    """Give the kernels an environment of their own, with a stand-in for asrs."""
    prefix = tmp_path / "environment"
    venv.create(prefix, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": prefix})
    folder = Path(paths["purelib"])
    (folder / "others.pth").write_text("\n".join(site.getsitepackages()))
    write(folder / "asrs" / "__init__.py", "WORD = 'first'")
    monkeypatch.setattr(sys, "executable", str(Path(paths["scripts"], "python")))
    return folder


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def notebook_at(path, *code, prose="Prose.", **metadata):
    cells = [new_markdown_cell(prose), *map(new_code_cell, code)]
    nbformat.write(new_notebook(cells=cells, metadata=metadata), path)
    return path


def printed(path):
    return executed([path])[0].cells[1].outputs[0].text.strip()


def test_a_run_is_reused_until_code_library_or_packages_change(
    tmp_path, packages, capfd
):
    def result(code="print(asrs.WORD)", prose="Prose."):
        page = notebook_at(tmp_path / "page.ipynb", f"import asrs; {code}", prose=prose)
        word, log = printed(page), capfd.readouterr()
        assert log.err == ""  # where the kernel would warn of unencrypted traffic
        return word, "running" in log.out

    assert result() == ("first", True)
    assert result(prose="Other prose.") == ("first", False)
    write(packages / "asrs" / "__init__.py", "WORD = 'the second'")
    assert result() == ("the second", True)
    write(packages / "extra-2.dist-info" / "METADATA", "Name: extra\nVersion: 2")
    assert result() == ("the second", True)
    assert result("print(2)") == ("2", True)


def test_an_authors_settings_do_not_reach_a_run(tmp_path, packages, monkeypatch):
    code = """
import builtins, os, matplotlib, asrs
print(matplotlib.rcParams["lines.linewidth"], asrs.WORD, hash("word"), __debug__)
print(hasattr(builtins, "touched"), os.environ.get("OWN_VARIABLE"))
"""
    plain = printed(notebook_at(tmp_path / "plain.ipynb", code))
    assert plain.startswith("1.5 first") and plain.endswith("True\nFalse None")

    home, touch = tmp_path / "home", "import builtins; builtins.touched = True"
    for name in "matplotlibrc", ".config/matplotlib/matplotlibrc":
        write(home / name, "lines.linewidth: 9")
    for folder in (
        home / ".ipython/profile_default",
        tmp_path / "environment/etc/ipython",
    ):
        write(folder / "startup" / "own.py", touch)
        write(folder / "ipython_config.py", touch)
    write(home / "sitecustomize.py", touch)
    write(home / "asrs" / "__init__.py", "WORD = 'old'")
    for name in "python3", "teaching":
        kernel = {"argv": ["missing"], "display_name": name, "language": "python"}
        write(home / "kernels" / name / "kernel.json", json.dumps(kernel))
    for name in "HOME", "MPLCONFIGDIR", "MATPLOTLIBRC", "PYTHONPATH", "JUPYTER_PATH":
        monkeypatch.setenv(name, str(home))
    for name in "OWN_VARIABLE", "PYTHONOPTIMIZE", "PYTHONHASHSEED":
        monkeypatch.setenv(name, "1")
    monkeypatch.setenv("PYTHONSTARTUP", str(home / "sitecustomize.py"))
    named = {"name": "teaching", "display_name": "teaching"}
    assert printed(notebook_at(home / "own.ipynb", code, kernelspec=named)) == plain


def test_refresh_stores_the_plain_kernel(tmp_path):
    named = {"name": "conda-env-teaching-py", "display_name": "teaching"}
    page = notebook_at(
        tmp_path / "page.ipynb", "print(1)", kernelspec=named, vscode={"a": "teaching"}
    )
    refresh.refresh([page], rerun=True)
    metadata = nbformat.read(page, 4).metadata
    assert metadata.pop(STAMP) and metadata == cache.PLAIN_KERNEL


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("assert 1 + 1 == 3", "AssertionError"),
        ("import os; os._exit(1)", "Kernel died"),
        ("import time; time.sleep(600)", "timed out"),
    ],
)
def test_a_failure_names_its_notebook_and_is_not_kept(
    tmp_path, monkeypatch, code, cause
):
    if cause == "timed out":
        monkeypatch.setattr(kernel, "SECONDS_PER_CELL", 1)
    with pytest.raises(NotebookFailed, match=f"(?s)page.ipynb, code cell 1.*{cause}"):
        executed([notebook_at(tmp_path / "page.ipynb", code)])
    assert not list(tmp_path.glob("runs/*"))


@needs_ctrl_c
def test_ctrl_c_ends_the_running_cells_and_starts_nothing_more(tmp_path):
    """A cell that was left to finish would outlast the wait below."""
    code = f"""
import os, pathlib, time
pathlib.Path({str(tmp_path)!r}, f"{{os.getpid()}}.kernel").touch()
time.sleep(500)
"""
    later = f"open({str(tmp_path / 'later')!r}, 'w')"
    count = os.cpu_count() + 1  # so that one is still in the queue
    pages = [notebook_at(tmp_path / f"{k}.ipynb", code, later) for k in range(count)]
    with subprocess.Popen(
        [sys.executable, refresh.__file__, *pages],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while not list(tmp_path.glob("*.kernel")):
                assert process.poll() is None
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            log, errors = process.communicate(timeout=100)
        finally:
            process.kill()
    assert process.returncode and "Stopped" in errors and "Traceback" not in errors
    assert len(log.splitlines()) < count and not (tmp_path / "later").exists()
    assert not any(psutil.pid_exists(int(k.stem)) for k in tmp_path.glob("*.kernel"))
