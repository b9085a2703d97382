"""Cut out what each link leads to, for static/previews.js to show beside the link."""

from collections.abc import Mapping
from copy import copy
from urllib.parse import urljoin

from bs4 import Tag

PREVIEWED = "div.math, .proof, .exercise, figure, table, .citation, .glossary > dt"
LEFT_OUT = "script, style, .headerlink, .run-exercise, .citation > .label"


def destination(page: str, link: Tag) -> tuple[str, str]:
    """Return the page and the id to which a link on `page` leads."""
    path, _, anchor = urljoin(f"{page}.html", str(link["href"])).partition("#")
    return path.removesuffix(".html"), anchor


def previews_for(articles: Mapping[str, Tag]) -> dict[str, dict[str, str]]:
    """Map each page, and then the address of each of its links, to some HTML."""
    targets = {
        (page, target["id"]): target
        for page, article in articles.items()
        for target in article.find_all(id=True)
        if target.css.match(PREVIEWED)
    }
    return {
        page: {
            str(link["href"]): _excerpt(target)
            for link in article.find_all("a", class_="internal")
            if (target := targets.get(destination(page, link)))
        }
        for page, article in articles.items()
    }


def _excerpt(target: Tag) -> str:
    parts: list[Tag | None] = [target]
    if target.name == "dt":
        parts.append(target.find_next_sibling("dd"))
    elif target.name == "figure":  # without the controls of a live one
        parts = [target.find("img"), target.find("figcaption")]
    box = Tag(name={"dt": "dl", "figure": "figure"}.get(target.name, "div"))
    box.extend([copy(part) for part in parts if part])
    for unwanted in box.select(LEFT_OUT):
        unwanted.extract()
    for named in box.find_all(id=True):
        del named["id"]
    return str(box)
