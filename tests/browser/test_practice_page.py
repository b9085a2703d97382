"""The questions of a tiny book in Chromium: marking, steps, counts and storage."""

import json

import pytest
from helpers import ROOT
from marking_cases import CASES, CHOICE, SHARE, STOCK, STORED, random_cases
from playwright.sync_api import expect
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from asrs import practice
from asrs.practice._marking import mark, mark_step
from asrs.practice._question import Question
from lite_reader import served

pytestmark = pytest.mark.built  # the tests that need a browser run together

SETTINGS = f"""
from bookkit.site import questions, theme

extensions = ["sphinx_togglebutton"]
html_theme = "sphinx_book_theme"
html_context = {{"default_mode": "light"}}
html_static_path = [{str(ROOT / "book" / "_static")!r}]
html_css_files = ["book.css"]

def setup(app):
    questions.register(app)
    app.connect("config-inited", theme.add_static_files)
    app.connect("env-updated", questions.write_index)
"""
BLOCK_STORAGE = """for (const name of ['getItem', 'setItem']) {
    const usual = Storage.prototype[name];
    Storage.prototype[name] = function (key, ...rest) {
        if (key.startsWith('asrs')) throw new DOMException('blocked', 'SecurityError');
        return usual.call(this, key, ...rest);
    };
}"""


def asked(kind, question, name, help_="the section “Stock's law”"):
    seal = Question(question.content | {"id": name, "help": help_}).seal
    return f".. practice:: {kind} {seal}\n\n"


def build(folder, *parts):
    for name, text in {
        "conf.py": SETTINGS,
        "index.rst": "Book\n====\n\n.. toctree::\n\n   one\n   two",
        "one.rst": "One\n===\n\nStock's law\n-----------\n\n" + "".join(parts),
        "two.rst": "Two\n===\n\n" + asked("question", SHARE, "elsewhere"),
    }.items():
        (folder / name).write_text(text, encoding="utf-8")
    out = folder / "out"
    with docutils_namespace():
        Sphinx(folder, folder, out, out, "html", status=None, warning=None).build()
    return out


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return build(
        tmp_path_factory.mktemp("book"),
        asked("question", SHARE, "share"),
        ".. hint::\n   :class: dropdown\n\n   Nudged.\n\n",
        asked("check", STOCK, "stock", "the hint above"),
        asked("question", CHOICE, "choice"),
    )


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    """Serve every test's folder. Chromium may drop the storage of a page on disk."""
    with served(tmp_path_factory.getbasetemp(), tmp_path_factory.mktemp("none")) as url:
        yield url


@pytest.fixture
def page(browser, book, host):
    with browser.new_context(base_url=host) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto(address(book, "one.html"))
        yield page
        assert errors == []


def answer(page, prompt, entry):
    form = page.locator("form", has=page.get_by_role("group", name=prompt))
    form.get_by_role("textbox").fill(entry)
    form.get_by_role("textbox").press("Enter")
    return form.get_by_role("status")


def address(book, name=""):
    return f"/{book.parent.name}/{book.name}/{name}"


def key(book):
    return f"asrs-practice:{address(book)}"


def stored(page, name):
    return page.evaluate("name => localStorage.getItem(name)", name)


def store(page, name, text):
    page.evaluate("([name, text]) => localStorage.setItem(name, text)", [name, text])
    page.reload()


def expect_count(page, right):
    expect(page.locator(".practice-total")).to_contain_text(f"{right} of 3 right")
    expect(page.locator(".bd-docs-nav")).to_contain_text(f"One {right} of 3 right")


def test_the_site_and_the_library_mark_alike(page):
    cases = [(question, entry) for question, entry, _ in CASES] + random_cases(5000)
    steps = [case for case in cases if "answer" in case[0]][:1000]
    for name, marker, some in [
        ("markPractice", mark, cases),
        ("markPracticeStep", mark_step, steps),
    ]:
        each = f"pair => practiceMarking.{name}(...pair)"
        script = f"text => JSON.stringify(JSON.parse(text).map({each}))"
        marks = json.loads(page.evaluate(script, json.dumps(some)))
        assert marks == [list(marker(*case)) for case in some]
        assert len({verdict for verdict, _ in marks}) == 6


def test_answers_are_stored_in_the_form_that_notebooks_use(page, book):
    assert stored(page, key(book)) is None
    answer(page, "What share?", "３/４")
    answer(page, "mean stock", "7")
    answer(page, "P(0)", "8/35")
    page.get_by_role("radio", name="a", exact=True).check()
    page.get_by_role("button", name="Check").last.click()
    assert json.loads(stored(page, key(book))) == STORED
    expect_count(page, 2)


def test_version_1_opens_whole(page, book):
    store(page, key(book), json.dumps(STORED))
    entries = [box.input_value() for box in page.locator(".practice [type=text]").all()]
    assert entries == ["３/４", "7", "8/35", ""]
    expect(page.get_by_role("radio", name="a", exact=True)).to_be_checked()
    expect(page.locator(".practice-steps")).to_contain_text("Right. Go on from here.")
    expect_count(page, 2)


def test_a_new_edition_marks_afresh_and_another_copy_is_kept_apart(
    page, book, tmp_path
):
    store(page, key(book), json.dumps(STORED))
    edition = build(
        tmp_path,
        asked("question", CHOICE, "choice"),
        asked("check", practice.number("Reworded?", 7), "stock"),
        asked("question", practice.number("With a new key?", 0.5), "share"),
    )
    page.goto(address(edition, "one.html"))
    expect(page.locator(".practice-total")).to_contain_text("0 of 3 right")
    answer(page, "Reworded?", "1")
    page.get_by_role("button", name="Clear this chapter's answers").click()
    assert json.loads(stored(page, key(book))) == STORED

    store(page, key(edition), json.dumps(STORED))
    replies = page.locator(".practice [role=status]")
    expect(replies).to_contain_text(["Right", "Right", "Not yet"])
    expect_count(page, 2)
    answer(page, "With a new key?", "1/2")
    page.goto(address(edition, "two.html"))
    expect(page.locator(".bd-docs-nav")).to_contain_text("One 3 of 3 right")


def test_a_wrong_answer_offers_steps_and_a_link_to_help(page):
    steps = page.locator(".practice-steps")
    expect(steps).to_be_hidden()
    reply = answer(page, "mean stock", "7")
    expect(answer(page, "P(0)", "0.5")).to_contain_text("in this step, or before it")
    expect(page.get_by_text("Nudged.")).to_be_hidden()
    reply.get_by_role("link", name="the hint above").click()
    expect(page.get_by_text("Nudged.")).to_be_visible()
    answer(page, "mean stock", "2 8/35")
    expect(steps).to_be_hidden()
    link = answer(page, "What share?", "9").get_by_role("link")
    expect(link).to_have_attribute("href", "#stock-s-law")


def test_clearing_takes_one_chapter_and_can_be_undone(page, book):
    store(page, key(book), json.dumps(STORED))
    other = page.context.new_page()
    other.goto(address(book, "two.html"))
    answer(other, "What share?", "3/4")
    expect(page.locator(".bd-docs-nav")).to_contain_text("Two 1 of 1 right")
    before = json.loads(stored(page, key(book)))
    page.get_by_role("button", name="Clear this chapter's answers").click()
    assert list(json.loads(stored(page, key(book)))["answers"]) == ["elsewhere"]
    expect(page.locator(".practice [type=text]").first).to_have_value("")
    expect(page.locator(".practice :checked, .practice-steps")).to_have_count(0)
    page.get_by_role("button", name="Undo").click()
    assert json.loads(stored(page, key(book))) == before
    expect_count(page, 2)


def choose(page, option):
    form = page.locator("form", has=page.get_by_role("radio"))
    form.get_by_role("radio", name=option, exact=True).check()
    form.get_by_role("button", name="Check").click()
    return form.get_by_role("status")


def test_after_back_each_reply_is_about_the_entry_above_it(page, book):
    reply = choose(page, "a")
    share = answer(page, "What share?", "3/4")
    page.get_by_role("radio", name="b", exact=True).check()
    page.get_by_role("textbox").first.fill("9")
    expect(reply).to_be_empty()
    page.goto(address(book, "two.html"))
    page.go_back()
    expect(page.get_by_role("radio", name="a", exact=True)).to_be_checked()
    expect(page.get_by_role("textbox").first).to_have_value("3/4")
    expect(reply).to_have_text("Right. So.")
    expect(share).to_have_text("Right.")


def test_clearing_leaves_no_option_selected(page):
    choose(page, "a")
    page.get_by_role("button", name="Clear this chapter's answers").click()
    expect(choose(page, "a")).to_have_text("Right. So.")
    page.get_by_role("button", name="Clear this chapter's answers").click()
    answer(page, "What share?", "3/4")
    page.get_by_role("radio", name="b", exact=True).check()  # and never submitted
    page.get_by_role("button", name="Clear this chapter's answers").click()
    expect(page.locator(".practice :checked")).to_have_count(0)


def test_undo_keeps_a_newer_answer_from_another_tab(page, book):
    store(page, key(book), json.dumps(STORED))
    page.get_by_role("button", name="Clear this chapter's answers").click()
    other = page.context.new_page()
    other.goto(page.url)
    answer(other, "mean stock", "2 8/35")
    expect_count(page, 1)
    page.get_by_role("button", name="Undo").click()
    for tab in page, other:
        expect_count(tab, 3)
        expect(tab.get_by_role("textbox").nth(1)).to_have_value("2 8/35")


def test_an_unreadable_entry_replaces_no_answer(page):
    answer(page, "What share?", "3/4")
    reply = answer(page, "What share?", "3/4)")
    expect(reply).to_contain_text("Your earlier answer, 3/4, is kept.")
    expect_count(page, 1)
    page.reload()
    expect(page.get_by_role("textbox").first).to_have_value("3/4")
    expect(reply).to_have_text("Right.")


@pytest.mark.long_run
def test_damaged_storage_is_set_aside(page, book):
    for damage in '{"version": 1, "ans', "null", "[]", '{"version": 1, "answers": 3}':
        store(page, key(book), damage)
        answer(page, "What share?", "3/4")
        assert stored(page, f"{key(book)}:damaged") == damage
        page.reload()
        expect_count(page, 1)
    damaged = {"share": {"entry": 3, "verdict": "right", "steps": []}, "stock": None}
    store(
        page, key(book), json.dumps(STORED | {"answers": STORED["answers"] | damaged})
    )
    expect_count(page, 1)


@pytest.mark.parametrize("is_blocked", [True, False])
@pytest.mark.long_run
def test_checks_work_with_storage_blocked_or_of_another_version(page, book, is_blocked):
    text = json.dumps(STORED | {"version": 1 if is_blocked else 2})
    if is_blocked:
        page.add_init_script(BLOCK_STORAGE)
    store(page, key(book), text)
    expect(answer(page, "What share?", "3/4")).to_have_text("Right.")
    expect_count(page, 1)
    expect(page.locator(".practice-total")).to_contain_text("cannot be saved")
    page.get_by_role("button", name="Clear this chapter's answers").click()
    assert page.evaluate("name => localStorage[name]", key(book)) == text
