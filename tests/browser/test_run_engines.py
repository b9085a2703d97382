"""One journey in each of the engines of Firefox and Safari; see other_engines.js."""

import json
import os
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path
from queue import Queue

import pytest
from run_steps import AT
from the_book import BOOK, assert_prints_what_is_stored

from lite_reader import PATIENCE, served

pytestmark = [pytest.mark.built, pytest.mark.long_run]

PAGE = "book/warehouse"

# Each browser has the test's server for its proxy, and that passes nothing on.


def firefox(home, port):
    if not (program := shutil.which("firefox-esr")):
        pytest.skip("firefox-esr is not installed")
    preferences = {
        "network.proxy.type": 1,
        "network.proxy.http": "127.0.0.1",
        "network.proxy.http_port": port,
        "network.proxy.ssl": "127.0.0.1",
        "network.proxy.ssl_port": port,
        "network.proxy.failover_direct": False,
        "network.proxy.allow_bypass": False,
        "network.dns.forceResolve": "127.0.0.1",
        "network.trr.mode": 5,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
        "datareporting.policy.dataSubmissionEnabled": False,
    }
    lines = [f'user_pref("{k}", {json.dumps(v)});' for k, v in preferences.items()]
    (home / "user.js").write_text("\n".join(lines))
    return [program, "--headless", "--no-remote", "--profile", home]


def webkit(home, port):
    program = next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser"), None)
    if not (program and shutil.which("xvfb-run")):
        pytest.skip("webkit2gtk-driver or xvfb is not installed")
    proxy = f"--proxy=http://127.0.0.1:{port}", "--ignore-host=127.0.0.1"
    return ["xvfb-run", "--auto-servernum", program, *proxy]


@contextmanager
def running(command, home):
    settings = {k: v for k, v in os.environ.items() if not k.startswith("XDG_")}
    settings |= {"HOME": str(home), "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
    with subprocess.Popen(command, env=settings, start_new_session=True) as browser:
        try:
            yield
        finally:
            os.killpg(browser.pid, signal.SIGTERM)


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_a_chapter_runs_stops_saves_and_reloads(site, changes, tmp_path, engine):
    page = Path("run", "notebooks", "index.html")
    script = Path(__file__).with_name("other_engines.js").read_text("utf-8")
    (changes / page).parent.mkdir()
    (changes / page).write_text(
        f'{(site / page).read_text("utf-8")}<script type="module">{script}</script>',
        "utf-8",
    )
    (home := tmp_path / "home").mkdir()
    reports = Queue()

    def seen():
        report = json.loads(reports.get(timeout=PATIENCE / 1000))
        assert "failure" not in report
        return report

    with served(site, changes, hear=reports.put) as url:
        command = engine(home, int(url.split(":")[2].strip("/")))
        with running([*command, f"{url}{AT}solutions/{BOOK.file_name(PAGE)}"], home):
            ran = seen()
            assert ran["status"] == "Python is ready."
            assert_prints_what_is_stored(ran["cells"], PAGE)
            assert "This cell wrote empty.xlsx" in seen()
            notices = seen()
            assert "Stopped, by restarting Python" in notices
            assert "Could not" not in notices
            reloaded = seen()
    assert reloaded["first"] == "while True: print('on and on')"
    assert "empty.xlsx" in reloaded["files"]
