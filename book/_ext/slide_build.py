"""Build the slides, a Sphinx project of their own, while the site's pages are built."""

import atexit
import subprocess
import sys
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import SphinxError


def setup(app: Sphinx) -> dict[str, bool]:
    builds: list[subprocess.Popen[bytes]] = []

    def start(*_: object) -> None:
        """The chapters have run by now, so the slides reuse their figures."""
        if app.builder.format != "html":
            return
        source, site = Path(app.srcdir) / "book" / "slides", Path(app.outdir)
        cache = site.parent / "slides-doctrees"
        options = "--quiet", "--fresh-env", "-W", "-b", "revealjs", "-d", cache
        command = sys.executable, "-m", "sphinx", *options, source, site / "slides"
        builds.append(subprocess.Popen(command))
        atexit.register(stop, builds[-1])  # Ctrl-C skips the end of the build

    def stop(build: subprocess.Popen[bytes]) -> None:
        build.terminate()
        build.wait()

    def wait(_: Sphinx, error: Exception | None) -> None:
        if builds and builds.pop().wait() and not error:
            raise SphinxError("the slides did not build; the cause is printed above")

    app.connect("env-before-read-docs", start)
    app.connect("build-finished", wait, priority=100)  # before they are packed
    return {"parallel_read_safe": True, "parallel_write_safe": True}
