"""Solving the balance equations, with no answer that rounding has spoiled."""

from __future__ import annotations

from decimal import Context, localcontext
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from asrs._support import Floats, Ints

_MAX_DENSE_STATES = 500
_BREAK_EVEN = 64
_TOLERANCE = 1e-9
_SAFE_RANGE = 1e100  # three numbers within it can be multiplied or divided as floats
_TOO_WEAK = (
    "parts of the chain are linked too weakly for sparse LU to be right to "
    f"{_TOLERANCE:g}; lump it to {_MAX_DENSE_STATES} states or fewer"
)


def solve(generator: scipy.sparse.csr_array, *, quickest: bool = False) -> Floats:
    """Return the stationary distribution. The diagonal is never read.

    ``quickest`` turns to sparse LU as soon as that is faster, for tame chains.
    """
    rates = generator.copy()
    rates.data[np.equal(*ends(rates))] = 0
    rates.eliminate_zeros()
    closed = _closed_set(rates)
    if not closed.all():
        rates = rates[closed][:, closed]
    probability = np.zeros(closed.size)
    is_small = rates.shape[0] <= (_BREAK_EVEN if quickest else _MAX_DENSE_STATES)
    probability[closed] = _by_gth(rates.toarray()) if is_small else _by_lu(rates)
    return probability


def ends(rates: scipy.sparse.csr_array) -> tuple[Ints, Ints]:
    """Return the row and the column of every stored entry."""
    lengths = np.diff(rates.indptr).astype(np.intp)
    return np.arange(lengths.size).repeat(lengths), rates.indices.astype(np.intp)


def _closed_set(rates: scipy.sparse.csr_array) -> NDArray[np.bool_]:
    """Mark the states that the chain keeps coming back to."""
    groups, group = scipy.sparse.csgraph.connected_components(
        rates, connection="strong"
    )
    sources, targets = (group[states] for states in ends(rates))
    is_closed = np.ones(groups, dtype=bool)
    is_closed[sources[sources != targets]] = False
    if is_closed.sum() > 1:
        raise ValueError(
            "the chain has several closed sets of states, "
            "so it has no single stationary distribution"
        )
    return is_closed[group]


@np.errstate(all="ignore")
def _by_gth(rates: Floats) -> Floats:
    """Eliminate in floats if that is safe, or else in decimals, which have more range.

    A browser does not report underflow, so look at every number that was used.
    """
    reduced = rates.copy()
    time = _eliminate(reduced)
    used = np.concatenate([rates[rates != 0], reduced[reduced != 0], time])
    if not 1 / _SAFE_RANGE < used.min() <= used.max() < _SAFE_RANGE:
        with localcontext(Context(prec=18)) as context:
            decimals = np.frompyfunc(context.create_decimal, 1, 1)(rates)
            time = _eliminate(np.asarray(decimals))
            return np.asarray(time / time.sum(), dtype=float)
    return np.asarray(time / time.sum())


def _eliminate(rates: NDArray[Any]) -> NDArray[Any]:
    """Grassmann, Taksar and Heyman's elimination, which never subtracts.

    Remove the last state, and pass each move into it on to where that state leads.
    Return the time in each state, as a multiple of the first one's.
    """
    for k in range(len(rates) - 1, 0, -1):
        into, out = rates[:k, k], rates[k, :k]
        into /= out.sum()
        sources, first = into.nonzero()[0], (out != 0).argmax()
        rates[sources, first:k] += into[sources, None] * out[first:]
    time = np.ones(len(rates), dtype=rates.dtype)
    for k in range(1, len(rates)):
        time[k] = time[:k] @ rates[:k, k]
    return time


@np.errstate(all="ignore")  # a spoiled solution fails the test at the end
def _by_lu(rates: scipy.sparse.csr_array) -> Floats:
    """Solve for the flow out of each state: flows stay of one size when rates don't."""
    size, leaving = rates.shape[0], rates.sum(axis=1)
    jumps = rates.copy()
    jumps.data /= leaving[ends(rates)[0]]
    balance = (jumps - scipy.sparse.eye_array(size, format="csr")).tocsc()
    total = scipy.sparse.csc_array(np.ones((size, 1)))
    system = scipy.sparse.hstack([total, balance[:, 1:]], format="csc")
    try:  # by default SuperLU pads with zeros, which doubles the aggregated factors
        factors: Any = scipy.sparse.linalg.splu(system, relax=1, panel_size=8)
    except RuntimeError as failure:
        is_memory = "alloc" in str(failure).lower()
        raise (MemoryError() if is_memory else ValueError(_TOO_WEAK)) from None
    flow = np.maximum(factors.solve(np.eye(1, size)[0], trans="T"), 0)
    flow /= flow.sum()

    # Correct it once, and see how much of the surplus is left.
    surplus, rounding = _surplus(flow, jumps)
    correction = factors.solve(np.append(0, -surplus[1:]), trans="T")
    rounding += 1e-15 * abs(correction).sum()
    left_over = abs(surplus + correction @ balance).sum() + rounding

    # Weights of at most 1 turn flows into times, so they magnify no error.
    time = np.maximum(flow + correction, 0) * (leaving.min() / leaving)
    error = _flow_error_bound(left_over, flow, balance, factors)
    if not 2 * error / time.sum() < _TOLERANCE:  # scaling to 1 at most doubles it
        raise ValueError(_TOO_WEAK)
    return np.asarray(time / time.sum())


def _surplus(flow: Floats, jumps: scipy.sparse.csr_array) -> tuple[Floats, float]:
    """Return each state's inflow less its outflow, and a bound on their rounding.

    Multiples of 2^-52 add exactly, so only the fine rest of each move is rounded.
    """
    sources, targets = ends(jumps)
    moved = flow[sources] * jumps.data
    coarse = (moved + 1) - 1
    fine = moved - coarse
    surplus: Any = sum(
        np.bincount(targets, part, flow.size) - np.bincount(sources, part, flow.size)
        for part in (coarse, fine)
    )
    return surplus, 1e-15 * abs(fine).sum() + 1e-300


def _flow_error_bound(
    surplus: float, flow: Floats, balance: scipy.sparse.csc_array, factors: Any
) -> float:
    """Bound the total distance of a flow from a multiple of the true one.

    1. Take the multiple that is right at the busiest state. The difference is then
       the surplus, carried along by the chain until it reaches that state.
    2. So it is at most the total surplus times the longest mean journey there.
    3. The factors estimate each journey as `steps` jumps, but may be spoiled too.
    4. Yet if a jump from anywhere else lowers `steps` by at least a half on
       average, no mean journey is longer than twice the largest of them.
    """
    busiest = int(flow.argmax())
    steps = np.append(0, factors.solve(np.eye(1, flow.size, busiest)[0])[1:])
    steps = (steps - steps[busiest]) / flow[busiest]
    longest, change = abs(steps).max(), np.delete(balance @ steps, busiest)
    is_proved = (change < -0.5).all() and longest < 1e14  # beyond, rounding hides it
    return float(surplus * 2 * longest) if is_proved else np.inf
