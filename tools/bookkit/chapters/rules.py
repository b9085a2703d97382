"""The book's rules. Each yields sentences that name the cell and the cure."""

import re
from collections import Counter
from collections.abc import Iterator
from secrets import token_hex
from symtable import SymbolTable, symtable

from bookkit.chapters.chapter import Cell, Chapter, ChapterError, question_id
from bookkit.chapters.contents import Contents
from bookkit.chapters.myst import roles
from bookkit.chapters.numbers import fractions_come_from_cells, numbers_come_from_cells
from bookkit.chapters.questions import checks_before_solutions
from bookkit.chapters.released import released_numbers_and_ids_stay
from bookkit.chapters.stored import TEXT

CLOSING = ["Recap", "Further reading", "Exercises"]
_DRAWS = re.compile(r"plt\.show|explorers\.\w+\(|^draw\(", re.MULTILINE)
_BARRED = {
    r"timeit|perf_counter|process_time|%time": "a reader's machine is not ours, so "
    "count operations and read no clock.",
    r"sys\.path": "a download runs far from this checkout, so leave sys.path alone.",
    r"nbval|NBVAL": "every output is compared, so remove the mark for nbval and "
    "print rounded values.",
}


def complaints(book: Contents, page: str) -> list[str]:
    """Apply to a notebook all the rules that fit it."""
    chapter = book.describe(page)
    rules = [*FOR_NOTEBOOKS, *FOR_CHAPTERS * (page in book.chapters)]
    if page != book.pages[0]:  # the front page's picture has no number
        rules.append(figures_have_captions)
    found = [complaint for rule in rules for complaint in rule(chapter)]
    found += questions_have_their_own_ids(book, chapter)
    found += labels_are_unique(book, chapter)
    found += released_numbers_and_ids_stay(book, page)
    return found


def a_title_comes_first(chapter: Chapter) -> Iterator[str]:
    for cell in chapter.cells[:1]:
        shown = [block.marker for block in cell.blocks if block.kind != "target"]
        if shown[:1] != ["#"]:
            yield cell.says("start with a Markdown cell that opens with `# The title`.")


def options_can_be_read(chapter: Chapter) -> Iterator[str]:
    for cell in chapter.cells:
        for kind in [block.kind for block in cell.blocks if block.is_garbled]:
            yield cell.says(
                f"the options of {{{kind}}} cannot be read. Write each as "
                "`:name: value`, and leave a blank line after them."
            )


def outputs_are_stored_as_text(chapter: Chapter) -> Iterator[str]:
    for count, cell in enumerate(chapter.code, start=1):
        outputs = cell.node.outputs
        kinds = {kind for output in outputs for kind in output.get("data", {})}
        if cell.node.execution_count != count or not kinds <= set(TEXT):
            yield cell.says("its stored output is not the book's own. Run make check.")
            return
        if any(output.get("name") == "stderr" for output in outputs):
            yield cell.says("it prints a warning. Remove the cause.")


def code_runs_anywhere(chapter: Chapter) -> Iterator[str]:
    for cell in chapter.code:
        for pattern, complaint in _BARRED.items():
            if re.search(pattern, f"{cell.source}{cell.node.metadata}"):
                yield cell.says(complaint)


def figures_have_alt_text(chapter: Chapter) -> Iterator[str]:
    for cell in chapter.code:
        image = cell.node.metadata.get("mystnb", {}).get("image", {})
        if _DRAWS.search(cell.source) and len(image.get("alt", "")) <= 40:
            yield cell.says(
                "its figure needs alt text. Describe it, in more than 40 characters, "
                "under mystnb > image > alt in the cell's metadata."
            )


def figures_have_captions(chapter: Chapter) -> Iterator[str]:
    for cell in chapter.code:
        for key in "caption", "name":
            if _DRAWS.search(cell.source) and not cell.figure.get(key):
                yield cell.says(
                    f"its figure needs a {key}. Put one under mystnb > figure > {key} "
                    "in the cell's metadata."
                )


def folds_are_whole(chapter: Chapter) -> Iterator[str]:
    for name, folds in chapter.folds.items():
        end, last_cells = f"{name}-end", [fold[-1] for fold in folds]
        for fold in folds:
            if not fold[-1].find(end) or fold[0].find(end):
                yield fold[0].says(f"close this with {{{end}}}, in a cell of its own.")
        for cell in chapter.cells:
            if cell.find(end) and cell not in last_cells:
                yield cell.says(f"no {name} is open here. Start one, or remove this.")
            elif cell.find(end) and cell.blocks[-1].kind != end:
                yield cell.says(f"move what follows {{{end}}} to a new cell.")
    for cell in chapter.code:
        if "verify" in cell.tags and not cell.source.startswith("# Check "):
            yield cell.says("a `verify` cell needs a title. Start with `# Check ...`.")
        if "setup" in cell.tags and cell.node.outputs:
            yield cell.says("the site hides a `setup` cell, so print in another one.")


def questions_are_tagged(chapter: Chapter) -> Iterator[str]:
    for cell in chapter.code:
        asks = re.search(r"practice\.(number|choice)\(", cell.source)
        if asks and not cell.kind:
            yield cell.says("tag this `question`, or `check` if it follows a solution.")
        if cell.kind and not asks:
            yield cell.says(
                f"a `{cell.kind}` cell asks something. End it with practice.number or "
                "practice.choice, or remove the tag."
            )
    try:
        checks_before_solutions(chapter)
    except ChapterError as error:
        yield str(error)


def questions_have_their_own_ids(book: Contents, chapter: Chapter) -> Iterator[str]:
    everywhere = [cell for page in book.pages for cell in book.describe(page).questions]
    for cell in chapter.questions:
        id_, fresh = question_id(cell.node), f"`# Question id: {token_hex(4)}`"
        twins = [c for c in everywhere if c is not cell and question_id(c.node) == id_]
        if not id_:
            yield cell.says(
                f"readers' answers need an id. Make its first line {fresh}."
            )
        elif twins:
            yield cell.says(
                f"cell {twins[0].number} of {twins[0].chapter} has the same id. "
                f"Start the newer of the two with {fresh}."
            )


def labels_are_unique(book: Contents, chapter: Chapter) -> Iterator[str]:
    everywhere = [cell for page in book.listed for cell in book.describe(page).cells]
    uses = Counter(label for cell in everywhere for label in cell.labels)
    for cell in chapter.cells:
        for label in cell.labels:
            if uses[label] > 1:
                yield cell.says(
                    f"the book has the label {label} twice. Rename the newer."
                )


def cells_use_only_names_that_readers_have(chapter: Chapter) -> Iterator[str]:
    """The book's run has every cell, but a reader's notebook lacks some."""
    origin: dict[str, Cell] = {}
    for cell in chapter.code:
        try:
            table = symtable(cell.source, chapter.name, "exec")
        except SyntaxError as error:
            yield cell.says(f"write plain Python on line {error.lineno}: {error.msg}.")
            continue
        bound = {
            symbol.get_name() for symbol in table.get_symbols() if symbol.is_local()
        }
        for name in sorted((_globals_read(table) - bound) & set(origin)):
            source = origin[name]
            if (
                "starter" in source.tags
                or (source.kind and not cell.kind and name != "practice")
                or (source.in_solution and "starter" in cell.tags)
            ):
                yield cell.says(
                    f"`{name}` comes from cell {source.number}, whose code a reader of "
                    "this cell does not get. Define it here, or rename it there."
                )
        origin |= dict.fromkeys(bound, cell)


def _globals_read(table: SymbolTable) -> set[str]:
    read = {symbol.get_name() for symbol in table.get_symbols() if symbol.is_global()}
    return read.union(*map(_globals_read, table.get_children()))


def a_chapter_has_all_its_parts(chapter: Chapter) -> Iterator[str]:
    first, last, aims = (
        chapter.cells[0],
        chapter.cells[-1],
        "After this chapter you can",
    )
    if not any(block.title == aims for cell in chapter.cells for block in cell.blocks):
        yield first.says(f"add the chapter's aims, in `:::{{admonition}} {aims}`.")
    closing = chapter.sections[-3:]
    if [section.title for section in closing] != CLOSING:
        yield last.says(f"end the chapter with these sections: {', '.join(CLOSING)}.")
    elif not any(
        kind.startswith("cite")
        for block in closing[1].blocks
        for kind, _, _ in roles(block.body)
    ):
        yield closing[1].cell.says("cite a work of references.bib, with {cite:t}.")
    quick = [cell for cell in chapter.questions if cell.kind == "question"]
    for name, count, least, most in (
        ("exercises", len(chapter.exercises), 3, 6),
        ("cells tagged `question`", len(quick), 2, 3),
    ):
        if not least <= count <= most:
            change = f"Add {least - count}" if count < least else f"Cut {count - most}"
            yield (
                f"{chapter.name}: a chapter has {least} to {most} {name}, and this one "
                f"has {count}. {change}."
            )


def exercises_have_their_parts(chapter: Chapter) -> Iterator[str]:
    for exercise in chapter.exercises:
        say, classes, cells = exercise.cells[0].says, exercise.classes, exercise.cells
        starters = [cell for cell in cells if "starter" in cell.tags]
        hints = [cell for cell in cells if cell.find("hint")]
        solutions = [cell for cell in cells if cell.find("solution-start")]
        if not exercise.label:
            yield say("give the exercise a line `:label: ex-NAME`.")
        if ("pencil" in classes) == ("code" in classes):
            yield say("give the exercise either `:class: pencil` or `:class: code`.")
        elif len(starters) != ("code" in classes):
            yield say(
                "a `code` exercise has one cell tagged `starter`, and a `pencil` "
                "exercise has none. Change its cells or its class."
            )
        if len(hints) > 1 or not (hints or "routine" in classes):
            yield say("give the exercise one {hint}, or none and the class `routine`.")
        if "open" not in classes and not any(cell.kind == "check" for cell in cells):
            yield say("put a `check` cell after its solution, or add the class `open`.")
        if len(solutions) != 1:
            yield say(
                f"give it one solution: `:::{{solution-start}} {exercise.label}`."
            )
        numbers = [cell.number for cell in starters + hints + solutions]
        if numbers != sorted(numbers) or exercise.cells[0] in solutions:
            yield say("follow it with cells in this order: starter, hint, solution.")
        for cell in cells:
            for box in filter(None, map(cell.find, ("hint", "solution-start"))):
                if "dropdown" not in box.classes:
                    yield cell.says("fold this, with the line `:class: dropdown`.")
                if box.kind != "hint" and exercise.label not in ("", box.title):
                    yield cell.says(f"name the exercise above it, {exercise.label}.")


def starters_have_gaps(chapter: Chapter) -> Iterator[str]:
    for cell in chapter.code:
        if "starter" in cell.tags and not re.search(r"\.\.\.,? +# \w", cell.source):
            yield cell.says("leave a gap, written as `name = ...  # what goes here`.")
        if "starter" in cell.tags and cell.node.outputs:
            yield cell.says("a starter must show nothing until its gaps are filled.")


FOR_NOTEBOOKS = [
    a_title_comes_first,
    options_can_be_read,
    outputs_are_stored_as_text,
    code_runs_anywhere,
    numbers_come_from_cells,
    fractions_come_from_cells,
    figures_have_alt_text,
    folds_are_whole,
    questions_are_tagged,
    cells_use_only_names_that_readers_have,
    starters_have_gaps,
]
FOR_CHAPTERS = [a_chapter_has_all_its_parts, exercises_have_their_parts]
