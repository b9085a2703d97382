"""List all that has a number, ours or the paper's, for static/search.js."""

import re
from collections.abc import Iterator, Mapping
from typing import TypedDict

from bs4 import Tag

from bookkit.site.previews import destination

NUMBER = re.compile(r"\d+(?:\.\d+)*")


class Place(TypedDict):
    label: str  # "Exercise 8.6", "Equation (3)", "The paper's Figure 6"
    page: str
    anchor: str


def numbered_places(articles: Mapping[str, Tag]) -> Iterator[Place]:
    for page, article in articles.items():
        yield from _the_papers(page, article)
        for number in article.select(".section-number, .caption-number, .eqno"):
            if (owner := number.find_parent(id=True)) is None:
                continue
            kinds = {"section-number": "Chapter ", "eqno": "Equation "}
            label = kinds.get(number["class"][0], "") + number.text.strip(" .#")
            yield Place(label=label, page=page, anchor=str(owner["id"]))


def _the_papers(page: str, article: Tag) -> Iterator[Place]:
    """Read the map of the paper: tables with a column "Paper" and a column "Ours"."""
    for table in article.find_all("table"):
        heads = [head.text.strip() for head in table.select("thead tr > *")]
        if not {"Paper", "Ours"} <= set(heads):
            continue
        for row in table.select("tbody tr"):
            cells = dict(zip(heads, row.find_all("td"), strict=True))
            theirs = cells["Paper"].text
            kind = {"(": "Equation", "F": "Figure", "S": "Section"}.get(theirs[:1])
            link = cells["Ours"].find("a") or row.find("a")
            if kind and link:
                there, anchor = destination(page, link)
                for number in NUMBER.findall(theirs):
                    shown = f"({number})" if kind == "Equation" else number
                    label = f"The paper's {kind} {shown}"
                    yield Place(label=label, page=there, anchor=anchor)
