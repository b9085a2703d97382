"""A reader's work survives each round trip. None of these waits for Python."""

import json

import pytest
from playwright.sync_api import expect
from run_steps import (
    AT,
    PATH,
    choose,
    download,
    follow,
    hold_python_back,
    notice,
    press,
    stored,
    type_answer,
    upload,
    wait_until_saved,
    write_and_save,
)

from lite_reader import NOTEBOOK, served

pytestmark = [pytest.mark.built, pytest.mark.long_run]

ANSWERS = "exercises/practice-answers.json"
RESTORE = "Restore my work"


@pytest.fixture
def url(site, tmp_path):
    hold_python_back(tmp_path)
    with served(site, tmp_path, "course/") as url:
        yield url


def shows(page, text):
    expect(page.locator(".jp-Notebook").get_by_text(text)).to_be_attached()


def answers(**entries):
    return {
        name: {"entry": entry, "verdict": "wrong", "steps": []}
        for name, entry in entries.items()
    }


def give_answers(page, **entries):
    """Store these as given both in a notebook and on the book's pages."""
    file = {"version": 1, "answers": answers(**entries)}
    upload(page, "practice-answers.json", json.dumps(file).encode())
    notice(page, "practice-answers.json")
    page.evaluate("(given) => practiceAnswers.update(given)", answers(**entries))


def test_a_download_is_uploaded_edited_and_started_again(url, reader):
    reader.goto(url + AT + PATH)
    write_and_save(reader, PATH, "on Monday")
    press(notice(reader, "Safari after seven days"), "Close")
    name, notebook = download(reader, "Download this notebook")
    upload(reader, name, notebook[:100])
    notice(reader, f"{name} is damaged")
    upload(reader, name, notebook)
    copy = follow(reader, notice(reader, "uploaded").get_by_role("link"))
    write_and_save(copy, PATH.replace(".ipynb", "-2.ipynb"), "and Tuesday")
    copy.reload()
    shows(copy, "on Monday and Tuesday")
    expect(copy.locator(".book-notice")).to_have_count(0)
    type_answer(copy, "in haste")
    copy.get_by_role("link", name="Back to Chapter 3").click()
    copy.wait_for_url(f"{url}book/stock-level.html")
    copy.go_back()
    shows(copy, "and Tuesday in haste")
    copy.close()

    choose(reader, "Start again")
    kept = notice(reader, "This is the published notebook").get_by_role("link")
    expect(reader.get_by_text("on Monday")).to_have_count(0)
    shows(follow(reader, kept), "on Monday")

    # What the guard cannot read does not stop the save.
    reader.evaluate(
        """(path) => jupyterapp.serviceManager.contents
          .save(path, { format: "text", content: "{" })""",
        PATH,
    )
    write_and_save(reader, PATH, "on Friday")
    notice(reader, "Could not look for another tab's changes")

    reader.locator("#book-work summary").click()
    files = follow(reader, reader.get_by_role("link", name="Your files"))
    mine = files.get_by_text("03-stock-level-mine.ipynb")
    expect(mine).to_be_visible()
    assert files.reload().ok
    expect(mine).to_be_visible()


def test_all_work_moves_to_another_browser_and_overwrites_nothing(url, reader, browser):
    solved = PATH.replace("exercises", "solutions")
    only_run = "exercises/01-warehouse.ipynb"
    reader.goto(url + AT + PATH)
    write_and_save(reader, PATH, "at home")
    upload(reader, "orders.csv", b"\xff\xfehome")
    notice(reader, '"orders.csv"')
    upload(reader, "95% sure.txt", b"sure")
    notice(reader, '"95percent sure.txt"')
    give_answers(reader, both="home", home="1")
    reader.evaluate(
        """async (path) => {
          const { contents } = jupyterapp.serviceManager;
          await contents.save("exercises/downloads", { type: "directory" });
          await contents.save("exercises/downloads/a.csv", { content: btoa("1,2") });
          const file = await contents.get(path, { content: true });
          file.content.cells[0].source = "# Notes in the margin";
          await contents.save(path, file);
        }""",
        solved,
    )
    reader.evaluate(
        """async (path) => {
          const { contents } = jupyterapp.serviceManager;
          const file = await contents.get(path, { content: true });
          file.content.cells.find((cell) => cell.outputs).outputs
            .push({ output_type: "stream", name: "stdout", text: "Run at home" });
          await contents.save(path, file);
        }""",
        only_run,
    )
    name, backup = download(reader, "Download all my work")
    assert len(json.loads(backup)["files"]) == 7
    reader.close()

    with browser.new_context() as library:
        page = library.new_page()
        page.goto(url + AT + PATH)
        upload(page, "orders.csv", b"library")
        notice(page, '"orders.csv"')
        give_answers(page, both="library", library="2")
        upload(page, name, backup[:-9], RESTORE)
        notice(page, "is damaged")
        upload(page, name, backup, RESTORE)
        press(notice(page, "beside it: orders-restored.csv"), "Close")
        shows(page, "at home")
        merged = answers(both="library", home="1", library="2")
        assert json.loads(stored(page, ANSWERS))["answers"] == merged
        assert page.evaluate("Object.fromEntries(practiceAnswers.read())") == merged
        assert "Notes in the margin" in json.dumps(stored(page, solved))
        assert "Run at home" in json.dumps(stored(page, only_run))

        write_and_save(page, PATH, "and in the library")
        upload(page, name, backup, RESTORE)
        kept = notice(page, "Your work is restored").get_by_role("link")
        expect(kept).to_have_text("03-stock-level-restored.ipynb")
        shows(page, "at home and in the library")
        files = json.loads(download(page, "Download all my work")[1])["files"]
    contents = {file["path"]: file["content"] for file in files}
    assert len(contents) == 9
    assert contents["exercises/orders.csv"] == "bGlicmFyeQ=="
    assert contents["exercises/orders-restored.csv"] == "//5ob21l"
    assert contents["exercises/downloads/a.csv"] == "MSwy"


def test_two_tabs_and_a_new_edition_lose_nothing(site, tmp_path, url, reader):
    reader.goto(url + AT + PATH)
    write_and_save(reader, PATH, "in April")
    notebook = json.loads((site / "run" / "files" / PATH).read_bytes())
    listed = json.loads((site / "run" / "book" / "notebooks.json").read_bytes())
    notebook["cells"][0]["source"] = "# Corrected in May"
    notebook["metadata"]["book"]["edition"] = listed[PATH]["edition"] = "May"
    (tmp_path / "run" / "files" / "exercises").mkdir(parents=True)
    (tmp_path / "run" / "files" / PATH).write_text(json.dumps(notebook))
    (tmp_path / "run" / "book" / "notebooks.json").write_text(json.dumps(listed))

    other = reader.context.new_page()
    other.goto(url + AT + PATH)
    for tab in reader, other:
        notice(tab, "open in another tab")
    write_and_save(reader, PATH, "from the first tab")
    other.evaluate(f"{NOTEBOOK}.context.save()")
    assert "from the first tab" in json.dumps(stored(reader, PATH))

    press(notice(other, "newer version"), "Get the new version")
    expect(other.get_by_role("heading", name="Corrected in May")).to_be_attached()
    notice(other, "Yours is kept as 03-stock-level-mine.ipynb")
    notice(other, "Its version is kept as 03-stock-level-other-tab.ipynb")
    notice(reader, "This tab's last save is kept as 03-stock-level-other-tab.ipynb")
    for ending, text in ("mine", "in April"), ("other-tab", "from the first tab"):
        assert text in json.dumps(stored(other, PATH.replace(".ip", f"-{ending}.ip")))

    write_and_save(other, PATH, "from the second tab")
    other.reload()
    shows(other, "from the second tab")
    expect(other.get_by_role("link", name="Back to Chapter 3")).to_be_visible()
    expect(other.get_by_text("newer version")).to_have_count(0)
    other.close()
    type_answer(reader, "again")
    wait_until_saved(reader, PATH, "from the first tab again")
    kept = notice(reader, "Another tab changed").get_by_role("link")
    shows(follow(reader, kept), "from the second tab")


def test_the_notebook_follows_the_theme_and_fits_a_phone(url, reader):
    reader.set_viewport_size({"width": 360, "height": 640})
    reader.emulate_media(color_scheme="dark")
    reader.goto(url + AT + PATH)
    expect(reader.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    reader.locator("#book-work summary").click()
    expect(reader.locator("#book-work > div")).to_be_in_viewport(ratio=1)
    assert reader.locator("#book-bar").bounding_box()["height"] < 60
    reader.keyboard.press("Escape")
    expect(reader.get_by_text("Start again")).to_be_hidden()

    reader.evaluate("localStorage.mode = 'light'")  # as the switch on a page does
    reader.reload()
    expect(reader.locator("body")).to_have_attribute("data-jp-theme-light", "true")


def test_a_missing_notebook_is_named(url, reader):
    reader.goto(f"{url}{AT}exercises/99-<b>.ipynb")
    expect(reader.locator("#book-status")).to_contain_text(
        "There is no notebook exercises/99-<b>.ipynb"
    )


def test_a_frame_offers_a_tab_of_its_own(tmp_path, url, reader):
    denied = 'sandbox="allow-scripts allow-popups allow-popups-to-escape-sandbox"'
    frames = [
        f'<iframe src="{AT}{PATH}" width="700" height="500" {rule}></iframe>'
        for rule in (denied, "")
    ]
    (tmp_path / "course.html").write_text("".join(frames))
    reader.goto(f"{url}course.html")
    without, within = (reader.frame_locator("iframe").nth(k) for k in (0, 1))
    notice(within, "Open the notebook in a tab of its own")
    expect(without.get_by_text("This page cannot save your work")).to_be_visible()
    expect(without.locator("#book-bar")).to_be_hidden()
    own = follow(reader, without.get_by_role("link", name="a tab of its own"))
    write_and_save(own, PATH, "in its own tab")
