"""A live figure as a notebook's output: one custom element, with a still picture."""

import html
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from typing import Any
from zlib import crc32

from matplotlib.figure import Figure

from asrs._model import Warehouse, checked_warehouse, departures
from asrs._support import checks
from asrs.explorers._stills import as_text, picture

FIVE_SLOTS = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)


def check_drawable(who: str, warehouse: Warehouse, slots: int, instead: str) -> None:
    """Refuse a warehouse that is too large to draw, or has other rules."""
    if rules := departures(checked_warehouse(warehouse)):
        raise checks.Refusal(
            f"{who} plays only the paper's rules, so cannot follow "
            f"{' with '.join(sorted(rules))}; use asrs.simulate"
        )
    advice = f"that is too large to draw, so use {instead}"
    checks.within_limit(who, "slots", warehouse.slots, slots, advice)


@dataclass(frozen=True, repr=False)
class LiveFigure:
    """``static/{kind}.js`` draws the data, and ``draw`` the still and its sentence."""

    kind: str
    data: dict[str, Any]
    draw: Callable[[Figure], str]

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        still, sentence = picture(self.draw, dpi=150)
        source = _source(self.kind)
        # A page cannot redefine a name, and may hold the output of an older release.
        tag = f"asrs-{self.kind}-{crc32(source.encode()):x}"
        data = json.dumps(self.data, ensure_ascii=False, separators=(",", ":"))
        data = html.escape(data, quote=False).replace("'", "&#39;")
        # The picture shows only where scripts do not run, as in an untrusted notebook.
        markup = (
            f"<{tag} class='live-figure' data-lm-suppress-shortcuts='true' "
            f"data-figure='{data}'><img alt='{html.escape(sentence)}' width='600' "
            f"src='data:image/png;base64,{as_text(still)}'></{tag}>\n"
            f'<script>\nif (!customElements.get("{tag}")) '
            f'customElements.define("{tag}", {source});\n</script>'
        )
        return {
            "text/html": markup,
            "image/png": as_text(still),
            "text/plain": sentence,
        }


def _source(kind: str) -> str:
    """Join two modules into a plain script, which a page on disk may run too."""

    def read(name: str) -> str:
        return (files("asrs.explorers") / "static" / name).read_text(encoding="utf-8")

    script = read("base.js") + read(f"{kind}.js")
    script = script.replace("export default class", "class Figure")
    script = re.sub(r"^(import [^;]*;|export )", "", script, flags=re.MULTILINE)
    style = json.dumps(" ".join(read("live.css").split()))
    return f"(() => {{\n{script}\nFigure.style = {style};\nreturn Figure;\n}})()"
