"""Fill each deck with computed values and figures.

A deck is a Jinja template. Its brackets are << >> and <% %>, since TeX needs the
braces. It can use the groups of values.py, and `figure`, `quoted` and `fraction` below.
"""

import json
import re
from fractions import Fraction
from html import escape
from pathlib import Path
from traceback import extract_tb
from typing import Any

import jinja2
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from bookkit.runs.cache import executed

Settings = dict[str, object]


class SlideError(SphinxError):
    category = "A slide could not be filled in"


class Results:
    """The runs of values.py, of figures.py and of the chapters that the decks use."""

    def __init__(self, folder: Path) -> None:
        decks = "".join(path.read_text("utf-8") for path in folder.rglob("*.md"))
        used = set(re.findall(r"""(?:figure|quoted)\(["']([\w-]+)""", decks))
        chapters = [
            path
            for path in sorted(folder.parent.glob("*.ipynb"))
            if used & {path.stem, *map(_figure_name, _cells(path))}
        ]
        values, figures, *runs = executed(
            [folder / "values.py", folder / "figures.py", *chapters]
        )
        self.values, self._drawn = _published(values), _published(figures)
        self._chapters = {p.stem: run for p, run in zip(chapters, runs, strict=True)}
        self._cells = {_figure_name(cell): cell for run in runs for cell in run.cells}

    def figure(
        self, name: str, start: Settings | None = None, printed: Settings | None = None
    ) -> str:
        """Return a figure of figures.py, or else a chapter's figure or explorer.

        `start` gives an explorer's first settings, by the labels of its controls, and
        `printed` those that it has on paper.
        """
        if name in self._drawn:
            drawn = self._drawn[name]
            content = drawn.get("html") or _image("image/svg+xml", **drawn)
        elif name in self._cells:
            content = _picture(self._cells[name])
        else:
            raise ValueError(f"neither figures.py nor a chapter has a figure {name!r}")
        settings = "".join(
            f' data-{when}="{escape(json.dumps(values))}"'
            for when, values in (("start", start), ("printed", printed))
            if values
        )
        return (
            f'<figure data-name="{name}"{settings} data-prevent-swipe>'
            f"{' '.join(content.splitlines())}</figure>"
        )

    def quoted(self, chapter: str, phrase: str) -> str:
        """Return what stands for the {} of a phrase in a chapter's code or output."""
        if chapter not in self._chapters:
            raise ValueError(f"there is no chapter {chapter!r}")
        pattern = re.escape(phrase).replace(r"\{\}", r"(\d+(?:[.,] ?\d+)*)")
        for cell in self._chapters[chapter].cells:
            if cell.cell_type == "code":
                texts = [output.get("text", "") for output in cell.outputs]
                if found := re.search(pattern, "\n".join([*texts, cell.source])):
                    return found[1]
        raise ValueError(f"the chapter {chapter!r} does not say {phrase!r}")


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


def _cells(path: Path) -> Any:
    return json.loads(path.read_bytes())["cells"]


def _figure_name(cell: dict[str, Any]) -> Any:
    return cell["metadata"].get("mystnb", {}).get("figure", {}).get("name")


def _published(script: NotebookNode) -> Any:
    outputs = script.cells[0].outputs
    for output in outputs:
        if output.get("name") == "stderr":
            raise SlideError(output.text)
    return outputs[-1].data["application/json"]


def _picture(cell: NotebookNode) -> str:
    for output in cell.outputs:
        if png := output.get("data", {}).get("image/png"):
            still = _image("image/png", png, cell.metadata.mystnb.image.alt)
            return str(output.data.get("text/html", still))
    raise ValueError(f"the cell of {_figure_name(cell)!r} draws no picture")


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
        results = Results(Path(app.srcdir))
        templates.globals |= results.values
        templates.globals |= {"figure": results.figure, "quoted": results.quoted}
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
