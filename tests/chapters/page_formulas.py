"""Evaluate a page's formulas as they are written, in the little LaTeX that they use."""

import re
from math import comb, e, factorial

MATHS = re.compile(r"\$\$(.*?)\$\$|\$(.*?)\$", re.DOTALL)
LAYOUT = re.compile(r"\\(?:begin|end)\{aligned\}|\\(?:,|quad|bigg?)|\{\}|&")
TOKEN = re.compile(r"\\(?:begin|end)\{cases\}|\\\\|\\[a-zA-Z]+|\S")
RELATIONS = {"=": "==", "<": "<", ">": ">", r"\le": "<="}
CLOSING = {"(": ")", "{": "}", "[": "]", "|": "|"}
ENDS_A_TERM = {*RELATIONS, *CLOSING.values(), *"+-,.", r"\\", r"\end{cases}", ""}
TAKE_ARGUMENTS = {"P", "P_", "P_prime_", "nu", "max", "min", "pi"}
KNOWN = {"e": e, "factorial": factorial, "comb": lambda n, k: k >= 0 and comb(n, k)}


class Formula:
    """A formula, translated side by side into Python.

    A subscript is an argument, so `B_n` is `B_(n)`, and `Z'` is `Z_prime`. `E[...]` and
    `\\Pr(...)` average over `outcomes`, a list of (chance, values of the variables).
    A sum with no limits takes its variables from the list `states`.
    """

    def __init__(self, latex):
        # Rows matter only among cases.
        latex = re.sub(r"\\\\(?=\s*&\s*(\\quad|[=+]|\{\}))", "", latex)
        self.tokens = TOKEN.findall(LAYOUT.sub(" ", latex))[::-1]
        sides = [self.expression()]
        while self.ahead() in RELATIONS:
            sides += [RELATIONS[self.take()], self.expression()]
        assert set(self.tokens) <= set(",."), f"cannot read all of {latex}"
        self.sides = sides

    def __call__(self, values, /, **more):
        """Return the value of the last side."""
        return self.evaluate(self.sides[-1], values | more)

    def left(self, values, /, **more):
        return self.evaluate(self.sides[0], values | more)

    def holds(self, values, /, **more):
        return self.evaluate(" ".join(self.sides), values | more)

    def evaluate(self, source, values):
        def mean(inner, indices):
            known, outcomes = values | indices, values["outcomes"]
            return sum(p * self.evaluate(inner, known | x) for p, x in outcomes)

        return eval(source, KNOWN | values | {"mean": mean})

    def ahead(self):
        return self.tokens[-1] if self.tokens else ""

    def take(self, expected=None):
        token = self.tokens.pop()
        assert expected in (None, token), f"found {token} in place of {expected}"
        return token

    def relation(self):
        source = self.expression()
        while self.ahead() in RELATIONS:
            source += f" {RELATIONS[self.take()]} {self.expression()}"
        return source

    def expression(self):
        source = "" if self.ahead() == "-" else self.term()
        while self.ahead() in ("+", "-"):
            source += f" {self.take()} {self.term()}"
        return source

    def term(self):
        source = self.factor()
        while self.ahead() not in ENDS_A_TERM:
            divides = self.ahead() == "/"
            if divides or self.ahead() == r"\times":
                self.take()
            source += f" {'/' if divides else '*'} {self.factor()}"
        return source

    def factor(self):
        source = self.atom()
        if self.ahead() == "!":
            self.take()
            return f"factorial({source})"
        if self.ahead() != "^":
            return source
        self.take()
        if self.ahead() == "+":
            self.take()
            return f"max({source}, 0)"
        return f"{source} ** {self.atom()}"

    def atom(self):
        token = self.take()
        if token in CLOSING:
            parts = [self.relation()]
            while self.ahead() == ",":
                parts += [self.take(), self.relation()]
            self.take(CLOSING[token])
            return f"{'abs' * (token == '|')}({' '.join(parts)})"
        if token.isdigit():
            return token
        if token == r"\frac":
            return f"({self.atom()} / {self.atom()})"
        if token == r"\binom":
            return f"comb({self.atom()}, {self.atom()})"
        if token in ("E", r"\Pr"):
            return f"mean({self.atom()!r}, locals())"
        if token == r"\sum":
            return self.sum()
        if token == r"\begin{cases}":
            return self.cases()
        return self.name(token)

    def name(self, token):
        name, subscript = token.strip("\\").replace("lambda", "lam"), ""
        assert name.isalpha(), f"cannot read {token}"
        if self.ahead() == "'":
            self.take()
            name += "_prime"
        if self.ahead() == "_":
            self.take()
            if self.tokens[-3:] == ["}", r"\max", "{"]:
                del self.tokens[-3:]
                return f"{name}_max"
            name, subscript = f"{name}_", self.atom()
            subscript = subscript if subscript[0] == "(" else f"({subscript})"
        return name + subscript + (self.atom() if name in TAKE_ARGUMENTS else "")

    def sum(self):
        self.take("_")
        below = self.atom().strip("()")
        if self.ahead() != "^":
            return f"sum({self.term()} for {below} in states)"
        self.take()
        (index, first), last = below.split(" == "), self.atom()
        return f"sum({self.term()} for {index} in range({first}, {last} + 1))"

    def cases(self):
        """Exactly one case must apply."""
        rows, end = [], ""
        while end != r"\end{cases}":
            value, _, condition = self.expression(), self.take(","), self.relation()
            rows.append(f"[{value} for _ in range({condition})]")
            if self.ahead() in ",.":
                self.take()
            end = self.take()
        return f"(lambda only: only)(*{' + '.join(rows)})"


class Page:
    def __init__(self, text):
        self.text = text
        self.unread = {m.start(): m[1] for m in MATHS.finditer(text) if m[1]}

    def at(self, words, skip=0):
        """Return the formula that holds these words or follows them, or a later one."""
        assert self.text.count(words) == 1, f"the page must say {words!r} once"
        start = self.text.index(words)
        found = [m for m in MATHS.finditer(self.text) if m.end() > start][skip]
        self.unread.pop(found.start(), None)
        # The thinning's subscript names its stocks, and is no formula.
        return Formula((found[1] or found[2]).replace(r"_{n \to n'}(x, y)", ""))
