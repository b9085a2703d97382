"""Work out the numbers and titles by which the site calls things."""

from collections import Counter
from pathlib import Path

from bookkit.chapters.chapter import Cell, Chapter
from bookkit.chapters.myst import Block


class Names:
    """Knows each label's `numbers` and `titles`, once shown the pages in order."""

    def __init__(self) -> None:
        self.numbers: dict[str, str] = {}
        self.titles: dict[str, str] = {}  # also of each page, under NAME.html
        self._unnumbered: Counter[str] = Counter()  # one count runs through such pages

    def learn(self, page: str, number: int | None, chapter: Chapter) -> None:
        counts = Counter[str]() if number else self._unnumbered
        counts["equation"] = 0

        def count(key: str, kind: str) -> None:
            counts[kind] += 1
            place = f"{number}.{counts[kind]}" if number else counts[kind]
            is_equation = kind == "equation"
            name = f"({counts[kind]})" if is_equation else f"{kind.title()} {place}"
            self.numbers[key] = name

        targets: list[str] = []
        for cell in chapter.cells:
            if cell.figure.get("caption"):
                count(figure_key(cell), "figure")
            for block in cell.blocks:
                if block.kind == "target":
                    targets.append(block.label)
                    continue
                if kind := _counted_as(block):
                    count(key_of(block, page), kind)
                if block.title and not kind:
                    self.titles |= dict.fromkeys([*targets, block.label], block.title)
                if block.marker == "#" and number:
                    self.numbers |= dict.fromkeys(targets, f"Section {number}")
                targets = []
        if chapter.sections:
            self.titles[f"{Path(page).name}.html"] = chapter.sections[0].title


def figure_key(cell: Cell) -> str:
    return str(cell.figure.get("name") or f"{cell.chapter} {cell.number}")


def key_of(block: Block, page: str) -> str:
    """Return a block's label, or a stand-in, since it is numbered even without one."""
    return block.label or f"{page} {block}"


def _counted_as(block: Block) -> str | None:
    if "nonumber" in block.options or block.kind == "prf:proof":
        return None
    if block.kind in ("$$", "math") and block.label:
        return "equation"
    if block.kind.endswith("table") and block.title:
        return "table"
    if block.kind == "figure" and block.body:
        return "figure"
    if block.kind == "exercise" or block.kind.startswith("prf:"):
        return block.kind.removeprefix("prf:")
    return None
