"""Markup for slides: pauses, lists and tables in steps, and notes with timings."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx_revealjs._ext.notes import revealjs_notes  # type: ignore[import-untyped]
from sphinx_revealjs.nodes import revealjs_section  # type: ignore[import-untyped]


class Notes(SphinxDirective):
    """The speaker's notes, in plain text, headed by the slide's minutes.

    After the minutes, "optional" leaves the slide out of the 50-minute route, and
    "extra" leaves it out of the 60-minute route too.
    """

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        heading = re.fullmatch(
            r"(\d+)(?: (optional|extra))?", self.arguments[0].strip()
        )
        if not heading:
            wanted = 'whole minutes, and then "optional", "extra" or nothing'
            raise self.error(f"notes need {wanted}, not {self.arguments[0]!r}")
        slide = revealjs_section(**{"data-timing": 60 * int(heading[1])})
        if heading[2]:
            slide["data-optional"] = heading[2]
        return [slide, revealjs_notes("", nodes.Text(" ".join(self.content)))]


def add_steps(_: Sphinx, doctree: nodes.document) -> None:
    """Hold back what follows a line ". . .", and the items of a {.steps} block."""
    for pause in reversed(list(doctree.findall(nodes.paragraph))):
        if pause.rawsource.strip() != ". . .":
            continue
        step = nodes.container(classes=["fragment"])
        for following in pause.parent[pause.parent.index(pause) + 1 :]:
            is_content = isinstance(following, nodes.Body | nodes.table)
            if not is_content or _has_class(following, "fragment"):
                break
            pause.parent.remove(following)
            step += following
        pause.replace_self(step)
    for block in doctree.findall(nodes.Element):
        if _has_class(block, "steps"):
            for item in block.next_node(nodes.tbody) or block:
                if isinstance(item, nodes.Element):
                    item["classes"].append("fragment")


def _has_class(node: nodes.Node, name: str) -> bool:
    return isinstance(node, nodes.Element) and name in node["classes"]


def setup(app: Sphinx) -> None:
    app.add_directive("notes", Notes)
    app.connect("doctree-read", add_steps)
