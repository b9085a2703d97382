"""What a reader does in the browser's notebooks, and what can go wrong there."""

import json
import re

import numpy as np
import pytest
from helpers import assert_close, warehouse
from playwright.sync_api import expect
from the_book import BOOK, printed

import asrs
from bookkit.lite import distribution
from lite_reader import (
    NOTEBOOK,
    PLAIN_HOST,
    cells,
    execute,
    run_all,
    served,
    wait_for_python,
)

pytestmark = [pytest.mark.built, pytest.mark.long_run]
expect.set_options(timeout=120_000)

PATH = "exercises/03-stock-level.ipynb"
DAYS = range(1, 15)
AT = "run/notebooks/index.html?path="
FILL_MEMORY = """
import contextlib, numpy, asrs
def solve(r, q):
    w = asrs.Warehouse(reorder_point=r, order_quantity=q, delivery_rate=1)
    return asrs.inventory_distribution(w)
solve(2, 3)
hoard = []
with contextlib.suppress(MemoryError):
    while True:
        hoard.append(numpy.empty(30_000_000, "uint8"))
del hoard[-1]
solve(2000, 2001)
"""


@pytest.fixture
def url(site, changes):
    with served(site, changes, "course/") as url:
        yield url


def stored(page, path):
    return page.evaluate(
        """(path) => jupyterapp.serviceManager.contents
          .get(path, { content: true }).then((file) => file.content)""",
        path,
    )


def wait_until_saved(page, path, text):
    for _ in range(300):
        if text in json.dumps(stored(page, path)):
            return
        page.wait_for_timeout(200)
    pytest.fail("the notebook was not saved by itself")


def type_answer(page, text):
    page.locator(".cm-content", has_text="# Your answer").first.click()
    page.keyboard.press("End")
    page.keyboard.type(f" {text}")


def rewrite(page, pattern, replacement):
    """Change the one place in the notebook's code that matches."""
    [(index, source)] = [
        (index, cell["source"])
        for index, cell in enumerate(cells(page))
        if cell["cell_type"] == "code" and re.search(pattern, cell["source"], re.M)
    ]
    page.evaluate(
        f"([i, text]) => {NOTEBOOK}.model.cells.get(i).sharedModel.setSource(text)",
        [index, re.sub(pattern, replacement, source, count=1, flags=re.M)],
    )


def all_printed(page):
    return "".join(printed(cell) for cell in run_all(page) if "outputs" in cell)


def upload(page, name, content):
    page.evaluate("document.getElementById('book-message').textContent = ''")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})
    expect(page.locator("#book-message")).to_contain_text("beside this notebook")
    return page.inner_text("#book-message")


def test_figure_6_with_own_rates_and_python_from_its_official_address(
    site, pyodide, reader, tmp_path
):
    answered = set()

    def answer(route):
        answered.add(name := route.request.url.removeprefix(distribution.ADDRESS))
        headers = {"Access-Control-Allow-Origin": "*"}
        route.fulfill(path=pyodide / name, headers=headers)

    reader.context.route(f"{distribution.ADDRESS}*", answer)
    reader.allowed.append(distribution.ADDRESS)
    with served(site, tmp_path) as url:
        reader.goto(f"{url}book/figure-6.html", wait_until="networkidle")
        assert not answered
        reader.get_by_role("link", name="Run this chapter").click()
        wait_for_python(reader)
        assert answered > set(distribution.INTERPRETER)
        assert not any("sympy" in name for name in answered)
        rewrite(reader, "^rates = .*change this line", "rates = [0.3, 0.007]")
        assert "0.007" in all_printed(reader)
        with reader.context.expect_page() as files:
            reader.get_by_role("link", name="Your files").click()
        files.value.locator(".jp-DirListing-item", has_text="downloads").dblclick()
        files.value.get_by_text("figure-6.csv").click(button="right")
        with files.value.expect_download() as download:
            files.value.get_by_role("menuitem", name="Download").click()
        table = download.value.path().read_text().splitlines()
    assert table[0] == "slot,lambda=0.3,lambda=0.007"
    curve = np.loadtxt(table[1:], delimiter=",")[:, 2]
    assert_close(curve, asrs.inventory_distribution(warehouse(100, 200, 0.007)))


def test_a_widget_a_check_and_a_reload(url, reader):
    reader.goto(url + AT + PATH)
    ran = run_all(reader)

    completed = reader.evaluate(
        f"""{NOTEBOOK}.sessionContext.session.kernel
          .requestComplete({{ code: "asrs.inven", cursor_pos: 10 }})"""
    )
    assert completed["content"]["matches"] == [".inventory_distribution"]

    explorer = reader.locator(".jp-OutputArea-output:has(.widget-readout)").first
    picture = explorer.locator("img").first
    before = picture.get_attribute("src")
    explorer.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before)

    index, question = next(
        (index, question)
        for index, cell in enumerate(ran)
        if "check" in cell["metadata"].get("tags", [])
        and not (question := asrs.practice.sealed(cell["source"].split('"')[1])).options
    )
    check = reader.locator(".jp-Notebook .jp-Cell").nth(index)
    expect(check.locator(".cm-content")).to_be_hidden()
    answer = question.content["answer"]
    for entry, reply in (3 * answer + 1, "Not yet"), (answer, "Right."):
        check.get_by_role("textbox").first.fill(f"{entry:.8f}")
        check.get_by_role("button", name="Check", exact=True).first.click()
        expect(check).to_contain_text(reply)

    type_answer(reader, "is forty-two")
    wait_until_saved(reader, PATH, "is forty-two")
    reader.reload()
    expect(reader.get_by_text("# Your answer is forty-two")).to_be_attached()
    expect(explorer).to_have_count(0)
    expect(check).to_contain_text("Run all, to bring back")
    expect(reader.locator("#book-newer")).to_be_hidden()
    wait_for_python(reader)
    reader.evaluate(
        f"""(index) => {{
          {NOTEBOOK}.content.activeCellIndex = index;
          return jupyterapp.commands.execute("notebook:run-cell");
        }}""",
        index,
    )
    expect(check).to_contain_text("Right.")


def test_a_newer_edition_is_offered_and_loses_nothing(site, changes, url, reader):
    def publish(edition):
        notebook = json.loads((site / "run" / "files" / PATH).read_bytes())
        listed = json.loads((site / "run" / "book" / "notebooks.json").read_bytes())
        notebook["cells"][0]["source"] = f"# Corrected in {edition}"
        notebook["metadata"]["book"]["edition"] = listed[PATH]["edition"] = edition
        (changes / "run" / "files" / "exercises").mkdir(parents=True, exist_ok=True)
        (changes / "run" / "files" / PATH).write_text(json.dumps(notebook))
        (changes / "run" / "book" / "notebooks.json").write_text(json.dumps(listed))

    reader.goto(url + AT + PATH)
    copies = {"May": "-mine.ipynb", "June": "-mine-2.ipynb"}
    for edition in copies:
        type_answer(reader, f"before {edition}")
        wait_until_saved(reader, PATH, f"before {edition}")
        publish(edition)
        reader.reload()
        expect(reader.get_by_text(f"before {edition}")).to_be_attached()
        reader.get_by_role("button", name="Get the new version").click()
        expect(reader.locator("#book-message")).to_contain_text(copies[edition])
        expect(reader.get_by_role("heading", name=f"in {edition}")).to_be_attached()

    reader.reload()
    expect(reader.get_by_role("link", name="Back to Chapter 3")).to_be_visible()
    expect(reader.get_by_role("heading", name="Corrected in June")).to_be_attached()
    expect(reader.locator("#book-newer")).to_be_hidden()
    for edition, ending in copies.items():
        reader.goto(url + AT + PATH.replace(".ipynb", ending))
        expect(reader.get_by_text(f"before {edition}")).to_be_attached()
    with reader.expect_download() as download:
        reader.get_by_role("button", name="Download", exact=True).click()
    assert "before June" in json.dumps(json.loads(download.value.path().read_bytes()))


def test_two_tabs_of_one_notebook_lose_nothing(url, reader):
    reader.goto(url + AT + PATH)
    expect(reader.get_by_role("button", name="Run all", exact=True)).to_be_enabled()
    other = reader.context.new_page()
    other.goto(url + AT + PATH)
    expect(other.locator("#book-message")).to_contain_text("open in another tab")
    type_answer(other, "from the second tab")
    wait_until_saved(other, PATH, "from the second tab")
    other.close()

    reader.evaluate(f"{NOTEBOOK}.context.save()")
    assert "from the second tab" in json.dumps(stored(reader, PATH))
    type_answer(reader, "from the first tab")
    wait_until_saved(reader, PATH, "from the first tab")
    kept = PATH.replace(".ipynb", "-other-tab.ipynb")
    expect(reader.locator("#book-message a")).to_have_text(kept.split("/")[1])
    assert "from the second tab" in json.dumps(stored(reader, kept))
    reader.locator("#book-message").get_by_role("button", name="Close").click()
    expect(reader.locator("#book-message")).to_be_hidden()


def test_work_stored_in_the_first_format_opens(url, reader):
    """A new JupyterLite that renames this store would hide every reader's work."""
    cell = {"cell_type": "markdown", "metadata": {}, "source": "# Kept since winter"}
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    when = "2026-12-21T09:00:00.000Z"
    record = {
        "name": PATH.split("/")[1],
        "path": PATH,
        "type": "notebook",
        "format": "json",
        "mimetype": "application/json",
        "content": notebook,
        "created": when,
        "last_modified": when,
        "size": 100,
        "writable": True,
    }
    reader.goto(f"{url}book/glossary.html")
    reader.evaluate(
        """(record) => new Promise((done) => {
          const opening = indexedDB.open("JupyterLite Storage - /course/run/", 1);
          opening.onupgradeneeded = () =>
            opening.result.createObjectStore("files").put(record, record.path);
          opening.onsuccess = () => done(opening.result.close());
        })""",
        record,
    )
    reader.goto(url + AT + PATH)
    expect(reader.get_by_role("heading", name="Kept since winter")).to_be_attached()
    expect(reader.locator("#book-newer")).to_be_visible()


def test_a_link_opens_at_its_exercise_and_run_all_stays_there(url, reader):
    reader.goto(f"{url}book/figure-6.html")
    link = reader.locator(".run-exercise a").first
    number = link.inner_text().split()[2]
    link.click()
    heading = reader.get_by_role("heading", name=f"Exercise {number}")
    status = reader.locator("#book-status")
    expect(status).to_have_text("Python is ready. Start with Run all.")
    expect(heading).to_be_in_viewport()
    all_printed(reader)
    expect(heading).to_be_in_viewport()
    expect(status).to_have_text("Python is ready.")
    reader.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    expect(status).to_contain_text("Start with Run all.")


def test_run_all_before_an_exercise_is_drawn_still_goes_there(url, reader):
    # Jupyter draws the later cells when the browser is idle, so hold that back.
    reader.add_init_script(
        """const idle = requestIdleCallback.bind(window);
        const pressed = new Promise((go) => addEventListener("click", go));
        requestIdleCallback = (draw) => void pressed.then(() => idle(draw));"""
    )
    reader.goto(f"{url}{AT}{PATH}&exercise=3.2")
    reader.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.content?.activeCellIndex > 0"
    )
    all_printed(reader)
    expect(reader.get_by_role("heading", name="Exercise 3.2")).to_be_in_viewport()


def test_a_restarted_python_has_the_solver_and_prints_no_warning(url, reader):
    reader.goto(url + AT + PATH)
    execute(reader, "before = 1")
    reader.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    code = """import asrs
w = asrs.Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
print("before" in dir(), len(asrs.inventory_distribution(w, progress=True)))"""
    assert execute(reader, code) == "False 5\n"


def test_the_design_study_takes_an_uploaded_record(url, reader):
    rows = [f"2026-03-{day:02} 08:00;2026-03-{day + 1:02} {day:02}:30" for day in DAYS]
    record = "\n".join(["Ordered;Delivered", *rows]).encode("utf-16")
    reader.goto(f"{url}{AT}exercises/{BOOK.file_name('book/design-study')}")
    assert '"mine.csv"' in upload(reader, "mine.csv", record)
    assert '"mine-2.csv"' in upload(reader, "mine.csv", b"another")
    rewrite(reader, "^record = .*change this line.*", 'record = "mine.csv"')
    hours = np.array(DAYS) + 16.5
    assert f"{len(DAYS)} lead times, in hours: {hours}" in all_printed(reader)


def test_an_upload_reaches_python_on_plain_http(url, reader):
    reader.allowed.append(f"http://{PLAIN_HOST}:")
    reader.goto(url.replace("127.0.0.1", PLAIN_HOST) + AT + PATH)
    assert "<b>納期'.csv" in upload(reader, "<b>納期'.csv", b"\xff\xfe1\x00")
    read = """print(open("<b>納期'.csv", "rb").read())"""
    assert execute(reader, read) == "b'\\xff\\xfe1\\x00'\n"


@pytest.mark.parametrize(
    ("missing", "told"),
    [
        ("pyodide/pyodide.asm.wasm", "Python from .*pyodide.asm.wasm.*404"),
        ("pyodide/scipy-*", "NumPy, SciPy and Matplotlib from .*scipy"),
        ("book/packages-*", "the book's solver from .*404"),
    ],
)
def test_a_failed_load_says_what_failed(changes, url, reader, missing, told):
    next((changes / "run").glob(missing)).write_bytes(b"")
    reader.goto(url + AT + PATH)
    with pytest.raises(RuntimeError, match=f"(?s)Could not load {told}"):
        wait_for_python(reader)


def test_without_a_network_the_official_address_is_named(site, tmp_path, reader):
    reader.context.route(f"{distribution.ADDRESS}*", lambda route: route.abort())
    reader.allowed.append(distribution.ADDRESS)
    with served(site, tmp_path) as url:
        reader.goto(url + AT + PATH)
        with pytest.raises(RuntimeError, match=f"from {distribution.ADDRESS}"):
            wait_for_python(reader)


def test_a_missing_package_and_a_job_too_large_leave_python_running(
    changes, url, reader
):
    next((changes / "run").glob("pyodide/sympy-*")).write_bytes(b"")
    reader.goto(url + AT + PATH)
    assert "No module named 'sympy'" in execute(reader, "import sympy")
    expect(reader.locator("#book-message")).to_contain_text(
        re.compile("Could not load a package from .*sympy", re.DOTALL)
    )
    told = execute(reader, FILL_MEMORY)
    assert re.search("MemoryError.* ran out of memory.* A browser gives", told), told
    assert execute(reader, "del hoard; print(round(solve(2, 3)[4] * 325))") == "138\n"
