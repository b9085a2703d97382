import numpy as np
import pytest
from helpers import assert_close, warehouse

import asrs

UNIT = {"columns": 3, "levels": 2, "slot_width": 2, "slot_height": 2}
UNIT |= {"horizontal_speed": 1, "vertical_speed": 1}


def rack(**changes):
    return asrs.Rack(**UNIT | changes)


def test_acceleration_handling_and_the_io_position():
    # Along: 1 m never reaches top speed (2 s); 5 m does (5/2 + 2 s). Up is 0 m.
    moving = rack(
        columns=2,
        levels=1,
        slot_width=6,
        horizontal_speed=2,
        horizontal_acceleration=1,
        handling_time=7,
        io_position=(4, 1),
    )
    assert_close(moving.slot_times(), [2 * 2 + 7, 2 * 4.5 + 7])
    lifting = rack(columns=1, levels=1, slot_height=8, vertical_acceleration=0.5)
    assert_close(lifting.slot_times(), [2 * (4 + 2)])


def test_two_faces_share_each_time_and_spare_slots_stay_empty():
    double = rack(faces=2)
    assert_close(double.slot_times(), np.repeat(rack().slot_times(), 2))
    assert double.arrange([5, 4, 3]).tolist() == [
        [[5, 3, 0], [0, 0, 0]],
        [[4, 0, 0], [0, 0, 0]],
    ]
    assert asrs.travel_time([0.5, 0.5], double).times.tolist() == [2]


def test_the_distribution_by_hand():
    trip = asrs.travel_time([0.1, 0.3, 0.4, 0.2, 0], [30, 10, 20, 20, 99])
    assert_close(trip.probabilities, [0.1, 0.7, 0.2])
    assert_close([trip.mean, trip.variance, trip.cycles_per_hour], [21, 29, 3600 / 21])
    assert [trip.quantile(x) for x in (0, 0.1, 0.11, 0.8, 1)] == [10, 10, 20, 20, 30]


@pytest.mark.parametrize("shape", [1, 0.6, 0.2])
def test_uniform_visits_tend_to_bozer_and_white(shape):
    errors = []
    for n in 10, 40, 160:
        fine = rack(columns=n, levels=n, slot_width=1 / n, slot_height=shape / n)
        mean = asrs.travel_time(np.full(n * n, 1 / n**2), fine).mean
        errors.append(abs(mean - (1 + shape**2 / 3)))
    assert errors[2] < errors[1] < errors[0] and errors[2] < 1e-4


def test_against_simulation():
    w, real = warehouse(10, 20, lead_time=[4, 15]), rack(columns=6, levels=3, faces=2)
    trip = asrs.travel_time(asrs.visit_distribution(w), real)
    run, times = asrs.simulate(w, confidence=0.9999), real.slot_times()
    assert run.mean_travel_time(real).covers(trip.mean)
    assert run.mean_travel_time(times**2).covers(trip.variance + trip.mean**2)
    sample = times[run.log["slot"][run.log["change"] != 0]]
    for share in 0.3, 0.9:
        assert trip.quantile(share) == np.quantile(sample, share)


@pytest.mark.parametrize(
    "change",
    [
        {"columns": 0},
        {"levels": 2.5},
        {"faces": 3},
        {"columns": 10**8},
        {"slot_width": 0},
        {"vertical_speed": "1"},
        {"horizontal_acceleration": -1},
        {"handling_time": np.nan},
        {"io_position": (1, 2, 3)},
        {"io_position": 4},
    ],
)
def test_a_bad_rack_argument_is_named(change):
    with pytest.raises((TypeError, ValueError), match=next(iter(change))):
        rack(**change)


@pytest.mark.parametrize(
    ("visits", "times", "message"),
    [
        ([1 / 7] * 7, rack(), "6 slots, and 7 are needed"),
        ([0.5, 0.5], [3], "1 slots, and 2 are needed"),
        ([0.5, 0.4], [1, 2], "visits must sum to 1"),
        ([1], [-1], r"rack\[0\]"),
    ],
)
def test_bad_travel_input_is_explained(visits, times, message):
    with pytest.raises(ValueError, match=message):
        asrs.travel_time(visits, times)


def test_a_quantile_on_an_exact_boundary():
    trip = asrs.travel_time(np.full(10_000, 1e-4), np.arange(1, 10_001))
    assert [trip.quantile(x) for x in (0.5, 0.9, 0.95)] == [5000, 9000, 9500]


@pytest.mark.parametrize("command", ["single", "dual"])
def test_a_rack_may_lack_the_slots_that_are_almost_never_reached(command):
    w = warehouse(60, 70, lead_time=55)
    visits = asrs.visit_distribution(w)
    needed = next(n for n in range(w.slots) if visits[n:].sum() <= 1e-6)
    assert needed < w.slots - 10
    whole, short, too_short = (
        rack(columns=n, levels=1) for n in (w.slots, needed, needed - 1)
    )
    assert asrs.travel_time(visits, short, command).mean == pytest.approx(
        asrs.travel_time(visits, whole, command).mean, rel=1e-5
    )
    assert asrs.crane_utilisation(w, short) == pytest.approx(
        asrs.crane_utilisation(w, whole), rel=1e-6
    )
    with pytest.raises(ValueError, match=f"and {needed} are needed.*a millionth"):
        asrs.travel_time(visits, too_short, command)
