"""What the live figures are given to draw, against the solver and the hand work."""

import json
import re
from fractions import Fraction
from html import unescape
from itertools import compress

import numpy as np
import pytest
from helpers import assert_close, warehouse

import asrs
from asrs import explorers
from asrs.explorers._live.exact_sweep import ExactSweep
from asrs.markov import lump

LAMBDA, MU = 0.7, 2
OWN = warehouse(3, 4, LAMBDA, MU)
LIVE = [name for name in explorers.__all__ if name.startswith("live_")]


def rate(text):
    top, symbol, bottom = re.fullmatch(r"(\d*)([λμ])/?(\d*)", text).groups()
    return int(top or 1) * {"λ": LAMBDA, "μ": MU}[symbol] / int(bottom or 1)


def arrows_of(chain):
    return {
        (str(chain.states[a]), str(chain.states[b])): value
        for (a, b), value in chain.generator.todok().items()
        if value > 0
    }


@pytest.mark.parametrize("name", LIVE)
@pytest.mark.parametrize("own", [(), (OWN,)])
def test_an_output_holds_its_data_a_still_and_a_sentence(name, own):
    figure = getattr(explorers, name)(*own)
    bundle = figure._repr_mimebundle_()
    sent = re.search("data-figure='(.*?)'", bundle["text/html"])[1]
    assert json.loads(unescape(sent)) == json.loads(json.dumps(figure.data))
    assert bundle["image/png"].startswith("iVBOR") and bundle["text/plain"][-1] == "."
    assert bundle["text/html"].count("</script") == 1
    assert own or len(bundle["text/html"]) < 120_000


@pytest.mark.parametrize("name", LIVE[:3])
@pytest.mark.parametrize("policy", [(0, 1), (0, 3), (1, 2)])
def test_the_smallest_racks_are_drawn(name, policy):
    figure = getattr(explorers, name)(warehouse(*policy, 1))
    assert figure._repr_mimebundle_()["image/png"].startswith("iVBOR")


@pytest.mark.parametrize("name", LIVE)
def test_a_warehouse_that_cannot_be_drawn_is_refused_by_name(name):
    told = f"{name} is limited to .* too large to draw"
    with pytest.raises(ValueError, match=told) as refusal:
        getattr(explorers, name)(warehouse(10**6, 2 * 10**6, 1))
    assert refusal.value._render_traceback_() == [str(refusal.value)]
    with pytest.raises(TypeError, match=r"must be an asrs\.Warehouse"):
        getattr(explorers, name)(5)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("live_rack", {"slots": 6}, r"slots must be one of \[5, 300\]"),
        ("live_chain", {"slot": 0}, "slot must be at least 1"),
        ("live_chain", {"cut": 6}, "cut must be at most 5"),
        ("live_chain", {"slot": 1, "cut": 1}, "not both"),
        ("live_sweep", {"cut": 3}, "cut must be at least 4"),
    ],
)
def test_a_bad_setting_is_named(name, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        getattr(explorers, name)(**arguments)


def test_a_sweep_refuses_a_line_that_is_too_long_or_not_needed():
    with pytest.raises(ValueError, match="4 unknowns.*later cut"):
        explorers.live_sweep(warehouse(5, 6, 1), cut=7)
    with pytest.raises(ValueError, match="nothing to sweep"):
        explorers.live_sweep(warehouse(1, 6, 1))


def test_sweeps_of_one_size_have_different_names():
    racks = warehouse(2, 3, 1), warehouse(2, 3, 0.37), OWN
    assert [sweep["name"] for sweep in explorers.live_sweep(*racks).data["sweeps"]] == [
        "5 slots, r = 2, λ = 1, μ = 1",
        "5 slots, r = 2, λ = 0.37, μ = 1",
        "7 slots",
    ]


def test_the_small_chains_are_those_of_the_two_aggregations():
    by_slot, by_cut = explorers.live_chain(OWN).data["chains"]
    assert [chain["lumps"] for chain in by_slot] == [1, 1, 1, 1, 0, 0, 1]
    for module, chains in (asrs.aggregation1, by_slot), (asrs.aggregation2, by_cut):
        for i, chain in enumerate(chains, start=1):
            if chains is by_cut or chain["lumps"]:
                drawn = {(a, b): rate(text) for a, b, text in chain["arrows"]}
                assert drawn == pytest.approx(arrows_of(module.chain(OWN, i)))


def test_every_table_of_rates_agrees_with_lump():
    w = warehouse(2, 3, LAMBDA, MU)
    full, verdicts = asrs.full.chain(w), set()
    for sees, partitions in explorers.live_lumping(w).data["partitions"].items():
        for i, blocks in enumerate(partitions, start=1):

            def label(x, i=i, sees=sees):
                every = x[i - 1], sum(x[:i]), sum(x[i:]), sum(x)
                seen = tuple(compress(every, map(int, sees)))
                return seen[0] if len(seen) == 1 else seen

            lumped = lump(full, label)
            verdicts.add(bool(lumped))
            assert bool(lumped) == all(len(groups) == 1 for _, groups in blocks)
            if lumped:
                drawn = {
                    (name, target): rate(text)
                    for name, [(_, rates)] in blocks
                    for target, text in rates.items()
                }
                assert drawn == pytest.approx(arrows_of(lumped))
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("w", "cut"), [(OWN, 5), (OWN, 6), (warehouse(5, 7, np.pi), 9)]
)
def test_the_exact_sweep_is_the_solvers(w, cut):
    sweep = ExactSweep(w, cut)
    coefficients = asrs.recursion.coefficients(w, cut)
    joint = asrs.recursion.joint(w, cut)
    assert len(sweep.coefficients) == joint.size
    for state, exact in sweep.coefficients.items():
        assert all(isinstance(c, Fraction) for c in exact)
        assert_close(exact.astype(float), coefficients[state])
        assert_close(float(sweep.probability[state]), joint[state])
    answer = explorers.live_sweep(w, cut=cut).data["sweeps"][0]["steps"][-1]["says"]
    assert f"{asrs.inventory_distribution(w)[cut - 1]:.4f}" in answer


def test_the_sweep_writes_what_chapter_8_finds_by_hand():
    five, seven = (sweep["steps"] for sweep in explorers.live_sweep().data["sweeps"])
    assert [step["lines"][-1][1] for step in five[7:]] == [
        "1/2 z₀ + 3/8 z₁",
        "7/20 z₀ + 1/5 z₁",
        "32/51 z₀",
        "51/32 z₁",
        "57/20 z₀ + 123/40 z₁",
        "128/975",
        "2857/5200",
    ]
    closing = [step["lines"][-2][1] for step in five[9:11]]
    assert closing == ["2/5 z₀ + 29/80 z₁", "3/5 z₀ + 51/80 z₁"]
    assert [line[1] for line in seven[12]["lines"]] == [
        "1 × (9/28 z₀ + 11/70 z₁)",
        "1/6 × (3/7 z₀ + 31/70 z₁)",
        "1 × (1/8 z₀ + 3/40 z₁)",
        "29/56 z₀ + 257/840 z₁",
    ]
