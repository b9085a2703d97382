"""The explorers, on the site and in JupyterLab."""

import re

import pytest
from helpers import ROOT, quick_only
from playwright.sync_api import expect
from the_book import BOOK

from asrs.explorers._mechanism import Control, Explorer

pytestmark = pytest.mark.built

WITH_EXPLORERS = [
    p
    for p in BOOK.pages
    if re.search(r"explorers\.(?!live_)\w+\(", str(BOOK.read(p).cells))
]
SCRIPT = ROOT / "tools" / "bookkit" / "site" / "static" / "explorer.js"


@pytest.fixture
def small(page, tmp_path):
    """A page with an explorer that has a slider of names and one of numbers."""
    colour = Control("colour", "colour", "red", ["red", "blue"])
    step = Control("step", "step", 0, range(4))
    explorer = Explorer(
        "Nothing.", lambda _, colour, step: f"{colour} {step}", colour, step
    )
    script = f"<script>{SCRIPT.read_text(encoding='utf-8')}</script>"
    (tmp_path / "a.html").write_text(script + explorer._static(), encoding="utf-8")
    page.goto((tmp_path / "a.html").as_uri())
    return page


def assert_every_step_changes_the_figure(explorer):
    picture = explorer.locator("img").element_handle()
    controls = explorer.locator("input").all()
    assert controls
    for control in controls:
        assert control.get_attribute("aria-label")
        control.press("Home")
        seen = picture.evaluate_handle("p => new Set([p.src])")  # too long to send back
        for step in range(int(control.get_attribute("max"))):
            explorer.page.keyboard.press("ArrowRight")
            assert picture.evaluate("(p, s) => s.add(p.src).size", seen) == step + 2
        assert explorer.locator("p").inner_text() in picture.get_attribute("alt")


@pytest.mark.parametrize("name", quick_only(WITH_EXPLORERS, "book/stock-level"))
def test_every_step_of_an_explorer_changes_its_figure(page, base, name):
    page.goto(f"{base}{name}.html")
    explorers = page.locator(".explorer").all()
    assert explorers
    for explorer in explorers:
        assert_every_step_changes_the_figure(explorer)
    assert page.faults == []


def test_the_controls_select_the_frame_also_after_back(small, tmp_path):
    small.get_by_label("colour").press("End")
    small.get_by_label("step").press("End")
    expect(small.locator("p")).to_have_text("blue 3")
    (tmp_path / "b.html").write_text("Another page")
    small.goto((tmp_path / "b.html").as_uri())
    small.go_back()
    expect(small.get_by_label("step")).to_have_value("3")
    expect(small.locator("p")).to_have_text("blue 3")


@pytest.mark.long_run
def test_an_explorer_recomputes_in_jupyterlab(lab):
    rate, picture = lab.get_by_label("delivery rate λ"), lab.locator("img.widget-image")
    before = picture.get_attribute("src")

    rate.fill("0.37")  # not among the site's frames
    rate.press("Enter")
    lab.get_by_text("With r = 10 and λ = 0.37, 0.6% of requests").wait_for()
    expect(picture).not_to_have_attribute("src", before)

    rate.fill("-1")
    rate.press("Enter")
    lab.get_by_text("delivery rate λ must be positive, not -1").wait_for()
    expect(lab.locator(".jp-Cell", has_text="References").last).to_be_in_viewport()
    assert lab.locator("[data-mime-type*=stderr], mjx-merror").count() == 0


@pytest.mark.long_run
def test_sliders_in_a_notebook_are_wide_enough_on_a_phone(lab):
    output = lab.locator(".jp-OutputArea-output", has_text="delivery rate λ")
    output.evaluate("output => output.style.cssText = 'display: block; width: 280px'")
    tracks = output.locator(".noUi-base").all()
    assert len(tracks) == 2
    assert all(200 < track.bounding_box()["width"] <= 280 for track in tracks)
