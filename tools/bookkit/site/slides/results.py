"""Fill each deck with computed values and figures.

A deck is a Jinja template. Its brackets are << >> and <% %>, since TeX needs the
braces. It can use the groups of values.py, and `figure`, `value` and `fraction` below.
"""

import json
from fractions import Fraction
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import extract_tb
from typing import Any

import jinja2
from jinja2 import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from bookkit.chapters.chapter import Chapter
from bookkit.chapters.contents import Contents
from bookkit.runs.cache import executed

# Runs a chapter's cells only as far as is needed to give each expression a value.
EVALUATE = """
from IPython.display import publish_display_data
from numpy import asarray
names, found = {}, {}
for cell in cells:
    exec(cell, names)
    for expression in [e for e in expressions if "value" not in found.get(e, {})]:
        try:
            found[expression] = {"value": asarray(eval(expression, names)).tolist()}
        except Exception as error:
            found[expression] = {"error": str(error)}
    if all("value" in result for result in found.values()):
        break
publish_display_data({"application/json": found})
"""


class SlideError(SphinxError):
    category = "A slide could not be filled in"


class Results:
    """The runs of values.py, of figures.py and of the chapters that the decks use."""

    def __init__(self, folder: Path, calls: list[tuple[Any, ...]]) -> None:
        book = Contents(folder.parents[1])
        chapters = {Path(page).name: book.describe(page) for page in book.pages}
        scripts = executed([folder / "values.py", folder / "figures.py"])
        self.values, self._drawn = map(_published, scripts)
        shown = {call[1] for call in calls if call[0] == "figure"} - set(self._drawn)
        self._cells = {
            cell.figure.get("name"): cell.node
            for run in executed(
                [
                    folder.parent / f"{name}.ipynb"
                    for name, chapter in chapters.items()
                    if shown & {cell.figure.get("name") for cell in chapter.code}
                ]
            )
            for cell in Chapter(run.cells).code
        }
        self._found = {
            name: _evaluated(name, chapter, sorted(asked))
            for name, chapter in chapters.items()
            if (asked := {call[-1] for call in calls if call[:2] == ("value", name)})
        }

    def figure(self, name: str, printed: dict[str, Any] | None = None) -> str:
        """Return a figure of figures.py, or else a chapter's, which may be live.

        `printed` gives the state that a live figure has on paper.
        """
        if name in self._drawn:
            content = _image("image/svg+xml", **self._drawn[name])
        elif name in self._cells:
            content = _picture(name, self._cells[name])
        else:
            raise ValueError(f"neither figures.py nor a chapter has a figure {name!r}")
        state = escape(json.dumps(printed or {}))
        tag = f'<figure data-name="{name}" data-printed="{state}" data-prevent-swipe>'
        return f"```{{raw}} html\n{tag}{content}</figure>\n```"

    def value(self, chapter: str, expression: str) -> Any:
        """Return the first value that a variable or an expression has in a chapter."""
        if chapter not in self._found:
            raise ValueError(f"there is no chapter {chapter!r}")
        found = self._found[chapter].get(expression, {"error": "write it out in full"})
        if "error" in found:
            raise ValueError(f"{chapter} has no {expression!r}: {found['error']}")
        return found["value"]


def fraction(value: float, times: str = "") -> str:
    """Write a value as an exact fraction in TeX, or as that multiple of a symbol."""
    exact = Fraction(value).limit_denominator(20_000)
    if abs(exact - value) > 1e-12:
        raise ValueError(f"{value} is not a simple fraction")
    if exact.denominator > 1:
        return rf"\frac{{{exact.numerator}}}{{{exact.denominator}}}{times}"
    return times if times and exact == 1 else f"{exact}{times}"


def combination(coefficients: list[float], symbol: str) -> str:
    """Write a sum of multiples of symbol_0, symbol_1 and so on, in TeX."""
    terms = [fraction(c, f"{symbol}_{k}") for k, c in enumerate(coefficients) if c]
    return " + ".join(terms)


def _calls(templates: jinja2.Environment) -> list[tuple[Any, ...]]:
    """Return the decks' calls, each as its function's name and literal arguments."""
    calls = []
    for name in templates.list_templates(["md"]):
        path = Path(templates.get_template(name).filename or name)
        for call in templates.parse(path.read_text("utf-8")).find_all(nodes.Call):
            literals = [arg.value for arg in call.args if isinstance(arg, nodes.Const)]
            if literals and isinstance(call.node, nodes.Name):
                calls.append((call.node.name, *literals))
    return calls


def _evaluated(name: str, chapter: Chapter, expressions: list[str]) -> Any:
    cells = [cell.source for cell in chapter.code if not (cell.kind or cell.exercise)]
    with TemporaryDirectory() as scratch:
        script = Path(scratch, "values-in", f"{name}.py")
        script.parent.mkdir()
        script.write_text(f"{cells = }\n{expressions = }{EVALUATE}", "utf-8")
        return _published(*executed([script]))


def _published(script: NotebookNode) -> Any:
    outputs = script.cells[0].outputs
    for output in outputs:
        if output.get("name") == "stderr":
            raise SlideError(output.text)
    return outputs[-1].data["application/json"]


def _picture(name: str, cell: NotebookNode) -> str:
    for output in cell.outputs:
        if png := output.get("data", {}).get("image/png"):
            still = _image("image/png", png, cell.metadata.mystnb.image.alt)
            return str(output.data.get("text/html", still))
    raise ValueError(f"the cell of {name!r} draws no picture")


def _image(kind: str, base64: str, alt: str) -> str:
    return f'<img src="data:{kind};base64,{base64}" alt="{escape(alt)}">'


def setup(app: Sphinx) -> None:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(app.srcdir),
        undefined=jinja2.StrictUndefined,
        variable_start_string="<<",
        variable_end_string=">>",
        block_start_string="<%",
        block_end_string="%>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {
        "fraction": fraction,
        "combination": combination,
        "as": format,
    }

    def compute(_: Sphinx, env: BuildEnvironment, *__: object) -> list[str]:
        """Have Sphinx read every deck again, since it cannot see what changed."""
        try:
            results = Results(Path(app.srcdir), _calls(templates))
        except jinja2.TemplateSyntaxError as error:
            raise SlideError(f"{error.filename}:{error.lineno}: {error}") from None
        templates.globals |= results.values
        templates.globals |= {"figure": results.figure, "value": results.value}
        return sorted(env.found_docs)

    def fill(_: Sphinx, deck: str, source: list[str]) -> None:
        try:
            source[0] = templates.get_template(f"{deck}.md").render()
        except (jinja2.TemplateError, TypeError, ValueError) as error:
            frames = extract_tb(error.__traceback__)
            places = [
                f"{f.filename}:{f.lineno}" for f in frames if f.filename[-3:] == ".md"
            ]
            raise SlideError(f"{(places or [deck])[-1]}: {error}") from None

    app.connect("env-get-outdated", compute)
    app.connect("source-read", fill)
