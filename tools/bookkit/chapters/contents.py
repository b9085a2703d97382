"""The book's pages, in the order of _toc.yml."""

from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from bookkit.chapters.chapter import Chapter, ChapterError


class Contents:
    """`listed` has every page, `pages` the notebooks, `chapters` the numbered ones."""

    def __init__(self, root: Path) -> None:
        self.root = root
        toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
        is_numbered = {toc["root"]: False} | {
            entry["file"].removesuffix(".ipynb"): bool(part.get("numbered"))
            for part in toc["parts"]
            for entry in part["chapters"]
        }
        self.listed: list[str] = list(is_numbered)
        self.pages = [page for page in self.listed if self.path(page).exists()]
        self._numbered = [page for page in self.listed if is_numbered[page]]
        self.chapters = [page for page in self.pages if is_numbered[page]]
        self._described: dict[str, Chapter] = {}

    def path(self, page: str) -> Path:
        return self.root / f"{page}.ipynb"

    def number(self, page: str) -> int | None:
        return self._numbered.index(page) + 1 if page in self._numbered else None

    def read(self, page: str) -> NotebookNode:
        try:
            notebook: NotebookNode = nbformat.read(self.path(page), 4)
        except ValueError as error:
            cure = "Restore it, or mend its JSON"
            raise ChapterError(
                f"{page}.ipynb cannot be read. {cure}: {error}"
            ) from None
        return notebook

    def describe(self, page: str) -> Chapter:
        """Return a page's description. A Markdown page counts as a single cell."""
        if page not in self._described:
            if page in self.pages:
                cells, name = self.read(page).cells, f"{page}.ipynb"
            elif (path := self.root / (name := f"{page}.md")).exists():
                text = path.read_text(encoding="utf-8")
                cell = {"cell_type": "markdown", "source": text, "metadata": {}}
                cells = [nbformat.from_dict(cell)]
            else:
                raise ChapterError(
                    f"_toc.yml lists {page}, which is neither a notebook nor a "
                    "Markdown file. Add the file, or correct its name."
                )
            self._described[page] = Chapter(cells, name)
        return self._described[page]
