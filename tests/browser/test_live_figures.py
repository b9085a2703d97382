"""The live figures, as a reader uses them: alone, in the chapters and in JupyterLab."""

import re
from functools import cache

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from helpers import quick_only, warehouse
from playwright.sync_api import expect
from the_book import BOOK

import asrs
from asrs import explorers

pytestmark = pytest.mark.built

WITH_FIGURES = [p for p in BOOK.pages if "explorers.live_" in str(BOOK.read(p).cells)]
KINDS = ["rack", "chain", "lumping", "sweep"]
OWN = warehouse(3, 4, 0.7, 2)
FRAMES = """async () => {
  for (let k = 0; k < 10; k++) await new Promise(requestAnimationFrame);
}"""


@cache
def markup(kind, *warehouses, **settings):
    figure = getattr(explorers, f"live_{kind}")(*warehouses, **settings)
    return figure._repr_mimebundle_()["text/html"]


@pytest.fixture
def show(page, tmp_path):
    """Return a function that opens outputs in a page on disk, and gives the first."""

    def opened(*outputs):
        head = '<!doctype html><html lang="en"><meta charset="utf-8"><title>A</title>'
        body = f'<body style="margin: 24px; font-family: sans-serif">{"".join(outputs)}'
        (tmp_path / "page.html").write_text(head + body, encoding="utf-8")
        page.goto((tmp_path / "page.html").as_uri())
        return page.locator(".live-figure").first

    yield opened
    page.emulate_media(reduced_motion="no-preference")
    assert page.faults == []


def press(figure, *names):
    for name in names:
        figure.get_by_role("button", name=name, exact=True).click()


def says(figure, text):
    expect(figure.locator(".sentence")).to_contain_text(text)


def state(figure):
    return figure.evaluate("figure => figure.state")


def test_a_reader_plays_an_order_cycle_by_hand(show):
    rack = show(markup("rack"))
    rack.get_by_role("button", name="Deliver").press("Enter")
    says(rack, "Nothing is on order")
    press(rack, *["Request"] * 3)
    says(rack, "The stock is 2, so an order for 3 goes out.")
    expect(rack.get_by_text("3 on order")).to_be_visible()
    press(rack, *["Request"] * 3)
    says(rack, "is lost")
    press(rack, "Deliver")
    says(rack, "fills slots 1, 2 and 3")
    expect(rack.get_by_text("no time has passed yet")).to_be_visible()
    press(rack, "Step")
    expect(rack.get_by_text("1 event, largest gap")).to_be_visible()


@pytest.mark.parametrize("w", [OWN, *(warehouse(100, 200, x) for x in (0.005, 0.1))])
def test_the_long_run_settles_on_the_exact_curve(show, w):
    rack = show(markup("rack", w))
    rack.evaluate("figure => figure.state = { advance: 8_000_000 }")
    bars = rack.locator("path.share").get_attribute("d")
    feet, tops = np.array(re.findall(r" ([\d.]+)V([\d.]+)h", bars), float).T
    full_height = float(rack.locator(".grid").last.get_attribute("d")[4:].split("H")[0])
    shares = (feet - tops) / (feet - full_height)
    assert abs(shares - asrs.inventory_distribution(w)).max() < 0.006
    expect(rack.get_by_text(re.compile(r"largest gap 0\.00\d"))).to_be_visible()


def test_the_rack_runs_only_in_sight_and_until_paused(page, show):
    rack = show('<div style="height: 3000px"></div>', markup("rack", slots=300, play=1))
    page.evaluate(FRAMES)
    assert state(rack)["events"] == 0
    rack.scroll_into_view_if_needed()
    expect(rack.get_by_text("largest gap")).to_be_visible()
    for stop in lambda: page.evaluate("scrollTo(0, 0)"), lambda: press(rack, "Pause"):
        stop()
        page.evaluate(FRAMES)
        before = state(rack)
        page.evaluate(FRAMES)
        assert state(rack) == before


@pytest.mark.long_run
def test_a_rack_that_is_only_watched_speeds_up_until_its_bars_settle(page, show):
    rack = show(markup("rack", play=True))
    rack.evaluate("figure => figure.state = { advance: 20_000, isUntouched: true }")
    page.wait_for_function(
        "figure => figure.state.events > 5e4", arg=rack.element_handle()
    )
    expect(rack.get_by_role("slider")).to_have_value("0")
    expect(rack.get_by_text(re.compile(r"largest gap 0\.0[01]"))).to_be_visible()


def test_nothing_moves_unasked_under_reduced_motion(page, show):
    page.emulate_media(reduced_motion="reduce")
    rack = show(markup("rack", slots=300, play=1))
    page.evaluate(FRAMES)
    assert state(rack)["events"] == 0
    press(rack, "5 slots", "Request")
    assert rack.evaluate("figure => figure.shadowRoot.getAnimations().length") == 0
    press(rack, "Play")
    expect(rack.get_by_text("largest gap")).to_be_visible()


def test_two_racks_part_at_slot_4_and_a_cut_tells_them_apart(show):
    chain = show(markup("chain", slot=4))
    expect(chain.locator(".verdict")).to_contain_text("Is this label lumpable?")
    press(chain, "Deliver")
    expect(chain.locator(".verdict")).to_contain_text("Not lumpable")
    says(chain, "have parted. A is in (1, 4), but B is in (0, 4).")
    press(chain, "Reset", "(up to i, beyond i)")
    says(chain, "tells 10000 from 00001, so B is now 00010")
    press(chain, "Deliver")
    says(chain, "A and B have the label (4, 0)")
    expect(chain.locator(".verdict")).to_contain_text("Pr(X₄ = 1) = 0.5494")
    press(chain, "slot 5 of rack A")
    says(chain, "A and B have the label (4, 1)")
    press(chain, "slot 1 of rack B")
    says(chain, "A is in (4, 1), but B is in (3, 1).")


@pytest.mark.parametrize("i", range(1, 8))
def test_twins_move_together_along_the_arrows_of_a_cut(show, i):
    chain = show(markup("chain", OWN, cut=1))
    walk = """(figure, i) => {
      figure.state = { i };
      const find = (name) => figure.shadowRoot.querySelector(`[name="${name}"]`);
      find("reset").click();
      return Array.from({ length: 60 }, (_, k) => {
        find(k % 5 === 4 ? "deliver" : k % 7 ? "request" : "twin").click();
        const labels = figure.shadowRoot.querySelectorAll(".label");
        return [...labels].map((label) => label.textContent);
      });
    }"""
    a, b = zip(*chain.evaluate(walk, i), strict=True)
    small = asrs.aggregation2.chain(OWN, i)
    visited = [[*map(str, small.states)].index(label) for label in a]
    assert a == b and len(set(a)) > 4
    assert small.generator.toarray()[visited[:-1], visited[1:]].all()


def test_twins_are_said_to_share_an_arrow_by_our_choice(show):
    chain = show(markup("chain"))
    press(chain, "Request")
    says(chain, "we let both take one arrow")
    press(chain, "slot 1 of rack B", "Request")
    expect(chain.locator(".sentence")).not_to_contain_text("one arrow")


def test_a_reader_finds_a_label_that_lumps(show):
    test = show(markup("lumping"))
    verdict = test.locator(".verdict")
    expect(verdict).to_contain_text("Not lumpable")
    expect(test.locator("tbody tr")).to_have_count(16)
    expect(test.locator(".clash")).to_have_text(["λ", "0"])
    press(test, "stock")
    expect(verdict).to_contain_text("32 racks become 10 states")
    press(test, "(1, 2) rows agree")
    expect(test.locator("tbody td")).to_have_text(["μ/2", "μ/2", "λ"] * 4)
    for key in "End", "ArrowLeft":
        test.get_by_role("slider").press(key)
    says(test, "Racks 00001 and 00100 look alike")
    press(test, "slot i", "stock")
    expect(verdict).to_contain_text("tells us nothing")
    press(test, "pallets beyond i")
    expect(verdict).to_contain_text("Not lumpable")
    test.get_by_role("slider").press("End")  # no slot lies beyond the last
    expect(verdict).to_contain_text("become one state, which tells us nothing")


def test_the_sweep_goes_from_the_line_to_the_answer(show):
    sweep = show(markup("sweep"))
    expect(sweep.locator(".cell.known")).to_have_count(0)
    press(sweep, "Next", "Next")
    expect(sweep.locator(".cell.request")).to_have_text(["z₀", "3/4 z₁"])
    expect(sweep.locator(".sum")).to_contain_text("1/2 z₀ + 1/8 z₁")
    sweep.get_by_role("slider").press("End")
    expect(sweep.locator(".sum")).to_contain_text("Pr(X₄ = 1) =2857/5200")
    press(sweep, "7 slots")
    expect(sweep.get_by_role("slider")).to_have_value("0")


@pytest.mark.parametrize("kind", KINDS)
def test_a_copy_follows_by_state_and_keys_stay_with_their_controls(page, show, kind):
    first = show(markup(kind), markup(kind))
    page.evaluate("""() => {
      const [first, second] = document.querySelectorAll(".live-figure");
      addEventListener("statechange", () => {
        second.state = JSON.parse(JSON.stringify(first.state));
      });
      addEventListener("keydown", ({ key }) => (window.heard ??= []).push(key));
    }""")
    drawn = "figure => figure.shadowRoot.lastChild.textContent"
    before = first.evaluate(drawn)
    first.get_by_role("slider").focus()
    for key in "ArrowRight", "ArrowRight", "Escape":
        page.keyboard.press(key)
    first.get_by_role("button").nth(3).press("Space")
    second = page.locator(".live-figure").last
    assert second.evaluate(drawn) == first.evaluate(drawn) != before
    assert page.evaluate("heard") == ["Escape"]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_all_fit_a_phone_and_pass_an_audit(page, show, scheme):
    page.set_viewport_size({"width": 360, "height": 740})
    theme = f"<style>html {{ color-scheme: {scheme}; background: Canvas }}</style>"
    show(theme, *map(markup, KINDS))
    rack, chain, _, sweep = page.locator(".live-figure").all()
    press(rack, "Step")
    press(chain, "Deliver")
    press(sweep, "7 slots", "Next")
    widths = "parts => parts.map((part) => part.scrollWidth - part.clientWidth)"
    assert not any(page.locator("html, .scrolls").evaluate_all(widths))
    audit = Axe().run(page, context=".live-figure")
    assert audit.response["violations"] == []


def test_all_answer_to_a_finger(browser):
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True}
    with browser.new_page(**phone) as page:
        page.set_content("<!doctype html>" + "".join(map(markup, KINDS)))
        figures = page.locator(".live-figure").all()
        names = "Request", "Deliver", "stock", "Next"
        for figure, name in zip(figures, names, strict=True):
            for control in (
                figure.get_by_role("button", name=name, exact=True),
                figure.get_by_role("slider"),
            ):
                before = state(figure)
                control.tap()
                assert state(figure) != before


def test_the_book_uses_all_four():
    cells = "".join(str(BOOK.read(page).cells) for page in WITH_FIGURES)
    assert set(re.findall(r"explorers\.live_(\w+)", cells)) == set(KINDS)


@pytest.mark.parametrize("name", quick_only(WITH_FIGURES, "book/one-page"))
def test_a_chapters_figures_answer_and_are_truthful_after_back(page, base, name):
    page.goto(f"{base}{name}.html")
    figures = page.locator(".live-figure").all()
    assert figures
    for figure in figures:
        figure.get_by_role("slider").press("End")
    page.goto(f"{base}book/glossary.html")
    page.go_back()
    for figure in figures:
        slider, now = figure.get_by_role("slider"), state(figure)
        setting = next(now[key] for key in ("i", "step", "speed") if key in now)
        expect(slider).to_have_value(str(setting))
        slider.press("Home")
        before = figure.locator("label").inner_text()
        slider.press("ArrowRight")
        assert figure.locator("label").inner_text() != before
    assert page.faults == []


@pytest.mark.long_run
def test_a_readers_own_warehouse_comes_alive_in_jupyterlab(lab):
    code = "explorers.live_chain(asrs.Warehouse(reorder_point=3, order_quantity=4, "
    run = """async (code) => {
      const { content } = jupyterapp.shell.currentWidget;
      content.model.sharedModel.insertCell(1, { cell_type: "code", source: code });
      content.activeCellIndex = 1;
      await jupyterapp.commands.execute("notebook:run-cell");
    }"""
    imports = "import asrs\nfrom asrs import explorers\n"
    lab.evaluate(run, f"{imports}{code}delivery_rate=1), slot=4)")
    chain = lab.locator(".live-figure")
    chain.get_by_role("slider").press("ArrowRight")
    expect(chain.get_by_role("slider")).to_have_value("5")
    for name in "Reset", "Deliver":
        chain.get_by_role("button", name=name).press("Enter")
    says(chain, "have parted")
