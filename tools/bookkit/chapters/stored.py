"""What a chapter's file keeps of a run: the text, and the answers to its questions."""

import hashlib
import json

from nbformat import NotebookNode

from asrs.practice._question import SEAL_KEY, Question

TEXT = "text/plain", "text/markdown"  # pictures and widgets differ on every run
ANSWERS = "answers"  # in the metadata of a question's output
STAMP = "last_run"  # in the notebook's metadata


def keep_text(notebook: NotebookNode) -> None:
    """Cut an executed notebook's outputs down to what is stored, and stamp it."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {k: v for k, v in output.data.items() if k in TEXT}
                seal = output.metadata.get(SEAL_KEY)
                answers = seal and _answers(seal)
                output.metadata = {ANSWERS: answers} if answers else {}
    notebook.metadata[STAMP] = _digest(notebook)


def is_current(notebook: NotebookNode) -> bool:
    """Say whether the code and its outputs are as they were when they were stored."""
    return bool(notebook.metadata.get(STAMP) == _digest(notebook))


def _answers(seal: str) -> str:
    content = Question.from_seal(seal).content
    parts = [content, *content.get("steps", [])]
    return " ".join(f"{part['answer']:.7g}" for part in parts if "answer" in part)


def _digest(notebook: NotebookNode) -> str:
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    content = [(cell.source, cell.execution_count, cell.outputs) for cell in code]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]
