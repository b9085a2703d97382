"""The Sphinx extension that fits the theme to this book and adds the downloads."""

import gc
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

from class_pack import write_class_pack
from plain_notebooks import Book


def state_versions(_: Sphinx, config: Config) -> None:
    """Say what made the numbers, in the site's footer and on the PDF's title page."""
    config.version = version("asrs")  # a page gets it with {sub-ref}`version`
    sentence = (
        f"Computed with asrs {config.version}, Python {platform.python_version()}, "
        f"NumPy {version('numpy')} and SciPy {version('scipy')}."
    )
    config.html_theme_options["extra_footer"] = f"<p>{sentence}</p>"
    config.latex_elements["maketitle"] = (
        rf"\authoraddress{{\normalfont\small {sentence}}}\sphinxmaketitle"
    )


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


def mend_for_print(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Mend what the exercise and proof extensions get wrong in LaTeX."""
    if app.builder.format != "latex":
        return
    for reference in list(doctree.findall(addnodes.number_reference)):
        if reference.astext().startswith("Exercise"):  # LaTeX has no such number
            reference.replace_self(nodes.Text(reference.astext()))
    for part in [
        *doctree.findall(nodes.section),
        *doctree.findall(addnodes.start_of_file),
    ]:
        if title := app.env.titles.get(part.get("docname")):
            # A theorem finds its number through an ancestor with exactly this name.
            part["names"].append(title.astext().lower())
    for box in list(doctree.findall(nodes.admonition)):
        if "proof" in box["classes"]:  # a box with no title would print an empty bar
            box.parent.replace(box, [*box.children, nodes.paragraph(text="∎")])


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Put plain, executed notebooks behind the download buttons, and pack them."""
    if error or app.builder.format != "html":
        return
    book, site = Book(Path(app.srcdir)), Path(app.outdir)
    book.run(book.pages)
    for page in book.pages:
        plain = book.plain(page, outputs=True)
        nbformat.write(plain, site / "_sources" / f"{page}.ipynb")
    write_class_pack(book, site / "class-pack.zip")


def setup(app: Sphinx) -> dict[str, bool]:
    gc.set_threshold(100_000)  # Sphinx loads a whole page for each numbered reference
    app.connect("config-inited", state_versions)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("doctree-resolved", bind_punctuation)
    app.connect("doctree-resolved", mend_for_print)
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
