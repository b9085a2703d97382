"""The lecture slides: their sources, and the built decks in real Chromium."""

import re
import shutil
import sys
from copy import copy
from functools import cache
from itertools import accumulate
from statistics import pstdev

import pytest
from bs4 import BeautifulSoup
from helpers import ROOT, run
from playwright.sync_api import expect
from the_book import BOOK

import asrs

SOURCES = ROOT / "book" / "slides"
LECTURES = [f"lecture-{number}" for number in range(1, 5)]
DECKS = ["one-lecture", *LECTURES]
ROUTES = {"50": [None], "60": [None, "optional"], "all": [None, "optional", "extra"]}
LIVE = ".explorer:not(.printed)"
LABEL = "control => control.labels[0].firstChild.textContent"
built = pytest.mark.built

# Returns what is wrong with the current slide, once all of its steps are shown.
FAULTS = r"""() => {
    const slide = Reveal.getCurrentSlide(), faults = [];
    const all = selector => slide.querySelectorAll(selector);
    const report = (fault, e) => faults.push(`${fault}: ${e.outerHTML.slice(0, 90)}`);
    all('.fragment').forEach(e => e.classList.add('visible'));
    for (const e of all(':not(svg *, mjx-assistive-mml, mjx-assistive-mml *)')) {
        const box = e.getBoundingClientRect();
        const room = (e.closest('.columns > *') ?? slide).getBoundingClientRect();
        const spills = e.scrollHeight > e.clientHeight + 8;
        if (!box.width) continue;
        if (box.left < 60 || box.right > 1220 || box.top < 20 || box.bottom > 685
            || box.right > room.right + 1 || spills && e.matches('div, .explorer p'))
            report('overflows', e);
        if (e.textContent.trim() && parseFloat(getComputedStyle(e).fontSize) < 28)
            report('small text', e);
    }
    for (const e of all('.math'))
        if (!e.querySelector('svg') || e.querySelector('[data-mjx-error], [fill=red]'))
            report('not typeset', e);
    for (const e of all('img')) {
        if (!e.checkVisibility()) continue;
        // A figure's smallest lettering is 10 points on its own scale.
        const dpi = e.src.includes('svg+xml') ? 96 : e.closest('.explorer') ? 120 : 150;
        const zoom = Math.min(e.width / e.naturalWidth, e.height / e.naturalHeight);
        const pixels = 10 / 72 * dpi * zoom;
        if (!(pixels >= 17)) faults.push(`lettering of ${pixels} pixels: ${e.alt}`);
    }
    const prose = slide.cloneNode(true), markup = /.*(\$|:::|\\|\*\*|\||\. \. \.).*/g;
    prose.querySelectorAll('.math, script').forEach(e => e.remove());
    faults.push(...prose.textContent.match(markup) ?? []);
    return faults.map(fault => `${all('h1, h2')[0].textContent}: ${fault}`);
}"""


def plan(heading, table=0):
    """Return the rows of a table under a heading of the lecturer's page."""
    page = (ROOT / "book" / "lecturers.md").read_text(encoding="utf-8")
    tables = re.findall(r"(?m)(?:^\|.*\n)+", page.split(f"## {heading}\n")[1])
    return tables[table].splitlines()[2:]


def cells_of(row):
    return [cell.strip() for cell in row.strip("|").split("|")]


def figures_of(row):
    return set(re.findall(r"`(fig-[\w-]+)`", row))


@cache
def slides(site, deck):
    page = (site / "slides" / f"{deck}.html").read_text(encoding="utf-8")
    return BeautifulSoup(page, "html.parser").select(".slides > section > section")


def route(site, deck, name):
    return [s for s in slides(site, deck) if s.get("data-optional") in ROUTES[name]]


def minutes(some_slides):
    return sum(int(slide["data-timing"]) for slide in some_slides) / 60


def shown(some_slides):
    return {f["data-name"] for slide in some_slides for f in slide.select("figure")}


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
        asked = [ask.text for slide in part for ask in slide.select(".ask")]
        assert name == "50" or question in str(asked), row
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


@pytest.fixture(scope="module")
def folder(site, tmp_path_factory):
    """A copy of the slides with nothing around it, as on a memory stick."""
    return shutil.copytree(site / "slides", tmp_path_factory.mktemp("stick") / "slides")


@pytest.fixture(scope="module")
def opened(browser, folder):
    """Open each deck once, from disk, and record errors and outside requests."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    faults = []

    def guard(route):
        if route.request.url.startswith(folder.as_uri()):
            return route.continue_()
        faults.append(f"outside request: {route.request.url}")
        return route.abort()

    context.route("**/*", guard)
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("console", lambda m: m.type == "error" and faults.append(m.text))

    @cache
    def open_deck(deck, query=""):
        page = context.new_page()
        page.faults = faults
        page.goto((folder / f"{deck}.html").as_uri() + query)
        page.evaluate("window.MathJax?.startup.promise")
        page.wait_for_function("Reveal.isReady()")
        page.evaluate("Promise.all([...document.fonts].map(font => font.load()))")
        return page

    yield open_deck
    context.close()


def faults_of(page):
    return page.evaluate(
        f"Reveal.getSlides().flatMap((_, k) => (Reveal.slide(k), ({FAULTS})()))"
    )


@built
@pytest.mark.parametrize("deck", ["index", *DECKS])
def test_every_slide_fits_and_is_legible_offline(opened, deck):
    page = opened(deck)
    assert faults_of(page) == []
    assert page.faults == []


@built
@pytest.mark.parametrize(
    ("markup", "fault"),
    [
        ("<p>line</p>" * 20, "overflows"),
        ("<p style='font-size: 20px'>small print</p>", "small text"),
        ("<span class='math'>x^2</span>", "not typeset"),
        ("<p>$x$</p>", "$x$"),
    ],
    ids=["long", "small", "untypeset", "markup"],
)
def test_a_faulty_slide_is_noticed(opened, markup, fault):
    page = opened("index")
    fill = "markup => { Reveal.getCurrentSlide().innerHTML = markup }"
    original = page.evaluate("Reveal.getCurrentSlide().innerHTML")
    page.evaluate(fill, original + markup)
    faults = faults_of(page)
    page.evaluate(fill, original)
    assert fault in str(faults)


@built
def test_the_index_leads_to_every_deck(folder):
    links = {a["href"] for a in slides(folder.parent, "index")[0].select("a")}
    queries = "", "?minutes=50", "?minutes=60"
    assert links == {f"{deck}.html{query}" for deck in DECKS for query in queries}


@built
def test_the_folder_is_light(folder):
    assert sum(path.stat().st_size for path in folder.rglob("*")) < 9_000_000


@built
@pytest.mark.parametrize("deck", DECKS)
def test_explorers_respond_and_keep_their_arrow_keys(opened, site, deck):
    page = opened(deck)
    places = [k for k, s in enumerate(slides(site, deck)) if s.select(".explorer")]
    assert places
    for place in places:
        explorer = page.locator(".slides > section").nth(place).locator(LIVE)
        assert re.match(r"Throughout: .*=", explorer.locator("div").text_content())
        for control in explorer.locator("input, select").all():
            page.evaluate(f"Reveal.slide({place})")
            assert control.get_attribute("aria-label") == control.evaluate(LABEL)
            control.press("Home")
            before = explorer.locator("img").get_attribute("src")
            control.press("ArrowRight")
            assert explorer.locator("img").get_attribute("src") != before
            assert page.evaluate("Reveal.getIndices().h") == place
            page.keyboard.press("PageDown")
            assert page.evaluate("Reveal.getIndices().h") == place + 1
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
    assert len(ids) == len(set(ids))
    assert page.faults == []


def place_of(site, deck, figure):
    return next(k for k, s in enumerate(slides(site, deck)) if figure in shown([s]))


@built
@pytest.mark.parametrize("control", ["input", "button"])
def test_space_goes_on_after_a_click_on_an_explorer(opened, site, control):
    page, place = opened("lecture-1"), place_of(site, "lecture-1", "fig-history")
    page.evaluate(f"Reveal.slide({place})")
    page.locator(f".present > figure > {LIVE} {control}").click()
    page.keyboard.press("Space")
    assert page.evaluate("Reveal.getIndices().h") == place + 1


@built
def test_the_label_to_be_found_is_not_shown_at_first(opened, site):
    page = opened("lecture-2", "?fresh")
    page.evaluate(
        f"Reveal.slide({place_of(site, 'lecture-2', 'fig-lumping-explorer')})"
    )
    slide = page.locator("section.present > section")
    assert "Not lumpable" in slide.inner_text() and "(open)" in slide.inner_text()
    assert "stock" not in slide.inner_text() and not slide.locator("select").count()
    page.close()


@built
@pytest.mark.parametrize("name", ["50", "60"])
def test_a_route_has_its_own_slides_clock_and_print(opened, site, name):
    page, deck = opened("lecture-2", f"?minutes={name}"), route(site, "lecture-2", name)
    assert page.evaluate("Reveal.getTotalSlides()") == len(deck)
    assert f" to {minutes(deck):g}. " in page.locator("aside.notes").last.text_content()
    page.get_by_role("link", name="Print", exact=True).click()
    expect(page.locator(".pdf-page")).to_have_count(len(deck), timeout=60_000)
    page.close()


@built
def test_an_answer_waits_for_the_next_key(opened, site):
    page, deck = opened("one-lecture"), slides(site, "one-lecture")
    place = next(k for k, s in enumerate(deck) if "thousand times" in s.text)
    page.evaluate(f"Reveal.slide({place}, 0, -1)")
    answer = page.locator(".slides").get_by_text("Only 10 more")
    answer.wait_for(state="hidden")
    page.keyboard.press("Space")
    answer.wait_for(state="visible")


@built
def test_the_speaker_sees_the_notes(opened):
    page = opened("lecture-4")
    page.evaluate("Reveal.slide(1)")
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    popup.value.get_by_text("Minutes 0 to ").wait_for()
    popup.value.close()
    assert page.faults == []


@built
@pytest.mark.parametrize("source", ["disk", "host"])
def test_speaker_and_audience_see_the_same_explorer(browser, site, site_url, source):
    base = site_url if source == "host" else f"{site.as_uri()}/"
    place = place_of(site, "lecture-1", "fig-history")
    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.goto(f"{base}slides/lecture-1.html#/{place}")
        page.wait_for_function("Reveal.isReady()")
        explorer = f"[data-name=fig-history] > {LIVE}"
        audience = page.locator(explorer)
        audience.locator("input").fill("3")
        with page.expect_popup() as popup:
            page.keyboard.press("s")
        speaker = popup.value.frame_locator("#current-slide iframe").locator(explorer)

        def assert_both_reach(event):
            for view in audience, speaker:
                expect(view.locator("input")).to_have_value(event, timeout=120_000)
            pictures = {
                v.locator("img").get_attribute("src") for v in (audience, speaker)
            }
            assert len(pictures) == 1

        assert_both_reach("3")
        speaker.locator("input").press("ArrowRight")
        assert_both_reach("4")
        audience.locator("input").fill("22")
        assert_both_reach("22")
        speaker.locator("button").click()
        assert_both_reach("24")
        page.reload()
        assert_both_reach("0")
        speaker.locator("input").click()
        assert_both_reach("12")
        popup.value.keyboard.press("Space")
        page.wait_for_function(f"Reveal.getIndices().h == {place + 1}")


def pages_of(page):
    """Return the height in points of each page that the browser prints."""
    pdf = page.pdf(prefer_css_page_size=True)
    return [float(h) for h in re.findall(rb"/MediaBox \[0 0 960 ([\d.]+)\]", pdf)]


@built
@pytest.mark.parametrize("deck", DECKS)
def test_printing_gives_a_page_a_slide(opened, site, deck):
    assert pages_of(opened(deck)) == [540] * len(slides(site, deck))


@built
@pytest.mark.parametrize(
    ("deck", "query"),
    [
        ("lecture-2", "?print-pdf"),
        ("lecture-2", "?showNotes=true"),
        *((deck, "?print-pdf&showNotes=true") for deck in DECKS),
    ],
)
def test_each_way_of_printing_gives_whole_slides_and_notes(opened, site, deck, query):
    page, has_notes = opened(deck, query), "showNotes" in query
    if "print-pdf" in query:
        page.locator(".pdf-page").first.wait_for()
    count = len(slides(site, deck))
    assert pages_of(page) == [720 if has_notes else 540] * count
    page.emulate_media(media="print")
    heights = page.locator("aside.notes").evaluate_all(
        "a => a.map(e => e.offsetHeight)"
    )
    assert all(0 < h < 220 if has_notes else h == 0 for h in heights)
    sizes = page.locator("section[data-timing]").evaluate_all(
        "a => a.map(e => [e.offsetWidth, e.offsetHeight, getComputedStyle(e).display])"
    )
    assert sizes == [[1280, 720, "flex"]] * count
    assert page.faults == []
    page.close()


@built
@pytest.mark.parametrize(
    ("deck", "figure", "on_paper"),
    [
        ("lecture-1", "fig-history", "At time"),
        ("lecture-3", "fig-sweep-explorer", "Step 17 finds"),
    ],
)
def test_a_stepping_explorer_starts_blank_and_prints_well_on(
    opened, site, deck, figure, on_paper
):
    page = opened(deck, "?fresh")
    page.evaluate(f"Reveal.slide({place_of(site, deck, figure)})")
    explorer = page.locator(f"[data-name={figure}]")
    assert on_paper not in explorer.inner_text()
    page.emulate_media(media="print")
    assert on_paper in explorer.inner_text()
    assert explorer.locator("img:visible").count() == 1
    page.close()


@built
def test_a_mistyped_value_stops_the_build_at_its_line(site, tmp_path):
    for name in "tools", "book/slides":
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copytree(site.parent / "runs", tmp_path / "_build" / "runs")
    sources = tmp_path / "book" / "slides"
    for path in sources.rglob("*.md"):
        path.unlink()
    (sources / "index.md").write_text("# A deck\n\n<< five.fulll >>\n")
    command = (
        sys.executable,
        "-m",
        "sphinx",
        "-b",
        "revealjs",
        sources,
        tmp_path / "out",
    )
    assert re.search(
        r"index\.md:3: .*fulll", run(*command, fails=True, cwd=tmp_path / "tools")
    )
