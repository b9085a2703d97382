import os

import pytest
from helpers import ROOT
from hypothesis import settings
from playwright.sync_api import sync_playwright

from lite_reader import CLOSED_NETWORK, PYODIDE, chromium, served
from run_site import write_python

settings.register_profile("book", derandomize=True, deadline=None, max_examples=40)
settings.load_profile("book")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("ASRS_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"may not skip: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def site():
    folder = ROOT / "_build" / "html"
    if not (folder / "class-pack.zip").exists():
        pytest.skip("the book is not built; run make book")
    return folder


@pytest.fixture(scope="session")
def site_url(site, tmp_path_factory):
    """Serve the site under a sub-path, as a plain static host would."""
    with served(site, tmp_path_factory.mktemp("unchanged"), "html/") as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    if (path := chromium()) is None:
        pytest.skip("Chromium is not installed, so the browser tests did not run")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[CLOSED_NETWORK])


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
    context.set_default_timeout(120_000)
    context.on("request", lambda request: asked.append(request.url))
    page = context.new_page()
    page.allowed = ["http://127.0.0.1:", "blob:", "data:", "file:"]
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    context.close()
    assert [url for url in asked if not url.startswith(tuple(page.allowed))] == []
