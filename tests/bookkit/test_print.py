"""The LaTeX of a tiny book: help moves to the back, and numbers stay."""

import io
import re

import numpy as np
import pytest
from marking_cases import CHOICE, SHARE, STOCK
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

EXTENSIONS = ["myst_nb", "sphinx_exercise", "sphinx_proof", "bookkit"]
CHAPTER = f"""
Chapter's
=========

.. prf:theorem:: Under a title that gets a curly apostrophe
   :label: th-stays

   True.

.. practice:: question {CHOICE.seal}

.. exercise:: First
   :label: ex-first

   Asked.

.. hint:: Nudged.

.. practice:: check {SHARE.seal}

.. practice:: check {STOCK.seal}

.. solution:: ex-first

   Solved.

   .. math:: a = b
      :label: eq-moved

   .. figure:: dot.png

      Moved.

   .. prf:theorem:: Moved too
      :label: th-moved

      True.

.. exercise:: Second
   :label: ex-second

   .. math:: c = d
      :label: eq-stays
"""


@pytest.fixture(scope="module")
def latex(tmp_path_factory):
    folder, warnings = tmp_path_factory.mktemp("print"), io.StringIO()
    for name, text in {
        "conf.py": f"extensions = {EXTENSIONS}",
        "index.rst": "Book\n====\n\n.. toctree::\n   :numbered:\n\n"
        "   one\n   last\n   more",
        "more.rst": "For programmers\n===============",
        "one.rst": CHAPTER,
        "last.rst": "Bibliography\n============",
    }.items():
        (folder / name).write_text(text, encoding="utf-8")
    Image.new("RGB", (1, 1)).save(folder / "dot.png")
    out = folder / "out"
    with docutils_namespace():
        Sphinx(folder, folder, out, out, "latex", status=None, warning=warnings).build()
    assert warnings.getvalue() == ""
    return next(out.glob("*.tex")).read_text(encoding="utf-8")


def test_hints_answers_and_solutions_are_at_the_back(latex):
    front, _, hints, answers, solutions, _ = re.split(r"\\chapter\{.*\}", latex)[1:]
    assert re.findall(r"\\chapter\{(.*)\}", latex)[-1] == "Bibliography"
    assert "Asked." in front and "What share?" in front and "Which?" in front
    assert not re.search(r"Nudged|Solved|0\.750|So\.|A third", front)
    assert "Nudged." in hints and "Solved." in solutions
    assert all(text in answers for text in ["0.750", "A third.", "So.", "No."])
    assert "2.229 pallets." in answers and "Step 1: What is P(0)? 0.229." in answers
    assert "P(0)" not in front


def test_page_references_run_both_ways(latex):
    entries = re.findall(r"\\backentry\{.*\}\{(.*)\}\{(.*)\}", latex)
    pointers = [
        (target, origin)
        for origin, line in re.findall(r"\\backpointers\{(.*?)\}(.*)", latex)
        for target in re.findall(r"\\backpointer\{\w+\}\{(.*?)\}", line)
    ]
    assert len(entries) == 4 and sorted(entries) == sorted(pointers)


def test_what_moves_keeps_its_number(latex):
    counters = re.findall(r"\\setcounter\{equation\}\{(\d)\}.*:(eq-\w+)", latex)
    assert counters == [("1", "eq-stays"), ("0", "eq-moved")]
    assert r"\label{one:th-stays}" in latex and "Theorem 1.1" in latex
    assert r"\label{one:th-moved}" in latex and "Theorem 1.2" in latex
    assert r"\renewcommand{\thefigure}{1.1}" in latex.split(r"\chapter{Solutions}")[1]


def test_the_title_page_states_the_versions(latex):
    assert re.search(rf"\\authoraddress.*asrs \d.*NumPy {np.__version__}", latex)
