"""Rerun notebooks and store the text of their outputs, which nbval compares.

Usage: python tools/refresh.py [NOTEBOOK ...]    (default: every chapter)
"""

import base64
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from bookkit.runs.cache import NotebookFailed, executed

ROOT = Path(__file__).parents[1]
STORED = ("text/plain", "text/markdown")  # pictures and widgets differ on every run


def store(notebook: NotebookNode, path: Path) -> None:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "data" not in output:
                continue
            if "readme-picture" in cell.metadata.get("tags", []):
                picture = base64.b64decode(output.data["image/png"])
                (ROOT / "book" / "figure-6.png").write_bytes(picture)
            output.data = {k: v for k, v in output.data.items() if k in STORED}
            output.metadata = {}
    nbformat.write(notebook, path)


def main() -> None:
    paths = [Path(name).resolve() for name in sys.argv[1:]]
    paths = paths or sorted(ROOT.glob("book/*.ipynb"))
    try:
        notebooks = executed(paths, rerun=True)
    except (NotebookFailed, FileNotFoundError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Stopped. No notebook was changed.")
    for notebook, path in zip(notebooks, paths, strict=True):
        store(notebook, path)


if __name__ == "__main__":
    main()
