"""Build the site beside the last one, which stays whole until the new one is complete.

Sphinx never removes a page, picture or download whose source has gone. So each build
starts from nothing but the notebooks' runs, and lists the files that it made for the
next to delete. Any other file in the site may be an author's: it is set aside, unless
it is hidden at the top, as .git is.
"""

import hashlib
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

from filelock import FileLock, Timeout
from sphinx.application import ENV_PICKLE_FILENAME, Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging

LOG = logging.getLogger(__name__)


class Replacement:
    def __init__(self, app: Sphinx) -> None:
        self._site, self._cache = Path(app.outdir), Path(app.doctreedir)
        self._next = self._site.with_name(f".{self._site.name}-next")
        self._listing = self._cache / f"{self._site.name}-files.json"
        self._lock = FileLock(self._cache / "build.lock")

    def wait_for_turn(self, *_: object) -> None:
        self._cache.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            LOG.info(f"Waiting for another build in {self._cache.parent} to end.")
            self._lock.acquire()
        (self._cache / ENV_PICKLE_FILENAME).unlink(missing_ok=True)

    def build_aside(self, app: Sphinx) -> None:
        if app.builder.format != "html":
            return
        if Path(app.srcdir).is_relative_to(self._site):
            raise SphinxError(f"the site's folder, {self._site}, holds the sources")
        with suppress(FileNotFoundError):
            shutil.rmtree(self._next)  # left by a build that failed
        self._next.mkdir()
        _send_output(app, self._next)

    def replace_site(self, app: Sphinx, error: Exception | None) -> None:
        if app.builder.format == "html":
            _send_output(app, self._site)
            # With --keep-going, Sphinx fails a build for its warnings only after this.
            if error or (app.keep_going and app._warncount):
                LOG.info(f"The build failed, so {self._site} is as it was.")
            else:
                self._swap()
        self._lock.release()

    def _swap(self) -> None:
        made, making = self._made(), _fingerprints(self._next)
        shelf = self._site.with_name("set-aside")
        shelf.mkdir(exist_ok=True)
        # Sorted out on the shelf, so that an interruption loses nothing.
        box = Path(mkdtemp(prefix=f"{self._site.name}-", dir=shelf))
        box.rmdir()
        try:
            self._site.rename(box)
            self._next.rename(self._site)
        finally:
            if not self._site.exists():
                box.rename(self._site)
        self._listing.write_text(json.dumps(making), encoding="utf-8")
        for name, fingerprint in _fingerprints(box).items():
            if name in made and made[name] in (fingerprint, None):
                (box / name).unlink()
        for hidden in box.glob(".*"):
            if not (self._site / hidden.name).exists():
                hidden.rename(self._site / hidden.name)
        for folder in [*(top for top, _, _ in os.walk(box, topdown=False)), str(shelf)]:
            with suppress(OSError):  # it is not empty
                os.rmdir(folder)
        if box.exists():
            LOG.info(
                f"Moved to {box}: all in the site that no build made. To publish a "
                "file of your own, list it under html_extra_path in _config.yml."
            )

    def _made(self) -> dict[str, str | None]:
        try:
            listed = json.loads(self._listing.read_bytes())
        except (FileNotFoundError, ValueError):
            return {}
        if isinstance(listed, list):  # as version 1.2 wrote it
            return dict.fromkeys([*listed, ".buildinfo", ".nojekyll"])
        return dict(listed)


def _send_output(app: Sphinx, folder: Path) -> None:
    app.outdir = app.builder.outdir = type(app.outdir)(folder)


def _fingerprints(site: Path) -> dict[str, str]:
    """Digest each file, but none behind a link or in a hidden folder at the top."""
    found = {}
    for folder, folders, files in os.walk(site):
        if Path(folder) == site:
            folders[:] = [name for name in folders if not name.startswith(".")]
        for path in (Path(folder, name) for name in files):
            if path.is_file() and not path.is_symlink():
                digest = hashlib.sha256(path.read_bytes()).hexdigest()
                found[str(path.relative_to(site))] = digest
    return found
