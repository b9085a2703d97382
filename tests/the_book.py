"""The real book, for the tests that read it. The solver's tests never do."""

import re

from helpers import ROOT

from bookkit.chapters.questions import in_reading_order
from bookkit.export.notebooks import Book

BOOK = Book(ROOT)


def printed(cell):
    """Return a code cell's streams and the text of its displays, in order."""
    parts = []
    for output in cell["outputs"]:
        assert output["output_type"] != "error", "\n".join(output["traceback"])
        assert output.get("name") != "stderr", output["text"]
        data = output.get("data", {})
        parts += output.get("text") or data.get("text/markdown") or data["text/plain"]
    # This stands for a picture, whose size follows the fonts of its Matplotlib.
    return re.sub(r"<Figure size \S+", "<Figure", "".join(parts))


def assert_prints_what_is_stored(cells, page):
    """Compare a notebook with solutions, run elsewhere, with the book's."""
    stored = [
        cell
        for cell in in_reading_order(BOOK.read(page).cells, page)
        if cell.cell_type == "code" and "starter" not in cell.metadata.get("tags", [])
    ]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    pairs = zip(map(printed, code), map(printed, stored), strict=True)
    differences = [
        f"{got}\nand not\n{wanted}" for got, wanted in pairs if got != wanted
    ]
    assert not differences, "\n\n".join(differences)
