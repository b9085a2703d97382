"""Build the slides in another process, while the site's pages are built."""

import atexit
import subprocess
import sys
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import SphinxError

TOOLS = Path(__file__).parents[3]  # "python -m" finds bookkit in its working folder


class Slides:
    def __init__(self) -> None:
        self._build: subprocess.Popen[bytes] | None = None

    def start(self, app: Sphinx, *_: object) -> None:
        if app.builder.format != "html":
            return
        source, site = Path(app.srcdir) / "book" / "slides", Path(app.outdir)
        cache = Path(app.doctreedir).parent / "slides-doctrees"
        options = "--quiet", "--fresh-env", "-W", "-b", "revealjs", "-d", cache
        command = sys.executable, "-m", "sphinx", *options, source, site / "slides"
        self._build = subprocess.Popen(command, cwd=TOOLS)
        atexit.register(self._stop)  # Ctrl-C skips the end of the build

    def wait(self, _: Sphinx, error: Exception | None) -> None:
        if self._build and self._build.wait() and not error:
            raise SphinxError("the slides did not build; the cause is printed above")

    def _stop(self) -> None:
        if self._build:
            self._build.terminate()
            self._build.wait()
