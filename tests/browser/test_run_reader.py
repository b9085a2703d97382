"""Journeys with Python in the browser. A start is dear, so each does many things."""

import re
from datetime import datetime
from io import BytesIO

import numpy as np
import openpyxl
import pytest
from helpers import assert_close, warehouse
from playwright.sync_api import expect
from run_steps import (
    AT,
    PATH,
    all_printed,
    download,
    notice,
    press,
    rewrite,
    run_cell,
    run_new_cell,
    stored,
    upload,
    wait_until_saved,
    write_and_save,
)
from the_book import BOOK
from visiting import right_and_wrong_entries

import asrs
from bookkit.lite import distribution
from lite_reader import (
    NOTEBOOK,
    PLAIN_HOST,
    execute,
    run_all,
    served,
    wait_for_python,
)

pytestmark = [pytest.mark.built, pytest.mark.long_run]

DAYS = range(1, 15)
READ = """from asrs.records import read
table = read("orders.xlsx")
print(table.line.tolist(), table.hours.tolist())"""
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


def pages_in(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


def test_figure_6_from_an_exercise_to_a_printed_page(site, pyodide, reader, tmp_path):
    """Python comes from its official address here, which the test answers."""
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
        link = reader.locator(".run-exercise a").first
        heading = reader.get_by_role("heading", name=link.inner_text().split()[2]).last
        link.click()
        wait_for_python(reader)
        status = reader.locator("#book-status")
        expect(status).to_have_text("Python is ready. Start with Run all.")
        expect(heading).to_be_in_viewport()
        rewrite(reader, "^rates = .*change this line", "rates = [0.3, 0.007]")
        assert "0.007" in all_printed(reader)
        expect(heading).to_be_in_viewport()
        expect(status).to_have_text("Python is ready.")
        assert answered > set(distribution.INTERPRETER)
        assert not any(name.startswith(("sympy", "pandas")) for name in answered)
        assert execute(reader, "print(__import__('pandas').Series([2]).sum())") == "2\n"

        live = reader.locator(".live-figure").first
        before = live.evaluate("(figure) => figure.state")
        press(live, "Step")
        assert live.evaluate("(figure) => figure.state") != before

        written = reader.locator(".jp-CodeCell", has_text="This cell wrote")
        with reader.expect_download() as saved:
            written.get_by_role("link", name="figure-6.csv").click()
        table = saved.value.path().read_text().splitlines()
        assert table[0] == "slot,lambda=0.3,lambda=0.007"
        curve = np.loadtxt(table[1:], delimiter=",")[:, 2]
        assert_close(curve, asrs.inventory_distribution(warehouse(100, 200, 0.007)))

        name, html = download(reader, "Save as a page to print")
        headings = reader.locator(".jp-Notebook :is(h1, h2, h3)").all_text_contents()
        pictures = reader.locator(".jp-OutputArea img").count()
        formulas = reader.locator(".jp-Notebook mjx-container").count()
        assert pages_in(reader.pdf()) > 5

    (tmp_path / name).write_bytes(html)
    reader.goto((tmp_path / name).as_uri())
    assert reader.locator("h1, h2, h3").all_text_contents() == headings
    assert reader.locator("mjx-container").count() == formulas > 0
    drawn = reader.evaluate("[...document.images].filter((i) => i.naturalWidth).length")
    assert drawn >= pictures > 0
    expect(reader.get_by_text("rates = [0.3, 0.007]")).to_be_visible()
    assert pages_in(reader.pdf()) > 5


def test_questions_a_runaway_cell_and_a_reload(url, reader):
    reader.goto(url + AT + PATH)
    questions = {
        index: asrs.practice.sealed(cell["source"].split('"')[1])
        for index, cell in enumerate(run_all(reader))
        if "practice.sealed" in cell["source"]
    }
    completed = reader.evaluate(
        f"""{NOTEBOOK}.sessionContext.session.kernel
          .requestComplete({{ code: "asrs.inven", cursor_pos: 10 }})"""
    )
    assert completed["content"]["matches"] == [".inventory_distribution"]

    explorer = reader.locator(".jp-OutputArea-output:has(.noUi-handle)").first
    picture = explorer.locator("img").first
    before = picture.get_attribute("src")
    explorer.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before)

    shown = reader.locator(".jp-Notebook .jp-Cell")
    stepped = shown.nth(next(i for i, q in questions.items() if q.content.get("steps")))
    expect(stepped.locator(".cm-content")).to_be_hidden()
    stepped.get_by_label("Your answer").fill("0.987")
    stepped.get_by_label("Your answer").press("Enter")
    expect(stepped.get_by_text("Check your steps below")).to_be_visible()
    expect(stepped.get_by_label("Step 1")).to_be_visible()
    expect(stepped.get_by_text(f"0 of {len(questions)} right")).to_be_visible()
    index = next(index for index, question in questions.items() if question.options)
    choice, right = shown.nth(index), right_and_wrong_entries(questions[index])[0]

    def choose_rightly():
        choice.get_by_label(right, exact=True).check()
        press(choice, "Check")
        expect(choice.get_by_text(f"1 of {len(questions)} right")).to_be_visible()

    choose_rightly()
    press(choice, "Clear this chapter's answers")
    expect(choice.get_by_role("radio", checked=True)).to_have_count(0)
    expect(stepped.get_by_label("Step 1")).to_be_hidden()
    choose_rightly()

    output = run_new_cell(reader, "for k in range(9999): print('line', k)")
    expect(output).to_contain_text(re.compile("Too much output.*line 9998", re.S))
    status = reader.locator("#book-status")
    for stop, body in ("Stop", "print('on and on')"), ("Interrupt the kernel", "pass"):
        output = run_new_cell(reader, f"print('began')\nwhile True: {body}")
        expect(output).to_contain_text("began" if body == "pass" else "Too much output")
        wait_until_saved(reader, PATH, f"while True: {body}")
        reader.get_by_role("button", name=stop).click()
        expect(status).not_to_have_text("Running…")
        notice(reader, "Stopped, by restarting Python")
        wait_for_python(reader)
        expect(status).to_have_text("Python is ready. Start with Run all.")
        expect(reader.get_by_text("[*]")).to_have_count(0)
    expect(explorer).to_have_count(0)
    code = """known = "asrs" in dir()
import asrs
w = asrs.Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
print(known, len(asrs.inventory_distribution(w, progress=True)))"""
    assert execute(reader, code) == "False 5\n"

    write_and_save(reader, PATH, "is forty-two")
    reader.reload()
    expect(reader.get_by_text("# Your answer is forty-two")).to_be_attached()
    choice = shown.nth(index + 3)
    expect(choice).to_contain_text("Run all, to bring back")
    wait_for_python(reader)
    run_cell(reader, index + 3)
    expect(choice).to_contain_text("Right.")


def test_a_planner_corrects_a_record_and_asks_for_packages(changes, url, reader):
    rows = [f"2026-03-{day:02} 08:00;2026-03-{day + 1:02} {day:02}:30" for day in DAYS]
    record = "\n".join(["Ordered;Delivered", *rows]).encode("utf-16")
    next((changes / "run").glob("pyodide/sympy-*")).write_bytes(b"")
    reader.goto(f"{url}{AT}exercises/{BOOK.file_name('book/design-study')}")
    upload(reader, "mine.csv", b"faulty")
    notice(reader, 'is now "mine.csv"')
    upload(reader, "mine.csv", b"another")
    expect(reader.get_by_text('is now "mine.csv"')).to_have_count(0)
    press(notice(reader, "There is already a file"), "Keep both")
    notice(reader, 'is now "mine-2.csv"')
    upload(reader, "mine.csv", record)
    press(notice(reader, "There is already a file"), "Replace it")
    notice(reader, 'kept as "mine-old.csv"')
    rewrite(reader, "^record = .*change this line.*", 'record = "mine.csv"')
    hours = np.array(DAYS) + 16.5
    assert f"{len(DAYS)} lead times, in hours: {hours}" in all_printed(reader)
    assert execute(reader, "print(open('mine-old.csv').read())") == "faulty\n"

    workbook, file = openpyxl.Workbook(), BytesIO()
    workbook.active.append(["ordered", "delivered"])
    workbook.active.append([datetime(2025, 1, 13), datetime(2025, 1, 15)])
    workbook.save(file)
    upload(reader, "orders.xlsx", file.getvalue())
    notice(reader, '"orders.xlsx"')
    loaded = "import sys; print({'pandas', 'openpyxl'} & set(sys.modules))"
    assert execute(reader, loaded) == "set()\n"
    assert execute(reader, READ) == "[2] [48.0]\n"
    assert execute(reader, "import pandas; print(pandas.concat([table]).hours[0])") == (
        "48.0\n"
    )

    assert "This site has no package networkx" in execute(reader, "import networkx")
    for line in "%pip install simpy", "!pip install simpy":
        assert "pip does not work in the browser" in execute(reader, line)
    expect(reader.get_by_text("Check the connection")).to_have_count(0)
    told = execute(reader, "import sympy")
    assert "No module named 'sympy'" in told and "This site has no" not in told
    notice(reader, re.compile("Could not load a package from .*sympy", re.DOTALL))

    told = execute(reader, FILL_MEMORY)
    assert re.search("MemoryError.* ran out of memory.* A browser gives", told), told
    assert execute(reader, "del hoard; print(round(solve(2, 3)[4] * 325))") == "138\n"


REGISTER_LATE = """{
  const register = navigator.serviceWorker.register.bind(navigator.serviceWorker);
  navigator.serviceWorker.register = async (...how) => {
    const registration = await register(...how);
    while (!window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel)
      await new Promise((go) => setTimeout(go, 100));
    return registration;
  };
}"""


def test_python_gets_the_readers_files_from_a_late_service_worker(url, reader):
    reader.add_init_script(REGISTER_LATE)
    reader.goto(url + AT + PATH)
    upload(reader, "mine.txt", b"mine")
    assert all_printed(reader)
    assert execute(reader, "print(open('mine.txt').read())") == "mine\n"
    execute(reader, "open('new.txt', 'w').write('new')")
    assert stored(reader, "exercises/new.txt") == "bmV3"  # in base64


def test_a_hasty_reader_on_plain_http(url, reader):
    # Jupyter draws the later cells when the browser is idle, so hold that back.
    reader.add_init_script(
        """const idle = requestIdleCallback.bind(window);
        const pressed = new Promise((go) => addEventListener("click", go));
        requestIdleCallback = (draw) => void pressed.then(() => idle(draw));"""
    )
    reader.allowed.append(f"http://{PLAIN_HOST}:")
    reader.goto(f"{url.replace('127.0.0.1', PLAIN_HOST)}{AT}{PATH}&exercise=3.2")
    reader.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.content?.activeCellIndex > 0"
    )
    all_printed(reader)
    expect(reader.get_by_role("heading", name="Exercise 3.2")).to_be_in_viewport()

    upload(reader, "<b>納期'.csv", b"\xff\xfe1\x00")
    notice(reader, "<b>納期'.csv")
    copy = """open("<i>.csv", "wb").write(open("<b>納期'.csv", "rb").read())"""
    with reader.expect_download() as saved:
        run_new_cell(reader, copy).get_by_role("link", name="<i>.csv").click()
    assert saved.value.path().read_bytes() == b"\xff\xfe1\x00"


@pytest.mark.parametrize("suffix", [".js", ".mjs", ".wasm"])
def test_a_wrong_type_is_named_with_its_cure(site, changes, reader, suffix):
    with served(site, changes, types={suffix: "text/plain"}) as url:
        reader.goto(url + AT + PATH)
        told = f"{suffix}.*wrong type, text/plain.*serve.py"
        with pytest.raises(RuntimeError, match=told):
            wait_for_python(reader)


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
