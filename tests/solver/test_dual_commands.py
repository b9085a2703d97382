import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close

import asrs

RACK = asrs.Rack(
    columns=4,
    levels=3,
    faces=2,
    slot_width=1.4,
    slot_height=1.1,
    horizontal_speed=1.3,
    vertical_speed=0.7,
    horizontal_acceleration=0.5,
    vertical_acceleration=0.4,
    handling_time=5,
    io_position=(-1, 2),
)


def move(a, b):
    def motor(distance, speed, acceleration):
        peak = min(speed, math.sqrt(distance * acceleration))
        return peak / acceleration + distance / peak if distance else 0

    return max(motor(abs(a[0] - b[0]), 1.3, 0.5), motor(abs(a[1] - b[1]), 0.7, 0.4))


def test_the_distribution_matches_a_list_of_every_pair():
    visits = np.random.default_rng(1).dirichlet(np.ones(21))
    slots = [
        (((column + 0.5) * 1.4, (level + 0.5) * 1.1), share)
        for (_, level, column), share in np.ndenumerate(RACK.arrange(visits))
    ]
    io = RACK.io_position
    times, shares = np.transpose(
        [
            (move(io, a) + move(a, b) + move(b, io) + 10, x * y)
            for (a, x), (b, y) in itertools.product(slots, repeat=2)
        ]
    )
    trip = asrs.travel_time(visits, RACK, command="dual")
    expected = [shares[abs(times - time) < 1e-9].sum() for time in trip.times]
    assert_close(trip.probabilities, expected, 1e-14)
    assert_close(trip.mean, times @ shares)


@pytest.mark.parametrize("beta", [1, 0.4])
def test_the_mean_converges_to_bozer_and_whites(beta):
    def error(n):
        rack = asrs.Rack(
            columns=n,
            levels=n,
            slot_width=1 / n,
            slot_height=beta / n,
            horizontal_speed=1,
            vertical_speed=1,
        )
        trip = asrs.travel_time(np.full(n * n, 1 / n**2), rack, command="dual")
        return abs(trip.mean - (4 / 3 + beta**2 / 2 - beta**3 / 30))

    assert error(40) < min(5e-4, error(20) / 3)


@pytest.mark.parametrize(
    ("rack", "command", "message"),
    [
        (np.ones(6000), "dual", "needs an asrs.Rack"),
        (RACK, "triple", '"single" or "dual"'),
        (RACK, "dual", "24 slots, and 6,000 are needed"),
        (replace(RACK, columns=2000, faces=1), "dual", "5,000 positions"),
    ],
)
def test_refusals(rack, command, message):
    with pytest.raises((TypeError, ValueError), match=message):
        asrs.travel_time(np.full(6000, 1 / 6000), rack, command=command)


def test_rounding_does_not_break_a_tie():
    rack = asrs.Rack(
        columns=2,
        levels=2,
        slot_width=0.1,
        slot_height=0.3,
        horizontal_speed=0.1,
        vertical_speed=0.3,
    )
    assert rack.arrange([1, 2, 3, 4]).tolist() == [[[1, 2], [3, 4]]]
