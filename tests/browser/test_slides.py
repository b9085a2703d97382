"""The built decks in real Chromium. tests/chapters/test_decks.py checks their words."""

import re
import shutil
from functools import cache

import pytest
from decks import DECKS, minutes, route, shown, slides
from helpers import quick_only
from playwright.sync_api import expect

BADGES = "Reveal.getSlides().map(s => getComputedStyle(s, '::after').content)"
LABEL = "control => control.labels[0].firstChild.textContent"
pytestmark, long_run = pytest.mark.built, pytest.mark.long_run


# Returns what is wrong with the current slide, once all of its steps are shown.
FAULTS = r"""() => {
    const slide = Reveal.getCurrentSlide(), faults = [];
    const all = selector => slide.querySelectorAll(selector);
    const report = (fault, e) => faults.push(`${fault}: ${e.outerHTML.slice(0, 90)}`);
    all('.fragment').forEach(e => e.classList.add('visible'));
    // MathJax keeps clipped MathML for screen readers. Its height follows the system's
    // fonts, and counts in the scrollHeight of every box around it.
    all('mjx-assistive-mml').forEach(e => e.remove());
    const live = all('.live-figure')[0], parts = live?.shadowRoot.lastChild;
    for (const e of parts?.querySelectorAll('*') ?? []) {
        const size = parseFloat(getComputedStyle(e).fontSize) * e.currentCSSZoom;
        const hasText = [...e.childNodes].some(node => node.data?.trim());
        if (!e.getClientRects().length) continue;
        if (hasText && size > 0 && size < 17.5) report('small lettering', e);
        if (e.matches('.scrolls *, .cards *, .gauge *')) continue;
        const [box, room] = [e, live].map(part => part.getBoundingClientRect());
        if (box.right > room.right + 1 || box.bottom > room.bottom + 1
            || e.matches('p, [role=img]') && e.scrollHeight > e.clientHeight + 4)
            report('overflows', e);
    }
    for (const e of all(':not(svg *)')) {
        const box = e.getBoundingClientRect();
        const room = (e.closest('.columns > *') ?? slide).getBoundingClientRect();
        const spills = e.scrollHeight > e.clientHeight + 8;
        if (!box.width) continue;
        if (box.left < 60 || box.right > 1220 || box.top < 20 || box.bottom > 685
            || box.right > room.right + 1 || spills && e.matches('div, .explorer p'))
            report('overflows', e);
        const size = parseFloat(getComputedStyle(e).fontSize);
        if (e !== live && e.textContent.trim() && size < 28) report('small text', e);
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


@pytest.mark.parametrize("deck", quick_only(["index", *DECKS], "index", "one-lecture"))
def test_every_slide_fits_and_is_legible_offline(opened, deck):
    page = opened(deck)
    assert faults_of(page) == []
    assert page.faults == []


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


@pytest.mark.parametrize(
    ("tex", "fits"),
    [
        (r"\underbrace{\sum_{x \ne y} Q(y, x)}_{\textstyle\text{flow out}}", True),
        (r"\begin{matrix}" + r"x \\" * 20 + r"\end{matrix}", False),
        ("x + " * 40 + "x", False),
    ],
    ids=["braced", "tall", "wide"],
)
def test_a_formula_is_judged_by_what_is_visible(opened, tex, fits):
    page = opened("one-lecture", "?formulas")
    page.evaluate(
        """tex => {
            Reveal.slide(0);
            const box = `<div class="math">${MathJax.tex2svg(tex).outerHTML}</div>`;
            Reveal.getCurrentSlide().innerHTML = `<h2>A formula</h2>${box}`;
        }""",
        tex,
    )
    faults = page.evaluate(FAULTS)
    assert faults == [] if fits else "overflows" in str(faults)


# Works each control of the slide's live figure in many orders, and gathers the faults.
PLAY = f"""turns => {{
    const root = Reveal.getCurrentSlide().querySelector('.live-figure').shadowRoot;
    let seed = 1;
    const pick = n => (seed = seed * 48271 % 2147483647) % n;
    return [...new Set(Array.from({{length: turns}}, () => {{
        const controls = root.querySelectorAll('input, button:not([name=play])');
        const control = controls[pick(controls.length)];
        if (control.type == 'range') {{
            control.value = pick(+control.max + 1);
            control.dispatchEvent(new Event('input', {{bubbles: true}}));
        }} else control.click();
        return ({FAULTS})();
    }}).flat())];
}}"""


@long_run
@pytest.mark.parametrize("deck", ["lecture-1", "lecture-2", "lecture-3"])
def test_live_figures_fit_whatever_is_pressed(opened, site, deck):
    page = opened(deck, "?played")
    places = [k for k, s in enumerate(slides(site, deck)) if s.select(".live-figure")]
    assert places
    for place in places:
        page.evaluate(f"Reveal.slide({place})")
        assert page.evaluate(PLAY, 150) == []
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
    assert len(ids) == len(set(ids))
    assert page.faults == []


def test_a_live_figure_with_too_little_room_is_noticed(opened, site):
    page, figure = turn_to(opened, site, "one-lecture", "fig-counterexample")
    figure.evaluate("e => e.style.height = '40%'")
    faults = page.evaluate(FAULTS)
    figure.evaluate("e => e.style.height = ''")
    assert "overflows" in str(faults)


@long_run
@pytest.mark.parametrize(
    ("deck", "name"),
    [("lecture-1", "fig-stock-explorer"), ("lecture-4", "fig-travel-explorer")],
)
def test_explorers_respond_and_keep_their_arrow_keys(opened, site, deck, name):
    page, explorer = turn_to(opened, site, deck, name)
    place = place_of(site, deck, name)
    assert re.match(r"Throughout: .*=", explorer.locator("div").text_content())
    for control in explorer.locator("input").all():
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


def turn_to(opened, site, deck, name):
    page = opened(deck)
    page.evaluate(f"Reveal.slide({place_of(site, deck, name)})")
    return page, page.locator(
        f".present [data-name={name}] > :is(.live-figure, .explorer)"
    )


def test_a_live_figure_takes_its_own_keys_and_leaves_the_rest(opened, site):
    page, figure = turn_to(opened, site, "one-lecture", "fig-counterexample")
    place = page.evaluate("Reveal.getIndices().h")
    deliver = figure.get_by_role("button", name="Deliver")
    deliver.press("Space")
    expect(figure).to_contain_text("have parted")
    figure.get_by_role("slider").press("ArrowRight")
    expect(figure).to_contain_text("Lumpable.")
    assert page.evaluate("Reveal.getIndices().h") == place
    for control, key in (deliver, "Space"), (figure.get_by_role("slider"), "PageDown"):
        page.evaluate(f"Reveal.slide({place})")
        control.click(force=True)
        page.keyboard.press(key)
        assert page.evaluate("Reveal.getIndices().h") == place + 1


def test_the_label_to_be_found_is_not_shown_at_first(opened, site):
    _, figure = turn_to(opened, site, "one-lecture", "fig-lumping-explorer")
    expect(figure).to_contain_text("Not lumpable")
    expect(figure.locator(".switches [aria-pressed=true]")).to_have_text("slot i")


@long_run
def test_the_rack_plays_the_story_in_its_notes(opened, site):
    _, figure = turn_to(opened, site, "one-lecture", "fig-history")
    for count in range(1, 5):
        figure.get_by_role("button", name="Request").click()
        assert ("goes out" in figure.locator(".sentence").text_content()) == (
            count == 3
        )
    figure.get_by_role("button", name="Deliver").click()
    expect(figure).to_contain_text("A delivery fills slots 1, 2 and 3.")


@pytest.mark.parametrize("name", quick_only(["50", "60"], "60"))
def test_a_route_has_its_own_slides_clock_and_print(opened, site, name):
    page, deck = opened("lecture-2", f"?minutes={name}"), route(site, "lecture-2", name)
    assert page.evaluate("Reveal.getTotalSlides()") == len(deck)
    assert f" to {minutes(deck):g}. " in page.locator("aside.notes").last.text_content()
    assert '"optional"' not in page.evaluate(BADGES)
    assert '"optional"' in opened("one-lecture").evaluate(BADGES)
    page.get_by_role("link", name="Print", exact=True).click()
    expect(page.locator(".pdf-page")).to_have_count(len(deck), timeout=60_000)
    page.close()


def test_an_answer_waits_for_the_next_key(opened, site):
    page, deck = opened("one-lecture"), slides(site, "one-lecture")
    place = next(k for k, s in enumerate(deck) if "thousand times" in s.text)
    page.evaluate(f"Reveal.slide({place}, 0, -1)")
    answer = page.locator(".slides").get_by_text("Only 10 more")
    answer.wait_for(state="hidden")
    page.keyboard.press("Space")
    answer.wait_for(state="visible")


@pytest.fixture
def lecture(browser, base):
    """Open a deck and its speaker's view, from disk and from a host."""
    with browser.new_context() as context:

        def start(address, prepare=lambda page: None):
            page = context.new_page()
            page.goto(f"{base}slides/{address}")
            page.wait_for_function("Reveal.isReady()")
            prepare(page)
            with page.expect_popup() as popup:
                page.keyboard.press("s")
            return page, popup.value, popup.value.frame_locator("#current-slide iframe")

        yield start


# Playwright turns off the browser's own blocker.
BLOCK_POP_UPS = """{
    const open = window.open;
    window.open = (...how) => window.event?.type == 'keydown' ? open(...how) : null;
}"""


@long_run
def test_the_speakers_view_follows_to_another_route_and_deck(lecture, site):
    page, first, _ = lecture("one-lecture.html")
    first.get_by_text("Show this as the class arrives").wait_for()
    with page.expect_popup() as popup:
        page.get_by_role("link", name="50 minutes").click()
    timed = popup.value.frame_locator("#current-slide iframe").locator("[data-timing]")
    expect(timed).to_have_count(len(route(site, "one-lecture", "50")))
    popup.value.get_by_text("Show this as the class arrives").wait_for()

    page.add_init_script(BLOCK_POP_UPS)
    with popup.value.expect_event("close"):
        page.evaluate("location = 'lecture-4.html'")
    with page.expect_popup() as popup:
        page.keyboard.press("Space")
    view, title = popup.value, slides(site, "lecture-4")[1].h2.text
    view.get_by_text("Minutes 0 to ").wait_for()
    for window in page, view.frame_locator("#current-slide iframe"):
        expect(window.locator(".present > h2")).to_have_text(title)
    assert page.context.pages == [page, view]


@long_run
def test_speaker_and_audience_see_the_same_live_figure(lecture, site):
    place = place_of(site, "one-lecture", "fig-history")
    figure = ".present > figure > .live-figure"

    def press(window, name):
        window.locator(figure).get_by_role("button", name=name).click()

    def assert_both_say(words):
        said = [window.locator(figure).locator(".sentence") for window in (page, frame)]
        for sentence in said:
            expect(sentence).to_contain_text(words)
        for part in ".sentence", ".tally":
            ours, theirs = (w.locator(figure).locator(part) for w in (page, frame))
            expect(theirs).to_have_text(ours.text_content())

    address = f"one-lecture.html#/{place}"
    page, view, frame = lecture(address, lambda page: press(page, "Request"))
    assert_both_say("The stock is 4")
    press(frame, "Request")
    assert_both_say("The stock is 3")
    press(page, "Request")
    assert_both_say("goes out")
    frame.locator(figure).get_by_role("slider").fill("3")
    press(frame, "Play")
    expect(page.locator(figure).locator(".tally")).to_contain_text("events")
    press(frame, "Pause")
    assert_both_say("A ")
    view.evaluate("window.isTheSameView = true")
    page.reload()
    assert_both_say("Every slot is full")
    assert view.evaluate("window.isTheSameView")  # so its clock has run on
    press(frame, "Request")
    assert_both_say("The stock is 4")
    view.keyboard.press("Space")
    page.wait_for_function(f"Reveal.getIndices().h == {place + 1}")


@long_run
def test_speaker_and_audience_see_the_same_explorer(lecture, site):
    place = place_of(site, "lecture-1", "fig-stock-explorer")
    page, view, frame = lecture(f"lecture-1.html#/{place}")
    # Each of the view's two copies takes the class's state as it opens.
    for copy in frame, view.frame_locator("#upcoming-slide iframe"):
        copy.locator(".reveal.ready").wait_for()
    for mover, other, key in (page, frame, "End"), (frame, page, "Home"):
        before = other.locator(".explorer img").get_attribute("src")
        mover.locator(".explorer input").first.press(key)
        after = mover.locator(".explorer img").get_attribute("src")
        assert after != before
        expect(other.locator(".explorer img")).to_have_attribute("src", after)


def pages_of(page):
    """Return the height in points of each page that the browser prints."""
    pdf = page.pdf(prefer_css_page_size=True)
    return [float(h) for h in re.findall(rb"/MediaBox \[0 0 960 ([\d.]+)\]", pdf)]


@pytest.mark.parametrize("deck", quick_only(DECKS, "one-lecture"))
def test_printing_gives_a_page_a_slide(opened, site, deck):
    assert pages_of(opened(deck)) == [540] * len(slides(site, deck))


@long_run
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


@pytest.mark.parametrize(
    ("deck", "name", "on_paper"),
    [
        ("one-lecture", "fig-figure-6-explorer", "100,000 events"),
        ("one-lecture", "fig-lumping-explorer", "become 10 states"),
        ("one-lecture", "fig-grid-five", "Lumpable."),
        pytest.param("lecture-3", "fig-sweep-explorer", "8 of 13", marks=long_run),
    ],
)
def test_a_live_figure_opens_unanswered_and_prints_its_answer(
    opened, site, deck, name, on_paper
):
    page, figure = turn_to(opened, site, deck, name)
    expect(figure).not_to_contain_text(on_paper)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(figure).to_contain_text(on_paper)
    assert page.evaluate(FAULTS) == []
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(figure).not_to_contain_text(on_paper)
