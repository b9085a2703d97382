"""Small tools that the tests share."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import asrs

ROOT = Path(__file__).parents[1]
needs_ctrl_c = pytest.mark.skipif(
    os.name == "nt", reason="Windows has no SIGINT to send"
)


def needs(program):
    absent = shutil.which(program) is None
    return pytest.mark.skipif(absent, reason=f"{program} is not installed")


def warehouse(r, q, delivery_rate=None, demand_rate=1, lead_time=None):
    return asrs.Warehouse(
        reorder_point=r,
        order_quantity=q,
        delivery_rate=delivery_rate,
        demand_rate=demand_rate,
        lead_time=lead_time,
    )


def quick_only(cases, *quick):
    """Keep the `quick` cases in every run, and leave the others to the long one."""
    cases = list(cases)
    assert set(quick) <= set(cases)
    return [
        pytest.param(
            *(case if isinstance(case, tuple) else [case]),
            marks=[] if case in quick else pytest.mark.long_run,
        )
        for case in cases
    ]


def assert_close(actual, expected, tolerance=1e-10):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


def run(*command, fails=False, **options):
    """Run a command, check how it ended, and return all that it printed."""
    done = subprocess.run(
        [str(part) for part in command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert bool(done.returncode) == fails, done.stdout[-4000:]
    return done.stdout
