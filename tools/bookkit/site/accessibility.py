"""Mend the markup of the theme and of other extensions, for readers who listen."""

import re
from collections import Counter
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx


def number_repeated_ids(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Every exercise, solution and proof comes with the same id. The first keeps it."""
    if app.builder.format != "html":
        return
    seen = Counter[str]()
    for node in doctree.findall(nodes.Element):
        for position, name in enumerate(node["ids"]):
            if name == "proof" or name.endswith("-content"):
                seen[name] += 1
                if seen[name] > 1:
                    node["ids"][position] = f"{name}-{seen[name]}"


def mend_roles(
    _: Sphinx, __: str, ___: str, context: dict[str, Any], ____: Any
) -> None:
    """Make references items of their list, and a table's blank corner no heading."""
    if "body" in context:
        old, new = ' role="doc-biblioentry">', ' role="listitem">'
        body = context["body"].replace(old, new)
        context["body"] = re.sub(r"<th\b([^>]*)><p></p></th>", r"<td\1></td>", body)
