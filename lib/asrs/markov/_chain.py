"""A chain, as its states and its generator."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from asrs._support import Floats, checks, heavy_work
from asrs.markov import _stationary


@dataclass(frozen=True, eq=False)
class Chain:
    """A continuous-time Markov chain.

    Attributes
    ----------
    states
        The states, in the order of the generator's rows.
    generator
        The sparse matrix Q: rates off the diagonal, and rows that sum to zero.
        It may be given as rows, or in any form that ``scipy.sparse.csr_array`` takes.
    """

    states: Sequence[Any]
    generator: scipy.sparse.csr_array

    def __post_init__(self) -> None:
        if hasattr(self.states, "iloc"):  # pandas would look a state up by its label
            object.__setattr__(
                self, "states", checks.sequence("states", self.states, "states")
            )
        rates = _as_sparse(self.generator, len(self.states))
        _check_rows(rates, self.states)
        object.__setattr__(self, "generator", rates)

    @classmethod
    def from_rules(
        cls,
        states: Iterable[Hashable],
        moves: Callable[[Any], Iterable[tuple[Any, float]]],
    ) -> Self:
        """Build a chain from ``moves(state)``, which yields (next state, rate) pairs.

        Examples
        --------
        >>> moves = {"up": [("down", 1)], "down": [("up", 3)]}
        >>> Chain.from_rules(moves, moves.get).stationary().round(6).tolist()
        [0.75, 0.25]
        """
        is_table = hasattr(states, "columns")
        listed = checks.sequence("states", states, "states") if is_table else [*states]
        index = {state: k for k, state in enumerate(listed)}
        if not listed or len(index) < len(listed):
            raise ValueError("states must hold at least one state, and none twice")
        sources, targets, rates = [], [], []
        for source, state in enumerate(listed):
            for target, rate in moves(state):
                if checks.non_negative("a rate from moves", rate) == 0:
                    continue
                if target not in index:
                    raise ValueError(f"moves goes from {state} to {target}, no state")
                sources.append(source)
                targets.append(index[target])
                rates.append(float(rate))
        return cls(listed, generator_from_moves(len(listed), sources, targets, rates))

    @heavy_work()
    def stationary(self) -> Floats:
        """Solve the balance equations, for one probability a state.

        States that the chain leaves for good get zero. Up to 500 others are solved
        by GTH elimination, which is right whatever the rates. More are solved by
        sparse LU, which raises ValueError unless it can bound the error by 1e-9.
        """
        return _stationary.solve(self.generator)


def _as_sparse(matrix: Any, size: int) -> scipy.sparse.csr_array:
    # SciPy reads every tuple as a recipe, such as (data, (rows, columns)).
    if isinstance(matrix, tuple) and matrix and np.shape(matrix[-1]) != (size,):
        matrix = scipy.sparse.csr_array(matrix, shape=(size, size))
    elif not scipy.sparse.issparse(matrix):
        matrix = np.asarray(matrix, dtype=float)
    if matrix.shape != (size, size) or not size:
        raise ValueError("generator must have a row and a column for each state")
    return scipy.sparse.csr_array(matrix, dtype=float)


@np.errstate(all="ignore")
def _check_rows(generator: scipy.sparse.csr_array, states: Sequence[Any]) -> None:
    generator.sum_duplicates()
    rows, columns = _stationary.ends(generator)
    rates = np.where(rows == columns, 0, generator.data)
    leaving, diagonal = np.bincount(rows, rates, len(states)), generator.diagonal()
    # A diagonal that came from P - I keeps the rounding error of a number near 1.
    slack = 1e-9 * abs(diagonal) + 1e-15 * (diagonal + 1 - 1 == diagonal)
    is_wrong = ~(abs(leaving + diagonal) <= slack) | np.isinf(diagonal)
    is_wrong[rows[rates < 0]] = True
    if is_wrong.any():
        k = int(is_wrong.argmax())
        least, total = rates[rows == k].min(initial=0), leaving[k] + diagonal[k]
        fault = f"has the rate {least:.6g}" if least < 0 else f"sums to {total:.6g}"
        raise ValueError(
            "generator must hold rates, none negative, in rows that sum to zero, "
            f"but row {k} (state {list(states)[k]!r:.60}) {fault}"
        )


def generator_from_moves(
    size: int, sources: ArrayLike, targets: ArrayLike, rates: ArrayLike
) -> scipy.sparse.csr_array:
    rows, columns = np.asarray(sources, dtype=int), np.asarray(targets, dtype=int)
    moved = rows != columns
    entries = np.asarray(rates, dtype=float)[moved], (rows[moved], columns[moved])
    jumps = scipy.sparse.csr_array(entries, shape=(size, size))
    return scipy.sparse.csr_array(jumps - scipy.sparse.diags_array(jumps.sum(axis=1)))
