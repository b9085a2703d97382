"""The server that ships with the site."""

import re
import shutil
import subprocess
import sys
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest
from helpers import ROOT, run

SERVE = ROOT / "tools/bookkit/site/serve.py"
TYPES = {"js": "text/javascript", "mjs": "text/javascript", "wasm": "application/wasm"}
ON_A_MACHINE_WITH_WRONG_TYPES = f"""
import mimetypes, runpy, sys
for ending in {list(TYPES)}:
    mimetypes.add_type("text/plain", "." + ending)
sys.argv = sys.argv[1:]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


@pytest.fixture
def address(tmp_path):
    script = shutil.copy(SERVE, tmp_path)
    command = sys.executable, "-c", ON_A_MACHINE_WITH_WRONG_TYPES, script, "0"
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


def test_scripts_get_their_types_whatever_the_system_says(address, tmp_path):
    browser = build_opener(ProxyHandler({}))
    browser.addheaders = [("If-Modified-Since", "Fri, 01 Jan 2100 00:00:00 GMT")]
    for ending, kind in TYPES.items():
        (tmp_path / f"a.{ending}").write_text(ending)
        with browser.open(f"{address}a.{ending}") as answer:
            assert answer.headers["Content-Type"] == kind
            assert answer.read().decode() == ending


def test_a_busy_port_is_named(address):
    port = urlsplit(address).port
    said = run(sys.executable, SERVE, port, fails=True, timeout=120)
    assert said.startswith(f"Port {port} cannot be used")


@pytest.mark.built
def test_the_site_ships_it(site):
    assert (site / "serve.py").read_bytes() == SERVE.read_bytes()
