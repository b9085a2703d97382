"""Numbers as they come from tables, for every argument that takes several."""

import sys
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from helpers import assert_close, run, warehouse
from matplotlib.figure import Figure
from scipy import stats

import asrs
from asrs import plots

RACK = {"columns": 2, "levels": 1, "slot_width": 1, "slot_height": 1}
RACK |= {"horizontal_speed": 1, "vertical_speed": 1}
READERS = {
    "lead_time": lambda x: asrs.stock_distribution(warehouse(2, 3, lead_time=x)),
    "visits": lambda x: asrs.travel_time(x, [30, 40]).mean,
    "rack": lambda x: asrs.travel_time([0.9, 0.1], x).mean,
    "values": lambda x: asrs.Rack(**RACK).arrange(x),
    "io_position": lambda x: asrs.Rack(**RACK, io_position=x).slot_times(),
}
SHARES = [0.25, 0.75]
DAYS = pd.Series(pd.to_timedelta([4, 6], unit="D"))


class Frame:
    """Like a polars table: it converts to an array, but a loop gives its columns."""

    def __init__(self, *columns):
        self.columns = columns

    def __array__(self, dtype=None, copy=None):
        return np.column_stack(self.columns)

    def __iter__(self):
        return iter(self.columns)

    def __len__(self):
        return len(self.columns[0])


@pytest.mark.filterwarnings("ignore:lead_time looks like a frequency table")
@pytest.mark.parametrize("name", READERS)
def test_one_column_means_its_values(name):
    for column in [
        pd.DataFrame(SHARES),
        pd.DataFrame({"support": SHARES}),
        pd.DataFrame(SHARES, dtype="Float64"),
        pd.Series(SHARES, index=[1, 0]),
        pd.Series(SHARES, dtype="category"),
        pd.Series([Decimal("0.25"), Decimal("0.75")]),
        pd.Index(SHARES),
        Frame(SHARES),
        np.c_[SHARES],
        np.c_[SHARES].view(np.matrix),
        np.ma.masked_invalid(np.c_[SHARES]),
        [Decimal("0.25"), Fraction(3, 4)],
    ]:
        assert_close(READERS[name](column), READERS[name](SHARES), 0)


def test_a_heading_is_not_taken_for_a_value():
    assert_close(READERS["lead_time"](pd.DataFrame([4, 6]))[0], 0.505347, 5e-7)
    assert asrs.travel_time([1.0], pd.DataFrame([30, 40])).mean == 30
    with pytest.raises(TypeError, match="zones"):
        asrs.simulate(warehouse(2, 3, 1), zones=[pd.DataFrame(["a"])])


@pytest.mark.parametrize("name", READERS)
def test_a_bad_column_is_explained(name):
    missing = r"\[1\].*missing entries: 2 of 4"
    duration = r"\[0\].*duration.*divide"
    for column, message in [
        (pd.DataFrame([SHARES, SHARES]), r"one column.*\(2, 2\)"),
        (pd.DataFrame([SHARES]), "one column"),
        (Frame(SHARES, SHARES), "one column"),
        (np.ones((2, 1, 1)), "one column"),
        (pd.DataFrame({"days": []}), "empty"),
        ([1, None, 1, np.nan], missing),
        ([1, pd.NA, pd.NaT, 1], missing),
        ([1, Decimal("NaN"), None, 1], missing),
        (pd.Series([1, None, None, 1], dtype="Int64"), missing),
        (pd.DataFrame([1, None, None, 1], dtype="Float64"), missing),
        (np.ma.masked_equal([1, 9, 9, 1], 9), missing),
        (np.ma.masked_equal(np.c_[[1, 9, 9, 1]], 9), missing),
        ([1, 10**400, np.inf], r"\[1\].*infinite entries: 2 of 3"),
        (pd.Series(["4", "6"]), r"\[0\] must be a number"),
        (pd.Series([True, False]), r"\[0\] must be a number"),
        (pd.Timestamp(2020, 1, 1) + DAYS, r"\[0\] must be a number"),
        (DAYS, duration),
        (DAYS.to_frame(), duration),
        (DAYS.tolist(), duration),
        (np.array([4, 6], "m8[ns]"), duration),
        ([timedelta(4), timedelta(6)], duration),
    ]:
        with pytest.raises((TypeError, ValueError), match=f"{name}.*{message}"):
            READERS[name](column)


@pytest.mark.parametrize("name", ["lead_time", "visits", "rack"])
def test_negative_entries_are_counted_and_the_first_is_named(name):
    with pytest.raises(ValueError, match=rf"{name}\[1\].*negative entries: 2 of 4"):
        READERS[name](pd.Series([1, -1, 1, -5], index=[7, 8, 9, 10]))


@pytest.mark.parametrize("days", [DAYS, DAYS.to_numpy(), DAYS[0], timedelta(4)])
def test_the_advice_on_durations_works(days):
    with pytest.raises(TypeError) as refusal:
        warehouse(2, 3, lead_time=days)
    advice = str(refusal.value).split("as in ")[1].removesuffix(" for days")
    names = {"duration": days, "durations": days}
    w = warehouse(2, 3, lead_time=eval(advice, globals(), names))
    assert w.lead_time in [4, (4, 6)]


@pytest.mark.parametrize("kind", [Decimal, Fraction, np.array])
def test_single_numbers_of_any_kind(kind):
    assert warehouse(*map(kind, [2, 3, 0.5, 4])) == warehouse(2, 3, 0.5, 4)
    assert warehouse(2, 3, lead_time=kind(1.5)) == warehouse(2, 3, lead_time=1.5)


def test_the_solver_does_not_import_pandas():
    code = "import asrs, sys; asrs.travel_time([1], [2]); print(*sys.modules)"
    modules = run(sys.executable, "-c", code).split()
    assert "asrs" in modules and "pandas" not in modules


def test_tables_of_other_things_are_not_read_by_their_headings():
    w, ring = warehouse(0, 1, 1), np.roll(np.eye(4), 1, axis=1) - np.eye(4)
    with pytest.raises(ValueError, match="zones must be one column"):
        asrs.simulate([w] * 4, zones=pd.DataFrame({"near": [0, 1], "far": [2, 3]}))
    assert asrs.visit_distribution([w] * 2, zones=[pd.DataFrame([1, 0])])[0] > 0.5
    names = pd.DataFrame({"s": ["a", "b"]})
    assert asrs.markov.Chain.from_rules(names, lambda _: []).states == ["a", "b"]
    chain = asrs.markov.Chain(pd.Series(range(4), index=[3, 2, 1, 0]), ring)
    assert asrs.markov.lump(chain, lambda k: k // 2).states == (0, 1)
    assert plots.table(["s"], names)._repr_markdown_().endswith("| a |\n| b |")


def test_plots_read_numbers_as_the_solvers_do():
    axes = Figure().subplots()
    plots.slot_curves(axes, {"a": np.ma.array([0.5, 9], mask=[False, True])})
    np.testing.assert_equal(axes.lines[0].get_ydata(), [0.5, np.nan])
    with pytest.raises(TypeError, match="curves.*must be a number"):
        plots.slot_curves(axes, {"a": ["0.5", "0.1"]})
    with pytest.raises(ValueError, match="0, 1 and 2"):
        plots.racks(axes, {"a": [0, -1, 1]})


def test_a_decimal_is_a_share():
    assert asrs.travel_time([0.5, 0.5], [1, 2]).quantile(Decimal("0.6")) == 2
    runs = [
        asrs.simulate(warehouse(0, 1, 1), events=999, confidence=c)
        for c in (Decimal("0.5"), 0.5)
    ]
    assert_close(*(run.stock_distribution().half_width for run in runs), 0)


@pytest.mark.parametrize(
    ("curve", "drawn"),
    [
        ([True, False], [1, 0]),
        (np.array([0.7, 0.2]) > 0.5, [1, 0]),
        (pd.Series([True, None], dtype="boolean"), [1, np.nan]),
        ([sympy.Rational(1, 4), sympy.sqrt(2) / 2], [0.25, 0.5**0.5]),
        (sympy.Matrix([1, sympy.exp(-1)]), [1, 1 / np.e]),
        ([[0.25], [0.75]], SHARES),
        (np.array([0.25 + 1e-17j, 0.75]), SHARES),  # as from np.linalg.eig
        ({1: 0.25, 2: 0.75}.values(), SHARES),
        (map(float, SHARES), SHARES),
        (0.5, [0.5]),
        (np.int64(1), [1]),
        (Fraction(1, 2), [0.5]),
        ([], []),
    ],
)
def test_a_curve_may_be_anything_that_a_release_drew(curve, drawn):
    axes = Figure().subplots()
    plots.slot_curves(axes, {"a": curve})
    assert_close(axes.lines[0].get_ydata(), drawn, 1e-15)


def test_a_sympy_expression_is_a_number_only_if_it_has_a_value():
    assert warehouse(2, 3, sympy.sqrt(2)).delivery_rate == 2**0.5
    for value in sympy.Symbol("x"), sympy.I:
        with pytest.raises(TypeError, match="delivery_rate must be a number"):
            warehouse(2, 3, value)


def test_each_column_of_a_table_keeps_its_type():
    frame = pd.DataFrame({"slots": [372], "lost": [0.5]})
    assert (
        plots.table(list(frame), frame)._repr_markdown_().endswith("| 372 | 0.5000 |")
    )


@pytest.mark.parametrize(
    "generator",
    [
        ([-1, 1], ([0, 0], [0, 1])),
        ([-1, 1], np.array([[0, 0], [0, 1]])),
        ([-1, 1], [0, 1], [0, 2, 2]),
        ((-1, 1), (0, 0)),
    ],
)
def test_a_generator_may_be_rows_or_a_recipe_for_scipy(generator):
    chain = asrs.markov.Chain("ab", generator)
    assert chain.generator.toarray().tolist() == [[-1, 1], [0, 0]]


def lost(lead_time):
    return asrs.stock_distribution(warehouse(45, 60, None, 10, lead_time))[0]


@pytest.mark.parametrize("shift", [0, 0.25])
def test_a_frequency_table_warns_and_the_advice_works(shift):
    days = pd.Series([2, 4, 4, 6], name="days") + shift
    shares = days.value_counts(normalize=True)
    for counts in [days.value_counts(), shares, days.groupby(days).size() / 4]:
        with pytest.warns(UserWarning, match="frequency table") as caught:
            lost(counts)
        assert caught[0].filename.endswith("helpers.py")
        advice = str(caught[0].message).split("pass ")[1].split(", with")[0]
        law = eval(advice, {"stats": stats, "counts": counts, "times": counts.index})
        assert_close(lost(law), lost(days))
    with pytest.warns(UserWarning, match="frequency table"):
        lost(shares.to_frame())
    with pytest.raises(TypeError, match="rv_discrete"):
        lost(shares.to_dict())


@pytest.mark.filterwarnings("error")
def test_observed_times_with_labels_do_not_warn():
    days = pd.Series([2, 4, 4, 6], index=pd.Index([7, 3, 9, 5], name="order"))
    assert round(lost(days), 5) == 0.06495
    assert lost(pd.Series(SHARES)) == lost(SHARES)
