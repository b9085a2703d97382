"""The book's own questions, on the site and in JupyterLab."""

import pytest
from helpers import quick_only
from playwright.sync_api import expect
from the_book import BOOK
from visiting import MATHJAX, right_and_wrong_entries

from asrs import practice
from asrs.practice._marking import mark
from bookkit.chapters.chapter import kind_of, question_id
from bookkit.chapters.questions import in_reading_order

pytestmark = pytest.mark.built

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


@pytest.mark.parametrize("name", quick_only(BOOK.chapters, "book/stock-level"))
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
        assert question.content["id"] == question_id(cell)
        link = form.get_by_role("link", include_hidden=True)
        assert link.text_content() == question.content["help"]
        assert page.locator(f"[id='{link.get_attribute('href')[1:]}']").count() == 1
    assert page.faults == []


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


@pytest.mark.long_run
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
                f"{right} of {len(sealed)} right in this notebook."
            ).wait_for()
        assert "sealed" not in cell.inner_text()
    assert kinds == {True, False}


@pytest.mark.long_run
def test_a_hint_is_folded_in_jupyterlab(lab):
    hint = lab.locator(".jp-RenderedMarkdown details").first
    expect(hint.locator("p").first).to_be_hidden()
    hint.get_by_text("Hint", exact=True).click()
    expect(hint.locator("p").first).to_be_visible()
