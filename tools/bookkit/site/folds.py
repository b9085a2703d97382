"""Mark each exercise's kind, and fold housekeeping and side trips out of the way."""

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from bookkit.chapters.chapter import exercise_marks


class SideTripEdge(nodes.General, nodes.Element):
    """Where a side trip starts, with its `title`, or ends, with none."""


class SideTrip(SphinxDirective):
    optional_arguments, final_argument_whitespace = 1, True

    def run(self) -> list[nodes.Node]:
        edge = SideTripEdge(starts=self.name == "side-trip")
        edge += self.parse_inline(" ".join(["Side trip:", *self.arguments]))[0]
        self.set_source_info(edge)
        return [edge]


def prepare_cells(app: Sphinx, page: str, source: list[str]) -> None:
    """Leave starter code to the notebooks, and keep a check's code out of print."""
    if not str(app.env.doc2path(page)).endswith(".ipynb"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if "starter" in tags:
            tags.append("remove-cell")
        if "verify" in tags:
            tags.append("hide-input")
    source[0] = nbformat.writes(notebook)


def mark_housekeeping(app: Sphinx, doctree: nodes.document) -> None:
    """Put such code behind the page's one switch, in place of a bar for each cell."""
    if app.builder.format != "html":
        return
    for cell in list(doctree.findall(nodes.container)):
        if not {"tag_hide-input", "tag_setup"} & set(cell["classes"]):
            continue
        cell.attributes.pop("hide_mode", None)
        cell["classes"].append("housekeeping")
        code, *outputs = cell.children
        if "tag_verify" in cell["classes"] and any(part.children for part in outputs):
            # The text may discuss what a check prints, so that stays, with a name.
            name = code.astext().partition("\n")[0].removeprefix("# ").rstrip(".")
            cell.insert(1, nodes.paragraph(text=f"{name}:", classes=["check-label"]))


def fold_side_trips(_: Sphinx, doctree: nodes.document) -> None:
    edges = list(doctree.findall(SideTripEdge))
    while edges:
        start, end, edges = edges[0], edges[1:2], edges[2:]
        parent = start.parent
        if not start["starts"] or [e.parent for e in end if not e["starts"]] != [
            parent
        ]:
            message = "a side trip needs a start and an end, with no heading between"
            logging.getLogger(__name__).error(message, location=start)
            for edge in [start, *end]:
                edge.parent.remove(edge)
            continue
        first, last = parent.index(start), parent.index(end[0])
        box = nodes.admonition(classes=["side-trip", "dropdown"])
        box += [nodes.title("", "", *start.children), *parent[first + 1 : last]]
        parent[first : last + 1] = [box]


def mark_exercises(_: Sphinx, doctree: nodes.document) -> None:
    for box in list(doctree.findall(nodes.Element)):
        if box.get("type") == "exercise" and (marks := exercise_marks(box["classes"])):
            line = nodes.paragraph(classes=["exercise-marks"])
            box.insert(1, line)
            line += nodes.emphasis(text=marks)


def register(app: Sphinx) -> None:
    app.add_directive("side-trip", SideTrip)
    app.add_directive("side-trip-end", SideTrip)
