"""Small tools that the tests share."""

import re
import subprocess
from pathlib import Path

import numpy as np

import asrs
from plain_notebooks import Book
from practice_cells import in_reading_order

ROOT = Path(__file__).parents[1]
BOOK = Book(ROOT)


def warehouse(r, q, delivery_rate=None, demand_rate=1, lead_time=None):
    return asrs.Warehouse(
        reorder_point=r,
        order_quantity=q,
        delivery_rate=delivery_rate,
        demand_rate=demand_rate,
        lead_time=lead_time,
    )


def assert_close(actual, expected, tolerance=1e-10):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


def run(*command, fails=False, **options):
    """Run a command, check how it ended, and return all that it printed."""
    done = subprocess.run(
        [str(part) for part in command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert bool(done.returncode) == fails, done.stdout[-4000:]
    return done.stdout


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
        for cell in in_reading_order(BOOK.read(page).cells)
        if cell.cell_type == "code" and "starter" not in cell.metadata.get("tags", [])
    ]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    pairs = zip(map(printed, code), map(printed, stored), strict=True)
    differences = [
        f"{got}\nand not\n{wanted}" for got, wanted in pairs if got != wanted
    ]
    assert not differences, "\n\n".join(differences)
