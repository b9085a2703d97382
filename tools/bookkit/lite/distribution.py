"""The Python that runs in a reader's browser: its version, and a publisher's copy."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

VERSION = "314.0.3"
ADDRESS = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
INTERPRETER = [
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
]
AT_START = ["numpy", "scipy", "matplotlib", "tqdm", "micropip", "ipython"]
ON_IMPORT = ["sympy", "pandas"]


def needed(lock: dict[str, Any], names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return the lock's entries for these packages, and for all that they need."""
    entries: dict[str, dict[str, Any]] = {}
    for name in (name.lower().replace("_", "-") for name in names):
        entry = entries[name] = lock["packages"][name]
        entries |= needed(lock, entry["depends"])
    return entries


def checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def files_in(folder: Path) -> list[Path]:
    """Return what the book needs of a Pyodide distribution, or say what is amiss."""

    def present(name: str) -> Path:
        if not (folder / name).is_file():
            raise ValueError(
                f"{folder} has no {name}; PYODIDE must name the unpacked, full "
                f"distribution of Pyodide {VERSION}"
            )
        return folder / name

    files = [present(name) for name in [LOCK, *INTERPRETER]]
    if f'"{VERSION}"'.encode() not in present("pyodide.mjs").read_bytes():
        raise ValueError(f"{folder} is not Pyodide {VERSION}, the version that we test")
    try:
        entries = needed(json.loads(files[0].read_bytes()), AT_START + ON_IMPORT)
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{files[0]} is damaged or incomplete: {error}") from None
    for entry in entries.values():
        files.append(present(entry["file_name"]))
        if checksum(files[-1]) != entry["sha256"]:
            raise ValueError(f"{files[-1]} does not match its checksum in {LOCK}")
    return files


def copy(folder: Path, target: Path) -> None:
    target.mkdir(parents=True)
    for path in files_in(folder):
        shutil.copy(path, target)
    # The copy lists only what it holds, so that no other package is ever asked for.
    lock = json.loads((target / LOCK).read_bytes())
    lock["packages"] = needed(lock, AT_START + ON_IMPORT)
    (target / LOCK).write_text(json.dumps(lock), encoding="utf-8")
