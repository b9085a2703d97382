"""Let a page link to the files that notebooks write, straight from their runs.

The build never writes among the sources. A notebook that is run by hand or by nbval
does, so whatever lies in book/downloads may be stale, and is never used.
"""

import os
from collections.abc import Mapping
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.environment import BuildEnvironment
from sphinx.util import DownloadFiles, logging

SCRATCH = "book/downloads"


def link_to_written(
    env: BuildEnvironment, doctree: nodes.document, written: Mapping[Path, bytes]
) -> None:
    """`written` has each file under its path from the root of the sources."""
    links: list[nodes.Element] = list(doctree.findall(addnodes.download_reference))
    links += doctree.findall(nodes.image)
    for node in links:
        attribute = "uri" if isinstance(node, nodes.image) else "reftarget"
        if "://" in node[attribute] or node[attribute].startswith("data:"):
            continue
        name = env.relfn2path(node[attribute])[0]
        if Path(name) in written:
            copy = _copy(env, name, written[Path(name)])
            node[attribute] = f"/{copy}"
            if attribute == "reftarget":  # its address does not depend on the copy's
                address = DownloadFiles().add_file(env.docname, name)
                env.dlfiles.setdefault(copy, (set(), address))
        elif Path(name).is_relative_to(SCRATCH):
            logging.getLogger(__name__).warning(
                f"no notebook writes {node[attribute]}. Correct the link, or keep a "
                f"file of your own outside {SCRATCH}.",
                location=node,
            )
            node.parent.replace(node, node.children)


def _copy(env: BuildEnvironment, name: str, content: bytes) -> str:
    path = Path(env.doctreedir) / "written" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return Path(os.path.relpath(path, env.srcdir)).as_posix()
