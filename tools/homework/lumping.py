"""Problems for the second lecture: lumpability and aggregation I."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from homework.problem import (
    Model,
    Part,
    Problem,
    Step,
    combination,
    decimal,
    models,
    over_one_denominator,
    rack_with,
    times,
    to_places,
)


def lumpability() -> Iterator[Problem]:
    for turn, w in enumerate(models([(3, 4), (3, 5), (4, 5)], top_rate=6)):
        slot = w.q + 1 + turn % (w.r - 1)
        others = [other for other in range(1, w.m + 1) if other != slot]
        # At these stocks, whether a delivery reaches the slot depends on the rack.
        stocks = range(max(2, slot - w.q), w.r)
        racks = [
            rack_with(w.m, full) for n in stocks for full in combinations(others, n)
        ]
        reached = [rack for rack in racks if w.deliver(rack)[slot - 1] == "1"]
        missed = [rack for rack in racks if rack not in reached]
        mine, theirs = (reached, missed) if turn // 2 % 2 else (missed, reached)
        rack = mine[7 * turn % len(mine)]
        rival = next(other for other in theirs if other.count("1") == rack.count("1"))
        yield _lumpability(w, slot, rack, rival, w.m if turn % 5 < 2 else 2 + turn % 3)


def _lumpability(w: Model, slot: int, rack: str, rival: str, safe: int) -> Problem:
    n = rack.count("1")
    fuller = f"{rack[: slot - 1]}1{rack[slot:]}"
    target = int(w.deliver(rack)[slot - 1]), n + w.q
    rates = Part(
        f"Label each rack by $(X_{slot}, F_{w.m})$, that is, by slot {slot} and the "
        f"stock. For the rack `{rack}`, and then for `{fuller}`, find the total rate "
        "into each block that it can jump to.",
        [
            Step(
                1,
                f"The first is in block $(0, {n})$. Any request gives "
                f"$Q(`{rack}`, (0, {n - 1})) = !{w.mu}$. Also $D(`{rack}`) = "
                f"`{w.deliver(rack)}`$, so $Q(`{rack}`, {target}) = !{w.lam}$.",
            ),
            Step(
                2,
                f"The second is in block $(1, {n + 1})$. Requests give "
                f"$Q(`{fuller}`, (0, {n})) = !{Fraction(w.mu, n + 1)}$ and "
                f"$Q(`{fuller}`, (1, {n})) = !{Fraction(w.mu * n, n + 1)}$. A delivery "
                f"gives $Q(`{fuller}`, (1, {n + 1 + w.q})) = !{w.lam}$.",
            ),
        ],
    )
    counterexample = Part(
        f"Find a rack in the same block as `{rack}` which shows that this partition "
        "is not lumpable. Name a block that the two enter at different rates, and "
        "give both rates.",
        [
            Step(
                2,
                f"For example, $D(`{rival}`) = `{w.deliver(rival)}`$, so "
                f"$Q(`{rival}`, {target}) = !0$, against {w.lam} for `{rack}`.\n"
                f"Accept any rack with stock {n}, slot {slot} open, and "
                f"{'fewer than' if target[0] else 'at least'} {slot - w.q} of its "
                f"pallets before slot {slot}. The block $({1 - target[0]}, {n + w.q})$ "
                "serves too, with the rates exchanged.",
            )
        ],
    )
    reason = (
        f"fills an open slot {safe} exactly when the stock is {w.r}"
        if safe == w.m
        else f"always leaves slot {safe} full, since ${safe} ≤ q$"
    )
    other_label = Part(
        f"Is the partition by $(X_{safe}, F_{w.m})$ lumpable? Give the reason.",
        [
            Step(
                1,
                "Yes. The rates of retrievals depend on the label alone, and a "
                f"delivery {reason}. The mark is for the reason.",
            )
        ],
    )
    outcome = slot, target, w.lam, w.mu
    return Problem(
        f"A warehouse has {w}.", [rates, counterexample, other_label], outcome
    )


def near_joint(w: Model) -> dict[int, Fraction]:
    """Return P_1(1, n) for n from m down to 1, by the recursion of Chapter 6."""
    P = w.stock
    joint = {w.m: P[w.m]}
    for n in range(w.m - 1, 0, -1):
        delivered = w.lam * P[n - w.q] if n >= w.q else 0
        joint[n] = (Fraction(w.mu * n, n + 1) * joint[n + 1] + delivered) / w.rate_out(
            n
        )
    return joint


def near_slots() -> Iterator[Problem]:
    return map(_near_slots, models((1, q) for q in (3, 4, 5)))


def _near_slots(w: Model) -> Problem:
    P, joint = w.stock, near_joint(w)
    total = sum(joint.values(), Fraction())

    def line(n: int) -> str:
        flow_in = f"{times(w.mu, Fraction(n, n + 1))}*{joint[n + 1]}"
        if n >= w.q:
            flow_in += f" + {times(w.lam, P[n - w.q])}"
        if w.rate_out(n) > 1:
            flow_in = f"1/{w.rate_out(n)}*[{flow_in}]"
        return f"$P_1(1, {n}) = {flow_in} = !{joint[n]}$"

    recursion = Part(
        "Find $P_1(1, n)$, the probability that slot 1 is full and the stock is $n$, "
        f"for $n$ from {w.m} down to 1.",
        [
            Step(
                1,
                f"A full rack has slot 1 full: $P_1(1, {w.m}) = P({w.m}) = !{P[-1]}$.",
            ),
            Step(
                2,
                "With a delivery in: "
                + "; ".join(map(line, range(w.m - 1, w.q - 1, -1))),
            ),
            Step(1, "; ".join(map(line, range(w.q - 1, w.r, -1)))),
            Step(
                1,
                "With an order on its way, the rate out is $λ + μ$: "
                + "; ".join(map(line, range(w.r, 0, -1))),
            ),
        ],
    )
    marginal = Part(
        "Find $Pr(X_1 = 1)$ to three decimal places. Which other slots are full "
        "exactly as often, and why?",
        [
            Step(1, f"Add them up: $Pr(X_1 = 1) = {to_places(total)}$."),
            Step(
                1,
                f"Slots 1 to {w.q} have the same lumped chain, since every delivery "
                f"leaves them all full. So $Pr(X_{w.q} = 1) = Pr(X_1 = 1)$, and "
                "likewise for those between.",
            ),
        ],
    )
    statement = (
        f"A warehouse has {w}. From stock 0 up, its stock distribution is "
        f"$P = {over_one_denominator(P)}$."
    )
    return Problem(statement, [recursion, marginal], decimal(total))


def last_slot() -> Iterator[Problem]:
    return map(_last_slot, models((2, q) for q in (3, 4, 5, 6)))


def _last_slot(w: Model) -> Problem:
    """With r = 2, the sum in B_m has one term."""
    q, m, rho, top = w.q, w.m, w.rho, w.stock[-1]
    B = 1 - Fraction(w.lam, w.mu * (q + 1)) * rho**2
    y = top / (m * B)
    middle = range(3, q + 2)
    weight = rho**2 + 2 * rho + sum(middle) + m * B
    flow_in = combination(
        [(Fraction(w.mu * (q + 1), m), f"P_{m}(1, {m})"), (w.lam, f"P_{m}(1, 1)")]
    )
    balance = Part(
        f"In the chain of slot {m} and the stock, write the balance equation of the "
        f"state $(1, {q + 1})$.",
        [Step(2, f"$!{times(w.mu, f'P_{m}(1, {q + 1})')} = {flow_in}$")],
    )
    terms = " + ".join(map(str, [rho**2, 2 * rho, *middle, m * B]))
    closed_form = Part(
        f"Find $B_{m}$ in the closed form for the last slot, and write "
        f"$Pr(X_{m} = 1)$ as a multiple of the common factor "
        "$y = P(m)/(m*B_m)$.",
        [
            Step(
                1,
                f"$ρ = {rho}$, so $B_{m} = 1 - {Fraction(w.lam, w.mu)}*1/{q + 1}*"
                f"{rho**2} = !{B}$.",
            ),
            Step(2, f"$Pr(X_{m} = 1) = ({terms})*y = !{weight}*y$"),
        ],
    )
    marginal = Part(
        f"Find $y$ to five decimal places, and $Pr(X_{m} = 1)$ to three.",
        [
            Step(
                2,
                f"$y = P({m})/({m}*B_{m}) = {to_places(y, 5)}$, so "
                f"$Pr(X_{m} = 1) = {weight}*y = {to_places(weight * y)}$.",
            )
        ],
    )
    statement = (
        f"A warehouse has {w}. Its rack is full with probability $P({m}) = {top}$."
    )
    return Problem(statement, [balance, closed_form, marginal], decimal(weight * y))
