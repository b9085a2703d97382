"""The four sets: which problems go into each pool, and how sheets are dealt."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import combinations
from math import lcm

from homework import algorithm, lumping, model, using
from homework.problem import Problem

LARGEST_NUMBER = 3000  # Chapter 6 works by hand with 2107/3120


@dataclass(frozen=True)
class Kind:
    title: str
    candidates: Callable[[], Iterable[Problem]]
    pool_size: int
    reading: Mapping[int, Sequence[str]]  # the sections to read, by chapter

    @cached_property
    def pool(self) -> list[Problem]:
        """The problems most alike in effort, of those with modest numbers.

        The digits of the keys choose the pool, and those of the statements order it.
        So a change to either may change what a seed deals, which the tests forbid.
        """
        modest = [p for p in self.candidates() if p.largest_number <= LARGEST_NUMBER]
        distinct = {problem.outcome: problem for problem in modest}
        ranked = sorted(distinct.values(), key=lambda problem: problem.effort)
        efforts, size = [problem.effort for problem in ranked], self.pool_size
        start = min(
            range(len(ranked) - size + 1),
            key=lambda first: efforts[first + size - 1] / efforts[first],
        )
        return ranked[start : start + size]

    def shuffled(self, seed: int) -> list[Problem]:
        # Unlike random.shuffle, a hash gives the same order in every Python.
        def place(problem: Problem) -> bytes:
            numbers = re.findall(r"\d+", problem.statement)
            return sha256(f"{seed} {self.pool_size} {numbers}".encode()).digest()

        return sorted(self.pool, key=place)


@dataclass(frozen=True)
class Set:
    """Sheets go round each shuffled pool in turn.

    So a problem comes back only after its whole pool is used. The pools' sizes have
    no common factor, so a pair of problems takes far longer to come back.
    """

    number: int
    title: str
    kinds: Sequence[Kind]

    @property
    def capacity(self) -> int:
        """The most sheets of which no two share more than one problem."""
        pairs = combinations(self.kinds, 2)
        return min(lcm(first.pool_size, second.pool_size) for first, second in pairs)

    def deal(self, count: int, seed: int) -> list[list[Problem]]:
        pools = [kind.shuffled(seed) for kind in self.kinds]
        return [[pool[sheet % len(pool)] for pool in pools] for sheet in range(count)]


SETS = [
    Set(
        1,
        "The model",
        [
            Kind(
                "Play the rules",
                model.rules,
                47,
                {1: ["The rules"], 2: ["Clocks without memory"]},
            ),
            Kind(
                "A crane that breaks down",
                model.breakdowns,
                43,
                {2: ["Balance", "Solving the equations", "Counting events"]},
            ),
            Kind(
                "The stock distribution",
                model.stock,
                41,
                {
                    3: [
                        "The balance equations in general",
                        "Solving them",
                        "Lost demand",
                        "Mean stock",
                    ]
                },
            ),
        ],
    ),
    Set(
        2,
        "Lumping",
        [
            Kind(
                "Test a partition",
                lumping.lumpability,
                47,
                {
                    5: ["A partition that does not", "The condition"],
                    6: ["The partition"],
                },
            ),
            Kind("The near slots", lumping.near_slots, 41, {6: ["The near slots"]}),
            Kind(
                "The last slot",
                lumping.last_slot,
                43,
                {6: ["The last slot", "A closed form"]},
            ),
        ],
    ),
    Set(
        3,
        "The algorithm",
        [
            Kind(
                "The equations of a cut",
                algorithm.cut_equations,
                47,
                {7: ["The new label is lumpable", "The balance equations"]},
            ),
            Kind(
                "The whole recursion",
                algorithm.recursion,
                19,
                {8: ["One line determines everything", "Five slots, by hand"]},
            ),
        ],
    ),
    Set(
        4,
        "Using it",
        [
            Kind(
                "One order cycle",
                using.order_cycle,
                47,
                {
                    10: [
                        "One cycle",
                        "A chain from order to order",
                        "From cycles back to time",
                    ]
                },
            ),
            Kind(
                "A steadier supplier",
                using.steadier_supplier,
                41,
                {
                    2: ["Clocks without memory"],
                    11: ["The stock", "Two independent checks"],
                },
            ),
            Kind(
                "The mean trip",
                using.mean_trip,
                43,
                {
                    10: ["Any rack"],
                    12: ["Where the crane goes", "From slots to seconds"],
                },
            ),
        ],
    ),
]
MOST_SHEETS = min(homework.capacity for homework in SETS)
