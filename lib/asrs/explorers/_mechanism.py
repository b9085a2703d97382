"""One explorer in three forms: live widgets, a static page, and a still picture.

The static form switches between frames that Python drew while the book was built,
so there is no second solver in JavaScript.
"""

import html
import json
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import ipywidgets

from asrs.explorers._stills import as_text, picture

FORM_VARIABLE = "ASRS_EXPLORER_FORM"  # "static" while the book is built

Values = dict[str, Any]


@dataclass(frozen=True)
class Control:
    """A parameter. With choices it works on the static page too."""

    name: str
    label: str
    value: Any
    choices: Sequence[Any] | Callable[[Values], Sequence[Any]] = ()
    plays: bool = False  # in a notebook

    def options(self, values: Values) -> list[Any]:
        return list(self.choices(values) if callable(self.choices) else self.choices)

    def equation(self) -> str:
        """Return "r = 2" for the reorder point r, and "seed = 4" for the seed."""
        last = self.label.split()[-1]
        return f"{last if len(last) == 1 else self.label}\xa0=\xa0{self.value}"


class Explorer:
    """``draw(figure, **values)`` fills a figure and returns a sentence about it.

    The subject says what every frame shows, for readers who cannot see it.
    """

    def __init__(
        self, subject: str, draw: Callable[..., str], *controls: Control
    ) -> None:
        self._subject, self._draw, self._controls = subject, draw, controls
        self._defaults = {control.name: control.value for control in controls}

    def _frame(self, values: Values, dpi: int = 120) -> tuple[bytes, str]:
        return picture(partial(self._draw, **values), dpi)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        still, sentence = self._frame(self._defaults, dpi=150)
        bundle: dict[str, Any] = {"text/plain": sentence, "image/png": as_text(still)}
        if os.environ.get(FORM_VARIABLE) == "static":
            bundle["text/html"] = self._static()
        else:
            bundle = self._live()._repr_mimebundle_() | bundle
        return bundle

    def _static(self) -> str:
        """Return markup for the site's explorer.js to bring to life."""
        offered = [control for control in self._controls if control.choices]
        options = [control.options(self._defaults) for control in offered]
        frames = []
        for chosen in product(*options):
            values = dict(zip([c.name for c in offered], chosen, strict=True))
            png, sentence = self._frame(self._defaults | values)
            frames.append([f"data:image/png;base64,{as_text(png)}", sentence])
            if self._defaults | values == self._defaults:
                source, text = map(html.escape, frames[-1])
        inputs = "".join(map(_static_control, offered, options))
        fixed = ", ".join(c.equation() for c in self._controls if not c.choices)
        data = json.dumps(frames).replace("<", "\\u003c")
        subject = html.escape(self._subject)
        return (
            f'<div class="explorer">{inputs}'
            f'<div class="explorer-fixed">Throughout: {html.escape(fixed)}</div>'
            f'<img src="{source}" alt="{subject} {text}" data-subject="{subject}">'
            f'<p aria-live="polite">{text}</p>'
            f'<script type="application/json">{data}</script></div>'
        )

    def _reword(self, error: Exception) -> str:
        """Put the library's refusal in the words on the screen, with no code in it."""
        labels = {control.name: control.label for control in self._controls}
        text = re.sub(r"; [^;]*(asrs\.|method).*", "", str(error))
        text = re.sub(r'^method "\w+"', "this figure", text)
        names = r"^\w+(?= must)|\w+_\w+"
        return re.sub(names, lambda n: labels.get(n[0], n[0].replace("_", " ")), text)

    def _live(self) -> Any:
        image = ipywidgets.Image(format="png", layout={"max_width": "600px"})
        message = ipywidgets.HTML()
        rows = [_LiveRow(control, self._defaults) for control in self._controls]

        def redraw(_: object = None) -> None:
            values = {row.control.name: _parse(row.box.value) for row in rows}
            try:
                image.value, sentence = self._frame(values)
            except (TypeError, ValueError) as error:
                message.value = (
                    f'<b role="alert">{html.escape(self._reword(error))}</b>'
                )
                image.layout.visibility = "hidden"
                return
            message.value, image.layout.visibility = html.escape(sentence), "visible"
            for row in rows:
                row.follow(values)

        for row in rows:
            row.box.observe(redraw, names="value")
        redraw()
        return ipywidgets.VBox([*(row.widget for row in rows), message, image])


def _static_control(control: Control, choices: list[Any]) -> str:
    label, start = html.escape(control.label), choices.index(control.value)
    names = html.escape(json.dumps([str(choice) for choice in choices]))
    return (
        f"<label><span>{label}</span>"
        f'<input type="range" min="0" max="{len(choices) - 1}" value="{start}" '
        f'data-choices="{names}" aria-label="{label}">'
        f"<span>{html.escape(str(control.value))}</span></label>"
    )


class _LiveRow:
    """A box that takes any value, and a slider that fills it in."""

    def __init__(self, control: Control, defaults: Values) -> None:
        self.control, self.choices = control, control.options(defaults)
        if isinstance(control.value, str):
            self.box = ipywidgets.Dropdown(options=self.choices, value=control.value)
        else:
            self.box = ipywidgets.Text(str(control.value), continuous_update=False)
        self.box.description, self.box.style.description_width = control.label, "12em"
        self.box.layout = {"width": "24em", "max_width": "98%"}
        self.slider = ipywidgets.IntSlider(readout=False, continuous_update=False)
        self.slider.layout = {"width": "18em", "max_width": "98%", "height": "40px"}
        self.slider.tooltip = control.label
        self.slider.observe(self._fill_box, names="value")
        self.is_following = False
        parts = [self.box]
        if self.choices and not isinstance(control.value, str):
            parts.append(self.slider)
        if control.plays:
            parts.append(ipywidgets.Play(interval=700))
            for trait in "max", "value":
                ipywidgets.link((self.slider, trait), (parts[-1], trait))
        self.widget = ipywidgets.HBox(parts, layout={"flex_flow": "row wrap"})

    def _fill_box(self, _: object) -> None:
        if not self.is_following:
            self.box.value = str(self.choices[self.slider.value])

    def follow(self, values: Values) -> None:
        """Fit the slider to typed values without overwriting them."""
        self.choices, self.is_following = self.control.options(values), True
        self.slider.max = max(len(self.choices) - 1, 0)
        if values[self.control.name] in self.choices:
            self.slider.value = self.choices.index(values[self.control.name])
        self.is_following = False


def _parse(text: str) -> Any:
    """Read a number. Anything else goes on as text, for the library to refuse."""
    for kind in int, float:
        with suppress(ValueError):
            return kind(text)
    return text
