"""Lead times of every accepted kind behind one interface.

The solvers need only E[L] and P(N > k), where N counts the requests that arrive
during one lead time L. The simulation needs only samples.
"""

from asrs._lead_time.laws import Exponential, LeadTime, Observed
from asrs._lead_time.reading import interpret
from asrs._lead_time.scipy_laws import Continuous, Discrete, Distribution

# Released pickles look for each of these classes here.
__all__ = [
    "Continuous",
    "Discrete",
    "Distribution",
    "Exponential",
    "LeadTime",
    "Observed",
    "interpret",
]
