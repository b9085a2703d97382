"""A book of one chapter that keeps every rule, for tests to spoil."""

import json

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from bookkit.export.notebooks import Book

TOC = """\
root: book/intro
parts:
  - chapters: [{file: book/brief}]
  - {numbered: 1, chapters: [{file: book/racks}]}
  - chapters: [{file: book/methods}]
"""
SOURCES = """\
@book{norris, author = {J. Norris}, title = {Chains}, publisher = {CUP}, year = {1997}}
@book{law, author = {A. Law}, title = {Simulation}, publisher = {MGH}, year = {2015}}
"""


def code(source, *tags, prints="", **metadata):
    outputs = [new_output("stream", text=prints)] if prints else []
    return new_code_cell(
        source, metadata={"tags": [*tags], **metadata}, outputs=outputs
    )


def question(kind, name):
    asks = 'secret = 2\npractice.number("How many?", secret, digits=0)'
    return code(f"# Question id: {name}\n{asks}", kind)


def figure(name):
    settings = {
        "image": {"alt": "A rack of five slots, of which the first three are full."},
        "figure": {"name": name, "caption": "A rack."},
    }
    return code("if not practice:\n    plt.show()", mystnb=settings)


def exercise(name, classes, before=(), solution="So.", works="pass", check=True):
    return [
        f":::{{exercise}} Try\n:label: ex-{name}\n:class: {classes}\n\nSolve it.\n:::",
        *before,
        f":::{{solution-start}} ex-{name}\n:class: dropdown\n:::\n\n{solution}",
        code(works),
        ":::{solution-end}\n:::",
        *[question("check", name)] * check,
    ]


def chapter():
    starter = code("gap = ...  # the mean", "starter")
    hint = ":::{hint}\n:class: dropdown\nCount.\n:::"
    mean = "mean = 78 / 35\nassert abs(mean - 2.2) < 0.1"
    return [
        "# Racks\n\n:::{admonition} After this chapter you can\nCount.\n:::",
        code("from asrs import practice", "setup"),
        "## Slots\n\nA slot is full with probability 0.625, or $\\tfrac58$.",
        code("print(5 / 8)", prints="0.625\n"),
        code("# Check the sum\nassert 2 + 3 == 5", "verify"),
        figure("fig-rack"),
        question("question", "first"),
        question("question", "second"),
        "## Recap\n\nSlots fill.",
        "## Further reading\n\nSee {cite:t}`norris`.",
        "## Exercises",
        *exercise("a", "code", [starter, hint], "It is $78/35$.", mean),
        *exercise("b", "pencil routine"),
        *exercise("c", "pencil routine open", check=False),
    ]


def write(root, cells):
    """Write the book, with these cells as its chapter, and return it."""
    files = {
        "_toc.yml": TOC,
        "book/references.bib": SOURCES,
        "book/methods.md": "# Methods\n\n(sec-fast)=\n## Fast\n",
        "tests/released/exercises.json": json.dumps({"racks": "ex-a ex-b"}),
        "tests/released/question_ids.json": json.dumps({"racks": "first"}),
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    brief = ["# In brief", figure("fig-brief")]
    for name, parts in {"intro": ["# Book"], "brief": brief, "racks": cells}.items():
        nodes = [new_markdown_cell(p) if isinstance(p, str) else p for p in parts]
        for count, cell in enumerate([n for n in nodes if "outputs" in n], start=1):
            cell.execution_count = cell.execution_count or count
        nbformat.write(new_notebook(cells=nodes), root / "book" / f"{name}.ipynb")
    return Book(root)
