"""A question as a seal, as text and as widgets. The book builds its other forms."""

import base64
import hashlib
import json
import math
from typing import Any

from asrs.practice._units import with_units
from asrs.practice._widgets import Form

SEAL_KEY = "asrs.practice"  # in the metadata of the cell's output


class Question:
    def __init__(self, content: dict[str, Any]) -> None:
        self.content = dict(content) if "options" in content else with_units(content)
        if "steps" in content:
            self.content["steps"] = [with_units(step) for step in content["steps"]]

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.content = Question(state["content"]).content  # an old pickle has no units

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
        bundle = self._live().box._repr_mimebundle_() | {"text/plain": repr(self)}
        return bundle, {SEAL_KEY: self.seal}

    def _live(self) -> Form:
        """Return the widgets. Only the book's build gives a question an id."""
        return Form(self.content, self.content.get("id") or self._fingerprint())


def _rounded(content: dict[str, Any]) -> list[Any]:
    values = [content["answer"], *(value for value, _ in content["mistakes"])]
    scale = 10 ** (content["digits"] + 1)
    # The odd offset keeps round values off the steps, where noise would show.
    return [math.floor(value * scale + 1 / math.pi) for value in values]
