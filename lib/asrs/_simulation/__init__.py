"""The simulator: events, runs, and estimates from them."""

from asrs._simulation.estimates import Estimate, Waits
from asrs._simulation.runs import Simulation, simulate

__all__ = ["Estimate", "Simulation", "Waits", "simulate"]
