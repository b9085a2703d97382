"""A question in a live notebook. The site's practice-page.js behaves the same.

No trait may change to None, since JupyterLite does not pass that on to the page.
"""

import html
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import ipywidgets

from asrs.practice._answers import FILE_NAME, Answers, Record
from asrs.practice._marking import NEEDS_HELP, mark, mark_step

_LONGEST_STORED = 1000
# The stock radio buttons give each option one line, so a long one overprints the next.
_WRAP_OPTIONS = (
    "<style>.asrs-options .widget-radio-box label {height: auto; display: flex;"
    " flex-direction: row-reverse; justify-content: flex-end; align-items: start}"
    " .asrs-options .widget-radio-box input {flex: none}</style>"
)


class Field:
    """A prompt, a place for an entry, a button and a reply."""

    def __init__(
        self,
        content: dict[str, Any],
        label: str,
        marker: Callable[[dict[str, Any], str], tuple[str, str]],
        on_check: Callable[[], None],
    ) -> None:
        self.content, self.marker, self.on_check = content, marker, on_check
        self.checked = self.verdict = ""
        self.reply = ipywidgets.HTML()
        self.button = ipywidgets.Button(description="Check")
        self.button.on_click(self._check)
        prompt = html.escape(f"{content['text']} {content.get('precision', '')}")
        if "options" in content:
            self.entry = self._unselected_options()
            prompt, rows = prompt + _WRAP_OPTIONS, [self.entry, self.button]
        else:
            self.entry = ipywidgets.Text(description=label, continuous_update=False)
            self.entry.observe(self._typed, "value")
            unit = [ipywidgets.Label(content["unit"])] if "unit" in content else []
            row = ipywidgets.HBox([self.entry, *unit, self.button])
            row.layout.flex_flow, rows = "row wrap", [row]
        self.box = ipywidgets.VBox([ipywidgets.HTML(prompt), *rows, self.reply])

    def show(self, entry: str) -> None:
        """Put an entry in place and mark it, without storing it."""
        self.checked = entry
        if "options" not in self.content or entry in self.entry.options:
            self.entry.value = entry
        elif self.entry.value is not None:
            prompt, selected, *rest = self.box.children
            self.entry = self._unselected_options()
            self.box.children = [prompt, self.entry, *rest]
            selected.close()
        self.verdict, message = self.marker(self.content, entry) if entry else ("", "")
        self._say(message)

    def _unselected_options(self) -> Any:
        options = [text for text, _, _ in self.content["options"]]
        buttons = ipywidgets.RadioButtons(options=options, value=None)
        buttons.add_class("asrs-options").layout.width = "auto"
        buttons.observe(lambda _: self._say(""), "value")
        return buttons

    def _typed(self, _: object) -> None:
        if not self.entry.value.strip():
            self._say("")
        elif self.entry.value == self.checked:
            self._say(self.marker(self.content, self.checked)[1])
        else:
            self._check(None)

    def _check(self, _: object) -> None:
        entry = self.entry.value or ""
        verdict, message = self.marker(self.content, entry)
        if verdict != "unread":
            self.show(entry)
            self.on_check()
        elif self.verdict in ("", "unread"):
            self._say(message)
        else:
            self._say(f"{message} Your earlier answer, {self.checked}, is kept.")

    def _say(self, message: str) -> None:
        self.reply.value = message and f'<b role="alert">{html.escape(message)}</b>'


class Form:
    """A question with its steps, and under them the chapter's count."""

    def __init__(self, content: dict[str, Any], name: str) -> None:
        self.name, self.chapter = name, content.get("chapter")
        self.answers, self.forms = _shared(_folder())
        self.main = Field(content, "Your answer", mark, self._store)
        self.steps = [
            Field(step, f"Step {number}", mark_step, self._store)
            for number, step in enumerate(content.get("steps", []), start=1)
        ]
        self.steps_box = ipywidgets.VBox([step.box for step in self.steps])
        self.steps_box.layout.margin = "0 0 0 2em"
        self.count, self.clear = ipywidgets.HTML(), ipywidgets.Button()
        self.clear.layout.width = "auto"
        self.clear.on_click(self._clear_or_undo)
        self.cleared: dict[str, Record | None] = {}
        self.footer = ipywidgets.HBox([self.count, self.clear])
        self.footer.layout.flex_flow = "row wrap"
        self.box = ipywidgets.VBox([self.main.box, self.steps_box, self.footer])
        self.forms[name] = self
        records = self.answers.read()
        self._restore(records.get(name))
        self._recount(records)

    @property
    def names(self) -> list[str]:
        """The chapter's questions, or else all that are on show."""
        return self.chapter or list(self.forms)

    def _restore(self, record: Record | None) -> None:
        entries = [record["entry"], *record["steps"]] if record else []
        for field in [self.main, *self.steps]:
            field.show(entries.pop(0) if entries else "")
        self._offer_steps(any(step.checked for step in self.steps))

    def _offer_steps(self, were_offered: bool) -> None:
        verdict = self.main.verdict
        is_offered = verdict in NEEDS_HELP or (were_offered and verdict != "right")
        self.steps_box.layout.display = "flex" if is_offered else "none"

    def _store(self) -> None:
        self._offer_steps(self.steps_box.layout.display != "none")
        entry, *steps = (f.checked[:_LONGEST_STORED] for f in [self.main, *self.steps])
        record = {"entry": entry, "verdict": self.main.verdict, "steps": steps}
        self.answers.update({self.name: record})
        for form in self.forms.values():
            form.cleared = {}
        self._recount(self.answers.read())

    def _clear_or_undo(self, _: object) -> None:
        records = self.answers.read()
        if self.cleared:  # an answer given since, in another kernel, stays
            changes = {n: old for n, old in self.cleared.items() if n not in records}
            self.cleared = {}
        else:
            self.cleared = {n: records[n] for n in self.names if n in records}
            changes = dict.fromkeys(self.cleared)
        self.answers.update(changes)
        records = self.answers.read()
        for name in filter(self.forms.__contains__, self.names):
            self.forms[name]._restore(records.get(name))
        self._recount(records)

    def _recount(self, records: dict[str, Record]) -> None:
        # A question on show has been marked afresh, so its stored verdict gives way.
        verdicts = {name: record["verdict"] for name, record in records.items()}
        verdicts |= {name: form.main.verdict for name, form in self.forms.items()}
        note = " Answers cannot be saved in this folder." * bool(self.answers.unsaved)
        for form in self.forms.values():
            right = [verdicts.get(name) for name in form.names].count("right")
            scope = "chapter" if form.chapter else "notebook"
            tally = f"{right} of {len(form.names)} right in this notebook."
            form.count.value = tally + note
            clear = f"Clear this {scope}'s answers"
            form.clear.description = "Undo" if form.cleared else clear
            is_shown = form.main.checked or form.cleared
            form.footer.layout.display = "flex" if is_shown else "none"


@cache
def _shared(folder: str) -> tuple[Answers, dict[str, Form]]:
    """Return a folder's answers, and the forms that this kernel shows for them."""
    return Answers(Path(folder, FILE_NAME)), {}


def _folder() -> str:
    with suppress(OSError):  # the working folder may have been deleted
        return os.getcwd()
    return os.curdir
