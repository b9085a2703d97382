"""Each limit in the library's code stands in its own place in the reference."""

import ast
import re
from importlib import import_module

import pytest
from helpers import ROOT

REFERENCE = (ROOT / "book" / "library.md").read_text(encoding="utf-8")
# Words that find the limit's row or paragraph, and the words that state it there.
STATED = {
    "_model.MAX_SLOTS": ("Any warehouse or rack |", "{:,} slots"),
    "_methods.cycle.MAX_REORDER_POINT": ('| Method `"cycle"`', r"$r \le$ {:,}"),
    "_methods.cuts._MAX_SLOTS_ALONE": ("| The same, overlapping", "{:,} slots"),
    "recursion._MAX_SLOTS": ('| Method `"recursion"`', "{:,} slots"),
    "recursion._MAX_COEFFICIENTS": ('| Method `"recursion"`', r"$m r^2 \le$ {:,}"),
    "aggregation2._MAX_STATES": ('| Method `"sparse"`', "{:,} states"),
    "full._MAX_SLOTS": ('| Method `"full"`', "{:,} slots"),
    "aggregation1._MAX_SLOTS": ("| `aggregation1` |", "{:,} slots"),
    "_methods.cuts._MAX_STATES": ("| Items that share a zone", "{:,} states"),
    "_methods.cuts._MAX_RATE_RATIO": ("| Items that share a zone", "factor of {power}"),
    "_methods.distributions._MAX_ENTRIES": ("| `shared_distribution`", "{:,} entries"),
    "_stock._MAX_REORDER_POINT": ("| `stock_distribution`", r"$r \le$ {:,}"),
    "_lead_time.scipy_laws.MAX_VALUES": ("| Observed or discrete", "{:,} values"),
    "_travel.trips._MAX_DUAL_POSITIONS": ("| Dual commands", "{:,} positions"),
    "_simulation.runs._MAX_EVENTS": ("| `simulate` |", "{:,} events"),
    "_simulation.runs._MAX_SLOTS": ("| `simulate` |", "{:,} slots"),
    "records._tables._MOST_ORDERS": ("| `records.lead_times`", "{:,} orders"),
    "records._tables._MOST_BYTES": ("| `records.lead_times`", "{millions} MB"),
    "plots._diagram._MAX_STATES": ("| `plots` |", "{:,} states"),
    "plots._pictures._MAX_CELLS": ("| `plots` |", "{:,} cells"),
    "explorers._live.rack._MAX_SLOTS": ("| Live figures", "{} slots in `live_rack`"),
    "explorers._live.chain._MAX_SLOTS": ("| Live figures", "{} in `live_chain`"),
    "explorers._live.lumping._MAX_SLOTS": ("| Live figures", "{} in `live_lumping`"),
    "explorers._live.sweep._MAX_SLOTS": ("| Live figures", "{} in `live_sweep`"),
    "explorers._live.sweep._MAX_UNKNOWNS": ("| Live figures", "{} unknowns"),
    "markov._stationary._MAX_DENSE_STATES": ("by GTH elimination", "up to {:,} others"),
}
NOT_SIZES_OF_INPUT = {
    "_lead_time.quadrature._MAX_INTERVALS",
    "practice._MOST_FIGURES",
    "records._tables._MOST_TITLE_ROWS",
}


def limits_in_the_code():
    library, found = ROOT / "lib" / "asrs", {}
    for path in library.rglob("*.py"):
        module = ".".join(path.relative_to(library).with_suffix("").parts)
        module = module.removesuffix(".__init__")
        for node in ast.walk(ast.parse(path.read_bytes())):
            is_set = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
            if is_set and re.match(r"_?(MAX|MOST)_", node.id):
                value = getattr(import_module(f"asrs.{module}"), node.id)
                found[f"{module}.{node.id}"] = value
    return found


LIMITS = limits_in_the_code()


def is_stated(name, value):
    place, words = STATED[name]
    rows_and_paragraphs = re.split(r"\n(?=\||\n)", REFERENCE)
    passages = [" ".join(passage.split()) for passage in rows_and_paragraphs]
    power = f"$10^{len(str(value)) - 1}$" if str(value).rstrip("0") == "1" else value
    words = words.format(value, millions=f"{value / 1e6:g}", power=power)
    whole = rf"(?<![\d,.]){re.escape(words)}(?![,.]?\d)"
    return any(re.search(whole, passage) for passage in passages if place in passage)


def test_every_limit_has_a_place():
    for name in sorted(set(LIMITS) - set(STATED) - NOT_SIZES_OF_INPUT):
        pytest.fail(
            f"State {name} = {LIMITS[name]:,} in a row of book/library.md, and add "
            f'"{name}": ("| the start of that row", "{{:,}} slots") to STATED.'
        )
    gone = (set(STATED) | NOT_SIZES_OF_INPUT) - set(LIMITS)
    assert not gone, "the code has no such limits; rename or remove them in this file"
    assert len(set(STATED.values())) == len(STATED), "two limits share their words"


@pytest.mark.parametrize("name", sorted(set(STATED) & set(LIMITS)))
def test_the_reference_states_this_limit_and_no_other_in_its_place(name):
    (place, words), value = STATED[name], LIMITS[name]
    assert is_stated(name, value), (
        f"book/library.md needs a row or paragraph with “{place}”, and in it "
        f"“{words}” for the value {value:,}."
    )
    others = {*LIMITS.values(), value * 10, value // 10} - {value}
    assert not [other for other in others if is_stated(name, other)]
