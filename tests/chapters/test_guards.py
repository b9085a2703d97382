"""The book's safety nets really catch something."""

import os
import shutil
import sys

import pytest
from helpers import ROOT, run

pytestmark = pytest.mark.built


def test_a_one_percent_change_in_a_formula_fails_nbval(tmp_path):
    shutil.copytree(ROOT / "lib" / "asrs", tmp_path / "asrs")
    shutil.copy(ROOT / "tests" / "nbval_text.py", tmp_path)
    notebook = shutil.copy(ROOT / "book" / "aggregation-1.ipynb", tmp_path)
    command = [
        sys.executable,
        "-m",
        "pytest",
        "--nbval",
        "--nbval-current-env",
        "-pnbval_text",
        "--assert=plain",  # rewriting the plugins' assertions takes seconds
        notebook,
    ]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}}
    run(*command, **options)

    module = tmp_path / "asrs" / "aggregation1.py"
    source = module.read_text(encoding="utf-8")
    module.write_text(
        source.replace("inflow += ", "inflow += 1.01 * "), encoding="utf-8"
    )
    assert "Cell outputs differ" in run(*command, fails=True, **options)
