"""Fit the theme to this book."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config


def drop_thebe(
    app: Sphinx, page: str, _: str, context: dict[str, Any], __: Any
) -> None:
    """Remove Thebe, which is unused and throws an error on every page."""
    for kind in "script_files", "css_files":
        context[kind] = [
            asset
            for asset in context.get(kind, [])
            if "thebe" not in f"{asset.filename}{asset.attributes}".lower()
        ]


def bind_punctuation(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Keep a full stop or comma on the same line as the formula before it."""
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        parent, position = formula.parent, formula.parent.index(formula)
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,;:?)")):
            bound = nodes.inline(classes=["unbroken"])
            parent[position : position + 2] = [bound, nodes.Text(after[1:])]
            bound += [formula, nodes.Text(after[0])]


def add_static_files(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(Path(__file__).parent / "static"))
    config.templates_path.insert(0, str(Path(__file__).parent / "templates"))
    for script in "explorer.js", "narrow.js", "print.js":
        app.add_js_file(script)
    # After the script that makes the folding buttons, and in this order.
    for script in "folds.js", "hits.js":
        app.add_js_file(script, priority=900)
    for style in "run-links.css", "previews.css", "print.css":
        app.add_css_file(style)
