"""Problems for the third lecture: aggregation II and the recursion."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from homework.lumping import near_joint
from homework.problem import (
    Model,
    Part,
    Problem,
    Step,
    combination,
    decimal,
    in_words,
    models,
    times,
    to_places,
)

State = tuple[int, int]
Terms = list[tuple[Fraction, State]]
Pair = tuple[Fraction, Fraction]  # the coefficients of z_0 and z_1


def _arrows_in(w: Model, cut: int, state: State) -> Terms:
    """Return (rate, source) for every arrow into a state, as in Chapter 7."""
    f, g = state
    n = f + g
    arrows = []
    if f < cut:
        arrows.append((Fraction(w.mu * (f + 1), n + 1), (f + 1, g)))
    if g < w.m - cut:
        arrows.append((Fraction(w.mu * (g + 1), n + 1), (f, g + 1)))
    if f == cut:
        arrows += [(Fraction(w.lam), (n - w.q - j, j)) for j in range(g + 1)]
    elif f >= w.q:
        arrows.append((Fraction(w.lam), (f - w.q, g)))
    return arrows


def _flows(arrows: Terms) -> str:
    return combination((rate, f"P′{source}") for rate, source in arrows)


def cut_equations() -> Iterator[Problem]:
    cuts = {(4, 6): 8, (5, 6): 8, (4, 7): 9}
    for turn, w in enumerate(models(cuts, top_rate=7)):
        yield _cut_equations(w, cuts[w.r, w.q], turn)


def _cut_equations(w: Model, cut: int, turn: int) -> Problem:
    def balance(marks: int, state: State, remark: str) -> Step:
        flow_out = times(w.rate_out(sum(state)), f"P′{state}")
        return Step(
            marks, f"{remark}: $!{flow_out} = {_flows(_arrows_in(w, cut, state))}$."
        )

    room = cut - w.q
    spilling = [(f, g) for f in range(room + 1, w.r) for g in range(1, w.r - f + 1)]
    f, g = start = spilling[turn % len(spilling)]
    low, landing, edge = (1 + turn % 3, 1), (w.q + turn % 2, turn // 2 % 2), (cut, 1)
    jumps = Part(
        f"List every jump out of the state ${start}$, with its rate.",
        [
            Step(
                1,
                f"Retrievals: $Q({start}, {f - 1, g}) = !{Fraction(w.mu * f, f + g)}$ "
                f"and $Q({start}, {f, g - 1}) = !{Fraction(w.mu * g, f + g)}$.",
            ),
            Step(
                1,
                "A delivery fills the slots before the cut, and the rest spill over: "
                f"$Q({start}, {cut, f + g - room}) = !{w.lam}$.",
            ),
        ],
    )
    equations = Part(
        f"Write the balance equations of the states ${low}$, ${landing}$ and ${edge}$, "
        "with numbers for the rates.",
        [
            balance(1, low, "An order is on its way, and no delivery lands here"),
            balance(1, landing, "One delivery lands here"),
            balance(2, edge, "On the edge, two deliveries land"),
        ],
    )
    statement = (
        f"A warehouse has {w}. Cut its rack after slot $i = {cut}$. The state $(f, g)$ "
        "has $f$ pallets before the cut and $g$ beyond it, and its probability is "
        "$P′(f, g)$."
    )
    return Problem(statement, [jumps, equations], equations.steps[-1].text)


def recursion() -> Iterator[Problem]:
    return map(_recursion, models((2, q) for q in (3, 4, 5)))


def _recursion(w: Model) -> Problem:
    q, cut = w.q, w.q + 1
    C = {(q, 0): (Fraction(1), Fraction(0)), (q, 1): (Fraction(0), Fraction(1))}

    def add_up(terms: Iterable[tuple[Fraction | int, State]]) -> Pair:
        scaled = [(factor * C[s][0], factor * C[s][1]) for factor, s in terms]
        first, second = (
            sum(column, Fraction()) for column in zip(*scaled, strict=True)
        )
        return first, second

    def in_unknowns(pair: Pair) -> str:
        return combination(zip(pair, ("z_0", "z_1"), strict=True))

    def recipe(state: State) -> Terms:
        rate_out = w.rate_out(sum(state))
        return [(rate / rate_out, source) for rate, source in _arrows_in(w, cut, state)]

    def fill(state: State, box: str) -> str:
        C[state] = add_up(recipe(state))
        return f"$P′{state} = {_flows(recipe(state))} = {box}{in_unknowns(C[state])}$"

    def column(marks: int, f: int) -> Step:
        lead, box = ("", "!") if marks else ("Given: ", "")
        return Step(marks, f"{lead}{fill((f, 1), box)} and {fill((f, 0), box)}")

    # The sheet gives the columns that a larger q adds, so everyone sweeps four.
    extra = range(q - 1, 2, -1)
    steps = [column(0, f) for f in extra]
    steps += [column(2, 2), column(1, 1), column(1, 0), column(2, cut)]
    known = [f"$P′{f, g} = {in_unknowns(C[f, g])}$" for f in extra for g in (1, 0)]
    sweeps = Part(
        "Sweep the grid, to write each remaining $P′(f, g)$ in terms of the unknowns "
        f"$z_0 = P′({q}, 0)$ and $z_1 = P′({q}, 1)$.",
        steps,
        given=f"You may use {in_words(known)}." if known else "",
    )
    closing = {g: add_up(recipe((q, g))) for g in (1, 0)}
    ratio = closing[1][0] / (1 - closing[1][1])
    total = add_up((1, state) for state in C)
    z_0 = 1 / (total[0] + total[1] * ratio)
    solve = Part(
        "Write the two balance equations of the line, and the normalisation. Solve "
        "for $z_0$ and $z_1$, to five decimal places.",
        [
            Step(
                2,
                "\n".join(
                    f"$z_{g} = {_flows(recipe((q, g)))} = {in_unknowns(pair)}$"
                    for g, pair in closing.items()
                ),
            ),
            Step(
                1,
                f"Both say $z_1 = {times(ratio, 'z_0')}$. The normalisation is "
                f"${in_unknowns(total)} = 1$.",
            ),
            Step(
                2,
                f"So $z_0 = {to_places(z_0, 5)}$ and "
                f"$z_1 = {to_places(ratio * z_0, 5)}$.",
            ),
        ],
    )
    weighted = add_up((state[0], state) for state in C)
    mean = (weighted[0] + weighted[1] * ratio) * z_0
    near = sum(near_joint(w).values(), Fraction())
    slot = mean - q * near
    difference = Part(
        f"Aggregation I gives $Pr(X_1 = 1) ≈ {decimal(near, 5)}$. Find $E[F_{cut}]$ to "
        f"four decimal places, and $Pr(X_{cut} = 1)$ to three.",
        [
            Step(
                2,
                f"Weight each state by its $f$: $E[F_{cut}] = {in_unknowns(weighted)} "
                f"= {to_places(mean, 4)}$.",
            ),
            Step(
                1,
                # No exact form: the question gives Pr(X_1 = 1) only as a decimal.
                f"The first $q$ slots are alike, so $Pr(X_{cut} = 1) = E[F_{cut}] - "
                f"{q}*Pr(X_1 = 1) ≈ !{decimal(slot)}$.",
            ),
        ],
    )
    statement = f"A warehouse has {w}. Cut its rack after slot $i = {cut}$."
    return Problem(statement, [sweeps, solve, difference], decimal(slot))
