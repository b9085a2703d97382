"""Link each chapter, and each exercise that needs code, to its notebook in run/."""

from functools import cache
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from plain_notebooks import Book


def setup(app: Sphinx) -> dict[str, bool]:
    @cache
    def read_book() -> Book:
        return Book(Path(app.srcdir))

    def add_links(_: Sphinx, doctree: nodes.document, page: str) -> None:
        if app.builder.format != "html" or page not in read_book().chapters:
            return
        book, root = read_book(), "../" * page.count("/")

        def link(text: str, folder: str, query: str = "") -> str:
            path = f"{folder}/{book.file_name(page)}"
            address = f"{root}run/notebooks/index.html?path={path}{query}"
            return f'<a href="{escape(address)}">{text}</a>'

        links = (
            link("Run this chapter", "exercises"),
            link("with solutions", "solutions"),
        )
        title = next(doctree.findall(nodes.title))
        title.parent.insert(
            title.parent.index(title) + 1,
            _paragraph(
                "run-chapter", "{} in your browser, or run it {}.".format(*links)
            ),
        )
        for box in list(doctree.findall(nodes.Element)):
            if box.get("type") == "exercise" and "code" in box["classes"]:
                number = book.names[box["label"]].split()[-1]
                text = f"Open Exercise {number} in its notebook"
                box += _paragraph(
                    "run-exercise", link(text, "exercises", f"&exercise={number}")
                )

    app.connect("doctree-resolved", add_links)
    app.add_css_file("run-links.css")
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _paragraph(kind: str, html: str) -> nodes.raw:
    return nodes.raw("", f'<p class="{kind}">{html}</p>\n', format="html")
