"""A Matplotlib drawing as a light PNG."""

import base64
import io
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from asrs.plots._style import STYLE


def picture(draw: Callable[[Figure], str], dpi: int) -> tuple[bytes, str]:
    """Return what ``draw`` puts in a new figure, and the sentence that it returns."""
    with mpl.rc_context(STYLE):
        canvas: Any = FigureCanvasAgg(Figure())
        sentence = draw(canvas.figure)
        canvas.figure.set_dpi(dpi)
        pixels, size = canvas.print_to_buffer()  # savefig would draw it twice
    # A palette makes a frame about three times lighter.
    image, packed = Image.frombytes("RGBA", size, pixels).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(packed, format="png")
    return packed.getvalue(), sentence


def as_text(png: bytes) -> str:
    return base64.b64encode(png).decode()
