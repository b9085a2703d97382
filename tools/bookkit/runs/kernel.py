"""Run a notebook in a kernel that takes nothing from its author's own settings.

The kernel is this environment's Python, whatever the notebook names. It has an empty
working folder, an empty home, and only the variables below.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import zmq
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from sphinx.errors import SphinxError

SECONDS_PER_CELL = 600
SETTINGS = {
    "ASRS_EXPLORER_FORM": "static",  # the site's markup and the PDF's picture, together
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # others drop figures
    "MPL_IGNORE_SYSTEM_FONTS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "PYTHONNOUSERSITE": "1",
    "PYTHONSAFEPATH": "1",
    "PYTHONUTF8": "1",
    "TZ": "UTC",
}
NEEDED_TO_START = "SYSTEMROOT", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"
HOMES = "HOME", "USERPROFILE", "IPYTHONDIR", "MPLCONFIGDIR", "TMPDIR", "TEMP"
# IPython also looks for settings and start-up files in /etc and in the environment.
START = """
from IPython.core.application import ENV_CONFIG_DIRS, SYSTEM_CONFIG_DIRS
from ipykernel.kernelapp import launch_new_instance
ENV_CONFIG_DIRS.clear()
SYSTEM_CONFIG_DIRS.clear()
launch_new_instance()
"""
LOOK_AROUND = """
import importlib.util, json, sys
print(json.dumps([sys.path, getattr(importlib.util.find_spec("asrs"), "origin", None)]))
"""


class NotebookFailed(SphinxError):
    category = "A notebook failed"


def inherited() -> dict[str, str]:
    return {name: os.environ[name] for name in NEEDED_TO_START if name in os.environ}


def installed() -> tuple[list[str], Path]:
    """Return the folders in which a kernel looks for packages, and that of `asrs`."""
    command = sys.executable, "-c", LOOK_AROUND
    answer = subprocess.check_output(command, env=inherited() | SETTINGS)
    folders, origin = json.loads(answer)
    if origin is None:
        raise NotebookFailed(
            f"asrs is not installed in {sys.prefix}. Notebooks ignore PYTHONPATH "
            "and the user's own packages, so use a virtual environment."
        )
    return folders, Path(origin).parent


def files_in(folder: Path) -> dict[str, bytes]:
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*"))
        if path.parent.name != "__pycache__" and path.is_file()
    }


def _scratch() -> TemporaryDirectory[str]:
    """Windows may refuse to delete the folder of a kernel that was just killed."""
    return TemporaryDirectory(ignore_cleanup_errors=True)


class _ThisPython(AsyncKernelManager):
    @property
    def kernel_spec(self) -> KernelSpec:
        return KernelSpec(
            argv=[sys.executable, "-c", START, "-f", "{connection_file}"],
            language="python",
            metadata={"supported_encryption": ["curve"]},
        )


class Kernels:
    """Runs notebooks, one to a thread, until any thread calls `stop`."""

    def __init__(self) -> None:
        self._managers: list[Any] = []
        self._is_stopped = False

    def stop(self) -> None:
        self._is_stopped = True
        for manager in self._managers:
            if process := getattr(manager.provisioner, "process", None):
                process.kill()

    def run(self, path: Path, notebook: NotebookNode) -> dict[str, bytes]:
        """Give the code cells their outputs, and return the files that they write."""
        print(f"running {path.parent.name}/{path.name}\n", end="", flush=True)
        manager = _ThisPython(
            transport_encryption="required" if zmq.has("curve") else "disabled"
        )
        self._managers.append(manager)
        client = NotebookClient(
            notebook,
            km=manager,
            timeout=SECONDS_PER_CELL,
            iopub_timeout=60,
            raise_on_iopub_timeout=True,  # else a busy machine drops outputs quietly
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            shutdown_kernel="immediate",
        )
        with _scratch() as folder, _scratch() as home:
            variables = inherited() | SETTINGS | dict.fromkeys(HOMES, home)
            variables["PATH"] = str(Path(sys.executable).parent)
            try:
                with client.setup_kernel(cwd=folder, env=variables, cleanup_kc=True):
                    self._run_cells(path, client)
            except RuntimeError as error:
                raise NotebookFailed(f"No kernel started for {path}: {error}") from None
            return files_in(Path(folder))

    def _run_cells(self, path: Path, client: NotebookClient) -> None:
        cells = [(k, c) for k, c in enumerate(client.nb.cells) if c.cell_type == "code"]
        for number, (position, cell) in enumerate(cells, start=1):
            if self._is_stopped:
                raise NotebookFailed(f"{path} was stopped")
            cell.outputs = []
            try:
                client.execute_cell(cell, position, number)
            except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
                place = f"{type(error).__name__} in {path}, code cell {number}"
                raise NotebookFailed(f"{place}\n{error}") from None
