"""Turn the MyST chapters into notebooks that plain JupyterLab shows properly."""

from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from bookkit.chapters.chapter import TITLES, Cell, Chapter, ChapterError, kind_of
from bookkit.chapters.contents import Contents
from bookkit.chapters.questions import as_read, question_in
from bookkit.chapters.stored import STAMP
from bookkit.export.citations import Bibliography
from bookkit.export.markdown import Converter
from bookkit.export.names import Names, figure_key
from bookkit.runs import cache

NEEDS_ASRS = (
    "*To run this notebook you need the `asrs` package, which comes in the class pack "
    "on the book's front page.*"
)
FOLDERS = {"exercises": False, "solutions": True}  # and whether each has the solutions
GAPS = "# Run the cells above first. Then replace each ... that has a comment after it."
FOLDED = {"jupyter": {"source_hidden": True}}


class Book(Contents):
    """`names` has what the site calls each label, such as "Exercise 3.1"."""

    def __init__(self, root: Path) -> None:
        super().__init__(root)
        self._executed: dict[str, NotebookNode] = {}
        self._bibliography = Bibliography(root / "book" / "references.bib")
        self._names = Names()
        self.names = self._names.numbers
        for page in self.listed:
            self._names.learn(page, self.number(page), self.describe(page))

    def file_name(self, page: str) -> str:
        is_early = set(self.chapters).isdisjoint(
            self.pages[: self.pages.index(page) + 1]
        )
        prefix = "00" if is_early else self.number(page) or "appendix"
        return f"{prefix:0>2}-{Path(page).name}.ipynb"

    def run(self, pages: Sequence[str]) -> None:
        """Get these pages' outputs, running side by side those with no valid run."""
        if wanted := [page for page in pages if page not in self._executed]:
            notebooks = cache.executed([self.path(page) for page in wanted])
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
        chapter = Chapter(notebook.cells, self.describe(page).name)
        cells, prose, starter = [], [], None
        for cell, node in as_read(chapter):
            if "starter" in cell.tags:
                starter = new_code_cell(
                    f"{GAPS}\n{cell.source}", metadata={"tags": ["starter"]}
                )
            elif solutions or not cell.in_solution:
                if cell.is_code:
                    cells.append(_plain_code(node, outputs))
                if text := self.markdown(page, cell):
                    prose.append(cell.figure.get("caption", cell.prose))
                    cells.append(new_markdown_cell(text))
            elif cell.find("solution-start"):
                answer, starter = starter or new_code_cell("# Your answer"), None
                cells.insert(_before_checks(cells), answer)
        title, _, rest = cells[0].source.partition("\n")
        if number := self.number(page):
            title = title.replace("# ", f"# {number}. ", 1)
        cells[0].source = title + f"\n\n{NEEDS_ASRS}" * (not has_asrs) + f"\n{rest}"
        if references := self._converter(page).references(prose):
            cells.append(new_markdown_cell(references))
        for position, node in enumerate(cells):
            node.id = f"cell-{position}"
        notebook.cells = cells
        return notebook

    def markdown(self, page: str, cell: Cell) -> str:
        """Return a cell's prose, or its figure's caption, as plain Markdown."""
        text = cell.prose
        if caption := cell.figure.get("caption"):
            text = f"**{self.names[figure_key(cell)]}.** {caption}"
        try:
            return self._converter(page).markdown(text)
        except ValueError as error:
            raise ChapterError(cell.says(str(error))) from None

    def _converter(self, page: str) -> Converter:
        code = "".join(cell.source for cell in self.describe(page).code)
        return Converter(self.root, page, code, self._names, self._bibliography)


def _plain_code(cell: NotebookNode, outputs: bool) -> NotebookNode:
    plain = _sealed(cell) if kind_of(cell) else new_code_cell(cell.source)
    tags, settings = cell.metadata.get("tags", []), cell.metadata.get("mystnb", {})
    if "hide-input" in tags and not plain.source.startswith("#"):
        # A folded cell shows its first line.
        prompt = "Show the plotting code" if "image" in settings else "Show the code"
        prompt = settings.get("code_prompt_show", prompt)
        plain.source = f"# {prompt}: click here.\n{plain.source}"
    if {"hide-input", "verify"} & set(tags):
        plain.metadata.update(FOLDED)
    if outputs:
        plain.outputs = [_portable(output) for output in cell.outputs]
        plain.execution_count = cell.execution_count
    return plain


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
    """Drop what needs a kernel or a script, which an untrusted notebook never runs."""
    if data := output.get("data"):
        data.pop("application/vnd.jupyter.widget-view+json", None)
        if "image/png" in data:
            data.pop("text/html", None)
        output.metadata = {k: v for k, v in output.metadata.items() if k in data}
    return output
