"""Give Sphinx's pages the outputs and files of their notebooks' runs."""

from pathlib import Path

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from bookkit.runs.cache import run_all
from bookkit.runs.written_files import link_to_written


class Outputs:
    def __init__(self) -> None:
        self._sources: dict[str, str] = {}
        self._written: dict[Path, bytes] = {}

    def run(self, _: Sphinx, env: BuildEnvironment, *__: object) -> list[str]:
        """Have Sphinx read every notebook again, since it cannot see what changed."""
        paths = {page: Path(env.doc2path(page)) for page in sorted(env.found_docs)}
        paths = {page: path for page, path in paths.items() if path.suffix == ".ipynb"}
        for page, run in zip(paths, run_all(list(paths.values())), strict=True):
            self._sources[page] = nbformat.writes(run.notebook)
            self._written |= {Path(page).parent / k: v for k, v in run.files.items()}
        return list(paths)

    def supply_outputs(self, _: Sphinx, page: str, source: list[str]) -> None:
        source[0] = self._sources.get(page, source[0])

    def supply_files(self, app: Sphinx, doctree: nodes.document) -> None:
        link_to_written(app.env, doctree, self._written)
