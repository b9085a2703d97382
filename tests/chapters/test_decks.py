"""What the decks say, and that they follow the lecturer's page."""

import re
import shutil
import sys
from copy import copy
from itertools import accumulate
from statistics import pstdev

import nbformat
import pytest
from decks import DECKS, LECTURES, ROUTES, minutes, route, shown, slides
from helpers import ROOT, run
from the_book import BOOK

import asrs

SOURCES = ROOT / "book" / "slides"
built = pytest.mark.built


def plan(heading, table=0):
    """Return the rows of a table under a heading of the lecturer's page."""
    page = (ROOT / "book" / "lecturers.md").read_text(encoding="utf-8")
    tables = re.findall(r"(?m)(?:^\|.*\n)+", page.split(f"## {heading}\n")[1])
    return tables[table].splitlines()[2:]


def cells_of(row):
    return [cell.strip() for cell in row.strip("|").split("|")]


def figures_of(row):
    return set(re.findall(r"`(fig-[\w-]+)`", row))


def test_no_result_is_typed():
    computed = r"<<.*?>>|<%.*?%>"
    names = r"Exercise \d+\.\d+|\(\d\.\d+\)|\(1998\)|`[01]+`"
    result = r".*(?:\d\.\d|\d\\?%|\d{3}|\d/\d|frac\{?\d+\}?\{?\d).*"
    for path in SOURCES.rglob("*.md"):
        typed = re.sub(f"{computed}|{names}", "", path.read_text(encoding="utf-8"))
        assert re.findall(result, typed) == [], path.name


def test_a_smaller_variability_need_not_shorten_the_trips():
    """Lecture 4's notes say so. Both records have a mean of 100."""

    def mean_slot(record):
        w = asrs.Warehouse(reorder_point=100, order_quantity=200, lead_time=record)
        return asrs.visit_distribution(w) @ range(1, w.slots + 1)

    steadier, rarely_late = [50, 150], [90] * 99 + [1090]
    assert pstdev(steadier) < pstdev(rarely_late)
    assert mean_slot(steadier) > mean_slot(rarely_late) + 1


@built
@pytest.mark.parametrize("deck", DECKS)
def test_every_slide_has_notes_and_each_route_leaves_time_in_hand(site, deck):
    assert 45 <= minutes(route(site, deck, "50")) < 50
    assert 55 <= minutes(route(site, deck, "60")) < 60
    for slide in slides(site, deck):
        assert len(slide.select_one("aside.notes").text.split()) > 10
        assert all(len(image["alt"].split()) >= 6 for image in slide.select("img"))


@built
@pytest.mark.parametrize(("column", "name"), [(0, "50"), (1, "60")])
def test_the_one_lecture_keeps_to_its_plan(site, column, name):
    deck, start = route(site, "one-lecture", name), 0
    ends = list(accumulate(minutes([slide]) for slide in deck))
    for row in plan("One lecture"):
        stop, question = start + int(cells_of(row)[column]), cells_of(row)[-1]
        part = [s for s, end in zip(deck, ends, strict=True) if start < end <= stop]
        assert stop in ends and figures_of(row) <= shown(part), row
        asked = [ask.text.lower() for s in part for ask in s.select(".ask, h2")]
        assert name == "50" or question.lower() in str(asked), row
        start = stop
    assert start == ends[-1]
    whole = f"take {minutes(slides(site, 'one-lecture')):g} minutes"
    assert whole in (ROOT / "book" / "lecturers.md").read_text(encoding="utf-8")


@built
def test_the_four_lectures_keep_to_their_plan(site):
    for row, deck in zip(plan("Four lectures"), LECTURES, strict=True):
        title, *_, last = slides(site, deck)
        assert title.h1.text in row
        assert figures_of(row) and figures_of(row) <= shown(route(site, deck, "60"))
        exercises = [BOOK.names[label] for label in re.findall(r"`(ex-[\w-]+)`", row)]
        assert re.findall(r"Exercise \d+\.\d+", last.text) == exercises
    for row, deck in zip(plan("Four lectures", table=1), LECTURES, strict=True):
        assert int(cells_of(row)[-1]) == minutes(slides(site, deck))


# Each letter, and words of the slide that first shows it, which say what it means.
LETTERS = {
    r"\mu": "Requests are",
    r"\lambda": "lead time",
    r"\rho": "It is the request with probability",
    r"\pi": "share of time",
    r"\delta": "factor",
    r"\Delta": "short time",
    r"\nu": "rate out",
    **dict.fromkeys("rq", "order"),
    **dict.fromkeys("st", "time"),
    **dict.fromkeys("xyQ", "state"),
    **dict.fromkeys("AB", "block"),
    **dict.fromkeys("fgFG", "Count the pallets"),
    **dict.fromkeys("KN", "pallets leave"),
    "m": "slots",
    "i": "slot",
    "X": "be 1 if",
    "L": "lead time",
    "e": "exponential",
    "n": "the rack holds|stock",
    "P": "stock distribution",
    "E": "Means, written",
    "z": "Call its probabilities",
    "k": "for each height",
    "O": "at most a constant",
    "p": "The races",
    "T": "with probability",
    "b": "share of orders",
    "a": "the chance that",
    "j": "the last",
    "h": "slots hold",
    "v": "share of the trips",
}
# Each is in bold where it first appears.
TERMS = (
    "reorder point, lead time, inventory distribution, state, balance equations, "
    "irreducible, stationary distribution, normalisation, stock distribution, full "
    "chain, label, block, partition, lumpable, lumped chain, diagonal, near slot, far "
    "slot, cut, lone pallet, spell, cycle, stage, pallet-time, variability, the paper"
)


@built
@pytest.mark.parametrize("name", ROUTES)
@pytest.mark.parametrize("course", [["one-lecture"], LECTURES], ids=["one", "four"])
def test_every_route_introduces_a_letter_or_term_before_using_it(site, course, name):
    known, faults = set(), []
    for slide in (s for deck in course for s in route(site, deck, name) if s.h2):
        slide = copy(slide)
        for unspoken in slide.select("aside, figure"):
            unspoken.decompose()
        text, bold = " ".join(slide.text.split()), str(slide.select("strong")).lower()
        tex = re.sub(
            r"\\text\{.*?\}", "", " ".join(m.text for m in slide(class_="math"))
        )
        used = re.findall(r"\\[a-zA-Z]+|[a-zA-Z]", tex)
        for letter in {u for u in used if len(u) == 1 or u in LETTERS} - known:
            if letter not in LETTERS or not re.search(LETTERS[letter], text):
                faults.append((slide.h2.text, letter))
        terms = {
            t for t in TERMS.split(", ") if re.search(rf"(?i)\b{t}s?\b", text)
        } - known
        faults += [(slide.h2.text, term) for term in terms if term not in bold]
        known |= {*used, *terms}
    assert faults == []


@built
def test_the_index_leads_to_every_deck(site):
    links = {a["href"] for a in slides(site, "index")[0].select("a")}
    queries = "", "?minutes=50", "?minutes=60"
    assert links == {f"{deck}.html{query}" for deck in DECKS for query in queries}


@built
def test_the_folder_is_light(site):
    files = (site / "slides").rglob("*")
    assert sum(path.stat().st_size for path in files) < 9_000_000


@built
@pytest.mark.parametrize(
    ("title", "chapter"),
    [
        ("From slots to seconds", "travel-time"),
        ("Design an aisle", "design-study"),
        ("The answer is exact", "design-study"),
    ],
)
def test_values_taken_by_name_are_those_that_the_chapter_gives(site, title, chapter):
    """A name's first value would be the wrong one if an earlier cell came to use it."""
    slide = copy(next(s for s in slides(site, "lecture-4") if title in s.text))
    for derived in slide.select("aside, em"):
        derived.decompose()
    lesson = [c for c in BOOK.describe(f"book/{chapter}").code if not c.exercise]
    said = [o.get("text", "") for cell in lesson for o in cell.node.outputs]
    said += [cell.source for cell in lesson]
    number = r"\d+(?:[.,]\d+)?"
    quoted = set(re.findall(number, slide.text))
    assert quoted and quoted <= set(re.findall(number, " ".join(said)))


@pytest.fixture(scope="module")
def build_deck(tmp_path_factory):
    """Build one slide beside a chapter that prints nothing and reuses its names."""
    root = tmp_path_factory.mktemp("deck")
    shutil.copytree(ROOT / "tools", root / "tools")
    sources = shutil.copytree(
        SOURCES, root / "book" / "slides", ignore=shutil.ignore_patterns("*.md")
    )
    for name, data in ("values", {"five": {"full": 1}}), ("figures", {}):
        (sources / f"{name}.py").write_text(
            f"display({{'application/json': {data}}}, raw=True)"
        )
    (root / "_toc.yml").write_text("root: book/study\nparts: []\n")
    cells = map(nbformat.v4.new_code_cell, ["q = 476", "r = 372", "r = 0"])
    nbformat.write(nbformat.v4.new_notebook(cells=[*cells]), root / "book/study.ipynb")

    def build(line, fails):
        (sources / "index.md").write_text(f"# A deck\n\n{line}\n")
        command = (
            sys.executable,
            "-m",
            "sphinx",
            "-b",
            "revealjs",
            sources,
            root / "out",
        )
        said = run(*command, fails=fails, cwd=root / "tools")
        return said if fails else (root / "out" / "index.html").read_text("utf-8")

    return build


@built
def test_a_slide_takes_the_first_value_of_an_expression(build_deck):
    assert "848 slots" in build_deck('<< value("study", "r + q") >> slots', fails=False)


@built
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('<< value("study", "trip") >>', "'trip' is not defined"),
        *(
            pytest.param(*case, marks=pytest.mark.long_run)
            for case in [
                ("<< five.fulll >>", "fulll"),
                ('<< value("studyy", "r") >>', "no chapter 'studyy'"),
                ('<< figure("fig-gone") >>', "fig-gone"),
                ("<< five. >>", "expected name"),
            ]
        ),
    ],
)
def test_a_missing_name_stops_the_build_at_its_line(build_deck, line, cause):
    assert re.search(rf"index\.md:3: .*{cause}", build_deck(line, fails=True))
