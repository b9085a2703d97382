"""Link each page that runs, and each exercise that needs code, to its notebook."""

from functools import cache
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from bookkit.export.notebooks import Book


@cache
def _read_book(app: Sphinx) -> Book:
    return Book(Path(app.srcdir))


def add_links(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html" or not app.config.browser_notebooks:
        return
    if page not in _read_book(app).pages[1:]:  # all but the front page
        return
    book, root = _read_book(app), "../" * page.count("/")

    def link(text: str, folder: str, query: str = "") -> str:
        path = f"{folder}/{book.file_name(page)}"
        address = f"{root}run/notebooks/index.html?path={path}{query}"
        return f'<a href="{escape(address)}">{text}</a>'

    exercises = book.describe(page).exercises
    what = "chapter" if page in book.chapters else "page"
    offer = f"{link(f'Run this {what}', 'exercises')} in your browser"
    if exercises:
        offer += f", or run it {link('with solutions', 'solutions')}"
    title = next(doctree.findall(nodes.title))
    title.parent.insert(
        title.parent.index(title) + 1, _paragraph("run-chapter", f"{offer}.")
    )
    coded = {exercise.label for exercise in exercises if "code" in exercise.classes}
    for box in list(doctree.findall(nodes.Element)):
        if box.get("type") == "exercise" and box["label"] in coded:
            number = book.names[box["label"]].split()[-1]
            text = f"Open Exercise {number} in its notebook"
            box += _paragraph(
                "run-exercise", link(text, "exercises", f"&exercise={number}")
            )


def _paragraph(kind: str, html: str) -> nodes.raw:
    return nodes.raw("", f'<p class="{kind}">{html}</p>\n', format="html")
