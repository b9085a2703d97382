"""Rerun notebooks and store the text of their outputs, which nbval compares.

Usage: python tools/refresh.py [NOTEBOOK ...]    (default: every chapter)
"""

import base64
import sys
from pathlib import Path

import nbformat

from bookkit.chapters.stored import keep_text
from bookkit.runs.cache import NotebookFailed, executed

ROOT = Path(__file__).parents[1]


def refresh(paths: list[Path], rerun: bool) -> None:
    try:
        notebooks = executed(paths, rerun)
    except (NotebookFailed, FileNotFoundError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Stopped. No notebook was changed.")
    for notebook, path in zip(notebooks, paths, strict=True):
        for cell in notebook.cells:
            if "readme-picture" in cell.metadata.get("tags", []):
                picture = base64.b64decode(cell.outputs[-1].data["image/png"])
                (ROOT / "book" / "figure-6.png").write_bytes(picture)
        keep_text(notebook)
        nbformat.write(notebook, path)


if __name__ == "__main__":
    named = [Path(name).resolve() for name in sys.argv[1:]]
    refresh(named or sorted(ROOT.glob("book/*.ipynb")), rerun=True)
