"""What nbval cannot see: the form of the chapters, and the numbers in their prose."""

import re
from importlib import import_module
from symtable import symtable

import pytest
from helpers import ROOT
from the_book import BOOK

import asrs
from bookkit.chapters.questions import in_reading_order, kind_of
from bookkit.export.markdown import DIRECTIVE, classes_of, label_of

# Lecturers set exercises by number. One line for each chapter, in order.
RELEASED_EXERCISES = [
    "deliver quick-supplier front-block own-simulation",
    "one-slot lead-demand breakdowns set-balance",
    "slower target in-equals-out at-delivery",
    "one-equation arrows independent closest-first",
    "ring on-order old-machine refine",
    "three-slots missing-slot no-reserve two-slots",
    "arrows-out edge far-only three-parts",
    "other-rate middle-column zeros constant line-chain",
    "area units rounding last-slot-size",
    "refill length slot-four huge-q",
    "instant only-mean faster-or-steadier same-moments fixed-is-best",
    "five-trips move-io square stay",
    "punctual exponential-design one-delay",
    "spill row-sums total-only pooled-size",
    "zone-share ranking boundary trim-zones",
    "capacity lindley-hand faster-crane physical",
]
# Decimals, percentages, and whole numbers of three digits or more.
NUMBER = re.compile(r"(?<![\w.])(?:\d+(?:,\d{3})*\.\d+%?|\d+%|\d+(?:,\d{3})+|\d{3,})")
NOT_A_RESULT = re.compile(
    r"\(\d\.\d+(\.\d)?\)|Section \d\.\d"  # the paper's numbering
    r"|`[^`]*`|\\pi\([01]+\)"  # code, and racks
    r"|(95|99\.9)%|16 digits|FEM 9\.851"
)


def cells(page, kind):
    return [cell for cell in BOOK.read(page).cells if cell.cell_type == kind]


def is_tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def globals_read(table):
    read = {s.get_name() for s in table.get_symbols() if s.is_global()}
    return read.union(*map(globals_read, table.get_children()))


def text_of(output):
    return output.get("text") or " ".join(output.data.values())


@pytest.mark.parametrize("page", BOOK.pages)
def test_every_cell_was_run_and_stores_only_text(page):
    code = cells(page, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert not re.search(r"sys\.path|nbval|NBVAL", f"{cell.source}{cell.metadata}")
        for output in cell.outputs:
            assert output.get("name") != "stderr"
            assert set(output.get("data", {})) <= {"text/plain", "text/markdown"}


@pytest.mark.parametrize("page", BOOK.pages)
def test_every_number_in_the_prose_is_in_a_cell(page):
    code = cells(page, "code")
    computed = " ".join(
        [re.sub(r"(?<=\d)_|# .*", "", cell.source) for cell in code]  # no comments
        + [text_of(output) for cell in code for output in cell.outputs]
    )
    known = set(
        re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d{3})", "", computed))
    )
    prose = NOT_A_RESULT.sub("", " ".join(c.source for c in cells(page, "markdown")))
    quoted = {n.replace(",", "").rstrip("%") for n in NUMBER.findall(prose)}
    assert quoted - known == set()


@pytest.mark.parametrize("page", BOOK.chapters)
def test_a_chapter_has_all_its_parts(page):
    prose = "\n".join(cell.source for cell in cells(page, "markdown"))
    assert "After this chapter you can" in prose
    closing = re.findall(r"^## (.*)", prose, re.MULTILINE)[-3:]
    assert closing == ["Recap", "Further reading", "Exercises"]
    assert "{cite:" in prose.split("## Further reading")[1].split("## Exercises")[0]
    assert 3 <= prose.count("{exercise}") == prose.count("{solution-start}") <= 6


@pytest.mark.parametrize("page", BOOK.pages[1:])
def test_every_figure_has_a_caption_and_alt_text(page):
    for cell in cells(page, "code"):
        if re.search(r"plt\.show|explorers\.\w+\(|^draw\(", cell.source, re.MULTILINE):
            assert len(cell.metadata.mystnb.image.alt) > 40
            assert cell.metadata.mystnb.figure.caption


@pytest.mark.parametrize("page", BOOK.chapters)
def test_an_exercise_has_the_starter_hint_and_checks_that_its_classes_ask(page):
    parts, classes = {}, {}
    for cell in in_reading_order(BOOK.read(page).cells):
        for directive in DIRECTIVE.finditer(cell.source):
            given = classes_of(directive)
            if directive["kind"] == "exercise":
                label = label_of(directive)
                parts[label], classes[label] = "", given
            elif parts and directive["kind"] in ("hint", "solution-start"):
                assert "dropdown" in given, label
                parts[label] += f"{directive['kind']} "
        if kind_of(cell) == "check":
            parts[label] += "check "
        if is_tagged(cell, "starter"):
            parts[label] += "starter "
    for label, found in parts.items():
        hint = "(hint )?" if "routine" in classes[label] else "hint "
        checks = "(check )*" if "open" in classes[label] else "(check )+"
        starter = "starter " * ("code" in classes[label])
        assert ("pencil" in classes[label]) != ("code" in classes[label]), label
        assert re.fullmatch(f"{starter}{hint}{checks}solution-start ", found), label


@pytest.mark.parametrize("page", BOOK.chapters)
def test_a_chapter_has_two_or_three_quick_questions(page):
    assert 2 <= [kind_of(cell) for cell in cells(page, "code")].count("question") <= 3


@pytest.mark.parametrize("page", BOOK.pages)
def test_practice_cells_are_tagged_and_no_other_cell_needs_them(page):
    hidden = set()  # names whose latest value comes from a cell that readers never get
    for cell in cells(page, "code"):
        is_practice = bool(re.search(r"practice\.(number|choice)\(", cell.source))
        assert is_practice == bool(kind_of(cell)), cell.source
        table = symtable(cell.source, page, "exec")
        bound = {s.get_name() for s in table.get_symbols() if s.is_local()}
        if is_practice:
            hidden |= bound - {"practice"}
        else:
            hidden -= bound
            assert not hidden & globals_read(table), cell.source


@pytest.mark.parametrize("page", BOOK.pages)
def test_no_cell_reads_a_clock(page):
    """Notebooks run side by side, and a reader's machine is not ours."""
    for cell in cells(page, "code"):
        assert not re.search(r"timeit|perf_counter|process_time|%time", cell.source)


@pytest.mark.parametrize("page", BOOK.chapters)
def test_starter_code_has_gaps_and_shares_no_name_with_the_solutions(page):
    """A notebook has the starters or the solutions, but the book's run has both."""
    source_of, part = {}, "text"
    for cell in BOOK.read(page).cells:
        if "{solution-start}" in cell.source:
            part = "solution"
        if "{solution-end}" in cell.source:
            part = "text"
        if cell.cell_type != "code":
            continue
        here = "starter" if is_tagged(cell, "starter") else kind_of(cell) or part
        table = symtable(cell.source, page, "exec")
        bound = {s.get_name() for s in table.get_symbols() if s.is_local()}
        read = globals_read(table) - bound
        sources = {name: source_of[name] for name in read & set(source_of)}
        if here == "starter":
            assert re.search(r"\.\.\.,? +# \w", cell.source), cell.source
            assert not cell.outputs, cell.source
            assert set(sources.values()) <= {"text"}, sources
        else:
            assert "starter" not in sources.values(), sources
        source_of |= dict.fromkeys(bound, here)


@pytest.mark.parametrize("page", BOOK.pages)
def test_a_folded_check_says_what_it_checks(page):
    for cell in cells(page, "code"):
        if is_tagged(cell, "verify"):
            assert cell.source.startswith("# Check "), cell.source


def test_released_exercises_keep_their_numbers():
    for chapter, labels in enumerate(RELEASED_EXERCISES, start=1):
        for number, label in enumerate(labels.split(), start=1):
            assert BOOK.names[f"ex-{label}"] == f"Exercise {chapter}.{number}"


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "book" / "library.md").read_text(encoding="utf-8")
    for name in asrs.__all__:
        members = getattr(getattr(asrs, name), "__all__", None)
        for path in [f"{name}.{member}" for member in members] if members else [name]:
            assert f":: asrs.{path}" in reference


def test_the_reference_states_every_size_limit():
    reference = (ROOT / "book" / "library.md").read_text(encoding="utf-8")
    source = "".join(
        p.read_text("utf-8") for p in (ROOT / "lib" / "asrs").rglob("*.py")
    )
    limits = re.findall(r"^_?MAX_(?!INTERVALS)\w+ = ([\d_]+)", source, re.MULTILINE)
    stated = set(re.findall(r"\d[\d,]*\d", reference))
    assert limits and {limit.replace("_", ",") for limit in limits} <= stated


def test_the_map_and_the_notation_name_real_code():
    pages = [ROOT / "book" / name for name in ("paper-map.md", "notation.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    names = re.findall(r"`(\w+)\.(\w+)`", text)
    assert names and all(hasattr(import_module(f"asrs.{m}"), f) for m, f in names)
