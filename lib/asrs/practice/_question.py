"""A question as live widgets and as text. The book builds its other forms."""

import base64
import hashlib
import html
import json
import math
from typing import Any

import ipywidgets

from asrs.practice._marking import mark

SEAL_KEY = "asrs.practice"  # in the metadata of the cell's output
# The stock radio buttons give each option one line, so a long one overprints the next.
_WRAP_OPTIONS = (
    "<style>.asrs-options .widget-radio-box label {height: auto; display: flex;"
    " flex-direction: row-reverse; justify-content: flex-end; align-items: start}"
    " .asrs-options .widget-radio-box input {flex: none}</style>"
)


class Question:
    def __init__(self, content: dict[str, Any]) -> None:
        self.content = content

    @classmethod
    def from_seal(cls, seal: str) -> "Question":
        return cls(json.loads(base64.b64decode(seal)))

    @property
    def seal(self) -> str:
        """The question in a form that hides its answer from a glance, and no more."""
        return base64.b64encode(json.dumps(self.content).encode()).decode()

    @property
    def options(self) -> list[str]:
        return [text for text, _, _ in self.content.get("options", [])]

    @property
    def prompt(self) -> str:
        return f"{self.content['text']} {self.content.get('precision', '')}".strip()

    def __repr__(self) -> str:
        listed = [f"  ( ) {option}" for option in self.options]
        return "\n".join([self.prompt, *listed, f"[fingerprint {self._fingerprint()}]"])

    def _fingerprint(self) -> str:
        """Return letters that change when an expected value does, for nbval to see."""
        expected = self.content.get("options")
        if expected is None:
            expected = _rounded(self.content)
            if unit := self.content.get("unit"):
                expected.append(unit)
            for step in self.content.get("steps", []):
                expected.append([step["text"], step["digits"], _rounded(step)])
        digest = hashlib.sha256(json.dumps([self.prompt, expected]).encode()).digest()
        return "".join(chr(ord("a") + byte % 26) for byte in digest[:6])

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, str]]:
        bundle = self._live()._repr_mimebundle_() | {"text/plain": repr(self)}
        return bundle, {SEAL_KEY: self.seal}

    def _live(self) -> Any:
        reply, button = ipywidgets.HTML(), ipywidgets.Button(description="Check")

        def check(_: object) -> None:
            message = mark(self.content, entry.value or "")[1]
            reply.value = f'<b role="alert">{html.escape(message)}</b>'

        if self.options:
            entry = ipywidgets.RadioButtons(options=self.options, value=None)
            entry.add_class("asrs-options").layout.width = "auto"
            entry.observe(lambda _: setattr(reply, "value", ""), names="value")
        else:
            entry = ipywidgets.Text(description="Your answer", continuous_update=False)
            entry.observe(check, names="value")
        button.on_click(check)
        prompt = ipywidgets.HTML(html.escape(self.prompt) + _WRAP_OPTIONS)
        return ipywidgets.VBox([prompt, entry, button, reply])


def _rounded(content: dict[str, Any]) -> list[Any]:
    values = [content["answer"], *(value for value, _ in content["mistakes"])]
    scale = 10 ** (content["digits"] + 1)
    # The odd offset keeps round values off the steps, where noise would show.
    return [math.floor(value * scale + 1 / math.pi) for value in values]
