"""Write what a page's scripts look up: previews for a chapter, numbers for search.

Both are read from the finished pages, where all is numbered and every link resolved.
They are written as scripts, since a page opened from disk may not fetch anything else.
"""

import json
from pathlib import Path

from bs4 import BeautifulSoup
from bs4.filter import SoupStrainer
from sphinx.application import Sphinx

from bookkit.site.numbers import numbered_places
from bookkit.site.previews import previews_for


def add_scripts(app: Sphinx, page: str, *_: object) -> None:
    if page == "search" or page in app.env.found_docs:
        for script in (
            f"look-ups/{page}.js",
            "search.js" if page == "search" else "previews.js",
        ):
            app.add_js_file(script, loading_method="defer")


def write_look_ups(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    site, only = Path(app.outdir), SoupStrainer("article")
    articles = {
        page: BeautifulSoup(path.read_text("utf-8"), "html.parser", parse_only=only)
        for page in sorted(app.env.found_docs)
        if (path := site / f"{page}.html").exists()
    }
    for page, previews in previews_for(articles).items():
        _write(site, page, "linkPreviews", previews)
    _write(site, "search", "numberedPlaces", list(numbered_places(articles)))


def _write(site: Path, page: str, name: str, value: object) -> None:
    path = site / "_static" / "look-ups" / f"{page}.js"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"window.{name} = {json.dumps(value)};\n", encoding="utf-8")
