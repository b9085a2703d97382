"""Pickles made by each release's own code still open, and give the same numbers."""

import os
import pickle
import shutil
import subprocess
import sys
import zipfile

import pytest
import released_objects
from helpers import ROOT, assert_close, run

PICKLE_A_TABLE = """
import pathlib, pickle, sys
from asrs import plots
pathlib.Path(sys.argv[1]).write_bytes(pickle.dumps(plots.table(["a", "b"], [(1, 2.0)])))
"""


@pytest.mark.parametrize("release", ["4aff1c5", "6d2a6eb", "9b68080"])
def test_a_releases_objects_and_seeds_give_what_they_gave(release, tmp_path):
    archive, stored = tmp_path / "lib.zip", tmp_path / "objects.pickle"
    command = ["git", "archive", "-o", archive, release, "lib"]
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    if subprocess.run(command, cwd=ROOT, capture_output=True).returncode:
        pytest.skip(f"this checkout's history does not reach {release}")
    with zipfile.ZipFile(archive) as files:
        files.extractall(tmp_path)
    path = [str(tmp_path / "lib"), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(path)}
    run(sys.executable, released_objects.__file__, stored, env=environment)

    table = tmp_path / "table.pickle"
    run(sys.executable, "-c", PICKLE_A_TABLE, table, env=environment)
    assert "| 1 | 2.0000 |" in pickle.loads(table.read_bytes())._repr_markdown_()

    maker, made = pickle.loads(stored.read_bytes())
    assert maker.startswith(str(tmp_path))
    afresh = released_objects.objects()
    for name, (old, expected) in made.items():
        for thing in old, pickle.loads(pickle.dumps(old)), afresh[name]:
            for now, then in zip(
                released_objects.results(thing), expected, strict=True
            ):
                assert_close(now, then)
