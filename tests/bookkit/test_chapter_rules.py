"""Each of the book's rules fails when it should, and says where and what to do."""

import re
import shutil
import sys
from fractions import Fraction

import nbformat
import pytest
from helpers import ROOT, run
from nbformat.v4 import new_output
from small_book import TOC, chapter, code, exercise, question, write
from the_book import BOOK

from bookkit.chapters.numbers import Values, fractions_in
from bookkit.chapters.rules import complaints
from bookkit.export.notebooks import Book


def spoiled(root, old, new):
    """Return the complaints once the chapter's file has `new` for its first `old`."""
    path = write(root, chapter()).path("book/racks")
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return "\n".join(complaints(Book(root), "book/racks"))


def test_a_sound_book_draws_no_complaint(tmp_path):
    book = write(tmp_path, chapter())
    assert [complaints(book, page) for page in book.pages] == [[], [], []]


@pytest.mark.parametrize(
    ("old", "new", "cell", "words"),
    [
        ('"execution_count": 2', '"execution_count": 9', 4, "Run make check"),
        ('"stdout"', '"stderr"', 4, "prints a warning"),
        ("print(5 / 8)", "time.perf_counter()", 4, "read no clock"),
        ("print(5 / 8)", "sys.path", 4, "leave sys.path alone"),
        ("print(5 / 8)", "# NBVAL_SKIP", 4, "remove the mark"),
        ("print(5 / 8)", "%ls", 4, "plain Python on line 1"),
        ("probability 0.625", "probability 0.652", 3, "number 0.652"),
        ("tfrac58", "tfrac38", 3, "fraction 3/8"),
        ("tfrac58", "tfrac{10}{16}", 3, "fraction 10/16"),
        ("$78/35$", "$87/35$", 15, "fraction 87/35"),
        ("$78/35$", r"$\\frac{87}{35}$", 15, "fraction 87/35"),
        ("$78/35$", "$(78, 1)/35$", 15, "np.array([78, 1]) / 35"),
        ("$78/35$", "$5/8$", 15, "no cell of this exercise"),
        ("mean = 78 / 35", "mean = 2  # 78 / 35", 15, "fraction 78/35"),
        (", of which the first three are full", "", 6, "needs alt text"),
        ('"A rack."', '""', 6, "needs a caption"),
        ('"fig-rack"', '""', 6, "needs a name"),
        ("# Check the", "# The", 5, "Start with `# Check"),
        ("{solution-end}", "{note}", 15, "close this with {solution-end}"),
        ("Slots fill.", r":::{solution-end}\n:::", 9, "no solution is open"),
        ("Slots fill.", r":::{side-trip} Far\n:::", 9, "with {side-trip-end}"),
        ("{solution-end}", r"{solution-end}\n:::\nMore\n:::{note}", 17, "a new cell"),
        ('"question"', '"quick"', 7, "tag this `question`"),
        ("practice.number", "print", 7, "or remove the tag"),
        ('"question"', '"check"', 7, "must follow a solution-end"),
        ("# Question id: second", "", 8, "first line `# Question id: "),
        ("id: second", "id: first", 8, "cell 7 of book/racks.ipynb has the same id"),
        ("mean = 78", "mean = secret + 78", 16, "`secret` comes from cell 8"),
        ("mean = 78", "mean = gap + 78", 16, "`gap` comes from cell 13"),
        ("...  # the mean", "1", 13, "leave a gap"),
        ("# Racks", "Racks", 1, "opens with `# The title`"),
        (":label: ex-c", r":label: ex-c\n::x", 24, "leave a blank line"),
        ("fig-rack", "sec-fast", 6, "the label sec-fast twice"),
        ("After this", "In this", 1, "add the chapter's aims"),
        ("## Recap", "## Summary", 27, "Recap, Further reading, Exercises"),
        ("{cite:t}`norris`", "Norris", 10, "cite a work"),
        (":label: ex-c", ":name2: ex-c", 24, "`:label: ex-NAME`"),
        (":class: code", ":class: hard", 12, "either `:class: pencil` or"),
        (":class: code", ":class: pencil", 12, "Change its cells or its class"),
        ("pencil routine", "pencil", 19, "one {hint}"),
        ("routine open", "routine", 24, "put a `check` cell"),
        ("{solution-start} ex-c", "{note}", 24, "give it one solution"),
        ("{solution-start} ex-c", "{solution-start} ex-b", 25, "above it, ex-c"),
        (":class: dropdown", "", 14, "`:class: dropdown`"),
        (":label: ex-b", ":label: ex-new", 19, "ex-b was released as Exercise 1.2"),
    ],
)
def test_a_fault_is_named_with_its_cell_and_its_cure(tmp_path, old, new, cell, words):
    sentence = rf"^book/racks.ipynb, cell {cell} \(“.*”\): .*{re.escape(words)}.*\.$"
    assert re.search(sentence, spoiled(tmp_path, old, new), re.MULTILINE)


@pytest.mark.parametrize(
    ("added", "words"),
    [
        ([question("question", name) for name in "xy"], "this one has 4. Cut 1."),
        ([c for name in "wxyz" for c in exercise(name, "pencil")], "has 7. Cut 1."),
        ([code("print(1)", "setup", prints="1")], "print in another one"),
        ([code("a = ...  # it", "starter", prints="1")], "must show nothing"),
        ([code("a = ...  # it\nmean", "starter")], "`mean` comes from cell 16"),
        ([":::{hint}\n:class: dropdown\n:::"], "starter, hint, solution"),
    ],
)
def test_a_cell_too_many_is_named(tmp_path, added, words):
    book = write(tmp_path, chapter() + added)
    assert words in "\n".join(complaints(book, "book/racks"))


def test_a_stored_picture_is_refused(tmp_path):
    cells = chapter()
    cells[5].outputs = [new_output("display_data", {"image/png": ""})]
    assert "cell 6" in complaints(write(tmp_path, cells), "book/racks")[0]


def test_released_ids_and_chapter_numbers_stay(tmp_path):
    assert "with `# Question id: first`" in spoiled(tmp_path, "id: first", "id: new")
    numbered = TOC.replace("- chapters: [{file: book/brief}]", "- numbered: 1\n    X")
    toc = numbered.replace("X", "chapters: [{file: book/brief}]")
    (tmp_path / "_toc.yml").write_text(toc)
    assert "released as Chapter 1" in complaints(Book(tmp_path), "book/racks")[0]


@pytest.mark.parametrize(
    ("prose", "found"),
    [
        (r"78/35, $\frac{78}{35}$, $\dfrac {78} {35}$", [(78, 35)] * 3),
        (r"$\tfrac12 z$, $\frac3{16}$ and 2 / 3.", [(1, 2), (3, 16), (2, 3)]),
        (r"$\frac{1{,}001}{7}$ and 1/2,000", [(1001, 7), (1, 2000)]),
        (r"$m^4/108$, $x^{3/2}$, $x^{-1/2}$, $z_1/2$, $1/2^n$, $1/3!$, $1.5/3$", []),
        ("`3/4`, https://example.org/41/4, 24/12/2026", []),
    ],
)
def test_fractions_are_told_from_other_slashes(prose, found):
    assert list(fractions_in(prose)) == found


def test_few_slips_in_the_books_fractions_would_pass():
    passed = []
    for page in BOOK.pages:
        values = Values(BOOK.describe(page))
        for cell in BOOK.describe(page).cells:
            for a, b in set(fractions_in(cell.prose)):
                slips = {(a + 1, b), (a - 1, b), (a, b + 1), (a, b - 1), (b, a)}
                slips |= {(int(str(a)[::-1]), b), (a, int(str(b)[::-1]))}
                passed += [
                    values.include(c, d, cell)
                    for c, d in slips
                    if c > 0 and d > 1 and Fraction(c, d) not in (1, Fraction(a, b))
                ]
    print(f"{1 - sum(passed) / len(passed):.1%} of {len(passed)} slips are caught")
    assert sum(passed) < len(passed) / 5


@pytest.mark.built
@pytest.mark.long_run
def test_check_runs_code_only_when_code_has_changed(tmp_path):
    path = write(tmp_path, chapter()).path("book/racks")
    shutil.copytree(ROOT / "tools", tmp_path / "tools")

    def check(old="", new="", name="racks", **options):
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        shutil.rmtree(tmp_path / "_build", ignore_errors=True)  # as a fresh checkout
        return run(sys.executable, tmp_path / "tools" / "check.py", name, **options)

    assert check() == "running book/racks.ipynb\nAll is well in racks.\n"
    assert check("Slots fill", "Slots empty", "1") == "All is well in racks.\n"
    said = check("`norris`", "`noris`", fails=True)
    assert "cell 10" in said and "has no noris" in said and "running" not in said
    assert "number 0.625" in check("5 / 8", "3 / 8", fails=True)
    assert nbformat.read(path, 4).cells[3].outputs[0].text == "0.375\n"
    assert "choose from: intro, brief, racks" in check(name="rack", fails=True)
