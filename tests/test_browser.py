"""The site and JupyterLab in real Chromium, with outside requests blocked."""

import json
import os
import re
import subprocess
import sys
import time
from collections import Counter
from zipfile import ZipFile

import pytest
from axe_playwright_python.sync_playwright import Axe
from helpers import BOOK, ROOT
from playwright.sync_api import expect

from asrs import practice
from asrs.practice._marking import mark
from practice_cells import in_reading_order, kind_of

pytestmark = pytest.mark.built

PAGES = BOOK.pages + [
    f"book/{path.stem}" for path in sorted(ROOT.glob("book/[!_]*.md"))
]
WITH_EXPLORERS = [p for p in BOOK.pages if "explorers." in str(BOOK.read(p).cells)]
MATHJAX = "**/_static/mathjax/**"
# The theme stores the sidebar's position as the page closes, so clear after that.
FORGET = """() => addEventListener('pagehide', () => {
    if (location.href != 'about:blank') localStorage.clear(), sessionStorage.clear();
})"""
UNTYPESET = """() => [...document.querySelectorAll('article .math')]
    .filter(e => !e.querySelector('mjx-container') || e.querySelector('mjx-merror')
        || e.querySelector('[mathcolor=red]')).length"""
CLIPPED_FORMULAS = """() => [...document.querySelectorAll('div.math mjx-container')]
    .filter(e => e.scrollWidth > e.clientWidth + 4).length"""
STRAY_MARKUP = r"""() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, script, .math').forEach(e => e.remove());
    return article.textContent.match(/.{0,30}(\$|:::|\\\(|\*\*).{0,30}/g);
}"""
SUBMIT_EACH = """(form, entries) => entries.map(entry => {
    form.elements.entry.value = entry;
    form.querySelector('button').click();
    return form.querySelector('[role=status]').textContent;
})"""
CONTRASTS = r"""form => {
    const light = colour => colour.match(/[\d.]+/g).slice(0, 3)
        .reduce((sum, c, k) => sum + [0.21, 0.72, 0.07][k] * (c / 255) ** 2.2, 0.05);
    return [...form.querySelectorAll('[type=text], button, [role=status]')]
        .map(e => getComputedStyle(e))
        .map(style => light(style.color) / light(style.backgroundColor))
        .map(ratio => Math.max(ratio, 1 / ratio));
}"""

OPTIONAL_RULES = ["label-content-name-mismatch", "duplicate-id", "duplicate-id-active"]
UNFOLD_AND_ANSWER = """() => {
    const all = selector => [...document.querySelectorAll(selector)];
    all('.toggle-button-hidden').forEach(button => button.click());
    all('article details').forEach(fold => fold.open = true);
    for (const field of all('.practice [type=text]')) {
        field.value = '-7';
        field.form.requestSubmit();
    }
}"""
SCROLLING_CODE_TAKES_FOCUS = """() => [...document.querySelectorAll('article pre')]
    .every(code => code.scrollWidth <= code.clientWidth || code.tabIndex == 0)"""


def guarded_page(browser):
    page = browser.new_page()
    page.faults = []

    def guard(route):
        page.faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), guard)
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on(
        "console",
        lambda m: m.type == "error" and page.faults.append(f"{m.text} {m.location}"),
    )
    return page


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for all tests, since opening a window takes longer than most of them."""
    with guarded_page(browser) as tab:
        yield tab


@pytest.fixture
def page(tab):
    """The shared tab, blank and with nothing stored."""
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.emulate_media(color_scheme="light")
    tab.faults.clear()
    yield tab
    tab.evaluate(FORGET)
    tab.goto("about:blank")


def right_and_wrong_entries(question):
    content = question.content
    if question.options:
        ranked = sorted(content["options"], key=lambda option: not option[1])
        return [text for text, _, _ in ranked]
    values = [content["answer"], *(value for value, _ in content["mistakes"])]
    digits, unit = content["digits"], content.get("unit", "")
    return [f"{value:.{digits}f} {unit}".strip() for value in [*values, values[0] + 7]]


@pytest.fixture(params=["host", "disk"])
def base(request, site, site_url):
    return site_url if request.param == "host" else f"{site.as_uri()}/"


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


@pytest.mark.parametrize("name", PAGES)
def test_a_page_loads_clean_fits_a_phone_and_its_explorers_work(page, base, name):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(f"{base}{name}.html")
    page.evaluate("window.MathJax?.startup?.promise")
    assert page.evaluate(UNTYPESET) == 0
    assert page.evaluate(STRAY_MARKUP) is None
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate("[...document.images].every(i => i.naturalWidth > 0)")
    page.set_viewport_size({"width": 1280, "height": 700})
    assert page.evaluate(CLIPPED_FORMULAS) == 0
    explorers = page.locator(".explorer").all()
    assert bool(explorers) == (name in WITH_EXPLORERS)
    for explorer in explorers:
        assert_every_step_changes_the_figure(explorer)
    assert page.faults == []


@pytest.mark.parametrize("visit", [1, 2])
def test_a_faulty_page_is_noticed_on_every_visit(page, tmp_path, visit):
    path = tmp_path.parent / "faulty.html"
    path.write_text("<img src='missing.png'><script>undefinedName</script>")
    assert page.faults == []
    page.goto(path.as_uri())
    assert page.evaluate("localStorage.length + sessionStorage.length") == 0
    page.evaluate("localStorage.mode = 'dark'")
    page.evaluate("addEventListener('beforeunload', () => { sessionStorage.top = 1 })")
    assert "missing.png" in str(page.faults) and "undefinedName" in str(page.faults)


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


def test_the_theme_follows_system_or_reader_and_figures_keep_a_light_card(
    page, site_url
):
    page.goto(f"{site_url}book/warehouse.html")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.emulate_media(color_scheme="light")
    page.evaluate("localStorage.mode = 'dark'")
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    corners = page.evaluate("""[...document.images].map(image => {
        const canvas = document.createElement('canvas').getContext('2d');
        canvas.drawImage(image, 0, 0);
        return Math.min(...canvas.getImageData(0, 0, 1, 1).data);
    })""")
    assert corners and min(corners) > 240


@pytest.mark.parametrize("kind", ["Hint", "Solution"])
def test_help_is_folded_until_asked_for(page, site_url, kind):
    page.goto(f"{site_url}book/warehouse.html")
    box = page.locator(f".{kind.lower()}").first
    text = box.locator("p:not(.admonition-title)").first
    folded = box.bounding_box()["height"]
    assert folded < 100
    assert text.evaluate("e => getComputedStyle(e).visibility") == "hidden"
    box.get_by_role("button", name=kind).press("Enter")
    expect(text).to_be_visible()
    least = folded * {"Hint": 1.5, "Solution": 3}[kind]
    page.wait_for_function(
        f"box => box.offsetHeight > {least}", arg=box.element_handle()
    )


@pytest.mark.parametrize("name", BOOK.chapters)
def test_every_question_takes_its_answer_and_no_other(page, site, name):
    with page.route(MATHJAX, lambda route: route.fulfill(body="")):  # for speed
        page.goto(f"{site.as_uri()}/{name}.html")
    cells = filter(kind_of, in_reading_order(BOOK.read(name).cells))
    forms = page.locator(".practice form[data-seal]").all()
    for cell, form in zip(cells, forms, strict=True):
        question = practice.sealed(form.get_attribute("data-seal"))
        assert repr(question) == cell.outputs[0].data["text/plain"]
        entries = right_and_wrong_entries(question)
        replies = form.evaluate(SUBMIT_EACH, entries)
        assert replies == [mark(question.content, entry)[1] for entry in entries]
        assert [reply.split(".")[0] for reply in replies] == (
            ["Right"] + ["Not yet"] * (len(entries) - 1)
        )
        assert question.content["id"] == cell.id
        link = form.get_by_role("link", include_hidden=True)
        assert link.text_content() == question.content["help"]
        assert page.locator(f"[id='{link.get_attribute('href')[1:]}']").count() == 1
    assert page.faults == []


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", ["stock-level", "lumpability", "bibliography"])
def test_an_audit_finds_no_fault_with_everything_unfolded(page, site_url, name, theme):
    page.emulate_media(color_scheme=theme)
    with page.route(MATHJAX, lambda route: route.fulfill(body="")):  # for speed
        page.goto(f"{site_url}book/{name}.html")
    page.add_style_tag(
        content="* {transition: none !important; animation: none !important}"
    )
    page.evaluate(UNFOLD_AND_ANSWER)
    page.wait_for_function(SCROLLING_CODE_TAKES_FOCUS)
    rules = {rule: {"enabled": True} for rule in OPTIONAL_RULES}
    audit = Axe().run(page, options={"resultTypes": ["violations"], "rules": rules})
    assert audit.violations_count == 0, audit.generate_report()


@pytest.mark.parametrize("name", PAGES)
def test_no_id_is_repeated(site, name):
    html = (site / f"{name}.html").read_text(encoding="utf-8")
    ids = Counter(re.findall(r'<\w[^<>]*? id="([^"]*)"', html))
    assert ids and [name for name, count in ids.items() if count > 1] == []


def test_a_fold_is_spoken_as_it_is_labelled(page, site_url):
    page.set_viewport_size({"width": 320, "height": 700})
    page.goto(f"{site_url}book/stock-level.html")
    folds = page.locator("article .cell summary:visible").all()
    labels = [fold.inner_text().strip() for fold in folds]
    assert "Show the plotting code" in labels
    for fold, label in zip(folds, labels, strict=True):
        assert fold.get_attribute("aria-label") is None
        assert fold.evaluate("e => e.scrollWidth <= e.clientWidth"), label


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_practice_works_by_keyboard_on_a_phone(page, site_url, theme):
    page.set_viewport_size({"width": 375, "height": 700})
    page.emulate_media(color_scheme=theme)
    page.goto(f"{site_url}book/stock-level.html")
    for role in "radio", "textbox":
        form = page.locator(".practice form", has=page.get_by_role(role)).first
        question = practice.sealed(form.get_attribute("data-seal"))
        right, reply = right_and_wrong_entries(question)[0], form.get_by_role("status")
        group = form.get_by_role("group", name=question.prompt)
        if role == "radio":
            group.get_by_role(role, name=question.options[0], exact=True).press("Space")
            for _ in range(question.options.index(right)):
                page.keyboard.press("ArrowDown")
        else:
            field = group.get_by_role(role, name="Your answer")
            field.fill("<img src=x>")
            field.press("Enter")
            expect(reply).to_contain_text("cannot be read")
            field.fill(right)
        expect(reply).to_be_empty()
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(reply).to_contain_text("Right.")
        assert min(form.evaluate(CONTRASTS)) >= 4.5
        assert form.evaluate("f => f.scrollWidth <= f.clientWidth")
    assert page.faults == []


def test_search_finds_lumpability(page, base):
    page.goto(f"{base}search.html?q=lumpability")
    expect(page.locator("ul.search a[href*='lumpability.html']").first).to_be_visible()
    assert page.faults == []


@pytest.fixture(scope="module")
def lab_url(site, tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("lab")
    with ZipFile(site / "class-pack.zip") as pack:
        chapter = pack.read(f"solutions/{BOOK.file_name('book/stock-level')}")
    (tmp_path / "chapter.ipynb").write_bytes(chapter)
    private = {
        f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "RUNTIME")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.news_url=None",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | private) as lab:
        try:
            for _ in range(600):
                time.sleep(0.1)
                if list(tmp_path.glob("RUNTIME/jpserver-*-open.html")):
                    break
            server = json.loads(
                next(tmp_path.glob("RUNTIME/jpserver-*.json")).read_text()
            )
            yield f"{server['url']}lab/tree/chapter.ipynb?token={server['token']}"
        finally:
            lab.terminate()


@pytest.fixture(scope="module")
def lab(browser, lab_url):
    """A chapter with its solutions, run from top to bottom in JupyterLab."""
    with guarded_page(browser) as page:
        page.set_viewport_size({"width": 900, "height": 18000})  # Lab draws what shows
        page.set_default_timeout(90_000)
        page.goto(lab_url)
        page.get_by_text("| Idle").wait_for()
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        yield page


def test_questions_are_marked_in_jupyterlab(lab):
    sources = lab.evaluate(
        "jupyterapp.shell.currentWidget.model.toJSON().cells.map(cell => cell.source)"
    )
    sealed = [k for k, source in enumerate(sources) if "practice.sealed" in source]
    kinds = set()
    for position in sealed:
        question = practice.sealed(sources[position].split('"')[1])
        cell = lab.locator(f".jp-Cell[data-windowed-list-index='{position}']")
        if bool(question.options) in kinds:
            continue
        kinds.add(bool(question.options))
        for entry in right_and_wrong_entries(question)[:2]:
            if question.options:
                cell.get_by_role("radio", name=entry, exact=True).press("Space")
                cell.get_by_role("button", name="Check").first.press("Enter")
            else:
                cell.get_by_label("Your answer").fill(entry)
                cell.get_by_label("Your answer").press("Enter")
            message = mark(question.content, entry)[1]
            cell.get_by_role("alert").get_by_text(message, exact=True).wait_for()
            right = int(message.startswith("Right"))
            cell.get_by_text(
                f"{right} of {len(sealed)} right in this chapter."
            ).wait_for()
        assert "sealed" not in cell.inner_text()
    assert kinds == {True, False}


def test_a_hint_is_folded_in_jupyterlab(lab):
    hint = lab.locator(".jp-RenderedMarkdown details").first
    expect(hint.locator("p").first).to_be_hidden()
    hint.get_by_text("Hint", exact=True).click()
    expect(hint.locator("p").first).to_be_visible()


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
