"""A student's answers, in a file beside the notebook. The site stores the same form.

    {"version": 1, "answers": {ID: {"entry": "3/4", "verdict": "right", "steps": []}}}

Readers hold such files, so every later release must open this version.
"""

import json
import os
import sys
from itertools import count
from pathlib import Path
from typing import Any

FILE_NAME = "practice-answers.json"  # no leading dot: JupyterLite hides such files
VERSION = 1
Record = dict[str, Any]


class Answers:
    """What cannot be written stays in `unsaved` for as long as the kernel runs."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.unsaved: dict[str, Record | None] = {}

    def read(self) -> dict[str, Record]:
        try:
            stored = self._stored()["answers"]
        except (OSError, ValueError):
            stored = {}
        records = stored | self.unsaved
        return {name: record for name, record in records.items() if _is_whole(record)}

    def update(self, changes: dict[str, Record | None]) -> None:
        """Store some records, and remove those given as None."""
        self.unsaved |= changes
        try:
            try:
                stored = self._stored()  # read anew: other notebooks share the file
            except ValueError:
                self._set_aside()
                stored = self._stored()
            for name, record in self.unsaved.items():
                if record is None:
                    stored["answers"].pop(name, None)
                else:
                    stored["answers"][name] = record
            self._write(json.dumps(stored, indent=1))
        except OSError:
            return
        self.unsaved = {}

    def _stored(self) -> Any:
        """Raise ValueError for a damaged file, and OSError for one to leave alone."""
        try:
            stored = json.loads(self.path.read_bytes())
        except FileNotFoundError:
            return {"version": VERSION, "answers": {}}
        except RecursionError:
            stored = None
        match stored:
            case {"version": version} if version != VERSION:
                raise OSError("the file belongs to another release")
            case {"version": _, "answers": dict()}:
                return stored
        raise ValueError("the file is damaged")

    def _set_aside(self) -> None:
        spares = (self.path.with_suffix(f".damaged-{k}.txt") for k in count(1))
        self.path.rename(next(spare for spare in spares if not spare.exists()))

    def _write(self, text: str) -> None:
        if sys.platform == "emscripten":  # the browser saves a file whole, on closing
            self.path.write_text(text, encoding="utf-8")
        else:
            draft = self.path.with_suffix(f".{os.getpid()}.tmp")
            try:
                draft.write_text(text, encoding="utf-8")
                draft.replace(self.path)
            finally:
                draft.unlink(missing_ok=True)


def _is_whole(record: object) -> bool:
    match record:
        case {"entry": str(), "verdict": str(), "steps": list(steps)}:
            return all(isinstance(entry, str) for entry in steps)
    return False
