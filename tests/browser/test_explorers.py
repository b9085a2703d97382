"""The explorers, on the site and in JupyterLab."""

import pytest
from playwright.sync_api import expect
from the_book import BOOK

pytestmark = pytest.mark.built

WITH_EXPLORERS = [p for p in BOOK.pages if "explorers." in str(BOOK.read(p).cells)]


def assert_every_step_changes_the_figure(explorer):
    picture = explorer.locator("img").element_handle()
    controls = explorer.locator("input, select").all()
    assert controls
    for control in controls:
        assert control.get_attribute("aria-label")
        control.press("Home")
        seen = picture.evaluate_handle("p => new Set([p.src])")  # too long to send back
        is_list = control.evaluate("c => c.type != 'range'")
        for step in range(control.evaluate("c => +(c.max ?? c.length - 1)")):
            explorer.page.keyboard.press("ArrowDown" if is_list else "ArrowRight")
            assert picture.evaluate("(p, s) => s.add(p.src).size", seen) == step + 2
        assert explorer.locator("p").inner_text() in picture.get_attribute("alt")


@pytest.mark.parametrize("name", WITH_EXPLORERS)
def test_every_step_of_an_explorer_changes_its_figure(page, base, name):
    page.goto(f"{base}{name}.html")
    explorers = page.locator(".explorer").all()
    assert explorers
    for explorer in explorers:
        assert_every_step_changes_the_figure(explorer)
    assert page.faults == []


def test_a_partition_is_chosen_by_name(page, site_url):
    page.goto(f"{site_url}book/lumpability.html")
    before = page.locator(".explorer p").inner_text()
    page.get_by_role("combobox", name="partition").select_option(label="slot i alone")
    expect(page.locator(".explorer p")).not_to_have_text(before)


def test_two_sliders_select_the_right_frame(page, site_url):
    page.goto(f"{site_url}book/figure-6.html")
    page.get_by_label("reorder point r").press("End")
    page.get_by_label("delivery rate λ").press("Home")
    expect(page.locator(".explorer p")).to_contain_text("r = 199, λ = 0.005")


@pytest.mark.parametrize("name", ["warehouse", "recursion"])
def test_play_advances_and_pauses(page, site_url, name):
    page.goto(f"{site_url}book/{name}.html")
    slider, button = page.locator(".explorer input"), page.locator(".explorer button")
    slider.press("Home")
    button.press("Enter")
    page.wait_for_function("document.querySelector('.explorer input').value >= 2")
    button.press("Enter")
    expect(button).to_have_text("Play")


def test_an_explorer_recomputes_in_jupyterlab(lab):
    rate, picture = lab.get_by_label("delivery rate λ"), lab.locator("img.widget-image")
    before = picture.get_attribute("src")

    rate.fill("0.37")  # not among the site's frames
    rate.press("Enter")
    lab.get_by_text("With r = 10 and λ = 0.37, 0.6% of requests").wait_for()
    expect(picture).not_to_have_attribute("src", before)

    rate.fill("-1")
    rate.press("Enter")
    lab.get_by_text("delivery_rate must be positive, not -1").wait_for()
    expect(lab.locator(".jp-Cell", has_text="References").last).to_be_in_viewport()
    assert lab.locator("[data-mime-type*=stderr], mjx-merror").count() == 0
