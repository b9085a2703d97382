"""Mend what does not survive the way to LaTeX."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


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


def unbox_side_trips(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """In print a box must fit on one page, which a side trip need not."""
    if app.builder.format != "latex":
        return
    for box in list(doctree.findall(nodes.admonition)):
        if "side-trip" in box["classes"]:
            title, *body = box.children
            heading = nodes.rubric("", "", *title.children)
            ruled = nodes.container("", heading, *body, classes=["sidetrip"])
            box.parent.replace(box, ruled)
