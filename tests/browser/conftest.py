import json
import os
import shutil
import subprocess
import sys
import time
from html import escape
from pathlib import Path
from zipfile import ZipFile

import matplotlib
import pytest
from helpers import quick_only
from playwright.sync_api import expect, sync_playwright
from the_book import BOOK
from visiting import guarded_page

from bookkit.lite.build import write_python
from lite_reader import CLOSED_NETWORK, PYODIDE, chromium, served

PATIENCE = 180_000  # milliseconds; a slow machine is no failure
expect.set_options(timeout=PATIENCE / 3)
FONTS = """<fontconfig><dir>{folder}</dir><cachedir>{folder}/cache</cachedir>
<alias><family>serif</family><prefer><family>DejaVu Serif</family></prefer></alias>
<alias><family>sans-serif</family><prefer><family>DejaVu Sans</family></prefer></alias>
<alias><family>monospace</family>
<prefer><family>DejaVu Sans Mono</family></prefer></alias>
</fontconfig>"""
# The theme stores the sidebar's position as the page closes, so clear after that.
FORGET = """() => addEventListener('pagehide', () => {
    if (location.href != 'about:blank') localStorage.clear(), sessionStorage.clear();
})"""


@pytest.fixture(scope="session")
def site_url(site, tmp_path_factory):
    """Serve the site under a sub-path, as a plain static host would."""
    with served(site, tmp_path_factory.mktemp("unchanged"), "html/") as url:
        yield url


@pytest.fixture(scope="session", autouse=True)
def dejavu_alone(tmp_path_factory):
    """Show the browsers only the fonts of a bare Debian, which Matplotlib brings."""
    folder = tmp_path_factory.mktemp("fonts")
    for family in "Sans", "SansMono", "Serif":
        for weight in "", "-Bold":
            name = f"fonts/ttf/DejaVu{family}{weight}.ttf"
            shutil.copy(Path(matplotlib.get_data_path(), name), folder)
    (folder / "fonts.conf").write_text(FONTS.format(folder=escape(str(folder))))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FONTCONFIG_FILE", str(folder / "fonts.conf"))
        yield


def patient(open_):
    def opened(**options):
        window = open_(**options)
        window.set_default_timeout(PATIENCE)
        return window

    return opened


@pytest.fixture(scope="module")
def browser():
    if (path := chromium()) is None:
        pytest.skip("Chromium is not installed, so the browser tests did not run")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=[CLOSED_NETWORK]
        )
        browser.new_page = patient(browser.new_page)
        browser.new_context = patient(browser.new_context)
        yield browser


@pytest.fixture(scope="session")
def pyodide():
    if not PYODIDE.exists():
        pytest.skip("there is no copy of Pyodide; run make test-pyodide")
    return PYODIDE


@pytest.fixture
def changes(pyodide, tmp_path):
    """Return files that hide the site's. At first, those that PYODIDE= would add."""
    (tmp_path / "site" / "run" / "book").mkdir(parents=True)
    write_python(tmp_path / "site" / "run", pyodide)
    return tmp_path / "site"


@pytest.fixture
def reader(browser):
    """Return a tab of a new profile, which may ask only the site for things."""
    context, asked = browser.new_context(), []
    context.on("request", lambda request: asked.append(request.url))
    page = context.new_page()
    page.allowed = ["http://127.0.0.1:", "blob:", "data:", "file:"]
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    context.close()
    assert [url for url in asked if not url.startswith(tuple(page.allowed))] == []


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


@pytest.fixture(params=quick_only(["host", "disk"], "disk"))
def base(request, site, site_url):
    return site_url if request.param == "host" else f"{site.as_uri()}/"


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
            for _ in range(PATIENCE // 100):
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
        page.goto(lab_url)
        page.get_by_text("| Idle").wait_for()
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        yield page
