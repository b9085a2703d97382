"""Start each build from nothing but the notebooks' runs, so that nothing stale stays.

Sphinx never removes a page, picture or download whose source has gone. So each build
lists the files that it made, and the next deletes them. Any other file in the site may
be an author's: it is moved aside, unless it is hidden, as .git is.
"""

import atexit
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

from sphinx.application import ENV_PICKLE_FILENAME, Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging


def forget_pages(app: Sphinx, *_: object) -> None:
    Path(app.doctreedir, ENV_PICKLE_FILENAME).unlink(missing_ok=True)


def empty_site(app: Sphinx) -> None:
    if app.builder.format != "html":
        return
    site, cache = Path(app.outdir), Path(app.doctreedir)
    if Path(app.srcdir).is_relative_to(site):
        raise SphinxError(f"the site's folder, {site}, must not hold the sources")
    listing, made = cache / f"{site.name}-files.json", set()
    with suppress(FileNotFoundError, ValueError):
        made = set(json.loads(listing.read_bytes()))
    present = set(_contents(site))
    for name in present & made:
        (site / name).unlink()
    _set_aside(site, present - made, cache.parent / "set-aside")
    for folder in sorted(site.rglob("*"), reverse=True):
        if not folder.relative_to(site).parts[0].startswith("."):
            folder.rmdir()
    cache.mkdir(parents=True, exist_ok=True)
    # At exit, and so after Ctrl-C too.
    atexit.register(lambda: listing.write_text(json.dumps(_contents(site))))


def _contents(site: Path) -> list[str]:
    """List the files and links, without following a link to a folder."""
    found = []
    for folder, folders, files in os.walk(site):
        if Path(folder) == site:
            folders[:] = [name for name in folders if not name.startswith(".")]
            files = [name for name in files if not name.startswith(".")]
        links = [name for name in folders if Path(folder, name).is_symlink()]
        found += [str(Path(folder, name).relative_to(site)) for name in files + links]
    return found


def _set_aside(site: Path, names: set[str], shelf: Path) -> None:
    if not names:
        return
    shelf.mkdir(parents=True, exist_ok=True)
    box = Path(mkdtemp(prefix=f"{site.name}-", dir=shelf))
    for name in names:
        (box / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(site / name, box / name)
    logging.getLogger(__name__).info(
        f"Moved to {box}: {min(names)} and all else that the last build did not make. "
        "To publish a file of your own, list it under html_extra_path in _config.yml."
    )
