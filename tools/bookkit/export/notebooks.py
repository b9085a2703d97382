"""Turn the MyST chapters into notebooks that plain JupyterLab shows properly."""

from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from bookkit.chapters.questions import TITLES, in_reading_order, kind_of, question_in
from bookkit.chapters.stored import STAMP
from bookkit.export.markdown import Converter
from bookkit.runs import cache

NEEDS_ASRS = (
    "*To run this notebook you need the `asrs` package, which comes in the class pack "
    "on the book's front page.*"
)
FOLDERS = {"exercises": False, "solutions": True}  # and whether each has the solutions
PLOTS = "Show the plotting code"
GAPS = "# Run the cells above first. Then replace each ... that has a comment after it."
FOLDED = {"jupyter": {"source_hidden": True}}


class Book:
    """`pages` lists all of the notebooks, and `chapters` the numbered ones."""

    def __init__(self, root: Path) -> None:
        self.root = root
        toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
        listed = {toc["root"]: False} | {
            entry["file"]: bool(part.get("numbered"))
            for part in toc["parts"]
            for entry in part["chapters"]
        }
        self.pages: list[str] = [p for p in listed if self._path(p).exists()]
        self.chapters = [page for page in self.pages if listed[page]]
        self._executed: dict[str, NotebookNode] = {}
        self._converter = Converter(root / "book" / "references.bib")
        self.names = self._converter.names
        for page in listed:
            if page in self.pages:
                cells = self.read(page).cells
                self._converter.learn_numbers(self.number(page), cells)
                text = "\n".join(c.source for c in cells if c.cell_type == "markdown")
            else:
                text = (root / f"{page}.md").read_text(encoding="utf-8")
            self._converter.learn_headings(page, text)

    def read(self, page: str) -> NotebookNode:
        notebook: NotebookNode = nbformat.read(self._path(page), 4)
        return notebook

    def number(self, page: str) -> int | None:
        return self.chapters.index(page) + 1 if page in self.chapters else None

    def file_name(self, page: str) -> str:
        is_early = self.pages.index(page) < self.pages.index(self.chapters[0])
        prefix = "00" if is_early else self.number(page) or "appendix"
        return f"{prefix:0>2}-{Path(page).name}.ipynb"

    def run(self, pages: Sequence[str]) -> None:
        """Get these pages' outputs, running side by side those with no valid run."""
        if wanted := [page for page in pages if page not in self._executed]:
            notebooks = cache.executed([self._path(page) for page in wanted])
            self._executed.update(zip(wanted, notebooks, strict=True))

    def plain(
        self,
        page: str,
        *,
        solutions: bool = True,
        outputs: bool = False,
        has_asrs: bool = False,
    ) -> NotebookNode:
        self.run([page])  # even without outputs, the questions come from a run
        notebook = deepcopy(self._executed[page])
        notebook.metadata.pop(STAMP, None)
        cells, prose, in_solution, starter = [], "", False, None
        for cell in in_reading_order(notebook.cells):
            if "starter" in cell.metadata.get("tags", []):
                starter = new_code_cell(
                    f"{GAPS}\n{cell.source}", metadata={"tags": ["starter"]}
                )
                continue
            if "{solution-start}" in cell.source:
                in_solution = True
            is_kept = solutions or not in_solution
            if "{solution-end}" in cell.source:
                in_solution = False
            if is_kept and cell.cell_type == "code":
                cells += self._code_cells(cell, outputs)
            elif is_kept and (text := self._converter.markdown(cell.source)):
                prose += cell.source
                cells.append(new_markdown_cell(text))
            if not is_kept and "{solution-start}" in cell.source:
                answer, starter = starter or new_code_cell("# Your answer"), None
                cells.insert(_before_checks(cells), answer)
        title, _, rest = cells[0].source.partition("\n")
        if number := self.number(page):
            title = title.replace("# ", f"# {number}. ", 1)
        cells[0].source = title + f"\n\n{NEEDS_ASRS}" * (not has_asrs) + f"\n{rest}"
        if references := self._converter.references(prose):
            cells.append(new_markdown_cell(references))
        for position, cell in enumerate(cells):
            cell.id = f"cell-{position}"
        notebook.cells = cells
        return notebook

    def _path(self, page: str) -> Path:
        return self.root / f"{page}.ipynb"

    def _code_cells(self, cell: NotebookNode, outputs: bool) -> list[NotebookNode]:
        plain = _sealed(cell) if kind_of(cell) else new_code_cell(cell.source)
        tags = cell.metadata.get("tags", [])
        if "hide-input" in tags and not plain.source.startswith("#"):
            # A folded cell shows its first line.
            prompt = cell.metadata.get("mystnb", {}).get("code_prompt_show", PLOTS)
            plain.source = f"# {prompt}: click here.\n{plain.source}"
        if {"hide-input", "verify"} & set(tags):
            plain.metadata.update(FOLDED)
        if outputs:
            plain.outputs = [_portable(output) for output in cell.outputs]
            plain.execution_count = cell.execution_count
        figure = cell.metadata.get("mystnb", {}).get("figure")
        if not figure:
            return [plain]
        caption = f"**{self.names[figure['name']]}.** {figure['caption']}"
        return [plain, new_markdown_cell(self._converter.markdown(caption))]


def _sealed(cell: NotebookNode) -> NotebookNode:
    """Return a folded cell that asks the same question and needs no other cell."""
    kind, seal = str(kind_of(cell)), question_in(cell).seal
    plain: NotebookNode = new_code_cell(
        f"# {TITLES[kind]}: run this cell.\n"
        f'from asrs import practice\npractice.sealed("{seal}")',
        metadata={"tags": [kind], **FOLDED},
    )
    return plain


def _before_checks(cells: list[NotebookNode]) -> int:
    position = len(cells)
    while kind_of(cells[position - 1]) == "check":
        position -= 1
    return position


def _portable(output: NotebookNode) -> NotebookNode:
    """Drop what needs a kernel or the site's scripts."""
    if data := output.get("data"):
        data.pop("application/vnd.jupyter.widget-view+json", None)
        if "image/png" in data:
            data.pop("text/html", None)
        output.metadata = {k: v for k, v in output.metadata.items() if k in data}
    return output
