"""What every part needs: argument checks, progress bars, threads and memory."""

from asrs._support.checks import Floats, Ints
from asrs._support.progress import tracked
from asrs._support.resources import heavy_work

__all__ = ["Floats", "Ints", "heavy_work", "tracked"]
