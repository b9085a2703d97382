"""Which slots of an automatic warehouse are full, and how far the crane travels.

Equation numbers such as (2.1) are those of "the paper": H. Yamashita, H. Ohtani and
S. Suzuki, "An exact aggregation for inventory distribution in an automatic
warehousing system", J. Operations Research Society of Japan 41(4), 1998.
"""

from importlib import import_module
from types import ModuleType

from asrs import aggregation1, aggregation2, full, markov, recursion
from asrs._methods.distributions import (
    inventory_distribution,
    shared_distribution,
    visit_distribution,
)
from asrs._model import Warehouse
from asrs._simulation import Estimate, Simulation, Waits, simulate
from asrs._stock import stock_distribution
from asrs._travel import Rack, TravelTime, crane_utilisation, travel_time

__version__ = "1.3.0"

__all__ = [
    "Estimate",
    "Rack",
    "Simulation",
    "TravelTime",
    "Waits",
    "Warehouse",
    "aggregation1",
    "aggregation2",
    "crane_utilisation",
    "full",
    "inventory_distribution",
    "markov",
    "recursion",
    "shared_distribution",
    "simulate",
    "stock_distribution",
    "travel_time",
    "visit_distribution",
]


def __getattr__(name: str) -> ModuleType:
    """Load the parts that need more than the solver does, on first use."""
    if name in ("explorers", "plots", "practice", "records"):
        return import_module(f"asrs.{name}")
    raise AttributeError(f"module 'asrs' has no attribute {name!r}")
