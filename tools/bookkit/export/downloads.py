"""Put the plain notebooks and the class pack in the site."""

from pathlib import Path

import nbformat
from sphinx.application import Sphinx

from bookkit.export.class_pack import write_class_pack
from bookkit.export.notebooks import Book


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
