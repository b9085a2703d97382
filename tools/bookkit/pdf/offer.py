"""Put the PDF in the site and offer it on the front page, if today's sources made it.

A LaTeX build writes down what it was made from, and `make pdf` keeps that record beside
the finished PDF. A build of the site compares the record with what it finds.
"""

import hashlib
import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

from bookkit.runs.cache import surroundings
from bookkit.runs.written_files import SCRATCH

RECORD = "pdf.sources"
NOT_IN_PRINT = "book/slides", SCRATCH


def _fingerprints(root: Path, names: Iterable[str]) -> dict[str, str]:
    return {
        name: hashlib.sha256((root / name).read_bytes()).hexdigest()
        for name in names
        if (root / name).is_file()
    }


def _sources(root: Path) -> list[str]:
    folders = root / "book", root / "tools" / "bookkit"
    found = (path.relative_to(root) for top in folders for path in top.rglob("*"))
    return ["_config.yml", "_toc.yml"] + [
        path.as_posix()
        for path in found
        if not any(map(path.is_relative_to, NOT_IN_PRINT))
        and not any(part.startswith((".", "__pycache__")) for part in path.parts)
    ]


def _record(root: Path, more: Iterable[str] = ()) -> dict[str, Any]:
    files = _fingerprints(root, [*_sources(root), *more])
    return {"surroundings": surroundings(), "files": files}


def start_record(app: Sphinx) -> None:
    """Look before any page is read, so that an edit during the build counts."""
    if app.builder.format != "latex":
        return
    root, record = Path(app.srcdir), _record(Path(app.srcdir))

    def write_record(*_: object) -> None:
        """Add what the pages took from outside the folder `book`."""
        read = {app.env.doc2path(page) for page in app.env.found_docs}
        read |= {name for names in app.env.dependencies.values() for name in names}
        paths = {(root / name).resolve() for name in read}
        more = [
            path.relative_to(root).as_posix()
            for path in paths
            if path.is_relative_to(root) and not path.is_relative_to(root / "_build")
        ]
        record["files"] = _fingerprints(root, more) | record["files"]
        record["pdf"] = f"{Path(app.config.latex_documents[0][1]).stem}.pdf"
        Path(app.outdir, RECORD).write_text(json.dumps(record), encoding="utf-8")

    app.connect("build-finished", write_record)


def _stored(root: Path) -> Any:
    try:
        return json.loads((root / "_build" / RECORD).read_bytes())
    except (FileNotFoundError, ValueError):
        return None


def is_current(root: Path) -> bool:
    if not (stored := _stored(root)):
        return False
    return all(stored[k] == now for k, now in _record(root, stored["files"]).items())


def copy_if_current(app: Sphinx) -> None:
    root = Path(app.srcdir)
    if app.builder.format != "html" or not (stored := _stored(root)):
        return
    if is_current(root) and (pdf := root / "_build" / stored["pdf"]).exists():
        shutil.copy(pdf, app.outdir)
    else:
        logging.getLogger(__name__).info(
            "The PDF is out of date, and is left out. Run make publish to have it."
        )


def offer(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """End the front page's opening, before its first heading, with a link."""
    if app.builder.format != "html" or page != app.config.root_doc:
        return
    stored = _stored(Path(app.srcdir))
    if not stored or not (pdf := Path(app.outdir, stored["pdf"])).exists():
        return
    address = relative_uri(app.builder.get_target_uri(page), pdf.name)
    line = nodes.paragraph(text="The whole book is also a ", classes=["pdf-offer"])
    line += nodes.reference(text="PDF to print", refuri=address)
    line += nodes.Text(f" ({pdf.stat().st_size / 1e6:.1f} MB).")
    opening = next(doctree.findall(nodes.section))
    heading = opening.first_child_matching_class(nodes.section)
    opening.insert(len(opening) if heading is None else heading, line)
