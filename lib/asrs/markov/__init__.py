"""Finite continuous-time Markov chains, and lumping them."""

from asrs.markov._chain import Chain
from asrs.markov._lumping import NotLumpable, coarsest, lump

__all__ = ["Chain", "NotLumpable", "coarsest", "lump"]
