"""Refresh chapters whose code has changed, and apply the book's rules to them.

Usage: python tools/check.py [CHAPTER ...]    (default: every notebook)
"""

import sys
from pathlib import Path

from bookkit.chapters.chapter import ChapterError
from bookkit.chapters.rules import complaints
from bookkit.chapters.stored import is_current
from bookkit.export.notebooks import Book
from refresh import ROOT, refresh


def page_named(name: str, book: Book) -> str:
    """Take "recursion", "book/recursion.ipynb" or "8"."""
    for page in book.pages:
        if Path(name).stem in (Path(page).name, str(book.number(page))):
            return page
    names = ", ".join(Path(page).name for page in book.pages)
    sys.exit(
        f"_toc.yml lists no notebook {name}. Add it there, or choose from: {names}."
    )


def main(names: list[str]) -> None:
    book = Book(ROOT)
    pages = [page_named(name, book) for name in names] or book.pages
    if changed := [page for page in pages if not is_current(book.read(page))]:
        refresh([book.path(page) for page in changed], rerun=False)
        book = Book(ROOT)  # with the new outputs
    found = [complaint for page in pages for complaint in complaints(book, page)]
    for page in pages:
        for cell in book.describe(page).cells:
            try:
                book.markdown(page, cell)  # finds unknown labels, sources and pictures
            except ChapterError as error:
                found.append(str(error))
    if found:
        sys.exit("\n\n".join(found))
    print(f"All is well in {', '.join(Path(page).name for page in pages)}.")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except ChapterError as error:
        sys.exit(str(error))
